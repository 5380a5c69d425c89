"""The cheapest plans that meet a deadline, by branch and bound.

A box is a range of counts for each crane group. Its top corner, with the most cranes, is a real schedule, and is
evaluated for every fleet size. No schedule in the box is faster than that corner in any phase, and none pays for fewer
cranes than the bottom corner, or for fewer crane-hours than there is work. That bounds the cost of the whole box at
each fleet size. Boxes that cannot beat the plans in hand are dropped, and the rest are halved. Nothing here assumes
that cost is convex.

Plans rank by cost, then hours, then units of equipment. Figures that agree to about 11 digits count as equal.
"""

from collections.abc import Callable, Iterator
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from acterm.arrays import Floats, Ints
from acterm.errors import InputError
from acterm.planning.plan_ranges import PlanRanges, rounded
from acterm.progress import unheard
from acterm.terminal.plan import AGVS, CHARGERS, QUAY, Plan, PlanSet
from acterm.terminal.pricing import latest_hours
from acterm.terminal.tariff import Tariff
from acterm.terminal.work import Work

_PLANS_AT_ONCE = 300_000
_BOXES_A_ROUND = 3000
_MOST_UNPRUNED_WORK = 100_000_000


class HoursModel(Protocol):
    work: Work
    monotone: bool

    def phase_hours(self, schedules: Ints, fleets: Ints) -> list[Floats]: ...


def cheapest(
    model: HoursModel,
    tariff: Tariff,
    space: PlanSet,
    deadline: float | None,
    keep: int = 1,
    progress: Callable[[float], None] = unheard,
) -> list[Plan]:
    """The best `keep` plans in order; fewer if fewer meet the deadline."""
    search = _Search(model, tariff, space, latest_hours(deadline), keep)
    pool = _first_boxes(space, model.monotone)
    while len(pool.bound):
        order = np.argsort(pool.bound, kind="stable")
        batch, pool = pool.take(order[:_BOXES_A_ROUND]), pool.take(order[_BOXES_A_ROUND:])
        for boxes in _by_fleet(batch):
            pool = pool.join(search.halve(search.examine(boxes)))
        pool = pool.take(pool.bound <= search.worst[0])
        progress(1 - np.log1p(pool.schedule_count()) / np.log1p(space.schedule_count))
    return [Plan(*entry[3:]) for entry in search.best]


def check_unpruned_size(schedules: int, largest_fleet: int) -> None:
    if schedules * largest_fleet**2 > _MOST_UNPRUNED_WORK:
        raise InputError(
            f"method: published has to try every plan, and {schedules:,} schedules with up to {largest_fleet:,} AGVs "
            "are too many. Narrow them with --qc, --import-yc, --export-yc and --agv, or use --method buzen."
        )


def _first_boxes(space: PlanSet, monotone: bool) -> PlanRanges:
    """One box for everything, or one for each schedule where they are named or cannot be bounded."""
    if not monotone:
        check_unpruned_size(space.schedule_count, space.fleets[-1])
    if monotone and not space.named:
        low, high = np.zeros((1, 4), np.int64), np.array([[len(counts) - 1 for counts in space.counts]])
    else:
        low = np.array([[*(space.counts[g].index(n) for g, n in enumerate(row)), 0] for row in space.schedules()])
        high = low + np.array([0, 0, 0, len(space.fleets) - 1])
    return PlanRanges(low, high, np.zeros(len(low), np.int64))


def _by_fleet(boxes: PlanRanges) -> Iterator[PlanRanges]:
    """Divide the boxes into parts that fit in memory. Like fleets go together, as the largest sets the work."""
    order = np.argsort(-boxes.high[:, AGVS], kind="stable")
    while len(order):
        count = _PLANS_AT_ONCE // int(boxes.high[order[0], AGVS] + 1)
        yield boxes.take(order[:count])
        order = order[count:]


class _Search:
    def __init__(self, model: HoursModel, tariff: Tariff, space: PlanSet, latest: float, keep: int) -> None:
        self.model, self.latest, self.keep, self.gangs = model, latest, keep, space.gangs
        self.counts = [np.array(counts) for counts in space.counts]
        self.prices = tariff.per_duty_hour
        self.overhead = tariff.berth + self.prices[CHARGERS] * model.work.chargers
        self.fixed_cost = float(tariff.per_busy_hour @ model.work.busy_hours)
        others = tariff.per_busy_hour * model.work.others_at_work
        self.phases = [(self.prices * p.on_duty, p.busy_hours, others @ p.on_duty) for p in model.work.phases]
        # Each entry is (rounded cost, rounded hours, units, *plan), so that plain order is the ranking.
        self.best: list[tuple[int, ...]] = []
        self.worst: tuple[int, ...] = (np.iinfo(np.int64).max,) * 3

    def cranes(self, indices: Ints) -> Ints:
        return np.stack([self.counts[group][indices[:, group]] for group in range(AGVS)], axis=1)

    def allowed(self, cranes: Ints, fleets: Ints) -> NDArray[np.bool_] | bool:
        return fleets >= cranes[:, QUAY, None] if self.gangs else True

    def examine(self, boxes: PlanRanges) -> PlanRanges:
        """Evaluate the top corners, and return the boxes that may hold a better plan, narrowed to those fleets."""
        first = int(boxes.low[:, AGVS].min())
        fleets = self.counts[AGVS][first : boxes.high[:, AGVS].max() + 1]
        fewest, most = self.cranes(boxes.low), self.cranes(boxes.high)
        phase_hours = self.model.phase_hours(most, fleets)
        hours = sum(phase_hours[1:], phase_hours[0])
        on_time = hours <= self.latest
        cost = hours * (self.prices[AGVS] * fleets + self.overhead) + self.fixed_cost
        bound = cost.copy()
        for (prices, busy, others), these_hours in zip(self.phases, phase_hours, strict=True):
            cost += these_hours * (most @ prices[:AGVS] + others)[:, None]
            bound += these_hours * others if others else 0.0
            for group in np.flatnonzero(prices[:AGVS]):
                bound += np.maximum(these_hours * (prices[group] * fewest[:, group, None]), prices[group] * busy[group])
        self.offer(rounded(cost), hours, most, fleets, on_time & self.allowed(most, fleets))

        costs = rounded(np.maximum(bound, 0.0))
        alive = on_time & self.allowed(fewest, fleets) & self.could_enter(costs, hours, fewest, fleets)
        alive[(fewest == most).all(axis=1)] = False
        rows = np.flatnonzero(alive.any(axis=1))
        boxes, alive = boxes.take(rows), alive[rows]
        boxes.low[:, AGVS] = first + alive.argmax(axis=1)
        boxes.high[:, AGVS] = first + len(fleets) - 1 - alive[:, ::-1].argmax(axis=1)
        return boxes._replace(bound=costs[rows].min(axis=1, where=alive, initial=self.worst[0]))

    def could_enter(self, costs: Ints, hours: Floats, cranes: Ints, fleets: Ints) -> NDArray[np.bool_]:
        worst_cost, worst_hours, worst_units = self.worst[:3]
        result = costs < worst_cost
        rows, columns = np.nonzero(costs == worst_cost)
        speed, units = rounded(hours[rows, columns]), cranes.sum(axis=1)[rows] + fleets[columns]
        result[rows, columns] = (speed < worst_hours) | ((speed == worst_hours) & (units <= worst_units))
        return result

    def offer(self, costs: Ints, hours: Floats, cranes: Ints, fleets: Ints, on_time: NDArray[np.bool_]) -> None:
        entering = on_time & self.could_enter(costs, hours, cranes, fleets)
        if np.count_nonzero(entering) > self.keep:
            entering &= costs <= np.partition(costs[entering], self.keep - 1)[self.keep - 1]
        rows, columns = np.nonzero(entering)
        plans = np.column_stack([cranes[rows], fleets[columns]])
        entries = np.column_stack([costs[rows, columns], rounded(hours[rows, columns]), plans.sum(axis=1), plans])
        known = {entry[3:] for entry in self.best}
        leading = map(tuple, entries[np.lexsort(entries.T[::-1])[: self.keep]].tolist())
        self.best = sorted([*self.best, *(entry for entry in leading if entry[3:] not in known)])[: self.keep]
        if len(self.best) == self.keep:
            self.worst = self.best[-1]

    def halve(self, boxes: PlanRanges) -> PlanRanges:
        """Cut each box in two across its crane counts. Fleets are not cut, since all are evaluated at once."""
        return boxes.halved(
            np.pad(self.cranes(boxes.high) - self.cranes(boxes.low), ((0, 0), (0, 1))), self.prices[:CHARGERS]
        )
