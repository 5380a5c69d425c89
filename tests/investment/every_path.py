"""The cheapest way through a few years, by exact dynamic programming; and small random terminals to try it on.

It shares with `invest` only the evaluation of one plan for one year's calls.
"""

import random
from itertools import product
from math import ceil

import numpy as np

import acterm
from acterm.studies.steps.call_lists import CallInputs
from tests.berths.by_hand import call
from tests.investment.by_hand import small

FIRST, YEARS, RATE = 2030, 5, 1.1
GROUPS = ("quay_cranes", "import_yard_cranes", "agvs")
SHORT_LIFE = 3  # Of vehicles that are bought and wear out again within the years.


def crowded(seed):
    """One berth, which the calls outgrow, and two more that could be built."""
    rng = random.Random(seed)
    extension = {
        "available": 2,
        "price": rng.choice([150_000, 400_000, 900_000, 2_500_000, 6_000_000]),
        "life": "50 years",
    }
    scenario = small(
        demand={"growth": f"{rng.randint(25, 40)}%", "larger_calls": 0},
        finance={"years": YEARS},
        quay={"on_time": "85%", "setup": "4 h", "cranes_per_call": 3, "extension": extension},
        quay_cranes={"owned": 2},
        import_yard_cranes={"owned": 2},
        agvs={"owned": 6, "available": 16},
    )
    return scenario, [call(20 * day + rng.randint(0, 14), rng.randint(250, 350), 0, 14) for day in range(9)]


def any_terminal(seed):
    """The seed's last four bits give it extensions, replacements, least orders, and crews or a berth cost."""
    (scenario, calls), rng = crowded(seed), random.Random(-seed)
    scenario["demand"]["larger_calls"] = rng.choice([0, 0.3])
    scenario["agvs"] |= {"owned": rng.randint(3, 6), "availability": rng.choice([1, 0.9]), "upkeep": 0.05}
    for group in GROUPS[:2]:
        scenario[group] |= {"owned": rng.randint(1, 2), "price": rng.randint(1, 9) * 100_000, "upkeep": 0.02}
    if not seed & 1:
        del scenario["quay"]["extension"]
        scenario["quay"]["berths"], scenario["demand"]["growth"] = 2, f"{rng.randint(10, 25)}%"
    if seed & 2:
        scenario["agvs"] |= {"life": f"{SHORT_LIFE} years", "age": f"{rng.randint(0, 2)} years"}
        scenario["import_yard_cranes"]["age"] = f"{rng.randint(16, 19)} years"
    if seed & 4:
        for group, most in zip(GROUPS, (2, 3, 5), strict=True):
            scenario[group]["least_order"] = rng.randint(1, most)
    if seed & 8:
        scenario[rng.choice(GROUPS)]["crew"] = rng.randint(5, 40)
        scenario["berth_cost"] = rng.choice([0, 60])
    return scenario, calls


def _number(text):
    return int(text.split()[0])


def _yearly_costs(scenario, outlook, index, built):
    """For each count in service of the three kinds: the least running cost of a plan within it that serves."""
    most = [scenario[group]["available"] for group in GROUPS]
    counts = np.array(list(product(*(range(1, each + 1) for each in most))))
    planner = outlook.at(outlook.volumes.boxes_in(FIRST + index), built)
    plans, evaluator, work = np.insert(counts, 2, 0, axis=1), planner.assessment.evaluator, planner.question.work
    outcomes, at_vessels = evaluator.outcomes(plans), evaluator.crane_hours_at_vessels(plans)
    manned = np.maximum(counts * (at_vessels / counts[:, 0])[:, None], work.busy_hours[[0, 1, 3]])
    running = manned @ [scenario[group].get("crew", 0) for group in GROUPS]
    running += scenario.get("berth_cost", 0) * outcomes.port_hours
    a_year = running * outlook.volumes.boxes_in(FIRST + index) / work.boxes
    costs = np.where(planner.question.level.goal().is_met(outcomes), a_year, np.inf).reshape(most)
    for axis in range(3):
        costs = np.minimum.accumulate(costs, axis=axis)
    return np.pad(costs, (1, 0), constant_values=np.inf)


def _buying(part, index, most):
    """The present cost of having 0, 1, 2 and so on enter service in this year, less what is left of them at the end."""
    left = max(1 - (YEARS - index) / _number(part["life"]), 0)
    each, counts = part["price"] * (RATE**-index - left * RATE**-YEARS), np.arange(most + 1)
    return np.where((counts == 0) | (counts >= part.get("least_order", 1)), counts * each, np.inf)


def _after_buying(costs, axis, prices):
    """The least cost of each total along an axis, from any smaller total before."""
    totals = np.arange(len(prices))
    more = totals[:, None] - totals
    steps = np.where(more >= 0, prices[more], np.inf)
    return np.moveaxis((np.moveaxis(costs, axis, -1)[..., None, :] + steps).min(axis=-1), -1, axis)


def least_present_cost(scenario, calls):
    """A state is what has been bought of each kind. Vehicles with a short life have a count for each year of theirs."""
    outlook = CallInputs.read(acterm.load_scenario(scenario), calls, {}).outlook
    extension = scenario["quay"].get("extension", {"available": 0, "price": 0, "life": "50 years"})
    parts = [extension, *(scenario[group] for group in GROUPS)]
    most = [ceil(part["available"] / part.get("availability", 1) - 1e-9) for part in parts]
    wears_out = _number(scenario["agvs"]["life"]) == SHORT_LIFE
    costs = np.full([each + 1 for each in most + most[-1:] * (SHORT_LIFE - 1) * wears_out], np.inf)
    costs.flat[0] = 0.0
    for index in range(YEARS):
        prices = [_buying(part, index, limit) for part, limit in zip(parts, most, strict=True)]
        for axis in range(3 if wears_out else 4):
            costs = _after_buying(costs, axis, prices[axis])
        if wears_out:
            costs = costs.min(axis=3)[..., None] + prices[3]
        bought = list(np.indices(costs.shape))
        bought[3:] = [sum(bought[3:])]
        is_left = [_number(part.get("age", "0")) + index < _number(part["life"]) for part in parts]
        owned = [new + part.get("owned", 0) * left for new, part, left in zip(bought, parts, is_left, strict=True)]
        fits = np.all([count <= limit for count, limit in zip(owned, most, strict=True)], axis=0)
        in_service = [
            np.minimum(count * part.get("availability", 1) + 1e-9, part["available"]).astype(int)
            for count, part in zip(owned, parts, strict=True)
        ]
        running = np.array([_yearly_costs(scenario, outlook, index, built) for built in range(most[0] + 1)])
        upkeep = sum(count * part["price"] * part.get("upkeep", 0) for count, part in zip(owned, parts, strict=True))
        costs = np.where(fits, costs + (running[tuple(in_service)] + upkeep) * RATE**-index, np.inf)
    return costs.min()
