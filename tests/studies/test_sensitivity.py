import copy
from functools import reduce

import pytest

import acterm
from tests.helpers import counts, every_plan, on_time_by_cost, random_scenario

pytestmark = pytest.mark.usefixtures("always_prune")
FEASIBLE = [seed for seed in range(24) if on_time_by_cost(random_scenario(seed))]


def with_price(scenario, key, value):
    changed = copy.deepcopy(scenario)
    *parents, last = key.split(".")
    reduce(dict.get, parents, changed)[last] = value
    return changed


@pytest.mark.parametrize("seed", FEASIBLE)
def test_stable_ranges_against_brute_force(seed):
    scenario = random_scenario(seed)
    result = acterm.sensitivity(scenario)
    best, on_time = counts(result.plan), [plan for _, _, plan in on_time_by_cost(scenario)]
    for key, found in result.stable_ranges.items():
        at_0, at_1 = (every_plan(with_price(scenario, key, price)) for price in (0, 1))
        lines = {plan: (at_0[plan][1], at_1[plan][1] - at_0[plan][1]) for plan in on_time}
        rest, slope = lines[best]
        highs = [(r - rest) / (slope - s) for r, s in lines.values() if s < slope * (1 - 1e-10)]
        lows = [(r - rest) / (slope - s) for r, s in lines.values() if r < rest * (1 - 1e-10)]
        assert found["low"] == (pytest.approx(max(lows), rel=1e-6, abs=1e-9) if lows else None), key
        assert found["high"] == (pytest.approx(min(highs), rel=1e-6, abs=1e-9) if highs else None), key
        for price, taker in ((found["low"], found["plan_below"]), (found["high"], found["plan_above"])):
            if taker:
                assert counts(taker) != best
                assert taker["cost"] == pytest.approx(rest + slope * price)


def test_cases_and_what_keeping_the_plan_loses():
    scenario = random_scenario(FEASIBLE[0])
    result = acterm.sensitivity(scenario | {"cases": {"dear": {"agvs.cost": 9}, "rush": {"workload.deadline": "1 h"}}})
    dear, rush = result.cases
    repriced = with_price(scenario, "agvs.cost", 9)
    assert dear["plan"]["cost"] == pytest.approx(on_time_by_cost(repriced)[0][0])
    assert dear["loss_if_kept"] == pytest.approx(every_plan(repriced)[counts(result.plan)][1] - dear["plan"]["cost"])
    assert (rush["plan"], rush["loss_if_kept"], rush["base_plan"]["meets_deadline"]) == (None, None, False)
    assert {curve["name"] for curve in result.curves} == {"base", "dear"}


def test_effects_are_ranked_and_cost_is_proportional_to_the_workload():
    result = acterm.sensitivity("large-terminal", change="10%", agvs="20..30")
    swings = [effect["swing"] for effect in result.effects]
    assert swings == sorted(swings, reverse=True)
    assert (len(swings), result.effects[0]["key"]) == (11, "workload")
    assert result.effects[0]["high"]["cost_change"] == pytest.approx(0.1 * result.plan["cost"])


def test_a_scan_goes_on_past_a_missed_deadline():
    scan = acterm.sensitivity("tianjin", vary={"workload.deadline": "80..120:20h"}).scan
    assert [(each["value"], each["plan"] and counts(each["plan"])) for each in scan] == [
        ("80 h", None),
        ("100 h", (3, 3, 3, 16)),
        ("120 h", (2, 2, 2, 15)),
    ]


def test_a_base_that_misses_the_deadline_does_not_stop_the_rest():
    result = acterm.sensitivity(acterm.load_scenario("tianjin", {"workload.deadline": "80 h"}))
    assert (result.plan, result.stable_ranges) == (None, {})
    assert next(effect for effect in result.effects if effect["key"] == "workload")["low"]["plan"]


def test_a_case_may_drop_a_yard_side():
    scenario = acterm.load_scenario("tianjin", {"cases.no exports": {"workload.exports": 0}})
    assert counts(acterm.sensitivity(scenario).cases[-1]["base_plan"]) == (2, 2, 0, 15)
