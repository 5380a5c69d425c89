"""The record of each year of a programme, and what is in the way of those that are not served."""

from collections.abc import Sequence

from acterm.berths.records import FleetRecord, QuayObstacle
from acterm.investment import money
from acterm.investment.money import Operation
from acterm.investment.programme import Forecast, Programme
from acterm.investment.records import YearRecord
from acterm.investment.staircase import Staircase
from acterm.investment.stock import Stock
from acterm.investment.year import Year
from acterm.planning import fleet_obstacles
from acterm.planning.fleet_record import plan_record
from acterm.planning.yard_needs import VESSELS
from acterm.progress import Progress
from acterm.terminal import assets
from acterm.terminal.plan import Plan


def obstacles(years: Sequence[Year]) -> list[QuayObstacle]:
    """Find what is in the way in the first year whose yard is too small, and the first whose vessels are not served."""
    found: list[QuayObstacle] = []
    for year in years:
        if year.planner and year.plan and not year.lacking and not found:
            found = fleet_obstacles.of_the_yard(year.planner.question, year.plan)
    for year in years:
        if year.planner and year.serviceable:
            return [*fleet_obstacles.obstacles(year.planner.assessment, year.planner.choices, year.serviceable), *found]
    return found


def of(
    forecast: Forecast,
    staircase: Staircase,
    programme: Programme,
    run: Sequence[Operation],
    in_the_way: Sequence[QuayObstacle],
    progress: Progress,
) -> list[YearRecord]:
    """Describe each year of a programme that is `run` so."""
    stock, volumes, reserve = programme.stock, forecast.volumes, forecast.volumes.demand.reserve or 0.0
    capex, revenue = money.capex_by_year(stock), stock.finance.revenue_per_box
    records: list[YearRecord] = []
    for year, operation in zip(programme.years, run, strict=True):
        progress("Finding each year's capacity", len(records) / len(run))
        step = staircase.step(year, reserve)
        records.append(
            YearRecord(
                year=year.year,
                teu=volumes.teu(year.boxes),
                boxes=year.boxes,
                plan=_plan_of(year, stock, records[-1]["plan"] if records else None),
                owned=year.owned,
                bought=_entering(stock, year.year, "growth"),
                replaced=_entering(stock, year.year, "replacement"),
                capex=capex[year.year],
                opex=money.opex(stock, operation),
                revenue=None if revenue is None else revenue * operation.handled * money.price_index(stock, year.year),
                discount_factor=money.discount_factor(stock, year.year),
                meets_service_level=year.is_served,
                limited_by=_limited_by(year, in_the_way),
                too_late=[
                    each.name
                    for each in stock.assets
                    if each.name in year.lacking and not stock.can_get(each, year.year)
                ],
                within_margin=staircase.is_within_the_margin(year.boxes * (1 + reserve)),
                capacity_boxes=step.boxes or None,
                capacity_teu=volumes.teu(step.boxes or None),
                capacity_limited_by=next(iter(step.tightest), None),
                capacity_tightest=step.tightest,
                opex_by=money.opex_by(stock, operation),
                handled_boxes=operation.handled,
                keeps_reserve=year.keeps_reserve,
                manned_hours=operation.manned_hours,
            )
        )
    return records


def _entering(stock: Stock, year: int, kind: assets.Kind) -> dict[str, int]:
    return {
        asset.name: sum(batch.units for batch in batches if (batch.year, batch.kind) == (year, kind))
        for asset, batches in zip(stock.assets, stock.bought, strict=True)
    }


def _limited_by(year: Year, in_the_way: Sequence[QuayObstacle]) -> list[str]:
    for_vessels = [each for each in in_the_way if year.serviceable and "needed_for" not in each]
    decisive = [each for each in for_vessels if each["enough_alone"]] or for_vessels
    return [*year.lacking, *(each["group"] for each in decisive), *year.yard_lacks]


def _plan_of(year: Year, stock: Stock, before: FleetRecord | None) -> FleetRecord | None:
    """The record of the plan that is in service in a year.

    Yard cranes that were there anyway are put down to the vessels only if they were in the year before.
    """
    if not (year.planner and year.plan):
        return None
    record = plan_record(year.planner, year.plan)
    anyway = Plan.of(before) if before else assets.in_service(stock.assets, year.year)
    if not before or before["yard_sized_by"] != VESSELS:
        record["yard_sized_by"] = year.planner.question.yard_needs.sized_by(year.plan, anyway)
    if assets.BLOCKS in year.owned and not year.planner.question.work.yard.cranes_a_block:
        record["blocks"] = year.owned[assets.BLOCKS]
    return record
