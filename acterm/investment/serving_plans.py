"""The plans that give the vessels their service at one volume and one length of quay. It knows no prices.

Plans are judged by the matched formula, which is quick. One that a programme chooses is then confirmed in full, and
what that shows corrects the list.
"""

import numpy as np

from acterm.arrays import Floats, Ints, Mask
from acterm.berths.service import ROUNDING, Goal
from acterm.planning.fleet_planner import FleetPlanner
from acterm.planning.matched_formula import MatchedFormula
from acterm.planning.search.choices import Choices
from acterm.terminal.plan import AGVS, Plan
from acterm.terminal.plan_cache import codes, distinct

# The fleet for a neighbouring plan is sought up to this many times a plan's own. One that needs more is not near it.
_MOST_FLEET_RATIO = 1.6
_FIRST_STRIDE = 2  # Vehicles. Neighbouring cranes seldom need just the same fleet.
_TOO_MANY_FAILURES = 4  # A matched formula seldom misleads more than twice, unless it cannot see what decides.


class ServingPlans:
    """Keeps the plans that have been `tried` for one planner's calls, and says which of them serve the vessels.

    A `leeway` is a share by which the service level is eased, or with a minus sign tightened, to see what chance could
    change. The formula alone then decides.
    """

    def __init__(self, planner: FleetPlanner, matched: MatchedFormula) -> None:
        self.planner, self.assessment = planner, planner.assessment
        self.matched, self.formula = matched, self.assessment.formula(matched.pace)
        self.is_matched = False
        self.tried: Ints = np.empty((0, 4), np.int64)
        self.verdicts: dict[Plan, bool] = {}

    def use(self, matched: MatchedFormula) -> None:
        """Judge by this matched formula from now on."""
        if matched.pace != self.matched.pace:
            self.formula = self.assessment.formula(matched.pace)
        self.matched = matched

    def match_at(self, plan: Plan) -> None:
        """Make the formula agree with this plan's full evaluation, on whichever set of random numbers is harder."""
        assessment, goal = self.assessment, self.assessment.question.level.goal()
        if not assessment.evaluator.is_quick:
            both = (assessment.evaluator, assessment.second_evaluator)
            harder = max(both, key=lambda each: goal.excess(each.outcomes(np.array([plan])))[0])
            self.use(MatchedFormula.at(assessment, plan, harder))
        self.is_matched = True

    @property
    def goal(self) -> Goal:
        """What the formula has to reach for the service level to be met."""
        return self.matched.goal(self.assessment.question.level.goal())

    def add(self, plans: Ints) -> None:
        """Put plans on the list, whether they serve or not."""
        self.tried = distinct(np.vstack([self.tried, plans]))

    def excess(self, plans: Ints) -> Floats:
        """Estimate by what share each plan misses the service level.

        Where the full evaluation is as quick as a formula, it is no estimate, and has both sets of random numbers.
        """
        excess = self.goal.excess(self.formula.outcomes(plans))
        if self.assessment.is_random and self.assessment.evaluator.is_quick and (meets := excess <= ROUNDING).any():
            second = self.goal.excess(self.assessment.second_evaluator.outcomes(plans[meets]))
            excess[meets] = np.maximum(excess[meets], second)
        return excess

    def serve(self, plans: Ints, leeway: float = 0.0) -> Mask:
        """Say which plans serve, by their estimates and by what the full evaluations have shown so far.

        Once a plan has failed its full evaluation, the same cranes count as serving only with more vehicles: one more
        after the first failure, two more after the second, then four. After too many failures, a plan counts only if it
        has at least as much of everything as the last that failed. With a `leeway`, only the estimates count.
        """
        serve = self.excess(plans) <= ROUNDING + leeway
        if leeway:
            return serve
        if len(failed := self._failed) >= _TOO_MANY_FAILURES:
            serve &= (plans >= failed[-1]).all(axis=1)
        for earlier, plan in enumerate(failed):
            more = min(2**earlier, plan.agvs)
            serve &= (plans[:, :AGVS] != plan.schedule).any(axis=1) | (plans[:, AGVS] >= plan.agvs + more)
        return serve | self.are_confirmed(plans)

    @property
    def _failed(self) -> list[Plan]:
        return [plan for plan, serves in self.verdicts.items() if not serves]

    def are_confirmed(self, plans: Ints) -> Mask:
        confirmed = [plan for plan, serves in self.verdicts.items() if serves]
        return np.isin(codes(plans), codes(np.array(confirmed))) if confirmed else np.zeros(len(plans), bool)

    def add_least_fleets(self, plans: Ints, choices: Choices, leeway: float = 0.0) -> None:
        """Add each plan's cranes with the fewest vehicles that serve: stride away from its fleet, and then halve."""
        fleets = np.array(choices.space.fleets)
        fleets = fleets[: np.searchsorted(fleets, _MOST_FLEET_RATIO * plans[:, AGVS].max()) + 1]
        plans = distinct(plans)
        fails = ~self.serve(plans, leeway)
        if fails.any():  # Cranes that fail with the largest fleet too are given up at once.
            fails[fails] = ~self.serve(choices.with_fleets(plans[fails], np.full(fails.sum(), fleets[-1])), leeway)
        plans = plans[~fails]
        place, stride = np.searchsorted(fleets, plans[:, AGVS]), _FIRST_STRIDE
        too_few, enough = np.full(len(plans), -1), np.full(len(plans), len(fleets) - 1)
        while len(plans):
            serve = self.serve(choices.with_fleets(plans, fleets[place]), leeway)
            too_few, enough = np.where(serve, too_few, place), np.where(serve, place, enough)
            middle = (too_few + enough) // 2
            place = np.where(serve, np.maximum(enough - stride, middle), np.minimum(too_few + stride, middle))
            is_open, stride = enough - too_few > 1, 2 * stride
            self.add(choices.with_fleets(plans, fleets[enough])[~is_open])
            plans, place, too_few, enough = plans[is_open], place[is_open], too_few[is_open], enough[is_open]

    def confirm(self, plan: Plan) -> bool:
        """Evaluate a plan in full. The formula is matched to the first such plan, and to any that fails."""
        if plan not in self.verdicts:
            self.add(np.array([plan]))
            self.verdicts[plan] = self.assessment.serves_on_both_sets(plan)
            if not (self.is_matched and self.verdicts[plan]):
                self.match_at(plan)
            if not self.verdicts[plan] and len(self._failed) == _TOO_MANY_FAILURES:
                self._give_up_unless_the_largest_serves()
        return self.verdicts[plan]

    def _give_up_unless_the_largest_serves(self) -> None:
        """Record the largest plan as failed, unless it serves on both sets of random numbers.

        A level such as 100% on time can seem in reach on a few replications, and be out of reach on many.
        """
        largest = Plan(*self.planner.choices.very_largest[0].tolist())
        if not self.assessment.serves_on_both_sets(largest):
            self.verdicts[largest] = False
