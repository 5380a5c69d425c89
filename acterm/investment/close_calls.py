"""How near other programmes come to the best: another timing of the quay, and what chance could change.

For chance, the purchases are chosen again with the service level a little easier, and a little harder.
"""

from collections import Counter
from functools import partial
from statistics import median
from typing import NamedTuple

from acterm.arrays import Ints
from acterm.investment import programme
from acterm.investment.options import YearOptions
from acterm.investment.programme import Forecast, Programme
from acterm.investment.records import CloseCall, QuayTiming
from acterm.investment.stock import Stock
from acterm.investment.year_list import Option, YearList
from acterm.terminal.assets import EXTENSIONS

_TWO_SEEDS = 1.5  # Times one seed's margin: two seeds differ by about so much more than one does from the truth.
_MOST_LEEWAY = 0.25  # Of the service level. A few replications have a far wider margin, and one has none.
# A share of the cost. A solve that leaves a wider gap stopped at its limit of nodes, so the gap counts as uncertainty.
_NEGLIGIBLE_GAP = 2e-4


class CloseCalls(NamedTuple):
    """The first `orders` that chance could change, and the quay's `timing` if it has extensions.

    `margin` is the money by which chance could move the present cost.
    """

    orders: list[CloseCall]
    timing: QuayTiming | None
    margin: float | None


def of(forecast: Forecast, best: Programme, until: int) -> CloseCalls:
    """Find the next-best timing, and which of the orders up to this year are too close to call."""
    rivals, by_chance = [best.stock], None
    if leeway := _leeway(best):
        eased = [programme.solve(forecast, _options_with(forecast, best, each)) for each in (leeway, -leeway)]
        rivals += [each.stock for each in eased if each]
        costs = [each.cost for each in (best.purchases, *eased) if each]
        by_chance = (max(costs) - min(costs)) / 2
    timing = None
    if forecast.site.extensions:
        other = programme.solve(forecast, best.free_choice.offered, unlike=best.purchases)
        extra = max(other.cost - best.free_choice.cost, 0.0) if other else None
        margin = by_chance
        if other and (gap := max(other.gap, best.free_choice.gap)) > _NEGLIGIBLE_GAP * abs(other.cost):
            margin = (margin or 0.0) + gap
        timing = QuayTiming(
            years=_openings(best.stock),
            next_best_years=_openings(other.stock) if other else None,
            next_best_extra_cost=extra,
            next_best_margin=margin if other else None,
            too_close_to_call=extra is not None and extra <= (margin or 0.0),
        )
        rivals += [other.stock] if other and margin and timing["too_close_to_call"] else []
    counts = [_ordered(each, until) for each in rivals]
    orders = [
        CloseCall(group=asset.name, until=until, low=min(seen), high=max(seen))
        for asset in best.stock.assets
        if len(seen := {each[asset.name] for each in counts}) > 1
    ]
    return CloseCalls(orders, timing, by_chance)


def _leeway(best: Programme) -> float:
    """The share by which another seed could find the service better or worse; 0 where chance has no part."""
    margins = [
        year.planner.assessment.margin_of_excess(year.plan)
        for year in best.years
        if year.planner and year.plan and year.is_served and year.planner.assessment.is_random
    ]
    return min(_TWO_SEEDS * median(margins), _MOST_LEEWAY) if margins else 0.0


def _options_with(forecast: Forecast, best: Programme, leeway: float) -> dict[int, list[Option]]:
    """Each year's options at the programme's own quay, with the service level eased by this share."""

    def plans_of(extensions: int, listed: YearList) -> Ints:
        serving = listed.serving_with(leeway) if listed.extensions == extensions else listed.serving()[:0]
        return listed.shortlist(serving) if forecast.is_slow_to_solve else serving

    def options(each: YearOptions) -> list[Option]:
        taken = best.purchases.options[each.need.year]
        found = [] if taken.is_a_last_resort else each.options(partial(plans_of, taken.extensions))
        return [option for option in found if option.extensions == taken.extensions] or [taken]

    return {each.need.year: options(each) for each in best.options}


def _openings(stock: Stock) -> list[int]:
    quay = (batch for asset, batch in stock.purchases if asset.name == EXTENSIONS)
    return [batch.year for batch in quay if batch.kind == "growth" for _ in range(batch.units)]


def _ordered(stock: Stock, until: int) -> Counter[str]:
    counts = Counter[str]()
    for asset, batch in stock.committed(until).purchases:
        counts[asset.name] += batch.units
    return counts
