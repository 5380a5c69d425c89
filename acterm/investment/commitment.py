"""What to order before it is known which forecast comes true: the first orders whose worst regret is least.

Each forecast has its own best programme, and so its own first orders. Those are held fixed while the rest is planned
again under every other forecast. This needs no probabilities.
"""

from collections.abc import Mapping
from typing import NamedTuple

from acterm.investment import money, operations, programme
from acterm.investment.programme import Forecast, Programme
from acterm.investment.records import Commitment, Outcome
from acterm.investment.staircase import Staircase
from acterm.investment.stock import Stock
from acterm.progress import Progress

_ROUNDING = 1e-9  # Of an outcome: a smaller regret is none.


class Planned(NamedTuple):
    """A forecast with its own best programme, and the `staircase` of its terminal's capacities."""

    forecast: Forecast
    staircase: Staircase
    programme: Programme


def commitments(forecasts: Mapping[str, Planned], until: int, progress: Progress) -> list[Commitment]:
    """Hold each forecast's orders up to this year against all the forecasts, of which the first is the base."""
    first = {name: each.programme.stock.committed(until) for name, each in forecasts.items()}
    outcomes: dict[str, list[Outcome]] = {name: [] for name in forecasts}
    under_the_base: dict[str, Stock] = {}
    for done, (case, planned) in enumerate(forecasts.items()):
        progress("Holding the first orders against each forecast", done / len(forecasts))
        replanned = {first[case].bought: planned.programme}
        for name, committed in first.items():
            if committed.bought not in replanned:
                replanned[committed.bought] = _after(committed, planned)
            outcomes[name].append(_outcome(case, planned, replanned[committed.bought]))
            under_the_base.setdefault(name, replanned[committed.bought].stock)
        _add_regret([each[-1] for each in outcomes.values()])
    base = next(iter(forecasts.values())).forecast.volumes
    found = []
    for name, own in outcomes.items():
        orders = money.orders(first[name], forecasts[name].forecast.volumes)
        placed = money.orders(first[name], base)
        found.append(
            Commitment(
                name=name,
                orders=orders,
                worst_regret=max(each["regret"] for each in own),
                outcomes=own,
                later_orders=[each for each in money.orders(under_the_base[name], base) if each not in placed],
            )
        )
    return found


def recommended(found: list[Commitment], *, has_revenue: bool) -> str:
    """Name the first orders with the least worst regret. Without a revenue, fewer unserved years come before that."""

    def rank(each: Commitment) -> tuple[int, float]:
        unserved = 0 if has_revenue else sum(outcome["unserved_years"] for outcome in each["outcomes"])
        return unserved, each["worst_regret"]

    return min(found, key=rank)["name"]


def _after(committed: Stock, planned: Planned) -> Programme:
    start = planned.forecast.start._replace(bought=committed.bought, committed_until=committed.committed_until)
    return programme.confirmed(
        planned.forecast._replace(start=start), planned.staircase.matched, like=planned.programme
    )


def _outcome(case: str, planned: Planned, replanned: Programme) -> Outcome:
    run = operations.of(planned.forecast, planned.staircase, replanned)
    return Outcome(
        case=case,
        present_cost=money.present_values(replanned.stock, run)["present_cost"],
        lost_revenue=money.lost_revenue(replanned.stock, run),
        unserved_years=sum(not year.is_served for year in replanned.years),
        regret=0.0,
        years_without_reserve=sum(year.is_served and not year.keeps_reserve for year in replanned.years),
    )


def _add_regret(under_one_forecast: list[Outcome]) -> None:
    totals = [each["present_cost"] + each["lost_revenue"] for each in under_one_forecast]
    for outcome, total in zip(under_one_forecast, totals, strict=True):
        if total - min(totals) > _ROUNDING * abs(total):
            outcome["regret"] = total - min(totals)
