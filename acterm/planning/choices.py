"""The plans to choose from, as arrays: all of them, boxes of them, and those near one."""

from itertools import product

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.planning.plan_ranges import PlanRanges
from acterm.terminal.plan import AGVS, QUAY, Plan, Space

_STRIDES = (-13, -8, -5, -3, -2, -1, 1, 2, 3, 5, 8, 13)
_ONE_OF_EACH = np.eye(4, dtype=np.int64)
_SINGLE_STEPS = np.array(
    [(1, 0, 0, 0), (0, 0, 0, 4), (0, 1, 0, 0), (0, 0, 1, 0), (0, 0, 0, 2), (0, 1, 1, 0), (1, 1, 1, 5), (0, 0, 0, 1)]
)
_CRANE_STEPS = np.array(
    sorted((each for each in product((-1, 0, 1), (-1, 0, 1), (-1, 0, 1), (0,)) if any(each)), key=np.count_nonzero)
)
_GROWTH = (1.03, 1.07, 1.13, 1.22, 1.4, 1.8)


class Choices:
    def __init__(self, space: Space) -> None:
        self.space, self.size = space, space.size
        self.counts = [np.array(counts, dtype=np.int64) for counts in space.counts]
        self._last = np.array([len(counts) - 1 for counts in space.counts])
        if space.named:
            low = self._indices(np.array([(*schedule, space.fleets[0]) for schedule in space.named]))
            high = low.copy()
        else:
            low = np.arange(self._last[QUAY] + 1)[:, None] * np.array([1, 0, 0, 0])
            high = low + self._last * [0, 1, 1, 1]
        high[:, AGVS] = self._last[AGVS]
        if space.gangs:
            low[:, AGVS] = np.searchsorted(self.counts[AGVS], self.counts[QUAY][low[:, QUAY]])
        self.whole = PlanRanges(low, high, np.zeros(len(low), np.int64)).take(low[:, AGVS] <= high[:, AGVS])

    def plans(self, indices: Ints) -> Ints:
        return np.stack([counts[indices[:, group]] for group, counts in enumerate(self.counts)], axis=1)

    def _indices(self, plans: Ints) -> Ints:
        return np.stack([np.searchsorted(counts, plans[:, group]) for group, counts in enumerate(self.counts)], axis=1)

    @property
    def largest(self) -> Ints:
        """For each number of quay cranes, or each named schedule, the plan with the most of everything else."""
        return self.plans(self.whole.high)

    def upper_limits(self, plan: Plan) -> list[int]:
        """The kinds of equipment of which the plan has all there is, where fewer could have been chosen."""
        free = [AGVS] if self.space.named else range(len(plan))
        return [group for group in free if len(self.counts[group]) > 1 and plan[group] == self.counts[group][-1]]

    def every(self) -> Ints:
        boxes = zip(self.whole.low, self.whole.high, strict=True)
        return self.plans(np.concatenate([low + np.indices(high - low + 1).reshape(4, -1).T for low, high in boxes]))

    def near(self, plans: Ints, reach: int) -> Ints:
        """The choices within `reach` of these plans' yard cranes, twice that of their AGVs and 1 of their quay cranes.

        Strides in any one kind of equipment count as near too.
        """
        yard, fleet = range(-reach, reach + 1), range(-2 * reach, 2 * reach + 1)
        steps = np.array(list(product((-1, 0, 1), yard, yard, fleet)))
        steps = steps[np.argsort(np.abs(steps).sum(axis=1), kind="stable")]
        return self._moved(plans, np.concatenate([steps, *(stride * _ONE_OF_EACH for stride in _STRIDES)]))

    def trims(self, plans: Ints) -> Ints:
        return self._moved(plans, -_SINGLE_STEPS)

    def additions(self, plans: Ints) -> Ints:
        return self._moved(plans, _SINGLE_STEPS)

    def onwards(self, before: Ints, plans: Ints) -> Ints:
        """The move from one plan to another, made again, and twice."""
        return self._moved(plans, (self._indices(plans) - self._indices(before)) * np.array([[2], [1]]))

    def swaps(self, plans: Ints, prices: Floats) -> Ints:
        """A crane more or less of one or two kinds, each with the most AGVs that then cost less than this one plan."""
        swapped = self._moved(plans, _CRANE_STEPS)
        spare = (plans[0] - swapped) @ prices
        most = swapped[:, AGVS] + (np.ceil(spare / prices[AGVS] - 1e-9) - 1 if prices[AGVS] else 0)
        indices = self._indices(swapped)
        indices[:, AGVS] = np.searchsorted(self.counts[AGVS], most, side="right") - 1
        return self._inside(indices)

    def upwards(self, plans: Ints) -> Ints:
        """Ever larger plans from this one, with and without more quay cranes, and last the largest."""
        grown = [plans[0] * np.array([quay, growth, growth, growth]) for growth in _GROWTH for quay in (1, growth**0.5)]
        indices = np.minimum(self._indices(np.array(grown)), self._last)
        if self.space.named:
            indices[:, :AGVS] = self._indices(plans)[0, :AGVS]
        return np.concatenate([self._inside(indices), self.largest[[self.largest.sum(axis=1).argmax()]]])

    def _moved(self, plans: Ints, steps: Ints) -> Ints:
        return self._inside((self._indices(plans)[:, None] + steps).reshape(-1, 4))

    def _inside(self, indices: Ints) -> Ints:
        inside = np.asarray((indices[:, None] >= self.whole.low) & (indices[:, None] <= self.whole.high))
        return self.plans(indices[np.any(np.all(inside, axis=2), axis=1)])
