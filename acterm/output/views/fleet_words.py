"""Service, dates and shares in the words of `fleet`."""

from datetime import datetime

from acterm.berths.records import FleetRecord, Service
from acterm.output.views import words
from acterm.studies.fleet import FleetResult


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
