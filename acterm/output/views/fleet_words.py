"""Service, dates and shares in the words of `fleet`."""

from datetime import datetime

from acterm.berths.records import FleetRecord, Service
from acterm.output.views import words
from acterm.studies.fleet import FleetResult


def percent(value: float) -> str:
    """Never rounded to none or to all."""
    shown = min(max(value, 0.001), 0.999) if 0 < value < 1 else value
    return f"{shown:,.1%}".replace(".0%", "%")


def level_share(level: float) -> str:
    return f"{words.plain(100 * level)}%"


def service_level(measure: str, level: float) -> str:
    amount = level_share(level)
    return f"{amount} of calls on time" if measure == "on_time" else f"a waiting ratio of at most {amount}"


def short_service(service: Service) -> str:
    share = service["on_time_share"]
    return f"a waiting ratio of {percent(service['waiting_ratio'])}" if share is None else f"{percent(share)} on time"


def service(result: FleetResult, plan: FleetRecord) -> str:
    """A clause, with the 95% margin where arrivals are random."""
    share = plan["on_time_share"]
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
