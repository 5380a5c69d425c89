"""A first guess at how plans serve a list of calls, from the rate at which their equipment works."""

from functools import lru_cache

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.berths.scores import Scorer
from acterm.berths.service import MEAN_STAY, Outcomes
from acterm.planning.guides import Roughness, Scores, phase_hours
from acterm.terminal.blend import Blend
from acterm.terminal.exact import ExactModel
from acterm.terminal.models import model_for
from acterm.terminal.plan import QUAY
from acterm.terminal.work import Phase, Work

_LAPS = 1e6  # Only the phases' shares of the laps matter, and those only roughly.
_STEEPNESS = 5.0  # As a first guess, 1% more hours in port miss a goal by this many per cent more.


class RateGuide:
    """A plan is as slow as it would be with all the boxes on one vessel.

    One vessel goes through its phases in turn, while many side by side are in all of them at once, and so load the
    yard's sides more evenly. A terminal lies between the two. Costs are those of serving `like` one played plan.
    """

    def __init__(self, scorer: Scorer, like: Outcomes) -> None:
        self.scorer, self.like = scorer, like
        self.steepness, self.roughness = _STEEPNESS, Roughness(hours=1.0, cost=0.2, excess=3.0)
        if scorer.measure is MEAN_STAY:  # It is all but the hours in port themselves.
            self.steepness, self.roughness = 1.0, self.roughness._replace(excess=0.03)
        work = scorer.work
        phases = tuple(each._replace(laps=_LAPS * max(round(each.laps / work.laps, 2), 0.01)) for each in work.phases)
        self.models = _models(work._replace(phases=phases, boxes=0, landside_moves=()), scorer.simulates)
        self.most_at_work = int(np.sort(scorer.traffic.takes)[::-1][: scorer.traffic.berths].sum())

    def hours(self, plans: Ints) -> Floats:
        at_work = plans.copy()
        at_work[:, QUAY] = np.minimum(plans[:, QUAY], self.most_at_work)
        in_turn, at_once = (phase_hours(model, at_work).sum(axis=1) for model in self.models)
        return np.asarray(np.sqrt(in_turn * at_once))

    def scores(self, plans: Ints, hours: Floats) -> Scores:
        return Scores(hours, self.scorer.cost(plans, self.like), self.steepness * np.log(hours))


@lru_cache(maxsize=4)
def _models(work: Work, is_simulated: bool) -> list[ExactModel]:
    """A model keeps the rates that it has worked out, and the years of a programme ask for the same ones."""
    models = [model_for(each, "buzen") for each in (work, work._replace(phases=(_all_at_once(work),)))]
    return [Blend(model) for model in models] if is_simulated else models


def _all_at_once(work: Work) -> Phase:
    """The mean lap: every phase's visits, each shortened to that phase's share of the laps."""
    visits, charges = [], 0.0
    for phase in work.phases:
        share = phase.laps / work.laps
        charges += share * phase.charges_per_lap
        for visit in phase.visits:
            shortened = visit._replace(
                minutes=share * visit.minutes,
                drive_minutes=share * visit.drive_minutes,
                standing_minutes=share * visit.standing_minutes,
                stop_minutes=share * visit.stop_minutes,
            )
            visits.append(shortened)
    return work.phases[0]._replace(laps=work.laps, visits=tuple(visits), charges_per_lap=charges)
