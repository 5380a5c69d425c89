"""The course of a fit: times and driving, then stoppages, then a hand-over if one is needed."""

import math
from collections.abc import Callable
from typing import NamedTuple

from acterm.calibration import direct, draft
from acterm.calibration.draft import Figures
from acterm.calibration.problem import Problem
from acterm.calibration.setting import Setting
from acterm.calibration.visits import Flags

_MOST_ROUNDS, _SETTLED = 3, 0.15


class Fit(NamedTuple):
    """`intervals` has the figures that were not assumed."""

    figures: Figures
    intervals: dict[str, tuple[float, float]]


def fit(setting: Setting, rows: Flags, progress: Callable[[float], None] = lambda share: None) -> Fit:
    """To the hours in `rows` alone."""
    return _by_formula(setting, rows) if setting.seed is None else _by_simulation(setting, rows, progress)


def _pace_error(setting: Setting) -> float:
    """The standard error of the log's pace, from how its hours differ, and at least what its laps alone would give."""
    hours = setting.hours
    misses = hours.boxes - hours.cranes * hours.boxes.sum() / hours.cranes.sum()
    by_chance = 0.3 / math.sqrt(hours.laps.sum())
    return min(max(math.sqrt((misses**2).sum()) / hours.boxes.sum(), by_chance), 4 * by_chance)


def _by_simulation(setting: Setting, everything: Flags, progress: Callable[[float], None]) -> Fit:
    seen = setting.seen(everything)
    first = direct.first_figures(setting.evidence, seen, setting.tick, setting.base)
    # A time or cv without a gap to show it stays as it was assumed.
    free = [name for name in first if name in seen or name in draft.LEGS]

    def refined(figures: Figures, rounds: int, done: float) -> Problem:
        problem = Problem(setting, everything, figures, first, free)
        for _ in range(rounds):
            problem.take_slopes()
            if problem.improve(4, simulated_hours=4) < _SETTLED:
                break
        progress(done)
        return problem

    problem = refined(first, 1, 0.3)
    long_anyway = problem.share_of_long_gaps()
    problem = refined(problem.figures | setting.stops(everything, problem.figures, long_anyway), _MOST_ROUNDS, 0.7)
    figures = problem.figures
    shortest = min(figures["out"], figures.get("back", math.inf))
    if shortest < direct.SHORTEST_BELIEVED_DRIVE and setting.may_assume_handover:
        problem = refined(direct.with_handover(figures), _MOST_ROUNDS, 1.0)
    problem.settle()
    return Fit(problem.figures, problem.intervals(_pace_error(setting)))


def _by_formula(setting: Setting, everything: Flags) -> Fit:
    """Crane times as the log shows them, and driving such that the formula moves the log's boxes."""

    def refit(rows: Flags, extra: float = 0.0, handover: bool | None = None) -> Figures:
        hours = setting.hours.take(rows)
        figures = direct.first_figures(setting.evidence, setting.seen(rows), setting.tick, setting.base)
        figures |= setting.stops(rows, figures, setting.evidence.share_of_long_gaps_by_chance())

        def surplus(tried: Figures) -> float:
            return float(setting.predict(tried, hours).sum() / hours.boxes.sum()) - 1 - extra

        return direct.by_formula(figures, surplus, setting.may_assume_handover if handover is None else handover)

    figures, seen = refit(everything), setting.seen(everything)
    intervals = {}
    for name in figures.keys() & seen.keys() - {"leg spread"}:
        reach = 1.96 * seen[name].error * seen[name].value + (0.05 * figures[name] if "spread" not in name else 0)
        intervals[name] = (max(figures[name] - reach, 0.0), figures[name] + reach)
    reach = 1.96 * math.hypot(_pace_error(setting), *(seen[n].error for n in ("quay", "double") if n in seen))
    slower = refit(everything, -reach, "handover" in figures)
    longer = abs(slower["out"] - figures["out"])
    intervals["out"] = (max(figures["out"] - longer, 0.0), figures["out"] + longer)
    return Fit(figures, intervals)
