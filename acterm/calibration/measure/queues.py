"""How vehicles were sent to cranes: in gangs, to one crane each time, or to the first that was free."""

from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats, Ints, Mask
from acterm.calibration.measure.visits import Visits

_WINDOW_MINUTES = 120  # The same cranes are on duty for about so long.
_ONE_CRANE_ALONE = 0.9  # The chance of two visits at one crane, from which there was no choice to see.
_GANGS_FROM = 0.35  # Of the laps that chance would send elsewhere. Real gangs lend their vehicles often.
# Queues at each crane make bunching at least 1 and kinship above 1; a shared queue keeps both below. These limits part
# the two on simulated logs. In doubt, quay cranes share their vehicles, and a box goes to the crane of its block.
_QUAY_BUNCHING, _QUAY_KINSHIP = 1.0, 1.1
_YARD_BUNCHING, _WEAK_YARD_BUNCHING, _YARD_KINSHIP = 0.98, 0.85, 1.2
_ALIKE_MINUTES = 0.1  # Trips that differ by less are alike, so that fixed times divide by no zero.


class Dispatch(NamedTuple):
    """`queue` is the scenario's word. `samples` is 0 where one crane worked alone, so that nothing can be told.

    returning   the share of laps that came back to the same quay crane, and what chance would give
    """

    queue: str
    samples: int
    returning: tuple[float, float] | None = None


def dispatch(visits: Visits, rows: Mask, longest: float, *, quay: bool) -> Dispatch:
    """`rows` are the visits to one set of cranes."""
    own, transit = visits.take(rows), visits.since_last()[rows]
    known = transit <= longest
    if not known.any():
        return Dispatch("shared", 0)
    chance = _chance_of_one_crane(own.time, own.crane)
    if chance.mean() > _ONE_CRANE_ALONE:
        return Dispatch("shared", 0)
    returning = None
    if quay and (laps := own.since_last() <= longest).any():
        returning = float((own.crane == np.roll(own.crane, 1))[laps].mean()), float(chance[laps].mean())
        if returning[0] - returning[1] >= _GANGS_FROM * (1 - returning[1]):
            return Dispatch("gangs", int(laps.sum()), returning)
    start, end, crane = (own.time - transit)[known], own.time[known], own.crane[known]
    by_chance = float(_company(start, end, np.zeros_like(crane)) @ chance[known])
    if by_chance <= 0:
        return Dispatch("shared", 0)
    # A shared queue spreads vehicles over the cranes. Separate queues let them pile up at one.
    # Bunching is how often two were bound for the same crane, as a multiple of what chance would give.
    bunching = float(_company(start, end, crane).sum()) / by_chance
    kinship = _kinship(end, end - start, crane)
    if quay:
        apart = bunching >= _QUAY_BUNCHING and kinship >= _QUAY_KINSHIP
    else:
        apart = bunching >= (_WEAK_YARD_BUNCHING if kinship >= _YARD_KINSHIP else _YARD_BUNCHING)
    return Dispatch("per_crane" if apart else "shared", len(start), returning)


def _kinship(time: Floats, trip: Floats, crane: Ints) -> float:
    """How much more alike the trips of successive vehicles are at one crane than at any. Alike, they shared a wait."""
    anywhere, at_one = np.argsort(time, kind="stable"), np.lexsort((time, crane))
    other = np.abs(np.diff(trip[anywhere]))[np.diff(crane[anywhere]) != 0]
    same = np.abs(np.diff(trip[at_one]))[np.diff(crane[at_one]) == 0]
    return float((other.mean() + _ALIKE_MINUTES) / (same.mean() + _ALIKE_MINUTES)) if len(other) and len(same) else 1.0


def _chance_of_one_crane(time: Floats, crane: Ints) -> Floats:
    """For each visit, the chance that two of those around it went to the same crane."""
    window = np.unique((time - time.min()) // _WINDOW_MINUTES, return_inverse=True)[1]
    size = int(crane.max()) + 1
    cells, counts = np.unique(window * size + crane, return_counts=True)
    visits = np.bincount(window)
    pairs = np.bincount(cells // size, counts * (counts - 1.0))
    return np.asarray((pairs / np.maximum(visits * (visits - 1.0), 1))[window])


def _company(start: Floats, end: Floats, lane: Ints) -> Floats:
    """For each trip, the minutes that other trips of its lane ran beside it."""
    times, steps = np.concatenate([start, end]), np.repeat([1, -1], len(start))
    order = np.lexsort((times, np.tile(lane, 2)))
    running = np.cumsum(steps[order])
    area = np.empty(len(times))
    area[order] = np.append(0.0, np.cumsum(running[:-1] * np.diff(times[order])))
    return np.asarray(area[len(start) :] - area[: len(start)] - (end - start))
