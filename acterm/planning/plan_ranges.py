"""Ranges of plans for the branch and bound, and the rounding by which figures count as equal."""

from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats, Ints, Mask
from acterm.terminal.plan import AGVS

_NOISE_BITS = 16  # Figures that agree to about 11 decimal digits are equal.
_WORTH_A_CUT = 1 / 3  # Of the most doubt that any one range leaves in a box's cost.


def rounded(values: Floats) -> Ints:
    """Turn positive floats into integers in the same order, so that noise in the last bits does not separate them."""
    return (np.abs(values).view(np.int64) + (1 << _NOISE_BITS - 1)) >> _NOISE_BITS


class PlanRanges(NamedTuple):
    """Ranges of plans, with a `bound` on the cost of each. `low` and `high` index the counts, ends included."""

    low: Ints
    high: Ints
    bound: Ints

    def take(self, rows: Ints | Mask) -> "PlanRanges":
        return PlanRanges(*(field[rows] for field in self))

    def join(self, other: "PlanRanges") -> "PlanRanges":
        return PlanRanges(*map(np.concatenate, zip(self, other, strict=True)))

    def schedule_count(self) -> int:
        return int((self.high - self.low + 1)[:, :AGVS].prod(axis=1).sum())

    def halved(self, widths: Ints, prices: Floats) -> "PlanRanges":
        """Cut each range across the counts that leave its cost most in doubt. `widths` are in units of equipment."""
        doubt = widths * prices
        doubt = np.where(doubt.any(axis=1, keepdims=True), doubt, widths)
        cut = (doubt > 0) & (doubt >= _WORTH_A_CUT * doubt.max(axis=1, keepdims=True, initial=0))
        boxes = self._replace(high=self.high.copy())
        for group in np.flatnonzero(cut.any(axis=0)):
            rows = cut[:, group]
            upper = boxes.take(rows)
            middle = (upper.low[:, group] + upper.high[:, group]) // 2
            upper.low[:, group], boxes.high[rows, group] = middle + 1, middle
            boxes, cut = boxes.join(upper), np.concatenate([cut, cut[rows]])
        return boxes
