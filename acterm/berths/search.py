"""The cheapest plans that reach each of several goals.

More equipment does not help every call: a vessel that gets a berth or a crane sooner takes AGVs from those already at
work. So finding a plan and proving it are kept apart.

Few plans are all played. Otherwise `scout` halves boxes of plans, judging each by its largest as if more always helped,
and `polish` plays the neighbours of the best until none is better. `prove` then halves the boxes again, and drops one
only on an optimistic timetable, which no plan in it can beat. It gives up where that takes too long.
"""

from collections.abc import Sequence

import numpy as np

from acterm.arrays import Ints
from acterm.berths.choices import Choices
from acterm.berths.judge import Goal, Judge
from acterm.berths.ledger import Ledger
from acterm.berths.traffic import Traffic
from acterm.progress import Progress

_FEWEST_PLANS, _MOST_PLANS = 1500, 50_000
_MOST_POLISHES = 12
_NEARLY = 1.05


def affordable_plans(traffic: Traffic, quay_cranes: int) -> int:
    """How many plans one stage of a search may play: about half a second's worth for a week, and five for a year."""
    events = min(2_200_000 + 10_000 * traffic.events, 150_000_000)
    each = traffic.events * traffic.replications * max(1.0, (8 + traffic.slots(quay_cranes)) / 12)
    return int(np.clip(events / each, _FEWEST_PLANS, _MOST_PLANS))


def best_effort(ledger: Ledger) -> Goal:
    """For when the service level is out of reach: the most calls on time, and nearly the least time in port."""
    miss, port_hours, _ = ledger.play(ledger.most_serviceable())
    most_miss = float(miss[0]) * (1 if ledger.judge.traffic.promises else _NEARLY)
    return Goal(most_miss, 1, float(port_hours[0]) * _NEARLY)


class Search:
    def __init__(self, judge: Judge, choices: Choices, effort: int, progress: Progress) -> None:
        self.judge, self.choices, self.effort, self.progress = judge, choices, effort, progress
        self.ledger = Ledger(judge)
        # With a berth for everyone, who is ready for cranes does not depend on the plan. More yard cranes and AGVs
        # then do help every call, so the real timetable is the bound.
        self._bounds = Ledger(judge, optimistic=True) if judge.traffic.berths_can_run_short else self.ledger

    @property
    def tried_all(self) -> bool:
        return len(self.ledger) == self.choices.size

    def find(self, goals: Sequence[Goal]) -> None:
        """Afterwards the ledger holds the best plans. If the first goal is out of reach, those of `best_effort` too."""
        if self.choices.size <= self.effort:
            self._play(self.ledger, self.choices.every(), "Trying every plan")
            return
        self.scout(self._with_best_effort(goals, self.choices.largest))
        self.polish(goals, self.choices.largest[:0])

    def _with_best_effort(self, goals: Sequence[Goal], start: Ints) -> Sequence[Goal]:
        self._play(self.ledger, start, "Searching plans", 0, 0)
        return goals if len(self.ledger.best(goals[0])) else [*goals, best_effort(self.ledger)]

    def _play(self, ledger: Ledger, plans: Ints, label: str, start: float = 0, end: float = 1) -> None:
        self.judge.report = lambda share: self.progress(label, start + share * (end - start))
        ledger.play(plans)

    def scout(self, goals: Sequence[Goal]) -> None:
        """Each round keeps, for each goal, the boxes whose largest plans are the cheapest to reach it."""
        choices, boxes, done = self.choices, self.choices.whole, 0
        rounds = max(len(counts) for counts in choices.counts).bit_length() + 1
        width = max(8, self.effort // (4 * rounds * len(goals)))
        while len(boxes.low):
            largest = choices.plans(boxes.high)
            self._play(self.ledger, largest, "Searching plans", min(done / rounds, 1), min((done + 1) / rounds, 1))
            outcomes = self.ledger.play(largest)
            costs, least = (self.judge.cost(plans, outcomes) for plans in (largest, choices.plans(boxes.low)))
            kept = np.zeros(len(costs), dtype=bool)
            for goal in goals:
                hopeful = goal.is_met(outcomes) & (least < self.ledger.cost_to_beat(goal)) & ~boxes.is_one_plan
                rows = np.flatnonzero(hopeful)
                kept[rows[np.argsort(costs[rows], kind="stable")[: width * (2 if goal is goals[0] else 1)]]] = True
            boxes, done = choices.halved(boxes.take(kept), self.judge.prices), done + 1

    def polish(self, goals: Sequence[Goal], start: Ints) -> None:
        """Where a goal is out of reach, the neighbours of the most serviceable plan are played."""
        reach = 2 if self.effort >= 8000 else 1
        for done in range(_MOST_POLISHES):
            leaders = [self.ledger.best(goal)[:1] for goal in self._with_best_effort(goals, start)]
            first, *others = (each if len(each) else self.ledger.most_serviceable() for each in leaders)
            near = [self.choices.near(first, reach), *(self.choices.near(each, reach - 1) for each in others)]
            if not len(plans := self.ledger.unplayed(np.concatenate(near))):
                return
            self._play(self.ledger, plans, "Trying their neighbours", 1 - 0.5**done, 1 - 0.5 ** (done + 1))

    def prove(self, goals: Sequence[Goal]) -> list[bool]:
        """For each goal, whether no plan reaches it for less than the ledger's best; or at all, if it has none.

        It takes rates that never fall with more equipment, nor rise faster than the quay cranes do.
        """
        limit = self._plans_played + self.effort
        if self.tried_all:
            return [True] * len(goals)
        first = self._proves(goals[:1], limit)
        return [first, *[first and self._proves(goals[1:], limit)] * (len(goals) - 1)]

    @property
    def _plans_played(self) -> int:
        return len(self.ledger) + (0 if self._bounds is self.ledger else len(self._bounds))

    def _proves(self, goals: Sequence[Goal], limit: int) -> bool:
        choices, boxes = self.choices, self.choices.whole
        while len(boxes.low):
            single, boxes = choices.plans(boxes.high[boxes.is_one_plan]), boxes.take(~boxes.is_one_plan)
            largest = choices.plans(boxes.high)
            for ledger, plans in ((self.ledger, single), (self._bounds, largest)):
                before, after = limit - self._plans_played, limit - self._plans_played - len(ledger.unplayed(plans))
                if after < 0:
                    return False
                self._play(ledger, plans, "Proving the choice", 1 - before / self.effort, 1 - after / self.effort)
            outcomes = self._bounds.play(largest)
            least = self.judge.cost(choices.plans(boxes.low), outcomes)
            hopeful = np.zeros(len(least), dtype=bool)
            for goal in goals:
                # Slower service lowers a waiting ratio, so the optimistic ratio bounds nothing.
                may_be_met = goal.is_met(outcomes) | (self.judge.traffic.promises == 0)
                hopeful |= may_be_met & (least < self.ledger.cost_to_beat(goal._replace(keep=1)))
            boxes = choices.halved(boxes.take(hopeful), self.judge.prices)
        return True
