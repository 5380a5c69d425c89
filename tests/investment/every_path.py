"""The cheapest way through a few years, by trying every path; and small terminals to try it on."""

import random
from itertools import product

import numpy as np

import acterm
from acterm.studies.steps.call_lists import CallInputs
from tests.berths.by_hand import call
from tests.investment.by_hand import small

YEARS, RATE = 5, 1.1
GROUPS = ("quay_cranes", "import_yard_cranes", "agvs")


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
        agvs={"owned": 6, "available": "6..16"},
    )
    return scenario, [call(20 * day + rng.randint(0, 14), rng.randint(250, 350), 0, 14) for day in range(9)]


def least_present_cost(scenario, calls):
    """A state is the three counts and the extensions. Nothing wears out in these years, and nothing is sold."""
    outlook = CallInputs.read(acterm.load_scenario(scenario), calls, {}).outlook
    parts = [*(scenario[group] for group in GROUPS), scenario["quay"]["extension"]]
    prices, lives = np.array([(part["price"], int(part["life"][:2])) for part in parts]).T
    plans = np.array(list(product(range(2, 5), range(2, 6), [0], range(6, 17))))
    states, costs = np.array([(2, 2, 6, 0)]), np.zeros(1)
    for index in range(YEARS):
        serving = []
        for built in range(3):
            planner = outlook.at(outlook.volumes.boxes_in(2030 + index), built)
            serves = planner.question.level.goal().is_met(planner.assessment.evaluator.outcomes(plans))
            serving += [(quay, yard, fleet, built) for quay, yard, _, fleet in plans[serves].tolist()]
        added = np.array(serving).reshape(-1, 1, 4) - states
        each = prices * (RATE**-index - (1 - (YEARS - index) / lives) * RATE**-YEARS)
        costs = np.where((added >= 0).all(axis=2), costs + added @ each, np.inf).min(axis=1, initial=np.inf)
        states = np.array(serving).reshape(-1, 4)
    return costs.min(initial=np.inf)
