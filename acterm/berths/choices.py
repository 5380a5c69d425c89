"""The plans to choose from, as arrays: all of them, boxes of them, and those near one."""

from itertools import product
from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats, Ints, Mask
from acterm.terminal.plan import AGVS, EQUIPMENT, EXPORT, IMPORT, QUAY, Plan, Space

_STRIDES = (-13, -8, -5, -3, -2, -1, 1, 2, 3, 5, 8, 13)
_ONE_OF_EACH = np.eye(4, dtype=np.int64)


class Boxes(NamedTuple):
    """Each has one number of quay cranes and a range of the other three. `low` and `high` index the counts."""

    low: Ints
    high: Ints

    def take(self, rows: Ints | Mask) -> "Boxes":
        return Boxes(self.low[rows], self.high[rows])

    @property
    def is_one_plan(self) -> Mask:
        return np.asarray((self.low == self.high).all(axis=1))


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
        self.whole = Boxes(low, high).take(low[:, AGVS] <= high[:, AGVS])

    def plans(self, indices: Ints) -> Ints:
        return np.stack([counts[indices[:, group]] for group, counts in enumerate(self.counts)], axis=1)

    def _indices(self, plans: Ints) -> Ints:
        return np.stack([np.searchsorted(counts, plans[:, group]) for group, counts in enumerate(self.counts)], axis=1)

    @property
    def largest(self) -> Ints:
        """For each number of quay cranes, or each named schedule, the plan with the most of everything else."""
        return self.plans(self.whole.high)

    def upper_limits(self, plan: Plan) -> list[str]:
        """The kinds of equipment of which the plan has all there is, where fewer could have been chosen."""
        free = [AGVS] if self.space.named else range(len(plan))
        return [EQUIPMENT[g] for g in free if len(self.counts[g]) > 1 and plan[g] == self.counts[g][-1]]

    def every(self) -> Ints:
        boxes = zip(*self.whole, strict=True)
        return self.plans(np.concatenate([low + np.indices(high - low + 1).reshape(4, -1).T for low, high in boxes]))

    def near(self, plans: Ints, reach: int) -> Ints:
        """The choices within `reach` of these plans' yard cranes, twice that of their AGVs and 1 of their quay cranes.

        Strides in any one kind of equipment count as near too.
        """
        yard, fleet = range(-reach, reach + 1), range(-2 * reach, 2 * reach + 1)
        steps = np.array(list(product((-1, 0, 1), yard, yard, fleet)))
        return self._moved(plans, np.concatenate([steps, *(stride * _ONE_OF_EACH for stride in _STRIDES)]))

    def one_less(self, plans: Ints) -> Ints:
        return self._moved(plans, -_ONE_OF_EACH)

    def _moved(self, plans: Ints, steps: Ints) -> Ints:
        indices = (self._indices(plans)[:, None] + steps).reshape(-1, 4)
        inside = np.asarray((indices[:, None] >= self.whole.low) & (indices[:, None] <= self.whole.high))
        return self.plans(indices[np.any(np.all(inside, axis=2), axis=1)])

    def halved(self, boxes: Boxes, prices: Floats) -> Boxes:
        """Cut each box across the ranges that leave its cost most in doubt."""
        widths = self.plans(boxes.high) - self.plans(boxes.low)
        doubt = widths * prices
        doubt = np.where(doubt.any(axis=1, keepdims=True), doubt, widths)
        cut = (doubt > 0) & (doubt >= doubt.max(axis=1, keepdims=True, initial=0) / 2.5)
        low, high = boxes.low.copy(), boxes.high.copy()
        for group in (IMPORT, EXPORT, AGVS):
            rows = cut[:, group]
            upper_low, upper_high = low[rows], high[rows]
            high[rows, group] = (low[rows, group] + high[rows, group]) // 2
            upper_low[:, group] = high[rows, group] + 1
            low, high, cut = (np.concatenate(pair) for pair in ((low, upper_low), (high, upper_high), (cut, cut[rows])))
        return Boxes(low, high)
