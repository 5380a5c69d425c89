"""The cheapest plans that reach each of several goals, where each plan must be simulated and few can be afforded.

Few plans are all played. Otherwise the climb starts from plans that a formula likes, goes up to one that reaches the
goal, and then trims and swaps equipment for as long as that saves anything. It does so on a few replications first,
and again on all. Only simulated plans are ever chosen.
"""

from collections.abc import Callable, Sequence

import numpy as np

from acterm.arrays import Ints
from acterm.berths.scores import Goal, Scorer
from acterm.planning.choices import Choices
from acterm.planning.tried_plans import TriedPlans
from acterm.progress import Progress

# The laps that a search may play: about five seconds on two cores for a week, and forty for a year.
_LAPS_AT_LEAST, _MORE_FOR_EACH, _LAPS_AT_MOST = 36_000_000, 200, 240_000_000
_FEWEST_PLANS = 80  # However long the list.
_LAPS_A_CALL = 30  # What a call costs beside its laps.
_PLANS_SCREENED = 350  # Replications are cut so that the first climb can afford this many.
_SCREENING_SHARE, _FIRST_GOALS_SHARE = 0.55, 0.6
_BATCH = 4  # Plans played before the next are chosen. It is fixed, so that the cores do not change the answer.


def climb(
    scorer: Scorer,
    choices: Choices,
    goals: Sequence[Goal],
    starts: Callable[[], Sequence[Ints]],
    progress: Progress,
    share: float = 1.0,
    screens: bool = True,
) -> TriedPlans:
    """`starts` gives a likely plan for each goal. `share` is the part of the usual effort to spend.

    It `screens` unless replications are so different that a few say little of all.
    """
    traffic = scorer.traffic
    laps = traffic.laps.sum() + _LAPS_A_CALL * traffic.calls
    budget = (
        share
        * min(
            _LAPS_AT_LEAST + _MORE_FOR_EACH * laps * (1 if screens else traffic.replications),
            max(_LAPS_AT_MOST, _FEWEST_PLANS * laps),
        )
        / laps
    )
    if choices.size * traffic.replications <= budget or choices.size <= _BATCH:
        scorer.report = lambda share: progress("Simulating every plan", share)
        (tried := TriedPlans(scorer)).play(choices.every())
        scorer.report = lambda share: None
        return tried
    leaders, few = starts(), max(1, int(_SCREENING_SHARE * budget / _PLANS_SCREENED))
    if screens and 2 * few <= traffic.replications:
        screen = _Climb(scorer.under(traffic.first(few)), choices, _SCREENING_SHARE * budget / few, progress)
        leaders, budget = screen.run(goals, leaders), budget - few * len(screen.tried)
    final = _Climb(scorer, choices, budget / traffic.replications, progress)
    final.run(goals, leaders)
    return final.tried


class _Climb:
    """`room` is the plans that it may play. It goes beyond that only to reach a goal at all."""

    def __init__(self, scorer: Scorer, choices: Choices, room: float, progress: Progress) -> None:
        self.tried, self.choices, self.room, self.progress = TriedPlans(scorer), choices, room, progress

    def run(self, goals: Sequence[Goal], starts: Sequence[Ints]) -> list[Ints]:
        """Returns the best plan for each goal; or its start, if none was found."""
        tried = self.tried
        self._play(np.concatenate(starts))
        for goal, start in zip(goals, starts, strict=True):
            self._reach(goal, start)
        first = goals[0] if len(tried.best(goals[0])) else tried.best_effort()
        self._descend(first, self.room * _FIRST_GOALS_SHARE if goals[1:] else self.room)
        others = [goal for goal in goals[1:] if goal.most_miss != first.most_miss]
        for done, goal in enumerate(others):
            self._descend(goal, len(tried) + (self.room - len(tried)) / (len(others) + 1 - done))
        self._descend(first, self.room)
        return [best if len(best := tried.best(goal)[:1]) else start for goal, start in zip(goals, starts, strict=True)]

    def _play(self, plans: Ints) -> None:
        self.tried.play(plans)
        self.progress("Simulating likely plans", min(len(self.tried) / self.room, 1.0))

    def _reach(self, goal: Goal, start: Ints) -> None:
        """Unless the largest plan fails too, play ever larger ones until one is good or no cheaper than one that is."""
        tried, larger = self.tried, self.choices.upwards(start)
        if not len(tried.best(goal)):
            self._play(larger[-1:])
        for low in range(0, len(larger), 2):
            best = tried.best(goal)[:1]
            if not len(best) or larger[low] @ tried.scorer.prices >= best[0] @ tried.scorer.prices:
                return
            self._play(larger[low : low + 2])

    def _descend(self, goal: Goal, limit: float) -> None:
        """A move that pays is tried again, twice as far. The widest moves come last, for when there is room."""
        tried, choices, before = self.tried, self.choices, None
        while len(tried) < limit and len(leader := tried.best(goal)[:1]):
            moves = [choices.trims(leader), choices.swaps(leader, tried.scorer.prices), choices.near(leader, 1)]
            if tried.scorer.tariff.berth:  # More equipment can then cost less.
                moves.insert(1, choices.additions(leader))
            if before is not None and (leader != before).any():
                moves.insert(0, choices.onwards(before, leader))
            if not len(plans := self._hopeful(tried.unplayed(np.concatenate(moves)), goal)):
                return
            self._play(plans[:_BATCH])
            before = leader

    def _hopeful(self, plans: Ints, goal: Goal) -> Ints:
        """Leave out each plan below a tried one that is too poor, or that even with that one's hours costs too much."""
        tried = self.tried
        below = (plans[:, None] <= tried.plans).all(axis=2) & (plans[:, :1] == tried.plans[:, 0])
        prices = (plans[:, None] - tried.plans) @ tried.scorer.prices * tried.outcomes.period_hours
        fastest = tried.scorer.tariff.berth * (tried.outcomes.port_hours.min() - tried.outcomes.port_hours)
        least, to_beat = tried.costs + prices, tried.cost_to_beat(goal)
        is_hopeless = below & (~goal.is_met(tried.outcomes) | (least >= to_beat))
        return np.asarray(plans[~is_hopeless.any(axis=1) & ((least + fastest).min(axis=1) < to_beat)])
