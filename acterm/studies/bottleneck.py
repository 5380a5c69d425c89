"""What holds a plan back, and what one more of each thing buys."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypedDict, Unpack

from acterm.planning.methods import replan
from acterm.planning.planner import Planner
from acterm.scenario.editing import LEGS, scaled, with_value
from acterm.scenario.loader import Source
from acterm.scenario.model import Scenario
from acterm.scenario.ranges import MOST
from acterm.studies.entry import Settings, prepare
from acterm.studies.result import Result, difference, heading, subject_notes
from acterm.terminal import capacity
from acterm.terminal.plan import AGVS, CHARGERS, EQUIPMENT, Plan
from acterm.terminal.records import PhaseRecord, PlanRecord, Row, StationRecord

SHARES_OF_CEILING = (0.90, 0.95, 0.99)
_ONE = ("quay crane", "import yard crane", "export yard crane", "AGV", "charger")


class StationCapacity(StationRecord):
    """With what the group could pass if nothing else held it up, and its utilization as the fleet grows without end."""

    capacity_laps_per_hour: float
    utilization_limit: float


class FleetForShare(TypedDict):
    """The least fleet that reaches a share of the ceiling; None if the largest allowed does not."""

    share: float
    agvs: int | None


class _SavingMargin(TypedDict, total=False):
    hours_saved_margin95: float


class Addition(PlanRecord, _SavingMargin):
    """The plan after one step, which changes the scenario's `key`."""

    name: str
    key: str
    hours_saved: float
    cost_change: float


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class BottleneckResult(Result):
    """`limited_by` holds the plan back now, and `bottlenecks` would with any fleet. Both list all that tie."""

    plan: PlanRecord
    bottleneck: str
    bottlenecks: list[str]
    limited_by: list[str]
    ceiling_boxes_per_hour: float
    saturation_agvs: float
    fleets_for_ceiling: list[FleetForShare]
    stations: list[StationCapacity]
    phases: list[PhaseRecord]
    additions: list[Addition]

    def records(self) -> list[Row]:
        return [{**self.plan, "name": "as it is", "hours_saved": 0.0, "cost_change": 0.0}, *map(dict, self.additions)]


def bottleneck(scenario: Source, **settings: Unpack[Settings]) -> BottleneckResult:
    """Find what holds the best plan back (or the one that `schedules` and `agvs` name), and rank the next steps."""
    return study(*prepare(scenario, settings))


def study(planner: Planner, notes: list[str]) -> BottleneckResult:
    plan = planner.subject
    record, limit = planner.record(plan), capacity.ceiling(planner.call, plan)
    paired = planner.paired_with(record)
    return BottleneckResult(
        **heading(planner, notes + subject_notes(planner)),
        plan=record,
        bottleneck=EQUIPMENT[limit.bottlenecks[0]],
        bottlenecks=[EQUIPMENT[group] for group in limit.bottlenecks],
        limited_by=[EQUIPMENT[group] for group in capacity.holding_back(limit, plan.agvs)],
        ceiling_boxes_per_hour=planner.call.boxes / limit.hours,
        saturation_agvs=limit.saturation_agvs,
        fleets_for_ceiling=_fleets_for_ceiling(
            paired.exactly() if planner.method == "published" else paired, plan, limit
        ),
        stations=[_capacity(planner, station, limit) for station in planner.stations(plan)],
        phases=planner.phases(plan),
        additions=_additions(paired, plan, record),
    )


def _capacity(planner: Planner, station: StationRecord, limit: capacity.Ceiling) -> StationCapacity:
    group = EQUIPMENT.index(station["station"])
    phases = list(zip(planner.call.phases, limit.phase_hours, strict=True))
    hours_each = float(planner.call.busy_hours[group]) / station["count"]
    laps = sum(phase.laps for phase, _ in phases if group in phase.demands)
    duty_hours = sum(hours for phase, hours in phases if phase.on_duty[group])
    return {
        **station,
        "capacity_laps_per_hour": laps / hours_each,
        "utilization_limit": min(hours_each / duty_hours, 1.0),
    }


def _fleets_for_ceiling(planner: Planner, plan: Plan, limit: capacity.Ceiling) -> list[FleetForShare]:
    fleets = range(1, MOST["agvs"] + 1)

    def least(share: float) -> int | None:
        def reaches(fleet: int) -> bool:
            return bool(limit.hours / planner.record(plan.having(AGVS, fleet))["hours"] >= share * (1 - 1e-12))

        return fleets[bisect_left(fleets, True, key=reaches)] if reaches(fleets[-1]) else None

    return [{"share": share, "agvs": least(share)} for share in SHARES_OF_CEILING]


def _steps(planner: Planner, plan: Plan) -> Iterator[tuple[str, str, Scenario, Plan]]:
    """Each step's name, the scenario key that it changes, and the scenario and plan after it."""
    scenario, cranes = planner.scenario, [group for group in planner.call.groups if group != CHARGERS]
    for group in (AGVS, *cranes):
        yield f"one more {_ONE[group]}", EQUIPMENT[group], scenario, plan.having(group, plan[group] + 1)
    if chargers := planner.call.chargers:
        yield "one more charger", "chargers", with_value(scenario, "agvs.charging.chargers", chargers + 1), plan
    for group in cranes:
        key = EQUIPMENT[group]
        faster = scaled(scenario, 1 / 1.1, f"{key}.time", f"{key}.single_cycle_time")
        yield f"10% faster {_ONE[group]}s", f"{key}.time", faster, plan
    yield "10% shorter drives", "travel", scaled(scenario, 0.9, *LEGS), plan


def _additions(planner: Planner, plan: Plan, now: PlanRecord) -> list[Addition]:
    """Each step with the rest of the plan unchanged, the most hours saved first."""
    rows: list[Addition] = []
    for name, key, scenario, after in _steps(planner, plan):
        varied = replan(planner, scenario)
        record = varied.record(after)
        saved, dearer = difference(now["hours"], record["hours"]), difference(record["cost"], now["cost"])
        margin = planner.margin_between(plan, varied, after)
        spread = _SavingMargin() if margin is None else _SavingMargin(hours_saved_margin95=margin)
        rows.append({**record, "name": name, "key": key, "hours_saved": saved, "cost_change": dearer, **spread})
    return sorted(rows, key=lambda row: (-row["hours_saved"], row["cost_change"]))
