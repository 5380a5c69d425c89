import tracemalloc

import numpy as np
import pytest

import acterm
from acterm.simulation.sampling import Sampling, Target
from acterm.simulation.simulator import Simulator
from acterm.simulation.statistics import margin95, student_t95
from acterm.terminal.plan import Plan
from acterm.terminal.work import Work
from tests.helpers import CRANES, counts, fixed_times, naming, random_scenario, reference


def test_timetable_of_double_cycles():
    """Both start at the quay, 4 from the export yard.

    lap  AGV  export YC  QC     import YC
    1    A    4-5        9-11   12-15
    2    B    5-6        11-13  15-18      waits 1 at each
    3    A    17-18      22-24  25-28
    """
    result = acterm.simulate(fixed_times(3, 3), **naming((1, 1, 1, 2)))
    assert result.hours_ci95 == pytest.approx([28 / 60, 28 / 60])
    assert result.plan["cost"] == pytest.approx(28 * 5)
    assert result.plan["quay_utilization"] == pytest.approx(6 / 28)
    assert [station["wait_minutes"] for station in result.stations] == pytest.approx([1 / 3, 1 / 3, 1 / 3])


def test_timetable_of_a_shared_queue():
    """Four AGVs leave two QCs at 1, 1, 2 and 2. Two YCs serve them 2-5, 2-5, 5-8 and 5-8."""
    assert acterm.simulate(fixed_times(4, 0), **naming((2, 2, 0, 4))).plan["hours"] == pytest.approx(8 / 60)


def test_timetable_of_three_phases():
    """One AGV: a discharge of 1 + 1 + 3 min, a double cycle of 13, and a load of 2 + 1 + 4 + 1 from the import yard."""
    result = acterm.simulate(fixed_times(2, 2, **{"workload.double_cycling": "50%"}))
    assert [phase["hours"] * 60 for phase in result.phases] == pytest.approx([5, 13, 8])
    assert [result.plan[f"cost_{group}"] for group in CRANES] == pytest.approx([26, 18, 21])


def test_timetable_with_charging():
    """A charge of 20 min follows each lap of 6 but the last. The first lap has no drive to the quay."""
    charging = {"after_driving": "2 min", "time": "20 min", "chargers": 1, "cv": 0}
    with pytest.warns(UserWarning, match="unusually short"):
        scenario = fixed_times(3, 0, **{"agvs.charging": charging})
    assert acterm.simulate(scenario).plan["hours"] == pytest.approx((3 * 6 - 1 + 2 * 20) / 60)


@pytest.mark.parametrize("case", reference("simulated.json"), ids=lambda case: str(counts(case["plan"])))
def test_long_run_hours_match_ciw(case):
    (plan,) = acterm.sweep(case["scenario"], **naming(case["plan"]), replications=10).plans
    assert plan["method"] == "simulation"
    assert plan["hours"] == pytest.approx(case["hours"], rel=0.005)


@pytest.mark.parametrize("seed", range(16))
def test_long_run_figures_match_the_exact_model(seed):
    scenario = random_scenario(seed)
    boxes = {side: scenario["workload"][side] for side in ("imports", "exports")}
    scenario["workload"] |= {side: 60_000 * count // max(boxes.values()) for side, count in boxes.items()}
    result = acterm.simulate(scenario, **naming((3, 2, 4, 14)), replications=45)
    for key in ("hours", "cost", "lap_minutes", "quay_utilization", "import_yard_utilization", "kwh"):
        assert result.plan.get(key, 0) == pytest.approx(result.exact.get(key, 0), rel=0.005), key
    exact = acterm.bottleneck(scenario, **naming((3, 2, 4, 14)))
    for ours, theirs in zip(result.stations, exact.stations, strict=True):
        assert ours["agvs_queueing"] == pytest.approx(theirs["agvs_queueing"], rel=0.03, abs=0.02)


@pytest.mark.parametrize(("replications", "precision"), [(8, None), (None, 0.02)])
def test_intervals_cover_the_true_mean_95_times_in_100(replications, precision):
    """One AGV never waits, so its mean is the sum of its mean times. 3 standard errors of 400 trials are 3.3 points."""
    scenario = acterm.load_scenario("tianjin", {"workload": {"imports": 50, "exports": 50}, "method": "simulation"})
    true = (50 * (1 / 0.35 + 1 / 0.41 + 1 / 0.49 + 12.02) - 5 + 3.45) / 60  # The first drive is from the quay.
    work, plan, intervals = Work.of(scenario), Plan(1, 1, 1, 1), []
    for seed in range(400):
        simulator = Simulator(work, seed, stream=0)
        sampling = Sampling.of(simulator, replications, precision)
        hours = simulator.hours(plan, sampling.settle(simulator, [plan], Target(None, None), lambda share: None)[plan])
        intervals.append((hours.mean(), margin95(hours)))
    assert np.mean([abs(mean - true) <= margin for mean, margin in intervals]) == pytest.approx(0.95, abs=0.033)

    settings = {"replications": replications} if replications else {"precision": f"{precision:.0%}"}
    (shown,) = acterm.sweep(scenario, **naming(plan), seed=7, **settings).plans
    assert (shown["hours"], shown["hours_margin95"]) == pytest.approx(intervals[7])


@pytest.mark.parametrize(("degrees", "printed"), [(1, 12.706), (6, 2.447), (10, 2.228), (30, 2.042), (120, 1.980)])
def test_students_t(degrees, printed):
    assert student_t95(degrees) == pytest.approx(printed, abs=0.002)


def test_a_call_past_the_limit_of_laps_is_refused():
    scenario = acterm.load_scenario("tianjin", {"workload": {"imports": 5_000_001, "exports": 5_000_001}})
    with pytest.raises(acterm.InputError, match="5,000,001 laps are past the limit"):
        acterm.simulate(scenario)


def test_replications_run_until_the_precision_is_reached():
    result = acterm.simulate("tianjin", precision="0.07%")
    assert 0.0005 < result.plan["hours_margin95"] / result.plan["hours"] <= 0.0007
    assert sum(each["calls"] for each in result.histogram) == result.replications
    assert result.hours_p50 < result.hours_p95


def test_the_chance_of_being_on_time_at_the_95th_percentile():
    scenario = acterm.load_scenario("tianjin", {"workload": {"imports": 100, "exports": 100}})
    p95 = acterm.simulate(scenario, **naming((2, 2, 2, 15)), replications=400).hours_p95
    tight = acterm.load_scenario(scenario, {"workload.deadline": f"{p95} h"})
    assert acterm.simulate(tight, **naming((2, 2, 2, 15)), replications=400).on_time_probability == 0.95


def test_the_seed_decides_and_the_number_of_cores_does_not(monkeypatch):
    def hours(cores, seed):
        monkeypatch.setattr("acterm.simulation.threads.cores", lambda: cores)
        return acterm.simulate("vessel-call", replications=60, seed=seed).plan["hours"]

    assert hours(1, None) == hours(5, 1) != hours(5, 2)


def test_plans_share_their_random_numbers():
    """With one AGV, more cranes change nothing, so shared random numbers give the very same hours."""
    first, second = acterm.sweep("tianjin-steady", schedules=["1+1+1", "3+3+3"], agvs=1, replications=5).plans
    assert first["hours"] == second["hours"]


def test_charging_after_the_last_lap_is_not_counted():
    scenario = acterm.load_scenario(
        "vessel-call", {"agvs.charging.chargers": 1, "workload": {"imports": 300, "exports": 0}}
    )
    result = acterm.simulate(scenario, **naming((6, 8, 0, 60)), replications=50)
    driving = 300 * 6 / 60 / result.plan["hours"]
    assert sum(station["agvs_present"] for station in result.stations) + driving <= 60
    assert result.stations[-1]["utilization"] < 1


def test_memory_does_not_grow_with_the_workload(monkeypatch):
    monkeypatch.setattr("acterm.simulation.threads.cores", lambda: 1)  # Each core has a terminal of its own.

    def peak(boxes):
        scenario = acterm.load_scenario("tianjin-steady", {"workload": {"imports": boxes, "exports": boxes}})
        tracemalloc.start()
        acterm.sweep(scenario, **naming((3, 3, 3, 22)), replications=2)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    peak(100)
    assert peak(400_000) < peak(100) + 100_000
