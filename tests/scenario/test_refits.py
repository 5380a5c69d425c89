from pathlib import Path

import pytest
import yaml

from acterm import InputError
from acterm.scenario import loader, overrides
from acterm.scenario.refits import refitted

FILE = """\
workload: {imports: 400, deadline: 10 h}
quay_cranes: {time: 120 s, cost: 5, available: 3, stops: {every: 90 min, time: 10 min}}
import_yard_cranes: {time: 3 min, cost: 2, available: 5}
agvs: {cost: 1, available: 30}
travel: {quay_to_import: 4 min}
calibration:
  fitted:
    quay_cranes.time: 2 min
    quay_cranes.stops: {every: 90 min, time: 10 min}
    import_yard_cranes.other_moves: none
    travel.quay_to_import: 240 s
  refits:
    Night.csv:
      quay_cranes.time: 150 s
      quay_cranes.stops.every: 60 min
      quay_cranes.stops.time: 12 min
      import_yard_cranes.other_moves: 6/h
      travel.quay_to_import: 5 min
    day: {quay_cranes.time: 90 s, quay_cranes.stops: none}
"""


def load(*assignments, text=FILE):
    Path("fit.yaml").write_text(text)
    return loader.load("fit.yaml", [each for one in assignments for each in overrides.parse_assignment(one)]).scenario


def figures(scenario):
    quay = scenario.quay_cranes
    stops = quay.stops and (quay.stops.every, quay.stops.time)
    return quay.minutes, stops, scenario.import_yard_cranes.other_moves, scenario.travel.quay_to_import


@pytest.mark.parametrize(
    ("change", "night", "day"),
    [
        ("agvs.cost=2", (2.5, (60, 12), 0.1, 5), (1.5, None, None, 4)),
        ("quay_cranes.rate=30/h", (2.5, (60, 12), 0.1, 5), (1.5, None, None, 4)),
        ("quay_cranes.rate=15/h", (4, (60, 12), 0.1, 5), (4, None, None, 4)),
        ("quay_cranes.time=1 min", (1, (60, 12), 0.1, 5), (1, None, None, 4)),
        ("travel.quay_to_import=7 min", (2.5, (60, 12), 0.1, 7), (1.5, None, None, 7)),
        ("quay_cranes.stops=none", (2.5, None, 0.1, 5), (1.5, None, None, 4)),
        ("quay_cranes.stops.time=20 min", (2.5, (60, 20), 0.1, 5), (1.5, (90, 20), None, 4)),
        ("import_yard_cranes.other_moves=12/h", (2.5, (60, 12), 0.2, 5), (1.5, None, 0.2, 4)),
    ],
)
def test_a_changed_figure_stays_changed_and_the_others_move(change, night, day):
    notes = []
    found = refitted(load(change), notes)
    assert {name: figures(each) for name, each in found.items()} == {"night.csv": night, "day": day}
    assert notes == [] and all(refitted(each, notes) == {} for each in found.values())


def test_a_change_in_the_file_is_kept_like_one_by_set():
    edited = load(text=FILE.replace("{time: 120 s,", "{rate: 15/h,"))
    assert [each.quay_cranes.minutes for each in refitted(edited, []).values()] == [4, 4]


def test_refits_come_whole_through_a_dict():
    scenario = load()
    assert loader.load(scenario.to_dict()).scenario == scenario
    assert loader.load(yaml.safe_load(FILE) | {"name": "fit"}).scenario == scenario


def test_a_table_of_figures_is_replaced_whole():
    key, data = "quay.crane_intensity", yaml.safe_load(FILE)
    data["quay"] = {"crane_intensity": {100: 2, 900: 3}}
    data["calibration"] = {"fitted": {key: {100: 2, 900: 3}}, "refits": {"a": {key: {200: 1.5}}}}
    assert refitted(loader.load(data).scenario, [])["a"].quay.crane_intensity == ((200, 1.5),)


def test_a_refit_that_clashes_with_a_change_is_left_out_aloud():
    notes = []
    assert list(refitted(load("quay_cranes.handover=100 s"), notes)) == ["night.csv"]
    assert len(notes) == 1 and "refit day" in notes[0] and "longer than the crane's whole visit of 90 s" in notes[0]


@pytest.mark.parametrize(
    ("old", "new", "error"),
    [
        ("time: 150 s", "time: 150", "fit.yaml:14: calibration.refits.night.csv.quay_cranes.time: 150 needs a unit"),
        ("quay_cranes.time: 2 min", "quay_cranes.tme: 2 min", "fit.yaml:8: calibration.fitted.quay_cranes.tme: is not"),
        ("    travel.quay_to_import: 240 s\n", "", "travel.quay_to_import: is not in calibration.fitted"),
        ("{quay_cranes.time: 90 s, quay_cranes.stops: none}", "fast", "fit.yaml:19: calibration.refits.day: fast is"),
    ],
)
def test_a_fault_is_one_error_with_its_line(old, new, error):
    with pytest.raises(InputError) as refusal:
        load(text=FILE.replace(old, new))
    assert len(refusal.value.problems) == 1 and error in str(refusal.value)
