import numpy as np
import pytest

import acterm
from acterm.studies.steps.call_lists import CallInputs
from tests.berths.by_hand import call, hours_after_start, small_case
from tests.helpers import CRANES, counts, naming, steady_times


def every_fleet(scenario, calls):
    """{plan: (cost, share on time or None, waiting ratio)}, summed up by hand from each plan's timetable."""
    planner = CallInputs.read(scenario, calls, {}).outlook.as_listed()
    plans, given = planner.choices.every(), planner.scenario
    times, arrival = planner.assessment.evaluator.timetables(plans), planner.assessment.evaluator.traffic.arrival
    listed = planner.question.calls.listed.calls
    due = [hours_after_start((each.departure or each.arrival).isoformat()) for each in listed]
    due = np.subtract(due, hours_after_start(listed[0].arrival.isoformat()))
    prices, charging = [getattr(given, key).cost for key in (*CRANES, "agvs")], given.agvs.charging
    found = {}
    for plan, started, left in zip(plans.tolist(), times.started, times.left, strict=True):
        hourly = np.dot(plan, prices) + (charging.chargers * charging.cost if charging else 0)
        port, wait = (
            (left - arrival).sum(axis=1).mean(),
            (started - given.quay.setup / 120 - arrival).sum(axis=1).mean(),
        )
        cost = hourly * np.maximum(left.max(axis=1), due.max()).mean() + given.berth_cost * port
        found[tuple(plan)] = cost, np.mean(left <= due) if calls[0]["departure"] else None, wait / (port - wait)
    return found


def cheapest_first(plans, level):
    def meets(share, ratio):
        return ratio <= level + 1e-9 if share is None else share >= level - 1e-9

    return sorted(cost for cost, *service in plans.values() if meets(*service))


@pytest.mark.parametrize("seed", range(12))
def test_the_search_matches_trying_every_plan(seed):
    scenario, calls = small_case(seed)
    plans = every_fleet(scenario, calls)
    whole = acterm.fleet(scenario, calls)
    assert (whole.proven, whole.plans_tried, whole.plans_considered) == (True, len(plans), len(plans))

    found = [each["cost"] for each in ([whole.plan] if whole.plan else []) + whole.alternatives]
    assert found == pytest.approx(cheapest_first(plans, whole.level)[:6])
    for level in whole.service_levels:
        cost = [level["plan"]["cost"]] if level["plan"] else []
        assert cost == pytest.approx(cheapest_first(plans, level["level"])[:1])
    shown = whole.shown
    assert (shown["cost"], shown["on_time_share"], shown["waiting_ratio"]) == pytest.approx(plans[counts(shown)])


def test_a_search_that_tried_only_some_plans_claims_no_proof(cli):
    words = cli("fleet", "berth-plan", "sample-calls").words
    assert "The cheapest equipment found by" in words
    assert "not proven" in words
    assert "No other" not in words


def test_more_cranes_can_make_a_call_late():
    """The second vessel's cranes take the first one's AGVs."""
    scenario = acterm.load_scenario("berth-plan", {"quay.cranes_per_call": 3, "quay.on_time": "50%"})
    calls = [call(0, 900, 0, 15), call(0.1, 0, 900, 1)]
    result = acterm.fleet(scenario, calls, schedules=["3+8+8", "6+8+8"], agvs=14, times="planned")
    assert counts(result.plan) == (3, 8, 8, 14)
    assert acterm.fleet(scenario, calls, **naming((6, 8, 8, 14)), times="planned").plan["on_time_share"] == 0


@pytest.mark.parametrize("seed", [1, 2, 4, 5, 7])
def test_the_simulated_search_is_near_simulating_every_plan(seed):
    scenario, calls = small_case(seed)
    scenario = acterm.load_scenario(scenario, steady_times(0.3) | {"quay_cranes.handover": "20 s"})
    best, result = cheapest_first(every_fleet(scenario, calls), 0.75)[:1], acterm.fleet(scenario, calls)
    assert ([result.plan["cost"]] if result.plan else []) == pytest.approx(best, rel=0.01)
    assert not result.proven


def test_each_level_of_a_long_list_gets_a_plan_near_the_best():
    """Plays are dear here, so few are made. Each of the named plans is the cheapest that longer searches found."""
    spread = {"quay.call_spread": "10%", "quay.arrival_spread": "1 h"}
    scenario = acterm.load_scenario("berth-plan", steady_times(0.3) | spread)
    result = acterm.fleet(scenario, "sample-history")
    known = [(5, 5, 7, 25), (5, 6, 6, 27), (5, 6, 7, 29), (6, 6, 7, 33), (7, 7, 8, 38)]
    for level, plan in zip(result.service_levels, known, strict=True):
        rival = acterm.fleet(scenario, "sample-history", **naming(plan)).plan
        assert max(rival["mean_stay_hours"], level["plan"]["mean_stay_hours"]) <= level["level"]
        assert level["plan"]["cost"] <= 1.025 * rival["cost"]

    *cranes, agvs = counts(result.plan)
    fewer = acterm.fleet(scenario, "sample-history", **naming((*cranes, agvs - 1))).calls
    longer = [
        after["wait_hours"] + after["hours"] - before["wait_hours"] - before["hours"]
        for before, after in zip(result.calls, fewer, strict=True)
    ]
    needy = [longer[each["number"] - 1] for each in result.key_calls if "agvs" in each["needs"]]
    assert np.mean(needy) > 2 * np.mean(longer) > 0


def test_a_sample_of_the_traffic_has_just_enough_laps():
    question = CallInputs.read("berth-plan", "sample-calls", {}).outlook.as_listed().question
    traffic = question.as_listed.replicated(5, 1.0, 0.1, 1)
    laps = traffic.laps.sum(axis=1)
    part, several = traffic.sample(laps[:3].sum() + 1), traffic.sample(2.5 * laps.sum())
    assert (part.arrival.shape, part.laps.tolist()) == ((1, 4), traffic.laps[:4].tolist())
    assert several.arrival.tolist() == traffic.arrival[:3].tolist()


def test_the_simulation_agrees_with_the_formula_and_with_fixed_times():
    calls, plan = [call(0, 900, 700), call(2, 300, 500)], naming((6, 5, 5, 25))
    exact, found = (
        [each["hours"] for each in acterm.fleet(acterm.load_scenario("berth-plan", {"method": m}), calls, **plan).calls]
        for m in ("buzen", "simulation")
    )
    assert found == pytest.approx(exact, rel=0.05)
    assert found != pytest.approx(exact, rel=1e-6)
    # Nothing queues: each of 2 AGVs takes 1.75 + 3 + 2 + 3 minutes a box.
    fixed = acterm.fleet(acterm.load_scenario("berth-plan", steady_times(0)), calls[:1], **naming((5, 5, 5, 2)))
    minutes = 620 * 9.75 + 280 * (170 / 60 + 2 + 2.25 + 7) + 420 * (1.75 + 2.25 + 5)
    assert fixed.calls[0]["hours"] == pytest.approx(1.5 + minutes / 2 / 60, rel=1e-3)


def test_no_list_escapes_a_shortage_of_chargers():
    charging = {"after_driving": "60 min", "time": "30 min", "chargers": 1}
    scenario, named = acterm.load_scenario("berth-plan", {"agvs.charging": charging}), naming((4, 6, 1, 60))
    result = acterm.fleet(scenario, [call(0, 1000, 0, 30)], **named | {"agvs": [60, 70]})
    assert result.calls[0]["hours"] >= 1.5 + 1000 * 6 / 2 / 60 - 1e-6  # Half an hour for each hour of driving.
    assert (result.plan, result.obstacles[0]["group"], result.obstacles[0]["enough_alone"]) == (None, "chargers", 2)
    played = acterm.load_scenario(scenario, {"method": "simulation"})
    assert "they need 50 h for 30 h" in acterm.fleet(played, [call(0, 1000, 0, 30)], **named).cautions[0]
    week = acterm.fleet(played, [call(30 * day, 1000, 0, 30) for day in range(5)], **named)
    assert [round(each["on_time"]) for each in week.calls] == [1, 0, 0, 0, 0]  # The first is worked on full batteries.


def test_key_calls_are_those_that_one_unit_less_makes_late():
    result = acterm.fleet("berth-plan", "sample-calls")
    for group, key in enumerate(("quay_cranes", "import_yard_cranes", "export_yard_cranes", "agvs")):
        smaller = np.subtract(counts(result.plan), np.eye(4, dtype=int)[group]).tolist()
        after = acterm.fleet("berth-plan", "sample-calls", **naming(smaller)).calls
        made_late = {a["number"] for b, a in zip(result.calls, after, strict=True) if b["on_time"] > a["on_time"]}
        assert made_late == {each["number"] for each in result.key_calls if key in each["needs"]} != set()


def test_a_key_call_names_the_vessels_at_berth_while_it_is_in_port():
    result = acterm.fleet("berth-plan", "sample-calls")
    for key in result.key_calls:
        own = result.calls[key["number"] - 1]
        others = [each for each in result.calls if each["berthed"] < own["left"] and each["left"] > own["arrival"]]
        assert key["alongside"] == [each["vessel"] for each in others if each is not own] != []
