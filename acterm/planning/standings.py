"""What some replications of one call say of plans: which are on time, which are cheaper, and how surely."""

from collections.abc import Callable, Iterable, Sequence
from math import sqrt
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats
from acterm.simulation.simulator import Simulator
from acterm.simulation.statistics import margin95
from acterm.terminal.plan import Plan
from acterm.terminal.tariff import Tariff

FEWEST_FOR_A_SPREAD = 8
_FEWEST_IN_THE_TAIL = 5  # Late calls that let a percentile do without the normal curve.
_CLEAR, _CLOSE = 3.0, 2.0  # Standard errors that rule a plan out, and within which chance explains a gap.
_NEGLIGIBLE = 0.001  # Of the cost: a saving that is not worth more replications.


class Standing(NamedTuple):
    """A plan after some replications. `finish` is the figure held to the deadline: mean hours, or a percentile."""

    plan: Plan
    costs: Floats
    hours: float
    finish: float
    finish_error: float

    @property
    def cost(self) -> float:
        return float(self.costs.mean())

    def lateness(self, latest: float) -> float:
        """In standard errors; below 0 if it is early."""
        return (self.finish - latest) / max(self.finish_error, 1e-15 * self.finish)

    def dearness(self, other: "Standing") -> float:
        """By how many standard errors it fails to be cheaper than the other by an amount that matters."""
        gaps = self.costs - other.costs
        error = other.cost * other.finish_error / other.finish
        if len(gaps) >= FEWEST_FOR_A_SPREAD:
            error = float(gaps.std(ddof=1)) / sqrt(len(gaps))
        if not other.cost:
            return _CLEAR
        return float(gaps.mean() + _NEGLIGIBLE * other.cost) / max(error, 1e-12 * other.cost)


class Standings:
    """All plans see the same random numbers, so a gap between two is known better than either's own figure."""

    def __init__(
        self, simulator: Simulator, tariff: Tariff, confidence: float | None, progress: Callable[[float], None]
    ) -> None:
        self.simulator, self.tariff, self.confidence, self.progress = simulator, tariff, confidence, progress
        self._known: dict[tuple[Plan, int], Standing] = {}
        self._usual_spread: float | None = None

    def after(self, count: int, plans: Sequence[Plan]) -> list[Standing]:
        """With too few replications to tell how far a plan's hours spread, the first plan's spread stands in."""
        if count < FEWEST_FOR_A_SPREAD and self._usual_spread is None:
            self.simulator.run({plans[0]: FEWEST_FOR_A_SPREAD}, self.progress)
            hours = self.simulator.hours(plans[0], FEWEST_FOR_A_SPREAD)
            self._usual_spread = float(hours.std(ddof=1) / hours.mean())
        self.simulator.run(dict.fromkeys(plans, count), self.progress)
        for plan in plans:
            if (plan, count) not in self._known:
                self._known[plan, count] = self._standing(plan, count)
        return [self._known[plan, count] for plan in plans]

    def _standing(self, plan: Plan, count: int) -> Standing:
        runs = self.simulator.usage(plan, count)
        mean = float(runs.hours.mean())
        spread = float(runs.hours.std(ddof=1)) if count >= FEWEST_FOR_A_SPREAD else (self._usual_spread or 0.0) * mean
        finish, error = mean, spread / sqrt(count)
        if confidence := self.confidence:
            z = NormalDist().inv_cdf(confidence)
            finish = mean + z * spread
            error *= sqrt(confidence * (1 - confidence)) / NormalDist().pdf(z)
            if count * (1 - confidence) >= _FEWEST_IN_THE_TAIL:
                finish = float(np.quantile(runs.hours, confidence, method="inverted_cdf"))
        return Standing(plan, self.tariff.cost(runs), mean, finish, error)


def contenders(ranked: Sequence[Standing], latest: float) -> list[Standing]:
    """The leader, and then those that more replications could put first, the likeliest first.

    A plan is out if it is clearly late, or clearly no cheaper than one that is clearly on time.
    """
    leader, *others = ranked
    safe = next((each for each in ranked if each.lateness(latest) < -_CLEAR), None)
    possible = [each for each in others if each.lateness(latest) < _CLEAR and each is not safe]
    if safe:
        possible = [each for each in possible if each.dearness(safe) < _CLEAR]
    if leader.finish <= latest:
        possible.sort(key=lambda each: max(each.lateness(latest), each.dearness(leader)))
    # The safe plan goes on too: it is the answer if those before it turn out late.
    fallback = [safe] if safe and safe is not leader else []
    return [leader, *possible[:1], *fallback, *possible[1:]]


def is_settled(left: Sequence[Standing], latest: float) -> bool:
    """Whether one contender is left, and is clearly on time or clearly late."""
    leader = left[0]
    return len(left) == 1 and abs(leader.lateness(latest)) > _CLEAR and len(leader.costs) >= FEWEST_FOR_A_SPREAD


def at_the_line(winner: Standing, others: Iterable[Standing], latest: float) -> list[Plan]:
    """Those that are cheaper than the winner, and late by less than chance explains."""
    return [each.plan for each in others if each.cost < winner.cost and each.lateness(latest) <= _CLOSE]


def too_close(winner: Standing, others: Iterable[Standing], latest: float) -> list[Plan]:
    """Those that may be on time and are not dearer than the winner at 95% confidence, the cheapest first."""
    close = []
    for each in sorted(others, key=lambda each: each.cost):
        gaps = each.costs - winner.costs
        may_be_cheaper = len(gaps) > 1 and gaps.mean() <= margin95(gaps)
        if each.plan != winner.plan and each.lateness(latest) <= _CLOSE and may_be_cheaper:
            close.append(each.plan)
    return close
