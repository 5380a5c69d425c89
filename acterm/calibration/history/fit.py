"""The setup, crane intensity and spread between calls that give a history's real stays.

The history is played, and least squares move the figures. Vessels share cranes and berths, so one more crane on a small
call may gain it little and cost its neighbours more: the slopes are therefore found by playing too. All that is done by
the formula, which is quick. Each call's stay is then corrected by one play of the scenario's own method.
"""

from collections.abc import Callable
from math import ceil
from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats, Mask
from acterm.calibration.history.replay import PlayedStays, Replay
from acterm.scenario.model import Quay
from acterm.terminal.plan import QUAY

# Calls in a play: enough for the mean wait to a tenth of an hour, and in the many for each call's own.
_CALLS_PLAYED, _MOST_REPLICATIONS, _TIMES_AS_MANY = 1600, 20, 8
# Shares of a stay. A step that moves less is the last, and slopes and corrections hold for moves of up to the second.
_SETTLED, _NEAR = 0.005, 0.04
_MOST_STEPS, _MOST_CORRECTIONS = 8, 3
_SIZE_QUANTILES = ((0.1, 0.9), (0.05, 0.5, 0.95), (0.05, 0.35, 0.7, 0.95))
_CALLS_FOR_MORE_SIZES = (80, 250)  # Each size needs some dozens of calls near it.
# Stays hardly tell a longer setup from fewer cranes on small calls. So the setup is held near a usual one, and
# neighbouring sizes near each other: loosely, as if by one call each.
_USUAL_SETUP_HOURS, _SETUP_DOUBT_HOURS, _SIZES_DOUBT = 2.0, 1.0, 0.35
_FIRST_INTENSITY, _FIRST_SPREAD, _SPREADS = 3.0, 0.15, (0.01, 1.0)
_FAR_OUT = 3.0  # Standard deviations. A stay further off pulls no harder (Huber's weights).
_DEVIATION_OVER_MEDIAN = 1.4826  # For a normal distribution.
# Wide, since a wait jumps where two vessels change places. The second and third are in the logarithm of an intensity.
_SETUP_PROBE_HOURS, _PROBE, _LONGEST_STEP = 0.5, 0.15, 0.5


class QuayFigures(NamedTuple):
    """`intensities` are for calls of `sizes` boxes."""

    setup_hours: float
    sizes: Floats
    intensities: Floats
    call_spread: float

    def moved_by(self, step: Floats) -> "QuayFigures":
        """Hours of setup, and then the logarithm of each intensity."""
        return self._replace(
            setup_hours=self.setup_hours + float(step[0]), intensities=self.intensities * np.exp(step[1:])
        )

    def applied_to(self, quay: Quay) -> Quay:
        points = tuple(zip(self.sizes.astype(int).tolist(), self.intensities.tolist(), strict=True))
        changes = {"setup": 60 * self.setup_hours, "crane_intensity": points, "call_spread": self.call_spread}
        return quay.model_copy(update=changes | {"boxes_per_crane": None, "arrival_spread": 0.0})


class _Correction(NamedTuple):
    """The hours to add to each of the formula's `stays`, and the factor on their scatter."""

    stays: Floats
    hours: Floats
    scatter: float


class StaysFit(NamedTuple):
    """`predicted` has every call's mean stay. `errors` are standard: the setup's, then each log intensity's."""

    figures: QuayFigures
    predicted: Floats
    errors: Floats


class StaysFitter:
    """Each fit starts from the last, so that one to more of the same calls seldom needs another correction."""

    def __init__(self, replay: Replay) -> None:
        self.replay, self.real, self.boxes = replay, replay.real_hours, replay.calls.boxes
        self.most_cranes = min(replay.plan[QUAY], replay.quay.cranes_per_call or replay.plan[QUAY])
        self.replications = min(ceil(_CALLS_PLAYED / len(self.real)), _MOST_REPLICATIONS)
        self._last: QuayFigures | None = None
        self._correction: _Correction | None = None

    def fit(self, rows: Mask, progress: Callable[[float], None]) -> StaysFit:
        """To the stays in `rows` alone, though all calls are played."""
        progress(0.0)
        figures, played, errors = self._descend(self._start(rows), rows)
        for done in range(_MOST_CORRECTIONS):
            if self._correction and _moved(self._correction.stays[rows], played.stay[rows]) < _NEAR:
                break
            progress((done + 1) / (_MOST_CORRECTIONS + 1))
            self._correction = self._correct(figures, played, rows)
            figures, played, errors = self._descend(figures, rows)
        self._last = figures
        return StaysFit(figures, self._predicted(played), errors)

    def _start(self, rows: Mask) -> QuayFigures:
        quantiles = _SIZE_QUANTILES[int(np.searchsorted(_CALLS_FOR_MORE_SIZES, rows.sum()))]
        sizes = np.unique([float(f"{max(each, 1):.2g}") for each in np.quantile(self.boxes[rows], quantiles)]).round()
        if last := self._last:
            return last._replace(sizes=sizes, intensities=np.interp(sizes, last.sizes, last.intensities))
        first = np.full(len(sizes), float(min(_FIRST_INTENSITY, self.most_cranes)))
        return QuayFigures(_USUAL_SETUP_HOURS, sizes, first, _FIRST_SPREAD)

    def _play(self, figures: QuayFigures, times: int = 1, *, by_formula: bool = True) -> PlayedStays:
        return self.replay.play(figures.applied_to(self.replay.quay), times * self.replications, by_formula=by_formula)

    def _correct(self, figures: QuayFigures, played: PlayedStays, rows: Mask) -> _Correction:
        """By the scenario's method on the same paces, and by more paces."""
        own, many = self._play(figures, by_formula=False), self._play(figures, _TIMES_AS_MANY)
        scatter = _scatter(own, rows) / max(_scatter(played, rows), 1e-9)
        return _Correction(played.stay, (own.stay - played.stay) + (many.stay - played.stay), scatter)

    def _predicted(self, played: PlayedStays) -> Floats:
        if not self._correction:
            return played.stay
        return np.maximum(played.stay + self._correction.hours, played.work)

    def _descend(self, figures: QuayFigures, rows: Mask) -> tuple[QuayFigures, PlayedStays, Floats]:
        """Steps of Gauss and Newton. Returns the figures, their play and their standard errors."""
        played, moved = self._play(figures), np.inf
        for _ in range(_MOST_STEPS):
            if moved > _NEAR:
                slopes = self._slopes(figures, played)[rows]
            predicted = self._predicted(played)[rows]
            misses = self.real[rows] - predicted
            step, errors = self._step(figures, slopes, misses, predicted)
            real = _clipped_deviation((misses - slopes @ step) / played.work[rows])
            own = _scatter(played, rows) * (self._correction.scatter if self._correction else 1.0)
            spread = float(np.clip(figures.call_spread * real / max(own, 1e-9), *_SPREADS))
            moved = max(_moved(predicted, predicted + slopes @ step), abs(spread - figures.call_spread))
            figures = figures.moved_by(step)._replace(call_spread=spread)
            played = self._play(figures)
            if moved < _SETTLED:
                break
        return figures, played, errors

    def _slopes(self, figures: QuayFigures, played: PlayedStays) -> Floats:
        """Of each call's stay, for the setup and each intensity. A probe stays within an intensity's limits."""
        probes = np.append(_SETUP_PROBE_HOURS, np.where(np.log(figures.intensities) > _PROBE, -_PROBE, _PROBE))
        stays = np.column_stack([self._play(figures.moved_by(step)).stay for step in np.diag(probes)])
        return np.asarray((stays - played.stay[:, None]) / probes)

    def _step(self, figures: QuayFigures, slopes: Floats, misses: Floats, predicted: Floats) -> tuple[Floats, Floats]:
        """With the standard errors. Misses grow with the root of a stay, so that the total comes out right."""
        count, scale = len(figures.sizes), np.sqrt(predicted)
        deviation = max(_deviation(misses / scale), 1e-3)
        distance = np.abs(misses / scale - np.median(misses / scale)) / deviation
        weights = _FAR_OUT / np.maximum(distance, _FAR_OUT) / (scale * deviation) ** 2
        ties = np.zeros((count, count + 1))
        ties[0, 0], ties[1:, 1:] = 1 / _SETUP_DOUBT_HOURS, np.diff(np.eye(count), axis=0) / _SIZES_DOUBT
        now = np.append(figures.setup_hours - _USUAL_SETUP_HOURS, np.log(figures.intensities))
        normal = (slopes.T * weights) @ slopes + ties.T @ ties + 1e-3 * np.eye(count + 1)
        low = np.append(-figures.setup_hours, np.maximum(-_LONGEST_STEP, -now[1:]))
        high = np.append(np.inf, np.minimum(_LONGEST_STEP, np.log(self.most_cranes) - now[1:]))
        step = _within(normal, (slopes.T * weights) @ misses - ties.T @ ties @ now, low, high)
        return step, np.sqrt(np.diag(np.linalg.inv(normal)))


def _moved(before: Floats, after: Floats) -> float:
    return float(np.abs(after - before).mean() / before.mean())


def _scatter(played: PlayedStays, rows: Mask) -> float:
    """Of single stays, as a share of their work."""
    return _clipped_deviation(played.deviations[:, rows] / played.work[rows])


def _within(normal: Floats, pull: Floats, low: Floats, high: Floats) -> Floats:
    """The step of least squares within bounds: each part that passes one is held there, and the rest solved again."""
    step, free = np.zeros(len(pull)), np.ones(len(pull), dtype=bool)
    while free.any():
        step[free] = np.linalg.solve(normal[np.ix_(free, free)], (pull - normal[:, ~free] @ step[~free])[free])
        beyond = free & ((step < low) | (step > high))
        step, free = np.clip(step, low, high), free & ~beyond & beyond.any()
    return step


def _deviation(values: Floats) -> float:
    return _DEVIATION_OVER_MEDIAN * float(np.median(np.abs(values - np.median(values))))


def _clipped_deviation(values: Floats) -> float:
    reach = _FAR_OUT * _deviation(values)
    return float(np.clip(values - np.median(values), -reach, reach).std())
