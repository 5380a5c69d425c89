"""What a search knows of the plans that it has scored, and how it ranks them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats, Ints, Mask
from acterm.planning.plan_ranges import rounded
from acterm.terminal.plan_cache import PlanCache, codes

NEAR = 0.04  # A plan that costs more than the best by over this share is no alternative to it.


class Scores(NamedTuple):
    """The figures of some plans, with a row for each.

    `excess` has a column for each limit of the goal. It is at most 0 where the limit is kept, and is roughly the share
    by which the work would have to be faster to keep it. `slowness` breaks ties in cost, by its first column first.
    """

    cost: Floats
    excess: Floats
    slowness: Floats

    @property
    def shortfall(self) -> Floats:
        """The excess of the limit that is missed most; 0 where the goal is met."""
        return np.asarray(self.excess.max(axis=1, initial=0.0))

    @property
    def is_met(self) -> Mask:
        return self.shortfall <= 0

    def is_better_than(self, other: "Scores") -> Mask:
        """For each row, whether it comes nearer to the goal than the other's, or as near for less."""
        own, theirs = self.shortfall, other.shortfall
        return np.where(own == theirs, self.cost < other.cost, own < theirs)


Score = Callable[[Ints], Scores]
"""A way to score plans, which are given as rows of four counts."""


class ScoredPlans:
    """The plans that one `score` has been asked about. Calling it scores the new ones, and remembers them."""

    def __init__(self, score: Score, plans: Ints) -> None:
        self._score, self._cache, self._limits = score, PlanCache(self._as_rows), 0
        self._revised: dict[int, Floats] = {}
        self._cache(plans)

    @property
    def plans(self) -> Ints:
        return self._cache.plans

    def unknown(self, plans: Ints) -> Ints:
        """Those of these plans that have not been scored yet, each once."""
        return self._cache.unknown(plans)

    def __call__(self, plans: Ints) -> Scores:
        rows = self._cache(plans)
        excess = rows[:, 1 : 1 + self._limits]
        for code, revised in self._revised.items():
            excess[codes(plans) == code] = revised
        return Scores(rows[:, 0], excess, rows[:, 1 + self._limits :])

    def are_confirmed(self, plans: Ints, confirm: Score) -> bool:
        """Whether these plans meet the goal by a second score too. Any that does not keeps that worse excess."""
        if not len(plans) or (second := confirm(plans)).is_met.all():
            return True
        failed = ~second.is_met
        self._revised.update(zip(codes(plans[failed]).tolist(), second.excess[failed], strict=True))
        return False

    def ranked(self) -> Ints:
        """All the plans, the best first: those that meet the goal by cost, and then the others by their shortfall."""
        plans, scores = self.plans, self(self.plans)
        ties = (codes(plans), plans.sum(axis=1), *map(rounded, scores.slowness.T[::-1]))
        return plans[np.lexsort((*ties, rounded(scores.cost), scores.shortfall))]

    def best(self, count: int) -> Ints:
        """The cheapest plans that meet the goal, in order. There may be fewer than `count`, or none."""
        plans = self.ranked()[:count]
        return plans[self(plans).is_met] if len(plans) else plans

    def cost_to_beat(self, count: int) -> float:
        """What a plan may cost, to be among the `count` cheapest and near the best. Infinite if none meets the goal."""
        if not len(best := self.best(count)):
            return np.inf
        costs = self(best).cost
        return float(min(costs[-1] if len(costs) == count else np.inf, costs[0] * (1 + NEAR)))

    def _as_rows(self, plans: Ints) -> Floats:
        scores = self._score(plans)
        self._limits = scores.excess.shape[1]
        return np.column_stack(scores)
