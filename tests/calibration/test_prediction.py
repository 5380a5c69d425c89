"""An hour's predicted boxes, against what the other studies give for its equipment."""

import numpy as np
import pytest

import acterm
from acterm.calibration.fit.prediction import crews_of, predict
from acterm.calibration.measure.hours_on_duty import LogHours
from acterm.records.moves import DISCHARGE, LOAD
from tests.helpers import naming

YARD = {"time": "3 min", "cost": 1, "available": 3}
TERMINAL = {
    "quay_cranes": {"time": "2 min", "cost": 1, "available": 2},
    "import_yard_cranes": YARD,
    "export_yard_cranes": YARD | {"queue": "per_crane"},
    "agvs": {"cost": 1, "available": 9},
    "travel": {"quay_to_import": "2 min", "import_to_export": "2 min", "export_to_quay": "2 min"},
}


def boxes_an_hour(side, plan):
    (record,) = acterm.sweep(TERMINAL | {"workload": {"imports": 0, "exports": 0, side: 1000}}, **naming(plan)).plans
    return record["boxes_per_hour"]


@pytest.mark.parametrize(("seed", "tolerance"), [(None, 1e-9), (1, 0.02)])
def test_sides_that_differ_only_in_their_queue_with_five_and_a_half_vehicles(seed, tolerance):
    """An hour of discharging and one of loading, each with 2 quay cranes and 3 yard cranes."""
    hour = np.full(2, 60.0)
    laps = 40 * np.eye(3)[[DISCHARGE, LOAD]]
    hours = LogHours(np.array([0, 60.0]), hour, 2 * hour, 5.5 * hour, 3 * hour, 180 * np.eye(2), laps, laps.sum(axis=1))
    scenario = acterm.load_scenario(TERMINAL | {"workload": {"imports": 9, "exports": 9}})
    expected = [
        np.mean([boxes_an_hour(side, (*cranes, fleet)) for fleet in (5, 6)])
        for side, cranes in (("imports", (2, 3, 0)), ("exports", (2, 0, 3)))
    ]
    assert predict(scenario, hours, crews_of(hours, one_yard=True), seed) == pytest.approx(expected, rel=tolerance)
