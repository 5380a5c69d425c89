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
from acterm.berths.service import Goal
from acterm.planning.branch_and_bound import check_unpruned_size
from acterm.planning.choices import Choices
from acterm.planning.fleet_planner import FleetPlanner
from acterm.planning.guides import Guide, Scores
from acterm.planning.local_search import Effort, LocalSearch
from acterm.planning.rate_guide import RateGuide
from acterm.planning.tried_plans import TriedPlans
from acterm.progress import Progress, silent
from acterm.terminal.plan import AGVS

# By formula, every plan is played if that is about a second's work, or if the plans are few.
_ARRIVALS_FOR_ALL, _ALWAYS_ALL, _NEVER_ALL = 600_000, 3000, 50_000
_ARRIVALS_A_ROUND, _MOST_AT_ONCE = 10_000, 100  # By formula, they take about as long to play as to choose.
_GAIN_AN_ARRIVAL = 3e-9  # The share of the cost that a play must be expected to save, for each arrival in it.
_DEAR = Effort(patience=4, at_once=2, least_gain=4e-4)
_LEFT_BY_A_SEARCH = 0.25  # Of the guide's roughness, when it is taken to another scorer.
_SIDE_SHARE = 0.15  # Of the effort: for alternatives, other levels of service, and a neighbour's answer.


def find(planner: FleetPlanner, goals: Sequence[Goal], start: Ints | None = None, share: float = 1.0) -> TriedPlans:
    """The plans played on the planner's own numbers. If the first goal is out of reach, the best effort is among them.

    `start` holds plans that are known to be near the best, and `share` lowers the effort.
    """
    choices, progress, main = planner.choices, planner.options.progress, goals[0]
    if planner.method == "published":
        check_unpruned_size(choices.space.schedule_count, int(choices.largest[:, AGVS].max()))
    own = _Searches(planner.scorer, choices, share, progress)
    if not planner.is_random:
        if choices.size <= share * np.clip(_ARRIVALS_FOR_ALL / planner.traffic.calls, _ALWAYS_ALL, _NEVER_ALL):
            own.play_all()
        own.for_each(goals, own.search(main, start))
    else:
        chooser = planner.afresh()
        choosing = _Searches(chooser.scorer, choices, share, progress)
        if planner.scorer.is_dear:
            choosing.scout = _Searches(chooser.guide(), choices, share, progress)
        chosen = choosing.search(main, start)
        confirmed = own.confirm(main, chosen)
        if choosing.scout:
            own.scout = _Searches(planner.guide(choosing.pace(chosen.leader)), choices, share, progress)
            own.scout.tried.play(chosen.leader[None])
        own.for_each(goals, None)
        if confirmed:
            own.vet(main, chosen)
        own.tried.played_elsewhere = choosing.tried.plans
    own.make_best_effort(main)
    return own.tried


def cheapest(scorer: Scorer, choices: Choices, goal: Goal, start: Ints | None = None, share: float = 1.0) -> TriedPlans:
    """By this one scorer, with no confirmation. `start` holds plans like the best, which need not be choices."""
    searches = _Searches(scorer, choices, share, silent)
    searches.search(goal, start, 1.0 if start is None else _SIDE_SHARE)
    searches.make_best_effort(goal)
    return searches.tried


class _Searches:
    """Searches on one scorer. Each has the use of all that the others played."""

    def __init__(self, scorer: Scorer, choices: Choices, share: float, progress: Progress) -> None:
        self.tried, self.choices, self.share, self.progress = TriedPlans(scorer), choices, share, progress
        self.label = "Simulating likely plans" if scorer.simulates else "Searching plans"
        self.scout: _Searches | None = None
        self._rate_guide: RateGuide | None = None

    def play_all(self) -> None:
        scorer = self.tried.scorer
        scorer.report = partial(self.progress, "Trying every plan")
        self.tried.play(self.choices.every())
        scorer.report = lambda share: None

    def search(self, goal: Goal, start: Ints | None = None, share: float = 1.0) -> LocalSearch:
        """For the one cheapest plan."""
        guide: Guide
        if self.scout:
            scouted = self.scout.search(goal, start, share)
            guide, start = scouted.corrected_guide(_LEFT_BY_A_SEARCH), scouted.leader[None]
        else:
            if start is not None:
                start = self.choices.nearest(start)
            else:
                start = self.tried.plans[:1] if len(self.tried) else self.choices.middling[None]
            if self._rate_guide is None:
                self._rate_guide = RateGuide(self.tried.scorer, self.tried.play(start[:1]))
            guide = self._rate_guide
        starts = np.concatenate([self.tried.plans, start])
        search = LocalSearch(partial(self.tried.scores, goal=goal), guide, self.choices, starts)
        self._run(search, share)
        return search

    def for_each(self, goals: Sequence[Goal], main: LocalSearch | None) -> None:
        """The other goals, and then the first one's alternatives. `main` is its search, if it ran on this scorer."""
        main_goal = goals[0]._replace(keep=1)
        for goal in goals[1:]:
            if goal != main_goal:
                self.search(goal, share=_SIDE_SHARE)
        if len(goals) == 1 and goals[0].keep == 1:
            return
        main = main or self.search(main_goal, share=_SIDE_SHARE)
        main.add(self.tried.plans)
        self._run(main, _SIDE_SHARE, goals[0].keep)

    def confirm(self, goal: Goal, chosen: LocalSearch) -> bool:
        """Play the plan that other numbers chose. If it fails here, search on for one that meets the goal on both.

        Where there is none, the goal is at the edge of what can be reached, and these numbers decide alone.
        """

        def on_both(plans: Ints) -> Scores:
            own = self.tried.scores(plans, goal)
            return own._replace(excess=np.maximum(own.excess, chosen.score(plans).excess))

        self.progress("Confirming the plan", 0.0)
        search = LocalSearch(on_both, chosen.corrected_guide(_LEFT_BY_A_SEARCH), self.choices, chosen.leader[None])
        if chosen.is_met and not search.is_met:
            self._run(search, 1.0)
        if search.is_met:
            self.vet(goal, chosen)
        return search.is_met

    def vet(self, goal: Goal, chosen: LocalSearch) -> None:
        """Rule out the best plans for as long as they miss the goal on the other numbers."""
        while chosen.score(best := self.tried.best(goal)[:1]).excess[0] > 0:
            self.tried.rule_out(best, goal)

    def pace(self, plan: Ints) -> float:
        """How many times as long the vessels' work takes here as it does for the scout."""
        assert self.scout
        own, scouts = (each.tried.play(plan[None]).service_hours[0] for each in (self, self.scout))
        return float(own / scouts)

    def make_best_effort(self, goal: Goal) -> None:
        """If no plan meets the goal: the cheapest that serves nearly as well as any."""
        if not len(self.tried.best(goal)):
            self.tried.play(self._largest())
            self.scout = None  # It may not reach a service that is only just reached here.
            self.search(self.tried.best_effort())

    def _run(self, search: LocalSearch, share: float, keep: int = 1) -> None:
        effort = self._effort(share * self.share)
        search.reach(effort, self._largest())
        search.run(effort, keep, progress=partial(self.progress, self.label))

    def _largest(self) -> Ints:
        """More quay cranes can serve worse, so each number is tried, if that can be afforded."""
        largest = self.choices.largest
        return largest[[largest.sum(axis=1).argmax()]] if self.tried.scorer.is_dear else largest

    def _effort(self, share: float) -> Effort:
        if self.tried.scorer.is_dear:
            return _DEAR.times(share)
        arrivals = self.tried.scorer.traffic.arrival.size
        at_once = int(np.clip(_ARRIVALS_A_ROUND / arrivals, _DEAR.at_once, _MOST_AT_ONCE))
        return Effort(_DEAR.patience, at_once, min(arrivals * _GAIN_AN_ARRIVAL, _DEAR.least_gain)).times(share)
