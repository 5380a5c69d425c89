"""Other fits that the same logs could as well have given. Together they show how far an answer may be off.

Half of a log's blocks of hours, taken at random, vary as much as all of them resampled, and need no weights. Each half
is followed by the other. Chance is not all the doubt: a log may say little of the driving, as where cranes seldom wait.
So each half also leans the driving by some of its doubt, and the pace then sets the other times to go with it.
And no terminal works just as the model does, so each is made a little slower or faster throughout.
"""

from collections.abc import Callable, Mapping

import numpy as np

from acterm.arrays import Mask
from acterm.calibration.fit.fitter import refit
from acterm.calibration.fit.prepared_log import PreparedLog
from acterm.calibration.fit.times import Times
from acterm.simulation import threads

LAPS_FOR_A_PART = 100  # The fewest in some of a log's hours, for a fit of their own.
# What a fit misses however long its log: about twice its mean error for other fleets, on simulated terminals.
_MODEL_DOUBT = 0.04
# The driving's lean, in standard errors that span a 95% interval; and that of all times, in model doubts.
_LEANS = ((2.0, 1), (-2.0, 1), (2.0, -1), (-2.0, -1), (0.0, 1), (0.0, 0))
_BLOCKS = 12  # An hour each in a shift, and longer in a month, where whole days are alike.
_MOST_LOGS = 6  # Of more, the slowest, the fastest and some between are refitted.


def refits(
    log: PreparedLog, times: Times, spans: Mapping[str, tuple[int, int]], progress: Callable[[float], None]
) -> dict[str, Times]:
    """By name. `spans` has the first and last second of each file."""
    parts = [(name, rows, (0.0, 0)) for name, rows in _each_log(log, spans).items()]
    rng, count = np.random.default_rng(log.seed or 0), len(log.hours.start)
    blocks = np.arange(count) * min(_BLOCKS, count) // count
    for number, lean in enumerate(_LEANS):
        if number % 2 == 0:
            half = rng.permutation(blocks[-1] + 1)[blocks] % 2 == 0
        rows = half if number % 2 == 0 else ~half
        parts.append((f"sample_{number + 1}", rows if _is_enough(log, rows) else log.all_hours, lean))

    def refitted(part: tuple[str, Mask, tuple[float, int]]) -> tuple[str, Times]:
        name, rows, (of_driving, of_all) = part
        return name, refit(log, rows, times, of_driving).slower_by(1 + of_all * _MODEL_DOUBT)

    progress(0.0)
    return dict(threads.on_all_cores(refitted, parts, progress))


def _is_enough(log: PreparedLog, rows: Mask) -> bool:
    return bool(log.hours.laps[rows].sum() >= LAPS_FOR_A_PART)


def _each_log(log: PreparedLog, spans: Mapping[str, tuple[int, int]]) -> dict[str, Mask]:
    hours, alone = log.hours, {}
    for name, span in spans.items():
        first, last = hours.of(np.array(span) / 60)
        rows = (np.arange(len(hours.start)) >= first) & (np.arange(len(hours.start)) <= last)
        if _is_enough(log, rows) and not rows.all():
            alone[name] = rows
    by_pace = sorted(alone, key=lambda name: hours.boxes[alone[name]].sum() / hours.cranes[alone[name]].sum())
    kept = {by_pace[round(place)] for place in np.linspace(0, len(by_pace) - 1, min(len(by_pace), _MOST_LOGS))}
    return {name: rows for name, rows in alone.items() if name in kept}
