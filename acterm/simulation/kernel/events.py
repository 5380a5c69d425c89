"""Playing a list of calls: the opening, one event after another, and the closing of the tally."""

from acterm.arrays import Ints
from acterm.simulation.kernel import Record, chance, dispatch, harbour, quay, rare_rule, road, rule, yard
from acterm.simulation.kernel.lines import clear, due, first, line_size, open_line, schedule
from acterm.simulation.layout import (
    AT_EXPORT,
    AT_IMPORT,
    AT_QUAY,
    CHARGED,
    EMPTY,
    MOST_CRANES,
    MOST_PHASES,
    NEVER,
    NONE,
    SETTING_OFF,
    Records,
)
from acterm.terminal.plan import AGVS, CHARGERS, EXPORT, IMPORT, QUAY

_ENDED, _STOPPED = 1, 2  # What a busy crane's next event ends.


@rare_rule
def _open(t: Record, calls: Records, units: Ints) -> None:
    """All vehicles wait at the quay, and no crane has a vessel."""
    t.fleet, t.quay_cranes, t.spare = units[AGVS], units[QUAY], units[QUAY]
    t.crane_events, t.slot_events = t.fleet, t.fleet + t.quay_cranes
    t.other_events = t.slot_events + t.quay_cranes * t.rules.slots[QUAY]
    t.harbour_event = t.other_events + 2
    t.size = line_size(t.harbour_event + 1)
    open_line(t.calendar, 0, t.size, 0)
    t.on_the_road = t.working = t.berthed = t.ready = t.started = t.finished = t.left = t.laps_to_give = t.traced = 0
    t.metres = 0.0
    for call in range(len(calls)):
        for phase in range(MOST_PHASES):
            t.laps_to_give += calls[call].laps[phase]
    t.laps_to_end = t.laps_to_give
    yard.open_stations(t, units)
    _open_quay(t)
    clear(t.idle)
    for number in range(t.fleet):
        agv = t.agvs[number]
        agv.stands, agv.call, agv.crane, agv.driving, agv.hands_over = QUAY, NONE, NONE, 0, 0
        agv.charge_start = agv.charge_end = 0.0
        dispatch.wait(t, number, 0.0)
    for group in range(AGVS):
        t.others[group] = 0
        for crane in range(units[QUAY] if group == QUAY else t.stations[group].count):
            t.stopped_until[group, crane] = 0.0
        if t.rules.other_rate[group] > 0.0:
            yard.await_other_move(t, group, 0.0)
    for phase in range(MOST_PHASES):
        t.tally.start[phase] = NEVER
    schedule(t, t.harbour_event, 0.0)


@rare_rule
def _open_quay(t: Record) -> None:
    for number in range(t.quay_cranes):
        crane, t.order[number] = t.cranes[number], number
        crane.place = crane.queue = NONE
        crane.is_busy = crane.vehicles = crane.ahead = crane.owed = crane.listed = crane.loaded = 0
        for queue in (number, MOST_CRANES + number):
            clear(t.queues[queue].waiting)
            clear(t.queues[queue].buffered)
    for slot in range(t.quay_cranes * t.rules.slots[QUAY]):
        t.slots[slot].is_taken = 0


@rule
def _vehicle_event(t: Record, number: int, now: float) -> int:
    """Returns the queue at the quay in which something may now start, if any."""
    agv = t.agvs[number]
    step = agv.step
    if agv.hands_over:
        agv.hands_over, t.cranes[agv.crane].ahead = 0, t.cranes[agv.crane].ahead - 1
    road.arrive(t, agv)
    if step == AT_QUAY:
        return quay.arrive(t, number, now)
    if step == SETTING_OFF:
        road.set_off(t, number, now)
    elif step == AT_EXPORT or step == AT_IMPORT:  # noqa: SIM109  # Numba compiles `in` as a loop.
        leaving = yard.visit(t, number, EXPORT if step == AT_EXPORT else IMPORT, now)
        if step == AT_EXPORT:
            road.drive(t, number, leaving, t.rules.back, QUAY, AT_QUAY)
        else:
            agv.step, agv.stands = EMPTY, IMPORT
            schedule(t, number, leaving)
    else:
        if step != CHARGED:
            dispatch.end_lap(t, agv, now)
        if step == CHARGED or not yard.goes_to_charge(t, number, now):
            dispatch.wait(t, number, now)
    return NONE


@rule
def _end_move(t: Record, crane: Record) -> bool:
    """Counts the crane's move, if that is what has ended. Returns whether its vessel may now give up cranes."""
    if crane.is_busy != _ENDED:
        return False
    place, crane.owed = t.places[crane.place], crane.owed - 1
    place.done += 1
    return bool(place.done == place.laps or place.closing != NONE)


@rule
def _stop_or_go_on(t: Record, number: int, now: float) -> int:
    """After a quay move or a stoppage. Returns the queue in which something may now start, if any."""
    crane = t.cranes[number]
    if crane.is_busy == _ENDED and crane.stop > 0.0:
        crane.is_busy = _STOPPED
        schedule(t, t.crane_events + number, now + crane.stop)
        return NONE
    return quay.free_crane(t, number)


@rare_rule
def _close(t: Record) -> None:
    """Work out who was on duty, and take off the stoppages and the charging that outlast it."""
    tally, finish = t.tally, max(t.tally.end[0], t.tally.end[1], t.tally.end[2])
    for group in range(CHARGERS + 1):
        begins, ends, ended = 0.0, finish, 0.0
        if IMPORT <= group <= EXPORT and not t.rules.pooled:
            begins, ends = NEVER, 0.0
            for phase in range(MOST_PHASES):
                ended = max(ended, tally.end[phase])
                if t.rules.visits[phase, group].minutes > 0.0:
                    begins, ends = min(begins, tally.start[phase]), ended
        tally.duty[group] = max(ends - begins, 0.0)
        for crane in range(t.quay_cranes if group == QUAY else t.stations[group].count if group < AGVS else 0):
            tally.stopped[group] -= max(t.stopped_until[group, crane] - ends, 0.0)
    for number in range(t.fleet):
        agv = t.agvs[number]
        undone = max(agv.charge_end - max(agv.charge_start, finish), 0.0)
        tally.wait[CHARGERS] -= max(agv.charge_start - finish, 0.0)
        tally.busy[CHARGERS] -= undone
        tally.held[CHARGERS] -= undone
        tally.owed += undone
    tally.unfinished = t.laps_to_end + t.berthed - t.left


@rare_rule
def _play(t: Record, calls: Records, stays: Records, trace: Records, stop: Ints) -> int:
    """Returns the number of visits, of which `trace` gets as many as it has room for.

    Only rare rules are handed an array: numba counts its references at each call, which would take a tenth of the time.
    """
    traced = 0
    while t.laps_to_end or t.left < len(calls):
        member = first(t.calendar, 0)
        now, queue = due(t.calendar, 0, member), NONE
        t.calendar.times[member] = NEVER
        if now == NEVER or stop[0]:
            break
        if member < t.crane_events:
            queue = _vehicle_event(t, member, now)
        elif member < t.slot_events:
            number = member - t.crane_events
            if _end_move(t, t.cranes[number]) and harbour.release_cranes(t, stays, number, now):
                harbour.move_on(t, calls, stays, now)
            queue = _stop_or_go_on(t, number, now)
        elif member < t.other_events:
            queue = quay.free_slot(t, member - t.slot_events)
        elif member < t.harbour_event:
            yard.other_move(t, IMPORT + member - t.other_events, now)
        else:
            harbour.move_on(t, calls, stays, now)
        if queue != NONE:
            quay.serve(t, queue, now)
        dispatch.give_laps(t, now)
        if due(t.calendar, 0, member) == NEVER:  # Most events book their own next one, which saves this.
            schedule(t, member, NEVER)
        if t.traced:
            for index in range(min(t.traced, len(trace) - traced)):
                trace[traced + index] = t.seen[index]
            traced, t.traced = traced + t.traced, 0
    return traced


def replicate(
    terminal: Records,
    key: int,
    start: int,
    calls: Records,
    units: Ints,
    tallies: Records,
    stays: Records,
    trace: Records,
    stop: Ints,
) -> int:
    """Play each plan in `units` for the replications from `start` on, and fill the zeroed `tallies`.

    `terminal` is one record, with its rules set. `tallies` is (plans, replications). `calls` is (replications, calls)
    and `stays` (plans, replications, calls); one row of either may serve for all. Another thread may set
    `stop[0]`, which leaves the replications unfinished.
    """
    t, traced = terminal[0], 0
    t.is_traced = len(trace) > 0
    for plan in range(len(units)):
        for run in range(tallies.shape[1]):
            t.key, t.tally = chance.child(key, start + run), tallies[plan, run]
            own = calls[run % len(calls)]
            _open(t, own, units[plan])
            traced = _play(t, own, stays[plan % len(stays), run % stays.shape[1]], trace, stop)
            _close(t)
            tallies[plan, run] = t.tally
    return traced
