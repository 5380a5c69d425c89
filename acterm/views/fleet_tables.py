"""The tables of `fleet`."""

from collections.abc import Iterator, Mapping, Sequence

from acterm.berths.records import CallRecord, FleetRecord
from acterm.output.document import Column, Table
from acterm.planning.call_figures import MOST_KEY_CALLS
from acterm.studies.common.result import difference
from acterm.studies.fleet import FleetResult
from acterm.terminal.plan import Plan
from acterm.terminal.records import Row, figure_of
from acterm.views import words
from acterm.views.common import OTHER_WAIT, Field, measure, record_table, share
from acterm.views.fleet_words import clock, level_amount

_MOST_LATE_SHOWN, _MOST_CALLS_ON_A_PAGE = 10, 150
_CRANES_NOTE = "Cranes are quay + yard: import and export, or one pool."
_BUSY = {
    "quay_cranes": "quay_utilization",
    "import_yard_cranes": "import_yard_utilization",
    "export_yard_cranes": "export_yard_utilization",
    "yard_cranes": "yard_utilization",
    "agvs": "agv_utilization",
}
_SHORT_NAMES = {
    "quay_cranes": "QC",
    "import_yard_cranes": "import YC",
    "export_yard_cranes": "export YC",
    "yard_cranes": "YC",
    "agvs": "AGV",
}
_HARM = {
    "on_time": ("Late", "is late"),
    "mean_stay": ("Stays longer", "stays longer"),
    "waiting_ratio": ("Waits more", "waits longer"),
}
SERVICE_FIELDS = {
    "on_time": share("on_time_share", "On time"),
    "mean_stay": Field("mean_stay_hours", Column("Mean stay (h)", 1)),
    "waiting_ratio": share("waiting_ratio", "Waiting"),
}
_VESSEL = (Field("vessel", Column("Vessel")), Field("when", Column("Arrives")))


def _money(result: FleetResult, title: str) -> str:
    return words.money_title(title, result.scenario.currency)


def _plan_fields(result: FleetResult, plans: Sequence[FleetRecord]) -> list[Field]:
    return [
        Field("schedule", Column("Cranes")),
        Field("agvs", Column("AGVs", 0)),
        SERVICE_FIELDS[result.measure],
        measure("cost", _money(result, "Cost"), plans),
        measure("extra_cost", "Extra cost", plans, like="cost", signed=True),
        measure("cost_per_box", "Cost a box", plans),
    ]


def _plan_row(plan: FleetRecord) -> Row:
    return {**plan, "schedule": words.short_schedule(plan)}


def service_levels(result: FleetResult) -> Iterator[Table]:
    levels = result.service_levels
    if plans := [each["plan"] for each in levels if each["plan"]]:
        rows = [
            (_plan_row(each["plan"]) if each["plan"] else {"schedule": "none" if each["proven"] else "none found"})
            | {"level": level_amount(each["measure"], each["level"]), "extra_cost": each["extra_cost"]}
            for each in levels
        ]
        bound = Field("level", Column("At least" if result.measure == "on_time" else "At most"))
        note = _CRANES_NOTE + ("" if all(each["proven"] for each in levels) else " Each is the cheapest found.")
        title = "What each level of service costs"
        yield record_table("Service levels", title, [bound, *_plan_fields(result, plans)], rows, note)


def alternatives(result: FleetResult) -> Iterator[Table]:
    if plans := result.alternatives:
        rows = [_plan_row(each) | {"extra_cost": difference(each["cost"], result.shown["cost"])} for each in plans]
        title = "Next-cheapest plans found"
        yield record_table("Alternatives", title, _plan_fields(result, plans), rows, _CRANES_NOTE, labels=2)


def equipment(result: FleetResult) -> Table:
    plan, charging = words.as_one_pool(result.shown), result.scenario.agvs.charging
    counts = {key: figure_of(plan, key) for key in _BUSY} | {"chargers": charging and charging.chargers}
    rows: list[Row] = [
        {"part": words.GROUPS.get(part, part), "count": counts.get(part), "busy": figure_of(plan, _BUSY.get(part, ""))}
        | {"cost": cost, "share": cost / plan["cost"] if plan["cost"] else None}
        for part in (*counts, "berth", "energy")
        if (cost := figure_of(plan, f"cost_{part}")) is not None and counts.get(part) != 0
    ]
    rows.append({"part": "total", "cost": plan["cost"], "share": 1.0 if plan["cost"] else None})
    fields = [
        Field("part", Column("Pays for")),
        Field("count", Column("Count", 0)),
        share("busy", "Busy"),
        measure("cost", _money(result, "Cost"), [plan]),
        share("share", "Share"),
    ]
    note = f"Busy is a share of all {words.figure(plan['period_hours'], 3)} h. An AGV is busy while it drives."
    note += f" Energy is {words.figure(plan['kwh_per_box'], 3)} kWh a box" if "kwh" in plan else ""
    note += f", and {words.figure(plan['co2_kg'])} kg of CO2 in all." if "co2_kg" in plan else "." * ("kwh" in plan)
    return record_table("Equipment", "What the cost pays for", fields, rows, note)


def _occupancy(plan: FleetRecord) -> tuple[str, str]:
    """Its key and its title. Metres say more than berths, where they are known."""
    return ("quay_occupancy", "Quay occupancy") if "quay_occupancy" in plan else ("berth_occupancy", "Berth occupancy")


def measures(plan: FleetRecord) -> Table:
    fields = [
        Field("berth_productivity", Column("Berth productivity", 1)),
        Field("crane_intensity", Column("Crane intensity", 1)),
        share(*_occupancy(plan)),
        share("waiting_ratio", "Waiting over service"),
        Field("boxes_per_crane_hour", Column("Boxes a quay crane-hour", 1)),
        Field("agvs_per_quay_crane", Column("AGVs a quay crane", 1)),
        share("quay_waiting_share", "Quay crane time waiting for AGVs"),
        OTHER_WAIT,
    ]
    note = "Berth productivity is boxes an hour at the berth, and crane intensity the mean cranes on a vessel at work. "
    note += "A quay crane's hours count here only while it is at a vessel."
    return record_table("Measures", "The plan's measures", fields, [plan], note, labels=0)


def _hours(key: str, title: str) -> Field:
    return Field(key, Column(title, 1))


def _dated(record: Mapping[str, object]) -> Row:
    return {**record, "when": clock(str(record["arrival"]))}


def key_calls(result: FleetResult) -> Iterator[Table]:
    if not (calls := result.key_calls):
        return
    kinds = sum(count > 1 for count in Plan.of(result.shown))

    def less(needs: Sequence[str]) -> str | None:
        return "of any kind" if len(needs) == kinds > 2 else ", ".join(_SHORT_NAMES[key] for key in needs) or None

    rows = [_dated(call) | {"less": less(call["needs"])} for call in calls]
    harm, suffers = _HARM[result.measure]
    fields = [
        *_VESSEL,
        Field("spare_hours", Column("Hours to spare", 2)),
        Field("less", Column(f"{harm} with one less")),
    ]
    if calls[0]["needs"]:
        often = " more often" * ("replications" in result.shown and result.measure == "on_time")
        title = "The calls that set the fleet" if result.plans_considered > 1 else "The calls that need all of it"
        note = f"Each {suffers}{often} with one unit less: a quay crane (QC), a yard crane (YC) or an AGV."
        note += f" These are the {MOST_KEY_CALLS} that suffer most." * (len(calls) == MOST_KEY_CALLS)
        note += " Moving or easing them is the way to a smaller fleet."
    else:
        title, note = "The calls with least time to spare", "One unit less of anything would make no more calls late."
    yield record_table("Key calls", title, fields, rows, note)


def _call_table(name: str, title: str, calls: Sequence[CallRecord], note: str, more: Sequence[Field] = ()) -> Table:
    rows = [
        _dated(call)
        | {key: clock(call[key]) for key in ("berthed", "left", "departure")}
        | {"chance": call["on_time"] if isinstance(call["on_time"], float) else None}
        for call in calls
    ]
    hours = [_hours("wait_hours", "Hours waiting"), _hours("hours", "Hours served"), _hours("real_hours", "Real stay")]
    fields = [*_VESSEL, *more, *hours, Field("late_hours", Column("Hours late", 2)), share("chance", "On time")]
    return record_table(name, title, fields, rows, note)


def late_calls(result: FleetResult) -> Iterator[Table]:
    key = "late_hours" if result.measure == "on_time" else "wait_hours"
    calls = sorted((call for call in result.calls if figure_of(call, key)), key=lambda c: -(figure_of(c, key) or 0))
    if calls:
        is_mean = "replications" in result.shown
        title = "Calls that wait" if key == "wait_hours" else "Calls that can be late" if is_mean else "Late calls"
        note = f"The worst {_MOST_LATE_SHOWN} of {len(calls):,}. " * (len(calls) > _MOST_LATE_SHOWN)
        note += "Hours are means over the replications. " * is_mean + "A CSV file or workbook has every call."
        yield _call_table("Late calls", title, calls[:_MOST_LATE_SHOWN], note)._replace(media=("console", "page"))


def all_calls(result: FleetResult) -> Iterator[Table]:
    """A printed page has room for fewer dates than a workbook."""
    calls, decimals = result.calls, int(any(call["imports"] % 1 for call in result.calls))
    note = "Imports and exports include shifts." + " Figures are means." * ("replications" in result.shown)
    boxes = [Field(key, Column(key.title(), decimals)) for key in ("imports", "exports")]
    dates = [
        Field("berthed", Column("Berths")),
        Field("left", Column("Leaves")),
        Field("departure", Column("Really left" if result.measure == "mean_stay" else "Due")),
    ]
    yield _call_table("Calls", "Every call", calls, note, [*dates, *boxes])._replace(media=["workbook"])
    if len(calls) <= _MOST_CALLS_ON_A_PAGE:
        yield _call_table("Calls in brief", "Every call", calls, note, boxes)._replace(media=["page"])


def short_promises(result: FleetResult) -> Iterator[Table]:
    for calls in (each["calls"] for each in result.obstacles if "calls" in each):
        fields = [*_VESSEL, _hours("promised_hours", "Hours promised"), _hours("least_hours", "Hours needed alone")]
        table = record_table("Promises", "Promises that are too short", fields, list(map(_dated, calls)))
        yield table._replace(media=["page", "workbook"] if len(calls) <= _MOST_CALLS_ON_A_PAGE else ["workbook"])
