"""The least count that is enough, in few trials."""

from bisect import bisect_left
from collections.abc import Callable

from acterm.terminal.plan import AGVS, Plan


def least_enough(counts: range, is_enough: Callable[[int], bool], near: int | None = None) -> int | None:
    """Find the least of these counts that is enough; None if not even the last is.

    It strides away from `near`, or from the first, and then halves.
    """
    if not counts:
        return None
    start = 0 if near is None else min(max(near, counts[0]), counts[-1]) - counts[0]
    last, stride = len(counts) - 1, 1
    if is_enough(counts[start]):
        high = start
        while high - stride >= 0 and is_enough(counts[high - stride]):
            high, stride = high - stride, 2 * stride
        low = max(high - stride, -1)
    else:
        low = start
        while low < last and not is_enough(counts[min(low + stride, last)]):
            low, stride = min(low + stride, last), 2 * stride
        if low == last:
            return None
        high = min(low + stride, last)
    return counts[bisect_left(counts, True, low + 1, high, key=is_enough)]


def fewest_agvs(plan: Plan, is_enough: Callable[[Plan], bool], has_gangs: bool, most: int) -> int | None:
    """Find the fewest AGVs that are enough with this plan's cranes. Each gang needs one."""
    fleets = range(plan.quay_cranes if has_gangs else 1, most + 1)
    return least_enough(fleets, lambda fleet: is_enough(plan.having(AGVS, fleet)), plan.agvs)
