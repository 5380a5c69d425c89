"""Vehicles under the quay cranes: the loading sequence, hand-overs and buffers.

A queue is one crane's where vehicles are bound to cranes, and otherwise a whole vessel's.
"""

from acterm.simulation.kernel import Record, chance, rare_rule, road, rule, yard
from acterm.simulation.kernel.lines import clear, join, schedule, take
from acterm.simulation.layout import AT_IMPORT, EMPTY, MOST_CRANES, NONE
from acterm.terminal.plan import IMPORT, QUAY


@rule
def queue_of(t: Record, place: int, crane: int) -> int:
    return crane if t.rules.is_bound else MOST_CRANES + place


@rule
def _is_due(t: Record, queue: int, turn: int, window: int) -> bool:
    """Whether a box is among the next so many on its crane's list."""
    return turn == NONE or turn < t.cranes[queue].loaded + window


@rule
def _draw(t: Record, agv: Record) -> tuple[float, float]:
    """The crane's work for this lap, and its stoppage afterwards."""
    usual = t.rules.visits[agv.phase, QUAY]
    work = usual.minutes * agv.pace * chance.factor(t, QUAY, agv.key, QUAY, chance.WORK)
    return work, chance.stoppage(usual, agv.key, QUAY) * agv.pace


@rule
def _hand_over(t: Record, number: int, now: float, work: float) -> float:
    """The vehicle stands for its part of the work, then takes its import to the yard or is empty. Returns when."""
    agv = t.agvs[number]
    standing = work * t.rules.visits[agv.phase, QUAY].standing_share
    t.tally.wait[QUAY] += now - agv.since
    t.tally.held[QUAY] += standing
    agv.hands_over = t.rules.look_ahead > 0
    if t.rules.visits[agv.phase, IMPORT].minutes > 0.0:
        road.drive(t, number, now + standing, t.rules.out, IMPORT, AT_IMPORT)
    else:
        agv.step, agv.stands = EMPTY, QUAY
        schedule(t, number, now + standing)
    return float(now + standing)


@rule
def _begin_work(t: Record, queue: int, now: float, turn: int, phase: int, work: float, stop: float) -> int:
    """The crane that has been idle longest takes the job."""
    number = take(t.queues[queue].idle, t.cranes, NONE)
    crane = t.cranes[number]
    crane.is_busy, crane.stop = 1, stop
    if turn != NONE:
        crane.loaded += 1
    yard.count_visit(t, QUAY, number, phase, work, stop, now)
    schedule(t, t.crane_events + number, now + work)
    return number


@rule
def _next_vehicle(t: Record, queue: int, window: int) -> int:
    """Of the waiting vehicles that may be served, take the first to arrive."""
    waiting = t.queues[queue].waiting
    before, number = NONE, waiting.first
    while number != NONE and not _is_due(t, queue, t.agvs[number].turn, window):
        before, number = number, t.agvs[number].next
    return NONE if number == NONE else take(waiting, t.agvs, before)


@rule
def serve(t: Record, queue: int, now: float) -> None:
    """Start all that can start at one queue."""
    if t.rules.slots[QUAY]:
        while _fill_a_slot(t, queue, now) or _clear_a_slot(t, queue, now):
            pass
        return
    while t.queues[queue].idle.first != NONE:
        number = _next_vehicle(t, queue, t.rules.sequence)
        if number == NONE:
            return
        agv = t.agvs[number]
        work, stop = _draw(t, agv)
        crane, leave = _begin_work(t, queue, now, agv.turn, agv.phase, work, stop), _hand_over(t, number, now, work)
        if t.is_traced:
            yard.note(t, (agv.call, agv.lap, agv.phase, number, QUAY, crane), (agv.since, now, leave, now, now + work))


@rare_rule
def _fill_a_slot(t: Record, queue: int, now: float) -> bool:
    """With b slots and a sequence of s, only the next max(b, s) boxes may enter. So the slots never block the crane."""
    own = t.queues[queue]
    number = NONE if own.free.first == NONE else _next_vehicle(t, queue, max(t.rules.slots[QUAY], t.rules.sequence))
    if number == NONE:
        return False
    agv, slot = t.agvs[number], take(own.free, t.slots, NONE)
    job, t.slots[slot].is_taken = t.slots[slot].job, 1
    job.call, job.lap, job.phase, job.agv, job.turn = agv.call, agv.lap, agv.phase, number, agv.turn
    job.work, job.stop = _draw(t, agv)
    job.arrival, job.begin, job.leave = agv.since, now, _hand_over(t, number, now, job.work)
    join(own.buffered, t.slots, slot)
    return True


@rare_rule
def _clear_a_slot(t: Record, queue: int, now: float) -> bool:
    """A slot is held until the crane has made a hand-over of its own."""
    own = t.queues[queue]
    before, slot = NONE, own.buffered.first
    while slot != NONE and not _is_due(t, queue, t.slots[slot].job.turn, t.rules.sequence):
        before, slot = slot, t.slots[slot].next
    if slot == NONE or own.idle.first == NONE:
        return False
    job = t.slots[take(own.buffered, t.slots, before)].job
    crane = _begin_work(t, queue, now, job.turn, job.phase, job.work, job.stop)
    schedule(t, t.slot_events + slot, max(now, job.leave) + job.leave - job.begin)
    if t.is_traced:
        times = (job.arrival, job.begin, job.leave, now, now + job.work)
        yard.note(t, (job.call, job.lap, job.phase, job.agv, QUAY, crane), times)
    return True


@rule
def arrive(t: Record, number: int, now: float) -> int:
    """Returns the queue that the vehicle joins."""
    agv = t.agvs[number]
    queue, agv.since = queue_of(t, agv.place, agv.crane), now
    join(t.queues[queue].waiting, t.agvs, number)
    return queue


@rule
def free_slot(t: Record, slot: int) -> int:
    """Returns the queue that gains it, if its crane has a vessel."""
    queue: int = t.cranes[slot // t.rules.slots[QUAY]].queue
    t.slots[slot].is_taken = 0
    if queue != NONE:
        join(t.queues[queue].free, t.slots, slot)
    return queue


@rule
def free_crane(t: Record, number: int) -> int:
    """Returns the queue that gains it, if it has a vessel."""
    queue: int = t.cranes[number].queue
    t.cranes[number].is_busy = 0
    if queue != NONE:
        join(t.queues[queue].idle, t.cranes, number)
    return queue


@rare_rule
def relist(t: Record, queue: int) -> None:
    """Find a queue's idle cranes and free slots anew, after a crane has come or gone."""
    own, slots = t.queues[queue], t.rules.slots[QUAY]
    clear(own.idle)
    clear(own.free)
    for number in range(t.quay_cranes):
        if t.cranes[number].queue == queue:
            if not t.cranes[number].is_busy:
                join(own.idle, t.cranes, number)
            for slot in range(number * slots, (number + 1) * slots):
                if not t.slots[slot].is_taken:
                    join(own.free, t.slots, slot)
