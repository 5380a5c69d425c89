"""Fits to the logs of a second simulator, whose true figures and throughputs are known."""

from dataclasses import replace

import numpy as np
import pytest

import acterm
from tests.calibration.known_terminals import fit_alone, predicted_rates, true_rates, without_refits
from tests.calibration.other_terminal import Terminal, records
from tests.helpers import ROOT

TERMINALS = {
    "pooled": Terminal(3, 6, 15),
    "gangs": Terminal(3, 6, 15, quay_queue="gangs", lognormal=True, work=(("discharge", 0.5), ("load", 0.5))),
    "flooded": Terminal(3, 6, 26, drive=3.5),
    "double cycles": Terminal(3, 4, 14, work=(("double", 1.0),)),
    "trucks": Terminal(3, 6, 15, quay_queue="gangs", trucks_an_hour=45),
}


@pytest.mark.parametrize("name", TERMINALS)
@fit_alone()
def test_a_day_in_whole_minutes_predicts_other_fleets(name):
    terminal = TERMINALS[name]
    result = acterm.calibrate(records(terminal, 24))
    errors = predicted_rates(terminal, result, (0.6, 1.6)) / true_rates(terminal, result, (0.6, 1.6), 60) - 1
    assert np.abs(errors).max() < 0.04
    found = {key: each["value"] for key, each in result.estimates.items()}
    assert found["quay_cranes.time"] == pytest.approx(3.0 if name == "double cycles" else 1.8, rel=0.04)
    assert found["quay_cranes.cv"] == pytest.approx(0.3, abs=0.07)
    assert found["import_yard_cranes.time"] == pytest.approx(2, rel=0.08)
    assert found.get("import_yard_cranes.other_moves", 0) == pytest.approx(terminal.trucks_an_hour, rel=0.08)
    assert result.scenario.quay_cranes.stops is None


@fit_alone()
def test_stoppages_and_a_hand_over():
    result = acterm.calibrate(records(Terminal(4, 8, 18, drive=1.6, stops=(60, 12), handover=1 / 3), 24))
    # Of exponential stoppages of 12 min, those from 6.2 to 28.2 min make up 58% of the time: 0.58 * 12 / 68.
    assert result.observed["stopped_share"] == pytest.approx(0.10, abs=0.025)
    assert result.estimates["quay_cranes.stops.time"]["source"] == "measured"
    assert result.estimates["quay_cranes.handover"]["source"] == "assumed"


@without_refits()
def test_another_shift_with_fewer_vehicles_beats_the_baseline():
    terminal = TERMINALS["pooled"]
    fitted, other = records(terminal, 12), records(replace(terminal, vehicles=9), 12, seed=2, day=1)
    result = acterm.calibrate(fitted, check=other)
    (check,) = result.checks
    assert (check["observed_boxes"], check["vehicles_per_crane"]) == (len(other), pytest.approx(9 / 3, rel=0.03))
    assert check["baseline_boxes"] == pytest.approx(len(fitted), rel=0.01)
    assert check["predicted_boxes"] == pytest.approx(len(other), rel=0.04)


@without_refits()
def test_held_out_hours_are_really_unseen():
    """The third and fourth of each six hours come from slower cranes. Only a fit that saw them could know."""
    fast, slow = (records(Terminal(2, 6, 14, quay=quay), 12) for quay in (1.6, 2.4))

    def is_slow(row):
        return int(row["Time of Fetch"][11:13]) % 6 in (2, 3)

    rows = [row for row in fast if not is_slow(row)] + [row for row in slow if is_slow(row)]
    first, second, third = acterm.calibrate([row for row in rows if row["Time of Fetch"][11:] != "06:00"]).checks
    assert second["error"] == pytest.approx(2.4 / 1.6 - 1, abs=0.09)
    assert max(first["error"], third["error"]) < -0.08


@fit_alone()
def test_a_known_scenario_comes_back_from_its_own_log():
    changes = {"workload.twin_lift": "20%", "quay_cranes.queue": "gangs", "quay_cranes.cv": 0.3, "travel.cv": 0.3}
    known = acterm.load_scenario("conventional", changes | {"import_yard_cranes.cv": 0.5, "export_yard_cranes.cv": 0.5})
    log = acterm.simulate(known, schedules=["3+6+6"], agvs=15, replications=2).moves()
    result = acterm.calibrate(log, base=known)
    made = result.scenario
    assert result.moves["discharges"] + result.moves["loads"] == known.workload.imports + known.workload.exports
    assert made.workload.twin_lift == pytest.approx(0.2, abs=0.002)
    plans = {"schedules": ["3+6+6", "4+5+5"], "agvs": [10, 24], "replications": 10}
    expected, found = ([plan["hours"] for plan in acterm.sweep(each, **plans).plans] for each in (known, made))
    assert found == pytest.approx(expected, rel=0.04)


@fit_alone()
def test_intervals_are_those_of_a_mean_and_hold_the_truth():
    found = [acterm.calibrate(records(Terminal(2, 4, 12), 6, seed)).estimates["quay_cranes.time"] for seed in range(12)]
    low, high, samples = np.array([[each[key] for key in ("low", "high", "samples")] for each in found]).T
    by_chance = 2 * 1.96 * 0.3 * 1.8 / np.sqrt(samples)  # Whole minutes and the model's leeway add to it.
    assert 1 < np.mean((high - low) / by_chance) < 1.9
    assert np.mean((low <= 1.8) & (high >= 1.8)) >= 0.9


@fit_alone()
def test_the_share_of_double_cycling():
    rows = records(Terminal(3, 4, 14, work=(("discharge", 0.4), ("double", 0.35), ("load", 0.25))), 12)
    result = acterm.calibrate(rows)
    share, possible = result.estimates["workload.double_cycling"], sum(row["Move Kind"] == "Load" for row in rows)
    assert result.moves["double_cycles"] == pytest.approx(0.35 * 12 * 60, rel=0.2)  # Three cranes, at 3 min each.
    assert (share["samples"], share["value"]) == (
        possible,
        pytest.approx(result.moves["double_cycles"] / possible, abs=0.005),
    )


@fit_alone()
def test_cranes_that_serve_both_sides_are_one_pool():
    terminal = Terminal(3, 7, 15, one_yard=True, trucks_an_hour=30, work=(("discharge", 0.5), ("load", 0.5)))
    made = acterm.calibrate(records(terminal, 12)).scenario
    sides = (made.import_yard_cranes, made.export_yard_cranes)
    assert (made.yard.pooled, sum(max(side.available) for side in sides)) == (True, 7)
    assert 60 * sum(side.other_moves for side in sides) == pytest.approx(30, rel=0.15)


@fit_alone()
def test_a_log_in_sequence_predicts_other_fleets_and_has_no_stoppages():
    base = acterm.load_scenario("berth-plan", {"quay_cranes.sequence": "strict", "quay_cranes.look_ahead": 5})
    made = acterm.calibrate(ROOT / "tests" / "records" / "faults" / "moves-in-sequence.csv", base=base).scenario
    long_call = acterm.load_scenario(made, {"workload.imports": 0, "workload.exports": 20_000})
    plans = acterm.sweep(long_call, schedules=["3+0+7"], agvs=[9, 15, 24], replications=4).plans
    assert [plan["boxes_per_hour"] for plan in plans] == pytest.approx([58.5, 79.9, 79.9], rel=0.08)
    assert made.quay_cranes.stops is None


@fit_alone()
def test_landside_cranes_and_their_moves_leave_the_fit_alone():
    """They meet no vehicle, so however busy they are, the log gives the same times."""
    log, yard = records(Terminal(2, 4, 10), 6), {"block": {"cranes": 2, "landside": 1}}
    key = "import_yard_cranes.other_moves"
    quiet, busy = (
        acterm.calibrate(log, base=acterm.load_scenario("berth-plan", {"yard": yard, key: rate})).scenario
        for rate in ("1/h", "90/h")
    )
    assert (busy.travel, busy.import_yard_cranes.time) == (quiet.travel, quiet.import_yard_cranes.time)
    assert 60 * busy.import_yard_cranes.other_moves == pytest.approx(90)
