"""The cheapest plans for a list of calls. Few plans are all played, and more get the local search.

Where chance has a part, the plan is chosen on other random numbers than the planner's own, whose figures are printed.
It counts only if it meets its goal on both.
"""

from collections.abc import Sequence

import numpy as np

from acterm.arrays import Ints
from acterm.berths.scores import Scorer
from acterm.berths.service import Goal
from acterm.planning import fleet_effort
from acterm.planning.branch_and_bound import check_unpruned_size
from acterm.planning.fleet_effort import INTERIM_SHARE, SIDE_SHARE
from acterm.planning.fleet_planner import FleetPlanner
from acterm.planning.guides import Scores
from acterm.planning.local_search import RUNNERS_UP, LocalSearch
from acterm.planning.plan_grid import PlanGrid
from acterm.planning.scouting import Searches, guide_from
from acterm.planning.stand_in import StandIn
from acterm.planning.tried_plans import TriedPlans
from acterm.progress import silent
from acterm.terminal.plan import AGVS


def find(planner: FleetPlanner, goals: Sequence[Goal], start: Ints | None = None, share: float = 1.0) -> TriedPlans:
    """The plans played on the planner's own numbers. If the first goal is out of reach, the best effort is among them.

    `start` holds plans that are known to be near the best, and `share` lowers the effort.
    """
    choices, progress, main = planner.choices, planner.options.progress, goals[0]
    if planner.method == "published":
        check_unpruned_size(choices.space.schedule_count, int(choices.largest[:, AGVS].max()))
    own = Searches(planner.scorer, choices, share, progress)
    if planner.is_random:
        _choose_and_confirm(planner.afresh(), own, goals, start)
    else:
        if fleet_effort.can_play_all(planner.scorer, choices.size, share, is_random=False):
            own.play_all()
        search = own.search(main, start)
        own.other_levels(goals)
        if main.keep > 1:
            own.alternatives(main, search)
        search.check_neighbours(kinds=len(search.leader))
    own.make_best_effort(main)
    return own.tried


def _choose_and_confirm(chooser: FleetPlanner, own: Searches, goals: Sequence[Goal], start: Ints | None) -> None:
    choosing, main = Searches(chooser.scorer, own.choices, own.share, own.progress), goals[0]
    if fleet_effort.can_play_all(chooser.scorer, own.choices.size, own.share, is_random=True):
        choosing.play_all()
        own.scout = choosing
    elif chooser.scorer.is_dear:
        choosing.send_a_scout(chooser, main, start)
        own.scout = choosing.scout
        own.tried.most_dearer = RUNNERS_UP  # Dearer plans are played on the way, and are not the next-cheapest.
    chosen = choosing.search(main, start)
    is_confirmed = _confirm(own, main, chosen)
    if own.scout is choosing:
        own.tried.play(choosing.tried.best(main))
    if main.keep > 1:
        own.alternatives(main, own.after(chosen, main))
    own.other_levels(goals)
    if is_confirmed:
        _vet(own.tried, main, chosen)
    own.tried.played_elsewhere = choosing.tried.plans


def _confirm(own: Searches, goal: Goal, chosen: LocalSearch) -> bool:
    """Play the plan that other numbers chose. If it fails here, search on for one that meets the goal on both.

    Where there is none, the goal is at the edge of what can be reached, and these numbers decide alone.
    """

    def on_both(plans: Ints) -> Scores:
        scores = own.tried.scores(plans, goal)
        excess, serves = scores.excess.copy(), scores.excess <= 0
        if serves.any():
            excess[serves] = np.maximum(excess[serves], chosen.score(plans[serves]).excess)
        return scores._replace(excess=excess)

    own.progress("Confirming the plan", 0.0)
    search = LocalSearch(on_both, guide_from(chosen), own.choices, chosen.leader[None], chosen.grain)
    if chosen.is_met and not search.is_met:
        own.go_on(search, own.look(INTERIM_SHARE, fleet_effort.GAIN_FOR_A_PLAN), own.largest())
    if search.is_met:
        _vet(own.tried, goal, chosen)
    return search.is_met


def _vet(tried: TriedPlans, goal: Goal, chosen: LocalSearch) -> None:
    """Rule out the best plans for as long as they miss the goal on the other numbers."""
    while chosen.score(best := tried.best(goal)[:1]).excess[0] > 0:
        tried.rule_out(best, goal)


def cheapest(
    scorer: Scorer, choices: PlanGrid, goal: Goal, start: Ints | None = None, share: float = 1.0
) -> TriedPlans:
    """By this one scorer, with no confirmation. `start` holds plans like the best, which need not be choices."""
    searches = Searches(scorer, choices, share, silent)
    searches.search(goal, start, 1.0 if start is None else SIDE_SHARE)
    searches.make_best_effort(goal)
    return searches.tried


def scouted(planner: FleetPlanner, stand_in: StandIn, start: Ints | None) -> TriedPlans | None:
    """By a dear planner's own figures, in few plays from the plan that its stand-in finds. None if it finds none."""
    goal, own = planner.goal(), Searches(planner.scorer, planner.choices, 1.0, silent)
    scout = Searches(stand_in.scorer(planner), planner.choices, 1.0, silent)
    found = scout.search(stand_in.goal(goal), start, 1.0 if start is None else SIDE_SHARE)
    if not found.is_met:
        return None
    own.go_on(own.after(found, goal), own.look(INTERIM_SHARE, fleet_effort.GAIN_FOR_A_PLAN), own.largest())
    own.make_best_effort(goal)
    return own.tried
