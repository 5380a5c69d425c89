"""Local searches for a list of calls on one scorer, and how a cheaper scorer guides them.

Where a play is dear, a scout first searches the berth formula on a few replications. What it has learnt guides the
search proper, which starts at the scout's plan, takes short steps until it meets the goal, and then plays only plans
that are expected to save enough.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from acterm.arrays import Ints
from acterm.berths.scores import Scorer
from acterm.berths.service import ON_TIME, Goal
from acterm.planning import fleet_effort
from acterm.planning.fleet_effort import INTERIM_SHARE, SIDE_SHARE
from acterm.planning.fleet_planner import FleetPlanner
from acterm.planning.guides import Guide
from acterm.planning.local_search import RUNNERS_UP, Effort, LocalSearch
from acterm.planning.plan_grid import PlanGrid
from acterm.planning.rate_guide import RateGuide
from acterm.planning.stand_in import StandIn
from acterm.planning.tried_plans import TriedPlans
from acterm.progress import Progress
from acterm.terminal.plan import Plan

_LEFT_BY_A_SEARCH = 0.12  # Of the guide's roughness, when it is taken to another scorer.
_SCOUTS_CORRECTIONS = 2  # The first may be made far from the best plan.
_STEPS_TO_REACH = 5  # From a plan that just misses, however dear they are. One or two usually do.


def guide_from(search: LocalSearch) -> Guide:
    """What a search has learnt around its leader, for one on another scorer."""
    return search.corrected_guide(_LEFT_BY_A_SEARCH, is_near=True)


class Searches:
    """Searches on one scorer. Each has the use of all that the others played."""

    def __init__(self, scorer: Scorer, choices: PlanGrid, share: float, progress: Progress) -> None:
        self.tried, self.choices, self.share, self.progress = TriedPlans(scorer), choices, share, progress
        self.scout: Searches | None = None
        self._rate_guide: RateGuide | None = None

    def play_all(self) -> None:
        scorer = self.tried.scorer
        scorer.report = partial(self.progress, "Trying every plan")
        self.tried.play(self.choices.every())
        scorer.report = lambda share: None

    def send_a_scout(self, planner: FleetPlanner, goal: Goal, start: Ints | None) -> None:
        """It searches the planner's stand-in, whose pace is set at a plan near the best."""
        self.scout = Searches(planner.guide(), self.choices, self.share, self.progress)
        for _ in range(_SCOUTS_CORRECTIONS):
            start = self.scout.search(self.for_the_scout(goal), start, INTERIM_SHARE).leader[None]
            if not len(self.tried.unplayed(start)):
                break
            self.tried.play(start)
            if self.tried.scorer.simulates:
                paced = StandIn.agreeing(planner, Plan(*start[0].tolist())).scorer(planner)
                self.scout = Searches(paced, self.choices, self.share, self.progress)

    def for_the_scout(self, goal: Goal) -> Goal:
        """The goal, moved by the scout's error at the played plan that comes nearest to just meeting it."""
        if not (self.scout and len(self.tried.plans)):
            return goal
        nearest = self.tried.plans[[np.abs(goal.excess(self.tried.outcomes)).argmin()]]
        return StandIn().corrected(self.scout.tried.play(nearest), self.tried.play(nearest), goal).goal(goal)

    def search(self, goal: Goal, start: Ints | None = None, share: float = 1.0) -> LocalSearch:
        """For the one cheapest plan."""
        effort = self._effort(share)
        if not self.scout:
            guide = self._by_rates(start)
            search = self._from(guide, goal, np.concatenate([self.tried.plans, self._first_plans(start)]))
            search.reach(effort._replace(most_rounds=max(effort.most_rounds, 1)), self.largest())
            search.run(effort, progress=self._report)
            return search
        scouted = self.scout.search(self.for_the_scout(goal), start, share)
        search = self.after(scouted, goal)
        if share > SIDE_SHARE:
            self.go_on(search, effort, self.largest())
        elif scouted.is_met and self._is_worth_a_look(goal):
            # Where a few steps do not reach a side goal, the largest plan would be no answer worth giving.
            self.go_on(search, self.look(share, fleet_effort.GAIN_FOR_A_LEVEL), scouted.leader[None])
        return search

    def _is_worth_a_look(self, goal: Goal) -> bool:
        """No level at all is not, nor is perfection among many replications: the last late call can take anything."""
        return goal.most_miss < np.inf and (goal.most_miss > 0 or not self.tried.scorer.is_steadied)

    def after(self, other: LocalSearch, goal: Goal) -> LocalSearch:
        """A search that starts where one on another scorer ended, and is guided by it.

        It is told of no much dearer plan, which would pass for an answer if the first one just missed.
        """
        dearest = self.tried.scores(other.leader[None], goal).cost[0] * (1 + RUNNERS_UP)
        return self._from(guide_from(other), goal, self.tried.plans[self.tried.costs <= dearest])

    def _from(self, guide: Guide, goal: Goal, starts: Ints) -> LocalSearch:
        return LocalSearch(partial(self.tried.scores, goal=goal), guide, self.choices, starts, self._grain(goal))

    def _first_plans(self, start: Ints | None) -> Ints:
        if start is not None:
            return self.choices.nearest(start)
        return self.tried.plans[:1] if len(self.tried) else self.choices.middling[None]

    def _by_rates(self, start: Ints | None) -> RateGuide:
        if self._rate_guide is None:
            self._rate_guide = RateGuide(self.tried.scorer, self.tried.play(self._first_plans(start)[:1]))
        return self._rate_guide

    def go_on(self, search: LocalSearch, effort: Effort, last_resort: Ints) -> None:
        """From a plan that served by other figures, and so can miss by little."""
        is_cheap = fleet_effort.is_cheap(self.tried.scorer)
        effort = effort._replace(is_near=not is_cheap)
        reaching = effort._replace(most_rounds=max(effort.most_rounds, _STEPS_TO_REACH), least_gain=0.0)
        search.reach(reaching, last_resort)
        if search.is_met:
            search.run(effort, progress=self._report)
        if is_cheap:
            search.check_neighbours(kinds=2)

    def other_levels(self, goals: Sequence[Goal]) -> None:
        for goal in goals[1:]:
            if goal != goals[0]._replace(keep=1):
                search = self.search(goal, share=SIDE_SHARE)
                if not self.scout and fleet_effort.is_cheap(self.tried.scorer):
                    search.check_neighbours(kinds=3)

    def alternatives(self, goal: Goal, main: LocalSearch) -> None:
        """`main` is a search for this goal on this scorer."""
        main.add(self.tried.plans)
        if main.is_met:
            lacking = goal.keep - len(self.tried.best(goal))
            effort = fleet_effort.for_alternatives(self.tried.scorer, SIDE_SHARE * self.share, lacking)
            main.run(effort, goal.keep, progress=self._report)

    def make_best_effort(self, goal: Goal) -> None:
        """If no plan meets the goal: the cheapest that serves nearly as well as any."""
        if not len(self.tried.best(goal)):
            self.tried.play(self.largest())
            self.scout = None  # It may not reach a service that is only just reached here.
            self.search(self.tried.best_effort())

    def _report(self, share: float) -> None:
        self.progress("Simulating likely plans" if self.tried.scorer.simulates else "Searching plans", share)

    def _grain(self, goal: Goal) -> float:
        """Half of what one more late call adds to the excess. A spread evens such steps out."""
        scorer, traffic = self.tried.scorer, self.tried.scorer.traffic
        has_spread = np.ptp(traffic.arrival, axis=0).any() or np.ptp(traffic.pace, axis=0).any()
        if scorer.measure is not ON_TIME or has_spread or not scorer.is_dear:
            return 0.0
        return 0.5 / max(goal.most_miss * traffic.promises, 1.0)

    def largest(self) -> Ints:
        """More quay cranes can serve worse, so each number is tried, if that can be afforded."""
        return self.choices.very_largest if self.tried.scorer.is_dear else self.choices.largest

    def look(self, share: float, gain: float) -> Effort:
        return fleet_effort.at_least_a_look(self.tried.scorer, share * self.share, gain)

    def _effort(self, share: float) -> Effort:
        return fleet_effort.of_a_search(self.tried.scorer, share * self.share)
