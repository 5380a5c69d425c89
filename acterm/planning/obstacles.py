"""When no plan meets the deadline: which limits are in the way."""

from math import ceil
from typing import TypedDict

from acterm.planning.bisection import least_enough
from acterm.planning.methods import replan
from acterm.planning.planner import Planner
from acterm.scenario.editing import with_value
from acterm.scenario.ranges import MOST
from acterm.terminal import capacity
from acterm.terminal.plan import AGVS, CHARGERS, POOL, QUAY, Plan
from acterm.terminal.records import PlanRecord


class Obstacle(TypedDict):
    """`at_least` is the count that the work needs even if nothing ever waits. `enough_alone` is the least count that
    meets the deadline with the other limits unchanged, or None."""

    group: str
    available: int
    at_least: int
    enough_alone: int | None
    hours_if_lifted: float


def limit_key(group: str) -> str:
    """The scenario key that limits a group."""
    return {"chargers": "agvs.charging.chargers", POOL: "yard.available"}.get(group, f"{group}.available")


def obstacles(planner: Planner) -> list[Obstacle]:
    """A record for each limit, the worst first."""
    fastest = planner.record(planner.fastest)
    judge = planner.exactly() if planner.method == "published" else planner.paired_with(fastest)
    found = [_obstacle(judge, planner.fastest, group) for group in sorted({*planner.call.groups, AGVS})]
    return sorted(found, key=lambda each: (each["at_least"] <= each["available"], each["hours_if_lifted"]))


def _obstacle(planner: Planner, fastest: Plan, group: int) -> Obstacle:
    def record_with(count: int) -> PlanRecord:
        if group == CHARGERS:
            return replan(planner, with_value(planner.scenario, "agvs.charging.chargers", count)).record(fastest)
        return planner.record(fastest.having(group, count))

    available = (*fastest, planner.call.chargers)[group]
    name = planner.call.name_of(group)
    most = min(MOST[name], fastest.agvs) if group == QUAY and planner.space.gangs else MOST[name]
    counts = range(available, most + 1)
    lifted = record_with(counts[-1])
    enough = (
        least_enough(counts, lambda count: record_with(count)["meets_deadline"]) if lifted["meets_deadline"] else None
    )
    return {
        "group": name,
        "available": available,
        "at_least": ceil(
            capacity.least_unit_hours(planner.call)[group] / (planner.deadline or 1)
            + planner.call.cranes_taken_by_others(group)
            - 1e-9
        ),
        "enough_alone": enough,
        "hours_if_lifted": lifted["hours"],
    }
