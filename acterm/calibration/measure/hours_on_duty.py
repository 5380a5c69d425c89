"""Who was on duty when, hour by hour. Equipment is counted as a time average, since names come and go."""

from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats, Ints, Mask
from acterm.calibration.measure.visits import KINDS, Visits, changes
from acterm.tables.date_columns import Clock
from acterm.terminal.plan import EXPORT, IMPORT, QUAY

OFF_DUTY_MINUTES = 30.0  # Hatch covers and a change of bay take less; a meal break or a change of vessel, more.
# A vehicle was off duty in a lap of over 40 min, or of over three usual ones. Far longer laps do not count as usual.
_LONGEST_LAP_MINUTES, _USUAL_LAPS_TO_A_BREAK, _SURELY_A_BREAK_MINUTES = 40.0, 3, 160.0
_MOST_ON_BOTH_SIDES = 0.1  # Of the yard's work. A crane that helps out now and then makes no pool.


class Spans(NamedTuple):
    """Stretches of time, in minutes. They may overlap."""

    start: Floats
    end: Floats

    def at(self, times: Floats) -> Ints:
        """How many are open at each time."""
        opened, closed = (np.searchsorted(np.sort(edge), times, "right") for edge in self)
        return np.asarray(opened - closed)

    def between(self, starts: Floats, ends: Floats) -> Floats:
        """Their minutes within each period."""
        edges, total = np.stack([starts, ends]) - starts[0], np.zeros((2, len(starts)))
        for sign, own in ((1, self.start), (-1, self.end)):
            times = np.sort(own) - starts[0]
            passed = np.searchsorted(times, edges)
            total += sign * (passed * edges - np.append(0.0, np.cumsum(times))[passed])
        return np.asarray(np.maximum(total[1] - total[0], 0.0))

    def merged(self) -> "Spans":
        """When at least one is open."""
        start, end = np.sort(self.start), np.sort(self.end)
        fresh = np.append(True, start[1:] > end[:-1])
        return Spans(start[fresh], end[np.roll(fresh, -1)])


class LogHours(NamedTuple):
    """A row for each clock hour with a quay move.

    start                   minutes since 1970
    minutes                 with a quay crane on duty
    cranes, vehicles, yard  minutes on duty, summed over the equipment
    sides                   the same for the yard cranes of the import and the export side; shape (hours, 2)
    laps                    of each kind; shape (hours, 3)
    """

    start: Floats
    minutes: Floats
    cranes: Floats
    vehicles: Floats
    yard: Floats
    sides: Floats
    laps: Floats
    boxes: Floats

    def take(self, rows: Mask | Ints) -> "LogHours":
        return LogHours(*(column[rows] for column in self))

    def summed(self) -> "LogHours":
        """All of them as one long hour."""
        return LogHours(*(column.sum(axis=0, keepdims=True) for column in self))

    def of(self, times: Floats) -> Ints:
        """The row of each time, or of the nearest hour before it."""
        return np.asarray(np.maximum(np.searchsorted(self.start, times - 1e-7) - 1, 0))


def stamp(minutes: float, clock: Clock) -> str:
    return clock.as_listed(datetime(1970, 1, 1) + timedelta(minutes=minutes)).isoformat(timespec="minutes")


def longest_lap(visits: Visits) -> float:
    """A vehicle that takes longer between two quay visits was off duty."""
    laps = visits.take(visits.group == QUAY).since_last()
    laps = laps[laps < _SURELY_A_BREAK_MINUTES]
    if not len(laps):
        return _LONGEST_LAP_MINUTES
    return max(_LONGEST_LAP_MINUTES, _USUAL_LAPS_TO_A_BREAK * float(np.median(laps)))


def crane_spans(time: Floats, crane: Ints, longest_break: float = OFF_DUTY_MINUTES) -> Spans:
    """The stretch before each visit. The first after a break is given the mean of the others."""
    order = np.lexsort((time, crane))
    gaps = np.empty(len(time))
    gaps[order] = np.where(changes(crane[order]), np.inf, np.diff(time[order], prepend=0.0))
    on = gaps <= longest_break
    return Spans(time - np.where(on, gaps, gaps[on].mean() if on.any() else 1.0), time)


def vehicle_spans(visits: Visits) -> Spans:
    """Laps, and the loaded drives before a vehicle's first quay visit and after its last."""
    limit = longest_lap(visits)
    quay = visits.take(visits.group == QUAY)
    laps = quay.since_last()
    on = laps <= limit
    legs, in_yard = visits.since_last(), visits.group != QUAY
    first, last = np.zeros(len(legs), dtype=bool), np.zeros(len(legs), dtype=bool)
    first[~in_yard], last[~in_yard] = ~on, ~np.roll(on, -1)
    loaded = (first & np.roll(visits.group == EXPORT, 1)) | (np.roll(last, 1) & (visits.group == IMPORT))
    loaded &= legs <= limit / 2
    end = np.concatenate([quay.time[on], visits.time[loaded]])
    return Spans(end - np.concatenate([laps[on], legs[loaded]]), end)


def has_one_yard(visits: Visits) -> bool:
    """Whether the same yard cranes work imports and exports. A log of one side cannot say that they do not."""
    size = int(visits.crane.max()) + 1
    stacked, fetched = (np.bincount(visits.crane[visits.group == side], minlength=size) for side in (IMPORT, EXPORT))
    if not (stacked.any() and fetched.any()):
        return True
    return bool(np.minimum(stacked / stacked.sum(), fetched / fetched.sum()).sum() > _MOST_ON_BOTH_SIDES)


def hours_of(visits: Visits, yard_break: float) -> LogHours:
    """A yard crane is off duty in gaps of more than `yard_break` minutes."""

    def on_duty(rows: Mask) -> Spans:
        return crane_spans(visits.time[rows], visits.crane[rows], yard_break)

    quay = visits.take(visits.group == QUAY)
    cranes = crane_spans(quay.time, quay.crane)
    # A move stamped on the hour was made in the hour before.
    clock_hours, row = np.unique(np.ceil(quay.time / 60 - 1e-9) - 1, return_inverse=True)
    start = clock_hours * 60
    # Duty in an hour without a quay move belongs to the hour that it leads up to.
    since = np.maximum(np.append(-np.inf, start[:-1] + 60), start - OFF_DUTY_MINUTES)

    def minutes(spans: Spans) -> Floats:
        return spans.between(since, start + 60)

    return LogHours(
        start=start,
        minutes=np.maximum(minutes(cranes.merged()), 1e-6),
        cranes=np.maximum(minutes(cranes), 1e-6),
        vehicles=minutes(vehicle_spans(visits)),
        yard=minutes(on_duty(visits.group != QUAY)),
        sides=np.column_stack([minutes(on_duty(visits.group == side)) for side in (IMPORT, EXPORT)]),
        laps=np.column_stack([np.bincount(row, quay.kind == kind) for kind in KINDS]),
        boxes=np.asarray(np.bincount(row, quay.boxes), dtype=float),
    )
