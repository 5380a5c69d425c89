"""The cheapest plan that meets the deadline."""

from dataclasses import dataclass, field, replace
from math import floor, log10
from typing import Literal, TypedDict, Unpack

from acterm.planning.obstacles import Obstacle, obstacles
from acterm.planning.planner import Planner
from acterm.scenario.loader import Source
from acterm.studies.steps import cycling
from acterm.studies.steps.cycling import CyclingSide
from acterm.studies.steps.fit_range import FitRange, of_a_call
from acterm.studies.steps.preparation import Settings, prepare
from acterm.studies.steps.result import Result, difference, heading
from acterm.terminal.plan import AGVS, IMPORT, QUAY, Plan
from acterm.terminal.records import PhaseRecord, PlanRecord, Row, StationRecord

_FRONTIER_STEPS = 4


class PricedPlan(PlanRecord):
    extra_cost: float


class FrontierPoint(PricedPlan):
    hours_sooner: float


class RangeEnd(TypedDict):
    """An end of `available` that a plan sits on."""

    group: str
    count: int
    limit: Literal["lower", "upper"]


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class SolveResult(Result):
    """The cheapest plan for one call, and its rivals.

    `plan` is None when no plan meets the deadline; `fastest` and `obstacles` then say why.
    """

    plan: PlanRecord | None
    proven: bool
    plans_considered: int
    fastest: PlanRecord
    cycling: dict[str, CyclingSide] | None
    fit_range: FitRange | None = None
    alternatives: list[PlanRecord] = field(default_factory=list)
    frontier: list[FrontierPoint] = field(default_factory=list)
    too_close_to_call: list[PlanRecord] = field(default_factory=list)
    without_deadline: PlanRecord | None = None
    at_limits: list[RangeEnd] = field(default_factory=list)
    stations: list[StationRecord] = field(default_factory=list)
    phases: list[PhaseRecord] = field(default_factory=list)
    obstacles: list[Obstacle] = field(default_factory=list)

    def _rows(self) -> list[Row]:
        named = [("best", self.plan) if self.plan else ("fastest", self.fastest)]
        named += [("alternative", record) for record in self.alternatives]
        named += [(f"{side} cycling", record) for side, record in (self.cycling or {}).items()]
        return [{**record, "name": name} for name, record in named]


def solve(scenario: Source, *, compare_cycling: bool = False, **settings: Unpack[Settings]) -> SolveResult:
    """Find the cheapest plan that meets the deadline, the next-cheapest ones, and what finishing sooner costs."""
    return study(*prepare(scenario, settings), compare_cycling)


def study(planner: Planner, notes: list[str], compare_cycling: bool) -> SolveResult:
    sides = cycling.compare_cycling(planner, notes) if compare_cycling else None
    choice, fastest = planner.choice, planner.record(planner.fastest)
    found = planner.records(choice.plans)
    result = SolveResult(
        **heading(planner, notes, found[0] if found else fastest),
        plan=None,
        proven=planner.method != "simulation" and not planner.approximate,
        plans_considered=planner.space.size,
        fastest=fastest,
        cycling=sides,
    )
    if not choice.plans:
        return replace(result, obstacles=obstacles(planner))
    best, *alternatives = found
    frontier = _frontier(planner, best, fastest["hours"])
    # In a simulation, a smaller plan can be faster than the largest.
    sooner = [each for each in (*found, *frontier) if difference(each["hours"], fastest["hours"]) < 0]
    return replace(
        result,
        plan=best,
        fit_range=of_a_call(planner, choice.plans[0], result.notes),
        alternatives=alternatives,
        frontier=frontier,
        fastest=planner.record(Plan.of(min(sooner, key=lambda each: each["hours"]))) if sooner else fastest,
        too_close_to_call=planner.records(choice.too_close),
        without_deadline=_without_deadline(planner, best),
        at_limits=_at_limits(planner, choice.plans[0]),
        stations=planner.stations(choice.plans[0]),
        phases=planner.phases(choice.plans[0]),
    )


def _frontier(planner: Planner, best: PlanRecord, fastest_hours: float) -> list[FrontierPoint]:
    """The best plan, then the cheapest that are sooner by each of a few round numbers of hours."""
    points = [best]
    gap = best["hours"] - fastest_hours
    if gap > 1e-4 * best["hours"]:
        decade = 10.0 ** floor(log10(gap / (_FRONTIER_STEPS + 1)))
        step = next(decade * size for size in (1, 2, 5, 10) if gap / (decade * size) <= _FRONTIER_STEPS + 1)
        for i in range(1, _FRONTIER_STEPS + 1):
            deadline = best["hours"] - i * step
            if fastest_hours <= deadline < points[-1]["hours"]:
                for point in planner.records(planner.cheapest_by(deadline, f"Pricing {i * step:g} h sooner")):
                    # Only simulation noise can make a plan look later or cheaper than the one before it.
                    if point["hours"] < points[-1]["hours"] and difference(point["cost"], best["cost"]) >= 0:
                        points = [best, *(each for each in points[1:] if each["cost"] <= point["cost"]), point]
    return [
        {**point, "hours_sooner": best["hours"] - point["hours"], "extra_cost": difference(point["cost"], best["cost"])}
        for point in points
    ]


def _without_deadline(planner: Planner, best: PlanRecord) -> PlanRecord | None:
    """The cheapest plan of all, if the deadline rules it out."""
    if planner.deadline is None:
        return None
    (free,) = planner.records(planner.cheapest_by(None, "Pricing the deadline"))
    return free if not free["meets_deadline"] and difference(free["cost"], best["cost"]) < 0 else None


def _at_limits(planner: Planner, plan: Plan) -> list[RangeEnd]:
    space, yard, ends = planner.space, planner.work.yard, list[RangeEnd]()
    for group, counts in enumerate(space.counts):
        is_chosen = (len(counts) > 1 or counts == (1,)) and (group == AGVS or not space.named)
        is_the_vessels_limit = group == QUAY and planner.available.limits_the_quay and plan[QUAY] == counts[-1]
        if not is_chosen or is_the_vessels_limit:
            continue
        name, count = yard.name_of(group), yard.in_all(group, plan[group])
        if plan[group] == counts[-1]:
            ends.append({"group": name, "count": count, "limit": "upper"})
        elif plan[group] == counts[0] and _could_be_fewer(planner, group):
            ends.append({"group": name, "count": count, "limit": "lower"})
    return ends


def _could_be_fewer(planner: Planner, group: int) -> bool:
    """Whether it is the scenario that sets the group's least count, and not the other moves or the trucks."""
    work, fewer = planner.work, planner.space.counts[group][0] - planner.work.yard.step(group)
    if group == AGVS:
        return fewer > 0
    return fewer >= max(1, work.fewest_cranes[group], planner.available.for_trucks if group == IMPORT else 0)
