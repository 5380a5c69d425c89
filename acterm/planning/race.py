"""Choosing a plan by simulation without simulating every plan.

1. Screen. Proposed plans get a few replications, all on the same random numbers. The formula that proposes them is
   refitted to the leader, and the neighbours of the leading plans join, until that brings no better plan.
2. Race. Plans that are clearly late, or clearly no cheaper than one that is clearly on time, drop out. The rest get
   three times the replications. If a plan that put others out then turns out late, the race is run again without
   trusting it.

The steps repeat until the winner's neighbours have all been tried. Rounds are measured in laps, not replications, so a
long call takes about as long as a short one. A race that starts from a known good plan is short: it has a narrower
field and fewer laps, and so tells plans apart to about half a per cent.
"""

from collections.abc import Callable, Iterable, Sequence
from math import ceil, inf, sqrt
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats
from acterm.planning.proposals import Proposer
from acterm.simulation.sampling import DEFAULT_PRECISION, Sampling, Target
from acterm.simulation.simulator import Simulator
from acterm.simulation.statistics import margin95
from acterm.terminal.plan import Plan
from acterm.terminal.pricing import latest_hours

_CLEAR, _CLOSE = 3.0, 2.0  # standard errors
_NEGLIGIBLE = 0.0003  # of the cost
_FEWEST_FOR_A_SPREAD = 8
_SCREEN_LAPS, _ROUND_LAPS, _FEWEST_LAPS, _MOST_LAPS = 10_000, 5_000_000, 80_000, 2_000_000
_MOST_REPLICATIONS = 10_000
_NARROWEST_ROUND = 5
_LARGEST_FIELD = 1500
_CLIMBERS = 4
_SHORT_RACE = 12  # Times fewer laps.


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
        proposer: Proposer,
        simulator: Simulator,
        target: Target,
        sampling: Sampling,
        progress: Callable[[float], None],
        start: Sequence[Plan] = (),
    ) -> None:
        self.proposer, self.simulator, self.target, self.progress = proposer, simulator, target, progress
        self.latest = latest_hours(target.deadline)
        self.first = ceil(_SCREEN_LAPS / simulator.effort)
        finer = max(DEFAULT_PRECISION / sampling.precision, 1.0) ** 2
        self.start, self.is_short = [plan for plan in start if proposer.space.holds(plan)], bool(start)
        self.thrift = _SHORT_RACE if start else 1
        self.most = min(_MOST_LAPS / simulator.effort, _MOST_REPLICATIONS) * finer / self.thrift
        self.field: dict[Plan, None] = {}
        self.disqualified: list[Plan] = []
        self.rounds: list[list[_Standing]] = []
        self._standings: dict[tuple[Plan, int], _Standing] = {}
        self._misjudged: set[Plan] = set()
        self._spread = 0.0

    def run(self) -> Plan | None:
        """The cheapest plan found to be on time, if any."""
        if not self.target.is_charged_in_time:
            return None
        if not self.rounds:
            self._open()
        while self.field:
            self.rounds = list(self._eliminate(self._screen()))
            finalists = self.rounds[-1]
            if misjudged := self._safe_but_late():
                self._misjudged |= misjudged
            elif not self._explore(finalists):
                return finalists[0].plan if finalists[0].finish <= self.latest else None
        return None

    def disqualify(self, plan: Plan) -> None:
        """Drop the winner, late on other random numbers. What is no faster here would be late there too."""
        self.latest = self.rounds[-1][0].finish * (1 - 1e-9)
        self.disqualified.append(plan)
        del self.field[plan]

    def at_the_line(self) -> list[Plan]:
        """Finalists that are cheaper than the winner, and late by less than chance explains."""
        winner, *others = self.rounds[-1]
        return [s.plan for s in others if s.cost < winner.cost and self._late(s) <= _CLOSE]

    def too_close_to(self, winner: Plan) -> list[Plan]:
        """Plans that may be on time and are not dearer than the winner at 95% confidence, in the last rounds."""
        rivals = {s.plan: s for standings in self.rounds[-2:] for s in standings if len(s.costs) > 1}
        close = [
            s.plan
            for s in sorted(
                rivals.values(), key=lambda s: s.cost / self._standing(winner, len(s.costs)).cost if s.cost else 0
            )
            if s.plan != winner and self._late(s) <= _CLOSE
            if (gaps := s.costs - self._standing(winner, len(s.costs)).costs).mean() <= margin95(gaps)
        ]
        return self.disqualified + close

    def runners_up(self, winner: Plan) -> list[Plan]:
        """Plans on time, those that lasted the longest first."""
        standings = (s for standings in reversed(self.rounds) for s in standings if s.finish <= self.latest)
        return list(dict.fromkeys(s.plan for s in standings if s.plan != winner))

    def _open(self) -> None:
        """The first proposal shows how far one call's hours spread, and where the formula errs."""
        proposed = self.proposer.cheapest(self.target.deadline, 3 if self.is_short else 10)
        plans = self.start + proposed + self.proposer.space.largest()
        count = max(self.first, _FEWEST_FOR_A_SPREAD)
        self.simulator.run({plans[0]: count}, self.progress)
        hours = self.simulator.hours(plans[0], count)
        self._spread = float(hours.std(ddof=1) / hours.mean())
        self.field = dict.fromkeys(plans)
        self._explore(self._ranked(plans[:1], count), climb=False)

    def _screen(self) -> list[_Standing]:
        """Climb for as long as it pays."""
        standings, before = self._ranked(self.field, self.first), (inf, inf)
        while (best := (max(standings[0].finish, self.latest), standings[0].cost)) < before and self._explore(
            standings
        ):
            standings, before = self._ranked(self.field, self.first), (best[0], best[1] * (1 - _NEGLIGIBLE))
        return standings

    def _explore(self, standings: Sequence[_Standing], climb: bool = True) -> bool:
        """Admit what the leaders suggest, and say whether any of it was new."""
        leader, proposer = standings[0], self.proposer
        is_on_time = leader.finish <= self.latest
        proposer.fit(leader.plan, leader.hours)
        deadline = self.latest * proposer.blend.hours(leader.plan) / leader.finish
        plans = proposer.cheapest(deadline, 6 if self.is_short else 20)
        plans += proposer.of_each_size(deadline, leader.plan, widely=not self.is_short)
        cost = leader.cost * (1 + _CLEAR * self._spread / sqrt(len(leader.costs))) if is_on_time else inf
        if climb and self.is_short:
            plans += proposer.around(leader.plan, widely=False)
        elif climb:
            plans += proposer.all_within(self.latest, cost)
            best_of_each = {s.plan.schedule: s.plan for s in reversed(standings)}
            for place, schedule in enumerate(list(dict.fromkeys(s.plan.schedule for s in standings))[:_CLIMBERS]):
                plans += proposer.around(best_of_each[schedule], widely=place == 0)
        new = [plan for plan in dict.fromkeys(plans) if plan not in self.field and plan not in self.disqualified]
        new = proposer.within(new, self.latest, cost)[: max(_LARGEST_FIELD - len(self.field), 0)]
        self.field |= dict.fromkeys(new)
        return bool(new)

    def _standing(self, plan: Plan, count: int) -> _Standing:
        if (plan, count) not in self._standings:
            runs = self.simulator.usage(plan, count)
            costs, mean = self.proposer.tariff.cost(runs), float(runs.hours.mean())
            spread = float(runs.hours.std(ddof=1)) if count >= _FEWEST_FOR_A_SPREAD else self._spread * mean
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

    def _late(self, standing: _Standing) -> float:
        """By how many standard errors; below 0 if it is early."""
        return (standing.finish - self.latest) / max(standing.finish_error, 1e-15 * standing.finish)

    def _dearer(self, standing: _Standing, other: _Standing) -> float:
        """By how many standard errors it fails to be cheaper than the other by an amount that matters."""
        gaps = standing.costs - other.costs
        spread = gaps.std(ddof=1) if len(gaps) >= _FEWEST_FOR_A_SPREAD else self._spread * other.cost
        matters = _NEGLIGIBLE * other.cost * (len(gaps) * self.simulator.effort >= _FEWEST_LAPS)
        return float(gaps.mean() + matters + 1e-300) / max(float(spread) / sqrt(len(gaps)), 1e-12 * other.cost, 1e-303)

    def _safe(self, standings: Iterable[_Standing]) -> _Standing | None:
        """The cheapest plan that is clearly on time, against which others may drop out."""
        return next((s for s in standings if self._late(s) < -_CLEAR and s.plan not in self._misjudged), None)

    def _safe_but_late(self) -> set[Plan]:
        """A few replications can miss the rare long calls, and make a late plan look clearly on time."""
        last = {s.plan: s for standings in self.rounds for s in standings}
        return {s.plan for s in map(self._safe, self.rounds) if s and last[s.plan].finish > self.latest}

    def _eliminate(self, standings: list[_Standing]) -> Iterable[list[_Standing]]:
        """The standings of each round."""
        while True:
            yield standings
            leader, count = standings[0], len(standings[0].costs)
            safe = self._safe(standings)
            possible = [
                s
                for s in standings[1:]
                if self._late(s) < _CLEAR and (not safe or s is safe or self._dearer(s, safe) < _CLEAR)
            ]
            is_settled = not possible and abs(self._late(leader)) > _CLEAR
            if count >= self.most or (is_settled and count >= _FEWEST_FOR_A_SPREAD):
                return
            width = max(_ROUND_LAPS // (2 * self.thrift * count * self.simulator.effort), _NARROWEST_ROUND)
            possible.sort(key=lambda s: max(self._late(s), self._dearer(s, leader) if self._late(leader) < 0 else -inf))
            kept = [leader, *possible[:width], safe or leader]
            standings = self._ranked((s.plan for s in kept), min(3 * count, ceil(self.most)))
