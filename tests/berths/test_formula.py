import json
from datetime import timedelta
from statistics import harmonic_mean

import numpy as np
import pytest

import acterm
from acterm.berths import formula
from acterm.berths.rates import Rates, RateStore
from acterm.berths.service import Totals
from acterm.berths.speeds import side_by_side, yard_use
from acterm.simulation import threads
from acterm.terminal.models import model_for
from acterm.terminal.work import Work
from tests.berths.against_simulation import formula_errors
from tests.berths.by_hand import START, call, hours_after_start, play, random_traffic
from tests.helpers import CRANES, LEGS, counts, crowded_scenario, every_plan, naming, random_scenario

PLANS = np.array([(1, 2, 2, 5), (3, 2, 5, 20), (4, 6, 3, 11), (9, 9, 9, 50)])
RATES = Rates(model_for(Work.of(acterm.load_scenario("berth-plan")), "buzen"), PLANS.max(axis=0).tolist())


@pytest.mark.parametrize("seed", range(30))
def test_many_plans_at_once_match_one_at_a_time(seed):
    traffic = random_traffic(seed, replications=1 + seed % 2)
    times = formula.timetables(RATES, traffic, PLANS, lambda share: None)
    late, wait, port, *_ = Totals.of(traffic, times)
    tables = RATES.speeds(PLANS, int(traffic.takes.max()))
    for row, plan in enumerate(PLANS):

        def speeds(cranes, phases, row=row):
            if len(cranes) == 1:
                return [tables.alone[row, phases[0], cranes[0]]]
            vessels = [(tables, row, phase, count, sum(cranes)) for phase, count in zip(phases, cranes, strict=True)]
            use_of_all = tuple(np.sum([yard_use(*vessel) for vessel in vessels], axis=0))
            return [side_by_side(*vessel, use_of_all) for vessel in vessels]

        for run, arrival in enumerate(traffic.arrival):
            quay = (traffic.berths, traffic.setup, plan[0], speeds, traffic.metres, traffic.quay_metres)
            expected = np.array(play(list(arrival), traffic.takes, traffic.laps, *quay)).T
            found = [each[row, run] for each in (times.berthed, times.started, times.left)]
            assert np.array(found) == pytest.approx(expected, abs=1e-6)
            _, started, left = expected - arrival
            sums = (sum(left > traffic.stay), sum(started - traffic.setup / 2), sum(left))
            assert (late[row, run], wait[row, run], port[row, run]) == pytest.approx(sums, abs=1e-6)


@pytest.mark.parametrize("seed", range(10))
def test_python_and_compiled_code_give_the_very_same_times_on_any_cores(seed, monkeypatch):
    traffic = random_traffic(seed, calls=20).replicated(3, 2, 0.2, seed)
    traffic = traffic._replace(intensity=np.where(traffic.intensity > 1, traffic.intensity - 0.4, traffic.intensity))

    def times(compiles, cores):
        monkeypatch.setattr(formula, "_repays_compiling", lambda events: compiles)
        monkeypatch.setattr(formula, "_EVENTS_A_TASK", 500 // cores)
        monkeypatch.setattr(threads, "cores", lambda: cores)
        return np.array(formula.timetables(RATES, traffic, PLANS, lambda share: None)[:4]).tolist()

    assert times(False, 1) == times(True, 1) == times(True, 5)


def test_without_numba_work_that_would_repay_it_is_played_all_the_same(process):
    arguments = ["fleet", "berth-plan", "sample-calls", "--schedule", "8+10+10", "--agv", "40", "--format", "json"]
    no_numba = "import sys; sys.modules['numba'] = None"  # It then seems to be loaded, but cannot be imported.
    output, _ = process(*arguments, before=no_numba).communicate(timeout=300)
    expected = acterm.fleet("berth-plan", "sample-calls", **naming((8, 10, 10, 40))).plan
    assert json.loads(output)["plan"]["port_hours"] == pytest.approx(expected["port_hours"], rel=1e-12)


@pytest.mark.parametrize("agvs", [20, 21])
def test_two_like_vessels_side_by_side_each_have_half_the_terminal(agvs):
    """With an odd fleet, each has the mean speed of the fleets on either side of its half."""
    scenario = acterm.load_scenario("berth-plan", {"workload": {"imports": 600, "exports": 600, "double_cycling": 1}})
    halves = [acterm.solve(scenario, **naming((3, 4, 5, half))).plan["hours"] for half in (10, agvs - 10)]
    scenario = acterm.load_scenario(scenario, {"quay.setup": "0 h", "quay.cranes_per_call": 3})
    calls = acterm.fleet(scenario, [call(0, 600, 600)] * 2, **naming((6, 8, 10, agvs))).calls
    assert [each["hours"] for each in calls] == pytest.approx([harmonic_mean(halves)] * 2)


def test_rates_that_are_shared_between_volumes_give_the_figures_of_new_ones():
    def rates(trucks, store=None):
        scenario = acterm.load_scenario("berth-plan", {"import_yard_cranes.other_moves": f"{trucks}/h"})
        return Rates(model_for(Work.of(scenario), "buzen"), [4, 4, 4, 12], store)

    def left(rates, plans):
        return formula.timetables(rates, random_traffic(0), plans, lambda share: None).left

    store = RateStore()
    before = left(rates(5, store), PLANS[1:3])
    shared, new = left(rates(40, store), PLANS), left(rates(40), PLANS)
    assert shared == pytest.approx(new, rel=1e-12)
    assert shared[1:3].sum() > before.sum()


@pytest.mark.parametrize("seed", range(100, 108))
def test_vessels_side_by_side_are_near_the_simulation(seed):
    total, worst_call = formula_errors(seed)
    assert (total <= 0.05, worst_call <= 0.1) == (True, True), (total, worst_call)


@pytest.mark.parametrize("seed", range(12))
def test_a_lone_call_takes_solves_hours(seed):
    scenario = (crowded_scenario if seed % 2 else random_scenario)(seed) | {"method": ["buzen", "mva"][seed % 3 == 0]}
    imports, exports = (scenario["workload"][side] for side in ("imports", "exports"))
    scenario["workload"].pop("deadline", None)
    scenario["quay_cranes"]["available"] = [4]
    plan, (hours, _) = max(every_plan(scenario).items())
    assert acterm.solve(scenario, **naming(plan)).plan["hours"] == pytest.approx(hours, rel=1e-9)

    result = acterm.fleet(scenario, [call(0, imports, exports)], **naming(plan))
    (lone,) = result.calls
    assert (lone["hours"], lone["wait_hours"]) == (pytest.approx(hours, rel=1e-6), 0)
    assert "approximate" not in result.plan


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
    assert [each["on_time"] for each in result.calls] == [True, None, True, None]
    assert [each["late_hours"] for each in result.calls] == [0, None, 0, None]
    assert (result.calls[0]["imports"], result.calls[0]["exports"]) == (32, 8)
    expected = {
        "period_hours": 30,  # To the third call's promised departure.
        "cost": 11 * 30 + 100 * 15,
        "cost_per_box": 1830 / 70,
        "on_time_share": 1,
        "waiting_ratio": 2 / 10,
        "mean_stay_hours": 12 / 3,
        "berth_occupancy": 11 / 30,
        "quay_utilization": 70 * 2 / 60 / 30,
        "boxes_per_crane_hour": 10,
        "quay_waiting_share": 2 / 3,
        "berth_productivity": 70 / 10,  # The call with no boxes does not count.
        "crane_intensity": 1,
    }
    assert {key: result.plan[key] for key in expected} == pytest.approx(expected)
    assert (counts(result.plan), result.plan["meets_service_level"]) == ((1, 1, 1, 1), True)


def test_a_call_that_leaves_just_as_promised_is_on_time():
    assert acterm.fleet(one_agv(), [call(0, 37, 0, 3.7)], times="planned").plan["on_time_share"] == 1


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
