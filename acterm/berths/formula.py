"""Vessels through the berths and under the quay cranes at a formula's rates: from a traffic to its timetable.

A row is one plan with one replication of the arrivals. `formula_events` fills the rows, as ordinary Python while the
work is small or numba is not installed, and otherwise compiled and on all cores. The figures are the same either way.
"""

import inspect
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from acterm import extras
from acterm.arrays import Floats, Ints
from acterm.berths import formula_events, speeds
from acterm.berths.formula_events import Calls
from acterm.berths.rates import NO_SPEEDS, Rates
from acterm.berths.speeds import Speeds
from acterm.simulation import threads
from acterm.terminal.plan import QUAY
from acterm.terminal.traffic import ROUNDING_METRES, Timetable, Traffic

_ROUNDING_LAPS = 1e-9
_EVENTS_WORTH_COMPILING = 15_000  # Python does them in about half the time that loading numba takes.
_EVENTS_A_TASK = 10_000  # Compiled, long beside a task's overhead; in Python, short enough for progress.
_events_so_far = 0


class _Stages(NamedTuple):
    """The calls' work in order, cut wherever the phase or the cranes wanted change."""

    call: Ints
    phase: Ints
    laps: Floats
    takes: Ints

    @classmethod
    def of(cls, traffic: Traffic) -> "_Stages":
        ends = traffic.laps.cumsum(axis=1)
        eases = traffic.share_before_easing * ends[:, -1]
        edges = np.sort(np.column_stack([np.zeros(traffic.calls), ends, eases]), axis=1)
        lengths = np.diff(edges, axis=1)
        call, index = np.nonzero(lengths > _ROUNDING_LAPS)
        laps = lengths[call, index]
        middle = edges[call, index] + laps / 2
        phase = (ends[call] < middle[:, None]).sum(axis=1, dtype=np.int64)
        takes = traffic.takes[call]
        return cls(call, phase, laps, np.where(middle > eases[call], takes - 1, takes))


def timetables(rates: Rates, traffic: Traffic, plans: Ints, progress: Callable[[float], None]) -> Timetable:
    """Work out when each call berths, starts and leaves, under each plan and in each replication."""
    calls, most_cranes = _calls(traffic), int(plans[:, QUAY].max())
    if _can_overlap(calls, most_cranes):
        tables = rates.speeds(plans, int(calls.takes.max()))
    else:
        tables = rates.speeds_alone(plans)
    times = np.zeros((4, len(plans), traffic.replications, traffic.calls))
    rows, events_a_row = len(plans) * traffic.replications, traffic.calls + len(calls.laps)
    tasks = threads.divided(range(rows), _EVENTS_A_TASK // events_a_row)

    if _repays_compiling(rows * events_a_row) and (compiled := _compiled()):
        threads.on_all_cores(lambda task: compiled(calls, tables, task.start, task.stop, times), tasks, progress)
    else:
        # Python reads a memoryview's numbers several times as fast as an array's, and works faster with them.
        calls, tables = Calls._make(map(_viewed, calls)), Speeds._make(map(_viewed, tables))
        for task in tasks:
            formula_events.fill_rows(calls, tables, task.start, task.stop, _viewed(times))
            progress(task.stop / rows)
    return Timetable(*times)


def _calls(traffic: Traffic) -> Calls:
    """Put the traffic into the form that the event loop reads. Its types are fixed, so that it is compiled once."""
    stages = _Stages.of(traffic)
    return Calls(
        order=np.ascontiguousarray(np.argsort(traffic.arrival, axis=1, kind="stable"), np.int64),
        arrival=np.array(traffic.arrival, float, order="C"),
        pace=np.array(traffic.pace, float, order="C"),
        metres=np.array(traffic.metres, float),
        idle_stay=np.full(traffic.calls, traffic.idle_stay, float),
        first_stage=np.searchsorted(stages.call, np.arange(traffic.calls + 1)).astype(np.int64),
        phase=stages.phase,
        laps=stages.laps,
        takes=stages.takes,
        berths=int(traffic.berths or traffic.calls),
        quay_metres=float(traffic.quay_metres + ROUNDING_METRES),
        half_setup=float(traffic.setup / 2),
    )


def _can_overlap(calls: Calls, quay_cranes: int) -> bool:
    """Whether two vessels can be at work at once: they have room, and the first leaves a crane for the second."""
    has_room = calls.berths > 1 and np.sort(calls.metres)[:2].sum() <= calls.quay_metres
    return bool(has_room and (calls.takes < quay_cranes).any())


def _repays_compiling(events: int) -> bool:
    """Whether this process has enough events to work out, so far, to make up for loading numba."""
    global _events_so_far
    _events_so_far += events
    return _events_so_far > _EVENTS_WORTH_COMPILING or "numba" in sys.modules


def _viewed(value: Any) -> Any:
    return value.data if isinstance(value, np.ndarray) else value


@cache
def _compiled() -> Callable[..., None] | None:
    if not extras.is_installed("simulation"):
        return None
    from acterm.simulation import compiling

    if compiling.is_switched_off():
        return None
    compiling.allow_calls_to(formula_events, speeds)
    one_call = np.ones((1, 1))
    traffic = Traffic(one_call, one_call, np.ones(1), np.ones(1), one_call, np.ones(1))
    no_rows = (_calls(traffic), NO_SPEEDS, 0, 0, np.zeros((0,) * 4))
    sources = [Path(inspect.getfile(module)) for module in (formula_events, speeds)]
    return compiling.compiled(formula_events.fill_rows, no_rows, sources)
