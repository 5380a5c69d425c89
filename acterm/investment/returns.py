"""What growing earns: a programme against keeping today's equipment and turning away what that cannot handle."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from acterm.investment import money, operations
from acterm.investment.money import Operation
from acterm.investment.programme import Forecast, Programme
from acterm.investment.records import Baseline, GrowthYear, ReturnOnGrowth
from acterm.investment.staircase import Staircase
from acterm.investment.stock import Stock
from acterm.terminal.plan import Plan

_A_CENT = 0.01
_ROUNDING = 1e-9  # Of the sums in hand: less than this is nothing.
_SAME_ROOT = 1e-4  # Rounding splits a repeated root into several that are nearer to each other than this share.


def on_growth(
    forecast: Forecast, staircase: Staircase, programme: Programme, run: Sequence[Operation], notes: list[str]
) -> ReturnOnGrowth:
    """Work out what the programme earns over keeping today's equipment. `run` has each year's operation."""
    stock, finance = programme.stock, programme.stock.finance
    kept_stock, kept, baseline = _keeping(forecast, staircase, programme, run)
    capex, kept_capex = money.capex_by_year(stock), money.capex_by_year(kept_stock)
    rows = [
        _row(year, 0.0, 0.0, kept_capex.get(year, 0.0), 0.0, kept_capex.get(year, 0.0) - capex.get(year, 0.0))
        for year in range(min(*capex, *kept_capex, stock.first_year), stock.first_year)
    ]
    for grown, same in zip(run, kept, strict=True):
        year, kept_opex = grown.year, money.opex(kept_stock, same)
        if baseline == "nothing" and not any(kept_stock.owned(year).values()):
            kept_opex = 0.0  # A terminal that is never built has no overheads.
        revenue = (finance.revenue_per_box or 0.0) * money.price_index(stock, year) * (grown.handled - same.handled)
        cash = revenue - capex[year] - money.opex(stock, grown) + kept_capex[year] + kept_opex
        rows.append(_row(year, grown.handled, same.handled, kept_capex[year], kept_opex, cash))
    kept_residual = money.residual_value(kept_stock)
    residual = _to_a_cent(money.residual_value(stock) - kept_residual)
    flows = [*(row["cash"] for row in rows), residual]
    rates = rates_of_return(flows)
    if len(rates) != 1:
        notes.append(f"The return on growth has no IRR, as {_why_not(flows, rates)}. Go by its NPV.")
    return ReturnOnGrowth(
        npv=sum(flow * money.discount_factor(stock, year) for year, flow in enumerate(flows, rows[0]["year"])),
        irr=rates[0] if len(rates) == 1 else None,
        payback_year=_payback_year(rows),
        years=rows,
        kept_residual_value=kept_residual,
        kept_orders=money.orders(kept_stock, forecast.volumes),
        residual_value=residual,
        payment=finance.payment or "delivery",
        baseline=baseline,
    )


def _row(year: int, served: float, kept: float, kept_capex: float, kept_opex: float, cash: float) -> GrowthYear:
    return GrowthYear(
        year=year,
        served_boxes=served,
        kept_boxes=kept,
        kept_capex=kept_capex,
        kept_opex=kept_opex,
        cash=_to_a_cent(cash),
    )


def _to_a_cent(amount: float) -> float:
    return amount if abs(amount) > _A_CENT else 0.0


def rates_of_return(flows: Sequence[float]) -> list[float]:
    """Every rate above -100% at which these yearly flows are worth 0: the roots of a polynomial in 1 / (1 + rate)."""
    sizes = np.abs(flows)
    if not sizes.any():
        return []
    cash = np.trim_zeros(np.where(sizes > _ROUNDING * sizes.max(), flows, 0.0))
    worth, size = np.polynomial.Polynomial(cash), np.polynomial.Polynomial(np.abs(cash))
    roots = np.sort([each for each in worth.roots().real if each > 0 and abs(worth(each)) <= _ROUNDING * size(each)])
    if not len(roots):
        return []
    distinct = np.split(roots, np.flatnonzero(np.diff(roots) > _SAME_ROOT * roots[1:]) + 1)
    return sorted(round(1 / float(each.mean()) - 1, 12) for each in distinct)


def _why_not(flows: Sequence[float], rates: Sequence[float]) -> str:
    if rates:
        return f"several rates make it worth 0 ({', '.join(f'{rate:.1%}' for rate in rates)})"
    if not any(flows):
        return "the programme adds nothing to today's equipment"
    return "no rate makes it worth 0" if min(flows) < 0 else "it brings in more than it costs in every year"


def _payback_year(rows: Sequence[GrowthYear]) -> int | None:
    """The year from which the undiscounted cash so far stays at or above 0; None if it does not end above 0."""
    so_far = list(accumulate(row["cash"] for row in rows))
    if so_far[-1] <= 0:
        return None
    owing = [row["year"] for row, total in zip(rows, so_far, strict=True) if total < 0]
    return owing[-1] + 1 if owing else next(row["year"] for row in rows if row["cash"])


def _keeping(
    forecast: Forecast, staircase: Staircase, programme: Programme, run: Sequence[Operation]
) -> tuple[Stock, list[Operation], Baseline]:
    """Run the years with today's equipment, and say what limits the boxes that it handles in the last of them.

    All that is owned or on order is replaced as it wears out; or, while it has room to spare, as much of it as the
    programme keeps. If the programme never has more than that, the two are the same.
    """
    site, stock, kept = forecast.site, forecast.start, []
    todays = [{asset.name: asset.owned_in(year.year) for asset in site.assets} for year in programme.years]
    baseline = staircase.most_handled(todays[-1], programme.years[-1].matched, forecast.volumes.opening_boxes)[1]
    for grown, operation, counts in zip(programme.years, run, todays, strict=True):
        if all(count <= counts[name] for name, count in grown.owned.items()):
            stock = stock.having(grown.owned, grown.year)
            kept.append(operation)
            continue
        most = staircase.most_handled(counts, grown.matched, forecast.volumes.opening_boxes)[0]
        plan = site.in_service(counts)
        if grown.boxes <= most:
            counts = {name: min(count, grown.owned[name]) for name, count in counts.items()}
        if grown.plan:  # What the programme does not run for more boxes, today's equipment need not run either.
            plan = Plan(*np.minimum(plan, grown.plan).tolist())
        stock, same = stock.having(counts, grown.year), grown._replace(owned=counts, plan=plan)
        kept.append(operations.handling(forecast, same, min(grown.boxes, most)))
    if all(each is own for each, own in zip(kept, run, strict=True)):
        stock = programme.stock
    return stock, kept, baseline
