"""What to order, and when, to serve the coming years."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Unpack

from acterm.berths.records import QuayObstacle
from acterm.errors import InputError
from acterm.investment import close_calls, commitment, money, operations, programme, returns, year_records
from acterm.investment.commitment import Planned
from acterm.investment.programme import Forecast, Programme
from acterm.investment.records import (
    CaseRecord,
    CloseCall,
    Commitment,
    InvestRange,
    Order,
    Payment,
    QuayTiming,
    ReturnOnGrowth,
    YearRecord,
)
from acterm.investment.site import Site
from acterm.investment.staircase import Staircase
from acterm.progress import Progress, silent
from acterm.records.calls import CallSource
from acterm.scenario import loader
from acterm.scenario.editing import value_at
from acterm.studies.steps import fleet_notes, forecasts, unused
from acterm.studies.steps.call_lists import CallInputs, CallSettings, CallsResult
from acterm.studies.steps.fleet_fit_range import extreme_refits
from acterm.studies.steps.variants import BASE
from acterm.terminal import assets
from acterm.terminal.plan import AGVS, EQUIPMENT, IMPORT, POOL, Plan
from acterm.terminal.records import Row

_SERVICE = ("on_time_share", "waiting_ratio", "mean_stay_hours")
_OF_THE_YARD = ("blocks", "yard_sized_by", "truck_wait_minutes")
_OF_THE_CAPACITY = ("capacity_boxes", "capacity_teu", "capacity_limited_by", "within_margin")


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class InvestResult(CallsResult):
    """The `orders` to place, each of the `years`, their `present_cost`, and the `return_on_growth`.

    `runs_out` is the first year that cannot be served, and `obstacles` are what is then in the way. Prices are those
    of `price_year`; with `inflation`, each year's cash is in that year's money. `gap` is the share by which the
    present cost may exceed the least. With cases, `commit_to` names the one of the `commitments` to order by.
    """

    years: list[YearRecord]
    orders: list[Order]
    residual_value: float
    present_cost: float
    cost_per_box: float | None
    npv: float | None
    cases: list[CaseRecord]
    runs_out: int | None
    obstacles: list[QuayObstacle]
    storage_boxes: float | None
    fit_range: InvestRange | None
    extensions: QuayTiming | None
    return_on_growth: ReturnOnGrowth | None
    price_year: int
    inflation: float
    payments: list[Payment]
    gap: float
    too_close_to_call: list[CloseCall]
    commit_until: int
    commitments: list[Commitment]
    commit_to: str | None
    present_cost_by: dict[str, float]
    present_cost_margin: float | None

    def _rows(self) -> list[Row]:
        """One row for each year. A year with no plan has the plan's columns all the same."""
        plans = [year["plan"] for year in self.years if year["plan"]]
        keys = [key for key in (*Plan._fields, *_SERVICE, "yard_cranes", *_OF_THE_YARD) if any(key in p for p in plans)]
        if not (self.most_stay_hours or self.level_from == "history"):  # It would move the columns that follow it.
            keys = [key for key in keys if key != "mean_stay_hours"]
        return [self._row(year, keys) for year in self.years]

    def _row(self, year: YearRecord, of_the_plan: Sequence[str]) -> Row:
        row: Row = {key: value for key, value in year.items() if not isinstance(value, dict | list) and key != "plan"}
        plan: Row = dict(year["plan"] or {})
        row |= {key: plan.get(key) for key in of_the_plan}
        for kind, counts in (("owned", year["owned"]), ("bought", year["bought"]), ("replaced", year["replaced"])):
            row |= {f"{kind}_{group}": count for group, count in counts.items()}
        row |= {"limited_by": " ".join(year["limited_by"]), "method": self.method}
        if self.approximate:
            row["approximate"] = True
        row |= {"price_year": self.price_year, "inflation": self.inflation}
        return row | {f"opex_{part}": cost for part, cost in year["opex_by"].items()}

    def _last_columns(self) -> Sequence[str]:
        groups = (assets.BLOCKS, assets.EXTENSIONS)
        counts = [f"{kind}_{group}" for kind in ("owned", "bought", "replaced") for group in groups]
        stay = [] if self.level_from == "history" else ["mean_stay_hours"]
        return [*stay, *_OF_THE_YARD, *counts, *_OF_THE_CAPACITY, "price_year", "inflation"]


def invest(
    scenario: loader.Source, calls: CallSource | None = None, *, cases: bool = False, **arguments: Unpack[CallSettings]
) -> InvestResult:
    """Find what to buy in each year to keep the service level at the least cost, and what that comes to.

    `calls` is a path, a list of dicts or a DataFrame; without it, they are made from the scenario's `demand`. With
    `cases`, each of the scenario's cases is planned too, and the first orders are held against every forecast.
    """
    with loader.placed(scenario):
        if arguments.get("schedules"):
            raise InputError(
                "--schedule: invest chooses the cranes. Give what there is as `owned`, and limits as `available`."
            )
        inputs = CallInputs.read(scenario, calls, arguments)
        if cases and not inputs.scenario.cases:
            raise InputError("--cases: the scenario has none. Add, say, `cases: {slow growth: {demand.growth: 2%}}`.")
        base = forecasts.of(inputs.outlook)
        return study(inputs, base, forecasts.of_the_cases(inputs, base) if cases else {})


def study(inputs: CallInputs, forecast: Forecast, variants: Mapping[str, Forecast]) -> InvestResult:
    """Plan a forecast that has been checked, and any cases, and describe the outcome."""
    outlook, site, finance = inputs.outlook, forecast.site, forecast.start.finance
    progress, staircase = outlook.options.progress, Staircase(outlook, site.assets)
    base = _planned(forecast, staircase, progress)
    best, stock = base.programme, base.programme.stock
    run, in_the_way = operations.of(forecast, staircase, best), year_records.obstacles(best.years)
    years = year_records.of(forecast, staircase, best, run, in_the_way, progress)
    orders, values = money.orders(stock, forecast.volumes), money.present_values(stock, run)
    plans = [each["plan"] for each in years if each["plan"]]
    first = next((year for year in best.years if year.plan), None)
    planner = first.planner if first and first.planner else outlook.at(outlook.boxes_a_year, site.extensions)
    notes = [*inputs.notes(planner, stock.years), *_notes(forecast, orders)]
    if variants:
        notes += forecasts.notes(inputs.scenario)
    else:
        notes += unused.notes(inputs.scenario, {}, unused.Because.CASES_NOT_ASKED_FOR)
    cautions = [*(fleet_notes.cautions(planner, plans[0]) if plans else ()), *outlook.volume_cautions()]
    if any(order["group"] in (POOL, *EQUIPMENT[IMPORT:AGVS]) for order in orders):
        cautions += fleet_notes.ideal_yard(planner)
    else:  # Those that are owned are enough, so the answer itself does not rest on it.
        notes += fleet_notes.ideal_yard(planner)
    on_growth = None if finance.revenue_per_box is None else returns.on_growth(forecast, staircase, best, run, notes)
    progress("Finding what chance could change", 0.0)
    until = finance.commit_until or stock.first_year
    close = close_calls.of(forecast, best, max(until, min((order["order_year"] for order in orders), default=until)))
    fit_range = _fit_range(base, notes)
    cases = {name: _planned_case(name, each, base, progress) for name, each in variants.items()}
    commitments = _commitments(base, cases, until, progress) if cases else []
    has_revenue = finance.revenue_per_box is not None
    return InvestResult(
        **inputs.heading(planner, inputs.scenario, notes, cautions, any(plan.get("approximate") for plan in plans)),
        years=years,
        orders=orders,
        **values,
        cases=[_case(name, each) for name, each in cases.items()],
        runs_out=best.runs_out,
        obstacles=in_the_way,
        storage_boxes=site.most_stored,
        fit_range=fit_range,
        extensions=close.timing,
        return_on_growth=on_growth,
        price_year=stock.first_year,
        inflation=finance.inflation or 0.0,
        payments=money.payments(stock),
        gap=best.gap / abs(values["present_cost"]) if values["present_cost"] else 0.0,
        too_close_to_call=close.orders,
        commit_until=until,
        present_cost_by=money.present_cost_by(stock, run),
        present_cost_margin=close.margin,
        commitments=commitments,
        commit_to=commitment.recommended(commitments, has_revenue=has_revenue) if commitments else None,
    )


def _planned(forecast: Forecast, staircase: Staircase, progress: Progress) -> Planned:
    """Plan one forecast. The formula is first matched at today's capacity."""
    progress("Finding today's capacity", 0.0)
    return Planned(forecast, staircase, programme.confirmed(forecast, staircase.matched, progress))


def _notes(forecast: Forecast, orders: Sequence[Order]) -> Iterator[str]:
    scenario, demand, stock = forecast.site.outlook.scenario, forecast.volumes.demand, forecast.start
    if demand.growth is None and not demand.by_year:
        yield "Neither demand.growth nor demand.by_year is given, so the volume stays level."
    if any(order["overdue"] for order in orders):
        yield (
            "Overdue orders count as if they had been placed in time. To see the years until they could really come, "
            f"give the first year in which you can order, as in --set finance.first_order_year={stock.first_year}."
        )
    if stock.finance.real_rate < 0:
        yield (
            "Prices rise faster than money is discounted, so a unit would gain in value by standing idle. Nothing is "
            "bought for that: the purchases are chosen as if the two rates were equal."
        )
    yield from assets.worn_out_notes(scenario, stock.assets, stock.first_year)
    for asset in (asset for asset in stock.assets if asset.life):
        if len({value_at(scenario, f"{key}.life") for key in asset.keys}) > 1:
            yield (
                "The yard pool's sides differ in life. A crane that is owned keeps its side's, as does one that "
                f"replaces it at once. Any other has the mean, {asset.life:g} years."
            )
        if asset.least_order > 1 and len({value_at(scenario, f"{key}.least_order") for key in asset.keys}) > 1:
            yield f"The yard pool's sides differ in least_order, so the pool has the larger, {asset.least_order:,}."
        arrival = asset.first_arrival(stock.finance)
        if arrival > stock.first_year and any(batch.enters + batch.life < arrival for batch in asset.batches):
            yield f"{asset.keys[0]}: some stay past their life, as no new ones can come before {arrival:.0f}."


def _planned_case(name: str, forecast: Forecast, base: Planned, progress: Progress) -> Planned:
    site = forecast.site
    staircase = base.staircase if site is base.forecast.site else Staircase(site.outlook, site.assets)
    return _planned(forecast, staircase, lambda label, share: progress(f"{label}, {name}", share))


def _case(name: str, planned: Planned) -> CaseRecord:
    forecast, stock = planned.forecast, planned.programme.stock
    growth = [order for order in money.orders(stock, forecast.volumes) if order["kind"] == "growth"]
    now = max(stock.first_year, min((order["order_year"] for order in growth), default=0))
    return {
        "name": name,
        "vehicles": forecast.site.outlook.scenario.agvs.plural,
        **money.present_values(stock, operations.of(*planned)),
        "first_orders": [each for each in growth if each["order_year"] <= now],
        "runs_out": planned.programme.runs_out,
    }


def _commitments(base: Planned, cases: Mapping[str, Planned], until: int, progress: Progress) -> list[Commitment]:
    """Hold the first orders of the base, and of each case that changes only the demand, against each other."""
    named = {BASE: base}
    for written, planned in cases.items():
        name = written
        while name in named or (name != written and name in cases):
            name += " (case)"
        if forecasts.differs_only_in_demand(base.forecast, planned.forecast):
            named[name] = planned
    return commitment.commitments(named, until, progress)


def _fit_range(base: Planned, notes: list[str]) -> InvestRange | None:
    """Plan for the slowest and the fastest refit, and give the range of the outcomes.

    In place of a simulation, they are planned by the formula at their own pace.
    """
    forecast, best, outlook = base.forecast, base.programme, base.forecast.site.outlook
    served = [year for year in best.years if year.planner and year.plan]
    if not served:
        return None
    middle, found = served[len(served) // 2], [base]
    assert middle.plan
    extensions = middle.owned.get(assets.EXTENSIONS, 0)
    for refit in extreme_refits(outlook, middle.boxes, extensions, middle.plan, middle.matched, notes):
        outlook.options.progress("Planning for the refits", (len(found) - 1) / 2)
        other = forecast._replace(site=Site(refit.outlook, best.stock.assets))
        staircase = Staircase(refit.outlook, best.stock.assets)
        if refit.planner.assessment.simulates:
            slower = refit.matched.pace / middle.matched.pace
            matched = [year.matched._replace(pace=year.matched.pace * slower) for year in best.years]
            found.append(Planned(other, staircase, programme.estimated(other, best, matched)))
        else:
            found.append(_planned(other, staircase, silent))
    if len(found) == 1:
        return None
    costs = [money.present_values(each.programme.stock, operations.of(*each))["present_cost"] for each in found]
    bought = {asset.name: [_for_growth(each.programme, asset.name) for each in found] for asset in best.stock.assets}
    return InvestRange(
        runs_out=min(filter(None, (each.programme.runs_out for each in found)), default=None),
        present_cost=[min(costs), max(costs)],
        bought={group: [min(each), max(each)] for group, each in bought.items()},
    )


def _for_growth(planned: Programme, name: str) -> int:
    return sum(batch.units for asset, batch in planned.stock.purchases if asset.name == name and batch.kind == "growth")
