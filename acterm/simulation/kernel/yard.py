"""The yard cranes and the chargers: first come, first served, and booked on arrival."""

from math import log

import numpy as np

from acterm.arrays import Ints
from acterm.simulation.kernel import Record, chance, rare_rule, rule
from acterm.simulation.kernel.lines import book, due, first, line_size, open_line, schedule
from acterm.simulation.layout import CHARGED, NONE
from acterm.terminal.plan import AGVS, CHARGERS, EXPORT, IMPORT


@rare_rule
def open_stations(t: Record, units: Ints) -> None:
    used = 0
    for group in (IMPORT, EXPORT, CHARGERS):
        station, count = t.stations[group], units[group]
        station.count, station.queues = count, count if t.rules.per_crane[group] else min(count, 1)
        cranes = count // max(station.queues, 1)
        station.slots = cranes * t.rules.slots[group]
        station.crane_size, station.slot_size = line_size(cranes), line_size(station.slots)
        station.crane_lines, station.slot_lines = used, used + 2 * station.queues * station.crane_size
        used = station.slot_lines + 2 * station.queues * station.slot_size
        for queue in range(station.queues):
            open_line(t.board, station.crane_lines + 2 * queue * station.crane_size, station.crane_size, cranes)
            open_line(t.board, station.slot_lines + 2 * queue * station.slot_size, station.slot_size, station.slots)


@rule
def station_of(t: Record, group: int) -> int:
    """A pool goes by the import side's number."""
    return IMPORT if t.rules.pooled and group == EXPORT else group


@rule
def _buffer(t: Record, station: Record, queue: int, now: float, crane_free: float, standing: float) -> float:
    """When the vehicle can begin its hand-over in a slot, which is then held until the crane has made its own."""
    line, size = station.slot_lines + 2 * station.slot_size * queue, station.slot_size
    slot = first(t.board, line)
    begin = max(now, due(t.board, line, slot))
    book(t.board, line, size, slot, max(crane_free, begin + standing) + standing)
    return begin


@rule
def _serve(t: Record, group: int, key: int, now: float, minutes: float, standing: float) -> tuple[int, float, float]:
    """Book a crane for `minutes`. Returns it, and when hand-over and work begin. No `standing` uses no slot."""
    station = t.stations[np.uint64(station_of(t, group))]
    queue = int(chance.uniform(key, group, chance.PICK) * station.queues) if station.queues > 1 else 0
    size = station.crane_size
    line = station.crane_lines + 2 * size * queue
    crane = first(t.board, line)
    free = due(t.board, line, crane)
    begin = _buffer(t, station, queue, now, free, standing) if station.slots and standing >= 0.0 else max(now, free)
    start = max(begin, free)
    book(t.board, line, size, crane, start + minutes)
    return queue + crane, begin, start


@rule
def visit(t: Record, number: int, group: int, now: float) -> float:
    """A vehicle arrives at one side. Returns when it leaves; the crane finishes alone."""
    agv = t.agvs[number]
    usual = t.rules.visits[agv.phase, group]
    work = usual.minutes * agv.pace * chance.factor(t, group, agv.key, group, chance.WORK)
    stop, standing = chance.stoppage(usual, agv.key, group) * agv.pace, work * usual.standing_share
    crane, begin, start = _serve(t, group, agv.key, now, work + stop, standing)
    count_visit(t, group, crane, agv.phase, work, stop, start)
    t.tally.wait[station_of(t, group)] += begin - now
    t.tally.held[station_of(t, group)] += standing
    if t.is_traced:
        note(
            t, (agv.call, agv.lap, agv.phase, number, group, crane), (now, begin, begin + standing, start, start + work)
        )
    return float(begin + standing)


@rule
def count_visit(t: Record, group: int, crane: int, phase: int, work: float, stop: float, start: float) -> None:
    t.tally.busy[station_of(t, group)] += work
    t.tally.end[phase] = max(t.tally.end[phase], start + work)
    if stop > 0.0:
        t.tally.stopped[station_of(t, group)] += stop
        t.stopped_until[station_of(t, group), crane] = start + work + stop


@rare_rule
def note(t: Record, who: tuple[int, int, int, int, int, int], when: tuple[float, float, float, float, float]) -> None:
    seen, t.traced = t.seen[t.traced], t.traced + 1
    seen.call, seen.lap, seen.phase, seen.agv, seen.group, seen.crane = who
    seen.arrival, seen.begin, seen.leave, seen.start, seen.end = when


@rule
def _other_key(t: Record, side: int) -> int:
    return chance.child(chance.child(t.key, -1 - side), t.others[side])


@rare_rule
def await_other_move(t: Record, side: int, now: float) -> None:
    t.others[side] += 1
    gap = -log(1.0 - chance.uniform(_other_key(t, side), AGVS, chance.DRIVE)) / t.rules.other_rate[side]
    schedule(t, t.other_events + side - IMPORT, now + gap)


@rare_rule
def other_move(t: Record, side: int, now: float) -> None:
    """A truck queues with the vehicles, and uses no slot. Its wait counts once the yard has vessel work."""
    usual, key = t.rules.other_visits[side], _other_key(t, side)
    work = usual.minutes * chance.factor(t, side, key, side, chance.WORK)
    crane, _, start = _serve(t, side, key, now, work + chance.stoppage(usual, key, side), -1.0)
    if t.rules.pooled or t.tally.busy[side] > 0.0:
        t.tally.other_wait += start - now
        t.tally.others += 1
    if t.is_traced:
        note(t, (NONE, NONE, NONE, NONE, side, crane), (now, start, start + work, start, start + work))
    await_other_move(t, side, now)


@rule
def goes_to_charge(t: Record, number: int, now: float) -> bool:
    """After a lap, by chance. Once no laps are left to give, the charge is owed instead."""
    agv = t.agvs[number]
    likelihood = t.rules.charge_chance[agv.phase]
    if likelihood == 0.0 or chance.uniform(agv.key, CHARGERS, chance.STOPS) >= likelihood:
        return False
    usual = t.rules.visits[agv.phase, CHARGERS]
    work = usual.minutes * agv.pace * chance.factor(t, CHARGERS, agv.key, CHARGERS, chance.WORK)
    if t.laps_to_give == 0:
        t.tally.owed += work
        return False
    _, _, start = _serve(t, CHARGERS, agv.key, now, work, -1.0)
    t.tally.wait[CHARGERS] += start - now
    t.tally.held[CHARGERS] += work
    t.tally.busy[CHARGERS] += work
    agv.step, agv.charge_start, agv.charge_end = CHARGED, start, start + work
    schedule(t, number, start + work)
    return True
