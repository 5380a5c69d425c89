"""Running the kernel on all cores. Results do not depend on how the work is divided among them."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple, TypeVar

import numpy as np

from acterm import extras
from acterm.arrays import Floats, Ints
from acterm.errors import InputError
from acterm.simulation import layout
from acterm.simulation.layout import Records
from acterm.terminal.work import Work

MOST_LAPS_IN_ALL = 10**10
LAPS_A_TASK = 100_000  # About 30 ms: short enough for progress and for Ctrl+C, and long beside a task's overhead.
_MOST_OTHER_MOVES = 200_000_000  # In one replication: about ten seconds.
_Task = TypeVar("_Task")
_Result = TypeVar("_Result")


class Played(NamedTuple):
    """`tallies` is (plans, replications), and `stays` (plans, replications, calls) if they were kept."""

    tallies: Records
    stays: Records
    visits: int


class Stage:
    """The rules and the random numbers that plays share. Each `stream` of a seed has numbers of its own."""

    def __init__(self, rules: Records, seed: int, stream: int) -> None:
        extras.require("simulation", "Simulation")
        self.rules, self.key = (
            rules,
            int(np.random.SeedSequence((seed, stream)).generate_state(1, np.uint64).view(np.int64)[0]),
        )

    def play(
        self, calls: Records, units: Ints, runs: range, keep_stays: bool = False, trace: Records | None = None
    ) -> Played:
        """`calls` is (replications, calls), or has one row for all."""
        from acterm.simulation import compiling

        terminal = np.empty(1, layout.TERMINAL)
        terminal["rules"] = self.rules
        tallies = np.zeros((len(units), len(runs)), layout.TALLY)
        stays = np.zeros((*(tallies.shape if keep_stays else (1, 1)), calls.shape[1]), layout.STAY)
        trace = np.zeros(0, layout.TRACE) if trace is None else trace
        inputs = (terminal, self.key, runs.start, np.ascontiguousarray(calls), np.ascontiguousarray(units))
        visits = compiling.replicate()(*inputs, tallies, stays, trace)
        assert not tallies["unfinished"].any(), "the simulation came to a standstill"
        return Played(tallies, stays, visits)


def on_all_cores(
    play: Callable[[_Task], _Result], tasks: Sequence[_Task], progress: Callable[[float], None]
) -> Iterator[_Result]:
    """The results in the order of the tasks."""
    from acterm.simulation import compiling

    compiling.replicate()
    pool = ThreadPoolExecutor(compiling.cores())
    try:
        for finished, result in enumerate(pool.map(play, tasks), 1):
            yield result
            progress(finished / len(tasks))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def whole_laps(laps: Floats, is_double: Sequence[bool]) -> Ints:
    """Round the double cycles, and give the lifts that this frees or takes to the other phases. Shape (calls, phases).

    A call with any boxes keeps at least one lap.
    """
    pairs = (laps * is_double).sum(axis=1, keepdims=True)
    change = np.rint(pairs) - pairs
    whole: Ints = np.maximum(np.rint(laps + np.where(is_double, change, -change) * (laps > 0)), 0).astype(np.int64)
    lost = np.flatnonzero(laps.any(axis=1) & ~whole.any(axis=1))
    whole[lost, (laps[lost] > 0).argmax(axis=1)] = 1
    return whole


def refuse_endless_other_moves(call: Work, minutes: float) -> None:
    """`minutes` is about as long as a replication can last."""
    if (count := minutes * sum(each.per_minute for each in call.other_moves)) > _MOST_OTHER_MOVES:
        raise InputError(
            f"other_moves: about {count:,.0f} would come while this work lasts, past the limit of "
            f"{_MOST_OTHER_MOVES:,} for a simulation. Check their rate and the dates, or use --method buzen."
        )
