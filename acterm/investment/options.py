"""The ways to get through one year, over all the lengths that the quay could have by then.

They are the least plans that serve its volume with the reserve; or, if there are none, its volume alone; or else its
best effort.
"""

from collections.abc import Callable, Mapping
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from acterm.arrays import Ints
from acterm.investment.best_effort import BestEffort, best_effort
from acterm.investment.site import Limits, Site
from acterm.investment.year_list import Option, YearList
from acterm.planning.matched_formula import MatchedFormula
from acterm.terminal.assets import BLOCKS, EXTENSIONS
from acterm.terminal.plan import Plan

_WORTH_EVALUATING = 0.5  # A plan that the formula finds no further than this share from the level may yet meet it.


class Need(NamedTuple):
    """What is asked of one year: its forecast in `boxes`, and the share to keep in `reserve`."""

    year: int
    boxes: float
    reserve: float

    @property
    def volumes(self) -> list[float]:
        """The volumes to aim at, the better first."""
        return list(dict.fromkeys([self.boxes * (1 + self.reserve), self.boxes])) if self.boxes else []


class Aim(NamedTuple):
    """The `volume` that a year's options serve, and the fewest `extensions` with which that can be done."""

    volume: float
    extensions: int


class Served(NamedTuple):
    """The most `volume` at which some units serve the vessels, the `plan` that they then run, and its `list`."""

    volume: float
    plan: Plan
    list: YearList


class Earlier(NamedTuple):
    """The `plan` that an earlier year called for, at its volume of `boxes`."""

    boxes: float
    plan: Plan


class YearOptions:
    """Lists one year's options. New lists begin with the `matched` formula, and near an `earlier` year's plan."""

    def __init__(
        self, site: Site, limits: Limits, need: Need, matched: MatchedFormula, earlier: Earlier | None
    ) -> None:
        self.site, self.limits, self.need, self.matched, self.earlier = site, limits, need, matched, earlier
        self._near = earlier and Plan._make(round(count * need.boxes / earlier.boxes) for count in earlier.plan)
        self._list = cache(self._new_list)
        self._opened: dict[Aim, YearList] = {}
        self.aim = self._best_aim()

    def _new_list(self, volume: float, extensions: int) -> YearList | None:
        plans = self.site.plans_for(volume, extensions, self.matched)
        return YearList(self.site, self.limits, self.need.boxes, extensions, plans) if plans else None

    def _best_aim(self) -> Aim | None:
        for volume in self.need.volumes:
            for extensions in self.limits.quays:
                listed = self._list(volume, extensions)
                if listed and (volume == self.need.boxes or self._yard_can_take(listed, volume)) and listed.can_serve():
                    return Aim(volume, extensions)
        return None

    def _yard_can_take(self, listed: YearList, volume: float) -> bool:
        needs = listed.plans.planner.question.yard_needs
        has_blocks = (needs.blocks or 0) <= self.limits.most.get(BLOCKS, 0)
        return self.site.can_store(volume) and has_blocks and not needs.unmet(self.limits.most_plan)

    def open(self, extensions: int) -> Plan | None:
        """List the plans for this length of quay, and return the cheapest if the list is new."""
        if not (self.aim and self.aim.extensions <= extensions < self.limits.quays.stop):
            return None
        aim, listed = Aim(self.aim.volume, extensions), self._list(self.aim.volume, extensions)
        if not listed or aim in self._opened:
            return None
        self._opened[aim] = listed
        self._near = listed.descend(self._near) or self._near
        return self._near

    def open_up_to(self, extensions: int) -> None:
        """List the plans for each length of quay up to this one, and beyond it where every plan can be tried."""
        for each in self.limits.quays:
            listed = self._list(self.aim.volume, self.aim.extensions) if self.aim else None
            if listed and (each <= max(extensions, listed.extensions) or listed.tries_every_plan):
                self.open(each)

    def widen(self, owned: Mapping[str, int]) -> None:
        """List the plans around a programme's units in this year, with its quay and with one extension more or less."""
        built = owned.get(EXTENSIONS, 0)
        self.open_up_to(built + 1)
        for listed in self._lists:
            if abs(listed.extensions - built) <= 1 or not len(listed.serving()):
                listed.widen(owned, is_built=listed.extensions == built)

    @property
    def _lists(self) -> list[YearList]:
        return [listed for aim, listed in self._opened.items() if self.aim and aim.volume == self.aim.volume]

    def options(self, plans_of: Callable[[YearList], Ints] = YearList.serving) -> list[Option]:
        """The year's options, from those plans of each list that are given; or from all, if that leaves none."""
        if self.aim:
            found = [option for listed in self._lists for option in listed.options(plans_of(listed))]
            return found or [option for listed in self._lists for option in listed.options(listed.serving())]
        effort = self.best_effort if self.need.boxes else None
        if not effort:
            return [option._replace(is_a_last_resort=False) for option in self.last_resorts()]
        needed = self.site.to_own(effort.planner, np.array([effort.plan]), effort.extensions)
        if not self.site.outlook.can_work(Plan(*np.minimum(effort.plan, self.limits.most_plan).tolist())):
            needed = np.zeros_like(needed)  # Nothing is handled in this year, whatever else is bought for it.
        return [self._option(needed, each) for each in range(effort.extensions, self.limits.quays.stop)]

    def last_resorts(self) -> list[Option]:
        nothing = np.zeros((1, len(self.site.assets)), np.int64)
        return [self._option(nothing, each)._replace(is_a_last_resort=True) for each in self.limits.quays]

    def _option(self, to_own: Ints, extensions: int) -> Option:
        return Option(extensions, tuple(self.limits.needed(to_own, extensions)[0].tolist()))

    @cached_property
    def best_effort(self) -> BestEffort | None:
        """What the year would need if all could come in time, or else the best that can be done for it."""
        there = least = self.limits.least_plan
        if self.earlier and self.earlier.boxes <= self.need.boxes:  # That will be there, so it is the place to start.
            least = Plan(*np.maximum(there, np.minimum(self.earlier.plan, self.limits.most_plan)).tolist())
        lists = filter(None, (self._list(self.need.boxes, extensions) for extensions in self.limits.quays))
        return best_effort(self.site, {each.extensions: each.plans for each in lists}, there, least)

    def served_by(self, owned: Mapping[str, int]) -> Served | None:
        """Find the most volume at which these units serve the vessels, of the one aimed at and the forecast."""
        for volume in self.need.volumes:
            is_aimed_at = volume == self.need.boxes or (self.aim and self.aim.volume == volume)
            listed = self._list(volume, owned.get(EXTENSIONS, 0))
            if is_aimed_at and listed and (plan := listed.in_service(owned)):
                return Served(volume, plan, listed)
        return None

    def match(self, owned: Mapping[str, int]) -> None:
        """Match the formula to the plan that these units run, unless it has been matched in that list already."""
        if served := self.served_by(owned):
            if not served.list.plans.is_matched:
                served.list.plans.match_at(served.plan)
            self._share(served.list.plans.matched)

    def _share(self, matched: MatchedFormula) -> None:
        """Pass one list's matched formula on to this year's other lists that have none of their own."""
        self.matched = matched
        for listed in self._lists:
            if not listed.plans.is_matched:
                listed.plans.use(matched)

    def confirm(self, owned: Mapping[str, int]) -> Served | None:
        """Evaluate in full the plan that these units run, or failing that the next, until one serves or none is left.

        What that shows may change the year's aim.
        """
        served = self.served_by(owned)
        while served and not served.list.plans.confirm(served.plan):
            self._share(served.list.plans.matched)
            served = self.served_by(owned)
        self._try_for_a_better_aim()
        self.aim = self._best_aim()
        return served

    def serves_the_forecast(self, served: Served) -> bool:
        """Whether a plan that serves the reserve serves the forecast too. With larger calls, less can be harder."""
        planner = self.site.planner_at(self.need.boxes, served.list.extensions)
        serves = bool(planner and planner.assessment.serves_the_vessels(served.plan))
        served.list.plans.verdicts[served.plan] = serves
        return serves

    def _try_for_a_better_aim(self) -> None:
        """Where the formula has ruled out a volume, evaluate the plan that came nearest to serving it."""
        for volume in (volume for volume in self.need.volumes if not self.aim or volume > self.aim.volume):
            listed = self._list(volume, self.limits.quays[-1])
            if listed and listed.choices and not listed.plans.verdicts:
                plans = np.vstack([listed.tried(), listed.choices.very_largest])
                excess = listed.plans.excess(plans)
                if 0 < excess.min() <= _WORTH_EVALUATING:
                    listed.plans.confirm(Plan(*plans[excess.argmin()].tolist()))
