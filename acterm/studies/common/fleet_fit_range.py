"""How far an answer for a list of calls moves between a fit and its refits."""

import numpy as np

from acterm.berths.records import FleetRecord
from acterm.planning.bisection import least_enough
from acterm.planning.fleet_planner import FleetPlanner
from acterm.planning.tried_plans import TriedPlans
from acterm.scenario.ranges import MOST
from acterm.scenario.refits import refitted
from acterm.studies.common.call_lists import Terminal
from acterm.studies.common.fit_range import FitOutcome, FitRange, planners_of_refits, range_of
from acterm.terminal.plan import AGVS, Plan

_LAPS = 100_000  # For each refit and fleet: about three replications of a week.
_FLEET_STEP, _MOST_MORE = 0.03, 2.5  # Of the plan's fleet: how finely, and how far, a refit's own is sought.
_RUNGS_AT_ONCE = 12


def of_a_fleet(planner: FleetPlanner, record: FleetRecord, notes: list[str]) -> FitRange | None:
    """Hours are those in port. A simulation plays each refit on a few of the plan's own replications.

    So that their chance does not count as doubt, hours are scaled by how the fit itself does on those few.
    """
    plan, is_searched = Plan.of(record), len(planner.choices.space.fleets) > 1
    refits = [
        FleetPlanner(each, planner.listed, planner.arrivals)
        for each in planners_of_refits(planner.base, plan, notes).values()
    ]
    if not refits:
        return None
    few = max(1, int(_LAPS // planner.traffic.laps.sum())) if planner.scorer.simulates else planner.traffic.replications
    outcomes = []
    for done, each in enumerate([planner, *refits]):
        planner.options.progress("Trying the refits", done / (len(refits) + 1))
        outcomes.append(_of_one_fit(each, plan, few))
    scale = record["port_hours"] / outcomes[0].hours
    if is_searched and record["meets_service_level"] and not planner.tariff.berth:
        outcomes[0] = outcomes[0]._replace(fewest_agvs=plan.agvs)  # No fewer serve, or they would have been cheaper.
    return range_of([each._replace(hours=each.hours * scale) for each in outcomes])


def _of_one_fit(planner: FleetPlanner, plan: Plan, replications: int) -> FitOutcome:
    tried, goal = TriedPlans(planner.scorer.under(planner.traffic.first(replications))), planner.goal()
    least, step = plan.quay_cranes if planner.choices.space.gangs else 1, max(1, round(_FLEET_STEP * plan.agvs))
    ladder = range(
        least + (plan.agvs - least) % step, min(round(_MOST_MORE * plan.agvs) + _RUNGS_AT_ONCE, MOST["agvs"]) + 1, step
    )
    plans, own = np.array([plan.having(AGVS, fleet) for fleet in ladder]), ladder.index(plan.agvs)
    if not planner.scorer.simulates:  # A formula plays many plans as quickly as one.
        tried.play(plans)
    rung = least_enough(range(len(ladder)), lambda rung: bool(goal.is_met(tried.play(plans[[rung]]))[0]), own)
    return FitOutcome(float(tried.play(plans[[own]]).port_hours[0]), None if rung is None else ladder[rung])


def extreme_refits(terminal: Terminal, planner: FleetPlanner, plan: Plan, notes: list[str]) -> list[Terminal]:
    """The terminal under the two refits in which this plan is slowest and fastest. None without refits."""
    hours, traffic = {}, planner.traffic.first(max(1, int(_LAPS // planner.traffic.laps.sum())))
    for name, refit in planners_of_refits(planner.base, plan, notes).items():
        scorer = FleetPlanner(refit, planner.listed, planner.arrivals).scorer
        hours[name] = float(scorer.under(traffic).outcomes(np.array([plan])).port_hours[0])
    ranked, scenarios = sorted(hours, key=hours.__getitem__), refitted(terminal.scenario, notes)
    return [terminal.under(scenarios[name]) for name in dict.fromkeys(ranked[:1] + ranked[-1:])]
