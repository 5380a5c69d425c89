"""Vessels through the berths and under the quay cranes, event by event, for many plans at once.

A row is one plan with one replication of the arrivals. Every row has the same number of events, so all step together,
each on its own clock.

Vessels berth in order of arrival and all set up for the same time, so they are ready for cranes in that order too.
Dealing the cranes again therefore never takes one from a vessel, and only the latest to start can be short of them.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from acterm.arrays import Floats, Ints
from acterm.berths.traffic import Traffic

_EVENTS_A_REPORT = 500
_Number = TypeVar("_Number", np.float64, np.int64)


class Totals(NamedTuple):
    """Sums over the calls; `period` runs from the first arrival to the last departure. Shape (plans, replications)."""

    late_calls: Floats
    wait_hours: Floats
    port_hours: Floats
    period_hours: Floats


class Timetable(NamedTuple):
    """When each call berthed, had its first crane, and left. Shape (plans, replications, calls)."""

    berthed: Floats
    started: Floats
    left: Floats


def totals(
    traffic: Traffic,
    quay_cranes: Ints,
    rates: Floats,
    optimistic: bool = False,
    progress: Callable[[float], None] = lambda share: None,
) -> Totals:
    """`rates[plan, phase, q]` is the laps an hour with q quay cranes at work.

    If `optimistic`, a vessel is slowed only by those that came before it. No call then leaves later than it really
    does, with these rates or with those of any less yard cranes and AGVs.
    """
    quay = _Quay(traffic, quay_cranes, rates, optimistic, keep_times=False)
    quay.play(progress)
    promised = np.where(np.isfinite(traffic.stay), traffic.arrival + traffic.stay, traffic.arrival).max(axis=1)
    late, wait, port, last = (
        each.reshape(-1, traffic.replications) for each in (quay.late, quay.wait, quay.port, quay.last)
    )
    return Totals(late, wait, port, np.maximum(last, promised) - traffic.arrival.min(axis=1))


def timetable(traffic: Traffic, quay_cranes: Ints, rates: Floats) -> Timetable:
    quay = _Quay(traffic, quay_cranes, rates, optimistic=False, keep_times=True)
    quay.play(lambda share: None)
    assert quay.times is not None
    return Timetable(*quay.times.reshape(3, len(quay_cranes), traffic.replications, traffic.calls))


def cranes_at_work(traffic: Traffic, quay_cranes: int, started: Floats, left: Floats) -> tuple[Floats, Ints]:
    """For one timetable: the moments at which a vessel starts or finishes, and the quay cranes at work from each."""
    moments = np.concatenate([started, left - traffic.setup / 2])
    order = np.argsort(moments, kind="stable")
    wanted = np.cumsum(np.concatenate([traffic.takes, -traffic.takes])[order])
    return moments[order], np.minimum(wanted, quay_cranes)


class _Quay:
    """A vessel at work holds a slot: its berth, where berths can run short. A place is a slot of a row, flattened.

    A turn numbers the calls of all replications in order of arrival; after each replication's last comes one that
    never arrives. A stage numbers the phases of all calls.
    """

    def __init__(self, traffic: Traffic, quay_cranes: Ints, rates: Floats, optimistic: bool, keep_times: bool) -> None:
        self.traffic, self.optimistic, self.half_setup = traffic, optimistic, traffic.setup / 2
        plans, phases, counts = rates.shape
        self.rows = rows = plans * traffic.replications

        order = np.argsort(traffic.arrival, axis=1, kind="stable")
        self.call = np.pad(order, ((0, 0), (0, 1))).ravel()
        self.arrival, self.due = (
            np.pad(np.take_along_axis(times, order, axis=1), ((0, 0), (0, 1)), constant_values=np.inf).ravel()
            for times in (traffic.arrival, traffic.due)
        )
        self.takes = traffic.takes[self.call]
        owner, phase = np.nonzero(traffic.laps)
        self.first_stage = np.searchsorted(owner, self.call)
        self.stage_laps, self.stage_column = traffic.laps[owner, phase], phase * counts
        self.is_last_stage = np.append(owner[1:] != owner[:-1], True)

        self.crane_rates = (rates / np.maximum(np.arange(counts), 1)).ravel()
        self.first_rate = np.repeat(np.arange(plans) * phases * counts, traffic.replications)
        self.next_turn = np.tile(np.arange(traffic.replications) * (traffic.calls + 1), plans)
        self.owned = np.repeat(quay_cranes, traffic.replications)
        self.spare = self.owned.copy()
        self.latest_place, self.lacking = np.arange(rows), np.zeros(rows, np.int64)
        self.now = np.full(rows, traffic.arrival.min())
        self.late, self.wait, self.port, self.last = np.zeros(rows), np.zeros(rows), np.zeros(rows), self.now.copy()
        self.times = np.zeros((3, rows, traffic.calls)) if keep_times else None

        self.has_berths = traffic.berths_can_run_short
        self.slots = traffic.slots(int(quay_cranes.max()))
        self.slot_numbers = np.arange(self.slots, dtype=np.int16)[:, None]
        places = self.slots * rows
        self.free_from, self.laps_left = np.full(places, -np.inf), np.full(places, np.inf)
        self.cranes = np.zeros(places)
        self.turn, self.stage, self.rate_at = (np.zeros(places, np.int64) for _ in range(3))

    def by_slot(self, values: NDArray[_Number]) -> NDArray[_Number]:
        return values.reshape(self.slots, self.rows)

    def play(self, progress: Callable[[float], None]) -> None:
        events = self.traffic.events
        for event in range(events):
            self.step()
            if event % _EVENTS_A_REPORT == 0:
                progress(event / events)

    def step(self) -> None:
        """Move each row to its next event: the next vessel starts, or one at work ends a phase."""
        laps_left, free_from = self.by_slot(self.laps_left), self.by_slot(self.free_from)
        speed = self.by_slot(self.cranes) * self.crane_rates.take(self.by_slot(self.rate_at) + self.competing())
        to_end = laps_left / speed
        to_first_end, first_free = to_end.min(axis=0), free_from.min(axis=0)
        berthed = np.maximum(self.arrival.take(self.next_turn), first_free)
        to_start = np.maximum(berthed + self.half_setup - self.now, 0.0)
        to_start[(self.spare == 0) & (self.takes.take(self.next_turn) > 0)] = np.inf

        starts = to_start < to_first_end
        hours = np.minimum(to_start, to_first_end)
        self.now += hours
        laps_left -= speed * hours
        concerned = (starts & (free_from == first_free)) | (~starts & (to_end == to_first_end))
        slot = (concerned * self.slot_numbers).max(axis=0).astype(np.int64)
        if len(rows := starts.nonzero()[0]):
            self.start(rows, slot[rows] * self.rows + rows, berthed[rows])
        if len(rows := (~starts).nonzero()[0]):
            self.end_phase(rows, slot[rows] * self.rows + rows)

    def competing(self) -> Ints:
        """The quay cranes that a vessel shares the yard and the AGVs with, its own included."""
        if not self.optimistic:
            return self.owned - self.spare
        turn = self.by_slot(self.turn)
        return np.asarray((self.by_slot(self.cranes) * (turn <= turn[:, None])).sum(axis=1), dtype=np.int64)

    def start(self, rows: Ints, places: Ints, berthed: Floats) -> None:
        turn = self.next_turn[rows]
        self.next_turn[rows] = turn + 1
        takes = self.takes[turn]
        has_boxes = takes > 0
        started = np.where(has_boxes, self.now[rows], berthed + self.half_setup)
        self.wait[rows] += started - self.half_setup - self.arrival[turn]
        if self.times is not None:
            self.times[:2, rows, self.call[turn]] = berthed, started
        if not has_boxes.all():
            self.leave(rows[~has_boxes], places[~has_boxes], turn[~has_boxes], started[~has_boxes])
            rows, places, turn, takes = rows[has_boxes], places[has_boxes], turn[has_boxes], takes[has_boxes]
        given = np.minimum(takes, self.spare[rows])
        self.spare[rows] -= given
        self.latest_place[rows], self.lacking[rows] = places, takes - given
        self.cranes[places], self.turn[places], self.free_from[places] = given, turn, np.inf
        self.begin_phase(rows, places, self.first_stage[turn])

    def begin_phase(self, rows: Ints, places: Ints, stage: Ints) -> None:
        self.stage[places], self.laps_left[places] = stage, self.stage_laps[stage]
        self.rate_at[places] = self.first_rate[rows] + self.stage_column[stage]

    def end_phase(self, rows: Ints, places: Ints) -> None:
        stage = self.stage[places]
        is_last = self.is_last_stage[stage]
        if len(going_on := (~is_last).nonzero()[0]):
            self.begin_phase(rows[going_on], places[going_on], stage[going_on] + 1)
        if len(done := is_last.nonzero()[0]):
            rows, places = rows[done], places[done]
            self.hand_cranes_on(rows, places)
            self.leave(rows, places, self.turn[places], self.now[rows])

    def hand_cranes_on(self, rows: Ints, places: Ints) -> None:
        """A vessel that is done gives its cranes to the one that is short of them, and the rest are spare."""
        freed, latest = self.cranes[places].astype(np.int64), self.latest_place[rows]
        lacking = self.lacking[rows] * (latest != places)
        given = np.minimum(freed, lacking)
        self.cranes[latest] += given
        self.lacking[rows] = lacking - given
        self.spare[rows] += freed - given
        self.cranes[places], self.laps_left[places] = 0.0, np.inf

    def leave(self, rows: Ints, places: Ints, turn: Ints, done: Floats) -> None:
        left = done + self.half_setup
        self.free_from[places] = left if self.has_berths else -np.inf
        self.late[rows] += left > self.due[turn]
        self.port[rows] += left - self.arrival[turn]
        self.last[rows] = np.maximum(self.last[rows], left)
        if self.times is not None:
            self.times[2, rows, self.call[turn]] = left
