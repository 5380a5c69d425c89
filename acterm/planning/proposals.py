"""Which plans are worth simulating: those that a fitted formula likes, and their neighbours, within a bound."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from math import ceil

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.planning import branch_and_bound
from acterm.terminal import capacity
from acterm.terminal.blend import Blend
from acterm.terminal.exact import ExactModel
from acterm.terminal.plan import AGVS, QUAY, Plan, Space
from acterm.terminal.tariff import Tariff

_MOST_TRIED_WHOLE = 400
_LARGEST_SPACE_TRIED_WHOLE = 100_000
_BOUND_SLACK = 0.995


class _Bound(ExactModel):
    """Hours that a simulated call does not beat on average.

    Nothing waits and nothing charges. Phases overlap, so as many laps as there are AGVs count only as AGV time.
    """

    def phase_hours(self, schedules: Ints, fleets: Ints) -> list[Floats]:
        hours = []
        for phase in (phase._replace(charges_per_lap=0.0) for phase in self.call.phases):
            least = capacity.least_minutes(self.call, phase, schedules, fleets) * np.maximum(1 - fleets / phase.laps, 0)
            least = np.maximum(least, phase.free_lap_minutes / fleets)
            if phase.name == self.call.phases[-1].name:
                for group, demand in phase.demands.items():
                    least = np.maximum(least, demand / schedules[:, group, None])
            hours.append(least * phase.laps / 60 * _BOUND_SLACK)
        return hours


class Proposer:
    def __init__(self, formula: ExactModel, tariff: Tariff, space: Space) -> None:
        self.blend, self.bound, self.tariff = Blend(formula), _Bound(formula.call), tariff
        # No call has work for more AGVs than it has laps.
        enough = bisect_left(space.fleets, max(ceil(formula.call.laps), space.counts[QUAY][-1] * space.gangs))
        self.space = space.having(AGVS, space.fleets[: enough + 1])

    def fit(self, plan: Plan, hours: float) -> None:
        """Make the formula give this plan's simulated hours, as far as waiting can explain them."""
        self.blend.strength = 0.0
        least = self.blend.hours(plan)
        self.blend.strength = 1.0
        waiting = self.blend.hours(plan) - least
        if waiting > 0.002 * least:
            self.blend.strength = float(np.clip((hours - least) / waiting, 0.1, 3))

    def cheapest(self, deadline: float | None, keep: int) -> list[Plan]:
        return branch_and_bound.cheapest(self.blend, self.tariff, self.space, deadline, keep)

    def of_each_size(self, deadline: float | None, near: Plan, widely: bool) -> Iterator[Plan]:
        """The best with each of several numbers of quay cranes: small plans and large ones can be rivals."""
        if not self.space.named:
            quays = self.space.counts[QUAY]
            place = quays.index(near.quay_cranes)
            far, reach = quays[:: ceil(len(quays) / 5)] * widely, 1 + widely
            for quay in sorted({*far, *quays[max(place - reach, 0) : place + reach + 1]}):
                yield from branch_and_bound.cheapest(
                    self.blend, self.tariff, self.space.having(QUAY, [quay]), deadline, 2
                )

    def all_within(self, deadline: float, cost: float) -> list[Plan]:
        """Every plan that the bound leaves, if they are few. Otherwise none."""
        if self.space.size > _LARGEST_SPACE_TRIED_WHOLE:
            return []
        plans = branch_and_bound.cheapest(self.bound, self.tariff, self.space, deadline, _MOST_TRIED_WHOLE + 1)
        plans = self.within(plans, deadline, cost)
        return plans if len(plans) <= _MOST_TRIED_WHOLE else []

    def within(self, plans: Sequence[Plan], deadline: float, cost: float) -> list[Plan]:
        """Those that could meet this deadline at this cost."""
        if not plans:
            return []
        usage = self.bound.usage(plans)
        possible = (usage.hours <= deadline) & (self.tariff.cost(usage) <= cost)
        return [plan for plan, is_possible in zip(plans, possible, strict=True) if is_possible]

    def around(self, plan: Plan, widely: bool) -> Iterator[Plan]:
        """Plans with one count moved, with the fleet kept or moved too. `widely` moves several counts at once."""
        cranes = [steps for steps in product((-1, 0, 1), repeat=AGVS) if widely or sum(map(abs, steps)) <= 1]
        moves: Iterable[tuple[int, ...]] = [
            *((*steps, agvs) for steps in cranes for agvs in (-1, 0, 1)),
            *((0, 0, 0, agvs) for size in (2, 3, 5, 8) for agvs in (-size, size)),
            *((*steps, agvs) for steps in cranes if sum(map(abs, steps)) == 1 for agvs in (-3, -2, 2, 3) if widely),
            *((step, step * both, step * both, step * self._gang(plan)) for step in (-1, 1) for both in (0, 1)),
        ]
        places = [counts.index(count) if count in counts else len(counts) for count, counts in self._pairs(plan)]
        for move in moves:
            moved = [place + step for place, step in zip(places, move, strict=True)]
            if all(0 <= place < len(counts) for place, counts in zip(moved, self.space.counts, strict=True)):
                neighbour = Plan(*(counts[place] for place, counts in zip(moved, self.space.counts, strict=True)))
                if self.space.holds(neighbour):
                    yield neighbour

    def _pairs(self, plan: Plan) -> Iterator[tuple[int, tuple[int, ...]]]:
        return zip(plan, self.space.counts, strict=True)

    @staticmethod
    def _gang(plan: Plan) -> int:
        return round(plan.agvs / plan.quay_cranes)
