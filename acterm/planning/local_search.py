"""The cheapest plans that meet a goal, where a score is noisy or not monotone and few plans can be scored.

1. The guide is corrected by the plans that have been scored near the leader.
2. On that guide, a walk from the leader finds the plans with the most to gain: their chance of meeting the goal, times
   the saving to be expected if they do (Jones, Schonlau and Welch's expected improvement).
3. Those few are scored, and all is repeated until the leader stands, or no plan is worth its score.

While no plan meets the goal, the leader is the one that misses it least, and the gain is in missing it less. Only
scored plans are ever chosen. Nothing here depends on the time taken or on the number of cores.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.planning.guides import CorrectedGuide, Guide, Scores, log_cost
from acterm.planning.plan_grid import PlanGrid, codes
from acterm.planning.plan_ranges import level
from acterm.terminal.plan import AGVS, EXPORT, IMPORT, QUAY

_MOST_STRIDES = 4  # Of one walk on the guide. The next walk goes on from where it ended.
_DEARER = 0.15  # How much more than a plan that misses the goal one that meets it is first expected to cost.
RUNNERS_UP = 0.04  # Alternatives are sought within this share of the leader's cost.
_LEFT_AFTER_A_ROUND = 0.8  # Of the work, for showing progress: nobody knows how many rounds it will take.
_MOST_CHANGE = 1.5  # The factor by which one walk may change a count. Further off, a correction says too little.
_MUCH_SLOWER = 1.25  # Times the leader's hours.
_NEXT_FLEET = 0.3  # What a plan's gain counts for beside a better plan with the same cranes.
_LOGISTIC = 0.6  # The scale of the logistic curve that is nearest the normal one. Its longer tails suit a guess.


class Effort(NamedTuple):
    """A round scores up to `at_once` plans, and none that is expected to save less than `least_gain` of the cost.

    The search ends once its leaders have stood for `patience` rounds, or after `most_rounds`. Where the best
    `is_near`, a long shot is not worth its score: far plans are left out, and none is credited with a great saving.
    """

    patience: int
    at_once: int
    least_gain: float
    most_rounds: int = 100
    is_near: bool = False


class LocalSearch:
    """`score` is asked once for each plan. `starts` are scored first.

    Where the excess moves in steps, no guess is surer than their `grain`. If `more_helps`, as a rule, a plan that
    misses the goal rules out those with the same quay cranes and no more of anything else.
    """

    def __init__(
        self,
        score: Callable[[Ints], Scores],
        guide: Guide,
        choices: PlanGrid,
        starts: Ints,
        grain: float = 0.0,
        more_helps: bool = True,
    ) -> None:
        self.score, self.guide, self.choices, self.grain, self.more_helps = score, guide, choices, grain, more_helps
        self.plans = starts[np.sort(np.unique(codes(starts), return_index=True)[1])]
        self.scores = score(self.plans)

    def ranking(self) -> Ints:
        """Rows of `plans`: those that meet the goal by cost, and then the others by how far they miss it."""
        hours, cost, excess = self.scores
        cost_if_met = np.where(excess <= 0, level(cost), 0)
        return np.lexsort((self.plans.sum(axis=1), level(hours), cost_if_met, np.maximum(excess, 0.0)))

    @property
    def leader(self) -> Ints:
        return np.asarray(self.plans[self.ranking()[0]])

    @property
    def is_met(self) -> bool:
        return bool((self.scores.excess <= 0).any())

    def corrected_guide(self, left: float = 1.0, *, is_near: bool = False) -> CorrectedGuide:
        """For use near the leader, it is not told of far slower plans: their queues would bend every trend."""
        hours = self.scores.hours
        rows = np.flatnonzero(hours <= (_MUCH_SLOWER * hours[self.ranking()[0]] if is_near else np.inf))
        return CorrectedGuide(self.guide, self.plans[rows], self.scores.take(rows), self.leader, left)

    def reach(self, effort: Effort, largest: Ints) -> None:
        """A few steps usually meet the goal. If they do not, the `largest` plans are scored.

        Where the best is near, a step that comes no closer is no reason to give up, and the next may be longer.
        """
        dearer = _DEARER
        for _ in range(effort.most_rounds):
            if self.is_met:
                return
            before = self.ranking()[:1]
            self._round(effort, before, log_cost(self.scores)[before[0]] + dearer)
            if self.ranking()[0] == before[0]:
                if not effort.is_near:
                    break
                dearer += _DEARER
        if not self.is_met:
            self.add(largest)

    def run(
        self, effort: Effort, keep: int = 1, rivals: int = 0, progress: Callable[[float], None] = lambda share: None
    ) -> None:
        """Look for the `keep` cheapest: around the leader, and around so many `rivals` with other quay cranes."""
        done = stood = 0
        while stood < effort.patience and done < effort.most_rounds:
            ranking = self.ranking()
            costs = log_cost(self.scores)[ranking[:keep]][self.scores.excess[ranking[:keep]] <= 0]
            to_beat = None
            if len(costs):
                to_beat = min(costs[-1] if len(costs) == keep else np.inf, costs[0] + RUNNERS_UP)
            best_of_each_size = np.sort(np.unique(self.plans[ranking, QUAY], return_index=True)[1])
            if not self._round(effort, ranking[best_of_each_size[: 1 + rivals]], to_beat):
                return
            done += 1
            stood = stood + 1 if np.array_equal(ranking[:keep], self.ranking()[:keep]) else 0
            progress(1 - _LEFT_AFTER_A_ROUND**done)

    def check_neighbours(self, kinds: int, leaders: int = 1) -> None:
        """Score all a step from the leaders in up to so many counts, whatever the guide says, until none is better."""
        before = self.plans[:0]
        while not np.array_equal(before, best := self.plans[self.ranking()[:leaders]]):
            before = best
            self.add(np.concatenate([self.choices.next_to(plan, kinds) for plan in best]))

    def add(self, plans: Ints) -> None:
        if len(plans := _new(plans, self.plans)):
            self.scores = Scores(*map(np.concatenate, zip(self.scores, self.score(plans), strict=True)))
            self.plans = np.concatenate([self.plans, plans])

    def _round(self, effort: Effort, rows: Ints, to_beat: float | None) -> bool:
        """Score the plans with the most to gain around these rows, if any has enough. `to_beat` is a log cost."""
        if len(self.plans) >= self.choices.size:
            return False
        self.add(plans := _most_telling(*self._walk(rows, to_beat, effort.is_near), effort))
        return len(plans) > 0

    def _walk(self, rows: Ints, to_beat: float | None, is_near: bool) -> tuple[Ints, Floats]:
        """The unscored plans that it passed, and their gains."""
        guide, starts = self.corrected_guide(is_near=is_near), self.plans[rows]
        plans, gains = self.plans[:0], np.empty(0)
        ahead = np.concatenate([self.choices.around(plan) for plan in starts])
        most_saving = np.inf
        if is_near and to_beat is not None:
            most_saving = max(to_beat - log_cost(self.scores)[rows[0]], RUNNERS_UP)
        for stride in range(_MOST_STRIDES):
            if stride or is_near:
                changes = np.abs(np.log((ahead[:, None] + 1) / (starts + 1))).max(axis=2).min(axis=1)
                ahead = ahead[changes <= np.log(_MOST_CHANGE)]
            if not len(ahead := self._hopeful(_new(ahead, np.concatenate([self.plans, plans])))):
                break
            plans = np.concatenate([plans, ahead])
            gains = np.concatenate([gains, self._gains(*guide.forecast(ahead), to_beat, most_saving)])
            if gains.argmax() < len(plans) - len(ahead):
                break
            ahead = self.choices.around(plans[gains.argmax()])
        return plans, gains

    def _hopeful(self, plans: Ints) -> Ints:
        """None is ruled out where a plan with more than the leader has been seen to miss the goal."""
        failed, leader = self.plans[self.scores.excess > 0], self.leader
        is_belied = ((failed >= leader).all(axis=1) & (failed[:, QUAY] == leader[QUAY])).any()
        if not (self.is_met and self.more_helps) or is_belied:
            return plans
        is_hopeless = np.zeros(len(plans), dtype=bool)
        for quay in np.unique(plans[:, QUAY]):
            rows, others = plans[:, QUAY] == quay, failed[failed[:, QUAY] == quay]
            no_more = [plans[rows, group, None] <= others[:, group] for group in (IMPORT, EXPORT, AGVS)]
            is_hopeless[rows] = np.logical_and.reduce(no_more).any(axis=1)
        return plans[~is_hopeless]

    def _gains(self, likely: Scores, doubts: Scores, to_beat: float | None, most_saving: float) -> Floats:
        if to_beat is None:
            return _expected_saving(self.scores.excess.min() - likely.excess, doubts.excess)
        chance = np.exp(-np.logaddexp(0.0, likely.excess / (_LOGISTIC * np.hypot(doubts.excess, self.grain) + 1e-12)))
        return np.asarray(chance * _expected_saving(np.minimum(to_beat - log_cost(likely), most_saving), doubts.cost))


def _expected_saving(saving: Floats, doubt: Floats) -> Floats:
    """The mean of a saving that is in doubt, where a loss counts as 0."""
    scale = _LOGISTIC * doubt + 1e-12
    return np.asarray(scale * np.logaddexp(0.0, saving / scale))


def _new(plans: Ints, known: Ints) -> Ints:
    """Each once, in the order given."""
    distinct, first = np.unique(codes(plans), return_index=True)
    return plans[np.sort(first[~np.isin(distinct, codes(known))])]


def _most_telling(plans: Ints, gains: Floats, effort: Effort) -> Ints:
    """Those that gain most. Fleets with the same cranes tell much the same, so each after the best counts for less."""
    schedules = codes(plans[:, :AGVS])
    order = np.lexsort((-gains, schedules))
    places = np.arange(len(order)) - np.searchsorted(schedules[order], schedules[order])
    worth = gains[order] * _NEXT_FLEET**places
    best = np.argsort(-worth, kind="stable")[: effort.at_once]
    return plans[order[best[worth[best] > effort.least_gain]]]
