"""The most volume at which one plan still meets the service level, and the same for each element alone."""

from collections.abc import Callable
from math import exp, inf, log
from typing import NamedTuple

import numpy as np

from acterm.berths.scores import miss
from acterm.planning.available import CannotKeepUp
from acterm.planning.fleet_planner import FleetPlanner
from acterm.scenario.ranges import MOST
from acterm.simulation.statistics import margin95
from acterm.terminal import capacity
from acterm.terminal.plan import AGVS, CHARGERS, EQUIPMENT, EXPORT, IMPORT, QUAY, Plan

ELEMENTS = {"quay": (), "quay_cranes": (QUAY,), "yard_cranes": (IMPORT, EXPORT), "agvs": (AGVS, CHARGERS)}
FINE, COARSE = 0.004, 0.018  # How near the last volume that serves is to the first that does not.
_STRIDE = 1.25  # The first step away from a volume, as a factor. Each further one is as long again.
_FARTHEST = 60.0  # Times the first volume, up or down: beyond that there is no limit, or no volume that serves.
_NEAR_AN_END = 0.15  # Of a range: a straight line's guess is kept so far inside it.
_MORE_CRANES = 3  # Ample quay cranes are so many times the plan's, or those that one vessel takes.
_YARD_A_CRANE, _LAPS_OF_AGVS = 3, 2.5  # Ample yard cranes and AGVs, as times what the quay cranes keep busy.


class Trial(NamedTuple):
    """`excess` is by how much the service misses, so at most 0 where it is met. `margin` is its 95% one."""

    growth: float
    excess: float
    margin: float = 0.0

    @property
    def serves(self) -> bool:
        return self.excess <= 1e-9


class Limit(NamedTuple):
    """`growth` is infinite where nothing sets a limit. `margin95` is a share of it, where there are replications."""

    growth: float
    margin95: float | None = None


def trial(planner_at: Callable[[float], FleetPlanner], growth: float) -> Trial:
    """For the planner's one plan."""
    try:
        planner = planner_at(growth)
    except CannotKeepUp:
        return Trial(growth, inf)
    scorer = planner.scorer
    totals = scorer.totals(planner.choices.largest)
    misses = miss(scorer.traffic, totals)[0]
    excess = float(scorer.summed_up(totals).miss[0]) - planner.goal().most_miss
    return Trial(growth, excess, margin95(misses) if len(misses) > 1 else 0.0)


def most_growth(
    tried_at: Callable[[float], Trial], start: float, full: float, within: float, stride: float = _STRIDE
) -> Limit:
    """Stride from `start` until service changes, then close in. No growth past `full` can be kept up."""
    trials, top = [tried_at(min(start, full))], min(full, start * _FARTHEST)
    while trials[-1].serves == trials[0].serves:
        last = trials[-1].growth
        if last >= top if trials[0].serves else last <= start / _FARTHEST:
            return Limit(full if trials[0].serves and last >= full else inf if trials[0].serves else 0.0)
        trials.append(tried_at(min(last * stride, top) if trials[0].serves else last / stride))
        stride **= 2 if len(trials) > 2 else 1
    low, high = sorted(trials[-2:])
    slope = (high.excess - low.excess) / log(high.growth / low.growth)
    while (width := log(high.growth / low.growth)) > within:
        guess = low.excess / (low.excess - high.excess) if high.excess < inf and low.excess else 0.5
        edge = max(_NEAR_AN_END, min(0.9 * within / width, 0.5))
        if width > 5 * within:  # Over less, steps and chance would pass for a slope.
            slope = (high.excess - low.excess) / width
        middle = tried_at(low.growth * exp(width * float(np.clip(guess, edge, 1 - edge))))
        low, high = (middle, high) if middle.serves else (low, middle)
    return Limit(low.growth, low.margin / slope if low.margin and 0 < slope < inf else None)


def saturating_growth(planner: FleetPlanner, plan: Plan, growth: float, hours: float) -> float:
    """The growth at which some group would be busy all the time. The planner's calls are at `growth`, over `hours`.

    A short list can end before its queue has shown, and a waiting ratio does not see a slow yard at all.
    """
    work = planner.work
    busy = capacity.least_unit_hours(work) / hours + [
        work.cranes_taken_by_others(group) for group in range(len(EQUIPMENT))
    ]
    return float(growth * min(count / each for count, each in zip((*plan, work.chargers), busy, strict=True) if each))


def with_the_rest_ample(planner: FleetPlanner, plan: Plan, kept: tuple[int, ...]) -> Plan:
    """The plan's own counts of the `kept` groups, and of the others so many that more would change little."""
    work, takes = planner.work, int(planner.traffic.takes.max())
    cranes = (
        plan[QUAY]
        if QUAY in kept
        else min(_MORE_CRANES * max(plan[QUAY], takes * (takes < MOST["quay_cranes"])), MOST["quay_cranes"])
    )
    counts = {
        QUAY: cranes,
        AGVS: cranes * _LAPS_OF_AGVS * max(each.free_lap_minutes / each.paces[QUAY] for each in work.phases),
    }
    for side in work.cranes[1:]:
        busy = cranes * max(each.paces.get(side, 0.0) / each.paces[QUAY] for each in work.phases)
        counts[side] = _YARD_A_CRANE * (busy + _MORE_CRANES * work.cranes_taken_by_others(side))
    ample = (min(max(round(counts.get(group, 0)), plan[group]), MOST[work.name_of(group)]) for group in range(CHARGERS))
    return Plan._make(plan[group] if group in kept else count for group, count in enumerate(ample))
