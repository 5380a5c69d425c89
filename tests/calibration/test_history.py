"""Fits to histories of calls whose true terminal is known."""

from datetime import timedelta
from pathlib import Path

import numpy as np
import pytest

import acterm
from acterm.records.calls import read_calls
from tests.calibration.known_histories import EQUIPMENT, errors, made_up_arrivals, played

BASE = acterm.load_scenario("berth-plan", {"quay.berths": 4})
QUAY = {"setup": "2.5 h", "crane_intensity": {300: 2, 3500: 4}, "call_spread": "15%"}
TRUTH = acterm.load_scenario(BASE, {"quay.boxes_per_crane": None, "quay": QUAY})
HISTORY = played(TRUTH, made_up_arrivals(300, 2, 1), EQUIPMENT, 1)


@pytest.fixture(scope="module")
def fitted():
    return acterm.calibrate(calls=HISTORY, base=BASE)


def test_a_known_quay_comes_back_from_its_history(fitted):
    quay = fitted.scenario.quay
    sizes, intensities = np.transpose(quay.crane_intensity)
    assert (quay.setup / 60, quay.call_spread) == (pytest.approx(2.5, abs=0.8), pytest.approx(0.15, abs=0.025))
    assert intensities == pytest.approx(np.interp(sizes, [300, 3500], [2, 4]), rel=0.12)
    assert (fitted.history["speed_from"], quay.boxes_per_crane) == ("the base", None)
    fitted.save("mine.yaml")
    assert acterm.load_scenario("mine.yaml") == fitted.scenario


def test_a_simulated_fit_predicts_other_traffic():
    assert np.abs(errors(7, count=150)).max() < 0.03


def test_the_check_is_of_later_calls_beside_a_straight_line(fitted):
    stays = [each for each in fitted.history["stays"] if not each["left_out"]]
    earlier = [each for each in stays if each["held_out_hours"] is None]
    later = stays[len(earlier) :]
    boxes, real, predicted = (
        np.array([each[key] for each in later]) for key in ("boxes", "real_hours", "held_out_hours")
    )
    line = np.polyval(np.polyfit(*([each[key] for each in earlier] for key in ("boxes", "real_hours")), 1), boxes)
    expected = {
        "calls": pytest.approx(len(stays) / 3, abs=1),
        "real_hours": pytest.approx(real.mean()),
        "error_hours": pytest.approx(np.abs(predicted - real).mean()),
        "line_error_hours": pytest.approx(np.abs(line - real).mean()),
        "error": pytest.approx(predicted.sum() / real.sum() - 1),
        "line_error": pytest.approx(line.sum() / real.sum() - 1),
    }
    assert fitted.history["check"] == expected


def test_held_out_calls_are_really_unseen():
    slower = [row | {"ATD": row["ATA"] + 1.3 * (row["ATD"] - row["ATA"])} for row in HISTORY[205:]]
    check = acterm.calibrate(calls=HISTORY[:205] + slower, base=BASE).history["check"]
    assert check["error"] == pytest.approx(1 / 1.3 - 1, abs=0.045)


def test_a_dirty_history_does_not_pull_the_fit(fitted):
    dirty = [dict(row) for row in HISTORY]
    for row in dirty[10::40]:
        row["ATD"] = row["ATA"] + timedelta(minutes=5)
    for row in dirty[20::60]:
        row["ATD"] = row["ATA"] + timedelta(weeks=3)
    dirty += [row | {"Vessel": "Lay-by", "Discharge": 0, "Load": 0} for row in HISTORY[30::90]]
    result = acterm.calibrate(calls=dirty, base=BASE)
    assert [result.history["left_out"][key] for key in ("a stay of minutes", "a stay of weeks", "no boxes")] == [
        8,
        5,
        3,
    ]
    hours = [acterm.fleet(each.scenario, HISTORY, **EQUIPMENT).plan["port_hours"] for each in (result, fitted)]
    assert hours[0] == pytest.approx(hours[1], rel=0.015)


def test_planned_times_get_a_caution():
    planned = [{key.replace("AT", "ET"): value for key, value in row.items()} for row in HISTORY[:60]]
    assert any("planned" in each for each in acterm.calibrate(calls=planned, base=BASE).cautions)
    assert acterm.calibrate(calls=HISTORY[:60], base=BASE).cautions == []


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [({"calls": HISTORY[:29], "base": BASE}, "30 are the least"), ({"calls": HISTORY}, "cannot tell a crane's speed")],
)
def test_too_little_to_go_on_is_refused(arguments, cause):
    with pytest.raises(acterm.InputError, match=cause):
        acterm.calibrate(**arguments)


def test_the_bundled_history_in_every_medium(cli):
    files = [word for ending in ("yaml", "html", "xlsx", "csv", "json", "png") for word in ("-o", f"a.{ending}")]
    run = cli("calibrate", "--calls", "sample-history", "--base", "berth-plan", *files)
    assert (run.status, "made-up history" in run.words, "straight line" in run.words) == (0, True, True)
    assert Path("a.html").read_text("utf-8").count("<svg") >= 2


def test_a_history_is_played_on_what_is_owned_and_in_service(fitted):
    """Five cranes are often shared. Taken for the twelve available, that would pass for a low intensity."""
    owned = {"quay_cranes.owned": 5, "agvs": {"owned": {2020: 50, 2030: 20}, "availability": "90%"}}
    history = played(TRUTH, made_up_arrivals(200, 2, 1), {"schedules": ["5+16+16"], "agvs": 45}, 1)
    result = acterm.calibrate(calls=history, base=acterm.load_scenario(BASE, owned))
    assert list(result.history["equipment"].values()) == [5, 16, 16, 45]
    assert [each.history["equipment_from"] for each in (result, fitted)] == ["partly owned", "available"]
    sizes, intensities = np.transpose(result.scenario.quay.crane_intensity[1:])  # The smallest goes with the setup.
    assert intensities == pytest.approx(np.interp(sizes, [300, 3500], [2, 4]), rel=0.15)
    assert result.history["check"]["error_hours"] < 0.8 * result.history["check"]["line_error_hours"]


def test_a_fitted_scenario_reads_a_short_later_export_as_it_read_its_history():
    headers = {"ATA": "입항일시", "ATD": "출항일시"}
    history = [{headers.get(key, key): value for key, value in row.items()} for row in HISTORY[:60]]
    acterm.calibrate(calls=history, base=BASE).save("mine.yaml")
    later = [row | {key: row[key].replace(minute=0) for key in headers.values()} for row in history[:3]]
    typed = [{key: value for key, value in row.items() if key != "LOA"} for row in later]
    fitted = acterm.load_scenario("mine.yaml")
    assert [read_calls(later, scenario=each).times for each in (fitted, BASE)] == ["actual", "planned"]
    assert read_calls(typed, scenario=fitted).times == "planned"


@pytest.mark.parametrize("seed", range(3))
def test_at_a_crowded_quay_the_fit_stays_near_the_truth(seed):
    """More cranes on a small call gain it little there, so a fit that counts on them drifts to a long setup."""
    owned = {"quay.berths": 2, "quay_cranes.owned": 6, "agvs.owned": 30}
    truth = acterm.load_scenario(TRUTH, owned)
    history = played(truth, made_up_arrivals(240, 1.5, seed), {"schedules": ["6+16+16"], "agvs": 30}, seed)
    quay = acterm.calibrate(calls=history, base=acterm.load_scenario(BASE, owned)).scenario.quay
    sizes, intensities = np.transpose(quay.crane_intensity)
    assert quay.setup / 60 == pytest.approx(2.5, abs=1)
    assert intensities == pytest.approx(np.interp(sizes, [300, 3500], [2, 4]), rel=0.25)
