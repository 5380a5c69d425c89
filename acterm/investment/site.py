"""One terminal at any volume and length of quay: what serves it there, and how much of each asset it can hold."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache, cached_property
from math import ceil
from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.investment import running_costs
from acterm.investment.serving_plans import ServingPlans
from acterm.investment.stock import Stock
from acterm.planning.available import CannotKeepUp
from acterm.planning.fleet_planner import FleetPlanner
from acterm.planning.fleet_search import FleetSearch
from acterm.planning.matched_formula import MatchedFormula
from acterm.planning.outlook import Outlook
from acterm.planning.search.choices import Choices
from acterm.scenario.model import HOURS_A_YEAR, MOST_BLOCKS
from acterm.terminal.assets import BLOCKS, EXTENSIONS, Asset, plan_of
from acterm.terminal.plan import CHARGERS, IMPORT, Plan
from acterm.terminal.plan_cache import PlanCache
from acterm.terminal.tariff import Tariff
from acterm.terminal.yard import Storage

_ROUNDING = 1e-9
_ARRIVALS_FOR_COSTS = 400  # They know a year's running costs to about 1%, and a difference between plans far better.


class Limits(NamedTuple):
    """How many of each asset are `there` in one year without any more orders, and the `most` that there can be.

    The plans have all of those in service.
    """

    there: dict[str, int]
    most: dict[str, int]
    least_plan: Plan
    most_plan: Plan

    @property
    def quays(self) -> range:
        """The numbers of extensions that the quay can have."""
        return range(self.there.get(EXTENSIONS, 0), self.most.get(EXTENSIONS, 0) + 1)

    def needed(self, to_own: Ints, extensions: int) -> Ints:
        """Raise counts of assets to what is there anyway, and cut them to what there can be."""
        least, most = (
            [extensions if name == EXTENSIONS else count for name, count in each.items()]
            for each in (self.there, self.most)
        )
        return np.asarray(np.clip(to_own, least, most))


class Site:
    """A terminal's assets and its lists of serving plans. Forecasts that differ only in their volumes share one."""

    def __init__(self, outlook: Outlook, assets: Sequence[Asset]) -> None:
        self.outlook, self.assets = outlook, tuple(assets)
        self.extensions = outlook.quay.extension.available if outlook.quay.extension else 0
        self.planner_at = cache(self._planner_at)
        self._lists: dict[tuple[float, int], ServingPlans] = {}
        self._running: dict[tuple[float, int], PlanCache] = {}

    def _planner_at(self, boxes: float, extensions: int) -> FleetPlanner | None:
        """The planner for a volume; None if its calls find no room, or no yard keeps up with its other moves."""
        if not self.outlook.has_room(extensions):
            return None
        try:
            return self.outlook.at(boxes, extensions)
        except CannotKeepUp:
            return None

    def plans_for(self, boxes: float, extensions: int, matched: MatchedFormula) -> ServingPlans | None:
        """The list for a volume, if it has a planner. A new list starts from this matched formula."""
        if (boxes, extensions) not in self._lists and (planner := self.planner_at(boxes, extensions)):
            self._lists[boxes, extensions] = ServingPlans(planner, matched)
        return self._lists.get((boxes, extensions))

    @cached_property
    def most(self) -> dict[str, int]:
        """The most of each asset that may be owned: what is available, with its spares."""
        counts = [*(each[-1] for each in self.outlook.available.space.counts), self.outlook.work.chargers]
        block = self.outlook.scenario.block
        most = {BLOCKS: (block.available if block else None) or MOST_BLOCKS, EXTENSIONS: self.extensions}
        most |= {
            each.name: int(each.to_own(np.array(counts[each.group]))) for each in self.assets if each.group is not None
        }
        return {asset.name: most[asset.name] for asset in self.assets}

    def limits(self, start: Stock, year: int) -> Limits:
        """Find what there is in a year, and what there can be. Room is left for units that are on order."""
        from_then = [start.owned(later) for later in range(year, start.years.stop)]
        most = {}
        for asset in self.assets:
            room = max(self.most[asset.name] - max(each[asset.name] for each in from_then), 0)
            can_add = start.can_get(asset, year) and room >= asset.least_order
            most[asset.name] = from_then[0][asset.name] + room * can_add
        return Limits(from_then[0], most, plan_of(self.assets, from_then[0]), self.in_service(most))

    def in_service(self, owned: Mapping[str, int]) -> Plan:
        """The plan that has all these units in service, but for the spares.

        Equipment that has no life is not bought, and so all of it that is available can be used.
        """
        hired = {each.name: self.most[each.name] for each in self.assets if each.group is not None and not each.life}
        return plan_of(self.assets, {**owned, **hired})

    @cached_property
    def running_depends_on_the_plan(self) -> bool:
        return running_costs.depend_on_the_plan(Tariff.of(self.outlook.scenario, self.outlook.work))

    def running_costs(self, boxes: float, extensions: int, plans: Ints, pace: float) -> Floats:
        """Estimate what plans cost to run for a year at this volume; 0 where that is the same for all of them."""
        if not (self.running_depends_on_the_plan and (planner := self.planner_at(boxes, extensions))):
            return np.zeros(len(plans))
        if (boxes, extensions) not in self._running:
            formula = planner.ordinary.formula(pace)
            if self.is_estimated:  # Plans differ in cost by much the same in every replication.
                formula = formula.on(formula.traffic.first(ceil(_ARRIVALS_FOR_COSTS / formula.traffic.calls)))

            def in_all(some: Ints) -> Floats:
                costs = running_costs.for_a_year(planner, formula, some)
                return np.asarray(np.sum([costs[part] for part in running_costs.PARTS], axis=0)[:, None])

            self._running[boxes, extensions] = PlanCache(in_all)
        return self._running[boxes, extensions](plans)[:, 0]

    def search(self, plans: ServingPlans, choices: Choices, near: Plan | None) -> FleetSearch:
        """A search by a list's formula, for the plan that costs least to own and run."""
        planner = replace(
            plans.planner, tariff=running_costs.tariff_by_prices(plans.planner.scenario, plans.planner.question.work)
        )
        return FleetSearch(planner, choices, near, estimate=plans.formula)

    @cached_property
    def yearly_prices(self) -> Floats:
        """Roughly what it costs to own one more unit of each kind in a plan, for a year."""
        tariff = running_costs.tariff_by_prices(self.outlook.scenario, self.outlook.work)
        return HOURS_A_YEAR * tariff.per_hour_of_many_calls(manned_share=0.0)[:CHARGERS]

    @cached_property
    def is_estimated(self) -> bool:
        """Whether the formula in the lists only estimates the printed figures, and does not give them."""
        return not self.outlook.at(self.outlook.volumes.opening_boxes, self.extensions).assessment.evaluator.is_quick

    @cached_property
    def most_stored(self) -> float | None:
        """The most boxes a year that the yard's slots, or all the blocks that are available, can store."""
        scenario, yard = self.outlook.scenario, self.outlook.work.yard
        if not (storage := Storage.of(scenario)):
            return None
        if yard.cranes_a_block:
            return storage.boxes_a_year(yard.blocks(self.outlook.available.space.counts[IMPORT][-1]))
        blocks = scenario.block.available if scenario.block else 1
        return storage.boxes_a_year(blocks) if blocks else None

    def can_store(self, boxes: float) -> bool:
        return self.most_stored is None or boxes <= self.most_stored * (1 + _ROUNDING)

    def to_own(self, planner: FleetPlanner, plans: Ints, extensions: int) -> Ints:
        """How many of each asset these plans take, with their spares. The shape is (plans, assets)."""
        counts = np.column_stack([plans, np.full(len(plans), planner.question.work.chargers)])
        others = {EXTENSIONS: extensions}
        if blocks := planner.question.yard_needs.blocks:
            others[BLOCKS] = min(blocks, self.most[BLOCKS])
        columns = [
            np.full(len(plans), others.get(asset.name, 0))
            if asset.group is None
            else asset.to_own(counts[:, asset.group])
            for asset in self.assets
        ]
        return np.column_stack(columns) * [bool(asset.life) for asset in self.assets]  # The rest is hired.
