"""The cheapest plans for a list of calls.

Few plans are all played, and more get the local search. Where a play is dear, a scout first searches the berth formula
on a few replications. What it has learnt guides the search proper, which then needs few plays.

Where chance has a part, the plan is chosen on other random numbers than the planner's own, whose figures are printed.
It counts only if it meets its goal on both.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from acterm.arrays import Ints
from acterm.berths.scores import Scorer
from acterm.berths.service import ON_TIME, Goal
from acterm.planning import fleet_effort
from acterm.planning.branch_and_bound import check_unpruned_size
from acterm.planning.fleet_planner import FleetPlanner
from acterm.planning.guides import Guide, Scores
from acterm.planning.local_search import RUNNERS_UP, Effort, LocalSearch
from acterm.planning.plan_grid import PlanGrid
from acterm.planning.rate_guide import RateGuide
from acterm.planning.stand_in import StandIn
from acterm.planning.tried_plans import TriedPlans
from acterm.progress import Progress, silent
from acterm.terminal.plan import AGVS, Plan

_SIDE_SHARE = 0.15  # Of the effort: for alternatives, other levels of service, and a neighbour's answer.
_INTERIM_SHARE = 0.4  # For a scout that is yet to be corrected, and for the next plan where one is not confirmed.
_LEFT_BY_A_SEARCH = 0.12  # Of the guide's roughness, when it is taken to another scorer.
_SCOUTS_CORRECTIONS = 2  # The first may be made far from the best plan.
_A_NEAR_MISS = 0.03  # A share of the cost: how far the first step goes from a plan that a scout found to serve.
_STEPS_TO_REACH = 4  # However dear they are. They grow, and so the last is a long one.


def find(planner: FleetPlanner, goals: Sequence[Goal], start: Ints | None = None, share: float = 1.0) -> TriedPlans:
    """The plans played on the planner's own numbers. If the first goal is out of reach, the best effort is among them.

    `start` holds plans that are known to be near the best, and `share` lowers the effort.
    """
    choices, progress, main = planner.choices, planner.options.progress, goals[0]
    if planner.method == "published":
        check_unpruned_size(choices.space.schedule_count, int(choices.largest[:, AGVS].max()))
    own = _Searches(planner.scorer, choices, share, progress)
    if planner.is_random:
        _choose_and_confirm(planner.afresh(), own, goals, start)
    else:
        if fleet_effort.can_play_all(planner.scorer, choices.size, share, is_random=False):
            own.play_all()
        search = own.search(main, start)
        own.other_levels(goals)
        if len(goals) > 1 or main.keep > 1:
            own.alternatives(main, search)
        search.check_neighbours(kinds=len(search.leader))
    own.make_best_effort(main)
    return own.tried


def _choose_and_confirm(chooser: FleetPlanner, own: "_Searches", goals: Sequence[Goal], start: Ints | None) -> None:
    choosing, main = _Searches(chooser.scorer, own.choices, own.share, own.progress), goals[0]
    if fleet_effort.can_play_all(chooser.scorer, own.choices.size, own.share, is_random=True):
        choosing.play_all()
        own.scout = choosing
    elif chooser.scorer.is_dear:
        choosing.send_a_scout(chooser, main, start)
        own.scout = choosing.scout
        own.tried.most_dearer = RUNNERS_UP  # Dearer plans are played on the way, and are not the next-cheapest.
    chosen = choosing.search(main, start)
    is_confirmed = own.confirm(main, chosen)
    if own.scout is choosing:
        own.tried.play(choosing.tried.best(main))
    if main.keep > 1:
        own.alternatives(main, own.after(chosen, main))
    own.other_levels(goals)
    if is_confirmed:
        own.vet(main, chosen)
    own.tried.played_elsewhere = choosing.tried.plans


def cheapest(
    scorer: Scorer, choices: PlanGrid, goal: Goal, start: Ints | None = None, share: float = 1.0
) -> TriedPlans:
    """By this one scorer, with no confirmation. `start` holds plans like the best, which need not be choices."""
    searches = _Searches(scorer, choices, share, silent)
    searches.search(goal, start, 1.0 if start is None else _SIDE_SHARE)
    searches.make_best_effort(goal)
    return searches.tried


def scouted(planner: FleetPlanner, stand_in: StandIn, start: Ints | None) -> TriedPlans | None:
    """By a dear planner's own figures, in few plays from the plan that its stand-in finds. None if it finds none."""
    goal, own = planner.goal(), _Searches(planner.scorer, planner.choices, 1.0, silent)
    scout = _Searches(stand_in.scorer(planner), planner.choices, 1.0, silent)
    found = scout.search(stand_in.goal(goal), start, 1.0 if start is None else _SIDE_SHARE)
    if not found.is_met:
        return None
    own.go_on(own.after(found, goal), fleet_effort.for_a_year(planner.scorer), planner.choices.very_largest)
    own.make_best_effort(goal)
    return own.tried


class _Searches:
    """Searches on one scorer. Each has the use of all that the others played."""

    def __init__(self, scorer: Scorer, choices: PlanGrid, share: float, progress: Progress) -> None:
        self.tried, self.choices, self.share, self.progress = TriedPlans(scorer), choices, share, progress
        self.scout: _Searches | None = None
        self._rate_guide: RateGuide | None = None

    def play_all(self) -> None:
        scorer = self.tried.scorer
        scorer.report = partial(self.progress, "Trying every plan")
        self.tried.play(self.choices.every())
        scorer.report = lambda share: None

    def send_a_scout(self, planner: FleetPlanner, goal: Goal, start: Ints | None) -> None:
        """It searches the planner's stand-in, whose pace is set at a plan near the best."""
        self.scout = _Searches(planner.guide(), self.choices, self.share, self.progress)
        for _ in range(_SCOUTS_CORRECTIONS):
            start = self.scout.search(self.for_the_scout(goal), start, _INTERIM_SHARE).leader[None]
            if not len(self.tried.unplayed(start)):
                break
            self.tried.play(start)
            if self.tried.scorer.simulates:
                paced = StandIn.agreeing(planner, Plan(*start[0].tolist())).scorer(planner)
                self.scout = _Searches(paced, self.choices, self.share, self.progress)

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
            search.reach(effort._replace(most_rounds=max(effort.most_rounds, 1)), self._largest())
            search.run(effort, progress=self._report)
            return search
        scouted = self.scout.search(self.for_the_scout(goal), start, share)
        search = self.after(scouted, goal)
        if effort.most_rounds or (scouted.is_met and not self._is_perfection(goal)):
            self.go_on(search, effort, self._largest() if share > _SIDE_SHARE else search.leader[None])
        return search

    def _is_perfection(self, goal: Goal) -> bool:
        """The last late call in a thousand replications can take any equipment, and is not worth many plays."""
        return self.tried.scorer.is_steadied and not goal.most_miss

    def after(self, other: LocalSearch, goal: Goal) -> LocalSearch:
        """A search that starts where one on another scorer ended, and is guided by it.

        It is told of no much dearer plan, which would pass for an answer if the first one just missed.
        """
        dearest = self.tried.scores(other.leader[None], goal).cost[0] * (1 + _A_NEAR_MISS)
        return self._from(other.corrected_guide(_LEFT_BY_A_SEARCH), goal, self.tried.plans[self.tried.costs <= dearest])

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
        search.reach(reaching, last_resort, _A_NEAR_MISS)
        search.run(effort, progress=self._report)
        if is_cheap:
            search.check_neighbours(kinds=2)

    def other_levels(self, goals: Sequence[Goal]) -> None:
        for goal in goals[1:]:
            if goal != goals[0]._replace(keep=1):
                self.search(goal, share=_SIDE_SHARE)

    def alternatives(self, goal: Goal, main: LocalSearch) -> None:
        """`main` is a search for this goal on this scorer."""
        main.add(self.tried.plans)
        if main.is_met:
            lacking = goal.keep - len(self.tried.best(goal))
            effort = fleet_effort.for_alternatives(self.tried.scorer, _SIDE_SHARE * self.share, lacking)
            main.run(effort, goal.keep, progress=self._report)

    def confirm(self, goal: Goal, chosen: LocalSearch) -> bool:
        """Play the plan that other numbers chose. If it fails here, search on for one that meets the goal on both.

        Where there is none, the goal is at the edge of what can be reached, and these numbers decide alone.
        """

        def on_both(plans: Ints) -> Scores:
            own = self.tried.scores(plans, goal)
            excess, serves = own.excess.copy(), own.excess <= 0
            if serves.any():
                excess[serves] = np.maximum(excess[serves], chosen.score(plans[serves]).excess)
            return own._replace(excess=excess)

        self.progress("Confirming the plan", 0.0)
        search = LocalSearch(
            on_both, chosen.corrected_guide(_LEFT_BY_A_SEARCH), self.choices, chosen.leader[None], chosen.grain
        )
        if chosen.is_met and not search.is_met:
            self.go_on(search, self._effort(_INTERIM_SHARE), self._largest())
        if search.is_met:
            self.vet(goal, chosen)
        return search.is_met

    def vet(self, goal: Goal, chosen: LocalSearch) -> None:
        """Rule out the best plans for as long as they miss the goal on the other numbers."""
        while chosen.score(best := self.tried.best(goal)[:1]).excess[0] > 0:
            self.tried.rule_out(best, goal)

    def make_best_effort(self, goal: Goal) -> None:
        """If no plan meets the goal: the cheapest that serves nearly as well as any."""
        if not len(self.tried.best(goal)):
            self.tried.play(self._largest())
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

    def _largest(self) -> Ints:
        """More quay cranes can serve worse, so each number is tried, if that can be afforded."""
        return self.choices.very_largest if self.tried.scorer.is_dear else self.choices.largest

    def _effort(self, share: float) -> Effort:
        return fleet_effort.of_a_search(self.tried.scorer, share * self.share)
