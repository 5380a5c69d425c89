"""The clock on which a table's times were listed, beside the steady one on which they are worked with."""

from bisect import bisect_right
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Clock(NamedTuple):
    """From each of `changes` on, the listed clock is that many seconds `ahead` of the steady one."""

    changes: tuple[datetime, ...] = ()
    ahead: tuple[int, ...] = ()

    @classmethod
    def of(cls, steady: NDArray[np.datetime64], listed: NDArray[np.datetime64]) -> "Clock":
        """From the same times on both clocks, in any order. A change is put at the first time that shows it."""
        order = np.argsort(steady, kind="stable")[: int((~np.isnat(steady)).sum())]
        ahead = (listed - steady)[order].astype(np.int64)
        changed = np.flatnonzero(np.diff(ahead, prepend=0))
        return cls(tuple(steady[order][changed].tolist()), tuple(ahead[changed].tolist()))

    def as_listed(self, steady: datetime) -> datetime:
        """Any time, listed or worked out, as the table would list it."""
        if not self.changes:
            return steady
        passed = bisect_right(self.changes, steady)
        return steady + timedelta(seconds=self.ahead[passed - 1] if passed else 0)
