"""The cheapest equipment that serves a list of calls well enough."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Unpack

import numpy as np

from acterm.berths.records import CallRecord, CraneStep, FleetRecord, KeyCall, Level, QuayObstacle, Stay, UnderSpread
from acterm.berths.service import Goal
from acterm.errors import InputError
from acterm.planning import call_records, fleet_obstacles
from acterm.planning.fleet_planner import FleetPlanner
from acterm.planning.fleet_record import plan_record
from acterm.planning.fleet_search import FleetSearch
from acterm.planning.outlook import Outlook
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
    """The cheapest equipment for a list of calls, and how each call fares with it.

    `plan` is None when no plan reaches the service level. The calls are then those of `best_effort`.
    """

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
        """The CSV's last columns. Where only vessels side by side make it `approximate`, that is one of them."""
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
        return study(inputs, asked(inputs, year))


class Asked(NamedTuple):
    """The `planner` for so many `boxes` a year, which are this `year`'s; or, with none, for the list as it is."""

    planner: FleetPlanner
    boxes: float | None = None
    year: int | None = None


def asked(inputs: CallInputs, year: int | None) -> Asked:
    """Set the question, and evaluate nothing yet."""
    if inputs.outlook.listed and year is None:
        return Asked(inputs.outlook.as_listed())
    volumes = inputs.outlook.volumes
    year = volumes.first_year if year is None else year
    if not (boxes := volumes.first_boxes if year is None else volumes.boxes_in(year)):
        raise InputError(f"--year: the demand is 0 in {year}, so there are no calls. Name a year that has some.")
    return Asked(inputs.outlook.at(boxes), boxes, year)


class _Chosen(NamedTuple):
    """What the searches found. `subject` is the plan that is shown: the best, the one named, or the best effort.

    `best` has the cheapest plans that meet the level, `by_level` the cheapest for each of the other levels if there is
    one, and `free` the cheapest of all.
    """

    subject: Plan
    best: Sequence[Plan] = ()
    by_level: Mapping[float, Plan | None] = {}
    free: Plan | None = None
    obstacles: Sequence[QuayObstacle] = ()
    tried: int = 1


def _choose(planner: FleetPlanner, outlook: Outlook) -> _Chosen:
    """Search for the answer, its alternatives and the other service levels, unless one plan is named."""
    question, level, progress = planner.question, planner.question.level, outlook.options.progress
    if planner.available.space.size == 1:
        return _Chosen(named := planner.choices.smallest, [named])
    # Where the listed stays set the level, what the terminal owns is known to be near it.
    owned = outlook.owned_plan if level.source in ("history", "estimates") else None
    search = FleetSearch(planner, planner.choices, owned, progress)
    goals = {value: level.goal(value) for value in level.measure.levels_around(level.value)}
    for goal in (*goals.values(), Goal(np.inf)):
        # Skip a target of 100% on time: with random arrivals no fleet reaches it.
        if goal.most_miss or not planner.assessment.evaluator.control:
            search.cheapest(goal, is_the_answer=False)
    # This comes last, so that the answer is held against all the other plans.
    best, subject = search.cheapest_or_best_effort(level.goal(), 1 + ALTERNATIVES)
    in_the_way = fleet_obstacles.of_the_yard(question, subject)
    if not best:
        serviceable = search.most_serviceable()
        in_the_way += fleet_obstacles.obstacles(planner.assessment, planner.choices, serviceable, progress)
    if question.yard_needs.unmet(subject):
        return _Chosen(subject, (), dict.fromkeys(goals), None, in_the_way, len(search.tried))
    *by_level, free = (next(iter(search.best_so_far(goal)), None) for goal in (*goals.values(), Goal(np.inf)))
    return _Chosen(subject, best, dict(zip(goals, by_level, strict=True)), free, in_the_way, len(search.tried))


def study(inputs: CallInputs, question_asked: Asked) -> FleetResult:
    """Find the plan for a question that has been set, and describe it."""
    planner, boxes, year = question_asked

    def ask(outlook: Outlook) -> FleetPlanner:
        return outlook.as_listed() if boxes is None else outlook.at(boxes)

    assessment, question, listed = planner.assessment, planner.question, planner.question.calls.listed
    chosen = _choose(planner, inputs.outlook)
    subject, is_met = chosen.subject, bool(chosen.best)
    is_exact = not (assessment.is_random or assessment.has_approximate_rates)
    proven = is_exact and chosen.tried == planner.choices.size
    inputs.outlook.options.progress("Writing up", 0.0)
    shown = dict.fromkeys(filter(None, [subject, *chosen.best, *chosen.by_level.values(), chosen.free]))
    records = {plan: plan_record(planner, plan) for plan in shown}
    if records[subject]["period_hours"] > _LONGEST_HOURS + question.calls.hours:
        raise InputError(f"{listed.label}: would take this equipment over 1,000 years. Check its boxes and the times.")

    def extra_cost(plan: Plan | None) -> float | None:
        return difference(records[plan]["cost"], records[subject]["cost"]) if plan and is_met else None

    service_levels: list[Level] = [
        {
            "measure": question.level.measure.key,
            "level": value,
            "plan": records[plan] if plan else None,
            "extra_cost": extra_cost(plan),
            "proven": proven,
        }
        for value, plan in chosen.by_level.items()
    ]
    stays, steps = call_records.as_listed(assessment, subject)
    is_mended = is_met or any(each["enough_alone"] for each in chosen.obstacles)
    notes = list(inputs.notes(planner, None if boxes is None else [year] if year else []))
    notes += unused.notes(inputs.scenario, {}, unused.Because.NO_CASES)
    cautions = list(fleet_notes.cautions(planner, records[subject]))
    if boxes:
        cautions += inputs.outlook.volume_cautions()
    if not planner.available.named:
        cautions += fleet_notes.ideal_yard(planner)
    fit_range = of_a_fleet(inputs.outlook, ask, planner, records[subject], notes)
    approximate = any(record.get("approximate") for record in records.values())
    return FleetResult(
        **inputs.heading(planner, planner.scenario, notes, cautions, approximate),
        plan=records[subject] if is_met else None,
        best_effort=None if is_met else records[subject],
        proven=proven,
        plans_considered=planner.choices.size,
        plans_tried=chosen.tried,
        alternatives=[records[plan] for plan in chosen.best[1:]],
        service_levels=service_levels,
        without_service_level=records[chosen.free] if chosen.free and extra_cost(chosen.free) else None,
        at_limits=list(map(question.work.yard.name_of, planner.choices.upper_limits(subject))) if is_met else [],
        obstacles=list(chosen.obstacles),
        enough_together=None if is_mended else fleet_obstacles.enough_together(assessment, planner.choices),
        key_calls=call_records.key_calls(planner, subject, stays) if is_met else [],
        most_booked=question.as_listed.most_booked,
        source=Path(listed.label).name or listed.label,
        columns=listed.headers,
        year=year,
        fit_range=fit_range,
        under_spread=fleet_notes.under_spread(planner, subject),
        calls=call_records.of_each_call(assessment, subject),
        timetable=stays,
        cranes_at_work=steps,
    )
