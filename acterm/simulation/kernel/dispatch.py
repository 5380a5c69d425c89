"""Which vessel and crane an empty vehicle works for next."""

from acterm.simulation.kernel import Record, chance, road, rule
from acterm.simulation.kernel.lines import join, take
from acterm.simulation.layout import AT_EXPORT, AT_QUAY, NONE
from acterm.terminal.plan import EXPORT, IMPORT, QUAY


@rule
def _has_room(t: Record, crane: int) -> bool:
    """A crane whose look-ahead is full gives no lap."""
    return bool(t.rules.look_ahead == 0 or t.cranes[crane].ahead < t.rules.look_ahead)


@rule
def _cranes_with_room(t: Record, place: Record) -> int:
    if t.rules.look_ahead == 0:
        return int(place.cranes)
    count = 0
    for index in range(place.cranes):
        count += _has_room(t, place.crane[index])
    return count


@rule
def _vessel_for(t: Record, agv: Record) -> int:
    """The one with the fewest vehicles a crane. On a tie the vehicle stays with its own, or takes the earliest."""
    best, vehicles, cranes = NONE, 1, 0
    for index in range(t.working):
        place = t.places[t.order[index]]
        if place.given < place.laps and _cranes_with_room(t, place):
            margin = place.vehicles * cranes - vehicles * place.cranes
            if margin < 0 or (margin == 0 and place.call == agv.call):
                best, vehicles, cranes = t.order[index], place.vehicles, place.cranes
    return best


@rule
def _crane_for(t: Record, place: Record, agv: Record) -> int:
    """At random for a queue at each crane. Otherwise the one with the fewest vehicles, and its own on a tie."""
    best, least = NONE, 2 * t.fleet + 2
    to_pass = int(chance.uniform(agv.key, QUAY, chance.PICK) * _cranes_with_room(t, place)) if t.rules.at_random else 0
    for index in range(place.cranes):
        number = place.crane[index]
        if not _has_room(t, number):
            continue
        if t.rules.at_random:
            best, to_pass = number if to_pass == 0 else best, to_pass - 1
        else:
            load = 2 * t.cranes[number].vehicles + (number != agv.crane)
            best, least = number if load < least else best, min(load, least)
    return best


@rule
def _bind(t: Record, place: Record, agv: Record, loads: bool) -> None:
    """A box joins its crane's list as its lap is taken."""
    agv.crane = _crane_for(t, place, agv)
    crane = t.cranes[agv.crane]
    crane.vehicles, crane.ahead, crane.owed = crane.vehicles + 1, crane.ahead + 1, crane.owed + 1
    if loads and t.rules.sequence:
        agv.turn, crane.listed = crane.listed, crane.listed + 1


@rule
def _ease_off(place: Record, now: float) -> None:
    """A vessel with a fractional intensity wants one crane less for the rest of its laps."""
    place.wants, place.has_eased, place.eased = place.wants - 1, 1, now
    if place.cranes > place.wants:
        place.cranes -= 1
        place.closing = place.crane[place.cranes]


@rule
def _give_lap(t: Record, number: int, where: int, now: float) -> None:
    """The vehicle drives off from where it stands."""
    agv, place = t.agvs[number], t.places[where]
    while place.given == place.ends[place.phase]:
        place.phase += 1
    t.tally.start[place.phase] = min(t.tally.start[place.phase], now)
    t.tally.wait[QUAY] += now - agv.since
    agv.place, agv.call, agv.lap, agv.phase, agv.pace = where, place.call, place.given, place.phase, place.pace
    agv.key, agv.turn = chance.child(place.key, place.given), NONE
    place.given, place.vehicles, t.laps_to_give = place.given + 1, place.vehicles + 1, t.laps_to_give - 1
    loads, is_in_yard = t.rules.visits[agv.phase, EXPORT].minutes > 0.0, agv.stands == IMPORT
    if t.rules.is_bound:
        _bind(t, place, agv, loads)
    if place.given == place.ease_after:
        _ease_off(place, now)
    if loads:
        minutes, goal, step = t.rules.across if is_in_yard else t.rules.back, EXPORT, AT_EXPORT
    else:
        minutes, goal, step = t.rules.out if is_in_yard else 0.0, QUAY, AT_QUAY
    road.drive(t, number, now, minutes, goal, step)


@rule
def end_lap(t: Record, agv: Record, now: float) -> None:
    """A vehicle counts for its vessel and its crane until it is empty."""
    t.laps_to_end -= 1
    t.tally.end[agv.phase] = max(t.tally.end[agv.phase], now)
    if t.places[agv.place].call == agv.call:
        t.places[agv.place].vehicles -= 1
    if t.rules.is_bound:
        t.cranes[agv.crane].vehicles -= 1


@rule
def wait(t: Record, number: int, now: float) -> None:
    t.agvs[number].since = now
    join(t.idle, t.agvs, number)


@rule
def give_laps(t: Record, now: float) -> None:
    """The first to wait goes first."""
    while t.idle.first != NONE:
        where = _vessel_for(t, t.agvs[t.idle.first])
        if where == NONE:
            return
        _give_lap(t, take(t.idle, t.agvs, NONE), where, now)
