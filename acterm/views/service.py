"""Service at the quay in words: the level to reach, what a plan gives, and what is in the way."""

from typing import NamedTuple

from acterm.berths.records import QuayObstacle, Service
from acterm.views import notation
from acterm.views.catalogue import stated
from acterm.views.wording import Wording

_PROMISES_NAMED = 3
IN_THE_WAY = {
    "berths": "the berths",
    "quay": "the length of the quay",
    "promises": "promises too short for their boxes",
    "cranes_per_call": "the limit of cranes on one vessel",
}


class Measure(NamedTuple):
    """The words for one way of measuring service. `key` is its figure in a plan, and `{}` stands for an amount."""

    key: str
    level: str
    reached: str
    bound: str
    more: str
    harm: str
    harm_heading: str


MEASURES = {
    "on_time": Measure(
        key="on_time_share",
        level="{} of calls on time",
        reached="{} on time",
        bound="At least",
        more="calls on time",
        harm="is late",
        harm_heading="Late",
    ),
    "mean_stay": Measure(
        key="mean_stay_hours",
        level="a mean stay of at most {}",
        reached="a mean stay of {}",
        bound="At most",
        more="shorter stays",
        harm="stays longer",
        harm_heading="Stays longer",
    ),
    "waiting_ratio": Measure(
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
    return stated(say, {key: value}, key) if measure == "mean_stay" else notation.percent_as_given(value)


def level(say: Wording, measure: str, value: float) -> str:
    return MEASURES[measure].level.format(amount(say, measure, value))


def reached(say: Wording, measure: str, service: Service) -> str:
    """What a plan gives, in a few words."""
    return MEASURES[measure].reached.format(stated(say, service, MEASURES[measure].key, with_margin=False))


def obstacle_sentence(
    say: Wording, measure: str, obstacle: QuayObstacle, most_booked: int | None = None, now: Service | None = None
) -> str:
    """`now` is the service as things are."""
    group, available, enough = obstacle["group"], obstacle["available"] or 0, obstacle["enough_alone"]
    if calls := obstacle.get("calls"):
        worst = sorted(calls, key=lambda call: call["promised_hours"] - call["least_hours"])[:_PROMISES_NAMED]
        examples = "; ".join(
            f"{call['vessel']} is promised {notation.duration(round(call['promised_hours'], 1))} "
            f"and needs {notation.rough_time(call['least_hours'] - call['promised_hours'])} more"
            for call in worst
        )
        count = "One promise is" if len(calls) == 1 else f"{len(calls):,} promises are"
        return f"{count} too short even with all the equipment that a vessel can use and no other in port: {examples}."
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
    if enough and group == "quay":
        return f"{start}, and {enough:,} m would be enough (--set {obstacle['key']}={enough}m)."
    if enough:
        return f"{start}, and {enough:,} would be enough (--set {obstacle['key']}={enough})."
    assert obstacle["if_lifted"]
    lifted = reached(say, measure, obstacle["if_lifted"])
    if now and lifted == reached(say, measure, now):
        return f"{start}, but even many more would leave it at {lifted}."
    return f"{start}, and many more would give {lifted}."
