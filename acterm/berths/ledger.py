"""The plans that a search has played, so that none is played twice, and their ranking."""

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.berths.judge import Goal, Judge, Outcomes

_DIGITS_THAT_COUNT = 36  # Binary ones: figures that agree to about 11 decimal digits are equal.


class Ledger:
    def __init__(self, judge: Judge, optimistic: bool = False) -> None:
        self.judge, self.optimistic = judge, optimistic
        self.plans: Ints = np.empty((0, 4), np.int64)
        self.outcomes = Outcomes(np.empty(0), np.empty(0), np.empty(0))
        self.costs: Floats = np.empty(0)
        self._row_of: dict[int, int] = {}

    def __len__(self) -> int:
        return len(self.plans)

    def unplayed(self, plans: Ints) -> Ints:
        codes, first = np.unique(_codes(plans), return_index=True)
        return plans[first[[code not in self._row_of for code in codes.tolist()]]]

    def play(self, plans: Ints) -> Outcomes:
        if len(fresh := self.unplayed(plans)):
            outcomes = self.judge.outcomes(fresh, self.optimistic)
            self._row_of.update((code, row) for row, code in enumerate(_codes(fresh).tolist(), len(self)))
            self.plans = np.concatenate([self.plans, fresh])
            self.outcomes = Outcomes(*map(np.concatenate, zip(self.outcomes, outcomes, strict=True)))
            self.costs = np.concatenate([self.costs, self.judge.cost(fresh, outcomes)])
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
        return self.plans[np.lexsort((self.costs, _rounded(port_hours), _rounded(miss)))[:1]]

    def _best_rows(self, goal: Goal) -> Ints:
        rows = np.flatnonzero(goal.is_met(self.outcomes))
        if len(rows) > goal.keep:
            rows = rows[self.costs[rows] <= np.partition(self.costs[rows], goal.keep - 1)[goal.keep - 1] * (1 + 1e-9)]
        figures = (self.outcomes.port_hours, self.outcomes.miss, self.costs)
        keys = (_codes(self.plans[rows]), self.plans[rows].sum(axis=1), *(_rounded(each[rows]) for each in figures))
        return rows[np.lexsort(keys)[: goal.keep]]


def _codes(plans: Ints) -> Ints:
    return np.asarray(plans @ (1 << np.array([36, 24, 12, 0], dtype=np.int64)))


def _rounded(values: Floats) -> Floats:
    fractions, powers = np.frexp(values)
    return np.asarray(np.ldexp(np.rint(np.ldexp(fractions, _DIGITS_THAT_COUNT)), powers - _DIGITS_THAT_COUNT))
