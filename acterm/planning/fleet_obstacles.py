"""When no plan reaches the service level: what is in the way."""

from collections.abc import Callable, Iterator
from functools import cache
from math import ceil
from typing import NamedTuple

import numpy as np

from acterm.arrays import Ints
from acterm.berths.call_arrays import traffic_of
from acterm.berths.records import QuayObstacle, ShortPromise
from acterm.berths.scores import Scorer
from acterm.planning.bisection import least_enough
from acterm.planning.call_figures import named
from acterm.planning.fleet_planner import FleetPlanner
from acterm.planning.obstacles import limit_key
from acterm.planning.plan_figures import service
from acterm.scenario.ranges import MOST
from acterm.terminal.plan import AGVS, CHARGERS, EQUIPMENT, QUAY, Plan
from acterm.terminal.traffic import A_MOMENT

_FAR, _FACTORS = 4, (1.25, 1.5, 2, 3, 4)
_METRES_A_STEP = 50  # A quay is not built by the metre.
_FEWER_MISSES, _FEWER_PORT_HOURS = 0.98, 0.9  # What lifting a limit must bring them down to, to be worth naming.


class _Limit(NamedTuple):
    """`lifted(n)` gives the scorer and the largest plans with the limit at n, from `available` to `farthest`."""

    group: str
    key: str
    available: int
    farthest: int
    lifted: Callable[[int], tuple[Scorer, Ints]]
    step: int = 1


class _Lift(NamedTuple):
    """What the best of some plans achieves."""

    miss: float
    port_hours: float
    meets: bool
    row: int


def obstacles(planner: FleetPlanner, best: Plan) -> list[QuayObstacle]:
    """Those that are enough to mend on their own come first, then short promises if they alone are too many.

    `best` is the most serviceable plan. A limit is in the way if lifting it alone gives better service, and the berths
    are also if the list overbooks them and vessels wait for them. If none helps alone, all are named.
    """
    before = _best_of(planner, planner.scorer, np.array([best]))
    limits, promises, tried = list(_limits(planner, best)), _promises(planner), []
    for done, limit in enumerate(limits):
        planner.options.progress("Finding what is in the way", done / len(limits))
        tried.append(_tried(planner, limit, before, hours_count=not promises))
    helpful = [(lift, record) for lift, record, helps in tried if helps]
    ranked = sorted(
        helpful if helpful or promises else [each[:2] for each in tried],
        key=lambda each: (
            not each[0].meets,
            each[1]["group"] not in ("berths", "quay"),
            each[0].miss,
            each[0].port_hours,
        ),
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
        names = [planner.work.name_of(group) for group in range(len(most))]
        counts = [min(ceil(factor * count), MOST[name]) for name, count in zip(names, most, strict=True)]
        plan, scorer = np.array([counts[:CHARGERS]]), planner.with_chargers(counts[CHARGERS])
        if _best_of(planner, scorer, plan).meets:
            return {
                limit_key(name): count
                for name, count, before in zip(names, counts, most, strict=True)
                if count > before
            }
    return None


def _best_of(planner: FleetPlanner, scorer: Scorer, plans: Ints) -> _Lift:
    outcomes = scorer.outcomes(plans)
    row = int(np.lexsort((outcomes.port_hours, outcomes.miss))[0])
    meets = bool(planner.goal().is_met(outcomes)[row])
    return _Lift(float(outcomes.miss[row]), float(outcomes.port_hours[row]), meets, row)


def _tried(planner: FleetPlanner, limit: _Limit, before: _Lift, hours_count: bool) -> tuple[_Lift, QuayObstacle, bool]:
    """Also says whether lifting the limit helps. If `hours_count`, far fewer hours in port are a help too."""

    @cache
    def at(count: int) -> _Lift:
        return _best_of(planner, *limit.lifted(count))

    lift, counts = at(limit.farthest), range(limit.available + limit.step, limit.farthest + 1, limit.step)
    enough = least_enough(counts, lambda count: at(count).meets) if lift.meets else None
    scorer, plans = limit.lifted(limit.farthest)
    record: QuayObstacle = {
        "group": limit.group,
        "key": limit.key,
        "available": limit.available,
        "enough_alone": enough,
        "if_lifted": service(scorer.traffic, scorer.totals(plans[[lift.row]])),
    }
    nearer = hours_count and lift.miss <= before.miss and lift.port_hours < before.port_hours * _FEWER_PORT_HOURS
    helps = lift.meets or lift.miss < before.miss * _FEWER_MISSES or nearer
    if not helps and limit.group == "berths" and (planner.as_listed.most_booked or 0) > limit.available:
        helps = bool((planner.scorer.timetables(plans[[lift.row]]).berthed > planner.traffic.arrival + A_MOMENT).any())
    return lift, record, helps


def _limits(planner: FleetPlanner, best: Plan) -> Iterator[_Limit]:
    scorer, traffic, quay, work = planner.scorer, planner.traffic, planner.quay, planner.work
    largest = np.unique(np.concatenate([_largest(planner), [best]]), axis=0)

    def far(available: int, most: int) -> int:
        return min(max(_FAR * available, available + 16), most)

    def with_units(group: int) -> Callable[[int], tuple[Scorer, Ints]]:
        def lifted(count: int) -> tuple[Scorer, Ints]:
            plans = largest.copy()
            plans[:, group] = np.minimum(count, plans[:, AGVS]) if group == QUAY and work.has_gangs else count
            return scorer, np.unique(plans, axis=0)

        return lifted

    def with_chargers(count: int) -> tuple[Scorer, Ints]:
        return planner.with_chargers(count), largest

    def with_quay(**changes: int | None) -> tuple[Scorer, Ints]:
        changed = traffic_of(planner.listed, quay.model_copy(update=changes), traffic.laps)
        return scorer.under(changed._replace(arrival=traffic.arrival, pace=traffic.pace)), largest

    limits = []
    if quay.berths:
        farthest = far(quay.berths, traffic.calls)
        limits.append(_Limit("berths", "quay.berths", quay.berths, farthest, lambda count: with_quay(berths=count)))
    if quay.length:
        metres, step = int(quay.length), _METRES_A_STEP
        farthest = metres + step * ceil((_FAR - 1) * metres / step)
        limits.append(_Limit("quay", "quay.length", metres, farthest, lambda length: with_quay(length=length), step))
    for group, most in enumerate(largest.max(axis=0).tolist()):
        if most:
            name = work.name_of(group)
            limits.append(_Limit(name, limit_key(name), most, far(most, MOST[name]), with_units(group)))
    if work.chargers:
        name, farthest = EQUIPMENT[CHARGERS], far(work.chargers, MOST["chargers"])
        limits.append(_Limit(name, limit_key(name), work.chargers, farthest, with_chargers))
    if quay.cranes_per_call:
        name, owned = "cranes_per_call", int(largest[:, QUAY].max())
        limits.append(_Limit(name, f"quay.{name}", quay.cranes_per_call, owned, lambda n: with_quay(cranes_per_call=n)))
    return (limit for limit in limits if limit.farthest > limit.available)


def _largest(planner: FleetPlanner) -> Ints:
    """A simulation can afford only the very largest plan."""
    plans = planner.choices.largest
    return plans[[plans.sum(axis=1).argmax()]] if planner.scorer.simulates else plans


def _promises(planner: FleetPlanner) -> list[QuayObstacle]:
    """The calls that would be late with the terminal to themselves, as they have it at one berth."""
    traffic = planner.as_listed._replace(berths=1)
    if not traffic.promises:
        return []
    times = planner.scorer.under(traffic).timetables(_largest(planner))
    least = (times.left - times.berthed)[:, 0].min(axis=0)
    calls: list[ShortPromise] = [
        {**named(planner, index), "promised_hours": float(traffic.stay[index]), "least_hours": float(least[index])}
        for index in np.flatnonzero(least > traffic.stay + A_MOMENT).tolist()
    ]
    record: QuayObstacle = {
        "group": "promises",
        "key": None,
        "available": None,
        "enough_alone": None,
        "if_lifted": None,
    }
    return [{**record, "calls": calls}] if calls else []
