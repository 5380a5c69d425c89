"""How far an answer for a list of calls moves between a fit and its refits."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from acterm.berths.records import FleetRecord
from acterm.planning.bisection import fewest_agvs
from acterm.planning.fleet_planner import FleetPlanner
from acterm.planning.matched_formula import MatchedFormula, sampled_pace
from acterm.planning.outlook import Outlook
from acterm.scenario.model import Scenario
from acterm.scenario.ranges import MOST
from acterm.studies.steps.fit_range import FitOutcome, FitRange, over_refits, range_of
from acterm.terminal.plan import Plan

_MOST_MORE = 2.5  # Times the plan's fleet: how far a refit's own is sought.
_AND_A_FEW = 12  # Vehicles beyond that, for a tiny fleet.


class Refit(NamedTuple):
    """One fit's terminal, its planner for the question in hand, and the formula matched to that fit's pace."""

    outlook: Outlook
    planner: FleetPlanner
    matched: MatchedFormula

    def port_hours(self, plan: Plan) -> float:
        return float(self.planner.assessment.formula(self.matched.pace).outcomes(np.array([plan])).port_hours[0])


def _refits(
    outlook: Outlook, ask: Callable[[Outlook], FleetPlanner], plan: Plan, matched: MatchedFormula, notes: list[str]
) -> list[Refit]:
    """Set the same question for each of the scenario's refits. All keep the fit's service level."""
    if not (outlook.given.calibration and outlook.given.calibration.refits):
        return []
    scale = matched.pace / sampled_pace(ask(outlook).assessment, plan)

    def under(scenario: Scenario) -> Refit | None:
        refit = outlook.under(scenario, keeps_level=True)
        planner = ask(refit)
        if not planner.available.space.keeps_up(plan):
            return None
        return Refit(refit, planner, matched._replace(pace=scale * sampled_pace(planner.assessment, plan)))

    return over_refits(outlook.given, under, notes, outlook.options.progress)


def of_a_fleet(
    outlook: Outlook,
    ask: Callable[[Outlook], FleetPlanner],
    planner: FleetPlanner,
    record: FleetRecord,
    notes: list[str],
) -> FitRange | None:
    """Find how far a list's plan moves between the scenario and its refits.

    The hours are those in port, by the matched formula. They are scaled to the printed ones, so that the formula's own
    error does not count as doubt.
    """
    plan, known = Plan.of(record), outlook.given.calibration
    if not (known and known.refits):
        return None
    matched = MatchedFormula.at(planner.assessment, plan)
    if not (refits := _refits(outlook, ask, plan, matched, notes)):
        return None
    own = Refit(outlook, planner, matched)
    scale = record["port_hours"] / own.port_hours(plan)
    outcomes = [FitOutcome(scale * each.port_hours(plan), _fewest_agvs(each, plan)) for each in (own, *refits)]
    if len(planner.choices.space.fleets) > 1 and record["meets_service_level"] and not planner.tariff.berth:
        outcomes[0] = outcomes[0]._replace(fewest_agvs=plan.agvs)  # No fewer serve, or they would have been cheaper.
    return range_of(outcomes)


def _fewest_agvs(refit: Refit, plan: Plan) -> int | None:
    formula = refit.planner.assessment.formula(refit.matched.pace)
    goal = refit.matched.goal(refit.planner.question.level.goal())
    most = min(round(_MOST_MORE * plan.agvs) + _AND_A_FEW, MOST["agvs"])

    def serves(other: Plan) -> bool:
        return bool(goal.is_met(formula.outcomes(np.array([other])))[0])

    return fewest_agvs(plan, serves, refit.planner.question.work.has_gangs, most)


def extreme_refits(
    outlook: Outlook, boxes: float, extensions: int, plan: Plan, matched: MatchedFormula, notes: list[str]
) -> list[Refit]:
    """The two refits in which this plan is slowest and fastest at this volume; none, if there are no refits."""
    refits = _refits(outlook, lambda refit: refit.at(boxes, extensions, plan), plan, matched, notes)
    ranked = sorted(refits, key=lambda refit: refit.port_hours(plan))
    return ranked if len(ranked) < 2 else [ranked[0], ranked[-1]]
