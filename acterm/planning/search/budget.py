"""How much a search may evaluate. Work is counted in simulated laps, never in time, so that results can be repeated."""

from math import ceil
from typing import NamedTuple

_LAPS_FOR_ONE_PER_CENT = 5_000_000  # About half a second, which is worth spending to save 1% of a plan's cost.
_NEVER_WORTH = 0.001  # A smaller saving is lost in a simulation's own chance.
_WITHIN = 0.01  # Plans are to be within this share of the best, however long that takes. The answer aims at half of it.
_LAPS_A_ROUND = 200_000  # They take about as long to simulate as their plans take to choose.
LAPS_FOR_EVERY_PLAN = 18_000_000  # Up to about two seconds, it is simplest to try them all.
MOST_ROUNDS = 25  # A search usually ends within ten. This ends one whose formula keeps misleading it.
FRUITLESS_ROUNDS = 3  # A goal that is in reach is met by then, or else by the largest plan.


class Budget(NamedTuple):
    """What follows from the `laps` that one evaluation takes, in so many `replications`."""

    laps: float
    replications: int = 1

    def covers(self, plans: int) -> bool:
        """Whether so many plans can all be evaluated."""
        return plans <= round(LAPS_FOR_EVERY_PLAN / self.laps)

    def least_saving(self, is_the_answer: bool) -> float:
        """The share of the cost that an evaluation must be expected to save."""
        worth = max(0.01 * self.laps / _LAPS_FOR_ONE_PER_CENT, _NEVER_WORTH)
        return min(worth, _WITHIN / 2 if is_the_answer else _WITHIN)

    @property
    def plans_a_round(self) -> int:
        """How many plans are evaluated together. Even the slowest make two replications, to keep two cores busy."""
        return max(ceil(_LAPS_A_ROUND / self.laps), ceil(2 / self.replications))
