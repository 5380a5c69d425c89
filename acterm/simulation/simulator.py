"""Replications of a call for any plans, on all cores.

Each block of replications has its own generator, seeded by (seed, stream, block). So results do not depend on the
number of cores, every plan sees the same random numbers, and a run can be extended without being repeated. A block is
one replication, unless the call is so short that making its generator would take longer than playing it.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from acterm import extras
from acterm.arrays import Floats
from acterm.errors import InputError
from acterm.simulation import layout
from acterm.simulation.layout import Records
from acterm.terminal.call import Call
from acterm.terminal.plan import AGVS, Plan
from acterm.terminal.usage import Usage

MOST_LAPS = 5_000_000
MOST_LAPS_IN_ALL = 10**10
MOST_REPLICATIONS_IN_ALL = 2_000_000
_LAPS_A_TASK = 100_000
_LAPS_A_BLOCK = 1000
_OVERHEAD_LAPS = 50
_LAPS_DRAWN_AT_ONCE, _MOST_LAPS_SHARED = 256, 100_000
_MOST_PLANS_TOGETHER = 32


class _Task(NamedTuple):
    plans: Sequence[Plan]
    blocks: range


class Simulator:
    def __init__(self, call: Call, seed: int, stream: int) -> None:
        if call.laps > MOST_LAPS:
            raise InputError(
                f"workload: {call.laps:,.0f} laps are past the limit of {MOST_LAPS:,} for a simulation. "
                "Simulate a shorter period, or solve with --method buzen."
            )
        extras.require("simulation", "Simulation")
        self.call, self.seed, self.stream = layout.in_whole_laps(call), seed, stream
        self._laps, self._script = int(self.call.laps), layout.script(self.call)
        self.effort = self._laps + _OVERHEAD_LAPS
        self._block = 1 if self._laps >= _LAPS_A_BLOCK else 4 * _LAPS_A_BLOCK // self.effort
        self._tallies: dict[Plan, Records] = {}

    def done(self, plan: Plan) -> int:
        return len(self._tallies.get(plan, ()))

    def run(self, wanted: Mapping[Plan, int], progress: Callable[[float], None] = lambda share: None) -> None:
        """Bring each plan up to its wanted number of replications."""
        lacking = {plan: count for plan, count in wanted.items() if count > self.done(plan)}
        if not lacking:
            return
        total = sum(count - self.done(plan) for plan, count in lacking.items())
        if total * self.effort > MOST_LAPS_IN_ALL or total > MOST_REPLICATIONS_IN_ALL:
            raise InputError(
                f"Simulation: {total:,} replications of {self.call.laps:,.0f} laps, over {len(wanted):,} plan(s), "
                f"are past the limit of {MOST_REPLICATIONS_IN_ALL:,} replications or {MOST_LAPS_IN_ALL:,} laps. "
                "Use fewer plans or --replications, or a wider --precision."
            )
        from acterm.simulation import compiling

        compiling.replicate()
        tasks = list(self._tasks(lacking))
        parts = {plan: [self._tallies[plan][:, None].view(np.float64)] if self.done(plan) else [] for plan in lacking}
        pool = ThreadPoolExecutor(compiling.cores())
        try:
            for finished, (task, tallies) in enumerate(zip(tasks, pool.map(self._play, tasks), strict=True)):
                for plan, row in zip(task.plans, tallies, strict=True):
                    parts[plan].append(row)
                progress((finished + 1) / len(tasks))
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
        for plan, pieces in parts.items():  # As plain numbers, which NumPy joins many times faster than records.
            self._tallies[plan] = np.concatenate(pieces).view(layout.TALLY)[:, 0]

    def _tasks(self, wanted: Mapping[Plan, int]) -> Iterator[_Task]:
        """Plans that lack the same blocks are played together. Each plan's blocks come in order."""
        spans = {plan: (self.done(plan) // self._block, -(-count // self._block)) for plan, count in wanted.items()}
        together = max(1, min(_MOST_PLANS_TOGETHER, 3 * _MOST_LAPS_SHARED // self.effort))
        together = together if self._laps <= _MOST_LAPS_SHARED else 1
        for low, high in pairwise(sorted({end for span in spans.values() for end in span})):
            plans = [plan for plan, (first, last) in spans.items() if first <= low < last]
            for start in range(0, len(plans), together):
                some = plans[start : start + together]
                step = max(1, _LAPS_A_TASK // (self.effort * self._block * len(some)))
                yield from (_Task(some, range(first, min(first + step, high))) for first in range(low, high, step))

    def _play(self, task: _Task, trace: Records | None = None) -> Floats:
        """Shape (plans, replications, the numbers of a tally)."""
        from acterm.simulation import compiling

        rows = self._laps if len(task.plans) > 1 else _LAPS_DRAWN_AT_ONCE
        table, units = np.empty((rows, layout.MOST_VISITS + 1), layout.DRAW), self.call.units(task.plans)
        tallies = np.zeros((len(task.blocks), len(task.plans), self._block), layout.TALLY)
        trace = np.zeros(0, layout.TRACE) if trace is None else trace
        for out, block in zip(tallies, task.blocks, strict=True):
            rng = np.random.Generator(np.random.SFC64((block, self.stream, self.seed)))
            compiling.replicate()(rng, *self._script, table, units, out, trace)
        return tallies.view(np.float64).swapaxes(0, 1).reshape(len(task.plans), len(task.blocks) * self._block, -1)

    def visits(self, plan: Plan) -> Records:
        """Every crane visit of the first replication, in order of arrival: see `layout.TRACE`."""
        trace = np.zeros(sum(int(phase.laps) * len(phase.visits) for phase in self.call.phases), layout.TRACE)
        self._play(_Task([plan], range(1)), trace)
        return trace

    def minutes(self, plan: Plan, count: int, field: str) -> Floats:
        """One field of `layout.TALLY`, with a row for each of the first `count` replications."""
        return np.asarray(np.maximum(self._tallies[plan][field][:count], 0.0))

    def hours(self, plan: Plan, count: int) -> Floats:
        return np.asarray(self._tallies[plan]["duty"][:count, AGVS] / 60)

    def usage(self, plan: Plan, count: int) -> Usage:
        """A row for each of the first `count` replications."""
        duty, busy, held, wait, stopped = (
            self.minutes(plan, count, field) for field in ("duty", "busy", "held", "wait", "stopped")
        )
        waiting = wait.sum(axis=1) / self._laps
        return Usage(
            units=np.broadcast_to(self.call.units([plan]), duty.shape),
            hours=self.hours(plan, count),
            duty_hours=duty / 60,
            busy_hours=busy / 60,
            stopped_hours=stopped / 60,
            lap_minutes=(held.sum(axis=1) + busy[:, AGVS]) / self._laps + waiting,
            wait_minutes=waiting,
        )

    def phase_hours(self, plan: Plan, count: int) -> dict[str, float]:
        """Mean hours from the end of one phase to the end of the next."""
        ends = np.maximum.accumulate(self.minutes(plan, count, "end"), axis=1).mean(axis=0) / 60
        return dict(zip((phase.name for phase in self.call.phases), np.diff(ends, prepend=0.0).tolist(), strict=False))
