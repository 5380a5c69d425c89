"""An answer is never beaten by a plan on its own page, nor by one unit less."""

import numpy as np
import pytest

import acterm
from tests.berths.by_hand import small_case
from tests.helpers import CRANES, counts, naming, steady_times
from tests.planning.every_plan import random_scenario

MANY_PLANS = {f"{group}.available": 9 for group in CRANES} | {"agvs.available": 70}
KINDS_OF_CHANCE = [
    {},
    {"quay.call_spread": "30%"},
    steady_times(0.3) | {"quay_cranes.handover": "20 s"},
    steady_times(0.5) | {"quay.call_spread": "20%", "quay.arrival_spread": "1 h"},
]


def one_less(plan):
    smaller = np.subtract(counts(plan), np.eye(4, dtype=int))
    return [row for row, count in zip(smaller.tolist(), counts(plan), strict=True) if count > 1]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("seed", range(16))
def test_for_a_list_of_calls(seed):
    scenario, calls = small_case(seed)
    scenario, settings = acterm.load_scenario(scenario, MANY_PLANS | KINDS_OF_CHANCE[seed % 4]), {"replications": 6}
    result = acterm.fleet(scenario, calls, **settings)
    page = [*result.alternatives, result.without_service_level, *(level["plan"] for level in result.service_levels)]
    rivals = [*(counts(plan) for plan in page if plan), *one_less(result.shown)]
    named = [acterm.fleet(scenario, calls, **naming(plan), **settings).plan for plan in rivals]
    serving = [plan["cost"] for plan in named if plan["meets_service_level"]]
    assert min(serving, default=np.inf) >= (result.plan["cost"] * (1 - 1e-9) if result.plan else np.inf)
    for printed, again in zip(filter(None, page), named, strict=False):
        assert printed["cost"] == pytest.approx(again["cost"])
        assert printed["meets_service_level"] == again["meets_service_level"]
    assert all(plan["meets_service_level"] for plan in filter(None, [result.plan, *result.alternatives]))


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("seed", [0, 2, 4, 6, 10, 12])
def test_for_one_call(seed):
    scenario = random_scenario(seed)
    result = acterm.solve(scenario, replications=30)
    rivals = [*result.alternatives, *result.frontier, *result.too_close_to_call, result.fastest]
    rivals += [acterm.simulate(scenario, **naming(plan), replications=30).plan for plan in one_less(result.plan)]
    assert min(plan["cost"] for plan in rivals if plan["meets_deadline"]) >= result.plan["cost"] * (1 - 1e-9)


def test_a_plan_that_meets_the_level_by_luck_is_not_offered_as_meeting_it(cli):
    """With three replications, the fewest vehicles that seem enough often fail on other random numbers."""
    refused = []
    for seed in (1, 2, 4, 5, 7, 8):
        scenario, calls = small_case(seed)
        scenario = acterm.load_scenario(scenario, {"quay.call_spread": "30%"})
        best = acterm.fleet(scenario, calls, replications=3).plan
        for plan in one_less(best) if best else ():
            result = acterm.fleet(scenario, calls, **naming(plan), replications=3)
            if result.plan["on_time_share"] >= 0.75 and result.plan["cost"] < best["cost"]:
                refused.append(result)
    assert refused
    for result in refused:
        assert (result.plan["meets_service_level"], result.plan["fails_confirmation"]) == (False, True)
        assert "too close to call" in result._repr_html_()
