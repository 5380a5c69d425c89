"""The cheapest plans for a list of calls."""

from collections.abc import Sequence
from math import ceil

from acterm.arrays import Ints
from acterm.berths.rates import Rates
from acterm.berths.scores import Goal, Scorer
from acterm.planning.climb import climb
from acterm.planning.fleet_planner import FleetPlanner
from acterm.planning.scouting import Search
from acterm.planning.search import check_unpruned_size
from acterm.planning.tried_plans import TriedPlans
from acterm.terminal.blend import Blend
from acterm.terminal.models import model_for
from acterm.terminal.plan import AGVS

_GUIDES_SHARE = 0.25  # Of a formula's usual effort, where it only says where a simulation starts.
_GUIDES_ARRIVALS = 300  # Enough to say where to start.


def find(planner: FleetPlanner, goals: Sequence[Goal], start: Ints | None = None, share: float = 1.0) -> TriedPlans:
    """The plans that were played. `start` is one that is known to be near the best; `share` lowers the effort."""
    choices, progress = planner.choices, planner.options.progress
    if planner.method == "published":
        check_unpruned_size(choices.space.schedule_count, int(choices.largest[:, AGVS].max()))
    if planner.method != "simulation":
        return Search(planner.scorer, choices, progress, share).find(goals, start)
    return climb(
        planner.scorer,
        choices,
        goals,
        lambda: _likely(planner, goals) if start is None else [start] * len(goals),
        progress,
        share,
        screens=planner.arrivals is None,
    )


def _likely(planner: FleetPlanner, goals: Sequence[Goal]) -> list[Ints]:
    rates = Rates(Blend(model_for(planner.work, "buzen")), planner.choices.largest.max(axis=0).tolist())
    traffic = planner.traffic.first(ceil(_GUIDES_ARRIVALS / planner.traffic.calls) if planner.has_spread else 1)
    scorer = Scorer(traffic, rates, planner.work, planner.tariff)
    tried = Search(scorer, planner.choices, planner.options.progress, _GUIDES_SHARE).find(goals)
    return [best if len(best := tried.best(goal)[:1]) else tried.best(tried.best_effort()) for goal in goals]
