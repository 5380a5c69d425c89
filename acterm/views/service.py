"""Service at the quay in words: the level to reach, what a plan gives, and what is in the way."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from acterm.berths.records import QuayObstacle, Service, ShortPromise
from acterm.errors import listed
from acterm.output.document import Medium, Table, Text
from acterm.studies.steps.call_lists import CallsResult
from acterm.views import notation
from acterm.views.catalogue import Key, record_table, stated
from acterm.views.wording import Wording

MOST_CALLS_ON_A_PAGE = 150
_PROMISES_NAMED, _MOST_PROMISES_ON_A_SCREEN = 3, 25
IN_THE_WAY = {
    "berths": "the berths",
    "quay": "the length of the quay",
    "promises": "promises too short for their boxes",
    "cranes_per_call": "the limit of cranes on one vessel",
    "storage": "the yard's storage",
    "trucks": "the trucks' wait",
}


class MeasureWording(NamedTuple):
    """The words for one way of measuring service. `key` is its figure in a plan, and `{}` stands for an amount."""

    key: str
    level: str
    reached: str
    bound: str
    more: str
    harm: str
    harm_heading: str


MEASURES = {
    "on_time": MeasureWording(
        key="on_time_share",
        level="{} of calls on time",
        reached="{} on time",
        bound="At least",
        more="calls on time",
        harm="is late",
        harm_heading="Late",
    ),
    "mean_stay": MeasureWording(
        key="mean_stay_hours",
        level="a mean stay of at most {}",
        reached="a mean stay of {}",
        bound="At most",
        more="shorter stays",
        harm="stays longer",
        harm_heading="Stays longer",
    ),
    "waiting_ratio": MeasureWording(
        key="waiting_ratio",
        level="a waiting ratio of at most {}",
        reached="a waiting ratio of {}",
        bound="At most",
        more="less waiting",
        harm="waits longer",
        harm_heading="Waits more",
    ),
}


def amount(say: Wording, measure: str, value: float) -> str:
    key = MEASURES[measure].key
    return stated(say, {key: value}, key) if measure == "mean_stay" else notation.percent_as_given(round(value, 4))


def level(say: Wording, measure: str, value: float) -> str:
    return MEASURES[measure].level.format(amount(say, measure, value))


def whole_level(say: Wording, result: CallsResult) -> str:
    """With any limit on the stay or on a truck's wait."""
    parts = [level(say, result.measure, result.level)]
    if result.most_stay_hours:
        parts.append(level(say, "mean_stay", result.most_stay_hours))
    if result.most_truck_wait_minutes is not None:
        parts.append(f"a truck's wait of at most {notation.duration(result.most_truck_wait_minutes / 60)}")
    return listed(parts)


def explained(say: Wording, result: CallsResult) -> Iterator[Text]:
    """Why this level holds, and which calls do not count towards it."""
    yield Text(" ".join(_source(result)), label="Why this service level")
    if short := result.short_promises:
        text = f"{_too_short(short)} Such a promise is no reason to buy."
        if result.measure == "on_time":
            text += " Its call is served, but left out of the share on time."
        yield Text(text, label="Promises that cannot be kept")


def _source(result: CallsResult) -> Iterator[str]:
    scenario, own = result.scenario, "State your own with quay.waiting_ratio, or quay.promised_rate and quay.on_time."
    if result.level_from == "promises":
        yield "The list's departures are promises, and quay.on_time is the share of them to keep."
    elif result.level_from == "scenario" and result.measure == "on_time":
        yield "The scenario promises each call its setup and its boxes at quay.promised_rate."
    elif result.level_from == "scenario":
        yield "It is the scenario's own quay.waiting_ratio."
    elif result.level_from == "usual":
        yield f"No call is promised a departure and the scenario states no level, so this is the usual one. {own}"
    elif result.level_from == "estimates":
        yield "The list's departures are taken as estimates. Waiting is allowed on top of work that is no slower."
    elif result.measure == "mean_stay":
        yield "The list's times are actual, so vessels may stay as long as they really did."
    else:
        yield (
            "A history alone sets no level for more traffic: if no stay could grow, any terminal would be full. So the "
            f"usual waiting is allowed, with work no slower than it was. {own}"
        )
    if result.most_stay_hours and scenario.demand and scenario.demand.larger_calls:
        yield "Larger calls may stay longer, to match."
    if result.most_truck_wait_minutes is not None:
        yield "A truck's wait is its mean for a crane in the peak hour."


def _too_short(calls: Sequence[ShortPromise]) -> str:
    worst = sorted(calls, key=lambda call: call["promised_hours"] - call["least_hours"])[:_PROMISES_NAMED]
    examples = "; ".join(
        f"{call['vessel']} is promised {notation.duration(round(call['promised_hours'], 1))} "
        f"and needs {notation.rough_time(call['least_hours'] - call['promised_hours'])} more"
        for call in worst
    )
    count = "One promise is" if len(calls) == 1 else f"{len(calls):,} promises are"
    which = ". The worst" if len(worst) < len(calls) else ""
    return (
        f"{count} too short even with all the equipment that a vessel can use and no other in port{which}: {examples}."
    )


def short_promises(say: Wording, result: CallsResult, obstacles: Sequence[QuayObstacle]) -> Iterator[Table]:
    """Those that are excused, or else those that are in the way."""
    calls = result.short_promises or [call for each in obstacles for call in each.get("calls", ())]
    media: list[Medium] = ["workbook"]
    if len(calls) <= MOST_CALLS_ON_A_PAGE:
        media.append("page")
    if _PROMISES_NAMED < len(calls) <= _MOST_PROMISES_ON_A_SCREEN:
        media.append("console")
    if calls:
        keys: list[Key] = [("vessel", "Vessel"), "arrival", "promised_hours", "least_hours"]
        yield record_table(say, "Promises", "Promises that are too short", keys, calls, media=media)


def reached(say: Wording, measure: str, service: Service) -> str:
    """What a plan gives, in a few words."""
    return MEASURES[measure].reached.format(stated(say, service, MEASURES[measure].key, with_margin=False))


def obstacle_sentence(
    say: Wording, measure: str, obstacle: QuayObstacle, most_booked: int | None = None, now: Service | None = None
) -> str:
    """`now` is the service as things are."""
    group, available, enough = obstacle["group"], obstacle["available"] or 0, obstacle["enough_alone"]
    if calls := obstacle.get("calls"):
        return _too_short(calls)
    if group == "berths":
        booked = most_booked or 0
        fact = f"The list books up to {booked:,} vessels at once on" if booked > available else "Vessels queue for"
        start = f"{fact} {notation.counted(available, 'berth')}"
    elif group == "quay":
        start = f"Vessels queue for {available:,} m of quay"
    elif group == "cranes_per_call":
        start = f"A vessel takes at most {say.counted(available, 'quay_cranes')}"
    else:
        start = f"There can be at most {say.counted(available, group)}"
    if purpose := obstacle.get("needed_for"):
        need = "storing the boxes takes" if purpose == "storage" else "the trucks' wait takes"
        return f"{start}, and {need} {enough:,} (--set {obstacle['key']}={enough})."
    if enough and group == "quay":
        return f"{start}, and {enough:,} m would be enough (--set {obstacle['key']}={enough}m)."
    if enough:
        return f"{start}, and {enough:,} would be enough (--set {obstacle['key']}={enough})."
    assert obstacle["if_lifted"]
    lifted = reached(say, measure, obstacle["if_lifted"])
    if now and lifted == reached(say, measure, now):
        return f"{start}, but even many more would leave it at {lifted}."
    return f"{start}, and many more would give {lifted}."
