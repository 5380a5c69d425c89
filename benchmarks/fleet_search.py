"""The plans that `acterm fleet` prints, against evaluating every plan, or every plan near the best."""

from itertools import product

import numpy as np

import acterm
from acterm.planning import fleet_usage
from acterm.studies.steps.call_lists import CallInputs
from acterm.terminal.plan import Plan
from benchmarks.inputs import made_up_calls
from tests.helpers import CRANES

WITHIN = 0.01
NEAR = np.array(list(product((-1, 0, 1), (-1, 0, 1), (-1, 0, 1), range(-6, 7))))
FEW_PLANS = {"quay_cranes.available": "5..8", "agvs.available": "18..48:3"}
FEW_PLANS |= {f"{group}.available": "5..11:2" for group in CRANES[1:]}
SPREAD = {"quay.call_spread": "10%", "quay.arrival_spread": "1 h", "quay.on_time": "80%"}


def by_formula(seed):
    rng = np.random.default_rng(seed)
    return {
        "quay.berths": int(rng.integers(3, 6)),
        "berth_cost": int(rng.choice([0, 0, 300, 1500])),
        "agvs.cost": int(rng.integers(8, 40)),
        **{f"{side}_yard_cranes.queue": str(rng.choice(["shared", "per_crane"])) for side in ("import", "export")},
    }


def simulated(seed):
    rng = np.random.default_rng(seed)
    return {
        "quay.berths": 4,
        "quay.boxes_per_crane": None,
        "quay.cranes_per_call": int(rng.integers(3, 5)),
        "berth_cost": int(rng.choice([0, 0, 300])),
        "quay_cranes.handover": f"{rng.choice([20, 50])} s",
        **{f"{group}.cv": float(rng.choice([0.2, 0.5, 1.3])) for group in (*CRANES, "travel")},
        **{f"{group}.queue": str(rng.choice(["shared", "per_crane"])) for group in CRANES[1:]},
    }


def excess_costs(changes, seed, only_near=False):
    """How much dearer the answer is than the best plan that serves; and then the same for each other level in reach."""
    scenario, calls = acterm.load_scenario("berth-plan", changes), made_up_calls(30, seed)
    result, planner = acterm.fleet(scenario, calls), CallInputs.read(scenario, calls, {}).outlook.as_listed()
    assessment, plans = planner.assessment, planner.choices.every()
    if only_near:
        plans = np.unique(planner.choices.nearest(np.add(Plan.of(result.shown), NEAR)), axis=0)
    outcomes = assessment.evaluator.outcomes(plans)
    costs, level = fleet_usage.costs(planner.tariff, assessment.evaluator, plans), planner.question.level

    def excess(found, value):
        meeting = np.flatnonzero(level.goal(value).is_met(outcomes))
        ranked = meeting[np.argsort(costs[meeting])]
        best = next((row for row in ranked if value < level.value or assessment.serves(Plan(*plans[row]))), None)
        if best is None or not (value or result.plan):  # With no answer, the cheapest plan of all may not be printed.
            return np.nan
        return (found["cost"] if found else np.inf) / costs[best] - 1

    others = [(each["plan"], each["level"]) for each in result.service_levels if each["level"] != level.value]
    others.append((result.without_service_level or result.plan, 0.0))
    return [excess(result.plan, level.value), *(excess(*each) for each in others if not only_near)]


def _row(label, excesses):
    answers, others = (part[~np.isnan(part)] for part in np.split(np.array(excesses), [1], axis=1))
    measured = f"at worst {answers.max():.2%} dearer"
    if len(others):
        measured += (
            f"; the other levels are the best in {np.sum(others < 1e-9)} of {len(others)}, "
            f"within 1% in {np.sum(others <= WITHIN)}, and at worst {others.max():.2%} dearer"
        )
    is_met = answers.max() <= WITHIN and np.sum(others > WITHIN) <= len(others) / 24
    return f"{label}, {len(excesses)} weeks", measured, "1%, and 23 of 24 other levels", is_met


def rows():
    yield _row("by formula, against all 215,040 plans", [excess_costs(by_formula(seed), seed) for seed in range(8)])
    few = [excess_costs(simulated(seed) | FEW_PLANS, seed) for seed in range(8)]
    few += [excess_costs(simulated(seed) | FEW_PLANS | SPREAD, seed) for seed in range(8, 14)]
    yield _row("simulated, six of them with a spread, against all 704 plans", few)
    many = [
        excess_costs(simulated(seed) | (SPREAD if seed > 17 else {}), seed, only_near=True) for seed in range(14, 20)
    ]
    yield _row("simulated among 215,040 plans, against the 351 around the answer", many)
