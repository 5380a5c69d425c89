"""The purchases with the least present cost that give each year one of its options: a mixed-integer programme.

A whole-number variable says how many units of an asset enter service at some time, and a yes-or-no variable whether a
year takes one of its options. Each method below adds one family of constraints.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from acterm import solver
from acterm.investment import money
from acterm.investment.stock import Stock
from acterm.investment.year_list import Option
from acterm.solver import Expression, Model, Variable
from acterm.terminal.assets import BLOCKS, EXTENSIONS, Asset, Batch

_GAP = 1e-4  # Of the cost that can be chosen. Two timings of a quay often differ by only ten times as much.
# The most nodes, times the square of the years, as a node takes that much longer. Fifteen years with least orders need
# some hundreds and get 1,000. Fifty get 90, and may end with a gap of about 1%.
_MOST_WORK = 225_000
_YEARS_AHEAD = 4  # One order seldom lasts longer. It only speeds a solve up.
_LARGEST_COST = 1e4  # Money is scaled to this, since the solver's tolerances are absolute and currencies differ.
_LEAST_COST = 1e-3  # Of a unit in that scale, so that not even one that is free is bought without need.


class Purchases(NamedTuple):
    """The `stock` with all that is bought, and the one of its `offered` options that each year takes.

    `cost` is the part of the present cost that depends on the choice. No other choice saves more than `gap` of money.
    """

    stock: Stock
    options: dict[int, Option]
    offered: Mapping[int, Sequence[Option]]
    cost: float
    gap: float


def cheapest(
    start: Stock, most: Mapping[str, int], options: Mapping[int, Sequence[Option]], unlike: Purchases | None = None
) -> Purchases | None:
    """Choose the purchases, and an option for each year. None if no purchases cover the options.

    No more than the `most` of each asset is owned. As few years as possible take a last resort. The quay is timed
    otherwise than in the purchases that the answer is to be `unlike`.
    """
    if not all(options.values()):
        return None
    problem = _Problem(start, most, options)
    if unlike:
        problem.time_the_quay_unlike(unlike)
    return problem.solve()


class _Problem:
    def __init__(self, start: Stock, most: Mapping[str, int], options: Mapping[int, Sequence[Option]]) -> None:
        self.start, self.most, self.options = start, most, options
        self.model = solver.new_model(_GAP, _MOST_WORK // len(start.years) ** 2)
        self.there = {year: start.owned(year) for year in start.years}
        self.takes = {year: [self.model.addBinary() for _ in options[year]] for year in start.years}
        self.units: dict[Asset, dict[Batch, Variable]] = {asset: {} for asset in start.assets}
        self.is_ordered: dict[tuple[str, int], Variable] = {}
        for asset in start.assets:
            self._offer(asset)
        self._take_one_option_a_year()
        self._own_what_the_options_need()
        self._keep_to_least_orders()
        self._stock_up_or_order_again()
        self._equip_new_blocks()

    def _offer(self, asset: Asset) -> None:
        """Add the batches that could be bought: new units at the start of a year, and successors to those that end.

        A successor is a batch of its own only if it enters in the course of a year, or has a pool side's life.
        """
        start, offered = self.start, self.units[asset]
        for year in (year for year in start.years if start.can_get(asset, year) and self._most_worth(asset, year)):
            new, leaving = Batch(1, year, asset.life, "growth"), defaultdict[Batch, Expression](Expression)
            known: list[tuple[Batch, int | Variable]] = [(each, each.units) for each in start.batches_of(asset)]
            for batch, units in [*known, *offered.items()]:
                if (after := start.successor(asset, batch, year)) and (after.enters, after.life) != (year, asset.life):
                    leaving[after._replace(units=1)] += units
            for batch in (new, *leaving):
                offered[batch] = self.model.addIntegral(ub=self._most_worth(asset, year))
            if leaving:
                self._replace_before_adding(asset, new, leaving)

    def _lacking(self, asset: Asset, year: int) -> list[int]:
        """How many more units than there are anyway each of a year's options needs."""
        place, there = self.start.assets.index(asset), self.there[year][asset.name]
        return [max(option.needed[place] - there, 0) for option in self.options[year]]

    def _new_ones_last(self, asset: Asset, year: int) -> bool:
        """Whether no unit that is bought here can have worn out by this year."""
        return not any(self.start.has_left(asset, batch, year) for batch in self.units[asset])

    def _most_worth(self, asset: Asset, year: int) -> int:
        """The most units that it could pay to buy for this year. Any more could be an order of the next year."""
        if self._blocks_of(asset):
            return self.most[asset.name]
        lacking = max(self._lacking(asset, year))
        if year > self.start.first_year and self._new_ones_last(asset, year):
            lacking -= min(self._lacking(asset, year - 1))
        return max(lacking, asset.least_order) + asset.least_order - 1 if lacking > 0 else 0

    def _replace_before_adding(self, asset: Asset, new: Batch, leaving: Mapping[Batch, Expression]) -> None:
        """There are no more successors than units that leave, and new units come only once all those are replaced."""
        adds, offered, most = self.model.addBinary(), self.units[asset], self.most[asset.name]
        self.model.addConstr(offered[new] <= most * adds)
        for batch, units in leaving.items():
            self.model.addConstr(offered[batch] <= units)
            self.model.addConstr(offered[batch] >= units - most * (1 - adds))

    def _added(self, asset: Asset, year: int) -> Expression:
        """The units that are bought here, and are there in this year."""
        offered = self.units[asset].items()
        return Model.qsum(units for batch, units in offered if self.start.is_there(asset, batch, year))

    def _take_one_option_a_year(self) -> None:
        for takes in self.takes.values():
            self.model.addConstr(Model.qsum(takes) == 1)

    def _own_what_the_options_need(self) -> None:
        """Each year owns what its option needs, and no more than there is room for. Its quay is just the option's."""
        for year, takes in self.takes.items():
            for asset in self.start.assets:
                added, there = self._added(asset, year), self.there[year][asset.name]
                if asset.name == EXTENSIONS:
                    built = (option.extensions * taken for option, taken in zip(self.options[year], takes, strict=True))
                    self.model.addConstr(added + there == Model.qsum(built))
                else:
                    lacking = (count * taken for count, taken in zip(self._lacking(asset, year), takes, strict=True))
                    self.model.addConstr(added >= Model.qsum(lacking))
                    self.model.addConstr(added <= max(self.most[asset.name] - there, 0))

    def _keep_to_least_orders(self) -> None:
        """In any year, either no unit of an asset enters service, or at least its least order does."""
        for asset in (asset for asset in self.start.assets if asset.least_order > 1):
            for year in sorted({batch.year for batch in self.units[asset]}):
                entering = Model.qsum(units for batch, units in self.units[asset].items() if batch.year == year)
                is_ordered = self.is_ordered[asset.name, year] = self.model.addBinary()
                self.model.addConstr(entering >= asset.least_order * is_ordered)
                self.model.addConstr(entering <= self._most_worth(asset, year) * is_ordered)

    def _stock_up_or_order_again(self) -> None:
        """A year has bought for a later one already, unless there is an order in between.

        This follows from the other constraints, but to state it halves the time of a solve. They are the (l, S)
        inequalities of lot sizing (Barany, Van Roy and Wolsey, 1984).
        """
        for asset in (asset for asset in self.start.assets if asset.least_order > 1):
            least = {year: min(self._lacking(asset, year)) for year in self.start.years}
            for year, later in combinations(self.start.years, 2):
                if later - year <= _YEARS_AHEAD and least[later] > least[later - 1]:
                    ordered = Model.qsum(
                        max(least[later] - least[between - 1], 0) * self.is_ordered[asset.name, between]
                        for between in range(year + 1, later + 1)
                        if (asset.name, between) in self.is_ordered
                    )
                    self.model.addConstr(self._added(asset, year) + ordered >= least[later])

    def _blocks_of(self, cranes: Asset) -> Asset | None:
        """The blocks that this asset is tied to, if a least order may bring more of them than a year needs."""
        blocks = (each for each in self.start.assets if each.name == BLOCKS and each.least_order > 1)
        is_equipment = cranes.name != BLOCKS and cranes.group is not None
        return next((each for each in blocks if is_equipment and each.group == cranes.group), None)

    def _equip_new_blocks(self) -> None:
        """In a year that gets blocks, every block has the cranes that are tied to it."""
        for cranes in self.start.assets:
            if not (blocks := self._blocks_of(cranes)):
                continue
            for year in self.start.years:
                if (BLOCKS, year) in self.is_ordered and self.start.can_get(cranes, year):
                    worn_out = cranes.lot * self.there[year][BLOCKS] - self.there[year][cranes.name]
                    lacking = worn_out + cranes.lot * self._added(blocks, year) - self._added(cranes, year)
                    most_lacking = max(worn_out, 0) if self._new_ones_last(cranes, year) else self.most[cranes.name]
                    self.model.addConstr(lacking <= most_lacking * (1 - self.is_ordered[BLOCKS, year]))

    def time_the_quay_unlike(self, other: Purchases) -> None:
        """Some year has another length of quay. To build one more extension as well is no other timing."""
        differing, longest = [], max(1, *(option.extensions for option in other.options.values()))
        for year, takes in self.takes.items():
            for option, taken in zip(self.options[year], takes, strict=True):
                if option.extensions > longest:
                    self.model.addConstr(taken <= 0)
                elif option.extensions != other.options[year].extensions:
                    differing.append(taken)
        self.model.addConstr(Model.qsum(differing) >= 1)

    def _costs(self) -> list[tuple[float, Variable]]:
        """The present cost of each unit that is bought, and of running each option.

        Nothing is bought to be sold. So inflation counts only up to the discount rate, or a unit would gain by waiting.
        """
        finance = self.start.finance
        inflation = min(finance.inflation or 0.0, finance.discount_rate)
        stock = self.start._replace(finance=finance.model_copy(update={"inflation": inflation}))
        costs = [
            (money.cost_of_buying(stock, asset, batch), units)
            for asset, offered in self.units.items()
            for batch, units in offered.items()
        ]
        for year, takes in self.takes.items():
            running = [option.running_cost * money.worth(stock, year) for option in self.options[year]]
            costs += zip(running, takes, strict=True)
        return costs

    def solve(self) -> Purchases | None:
        model, costs = self.model, self._costs()
        pairs = [pair for year in self.takes for pair in zip(self.options[year], self.takes[year], strict=True)]
        if last_resorts := [taken for option, taken in pairs if option.is_a_last_resort]:
            if not (fewest := solver.minimize(model, Model.qsum(last_resorts))):
                return None
            model.addConstr(Model.qsum(last_resorts) <= round(fewest.objective))
        scale = max(cost for cost, _ in costs) / _LARGEST_COST or 1.0
        bought = Model.qsum(units for offered in self.units.values() for units in offered.values())
        solved = solver.minimize(model, Model.qsum(cost / scale * each for cost, each in costs) + _LEAST_COST * bought)
        if not solved:
            return None
        stock = self.start
        for asset, offered in self.units.items():
            batches = [batch._replace(units=solver.whole_value(model, units)) for batch, units in offered.items()]
            stock = stock.adding(asset, batches)
        options = {
            year: self.options[year][[solver.whole_value(model, taken) for taken in takes].index(1)]
            for year, takes in self.takes.items()
        }
        cost = sum(cost * solver.whole_value(model, each) for cost, each in costs)
        return Purchases(stock, options, self.options, cost, max(solved.objective - solved.bound, 0.0) * scale)
