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
_MOST_CORRECTIONS = 4  # Of the stand-in in one year. After so many, the planner's own figures are searched.
_WORTH_A_SIMULATION = 0.005  # Of the yearly cost: once a plan serves, another is simulated only if it saves this.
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
    """The stand-in chooses, the planner's own figures judge its choice, and they correct it until both agree."""
    goal, least = planner.goal(), least_of(planner)

    def serves(plan: Plan) -> bool:
        return bool(goal.is_met(planner.scorer.outcomes(np.array([plan])))[0])

    def is_as_good(played: Plan, other: Plan) -> bool:
        costs = planner.scorer.cost(np.array([played, other]), planner.scorer.outcomes(np.array([played])))
        return serves(played) and not planner.tariff.berth and costs[1] > (1 - _WORTH_A_SIMULATION) * costs[0]

    if not planner.tariff.berth and stand_in.excess(planner, least) <= _WORTH_PLAYING:
        stand_in = StandIn.agreeing(planner, least)
        if serves(least):
            return Pick(least), stand_in
    judged: list[Plan] = []
    for _ in range(_MOST_CORRECTIONS if planner.scorer.is_dear else 0):
        pick = estimated_pick(planner, stand_in, start)
        start = pick.serviceable or pick.plan
        if start in judged or (planner.scorer.simulates and any(is_as_good(each, start) for each in judged)):
            break
        judged.append(start)
        stand_in = StandIn.agreeing(planner, start)
        if pick.serviceable and not serves(pick.serviceable):
            return pick, stand_in
    if serving := np.array(list(filter(serves, judged))).tolist():
        costs = planner.scorer.cost(np.array(serving), planner.scorer.outcomes(np.array(serving)))
        return Pick(Plan(*serving[costs.argmin()])), stand_in
    tried = fleet_search.find(planner, [goal], None if start is None else np.array([start]), _A_YEARS_EFFORT)
    return _picked(tried, goal), stand_in


def least_of(planner: FleetPlanner) -> Plan:
    return Plan(*planner.choices.plans(planner.choices.whole.low[:1])[0].tolist())


def _picked(tried: TriedPlans, goal: Goal) -> Pick:
    if len(best := tried.best(goal)):
        return Pick(Plan(*best[0].tolist()))
    return Pick(Plan(*tried.best(tried.best_effort())[0].tolist()), Plan(*tried.most_serviceable()[0].tolist()))
