"""The plans that a search has played, so that none is played twice, and their ranking."""

import numpy as np

from acterm.arrays import Floats, Ints, Mask
from acterm.berths.scores import Scorer
from acterm.berths.service import ON_TIME, Goal, Outcomes
from acterm.planning.guides import Scores
from acterm.planning.plan_grid import codes
from acterm.planning.plan_ranges import level

_NEARLY = 1.05  # Times the best service there is: a best effort need not pay for the last few per cent.
_A_HAIR, _HOPELESS = 1e-9, 1e6  # The least and the most by which a plan misses a goal.


class TriedPlans:
    def __init__(self, scorer: Scorer) -> None:
        self.scorer = scorer
        self.plans: Ints = np.empty((0, 4), np.int64)
        self.outcomes = Outcomes._make(np.empty(0) for _ in Outcomes._fields)
        self.costs: Floats = np.empty(0)
        self.played_elsewhere = self.plans  # On other random numbers. They count as tried, and are never the best.
        self.most_dearer = np.inf  # Than the best, as a share of its cost. Beyond that a plan is no alternative.
        self._row_of: dict[int, int] = {}
        self._ruled_out: list[tuple[Ints, Goal]] = []

    def __len__(self) -> int:
        return len(self.plans) + len(self.unplayed(self.played_elsewhere))

    def unplayed(self, plans: Ints) -> Ints:
        """Each once, in the order given."""
        distinct, first = np.unique(codes(plans), return_index=True)
        return plans[np.sort(first[[code not in self._row_of for code in distinct.tolist()]])]

    def play(self, plans: Ints) -> Outcomes:
        if len(fresh := self.unplayed(plans)):
            outcomes = self.scorer.outcomes(fresh)
            self._row_of.update((code, row) for row, code in enumerate(codes(fresh).tolist(), len(self.plans)))
            self.plans = np.concatenate([self.plans, fresh])
            self.outcomes = Outcomes(*map(np.concatenate, zip(self.outcomes, outcomes, strict=True)))
            self.costs = np.concatenate([self.costs, self.scorer.cost(fresh, outcomes)])
        rows = np.array([self._row_of[code] for code in codes(plans).tolist()], dtype=np.int64)
        return Outcomes(*(each[rows] for each in self.outcomes))

    def scores(self, plans: Ints, goal: Goal) -> Scores:
        """For a search. A great excess is damped, so that one hopeless plan does not blur the others."""
        outcomes = self.play(plans)
        excess = np.arcsinh(np.clip(goal.excess(outcomes), -1.0, _HOPELESS))
        excess = np.where(self._meet(goal, plans, outcomes), np.minimum(excess, 0.0), np.maximum(excess, _A_HAIR))
        return Scores(outcomes.port_hours, self.scorer.cost(plans, outcomes), excess)

    def rule_out(self, plans: Ints, goal: Goal) -> None:
        """These plans miss this goal on other random numbers, and so count for neither it nor a harder one."""
        self._ruled_out.append((plans, goal))

    def best(self, goal: Goal) -> Ints:
        """The cheapest plans that meet the goal, in order. Ties go to better service, and then to less equipment."""
        return self.plans[self._best_rows(goal)]

    def cost_to_beat(self, goal: Goal) -> float:
        rows = self._best_rows(goal)
        return float(self.costs[rows[-1]]) * (1 - 1e-11) if len(rows) == goal.keep else np.inf

    def most_serviceable(self) -> Ints:
        """The plan with the least miss, and of those the fewest hours in port. Shape (1, 4)."""
        miss, port_hours = self.outcomes.miss, self.outcomes.port_hours
        return self.plans[np.lexsort((self.costs, level(port_hours), level(miss)))[:1]]

    def best_effort(self) -> Goal:
        """For when the service level is out of reach: the most calls on time, and nearly the least time in port."""
        best = self.play(self.most_serviceable())
        traffic, most_miss = self.scorer.traffic, float(best.miss[0])
        if traffic.replications > 1:  # The last late call in a thousand replications can take any number of vehicles.
            most_miss *= _NEARLY**2
        elif self.scorer.measure is not ON_TIME:
            most_miss *= _NEARLY
        return Goal(most_miss, 1, float(best.port_hours[0]) * _NEARLY, most_load=max(float(best.load[0]), 1.0))

    def _meet(self, goal: Goal, plans: Ints, outcomes: Outcomes) -> Mask:
        is_met = goal.is_met(outcomes)
        for ruled_out, missed in self._ruled_out:
            if goal.most_miss <= missed.most_miss:
                is_met = is_met & ~np.isin(codes(plans), codes(ruled_out))
        return is_met

    def _best_rows(self, goal: Goal) -> Ints:
        rows = np.flatnonzero(self._meet(goal, self.plans, self.outcomes))
        if len(rows) and self.most_dearer < np.inf:
            rows = rows[self.costs[rows] <= self.costs[rows].min() * (1 + self.most_dearer)]
        if len(rows) > goal.keep:
            rows = rows[self.costs[rows] <= np.partition(self.costs[rows], goal.keep - 1)[goal.keep - 1] * (1 + 1e-9)]
        figures = (self.outcomes.port_hours, self.outcomes.miss, self.costs)
        keys = (codes(self.plans[rows]), self.plans[rows].sum(axis=1), *(level(each[rows]) for each in figures))
        return rows[np.lexsort(keys)[: goal.keep]]
