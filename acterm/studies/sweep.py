"""Crane schedules against fleet sizes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Unpack

from acterm.errors import InputError
from acterm.planning import branch_and_bound
from acterm.planning.planner import Planner
from acterm.scenario.loader import Source
from acterm.scenario.ranges import Schedule, spell_schedule
from acterm.studies.steps.notes import is_extrapolated, precision_notes
from acterm.studies.steps.preparation import Settings, prepare
from acterm.studies.steps.result import Result, heading
from acterm.terminal.plan import QUAY, Plan
from acterm.terminal.records import PlanRecord, Row

MOST_PLANS = 250_000


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class SweepResult(Result):
    """The figures of each crane schedule with each fleet.

    `plans` runs through the fleet sizes for one schedule after another.
    """

    plans: list[PlanRecord]

    def _rows(self) -> list[Row]:
        return [dict(plan) for plan in self.plans]


def sweep(
    scenario: Source, *, every_schedule: bool = False, most_plans: int = MOST_PLANS, **settings: Unpack[Settings]
) -> SweepResult:
    """Evaluate each crane schedule with each available fleet.

    The schedules are the named ones; or with `every_schedule` all that are available; or the scenario's own; or, if
    it lists none, the best for each number of quay cranes. A sweep of more than `most_plans` is refused.
    """
    planner, notes = prepare(scenario, settings)
    space, listed = planner.space, planner.scenario.schedules
    if listed and not (space.named or every_schedule):
        beyond = [row for row in listed if not space.holds(Plan(*planner.available.as_planned(row), space.fleets[-1]))]
        if beyond:
            notes.append(
                f"`schedules` sets the rows, so {spell_schedule(beyond[0])} is shown though it is not `available`."
            )
        space = planner.space_of(listed)
    chosen = bool(space.named or every_schedule)
    rows = space.schedule_count if chosen else len(space.counts[QUAY])
    if rows * len(space.fleets) > most_plans:
        files = f" CSV and JSON take up to {MOST_PLANS:,}." if most_plans < MOST_PLANS else ""
        raise InputError(
            f"sweep: {rows:,} schedules by {len(space.fleets):,} fleet sizes are {rows * len(space.fleets):,} plans, "
            f"past the limit of {most_plans:,} for this output.{files} Narrow it with a step (--agv 20..200:10), "
            "with --schedule, or with --qc, --import-yc and --export-yc."
        )
    schedules = space.schedules() if chosen else best_schedules(planner, space.counts[QUAY], notes)
    return study(planner, notes, schedules, space.fleets)


def study(
    planner: Planner, notes: list[str], schedules: Sequence[Schedule], fleets: Sequence[int], beside: Plan | None = None
) -> SweepResult:
    if not planner.model.monotone:
        branch_and_bound.check_unpruned_size(len(schedules), fleets[-1])
    plans = [Plan(*schedule, fleet) for schedule in schedules for fleet in fleets]
    plans = [plan for plan in plans if planner.space.allows(plan)]
    if not plans:
        raise InputError("schedules: each has more gangs than there are AGVs. Allow more AGVs, or use --schedule.")
    records = planner.survey(plans, beside)
    if outside := [record for record in records if is_extrapolated(planner.scenario, Plan.of(record))]:
        for record in records:
            record["extrapolated"] = False
        for record in outside:
            record["extrapolated"] = True
    best = cheapest_on_time(records)
    head = heading(planner, notes, best or min(records, key=lambda each: each["hours"]))
    head["notes"] = [*dict.fromkeys(notes), *precision_notes(planner, records), *head["cautions"]]
    return SweepResult(**head, plans=records)


def rank(plan: PlanRecord) -> tuple[float, float, int]:
    """The key that sorts plans as the search does: by cost, then hours, then units."""
    return float(f"{plan['cost']:.11g}"), float(f"{plan['hours']:.11g}"), sum(Plan.of(plan))


def cheapest_on_time(plans: Sequence[PlanRecord]) -> PlanRecord | None:
    least = min((plan["cost"] for plan in plans if plan["meets_deadline"]), default=0.0) * (1 + 1e-9)
    return min((plan for plan in plans if plan["meets_deadline"] and plan["cost"] <= least), key=rank, default=None)


def best_schedules(planner: Planner, quay_counts: Sequence[int], notes: list[str]) -> list[Schedule]:
    """For each number of quay cranes, the schedule of the cheapest plan on time, or else of the cheapest plan."""
    if planner.method == "simulation":
        notes.append("The rows are a formula's best schedule for each number of quay cranes; cells are simulated.")
    if not planner.model.monotone:
        branch_and_bound.check_unpruned_size(planner.space.schedule_count, planner.space.fleets[-1])
    schedules = []
    for done, quay in enumerate(quay_counts):
        planner.options.progress("Choosing rows", done / len(quay_counts))
        question = (planner.searched, planner.tariff, planner.space.having(QUAY, [quay]))
        plans = branch_and_bound.cheapest(*question, planner.deadline) or branch_and_bound.cheapest(*question, None)
        schedules += [plan.schedule for plan in plans]
    return schedules


def fleets_around(plan: Plan, available: Sequence[int], most: int) -> list[int]:
    """Up to `most` fleets that show the curve on both sides of this plan, its own among them."""
    near = [fleet for fleet in available if plan.agvs / 2 - 5 <= fleet <= plan.agvs * 1.5 + 5]
    step = -(-len(near) // most)
    return near[near.index(plan.agvs) % step :: step]
