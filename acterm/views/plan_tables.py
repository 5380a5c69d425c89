"""The tables that several commands show: plans side by side, what one costs, its measures, stations and phases."""

from collections.abc import Iterator, Sequence
from typing import Any

from acterm.output.document import Table
from acterm.terminal.records import Costed, PhaseRecord, StationRecord
from acterm.views import notation, wording
from acterm.views.catalogue import Key, Record, record_table
from acterm.views.wording import Wording

CRANES_NOTE = "Cranes are quay + yard: import and export, or one pool."
_BUSY = {
    "quay_cranes": "quay_utilization",
    "import_yard_cranes": "import_yard_utilization",
    "export_yard_cranes": "export_yard_utilization",
    "yard_cranes": "yard_utilization",
    "agvs": "agv_utilization",
}


def plans(
    say: Wording,
    name: str,
    title: str,
    records: Sequence[Any],
    keys: Sequence[Key],
    note: str = "",
    first: Key | None = None,
) -> Table:
    """The equipment, then the figures under `keys`. A row with no plan says so under `schedule`.

    Rows are named by the column `first`, or else by their equipment.
    """
    rows = []
    for record in records:
        spell = wording.short_schedule if _is_for_a_list(record) else wording.schedule
        rows.append(record if "schedule" in record else {**record, "schedule": spell(record)})
    equipment: list[Key] = [("schedule", "Cranes"), "blocks", "agvs"]
    if first:
        return record_table(say, name, title, [first, *equipment, *keys], rows, note)
    return record_table(say, name, title, [*equipment, *keys], rows, note, labels=3 if "blocks" in rows[0] else 2)


def cost(say: Wording, name: str, plan: Costed, chargers: int | None = None) -> Table:
    """One call's stations have a table of their own, so only a list's equipment says here how busy it is."""
    shown: dict[str, Any] = _as_one_pool(plan) | {"chargers": chargers}
    parts = [key.removeprefix("cost_") for key in shown if key.startswith("cost_")]
    rows: list[dict[str, Any]] = [
        {
            "part": say.group(part),
            "count": shown.get(part),
            "utilization": shown.get(_BUSY.get(part, "")) if _is_for_a_list(plan) else None,
            "cost": shown[f"cost_{part}"],
            "kwh": shown.get(f"kwh_{part}"),
        }
        for part in parts
        if part not in ("margin95", "per_box") and shown.get(part) != 0
    ]
    has_kwh = any(row["kwh"] is not None for row in rows)
    rows.append({"part": "total", "cost": plan["cost"], "kwh": plan.get("kwh") if has_kwh else None})
    for row in rows:
        row["share"] = row["cost"] / plan["cost"] if plan["cost"] else None
    notes = []
    if _is_for_a_list(plan):
        period, vehicle = notation.number(shown["period_hours"], 3), notation.capitalized(say.a_vehicle)
        notes.append(f"Busy is a share of all {period} h. {vehicle} is busy while it drives.")
    if "kwh" in plan:
        co2 = f", and {notation.number(plan['co2_kg'])} kg of CO2 in all" if "co2_kg" in plan else ""
        notes.append(f"Energy is {notation.number(plan['kwh_per_box'], 3)} kWh a box{co2}.")
    keys: list[Key] = [("part", "Pays for"), "count", "utilization", "cost", "share", "kwh"]
    return record_table(say, name, "What the cost pays for", keys, rows, " ".join(notes), sized_by=rows[-1:])


def measures(say: Wording, plan: Costed, title: str = "The plan's measures") -> Table:
    keys, note = ["cost_per_box"], ""
    if _is_for_a_list(plan):
        occupancy = "quay_occupancy" if "quay_occupancy" in plan else "berth_occupancy"  # Metres say more than berths.
        keys = ["berth_productivity", "crane_intensity", occupancy, "waiting_ratio"]
        note = (
            "Berth productivity is boxes an hour at the berth, and crane intensity the mean cranes on a vessel at "
            "work. A quay crane's hours count here only while it is at a vessel."
        )
    keys += ["boxes_per_crane_hour", "agvs_per_quay_crane", "quay_waiting_share"]
    keys += ["other_wait_minutes", "truck_wait_minutes"]
    return record_table(say, "Measures", title, keys, [plan], note, labels=0)


def stations(say: Wording, name: str, title: str, records: Sequence[StationRecord]) -> Table:
    stopped = ["stopped_share"] if any(station["stopped_share"] for station in records) else []
    keys: list[Key] = [("label", "Station"), "count", "utilization", "idle_rate", *stopped, "all_idle_probability"]
    keys += ["agvs_present", "agvs_queueing", "wait_minutes"]
    return record_table(say, name, title, keys, labelled(say, records), road_note(records))


def labelled(say: Wording, records: Sequence[StationRecord]) -> list[Record]:
    """The road has no count."""
    return [
        {**each, "label": say.group(each["station"]), "count": None if each["station"] == "road" else each["count"]}
        for each in records
    ]


def road_note(records: Sequence[StationRecord]) -> str:
    if records[-1]["station"] != "road":
        return ""
    return "The road is busy by the share of its capacity in use, and its wait is what congestion adds to the drives."


def phases(say: Wording, records: Sequence[PhaseRecord]) -> Iterator[Table]:
    """Nothing for a call of one phase."""
    if len(records) > 1:
        rows = [
            {**phase, "now": say.groups(phase["limited_by"]), "end": say.groups(phase["bottlenecks"])}
            for phase in records
        ]
        keys: list[Key] = [("phase", "Phase"), "boxes", "hours", ("now", "Held back by"), ("end", "Bottleneck")]
        note = "The bottleneck is what would hold a phase back with any fleet."
        yield record_table(
            say, "Phases", "Phases", keys, rows, note, sized_by=[{"hours": sum(phase["hours"] for phase in records)}]
        )


def _is_for_a_list(plan: Record) -> bool:
    return "period_hours" in plan


def _as_one_pool(plan: Costed) -> dict[str, Any]:
    """A pool's cost, energy and utilization stand under `yard_cranes`, in place of its sides'."""
    if "yard_cranes" not in plan:
        return dict(plan)
    shown: dict[str, Any] = {}
    for key, value in plan.items():
        pooled = key.replace("import_yard", "yard").replace("export_yard", "yard")
        shown[pooled] = shown.get(pooled, 0) + value if key.startswith(("cost_", "kwh_")) else value
    return shown | {"yard_cranes": plan["yard_cranes"]}
