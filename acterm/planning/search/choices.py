"""The plans that a search may choose from, and the steps that lead from one to another."""

from itertools import product

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.terminal.plan import AGVS, QUAY, Plan, PlanSet

_QUAY_SIZES = 7  # A small plan can rival a large one, and a search is quickest if it starts near the best.
_CRANE_STEPS = np.array([(*steps, 0) for steps in product((-1, 0, 1), repeat=AGVS)])


class Choices:
    """A set of plans, as arrays. A step changes a count to the next one that is available."""

    def __init__(self, space: PlanSet) -> None:
        if space.gangs and not space.named:  # Each gang needs a vehicle.
            space = space.having(QUAY, [count for count in space.counts[QUAY] if count <= space.fleets[-1]])
        self.space, self.size = space, space.size
        self._counts = [np.array(counts, dtype=np.int64) for counts in space.counts]
        self._last = np.array([len(counts) - 1 for counts in space.counts])

    @property
    def largest(self) -> Ints:
        """For each number of quay cranes, or each named schedule, the plan with the most of everything else."""
        if self.space.named:
            return np.array(self.space.largest())
        return np.array([(quay, *(counts[-1] for counts in self._counts[1:])) for quay in self._counts[QUAY]])

    @property
    def very_largest(self) -> Ints:
        """The plan with the most units in all, as one row."""
        largest = self.largest
        return largest[[largest.sum(axis=1).argmax()]]

    @property
    def quay_sizes(self) -> list[int]:
        """A few numbers of quay cranes to start a search from, spread from the fewest to the most."""
        counts = self.space.counts[QUAY]
        return sorted({counts[round(place) - 1] for place in np.geomspace(1, len(counts), _QUAY_SIZES).tolist()})

    @property
    def smallest(self) -> Plan:
        return Plan(*self.nearest(np.zeros((1, 4)))[0].tolist())

    def upper_limits(self, plan: Plan) -> list[int]:
        """The kinds of equipment of which the plan has all there is, where fewer could have been chosen."""
        free = [AGVS] if self.space.named else range(len(plan))
        return [group for group in free if self._last[group] and plan[group] == self._counts[group][-1]]

    def every(self) -> Ints:
        schedules, fleets = np.array(self.space.schedules()), self._counts[AGVS]
        plans = np.column_stack([np.repeat(schedules, len(fleets), axis=0), np.tile(fleets, len(schedules))])
        return plans[plans[:, AGVS] >= plans[:, QUAY]] if self.space.gangs else plans

    def nearest(self, plans: Ints | Floats) -> Ints:
        """For each of these rows of counts, which need not be a choice, the choice that is most like it."""
        found = self._plans_at(self._places(plans))
        if self.space.named:
            named = self.largest[:, :AGVS]
            found[:, :AGVS] = named[np.abs(found[:, None, :AGVS] - named).sum(axis=2).argmin(axis=1)]
        return self.with_fleets(found, found[:, AGVS])

    def with_fleets(self, plans: Ints, most: Ints | Floats) -> Ints:
        """The same cranes with the largest fleet of at `most` so many, or else with the smallest that they may have."""
        return self._with_fleets_at(plans, np.searchsorted(self._counts[AGVS], most, side="right") - 1)

    def with_fleets_stepped(self, plans: Ints, steps: Ints) -> Ints:
        """The same cranes with fleets so many steps larger. A step past the end of the range stops there."""
        return self._with_fleets_at(plans, np.searchsorted(self._counts[AGVS], plans[:, AGVS]) + steps)

    def with_other_cranes(self, plan: Ints) -> Ints:
        """The plan with up to a step more or less of each kind of crane, or with each of the named schedules."""
        plans = self.largest if self.space.named else self._plans_at(self._places(plan[None]) + _CRANE_STEPS)
        return self.with_fleets(plans, np.full(len(plans), plan[AGVS]))

    def with_one_less(self, plan: Ints) -> Ints:
        """The choices that have one step less than this plan of just one kind of equipment."""
        smaller = self._plans_at(self._places(plan[None]) - np.eye(len(plan), dtype=np.int64))
        return smaller[[row != plan.tolist() and self.space.holds(Plan(*row)) for row in smaller.tolist()]]

    def _places(self, plans: Ints | Floats) -> Ints:
        return np.stack([np.searchsorted(each, plans[:, group]) for group, each in enumerate(self._counts)], axis=1)

    def _plans_at(self, places: Ints) -> Ints:
        places = np.clip(places, 0, self._last)
        return np.stack([counts[places[:, group]] for group, counts in enumerate(self._counts)], axis=1)

    def _with_fleets_at(self, plans: Ints, places: Ints) -> Ints:
        fleets = self._counts[AGVS]
        first = np.searchsorted(fleets, plans[:, QUAY]) if self.space.gangs else 0
        return np.column_stack([plans[:, :AGVS], fleets[np.minimum(np.maximum(places, first), len(fleets) - 1)]])
