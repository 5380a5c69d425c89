"""The setup, crane intensity and spread between calls that give a history's real stays.

The history is played, which gives each call's wait and its hours of work. A stay is then wait + setup + work, and work
goes inversely with the cranes, so a regression moves the figures. That changes who works beside whom, so the history is
played again, until they settle.
"""

from collections.abc import Callable
from math import ceil
from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats, Mask
from acterm.berths import call_arrays
from acterm.planning.fleet_planner import FleetPlanner
from acterm.scenario.model import Quay
from acterm.terminal.plan import QUAY

_MOST_ROUNDS, _SETTLED = 7, 0.004  # A round that moves the mean stay by less is the last.
_CALLS_PLAYED, _FEWEST_REPLICATIONS, _MOST_REPLICATIONS = 2400, 3, 20  # Mean waits to about a tenth of an hour.
_SIZE_QUANTILES = ((0.1, 0.9), (0.05, 0.5, 0.95), (0.05, 0.35, 0.7, 0.95))
_CALLS_FOR_MORE_SIZES = (80, 250)  # Each size needs some dozens of calls near it.
# Stays hardly tell a longer setup from fewer cranes on small calls. So the setup is held near a usual one, and
# neighbouring sizes near each other: loosely, as if by one call each.
_USUAL_SETUP_HOURS, _SETUP_DOUBT_HOURS, _SIZES_DOUBT = 2.0, 1.0, 0.35
_FIRST_INTENSITY, _FIRST_SPREAD, _SPREADS = 3.0, 0.15, (0.01, 1.0)
_FAR_OUT = 3.0  # Standard deviations. A stay further off pulls no harder (Huber's weights).
_DEVIATION_OVER_MEDIAN = 1.4826  # For a normal distribution.
_LONGEST_STEP = 0.5  # In the logarithm of an intensity.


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


class Played(NamedTuple):
    """Each call's mean hours of waiting and of work, and its stay in each replication."""

    wait: Floats
    work: Floats
    stays: Floats


class StaysFit(NamedTuple):
    """`predicted` has every call's mean stay. `errors` are standard: the setup's, then each log intensity's."""

    figures: QuayFigures
    predicted: Floats
    errors: Floats


class StaysFitter:
    """`planner` holds the history and its terminal, and `real` each call's stay in hours."""

    def __init__(self, planner: FleetPlanner, real: Floats) -> None:
        self.planner, self.real, self.boxes = planner, real, np.array([call.boxes for call in planner.calls])
        self.plan = planner.choices.largest[[planner.choices.largest.sum(axis=1).argmax()]]
        self.most_cranes = min(int(self.plan[0, QUAY]), planner.quay.cranes_per_call or int(self.plan[0, QUAY]))
        self.replications = min(max(ceil(_CALLS_PLAYED / len(real)), _FEWEST_REPLICATIONS), _MOST_REPLICATIONS)

    def fit(self, rows: Mask, progress: Callable[[float], None], start: QuayFigures | None = None) -> StaysFit:
        """To the stays in `rows` alone, though all calls are played."""
        quantiles = _SIZE_QUANTILES[int(np.searchsorted(_CALLS_FOR_MORE_SIZES, rows.sum()))]
        sizes = np.unique([float(f"{max(each, 1):.2g}") for each in np.quantile(self.boxes[rows], quantiles)]).round()
        first = np.full(len(sizes), float(min(_FIRST_INTENSITY, self.most_cranes)))
        figures = QuayFigures(_USUAL_SETUP_HOURS, sizes, first, _FIRST_SPREAD)
        if start:
            figures = start._replace(sizes=sizes, intensities=np.interp(sizes, start.sizes, start.intensities))
        for done in range(_MOST_ROUNDS):
            progress(done / _MOST_ROUNDS)
            played = self.play(figures)
            predicted = played.wait + figures.setup_hours + played.work
            moved, errors = self._regress(figures, played, rows)
            change = self._stays(moved, figures, played)[rows] - predicted[rows]
            is_settled = np.abs(change).mean() < _SETTLED * predicted[rows].mean()
            if done == _MOST_ROUNDS - 1 or (is_settled and abs(moved.call_spread - figures.call_spread) < 2 * _SETTLED):
                break
            figures = moved
        return StaysFit(figures, predicted, errors)

    def play(self, figures: QuayFigures) -> Played:
        planner = self.planner
        traffic = call_arrays.traffic_of(planner.listed, figures.applied_to(planner.quay), planner.as_listed.laps)
        traffic = traffic.replicated(self.replications, 0.0, figures.call_spread, planner.options.seed)
        times = planner.scorer.under(traffic).timetables(self.plan).of(0)
        # Over the paces that were drawn, which takes their chance out of the mean.
        work = (times.left - traffic.setup / 2 - times.started).sum(axis=0) / traffic.pace.sum(axis=0)
        return Played(
            (times.started - traffic.setup / 2 - traffic.arrival).mean(axis=0), work, times.left - traffic.arrival
        )

    def _cranes(self, figures: QuayFigures) -> Floats:
        return np.maximum(call_arrays.intensities(self.planner.calls, figures.applied_to(self.planner.quay)), 1.0)

    def _stays(self, figures: QuayFigures, as_played: QuayFigures, played: Played) -> Floats:
        return np.asarray(
            played.wait + figures.setup_hours + played.work * self._cranes(as_played) / self._cranes(figures)
        )

    def _regress(self, figures: QuayFigures, played: Played, rows: Mask) -> tuple[QuayFigures, Floats]:
        """One step of Gauss and Newton. Errors grow with the root of a stay, so that the total comes out right."""
        predicted, count = self._stays(figures, figures, played)[rows], len(figures.sizes)
        probes = [figures._replace(intensities=figures.intensities * np.exp(-0.01 * each)) for each in np.eye(count)]
        slopes = np.column_stack(
            [
                np.ones(len(predicted)),
                *((predicted - self._stays(each, figures, played)[rows]) / 0.01 for each in probes),
            ]
        )
        misses, scale = self.real[rows] - predicted, np.sqrt(predicted)
        deviation = max(_deviation(misses / scale), 1e-3)
        weights = (
            np.minimum(1, _FAR_OUT * deviation / np.maximum(np.abs(misses / scale - np.median(misses / scale)), 1e-9))
            / (scale * deviation) ** 2
        )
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
        real, own = (
            _clipped_deviation(each / played.work[rows])
            for each in (misses - slopes @ step, played.stays[:, rows] - predicted)
        )
        spread = float(np.clip(figures.call_spread * real / max(own, 1e-9), *_SPREADS))
        return moved._replace(call_spread=spread), np.sqrt(np.diag(np.linalg.inv(normal)))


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
