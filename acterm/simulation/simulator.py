"""Replications of a call for any plans, on all cores.

Replication i of a stream has its own generator, seeded by (seed, stream, i). So results do not depend on the number
of cores, every plan sees the same random numbers, and a run can be extended without being repeated.
"""

from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from acterm import extras
from acterm.errors import InputError
from acterm.queueing import Floats, Ints
from acterm.terminal.call import Call
from acterm.terminal.plan import AGVS, EQUIPMENT, EXPORT, IMPORT, Plan
from acterm.terminal.records import StationRecord
from acterm.terminal.usage import Usage, station_record

MOST_LAPS = 5_000_000
MOST_LAPS_IN_ALL = 10**10
MOST_REPLICATIONS_IN_ALL = 2_000_000
_LAPS_A_TASK = 50_000
_OVERHEAD_LAPS = 500
_FIXED_BELOW_CV = 1e-6


class Simulator:
    def __init__(self, call: Call, seed: int, stream: int) -> None:
        if call.laps > MOST_LAPS:
            raise InputError(
                f"workload: {call.laps:,.0f} laps are past the limit of {MOST_LAPS:,} for a simulation. "
                "Simulate a shorter period, or solve with --method buzen."
            )
        extras.require("simulation", "Simulation")
        from acterm.simulation import kernel

        self.call, self._kernel, self._seeds = _in_whole_laps(call), kernel, (seed, stream)
        self.effort = int(self.call.laps) + _OVERHEAD_LAPS
        self._arguments = _kernel_arguments(self.call)
        self._hours: dict[Plan, Floats] = {}

    def done(self, plan: Plan) -> int:
        return len(self._hours.get(plan, ()))

    def run(self, wanted: Mapping[Plan, int], progress: Callable[[float], None]) -> None:
        """Bring each plan up to its wanted number of replications."""
        total = sum(max(0, count - self.done(plan)) for plan, count in wanted.items())
        if not total:
            return
        if total * self.effort > MOST_LAPS_IN_ALL or total > MOST_REPLICATIONS_IN_ALL:
            raise InputError(
                f"Simulation: {total:,} replications of {self.call.laps:,.0f} laps, over {len(wanted):,} plan(s), "
                f"are past the limit of {MOST_REPLICATIONS_IN_ALL:,} replications or {MOST_LAPS_IN_ALL:,} laps. "
                "Use fewer plans or --replications, or a wider --precision."
            )
        step = max(1, _LAPS_A_TASK // self.effort)
        tasks = [
            (plan, range(first, min(first + step, count)))
            for plan, count in wanted.items()
            for first in range(self.done(plan), count, step)
        ]
        parts: dict[Plan, list[Floats]] = {plan: [self._hours[plan]] if self.done(plan) else [] for plan, _ in tasks}
        pool = ThreadPoolExecutor(self._kernel.cores())
        try:
            for finished, ((plan, _), hours) in enumerate(zip(tasks, pool.map(self._play, tasks), strict=True)):
                parts[plan].append(hours)
                progress((finished + 1) / len(tasks))
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
        self._hours.update({plan: np.concatenate(pieces) for plan, pieces in parts.items()})

    def _play(self, task: tuple[Plan, range]) -> Floats:
        plan, replications = task
        units = self.call.units([plan])[0]
        minutes = np.zeros((len(replications), 4, len(EQUIPMENT)))
        for out, replication in zip(minutes, replications, strict=True):
            rng = np.random.Generator(np.random.SFC64((replication, *self._seeds[::-1])))
            self._kernel.play(rng, units, *self._arguments, out)
        return np.maximum(minutes, 0.0) / 60

    def hours(self, plan: Plan, count: int) -> Floats:
        return np.asarray(self._hours[plan][:count, self._kernel.END].max(axis=1))

    def usage(self, plan: Plan, count: int) -> Usage:
        """A row for each of the first `count` replications.

        Phases overlap as one hands over to the next, so a yard side is on duty from the start of its first lap to
        the end of its last phase.
        """
        kernel, runs, hours = self._kernel, self._hours[plan][:count], self.hours(plan, count)
        duty = np.repeat(hours[:, None], len(EQUIPMENT), axis=1)
        for side in (IMPORT, EXPORT):
            working = [i for i, phase in enumerate(self.call.phases) if side in phase.demands]
            ends = runs[:, kernel.END, : working[-1] + 1].max(axis=1) if working else 0.0
            duty[:, side] = ends - (runs[:, kernel.START, working[0]] if working else 0.0)
        busy, wait = runs[:, kernel.BUSY], runs[:, kernel.WAIT].sum(axis=1)
        units = np.broadcast_to(self.call.units([plan]), duty.shape)
        return Usage(
            units, hours, duty, busy, (busy.sum(axis=1) + wait) * 60 / self.call.laps, wait * 60 / self.call.laps
        )

    def phase_hours(self, plan: Plan, count: int) -> dict[str, float]:
        """Mean hours from the end of one phase to the end of the next."""
        ends = np.maximum.accumulate(self._hours[plan][:count, self._kernel.END], axis=1).mean(axis=0)
        return dict(zip((phase.name for phase in self.call.phases), np.diff(ends, prepend=0.0).tolist(), strict=False))

    def stations(self, plan: Plan, count: int) -> list[StationRecord]:
        usage = self.usage(plan, count).mean()
        waits = self._hours[plan][:count, self._kernel.WAIT].mean(axis=0)
        return [
            station_record(
                EQUIPMENT[group],
                int(usage.units[0, group]),
                float(usage.utilization[0, group]),
                float(waits[group] / usage.duty_hours[0, group]),
                float(waits[group] * 60 / self.call.laps),
            )
            for group in self.call.groups
        ]


def _in_whole_laps(call: Call) -> Call:
    """Round the pairs, and give the boxes that this frees or takes to the other phases."""
    pairs = sum(phase.laps for phase in call.phases if phase.boxes_per_lap == 2)
    change = round(pairs) - pairs
    phases = (p._replace(laps=round(p.laps + (change if p.boxes_per_lap == 2 else -change))) for p in call.phases)
    return call._replace(phases=tuple(phase for phase in phases if phase.laps))


def _kernel_arguments(call: Call) -> tuple[Ints, Floats, Ints, Ints, Ints, Floats, Floats]:
    groups = np.zeros((len(call.phases), AGVS), dtype=np.int64)
    minutes = np.zeros((*groups.shape, 2))
    for row, phase in enumerate(call.phases):
        for column, stop in enumerate(phase.stops):
            groups[row, column], minutes[row, column] = stop.group, (stop.minutes, stop.drive_minutes)
    # A lap that needs more than one charge gets one that is so much longer.
    charging = [(min(p.charges_per_lap, 1.0), p.charge_minutes * max(p.charges_per_lap, 1.0)) for p in call.phases]
    return (
        np.array(call.per_crane, dtype=np.int64),
        np.array([cv**-2 if cv > _FIXED_BELOW_CV else 0.0 for cv in call.cv]),
        np.array([phase.laps for phase in call.phases], dtype=np.int64),
        np.array([len(phase.stops) for phase in call.phases], dtype=np.int64),
        groups,
        minutes,
        np.array(charging),
    )
