"""From what is owned in each year to orders, replacements, and present values."""

from collections.abc import Iterator, Mapping, Sequence
from math import floor
from typing import Literal, NamedTuple

from acterm.berths.records import FleetRecord
from acterm.investment.assets import Asset
from acterm.investment.records import Order, Totals, YearRecord
from acterm.planning.fleet_planner import FleetPlanner
from acterm.scenario.model import HOURS_A_YEAR, Finance
from acterm.terminal.plan import CHARGERS

_ROUNDING = 1e-9


class Purchase(NamedTuple):
    """`enters` is in years since the start of the first."""

    asset: Asset
    units: int
    enters: float
    kind: Literal["growth", "replacement"]

    @property
    def year(self) -> int:
        return floor(self.enters + _ROUNDING)


def purchases(assets: Sequence[Asset], bought: Sequence[Mapping[str, int]]) -> list[Purchase]:
    """`bought` has each year's growth. Whatever is owned is bought again each time that its life ends."""
    found: list[Purchase] = []
    for asset in (asset for asset in assets if asset.life):
        growth = [
            Purchase(asset, each[asset.name], year, "growth") for year, each in enumerate(bought) if each[asset.name]
        ]
        ends = [(count, max(asset.life - age, 0.0)) for count, age in asset.batches]
        for count, end in (*ends, *((each.units, each.enters + asset.life) for each in growth)):
            while end < len(bought) - _ROUNDING:
                found.append(Purchase(asset, count, end, "replacement"))
                end += asset.life
        found += growth
    return found


def orders(bought: Sequence[Purchase], first_year: int) -> Iterator[Order]:
    """The earliest to place first."""
    counts: dict[tuple[int, int, Literal["growth", "replacement"], Asset], int] = {}
    for each in bought:
        key = (floor(each.enters - each.asset.lead_time + _ROUNDING), each.year, each.kind, each.asset)
        counts[key] = counts.get(key, 0) + each.units
    for (ordered, enters, kind, asset), count in sorted(
        counts.items(), key=lambda item: (*item[0][:3], item[0][3].group)
    ):
        yield Order(
            group=asset.name,
            count=count,
            order_year=first_year + ordered,
            service_year=first_year + enters,
            capex=count * asset.price,
            kind=kind,
            overdue=ordered < 0,
        )


def running_costs(planner: FleetPlanner, record: FleetRecord | None, assets: Sequence[Asset], boxes: float) -> float:
    """Of a year with these boxes: the hours that units work, and energy and berths as `fleet` counts them.

    Chargers with no price are paid by the hour.
    """
    work, lists = planner.work, boxes / planner.work.boxes
    hours = lists * work.busy_hours + HOURS_A_YEAR * work.others_at_work
    money = sum(asset.running * float(hours[asset.group]) for asset in assets if asset.life)
    if any(asset.group == CHARGERS and not asset.life for asset in assets):
        money += HOURS_A_YEAR * work.chargers * float(planner.tariff.unit_prices[CHARGERS])
    return money + (lists * (record.get("cost_energy", 0.0) + record.get("cost_berth", 0.0)) if record else 0.0)


def totals(years: Sequence[YearRecord], bought: Sequence[Purchase], finance: Finance) -> Totals:
    """What is left of each bought unit at the end is credited, in a straight line."""
    left = sum(
        each.units * each.asset.price * max(1 - (len(years) - each.enters) / each.asset.life, 0.0) for each in bought
    )
    cost = sum((year["capex"] + year["opex"]) * year["discount_factor"] for year in years)
    cost -= left / (1 + finance.discount_rate) ** len(years)
    boxes = sum(year["boxes"] * year["discount_factor"] for year in years)
    npv = None if finance.revenue_per_box is None else finance.revenue_per_box * boxes - cost
    return Totals(residual_value=left, present_cost=cost, cost_per_box=cost / boxes, npv=npv)
