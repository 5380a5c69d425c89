"""The setup, crane intensity and spread between calls that give a history's real stays.

The history is played, which gives each call's wait and its hours of work. A stay is then wait + setup + work, and work
goes inversely with the cranes, so a regression moves the figures. That changes who works beside whom, so the history is
played again, until they settle: first by the formula, which is quick, and from there by the scenario's method.
"""

from collections.abc import Callable
from math import ceil
from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats, Mask
from acterm.calibration.history.replay import PlayedStays, Replay
from acterm.scenario.model import Quay
from acterm.terminal.plan import QUAY

_CALLS_PLAYED, _MOST_REPLICATIONS = 2000, 20  # Mean waits to about a tenth of an hour.
# A round that moves the stays by less than this share is the last. Its own move is kept, but for what it does to waits.
_SETTLED = 0.015
_MOST_ROUNDS, _STEPS_A_ROUND = 6, 3
_SIZE_QUANTILES = ((0.1, 0.9), (0.05, 0.5, 0.95), (0.05, 0.35, 0.7, 0.95))
_CALLS_FOR_MORE_SIZES = (80, 250)  # Each size needs some dozens of calls near it.
# Stays hardly tell a longer setup from fewer cranes on small calls. So the setup is held near a usual one, and
# neighbouring sizes near each other: loosely, as if by one call each.
_USUAL_SETUP_HOURS, _SETUP_DOUBT_HOURS, _SIZES_DOUBT = 2.0, 1.0, 0.35
_FIRST_INTENSITY, _FIRST_SPREAD, _SPREADS = 3.0, 0.15, (0.01, 1.0)
_FAR_OUT = 3.0  # Standard deviations. A stay further off pulls no harder (Huber's weights).
_DEVIATION_OVER_MEDIAN = 1.4826  # For a normal distribution.
_PROBE, _LONGEST_STEP = 0.01, 0.5  # In the logarithm of an intensity.


class QuayFigures(NamedTuple):
    """`intensities` are for calls of `sizes` boxes."""

    setup_hours: float
    sizes: Floats
    intensities: Floats
    call_spread: float

    def applied_to(self, quay: Quay) -> Quay:
        points = tuple(zip(self.sizes.astype(int).tolist(), self.intensities.tolist(), strict=True))
        changes = {"setup": 60 * self.setup_hours, "crane_intensity": points, "call_spread": self.call_spread}
        return quay.model_copy(update=changes | {"boxes_per_crane": None, "arrival_spread": 0.0})


class _Round(NamedTuple):
    figures: QuayFigures
    played: PlayedStays
    by_formula: bool


class StaysFit(NamedTuple):
    """`predicted` has every call's mean stay. `errors` are standard: the setup's, then each log intensity's."""

    figures: QuayFigures
    predicted: Floats
    errors: Floats


class StaysFitter:
    """Each fit starts from the last play, so that one to more of the same calls seldom needs another."""

    def __init__(self, replay: Replay) -> None:
        self.replay, self.real, self.boxes = replay, replay.real_hours, replay.calls.boxes
        self.most_cranes = min(replay.plan[QUAY], replay.quay.cranes_per_call or replay.plan[QUAY])
        self._last: _Round | None = None

    def fit(self, rows: Mask, progress: Callable[[float], None]) -> StaysFit:
        """To the stays in `rows` alone, though all calls are played."""
        quantiles = _SIZE_QUANTILES[int(np.searchsorted(_CALLS_FOR_MORE_SIZES, rows.sum()))]
        sizes = np.unique([float(f"{max(each, 1):.2g}") for each in np.quantile(self.boxes[rows], quantiles)]).round()
        if self._last is None:
            first = np.full(len(sizes), float(min(_FIRST_INTENSITY, self.most_cranes)))
            rough = self._play(QuayFigures(_USUAL_SETUP_HOURS, sizes, first, _FIRST_SPREAD), by_formula=True)
            self._last = self._play(self._settle(rough, sizes, rows, progress)[0].figures, by_formula=False)
        found, self._last = self._settle(self._last, sizes, rows, progress)
        return found

    def _play(self, figures: QuayFigures, *, by_formula: bool) -> _Round:
        replications = min(ceil(_CALLS_PLAYED / len(self.real)), _MOST_REPLICATIONS)
        played = self.replay.play(figures.applied_to(self.replay.quay), replications, by_formula=by_formula)
        return _Round(figures, played, by_formula)

    def _settle(
        self, last: _Round, sizes: Floats, rows: Mask, progress: Callable[[float], None]
    ) -> tuple[StaysFit, _Round]:
        """Plays again until the figures that fit a play are near those that it was played with."""
        for done in range(1, _MOST_ROUNDS + 1):
            progress(done / _MOST_ROUNDS)
            found = self._fit_to(last, sizes, rows)
            as_played = self._stays(last.figures, last)[rows]
            moved = np.abs(found.predicted[rows] - as_played).mean() / as_played.mean()
            spread_moved = abs(found.figures.call_spread - last.figures.call_spread)
            if done == _MOST_ROUNDS or max(moved, spread_moved) < _SETTLED:
                break
            last = self._play(found.figures, by_formula=last.by_formula)
        return found, last

    def _fit_to(self, last: _Round, sizes: Floats, rows: Mask) -> StaysFit:
        """With the waits of one play."""
        start = last.figures
        figures = start._replace(sizes=sizes, intensities=np.interp(sizes, start.sizes, start.intensities))
        for _ in range(_STEPS_A_ROUND):
            figures, errors = self._regress(figures, last, rows)
        predicted, work = self._stays(figures, last), self._work(figures, last)[rows]
        real = _clipped_deviation((self.real - predicted)[rows] / work)
        own = _clipped_deviation((last.played.stays - self._stays(start, last))[:, rows] / last.played.work[rows])
        spread = float(np.clip(start.call_spread * real / max(own, 1e-9), *_SPREADS))
        return StaysFit(figures._replace(call_spread=spread), predicted, errors)

    def _cranes(self, figures: QuayFigures) -> Floats:
        return np.maximum(self.replay.calls.intensities(figures.applied_to(self.replay.quay)), 1.0)

    def _work(self, figures: QuayFigures, last: _Round) -> Floats:
        return np.asarray(last.played.work * self._cranes(last.figures) / self._cranes(figures))

    def _stays(self, figures: QuayFigures, last: _Round) -> Floats:
        return np.asarray(last.played.wait + figures.setup_hours + self._work(figures, last))

    def _regress(self, figures: QuayFigures, last: _Round, rows: Mask) -> tuple[QuayFigures, Floats]:
        """One step of Gauss and Newton. Errors grow with the root of a stay, so that the total comes out right."""
        predicted, count = self._stays(figures, last)[rows], len(figures.sizes)
        probes = [figures._replace(intensities=figures.intensities * np.exp(-_PROBE * each)) for each in np.eye(count)]
        of_intensities = [(predicted - self._stays(each, last)[rows]) / _PROBE for each in probes]
        slopes = np.column_stack([np.ones(len(predicted)), *of_intensities])
        misses, scale = self.real[rows] - predicted, np.sqrt(predicted)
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
        moved = figures._replace(
            setup_hours=figures.setup_hours + float(step[0]), intensities=figures.intensities * np.exp(step[1:])
        )
        return moved, np.sqrt(np.diag(np.linalg.inv(normal)))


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
