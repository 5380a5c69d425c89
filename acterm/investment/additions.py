"""The cheapest plan for one volume, from what there is already."""

from typing import NamedTuple

import numpy as np

from acterm.berths.service import Goal
from acterm.planning import fleet_search
from acterm.planning.fleet_planner import FleetPlanner
from acterm.planning.stand_in import StandIn
from acterm.planning.tried_plans import TriedPlans
from acterm.terminal.plan import Plan

_A_YEARS_EFFORT = 0.25  # Of a whole search's: it starts from the year before.
_WORTH_PLAYING = 0.12  # A plan that the stand-in finds no further than this from the level may well meet it.


class Pick(NamedTuple):
    """The cheapest plan that serves the vessels; or the best effort, and then `serviceable` misses least."""

    plan: Plan
    serviceable: Plan | None = None


def estimated_pick(planner: FleetPlanner, stand_in: StandIn, start: Plan | None) -> Pick:
    """By the stand-in alone. Only a price on the berth's time makes more than is needed worth having."""
    least = least_of(planner)
    if not planner.tariff.berth and stand_in.excess(planner, least) <= 0:
        return Pick(least)
    goal, near = stand_in.goal(planner.goal()), None if start is None else np.array([start])
    return _picked(fleet_search.cheapest(stand_in.scorer(planner), planner.choices, goal, near), goal)


def confirmed_pick(planner: FleetPlanner, stand_in: StandIn, start: Plan | None) -> tuple[Pick, StandIn]:
    """By the planner's own figures, with the stand-in for a scout. It comes back corrected at the plan picked."""
    goal, least = planner.goal(), least_of(planner)

    def serves(plan: Plan) -> bool:
        return bool(goal.is_met(planner.scorer.outcomes(np.array([plan])))[0])

    if not planner.tariff.berth and stand_in.excess(planner, least) <= _WORTH_PLAYING:
        stand_in = StandIn.agreeing(planner, least)
        if serves(least):
            return Pick(least), stand_in
    near, tried = None if start is None else np.array([start]), None
    if planner.scorer.is_dear and (tried := fleet_search.scouted(planner, stand_in, near)) is None:
        pick = estimated_pick(planner, stand_in, start)
        if pick.serviceable and not serves(pick.serviceable):
            return pick, StandIn.agreeing(planner, pick.serviceable)
        near = np.array([pick.plan])
    if tried is None:
        tried = fleet_search.find(planner, [goal], near, _A_YEARS_EFFORT)
    pick = _picked(tried, goal)
    return pick, StandIn.agreeing(planner, pick.plan)


def least_of(planner: FleetPlanner) -> Plan:
    return Plan(*planner.choices.plans(planner.choices.whole.low[:1])[0].tolist())


def _picked(tried: TriedPlans, goal: Goal) -> Pick:
    if len(best := tried.best(goal)):
        return Pick(Plan(*best[0].tolist()))
    return Pick(Plan(*tried.best(tried.best_effort())[0].tolist()), Plan(*tried.most_serviceable()[0].tolist()))
