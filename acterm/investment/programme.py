"""Year by year, the purchases with the least yearly cost that keep the service level. Nothing is sold."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.investment.additions import Pick, confirmed_pick, estimated_pick
from acterm.investment.stock import Stock
from acterm.planning.available import CannotKeepUp
from acterm.planning.fleet_planner import FleetPlanner
from acterm.planning.fleet_record import mean_usage
from acterm.planning.matched_formula import MatchedFormula
from acterm.planning.outlook import Outlook
from acterm.planning.prices import Prices
from acterm.planning.search.choices import Choices
from acterm.planning.yard_needs import STORAGE
from acterm.progress import Progress, silent
from acterm.scenario.model import HOURS_A_YEAR, Finance
from acterm.terminal import assets as owning
from acterm.terminal.assets import BLOCKS, EXTENSIONS, Asset
from acterm.terminal.plan import CHARGERS, IMPORT, Plan
from acterm.terminal.yard import Storage

_HELPS = 0.9  # Where nothing reaches the level, quay is built if it leaves no more than this share of the misses.
_UNLIMITED = 10**6

Timing = tuple[int, ...]
"""The years in which the quay's extensions open, in order."""


class Early(NamedTuple):
    """So many of an asset are to be owned by this year, whether that year alone would choose them or not."""

    year: int
    asset: str
    units: int


class Year(NamedTuple):
    """One year of a programme.

    `plan` is in service, and None where there are no calls or nothing can serve them. `stock` is after buying.

    `lacking` names the assets that are not there, and `yard_lacks` its storage or its service to trucks, where more
    cannot be had at all. `serviceable` is the best plan where none serves the vessels.
    """

    year: int
    boxes: float
    stock: Stock
    planner: FleetPlanner | None = None
    plan: Plan | None = None
    lacking: tuple[str, ...] = ()
    yard_lacks: tuple[str, ...] = ()
    serviceable: Plan | None = None
    matched: MatchedFormula = MatchedFormula()
    is_confirmed: bool = False

    @property
    def is_served(self) -> bool:
        return not (self.lacking or self.yard_lacks or self.serviceable)

    @property
    def owned(self) -> dict[str, int]:
        return self.stock.owned(self.year)

    @property
    def cost_of_energy_and_berths(self) -> float:
        """What energy and berths cost over the planner's calls; an estimate unless the year `is_confirmed`."""
        planner = self.planner
        if not (planner and self.plan and (planner.tariff.berth or planner.tariff.has_power)):
            return 0.0
        evaluator = planner.assessment.evaluator if self.is_confirmed else planner.assessment.formula(self.matched.pace)
        parts = planner.tariff.breakdown(mean_usage(planner.question, evaluator, self.plan))
        return float(sum(parts[part][0] for part in ("energy", "berth") if part in parts))


class Programmes:
    """The programmes of one terminal, each for a timing of its quay's extensions. They share their years' searches.

    `matched` is the formula that the first year is estimated by. Each confirmed year matches it anew.
    """

    def __init__(self, outlook: Outlook, assets: Sequence[Asset], matched: MatchedFormula | None = None) -> None:
        self.outlook, self.assets, self.matched = outlook, assets, matched or MatchedFormula()
        self.finance, first = outlook.scenario.finance or Finance(), outlook.volumes.start
        self.years = range(first, first + self.finance.years)
        self.start = Stock.at_the_start(assets, self.finance, first)
        self.extensions = outlook.quay.extension.available if outlook.quay.extension else 0
        self.planner_in = cache(self._planner_in)
        self._estimated: dict[tuple[object, ...], Pick] = {}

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

    @cached_property
    def is_estimated(self) -> bool:
        """Whether the matched formula only estimates the printed figures, and does not give them."""
        return not self.outlook.at(self.outlook.volumes.opening_boxes, self.extensions).assessment.evaluator.is_quick

    def _planner_in(self, year: int, extensions: int) -> FleetPlanner | None:
        """The planner for a year; None if its calls find no room, or no yard keeps up with its other moves."""
        if not self.outlook.has_room(extensions):
            return None
        try:
            return self.outlook.at(self.outlook.volumes.boxes_in(year), extensions)
        except CannotKeepUp:
            return None

    def latest_timing(self) -> Timing:
        """The timing in which each extension opens only once the most equipment would no longer do without it."""
        timing: list[int] = []
        for year in self.years if self.extensions else ():
            if self.outlook.volumes.boxes_in(year) and self.can_extend(year):
                timing += [year] * (self._extensions_needed(year, len(timing)) - len(timing))
        return tuple(timing)

    def can_extend(self, year: int) -> bool:
        return any(asset.name == EXTENSIONS and self.start.can_get(asset, year) for asset in self.assets)

    def _extensions_needed(self, year: int, built: int) -> int:
        misses = {}
        for count in range(built, self.extensions + 1):
            if planner := self.planner_in(year, count):
                plan = Plan(*planner.choices.very_largest[0].tolist())
                if (excess := self.matched.excess(planner.assessment, plan)) <= 0:
                    return count
                misses[count] = 1 + excess
        return min((count for count, miss in misses.items() if _HELPS * miss <= min(misses.values())), default=built)

    def follow(
        self, timing: Timing, early: Sequence[Early] = (), *, confirms: bool, progress: Progress = silent
    ) -> list[Year]:
        """Plan the years of one timing: by the printed figures if it `confirms` them, else by the matched formula."""
        years: list[Year] = []
        last = Year(self.years[0] - 1, 0.0, self.start, matched=self.matched)
        for year in self.years:
            progress(f"Planning {year}", len(years) / len(self.years))
            extensions = max(sum(each <= year for each in timing), last.owned.get(EXTENSIONS, 0))
            ahead = {each.asset: each.units for each in early if each.year == year}
            last = last._replace(stock=last.stock.having(ahead, year))
            planned = self._year(year, extensions, last, confirms)
            # The matched formula may have put an extension off for a year too long.
            if confirms and planned.serviceable and extensions < self.extensions and self.can_extend(year):
                extended = self._year(year, extensions + 1, last, confirms)
                planned = planned if extended.serviceable else extended
            years.append(last := planned._replace(is_confirmed=confirms))
        return years

    def _year(self, year: int, extensions: int, last: Year, confirms: bool) -> Year:
        boxes, stock = self.outlook.volumes.boxes_in(year), last.stock.having({EXTENSIONS: extensions}, year)
        owned = stock.owned(year)
        idle = Year(year, boxes, stock, matched=last.matched)
        if not boxes:
            return idle
        if self.most_stored is not None and boxes > self.most_stored * (1 + 1e-9):
            idle = idle._replace(yard_lacks=(STORAGE,))
        if not (planner := self.planner_in(year, extensions)):
            cause = "yard_cranes" if self.outlook.has_room(extensions) else EXTENSIONS
            return idle._replace(lacking=(cause,))
        least = owning.plan_of(self.assets, owned)
        choices = planner.choices_between(least)
        pick, matched = self._pick(idle._replace(planner=planner), choices, last, confirms)
        assert choices and pick, "there is no upper limit"
        if pick.serviceable and planner.question.is_promised_too_much and self.outlook.can_work(least):
            # Promises that no equipment can keep are no reason to buy any but what the yard needs.
            pick = pick._replace(plan=choices.smallest)
        needed = self._needed(planner, pick.plan)
        bought = stock.having(needed, year)
        there = bought.owned(year)
        if lacking := tuple(
            each.name for each in self.assets if each.life and there[each.name] < needed.get(each.name, 0)
        ):
            return self._making_do(idle._replace(planner=planner, lacking=lacking), bought, last, confirms)
        yard_lacks = tuple(dict.fromkeys([*idle.yard_lacks, *planner.question.yard_needs.unmet(pick.plan)]))
        return Year(year, boxes, bought, planner, pick.plan, (), yard_lacks, pick.serviceable, matched)

    def _making_do(self, year: Year, wanted: Stock, last: Year, confirms: bool) -> Year:
        """Plan a year for which something cannot be there in time.

        More of the rest may make up for it. If not, no more of that is bought than was `wanted` anyway.
        """
        planner, owned = year.planner, year.stock.owned(year.year)
        assert planner
        limits = {
            each.name: _UNLIMITED if year.stock.can_get(each, year.year) else owned[each.name] for each in self.assets
        }
        choices = planner.choices_between(owning.plan_of(self.assets, owned), owning.plan_of(self.assets, limits))
        pick, matched = self._pick(year, choices, last, confirms)
        if pick and not pick.serviceable and not planner.question.yard_needs.unmet(pick.plan):
            needed = self._needed(planner, pick.plan)
            bought = year.stock.having(needed, year.year)
            if bought.owned(year.year).get(BLOCKS, 0) >= needed.get(BLOCKS, 0):
                return year._replace(stock=bought, plan=pick.plan, lacking=(), matched=matched)
        plan = owning.plan_of(self.assets, wanted.owned(year.year))
        works = self.outlook.can_work(plan) and planner.available.space.allows(plan)
        return year._replace(stock=wanted, plan=plan if works else None)

    def _pick(
        self, year: Year, choices: Choices | None, last: Year, confirms: bool
    ) -> tuple[Pick | None, MatchedFormula]:
        """Choose the year's plan. If that `confirms` it, the formula comes back matched to the plan."""
        planner, owned = year.planner, year.owned
        if choices is None or planner is None:
            return None, last.matched
        assessment, work = planner.assessment, planner.question.work
        years = work.boxes / year.boxes
        prices = Prices.of_owning(planner.tariff, work, _yearly_cost(self.assets, owned, years), HOURS_A_YEAR * years)
        if confirms:
            pick = confirmed_pick(assessment, choices, prices, last.matched, last.plan)
            return pick, MatchedFormula.at(assessment, pick.plan)
        state = (year.year, *owned.values(), choices.space)
        if state not in self._estimated:
            self._estimated[state] = estimated_pick(assessment, choices, prices, last.matched, last.plan)
        return self._estimated[state], last.matched

    def _needed(self, planner: FleetPlanner, plan: Plan) -> dict[str, int]:
        counts, needs = np.array([*plan, planner.question.work.chargers]), planner.question.yard_needs
        needed = {
            asset.name: int(asset.to_own(counts[asset.group])) for asset in self.assets if asset.group is not None
        }
        if BLOCKS not in needed and needs.blocks:
            needed[BLOCKS] = min(needs.blocks, needs.most_blocks or needs.blocks)
        return needed


def _yearly_cost(assets: Sequence[Asset], owned: Mapping[str, int], years: float) -> Callable[[Ints], Floats]:
    """What plans cost to own for so many years, spares and blocks included. What is owned is paid for anyway."""
    planned = [asset for asset in assets if asset.group is not None and asset.group != CHARGERS]

    def cost(plans: Ints) -> Floats:
        units = [np.maximum(asset.to_own(plans[:, asset.group]), owned[asset.name]) for asset in planned]
        return np.asarray(years * np.dot([asset.yearly_cost for asset in planned], units))

    return cost
