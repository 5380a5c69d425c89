"""What growing earns: a programme against keeping today's equipment and turning away what exceeds its capacity."""

from collections.abc import Sequence
from itertools import accumulate

from acterm.investment import money
from acterm.investment.programme import Programmes, Year
from acterm.investment.records import GrowthYear, ReturnOnGrowth
from acterm.investment.staircase import Staircase
from acterm.terminal import assets

_A_CENT = 0.01


def on_growth(
    programmes: Programmes, staircase: Staircase, years: Sequence[Year], revenue_per_box: float, notes: list[str]
) -> ReturnOnGrowth:
    """Work out what the programme earns over keeping today's equipment."""
    kept, stock = _keeping(programmes, staircase, years), years[-1].stock
    rows, flows = [], []
    for grown, same in zip(years, kept, strict=True):
        price = revenue_per_box * money.price_index(stock, grown.year)
        served = grown.boxes if grown.is_served else min(grown.boxes, staircase.step(grown).boxes)
        capex, opex = money.cash(same)
        flows.append(price * (served - same.boxes) - sum(money.cash(grown)) + capex + opex)
        rows.append(
            GrowthYear(
                year=grown.year,
                served_boxes=served,
                kept_boxes=same.boxes,
                kept_capex=capex,
                kept_opex=opex,
                cash=flows[-1] if abs(flows[-1]) > _A_CENT else 0.0,
            )
        )
    kept_residual = money.residual_value(kept[-1].stock)
    flows = [*(row["cash"] for row in rows), money.residual_value(stock) - kept_residual]
    rates = money.rates_of_return(flows)
    if len(rates) != 1:
        notes.append(f"The return on growth has no IRR, as {_why_not(flows, rates)}. Go by its NPV.")
    return ReturnOnGrowth(
        npv=sum(flow * money.discount_factor(stock, year) for year, flow in enumerate(flows, stock.first_year)),
        irr=rates[0] if len(rates) == 1 else None,
        payback_year=_payback_year(rows),
        years=rows,
        kept_residual_value=kept_residual,
    )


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


def _keeping(programmes: Programmes, staircase: Staircase, years: Sequence[Year]) -> list[Year]:
    """Plan the years in which today's equipment is kept, and nothing is added.

    All that is owned or on order is replaced as it wears out; or, while it has room to spare, as much of it as the
    programme keeps.
    """
    stock, kept = programmes.start, []
    for grown in years:
        todays = {asset.name: asset.owned_in(grown.year) for asset in programmes.assets}
        is_outgrown = not grown.is_served or any(count > todays[name] for name, count in grown.owned.items())
        if not is_outgrown:
            stock = stock.having(grown.owned, grown.year)
            kept.append(grown._replace(stock=stock))
            continue
        capacity = staircase.of(todays, grown.matched).boxes
        if grown.boxes <= capacity:
            todays = {name: min(count, grown.owned[name]) for name, count in todays.items()}
        stock, plan = stock.having(todays, grown.year), assets.plan_of(programmes.assets, todays)
        boxes = min(grown.boxes, capacity)
        planner = programmes.outlook.at(boxes, plan=plan) if boxes else None
        kept.append(Year(grown.year, boxes, stock, planner, plan, matched=grown.matched))
    return kept
