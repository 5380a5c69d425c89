"""The tables and charts of `fleet`."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime

import numpy as np

from acterm.berths.records import CallRecord, FleetRecord
from acterm.output.document import BarChart, BerthChart, BerthStay, Block, Column, Series, Table
from acterm.output.views import words
from acterm.output.views.common import Field, measure, record_table, share
from acterm.scenario.model import Quay
from acterm.scenario.ranges import spell_schedule
from acterm.studies.fleet import FleetResult
from acterm.terminal.plan import Plan
from acterm.terminal.records import Row, figure_of

_WEEK = 168
_MOST_WEEKS_IN_DETAIL = 5
_MOST_LATE_SHOWN, _MOST_CALLS_ON_A_PAGE = 10, 150
_CRANES_NOTE = "Cranes are quay + import yard + export yard."
_BUSY = {
    "quay_cranes": "quay_utilization",
    "import_yard_cranes": "import_yard_utilization",
    "export_yard_cranes": "export_yard_utilization",
    "agvs": "agv_utilization",
}


def percent(value: float) -> str:
    """Never rounded to none or to all."""
    shown = min(max(value, 0.001), 0.999) if 0 < value < 1 else value
    return f"{shown:,.1%}".replace(".0%", "%")


def service_level(key: str, level: float) -> str:
    amount = f"{words.plain(100 * level)}%"
    return f"{amount} of calls on time" if key == "on_time" else f"a waiting ratio of at most {amount}"


def day(moment: str) -> str:
    date = datetime.fromisoformat(moment)
    return f"{date.day} {date:%B %Y}"


def _clock(moment: str | None) -> str | None:
    return moment and moment[:16].replace("T", " ")


def _cost(result: FleetResult, title: str = "Cost") -> str:
    return f"{title} in {result.scenario.currency}" if result.scenario.currency else title


def berth_charts(result: FleetResult) -> Iterator[BerthChart]:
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
    remark = ", if all arrive as listed" * bool(quay.arrival_spread)
    whole = BerthChart(
        f"Berths and quay cranes at work{remark}",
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


def _plan_fields(result: FleetResult, plans: Sequence[FleetRecord]) -> list[Field]:
    return [
        Field("schedule", Column("Cranes")),
        Field("agvs", Column("AGVs", 0)),
        share("on_time_share", "On time") if result.measure == "on_time" else share("waiting_ratio", "Waiting"),
        measure("cost", _cost(result), plans),
        measure("extra_cost", "Extra cost", plans, like="cost", signed=True),
    ]


def _plan_row(plan: FleetRecord) -> Row:
    return {**plan, "schedule": spell_schedule(Plan.of(plan).schedule)}


def service_levels(result: FleetResult) -> Iterator[Block]:
    levels, on_time = result.service_levels, result.measure == "on_time"
    plans = [each["plan"] for each in levels if each["plan"]]
    if not plans:
        return
    rows = [
        {
            **(_plan_row(each["plan"]) if each["plan"] else {"schedule": "none" if each["proven"] else "none found"}),
            "level": f"{words.plain(100 * each['level'])}%",
            "extra_cost": each["extra_cost"],
        }
        for each in levels
    ]
    fields = [Field("level", Column("At least" if on_time else "At most")), *_plan_fields(result, plans)]
    sure = "" if all(each["proven"] for each in levels) else " Each is the cheapest found."
    title = "What each level of service costs"
    yield record_table("Service levels", title, fields, rows, _CRANES_NOTE + sure)

    if len({Plan.of(plan) for plan in plans}) > 1:
        names = [
            f"{row['level']}: {words.tight_plan(each['plan']) or 'none'}"
            for row, each in zip(rows, levels, strict=True)
        ]
        costs = [each["plan"]["cost"] if each["plan"] else None for each in levels]
        yield BarChart(title, _cost(result), names, {"cost": costs}, missing="out of reach")


def alternatives(result: FleetResult) -> Iterator[Table]:
    if plans := result.alternatives:
        rows = [_plan_row(each) | {"extra_cost": each["cost"] - result.shown["cost"]} for each in plans]
        title = "Next-cheapest plans found"
        yield record_table("Alternatives", title, _plan_fields(result, plans), rows, _CRANES_NOTE, labels=2)


def equipment(result: FleetResult) -> Table:
    plan, charging = result.shown, result.scenario.agvs.charging
    counts = {key: figure_of(plan, key) for key in _BUSY} | {"chargers": charging and charging.chargers}
    rows: list[Row] = [
        {"part": words.GROUPS.get(part, part), "count": counts.get(part), "busy": figure_of(plan, _BUSY.get(part, ""))}
        | {"cost": cost, "share": cost / plan["cost"] if plan["cost"] else None}
        for part in (*counts, "berth", "energy")
        if (cost := figure_of(plan, f"cost_{part}")) is not None and counts.get(part) != 0
    ]
    rows.append({"part": "total", "cost": plan["cost"]})
    fields = [
        Field("part", Column("Pays for")),
        Field("count", Column("Count", 0)),
        share("busy", "Busy"),
        measure("cost", _cost(result), [plan]),
        share("share", "Share"),
    ]
    note = (
        f"Busy is of the whole period. At a vessel, a quay crane moves {words.figure(plan['boxes_per_crane_hour'], 3)} "
        f"boxes an hour. There are {plan['agvs_per_quay_crane']:.1f} AGVs a quay crane."
    )
    note += f" Energy is {words.figure(plan['kwh_per_box'], 3)} kWh a box" if "kwh" in plan else ""
    note += f", and {words.figure(plan['co2_kg'])} kg of CO2 in all." if "co2_kg" in plan else "." * ("kwh" in plan)
    return record_table("Equipment", "What the cost pays for", fields, rows, note)


_VESSEL = (Field("vessel", Column("Vessel")), Field("when", Column("Arrives")))


def _hours(key: str, title: str) -> Field:
    return Field(key, Column(title, 1))


def _dated(record: Mapping[str, object]) -> Row:
    return {**record, "when": _clock(str(record["arrival"]))}


def key_calls(result: FleetResult) -> Iterator[Table]:
    if not (calls := result.key_calls):
        return
    kinds = {"quay_cranes": "QC", "import_yard_cranes": "import YC", "export_yard_cranes": "export YC", "agvs": "AGV"}
    harm = "Late" if result.measure == "on_time" else "Waits more"
    rows = [_dated(call) | {"fewer": ", ".join(kinds[key] for key in call["needs"]) or None} for call in calls]
    fields = [
        *_VESSEL,
        Field("spare_hours", Column("Hours to spare", 2)),
        Field("fewer", Column(f"{harm} with one less")),
    ]
    if any(call["needs"] for call in calls):
        often = " more often" * ("replications" in result.shown and result.measure == "on_time")
        title = "The calls that set the fleet"
        note = f"Each {'is late' if harm == 'Late' else 'waits longer'}{often} with one unit less of what is named."
    else:
        title, note = "The calls with least time to spare", "One unit less of anything would make no more calls late."
    yield record_table("Key calls", title, fields, rows, f"{note} Moving or easing them is the way to a smaller fleet.")


def _call_table(name: str, title: str, calls: Sequence[CallRecord], note: str, in_full: bool) -> Table:
    is_mean = any(isinstance(call["on_time"], float) for call in calls)
    rows = [
        _dated(call)
        | {key: _clock(call[key]) for key in ("berthed", "left", "departure")}
        | {"chance": call["on_time"] if is_mean else None}
        for call in calls
    ]
    boxes = int(any(call["imports"] % 1 for call in calls))
    more = [
        *(
            Field(key, Column(title))
            for key, title in (("berthed", "Berths"), ("left", "Leaves"), ("departure", "Due"))
        ),
        *(Field(key, Column(key.title(), boxes)) for key in ("imports", "exports")),
    ]
    hours = [_hours("wait_hours", "Hours waiting"), _hours("hours", "Hours served"), _hours("late_hours", "Hours late")]
    return record_table(name, title, [*_VESSEL, *more * in_full, *hours, share("chance", "On time")], rows, note)


def late_calls(result: FleetResult) -> Iterator[Table]:
    key = "late_hours" if result.measure == "on_time" else "wait_hours"
    calls = sorted(
        (call for call in result.calls if figure_of(call, key)), key=lambda call: -(figure_of(call, key) or 0)
    )
    if calls:
        is_mean = "replications" in result.shown
        title = "Calls that wait" if key == "wait_hours" else "Calls that can be late" if is_mean else "Late calls"
        note = f"The worst {_MOST_LATE_SHOWN} of {len(calls):,}. " * (len(calls) > _MOST_LATE_SHOWN)
        note += "Hours are means over the replications. " * is_mean + "A CSV file or workbook has every call."
        table = _call_table("Late calls", title, calls[:_MOST_LATE_SHOWN], note, in_full=False)
        yield table._replace(media=("console", "page"))


def all_calls(result: FleetResult) -> Table:
    note = "Imports and exports include shifts." + " Figures are means." * ("replications" in result.shown)
    table = _call_table("Calls", "Every call", result.calls, note, in_full=True)
    return table._replace(media=("page", "workbook") if len(result.calls) <= _MOST_CALLS_ON_A_PAGE else ("workbook",))


def obstacle_tables(result: FleetResult) -> Iterator[Table]:
    for obstacle in result.obstacles:
        if len(calls := obstacle.get("calls", [])) > 3:
            fields = [*_VESSEL, _hours("promised_hours", "Hours promised"), _hours("least_hours", "Hours needed alone")]
            table = record_table("Promises", "Promises that are too short", fields, list(map(_dated, calls)))
            yield table._replace(media=("page", "workbook") if len(calls) <= _MOST_CALLS_ON_A_PAGE else ("workbook",))
