"""Predictions of hours that were not fitted, beside the baseline: the fitted hours' boxes a crane-hour."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.calibration.check import sufficiency
from acterm.calibration.fit.fitter import fit
from acterm.calibration.fit.prepared_log import PreparedLog
from acterm.calibration.fit.refits import LAPS_FOR_A_PART
from acterm.calibration.fit.times import Times
from acterm.calibration.measure import hours_on_duty
from acterm.calibration.measure.hours_on_duty import LogHours
from acterm.calibration.measure.layout import layout_of
from acterm.calibration.measure.visits import visits_of
from acterm.calibration.records import Check, HourRecord
from acterm.errors import InputError
from acterm.records.move_log import MoveLog
from acterm.records.moves import OTHER
from acterm.simulation import threads
from acterm.tables.date_columns import Clock

_SETS = 3  # Each fit then sees two thirds of the hours.
_LONGEST_BLOCK_HOURS = 4  # Neighbouring hours are alike, so they are held out together.
_FEWEST_TO_CHECK = 20  # Laps.
_MOST_REPEATED = 0.2  # Of an hour's moves. A few can match the fitted log's by chance.


class PredictedHours(NamedTuple):
    """Boxes for each of some hours. `name` is None if they were fitted."""

    name: str | None
    hours: LogHours
    predicted: Floats
    baseline: Floats
    clock: Clock

    def check(self) -> Check:
        seen = self.hours.boxes
        return Check(
            name=self.name or "",
            hours=len(seen),
            vehicles_per_crane=float(self.hours.vehicles.sum() / self.hours.cranes.sum()),
            observed_boxes=int(seen.sum()),
            predicted_boxes=float(self.predicted.sum()),
            baseline_boxes=float(self.baseline.sum()),
            error=float(self.predicted.sum() / seen.sum() - 1),
            baseline_error=float(self.baseline.sum() / seen.sum() - 1),
            hourly_error=float(np.abs(self.predicted - seen).sum() / seen.sum()),
            baseline_hourly_error=float(np.abs(self.baseline - seen).sum() / seen.sum()),
        )

    def records(self) -> Iterator[HourRecord]:
        for row, start in enumerate(self.hours.start.tolist()):
            yield HourRecord(
                start=hours_on_duty.stamp(start, self.clock),
                check=self.name,
                crane_hours=float(self.hours.cranes[row] / 60),
                vehicle_hours=float(self.hours.vehicles[row] / 60),
                observed_boxes=int(self.hours.boxes[row]),
                predicted_boxes=float(self.predicted[row]),
                baseline_boxes=float(self.baseline[row]),
            )


def _baseline(fitted: LogHours, hours: LogHours) -> Floats:
    return np.asarray(hours.cranes * fitted.boxes.sum() / fitted.cranes.sum())


def as_fitted(prepared: PreparedLog, times: Times, clock: Clock) -> PredictedHours:
    hours = prepared.hours
    return PredictedHours(None, hours, prepared.predict(times, hours), _baseline(hours, hours), clock)


def held_out(prepared: PreparedLog, clock: Clock, progress: Callable[[float], None]) -> list[PredictedHours]:
    """Blocks of hours are dealt into sets, and each set is predicted by a fit to the others. None if too few."""
    count = len(prepared.hours.start)
    sets = np.arange(count) // min(max(count // (2 * _SETS), 1), _LONGEST_BLOCK_HOURS) % _SETS
    laps = np.bincount(sets, prepared.hours.laps.sum(axis=1), _SETS)
    if laps.min() < _FEWEST_TO_CHECK or laps.sum() - laps.max() < LAPS_FOR_A_PART:
        return []

    def forecast(number: int) -> PredictedHours:
        times, hours = fit(prepared, sets != number).times, prepared.hours.take(sets == number)
        baseline = _baseline(prepared.hours.take(sets != number), hours)
        return PredictedHours(
            f"held-out hours, set {number + 1}", hours, prepared.predict(times, hours), baseline, clock
        )

    progress(0.0)
    return threads.on_all_cores(forecast, range(_SETS), progress)


def other_log(
    prepared: PreparedLog, times: Times, fitted: MoveLog, log: MoveLog, name: str, notes: list[str]
) -> PredictedHours:
    """Hours whose moves are among the fitted ones test nothing, and are left out."""
    visits = visits_of(log.moves)
    sufficiency.require(log, visits, _FEWEST_TO_CHECK)
    hours = hours_on_duty.hours_of(visits, layout_of(visits).yard_break)
    seconds, repeated = _repeats(log, fitted)
    row = hours.of(seconds / 60)
    repeats, moves = (np.bincount(row, weights, len(hours.start)) for weights in (repeated, None))
    fresh = repeats <= _MOST_REPEATED * moves
    if hours.laps[fresh].sum() < _FEWEST_TO_CHECK:
        raise InputError(
            f"--check: {log.label} holds the moves that were fitted, so it tests nothing. Give another log."
        )
    if not fresh.all():
        notes.append(
            f"{log.label} shares {(~fresh).sum():,} of its hours with the fitted log. The check leaves them out."
        )
    hours = hours.take(fresh)
    return PredictedHours(name, hours, prepared.predict(times, hours), _baseline(prepared.hours, hours), log.clock)


def _repeats(log: MoveLog, fitted: MoveLog) -> tuple[Ints, Ints]:
    """For each quay move, its time in seconds, and 1 if the fitted log has the same vehicle there in that minute."""

    def marks(each: MoveLog) -> list[tuple[int, str, str]]:
        moves, names = each.moves, [name.casefold() for name in each.moves.names]
        rows = np.column_stack([*moves.at_quay(), moves.carry_by])[moves.kind != OTHER].tolist()
        return [(seconds // 60, names[crane], names[vehicle]) for crane, seconds, vehicle in rows]

    known = set(marks(fitted))
    return log.moves.at_quay()[1][log.moves.kind != OTHER], np.array([int(mark in known) for mark in marks(log)])
