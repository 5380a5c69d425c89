"""One list of serving plans as one year sees it: within what can be owned by then, and with what each plan costs.

A small terminal has every plan tried. A large one has too many, so its list starts around the cheapest plan, and is
widened around the programme as that takes shape.
"""

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.investment.serving_plans import ServingPlans
from acterm.investment.site import Limits, Site
from acterm.planning.search.choices import Choices
from acterm.terminal.plan import EXPORT, IMPORT, QUAY, Plan
from acterm.terminal.plan_cache import first_of_each_schedule

_ARRIVALS_FOR_EVERY_PLAN = 200_000  # Up to so many in all, every plan is tried. That takes about 0.2 s.
_FLEET_STEPS = np.array([-1, 1, 3])  # From a plan's own fleet, where more vehicles than it needs may pay.
# Shares of a year's running costs. To save less is no reason to list a plan, or to leave units idle.
_NO_SAVING, _NO_SAVING_BY_ESTIMATE = 0.003, 0.015


class Option(NamedTuple):
    """One way to get through a year: so many `extensions` of the quay, and the units `needed` of each asset.

    `running_cost` is for the year, in the first year's prices; it is 0 where all plans cost the same to run. A last
    resort leaves the year with whatever there is.
    """

    extensions: int
    needed: tuple[int, ...]
    running_cost: float = 0.0
    is_a_last_resort: bool = False


class YearList:
    """The `plans` that serve some volume with so many `extensions`, for a year that is to handle `boxes`."""

    def __init__(self, site: Site, limits: Limits, boxes: float, extensions: int, plans: ServingPlans) -> None:
        self.site, self.limits, self.boxes, self.extensions, self.plans = site, limits, boxes, extensions, plans
        self.choices = plans.planner.choices_between(limits.least_plan, limits.most_plan)
        self._no_saving = _NO_SAVING_BY_ESTIMATE if site.is_estimated else _NO_SAVING
        if self.choices and self.tries_every_plan:
            plans.add(np.vstack([self.choices.every(), (self._choices_to_run or self.choices).every()]))

    @cached_property
    def _choices_to_run(self) -> Choices | None:
        """The choices of a plan to run. One with less than there is anyway is of use only if that costs less."""
        if not self.site.running_depends_on_the_plan:
            return self.choices
        return self.plans.planner.choices_between(Plan(0, 0, 0, 0), self.limits.most_plan) or self.choices

    @cached_property
    def tries_every_plan(self) -> bool:
        """Whether the plans are so few that all are tried."""
        choices = self._choices_to_run
        return not choices or choices.size * self.plans.formula.traffic.arrival.size <= _ARRIVALS_FOR_EVERY_PLAN

    def tried(self, most: Plan | None = None) -> Ints:
        """List the plans tried so far that have no more of anything than `most`: by default, than the year can own.

        A plan also has the yard cranes that storage and trucks need, or as many as `most` has if that is fewer.
        """
        tried, needs, most = self.plans.tried, self.plans.planner.question.yard_needs, most or self.limits.most_plan
        fits = (tried <= most).all(axis=1)
        for side in (IMPORT, EXPORT):
            fits &= tried[:, side] >= min(needs.least(side), most[side])
        return tried[fits]

    def serving(self, most: Plan | None = None, leeway: float = 0.0) -> Ints:
        tried = self.tried(most)
        return tried[self.plans.serve(tried, leeway)] if len(tried) else tried

    def can_serve(self) -> bool:
        """Whether any plan that can be had serves. More quay cranes can serve worse, so several counts are tried."""
        if not (choices := self.choices):
            return False
        if len(self.serving()) or self.plans.serve(choices.very_largest)[0]:
            return True
        return bool(self.plans.serve(choices.largest[np.isin(choices.largest[:, QUAY], choices.quay_sizes)]).any())

    def descend(self, near: Plan | None) -> Plan | None:
        """List the plans around one that is `near`, and move to the cheapest until none is cheaper. Return that."""
        if not (self.choices and self.can_serve()):
            return None
        if self.plans.serve(np.array([self.choices.smallest]))[0]:
            near = self.choices.smallest
        self._add_around(near, self.choices)
        if not len(self.serving()):
            found = self.site.search(self.plans, self.choices, near).cheapest(self.plans.goal, is_the_answer=False)
            one_serves = bool(found) and self.plans.serve(np.array(found))[0]
            self.plans.add(np.array(found if one_serves else [*found, *self.choices.largest]))
        centres = {near}
        while True:
            serving = self.serving()
            near = Plan(*np.maximum(serving[self._yearly_costs(serving).argmin()], self.limits.least_plan).tolist())
            if near in centres:
                return near
            centres.add(near)
            self._add_around(near, self.choices)

    def widen(self, owned: Mapping[str, int], *, is_built: bool) -> None:
        """List the plans around these units. If this list's quay `is_built`, also those that may cost less to run."""
        everything = self.site.in_service(owned)
        self._add_around(everything, self.choices)
        if not len(self.serving()):
            self.descend(everything)
        centres = set() if self.site.running_depends_on_the_plan else {everything}
        while is_built and (plan := self.in_service(owned)) is not None and plan not in centres:
            centres.add(plan)
            self._add_around(plan, self._choices_to_run)

    def _add_around(self, centre: Plan | None, choices: Choices | None) -> None:
        if centre and choices and not self.tries_every_plan:
            plan = choices.nearest(np.array([centre]))
            neighbours = choices.with_other_cranes(plan[0])
            self.plans.add_least_fleets(neighbours, choices)
            if self.site.running_depends_on_the_plan:
                others = plan if self.site.is_estimated else neighbours  # Estimates cannot tell such small savings.
                steps = np.tile(_FLEET_STEPS, len(others))
                self.plans.add(
                    np.vstack([neighbours, choices.with_fleets_stepped(others.repeat(len(_FLEET_STEPS), 0), steps)])
                )

    def in_service(self, owned: Mapping[str, int]) -> Plan | None:
        """Choose the plan to run with these units: all of them, unless fewer serve for less. None if none serves."""
        everything = self.site.in_service(owned)
        if self.plans.planner.available.space.allows(everything) and self.site.outlook.can_work(everything):
            self.plans.add(np.array([everything]))
        if not len(serving := self.serving(everything)):
            return None
        costs = self._running_costs(serving) * np.where((serving == everything).all(axis=1), 1 - self._no_saving, 1.0)
        return Plan(*serving[np.lexsort((-serving.sum(axis=1), costs))[0]].tolist())

    def shortlist(self, serving: Ints) -> Ints:
        """Keep the cheapest plan for each number of quay cranes."""
        if not len(serving):
            return serving
        ranked = serving[np.argsort(self._yearly_costs(serving), kind="stable")]
        return ranked[np.unique(np.maximum(ranked[:, QUAY], self.limits.least_plan[QUAY]), return_index=True)[1]]

    def serving_with(self, leeway: float) -> Ints:
        """The plans that would serve if the service level were eased by this share, or with a minus sign tightened."""
        if self.choices and not self.tries_every_plan and len(plans := self.shortlist(self.serving())):
            plans = self.choices.nearest(plans)
            self.plans.add_least_fleets(plans[first_of_each_schedule(plans)], self.choices, leeway)
        return self.serving(leeway=leeway)

    def options(self, serving: Ints) -> list[Option]:
        """Turn plans into options, without those that another beats both in what it needs and in its running cost."""
        if not len(serving):
            return []
        needed = self.limits.needed(self.site.to_own(self.plans.planner, serving, self.extensions), self.extensions)
        costs, found = self._running_costs(serving), []
        left = np.lexsort((*needed.T, costs, needed.sum(axis=1)))
        while len(left):
            first = left[0]
            found.append(Option(self.extensions, tuple(needed[first].tolist()), float(costs[first])))
            left = left[
                (needed[left] < needed[first]).any(axis=1) | (costs[left] < costs[first] * (1 - self._no_saving))
            ]
        return found

    def _running_costs(self, plans: Ints) -> Floats:
        return self.site.running_costs(self.boxes, self.extensions, plans, self.plans.matched.pace)

    def _yearly_costs(self, plans: Ints) -> Floats:
        """What plans cost to own and to run, each taken on its own. What there is anyway is paid for anyway."""
        return np.maximum(plans, self.limits.least_plan) @ self.site.yearly_prices + self._running_costs(plans)
