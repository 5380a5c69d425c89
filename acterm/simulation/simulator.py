"""Replications of a lone call for any plans.

Random numbers are named by seed, stream, replication and lap. So every plan sees the same ones, and a run can be
extended without being repeated.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats
from acterm.errors import InputError
from acterm.progress import unheard
from acterm.scenario.ranges import MOST
from acterm.simulation import layout, playing, threads
from acterm.simulation.layout import Records
from acterm.simulation.playing import MOST_LAPS_IN_ALL
from acterm.simulation.rules import rules_of
from acterm.terminal.plan import AGVS, Plan
from acterm.terminal.usage import Usage
from acterm.terminal.work import Work

MOST_LAPS = 5_000_000
MOST_REPLICATIONS_IN_ALL = 2_000_000
_OVERHEAD_LAPS = 50  # What opening and closing a replication cost.


class _Share(NamedTuple):
    """The part of a run that one core takes at a time."""

    plans: Sequence[Plan]
    runs: range


class Simulator:
    def __init__(self, work: Work, seed: int, stream: int) -> None:
        (laps,) = playing.whole_laps(
            np.array([[each.laps for each in work.phases]]), [each.is_double for each in work.phases]
        )
        phases = tuple(
            phase._replace(laps=count) for phase, count in zip(work.phases, laps.tolist(), strict=True) if count
        )
        self.work, self._laps = work._replace(phases=phases), int(laps.sum())
        self.stream = stream
        self.effort = self._laps + _OVERHEAD_LAPS
        self._player = playing.Player(rules_of(self.work), seed, stream)
        self._vessel = np.zeros((1, 1), layout.CALL)
        self._vessel["cranes"], self._vessel["pace"], self._vessel["ease_after"] = MOST["quay_cranes"], 1.0, layout.NONE
        self._vessel["laps"][..., : len(phases)] = laps[laps > 0]
        self._tallies: dict[Plan, Records] = {}

    def done(self, plan: Plan) -> int:
        return len(self._tallies.get(plan, ()))

    def run(self, wanted: Mapping[Plan, int], progress: Callable[[float], None] = unheard) -> None:
        """Bring each plan up to its wanted number of replications."""
        lacking = {plan: count for plan, count in wanted.items() if count > self.done(plan)}
        if not lacking:
            return
        self._refuse_too_long(list(lacking))
        total = sum(count - self.done(plan) for plan, count in lacking.items())
        if total * self.effort > MOST_LAPS_IN_ALL or total > MOST_REPLICATIONS_IN_ALL:
            raise InputError(
                f"Simulation: {total:,} replications of {self.work.laps:,.0f} laps, over {len(wanted):,} plan(s), "
                f"are past the limit of {MOST_REPLICATIONS_IN_ALL:,} replications or {MOST_LAPS_IN_ALL:,} laps. "
                "Use fewer plans or --replications, or a wider --precision."
            )
        shares = list(self._shares(lacking))
        tasks = [playing.Task(self._vessel, self.work.units(share.plans), share.runs) for share in shares]
        parts = {plan: [self._tallies[plan]] if self.done(plan) else [] for plan in lacking}
        for share, result in zip(shares, self._player.play(tasks, progress), strict=True):
            for plan, row in zip(share.plans, result.tallies, strict=True):
                parts[plan].append(row)
        for plan, pieces in parts.items():  # As plain numbers, which NumPy joins many times faster than records.
            self._tallies[plan] = np.concatenate([piece.view(np.float64) for piece in pieces]).view(layout.TALLY)

    def _refuse_too_long(self, plans: Sequence[Plan]) -> None:
        if self._laps > MOST_LAPS:
            raise InputError(
                f"workload: {self._laps:,} laps are past the limit of {MOST_LAPS:,} for a simulation. "
                "Simulate a shorter period, or solve with --method buzen."
            )
        playing.refuse_endless_other_moves(self.work, self.work.slowest_minutes(np.array(plans)))

    def _shares(self, wanted: Mapping[Plan, int]) -> Iterator[_Share]:
        """Plans that lack the same replications are played together. Each plan's come in order."""
        spans = {plan: (self.done(plan), count) for plan, count in wanted.items()}
        room = playing.LAPS_A_TASK // self.effort
        for low, high in pairwise(sorted({end for span in spans.values() for end in span})):
            plans = [plan for plan, (first, last) in spans.items() if first <= low < last]
            for some in threads.divided(range(len(plans)), room // (high - low)):
                for runs in threads.divided(range(low, high), room):
                    yield _Share(plans[some.start : some.stop], runs)

    def visits(self, plan: Plan, with_other_moves: bool = False) -> Records:
        """Every crane visit of the first replication, in order of arrival: see `layout.TRACE`."""
        self._refuse_too_long([plan])
        count = sum(int(phase.laps) * len(phase.visits) for phase in self.work.phases)
        task = playing.Task(self._vessel, self.work.units([plan]), range(1), visits_kept=count)
        (result,) = self._player.play([task])
        if result.visits > count:  # How many other moves come is known only now.
            (result,) = self._player.play([task._replace(visits_kept=result.visits)])
        trace = result.trace if with_other_moves else result.trace[result.trace["agv"] != layout.NONE]
        return trace[np.lexsort((trace["agv"], trace["arrival"]))]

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
        tallies = self._tallies[plan][:count]
        other_wait = np.full(count, tallies["other_wait"].sum() / max(tallies["others"].sum(), 1))
        usage = Usage(
            units=np.broadcast_to(self.work.units([plan]), duty.shape),
            hours=self.hours(plan, count),
            duty_hours=duty / 60,
            busy_hours=busy / 60,
            stopped_hours=stopped / 60,
            lap_minutes=(held.sum(axis=1) + busy[:, AGVS]) / self._laps + waiting,
            wait_minutes=waiting,
            other_wait_minutes=other_wait if self.work.other_moves else None,
        )
        return usage.with_other_moves(self.work)

    def phase_hours(self, plan: Plan, count: int) -> dict[str, float]:
        """Mean hours from the end of one phase to the end of the next."""
        ends = np.maximum.accumulate(self.minutes(plan, count, "end"), axis=1).mean(axis=0) / 60
        return dict(zip((phase.name for phase in self.work.phases), np.diff(ends, prepend=0.0).tolist(), strict=False))
