"""The cheapest plan for one call by simulation, without simulating every plan.

The exact search on a rough formula, refitted to its first simulated plan, says where to start. The local search then
runs in stages. The first gives each plan few replications. Each later one gives several times as many to the plans that
chance may have misplaced, and searches on from them, guided by the stage before. It ends when one plan is left.

Stages are measured in laps, so a long call takes about as long as a short one. A search from a known good plan stops
some stages earlier, and tells plans apart to about half a per cent.
"""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import partial
from math import ceil, inf

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.planning import branch_and_bound, standings
from acterm.planning.guides import Guide, Roughness, Scores, phase_hours
from acterm.planning.local_search import Effort, LocalSearch
from acterm.planning.plan_grid import PlanGrid
from acterm.planning.standings import Standing, Standings
from acterm.simulation.sampling import DEFAULT_PRECISION, Sampling, Target
from acterm.simulation.simulator import Simulator
from acterm.terminal.blend import Blend
from acterm.terminal.exact import ExactModel
from acterm.terminal.plan import AGVS, CHARGERS, QUAY, Plan, PlanSet
from acterm.terminal.pricing import latest_hours
from acterm.terminal.tariff import Tariff

# For each plan: in the first stage, in the last, and in the last of a search from a known good plan.
_FIRST_LAPS, _MOST_LAPS, _MOST_LAPS_IF_SHORT = 25_000, 1_600_000, 100_000
_MOST_REPLICATIONS = 10_000  # A very short call's mean is then known to a fraction of a minute.
_GROWTH = 4  # Of the replications from stage to stage, which halves the doubt.
_FIELD_LAPS = 2  # Times the last stage's laps for one plan: what a stage may spend on the plans that it takes over.
_NARROWEST_FIELD = 3  # The leader, its closest rival, and a plan that is surely on time.
# In the first stage, where plans are cheap; in that of a short search; and in later ones.
_EFFORT = Effort(patience=2, at_once=24, least_gain=3e-5)
_SHORT_EFFORT = Effort(patience=1, at_once=12, least_gain=3e-4)
_LATER_EFFORT = Effort(patience=1, at_once=2, least_gain=1e-3)
_RIVALS = 2  # Other numbers of quay cranes around whose best plans the first stage looks too.
_LEFT_BY_A_STAGE = 0.1  # Of the guide's roughness. What is left is mostly chance.
_WAITING_TO_FIT, _STRENGTHS = 0.002, (0.1, 3)  # Less waiting is lost in chance, and other strengths are not believed.
_PROPOSALS, _SIZES = 3, 5  # The formula's best plans, and the numbers of quay cranes far from theirs, that are tried.


class CallSearch:
    """`start` holds plans that are known to be good."""

    def __init__(
        self,
        formula: ExactModel,
        tariff: Tariff,
        space: PlanSet,
        simulator: Simulator,
        target: Target,
        sampling: Sampling,
        progress: Callable[[float], None],
        start: Sequence[Plan] = (),
    ) -> None:
        # No call has work for more AGVs than it has laps.
        gangs = space.counts[QUAY][-1] if space.gangs else 0
        enough = bisect_left(space.fleets, max(ceil(formula.work.laps), gangs))
        self.space = space.having(AGVS, space.fleets[: enough + 1])
        self.blend, self.tariff, self.choices = Blend(formula), tariff, PlanGrid(self.space)
        self.standings = Standings(simulator, tariff, target.confidence, progress)
        self.target, self.latest, self.is_short = target, latest_hours(target.deadline), bool(start)
        self.start = [plan for plan in start if self.space.holds(plan)]
        self.first = ceil(_FIRST_LAPS / simulator.effort)
        finer = max(DEFAULT_PRECISION / sampling.precision, 1.0) ** 2
        laps = _MOST_LAPS_IF_SHORT if start else _MOST_LAPS
        self.most = ceil(min(laps / simulator.effort, _MOST_REPLICATIONS) * finer)
        self.stages: list[list[Standing]] = []  # Each is ranked.
        self.disqualified: list[Plan] = []

    def run(self) -> Plan | None:
        """The cheapest plan found to be on time, if any."""
        if not self.target.is_charged_in_time:
            return None
        field = [each.plan for each in self.stages[0]] if self.stages else self._proposals()
        guide: Guide = _CallGuide(self.blend, self.tariff, field[0], self.target)
        count, self.stages = self.first, []
        while True:
            search = self._stage(count, guide, field)
            left = standings.contenders(self.stages[-1], self.latest)
            if count >= self.most or standings.is_settled(left, self.latest):
                return left[0].plan if search.is_met else None
            guide, count = search.corrected_guide(_LEFT_BY_A_STAGE), min(_GROWTH * count, self.most)
            field = [each.plan for each in left[: max(_FIELD_LAPS * self.most // count, _NARROWEST_FIELD)]]

    def disqualify(self, plan: Plan) -> None:
        """Drop the winner, late on other random numbers. What is no faster here would be late there too."""
        self.latest = self.stages[-1][0].finish * (1 - 1e-9)
        self.disqualified.append(plan)

    def at_the_line(self) -> list[Plan]:
        winner, *others = self.stages[-1]
        return standings.at_the_line(winner, others, self.latest)

    def too_close_to(self, winner: Plan) -> list[Plan]:
        """Each rival is judged by the last stage that it reached, of the last two."""
        close, judged = list(self.disqualified), set[Plan]()
        for stage in reversed(self.stages[-2:]):
            (own,) = self.standings.after(len(stage[0].costs), [winner])
            close += standings.too_close(own, (each for each in stage if each.plan not in judged), self.latest)
            judged.update(each.plan for each in stage)
        return close

    def runners_up(self, winner: Plan) -> list[Plan]:
        """Plans on time in the last stage that they reached, by their cost beside the winner's in that stage."""
        shares: dict[Plan, float] = {}
        for stage in self.stages:
            (own,) = self.standings.after(len(stage[0].costs), [winner])
            shares |= {each.plan: each.cost / (own.cost or 1) if each.finish <= self.latest else inf for each in stage}
        return [plan for plan in sorted(shares, key=shares.__getitem__) if plan != winner and shares[plan] < inf]

    def _stage(self, count: int, guide: Guide, field: Sequence[Plan]) -> LocalSearch:
        # More AGVs can slow a short call down, since they all set off at once.
        search = LocalSearch(partial(self._scores, count), guide, self.choices, np.array(field), more_helps=False)
        effort = _EFFORT
        if self.stages:
            effort = _LATER_EFFORT
        elif self.is_short:
            effort = _SHORT_EFFORT
        search.reach(effort, np.array(self.space.largest()))
        search.run(effort, rivals=_RIVALS if effort is _EFFORT else 0)
        if not self.stages:
            # A leader at the deadline may turn out late, and so its closest rivals have their neighbours tried too.
            search.check_neighbours(kinds=1, leaders=1 if self.is_short else _NARROWEST_FIELD)
        self.stages.append(self.standings.after(count, _plans(search.plans[search.ranking()])))
        return search

    def _scores(self, count: int, plans: Ints) -> Scores:
        found = self.standings.after(count, _plans(plans))
        hours, costs, finishes = np.transpose([(each.hours, each.cost, each.finish) for each in found])
        excess = _excess(finishes, self.latest)
        is_out = [each.plan in self.disqualified for each in found]
        return Scores(hours, costs, np.where(is_out, np.maximum(excess, 1e-9), excess))

    def _proposals(self) -> list[Plan]:
        """The formula's best, and its best with other numbers of quay cranes: small plans can rival large ones."""
        first = (self.start or self._cheapest(self.space, self.latest, 1) or self.space.largest())[0]
        (standing,) = self.standings.after(self.first, [first])
        self._fit(standing)
        deadline = self.latest * self.blend.hours(first) / standing.finish
        plans = [first, *self.start, *self._cheapest(self.space, deadline, _PROPOSALS)]
        if not (self.space.named or self.is_short):
            quays = self.space.counts[QUAY]
            place = quays.index(plans[-1].quay_cranes)
            for quay in sorted({*quays[:: ceil(len(quays) / _SIZES)], *quays[max(place - 1, 0) : place + 2]}):
                plans += self._cheapest(self.space.having(QUAY, [quay]), deadline, 1)
        return plans

    def _cheapest(self, space: PlanSet, deadline: float, keep: int) -> list[Plan]:
        return branch_and_bound.cheapest(self.blend, self.tariff, space, deadline, keep)

    def _fit(self, standing: Standing) -> None:
        """Make the formula give this plan's simulated hours, as far as waiting can explain them."""
        self.blend.strength = 0.0
        least = self.blend.hours(standing.plan)
        self.blend.strength = 1.0
        waiting = self.blend.hours(standing.plan) - least
        if waiting > _WAITING_TO_FIT * least:
            self.blend.strength = float(np.clip((standing.hours - least) / waiting, *_STRENGTHS))


def _plans(rows: Ints) -> list[Plan]:
    return [Plan(*row) for row in rows.tolist()]


def _excess(finishes: Floats, latest: float) -> Floats:
    return np.asarray(finishes / latest - 1)


class _CallGuide:
    """The rough formula's hours, at the hourly cost that a plan would have if its phases were `like` one plan's."""

    def __init__(self, blend: Blend, tariff: Tariff, like: Plan, target: Target) -> None:
        self.blend, self.latest, work = blend, latest_hours(target.deadline), blend.work
        # Cost and lateness follow closely from the hours, though less so a percentile.
        self.roughness = Roughness(hours=1.0, cost=0.03, excess=0.1 if target.confidence else 0.01)
        (hours,) = phase_hours(blend, np.array([like]))
        on_duty = hours @ np.array([phase.on_duty for phase in work.phases]) / hours.sum()
        self.prices = tariff.per_duty_hour * on_duty
        others = tariff.per_busy_hour * on_duty @ work.others_at_work
        self.overhead = tariff.berth + self.prices[CHARGERS] * work.chargers + others
        self.fixed_cost = tariff.per_busy_hour @ work.busy_hours

    def hours(self, plans: Ints) -> Floats:
        return np.asarray(phase_hours(self.blend, plans).sum(axis=1))

    def scores(self, plans: Ints, hours: Floats) -> Scores:
        costs = hours * (plans @ self.prices[:CHARGERS] + self.overhead) + self.fixed_cost
        return Scores(hours, costs, _excess(hours, self.latest))
