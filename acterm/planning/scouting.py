"""The cheapest plans that reach each of several goals, where a formula plays thousands of plans at once.

Few plans are all played. Otherwise `scout` halves boxes of plans, judging each by its largest as if more always helped.
It does not: a vessel that gets a berth or a crane sooner takes AGVs from those already at work. So `polish` then plays
the neighbours of the best until none is better.
"""

from collections.abc import Sequence

import numpy as np

from acterm.arrays import Ints
from acterm.berths import formula
from acterm.berths.scores import Goal, Scorer
from acterm.planning.choices import Choices
from acterm.planning.tried_plans import TriedPlans
from acterm.progress import Progress
from acterm.terminal.plan import QUAY

_FEWEST_PLANS, _MOST_PLANS = 400, 50_000
_EVENTS_AT_LEAST, _MORE_FOR_EACH, _EVENTS_AT_MOST = 1_000_000, 2_500, 40_000_000
_MOST_POLISHES = 12
_PLANS_FOR_A_WIDE_POLISH = 8000


class Search:
    """`share` is the part of the usual effort to spend."""

    def __init__(self, scorer: Scorer, choices: Choices, progress: Progress, share: float = 1.0) -> None:
        self.scorer, self.choices, self.progress, self.tried = scorer, choices, progress, TriedPlans(scorer)
        traffic, cranes = scorer.traffic, int(choices.largest[:, QUAY].max())
        events = formula.events(traffic)
        affordable = min(_EVENTS_AT_LEAST + _MORE_FOR_EACH * events, _EVENTS_AT_MOST)
        each = events * traffic.replications * max(1.0, formula.slots(traffic, cranes) / 4)
        # The plans of one stage: about a second's worth for a week, and ten for a year.
        self.effort = int(np.clip(share * affordable / each, _FEWEST_PLANS, _MOST_PLANS))

    def find(self, goals: Sequence[Goal], start: Ints | None = None) -> TriedPlans:
        """If the first goal is out of reach, the best effort is sought too. From a good `start`, nothing is scouted."""
        if self.choices.size <= self.effort:
            self._play(self.choices.every(), "Trying every plan")
        elif start is None:
            self._play(self.choices.largest, "Searching plans", 0, 0)
            self._scout(self._with_best_effort(goals))
            self._polish(goals)
        else:
            self._play(np.concatenate([self.choices.upwards(start), self.choices.near(start, 0)]), "Searching plans")
            self._polish(goals)
        self.scorer.report = lambda share: None
        return self.tried

    def _with_best_effort(self, goals: Sequence[Goal]) -> Sequence[Goal]:
        return goals if len(self.tried.best(goals[0])) else [*goals, self.tried.best_effort()]

    def _play(self, plans: Ints, label: str, start: float = 0, end: float = 1) -> None:
        self.scorer.report = lambda share: self.progress(label, start + share * (end - start))
        self.tried.play(plans)

    def _scout(self, goals: Sequence[Goal]) -> None:
        """Each round keeps, for each goal, the boxes whose largest plans are the cheapest to reach it."""
        choices, boxes, done = self.choices, self.choices.whole, 0
        rounds = max(len(counts) for counts in choices.counts).bit_length() + 1
        width = max(3, self.effort // (4 * rounds * len(goals)))
        while len(boxes.low):
            largest, smallest = choices.plans(boxes.high), choices.plans(boxes.low)
            self._play(largest, "Searching plans", min(done / rounds, 1), min((done + 1) / rounds, 1))
            outcomes = self.tried.play(largest)
            costs, least = (self.scorer.cost(plans, outcomes) for plans in (largest, smallest))
            kept = np.zeros(len(costs), dtype=bool)
            for goal in goals:
                hopeful = goal.is_met(outcomes) & (least < self.tried.cost_to_beat(goal))
                rows = np.flatnonzero(hopeful & (largest != smallest).any(axis=1))
                kept[rows[np.argsort(costs[rows], kind="stable")[: width * (3 if goal is goals[0] else 1)]]] = True
            boxes, done = boxes.take(kept).halved((largest - smallest)[kept], self.scorer.prices), done + 1

    def _polish(self, goals: Sequence[Goal]) -> None:
        """Where a goal is out of reach, the neighbours of the most serviceable plan are played."""
        choices, reach = (
            self.choices,
            2 if self.effort >= _PLANS_FOR_A_WIDE_POLISH else int(self.effort > _FEWEST_PLANS),
        )
        for done in range(_MOST_POLISHES):
            leaders = [self.tried.best(goal)[:1] for goal in self._with_best_effort(goals)]
            first, *others = (each if len(each) else self.tried.most_serviceable() for each in leaders)
            near = [choices.near(first, reach), choices.swaps(first, self.scorer.prices)]
            near += [choices.near(each, reach - 1) if reach else choices.trims(each) for each in others]
            if not len(plans := self.tried.unplayed(np.concatenate(near))):
                return
            self._play(plans, "Trying their neighbours", 1 - 0.5**done, 1 - 0.5 ** (done + 1))
