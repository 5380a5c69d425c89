"""A first guess at how plans serve a list of calls, from the rate at which their equipment works."""

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.berths.scores import Scorer
from acterm.berths.service import Outcomes
from acterm.planning.guides import Roughness, Scores, phase_hours
from acterm.terminal.blend import Blend
from acterm.terminal.models import model_for
from acterm.terminal.plan import QUAY
from acterm.terminal.work import Phase, Work

_STEEPNESS = 5.0  # As a first guess, 1% more hours in port miss a goal by this many per cent more.


class RateGuide:
    """A plan is as slow as it would be with all the boxes on one vessel.

    One vessel goes through its phases in turn, while many side by side are in all of them at once, and so load the
    yard's sides more evenly. A terminal lies between the two. Costs are those of serving `like` one played plan.
    """

    roughness = Roughness(hours=1.0, cost=0.2, excess=3.0)

    def __init__(self, scorer: Scorer, like: Outcomes) -> None:
        self.scorer, self.like = scorer, like
        work = scorer.work
        self.models = [model_for(each, "buzen") for each in (work, work._replace(phases=(_all_at_once(work),)))]
        if scorer.simulates:
            self.models = [Blend(model) for model in self.models]
        self.most_at_work = int(np.sort(scorer.traffic.takes)[::-1][: scorer.traffic.berths].sum())

    def hours(self, plans: Ints) -> Floats:
        at_work = plans.copy()
        at_work[:, QUAY] = np.minimum(plans[:, QUAY], self.most_at_work)
        in_turn, at_once = (phase_hours(model, at_work).sum(axis=1) for model in self.models)
        return np.asarray(np.sqrt(in_turn * at_once))

    def scores(self, plans: Ints, hours: Floats) -> Scores:
        return Scores(hours, self.scorer.cost(plans, self.like), _STEEPNESS * np.log(hours))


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
