"""Choosing a plan by simulation without simulating every plan.

1. Propose. Real hours lie near a blend of two formulas: the hours with no waiting, and the exact exponential hours.
   The search for the cheapest plans under that blend gives the field, and the blend is refitted to the leader.
2. Climb. The neighbours of the leading plans join the field, unless a bound rules them out.
3. Race. All plans run on the same random numbers. Those clearly late, or clearly dearer than a plan that is clearly on
   time, drop out, and the rest get twice the replications.

The steps repeat until they bring no new plan.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from math import sqrt
from statistics import NormalDist, fmean
from typing import NamedTuple

import numpy as np

from acterm.planning import search
from acterm.queueing import Floats, Ints
from acterm.simulation.sampling import Sampling, Target
from acterm.simulation.simulator import Simulator
from acterm.simulation.statistics import margin95
from acterm.terminal import capacity
from acterm.terminal.exact import ExactModel
from acterm.terminal.plan import AGVS, CHARGERS, QUAY, Plan, Space
from acterm.terminal.pricing import latest_hours
from acterm.terminal.tariff import Tariff

_CLEAR = 3.0  # standard errors
_PROPOSALS = 30
_CLIMBERS = 5
_FIRST_ROUND_LAPS = 40_000
_ROUND_LAPS = 30_000_000
_MOVES = [(group, step, agvs) for group in range(AGVS) for step in (-1, 1) for agvs in (0, -step, -2 * step)]
_MOVES += [(QUAY, 0, agvs) for agvs in (-3, -2, -1, 1, 2, 3)]


class _Blend:
    """Hours a share `weight` of the way from no waiting to the exponential model's waiting."""

    monotone = True

    def __init__(self, exact: ExactModel, weight: float) -> None:
        self.exact, self.weight, self.call = exact, weight, exact.call

    def phase_hours(self, schedules: Ints, fleets: Ints) -> list[Floats]:
        floors = (
            capacity.least_minutes(self.call, phase, schedules, fleets) * phase.laps / 60 for phase in self.call.phases
        )
        exact = self.exact.phase_hours(schedules, fleets)
        return [floor + self.weight * (hours - floor) for floor, hours in zip(floors, exact, strict=True)]

    def hours(self, plan: Plan) -> float:
        return float(np.sum(self.phase_hours(np.array([plan.schedule]), np.array([plan.agvs]))))


class _Standing(NamedTuple):
    """A plan after some replications. `finish` is the figure held to the deadline: mean hours, or a percentile."""

    plan: Plan
    costs: Floats
    cost: float
    hours: float
    finish: float
    finish_error: float


class Race:
    def __init__(
        self,
        exact: ExactModel,
        simulator: Simulator,
        tariff: Tariff,
        space: Space,
        target: Target,
        sampling: Sampling,
        progress: Callable[[float], None],
    ) -> None:
        self.exact, self.simulator, self.tariff, self.space = exact, simulator, tariff, space
        self.target, self.sampling, self.progress = target, sampling, progress
        self.latest = latest_hours(target.deadline)
        self.first = min(64, max(6, _FIRST_ROUND_LAPS // simulator.effort))
        self.blend = _Blend(exact, fmean(exact.call.cv[group] ** 2 for group in exact.call.groups))
        self.field: dict[Plan, None] = {}
        self.disqualified: set[Plan] = set()
        self.finalists: list[_Standing] = []
        self._standings: dict[tuple[Plan, int], _Standing] = {}

    def run(self) -> Plan | None:
        """The cheapest plan found to be on time, if any."""
        if not self.field:
            self._admit(self.space.largest())
            for weight in (0.0, self.blend.weight, 1.0):
                self._admit(self._proposals(_Blend(self.exact, weight), self.space, self.target.deadline, 10))
        while self.field:
            screened = self._ranked(self.field, self.first)
            if self._explore(screened):
                continue
            self.finalists = self._eliminate(screened)
            if not self._explore(self.finalists):
                return self.finalists[0].plan if self.finalists[0].finish <= self.latest else None
        return None

    def disqualify(self, plan: Plan) -> None:
        """Drop the winner, late on other random numbers. What is no faster here would be late there too."""
        self.latest = self.finalists[0].finish * (1 - 1e-9)
        self.disqualified.add(plan)
        del self.field[plan]

    def too_close_to(self, winner: Plan) -> list[Plan]:
        """Plans that may be on time and are not dearer than the winner at 95% confidence."""
        best = self.finalists[0]
        rivals = [s for s in self.finalists if s.plan != winner and s.finish - 2 * s.finish_error <= self.latest]
        close = [s.plan for s in rivals if s.cost - best.cost <= margin95(s.costs - best.costs)]
        return sorted(self.disqualified) + close

    def runners_up(self, winner: Plan, count: int) -> list[Plan]:
        standings = [*self.finalists, *self._ranked(self.field, self.first)]
        return list(dict.fromkeys(s.plan for s in standings if s.plan != winner and s.finish <= self.latest))[:count]

    def likely(self, deadline: float | None) -> list[Plan]:
        """A few plans that the fitted blend expects to be the cheapest at about these mean hours."""
        deadlines = [deadline * slack for slack in (1.005, 1.0, 0.995, 0.985)] if deadline else [None]
        keep = 2 if deadline else 8
        return list(dict.fromkeys(p for each in deadlines for p in self._proposals(self.blend, self.space, each, keep)))

    def _proposals(self, blend: _Blend, space: Space, deadline: float | None, keep: int) -> list[Plan]:
        return search.cheapest(blend, self.tariff, space, deadline, keep)

    def _admit(self, plans: Iterable[Plan]) -> bool:
        new = dict.fromkeys(plan for plan in plans if plan not in self.field and plan not in self.disqualified)
        self.field |= new
        return bool(new)

    def _explore(self, standings: Sequence[_Standing]) -> bool:
        """Add what the leaders suggest, and say whether any of it was new."""
        leader = standings[0]
        floor, exponential = (_Blend(self.exact, weight).hours(leader.plan) for weight in (0.0, 1.0))
        if leader.finish <= self.latest and exponential > floor * 1.002:
            weight = float(np.clip((leader.hours - floor) / (exponential - floor), 0, 3))
            self.blend = _Blend(self.exact, round(weight, 2))
        deadline = self.latest * self.blend.hours(leader.plan) / leader.finish
        plans = self._proposals(self.blend, self.space, deadline, _PROPOSALS)
        if not self.space.named:
            for quay in self.space.counts[QUAY]:
                if abs(quay - leader.plan.quay_cranes) <= 2:
                    plans += self._proposals(self.blend, self.space.having(QUAY, [quay]), deadline, 3)
        plans += [neighbour for standing in standings[:_CLIMBERS] for neighbour in self._neighbours(standing.plan)]
        return self._admit(plan for plan in plans if self._within_bounds(plan, leader))

    def _neighbours(self, plan: Plan) -> Iterator[Plan]:
        def moved(start: Plan | None, group: int, step: int) -> Plan | None:
            counts = self.space.counts[group]
            index = counts.index(start[group]) + step if start else -1
            return start.having(group, counts[index]) if start and 0 <= index < len(counts) else None

        for group, step, agvs in _MOVES:
            neighbour = moved(moved(plan, group, step), AGVS, agvs)
            if neighbour and (not self.space.named or neighbour.schedule in self.space.named):
                yield neighbour

    def _within_bounds(self, plan: Plan, leader: _Standing) -> bool:
        """Whether the plan could be on time and beat the leader if nothing ever waited."""
        call = self.exact.call
        work, units = capacity.least_unit_hours(call)[:CHARGERS], np.array(plan)
        hours = float((work / np.maximum(units, 1)).max())
        paid = np.array([units[g] * hours if g in (QUAY, AGVS) else work[g] for g in range(CHARGERS)])
        prices = self.tariff.unit_prices
        cost = paid @ prices[:CHARGERS] + hours * (self.tariff.berth + prices[CHARGERS] * call.chargers)
        return hours <= self.latest and (leader.finish > self.latest or cost <= leader.cost + margin95(leader.costs))

    def _standing(self, plan: Plan, count: int) -> _Standing:
        if (plan, count) not in self._standings:
            runs = self.simulator.usage(plan, count)
            costs, mean, spread = self.tariff.cost(runs), float(runs.hours.mean()), float(runs.hours.std(ddof=1))
            finish, error = mean, spread / sqrt(count)
            if confidence := self.target.confidence:
                z = NormalDist().inv_cdf(confidence)
                finish = mean + z * spread
                error *= sqrt(confidence * (1 - confidence)) / NormalDist().pdf(z)
                if count * (1 - confidence) >= 5:  # Enough calls in the tail to do without the normal curve.
                    finish = float(np.quantile(runs.hours, confidence, method="inverted_cdf"))
            self._standings[plan, count] = _Standing(plan, costs, float(costs.mean()), mean, finish, error)
        return self._standings[plan, count]

    def _ranked(self, plans: Iterable[Plan], count: int) -> list[_Standing]:
        """Plans on time by cost, then late ones by how late."""
        wanted = dict.fromkeys(plans, count)
        self.simulator.run(wanted, self.progress)
        standings = [self._standing(plan, count) for plan in wanted]
        return sorted(standings, key=lambda s: (max(s.finish, self.latest), s.cost, s.hours, sum(s.plan), s.plan))

    def _eliminate(self, standings: list[_Standing]) -> list[_Standing]:
        count = self.first
        while True:
            leader = standings[0]
            possible = [s for s in standings if s.finish - _CLEAR * s.finish_error <= self.latest] or [leader]
            safe = next((s for s in possible if s.finish + _CLEAR * s.finish_error <= self.latest), None)
            if safe:
                possible = [s for s in possible if s.cost - safe.cost <= _CLEAR / 2 * margin95(s.costs - safe.costs)]
            enough = max(48, 2 * self.sampling.needed(self.simulator.hours(leader.plan, count), self.target))
            width = _ROUND_LAPS // (2 * count * self.simulator.effort)
            settled = len(possible) == 1 and (safe or leader.finish - _CLEAR * leader.finish_error > self.latest)
            if count >= enough or width < 1 or settled:
                return possible
            count *= 2
            kept = sorted(possible, key=lambda s: s.cost)[: max(width, 6)]
            standings = self._ranked([s.plan for s in (*kept, leader, safe or leader)], count)
