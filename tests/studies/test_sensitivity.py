import copy
import csv
import json
from functools import reduce
from pathlib import Path

import pytest

import acterm
from tests.helpers import TIANJIN, counts, every_plan, on_time_by_cost, random_scenario

FEASIBLE = [seed for seed in range(24) if on_time_by_cost(random_scenario(seed))]


def with_price(scenario, key, value):
    changed = copy.deepcopy(scenario)
    *parents, last = key.split(".")
    reduce(dict.get, parents, changed)[last] = value
    return changed


BINDING = TIANJIN | {"workload": TIANJIN["workload"] | {"deadline": "100 h"}}


@pytest.mark.parametrize("scenario", [BINDING, *map(random_scenario, FEASIBLE)])
def test_stable_ranges_against_brute_force(scenario):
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
                assert (counts(taker) != best, taker["method"]) == (True, "buzen")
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


def test_a_longer_time_is_a_lower_rate():
    effect = next(each for each in acterm.sensitivity("tianjin").effects if each["key"] == "quay_cranes.time")
    slower = acterm.solve(acterm.load_scenario("tianjin", {"quay_cranes.time": f"{1.2 / 0.35} min"}))
    assert effect["high"]["plan"]["cost"] == pytest.approx(slower.plan["cost"])


def test_each_figure_carries_its_own_method(cli):
    arguments = ("sensitivity", "tianjin", "--vary", "quay_cranes.cv=0.3,1", "--seed", 3, "--replications", 4)
    run = cli(*arguments, "-o", "a.json", "-o", "a.html", "-o", "a.csv")
    result = json.loads(Path("a.json").read_text())
    assert (result["seed"], [each["method"] for each in result["scan"]]) == (3, ["simulation", "buzen"])
    assert "not used" not in run.err
    assert all(
        text in shown
        for text in ("simulated, with seed 3", "Method")
        for shown in (run.words, Path("a.html").read_text())
    )
    assert [row["method"] for row in csv.DictReader(Path("a.csv").read_text("utf-8-sig").splitlines())][5:7] == [
        "simulation",
        "buzen",
    ]
    assert "--seed: not used" in cli("sensitivity", "tianjin", "--seed", 3).err


def test_a_late_row_names_its_method_too():
    scenario = acterm.load_scenario("tianjin", {"workload.deadline": "10 h", "cases": None})
    rows = acterm.sensitivity(scenario, vary={"travel.cv": [0.5]}, replications=2).records()
    assert [(row.get("cost"), row["method"]) for row in rows[:2]] == [
        (None, "buzen"),
        (None, "simulation"),
    ]


def test_what_cannot_have_an_effect_is_said(cli):
    run = cli("sensitivity", "tianjin", "--schedule", "2+2+2", "--vary", "quay_cranes.available=1,3")
    assert (run.status, "--schedule names the cranes" in run.err) == (2, True)
    for change in ("quay_cranes.single_cycle_time=90,100s", "quay.berths=1,2"):
        assert "has no effect" in cli("sensitivity", "tianjin", "--vary", change).err
    run = cli("sensitivity", "tianjin", "--schedule", "2+2+2", "--set", "cases.few={quay_cranes.available: 1}")
    assert "Case few: quay_cranes.available has no effect" in run.err
    assert "no effect" not in cli("sensitivity", "tianjin", "--vary", "agvs.cost=1,2").err


def test_a_case_cannot_take_the_name_of_another_row():
    cases = {name: {"agvs.cost": 2 + i} for i, name in enumerate(["base", "base (case)", "agvs.cost +20%"])}
    result = acterm.sensitivity(acterm.load_scenario("tianjin").to_dict() | {"cases": cases})
    names = [row["name"] for row in result.records()]
    assert (len(names), names[0]) == (len(set(names)), "base")
    assert len({point["name"] for point in result.curves}) == 4


def test_lifting_vehicles_need_fewer_vehicles(cli):
    run = cli("sensitivity", "lifting-vehicles", "--replications", 10, "-o", "a.json")
    result = json.loads(Path("a.json").read_text())
    ratios = [plan["agvs_per_quay_crane"] for plan in (result["plan"], *(case["plan"] for case in result["cases"]))]
    assert ratios[0] > ratios[2]
    assert all(text in run.words for text in ("illustrative", "AGV price 140 100"))
    assert {"quay_cranes.handover", "quay_cranes.stops.time", "travel.congestion"} <= {
        e["key"] for e in result["effects"]
    }
