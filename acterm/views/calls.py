"""The calls of `fleet`, one by one: the berth chart, and the tables that name vessels."""

from collections.abc import Iterator, Sequence

import numpy as np

from acterm.berths.records import CallRecord
from acterm.output.document import BerthChart, BerthStay, Medium, ScatterChart, Series, Table
from acterm.planning.call_records import MOST_KEY_CALLS
from acterm.scenario.model import Quay
from acterm.studies.fleet import FleetResult
from acterm.terminal.plan import Plan
from acterm.terminal.records import figure_of
from acterm.views import notation, service
from acterm.views.calibrate_history import predicted_beside_real
from acterm.views.catalogue import Key, record_table
from acterm.views.wording import Wording

_WEEK = 168
_MOST_WEEKS_IN_DETAIL = 5
_MOST_LATE_SHOWN = 10
_VESSEL: tuple[Key, ...] = (("vessel", "Vessel"), "arrival")
_SHORT_NAMES = {
    "quay_cranes": "QC",
    "import_yard_cranes": "import YC",
    "export_yard_cranes": "export YC",
    "yard_cranes": "YC",
}


def berth_charts(say: Wording, result: FleetResult) -> Iterator[BerthChart]:
    """A long period also gets its worst week on its own, where names can be read."""
    quay = result.scenario.quay or Quay()
    stays = [
        BerthStay(
            label=call["vessel"],
            berth=stay["berth"],
            arrival=stay["arrival"],
            berthed=stay["berthed"],
            ready=stay["berthed"] + quay.setup / 60 / 2,
            started=stay["started"],
            left=stay["left"],
            late_from=stay["due"] if stay["on_time"] is False else None,
        )
        for call, stay in zip(result.calls, result.timetable, strict=True)
    ]
    steps, end = result.cranes_at_work, max(stay.left for stay in stays)
    used, remark = max(stay.berth for stay in stays), ""
    if quay.arrival_spread:
        remark = ", if all arrive as listed"
    elif quay.call_spread:
        remark = ", at the usual pace"
    whole = BerthChart(
        f"Berths and quay cranes, for {say.short_plan(result.shown)}{remark}",
        notation.moment(result.calls[0]["arrival"]),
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


def real_stays(result: FleetResult) -> Iterator[ScatterChart]:
    pairs = [(real, call["wait_hours"] + call["hours"]) for call in result.calls if (real := call.get("real_hours"))]
    if pairs:
        yield predicted_beside_real("Predicted beside real stays", [Series("a call", *zip(*pairs, strict=True))])


def key_calls(say: Wording, result: FleetResult) -> Iterator[Table]:
    if not (calls := result.key_calls):
        return
    kinds, measure = sum(count > 1 for count in Plan.of(result.shown)), service.MEASURES[result.measure]

    def less(needs: Sequence[str]) -> str | None:
        if len(needs) == kinds > 2:
            return "of any kind"
        return ", ".join(_SHORT_NAMES.get(key) or say.unit(key) for key in needs) or None

    if calls[0]["needs"]:
        title = "The calls that set the fleet" if result.plans_considered > 1 else "The calls that need all of it"
        often = " more often" if "replications" in result.shown and result.measure == "on_time" else ""
        note = (
            f"Each {measure.harm}{often} with one unit less: a quay crane (QC), a yard crane (YC) or {say.a_vehicle}."
        )
        if len(calls) == MOST_KEY_CALLS:
            note += f" These are the {MOST_KEY_CALLS} that suffer most."
        note += " Moving or easing them is the way to a smaller fleet."
    else:
        title, note = "The calls with least time to spare", "One unit less of anything would make no more calls late."
    keys = [*_VESSEL, "spare_hours", ("less", f"{measure.harm_heading} with one less")]
    yield record_table(say, "Key calls", title, keys, [{**call, "less": less(call["needs"])} for call in calls], note)


def late_calls(say: Wording, result: FleetResult) -> Iterator[Table]:
    key = "late_hours" if result.measure == "on_time" else "wait_hours"
    excused = {call["number"] for call in result.short_promises}
    calls = [call for call in result.calls if figure_of(call, key) and call["number"] not in excused]
    calls.sort(key=lambda call: -(figure_of(call, key) or 0))
    if not calls:
        return
    title, notes = "Late calls", []
    if len(calls) > _MOST_LATE_SHOWN:
        notes.append(f"The worst {_MOST_LATE_SHOWN} of {len(calls):,}.")
    if "replications" in result.shown:
        title = "Calls that can be late"
        notes.append("Hours are means over the replications.")
    if key == "wait_hours":
        title = "Calls that wait"
    note = " ".join([*notes, "A CSV file or workbook has every call."])
    yield _table(say, "Late calls", title, calls[:_MOST_LATE_SHOWN], note, ("console", "page"))


def all_calls(say: Wording, result: FleetResult) -> Iterator[Table]:
    """A printed page has room for fewer dates than a workbook."""
    note = "Imports and exports include shifts."
    if "replications" in result.shown:
        note += " Figures are means."
    if widest := max(call.get("stay_hours_margin95", 0.0) for call in result.calls):
        note += f" A call's hours in port are good to +/- {notation.rough_time(widest)} at worst, at 95% confidence."
    departure = ("departure", "Really left" if "real_hours" in result.calls[0] else "Due")
    more: list[Key] = ["berthed", "left", departure, "imports", "exports"]
    yield _table(say, "Calls", "Every call", result.calls, note, ["workbook"], more)
    if len(result.calls) <= service.MOST_CALLS_ON_A_PAGE:
        yield _table(say, "Calls in brief", "Every call", result.calls, note, ["page"], ["imports", "exports"])


def _table(
    say: Wording,
    name: str,
    title: str,
    calls: Sequence[CallRecord],
    note: str,
    media: Sequence[Medium],
    more: Sequence[Key] = (),
) -> Table:
    rows = [
        {
            **call,
            "served_hours": call["hours"],
            "on_time_share": call["on_time"] if isinstance(call["on_time"], float) else None,
        }
        for call in calls
    ]
    keys = [*_VESSEL, *more, "wait_hours", "served_hours", "real_hours", "late_hours", "on_time_share"]
    return record_table(say, name, title, keys, rows, note, media=media)
