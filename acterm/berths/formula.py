"""Vessels through the berths and under the quay cranes at a formula's rates, for many plans at once.

A row is one plan with one replication of the arrivals. Every row has the same number of events, so all step together,
each on its own clock.

Vessels berth in order of arrival and all set up for the same time, so they are ready for cranes in that order too.
Dealing the cranes again therefore never takes one from a vessel, and only the latest to start can be short of them.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.berths.rates import Rates, Speeds
from acterm.terminal.plan import QUAY
from acterm.terminal.traffic import Timetable, Traffic

_EVENTS_A_REPORT = 500
_ROUNDING_METRES = 1e-6


class _Stages(NamedTuple):
    """The calls' work in order, cut wherever the phase or the cranes wanted change."""

    call: Ints
    phase: Ints
    laps: Floats
    takes: Ints

    @classmethod
    def of(cls, traffic: Traffic) -> "_Stages":
        ends = traffic.laps.cumsum(axis=1)
        eases = traffic.share_before_easing * ends[:, -1]
        edges = np.sort(np.column_stack([np.zeros(traffic.calls), ends, eases]), axis=1)
        call, index = np.nonzero(np.diff(edges, axis=1) > 1e-9)
        middle = (edges[call, index] + edges[call, index + 1]) / 2
        phase = (ends[call] < middle[:, None]).sum(axis=1)
        return cls(call, phase, np.diff(edges, axis=1)[call, index], traffic.takes[call] - (middle > eases[call]))


def events(traffic: Traffic) -> int:
    """In one timetable: each call's start, and the end of each of its stages."""
    return traffic.calls + len(_Stages.of(traffic).call)


def slots(traffic: Traffic, quay_cranes: int) -> int:
    """The vessels that a timetable has to follow at once: those alongside if room can run short, or else at work."""
    fitting = int(np.count_nonzero(np.cumsum(np.sort(traffic.metres)) <= traffic.quay_metres + _ROUNDING_METRES))
    if (alongside := min(max(fitting, 1), traffic.berths or traffic.calls)) < traffic.calls:
        return alongside
    modest_first = np.sort(np.floor(traffic.intensity[traffic.intensity > 0]))
    return max(1, int(np.count_nonzero(np.cumsum(modest_first) - modest_first < quay_cranes)))


def play(rates: Rates, traffic: Traffic, plans: Ints, progress: Callable[[float], None]) -> Timetable:
    quay, count = _Quay(rates, traffic, plans), events(traffic)
    for event in range(count):
        quay.step()
        if event % _EVENTS_A_REPORT == 0:
            progress(event / count)
    return Timetable(*quay.times.reshape(4, len(plans), traffic.replications, traffic.calls))


class _Quay:
    """A vessel at work holds a slot: its berth, where room can run short. A place is a slot of a row, flattened.

    A turn numbers the calls of all replications in order of arrival; after each replication's last comes one that
    never arrives.
    """

    def __init__(self, rates: Rates, traffic: Traffic, plans: Ints) -> None:
        self.half_setup, self.quay_metres = traffic.setup / 2, traffic.quay_metres
        self.rows = rows = len(plans) * traffic.replications
        order = np.argsort(traffic.arrival, axis=1, kind="stable")
        self.call = np.pad(order, ((0, 0), (0, 1))).ravel()
        self.arrival, self.pace = (
            np.pad(np.take_along_axis(each, order, axis=1), ((0, 0), (0, 1)), constant_values=np.inf).ravel()
            for each in (traffic.arrival, traffic.pace)
        )
        self.takes, self.metres = traffic.takes[self.call], traffic.metres[self.call]
        self.stages = _Stages.of(traffic)
        self.first_stage = np.searchsorted(self.stages.call, self.call)
        self.is_last_stage = np.append(np.diff(self.stages.call) != 0, True)
        self.next_turn = np.tile(np.arange(traffic.replications) * (traffic.calls + 1), len(plans))
        self.owned = np.repeat(plans[:, QUAY], traffic.replications)
        self.spare = self.owned.copy()
        self.latest_place, self.lacking = np.arange(rows), np.zeros(rows, np.int64)
        self.now = np.full(rows, traffic.arrival.min())
        self.last_berthed, self.times = self.now.copy(), np.zeros((4, rows, traffic.calls))
        most = int(plans[:, QUAY].max())
        self.slots = slots(traffic, most)
        self.has_berths = (traffic.berths or traffic.calls) < traffic.calls or traffic.metres.sum() > self.quay_metres
        self.speeds = Speeds(rates, plans, traffic.replications, min(int(self.takes.max()), most), self.slots > 1)
        self.slot_numbers = np.arange(self.slots, dtype=np.int16)[:, None]
        places = self.slots * rows
        self.free_from, self.laps_left = np.full(places, -np.inf), np.full(places, np.inf)
        self.taken_metres = np.zeros(places)
        self.turn, self.stage, self.phase, self.cranes = (np.zeros(places, np.int64) for _ in range(4))

    def step(self) -> None:
        """Move each row to its next event: the next vessel starts, or one at work ends a stage."""
        shape = self.slots, self.rows
        laps_left, free_from = self.laps_left.reshape(shape), self.free_from.reshape(shape)
        speed = self.speeds.of(self.cranes.reshape(shape), self.phase.reshape(shape), self.owned - self.spare)
        to_end = laps_left / speed
        to_first_end, first_free = to_end.min(axis=0), free_from.min(axis=0)
        berthed = np.maximum(self.arrival.take(self.next_turn), first_free)
        if self.quay_metres < np.inf:
            berthed = np.maximum(berthed, self.room_from(free_from))
        to_start = np.maximum(berthed + self.half_setup - self.now, 0.0)
        to_start[(self.spare == 0) & (self.takes.take(self.next_turn) > 0)] = np.inf
        starts = to_start < to_first_end
        hours = np.minimum(to_start, to_first_end)
        self.now += hours
        laps_left -= speed * hours
        concerned = np.where(starts, free_from == first_free, to_end == to_first_end)
        slot = (concerned * self.slot_numbers).max(axis=0).astype(np.int64)
        if len(rows := starts.nonzero()[0]):
            self.start(rows, slot[rows] * self.rows + rows, berthed[rows])
        if len(rows := (~starts).nonzero()[0]):
            self.end_stage(rows, slot[rows] * self.rows + rows)

    def room_from(self, free_from: Floats) -> Floats:
        """When the next vessel's length fits: once the last vessel has left without whose metres it does not."""
        metres = self.taken_metres.reshape(free_from.shape)
        staying = ((free_from >= free_from[:, None]) * metres).sum(axis=1)
        is_full = staying > self.quay_metres + _ROUNDING_METRES - self.metres.take(self.next_turn)
        return np.asarray(np.maximum(np.where(is_full, free_from, -np.inf).max(axis=0), self.last_berthed))

    def start(self, rows: Ints, places: Ints, berthed: Floats) -> None:
        turn = self.next_turn[rows]
        self.next_turn[rows], self.last_berthed[rows], self.taken_metres[places] = turn + 1, berthed, self.metres[turn]
        takes = self.takes[turn]
        has_boxes = takes > 0
        started = np.where(has_boxes, self.now[rows], berthed + self.half_setup)
        self.times[:3, rows, self.call[turn]] = berthed, started, started
        if not has_boxes.all():
            self.leave(rows[~has_boxes], places[~has_boxes], turn[~has_boxes], started[~has_boxes])
            rows, places, turn, takes = rows[has_boxes], places[has_boxes], turn[has_boxes], takes[has_boxes]
        given = np.minimum(takes, self.spare[rows])
        self.spare[rows] -= given
        self.latest_place[rows], self.lacking[rows] = places, takes - given
        self.cranes[places], self.turn[places], self.free_from[places] = given, turn, np.inf
        self.begin_stage(places, self.first_stage[turn])

    def begin_stage(self, places: Ints, stage: Ints) -> None:
        self.stage[places], self.phase[places] = stage, self.stages.phase[stage]
        self.laps_left[places] = self.stages.laps[stage] * self.pace[self.turn[places]]

    def end_stage(self, rows: Ints, places: Ints) -> None:
        stage = self.stage[places]
        is_last, following = self.is_last_stage[stage], np.minimum(stage + 1, len(self.stages.call) - 1)
        wanted = self.stages.takes[following] * ~is_last
        self.hand_cranes_on(rows, places, wanted)
        self.begin_stage(places, following)
        if len(eased := ((wanted < self.stages.takes[stage]) & ~is_last).nonzero()[0]):
            self.times[2, rows[eased], self.call[self.turn[places[eased]]]] = self.now[rows[eased]]
        if len(done := is_last.nonzero()[0]):
            self.laps_left[places[done]] = np.inf
            self.leave(rows[done], places[done], self.turn[places[done]], self.now[rows[done]])

    def hand_cranes_on(self, rows: Ints, places: Ints, wanted: Ints) -> None:
        """Cranes that a vessel no longer wants go to the one that is short of them, and the rest are spare."""
        has, latest = self.cranes[places], self.latest_place[rows]
        freed = np.maximum(has - wanted, 0)
        lacking = np.where(latest == places, np.maximum(wanted - has, 0), self.lacking[rows])
        given = np.minimum(freed, lacking)
        self.cranes[places] = has - freed
        self.cranes[latest] += given
        self.lacking[rows] = lacking - given
        self.spare[rows] += freed - given

    def leave(self, rows: Ints, places: Ints, turn: Ints, done: Floats) -> None:
        left = self.times[3, rows, self.call[turn]] = done + self.half_setup
        self.free_from[places] = left if self.has_berths else -np.inf
