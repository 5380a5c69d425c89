"""A quick stand-in for a planner's own figures, for questions that take hundreds of plays."""

from typing import NamedTuple

import numpy as np

from acterm.berths.scores import Scorer
from acterm.berths.service import Goal, Outcomes
from acterm.planning.fleet_planner import FleetPlanner
from acterm.terminal.plan import Plan

_SOFTENING = 0.25  # Of the allowed miss. It is added to both of two misses, so that tiny ones give no wild ratio.
_LEAST_SOFTENING = 1e-3  # Where no miss is allowed.
_LAPS_FOR_A_PACE = 100_000  # They know it to about 0.3%.


class StandIn(NamedTuple):
    """The formula on a few replications, corrected to agree with one plan that was played in full.

    `pace` multiplies its times. `miss` and `stay` are by what factors it still overstates those two.
    """

    pace: float = 1.0
    miss: float = 1.0
    stay: float = 1.0

    @classmethod
    def agreeing(cls, planner: FleetPlanner, plan: Plan) -> "StandIn":
        if not planner.scorer.is_dear:
            return cls()
        plans, paced = np.array([plan]), cls(_pace(planner, planner.scorer, plan))
        return paced.corrected(paced.scorer(planner).outcomes(plans), planner.scorer.outcomes(plans), planner.goal())

    def corrected(self, own: Outcomes, full: Outcomes, goal: Goal) -> "StandIn":
        """By its `own` figures for one plan, and that plan's in `full`."""
        softening = _softening(goal)
        stay = float(own.stay_hours[0] / full.stay_hours[0]) if full.stay_hours[0] else 1.0
        return self._replace(miss=float((own.miss[0] + softening) / (full.miss[0] + softening)), stay=stay)

    def scorer(self, planner: FleetPlanner) -> Scorer:
        return planner.guide(self.pace)

    def goal(self, goal: Goal) -> Goal:
        """What the stand-in has to reach for the planner's own figures to meet this goal."""
        most_miss = max(goal.most_miss * self.miss + _softening(goal) * (self.miss - 1), 0.0)
        return goal._replace(most_miss=most_miss, most_stay_hours=goal.most_stay_hours * self.stay)

    def excess(self, planner: FleetPlanner, plan: Plan) -> float:
        return float(self.goal(planner.goal()).excess(self.scorer(planner).outcomes(np.array([plan])))[0])


def sampled_pace(planner: FleetPlanner, plan: Plan) -> float:
    """From one short simulation. It is for comparing terminals with the same calls, and so with the same sample."""
    return _pace(planner, planner.scorer.under(planner.traffic.sample(_LAPS_FOR_A_PACE)), plan)


def _pace(planner: FleetPlanner, scorer: Scorer, plan: Plan) -> float:
    """The hours of crane work by this scorer, over the formula's for the same traffic."""
    if not scorer.simulates:
        return 1.0
    hours = []
    for each in (scorer, scorer.under(scorer.traffic, planner.rates)):
        times = each.timetables(np.array([plan]))
        hours.append((times.left - scorer.traffic.setup / 2 - times.started).sum())
    return float(hours[0] / hours[1])


def _softening(goal: Goal) -> float:
    return _LEAST_SOFTENING + (_SOFTENING * goal.most_miss if goal.most_miss < np.inf else 0.0)
