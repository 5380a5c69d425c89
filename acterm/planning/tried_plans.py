"""The plans that a search has played, so that none is played twice, and their ranking."""

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.berths.scores import Goal, Outcomes, Scorer
from acterm.planning.plan_ranges import level

_NEARLY = 1.05


class TriedPlans:
    def __init__(self, scorer: Scorer) -> None:
        self.scorer = scorer
        self.plans: Ints = np.empty((0, 4), np.int64)
        self.outcomes = Outcomes(np.empty(0), np.empty(0), np.empty(0))
        self.costs: Floats = np.empty(0)
        self._row_of: dict[int, int] = {}

    def __len__(self) -> int:
        return len(self.plans)

    def unplayed(self, plans: Ints) -> Ints:
        """Each once, in the order given."""
        codes, first = np.unique(_codes(plans), return_index=True)
        return plans[np.sort(first[[code not in self._row_of for code in codes.tolist()]])]

    def play(self, plans: Ints) -> Outcomes:
        if len(fresh := self.unplayed(plans)):
            outcomes = self.scorer.outcomes(fresh)
            self._row_of.update((code, row) for row, code in enumerate(_codes(fresh).tolist(), len(self)))
            self.plans = np.concatenate([self.plans, fresh])
            self.outcomes = Outcomes(*map(np.concatenate, zip(self.outcomes, outcomes, strict=True)))
            self.costs = np.concatenate([self.costs, self.scorer.cost(fresh, outcomes)])
        rows = np.array([self._row_of[code] for code in _codes(plans).tolist()], dtype=np.int64)
        return Outcomes(*(each[rows] for each in self.outcomes))

    def best(self, goal: Goal) -> Ints:
        """The cheapest plans that meet the goal, in order. Ties go to better service, and then to less equipment."""
        return self.plans[self._best_rows(goal)]

    def cost_to_beat(self, goal: Goal) -> float:
        rows = self._best_rows(goal)
        return float(self.costs[rows[-1]]) * (1 - 1e-11) if len(rows) == goal.keep else np.inf

    def most_serviceable(self) -> Ints:
        """The plan with the least miss, and of those the fewest hours in port. Shape (1, 4)."""
        miss, port_hours, _ = self.outcomes
        return self.plans[np.lexsort((self.costs, level(port_hours), level(miss)))[:1]]

    def best_effort(self) -> Goal:
        """For when the service level is out of reach: the most calls on time, and nearly the least time in port."""
        miss, port_hours, _ = self.play(self.most_serviceable())
        most_miss = float(miss[0]) * (1 if self.scorer.traffic.promises else _NEARLY)
        return Goal(most_miss, 1, float(port_hours[0]) * _NEARLY)

    def _best_rows(self, goal: Goal) -> Ints:
        rows = np.flatnonzero(goal.is_met(self.outcomes))
        if len(rows) > goal.keep:
            rows = rows[self.costs[rows] <= np.partition(self.costs[rows], goal.keep - 1)[goal.keep - 1] * (1 + 1e-9)]
        figures = (self.outcomes.port_hours, self.outcomes.miss, self.costs)
        keys = (_codes(self.plans[rows]), self.plans[rows].sum(axis=1), *(level(each[rows]) for each in figures))
        return rows[np.lexsort(keys)[: goal.keep]]


def _codes(plans: Ints) -> Ints:
    return np.asarray(plans @ (1 << np.array([36, 24, 12, 0], dtype=np.int64)))
