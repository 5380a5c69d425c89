"""The search for the cheapest plans that meet a goal, where each plan has to be evaluated on its own.

One call, a list of calls and another service level are all this procedure, with another problem.
Only plans that were evaluated in full are ever chosen.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.planning.search.budget import FRUITLESS_ROUNDS, MOST_ROUNDS, Budget
from acterm.planning.search.choices import Choices
from acterm.planning.search.correction import CorrectedFormula, Forecast
from acterm.planning.search.descent import descend
from acterm.planning.search.scores import NEAR, Score, ScoredPlans
from acterm.progress import unheard
from acterm.terminal.plan_cache import first_of_each_schedule

_LEADERS = 2  # Whole units make the cost jagged, so a descent looks around the runner-up too.


class Problem(NamedTuple):
    """What a search is given.

    `evaluate` scores plans in full, and has `already_evaluated` some. `formula` is a quick guess at it, which is
    usually off in pace by the share `formula_error`; it is None where `evaluate` is quick itself. `confirm` scores
    plans on other random numbers, where chance has a part. The search begins at the `starts`. `unit_prices` need only
    be in the right proportion to each other.
    """

    choices: Choices
    unit_prices: Floats
    budget: Budget
    starts: Ints
    already_evaluated: Ints
    evaluate: Score
    formula: Score | None = None
    formula_error: float = 0.0
    confirm: Score | None = None
    progress: Callable[[float], None] = unheard


def cheapest(problem: Problem, keep: int = 1, *, is_the_answer: bool = True) -> ScoredPlans:
    """Evaluate plans until the `keep` cheapest that meet the goal are known, and return all that were evaluated.

    A search that is not itself the answer, such as for another service level, leaves out one unit less, and gives up
    sooner on a goal that nothing meets.
    """
    # 1. Find the best plan by the formula. Where plans are few, simply evaluate them all.
    problem.progress(0.0)
    by_formula = None
    if is_the_answer and problem.budget.covers(problem.choices.size):
        evaluated = _every_plan(problem)
    elif problem.formula is None:
        evaluated = ScoredPlans(problem.evaluate, np.vstack([problem.starts, problem.already_evaluated]))
        descend(evaluated, problem.choices, problem.unit_prices, max(keep, _LEADERS))
    else:
        by_formula = ScoredPlans(problem.formula, problem.starts)
        descend(by_formula, problem.choices, problem.unit_prices, _LEADERS)
        known = problem.already_evaluated
        evaluated = ScoredPlans(problem.evaluate, known if len(known) else by_formula.ranked()[:1])

    rounds, least_saving = 0, problem.budget.least_saving(is_the_answer)
    while True:
        # 2. Evaluate the plans near it that the corrected formula expects most of, while they are worth their laps.
        while by_formula and rounds < (MOST_ROUNDS if is_the_answer or len(evaluated.best(1)) else FRUITLESS_ROUNDS):
            if not len(plans := _promising(problem, by_formula, evaluated, keep, least_saving)):
                break
            evaluated(plans)
            rounds += 1
            problem.progress(rounds / (rounds + 3))  # Nobody knows how many rounds it will take.

        # 3. Try one unit less of each kind, until none is better. If no plan meets the goal, try the largest.
        best = evaluated.best(keep)
        others = problem.choices.with_one_less(best[0]) if len(best) else problem.choices.very_largest
        if (is_the_answer or not len(best)) and len(evaluated.unknown(others)):
            evaluated(others)
            continue

        # 4. Confirm on fresh random numbers. If that fails, go on from the next plan.
        if problem.confirm is None or evaluated.are_confirmed(best, problem.confirm):
            return evaluated


def _every_plan(problem: Problem) -> ScoredPlans:
    plans = problem.choices.every()
    first, *others = np.array_split(plans, min(len(plans), MOST_ROUNDS))
    evaluated = ScoredPlans(problem.evaluate, first)
    for part in others:
        problem.progress(len(evaluated.plans) / len(plans))
        evaluated(part)
    return evaluated


def _promising(
    problem: Problem, by_formula: ScoredPlans, evaluated: ScoredPlans, keep: int, least_saving: float
) -> Ints:
    """Choose the plans to evaluate next: those that are expected to save the most, and at least this share."""
    corrected = CorrectedFormula(by_formula, evaluated, problem.formula_error)
    likely, at_best = corrected(by_formula.plans), corrected.hopefully(by_formula.plans)
    likeliest = np.lexsort((likely.cost, likely.shortfall))[0]
    to_beat: float = min(evaluated.cost_to_beat(keep), float(likely.cost[likeliest]) * (1 + NEAR))
    is_near = (at_best.cost <= to_beat) & (at_best.shortfall <= likely.shortfall[likeliest] + NEAR)
    is_near[likeliest] = True
    hopeful = ScoredPlans(corrected.hopefully, by_formula.plans[is_near])
    descend(hopeful, problem.choices, problem.unit_prices, _LEADERS, also_up_to=to_beat)
    plans = evaluated.unknown(hopeful.plans)
    if not (len(plans) and to_beat):
        return plans[:0]
    savings = _expected_savings(corrected.forecast(plans), evaluated, to_beat) / to_beat
    order = np.argsort(-savings, kind="stable")
    worthwhile = plans[order[savings[order] > least_saving]]
    # Plans with the same cranes tell much the same, so a round has only the best of them.
    return worthwhile[first_of_each_schedule(worthwhile)[: problem.budget.plans_a_round]]


def _expected_savings(forecast: Forecast, evaluated: ScoredPlans, to_beat: float) -> Floats:
    """What plans are expected to save, as a better answer or else as an alternative.

    An alternative is worth less than a better answer, and the less the more of them are known.
    """
    known = evaluated(evaluated.plans)
    found = int((known.is_met & (known.cost <= to_beat)).sum())
    as_the_answer = forecast.expected_saving(min(evaluated.cost_to_beat(1), to_beat))
    return np.maximum(as_the_answer, forecast.expected_saving(to_beat) / max(2 * found, 1))
