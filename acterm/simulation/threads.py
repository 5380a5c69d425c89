"""Compiled work on all cores. Results do not depend on how it is divided among them."""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from contextvars import ContextVar
from functools import cache
from itertools import pairwise
from typing import TypeVar

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")
_SECONDS_DEAF = 0.2  # Windows does not break off a wait for Ctrl+C, so no wait is longer than this.
# In a task: set once whoever handed it out has stopped waiting.
_is_over: ContextVar[threading.Event | None] = ContextVar("is_over", default=None)


@cache
def cores() -> int:
    """As numba counts them: those that this process may use, unless NUMBA_NUM_THREADS says otherwise."""
    if (named := os.environ.get("NUMBA_NUM_THREADS", "")).isdecimal():
        return max(int(named), 1)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def divided(items: range, most: int) -> list[range]:
    """Parts of nearly one size, with at most so many items but at least one. Several parts suit the cores evenly."""
    if not items:
        return []
    parts = -(-len(items) // max(most, 1))
    if parts > 1:
        parts = min(-(-parts // cores()) * cores(), len(items))
    edges = [items.start + len(items) * part // parts for part in range(parts + 1)]
    return [range(low, high) for low, high in pairwise(edges)]


def on_all_cores(
    work: Callable[[_Task], _Result], tasks: Sequence[_Task], progress: Callable[[float], None]
) -> list[_Result]:
    """The results in the order of the tasks. This thread only waits, so that it hears Ctrl+C.

    A task may itself hand out tasks. It gives up waiting for them once nobody waits for it.
    """
    is_over, callers_is_over, results = threading.Event(), _is_over.get(), []
    pool = ThreadPoolExecutor(cores(), initializer=_is_over.set, initargs=(is_over,))
    try:
        for future in [pool.submit(work, task) for task in tasks]:
            while True:
                if callers_is_over and callers_is_over.is_set():
                    raise CancelledError
                if wait([future], _SECONDS_DEAF).done:
                    break
            results.append(future.result())
            progress(len(results) / len(tasks))
    finally:
        is_over.set()
        pool.shutdown(wait=False, cancel_futures=True)
    return results
