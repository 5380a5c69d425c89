"""The berth formula's event loop: one plan and one replication of the arrivals at a time.

Vessels berth in order of arrival and all set up for the same time, so they are ready for cranes in that order too.
Dealing the cranes again therefore never takes one from a vessel. Between two events, each works at a steady speed.

This runs both as ordinary Python and compiled by numba, with the same results. So it keeps to numbers, lists and named
tuples, and reads arrays one number at a time, as a memoryview allows.
"""

from math import inf
from typing import NamedTuple

from acterm.arrays import Floats, Ints
from acterm.berths.speeds import Speeds, side_by_side, yard_use
from acterm.terminal.plan import QUAY

BERTHED, STARTED, EASED, LEFT = range(4)


class Calls(NamedTuple):
    """The calls as the event loop reads them.

    `order`, `arrival` and `pace` are (replications, calls), and `order` lists the calls as they arrive.

    A call's work is cut into stages wherever its phase or the cranes that it wants change. Its stages run from its own
    `first_stage` up to the next call's, and each has a `phase`, `laps` and the cranes that it `takes`. A call with no
    stages lies at its berth for at least its `idle_stay` from its arrival.
    """

    order: Ints
    arrival: Floats
    pace: Floats
    metres: Floats
    idle_stay: Floats
    first_stage: Ints
    phase: Ints
    laps: Floats
    takes: Ints
    berths: int
    quay_metres: float
    half_setup: float


def fill_rows(calls: Calls, tables: Speeds, first: int, end: int, times: Floats) -> None:
    """Fill `times`, of shape (4, plans, replications, calls). The rows count through each plan's replications."""
    for row in range(first, end):
        plan, run = divmod(row, times.shape[2])
        _fill_row(calls, tables, plan, run, times)


def _fill_row(calls: Calls, tables: Speeds, plan: int, run: int, times: Floats) -> None:
    """Work out one plan's timetable. Each event is the start of a vessel, or the end of a stage of one at work."""
    count, turn = len(calls.metres), 0
    can_be_full = calls.berths < count or calls.quay_metres < inf
    now = last_berthed = calls.arrival[run, calls.order[run, 0]]
    stage, laps_left, left = [0] * count, [0.0] * count, [inf] * count  # For each call.
    alongside: list[int] = []  # The calls that the next may have to wait for.
    working: list[int] = []  # The calls that have cranes.
    cranes, phases, speeds = [0] * count, [0] * count, [0.0] * count  # For each of those, in the same order.

    while turn < count or len(working):
        spare = tables.units[plan, QUAY]
        for vessel in range(len(working)):
            cranes[vessel] = min(calls.takes[stage[working[vessel]]], spare)
            phases[vessel] = calls.phase[stage[working[vessel]]]
            spare -= cranes[vessel]
        if len(working) == 1:
            speeds[0] = tables.alone[plan, phases[0], cranes[0]]
        elif len(working) > 1:
            at_work, use_of_all = tables.units[plan, QUAY] - spare, (0.0, 0.0)
            for vessel in range(len(working)):
                imports, exports = yard_use(tables, plan, phases[vessel], cranes[vessel], at_work)
                use_of_all = (use_of_all[0] + imports, use_of_all[1] + exports)
            for vessel in range(len(working)):
                speeds[vessel] = side_by_side(tables, plan, phases[vessel], cranes[vessel], at_work, use_of_all)

        ending, to_end = _first_to_end(working, laps_left, speeds)
        berthed = inf
        if turn < count:
            coming = calls.order[run, turn]
            if spare or not _has_boxes(calls, coming):
                berthed = _room_from(calls, coming, max(calls.arrival[run, coming], last_berthed), alongside, left)
        to_start = max(berthed + calls.half_setup - now, 0.0)
        starts = to_start < to_end or not len(working)
        hours = to_start if starts else to_end
        now += hours
        for vessel in range(len(working)):
            laps_left[working[vessel]] -= speeds[vessel] * hours

        if starts:
            call = calls.order[run, turn]
            turn, last_berthed = turn + 1, berthed
            if can_be_full:
                for place in range(len(alongside) - 1, -1, -1):
                    if left[alongside[place]] <= berthed:
                        alongside.pop(place)
                alongside.append(call)
            started = now if _has_boxes(calls, call) else berthed + calls.half_setup
            times[BERTHED, plan, run, call] = berthed
            times[STARTED, plan, run, call] = times[EASED, plan, run, call] = started
            if not _has_boxes(calls, call):
                departure = calls.arrival[run, call] + calls.idle_stay[call]
                left[call] = times[LEFT, plan, run, call] = max(started + calls.half_setup, departure)
                continue
            working.append(call)
            stage[call] = calls.first_stage[call]
        else:
            call = working[ending]
            stage[call] += 1
            if stage[call] == calls.first_stage[call + 1]:
                left[call] = times[LEFT, plan, run, call] = now + calls.half_setup
                working.pop(ending)
                continue
            if calls.takes[stage[call]] < calls.takes[stage[call] - 1]:
                times[EASED, plan, run, call] = now
        laps_left[call] = calls.laps[stage[call]] * calls.pace[run, call]


def _has_boxes(calls: Calls, call: int) -> bool:
    return bool(calls.first_stage[call] < calls.first_stage[call + 1])


def _first_to_end(working: list[int], laps_left: list[float], speeds: list[float]) -> tuple[int, float]:
    """Which of the vessels at work is the first to end its stage, and in how many hours."""
    first, soonest = 0, inf
    for vessel in range(len(working)):
        hours = laps_left[working[vessel]] / speeds[vessel]
        if hours < soonest:
            first, soonest = vessel, hours
    return first, soonest


def _room_from(calls: Calls, call: int, moment: float, alongside: list[int], left: list[float]) -> float:
    """When, from this moment on, a call has a berth and its length of quay. Never, if it waits for one at work."""
    while True:
        vessels, metres, first_leaves = 0, calls.metres[call], inf
        for other in alongside:
            if left[other] > moment:
                vessels += 1
                metres += calls.metres[other]
                first_leaves = min(first_leaves, left[other])
        if vessels == 0 or (vessels < calls.berths and metres <= calls.quay_metres):
            return moment
        moment = first_leaves
