"""From a programme to orders, cash and present values.

Prices are the first year's. With inflation, cash is in the money of its own year, and the discount rate is nominal.
"""

from collections import Counter
from collections.abc import Sequence
from math import floor
from typing import NamedTuple

import numpy as np

from acterm.investment.programme import Year
from acterm.investment.records import Order, PresentValues
from acterm.investment.stock import Stock
from acterm.scenario.model import HOURS_A_YEAR
from acterm.terminal.plan import CHARGERS

_ROUNDING = 1e-9


class Cash(NamedTuple):
    capex: float
    opex: float


def price_index(stock: Stock, year: int) -> float:
    return float((1 + (stock.finance.inflation or 0.0)) ** (year - stock.first_year))


def discount_factor(stock: Stock, year: int) -> float:
    return float((1 + stock.finance.discount_rate) ** (stock.first_year - year))


def end_year(stock: Stock) -> int:
    """The year after the last that is planned."""
    return stock.first_year + stock.finance.years


def orders(stock: Stock) -> list[Order]:
    """The orders that a stock's purchases take, the earliest first."""
    counts: Counter[tuple[int, int, str, int]] = Counter()
    for asset, batch in stock.purchases:
        ordered = floor(batch.enters - asset.lead_time + _ROUNDING)
        counts[ordered, batch.year, batch.kind or "", stock.assets.index(asset)] += batch.units
    return [
        Order(
            group=stock.assets[place].name,
            count=count,
            order_year=ordered,
            service_year=enters,
            capex=count * stock.assets[place].price * price_index(stock, enters),
            kind="growth" if kind == "growth" else "replacement",
            overdue=ordered < (stock.finance.first_order_year or stock.first_year),
        )
        for (ordered, enters, kind, place), count in sorted(counts.items())
    ]


def cash(year: Year) -> Cash:
    stock, owned = year.stock, year.owned
    capex = sum(batch.units * asset.price for asset, batch in stock.purchases if batch.year == year.year)
    upkeep = sum(owned[asset.name] * asset.price * asset.upkeep for asset in stock.assets)
    index = price_index(stock, year.year)
    return Cash(index * capex, index * (upkeep + _running_costs(year)))


def _running_costs(year: Year) -> float:
    """What a year's work costs: running, energy and berths, and by the hour any chargers that have no price."""
    if not (planner := year.planner) or not year.plan:
        return 0.0
    work, lists, priced = (
        planner.question.work,
        year.boxes / planner.question.work.boxes,
        [a for a in year.stock.assets if a.life],
    )
    hours = lists * work.busy_hours + HOURS_A_YEAR * work.others_at_work
    money = sum(asset.running * float(hours[asset.group]) for asset in priced if asset.group is not None)
    if not any(asset.group == CHARGERS for asset in priced):
        money += HOURS_A_YEAR * work.chargers * float(planner.tariff.unit_prices[CHARGERS])
    return money + lists * year.cost_of_energy_and_berths


def residual_value(stock: Stock, only: str | None = None) -> float:
    """What is left of the purchases at the end, in a straight line, and in the money of that time."""
    end = end_year(stock)
    left = sum(
        batch.units * asset.price * max(1 - (end - batch.enters) / batch.life, 0.0)
        for asset, batch in stock.purchases
        if only in (None, asset.name)
    )
    return left * price_index(stock, end)


def cost_of_owning(stock: Stock, name: str) -> float:
    """The part of the present cost that goes on buying and keeping up one asset."""
    (asset,) = (each for each in stock.assets if each.name == name)
    cost = -residual_value(stock, name) * discount_factor(stock, end_year(stock))
    for year in range(stock.first_year, end_year(stock)):
        bought = sum(batch.units for each, batch in stock.purchases if each is asset and batch.year == year)
        paid = asset.price * (bought + asset.upkeep * stock.owned(year)[name])
        cost += paid * price_index(stock, year) * discount_factor(stock, year)
    return cost


def present_cost(years: Sequence[Year]) -> float:
    stock = years[-1].stock
    paid = sum(sum(cash(year)) * discount_factor(stock, year.year) for year in years)
    return paid - residual_value(stock) * discount_factor(stock, end_year(stock))


def present_values(years: Sequence[Year]) -> PresentValues:
    stock, cost = years[-1].stock, present_cost(years)
    boxes = sum(year.boxes * price_index(stock, year.year) * discount_factor(stock, year.year) for year in years)
    revenue = stock.finance.revenue_per_box
    return PresentValues(
        residual_value=residual_value(stock),
        present_cost=cost,
        cost_per_box=cost / boxes,
        npv=None if revenue is None else revenue * boxes - cost,
    )


def rates_of_return(flows: Sequence[float]) -> list[float]:
    """Every rate above -100% at which these yearly flows are worth 0: the roots of a polynomial in 1 / (1 + rate)."""
    if not any(flows):
        return []
    roots = map(complex, np.polynomial.Polynomial(np.trim_zeros(np.array(flows))).roots())
    return sorted({round(1 / root.real - 1, 12) for root in roots if abs(root.imag) < 1e-9 and root.real > 0})
