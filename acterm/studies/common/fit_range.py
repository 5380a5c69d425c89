"""How far an answer moves between a fit and its refits."""

from collections.abc import Sequence
from typing import NamedTuple, TypedDict

from acterm.planning.planner import Planner
from acterm.progress import silent
from acterm.scenario.refits import refitted
from acterm.terminal.plan import Plan, Space
from acterm.terminal.work import Work


class FitRange(TypedDict):
    """Each is [low, high], over the fit and its refits.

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
    """`outcomes` has the scenario's own as well as those of its refits, so that the range holds the answer."""
    hours = [float(each.hours) for each in outcomes]
    fleets = [int(each.fewest_agvs) for each in outcomes if each.fewest_agvs is not None]
    most = max(fleets) if len(fleets) == len(outcomes) else None
    return {"hours": [min(hours), max(hours)], "agvs": [min(fleets, default=None), most]}


def planners_of_refits(planner: Planner, plan: Plan, notes: list[str]) -> dict[str, Planner]:
    """By the same method. A refit whose other moves this plan cannot keep up with is left out, with a note."""
    found = {}
    for name, scenario in refitted(planner.scenario, notes).items():
        if Space((), fewest=Work.of(scenario).fewest_cranes).keeps_up(plan):
            options = planner.options._replace(named=(plan.schedule,), progress=silent)
            found[name] = type(planner)(scenario, options, planner.method)
        else:
            notes.append("In a refit these yard cranes cannot keep up with the other moves. The range leaves it out.")
    return found


def of_a_call(planner: Planner, plan: Plan, notes: list[str]) -> FitRange | None:
    """Each refit gets a few replications: the doubt between fits is far wider than theirs."""
    if not (refits := [each.roughly() for each in planners_of_refits(planner, plan, notes).values()]):
        return None
    fewest = planner.roughly().fewest_serving(plan, plan.agvs)
    outcomes = [FitOutcome(planner.record(plan)["hours"], planner.fewest_serving(plan, fewest or plan.agvs))]
    for done, refit in enumerate(refits):
        planner.options.progress("Trying the refits", done / len(refits))
        outcomes.append(FitOutcome(refit.record(plan)["hours"], refit.fewest_serving(plan, fewest or plan.agvs)))
    return range_of(outcomes)
