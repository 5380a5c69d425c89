"""From a programme to orders, payments and present values.

Prices are the first year's. With inflation, cash is in the money of its own year, and the discount rate is nominal.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from acterm.investment.records import OpexParts, Order, Payment, PresentValues
from acterm.investment.stock import Stock
from acterm.planning.volumes import Volumes
from acterm.terminal.assets import Asset, Batch
from acterm.terminal.plan import POOL


class Operation(NamedTuple):
    """One year's work: the boxes that are `handled` and those that are `turned_away`, and what it costs to run.

    The costs are in the first year's prices.
    """

    year: int
    handled: float = 0.0
    turned_away: float = 0.0
    running: float = 0.0
    crew: float = 0.0
    energy: float = 0.0
    berth: float = 0.0
    manned_hours: float = 0.0


def price_index(stock: Stock, year: int) -> float:
    return float((1 + (stock.finance.inflation or 0.0)) ** (year - stock.first_year))


def discount_factor(stock: Stock, year: int) -> float:
    return float((1 + stock.finance.discount_rate) ** (stock.first_year - year))


def worth(stock: Stock, year: int) -> float:
    """The present value of something that is paid in this year, and costs 1 at the first year's prices."""
    return price_index(stock, year) * discount_factor(stock, year)


def orders(stock: Stock, volumes: Volumes) -> list[Order]:
    """The orders that a stock's purchases take, the earliest first. `volumes` give each its trigger."""
    counts: Counter[tuple[int, int, str, int]] = Counter()
    for asset, batch in stock.purchases:
        counts[asset.order_year(batch.enters), batch.year, batch.kind or "", stock.assets.index(asset)] += batch.units
    found = []
    for (ordered, enters, kind, place), count in sorted(counts.items()):
        trigger = volumes.boxes_in(max(ordered, stock.first_year)) if kind == "growth" else None
        found.append(
            Order(
                group=stock.assets[place].name,
                count=count,
                order_year=ordered,
                service_year=enters,
                capex=count * stock.assets[place].price * price_index(stock, enters),
                kind="growth" if kind == "growth" else "replacement",
                overdue=ordered < (stock.finance.first_order_year or stock.first_year),
                trigger_teu=volumes.teu(trigger),
                trigger_boxes=trigger,
            )
        )
    return found


def _instalments(stock: Stock, asset: Asset, batch: Batch) -> dict[int, float]:
    """What is paid for a batch, by year. The sum is its price in the year that it enters service."""
    first = asset.order_year(batch.enters) if stock.finance.payment == "spread" else batch.year
    years = range(first, batch.year + 1)
    return dict.fromkeys(years, batch.units * asset.price * price_index(stock, batch.year) / len(years))


def capex_by_year(stock: Stock) -> dict[int, float]:
    """What is paid for purchases in each planned year, and in any earlier one from the first payment on."""
    paid: dict[int, float] = defaultdict(float)
    for asset, batch in stock.purchases:
        for year, amount in _instalments(stock, asset, batch).items():
            paid[year] += amount
    return {year: paid[year] for year in range(min([stock.first_year, *paid]), stock.years.stop)}


def payments(stock: Stock) -> list[Payment]:
    return [Payment(year=year, capex=capex) for year, capex in capex_by_year(stock).items()]


def opex_by(stock: Stock, operation: Operation) -> OpexParts:
    """What a year costs apart from its purchases, in that year's money."""
    index, owned = price_index(stock, operation.year), stock.owned(operation.year)
    return OpexParts(
        upkeep=index * sum(owned[asset.name] * asset.price * asset.upkeep for asset in stock.assets),
        running=index * operation.running,
        crew=index * operation.crew,
        energy=index * operation.energy,
        berth=index * operation.berth,
        fixed=index * (stock.finance.fixed_cost or 0.0),
    )


def opex(stock: Stock, operation: Operation) -> float:
    parts = opex_by(stock, operation)
    return parts["upkeep"] + parts["running"] + parts["crew"] + parts["energy"] + parts["berth"] + parts["fixed"]


def _left_of(stock: Stock, asset: Asset, batch: Batch) -> float:
    """What is left of a batch after the last year, in a straight line, and in the money of that time."""
    end = stock.years.stop
    return batch.units * asset.price * max(1 - (end - batch.enters) / batch.life, 0.0) * price_index(stock, end)


def residual_value(stock: Stock) -> float:
    return sum((_left_of(stock, asset, batch) for asset, batch in stock.purchases), 0.0)


def cost_of_buying(stock: Stock, asset: Asset, batch: Batch) -> float:
    """What one more batch would add to the present cost: its payments and its upkeep, less what is left of it."""
    paid = sum(amount * discount_factor(stock, year) for year, amount in _instalments(stock, asset, batch).items())
    years_kept = sum(worth(stock, year) for year in stock.years if stock.is_there(asset, batch, year))
    upkeep = batch.units * asset.price * asset.upkeep * years_kept
    return paid + upkeep - _left_of(stock, asset, batch) * discount_factor(stock, stock.years.stop)


def present_values(stock: Stock, operations: Sequence[Operation]) -> PresentValues:
    cost = sum(capex * discount_factor(stock, year) for year, capex in capex_by_year(stock).items())
    cost += sum(opex(stock, each) * discount_factor(stock, each.year) for each in operations)
    cost -= residual_value(stock) * discount_factor(stock, stock.years.stop)
    boxes, revenue = sum(each.handled * worth(stock, each.year) for each in operations), stock.finance.revenue_per_box
    return PresentValues(
        residual_value=residual_value(stock),
        present_cost=cost,
        cost_per_box=cost / boxes if boxes else None,
        npv=None if revenue is None else revenue * boxes - cost,
    )


def present_cost_by(stock: Stock, operations: Sequence[Operation]) -> dict[str, float]:
    """The present cost by kind. An asset's is its purchases and upkeep, less what is left of those at the end."""
    found: dict[str, float] = defaultdict(float)
    for asset in stock.assets:
        kind = POOL if asset.name.endswith(POOL) else asset.name
        unit_years = sum(
            batch.units * worth(stock, year)
            for batch in asset.batches
            for year in stock.years
            if stock.is_there(asset, batch, year)
        )
        found[kind] += unit_years * asset.price * asset.upkeep
        found[kind] += sum(cost_of_buying(stock, asset, batch) for each, batch in stock.purchases if each is asset)
    for each in operations:
        parts = {"running": each.running, "crew": each.crew, "energy": each.energy, "berth": each.berth}
        for kind, cost in (parts | {"fixed": stock.finance.fixed_cost or 0.0}).items():
            found[kind] += cost * worth(stock, each.year)
    return dict(found)


def lost_revenue(stock: Stock, operations: Sequence[Operation]) -> float:
    """The present value of what the boxes that are turned away would have brought in."""
    boxes = sum(each.turned_away * worth(stock, each.year) for each in operations)
    return (stock.finance.revenue_per_box or 0.0) * boxes
