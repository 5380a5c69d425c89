"""Times that agree with what a log shows of each, and that move its boxes with its equipment.

Taken one by one, the corrected times do not quite give the log's pace. The miss is shared out among them, each taking
more the more doubtful it is and the more it matters to the pace. Mostly that is the driving. Where the cranes never
wait, driving does not matter to the pace, and it stays as the trips between cranes show it.
"""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats, Mask
from acterm.calibration.fit import corrections, first_estimates, prediction
from acterm.calibration.fit.prepared_log import PreparedLog
from acterm.calibration.fit.times import SHORTEST_MINUTES, Times
from acterm.calibration.measure.layout import Cycle
from acterm.calibration.measure.measurements import Measurements, Trip
from acterm.progress import unheard

_ROUNDS_BEFORE_STOPPAGES, _MOST_ROUNDS = 2, 4
_SETTLED = 0.03  # A round that moves no time by this share is the last: the pace is then set by one more step.
_PROBE, _LONGER_DRIVE = 0.1, 0.5  # A share of each time, and minutes: enough to stand out from a simulation's noise.
_LONGEST_STEP = 1.5  # A factor. Slopes hold no further.
_HOURS_SIMULATED_A_ROUND = 4
_ROUNDS_OF_A_REFIT, _HOURS_SIMULATED_TO_FINISH_A_REFIT = 2, 8  # It starts close, and only has to show a range.
# The error of the log's pace is that of its hours, but between once and four times that of laps with this cv alone.
_CV_OF_A_LAP, _MOST_TIMES_CHANCE = 0.3, 4


class Fit(NamedTuple):
    """With the standard errors of the times that were not assumed, in minutes."""

    times: Times
    seen: Measurements
    crane_errors: Mapping[Cycle, float]
    drive_error: float


def fit(log: PreparedLog, rows: Mask, progress: Callable[[float], None] = unheard) -> Fit:
    """To the hours in `rows` alone: times and driving, then stoppages, then a hand-over if one is needed."""
    fitter = _Fitter(log, rows)
    fitter.improve(_ROUNDS_BEFORE_STOPPAGES)
    progress(0.3)
    fitter.find_stoppages()
    fitter.improve(_MOST_ROUNDS)
    progress(0.7)
    if first_estimates.needs_a_handover(fitter.times) and not (log.base and log.base.quay_cranes.handover is not None):
        fitter.times = first_estimates.with_handover(fitter.times)
        fitter.improve(_MOST_ROUNDS)
    return fitter.finish()


def refit(log: PreparedLog, rows: Mask, start: Times, lean: float) -> Times:
    """From the whole log's times, with its hand-over if it has one. The driving leans by so many standard errors."""
    fitter = _Fitter(log, rows, start, lean)
    fitter.find_stoppages(surely=bool(start.stoppages))
    fitter.improve(_ROUNDS_OF_A_REFIT)
    return fitter.finish(_HOURS_SIMULATED_TO_FINISH_A_REFIT).times


class _Fitter:
    """The pace may move the times of `cycles`, and last the drive. `doubts` and `slopes` are in that order."""

    def __init__(self, log: PreparedLog, rows: Mask, start: Times | None = None, lean: float = 0.0) -> None:
        self.log, self.rows, self.hours = log, rows, log.hours.take(rows)
        self.seen = log.marked.measure(log.during(rows))
        first = start or first_estimates.first_times(log.marked, self.seen, log.tick, log.base)
        self.times, self.lean = first._replace(other_moves=log.other_moves(rows)), lean
        self.cycles = [cycle for cycle in self.times.cranes if cycle in self.seen.gaps]
        self.doubts = self.slopes = np.zeros(0)

    def improve(self, rounds: int) -> None:
        self.slopes, made = self._slopes(), self._made(self.times)
        growth = self._growth(made)
        for done in range(rounds):
            made = self._made(self.times) if done else made
            cranes = [corrections.crane(cycle, self.times, self.seen, made) for cycle in self.cycles]
            values, self.doubts = np.transpose([*cranes, corrections.drive(self.times, self.seen, made, growth)])
            values += self.lean * self._unsettled()
            self.times, now = corrections.apart_from_the_pace(self.times, self.seen, made), self._values()
            miss = self._miss(_HOURS_SIMULATED_A_ROUND) + self.slopes @ (values - now)
            self._move_to(values - miss * self._gain())
            if np.abs(self._values() / now - 1).max() < _SETTLED:
                break

    def find_stoppages(self, surely: bool = False) -> None:
        anyway = self.log.imitate(self.times._replace(stoppages=None), self.hours).share_of_long_gaps
        long_gaps = self.log.marked.long_gaps(self.log.during(self.rows))
        self.times = self.times._replace(stoppages=first_estimates.stoppages(*long_gaps, self.times, anyway, surely))

    def finish(self, simulated_hours: int = prediction.SIMULATED_HOURS) -> Fit:
        """A last move for the pace alone. It narrows the driving's error only, as it comes from the cranes' gaps."""
        self._move_to(self._values() - self._miss(simulated_hours) * self._gain())
        *cranes, drive = self.doubts.tolist()
        told = (drive**2 * self.slopes[-1]) ** 2 / (self._doubt_of_pace() ** 2 + self._pace_error() ** 2)
        return Fit(self.times, self.seen, dict(zip(self.cycles, cranes, strict=True)), math.sqrt(drive**2 - told))

    def _made(self, times: Times) -> Measurements:
        return self.log.imitate(times, self.hours).measurements

    def _growth(self, made: Measurements) -> dict[Trip, float]:
        """What a minute more of driving adds to each kind of trip."""
        farther = self._made(self.times.with_drive(self.times.drive + _LONGER_DRIVE)).trips
        return {
            trip: (farther[trip].value - own.value) / _LONGER_DRIVE
            for trip, own in made.trips.items()
            if trip in farther
        }

    def _miss(self, simulated_hours: int) -> float:
        """The logarithm of the predicted boxes over the log's."""
        return math.log(self.log.predict(self.times, self.hours, simulated_hours).sum() / self.hours.boxes.sum())

    def _slopes(self) -> Floats:
        """What a minute more of each time does to the miss, with the mean equipment."""
        now = self._values()
        probes = [self._with(values) for values in now * (1 + _PROBE * np.eye(len(now)))]
        here, *there = np.log([self.log.predict(each, self.hours.summed())[0] for each in (self.times, *probes)])
        return np.asarray(np.minimum((np.array(there) - here) / (_PROBE * now), -1e-6))

    def _doubt_of_pace(self) -> float:
        """What the times' doubts amount to."""
        return float(np.linalg.norm(self.doubts * self.slopes))

    def _gain(self) -> Floats:
        """Each time's minutes for a miss of 1: the move of least squares, measured in doubts."""
        return np.asarray(self.doubts**2 * self.slopes / self._doubt_of_pace() ** 2)

    def _unsettled(self) -> Floats:
        """The move of one standard error in the driving that keeps the pace: what the log leaves open."""
        shared = -self._gain() * self.slopes[-1] * self.doubts[-1] ** 2
        shared[-1] += self.doubts[-1] ** 2
        return np.asarray(shared / math.sqrt(max(shared[-1], 1e-12)))

    def _pace_error(self) -> float:
        hours = self.hours
        misses = hours.boxes - hours.cranes * hours.boxes.sum() / hours.cranes.sum()
        by_chance = _CV_OF_A_LAP / math.sqrt(hours.laps.sum())
        return float(np.clip(np.linalg.norm(misses) / hours.boxes.sum(), by_chance, _MOST_TIMES_CHANCE * by_chance))

    def _values(self) -> Floats:
        return np.array([*(self.times.cranes[cycle] for cycle in self.cycles), self.times.drive])

    def _with(self, values: Floats) -> Times:
        *cranes, drive = values.tolist()
        return self.times.with_drive(drive)._replace(
            cranes={**self.times.cranes, **dict(zip(self.cycles, cranes, strict=True))}
        )

    def _move_to(self, values: Floats) -> None:
        now = self._values()
        self.times = self._with(np.maximum(np.clip(values, now / _LONGEST_STEP, now * _LONGEST_STEP), SHORTEST_MINUTES))
