"""The answer of `invest`: what to order now, what it costs and what it earns; then the years behind that."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate

from acterm.errors import listed
from acterm.investment.records import Order, ReturnOnGrowth, YearRecord
from acterm.output.document import Block, Document, Span, StaircaseChart, Step, Table, Text, Tiles, Timeline, YearChart
from acterm.scenario.model import Finance
from acterm.studies.invest import InvestResult
from acterm.views import certainty, invest_sheets, notation, service, what_was_read
from acterm.views.assumptions import of_the_quay, of_the_years
from acterm.views.catalogue import Key, record_table
from acterm.views.frame import framed, method_line, points
from acterm.views.wording import Wording, tight_plan

_ASSUMPTION = (
    "Each year gets the additions with the least yearly cost, given all that is owned by then; whole programmes are "
    "compared only to time the quay's extensions. Nothing is sold. A unit is paid in the year that it enters service, "
    "and is bought again after its life only if a year needs it. What is left of it at the end is credited."
)
# The dearest and slowest to get come first.
_GROUPS = (
    "quay",
    "quay_cranes",
    "blocks",
    "yard_cranes",
    "import_yard_cranes",
    "export_yard_cranes",
    "agvs",
    "chargers",
)


def document(result: InvestResult) -> Document:
    prices = f"{result.price_year} prices"
    if result.inflation:
        prices += f", inflated by {notation.percent_as_given(result.inflation)} a year"
    subtitle = f"{method_line(result, 'the calls are drawn')}; money in {prices}"
    return framed(result, lambda: blocks(result), subtitle, [_ASSUMPTION, *of_the_years(result), *of_the_quay(result)])


def blocks(result: InvestResult) -> Iterator[Block]:
    say = Wording(result.scenario)
    yield Text(" ".join(_lead(say, result)), "lead")
    if result.runs_out:
        yield Text(running_out(result), "caution")
    yield Tiles(list(_tiles(say, result)))
    yield _staircase(say, result)
    yield from points(
        [
            ("Already late", _overdue(say, result)),
            ("What runs out", _what_runs_out(say, result)),
            ("What it costs", _cost(say, result)),
            ("What it earns", _earnings(say, result)),
            ("New quay", _extensions(say, result)),
        ]
    )
    yield from service.explained(say, result)
    yield certainty.how_sure(_doubts(say, result), result)
    yield from points([(certainty.FIT_LABEL, _fit_range(say, result))])
    if result.orders:
        yield _timeline(say, result)
        in_brief = [Order({**each, "capex": notation.to_digits(each["capex"])}) for each in result.orders]
        yield invest_sheets.orders(say, in_brief)._replace(name="Orders in brief", media=("console", "page"))
    yield from _cases(say, result)
    yield _years(say, result)
    yield from _charts(say, result)
    yield from invest_sheets.sheets(say, result)
    yield from service.short_promises(say, result, result.obstacles)
    yield from what_was_read.blocks(result.read)


def _finance(result: InvestResult) -> Finance:
    return result.scenario.finance or Finance()


def _now(result: InvestResult) -> int:
    return _finance(result).first_order_year or result.years[0]["year"]


def _due(result: InvestResult) -> list[Order]:
    """The first orders to place: those of now and before, or else of the next year that has any."""
    year = max(_now(result), min((order["order_year"] for order in result.orders), default=0))
    return [order for order in result.orders if order["order_year"] <= year]


def _capex(orders: Sequence[Order]) -> float:
    return sum(order["capex"] for order in orders)


def _units(say: Wording, orders: Sequence[Order]) -> str:
    counts = Counter[str]()
    for order in orders:
        counts[order["group"]] += order["count"]
    return say.units({group: counts[group] for group in _GROUPS})


def _volume(year: YearRecord) -> float:
    return year["teu"] or year["boxes"]


def _unit(result: InvestResult) -> str:
    return "boxes" if result.years[0]["teu"] is None else "TEU"


def _runs(years: Sequence[int]) -> str:
    """2027 to 2029 and 2035."""
    starts, ends = ([year for year in years if year + step not in years] for step in (-1, 1))
    return listed([notation.span(str(start), str(end)) for start, end in zip(starts, ends, strict=True)])


def _growth(result: InvestResult) -> ReturnOnGrowth | None:
    """None also where the programme is no more than today's equipment."""
    growth = result.return_on_growth
    return growth if growth and any(year["cash"] for year in growth["years"]) else None


def _lead(say: Wording, result: InvestResult) -> Iterator[str]:
    last, due = result.years[-1], _due(result)
    order = f"{_units(say, due)}, for {say.round_money(_capex(due))}"
    nothing = "No order would help" if result.runs_out else "Nothing needs to be ordered"
    if not due:
        yield f"{nothing} up to {last['year']}."
    elif (year := due[-1]["order_year"]) <= _now(result):
        yield f"Order now: {order}."
    elif year <= result.years[0]["year"]:
        yield f"Order in {year}: {order}."
    else:
        yield f"{nothing} before {year}. Then order {order}."
    spending = f"spends {say.round_money(_capex(result.orders))} on purchases" if len(due) < len(result.orders) else ""
    if not result.runs_out:
        keeps = f"keeps {service.whole_level(say, result)} through {last['year']}"
        subject = f"The whole programme {spending}, and" if spending else "The terminal"
        yield f"{subject} {keeps}, at {notation.rounded(_volume(last))} {_unit(result)}."
    elif spending:
        yield f"The whole programme {spending}, up to {last['year']}."
    if growth := _growth(result):
        verb = "earns" if growth["npv"] >= 0 else "loses"
        yield f"Growing {verb} {say.round_money(abs(growth['npv']))} at present value."


def _cause(say: Wording, year: YearRecord, group: str) -> str:
    if group in year["too_late"]:
        return f"{'new quay' if group == 'quay' else say.group(group)} that cannot come in time"
    return service.IN_THE_WAY.get(group) or f"too few {say.group(group)} available"


def running_out(result: InvestResult) -> str:
    say, missed = Wording(result.scenario), [year for year in result.years if not year["meets_service_level"]]
    when = f"In {_runs([year['year'] for year in missed])}"
    if len(missed) == result.years[-1]["year"] - missed[0]["year"] + 1:
        when = f"From {missed[0]['year']}"
    groups = {group for year in missed for group in year["limited_by"]}
    fault = f"no equipment was found that keeps {service.whole_level(say, result)}"
    if groups == {"storage"}:
        fault = "the volume does not fit"
    causes = dict.fromkeys(_cause(say, year, group) for year in missed for group in year["limited_by"])
    in_the_way = f" In the way: {'; '.join(causes)}." if causes else ""
    return f"{when}, {fault}.{in_the_way} The plan shows the best that can be done."


def _tiles(say: Wording, result: InvestResult) -> Iterator[tuple[str, str]]:
    if due := _due(result):
        yield say.round_money(_capex(due)), f"to order in {max(due[-1]['order_year'], _now(result))}"
    yield say.round_money(_capex(result.orders)), f"bought in all, up to {result.years[-1]['year']}"
    if growth := _growth(result):
        yield say.round_money(growth["npv"]), "net present value of growing"
        if growth["irr"] is not None:
            payback = f"; paid back in {growth['payback_year']}" if growth["payback_year"] else ""
            yield notation.percent(growth["irr"], 1), f"its rate of return (IRR){payback}"
            return
    else:
        yield say.round_money(result.present_cost), "present cost"
    yield say.money(result.cost_per_box, 3), "a box, at present value"


def _overdue(say: Wording, result: InvestResult) -> Iterator[str]:
    first = result.years[0]
    # Where the berth has a price, equipment may be bought because it pays, and not for the service level.
    adds = any(first["bought"].values()) and first["owned"] != first["bought"]
    if adds and first["meets_service_level"] and not result.scenario.berth_cost:
        yield f"What is owned does not serve {first['year']}, which needs {say.units(first['bought'])} more."
    if overdue := [order for order in result.orders if order["overdue"]]:
        yield (
            f"With their lead times, {_units(say, overdue)} should have been ordered before {_now(result)}. The plan "
            "assumes that this was done."
        )


def _what_runs_out(say: Wording, result: InvestResult) -> Iterator[str]:
    yield from (service.obstacle_sentence(say, result.measure, each) for each in result.obstacles)
    full, yard = [year for year in result.years if "storage" in year["limited_by"]], result.scenario.yard
    if full and yard and yard.slots and yard.dwell and result.storage_boxes:
        over = max(year["boxes"] for year in full) / result.storage_boxes
        yield (
            f"The yard is full from {full[0]['year']}. To store every year's volume it needs "
            f"{notation.at_least(over * yard.slots)} slots, or a dwell of at most {notation.days(yard.dwell / over)}."
        )


def _cost(say: Wording, result: InvestResult) -> Iterator[str]:
    rate = notation.percent_as_given(_finance(result).discount_rate)
    yield (
        f"The present cost of {notation.counted(len(result.years), 'year')} is {say.round_money(result.present_cost)}, "
        f"or {say.money(result.cost_per_box, 3)} a box, discounted at {rate}: purchases, upkeep and running, less what "
        "is left of the purchases at the end."
    )
    if result.inflation:
        yield (
            f"Prices are those of {result.price_year}. Each year's cash, and each order, has "
            f"{notation.percent_as_given(result.inflation)} a year of inflation on top, so the {rate} is nominal."
        )
    else:
        yield f"All money is in {result.price_year} prices, with no inflation."


def _earnings(say: Wording, result: InvestResult) -> Iterator[str]:
    if result.npv is None:
        yield "That is not known. Give what a box brings in, as in --set finance.revenue_per_box=120."
        return
    if growth := _growth(result):
        found = [f"a net present value of {say.round_money(growth['npv'])}"]
        if growth["irr"] is not None:
            found.append(f"an IRR of {notation.percent(growth['irr'], 1)}")
        yield (
            "Against keeping today's equipment and turning away what exceeds its capacity, the programme has "
            f"{listed(found)}."
        )
        if growth["payback_year"]:
            yield f"It is paid back in {growth['payback_year']}: from then on, it has brought in more than it cost."
        else:
            yield f"It is not paid back by {result.years[-1]['year']}."
    else:
        yield "The programme adds nothing to today's equipment, so there is no return on growth."
    counted = "even of demand that is not served" if result.runs_out else "whether it comes from growing or not"
    yield f"All revenue, {counted}, less all these costs is worth {say.round_money(result.npv)}."
    yield "Land, overheads and tax are left out."


def _extensions(say: Wording, result: InvestResult) -> Iterator[str]:
    if not (timing := result.extensions):
        return

    def opening(years: Sequence[int]) -> str:
        if not years:
            return "building none"
        return f"opening {'one' if len(years) == 1 else 'them'} in {listed(list(map(str, years)))}"

    if years := timing["years"]:
        verb = "opens" if len(years) == 1 else "open"
        yield f"{say.counted(len(years), 'quay')} {verb} in {listed(list(map(str, years)))}."
    else:
        yield "No extension is built."
    if timing["next_best_years"] is None:
        yield "No other timing was found that serves as many years."
    elif extra := timing["next_best_extra_cost"]:
        yield f"The next best, {opening(timing['next_best_years'])}, costs {say.round_money(extra)} more."
    else:
        yield f"The next best, {opening(timing['next_best_years'])}, costs about the same."


def _doubts(say: Wording, result: InvestResult) -> Iterator[str]:
    yield "The years follow the demand that was given, which is the largest doubt."
    if result.cases:
        costs = [result.present_cost, *(case["present_cost"] for case in result.cases)]
        yield f"Over the cases, the present cost is {say.round_money(min(costs))} to {say.round_money(max(costs))}."
    if close := [year["year"] for year in result.years if year["within_margin"]]:
        yield (
            f"The demand of {_runs(close)} is within the margin of today's capacity, so the first purchase for growth "
            "could as well come a year sooner or later."
        )
    elif result.seed is not None:
        yield "Chance in the calls can move a purchase by a year."


def _fit_range(say: Wording, result: InvestResult) -> Iterator[str]:
    if not (known := result.fit_range):
        return
    counts = [
        say.counted(high, group) if low == high else f"{low:,} to {say.counted(high, group)}"
        for group, (low, high) in known["bought"].items()
        if high
    ]
    growth, cost = (
        listed(counts) or "nothing more",
        notation.span(*map(say.round_money, known["present_cost"])),
    )
    yield f"Depending on the shift that is fitted, growth takes {growth}, and the present cost is {cost}."
    if known["runs_out"] and not result.runs_out:
        yield f"In the slowest, no equipment keeps the service level from {known['runs_out']}."


def _staircase(say: Wording, result: InvestResult) -> StaircaseChart:
    capacities = [year["capacity_teu"] or year["capacity_boxes"] for year in result.years]
    scale, size = notation.scale_for(max(*filter(None, capacities), *map(_volume, result.years), 0))
    steps = [
        Step(
            year=year["year"],
            capacity=capacity and capacity / scale,
            limit=say.elements(year["capacity_tightest"]) if capacity else "no volume is served",
            demand=_volume(year) / scale,
            is_served=year["meets_service_level"],
        )
        for year, capacity in zip(result.years, capacities, strict=True)
    ]
    return StaircaseChart("Capacity above demand, and what limits it", f"{size} {_unit(result)} a year".strip(), steps)


def _timeline(say: Wording, result: InvestResult) -> Timeline:
    spans = [
        Span(say.group(each["group"]), f"{each['count']:,}", each["order_year"], each["service_year"], each["kind"])
        for each in sorted(result.orders, key=lambda order: _GROUPS.index(order["group"]))
    ]
    years = [year["year"] for year in result.years]
    return Timeline("From each order to its service", years, ("growth", "replacement"), spans)


def _cases(say: Wording, result: InvestResult) -> Iterator[Table]:
    rows = [
        {
            **case,
            "year": min((order["order_year"] for order in case["first_orders"]), default=None),
            "orders": _units(say.calling_vehicles(case["vehicles"]), case["first_orders"]) or "none",
            "present_cost": notation.to_digits(case["present_cost"]),
        }
        for case in result.cases
    ]
    keys: list[Key] = [("name", "Case"), ("year", "From"), ("orders", "First orders for growth"), "present_cost"]
    if rows:
        keys += ["cost_per_box", ("runs_out", "Runs out")]
        yield record_table(say, "Cases", "Cases, each planned anew", keys, rows)


def _years(say: Wording, result: InvestResult) -> Table:
    """Rounded, as it is read. The workbook's sheet has the figures in full."""
    rows, note = [], f"In service reads quay + yard cranes, {say.vehicles}. More may be owned, to allow for repairs."
    for year in result.years:
        capacity, remark = year["capacity_teu"] or year["capacity_boxes"], None
        if not year["meets_service_level"]:
            remark = "missed"
        elif not year["boxes"]:
            remark = "no calls"
        elif year["within_margin"]:
            remark = "within the margin"
        rows.append(
            {
                **(year["plan"] or {}),
                "year": year["year"],
                "boxes": notation.to_digits(_volume(year)),
                "capacity": capacity and notation.to_digits(capacity),
                "limit": say.elements(year["capacity_tightest"]) or None,
                "in service": tight_plan(year["plan"]),
                "blocks": year["owned"].get("blocks"),
                "capex": notation.to_digits(year["capex"]),
                "opex": notation.to_digits(year["opex"]),
                "remark": remark,
            }
        )
    keys: list[Key] = [("year", "Year"), ("boxes", notation.capitalized(_unit(result))), "capacity"]
    keys += [("limit", "Limited by"), ("in service", "In service"), "blocks", service.MEASURES[result.measure].key]
    keys += ["capex", "opex", ("remark", "Service")]
    return record_table(say, "Years in brief", "Year by year", keys, rows, note, media=("console", "page"))


def _charts(say: Wording, result: InvestResult) -> Iterator[YearChart]:
    records, years = result.years, [year["year"] for year in result.years]
    scale, size = notation.scale_for(max(year["capex"] + year["opex"] for year in records))
    bars = {
        "upkeep and running": [year["opex"] / scale for year in records],
        "purchases": [year["capex"] / scale for year in records],
    }
    yield YearChart("Cash by year", say.money_title("Cost", size), years, bars)
    if growth := _growth(result):
        cash = [year["cash"] for year in growth["years"]]
        scale, size = notation.scale_for(max(map(abs, accumulate(cash))))
        cash = [each / scale for each in cash]
        so_far = ("so far", list(accumulate(cash)))
        yield YearChart("What growing brings in", say.money_title("Cash", size), years, {"in the year": cash}, so_far)
