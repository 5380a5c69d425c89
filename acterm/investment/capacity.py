"""The most volume at which one plan still meets the service level, and the same for each element alone."""

from collections.abc import Callable
from functools import cache, cached_property
from math import ceil, exp, inf, log
from typing import NamedTuple

import numpy as np

from acterm.planning.available import CannotKeepUp
from acterm.planning.fleet_planner import FleetPlanner
from acterm.planning.fleet_record import is_overloaded
from acterm.planning.matched_formula import MatchedFormula
from acterm.planning.outlook import Outlook
from acterm.planning.yard_needs import STORAGE, TRUCKS
from acterm.scenario.ranges import MOST
from acterm.terminal import ceilings
from acterm.terminal.plan import AGVS, CHARGERS, EXPORT, IMPORT, QUAY, Plan
from acterm.terminal.trucks import Trucks
from acterm.terminal.yard import Storage

# What serves the vessels, each with the groups of a plan that it consists of.
ELEMENTS = {"quay": (), "quay_cranes": (QUAY,), "yard_cranes": (IMPORT, EXPORT), "agvs": (AGVS, CHARGERS)}
FINE, COARSE = 0.004, 0.02  # How near the last volume that serves is to the first that does not.
FINE_IF_SIMULATED = 0.01  # Any nearer, and the simulation's own chance would decide.
_STRIDE, _FIRST_STRIDE = 1.2, 1.02  # Between the volumes that are tried: in a scan, and away from a good guess.
_LEAST_SHARE = 1e-3  # Of the volume that keeps some group busy all the time. Below it, calls never meet.
_NEAR_AN_END = 0.1  # Of a range: a straight line's guess is kept so far inside it.
_MORE_CRANES = 2  # Ample quay cranes are so many times the plan's, or those that one vessel takes.
_YARD_A_CRANE, _LAPS_OF_AGVS = 3, 2.5  # Ample yard cranes and AGVs, as times what the quay cranes keep busy.
_AMPLE_GRAIN = 12  # They are rounded up to such numbers, so that neighbouring plans share their tables of rates.
_ARRIVALS_AN_ELEMENT = 12_000  # They know an element's capacity to about ELEMENT_MARGIN.
ELEMENT_MARGIN = 0.02  # Elements that are nearer to each other than this share are said to tie.
_FOR_A_SLOPE = 1.08  # Volumes this far up and down. Over less, steps and chance would pass for a slope.
_ROUNDING = 1e-9

Excess = Callable[[float], float]
"""By how much the service misses its level at so many boxes a year: at most 0 where it is met."""


class ForVessels(NamedTuple):
    """The capacity as far as the vessels' service goes, with the formula that is `matched` there.

    `boxes` a year are 0 where no volume is served. `margin95` is a share of them, where chance has a part.
    """

    boxes: float
    margin95: float | None
    matched: MatchedFormula


def most_served(excess: Excess, full: float, within: float, also: float | None = None) -> float:
    """Find the most volume that is served, by scanning down from `full`. The volume `also` is tried on the way.

    It comes from above because service need not fall with volume: a larger call may be given more cranes.
    """
    steps = int(log(_LEAST_SHARE) / -log(_STRIDE))
    volumes, above = [full / _STRIDE**step for step in range(steps)], None
    for boxes in sorted([*volumes, also], reverse=True) if also and also < full else volumes:
        if excess(boxes) <= _ROUNDING:
            return boxes if above is None else _close_in(excess, boxes, above, within)
        above = boxes
    return 0.0


def most_served_near(excess: Excess, guess: float, full: float, within: float, stride: float) -> float:
    """Find the most volume that is served, by striding ever further from a `guess` until the verdict changes."""
    boxes = min(guess, full)
    serves = excess(boxes) <= _ROUNDING
    while _LEAST_SHARE * full < boxes and not (serves and boxes >= full):
        other = min(boxes * stride, full) if serves else boxes / stride
        if (excess(other) <= _ROUNDING) != serves:
            return _close_in(excess, min(boxes, other), max(boxes, other), within)
        boxes, stride = other, stride**2
    return boxes if serves else 0.0


def _close_in(excess: Excess, low: float, high: float, within: float) -> float:
    """Narrow the gap between a volume that is served and one that is not. Returns one that was tried and served."""
    while (width := log(high / low)) > within:
        below, above = excess(low), excess(high)
        guess = below / (below - above) if above < inf and below < 0 else 0.5
        edge = max(_NEAR_AN_END, min(0.9 * within / width, 0.5))
        middle = low * exp(width * float(np.clip(guess, edge, 1 - edge)))
        low, high = (middle, high) if excess(middle) <= _ROUNDING else (low, middle)
    return low


def tightest(capacities: dict[str, float]) -> list[str]:
    """The element with the least capacity, and then those that tie with it."""
    ranked = sorted(capacities, key=capacities.__getitem__)
    return [name for name in ranked if capacities[name] <= capacities[ranked[0]] * (1 + ELEMENT_MARGIN)]


class Capacity:
    """The capacity of one plan, with so many blocks and extensions of the quay. All figures are boxes a year."""

    def __init__(self, outlook: Outlook, plan: Plan, blocks: int | None, extensions: int = 0) -> None:
        self.outlook, self.plan, self.blocks, self.extensions = outlook, plan, blocks, extensions
        self.planner_at = cache(self._planner_at)

    def _planner_at(self, boxes: float) -> FleetPlanner | None:
        try:
            return self.outlook.at(boxes, self.extensions, self.plan)
        except CannotKeepUp:
            return None

    @cached_property
    def full(self) -> float:
        """The volume at which some group would be busy all the time in the busiest season.

        A short list can end before its queue has shown, and a waiting ratio does not see a slow yard at all.
        """
        work, outlook = self.outlook.work, self.outlook
        busy = ceilings.busy_units(work, outlook.calls.hours)
        units = (*self.plan, work.chargers)
        growth = min(count / each for count, each in zip(units, busy, strict=True) if each)
        return float(outlook.boxes_a_year * growth / outlook.peak)

    @property
    def of_storage(self) -> float:
        """The most volume that the yard can store."""
        storage = Storage.of(self.outlook.scenario)
        if storage is None or (self.outlook.scenario.block and self.blocks is None):
            return inf
        return storage.boxes_a_year(1 if self.blocks is None else self.blocks)

    @cached_property
    def of_trucks(self) -> float:
        """The most volume at which trucks keep to `yard.truck_wait`, or else at which landside cranes keep up."""
        work, outlook = self.outlook.work, self.outlook
        limit = work.gate.most_wait_minutes
        if not work.landside_moves and (limit is None or not work.other_moves):
            return inf
        trucks, hours, low, high = Trucks(work), outlook.calls.hours, 0.0, 1.0

        def serves(growth: float) -> bool:
            peak = growth * (1.0 if limit is None else work.gate.peak)
            wait = max(trucks.wait_at(at, self.plan[at], hours / growth, peak) for at in trucks.stations)
            return wait < inf if limit is None else wait <= limit

        while serves(high):
            low, high = high, 2 * high
        while high - low > 1e-8 * high:
            low, high = ((low + high) / 2, high) if serves((low + high) / 2) else (low, (low + high) / 2)
        return low * outlook.boxes_a_year

    def estimated(self, matched: MatchedFormula, guess: float | None = None, within: float = COARSE) -> float:
        """Estimate the capacity for the vessels by the matched formula. A `guess` near the answer saves the scan."""

        @cache
        def excess(boxes: float) -> float:
            planner = self.planner_at(boxes)
            return matched.excess(planner.assessment, self.plan) if planner else inf

        if guess:
            return most_served_near(excess, guess, self._top, within, _FIRST_STRIDE**2)
        now = self.outlook.volumes.opening_boxes if self.outlook.demand.larger_calls else None
        return most_served(excess, self._top, within, now)

    @property
    def _top(self) -> float:
        """The most volume worth trying: where some group is busy all the time, the landside cranes included."""
        work = self.outlook.work
        if not work.landside_moves:
            return self.full
        cranes = work.yard.blocks(self.plan[IMPORT]) * work.yard.landside
        taken = sum(each.cranes_taken for each in work.landside_moves)
        return min(self.full, self.outlook.boxes_a_year * cranes / taken * (1 - 1e-6))

    def workable(self, boxes: float, pace: float) -> float:
        """Estimate the most of this volume that can be stored and worked at all, however long vessels then wait."""

        def excess(volume: float) -> float:
            planner = self.planner_at(volume)
            keeps_up = planner and not is_overloaded(planner.question, planner.assessment.formula(pace), self.plan)
            return -1.0 if keeps_up else 1.0

        return most_served_near(excess, boxes, min(boxes, self._top, self.of_storage), COARSE, _STRIDE)

    def excess(self, boxes: float) -> float:
        """By what share the printed figures miss the service level at this volume; at most 0 where they meet it."""
        planner = self.planner_at(boxes)
        return planner.assessment.excess(self.plan) if planner else inf

    @cached_property
    def for_vessels(self) -> ForVessels:
        """Find the most volume at which the vessels get their service level.

        The formula says where to look, is matched there, and says so again. The printed figures then decide, unless the
        yard is full first.
        """
        guess, yard, within = self.estimated(MatchedFormula()), min(self.of_the_yard.values()), FINE
        if (
            guess
            and yard
            and (planner := self.planner_at(min(guess, yard)))
            and not planner.assessment.evaluator.is_quick
        ):
            matched = MatchedFormula.at(planner.assessment, self.plan)
            if yard < guess and self.excess(yard) <= _ROUNDING:
                beyond_the_yard = max(self.estimated(matched, guess), yard * (1 + FINE))
                return ForVessels(self._agreeing_with_the_demand(beyond_the_yard, FINE), None, matched)
            within = FINE_IF_SIMULATED if planner.assessment.simulates else FINE
            guess = self.estimated(matched, guess, within / 2)
        boxes = most_served_near(self.excess, guess or _LEAST_SHARE * self._top, self._top, within, 1 + within)
        boxes = self._agreeing_with_the_demand(boxes, within)
        if not boxes or not (planner := self.planner_at(boxes)):
            return ForVessels(0.0, None, MatchedFormula())
        matched = MatchedFormula.at(planner.assessment, self.plan)
        return ForVessels(boxes, self._margin(planner, matched, boxes) if boxes < self._top else None, matched)

    @cached_property
    def serves_the_demands_vessels(self) -> bool:
        return self.excess(self.outlook.volumes.opening_boxes) <= _ROUNDING

    def _agreeing_with_the_demand(self, boxes: float, within: float) -> float:
        """The capacity, moved to the side of the demand that the demand's own verdict puts it on.

        Where calls grow in size, a demand below the capacity may truly fail, as a larger call gets more cranes.
        """
        now, serves = self.outlook.volumes.opening_boxes, self.serves_the_demands_vessels
        if serves == (boxes >= now) or (not serves and self.outlook.demand.larger_calls):
            return boxes
        return most_served_near(self.excess, now, max(self._top, now), within, 1 + within)

    def _margin(self, planner: FleetPlanner, matched: MatchedFormula, boxes: float) -> float | None:
        """The capacity's 95% margin: that of the service, over how steeply the service falls with volume."""
        if not planner.assessment.is_random or not (lower := self.planner_at(boxes / _FOR_A_SLOPE)):
            return None
        more = min(boxes * _FOR_A_SLOPE, self._top)
        higher = self.planner_at(more) or planner
        rise = matched.excess(higher.assessment, self.plan) - matched.excess(lower.assessment, self.plan)
        slope = rise / log(more * _FOR_A_SLOPE / boxes)
        margin = planner.assessment.margin_of_excess(self.plan)
        return margin / slope if 0 < margin < inf and slope > 0 else None

    def of_elements(self, whole: float, pace: float, *, only_the_tightest: bool = False) -> dict[str, float]:
        """The capacity of each element with the others ample, by the formula at this pace. Infinite for no limit.

        None is below that of the `whole` terminal. With `only_the_tightest`, one that is clearly above another is not
        worked out, and is infinite too.
        """
        found = dict.fromkeys(ELEMENTS, inf)
        for name, (excess, full) in self._alone(pace).items():
            clearly_above = min(found.values()) * (1 + ELEMENT_MARGIN)
            if only_the_tightest and clearly_above < full and excess(clearly_above) <= _ROUNDING:
                continue
            if whole:
                found[name] = max(most_served_near(excess, whole * _STRIDE, full, FINE, _STRIDE), whole)
            else:
                found[name] = most_served(excess, full, FINE)
        return found

    def _alone(self, pace: float) -> dict[str, tuple[Excess, float]]:
        """For each element that sets a limit: its service with the others ample, and the volume that fills it."""

        def excess_of(alone: Capacity) -> Excess:
            @cache
            def excess(boxes: float) -> float:
                if not (planner := alone.planner_at(boxes)):
                    return inf
                outcomes = planner.assessment.formula(pace, _ARRIVALS_AN_ELEMENT).outcomes(np.array([alone.plan]))
                return float(planner.question.level.goal().excess(outcomes)[0])

            return excess

        found, quay = {}, self.outlook.quay
        for name, groups in ELEMENTS.items():
            if groups or quay.berths is not None or quay.length is not None:
                alone = Capacity(self.outlook.with_only(name), self._with_the_rest_ample(groups), None, self.extensions)
                found[name] = excess_of(alone), alone.full
        return found

    def _with_the_rest_ample(self, kept: tuple[int, ...]) -> Plan:
        """The plan's own counts of the `kept` groups, and of the others so many that more would change little."""
        work, plan = self.outlook.work, self.plan
        cranes, takes = plan[QUAY], int(np.ceil(self.outlook.calls.intensities(self.outlook.quay).max()))
        if QUAY not in kept:
            cranes = min(_MORE_CRANES * max(cranes, takes if takes < MOST["quay_cranes"] else 0), MOST["quay_cranes"])
        laps = max(each.free_lap_minutes / each.paces[QUAY] for each in work.phases)
        counts = {QUAY: float(cranes), AGVS: cranes * _LAPS_OF_AGVS * laps}
        for side in work.cranes[1:]:
            busy = cranes * max(each.paces.get(side, 0.0) / each.paces[QUAY] for each in work.phases)
            counts[side] = _YARD_A_CRANE * busy
        ample = list(plan)
        for group, count in counts.items():
            if group not in kept:
                step = work.yard.step(group)
                rounded = _AMPLE_GRAIN * step * ceil(max(count, plan[group]) / (_AMPLE_GRAIN * step))
                ample[group] = min(rounded, work.yard.most(group))
        if work.has_gangs:
            ample[QUAY] = min(ample[QUAY], ample[AGVS])
        return Plan._make(ample)

    @property
    def of_the_yard(self) -> dict[str, float]:
        return {STORAGE: self.of_storage, TRUCKS: self.of_trucks}
