"""Vessels: berths, setting up, and the dealing of quay cranes. All of these go in order of arrival.

So the calls that have berthed, are ready, have started, have finished and have left are each counted by one number.
"""

from acterm.simulation.kernel import Record, chance, quay, rare_rule
from acterm.simulation.kernel.lines import schedule
from acterm.simulation.layout import MOST_PHASES, NEVER, NONE, Records


@rare_rule
def _fits(t: Record, call: Record) -> bool:
    alongside = t.berthed - t.left
    has_room = t.metres + call.metres <= t.rules.quay_metres
    return bool(alongside == 0 or (alongside < t.rules.berths and has_room))


@rare_rule
def _finish(t: Record, stays: Records, call: int, leaves: float) -> None:
    """List the call among those that are to leave, in order of time. One with no boxes may lie longer than others."""
    stays[call].left, place = leaves, t.finished
    while place > t.left and stays[int(stays[place - 1].leaving)].left > leaves:
        stays[place].leaving, place = stays[place - 1].leaving, place - 1
    stays[place].leaving, t.finished = call, t.finished + 1


@rare_rule
def _start(t: Record, call: Record, stay: Record, now: float) -> None:
    """The places that are free follow those at work in `order`."""
    place, t.working = t.places[t.order[t.working]], t.working + 1
    place.call, place.key, place.pace = t.started, chance.child(t.key, call.number), call.pace
    place.laps = place.given = place.done = place.phase = place.cranes = place.vehicles = place.has_eased = 0
    place.wants, place.ease_after, place.closing = call.cranes, call.ease_after, NONE
    for phase in range(MOST_PHASES):
        place.laps += call.laps[phase]
        place.ends[phase] = place.laps
    stay.started = now


@rare_rule
def _give_cranes(t: Record, where: int, now: float) -> None:
    place = t.places[where]
    for number in range(t.quay_cranes):
        crane = t.cranes[number]
        if crane.place == NONE and place.cranes < place.wants:
            crane.place, crane.queue = where, quay.queue_of(t, where, number)
            place.crane[place.cranes], place.cranes, t.spare = number, place.cranes + 1, t.spare - 1
            quay.relist(t, crane.queue)
            quay.serve(t, crane.queue, now)


@rare_rule
def _take_crane(t: Record, number: int) -> None:
    crane = t.cranes[number]
    queue, crane.place, crane.queue, t.spare = crane.queue, NONE, NONE, t.spare + 1
    quay.relist(t, queue)


@rare_rule
def move_on(t: Record, calls: Records, stays: Records, now: float) -> None:
    """Let vessels leave, berth and start as far as they can by now, and set the time to look again."""
    while True:
        leaving = int(stays[t.left].leaving) if t.left < t.finished else NONE
        leaves = stays[leaving].left if leaving != NONE else NEVER
        berths = calls[t.berthed].arrival if t.berthed < len(calls) and _fits(t, calls[t.berthed]) else NEVER
        is_ready = stays[t.ready].berthed + t.rules.half_setup if t.ready < t.berthed else NEVER
        if leaves <= now:
            t.metres, t.left = t.metres - calls[leaving].metres, t.left + 1
        elif berths <= now:
            stays[t.berthed].berthed = now
            t.metres, t.berthed = t.metres + calls[t.berthed].metres, t.berthed + 1
        elif is_ready <= now:
            if calls[t.ready].cranes == 0:
                stays[t.ready].started = stays[t.ready].eased = now
                _finish(t, stays, t.ready, max(now + t.rules.half_setup, calls[t.ready].earliest_departure))
            t.ready += 1
        else:
            break
    schedule(t, t.harbour_event, min(leaves, berths, is_ready))
    index = 0
    while t.spare and (index < t.working or t.started < t.ready):
        if index == t.working:
            if calls[t.started].cranes:
                _start(t, calls[t.started], stays[t.started], now)
            t.started += 1
        else:
            _give_cranes(t, t.order[index], now)
            index += 1


@rare_rule
def release_cranes(t: Record, stays: Records, number: int, now: float) -> bool:
    """After a quay move by crane `number`: all cranes if it was the vessel's last, or one that it no longer wants."""
    where = t.cranes[number].place
    place = t.places[where]
    if place.done == place.laps:
        for each in range(t.quay_cranes):
            if t.cranes[each].place == where:
                _take_crane(t, each)
        stays[place.call].eased = place.eased if place.has_eased and place.closing == NONE else now
        _finish(t, stays, place.call, now + t.rules.half_setup)
        t.working -= 1
        for index in range(t.working):
            if t.order[index] == where:
                t.order[index], t.order[index + 1] = t.order[index + 1], where
        return True
    if place.done < place.ease_after or (t.rules.is_bound and t.cranes[place.closing].owed):
        return False
    _take_crane(t, place.closing if t.rules.is_bound else number)
    place.closing, place.eased = NONE, now
    return True
