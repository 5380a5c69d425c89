"""`acterm fleet`: its formula against its simulation, and its search against trying every plan."""

import json
from pathlib import Path

import numpy as np

import acterm
from acterm.berths.service import Goal
from acterm.planning import fleet_search
from acterm.planning.tried_plans import TriedPlans
from acterm.studies.steps.call_lists import CallInputs
from benchmarks.inputs import made_up_calls
from tests.berths.against_simulation import formula_errors
from tests.helpers import CRANES

SEARCHES, SIMULATED_SEARCHES, LISTS = 8, 8, 40
SEEDS_WITH_A_SPREAD = range(8, 14)
GOALS = [Goal(0.1, 6), Goal(np.inf), Goal(0.2), Goal(0.05), Goal(0.0)]
GOALS_WITH_A_SPREAD = [Goal(0.2, 6), Goal(np.inf), Goal(0.3), Goal(0.1), Goal(0.05)]


def _excess(changed, calls, goals=GOALS):
    """How much dearer the search's plan is than the best that is confirmed on other random numbers; and then, for each
    level in reach, than the best on the printed numbers alone, which has luck on its side. The first is asked for."""
    planner = CallInputs.read(acterm.load_scenario("berth-plan", changed), calls, {}).outlook.as_listed()
    found, every = fleet_search.find(planner, goals), TriedPlans(planner.scorer)
    every.play(planner.choices.every())
    costs = [[each.cost_to_beat(goal._replace(keep=1)) for each in (found, every)] for goal in goals]
    asked, other = goals[0]._replace(keep=1), planner.afresh().scorer
    while len(best := every.best(asked)) and not asked.is_met(other.outcomes(best))[0]:
        every.rule_out(best, asked)
    costs.insert(0, [found.cost_to_beat(asked), every.cost_to_beat(asked)])
    return [mine / best - 1 if best < np.inf else np.nan for mine, best in costs]


def excess_costs(seed):
    rng = np.random.default_rng(seed)
    changed = {
        "quay.berths": int(rng.integers(3, 6)),
        "berth_cost": int(rng.choice([0, 0, 300, 1500])),
        "agvs.cost": int(rng.integers(8, 40)),
        **{f"{side}_yard_cranes.queue": str(rng.choice(["shared", "per_crane"])) for side in ("import", "export")},
    }
    return _excess(changed, made_up_calls(30, seed))


def simulated_excess_costs(seed, has_spread=False):
    """The same by simulation, among fewer plans."""
    rng = np.random.default_rng(seed)
    changed = {
        "quay.berths": 4,
        "quay.boxes_per_crane": None,
        "quay.cranes_per_call": int(rng.integers(3, 5)),
        "berth_cost": int(rng.choice([0, 0, 300])),
        "quay_cranes.handover": f"{rng.choice([20, 50])} s",
        **{f"{group}.cv": float(rng.choice([0.2, 0.5, 1.3])) for group in (*CRANES, "travel")},
        **{f"{group}.queue": str(rng.choice(["shared", "per_crane"])) for group in CRANES[1:]},
        "quay_cranes.available": "5..8",
        **{f"{group}.available": "5..11:2" for group in CRANES[1:]},
        "agvs.available": "18..48:3",
    }
    if has_spread:
        changed |= {"quay.call_spread": "10%", "quay.arrival_spread": "1 h", "quay.on_time": "80%"}
        return _excess(changed, made_up_calls(30, seed), GOALS_WITH_A_SPREAD)
    return _excess(changed, made_up_calls(30, seed))


def reference_errors():
    """For each case of tests/reference/terminal.json: whether it is a list, and its worst error."""
    for case in json.loads((Path(__file__).parents[1] / "tests" / "reference" / "terminal.json").read_text()):
        *cranes, agvs = case["plan"].values()
        named = {"schedules": ["+".join(map(str, cranes))], "agvs": agvs}
        scenario = acterm.load_scenario(case["scenario"], {"method": "simulation"})
        if "calls" in case:
            stays = [
                call["wait_hours"] + call["hours"] for call in acterm.fleet(scenario, case["calls"], **named).calls
            ]
            yield True, np.abs(np.divide(stays, case["hours_in_port"]) - 1).max()
        else:
            yield False, abs(acterm.sweep(scenario, **named, replications=8).plans[0]["hours"] / case["hours"] - 1)


def _searches(label, excesses, most):
    confirmed, lucky, others = (part[~np.isnan(part)] for part in np.split(np.array(excesses), [1, 2], axis=1))
    measured = (
        f"at worst {confirmed.max():.2%} dearer than the best that is confirmed, and {lucky.max():.2%} than the best "
        f"on the printed numbers; the other levels are the best in {np.sum(others < 1e-9)} of {len(others)}, "
        f"within 1% in {np.sum(others <= 0.01)}, and at worst {others.max():.2%} dearer"
    )
    is_met = most and confirmed.max() <= most
    return f"{label}, {len(excesses)} weeks", measured, f"{most:.0%}" if most else "none", is_met


def rows():
    errors = list(reference_errors())
    for is_list, label, most in ((False, "lone calls", 0.01), (True, "each call of a list", 0.02)):
        worst = max(error for kind, error in errors if kind == is_list)
        yield f"terminal.json, {label}", f"{worst:.2%} at worst", f"{most:.0%}", worst <= most
    totals, calls = np.transpose([formula_errors(seed) for seed in range(LISTS)])
    for label, sizes, most in (("total hours in port", totals, 0.05), ("the worst call", calls, 0.1)):
        measured = (
            f"{sizes.mean():.1%} on average, {sizes.max():.1%} at worst; {np.sum(sizes <= most)} within the target"
        )
        yield (
            f"the formula against the simulation, {LISTS} lists: {label}",
            measured,
            f"{most:.0%}",
            sizes.max() <= most,
        )
    yield _searches(
        "the formula's search against all 215,040 plans", [excess_costs(seed) for seed in range(SEARCHES)], None
    )
    excesses = [simulated_excess_costs(seed) for seed in range(SIMULATED_SEARCHES)]
    yield _searches("the simulated search against simulating all 704 plans", excesses, 0.01)
    excesses = [simulated_excess_costs(seed, has_spread=True) for seed in SEEDS_WITH_A_SPREAD]
    yield _searches("the same with a spread", excesses, 0.01)
