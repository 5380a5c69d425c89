"""The local search on made-up scores, and the confirmation of a list's plan."""

import numpy as np
import pytest

import acterm
from acterm.planning import fleet_search
from acterm.planning.bisection import fewest_agvs, least_enough
from acterm.planning.guides import CorrectedGuide, Roughness, Scores
from acterm.planning.local_search import Effort, LocalSearch
from acterm.planning.plan_grid import PlanGrid
from acterm.studies.steps.call_lists import CallInputs
from acterm.terminal.plan import Plan, PlanSet
from tests.berths.by_hand import small_case

CHOICES = PlanGrid(PlanSet(tuple(tuple(range(1, most + 1)) for most in (8, 12, 12, 60))))
PRICES = np.array([30.0, 9, 11, 3])


class Sums:
    """Each group adds hours in inverse proportion to its count. Ten hours are allowed."""

    roughness = Roughness(hours=1.0, cost=0.2, excess=1.0)

    def __init__(self, weights):
        self.weights, self.asked = np.array(weights), []

    def hours(self, plans):
        return (self.weights / plans).sum(axis=1)

    def scores(self, plans, hours):
        return Scores(hours, plans @ PRICES, hours / 10 - 1)

    def score(self, plans):
        self.asked += plans.tolist()
        return self.scores(plans, self.hours(plans))


@pytest.mark.parametrize("seed", range(5))
def test_a_wrong_guide_still_leads_to_the_cheapest_plan(seed):
    weights = np.array([12, 12, 12, 70])
    truth = Sums(weights * np.random.default_rng(seed).uniform(0.6, 1.5, 4))
    search, effort = LocalSearch(truth.score, Sums(weights), CHOICES, CHOICES.middling[None]), Effort(4, 6, 1e-5)
    search.reach(effort, CHOICES.largest)
    search.run(effort)
    every = CHOICES.every()
    assert search.leader @ PRICES == (every @ PRICES)[truth.hours(every) <= 10].min()
    assert len(set(map(tuple, truth.asked))) == len(truth.asked) < len(every) / 200


def test_out_of_reach_the_leader_is_the_plan_that_misses_least():
    truth = Sums([90, 12, 12, 70])
    search = LocalSearch(truth.score, truth, CHOICES, CHOICES.middling[None])
    search.reach(Effort(2, 2, 1e-4), CHOICES.largest)
    assert (search.is_met, search.leader.tolist()) == (False, [8, 12, 12, 60])


def test_a_corrected_guide_gives_scored_plans_their_scores_and_doubts_the_others():
    truth, plans = Sums([15, 9, 14, 60]), np.array([[4, 6, 6, 30], [4, 6, 6, 34], [5, 7, 6, 30], [4, 5, 7, 28]])
    guide = CorrectedGuide(Sums([12, 12, 12, 70]), plans, truth.score(plans), plans[0], left=1.0)
    likely, doubts = guide.forecast(np.array([*plans, [4, 6, 6, 31], [8, 3, 9, 50]]))
    assert likely.hours[:4] == pytest.approx(truth.hours(plans), rel=1e-4)
    assert doubts.hours[:4].max() < doubts.hours[4] < doubts.hours[5]


def test_a_lists_plan_meets_the_level_on_two_sets_of_random_numbers():
    """With three replications, the cheapest plan on the printed numbers is often there by luck."""
    spared = 0
    for seed in (1, 2, 4, 5, 7, 8):
        scenario, calls = small_case(seed)
        scenario = acterm.load_scenario(scenario, {"quay.call_spread": "30%"})
        planner = CallInputs.read(scenario, calls, {"replications": 3}).outlook.as_listed()
        goal, plans = planner.goal(), planner.choices.every()
        own, other = (each.scorer.outcomes(plans) for each in (planner, planner.afresh()))
        costs, on_both = planner.scorer.cost(plans, own), goal.is_met(own) & goal.is_met(other)
        if on_both.any():
            (best,) = fleet_search.find(planner, [goal]).best(goal)
            row = plans.tolist().index(best.tolist())
            assert on_both[row]
            assert costs[row] <= 1.01 * costs[on_both].min()
            spared += costs[goal.is_met(own)].min() < costs[row]
    assert spared


@pytest.mark.parametrize("near", [None, 3, 11, 20, 99])
def test_the_least_count_that_is_enough(near):
    for least in range(25):
        expected = next((count for count in range(3, 21) if count >= least), None)
        assert least_enough(range(3, 21), lambda count, least=least: count >= least, near) == expected


def test_each_gang_keeps_a_vehicle():
    found = [fewest_agvs(Plan(4, 2, 2, 9), lambda plan: plan.agvs >= 2, has_gangs, 30) for has_gangs in (False, True)]
    assert found == [2, 4]
