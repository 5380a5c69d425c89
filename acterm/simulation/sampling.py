"""How many replications a figure gets, and what they say of a plan."""

from collections.abc import Callable, Sequence
from math import ceil
from typing import NamedTuple

from acterm.queueing import Floats
from acterm.simulation.simulator import Simulator
from acterm.simulation.statistics import replications_for
from acterm.terminal.plan import Plan
from acterm.terminal.pricing import latest_hours

MOST_REPLICATIONS = 200_000
FEWEST_REPLICATIONS = 20
_FEWEST_FOR_A_SHARE = 200


class Target(NamedTuple):
    """The deadline in hours, to be met on average or with a given confidence."""

    deadline: float | None
    confidence: float | None

    def on_time_share(self, hours: Floats) -> float | None:
        return None if self.deadline is None else float((hours <= latest_hours(self.deadline)).mean())

    def is_met(self, hours: Floats) -> bool:
        if self.confidence is None:
            return bool(hours.mean() <= latest_hours(self.deadline))
        return (self.on_time_share(hours) or 0.0) >= self.confidence

    def replications(self, hours: Floats) -> int:
        """Enough to see 25 late calls at the stated confidence, unless the deadline is far from every call."""
        if self.confidence is None or abs((self.deadline or 0.0) - hours.mean()) > 6 * hours.std():
            return 0
        return ceil(25 / (1 - self.confidence) - 1e-6)


class Sampling(NamedTuple):
    """A fixed number of `replications`, or as many as give the mean hours to within `precision`."""

    replications: int | None
    precision: float
    fewest: int = FEWEST_REPLICATIONS

    def thorough(self, simulator: Simulator, laps: int) -> "Sampling":
        """With enough replications to quote percentiles and a chance of being on time, as far as `laps` allow."""
        return self._replace(fewest=max(FEWEST_REPLICATIONS, min(_FEWEST_FOR_A_SHARE, laps // simulator.effort)))

    def needed(self, hours: Floats, target: Target) -> int:
        wanted = max(replications_for(hours, self.precision), target.replications(hours))
        return self.replications or min(wanted, MOST_REPLICATIONS)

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
            # A tenth to spare saves many small rounds.
            pending = {p: min(ceil(1.1 * need), MOST_REPLICATIONS) for p, need in needs.items() if need > counts[p]}
        return counts
