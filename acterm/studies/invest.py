"""What to order, and when, to serve the coming years."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Unpack

from acterm.berths.records import FleetRecord, QuayObstacle
from acterm.errors import InputError
from acterm.investment import money, returns, timing
from acterm.investment.programme import Programmes, Timing, Year
from acterm.investment.records import CaseRecord, InvestRange, Order, QuayTiming, ReturnOnGrowth, YearRecord
from acterm.investment.staircase import Staircase
from acterm.planning import fleet_obstacles
from acterm.planning.fleet_record import plan_record
from acterm.planning.outlook import Outlook
from acterm.planning.yard_needs import VESSELS
from acterm.progress import Progress, silent
from acterm.records.calls import CallSource
from acterm.scenario import loader
from acterm.scenario.editing import value_at
from acterm.scenario.model import Scenario
from acterm.studies.steps import fleet_notes, unused
from acterm.studies.steps.call_lists import CallInputs, CallSettings, CallsResult
from acterm.studies.steps.fleet_fit_range import extreme_refits
from acterm.studies.steps.preparation import read_inputs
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
    of `price_year`; with `inflation`, each year's cash is in that year's money.
    """

    years: list[YearRecord]
    orders: list[Order]
    residual_value: float
    present_cost: float
    cost_per_box: float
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
        return row | {"price_year": self.price_year, "inflation": self.inflation}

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
    `cases`, each of the scenario's cases is planned too.
    """
    with loader.placed(scenario):
        if arguments.get("schedules"):
            raise InputError(
                "--schedule: invest chooses the cranes. Give what there is as `owned`, and limits as `available`."
            )
        inputs = CallInputs.read(scenario, calls, arguments)
        if cases and not inputs.scenario.cases:
            raise InputError("--cases: the scenario has none. Add, say, `cases: {slow growth: {demand.growth: 2%}}`.")
        base = _programmes(inputs.outlook)
        variants = {
            name: _programmes(_under(inputs, loader.vary(inputs.scenario, changes, f"case {name}").scenario))
            for name, changes in inputs.scenario.cases.items()
            if cases
        }
        return _study(inputs, base, variants)


def _under(inputs: CallInputs, scenario: Scenario) -> Outlook:
    return inputs.outlook.under(read_inputs(scenario, inputs.settings).scenario)


def _programmes(outlook: Outlook) -> Programmes:
    """Check a scenario for `invest`, and set up its programmes without evaluating any yet."""
    scenario, most = outlook.scenario, [counts[-1] for counts in outlook.available.space.counts]
    owned = assets.of(scenario, outlook.work, outlook.volumes.start)
    mend = "Add `price: 500000` and `life: 12 years`, with your own figures for one unit."
    assets.check(scenario, owned, most, "price", mend)
    programmes = Programmes(outlook, owned)
    if not any(map(outlook.volumes.boxes_in, programmes.years)):
        raise loader.KeyProblems((("finance", "years"), "has no year with any demand. Plan for more years."))
    outlook.at(outlook.volumes.opening_boxes, programmes.extensions)  # It refuses calls that can never be worked.
    return programmes


def _planned(programmes: Programmes, staircase: Staircase, progress: Progress) -> tuple[list[Year], QuayTiming | None]:
    """Choose the quay's timing, and plan the years for it. The formula is first matched at today's capacity."""
    progress("Finding today's capacity", 0.0)
    programmes.matched = staircase.matched
    ranked = timing.ranked(programmes, progress)
    years = programmes.follow(ranked[0].timing, ranked[0].early, confirms=True, progress=progress)
    if not programmes.extensions:
        return years, None
    opened = _timing_of(years)
    if opened != ranked[0].timing:  # The printed figures overruled the estimates, and so every later timing too.
        later = [each for each in ranked if _is_later(each.timing, opened)]
        ranked = [timing.of(programmes, opened), *(each for each in ranked if each not in later)]
    best = ranked[0]
    others = [each for each in ranked if each.timing != opened and each.unserved_years <= best.unserved_years]
    return years, QuayTiming(
        years=list(opened),
        next_best_years=list(others[0].timing) if others else None,
        next_best_extra_cost=max(others[0].present_cost - best.present_cost, 0.0) if others else None,
    )


def _timing_of(years: Sequence[Year]) -> Timing:
    quay = (batch for asset, batch in years[-1].stock.purchases if asset.name == assets.EXTENSIONS)
    return tuple(batch.year for batch in quay if batch.kind == "growth" for _ in range(batch.units))


def _is_later(one: Timing, other: Timing) -> bool:
    return len(one) < len(other) or any(own > theirs for own, theirs in zip(one, other, strict=False))


def _study(inputs: CallInputs, programmes: Programmes, variants: dict[str, Programmes]) -> InvestResult:
    outlook, finance, progress = inputs.outlook, programmes.finance, inputs.outlook.options.progress
    staircase = Staircase(outlook, programmes.assets)
    years, extensions = _planned(programmes, staircase, progress)
    in_the_way = _obstacles(years)
    records: list[YearRecord] = []
    for year in years:
        progress("Finding each year's capacity", len(records) / len(years))
        records.append(_record(year, staircase, in_the_way, records[-1]["plan"] if records else None))
    plans = [each["plan"] for each in records if each["plan"]]
    first = next((year for year in years if year.plan), None)
    planner = first.planner if first and first.planner else outlook.at(outlook.boxes_a_year, programmes.extensions)
    orders = money.orders(years[-1].stock)
    notes = [*inputs.notes(planner, programmes.years), *_notes(programmes, orders)]
    if not variants:
        notes += unused.notes(inputs.scenario, {}, unused.Because.CASES_NOT_ASKED_FOR)
    cautions = [*(fleet_notes.cautions(planner, plans[0]) if plans else ()), *outlook.volume_cautions()]
    if any(order["group"] in (POOL, *EQUIPMENT[IMPORT:AGVS]) for order in orders):
        cautions += fleet_notes.ideal_yard(planner)
    else:  # Those that are owned are enough, so the answer itself does not rest on it.
        notes += fleet_notes.ideal_yard(planner)
    on_growth = None
    if finance.revenue_per_box is not None:
        on_growth = returns.on_growth(programmes, staircase, years, finance.revenue_per_box, notes)
    fit_range = _fit_range(programmes, years, notes)
    return InvestResult(
        **inputs.heading(planner, inputs.scenario, notes, cautions, any(plan.get("approximate") for plan in plans)),
        years=records,
        orders=orders,
        **money.present_values(years),
        cases=[_case(name, each, progress) for name, each in variants.items()],
        runs_out=_runs_out(years),
        obstacles=in_the_way,
        storage_boxes=programmes.most_stored,
        fit_range=fit_range,
        extensions=extensions,
        return_on_growth=on_growth,
        price_year=programmes.years[0],
        inflation=finance.inflation or 0.0,
    )


def _runs_out(years: Sequence[Year]) -> int | None:
    return next((year.year for year in years if not year.is_served), None)


def _obstacles(years: Sequence[Year]) -> list[QuayObstacle]:
    """Find what is in the way in the first year whose yard is too small, and the first whose vessels are not served."""
    found: list[QuayObstacle] = []
    for year in years:
        if year.planner and year.plan and not year.lacking and not found:
            found = fleet_obstacles.of_the_yard(year.planner.question, year.plan)
    for year in years:
        if year.planner and year.serviceable:
            return [*fleet_obstacles.obstacles(year.planner.assessment, year.planner.choices, year.serviceable), *found]
    return found


def _record(year: Year, staircase: Staircase, in_the_way: list[QuayObstacle], before: FleetRecord | None) -> YearRecord:
    stock, volumes, step = year.stock, staircase.outlook.volumes, staircase.step(year)
    bought, replaced = dict.fromkeys(year.owned, 0), dict.fromkeys(year.owned, 0)
    for asset, batch in stock.purchases:
        if batch.year == year.year:
            (bought if batch.kind == "growth" else replaced)[asset.name] += batch.units
    limited_by = list(year.lacking)
    if year.serviceable:
        for_vessels = [each for each in in_the_way if "needed_for" not in each]
        limited_by += [each["group"] for each in [each for each in for_vessels if each["enough_alone"]] or for_vessels]
    revenue, (capex, opex) = stock.finance.revenue_per_box, money.cash(year)
    return YearRecord(
        year=year.year,
        teu=volumes.teu(year.boxes),
        boxes=year.boxes,
        plan=_plan_of(year, before),
        owned=year.owned,
        bought=bought,
        replaced=replaced,
        capex=capex,
        opex=opex,
        revenue=None if revenue is None else revenue * year.boxes * money.price_index(stock, year.year),
        discount_factor=money.discount_factor(stock, year.year),
        meets_service_level=year.is_served,
        limited_by=[*limited_by, *year.yard_lacks],
        too_late=[
            each.name for each in stock.assets if each.name in year.lacking and not stock.can_get(each, year.year)
        ],
        within_margin=staircase.is_within_the_margin(year),
        capacity_boxes=step.boxes or None,
        capacity_teu=volumes.teu(step.boxes or None),
        capacity_limited_by=next(iter(step.tightest), None),
        capacity_tightest=step.tightest,
    )


def _plan_of(year: Year, before: FleetRecord | None) -> FleetRecord | None:
    """The record of the plan that is in service in a year.

    Yard cranes that were there anyway are put down to the vessels only if they were in the year before.
    """
    if not (year.planner and year.plan):
        return None
    record = plan_record(year.planner, year.plan)
    anyway = Plan.of(before) if before else assets.in_service(year.stock.assets, year.year)
    if not before or before["yard_sized_by"] != VESSELS:
        record["yard_sized_by"] = year.planner.question.yard_needs.sized_by(year.plan, anyway)
    if assets.BLOCKS in year.owned and not year.planner.question.work.yard.cranes_a_block:
        record["blocks"] = year.owned[assets.BLOCKS]
    return record


def _notes(programmes: Programmes, orders: Sequence[Order]) -> Iterator[str]:
    demand, stock = programmes.outlook.demand, programmes.start
    if demand.growth is None and not demand.by_year:
        yield "Neither demand.growth nor demand.by_year is given, so the volume stays level."
    if any(order["overdue"] for order in orders):
        yield (
            "Overdue orders count as if they had been placed in time. To see the years until they could really come, "
            f"give the first year in which you can order, as in --set finance.first_order_year={stock.first_year}."
        )
    yield from assets.worn_out_notes(programmes.outlook.scenario, stock.assets, stock.first_year)
    for asset in (asset for asset in stock.assets if asset.life):
        if len({value_at(programmes.outlook.scenario, f"{key}.life") for key in asset.keys}) > 1:
            yield (
                "The yard pool's sides differ in life. A crane that is owned, and its replacement, keep their side's. "
                f"One that is added for growth has the mean, {asset.life:g} years."
            )
        arrival = asset.first_arrival(stock.finance)
        if arrival > stock.first_year and any(batch.enters + batch.life < arrival for batch in asset.batches):
            yield f"{asset.keys[0]}: some stay past their life, as no new ones can come before {arrival:.0f}."


def _case(name: str, programmes: Programmes, progress: Progress) -> CaseRecord:
    staircase = Staircase(programmes.outlook, programmes.assets)
    years, _ = _planned(programmes, staircase, lambda label, share: progress(f"{label}, {name}", share))
    growth = [order for order in money.orders(years[-1].stock) if order["kind"] == "growth"]
    now = max(years[0].year, min((order["order_year"] for order in growth), default=0))
    return {
        "name": name,
        "vehicles": programmes.outlook.scenario.agvs.plural,
        **money.present_values(years),
        "first_orders": [each for each in growth if each["order_year"] <= now],
        "runs_out": _runs_out(years),
    }


def _fit_range(programmes: Programmes, years: list[Year], notes: list[str]) -> InvestRange | None:
    """Plan for the slowest and the fastest refit, and give the range of the outcomes.

    In place of a simulation they are planned by the formula at their own pace. They then keep the quay's timing, unless
    they need an extension sooner.
    """
    served = [year for year in years if year.planner and year.plan]
    if not served:
        return None
    middle, outlook, found = served[len(served) // 2], programmes.outlook, [years]
    assert middle.planner and middle.plan
    extensions = middle.owned.get(assets.EXTENSIONS, 0)
    for refit in extreme_refits(outlook, middle.boxes, extensions, middle.plan, middle.matched, notes):
        outlook.options.progress("Planning for the refits", (len(found) - 1) / 2)
        other = Programmes(refit.outlook, programmes.assets, refit.matched)
        if middle.planner.assessment.simulates:
            pairs = zip_longest(_timing_of(years), other.latest_timing(), fillvalue=programmes.years.stop)
            found.append(other.follow(tuple(map(min, pairs)), confirms=False))
        else:
            found.append(_planned(other, Staircase(refit.outlook, other.assets), silent)[0])
    if len(found) == 1:
        return None
    costs = list(map(money.present_cost, found))
    bought = {
        asset.name: [
            sum(batch.units for batch in each[-1].stock.bought[place] if batch.kind == "growth") for each in found
        ]
        for place, asset in enumerate(programmes.assets)
    }
    return InvestRange(
        runs_out=min(filter(None, map(_runs_out, found)), default=None),
        present_cost=[min(costs), max(costs)],
        bought={group: [min(each), max(each)] for group, each in bought.items()},
    )
