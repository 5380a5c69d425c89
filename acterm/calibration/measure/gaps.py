"""The gap before each crane visit, and how sure it is that a vehicle was waiting when the gap began.

A gap is the crane's own time only if it did not wait. A log shows no arrivals, but it shows when each vehicle left
its last crane, and one that left long ago has probably arrived. Only what was known at the gap's start is used, since
choosing gaps by how they ended would favour the short ones. Where cranes share a queue there must be a vehicle for
every one of them.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats, Ints, Mask
from acterm.calibration.measure.hours_on_duty import Spans, crane_spans
from acterm.calibration.measure.visits import Errands, Visits, changes

_NUDGE = 1e-5  # Minutes: far less than a second.


class Gaps(NamedTuple):
    """A row for each visit to one set of cranes, in order of crane and time.

    minutes     since the crane's visit before; infinite for its first
    transit     since the vehicle's visit before; infinite if it was off duty
    errands     the crane's other moves within the gap
    """

    time: Floats
    crane: Ints
    kind: Ints
    minutes: Floats
    transit: Floats
    errands: Ints

    def spare_vehicles(self, drives: Sequence[float], shared: bool, longest_break: float) -> Floats:
        """At each gap's start, the vehicles there beyond those that other cranes held, averaged over these drives."""
        lane = np.zeros_like(self.crane) if shared else np.cumsum(changes(self.crane))
        since = self.time - self.time.min()
        clock = since + lane * (since.max() + 2 * self.transit[np.isfinite(self.transit)].max(initial=0.0) + 1)
        # A nudge keeps visits that share a minute in their order.
        place = np.arange(len(clock))
        nudged = clock + _NUDGE * (1 + place - np.maximum.accumulate(np.where(self.minutes > 0, place, 0)))
        began = np.roll(nudged, 1)
        there = np.zeros(len(clock))
        for drive in drives:
            late = np.isfinite(self.transit) & (self.transit >= drive)
            there += Spans((clock - self.transit + drive)[late], nudged[late]).at(began)
        others = crane_spans(self.time, self.crane, longest_break).at(np.roll(self.time, 1)) - 1 if shared else 0
        return np.asarray(there / len(drives) - np.maximum(others, 0))


def gaps_of(visits: Visits, transit: Floats, rows: Mask, errands: Errands | None = None) -> Gaps:
    order = np.flatnonzero(rows)
    order = order[np.lexsort((-transit[order], visits.time[order], visits.crane[order]))]
    time, crane = visits.time[order], visits.crane[order]
    minutes = np.where(changes(crane), np.inf, np.diff(time, prepend=0.0))
    between = np.zeros(len(time), dtype=np.int64)
    if errands is not None and len(errands.time) and len(time):
        first = min(time.min(), errands.time.min())
        span = max(time.max(), errands.time.max()) - first + 1
        done = np.searchsorted(
            np.sort(errands.time - first + errands.crane * span), time - first + crane * span, "right"
        )
        between = np.where(np.isfinite(minutes), np.diff(done, prepend=0), 0)
    return Gaps(time, crane, visits.kind[order], minutes, transit[order], between)
