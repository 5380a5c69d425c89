"""Each rule of the kernel against a timetable in fixed times, then closed forms and a second simulator."""

import numpy as np
import pytest

import acterm
from acterm.scenario.editing import with_value
from acterm.simulation import long_run
from acterm.simulation.simulator import Simulator
from acterm.terminal.plan import IMPORT, QUAY, Plan
from acterm.terminal.work import Work
from tests.helpers import crowded_scenario, every_crane, fixed_times, naming, reference


def visits(scenario, plan, group, *fields):
    trace = Simulator(Work.of(scenario), 1, 0).visits(Plan(*plan))
    return [tuple(round(float(row[field]), 9) for field in fields) for row in trace[trace["group"] == group]]


def simulated(scenario, plan, **settings):
    return acterm.simulate(scenario, **naming(plan), **settings)


def test_handover():
    """
    lap  QC       AGV stands  YC        AGV stands  back
    1    0-1      0-0.25      1.25-4.25 1.25-1.75   2.75
    2    2.75-    2.75-3      4.25-7.25 4.25-4.75           waits 0.25 for the YC, which ends the call
    """
    scenario = fixed_times(2, 0, **{"quay_cranes.handover": "15 s", "import_yard_cranes.handover": "30 s"})
    assert visits(scenario, (1, 1, 0, 1), IMPORT, "arrival", "start", "leave") == [(1.25, 1.25, 1.75), (4, 4.25, 4.75)]
    result = simulated(scenario, (1, 1, 0, 1))
    assert [result.plan[key] for key in ("hours", "lap_minutes", "wait_minutes")] == pytest.approx(
        [7.25 / 60, 4.75 / 2, 0.125]
    )
    assert result.stations[1]["agvs_present"] == pytest.approx(1.25 / 7.25)


def test_a_double_cycle_has_two_handovers_at_the_quay_only():
    scenario = fixed_times(1, 1, **every_crane("handover", "30 s"))
    assert [visits(scenario, (1, 1, 1, 1), group, "arrival", "leave") for group in range(3)] == [
        [(8.5, 9.5)],
        [(10.5, 11)],
        [(4, 4.5)],
    ]


def test_buffer():
    """One slot at the YC, with hand-overs of 0.5. AGVs arrive at 2, 3 and 4.

    AGV  hand-over  YC    slot frees
    A    2-2.5      2-5   3
    B    3-3.5      5-8   5.5
    C    5.5-6      8-11  8.5
    """
    scenario = fixed_times(3, 0, **{"import_yard_cranes": {"handover": "30 s", "buffer": 1}})
    assert visits(scenario, (1, 1, 0, 3), IMPORT, "begin", "leave", "start") == [(2, 2.5, 2), (3, 3.5, 5), (5.5, 6, 8)]
    assert simulated(scenario, (1, 1, 0, 3)).plan["hours"] == pytest.approx(11 / 60)


def test_a_shared_queue_pools_its_slots():
    """Five AGVs, two QCs, a slot each: two begin at 0, two when those slots free, and one after the next start."""
    scenario = fixed_times(5, 0, **{"quay_cranes": {"handover": "6 s", "buffer": 1}})
    assert visits(scenario, (2, 1, 0, 5), QUAY, "begin", "start") == [(0, 0), (0, 0), (0.2, 1), (0.2, 1), (1.1, 2)]


def test_gangs():
    """AGVs 0 and 2 share the first crane. When AGV 0 comes back, it goes there again."""
    scenario = fixed_times(6, 0, **{"quay_cranes.queue": "gangs", "agvs.available": 3})
    trace = visits(scenario, (2, 3, 0, 3), QUAY, "agv", "crane", "start")
    assert trace == [(0, 0, 0), (1, 1, 0), (2, 0, 1), (0, 0, 6), (1, 1, 6), (2, 0, 7)]


def test_stoppages():
    """In fixed times a saturated crane starts a visit 1 min after the last, unless it stopped. The AGV is not held."""
    scenario = fixed_times(20_000, 0, **{"quay_cranes.stops": {"every": "20 min", "time": "5 min"}})
    start, leave = np.array(visits(scenario, (1, 9, 0, 40), QUAY, "start", "leave")).T
    stops = (np.diff(start) - 1)[np.diff(start) > 1 + 1e-6]
    assert leave - start == pytest.approx(1)
    assert (len(stops) / 20_000, stops.mean(), stops.std()) == pytest.approx((1 / 20, 5, 5), rel=0.1)


def test_congestion():
    """With 50%, A drives 1-2 alone and B, which starts beside it, 1-2.5. The yard cranes are done at 5 and 5.5."""
    with pytest.warns(UserWarning, match="fill the road"):
        scenario = fixed_times(2, 0, **{"travel.congestion": "50%"})
    assert visits(scenario, (2, 2, 0, 2), IMPORT, "arrival") == [(2,), (2.5,)]
    result = simulated(scenario, (2, 2, 0, 2))
    road = result.stations[-1]
    assert (result.plan["hours"], road["station"], road["wait_minutes"]) == (pytest.approx(5.5 / 60), "road", 0.25)


def test_twin_lifts():
    """Four boxes in pairs are two laps of 1 + 1 + 6 minutes, with a drive of 1 between them."""
    result = simulated(fixed_times(4, 0, **{"workload.twin_lift": "100%"}), (1, 1, 0, 1))
    assert (result.plan["hours"], result.plan["boxes_per_hour"]) == pytest.approx((17 / 60, 4 / 17 * 60))
    assert (result.phases[0]["laps"], result.phases[0]["boxes"]) == (2, 4)


def test_charging_that_is_still_owed():
    """Two AGVs, three laps, a charge of 20 after each. A is empty at 5, charges until 25 and ends the call at 31.

    B is empty at 8 and charges from 25, so 14 of its 20 are owed, and all of the third.
    """
    charging = {"after_driving": "2 min", "time": "20 min", "chargers": 1, "cv": 0}
    with pytest.warns(UserWarning, match="unusually short"):
        scenario = fixed_times(3, 0, **{"agvs.charging": charging, "workload.deadline": "59 min"})
    result = simulated(scenario, (1, 1, 0, 2))
    assert (result.plan["hours"], result.plan["charging_owed_hours"]) == pytest.approx((31 / 60, 34 / 60))
    assert (result.stations[-1]["utilization"], result.stations[-1]["wait_minutes"]) == pytest.approx((26 / 31, 17 / 3))
    assert (result.plan["meets_deadline"], result.on_time_probability) == (False, 0)
    assert simulated(with_value(scenario, "workload.deadline", 1.0), (1, 1, 0, 2)).plan["meets_deadline"]


@pytest.mark.parametrize("case", reference("operations.json"), ids=lambda case: case["scenario"]["name"])
def test_long_run_hours_match_a_second_simulator(case):
    (plan,) = acterm.sweep(case["scenario"], **naming(case["plan"]), replications=8).plans
    assert (plan["method"], plan["hours"]) == ("simulation", pytest.approx(case["hours"], rel=0.005))


@pytest.mark.parametrize(
    "changes",
    [
        {"quay_cranes.handover": "86 s", "import_yard_cranes.handover": f"{1 / 0.41} min"},
        {"quay_cranes.queue": "gangs"},
        {"workload.twin_lift": 0, "travel.congestion": 0, "quay_cranes.buffer": 0},
    ],
    ids=["a hand-over as long as the visit", "one gang", "zeros"],
)
def test_settings_that_change_nothing(changes):
    changed = acterm.load_scenario("tianjin-steady", changes)
    ours, plain = (simulated(each, (1, 2, 2, 8), replications=4).plan for each in (changed, "tianjin-steady"))
    assert ours == pytest.approx(plain)


@pytest.mark.parametrize("queue", ["shared", "gangs"])
def test_a_saturated_crane_works_its_share_of_the_hours(queue):
    changes = {"quay_cranes": {"stops": {"every": "60 min", "time": "20 min"}, "queue": queue}, "agvs.available": 60}
    quay = simulated(acterm.load_scenario("tianjin-steady", changes), (2, 6, 6, 60), replications=60).stations[0]
    assert [quay[key] for key in ("utilization", "stopped_share", "idle_rate")] == pytest.approx(
        [0.75, 0.25, 0], abs=0.006
    )


@pytest.mark.parametrize("queue", ["shared", "per_crane"])
def test_a_stoppage_that_outlasts_the_call_is_not_counted(queue):
    """Each of two QCs makes one visit of 1 min in a call of 5, and half the time it then stops for very long."""
    with pytest.warns(UserWarning):
        stops = {"stops": {"every": "2.001 min", "time": "100000 h"}, "queue": queue, "time": "1 min"}
        scenario = fixed_times(1, 0, **{"quay_cranes": stops})
    quay = simulated(scenario, (2, 1, 0, 1), replications=4000).stations[0]
    assert quay["stopped_share"] == pytest.approx(0.5 * 4 / 10, abs=0.01)


@pytest.mark.filterwarnings("ignore:.*fill the road")
@pytest.mark.parametrize("seed", range(8))
def test_twin_lifts_and_congestion_match_the_exact_model(seed):
    scenario = crowded_scenario(seed)
    scenario["travel"]["congestion"] = min(scenario["travel"]["congestion"], 0.02)
    boxes = {side: scenario["workload"][side] for side in ("imports", "exports")}
    scenario["workload"] |= {side: 60_000 * count // max(boxes.values()) for side, count in boxes.items()}
    result = simulated(scenario, (3, 2, 4, 14), replications=20)
    for key in ("hours", "cost", "lap_minutes", "kwh"):
        assert result.plan.get(key, 0) == pytest.approx(result.exact.get(key, 0), rel=0.006), key


def test_the_long_run_pace_leaves_out_the_start():
    call = Work.of(fixed_times(5, 0))
    plans = [Plan(1, 1, 0, 1), Plan(1, 1, 0, 9), Plan(2, 6, 0, 4)]
    assert long_run.minutes_between_laps(call, call.phases[0], plans, 1, laps=400) == pytest.approx([6, 3, 1.5])


@pytest.mark.parametrize("cv", [0.05, 0.3, 0.9, 1, 2])
def test_times_are_distributed_as_those_that_numpy_draws(cv):
    trace = Simulator(Work.of(fixed_times(200_000, 0, **{"quay_cranes.cv": cv})), 1, 0).visits(Plan(1, 1, 0, 1))
    times = (trace["end"] - trace["start"])[trace["group"] == QUAY]
    expected, shares = np.random.default_rng(1).gamma(cv**-2, cv**2, 1_000_000), [0.25, 0.5, 0.9, 0.99]
    assert (times.mean(), times.std()) == pytest.approx((1, cv), rel=0.015)
    assert np.quantile(times, shares) == pytest.approx(np.quantile(expected, shares), rel=0.04, abs=1e-3)
    assert abs(np.corrcoef(times[1:], times[:-1])[0, 1]) < 0.01


@pytest.mark.parametrize("boxes", [7, 1200])
def test_a_plan_has_the_same_figures_alone_together_and_in_steps(boxes):
    call = Work.of(acterm.load_scenario("vessel-call", {"workload": {"imports": boxes, "exports": boxes}}))
    plan, other = Plan(2, 3, 3, 9), Plan(3, 2, 4, 20)
    alone, together = Simulator(call, 1, 0), Simulator(call, 1, 0)
    alone.run({plan: 150})
    together.run({other: 40, plan: 3})
    together.run({other: 90, plan: 150})
    assert alone.hours(plan, 150).tolist() == together.hours(plan, 150).tolist()
    assert len(set(alone.hours(plan, 150))) == 150
