"""How many replications a figure gets, and what they say of a plan."""

from collections.abc import Callable, Sequence
from math import ceil
from typing import NamedTuple

from acterm.arrays import Floats
from acterm.simulation.simulator import Simulator
from acterm.simulation.statistics import margin95, replications_for
from acterm.terminal.plan import Plan
from acterm.terminal.pricing import latest_hours

MOST_REPLICATIONS = 200_000
DEFAULT_PRECISION = 0.002


class Target(NamedTuple):
    """The deadline in hours, to be met on average or with a given confidence.

    `charging_hours` is how long the chargers need for the call's charging. No call is on time unless they are.
    """

    deadline: float | None
    confidence: float | None
    charging_hours: float = 0.0

    @property
    def is_charged_in_time(self) -> bool:
        return self.charging_hours <= latest_hours(self.deadline)

    def on_time_share(self, hours: Floats) -> float | None:
        if self.deadline is None:
            return None
        return float((hours <= latest_hours(self.deadline)).mean()) if self.is_charged_in_time else 0.0

    def is_met(self, hours: Floats) -> bool:
        if self.confidence is None:
            return self.is_charged_in_time and bool(hours.mean() <= latest_hours(self.deadline))
        return (self.on_time_share(hours) or 0.0) >= self.confidence

    def replications(self, hours: Floats) -> int:
        """Enough to see 25 late calls at the stated confidence, unless the deadline is far from every call."""
        if self.confidence is None or abs((self.deadline or 0.0) - hours.mean()) > 6 * hours.std():
            return 0
        return ceil(25 / (1 - self.confidence) - 1e-6)

    def is_in_doubt(self, hours: Floats) -> bool:
        """Whether the 95% interval reaches both sides of being on time."""
        if self.deadline is None or not self.is_charged_in_time:
            return False
        if self.confidence is None:
            return bool(abs(hours.mean() - self.deadline) < margin95(hours))
        gap = (self.on_time_share(hours) or 0.0) - self.confidence
        return bool(self.replications(hours)) and gap**2 * len(hours) < 4 * self.confidence * (1 - self.confidence)


class Sampling(NamedTuple):
    """A fixed number of `replications`, or from `fewest` to `most` until the mean hours are known to `precision`.

    While it is in doubt whether a plan is on time, it gets more, up to `most_in_doubt`.
    """

    replications: int | None
    precision: float
    fewest: int
    most: int
    most_in_doubt: int

    @classmethod
    def of(cls, simulator: Simulator, replications: int | None, precision: float | None) -> "Sampling":
        """For a plan that is looked at: enough to quote percentiles and a chance of being on time.

        Unless a precision is asked for, a short call stops early: its mean is then known to a fraction of a minute,
        far within the spread between one call and the next.
        """

        def within(laps: int, fewest: int, most: int) -> int:
            return max(fewest, min(most, laps // simulator.effort))

        fewest = within(1_000_000, within(1_000_000, 5, 20), 200)
        most = MOST_REPLICATIONS if precision else within(1_000_000, 1000, 10_000)
        return cls(replications, precision or DEFAULT_PRECISION, fewest, most, within(4_000_000, 0, 2 * most))

    @property
    def quick(self) -> "Sampling":
        """For one plan among many: no more than the precision needs."""
        most = self.most if self.most == MOST_REPLICATIONS else self.most // 2
        return self._replace(fewest=min(self.fewest, 20), most=most, most_in_doubt=0)

    def needed(self, hours: Floats, target: Target) -> int:
        if self.replications:
            return self.replications
        # A tenth to spare saves many small rounds.
        precise, count = replications_for(hours, self.precision), len(hours)
        wanted = max(min(ceil(1.1 * precise), self.most) if precise > count else 0, target.replications(hours))
        if wanted <= count and target.is_in_doubt(hours):
            wanted = min(2 * count, self.most_in_doubt)
        return min(wanted, MOST_REPLICATIONS)

    def settle(
        self, simulator: Simulator, plans: Sequence[Plan], target: Target, progress: Callable[[float], None]
    ) -> dict[Plan, int]:
        """Run each plan until its figures are good enough, and return how many replications that took."""
        pending = dict.fromkeys(plans, self.replications or self.fewest)
        counts: dict[Plan, int] = {}
        while pending:
            simulator.run(pending, progress)
            counts |= pending
            needs = {plan: self.needed(simulator.hours(plan, count), target) for plan, count in pending.items()}
            pending = {plan: need for plan, need in needs.items() if need > counts[plan]}
        return counts
