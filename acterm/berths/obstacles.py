"""When no plan reaches the service level: what is in the way."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from functools import cache
from math import ceil
from typing import NamedTuple

import numpy as np

from acterm.arrays import Ints
from acterm.berths.call_figures import named
from acterm.berths.judge import Judge
from acterm.berths.plan_figures import service
from acterm.berths.planner import FleetPlanner, cranes_taken
from acterm.berths.records import Obstacle, ShortPromise
from acterm.berths.traffic import A_MOMENT
from acterm.scenario.ranges import MOST
from acterm.terminal.plan import AGVS, CHARGERS, EQUIPMENT, QUAY, Plan

_FAR, _FACTORS = 4, (1.25, 1.5, 2, 3, 4)
_KEYS = (*(f"{name}.available" for name in EQUIPMENT[:CHARGERS]), "agvs.charging.chargers")
_FEWER_MISSES, _FEWER_PORT_HOURS = 0.98, 0.9  # What lifting a limit must bring them down to, to be worth naming.


class _Limit(NamedTuple):
    """`lifted(n)` gives the judge and the largest plans with the limit at n, from `available` to `farthest`."""

    group: str
    key: str
    available: int
    farthest: int
    lifted: Callable[[int], tuple[Judge, Ints]]


class _Lift(NamedTuple):
    """What the best of some plans achieves."""

    miss: float
    port_hours: float
    meets: bool
    row: int


def obstacles(planner: FleetPlanner, best: Plan) -> list[Obstacle]:
    """Those that are enough to mend on their own come first, then short promises if they alone are too many.

    `best` is the most serviceable plan. A limit is in the way if lifting it alone gives better service, and the berths
    are also if the list overbooks them and vessels wait for them. If none helps alone, all are named.
    """
    before = _best_of(planner, planner.judge, np.array([best]))
    limits, promises, tried = list(_limits(planner, best)), _promises(planner), []
    for done, limit in enumerate(limits):
        planner.options.progress("Finding what is in the way", done / len(limits))
        tried.append(_tried(planner, limit, before, hours_count=not promises))
    helpful = [(lift, record) for lift, record, helps in tried if helps]
    ranked = sorted(
        helpful if helpful or promises else [each[:2] for each in tried],
        key=lambda each: (not each[0].meets, each[1]["group"] != "berths", each[0].miss, each[0].port_hours),
    )
    records = [record for _, record in ranked]
    short = sum(len(each["calls"]) for each in promises)
    is_decisive = short > (1 - planner.level) * planner.traffic.promises + 1e-9
    place = sum(lift.meets for lift, _ in ranked) if is_decisive else len(records)
    return [*records[:place], *promises, *records[place:]]


def enough_together(planner: FleetPlanner) -> dict[str, int] | None:
    """Values for all the limits on equipment, raised in proportion, with which the service level is reached."""
    most = (*planner.choices.largest.max(axis=0).tolist(), planner.work.chargers)
    for factor in _FACTORS:
        counts = [min(ceil(factor * count), MOST[name]) for name, count in zip(EQUIPMENT, most, strict=True)]
        plan, judge = np.array([counts[:CHARGERS]]), planner.with_chargers(counts[CHARGERS])
        if _best_of(planner, judge, plan).meets:
            return {key: count for key, count, before in zip(_KEYS, counts, most, strict=True) if count > before}
    return None


def _best_of(planner: FleetPlanner, judge: Judge, plans: Ints) -> _Lift:
    outcomes = judge.outcomes(plans)
    row = int(np.lexsort((outcomes.port_hours, outcomes.miss))[0])
    meets = bool(planner.goal(planner.level).is_met(outcomes)[row])
    return _Lift(float(outcomes.miss[row]), float(outcomes.port_hours[row]), meets, row)


def _tried(planner: FleetPlanner, limit: _Limit, before: _Lift, hours_count: bool) -> tuple[_Lift, Obstacle, bool]:
    """Also says whether lifting the limit helps. If `hours_count`, far fewer hours in port are a help too."""

    @cache
    def at(count: int) -> _Lift:
        return _best_of(planner, *limit.lifted(count))

    lift, enough = at(limit.farthest), None
    if lift.meets:
        step = 1  # A little more is usually enough, and quicker to try.
        while limit.available + step < limit.farthest and not at(limit.available + step).meets:
            step *= 2
        counts = range(limit.available + step // 2 + 1, min(limit.available + step, limit.farthest) + 1)
        enough = counts[bisect_left(counts, True, hi=len(counts) - 1, key=lambda count: at(count).meets)]
    judge, plans = limit.lifted(limit.farthest)
    record: Obstacle = {
        "group": limit.group,
        "key": limit.key,
        "available": limit.available,
        "enough_alone": enough,
        "if_lifted": service(judge, judge.totals(plans[[lift.row]])),
    }
    nearer = hours_count and lift.miss <= before.miss and lift.port_hours < before.port_hours * _FEWER_PORT_HOURS
    helps = lift.meets or lift.miss < before.miss * _FEWER_MISSES or nearer
    if not helps and limit.group == "berths" and (planner.as_listed.most_booked or 0) > limit.available:
        helps = bool((planner.judge.timetables(plans[[lift.row]]).berthed > planner.traffic.arrival + A_MOMENT).any())
    return lift, record, helps


def _limits(planner: FleetPlanner, best: Plan) -> Iterator[_Limit]:
    judge, traffic, quay, work = planner.judge, planner.traffic, planner.quay, planner.work
    largest = np.unique(np.concatenate([planner.choices.largest, [best]]), axis=0)

    def far(available: int, most: int) -> int:
        return min(max(_FAR * available, available + 16), most)

    def with_units(group: int) -> Callable[[int], tuple[Judge, Ints]]:
        def lifted(count: int) -> tuple[Judge, Ints]:
            plans = largest.copy()
            plans[:, group] = np.minimum(count, plans[:, AGVS]) if group == QUAY and work.has_gangs else count
            return judge, np.unique(plans, axis=0)

        return lifted

    def with_chargers(count: int) -> tuple[Judge, Ints]:
        return planner.with_chargers(count), largest

    def with_quay(**changes: int | None) -> tuple[Judge, Ints]:
        changed = quay.model_copy(update=changes)
        takes = np.array([cranes_taken(call, changed) for call in planner.calls], dtype=np.int64)
        return judge.under(traffic._replace(berths=changed.berths, takes=takes)), largest

    limits = []
    if quay.berths:
        farthest = far(quay.berths, traffic.calls)
        limits.append(_Limit("berths", "quay.berths", quay.berths, farthest, lambda count: with_quay(berths=count)))
    for group, most in enumerate(largest.max(axis=0).tolist()):
        if most:
            name = EQUIPMENT[group]
            limits.append(_Limit(name, _KEYS[group], most, far(most, MOST[name]), with_units(group)))
    if work.chargers:
        name, farthest = EQUIPMENT[CHARGERS], far(work.chargers, MOST["chargers"])
        limits.append(_Limit(name, _KEYS[CHARGERS], work.chargers, farthest, with_chargers))
    if quay.cranes_per_call:
        name, owned = "cranes_per_call", int(largest[:, QUAY].max())
        limits.append(_Limit(name, f"quay.{name}", quay.cranes_per_call, owned, lambda n: with_quay(cranes_per_call=n)))
    return (limit for limit in limits if limit.farthest > limit.available)


def _promises(planner: FleetPlanner) -> list[Obstacle]:
    """The calls that would be late with the terminal to themselves."""
    traffic, largest = planner.traffic, planner.choices.largest
    rates = planner.judge.rates.table(largest, traffic)
    cranes = np.minimum(np.where(traffic.takes, traffic.takes, traffic.takes.max()), largest[:, QUAY, None])
    own_rates = np.take_along_axis(rates, cranes[:, None], axis=2)
    least = traffic.setup + (traffic.laps.T / own_rates).sum(axis=1).min(axis=0)
    calls: list[ShortPromise] = [
        {**named(planner, index), "promised_hours": float(traffic.stay[index]), "least_hours": float(least[index])}
        for index in np.flatnonzero(least > traffic.stay + A_MOMENT).tolist()
    ]
    record: Obstacle = {"group": "promises", "key": None, "available": None, "enough_alone": None, "if_lifted": None}
    return [{**record, "calls": calls}] if calls else []
