"""The cheapest plan for one volume, from what there is already."""

from typing import NamedTuple

from acterm.planning.assessment import Assessment
from acterm.planning.fleet_search import FleetSearch
from acterm.planning.matched_formula import MatchedFormula
from acterm.planning.prices import Prices
from acterm.planning.search.choices import Choices
from acterm.terminal.plan import Plan

_WORTH_EVALUATING = 0.12  # A plan that the matched formula finds no further than this from the level may well meet it.


class Pick(NamedTuple):
    """The cheapest plan that serves the vessels; or the best effort, and then `serviceable` misses least."""

    plan: Plan
    serviceable: Plan | None = None


def estimated_pick(
    assessment: Assessment, choices: Choices, prices: Prices, matched: MatchedFormula, start: Plan | None
) -> Pick:
    """Choose by the matched formula alone. Only a price on the berth's time makes more than is needed worth having."""
    if not prices.berth and matched.excess(assessment, choices.smallest) <= 0:
        return Pick(choices.smallest)
    search = FleetSearch(assessment, choices, prices, start, estimate=assessment.formula(matched.pace))
    return _picked(search, search.cheapest(matched.goal(assessment.question.level.goal()), is_the_answer=False))


def confirmed_pick(
    assessment: Assessment, choices: Choices, prices: Prices, matched: MatchedFormula, start: Plan | None
) -> Pick:
    """Choose by the figures that are printed."""
    may_serve = not prices.berth and matched.excess(assessment, choices.smallest) <= _WORTH_EVALUATING
    if may_serve and assessment.serves_the_vessels(choices.smallest):
        return Pick(choices.smallest)
    search = FleetSearch(assessment, choices, prices, start)
    goal, is_quick = assessment.question.level.goal(), assessment.evaluator.is_quick
    # One year is a small part of the answer, so it gets the whole search only where that is quick.
    return _picked(search, search.cheapest(goal, is_the_answer=is_quick))


def _picked(search: FleetSearch, best: list[Plan]) -> Pick:
    return Pick(best[0]) if best else Pick(search.best_effort(), search.most_serviceable())
