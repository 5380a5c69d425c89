"""The cheapest plans for a list of calls.

Few plans are all played, and more get the local search. Where a play is dear, a scout first searches the berth formula
on a few replications. What it has learnt guides the search proper, which then needs few plays.

Where chance has a part, the plan is chosen on other random numbers than the planner's own, whose figures are printed.
It counts only if it meets its goal on both.
"""

from collections.abc import Sequence
from functools import partial
from math import ceil

import numpy as np

from acterm.arrays import Ints
from acterm.berths.scores import Scorer
from acterm.berths.service import ON_TIME, Goal, Outcomes
from acterm.planning.branch_and_bound import check_unpruned_size
from acterm.planning.fleet_planner import FleetPlanner
from acterm.planning.guides import Guide, Scores
from acterm.planning.local_search import RUNNERS_UP, Effort, LocalSearch
from acterm.planning.plan_grid import PlanGrid
from acterm.planning.rate_guide import RateGuide
from acterm.planning.tried_plans import TriedPlans
from acterm.progress import Progress, silent
from acterm.terminal.plan import AGVS

# By formula, every plan is played if that is about a second's work, or if the plans are few.
_ARRIVALS_FOR_ALL, _ALWAYS_ALL, _NEVER_ALL = 600_000, 3000, 50_000
# Other work is measured in simulated laps. A call by formula takes about as long as this many, and so does a play that
# the formula steadies.
_LAPS_AN_ARRIVAL, _LAPS_TO_STEADY = 30, 800_000
_LAPS_FOR_ALL, _LAPS_A_SEARCH = 20_000_000, 10_000_000  # For playing every plan, and for one search on a dear scorer.
_FEWEST_ROUNDS, _MOST_ROUNDS = 3, 12  # Of that search, however long or short the list.
_LAPS_A_ROUND = 360_000  # They take about as long to play as to choose.
_FEWEST_IF_DEAR, _FEWEST, _MOST_AT_ONCE = 2, 6, 100  # Plans in a round, on any number of cores.
_PATIENCE = 4  # Rounds that a leader must stand, at full effort.
_GAIN_A_LAP, _GAIN_WORTH_ANY_PLAY = 1e-10, 4e-4  # Shares of the cost that a play must be expected to save.
_SIDE_SHARE = 0.15  # Of the effort: for alternatives, other levels of service, and a neighbour's answer.
_INTERIM_SHARE = 0.4  # For a scout that is yet to be corrected, and for the next plan where one is not confirmed.
_LEFT_BY_A_SEARCH = 0.12  # Of the guide's roughness, when it is taken to another scorer.
_SCOUTS_CORRECTIONS = 2  # The first may be made far from the best plan.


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
        if choices.size <= share * np.clip(_ARRIVALS_FOR_ALL / planner.traffic.calls, _ALWAYS_ALL, _NEVER_ALL):
            own.play_all()
        search = own.search(main, start)
        own.for_each(goals, search)
        search.check_neighbours(kinds=len(search.leader))
    own.make_best_effort(main)
    return own.tried


def _choose_and_confirm(chooser: FleetPlanner, own: "_Searches", goals: Sequence[Goal], start: Ints | None) -> None:
    choosing, main = _Searches(chooser.scorer, own.choices, own.share, own.progress), goals[0]
    if own.choices.size * _laps_a_play(chooser.scorer) <= own.share * _LAPS_FOR_ALL:
        choosing.play_all()
        own.scout = choosing
    elif chooser.scorer.is_dear:
        own.scout = choosing.scout = _scout(chooser, choosing, main, start)
        own.tried.most_dearer = RUNNERS_UP  # Dearer plans are played on the way, and are not the next-cheapest.
    chosen = choosing.search(main, start)
    is_confirmed = own.confirm(main, chosen)
    if own.scout is choosing:
        own.tried.play(choosing.tried.best(main))
    own.for_each(goals, None)
    if is_confirmed:
        own.vet(main, chosen)
    own.tried.played_elsewhere = choosing.tried.plans


def _laps_a_play(scorer: Scorer) -> float:
    """The time that one plan takes, in simulated laps."""
    traffic = scorer.traffic
    if scorer.is_dear and not scorer.simulates:
        return _LAPS_TO_STEADY
    laps = traffic.laps.sum() * traffic.replications if scorer.simulates else 0.0
    return float(laps + _LAPS_AN_ARRIVAL * traffic.arrival.size)


def _scout(planner: FleetPlanner, dear: "_Searches", goal: Goal, start: Ints | None) -> "_Searches":
    """Searches on the planner's guide, set to agree with its dear scorer at a plan near the best.

    The guide's times are stretched to the real hours of work. What is left of its error shifts the goals.
    """
    scout, pace = _Searches(planner.guide(), dear.choices, dear.share, dear.progress), 1.0
    for _ in range(_SCOUTS_CORRECTIONS):
        start = scout.search(scout.shifted(goal), start, _INTERIM_SHARE).leader[None]
        if not len(dear.tried.unplayed(start)):
            break
        played = dear.tried.play(start)
        pace *= float(played.service_hours[0] / scout.tried.play(start).service_hours[0])
        scout = _Searches(planner.guide(pace), dear.choices, dear.share, dear.progress)
        scout.errors = Outcomes._make(np.subtract(scout.tried.play(start), played))
    return scout


def cheapest(
    scorer: Scorer, choices: PlanGrid, goal: Goal, start: Ints | None = None, share: float = 1.0
) -> TriedPlans:
    """By this one scorer, with no confirmation. `start` holds plans like the best, which need not be choices."""
    searches = _Searches(scorer, choices, share, silent)
    searches.search(goal, start, 1.0 if start is None else _SIDE_SHARE)
    searches.make_best_effort(goal)
    return searches.tried


class _Searches:
    """Searches on one scorer. Each has the use of all that the others played."""

    def __init__(self, scorer: Scorer, choices: PlanGrid, share: float, progress: Progress) -> None:
        self.tried, self.choices, self.share, self.progress = TriedPlans(scorer), choices, share, progress
        self.label = "Simulating likely plans" if scorer.simulates else "Searching plans"
        self.scout: _Searches | None = None
        self.errors: Outcomes | None = None  # A scout's, at one plan.
        self._rate_guide: RateGuide | None = None

    def play_all(self) -> None:
        scorer = self.tried.scorer
        scorer.report = partial(self.progress, "Trying every plan")
        self.tried.play(self.choices.every())
        scorer.report = lambda share: None

    def shifted(self, goal: Goal) -> Goal:
        if self.errors is None:
            return goal
        return goal._replace(
            most_miss=max(goal.most_miss + float(self.errors.miss[0]), 0.0),
            most_stay_hours=goal.most_stay_hours + float(self.errors.stay_hours[0]),
        )

    def search(self, goal: Goal, start: Ints | None = None, share: float = 1.0) -> LocalSearch:
        """For the one cheapest plan."""
        search = self._begun(goal, start, share)
        self._run(search, share)
        return search

    def _begun(self, goal: Goal, start: Ints | None, share: float) -> LocalSearch:
        """A search that knows all that was played, and the scout's answer or else the `start`."""
        guide: Guide
        if self.scout:
            scouted = self.scout.search(self.scout.shifted(goal), start, share)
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
        return LocalSearch(partial(self.tried.scores, goal=goal), guide, self.choices, starts, self._grain(goal))

    def for_each(self, goals: Sequence[Goal], main: LocalSearch | None) -> None:
        """The other goals, and then the first one's alternatives. `main` is its search, if it ran on this scorer."""
        main_goal = goals[0]._replace(keep=1)
        for goal in goals[1:]:
            if goal != main_goal:
                self.search(goal, share=_SIDE_SHARE)
        if len(goals) == 1 and goals[0].keep == 1:
            return
        main = main or self._begun(main_goal, None, _SIDE_SHARE)
        main.add(self.tried.plans)
        effort = self._effort(_SIDE_SHARE)
        if not effort.most_rounds:  # One round, for as many as are lacking.
            effort = effort._replace(at_once=goals[0].keep - len(self.tried.best(goals[0])), most_rounds=1)
        if main.is_met:
            main.run(effort, goals[0].keep, progress=partial(self.progress, self.label))

    def confirm(self, goal: Goal, chosen: LocalSearch) -> bool:
        """Play the plan that other numbers chose. If it fails here, search on for one that meets the goal on both.

        Where there is none, the goal is at the edge of what can be reached, and these numbers decide alone.
        """

        def on_both(plans: Ints) -> Scores:
            own = self.tried.scores(plans, goal)
            return own._replace(excess=np.maximum(own.excess, chosen.score(plans).excess))

        self.progress("Confirming the plan", 0.0)
        search = LocalSearch(
            on_both, chosen.corrected_guide(_LEFT_BY_A_SEARCH), self.choices, chosen.leader[None], chosen.grain
        )
        if chosen.is_met and not search.is_met:
            self._run(search, _INTERIM_SHARE)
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

    def _run(self, search: LocalSearch, share: float) -> None:
        effort = self._effort(share)
        largest = self._largest()
        if not search.is_met and len(self.tried.unplayed(largest)) == 0 and not effort.most_rounds:
            return  # Not even the largest plan meets it.
        search.reach(effort._replace(most_rounds=max(effort.most_rounds, 1)), largest)
        search.run(effort, progress=partial(self.progress, self.label))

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
        scorer, share = self.tried.scorer, share * self.share
        laps, patience = _laps_a_play(scorer), ceil(_PATIENCE * share**0.5)
        at_once = int(np.clip(_LAPS_A_ROUND / laps, _FEWEST_IF_DEAR if scorer.is_dear else _FEWEST, _MOST_AT_ONCE))
        effort = Effort(patience, at_once, min(laps * _GAIN_A_LAP, _GAIN_WORTH_ANY_PLAY) / share)
        if scorer.is_dear:
            rounds = np.clip(_LAPS_A_SEARCH / (at_once * laps), _FEWEST_ROUNDS, _MOST_ROUNDS)
            return effort._replace(most_rounds=int(share * rounds))
        return effort
