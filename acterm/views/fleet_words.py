"""Service, dates and shares in the words of `fleet`."""

from datetime import datetime

from acterm.berths.records import FleetRecord, QuayObstacle, Service
from acterm.studies.fleet import FleetResult
from acterm.views import words

_PROMISES_NAMED = 3
IN_THE_WAY = {
    "berths": "the berths",
    "quay": "the length of the quay",
    "promises": "promises too short for their boxes",
    "cranes_per_call": "the limit of cranes on one vessel",
}


def percent(value: float) -> str:
    """Never rounded to none or to all."""
    shown = min(max(value, 0.001), 0.999) if 0 < value < 1 else value
    return f"{shown:,.1%}".replace(".0%", "%")


def level_amount(measure: str, level: float) -> str:
    return f"{level:,.1f} h" if measure == "mean_stay" else f"{words.plain(100 * level)}%"


def service_level(measure: str, level: float) -> str:
    amount = level_amount(measure, level)
    kinds = {
        "on_time": "{} of calls on time",
        "mean_stay": "a mean stay of at most {}",
        "waiting_ratio": "a waiting ratio of at most {}",
    }
    return kinds[measure].format(amount)


def short_service(service: Service) -> str:
    if "mean_stay_hours" in service:
        return f"a mean stay of {service['mean_stay_hours']:,.1f} h"
    share = service["on_time_share"]
    return f"a waiting ratio of {percent(service['waiting_ratio'])}" if share is None else f"{percent(share)} on time"


def service(result: FleetResult, plan: FleetRecord) -> str:
    """A clause, with the 95% margin where there are replications."""
    share = plan["on_time_share"]
    if "mean_stay_hours" in plan:
        spread = f" +/- {max(plan['mean_stay_hours_margin95'], 0.1):,.1f}" if "replications" in plan else ""
        return (
            f"vessels stay {plan['mean_stay_hours']:,.1f}{spread} h on average, and really stayed {result.level:,.1f} h"
        )
    if share is None:
        spread = f" +/- {percent(plan['waiting_ratio_margin95'])}" if "replications" in plan else ""
        if not plan["waiting_ratio"]:
            return "no vessel waits"
        return f"vessels wait {percent(plan['waiting_ratio'])}{spread} as long as they are served"
    if (margin := plan.get("on_time_share_margin95")) is not None:
        spread = f" +/- {percent(margin)}" if margin > 1e-9 else ""
        return f"{percent(share)}{spread} of calls leave on time"
    promised = sum(call["on_time"] is not None for call in result.calls)
    if promised == 1:
        return f"the one call with a departure leaves {'on time' if share else 'late'}"
    on_time = round(share * promised)
    return f"{on_time:,} of {promised:,} calls {'leaves' if on_time == 1 else 'leave'} on time ({percent(share)})"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def day(moment: str) -> str:
    date = datetime.fromisoformat(moment)
    return f"{date.day} {date:%B %Y}"


def clock(moment: str | None) -> str | None:
    return moment and moment[:16].replace("T", " ")


def obstacle_sentence(obstacle: QuayObstacle, most_booked: int | None, now: Service | None) -> str:
    """`now` is the service as things are."""
    group, available, enough = obstacle["group"], obstacle["available"] or 0, obstacle["enough_alone"]
    if calls := obstacle.get("calls"):
        worst = sorted(calls, key=lambda call: call["promised_hours"] - call["least_hours"])[:_PROMISES_NAMED]
        examples = "; ".join(
            f"{call['vessel']} is promised {words.duration(round(call['promised_hours'], 1))} "
            f"and needs {words.saving(call['least_hours'] - call['promised_hours'])} more"
            for call in worst
        )
        count = "One promise is" if len(calls) == 1 else f"{len(calls):,} promises are"
        return f"{count} too short even with all the equipment that a vessel can use and no other in port: {examples}."
    if group == "berths":
        booked = most_booked or 0
        fact = f"The list books up to {booked:,} vessels at once on" if booked > available else "Vessels queue for"
        start = f"{fact} {counted(available, 'berth')}"
    elif group == "quay":
        start = f"Vessels queue for {available:,} m of quay"
    elif group == "cranes_per_call":
        start = f"A vessel takes at most {words.counted(available, 'quay_cranes')}"
    else:
        start = f"There can be at most {words.counted(available, group)}"
    if enough:
        unit = "m" * (group == "quay")
        return f"{start}, and {enough:,}{unit and ' m'} would be enough (--set {obstacle['key']}={enough}{unit})."
    assert obstacle["if_lifted"]
    lifted = short_service(obstacle["if_lifted"])
    if now and lifted == short_service(now):
        return f"{start}, but even many more would leave it at {lifted}."
    return f"{start}, and many more would give {lifted}."
