"""The cheapest plans for one call by simulation: the search's problem, which is solved twice.

The first search gives each plan a few replications. What it learns guides the second, which uses fresh random numbers
and as many replications as a printed figure gets. So only a few plans are simulated in full, and those that are printed
did not get there by luck.
"""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import partial
from math import ceil
from statistics import NormalDist

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.planning import branch_and_bound
from acterm.planning.search import procedure
from acterm.planning.search.budget import Budget
from acterm.planning.search.choices import Choices
from acterm.planning.search.correction import CorrectedFormula
from acterm.planning.search.scores import Scores
from acterm.simulation.sampling import Target
from acterm.simulation.simulator import Simulator
from acterm.terminal.blend import Blend
from acterm.terminal.plan import AGVS, CHARGERS, QUAY, Plan, PlanSet
from acterm.terminal.plan_cache import codes
from acterm.terminal.pricing import latest_hours
from acterm.terminal.tariff import Tariff

_FIRST_LAPS = 50_000  # For each plan of the first search. They know its mean hours to about half a per cent.
_FORMULA_ERROR = 0.03  # The rough formula is usually off in one call's hours by about this share.

InFull = Callable[[Sequence[Plan]], list[int]]
"""Simulates plans for printing, and gives the number of replications that each of them got."""


class CallSearch:
    """Searches for one call's cheapest plans, for any deadline.

    `rough` simulates the first search, and `printed` the second, through `in_full`.
    """

    def __init__(
        self,
        formula: Blend,
        tariff: Tariff,
        space: PlanSet,
        rough: Simulator,
        printed: Simulator,
        in_full: InFull,
    ) -> None:
        # No call has work for more AGVs than it has laps.
        enough = bisect_left(space.fleets, max(ceil(formula.work.laps), space.counts[QUAY][-1] if space.gangs else 0))
        self.choices = Choices(space.having(AGVS, space.fleets[: enough + 1]))
        self.formula, self.tariff, self.rough, self.printed, self.in_full = formula, tariff, rough, printed, in_full

    def cheapest(
        self, target: Target, keep: int, start: Sequence[Plan], progress: Callable[[float], None]
    ) -> tuple[list[Plan], list[Plan]]:
        """Search for the `keep` cheapest plans that meet the target. Returns them, and all that were simulated in full.

        With a `start` that is known to be good, the search is only weighed against the answer that it came from.
        """
        count = max(ceil(_FIRST_LAPS / self.rough.effort), 2)
        starts = self.choices.nearest(np.array([*start, *self._by_formula(target, every_size=not start)]))
        formula = partial(self._formula_scores, target)
        first = procedure.Problem(
            choices=self.choices,
            unit_prices=self.tariff.per_duty_hour[:CHARGERS],
            budget=Budget(count * self.rough.effort, count),
            starts=starts,
            already_evaluated=starts,
            evaluate=partial(self._simulated_scores, self.rough, partial(self._roughly, count), target),
            formula=formula,
            formula_error=_FORMULA_ERROR,
            progress=lambda share: progress(share / 2),
        )
        roughly = procedure.cheapest(first, keep, is_the_answer=False)
        leader = roughly.ranked()[:1]
        (count,) = self.in_full(_plans(leader))
        second = first._replace(
            budget=Budget(count * self.printed.effort, count),
            starts=roughly.plans,
            already_evaluated=leader,
            evaluate=partial(self._simulated_scores, self.printed, self.in_full, target),
            formula=CorrectedFormula(formula, roughly, _FORMULA_ERROR),
            progress=lambda share: progress((1 + share) / 2),
        )
        found = procedure.cheapest(second, keep, is_the_answer=not start)
        return _plans(found.best(keep)), _plans(found.plans)

    def _by_formula(self, target: Target, every_size: bool) -> list[Plan]:
        """The formula's best plan; and with `every_size` its best for each of several numbers of quay cranes."""
        space = self.choices.space
        sizes = self.choices.quay_sizes
        spaces = [space, *(space.having(QUAY, [size]) for size in sizes if every_size and not space.named)]
        found = [
            plan
            for each in spaces
            for plan in branch_and_bound.cheapest(self.formula, self.tariff, each, target.deadline)
        ]
        return found or space.largest()

    def _roughly(self, count: int, plans: Sequence[Plan]) -> list[int]:
        self.rough.run(dict.fromkeys(plans, count))
        return [count] * len(plans)

    def _formula_scores(self, target: Target, plans: Ints) -> Scores:
        work, tariff = self.formula.work, self.tariff
        _, first, row_of = np.unique(codes(plans[:, :AGVS]), return_index=True, return_inverse=True)
        fleets, column_of = np.unique(plans[:, AGVS], return_inverse=True)
        phase_hours = np.column_stack(
            [each[row_of, column_of] for each in self.formula.phase_hours(plans[first, :AGVS], fleets)]
        )
        hours, on_duty = phase_hours.sum(axis=1), phase_hours @ np.array([phase.on_duty for phase in work.phases])
        hourly = work.units(_plans(plans)) * tariff.per_duty_hour + tariff.per_busy_hour * work.others_at_work
        cost = (on_duty * hourly).sum(axis=1) + tariff.berth * hours + tariff.per_busy_hour @ work.busy_hours
        return _scores(target, cost, hours, hours)

    def _simulated_scores(self, simulator: Simulator, simulate: InFull, target: Target, plans: Ints) -> Scores:
        rows = _plans(plans)
        runs = [simulator.usage(plan, count) for plan, count in zip(rows, simulate(rows), strict=True)]
        costs, hours = np.transpose([(self.tariff.cost(each).mean(), each.hours.mean()) for each in runs])
        finishes = [_finish(target, each.hours, is_printed=simulator is self.printed) for each in runs]
        return _scores(target, costs, hours, np.array(finishes))


def _plans(rows: Ints) -> list[Plan]:
    return [Plan(*row) for row in rows.tolist()]


def _finish(target: Target, hours: Floats, is_printed: bool) -> float:
    """The hours that are held to the deadline: the mean, or those within which the share `confidence` of calls end.

    A few replications tell that share better by the normal curve than by counting.
    """
    if target.confidence is None:
        return float(hours.mean())
    if is_printed:
        return float(np.quantile(hours, target.confidence, method="inverted_cdf"))
    return float(hours.mean() + NormalDist().inv_cdf(target.confidence) * hours.std(ddof=1))


def _scores(target: Target, costs: Floats, hours: Floats, finishes: Floats) -> Scores:
    """Without a deadline there is no limit, and so no column of excess."""
    limits = [] if target.deadline is None else [latest_hours(target.deadline)]
    return Scores(costs, np.log(finishes[:, None] / np.array(limits)), hours[:, None])
