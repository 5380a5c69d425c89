"""The terminal as a picture: its equipment under one plan, where AGVs queue, and what holds it back."""

from collections.abc import Sequence

from acterm.output.document import Place, TerminalMap
from acterm.scenario.model import Scenario
from acterm.terminal.records import PlanRecord, StationRecord
from acterm.views import words


def terminal_map(
    scenario: Scenario,
    plan: PlanRecord,
    stations: Sequence[StationRecord],
    limited_by: Sequence[str] = (),
    bottlenecks: Sequence[str] = (),
) -> TerminalMap:
    """`limited_by` holds the plan back now, and `bottlenecks` would with any fleet."""

    def tagged(key: str, place: Place) -> Place:
        now = "too few" if key == "agvs" else "bottleneck" if key in bottlenecks else "holds the plan back"
        later = "bottleneck with more AGVs" if key in bottlenecks else ""
        return place._replace(tag=now if key in limited_by else later, limits_now=key in limited_by)

    places = {each["station"]: tagged(each["station"], _place(each)) for each in stations}
    waiting = min(plan["wait_minutes"] / plan["lap_minutes"], 1.0)
    fleet = Place(
        words.counted(plan["agvs"], "agvs"),
        1 - waiting,
        f"{1 - waiting:.0%} busy",
        f"each waits {plan['wait_minutes']:,.1f} min a lap",
    )
    yards = [key for key in ("import_yard_cranes", "export_yard_cranes", "yard_cranes") if key in places]
    kind = "Simulated means" if plan["method"] == "simulation" else "Means"
    kind = "Approximate means" if plan.get("approximate") else kind
    return TerminalMap(
        "The terminal",
        plan["quay_cranes"],
        places["quay_cranes"],
        [places[key] for key in yards],
        _drives(scenario, yards),
        tagged("agvs", fleet),
        places.get("chargers"),
        places.get("road"),
        f"{kind} over each group's hours on duty.",
    )


def _place(station: StationRecord) -> Place:
    key, busy, queue = station["station"], station["utilization"], station["agvs_queueing"]
    if key == "road":
        return Place("The road", busy, f"{busy:.0%} of capacity", f"adds {station['wait_minutes']:,.1f} min a lap")
    stopped = f", {station['stopped_share']:.0%} stopped" if station["stopped_share"] else ""
    name = words.counted(station["count"], key)
    return Place(name, busy, f"{busy:.0%} busy{stopped}", f"{queue:,.1f} AGVs in the queue", queue)


def _drives(scenario: Scenario, yards: Sequence[str]) -> list[str]:
    travel = scenario.travel
    out, across, back = (
        f"{round(leg or 0.0, 2):,g} min"
        for leg in (travel.quay_to_import, travel.import_to_export, travel.export_to_quay)
    )
    if len(yards) == 1:
        return [out if scenario.workload.imports else back, back if scenario.workload.exports else out]
    return [out, across if scenario.workload.double_cycling else "", back]
