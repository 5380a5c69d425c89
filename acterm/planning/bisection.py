"""The least count that is enough, in few trials."""

from bisect import bisect_left
from collections.abc import Callable


def least_enough(counts: range, is_enough: Callable[[int], bool], near: int | None = None) -> int | None:
    """None if not even the last is enough. It strides away from `near`, or from the first, and then halves."""
    if not counts:
        return None
    start = 0 if near is None else min(max(near, counts[0]), counts[-1]) - counts[0]
    low = high = start
    stride = 1
    if is_enough(counts[start]):
        while (low := high - stride) >= 0 and is_enough(counts[low]):
            high, stride = low, 2 * stride
    else:
        while low < len(counts) - 1 and not is_enough(counts[high := min(low + stride, len(counts) - 1)]):
            low, stride = high, 2 * stride
        if low == len(counts) - 1:
            return None
    return counts[bisect_left(counts, True, max(low + 1, 0), high, key=is_enough)]
