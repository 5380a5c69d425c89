"""The search's procedure on made-up scores, whose best plans are known by scoring every plan."""

import numpy as np
import pytest

from acterm.planning.bisection import fewest_agvs, least_enough
from acterm.planning.search.budget import Budget
from acterm.planning.search.choices import Choices
from acterm.planning.search.correction import CorrectedFormula, Forecast
from acterm.planning.search.procedure import Problem, cheapest
from acterm.planning.search.scores import ScoredPlans, Scores
from acterm.terminal.plan import Plan, PlanSet

COUNTS = tuple(tuple(range(1, most + 1)) for most in (8, 12, 12, 60))
CHOICES, PRICES, USUAL = Choices(PlanSet(COUNTS)), np.array([30.0, 9, 11, 3]), np.array([12, 12, 12, 70])
EVERY, NO_PLANS, SLOW = CHOICES.every(), np.empty((0, 4), int), Budget(laps=200_000, replications=8)


class Terminal:
    """Each group adds hours in inverse proportion to its count. Ten hours are allowed, and each may have a price."""

    def __init__(self, weights, hourly=0.0):
        self.weights, self.hourly, self.asked = np.array(weights), hourly, []

    def scores(self, plans):
        hours = (self.weights / plans).sum(axis=1)
        return Scores(plans @ PRICES + self.hourly * hours, np.log(hours[:, None] / 10), hours[:, None])

    def __call__(self, plans):
        self.asked += map(tuple, plans.tolist())
        return self.scores(plans)

    def least_costs(self, count=1, plans=EVERY):
        scores = self.scores(plans)
        return np.sort(scores.cost[scores.is_met])[:count]


def made_up(seed):
    return Terminal(USUAL * np.random.default_rng(seed).uniform(0.8, 1.25, 4), hourly=[0, 0, 80][seed % 3])


def problem(evaluate, start=(4, 6, 6, 30), choices=CHOICES, budget=SLOW, **more):
    return Problem(
        choices, PRICES, budget, choices.nearest(np.array([start])), NO_PLANS, evaluate, formula_error=0.04, **more
    )


@pytest.mark.parametrize("start", [(1, 1, 1, 1), (8, 12, 12, 60), (2, 12, 3, 50)])
@pytest.mark.parametrize("seed", range(6))
def test_a_quick_score_leads_to_the_six_cheapest_from_anywhere(seed, start):
    truth = made_up(seed)
    found = cheapest(problem(truth, start), keep=6)
    assert found(found.best(6)).cost == pytest.approx(truth.least_costs(6), rel=0.004)
    assert found(found.best(1)).cost == pytest.approx(truth.least_costs())
    assert len(set(truth.asked)) == len(truth.asked) < len(EVERY) / 30


@pytest.mark.parametrize("seed", range(12))
def test_a_wrong_formula_still_leads_to_the_cheapest_plan_in_few_evaluations(seed):
    truth, shares = made_up(seed), []
    found = cheapest(problem(truth, formula=Terminal(USUAL, truth.hourly), progress=shares.append))
    assert found(found.best(1)).cost == pytest.approx(truth.least_costs(), rel=0.005)
    assert len(set(truth.asked)) == len(truth.asked) <= 25
    assert shares == sorted(set(shares)) == [share for share in shares if 0 <= share < 1]


@pytest.mark.parametrize("seed", range(6))
def test_alternatives_are_near_the_best(seed):
    truth = made_up(seed)
    found = cheapest(problem(truth, formula=Terminal(USUAL, truth.hourly)), keep=6)
    assert found(found.best(6)).cost == pytest.approx(truth.least_costs(6), rel=0.015)
    assert len(truth.asked) <= 30


def test_slower_evaluations_are_made_less_often():
    counts = []
    for laps in (50_000, 50_000_000):
        truths = list(map(made_up, range(6)))
        for truth in truths:
            cheapest(problem(truth, formula=Terminal(USUAL, truth.hourly), budget=Budget(laps, 8)), is_the_answer=False)
            assert truth.scores(np.array(truth.asked)).is_met.any()
        counts.append(sum(len(truth.asked) for truth in truths))
    assert counts[0] > 1.5 * counts[1]


@pytest.mark.parametrize("seed", range(12))
def test_however_slow_the_evaluations_the_answer_is_within_one_per_cent(seed):
    truth = made_up(seed)
    found = cheapest(problem(truth, formula=Terminal(USUAL, truth.hourly), budget=Budget(1e10, 8)))
    assert found(found.best(1)).cost == pytest.approx(truth.least_costs(), rel=0.01)


def test_one_unit_less_is_tried_whatever_the_formula_says():
    """The export cranes do nothing, but the formula takes them for the tightest group."""
    truth = Terminal([12, 12, 0, 70])
    found = cheapest(problem(truth, formula=Terminal([12, 12, 30, 70]), budget=Budget(1e9, 8)))
    assert not truth.scores(CHOICES.with_one_less(found.best(1)[0])).is_met.any()


def test_a_plan_that_fails_its_confirmation_gives_way_to_the_next():
    truth, second = Terminal(USUAL), Terminal(1.01 * USUAL)
    found = cheapest(problem(truth, formula=Terminal(USUAL), confirm=second), keep=3)
    assert second.scores(found.best(3)).is_met.all()
    assert not second.scores(np.array(second.asked)).is_met.all()
    assert found(found.best(1)).cost == pytest.approx(second.least_costs(), rel=0.015)


@pytest.mark.parametrize("formula", [None, Terminal(USUAL)])
def test_out_of_reach_the_plan_that_misses_least_comes_first(formula):
    found = cheapest(problem(Terminal([90, 12, 12, 70]), formula=formula))
    assert (len(found.best(1)), found.ranked()[0].tolist()) == (0, [8, 12, 12, 60])


def test_a_goal_that_only_a_middling_number_of_quay_cranes_meets_is_found():
    def score(plans):
        hours = np.where(plans[:, 0] == 5, 12 - plans[:, 1:].sum(axis=1) / 40, 11)
        return Scores(plans @ PRICES, np.log(hours[:, None] / 10), hours[:, None])

    assert cheapest(problem(score, start=(1, 1, 1, 1))).best(1).tolist() == [[5, 12, 8, 60]]


def test_few_plans_are_all_evaluated():
    few, truth, shares = Choices(PlanSet(((4, 5), (5, 6), (5, 6), (20, 25, 30, 35)))), Terminal(USUAL), []
    found = cheapest(problem(truth, choices=few, formula=Terminal(USUAL[::-1]), progress=shares.append), keep=3)
    assert len(truth.asked) == 32
    assert found(found.best(3)).cost == pytest.approx(truth.least_costs(3, few.every()))
    assert 0 == min(shares) < max(shares) < 1


@pytest.mark.parametrize("named", [(), ((3, 6, 6), (8, 5, 5), (5, 6, 7))])
def test_only_choices_are_evaluated_and_each_gang_has_a_vehicle(named):
    counts = (*(tuple(sorted(set(each))) for each in zip(*named, strict=True)), (4, 7, 9)) if named else None
    space = PlanSet(counts or (*COUNTS[:3], (2, 3, 5, 6, 7)), named, gangs=True)
    choices, truth = Choices(space), Terminal([30, 12, 12, 1])
    found = cheapest(problem(truth, choices=choices, budget=Budget(1e8)))
    assert all(space.holds(Plan(*plan)) for plan in truth.asked)
    assert len(choices.every()) == space.size
    assert found(found.best(1)).cost == pytest.approx(truth.least_costs(1, choices.every()))


def test_the_corrected_formula_is_right_for_simulated_plans_and_less_sure_further_off():
    truth, plans = Terminal([15, 9, 14, 60], 50), np.array([[4, 6, 6, 30], [4, 6, 6, 36], [5, 7, 6, 30], [4, 5, 7, 28]])
    corrected = CorrectedFormula(Terminal(USUAL, 50), ScoredPlans(truth, plans), 0.04)
    asked = np.array([*plans, [4, 6, 6, 33], [8, 3, 9, 50]])
    (scores, _, doubts), true = corrected.forecast(asked), truth.scores(asked)
    assert scores.excess[:5] == pytest.approx(true.excess[:5], abs=0.002)
    assert scores.cost[:5] == pytest.approx(true.cost[:5], rel=0.002)
    assert doubts[:4].max() < doubts[4] < doubts[5] / 3
    assert (np.abs(scores.excess - true.excess) < 3 * doubts).all()
    assert (corrected.hopefully(asked).excess < scores.excess).all()
    assert (corrected.hopefully(asked).cost < scores.cost).all()


def test_the_expected_saving_is_the_mean_of_drawn_outcomes():
    likely = Scores(np.array([98.0, 101, 90]), np.array([[-0.01, -0.1], [-0.02, 0.0], [0.02, -0.03]]), np.zeros((3, 1)))
    forecast, rng = Forecast(likely, np.array([0.01, 0.02, 0.0]), np.full((3, 2), 0.02)), np.random.default_rng(1)
    costs = rng.normal(likely.cost, 100 * forecast.cost_doubt, (200_000, 3))
    is_met = (rng.normal(likely.excess, forecast.excess_doubt, (200_000, 3, 2)) <= 0).all(axis=2)
    assert forecast.expected_saving(100) == pytest.approx((np.maximum(100 - costs, 0) * is_met).mean(axis=0), rel=0.03)


@pytest.mark.parametrize("near", [None, 3, 11, 20, 99])
def test_the_least_count_that_is_enough(near):
    for least in range(25):
        expected = next((count for count in range(3, 21) if count >= least), None)
        assert least_enough(range(3, 21), lambda count, least=least: count >= least, near) == expected


def test_each_gang_keeps_a_vehicle():
    found = [fewest_agvs(Plan(4, 2, 2, 9), lambda plan: plan.agvs >= 2, has_gangs, 30) for has_gangs in (False, True)]
    assert found == [2, 4]
