"""A log as visits of vehicles to cranes, with twin lifts and double cycles joined."""

from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats, Ints, Mask
from acterm.records.moves import DISCHARGE, LOAD, NO_NAME, NO_TIME, OTHER, Moves
from acterm.terminal.plan import EXPORT, IMPORT, QUAY

DOUBLE = 2
KINDS = (DISCHARGE, LOAD, DOUBLE)
FEWEST_OF_A_KIND = 30  # Laps or trips, for a time of their own.
_LEAST_DOUBLE_SHARE = 0.02  # Fewer double cycles arise by chance, when a crane turns from loading to discharging.
_TWIN_SECONDS = 60  # Twins are stamped together, but a log in whole minutes can part them by one.
_DOUBLE_SECONDS = 480  # Three double cycles. After longer, the vehicle has been away.
_SHORTEST_MEAN_GAP = 0.6  # Minutes: no crane keeps up 100 moves an hour.
LONGEST_YARD_BREAK = 240.0  # Minutes. A yard crane that is idle for half a shift is off duty.


class Visits(NamedTuple):
    """A row a visit, in order of vehicle and then time.

    time                minutes, when the crane was done with the vehicle
    group               QUAY, IMPORT or EXPORT
    kind                DISCHARGE, LOAD or DOUBLE, at the quay; the box's own kind in the yard
    imports, exports    the boxes handled
    """

    time: Floats
    vehicle: Ints
    group: Ints
    crane: Ints
    kind: Ints
    imports: Ints
    exports: Ints

    def take(self, rows: Mask | Ints) -> "Visits":
        return Visits(*(column[rows] for column in self))  # type: ignore[arg-type]

    @property
    def boxes(self) -> Ints:
        return self.imports + self.exports

    def since_last(self) -> Floats:
        """Minutes since the vehicle's visit before; infinite for its first."""
        return np.where(changes(self.vehicle), np.inf, np.diff(self.time, prepend=0.0))


class Errands(NamedTuple):
    """What cranes did for the gate, the rail or the yard itself."""

    time: Floats
    crane: Ints


def changes(*columns: Ints) -> Mask:
    """Whether each row differs from the one before. The first does."""
    differs = np.ones(len(columns[0]), dtype=bool)
    differs[1:] = np.any([column[1:] != column[:-1] for column in columns], axis=0)
    return differs


def visits_of(moves: Moves) -> Visits:
    """Yard visits are left out where the names there cannot be those of cranes."""
    visits = _all_visits(moves)
    in_yard = visits.group != QUAY
    return visits if are_cranes(visits.take(in_yard), LONGEST_YARD_BREAK) else visits.take(~in_yard)


def are_cranes(visits: Visits, longest_gap: float) -> bool:
    """Whether each name stands for one crane: it comes again soon, but no sooner than a crane could."""
    order = np.lexsort((visits.time, visits.crane))
    gaps = np.diff(visits.time[order], prepend=0.0)[~changes(visits.crane[order])]
    gaps = gaps[gaps <= longest_gap]
    return len(gaps) > len(order) / 2 and bool(gaps.mean() >= _SHORTEST_MEAN_GAP)


def _all_visits(moves: Moves) -> Visits:
    lifts = _lifts(moves)
    ends = _double_cycles(lifts)
    yard = (lifts.yard_crane != NO_NAME) & (lifts.yard_crane != lifts.vehicle) & (lifts.yard_time != NO_TIME)
    off = lifts.kind == DISCHARGE
    imports, exports = np.where(off, lifts.boxes, 0), np.where(off, 0, lifts.boxes)
    starts = np.flatnonzero(~ends)
    at_quay = (
        np.maximum.reduceat(lifts.time, starts),
        lifts.vehicle[starts],
        np.full(len(starts), QUAY),
        lifts.crane[starts],
        np.where(np.append(ends[1:], False), DOUBLE, lifts.kind)[starts],
        np.add.reduceat(imports, starts),
        np.add.reduceat(exports, starts),
    )
    side = np.where(off, IMPORT, EXPORT)
    in_yard = (lifts.yard_time, lifts.vehicle, side, lifts.yard_crane, lifts.kind, imports, exports)
    seconds, *rest = (np.concatenate([quay, own[yard]]) for quay, own in zip(at_quay, in_yard, strict=True))
    visits = Visits(seconds / 60, *rest)
    # Within one minute an export is fetched before its quay visit, and an import stacked after its own.
    lap = np.cumsum(~ends) - 1
    step = np.concatenate([3 * lap[starts], (3 * lap + np.where(off, 1, -1))[yard]])
    return visits.take(np.lexsort((step, visits.time, visits.vehicle)))


def errands_of(moves: Moves) -> Errands:
    """A move within one block has the same crane at both ends, and counts once."""
    other = moves.kind == OTHER
    put_time = np.where(moves.completed != NO_TIME, moves.completed, moves.fetched)
    fetch_time = np.where((moves.fetched != NO_TIME) & (moves.put_by != NO_NAME), moves.fetched, put_time)
    puts = other & (moves.put_by != NO_NAME) & (put_time != NO_TIME)
    fetches = other & (moves.fetch_by != NO_NAME) & (moves.fetch_by != moves.put_by) & (fetch_time != NO_TIME)
    return Errands(
        np.concatenate([put_time[puts], fetch_time[fetches]]) / 60,
        np.concatenate([moves.put_by[puts], moves.fetch_by[fetches]]),
    )


class _Lifts(NamedTuple):
    time: Ints
    vehicle: Ints
    crane: Ints
    kind: Ints
    boxes: Ints
    yard_time: Ints
    yard_crane: Ints


def _lifts(moves: Moves) -> _Lifts:
    """Rows of one kind, vehicle and quay crane within a minute are one lift. Its last box ends its yard visit."""
    quay = Moves.of(moves.matrix[moves.kind != OTHER], moves.names)
    (crane, time), (yard_crane, yard_time) = quay.at_quay(), quay.at_yard()
    order = np.lexsort((time, crane, quay.kind, quay.carry_by))
    fresh = changes(quay.carry_by[order], quay.kind[order], crane[order])
    fresh[1:] |= np.diff(time[order]) > _TWIN_SECONDS
    starts = np.flatnonzero(fresh)
    boxes = np.diff(starts, append=len(order))
    last = order[starts + boxes - 1]
    last_in_yard = order[np.lexsort((yard_time[order], np.cumsum(fresh)))][starts + boxes - 1]
    lifts = _Lifts(
        time[last],
        quay.carry_by[last],
        crane[last],
        quay.kind[last],
        boxes,
        yard_time[last_in_yard],
        yard_crane[last_in_yard],
    )
    by_vehicle = np.lexsort((lifts.kind == DISCHARGE, lifts.time, lifts.vehicle))
    return _Lifts(*(column[by_vehicle] for column in lifts))


def _double_cycles(lifts: _Lifts) -> Mask:
    """Marks the second lift of each: one vehicle brought an export and left with an import, and none came between."""
    before = _Lifts(*(np.roll(column, 1) for column in lifts))
    ends = ~changes(lifts.vehicle, lifts.crane) & (lifts.kind != before.kind)
    ends &= lifts.time - before.time <= _DOUBLE_SECONDS
    # A discharge may be stamped first, but then its box is still aboard when the load is done.
    ends &= (before.kind == LOAD) | ((before.yard_time >= lifts.time) & (lifts.yard_time <= before.time))
    span = int(np.ptp(lifts.time)) + 1
    now, then = (each.crane * span + each.time - lifts.time.min() for each in (lifts, before))
    lane = np.sort(now)
    ends &= np.searchsorted(lane, now, "left") <= np.searchsorted(lane, then, "right")
    ends &= ~np.roll(ends, 1)
    return np.asarray(ends & (ends.sum() >= max(FEWEST_OF_A_KIND, _LEAST_DOUBLE_SHARE * len(ends))))
