"""How far an answer moves between a fit and its refits."""

from collections.abc import Sequence
from typing import NamedTuple, TypedDict

import numpy as np

from acterm.berths.planner import FleetPlanner
from acterm.berths.records import FleetRecord
from acterm.berths.tried_plans import TriedPlans
from acterm.planning.available import CannotKeepUp
from acterm.planning.bisection import least_enough
from acterm.planning.planner import Planner
from acterm.progress import silent
from acterm.scenario.ranges import MOST
from acterm.scenario.refits import refitted
from acterm.terminal.plan import AGVS, Plan

_FLEET_LAPS = 120_000  # For each refit and fleet: about three replications of a week.
_FLEET_STEP, _MOST_MORE = 0.03, 3  # Of the plan's fleet: how finely, and how far, a refit's own is sought.
OVERRUN = "In one refit these yard cranes cannot keep up with the other moves. The range of the fit leaves it out."


class FitRange(TypedDict):
    """Each is [low, high], over the fit and its refits.

    `hours` are those of the chosen plan, and `agvs` the fewest that serve with its cranes. An end of `agvs` is None
    where no fleet would.
    """

    hours: list[float]
    agvs: list[int | None]


class FitOutcome(NamedTuple):
    """What one fit makes of the chosen plan."""

    hours: float
    fewest_agvs: int | None


def range_of(outcomes: Sequence[FitOutcome]) -> FitRange:
    """`outcomes` has the scenario's own as well as those of its refits, so that the range holds the answer."""
    hours = [float(each.hours) for each in outcomes]
    fleets = [int(each.fewest_agvs) for each in outcomes if each.fewest_agvs is not None]
    most = max(fleets) if len(fleets) == len(outcomes) else None
    return {"hours": [min(hours), max(hours)], "agvs": [min(fleets, default=None), most]}


def of_a_call(planner: Planner, plan: Plan, notes: list[str]) -> FitRange | None:
    """Each refit gets a few replications: the doubt between fits is far wider than theirs."""
    if not (refits := refitted(planner.scenario, notes)):
        return None
    record = planner.record(plan)
    outcomes = [FitOutcome(record["hours"], planner.fewest_serving(plan))]
    for done, scenario in enumerate(refits.values()):
        planner.options.progress("Trying the refits", done / len(refits))
        try:
            refit = type(planner)(scenario, planner.options._replace(progress=silent), planner.method).roughly()
        except CannotKeepUp:
            refit = None
        if refit is None or not refit.space.keeps_up(plan):
            notes.append(OVERRUN)
        else:
            outcomes.append(FitOutcome(refit.record(plan)["hours"], refit.fewest_serving(plan)))
    return range_of(outcomes)


def of_a_fleet(planner: FleetPlanner, record: FleetRecord, notes: list[str]) -> FitRange | None:
    """Hours are those in port. Each refit is played on a few of the plan's own replications.

    So that their chance does not count as doubt, hours are scaled by how the fit itself does on those few.
    """
    if not (refits := refitted(planner.scenario, notes)):
        return None
    plan, outcomes = Plan.of(record), []
    few = (
        max(1, int(_FLEET_LAPS // planner.traffic.laps.sum()))
        if planner.scorer.simulates
        else planner.traffic.replications
    )
    for done, scenario in enumerate([planner.scenario, *refits.values()]):
        planner.options.progress("Trying the refits", done / (len(refits) + 1))
        try:
            base = type(planner.base)(scenario, planner.options._replace(progress=silent), planner.method)
        except CannotKeepUp:
            base = None
        if base is None or not base.space.keeps_up(plan):
            notes.append(OVERRUN)
        else:
            outcomes.append(_of_one_fit(FleetPlanner(base, planner.listed, planner.arrivals), plan, few))
    scale = record["port_hours"] / outcomes[0].hours
    own = FitOutcome(
        record["port_hours"],
        plan.agvs if record["meets_service_level"] and not planner.options.named else outcomes[0].fewest_agvs,
    )
    return range_of([own, *(each._replace(hours=each.hours * scale) for each in outcomes)])


def _of_one_fit(planner: FleetPlanner, plan: Plan, replications: int) -> FitOutcome:
    """A formula plays a ladder of fleets in one go. A simulation strides from the plan's own."""
    tried, goal = TriedPlans(planner.scorer.under(planner.traffic.first(replications))), planner.goal()
    fleets = range(
        plan.quay_cranes if planner.choices.space.gangs else 1, min(_MOST_MORE * plan.agvs + 8, MOST["agvs"]) + 1
    )
    if not planner.scorer.simulates:
        tried.play(np.array([plan.having(AGVS, fleet) for fleet in fleets]))
    step = max(1, round(_FLEET_STEP * plan.agvs)) * planner.scorer.simulates or 1
    ladder = range(fleets.start + (plan.agvs - fleets.start) % step, fleets.stop, step)

    def is_enough(rung: int) -> bool:
        return bool(goal.is_met(tried.play(np.array([plan.having(AGVS, ladder[rung])])))[0])

    rung = least_enough(range(len(ladder)), is_enough, ladder.index(plan.agvs))
    return FitOutcome(float(tried.play(np.array([plan])).port_hours[0]), None if rung is None else ladder[rung])
