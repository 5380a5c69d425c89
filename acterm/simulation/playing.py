"""Handing work to the kernel, and the limits of what it is given."""

from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from acterm import extras
from acterm.arrays import Floats, Ints
from acterm.errors import InputError
from acterm.progress import unheard
from acterm.simulation import layout, threads
from acterm.simulation.layout import Records
from acterm.terminal.work import Work

MOST_LAPS_IN_ALL = 10**10
LAPS_A_TASK = 20_000  # About 6 ms: long beside a task's overhead, and short enough to share among the cores.
_MOST_OTHER_MOVES = 200_000_000  # In one replication: about ten seconds.


class Task(NamedTuple):
    """Some replications of some plans. `calls` is (replications, calls), or has one row for all."""

    calls: Records
    units: Ints
    runs: range
    keeps_stays: bool = False
    visits_kept: int = 0


class TaskResult(NamedTuple):
    """`tallies` is (plans, replications), and `stays` (plans, replications, calls) if they were kept.

    If any visits were kept, `visits` counts all that the last replication made, and `trace` has the first of them.
    """

    tallies: Records
    stays: Records
    trace: Records
    visits: int


class Player:
    """The rules and the random numbers that plays share. Each `stream` of a seed has numbers of its own."""

    def __init__(self, rules: Records, seed: int, stream: int) -> None:
        extras.require("simulation", "Simulation")
        self._rules = rules
        self.key = int(np.random.SeedSequence((seed, stream)).generate_state(1, np.uint64).view(np.int64)[0])

    def play(self, tasks: Sequence[Task], progress: Callable[[float], None] = unheard) -> list[TaskResult]:
        """On all cores. An interruption also ends the replications that are under way."""
        replicate, stop = _kernel(), np.zeros(1, np.int64)

        def one(task: Task) -> TaskResult:
            terminal = np.empty(1, layout.TERMINAL)
            terminal["rules"] = self._rules
            tallies = np.zeros((len(task.units), len(task.runs)), layout.TALLY)
            stays = np.zeros((*(tallies.shape if task.keeps_stays else (1, 1)), task.calls.shape[1]), layout.STAY)
            trace = np.zeros(task.visits_kept, layout.TRACE)
            calls, units = np.ascontiguousarray(task.calls), np.ascontiguousarray(task.units, np.int64)
            visits = replicate(terminal, self.key, task.runs.start, calls, units, tallies, stays, trace, stop)
            assert not tallies["unfinished"].any(), "the simulation came to a standstill"
            return TaskResult(tallies, stays, trace, visits)

        try:
            return threads.on_all_cores(one, tasks, progress)
        finally:
            stop[0] = True


@cache
def _kernel() -> Callable[..., int]:
    from acterm.simulation import compiling
    from acterm.simulation.kernel import events

    if compiling.is_switched_off():
        raise InputError(
            "NUMBA_DISABLE_JIT: is set, and a simulation that is not compiled would take hours. "
            "Unset it, or use --method buzen."
        )
    no_plans = np.zeros(1, layout.TERMINAL), 0, 0, np.zeros((0, 0), layout.CALL), np.zeros((0, 0), np.int64)
    no_results = np.zeros((0, 0), layout.TALLY), np.zeros((0, 0, 0), layout.STAY), np.zeros(0, layout.TRACE)
    sources = [*Path(events.__file__).parent.glob("*.py"), Path(layout.__file__)]
    return compiling.compiled(events.replicate, (*no_plans, *no_results, np.zeros(1, np.int64)), sources)


def whole_laps(laps: Floats, is_double: Sequence[bool]) -> Ints:
    """Round the double cycles, and give the lifts that this frees or takes to the other phases. Shape (calls, phases).

    A call with any boxes keeps at least one lap.
    """
    pairs = np.where(is_double, laps, 0.0).sum(axis=1, keepdims=True)
    change = np.rint(pairs) - pairs
    changed = np.where(laps > 0, laps + np.where(is_double, change, -change), 0.0)
    whole: Ints = np.maximum(np.rint(changed), 0).astype(np.int64)
    lost = np.flatnonzero(laps.any(axis=1) & ~whole.any(axis=1))
    whole[lost, (laps[lost] > 0).argmax(axis=1)] = 1
    return whole


def refuse_endless_other_moves(work: Work, minutes: float) -> None:
    """`minutes` is about as long as a replication can last."""
    if (count := minutes * sum(each.per_minute for each in work.other_moves)) > _MOST_OTHER_MOVES:
        raise InputError(
            f"other_moves: about {count:,.0f} would come while this work lasts, past the limit of "
            f"{_MOST_OTHER_MOVES:,} for a simulation. Check their rate and the dates, or use --method buzen."
        )
