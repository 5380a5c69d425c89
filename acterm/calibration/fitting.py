"""Figures that agree with what a log shows of each, and that move its boxes with its equipment.

Taken one by one, the readings do not quite give the log's pace. The miss is shared out among them, each taking more
the more doubtful it is and the more it matters to the pace. Mostly that is the driving. Where the cranes never wait,
driving does not matter to the pace, and it stays as the trips between cranes show it.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats
from acterm.calibration import direct, draft, mimic, readings
from acterm.calibration.draft import Figures
from acterm.calibration.evidence import Evidence
from acterm.calibration.setting import Setting
from acterm.calibration.visits import Flags

_MOST_ROUNDS, _SETTLED = 4, 0.03
_PROBE, _LONGER_DRIVE, _LONGEST_STEP = 0.1, 0.5, 1.5
_SHORTEST_MINUTES = 0.25
_HOURS_SIMULATED_A_ROUND = 4


class Fit(NamedTuple):
    """`intervals` holds the 95% interval of each figure that was not assumed."""

    figures: Figures
    intervals: dict[str, tuple[float, float]]


def fit(setting: Setting, rows: Flags, progress: Callable[[float], None] = lambda share: None) -> Fit:
    """To the hours in `rows` alone: times and driving, then stoppages, then a hand-over if one is needed."""
    fitter = _Fitter(setting, rows)
    fitter.improve(2)
    progress(0.3)
    fitter.figures |= setting.stops(rows, fitter.figures, fitter.share_of_long_gaps())
    fitter.improve(_MOST_ROUNDS)
    progress(0.7)
    if direct.is_too_short(fitter.figures) and setting.may_assume_handover:
        fitter.figures = direct.with_handover(fitter.figures)
        fitter.improve(_MOST_ROUNDS)
    return fitter.finish()


class _Fitter:
    """`names` are the figures that the pace may move. `doubts`, and the pace's `slopes`, are in their order."""

    def __init__(self, setting: Setting, rows: Flags) -> None:
        self.setting, self.hours, self.seen = setting, setting.hours.take(rows), setting.seen(rows)
        self.figures = self.first = direct.first_figures(setting.evidence, self.seen, setting.tick, setting.base)
        self.names = list(readings.uncorrected(self.first, self.seen))
        self.doubts = self.slopes = np.zeros(0)

    def improve(self, rounds: int) -> None:
        self.slopes, growth = self._slopes(), self._growth()
        for _ in range(rounds):
            found = self._read(growth)
            values, self.doubts = np.array([found[name] for name in self.names]).T
            now = self._values()
            miss = self._miss(_HOURS_SIMULATED_A_ROUND) + self.slopes @ (values - now)
            self._move_to(values - miss * self._gain())
            if np.abs(self._values() / now - 1).max() < _SETTLED:
                break

    def finish(self) -> Fit:
        """A last move for the pace alone. It narrows the driving's interval only, as it comes from the cranes' gaps."""
        self._move_to(self._values() - self._miss() * self._gain())
        told = (self.doubts**2 * self.slopes) ** 2 / (self._doubt_of_pace() ** 2 + self._pace_error() ** 2)
        told *= np.array(self.names) == "out"
        errors = dict(zip(self.names, np.sqrt(self.doubts**2 - told).tolist(), strict=True))
        errors |= {leg: errors["out"] for leg in draft.LEGS if leg in self.figures}
        errors |= {name: each.value * each.error for name, each in self.seen.items() if name.endswith("spread")}
        shown = {name: 1.96 * error for name, error in errors.items() if name in self.figures}
        ends = {
            name: (max(self.figures[name] - reach, 0.0), self.figures[name] + reach) for name, reach in shown.items()
        }
        return Fit(self.figures, ends)

    def share_of_long_gaps(self) -> float:
        """That of the quay's gaps which would be taken for stoppages, though there are none."""
        if self.setting.seed is None:
            return self.setting.evidence.share_of_long_gaps_by_chance()
        long, gaps = self._mimic(self.figures).long_gaps()
        return len(long) / max(gaps, 1)

    def _growth(self) -> dict[str, float]:
        """What a minute more of driving adds to each measure of a simulated log."""
        if self.setting.seed is None:
            return {}
        farther = _with(self.figures, "out", self.figures["out"] + _LONGER_DRIVE)
        here, there = (self._mimic(each).figures(fewest=5) for each in (self.figures, farther))
        return {name: (there[name].value - here[name].value) / _LONGER_DRIVE for name in here if name in there}

    def _read(self, growth: dict[str, float]) -> dict[str, readings.Reading]:
        """Figures that the pace does not move are set here."""
        if self.setting.seed is None:
            return readings.uncorrected(self.first, self.seen)
        now, made = self.figures, self._mimic(self.figures).figures(fewest=5)
        self.figures = now | readings.spreads(now, self.seen, made)
        if "across" in now:
            self.figures["across"] = max(readings.across(now, self.seen, made), _SHORTEST_MINUTES)
        return readings.corrected(now, self.seen, made, growth)

    def _mimic(self, figures: Figures) -> Evidence:
        setting = self.setting
        scenario, plan = setting.scenario(figures, self.hours), setting.crews(self.hours.summed()).plan(0)
        visits = mimic.simulated_visits(scenario, plan, setting.tick, setting.seed or 0)
        # A side whose cranes the real log does not name is left out of this one too.
        visits = visits.take(~np.isin(visits.group, setting.evidence.layout.unseen))
        return Evidence(visits, setting.evidence.layout, None, setting.evidence)

    def _miss(self, simulated_hours: int = 24) -> float:
        """The logarithm of the predicted boxes over the log's."""
        return math.log(self.setting.predict(self.figures, self.hours, simulated_hours).sum() / self.hours.boxes.sum())

    def _slopes(self) -> Floats:
        """What a minute more of each figure does to the miss, with the mean equipment."""
        probes = [_with(self.figures, name, self.figures[name] * (1 + _PROBE)) for name in self.names]
        here, *there = np.log([self.setting.predict(each, self.hours.summed())[0] for each in (self.figures, *probes)])
        return np.asarray(np.minimum((np.array(there) - here) / (_PROBE * self._values()), -1e-6))

    def _doubt_of_pace(self) -> float:
        """What the readings' doubts amount to."""
        return float(np.linalg.norm(self.doubts * self.slopes))

    def _gain(self) -> Floats:
        """Each figure's minutes for a miss of 1: the move of least squares, measured in doubts."""
        return np.asarray(self.doubts**2 * self.slopes / self._doubt_of_pace() ** 2)

    def _pace_error(self) -> float:
        """The standard error of the log's pace, from how its hours differ, and at least that of its laps alone."""
        hours = self.hours
        misses = hours.boxes - hours.cranes * hours.boxes.sum() / hours.cranes.sum()
        by_chance = 0.3 / math.sqrt(hours.laps.sum())
        return float(np.clip(np.linalg.norm(misses) / hours.boxes.sum(), by_chance, 4 * by_chance))

    def _values(self) -> Floats:
        return np.array([self.figures[name] for name in self.names])

    def _move_to(self, values: Floats) -> None:
        now = self._values()
        allowed = np.maximum(np.clip(values, now / _LONGEST_STEP, now * _LONGEST_STEP), _SHORTEST_MINUTES)
        for name, value in zip(self.names, allowed.tolist(), strict=True):
            self.figures = _with(self.figures, name, value)


def _with(figures: Figures, name: str, value: float) -> Figures:
    """The drive between the yards keeps its difference from the others."""
    legs = [leg for leg in draft.LEGS if name == "out" and leg in figures]
    return (
        figures | {leg: max(figures[leg] + value - figures["out"], _SHORTEST_MINUTES) for leg in legs} | {name: value}
    )
