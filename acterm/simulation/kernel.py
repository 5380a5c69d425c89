"""Replications of a call, compiled. Numba watches only this file for changes, so all compiled code is here.

Every queue is first come, first served, so when an AGV arrives its departure is known at once. The events are
therefore arrivals, one pending for each AGV; on a road that congests, departures are events too.

An AGV at the quay takes the next lap of the call. A lap's random numbers do not depend on the plan, so lap 17 has the
same times under every plan, and they are drawn once for all the plans that are played together.
"""

from collections.abc import Callable
from math import log
from typing import Any, TypeVar, cast

import numba
import numpy as np

from acterm.arrays import Ints
from acterm.simulation.layout import Records, record

_AGVS, _CHARGERS, _ROAD = 3, 4, 5
_NUMBER_MASK = (1 << 16) - 1
_NEVER = np.inf

# `visit` is the next one of its lap. `drive` is one that it is about to start, or -1. A charge runs `start` to `end`.
_AGV = record("lap phase visit driving", "drive start end")
# A group's cranes, its queues, the slots at each, and where its lines begin on the board.
_STATION = record("count queues slots crane_lines crane_size slot_lines slot_size")
_NODE = record("ticket", "time")

_Function = TypeVar("_Function", bound=Callable[..., Any])
OPTIONS = {"nogil": True, "error_model": "numpy"}


def _compiled(function: _Function) -> _Function:
    return cast("_Function", numba.njit(forceinline=True, **OPTIONS)(function))


# The rules.


@_compiled
def _stoppage(rng: np.random.Generator, visit: Any) -> float:
    """How long the crane stops after a visit. Both numbers are always drawn, so that laps stay alike if it is rarer."""
    if visit.stop_chance == 0.0:
        return 0.0
    stops, minutes = rng.random() < visit.stop_chance, visit.stop_minutes * rng.standard_exponential()
    return float(minutes) if stops else 0.0


@_compiled
def _queue(visit: Any, draw: Any, agv: int, cranes: int) -> int:
    """Which of the group's queues an AGV joins: its gang's, one at random, or the only one."""
    if visit.gangs:
        return agv % cranes
    return int(draw.pick * cranes) if visit.per_crane else 0


@_compiled
def _handover(visit: Any, draw: Any) -> float:
    """How long the AGV stands. The crane finishes alone."""
    return float(draw.work * visit.standing_share)


@_compiled
def _buffer(board: Records, line: int, size: int, now: float, crane_free: float, standing: float) -> float:
    """When the AGV can begin its hand-over in a slot, which is then held until the crane has made its own."""
    slot = _first(board, line)
    begin = max(now, float(board[line + size + slot].time))
    _book(board, line, size, slot, max(crane_free, begin + standing) + standing)
    return begin


@_compiled
def _congestion(phase: Any, drive: float, others: int) -> float:
    """What the other AGVs on the road add to a drive."""
    return float(drive * phase.congestion * others)


# A line holds the times at which its members (AGVs, cranes or slots) are next free, as a knock-out tournament whose
# winner is the earliest. A ticket is a time whose last bits are the member's number, so ties go to the lowest number.
# Unlike a heap, this compares without branching, which makes it about twice as fast.


@_compiled
def _first(board: Records, line: int) -> int:
    return int(board[np.uint64(line + 1)].ticket & _NUMBER_MASK)


@_compiled
def _book(board: Records, line: int, size: int, member: int, time: float) -> None:
    node, ticket = size + member, np.float64(time).view(np.int64) & ~_NUMBER_MASK | member
    board[np.uint64(line + node)].time = time
    while node > 1:
        board[np.uint64(line + node)].ticket = ticket
        ticket = min(ticket, board[np.uint64(line + (node ^ 1))].ticket)
        node >>= 1
    board[np.uint64(line + 1)].ticket = ticket


@_compiled
def _line_size(members: int) -> int:
    size = 1
    while size < members:
        size *= 2
    return size


@_compiled
def _open_line(board: Records, line: int, members: int) -> None:
    """Every member is free at time 0."""
    size = _line_size(members)
    for member in range(size):
        time = 0.0 if member < members else _NEVER
        board[line + size + member].time = time
        board[line + size + member].ticket = np.float64(time).view(np.int64) | member
    for node in range(size - 1, 0, -1):
        board[line + node].ticket = min(board[line + 2 * node].ticket, board[line + 2 * node + 1].ticket)


@_compiled
def _set_up(visits: Records, units: Ints) -> tuple[Records, Records]:
    """The stations, and a board with the AGVs' line first and then each queue's lines of cranes and of slots."""
    stations, used = np.zeros(len(units), _STATION), 2 * _line_size(units[_AGVS])
    for visit in visits.flat:
        station, count = stations[visit.group], units[visit.group]
        if visit.minutes > 0.0 and count and not station.count:
            station.count, station.queues = count, count if visit.per_crane or visit.gangs else 1
            station.slots = count // station.queues * visit.slots
            station.crane_size, station.slot_size = _line_size(count // station.queues), _line_size(station.slots)
            station.crane_lines, station.slot_lines = used, used + 2 * station.queues * station.crane_size
            used = station.slot_lines + 2 * station.queues * station.slot_size
    board = np.empty(used, _NODE)
    _open_line(board, 0, units[_AGVS])
    for station in stations:
        for queue in range(station.queues):
            _open_line(board, station.crane_lines + 2 * queue * station.crane_size, station.count // station.queues)
            _open_line(board, station.slot_lines + 2 * queue * station.slot_size, station.slots)
    return stations, board


@_compiled
def _gamma(rng: np.random.Generator, spread: Any) -> float:
    """A time with a mean of 1.

    For a cv below 1 this is the method of Marsaglia and Tsang (2000), and gives the numbers that NumPy's would.
    NumPy works out the method's two constants at every draw, which takes a third of a replication.
    """
    if spread.shape <= 1.0:
        return float(rng.standard_gamma(spread.shape) / spread.shape) if spread.shape else 1.0
    while True:
        normal = rng.standard_normal()
        root = 1.0 + spread.c * normal
        if root > 0.0:
            cube, square, uniform = root * root * root, normal * normal, rng.random()
            if uniform < 1.0 - 0.0331 * square * square or log(uniform) < square / 2 + spread.d * (
                1 - cube + log(cube)
            ):
                return float(spread.scale * cube)


@_compiled
def _draw_laps(rng: np.random.Generator, phases: Records, visits: Records, first: int, table: Records) -> None:
    """Fill the table with the times of the laps from `first` on."""
    end = 0
    for index, phase in enumerate(phases):
        start, end = end, end + phase.laps
        for row in range(max(start - first, 0), min(end - first, len(table))):
            for each in range(phase.visits):
                visit, draw = visits[index, each], table[row, each]
                draw.work = visit.minutes * _gamma(rng, visit.spread)
                draw.drive = visit.drive_minutes * _gamma(rng, phase.driving)
                draw.pick = rng.random() if visit.per_crane else 0.0
                draw.stop = _stoppage(rng, visit)
            charges, charger = (
                phase.charge_chance > 0.0 and rng.random() < phase.charge_chance,
                visits[index, phase.visits],
            )
            draw = table[row, phase.visits]
            draw.work = charger.minutes * _gamma(rng, charger.spread) if charges else 0.0
            draw.drive = draw.stop = 0.0


@_compiled
def _serve(board: Records, station: Any, visit: Any, draw: Any, agv: int, now: float) -> tuple[int, float, float]:
    """Book a crane for an AGV that arrives now. Returns the crane, and when the hand-over and the work begin."""
    queue, size = _queue(visit, draw, agv, station.count), station.crane_size
    line = station.crane_lines + 2 * size * queue
    crane = _first(board, line)
    free = float(board[np.uint64(line + size + crane)].time)
    begin = max(now, free)
    if visit.slots:
        slots = station.slot_lines + 2 * station.slot_size * queue
        begin = _buffer(board, slots, station.slot_size, now, free, _handover(visit, draw))
    start = max(begin, free)
    _book(board, line, size, crane, start + draw.work + draw.stop)
    return queue + crane, begin, start


@_compiled
def _close(phases: Records, visits: Records, stations: Records, board: Records, agvs: Records, tally: Any) -> None:
    """Work out who was on duty, and take off the stoppages and the charging that outlast it."""
    finish = tally.end.max()
    for group in range(_CHARGERS + 1):
        first, last, ended = (0.0, finish, 0.0) if group in (0, _AGVS, _CHARGERS) else (_NEVER, 0.0, 0.0)
        for index, phase in enumerate(phases):
            ended = max(ended, tally.end[index])
            for each in range(phase.visits):
                if visits[index, each].group == group:
                    first, last = min(first, tally.start[index]), max(last, ended)
        tally.duty[group] = max(last - first, 0.0)
        if group < _AGVS and tally.stopped[group] > 0.0:
            station = stations[group]
            for crane in range(station.count):
                size = station.crane_size
                leaf = station.crane_lines + (size + crane if size > 1 else 2 * crane + 1)
                tally.stopped[group] -= max(board[leaf].time - last, 0.0)
    for agv in agvs:
        undone = max(agv.end - max(agv.start, finish), 0.0)
        tally.wait[_CHARGERS] -= max(agv.start - finish, 0.0)
        tally.busy[_CHARGERS] -= undone
        tally.held[_CHARGERS] -= undone
        tally.owed += undone


@_compiled
def _play(
    rng: np.random.Generator,
    phases: Records,
    visits: Records,
    table: Records,
    is_drawn: bool,
    units: Ints,
    tally: Any,
    trace: Records,
) -> None:
    stations, board = _set_up(visits, units)
    agvs, held, size = np.zeros(units[_AGVS], _AGV), np.zeros((units[_AGVS], 4), table.dtype), _line_size(units[_AGVS])
    for state in agvs:
        state.visit, state.drive = phases[0].visits + 1, -1.0
    laps = 0
    for phase in phases:
        laps += phase.laps
    lap, row, issuing, left, on_the_road, traced = 0, 0, 0, phases[0].laps, 0, 0

    while True:
        agv = _first(board, 0)
        now = board[np.uint64(size + agv)].time
        if now == _NEVER:
            break
        state = agvs[np.uint64(agv)]
        phase = phases[np.uint64(state.phase)]
        if state.drive >= 0.0:
            delay = _congestion(phase, state.drive, on_the_road)
            tally.wait[_ROAD] += delay
            _book(board, 0, size, agv, now + state.drive + delay)
            state.drive, state.driving, on_the_road = -1.0, 1, on_the_road + 1
            continue
        state.driving, on_the_road = 0, on_the_road - state.driving

        if state.visit >= phase.visits:  # Back at the quay, or charged.
            charge = 0.0
            if state.visit == phase.visits:
                tally.end[state.phase] = max(tally.end[state.phase], now)
                charge = held[agv, state.visit].work
            if lap == laps:
                tally.owed += charge
                _book(board, 0, size, agv, _NEVER)
                continue
            if charge == 0.0:
                if left == 0:
                    issuing += 1
                    left, tally.start[issuing] = phases[issuing].laps, now
                if row == 0 and not is_drawn:
                    _draw_laps(rng, phases, visits, lap, table)
                for each in range(4):
                    held[np.uint64(agv), each] = table[np.uint64(row), each]
                state.lap, state.phase, state.visit = lap, issuing, 0
                lap, left, row = lap + 1, left - 1, row + 1 if row + 1 < len(table) else 0

        visit, draw = (
            visits[np.uint64(state.phase), np.uint64(state.visit)],
            held[np.uint64(agv), np.uint64(state.visit)],
        )
        group = np.uint64(visit.group)
        crane, begin, start = _serve(board, stations[group], visit, draw, agv, now)
        standing, end = _handover(visit, draw), start + draw.work
        leave = begin + standing
        tally.wait[group] += begin - now
        tally.held[group] += standing
        tally.busy[group] += draw.work
        tally.busy[_AGVS] += draw.drive
        state.visit += 1
        if group == _CHARGERS:
            state.start, state.end = start, end
        else:
            tally.stopped[group] += draw.stop
            tally.end[np.uint64(state.phase)] = max(tally.end[np.uint64(state.phase)], end)
            if traced < len(trace):
                seen, traced = trace[traced], traced + 1
                seen.lap, seen.phase, seen.agv, seen.group, seen.crane = state.lap, state.phase, agv, group, crane
                seen.arrival, seen.begin, seen.leave, seen.start, seen.end = now, begin, leave, start, end
        if phase.congestion > 0.0 and draw.drive > 0.0:
            state.drive = draw.drive
            _book(board, 0, size, agv, leave)
        else:
            _book(board, 0, size, agv, leave + draw.drive)

    _close(phases, visits, stations, board, agvs, tally)


def replicate(
    rng: np.random.Generator,
    phases: Records,
    visits: Records,
    table: Records,
    units: Ints,
    tallies: Records,
    trace: Records,
) -> None:
    """Fill the zeroed `tallies`, of shape (plans, replications). The records are described in `layout`.

    `units` has each plan's counts. `table` is room for the times of some laps, and of all if there are several plans.
    `trace` gets the first call's crane visits, as far as it has room.
    """
    for replication in range(tallies.shape[1]):
        for plan in range(len(units)):
            _play(rng, phases, visits, table, plan > 0, units[plan], tallies[plan, replication], trace)
            trace = trace[:0]
