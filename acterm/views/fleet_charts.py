"""The charts of `fleet`."""

from collections.abc import Iterator, Sequence
from datetime import datetime

import numpy as np

from acterm.output.document import BarChart, BerthChart, BerthStay, ScatterChart, Series
from acterm.scenario.model import Quay
from acterm.studies.fleet import FleetResult
from acterm.terminal.plan import Plan
from acterm.views import words
from acterm.views.fleet_words import level_amount

_WEEK = 168
_MORE_SERVICE = {"on_time": "calls on time", "mean_stay": "shorter stays", "waiting_ratio": "less waiting"}
_MOST_WEEKS_IN_DETAIL = 5


def berths(result: FleetResult) -> Iterator[BerthChart]:
    """A long period also gets its worst week on its own, where names can be read."""
    quay, times = result.scenario.quay or Quay(), result.timetable
    stays = [
        BerthStay(
            call["vessel"],
            stay["berth"],
            stay["arrival"],
            stay["berthed"],
            stay["berthed"] + quay.setup / 120,
            stay["started"],
            stay["left"],
            stay["due"] if stay["on_time"] is False else None,
        )
        for call, stay in zip(result.calls, times, strict=True)
    ]
    steps, end = result.cranes_at_work, max(stay.left for stay in stays)
    used = max(stay.berth for stay in stays)
    remark = ", if all arrive as listed" * bool(quay.arrival_spread) or ", at the usual pace" * bool(quay.call_spread)
    whole = BerthChart(
        f"Berths and quay cranes, for {words.short_plan(result.shown)}{remark}",
        datetime.fromisoformat(result.calls[0]["arrival"]),
        (0.0, end),
        min(quay.berths or used, used + 3),
        stays,
        Series("quay cranes at work", [each["hours"] for each in steps], [each["quay_cranes"] for each in steps]),
        result.shown["quay_cranes"],
    )
    if end > _MOST_WEEKS_IN_DETAIL * _WEEK:
        first = _busiest_week(stays)
        inside = [stay for stay in stays if stay.left >= first and stay.arrival <= first + _WEEK]
        yield whole._replace(title=f"The busiest week{remark}", hours=(first, first + _WEEK), stays=inside)
    yield whole


def _busiest_week(stays: Sequence[BerthStay]) -> float:
    """The start of the week in which vessels spend the most hours in port."""
    moments = np.array([(stay.arrival, stay.left) for stay in stays]).ravel()
    order = np.argsort(moments, kind="stable")
    in_port, moments = np.cumsum(np.where(order % 2, -1, 1)), moments[order]
    so_far = np.cumsum([0, *(in_port[:-1] * np.diff(moments))])
    return float(moments[np.argmax(np.interp(moments + _WEEK, moments, so_far) - so_far)])


def service_levels(result: FleetResult) -> Iterator[BarChart]:
    levels = result.service_levels
    if len({Plan.of(each["plan"]) for each in levels if each["plan"]}) > 1:
        names = [
            level_amount(each["measure"], each["level"])
            + (f": {words.short_plan(each['plan'])}" if each["plan"] else "")
            for each in levels
        ]
        costs = [each["plan"]["cost"] if each["plan"] else None for each in levels]
        title = f"The cost of {_MORE_SERVICE[result.measure]}"
        missing = "out of reach" if all(each["proven"] for each in levels) else "none found"
        label = words.money_title("Cost", result.scenario.currency)
        yield BarChart(title, label, names, {"cost": costs}, missing=missing)


def real_stays(result: FleetResult) -> Iterator[ScatterChart]:
    if pairs := [
        (real, call["wait_hours"] + call["hours"]) for call in result.calls if (real := call.get("real_hours"))
    ]:
        yield predicted_beside_real("Predicted beside real stays", [Series("a call", *zip(*pairs, strict=True))])


def predicted_beside_real(title: str, points: Sequence[Series]) -> ScatterChart:
    ends = [0, max(value for each in points for value in (*each.x, *each.y))]
    return ScatterChart(title, "Real stay (hours)", "Predicted stay (hours)", points, [Series("equal", ends, ends)])
