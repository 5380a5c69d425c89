from datetime import timedelta

import numpy as np
import pytest

import acterm
from acterm.berths import timetable
from acterm.berths.traffic import Traffic
from tests.berths.by_hand import START, call, hours_after_start, play, random_traffic
from tests.helpers import CRANES, LEGS, counts, crowded_scenario, every_plan, naming, random_scenario


def times(arrival, takes, laps, quay_cranes, rates, **quay):
    """Rows of berthed, started and left, for calls of one phase."""
    traffic = Traffic(np.array([arrival], float), np.ones(len(laps)), np.array(takes), np.c_[laps] * 1.0, **quay)
    return np.array(timetable.timetable(traffic, np.array([quay_cranes]), np.array([[rates]], float)))[:, 0, 0].T


def test_cranes_are_dealt_in_order_and_share_the_rate():
    # Alone, the first does 50 an hour. From 2 h it has 2/3 of 60, and ends its last 100 at 4.5 h. The second has then
    # done 50 with one crane, and does the other 100 with two, beside the third, at 40 an hour.
    found = times([0, 2, 3], [2, 2, 1], [200, 150, 80], 3, [0, 30, 50, 60])
    assert found == pytest.approx(np.array([[0, 0, 4.5], [2, 2, 7], [3, 4.5, 8]]))


def test_one_berth_with_setup_and_a_call_with_no_boxes():
    found = times([0, 1, 2], [1, 0, 1], [90, 0, 30], 1, [0, 30], berths=1, setup=2.0)
    assert found == pytest.approx(np.array([[0, 1, 5], [5, 6, 7], [7, 8, 10]]))


def test_cranes_move_on_while_a_vessel_is_still_at_its_berth():
    found = times([0, 0], [1, 1], [60, 30], 1, [0, 30], berths=2, setup=2.0)
    assert found == pytest.approx(np.array([[0, 1, 4], [0, 3, 5]]))


def concave_rates(seed, plans, most):
    """Shape (plans, 3, 1 + most). They rise from each plan to the next."""
    rng, q = np.random.default_rng(seed), np.arange(most + 1)
    return rng.uniform(20, 40, (3, 1)) * q / (1 + q * np.sort(rng.uniform(0, 0.4, plans))[::-1, None, None])


@pytest.mark.parametrize("seed", range(30))
def test_many_plans_at_once_match_one_at_a_time(seed):
    traffic, cranes, rates = random_traffic(seed, replications=1 + seed % 2), [1, 3, 4, 9], concave_rates(seed, 4, 9)
    found = np.array(timetable.timetable(traffic, np.array(cranes), rates))
    late, wait, port, _ = timetable.totals(traffic, np.array(cranes), rates)
    for row, (count, table) in enumerate(zip(cranes, rates, strict=True)):
        for run, arrival in enumerate(traffic.arrival):
            quay = (traffic.berths, traffic.setup, count)
            expected = np.array(play(list(arrival), traffic.takes, traffic.laps, *quay, table.item)).T
            assert found[:, row, run] == pytest.approx(expected, abs=1e-6)
            _, started, left = expected - arrival
            sums = (sum(left > traffic.stay), sum(started - traffic.setup / 2), sum(left))
            assert (late[row, run], wait[row, run], port[row, run]) == pytest.approx(sums, abs=1e-6)


@pytest.mark.parametrize("seed", range(40))
def test_no_slower_plan_beats_the_bound_that_proofs_rest_on(seed):
    traffic, rates, cranes = random_traffic(seed, 20), concave_rates(seed, 25, 6), np.full(25, 6)
    bound, real = (timetable.totals(traffic, cranes, rates, flag) for flag in (traffic.berths_can_run_short, False))
    for field in ("late_calls", "port_hours", "period_hours"):
        assert (getattr(bound, field) <= np.minimum.accumulate(getattr(real, field)) + 1e-9).all()


def test_the_bound_holds_where_faster_work_makes_a_call_late():
    """If the second vessel is quick, the third berths sooner, and the first falls from half the rate to a fifth."""
    laps, stay = np.array([[50.0, 0], [0, 50], [400, 0]]), np.array([12, np.inf, np.inf])
    traffic = Traffic(np.zeros((1, 3)), stay, np.array([1, 1, 4]), laps, berths=2)
    rates = np.array([[10, 10], [10, 100]])[..., None] * np.minimum(np.arange(6.0), 1)
    assert timetable.timetable(traffic, np.array([5, 5]), rates).left[:, 0, 0] == pytest.approx([10, 23.5])
    assert timetable.totals(traffic, np.array([5, 5]), rates, optimistic=True).late_calls.tolist() == [[0], [0]]


@pytest.mark.parametrize("seed", range(12))
def test_the_two_identities(seed):
    """A lone call takes solve's hours; two like calls that share the cranes, those of one with all their boxes."""
    scenario = (crowded_scenario if seed % 2 else random_scenario)(seed) | {"method": ["buzen", "mva"][seed % 3 == 0]}
    imports, exports = (scenario["workload"][side] for side in ("imports", "exports"))
    scenario["workload"].pop("deadline", None)
    scenario["quay_cranes"]["available"] = [4]
    plan, (hours, _) = max(every_plan(scenario).items())
    assert acterm.solve(scenario, **naming(plan)).plan["hours"] == pytest.approx(hours, rel=1e-9)

    (lone,) = acterm.fleet(scenario, [call(0, imports, exports)], **naming(plan)).calls
    assert (lone["hours"], lone["wait_hours"]) == (pytest.approx(hours, rel=1e-6), 0)
    pair = [call(0, imports, exports, vessel=name, cranes=2) for name in "AB"]
    found = acterm.fleet(scenario, pair, **naming(plan)).calls
    assert [each["hours"] for each in found] == pytest.approx([2 * hours] * 2, rel=1e-6)


def test_a_lone_double_cycled_call_has_solves_cost_energy_and_measures():
    changes = {"workload.imports": 1500, "workload.exports": 1500, "workload.double_cycling": 1}
    scenario = acterm.load_scenario("vessel-call", changes)
    plan = acterm.solve(scenario).plan
    found = acterm.fleet(scenario, [call(0, 1500, 1500)], **naming(plan)).plan
    shared = (found.keys() & plan.keys()) - {"method"}
    assert {"cost", "cost_berth", "cost_chargers", "kwh", "boxes_per_crane_hour", "quay_waiting_share"} <= shared
    assert {key: found[key] for key in shared} == pytest.approx({key: plan[key] for key in shared})


def one_agv(**quay):
    """With one AGV nothing queues: a box takes 6 minutes, in or out."""
    scenario = {
        group: {"time": "2 min", "cost": cost, "available": 1} for group, cost in zip(CRANES, (7, 2, 1), strict=True)
    }
    scenario |= {"agvs": {"cost": 1, "available": 1}, "travel": dict.fromkeys(LEGS, "1 min"), "berth_cost": 100}
    return scenario | {"workload": {"imports": 1, "exports": 1, "double_cycling": 0}, "quay": quay}


def test_a_list_worked_by_hand():
    calls = [call(3, 0, 0, 2), call(0, 30, 6, 6, shifts=4), call(4, 0, 20, 26), call(20, 10, 0)]
    result = acterm.fleet(one_agv(berths=1, setup="1 h"), calls)
    rows = [
        (*(hours_after_start(each[key]) for key in ("berthed", "left")), each["wait_hours"], each["hours"])
        for each in result.calls
    ]
    assert np.array(rows) == pytest.approx(np.array([(0, 5, 0, 5), (5, 6, 2, 1), (6, 9, 2, 3), (20, 22, 0, 2)]))
    assert [each["on_time"] for each in result.calls] == [True, False, True, None]
    assert (result.calls[0]["imports"], result.calls[0]["exports"]) == (32, 8)
    expected = {
        "period_hours": 30,  # To the third call's promised departure.
        "cost": 11 * 30 + 100 * 15,
        "cost_per_box": 1830 / 70,
        "on_time_share": 2 / 3,
        "waiting_ratio": 4 / 11,
        "berth_occupancy": 11 / 30,
        "quay_utilization": 70 * 2 / 60 / 30,
        "boxes_per_crane_hour": 10,
        "quay_waiting_share": 2 / 3,
    }
    assert {key: result.plan[key] for key in expected} == pytest.approx(expected)
    assert (counts(result.plan), result.plan["meets_service_level"]) == ((1, 1, 1, 1), False)


def test_a_call_that_leaves_just_as_promised_is_on_time():
    assert acterm.fleet(one_agv(), [call(0, 37, 0, 3.7)]).plan["on_time_share"] == 1


def test_random_arrivals_wait_as_in_m_d_1():
    """Pollaczek and Khinchine: waiting over service is rho / (2 (1 - rho))."""
    hours = np.cumsum(np.random.default_rng(1).exponential(10 / 0.5, 8000))
    calls = [{"arrival": START + timedelta(hours=each), "imports": 100, "exports": 0} for each in hours.tolist()]
    result = acterm.fleet(one_agv(berths=1), calls)
    assert result.plan["waiting_ratio"] == pytest.approx(0.5 / (2 * (1 - 0.5)), rel=0.1)
    waits = [0.0]
    for gap in np.diff(hours):  # Lindley's recursion. Arrivals are read to the second.
        waits.append(max(0.0, waits[-1] + 10 - gap))
    assert [each["wait_hours"] for each in result.calls] == pytest.approx(waits, abs=1e-3)


def test_an_arrival_spread_against_its_closed_form():
    """Two 10 h calls, listed 10 h apart: the second waits, and so is late, if it is early against the first."""
    calls = [call(0, 100, 0, 10), call(10, 100, 0, 10)]
    result = acterm.fleet(one_agv(berths=1, arrival_spread="1 h"), calls, replications=4000)
    assert [each["on_time"] for each in result.calls] == pytest.approx([1, 0.5], abs=0.03)
    assert result.calls[1]["wait_hours"] == pytest.approx(1 / np.sqrt(np.pi), rel=0.07)
    assert result.plan["on_time_share_margin95"] == pytest.approx(1.96 * 0.25 / np.sqrt(4000), rel=0.02)
