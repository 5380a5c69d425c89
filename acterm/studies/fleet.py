"""The cheapest equipment that serves a list of calls well enough."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Unpack

import numpy as np

from acterm.berths.records import CallRecord, CraneStep, FleetRecord, KeyCall, Level, QuayObstacle, Stay, UnderSpread
from acterm.berths.service import Goal
from acterm.errors import InputError
from acterm.investment.outlook import Outlook
from acterm.planning import call_records, fleet_obstacles, fleet_search
from acterm.planning.fleet_planner import FleetPlanner
from acterm.planning.fleet_record import plan_record
from acterm.planning.planner import ALTERNATIVES
from acterm.records.calls import CallSource
from acterm.scenario import loader
from acterm.studies.steps import fleet_notes, unused
from acterm.studies.steps.call_lists import CallInputs, CallSettings, CallsResult
from acterm.studies.steps.fit_range import FitRange
from acterm.studies.steps.fleet_fit_range import of_a_fleet
from acterm.studies.steps.result import difference
from acterm.terminal.plan import Plan
from acterm.terminal.records import Row
from acterm.terminal.work import Work

SAMPLE = "sample-calls"
_LONGEST_HOURS = 1000 * 8766


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class FleetResult(CallsResult):
    """`plan` is None when no plan reaches the service level. The calls are then those of `best_effort`."""

    plan: FleetRecord | None
    best_effort: FleetRecord | None
    proven: bool
    plans_considered: int
    plans_tried: int
    alternatives: list[FleetRecord]
    service_levels: list[Level]
    without_service_level: FleetRecord | None
    at_limits: list[str]
    obstacles: list[QuayObstacle]
    enough_together: dict[str, int] | None
    key_calls: list[KeyCall]
    most_booked: int | None
    source: str
    columns: dict[str, str]
    year: int | None
    fit_range: FitRange | None
    under_spread: UnderSpread | None
    calls: list[CallRecord]
    timetable: list[Stay]
    cranes_at_work: list[CraneStep]

    @property
    def shown(self) -> FleetRecord:
        """The plan that `calls` and `timetable` are for."""
        plan = self.plan or self.best_effort
        assert plan
        return plan

    def _rows(self) -> list[Row]:
        counts = {key: count for key, count in self.shown.items() if key in (*Plan._fields, "yard_cranes", "blocks")}
        flag = {"approximate": True} if self.approximate else {}
        return [{**call, **counts, "method": self.method, **flag} for call in self.calls]

    def _last_columns(self) -> Sequence[str]:
        """Where only vessels side by side make it `approximate`, that column moves no other."""
        last = ["stay_hours_margin95"]
        return last if Work.of(self.scenario).beyond_formulas else ["approximate", *last]


def fleet(
    scenario: loader.Source,
    calls: CallSource | None = None,
    *,
    year: int | None = None,
    **arguments: Unpack[CallSettings],
) -> FleetResult:
    """Find the cheapest equipment that serves the calls, or show how one named plan would do.

    `calls` is a path, a list of dicts or a DataFrame. Without it, they are made from the scenario's `demand`. With a
    `year`, they are grown to that year's volume.
    """
    with loader.placed(scenario):
        inputs = CallInputs.read(scenario, calls, arguments)
        if calls is not None and year is None:
            return _study(inputs, None, None)
        volumes = inputs.outlook.volumes
        year = volumes.first_year if year is None else year
        if not (boxes := volumes.first_boxes if year is None else volumes.boxes_in(year)):
            raise InputError(f"--year: the demand is 0 in {year}, so there are no calls. Name a year that has some.")
        return _study(inputs, boxes, year)


def _study(inputs: CallInputs, boxes: float | None, year: int | None) -> FleetResult:
    """For so many `boxes` a year, or for the list as it is."""

    def ask(outlook: Outlook) -> FleetPlanner:
        return outlook.as_listed() if boxes is None else outlook.at(boxes)

    planner = ask(inputs.outlook)
    planner.options = inputs.outlook.options  # This one reports its progress.
    is_named, level, listed = planner.available.space.size == 1, planner.level, planner.calls.listed
    levels = level.measure.levels_around(level.value)
    goals = [planner.goal(keep=1 + ALTERNATIVES), Goal(np.inf), *map(planner.goal, levels)]
    # Where the listed stays set the level, what the terminal owns is known to be near it.
    owned = inputs.outlook.owned_plan if level.source in ("history", "estimates") else None
    tried = None if is_named else fleet_search.find(planner, goals, np.array([owned]) if owned else None)
    if tried is None:
        subject, winners = Plan(*planner.choices.largest[0].tolist()), [list[Plan]() for _ in goals]
    else:
        winners = [[Plan(*row) for row in tried.best(goal).tolist()] for goal in goals]
        subject = winners[0][0] if winners[0] else Plan(*tried.best(tried.best_effort())[0].tolist())
    in_the_way = [] if is_named else fleet_obstacles.of_the_yard(planner, subject)
    if tried and not winners[0]:
        in_the_way += fleet_obstacles.obstacles(planner, Plan(*tried.most_serviceable()[0].tolist()))
    if planner.yard_needs.unmet(subject):
        winners = [[] for _ in goals]
    is_met, proven = is_named or bool(winners[0]), planner.is_proven(len(tried) if tried else 1)
    shown = list(dict.fromkeys([subject, *(plan for each in winners for plan in each)]))
    planner.options.progress("Writing up", 0.0)
    planner.scorer.totals(np.array(shown))  # All at once, which keeps every core busy.
    records = {plan: plan_record(planner, plan) for plan in shown}
    if records[subject]["period_hours"] > _LONGEST_HOURS + planner.calls.hours:
        raise InputError(f"{listed.label}: would take this equipment over 1,000 years. Check its boxes and the times.")

    def extra_cost(plan: Plan) -> float | None:
        return difference(records[plan]["cost"], records[subject]["cost"]) if is_met else None

    service_levels: list[Level] = [
        {
            "measure": level.measure.key,
            "level": value,
            "plan": records[found[0]] if found else None,
            "extra_cost": extra_cost(found[0]) if found else None,
            "proven": proven,
        }
        for value, found in zip(levels, winners[2:], strict=True)
    ]
    stays, steps = call_records.as_listed(planner, subject)
    is_mended = is_met or any(each["enough_alone"] for each in in_the_way)
    notes = list(inputs.notes(planner, None if boxes is None else [year] if year else []))
    notes += unused.notes(inputs.scenario, {}, unused.Because.NO_CASES)
    cautions = list(fleet_notes.cautions(planner, records[subject]))
    if boxes:
        cautions += inputs.outlook.volume_cautions()
    if not planner.options.named:
        cautions += fleet_notes.ideal_yard(planner)
    fit_range = of_a_fleet(inputs.outlook, ask, planner, records[subject], notes)
    approximate = any(record.get("approximate") for record in records.values())
    return FleetResult(
        **inputs.heading(planner, planner.scenario, notes, cautions, approximate),
        plan=records[subject] if is_met else None,
        best_effort=None if is_met else records[subject],
        proven=proven,
        plans_considered=planner.choices.size,
        plans_tried=len(tried) if tried else 1,
        alternatives=[records[plan] for plan in winners[0][1:]],
        service_levels=[] if is_named else service_levels,
        without_service_level=records[winners[1][0]] if winners[1] and extra_cost(winners[1][0]) else None,
        at_limits=list(map(planner.work.yard.name_of, planner.choices.upper_limits(subject))) if is_met else [],
        obstacles=in_the_way,
        enough_together=None if is_mended else fleet_obstacles.enough_together(planner),
        key_calls=call_records.key_calls(planner, subject, stays) if is_met else [],
        most_booked=planner.as_listed.most_booked,
        source=Path(listed.label).name or listed.label,
        columns=listed.headers,
        year=year,
        fit_range=fit_range,
        under_spread=fleet_notes.under_spread(planner, subject),
        calls=call_records.of_each_call(planner, subject),
        timetable=stays,
        cranes_at_work=steps,
    )
