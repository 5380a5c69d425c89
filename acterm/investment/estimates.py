"""A quick stand-in for a planner's own figures, for questions that take hundreds of plays."""

from math import ceil
from typing import NamedTuple

import numpy as np

from acterm.berths.scores import Scorer
from acterm.berths.service import Goal
from acterm.planning.fleet_planner import FleetPlanner
from acterm.terminal.plan import Plan

_SOFTENING = 0.25  # Of the allowed miss. It is added to both of two misses, so that tiny ones give no wild ratio.
_LAPS_FOR_A_PACE = 100_000  # They know it to about 0.3%.


class Estimator(NamedTuple):
    """The formula on a few replications, corrected to agree with the last plan that was played in full.

    `pace` multiplies its times. `miss` and `stay` are by what factors it still overstates those two.
    """

    pace: float = 1.0
    miss: float = 1.0
    stay: float = 1.0

    @classmethod
    def agreeing(cls, planner: FleetPlanner, plan: Plan) -> "Estimator":
        if not planner.scorer.is_dear:
            return cls()
        plans, softening = np.array([plan]), _softening(planner)
        full, pace = planner.scorer.outcomes(plans), _pace(planner, planner.scorer, plan)
        own = planner.guide(pace).outcomes(plans)
        stay = float(own.stay_hours[0] / full.stay_hours[0]) if full.stay_hours[0] else 1.0
        return cls(pace, float((own.miss[0] + softening) / (full.miss[0] + softening)), stay)

    def paced(self, planner: FleetPlanner, plan: Plan) -> "Estimator":
        """For the same calls at a terminal with other times, from one short simulation."""
        traffic = planner.traffic.first(ceil(_LAPS_FOR_A_PACE / planner.work.laps))
        return self._replace(pace=_pace(planner, planner.scorer.under(traffic), plan))

    def scorer(self, planner: FleetPlanner) -> Scorer:
        return planner.guide(self.pace)

    def goal(self, planner: FleetPlanner) -> Goal:
        """What the stand-in has to reach for the planner's own figures to meet the service level."""
        goal, softening = planner.goal(), _softening(planner)
        most_miss = max(goal.most_miss * self.miss + softening * (self.miss - 1), 0.0)
        return goal._replace(most_miss=most_miss, most_stay_hours=goal.most_stay_hours * self.stay)

    def excess(self, planner: FleetPlanner, plan: Plan) -> float:
        return float(self.goal(planner).excess(self.scorer(planner).outcomes(np.array([plan])))[0])


def _pace(planner: FleetPlanner, scorer: Scorer, plan: Plan) -> float:
    """The hours of crane work by this scorer, over the formula's for the same traffic."""
    if not scorer.simulates:
        return 1.0
    hours = []
    for each in (scorer, scorer.under(scorer.traffic, planner.rates)):
        times = each.timetables(np.array([plan]))
        hours.append((times.left - scorer.traffic.setup / 2 - times.started).sum())
    return float(hours[0] / hours[1])


def _softening(planner: FleetPlanner) -> float:
    return _SOFTENING * planner.goal().most_miss + 1e-3
