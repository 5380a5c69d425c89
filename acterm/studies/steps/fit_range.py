"""How far an answer moves between a fit and its refits."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypedDict, TypeVar

from acterm.planning.available import CannotKeepUp
from acterm.planning.planner import Planner
from acterm.progress import Progress, silent
from acterm.scenario.model import Scenario
from acterm.scenario.refits import refitted
from acterm.terminal.plan import AGVS, Plan

Answer = TypeVar("Answer")


class FitRange(TypedDict):
    """How far a plan's figures move between a fit and its refits.

    Each is [low, high], over the fit and its refits.

    `hours` are those of the chosen plan, and `agvs` the fewest that serve with its cranes. An end of `agvs` is None
    where no fleet would.
    """

    hours: list[float]
    agvs: list[int | None]


class FitOutcome(NamedTuple):
    """What one fit makes of the chosen plan."""

    hours: float
    fewest_agvs: int | None


def range_of(outcomes: Sequence[FitOutcome]) -> FitRange:
    """Take the range of these outcomes. They include the scenario's own, so that the range holds the answer."""
    hours = [float(each.hours) for each in outcomes]
    fleets = [int(each.fewest_agvs) for each in outcomes if each.fewest_agvs is not None]
    most = max(fleets) if len(fleets) == len(outcomes) else None
    return {"hours": [min(hours), max(hours)], "agvs": [min(fleets, default=None), most]}


def over_refits(
    scenario: Scenario, answer: Callable[[Scenario], Answer | None], notes: list[str], progress: Progress
) -> list[Answer]:
    """The answer under each of the scenario's refits.

    Where the plan in question cannot keep up with a refit's other moves, `answer` gives None or raises CannotKeepUp.
    That refit is left out, with a note.
    """
    answers, refits = [], refitted(scenario, notes).values()
    for done, refit in enumerate(refits):
        progress("Trying the refits", done / len(refits))
        try:
            found = answer(refit)
        except CannotKeepUp:
            found = None
        if found is None:
            notes.append("In a refit these yard cranes cannot keep up with the other moves. The range leaves it out.")
        else:
            answers.append(found)
    return answers


def _planner_of(planner: Planner, plan: Plan, refit: Scenario) -> Planner:
    """A planner for one refit, by the same method and for this plan's cranes alone."""
    quay, *yards = planner.work.yard.as_typed(plan)
    options = planner.options._replace(named=((quay, yards[0], sum(yards[1:])),), progress=silent)
    return type(planner)(refit, options, planner.method)


def of_a_call(planner: Planner, plan: Plan, notes: list[str]) -> FitRange | None:
    """Find how far one call's plan moves between the scenario and its refits.

    Each refit gets a few replications: the doubt between fits is far wider than theirs.
    """

    def outcome(refit: Scenario) -> FitOutcome:
        rough = _planner_of(planner, plan, refit).roughly()
        return FitOutcome(rough.record(plan)["hours"], rough.fewest_serving(plan))

    if not (outcomes := over_refits(planner.scenario, outcome, notes, planner.options.progress)):
        return None
    roughly = plan.having(AGVS, planner.roughly().fewest_serving(plan) or plan.agvs)
    return range_of([FitOutcome(planner.record(plan)["hours"], planner.fewest_serving(roughly)), *outcomes])
