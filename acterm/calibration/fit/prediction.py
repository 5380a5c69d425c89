"""The boxes that a scenario moves in each hour of a log, given only that hour's equipment and mix of work."""

from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.calibration.measure.hours_on_duty import LogHours
from acterm.calibration.measure.visits import DOUBLE
from acterm.records.moves import DISCHARGE, LOAD
from acterm.scenario.model import Scenario
from acterm.scenario.ranges import MOST
from acterm.simulation import long_run
from acterm.terminal.models import model_for
from acterm.terminal.plan import EQUIPMENT, EXPORT, IMPORT, Plan
from acterm.terminal.work import Phase, Work, phases_of

SIMULATED_HOURS = 24  # A shift has all its hours simulated, and a month takes no longer than a day.
_YARD_CRANES_A_QUAY_CRANE = 2.0  # For a side that the log does not name.
_MINOR_SHARE, _SHORT_HOUR_MINUTES = 0.25, 30  # An hour with less of a side's work, or of any, says little of that side.
_DOUBLE_OVER_SINGLE = 1.6  # A usual ratio of cycle times, only to weigh an hour's kinds of work.
_ANY_BOXES = 1000  # Of a call that is made only for its phases' times.


class Crews(NamedTuple):
    """Each hour's equipment, scaled to a whole number of quay cranes. The fleet stays fractional."""

    schedules: Ints
    fleets: Floats

    def plan(self, row: int) -> Plan:
        quay, imports, exports = self.schedules[row].tolist()
        return Plan(quay, imports, exports, max(quay, round(float(self.fleets[row]))))


def crews_of(hours: LogHours, one_yard: bool, pooled: bool = False) -> Crews:
    """A yard side's count is its average while that side is worked. One yard that is not pooled serves each in turn."""
    quay = np.clip(np.round(hours.cranes / hours.minutes), 1, MOST["quay_cranes"])
    time = hours.laps * [1, 1, _DOUBLE_OVER_SINGLE]
    worked = (time[:, [DISCHARGE, LOAD]] + time[:, [DOUBLE]]) / time.sum(axis=1, keepdims=True)
    on_duty = np.column_stack([hours.yard] * 2) if one_yard else hours.sides
    needed = hours.cranes[:, None] * (np.ones_like(worked) if one_yard else worked)
    usual = on_duty.sum(axis=0) / np.maximum(needed.sum(axis=0), 1e-9)
    usual[usual == 0] = _YARD_CRANES_A_QUAY_CRANE
    telling = (one_yard | (worked >= _MINOR_SHARE)) & (hours.minutes >= _SHORT_HOUR_MINUTES)[:, None] & (on_duty > 0)
    yard = np.where(telling, on_duty / np.maximum(needed, 1e-9), usual) * quay[:, None]
    schedules = np.column_stack([quay, np.clip(np.round(yard), 1, MOST[EQUIPMENT[IMPORT]])]).astype(np.int64)
    if pooled:
        schedules[:, EXPORT] = 0
    return Crews(schedules, np.clip(hours.vehicles / hours.cranes * quay, quay, MOST["agvs"] - 1))


def with_cranes(call: Work, schedule: Ints) -> Work:
    """From a call whose other moves are those of one yard crane, the call for so many: each brings its own."""
    others = (
        each._replace(per_minute=each.per_minute * int(schedule[call.station_of(each.visit.group)]))
        for each in call.other_moves
    )
    return call._replace(other_moves=tuple(others))


def predict(
    scenario: Scenario, hours: LogHours, crews: Crews, seed: int | None, simulated_hours: int = SIMULATED_HOURS
) -> Floats:
    """The scenario's other moves are those of one yard crane. By formula if `seed` is None.

    Past `simulated_hours`, an hour takes the formula, corrected by how the simulation differs from it in the most
    similar hour that was simulated.
    """
    lap_minutes, known = np.zeros(hours.laps.shape), dict[object, Floats]()
    for kind in np.flatnonzero(hours.laps.any(axis=0)).tolist():
        call, phase = _phase(scenario, kind)
        # Discharging and loading are the same lap if their times and crane counts are, and loads may come in any order.
        is_mirrored = scenario.import_yard_cranes == scenario.export_yard_cranes and not (
            call.sequence or call.look_ahead
        )
        same = tuple((each.minutes, each.drive_minutes) for each in phase.visits)
        counts = crews.schedules[:, [call.station_of(each.group) for each in phase.visits]].tobytes()
        if (identity := (same, counts, None if is_mirrored else kind)) not in known:
            known[identity] = _minutes_between_laps(call, phase, crews, hours.cranes, seed, simulated_hours)
        lap_minutes[:, kind] = known[identity]
    crane_minutes = (hours.laps * lap_minutes).sum(axis=1) * crews.schedules[:, 0]
    return np.asarray(hours.boxes * hours.cranes / crane_minutes)


def _phase(scenario: Scenario, kind: int) -> tuple[Work, Phase]:
    workload = scenario.workload.model_copy(
        update={"imports": _ANY_BOXES, "exports": _ANY_BOXES, "double_cycling": 0.5}
    )
    both = scenario.model_copy(update={"workload": workload})
    discharge, double, load = phases_of(both, _ANY_BOXES, _ANY_BOXES)
    call, phase = Work.of(both), {DISCHARGE: discharge, LOAD: load, DOUBLE: double}[kind]
    at_work = tuple(each for each in call.other_moves if call.station_of(each.visit.group) in phase.demands)
    return call._replace(other_moves=at_work), phase


def _minutes_between_laps(
    call: Work, phase: Phase, crews: Crews, weight: Floats, seed: int | None, most: int
) -> Floats:
    """An hour is simulated with the nearest whole fleet. The formula makes up for the rest of a vehicle."""
    below, hour = np.floor(crews.fleets).astype(np.int64), np.arange(len(weight))
    curves, part = _laps_a_minute(call, phase, crews.schedules, int(below.max()) + 1), crews.fleets - below
    formula = (1 - part) * curves[hour, below - 1] + part * curves[hour, below]
    if seed is None:
        return np.asarray(1 / formula)
    anchors, nearest = _anchors(crews, weight, most)
    plans = [crews.plan(anchor) for anchor in anchors]
    alike: dict[Work, list[Plan]] = {}
    for plan in sorted(set(plans)):
        alike.setdefault(with_cranes(call, np.array(plan)), []).append(plan)
    simulated: dict[Plan, float] = {}
    for work, own in alike.items():
        simulated |= zip(own, 1 / long_run.minutes_between_laps(work, phase, own, seed), strict=True)
    ratios = np.array([simulated[plan] for plan in plans]) / curves[anchors, [plan.agvs - 1 for plan in plans]]
    return np.asarray(1 / (formula * ratios[nearest]))


def _laps_a_minute(call: Work, phase: Phase, schedules: Ints, most_vehicles: int) -> Floats:
    """By formula, with a row for each schedule, and a column for each fleet from 1."""
    distinct, row = np.unique(schedules, axis=0, return_inverse=True)
    alike: dict[Work, list[int]] = {}
    for index, schedule in enumerate(distinct):
        alike.setdefault(with_cranes(call, schedule), []).append(index)
    curves = np.empty((len(distinct), most_vehicles))
    for work, rows in alike.items():
        curves[rows] = 1 / model_for(work, "buzen").minutes_between_laps(phase, distinct[rows], most_vehicles)
    return curves[row.ravel()]


def _anchors(crews: Crews, weight: Floats, most: int) -> tuple[list[int], Ints]:
    """Hours that between them resemble all, each the one worst served by those before it; and each hour's nearest."""
    quay = crews.schedules[:, :1]  # Vehicles a crane matter most; the counts of cranes weigh half.
    traits = np.log(
        np.column_stack(
            [quay**0.5, (np.maximum(crews.schedules[:, 1:] / quay, 1e-9)) ** 0.5, crews.fleets[:, None] / quay]
        )
    )
    anchors, distances = list[int](), list[Floats]()
    unserved = weight / (1e-3 + np.abs(traits - np.median(traits, axis=0)).sum(axis=1))
    while len(anchors) < most and unserved.max() > 0:
        anchors.append(int(unserved.argmax()))
        distances.append(np.abs(traits - traits[anchors[-1]]).sum(axis=1))
        unserved = np.min(distances, axis=0) * weight
    return anchors, np.argmin(distances, axis=0)
