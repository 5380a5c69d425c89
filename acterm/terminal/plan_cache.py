"""Figures that are worked out once for each plan, and then remembered."""

from collections.abc import Callable

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.terminal.plan import AGVS

_BITS_A_COUNT = 12  # Room for 4,095 units, which is more than any plan may have.


def codes(plans: Ints) -> Ints:
    """Turn each plan or schedule into one number. The numbers sort as the counts do."""
    return np.asarray(plans @ (1 << _BITS_A_COUNT * np.arange(plans.shape[1], dtype=np.int64)[::-1]))


def distinct(plans: Ints) -> Ints:
    """Drop the repeats among these plans, and keep their order."""
    return plans[np.sort(np.unique(codes(plans), return_index=True)[1])]


def first_of_each_schedule(plans: Ints) -> Ints:
    """The rows at which each combination of cranes first comes, in order."""
    return np.sort(np.unique(codes(plans[:, :AGVS]), return_index=True)[1])


class PlanCache:
    """Remembers the row of figures that `work_out` gives for each plan. `plans` lists them as they came."""

    def __init__(self, work_out: Callable[[Ints], Floats]) -> None:
        self._work_out = work_out
        self.plans: Ints = np.empty((0, 4), np.int64)
        self._place_of: dict[int, int] = {}
        self._rows: Floats = np.empty((0, 0))

    def unknown(self, plans: Ints) -> Ints:
        """Those of these plans that have not been worked out yet, each once."""
        is_new = [code not in self._place_of for code in codes(plans).tolist()]
        return distinct(plans[is_new]) if any(is_new) else plans[:0]

    def __call__(self, plans: Ints) -> Floats:
        if len(new := self.unknown(plans)):
            self._store(new, self._work_out(new))
        return self._rows[[self._place_of[code] for code in codes(plans).tolist()]]

    def _store(self, plans: Ints, rows: Floats) -> None:
        first, end = len(self.plans), len(self.plans) + len(plans)
        if end > len(self._rows):  # Room for as many again, so that long rows are seldom copied.
            self._rows = np.resize(self._rows, (first + end, rows.shape[1]))
        self._rows[first:end] = rows
        self._place_of.update(zip(codes(plans).tolist(), range(first, end), strict=True))
        self.plans = np.concatenate([self.plans, plans])
