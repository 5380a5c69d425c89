"""What holds a plan back, and what one more of each thing buys."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import compress
from statistics import fmean
from typing import TypedDict, Unpack

from acterm.planning.planner import Planner
from acterm.scenario.loader import Source
from acterm.studies.steps.next_steps import Addition, additions, limiting_rules
from acterm.studies.steps.preparation import Settings, prepare
from acterm.studies.steps.result import Result, heading, subject_notes
from acterm.terminal import ceilings
from acterm.terminal.plan import AGVS, ROAD, Plan
from acterm.terminal.records import PhaseRecord, PlanRecord, Row, StationRecord

SHARES_OF_CEILING = (0.90, 0.95, 0.99)


class StationCapacity(StationRecord):
    """A station's record with its own capacity.

    With what the group could pass if nothing else held it up, and its utilization as the fleet grows without end.
    """

    capacity_laps_per_hour: float
    utilization_limit: float


class FleetForShare(TypedDict):
    """The least fleet that reaches a share of the ceiling; None if the largest allowed does not."""

    share: float
    agvs: int | None


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class BottleneckResult(Result):
    """What holds a plan back, and what each next step would buy.

    `limited_by` holds the plan back now, and `bottlenecks` would with any fleet. Both list all that tie.

    `limiting_rules` has the keys of a sequence or a look-ahead without which the plan would be clearly faster.
    """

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
    limiting_rules: list[str]

    def _rows(self) -> list[Row]:
        return [{**self.plan, "name": "as it is", "hours_saved": 0.0, "cost_change": 0.0}, *map(dict, self.additions)]


def bottleneck(scenario: Source, **settings: Unpack[Settings]) -> BottleneckResult:
    """Find what holds the best plan back (or the one that `schedules` and `agvs` name), and rank the next steps."""
    return study(*prepare(scenario, settings))


def study(planner: Planner, notes: list[str]) -> BottleneckResult:
    """Find what holds the planner's plan back.

    The verdict on the whole call is that on the phases which take the most of its hours.
    """
    plan, work = planner.subject, planner.work
    record, phases = planner.record(plan), planner.phases(plan)
    paired = planner.paired_with(record)
    limits = [ceilings.ceiling(work, phase, plan) for phase in work.phases]
    least_hours = [limit.hours for limit in limits]
    bottlenecks = ceilings.for_most_hours([limit.bottlenecks for limit in limits], least_hours)
    steps = additions(paired, plan, record)
    ceiling_hours = paired.ceiling_hours(plan)
    return BottleneckResult(
        **heading(planner, notes + subject_notes(planner), record),
        plan=record,
        bottleneck=work.name_of(bottlenecks[0]),
        bottlenecks=list(map(work.name_of, bottlenecks)),
        limited_by=list(map(work.name_of, paired.limited_by(plan)[0])),
        limiting_rules=limiting_rules(steps, record),
        ceiling_boxes_per_hour=work.boxes / ceiling_hours,
        saturation_agvs=fmean([limit.saturation_agvs for limit in limits], least_hours),
        fleets_for_ceiling=list(_fleets_for_ceiling(paired, planner.briefly(plan), plan, ceiling_hours)),
        stations=list(_capacities(paired, plan, least_hours)),
        phases=phases,
        additions=steps,
    )


def _fleets_for_ceiling(planner: Planner, brief: Planner, plan: Plan, ceiling_hours: float) -> Iterator[FleetForShare]:
    """Find the least fleet for each share of the ceiling.

    Each is sought from the one before, by the `brief` planner first: the full figures then have less far to go.
    """
    for share in SHARES_OF_CEILING:
        if brief is not planner:
            plan = plan.having(AGVS, brief.fewest_within(plan, ceiling_hours / share) or plan.agvs)
        fleet = planner.fewest_within(plan, ceiling_hours / share)
        plan = plan.having(AGVS, fleet or plan.agvs)
        yield {"share": share, "agvs": fleet}


def _capacities(planner: Planner, plan: Plan, least_hours: Sequence[float]) -> Iterator[StationCapacity]:
    work, stations = planner.work, planner.stations(plan)
    # Simulated phases overlap, which can keep a group busier than the sum of the phases allows.
    crowded = (
        planner.stations(plan.having(AGVS, planner.ample_fleet(plan))) if planner.method == "simulation" else stations
    )
    for station, now, at_most in zip(work.stations, stations, crowded, strict=True):
        paces = [(phase.laps, ceilings.minutes_a_lap(work, phase, plan).get(station)) for phase in work.phases]
        laps, full_hours = sum(n for n, pace in paces if pace), sum(n * pace / 60 for n, pace in paces if pace)
        busy_hours = full_hours if station == ROAD else float(work.busy_hours[station]) / now["count"]
        on_duty = (station == ROAD or phase.on_duty[station] for phase in work.phases)
        others = 0.0 if station == ROAD else float(work.others_beside_vehicles[station]) / now["count"]
        limit = max(
            others + busy_hours / sum(compress(least_hours, on_duty)), now["utilization"], at_most["utilization"]
        )
        yield {**now, "capacity_laps_per_hour": laps / full_hours, "utilization_limit": min(limit, 1.0)}
