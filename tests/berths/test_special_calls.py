"""Calls with no boxes or no length, and a demand that no equipment of that size can handle."""

import numpy as np
import pytest

import acterm
from acterm.simulation import playing
from tests.berths.by_hand import call, hours_after_start, never_waiting
from tests.helpers import ROOT, naming

SMALL, LISTS = ROOT / "tests" / "investment" / "faults" / "small.yaml", ROOT / "tests" / "records" / "faults"
PLAN = {"schedules": ["3+4"], "agvs": 14}


@pytest.mark.parametrize("method", ["buzen", "simulation"])
def test_a_call_with_no_boxes_holds_its_berth_and_does_not_count(method):
    scenario = acterm.load_scenario(SMALL, {"quay.berths": 1, "method": method})
    result = acterm.fleet(scenario, LISTS / "calls-no-boxes-yet.csv", **PLAN)
    empty, next_one = result.calls
    assert (empty["left"], empty["departure"], empty["on_time"]) == ("2027-03-02T00:00:00",) * 2 + (None,)
    assert (next_one["wait_hours"], result.plan["on_time_share"]) == (pytest.approx(18), 0)
    assert any("no boxes" in note and "ALDER BAY" in note for note in result.notes)


@pytest.mark.parametrize("method", ["buzen", "simulation"])
def test_vessels_come_and_go_beside_one_that_lies_idle(method):
    calls = [call(0, 0, 0, 50), call(1, 60, 0, 9), call(2, 30, 0, 9), call(3, 0, 0, 0.5), call(9, 30, 0, 9)]
    result = acterm.fleet(never_waiting(method, berths=2), calls, **naming((1, 20, 20, 60)))
    assert [hours_after_start(each["left"]) for each in result.calls] == pytest.approx([50, 3, 4, 4, 10], abs=0.01)


def test_the_stated_vessel_length_holds_for_calls_without_one():
    scenario = acterm.load_scenario(SMALL, {"quay.length": "600 m", "quay.vessel_length": "200 m"})
    result = acterm.fleet(scenario, LISTS / "calls-one-length.csv", schedules=["4+4"], agvs=14)
    assert [each["wait_hours"] for each in result.calls] == [0, 0, 0]
    assert result.plan["mean_stay_hours"] == pytest.approx(np.mean([each["hours"] for each in result.calls]))


@pytest.mark.parametrize(("boxes", "overloaded"), [(900_000, True), (700_000, True), (500_000, False)])
def test_a_queue_with_no_end_is_named_and_not_priced(cli, boxes, overloaded):
    """Three cranes at 2 min lift 789,000 boxes a year; two berths, at 24 h for 900 boxes, take some 650,000."""
    arguments = ("fleet", SMALL, "--set", f"demand.boxes={boxes}", "--set", "berth_cost=2000")
    run = cli(*arguments, "--schedule", "3+4", "--agv", 14, "--replications", 4, "--format", "json")
    plan = run.json["plan"]
    assert (plan["overloaded"], "can ever handle" in run.err) == (overloaded, overloaded)
    assert plan["cost_berth"] == pytest.approx(2000 * (plan["port_hours"] - overloaded * plan["wait_hours"]))


def test_the_kernel_gets_64_bit_counts_whatever_the_default_integer(monkeypatch):
    seen, kernel, task = [], playing._kernel(), playing.Task
    monkeypatch.setattr(playing, "Task", lambda calls, units, *a, **k: task(calls, units.astype(np.int32), *a, **k))
    monkeypatch.setattr(playing, "_kernel", lambda: lambda *given: seen.append(given[4].dtype) or kernel(*given))
    acterm.fleet(never_waiting("simulation"), [call(0, 30)], replications=2, **naming((1, 2, 2, 6)))
    assert set(seen) == {np.dtype(np.int64)}
