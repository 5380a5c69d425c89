"""The plans to choose from, as arrays: all of them, boxes of them, and those near one."""

from itertools import product

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.planning.plan_ranges import PlanRanges
from acterm.terminal.plan import AGVS, QUAY, Plan, PlanSet

_CRANE_STEPS = np.array(list(product((-1, 0, 1), repeat=AGVS)))
_FLEET_STEPS = np.array([-8, -5, -3, -2, -1, 0, 1, 2, 3, 5, 8])
_FLEET_STRIDES = np.array([-2, -1, 0, 1, 2])
_STRIDE = 0.25  # A long step, as a share of a count.


def codes(plans: Ints) -> Ints:
    """One number for each plan or schedule, in the same order as its counts."""
    return np.asarray(plans @ (1 << 12 * np.arange(plans.shape[1], dtype=np.int64)[::-1]))


class PlanGrid:
    def __init__(self, space: PlanSet) -> None:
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

    def _indices(self, plans: Ints | Floats) -> Ints:
        return np.stack([np.searchsorted(counts, plans[:, group]) for group, counts in enumerate(self.counts)], axis=1)

    @property
    def largest(self) -> Ints:
        """For each number of quay cranes, or each named schedule, the plan with the most of everything else."""
        return self.plans(self.whole.high)

    @property
    def middling(self) -> Ints:
        """Where a search starts if nothing is known."""
        return np.asarray(self.nearest(self.plans(self._last[None] // 2))[0])

    @property
    def very_largest(self) -> Ints:
        """The one of those with the most units in all. Shape (1, 4)."""
        largest = self.largest
        return largest[[largest.sum(axis=1).argmax()]]

    def upper_limits(self, plan: Plan) -> list[int]:
        """The kinds of equipment of which the plan has all there is, where fewer could have been chosen."""
        free = [AGVS] if self.space.named else range(len(plan))
        return [group for group in free if len(self.counts[group]) > 1 and plan[group] == self.counts[group][-1]]

    def every(self) -> Ints:
        boxes = zip(self.whole.low, self.whole.high, strict=True)
        return self.plans(np.concatenate([low + np.indices(high - low + 1).reshape(4, -1).T for low, high in boxes]))

    def around(self, plan: Ints) -> Ints:
        """The choices a short or a long step from this plan, in any of its counts at once. Some come twice.

        Named schedules are all a step from each other.
        """
        below, place, above = self._indices(np.outer((1 - _STRIDE, 1, 1 + _STRIDE), plan))
        strides = np.maximum(np.maximum(above - place, place - below), 1)
        if self.space.named:
            near = far = self.whole.low[:, :AGVS]
        else:
            near, far = place[:AGVS] + _CRANE_STEPS, place[:AGVS] + strides[:AGVS] * _CRANE_STEPS
        short_steps = self._crossed(near, place[AGVS] + _FLEET_STEPS)
        return np.concatenate([short_steps, self._crossed(far, place[AGVS] + strides[AGVS] * _FLEET_STRIDES)])

    def next_to(self, plan: Ints, kinds: int) -> Ints:
        """The choices with one step more or less of up to so many `kinds` of equipment."""
        near = self.around(plan)
        steps = np.abs(self._indices(near) - self._indices(plan[None]))
        return np.asarray(near[(steps.max(axis=1) <= 1) & (steps.sum(axis=1) <= kinds)])

    def nearest(self, plans: Ints) -> Ints:
        """For each of these plans, which need not be choices, the choice that is most like it."""
        places = np.minimum(self._indices(plans), self._last)[:, None]
        within = np.clip(places, self.whole.low, self.whole.high)
        return self.plans(within[np.arange(len(plans)), np.abs(within - places).sum(axis=2).argmin(axis=1)])

    def _crossed(self, schedules: Ints, fleets: Ints) -> Ints:
        """Each schedule with each fleet, from their indices. A step beyond the end of a range stops there."""
        indices = np.column_stack([np.repeat(schedules, len(fleets), axis=0), np.tile(fleets, len(schedules))])
        plans = self.plans(np.clip(indices, 0, self._last))
        return plans[plans[:, AGVS] >= plans[:, QUAY]] if self.space.gangs else plans
