"""The programme of one forecast.

1. List each year's options, and widen the lists around a first programme that knows no least orders.
2. Match the formula to each year of that, and choose the purchases.
3. Confirm every year in full. Where one fails, its list has been corrected, and the purchases are chosen again.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from acterm.arrays import Ints
from acterm.investment.options import Earlier, Need, Served, YearOptions
from acterm.investment.site import Site
from acterm.investment.stock import Stock
from acterm.investment.year import Year, described
from acterm.investment.year_list import Option, YearList
from acterm.planning.matched_formula import MatchedFormula
from acterm.planning.volumes import Volumes
from acterm.progress import Progress, silent
from acterm.terminal.assets import EXTENSIONS
from acterm.terminal.plan import AGVS

if TYPE_CHECKING:
    from acterm.investment.purchases import Purchases

_SETTLED = 1e-3  # Wider lists that save less than this share of the cost are not widened again.


class Forecast(NamedTuple):
    """A `site` with its demand, and the stock that it starts with."""

    site: Site
    volumes: Volumes
    start: Stock

    @property
    def is_slow_to_solve(self) -> bool:
        """Whether least orders make a solve take seconds, for lists that are only estimates anyway."""
        return self.site.is_estimated and any(asset.least_order > 1 for asset in self.start.assets)


class Programme(NamedTuple):
    """The `purchases` for one forecast, and its `years`. Their figures are estimates unless it `is_confirmed`.

    `free_choice` holds the purchases of the last solve that was free to time the quay's extensions. Where the lists are
    estimates, later solves choose among fewer plans, so `purchases` can differ from it.
    """

    purchases: "Purchases"
    years: list[Year]
    is_confirmed: bool
    options: list[YearOptions]
    free_choice: "Purchases"

    @property
    def stock(self) -> Stock:
        return self.purchases.stock

    @property
    def runs_out(self) -> int | None:
        """The first year that is not served."""
        return next((year.year for year in self.years if not year.is_served), None)

    @property
    def gap(self) -> float:
        """The most money that other purchases could save, given the lists of plans."""
        return max(self.purchases.cost - self.free_choice.cost + self.free_choice.gap, self.purchases.gap)


def confirmed(
    forecast: Forecast, matched: MatchedFormula, progress: Progress = silent, like: Programme | None = None
) -> Programme:
    """Find the cheapest programme in which every year that is shown as served has been confirmed in full.

    It is found sooner if one is known that it will be `like`.
    """
    years, is_estimated = _listed(forecast, [matched] * len(forecast.start.years), progress), forecast.site.is_estimated
    first = like.purchases if like else _settled(_without_least_orders(forecast), years)
    for done, each in enumerate(years if is_estimated else ()):
        progress("Matching the formula to each year", done / len(years))
        each.match(first.stock.owned(each.need.year))
    progress("Choosing the purchases", 0.0)
    _widen(years, first)
    if forecast.is_slow_to_solve:
        free_choice = choose(forecast, years, shortlisted)
        purchases = _with_the_same_cranes(forecast, years, free_choice)
    else:
        purchases = free_choice = _settled(forecast, years)
    while True:
        served, failed = _confirm(years, purchases, progress)
        if not failed:
            return Programme(purchases, _described(years, purchases, served), True, years, free_choice)
        _widen(failed, purchases)
        if is_estimated:  # To choose among estimates again would favour those that err on the cheap side.
            purchases = choose(forecast, years, _confirmed_plans)
        else:
            purchases = free_choice = choose(forecast, years)


def estimated(forecast: Forecast, like: Programme, matched: Sequence[MatchedFormula]) -> Programme:
    """Estimate a programme by each year's `matched` formula. It has another's quay, unless it needs that sooner."""
    years = _listed(forecast, matched, silent, [year.owned.get(EXTENSIONS, 0) for year in like.years])
    purchases = choose(forecast, years, shortlisted if forecast.is_slow_to_solve else YearList.serving)
    served = [each.served_by(purchases.stock.owned(each.need.year)) for each in years]
    return Programme(purchases, _described(years, purchases, served), False, years, purchases)


def choose(
    forecast: Forecast, years: Sequence[YearOptions], plans_of: Callable[[YearList], Ints] = YearList.serving
) -> "Purchases":
    """Choose the purchases among the plans that `plans_of` picks from each list; or among all, if those will not do."""
    chosen = solve(forecast, {each.need.year: each.options(plans_of) for each in years})
    if not chosen and plans_of is not YearList.serving:
        chosen = solve(forecast, {each.need.year: each.options() for each in years})
    if not chosen:  # Least orders do not fit into what is available, at least not in every year.
        chosen = solve(forecast, {each.need.year: [*each.options(), *each.last_resorts()] for each in years})
    assert chosen, "to buy nothing is always possible"
    return chosen


def solve(
    forecast: Forecast, options: Mapping[int, Sequence[Option]], unlike: "Purchases | None" = None
) -> "Purchases | None":
    """Find the cheapest purchases that cover one option in each year, or None. The solver is imported only now."""
    from acterm.investment import purchases

    return purchases.cheapest(forecast.start, forecast.site.most, options, unlike)


def shortlisted(listed: YearList) -> Ints:
    """Pick the list's cheapest serving plan for each number of quay cranes."""
    return listed.shortlist(listed.serving())


def _confirmed_plans(listed: YearList) -> Ints:
    serving = listed.serving()
    return serving[listed.plans.are_confirmed(serving)]


def _listed(
    forecast: Forecast, matched: Sequence[MatchedFormula], progress: Progress, quays: Sequence[int] = ()
) -> list[YearOptions]:
    """Begin each year's lists, from the year before: up to the longest quay that is needed so far, and one longer.

    Where `quays` has each year's extensions, there is only the list for those, or for as many as are needed.
    """
    site, volumes, start = forecast
    years: list[YearOptions] = []
    earlier, longest = None, 0
    for place, year in enumerate(start.years):
        progress(f"Planning {year}", place / len(start.years))
        need = Need(year, volumes.boxes_in(year), volumes.demand.reserve or 0.0)
        years.append(each := YearOptions(site, site.limits(start, year), need, matched[place], earlier))
        if each.aim:
            longest = max(longest, each.aim.extensions, *quays[place : place + 1])
            plan = each.open(longest if quays else each.aim.extensions)
            earlier = Earlier(need.boxes, plan) if plan else earlier
            if not quays:
                each.open_up_to(longest + 1)
        elif need.boxes and (effort := each.best_effort):
            earlier, longest = Earlier(need.boxes, effort.plan), max(longest, effort.extensions)
    return years


def _without_least_orders(forecast: Forecast) -> Forecast:
    assets = tuple(asset._replace(least_order=1) for asset in forecast.start.assets)
    return forecast._replace(start=forecast.start._replace(assets=assets))


def _widen(years: Sequence[YearOptions], purchases: "Purchases") -> None:
    """List the plans around each year's units. Where that is exact, also around the next year's, to buy them sooner."""
    for each in years:
        each.widen(purchases.stock.owned(each.need.year))
        if not each.site.is_estimated and each.need.year + 1 in purchases.stock.years:
            each.widen(purchases.stock.owned(each.need.year + 1))


def _settled(forecast: Forecast, years: Sequence[YearOptions]) -> "Purchases":
    """Choose the purchases, and widen the lists around them, until that saves no more."""
    chosen = choose(forecast, years)
    while True:
        _widen(years, chosen)
        if all(each.options() == chosen.offered[each.need.year] for each in years):
            return chosen
        before, chosen = chosen, choose(forecast, years)
        if chosen.cost >= before.cost * (1 - _SETTLED):
            return chosen


def _with_the_same_cranes(forecast: Forecast, years: Sequence[YearOptions], chosen: "Purchases") -> "Purchases":
    """Choose again with the cranes, blocks and quay of these purchases. That finds how few vehicles those need."""
    options, is_free = {}, np.array([asset.group == AGVS for asset in chosen.stock.assets])
    for each in years:
        owned, taken = chosen.stock.owned(each.need.year), chosen.options[each.need.year]
        each.widen(owned)
        counts = list(owned.values())
        options[each.need.year] = [
            option._replace(needed=tuple(np.where(is_free, option.needed, counts).tolist()))
            for option in dict.fromkeys([taken, *each.options()])
            if option.extensions == taken.extensions and (is_free | np.less_equal(option.needed, counts)).all()
        ]
    return solve(forecast, options) or chosen


def _confirm(
    years: Sequence[YearOptions], purchases: "Purchases", progress: Progress
) -> tuple[list[Served | None], list[YearOptions]]:
    """Confirm every year. Return how each is served, and the years that miss their aim or have got another."""
    served, failed = [], []
    for done, each in enumerate(years):
        progress("Confirming the years", done / len(years))
        aim, year = each.aim, each.need.year
        served.append(found := each.confirm(purchases.stock.owned(year)))
        is_bought_for = aim and not purchases.options[year].is_a_last_resort
        if each.aim != aim or (aim and is_bought_for and not (found and found.volume == aim.volume)):
            failed.append(each)
    if not failed:
        failed = [each for each, own in zip(years, served, strict=True) if own and not each.serves_the_forecast(own)]
    return served, failed


def _described(years: Sequence[YearOptions], purchases: "Purchases", served: Sequence[Served | None]) -> list[Year]:
    return [
        described(each, purchases.stock.owned(each.need.year), own) for each, own in zip(years, served, strict=True)
    ]
