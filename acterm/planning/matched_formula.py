"""The berth formula, matched to one plan that was evaluated in full. It gives estimates that take hundreds of tries."""

from typing import NamedTuple

import numpy as np

from acterm.berths.evaluator import Evaluator
from acterm.berths.service import Goal
from acterm.planning.assessment import Assessment
from acterm.terminal.plan import Plan

_LAPS_FOR_A_PACE = 100_000  # They know it to about 0.3%.


class MatchedFormula(NamedTuple):
    """What makes the formula on a few replications agree with the printed figures for one plan.

    `pace` multiplies its times. `miss` and `stay` are the factors by which it then still overstates those two.
    """

    pace: float = 1.0
    miss: float = 1.0
    stay: float = 1.0

    @classmethod
    def at(cls, assessment: Assessment, plan: Plan, evaluator: Evaluator | None = None) -> "MatchedFormula":
        """Match the formula to this plan's printed figures, or to those of another `evaluator`."""
        if assessment.evaluator.is_quick:
            return cls()
        plans, pace = np.array([plan]), _pace(assessment, assessment.evaluator, plan)
        own, full = assessment.formula(pace).outcomes(plans), (evaluator or assessment.evaluator).outcomes(plans)
        cushion = assessment.question.level.goal().cushion
        stay = float(own.stay_hours[0] / full.stay_hours[0]) if full.stay_hours[0] else 1.0
        return cls(pace, float((own.miss[0] + cushion) / (full.miss[0] + cushion)), stay)

    def goal(self, goal: Goal) -> Goal:
        """What the formula has to reach for the printed figures to meet this goal."""
        most_miss = max(goal.most_miss * self.miss + goal.cushion * (self.miss - 1), 0.0)
        return goal._replace(most_miss=most_miss, most_stay_hours=goal.most_stay_hours * self.stay)

    def excess(self, assessment: Assessment, plan: Plan) -> float:
        """Estimate by what share the plan misses the service level; at most 0 where it meets it."""
        outcomes = assessment.formula(self.pace).outcomes(np.array([plan]))
        return float(self.goal(assessment.question.level.goal()).excess(outcomes)[0])


def sampled_pace(assessment: Assessment, plan: Plan) -> float:
    """Measure the pace by one short simulation of the first calls."""
    evaluator = assessment.evaluator
    return _pace(assessment, evaluator.on(evaluator.traffic.sample(_LAPS_FOR_A_PACE)), plan)


def _pace(assessment: Assessment, evaluator: Evaluator, plan: Plan) -> float:
    """The simulated hours of crane work, over the formula's for the same traffic; 1 where nothing is simulated."""
    if not evaluator.simulates:
        return 1.0
    hours = []
    for each in (evaluator, evaluator.on(evaluator.traffic, assessment.rates)):
        times = each.timetables(np.array([plan]))
        hours.append((times.left - evaluator.traffic.setup / 2 - times.started)[..., each.traffic.takes > 0].sum())
    return float(hours[0] / hours[1])
