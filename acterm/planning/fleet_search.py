"""The cheapest plans for a list of calls: the search's problem, for any service level."""

from functools import cached_property, partial

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.berths.evaluator import Evaluator
from acterm.berths.service import MEAN_STAY, ON_TIME, ROUNDING, Goal, Outcomes
from acterm.planning import fleet_usage
from acterm.planning.branch_and_bound import check_unpruned_size
from acterm.planning.fleet_planner import FleetPlanner
from acterm.planning.matched_formula import sampled_pace
from acterm.planning.plan_ranges import rounded
from acterm.planning.search import procedure
from acterm.planning.search.budget import LAPS_FOR_EVERY_PLAN, Budget
from acterm.planning.search.choices import Choices
from acterm.planning.search.scores import NEAR, ScoredPlans, Scores
from acterm.progress import Progress, silent
from acterm.terminal import ceilings
from acterm.terminal.plan import CHARGERS, QUAY, Plan

_LAPS_AN_ARRIVAL = 5  # The formula takes as long for one arrival as the simulation does for so many laps.
_ARRIVALS_FOR_EVERY_PLAN = 600_000  # With a quick evaluator. Without numba they take some twenty seconds.
_PLANS_TO_PROVE = (3000, 50_000)  # Where trying every plan is a proof, the limit on plans stays in this range.
_HEADROOMS = (1.1, 1.5, 2.5)  # Times the equipment that seems just enough: the plans that a search starts with.
_FORMULA_ERROR = 0.08  # A queue of vessels magnifies the few per cent by which the formula's rates are off.
_STEEPNESS = 8  # Work that is 1% slower makes about so many per cent more late calls, or more waiting.
_NEARLY = 1.05  # Times the best service there is: a best effort need not pay for the last few per cent.
_MANNED_SHARE = 0.5  # Of the time. It only weighs a crew against a machine in choosing which plans to try next.


class FleetSearch:
    """Searches for one list's cheapest plans. Each search has the use of all that the others have evaluated.

    `start` is a plan that is known to be near the best. `estimate` replaces the assessment's own evaluator, for an
    answer that is only an estimate.
    """

    def __init__(
        self,
        planner: FleetPlanner,
        choices: Choices,
        start: Plan | None = None,
        progress: Progress = silent,
        estimate: Evaluator | None = None,
    ) -> None:
        assessment = planner.assessment
        if assessment.evaluation.method == "published":
            check_unpruned_size(choices.space.schedule_count, choices.space.fleets[-1])
        self.planner, self.assessment, self.choices, self.start = planner, assessment, choices, start
        self.evaluator, self.progress = estimate or assessment.evaluator, progress
        self._level = None if estimate else assessment.question.level.goal()
        self.tried: Ints = np.empty((0, 4), np.int64)

    def cheapest(self, goal: Goal, keep: int = 1, *, is_the_answer: bool = True) -> list[Plan]:
        """Search for the `keep` cheapest plans that meet the goal. There may be fewer, or none."""
        self.tried = procedure.cheapest(self._problem(goal), keep, is_the_answer=is_the_answer).plans
        return self.best_so_far(goal, keep)

    def best_so_far(self, goal: Goal, keep: int = 1) -> list[Plan]:
        """The cheapest of the plans that have been tried. One that fails its confirmation meets no stricter goal."""
        if not len(self.tried):
            return []
        tried = ScoredPlans(partial(self._scores, self.evaluator, goal), self.tried)
        best = self._near(tried, keep)
        while self._has_to_meet_the_level(goal) and not tried.are_confirmed(best, self._confirmation):
            best = self._near(tried, keep)
        return [Plan(*row) for row in best.tolist()]

    def most_serviceable(self) -> Plan:
        """The plan that misses least of those that have been tried, and of those has the fewest hours in port."""
        outcomes = self.evaluator.outcomes(self.tried)
        order = np.lexsort((self._costs(self.evaluator, self.tried), *map(rounded, _slowness(outcomes).T[::-1])))
        return Plan(*self.tried[order[0]].tolist())

    def cheapest_or_best_effort(self, goal: Goal, keep: int = 1) -> tuple[list[Plan], Plan]:
        """Return the cheapest plans that meet the goal, and the plan to show: the cheapest, or else the best effort."""
        if not (best := self.cheapest(goal, keep)):
            effort = self.best_effort()
            if not self.best_so_far(goal):
                return [], effort
            best = self.cheapest(goal, keep)  # The search for a best effort has come upon a plan that serves.
        return best, best[0]

    def best_effort(self) -> Plan:
        """Where the service level is out of reach: the cheapest plan that serves nearly as well as any."""
        best = self.evaluator.outcomes(np.array([self.most_serviceable()]))
        most_miss = float(best.miss[0])
        if self.evaluator.traffic.replications > 1:  # The last late call in a thousand can take any number of vehicles.
            most_miss *= _NEARLY**2
        elif self.evaluator.measure is not ON_TIME:
            most_miss *= _NEARLY
        goal = Goal(most_miss, float(best.port_hours[0]) * _NEARLY, most_load=max(float(best.load[0]), 1.0))
        return self.cheapest(goal, is_the_answer=False)[0]

    def _near(self, tried: ScoredPlans, keep: int) -> Ints:
        """The `keep` best plans. Unless all were tried, one that costs much more than the best is left out."""
        best = tried.best(keep)
        if self.evaluator.is_quick or len(self.tried) == self.choices.size or not len(best):
            return best
        costs = tried(best).cost
        return best[: np.count_nonzero(costs <= costs[0] * (1 + NEAR))]

    def _has_to_meet_the_level(self, goal: Goal) -> bool:
        """Whether chance has a part, and the goal is the service level or a stricter one."""
        level = self._level
        return bool(self.assessment.is_random and level and goal[1:] == level[1:] and goal.most_miss <= level.most_miss)

    def _problem(self, goal: Goal) -> procedure.Problem:
        """Tell the search how to score this list's plans for a goal."""
        is_quick = self.evaluator.is_quick
        task = "Simulating likely plans" if self.evaluator.simulates else "Searching plans"
        return procedure.Problem(
            choices=self.choices,
            unit_prices=self.planner.tariff.per_hour_of_many_calls(_MANNED_SHARE)[:CHARGERS],
            budget=self._budget,
            starts=self._first_plans if is_quick else np.vstack([self._first_plans, self._formula.plans]),
            already_evaluated=self.tried,
            evaluate=partial(self._scores, self.evaluator, goal),
            formula=None if is_quick else partial(self._scores, self._formula, goal),
            formula_error=_FORMULA_ERROR,
            confirm=self._confirmation if self._has_to_meet_the_level(goal) else None,
            progress=partial(self.progress, task),
        )

    @cached_property
    def _budget(self) -> Budget:
        evaluator, traffic = self.evaluator, self.evaluator.traffic
        if evaluator.is_quick:
            most_plans = _ARRIVALS_FOR_EVERY_PLAN / traffic.arrival.size
            if not self.assessment.is_random:
                most_plans = float(np.clip(most_plans, *_PLANS_TO_PROVE))
            return Budget(LAPS_FOR_EVERY_PLAN / most_plans)
        laps = traffic.laps.sum() * traffic.replications if evaluator.simulates else 0.0
        arrivals = evaluator.control.traffic.arrival.size if evaluator.control else 0
        return Budget(laps + _LAPS_AN_ARRIVAL * arrivals, traffic.replications)

    @cached_property
    def _first_plans(self) -> Ints:
        """The plan to start from and larger ones; or else, for several numbers of quay cranes, plans to match."""
        if self.start:
            factors = (1, *_HEADROOMS)  # A yard's size often follows from its storage, and so is scaled on its own.
            plans = np.array([(rest, yard, yard, rest) for rest in factors for yard in (1, rest)]) * self.start
        else:
            busy = ceilings.least_unit_hours(self.evaluator.work)
            quay_cranes = self.choices.quay_sizes
            shapes = [np.append(1.0, headroom * busy[1:CHARGERS] / busy[QUAY]) for headroom in _HEADROOMS]
            plans = np.vstack([np.outer(quay_cranes, shape) for shape in shapes])
        return self.choices.nearest(plans)

    @cached_property
    def _formula(self) -> Evaluator:
        """The formula that guides the searches, at the pace that a short simulation of a first plan shows."""
        unpaced = partial(self._scores, self.assessment.guide(), self.assessment.question.level.goal())
        likeliest = ScoredPlans(unpaced, self._first_plans).ranked()[0]
        return self.assessment.guide(sampled_pace(self.assessment, Plan(*likeliest.tolist())))

    def _confirmation(self, plans: Ints) -> Scores:
        """The plans' scores for the service level: on the second set of random numbers, where the first leave doubt."""
        assert self._level
        scores = self._scores(self.evaluator, self._level, plans)
        in_doubt = np.array([self.assessment.needs_confirming(Plan(*row)) for row in plans.tolist()])
        if in_doubt.any():
            second = self._scores(self.assessment.second_evaluator, self._level, plans[in_doubt])
            scores.excess[in_doubt] = second.excess
        return scores

    def _scores(self, evaluator: Evaluator, goal: Goal, plans: Ints) -> Scores:
        """Score plans, with each excess as a change of pace whose sign is the goal's own verdict."""
        outcomes = evaluator.outcomes(plans)
        shares = goal.shares_over(outcomes)
        excess = np.log1p(np.maximum(shares, -0.9))  # A limit that does not apply has -1, and no logarithm.
        if goal.most_miss < np.inf and evaluator.measure is not MEAN_STAY:
            excess[:, 0] = _as_a_change_of_pace(evaluator, goal, plans, outcomes)
        is_kept = shares <= ROUNDING
        excess = np.where(is_kept, np.minimum(excess, 0.0), np.maximum(excess, ROUNDING))
        return Scores(self._costs(evaluator, plans), excess[:, goal.has_limits], _slowness(outcomes))

    def _costs(self, evaluator: Evaluator, plans: Ints) -> Floats:
        """What plans cost at the year's mean volume, evaluated as finely as this evaluator does the busiest season.

        An estimate does without that second evaluation.
        """
        if self.planner.has_a_peak and self._level:
            is_a_guide = evaluator.is_quick and not self.evaluator.is_quick
            evaluator = self._ordinary_guide if is_a_guide else self.planner.ordinary.evaluator
        return fleet_usage.costs(self.planner.tariff, evaluator, plans)

    @cached_property
    def _ordinary_guide(self) -> Evaluator:
        return self.planner.ordinary.guide()


def _slowness(outcomes: Outcomes) -> Floats:
    return np.column_stack([outcomes.miss, outcomes.port_hours])


def _as_a_change_of_pace(evaluator: Evaluator, goal: Goal, plans: Ints, outcomes: Outcomes) -> Floats:
    """By about what share the work would have to be faster, for few enough calls to be late or to wait.

    Where nothing varies, calls turn late in steps, and a count does not show how near the next step is. The call that
    decides does: the latest one of those that have to be on time.
    """
    overruns = evaluator.overruns(plans) if evaluator.measure is ON_TIME else np.empty((0, 0))
    if count := overruns.shape[1]:
        deciding = max(count - 1 - int(goal.most_miss * count + ROUNDING), 0)
        return np.asarray(np.log(np.partition(overruns, deciding, axis=1)[:, deciding]))
    return np.asarray(np.log((outcomes.miss + goal.cushion) / (goal.most_miss + goal.cushion)) / _STEEPNESS)
