"""When no plan is good enough: which limits are in the way, and how far each would have to be lifted on its own."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from math import ceil
from typing import Generic, NamedTuple, TypedDict, TypeVar

from acterm.planning.bisection import least_enough
from acterm.planning.methods import replan
from acterm.planning.planner import Planner
from acterm.scenario.editing import with_value
from acterm.terminal import ceilings
from acterm.terminal.plan import CHARGERS, POOL, QUAY, Plan
from acterm.terminal.records import PlanRecord
from acterm.terminal.work import Work

Outcome = TypeVar("Outcome")


class Limit(NamedTuple):
    """A limit that could be lifted. Its `values` run from what is available to as far as it is worth lifting."""

    name: str
    key: str
    values: range


class Lifted(NamedTuple, Generic[Outcome]):
    """The outcome of lifting one limit.

    `enough_alone` is the least value that is good enough with the other limits unchanged, if any is.
    """

    at_farthest: Outcome
    enough_alone: int | None


def limit_key(name: str) -> str:
    """The scenario key that limits a group."""
    return {"chargers": "agvs.charging.chargers", POOL: "yard.available"}.get(name, f"{name}.available")


def limits_on_equipment(work: Work, largest: Sequence[int]) -> Iterator[tuple[int, Limit]]:
    """The limit on each kind of equipment in use, from the `largest` plan's count upwards, in whole blocks."""
    yard = work.yard
    for group, count in enumerate((*largest, work.chargers)):
        if count:
            first, last, step = (yard.in_all(group, each) for each in (count, yard.most(group), yard.step(group)))
            name = yard.name_of(group)
            yield group, Limit(name, limit_key(name), range(first, max(first, last) + 1, step))


def lift(limit: Limit, outcome_at: Callable[[int], Outcome], is_enough: Callable[[Outcome], bool]) -> Lifted[Outcome]:
    """Lift one limit as far as it goes; and if that is enough, find the least value that is."""
    outcome_at = cache(outcome_at)
    farthest = outcome_at(limit.values[-1])
    if not is_enough(farthest):
        return Lifted(farthest, None)
    return Lifted(farthest, least_enough(limit.values, lambda value: is_enough(outcome_at(value))))


class Obstacle(TypedDict):
    """A limit that keeps one call from its deadline.

    `at_least` is the count that the work needs even if nothing ever waits. `enough_alone` is the least count that meets
    the deadline with the other limits unchanged, or None.
    """

    group: str
    key: str
    available: int
    at_least: int
    enough_alone: int | None
    hours_if_lifted: float


def obstacles(planner: Planner) -> list[Obstacle]:
    """Lift each limit of a call that misses its deadline, and give a record for each, the worst first."""
    fastest = planner.fastest
    judge = planner.exactly() if planner.method == "published" else planner.paired_with(planner.record(fastest))
    found = [_obstacle(judge, fastest, group, limit) for group, limit in limits_on_equipment(planner.work, fastest)]
    return sorted(found, key=lambda each: (each["at_least"] <= each["available"], each["hours_if_lifted"]))


def _obstacle(planner: Planner, fastest: Plan, group: int, limit: Limit) -> Obstacle:
    work = planner.work

    def record_with(count: int) -> PlanRecord:
        if group == CHARGERS:
            return replan(planner, with_value(planner.scenario, limit.key, count)).record(fastest)
        return planner.record(fastest.having(group, work.yard.in_plan(group, count)))

    if group == QUAY and work.has_gangs:  # Each gang needs a vehicle.
        limit = limit._replace(values=range(limit.values.start, min(limit.values.stop, fastest.agvs + 1)))
    lifted = lift(limit, record_with, lambda record: record["meets_deadline"])
    busy = ceilings.least_unit_hours(work)[group] / (planner.deadline or 1) + work.cranes_taken_by_others(group)
    return {
        "group": limit.name,
        "key": "quay.cranes_per_call" if group == QUAY and planner.available.limits_the_quay else limit.key,
        "available": limit.values.start,
        "at_least": work.yard.in_all(group, ceil(busy - 1e-9)),
        "enough_alone": lifted.enough_alone,
        "hours_if_lifted": lifted.at_farthest["hours"],
    }
