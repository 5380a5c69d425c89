"""The answer of `invest`: what to order now, what it costs and what it earns; then the years behind that."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from acterm.errors import listed
from acterm.investment.records import ReturnOnGrowth, YearRecord
from acterm.output.document import Block, Document, Span, StaircaseChart, Step, Table, Text, Tiles, Timeline, YearChart
from acterm.studies.invest import InvestResult
from acterm.views import certainty, invest_commitment, invest_orders, invest_sheets, notation, service, what_was_read
from acterm.views.assumptions import of_the_quay, of_the_years
from acterm.views.catalogue import Key, record_table
from acterm.views.frame import framed, method_line, points
from acterm.views.wording import Wording, tight_plan

_ASSUMPTION = (
    "The purchases of all the years are chosen together, for the least present cost. Nothing is sold. A unit is bought "
    "again after its life only if a year needs it, and what is left of it at the end is credited. Only the boxes that "
    "are handled earn revenue and cost money to run."
)
_A_GAP = 0.0005  # Of the present cost. Less would be printed as 0.0%.
_PAYMENT = {"delivery": "paid for on delivery", "spread": "paid for in equal parts from their order to their delivery"}
_BASELINES = {
    "capacity": "keeping today's equipment and turning away what exceeds its capacity",
    "first_year": "keeping today's equipment and the first year's volume, below the service level",
    "physically": "keeping today's equipment and all that it can physically handle, below the service level",
    "nothing": "handling nothing, since today's equipment cannot serve the vessels",
}
_OPEX = {"upkeep": "upkeep", "running": "running", "crew": "crews", "energy": "energy", "berth": "berths"}
_OPEX |= {"fixed": "overheads"}


def document(result: InvestResult) -> Document:
    prices = f"{result.price_year} prices"
    if result.inflation:
        prices += f", inflated by {notation.percent_as_given(result.inflation)} a year"
    subtitle = f"{method_line(result, 'the calls are drawn')}; money in {prices}"
    return framed(result, lambda: blocks(result), subtitle, [_ASSUMPTION, *of_the_years(result), *of_the_quay(result)])


def blocks(result: InvestResult) -> Iterator[Block]:
    say = Wording(result.scenario)
    if is_in_doubt := len(result.commitments) > 1:
        yield from invest_commitment.blocks(say, result)
    yield Text(" ".join(_lead(say, result)), "body" if is_in_doubt else "lead")
    if result.runs_out:
        yield Text(running_out(result), "caution")
    yield Tiles(list(_tiles(say, result)))
    yield _staircase(say, result)
    yield from points(
        [
            ("Already late", _overdue(say, result)),
            ("What runs out", _what_runs_out(say, result)),
            ("The reserve", _reserve(result)),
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
        yield invest_orders.in_brief(say, result, result.orders, "Orders in brief", "What to order, and when")
    yield from _cases(say, result)
    yield _years(say, result)
    yield from _charts(say, result)
    yield from invest_sheets.sheets(say, result)
    yield from service.short_promises(say, result, result.obstacles)
    yield from what_was_read.blocks(result.read)


def _volume(year: YearRecord) -> float:
    return year["teu"] or year["boxes"]


def _runs(years: Sequence[int]) -> str:
    """2027 to 2029 and 2035."""
    starts, ends = ([year for year in years if year + step not in years] for step in (-1, 1))
    return listed([notation.span(str(start), str(end)) for start, end in zip(starts, ends, strict=True)])


def _growth(result: InvestResult) -> ReturnOnGrowth | None:
    """None also where the programme is no more than today's equipment."""
    growth = result.return_on_growth
    return growth if growth and any(year["cash"] for year in growth["years"]) else None


def _lead(say: Wording, result: InvestResult) -> Iterator[str]:
    last, due = result.years[-1], invest_orders.due(result, result.orders)
    order = invest_orders.priced(say, due)
    nothing = "No order would help" if result.runs_out else "Nothing needs to be ordered"
    if not due:
        yield f"{nothing} up to {last['year']}."
    elif (year := due[-1]["order_year"]) <= invest_orders.now(result):
        yield f"Order now: {order}."
    elif year <= result.years[0]["year"]:
        yield f"Order in {year}: {order}."
    else:
        yield f"{nothing} before {year}. Then order {order}."
    spending = (
        f"spends {say.round_money(invest_orders.capex(result.orders))} on purchases"
        if len(due) < len(result.orders)
        else ""
    )
    if not result.runs_out:
        keeps = f"keeps {service.whole_level(say, result)} through {last['year']}"
        subject = f"The whole programme {spending}, and" if spending else "The terminal"
        yield f"{subject} {keeps}, at {notation.rounded(_volume(last))} {invest_orders.unit_of_volume(result)}."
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
    if due := invest_orders.due(result, result.orders):
        yield (
            say.round_money(invest_orders.capex(due)),
            f"to order in {max(due[-1]['order_year'], invest_orders.now(result))}",
        )
    yield say.round_money(invest_orders.capex(result.orders)), f"bought in all, up to {result.years[-1]['year']}"
    if growth := _growth(result):
        yield say.round_money(growth["npv"]), "net present value of growing"
        if growth["irr"] is not None:
            payback = f"; paid back in {growth['payback_year']}" if growth["payback_year"] else ""
            yield notation.percent(growth["irr"], 1), f"its rate of return (IRR){payback}"
            return
    else:
        yield say.round_money(result.present_cost), "present cost"
    if result.cost_per_box is not None:
        yield say.money(result.cost_per_box, 3), "a box, at present value"


def _overdue(say: Wording, result: InvestResult) -> Iterator[str]:
    first = result.years[0]
    # Where the berth has a price, equipment may be bought because it pays, and not for the service level.
    adds = any(first["bought"].values()) and first["owned"] != first["bought"]
    if adds and first["meets_service_level"] and not result.scenario.berth_cost:
        volume = f"{first['year']} with its reserve" if _reserve_of(result) else first["year"]
        yield f"What is owned does not serve {volume}, so it gets {say.units(first['bought'])} more."
    if overdue := [order for order in result.orders if order["overdue"]]:
        late, now = invest_orders.units(say, overdue), invest_orders.now(result)
        yield (
            f"With their lead times, {late} should have been ordered before {now}. The plan assumes that this was done."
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


def _reserve_of(result: InvestResult) -> float:
    return (result.scenario.demand.reserve if result.scenario.demand else None) or 0.0


def _reserve(result: InvestResult) -> Iterator[str]:
    if reserve := _reserve_of(result):
        yield f"The orders are for {notation.percent_as_given(reserve)} more than the forecast."
        if short := [
            year["year"] for year in result.years if year["meets_service_level"] and not year["keeps_reserve"]
        ]:
            yield f"In {_runs(short)} the forecast is served, but there is less than that in hand."


def _paid_for(result: InvestResult) -> list[str]:
    """The kinds of operating cost that any year has."""
    paid = {part for year in result.years for part, cost in year["opex_by"].items() if cost}
    return [name for part, name in _OPEX.items() if part in paid]


def _cost(say: Wording, result: InvestResult) -> Iterator[str]:
    rate = notation.percent_as_given(invest_orders.finance_of(result).discount_rate)
    a_box = "" if result.cost_per_box is None else f", or {say.money(result.cost_per_box, 3)} a box that is handled"
    yield (
        f"The present cost of {notation.counted(len(result.years), 'year')} is {say.round_money(result.present_cost)}"
        f"{a_box}, discounted at {rate}. It counts {listed(['purchases', *_paid_for(result)])}, less what is left of "
        "the purchases at the end."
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
        yield f"Against {_BASELINES[growth['baseline']]}, the programme has {listed(found)}."
        yield (
            f"In that, purchases are {_PAYMENT[growth['payment']]}, and {say.round_money(growth['residual_value'])} "
            f"are counted as left of them after {result.years[-1]['year']}."
        )
        if growth["payback_year"]:
            yield f"It is paid back in {growth['payback_year']}: from then on, it has brought in more than it cost."
        else:
            yield f"It is not paid back by {result.years[-1]['year']}."
    else:
        yield "The programme adds nothing to today's equipment, so there is no return on growth."
    yield f"All revenue less all these costs is worth {say.round_money(result.npv)}."
    yield "Land and tax are left out." if "overheads" in _paid_for(result) else "Land, overheads and tax are left out."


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
        return
    other, extra, margin = (
        opening(timing["next_best_years"]),
        timing["next_best_extra_cost"],
        timing["next_best_margin"],
    )
    if timing["too_close_to_call"] or not extra:
        yield f"The next best, {other}, costs about the same: the two are too close to call."
    else:
        about = f", give or take {say.round_money(margin, 2)}" if margin else ""
        yield f"The next best, {other}, costs {say.round_money(extra, 2)} more{about}."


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
    if close_calls := result.too_close_to_call:
        ranges = [f"{each['low']:,} to {say.counted(each['high'], each['group'])}" for each in close_calls]
        yield (
            f"Some first orders are too close to call: by chance alone, those up to {close_calls[0]['until']} could be "
            f"for {listed(ranges)}."
        )
    elif result.seed is not None and result.orders:
        yield "Chance in the calls leaves the first orders as they are, but can move a later one by a year."
    if result.gap >= _A_GAP:
        yield f"Other purchases could cost up to {notation.percent(result.gap, 1)} less."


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
    return StaircaseChart(
        "Capacity above demand, and what limits it",
        f"{size} {invest_orders.unit_of_volume(result)} a year".strip(),
        steps,
    )


def _timeline(say: Wording, result: InvestResult) -> Timeline:
    spans = [
        Span(say.group(each["group"]), f"{each['count']:,}", each["order_year"], each["service_year"], each["kind"])
        for each in sorted(result.orders, key=lambda order: invest_orders.GROUPS.index(order["group"]))
    ]
    years = [year["year"] for year in result.years]
    return Timeline("From each order to its service", years, ("growth", "replacement"), spans)


def _cases(say: Wording, result: InvestResult) -> Iterator[Table]:
    rows = [
        {
            **case,
            "year": min((order["order_year"] for order in case["first_orders"]), default=None),
            "orders": invest_orders.units(say.calling_vehicles(case["vehicles"]), case["first_orders"]) or "none",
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
        elif not year["keeps_reserve"]:
            remark = "short of the reserve"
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
    keys: list[Key] = [
        ("year", "Year"),
        ("boxes", notation.capitalized(invest_orders.unit_of_volume(result))),
        "capacity",
    ]
    keys += [("limit", "Limited by"), ("in service", "In service"), "blocks", service.MEASURES[result.measure].key]
    keys += ["capex", "opex", ("remark", "Service")]
    return record_table(say, "Years in brief", "Year by year", keys, rows, note, media=("console", "page"))


def _charts(say: Wording, result: InvestResult) -> Iterator[YearChart]:
    capex = {each["year"]: each["capex"] for each in result.payments}
    opex = dict.fromkeys(capex, 0.0) | {year["year"]: year["opex"] for year in result.years}
    scale, size = notation.scale_for(max(capex[year] + opex[year] for year in capex))
    bars = {
        name: [each / scale for each in paid.values()]
        for name, paid in (("operating costs", opex), ("purchases", capex))
    }
    yield YearChart("Cash by year", say.money_title("Cost", size), list(capex), bars)
    if growth := _growth(result):
        years, cash = [year["year"] for year in growth["years"]], [year["cash"] for year in growth["years"]]
        scale, size = notation.scale_for(max(map(abs, accumulate(cash))))
        cash = [each / scale for each in cash]
        so_far = ("so far", list(accumulate(cash)))
        yield YearChart("What growing brings in", say.money_title("Cash", size), years, {"in the year": cash}, so_far)
