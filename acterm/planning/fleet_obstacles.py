"""When no plan reaches the service level: what is in the way."""

from collections.abc import Callable, Iterator
from functools import cache
from math import ceil
from typing import NamedTuple

import numpy as np

from acterm.arrays import Ints
from acterm.berths import promises
from acterm.berths.records import QuayObstacle
from acterm.berths.scores import Scorer
from acterm.planning.bisection import least_enough
from acterm.planning.call_figures import short_promises
from acterm.planning.fleet_planner import FleetPlanner
from acterm.planning.obstacles import limit_key
from acterm.planning.plan_figures import service
from acterm.planning.yard_needs import STORAGE
from acterm.scenario.ranges import MOST
from acterm.terminal.plan import AGVS, CHARGERS, EQUIPMENT, EXPORT, IMPORT, QUAY, Plan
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
    limits, short_ones, tried = list(_limits(planner, best)), _promises(planner), []
    for done, limit in enumerate(limits):
        planner.options.progress("Finding what is in the way", done / len(limits))
        tried.append(_tried(planner, limit, before, hours_count=not short_ones))
    helpful = [(lift, record) for lift, record, helps in tried if helps]
    ranked = sorted(
        helpful if helpful or short_ones else [each[:2] for each in tried],
        key=lambda each: (
            not each[0].meets,
            each[1]["group"] not in ("berths", "quay"),
            each[0].miss,
            each[0].port_hours,
        ),
    )
    records = [record for _, record in ranked]
    short = sum(len(each["calls"]) for each in short_ones)
    is_decisive = short > planner.goal().most_miss * planner.traffic.promises + 1e-9
    place = sum(lift.meets for lift, _ in ranked) if is_decisive else len(records)
    return [*records[:place], *short_ones, *records[place:]]


def enough_together(planner: FleetPlanner) -> dict[str, int] | None:
    """Values for all the limits on equipment, raised in proportion, with which the service level is reached."""
    yard, most = planner.work.yard, (*planner.choices.largest.max(axis=0).tolist(), planner.work.chargers)
    for factor in _FACTORS:
        counts = [min(ceil(factor * count), yard.most(group)) for group, count in enumerate(most)]
        counts = [yard.in_plan(group, yard.in_all(group, count)) for group, count in enumerate(counts)]
        plan, scorer = np.array([counts[:CHARGERS]]), planner.with_chargers(counts[CHARGERS])
        if _best_of(planner, scorer, plan).meets:
            return {
                limit_key(yard.name_of(group)): yard.in_all(group, count)
                for group, count in enumerate(counts)
                if count > most[group]
            }
    return None


def _best_of(planner: FleetPlanner, scorer: Scorer, plans: Ints) -> _Lift:
    outcomes = scorer.outcomes(plans)
    row = int(np.lexsort((outcomes.port_hours, planner.goal().excess(outcomes)))[0])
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
    yard, largest = work.yard, np.unique(np.concatenate([_largest(planner), [best]]), axis=0)

    def far(available: int, most: int) -> int:
        return min(max(_FAR * available, available + 16), most)

    def with_units(group: int) -> Callable[[int], tuple[Scorer, Ints]]:
        def lifted(count: int) -> tuple[Scorer, Ints]:
            plans, count = largest.copy(), yard.in_plan(group, count)
            plans[:, group] = np.minimum(count, plans[:, AGVS]) if group == QUAY and work.has_gangs else count
            return scorer, np.unique(plans, axis=0)

        return lifted

    def with_chargers(count: int) -> tuple[Scorer, Ints]:
        return planner.with_chargers(count), largest

    def with_quay(**changes: int | None) -> tuple[Scorer, Ints]:
        return planner.with_quay(quay.model_copy(update=changes)), largest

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
            name, most, step = yard.name_of(group), yard.in_all(group, most), yard.in_all(group, yard.step(group))
            farthest = far(most, MOST[name]) // step * step
            limits.append(_Limit(name, limit_key(name), most, farthest, with_units(group), step))
    if work.chargers:
        name, farthest = EQUIPMENT[CHARGERS], far(work.chargers, MOST["chargers"])
        limits.append(_Limit(name, limit_key(name), work.chargers, farthest, with_chargers))
    if quay.cranes_per_call:
        name, owned = "cranes_per_call", int(largest[:, QUAY].max())
        limits.append(_Limit(name, f"quay.{name}", quay.cranes_per_call, owned, lambda n: with_quay(cranes_per_call=n)))
    return (limit for limit in limits if limit.farthest > limit.available)


def _largest(planner: FleetPlanner) -> Ints:
    """A dear scorer can afford only the very largest plan."""
    plans = planner.choices.largest
    return plans[[plans.sum(axis=1).argmax()]] if planner.scorer.is_dear else plans


def _promises(planner: FleetPlanner) -> list[QuayObstacle]:
    """The calls that would be late even alone, and are not excused."""
    too_short = promises.too_short(planner.calls, planner.quay) & planner.as_listed.is_counted
    if not too_short.any():
        return []
    calls = short_promises(planner, too_short)
    return [
        {"group": "promises", "key": None, "available": None, "enough_alone": None, "if_lifted": None, "calls": calls}
    ]


def of_the_yard(planner: FleetPlanner, plan: Plan) -> list[QuayObstacle]:
    """Where the plan's yard, which is the largest there is, cannot store the boxes or serve the trucks."""
    needs, yard = planner.yard_needs, planner.work.yard
    counts = {
        yard.name_of(side): (yard.in_all(side, plan[side]), yard.in_all(side, needs.least(side)))
        for side in (IMPORT, EXPORT)
        if plan[side] < needs.least(side)
    }
    if needs.most_blocks is not None and (needs.blocks or 0) > needs.most_blocks:
        counts["blocks"] = needs.most_blocks, needs.blocks or 0
    return [
        {
            "group": group,
            "key": "yard.block.available" if group == "blocks" else limit_key(group),
            "available": available,
            "enough_alone": enough,
            "if_lifted": None,
            "needed_for": STORAGE if group == "blocks" else needs.sized_by(plan),
        }
        for group, (available, enough) in counts.items()
    ]
