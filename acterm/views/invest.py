"""The answer of `invest`: a first page with the orders to place now, then the years behind them."""

from collections import Counter
from collections.abc import Iterator, Sequence

from acterm.investment.records import Order
from acterm.output.document import Block, Cell, Column, Document, Table, Text, Tiles, YearChart
from acterm.scenario.model import Finance
from acterm.studies.invest import InvestResult
from acterm.terminal.records import Row, figure_of
from acterm.views import certainty, notation, what_was_read
from acterm.views.assumptions import of_the_quay, of_the_years
from acterm.views.catalogue import Key, column, record_table
from acterm.views.frame import framed, method_line
from acterm.views.service import IN_THE_WAY, MEASURES, obstacle_sentence
from acterm.views.service import level as service_level
from acterm.views.wording import GROUPS, Wording, tight_plan

_RATE, _FIRST_YEAR, _YEARS, _RESIDUAL, _PRESENT_COST, _REVENUE = (f"Totals!$B${row}" for row in range(2, 8))
_MONEY = (
    "Each year gets the additions with the least yearly cost, given all that is owned by then. Nothing is sold, and "
    "the path is not claimed to be the best of all. A unit is paid in the year that it enters service and again when "
    "its life ends, and what is left of it at the end is credited. Prices do not change over the years."
)


def document(result: InvestResult) -> Document:
    return framed(
        result,
        lambda: blocks(result),
        method_line(result, "the calls are drawn"),
        [_MONEY, *of_the_years(result), *of_the_quay(result)],
    )


def blocks(result: InvestResult) -> Iterator[Block]:
    yield Text(" ".join(_lead(result)), "lead")
    if result.runs_out:
        yield Text(running_out(result), "caution")
    yield Tiles(list(_tiles(result)))
    yield from (Text(" ".join(text), label=label) for label, sentences in _points(result) if (text := list(sentences)))
    yield orders(result)
    yield from _charts(result)
    yield from cases(result)
    yield from years(result)
    yield from what_was_read.blocks(result.read)


def _money(result: InvestResult, amount: float) -> str:
    return Wording(result.scenario).round_money(amount)


def _due(result: InvestResult) -> list[Order]:
    """The first orders to place: those of the first year and before, or else of the next year that has any."""
    year = max(result.years[0]["year"], result.orders[0]["order_year"]) if result.orders else 0
    return [order for order in result.orders if order["order_year"] <= year]


def _capex(orders: Sequence[Order]) -> float:
    return sum(order["capex"] for order in orders)


def _lead(result: InvestResult) -> Iterator[str]:
    first, last, due = result.years[0], result.years[-1], _due(result)
    if not due:
        yield f"Nothing needs to be ordered up to {last['year']}."
    elif (year := due[-1]["order_year"]) > first["year"]:
        order = f"{units(Wording(result.scenario), due)}, for {_money(result, _capex(due))}"
        yield f"Nothing needs to be ordered before {year}. Then order {order}."
    else:
        yield f"Order {units(Wording(result.scenario), due)} now, for {_money(result, _capex(due))}."
    if not result.runs_out:
        volume = f"{notation.rounded(last['teu'] or last['boxes'])} {'TEU' if last['teu'] else 'boxes'}"
        yield f"The plan keeps {_level(result)} through {last['year']}, at {volume}."


def _level(result: InvestResult) -> str:
    if result.measure == "mean_stay":
        return "stays no longer than today's for calls of their size"
    return service_level(Wording(result.scenario), result.measure, result.level)


def running_out(result: InvestResult) -> str:
    year = next(each for each in result.years if each["year"] == result.runs_out)
    names = {**IN_THE_WAY, "storage": "the yard's storage"}
    causes = dict.fromkeys(
        names.get(group) or f"too few {Wording(result.scenario).group(group)} available" for group in year["limited_by"]
    )
    missed = (
        f"no equipment was found that keeps {_level(result)}"
        if year["limited_by"] != ["storage"]
        else "the volume does not fit"
    )
    in_the_way = "; ".join(causes) or "several limits at once"
    return f"From {year['year']}, {missed}. In the way: {in_the_way}. The plan shows the best that can be done."


def _tiles(result: InvestResult) -> Iterator[tuple[str, str]]:
    if due := _due(result):
        yield _money(result, _capex(due)), f"to order in {max(due[-1]['order_year'], result.years[0]['year'])}"
    yield _money(result, _capex(result.orders)), f"bought in all, up to {result.years[-1]['year']}"
    yield Wording(result.scenario).money(result.cost_per_box, 3), "a box, at present value"
    if result.npv is None:
        yield _money(result, result.present_cost), "present cost"
    else:
        yield _money(result, result.npv), "net present value"


def _points(result: InvestResult) -> Iterator[tuple[str, Iterator[str]]]:
    yield "Already late", _overdue(result)
    yield "What runs out", _what_runs_out(result)
    yield "What it costs", _cost(result)
    yield "How sure it is", _certainty(result)
    yield certainty.FIT_LABEL, _fit_range(result)


def _overdue(result: InvestResult) -> Iterator[str]:
    first = result.years[0]
    if (
        any(first["bought"].values())
        and first["owned"] != first["bought"]
        and "cost_berth" not in (first["plan"] or {})
    ):
        needed = notation.listed(
            [Wording(result.scenario).counted(count, group) for group, count in first["bought"].items() if count]
        )
        yield f"What is owned misses the service level in {first['year']}, and needs {needed} more."
    if overdue := [order for order in result.orders if order["overdue"]]:
        yield (
            f"With their lead times, {units(Wording(result.scenario), overdue)} should have been ordered before "
            f"{first['year']}. The plan takes them to come in time."
        )


def _what_runs_out(result: InvestResult) -> Iterator[str]:
    yield from (obstacle_sentence(Wording(result.scenario), result.measure, each) for each in result.obstacles)
    if full := [year for year in result.years if "storage" in year["limited_by"]]:
        more = max(year["boxes"] for year in full) / (result.storage_boxes or 1) - 1
        yield f"The yard is full from {full[0]['year']}, and needs up to {more:.0%} more slots, or a shorter dwell."


def _cost(result: InvestResult) -> Iterator[str]:
    rate, count = notation.as_given(100 * (result.scenario.finance or Finance()).discount_rate), len(result.years)
    yield (
        f"{_money(result, result.present_cost)} over {count} year{'s' * (count > 1)}, "
        f"discounted at {rate}%: purchases, upkeep "
        f"and running, less what is left of the purchases at the end."
    )
    if result.npv is not None:
        yield "The net present value sets all revenue against these costs alone, with no land, quay or overheads."


def _certainty(result: InvestResult) -> Iterator[str]:
    yield "The years follow the demand that was given, which is the largest doubt."
    if result.cases:
        costs = [result.present_cost, *(case["present_cost"] for case in result.cases)]
        yield f"Over the cases, the present cost is {_money(result, min(costs))} to {_money(result, max(costs))}."
    if result.seed is not None:
        yield "Chance in the calls can move a purchase by a year."
    if result.approximate:
        yield "The speed of the work is approximate: use --method simulation before buying."


def _fit_range(result: InvestResult) -> Iterator[str]:
    if known := result.fit_range:
        counts = [
            f"{low:,} to " * (low != high) + Wording(result.scenario).counted(high, group)
            for group, (low, high) in known["bought"].items()
            if high
        ]
        low, high = (_money(result, each) for each in known["present_cost"])
        growth = notation.listed(counts) or "nothing more"
        yield f"Depending on the shift that is fitted, growth takes {growth}, and the present cost is {low} to {high}."
        if known["runs_out"] and not result.runs_out:
            yield f"In the slowest, no equipment keeps the service level from {known['runs_out']}."


def _charts(result: InvestResult) -> Iterator[YearChart]:
    """Vehicles have a staircase of their own, as they are many times the cranes."""
    records, years = result.years, [year["year"] for year in result.years]
    volumes = [year["teu"] or year["boxes"] for year in records]
    scale, size = notation.scale_for(max(volumes))
    demand, axis = (
        ("demand", [each / scale for each in volumes]),
        f"Demand ({size}{'TEU' if records[0]['teu'] else 'boxes'} a year)",
    )
    for title, are_cranes in (("Cranes", True), (Wording(result.scenario).vehicles, False)):
        groups = [
            group
            for group in records[0]["owned"]
            if group.endswith("cranes") == are_cranes and records[-1]["owned"][group]
        ]
        steps = {Wording(result.scenario).group(group): [year["owned"][group] for year in records] for group in groups}
        yield YearChart(f"{title} against demand", "Units owned", years, steps=steps, line=demand, line_axis=axis)
    scale, size = notation.scale_for(max(year["capex"] + year["opex"] for year in records))
    bars = {
        "upkeep and running": [year["opex"] / scale for year in records],
        "purchases": [year["capex"] / scale for year in records],
    }
    yield YearChart(
        "Cash by year",
        f"Cost ({size}{result.scenario.currency or ''})".replace(" )", ")").replace(" ()", ""),
        years,
        bars,
    )


def units(say: Wording, orders: Sequence[Order]) -> str:
    counts = Counter[str]()
    for order in orders:
        counts[order["group"]] += order["count"]
    return notation.listed([say.counted(counts[group], group) for group in GROUPS if counts[group]])


def orders(result: InvestResult) -> Table:
    columns = [
        Column("Order in"),
        Column("Count", 0),
        Column("Equipment"),
        Column("For"),
        Column("In service"),
        Column(Wording(result.scenario).money_title("Price"), 0),
    ]
    rows: list[list[Cell]] = [
        [
            f"{each['order_year']}, overdue" if each["overdue"] else each["order_year"],
            each["count"],
            Wording(result.scenario).counted(each["count"], each["group"]).partition(" ")[2],
            each["kind"],
            each["service_year"],
            each["capex"],
        ]
        for each in result.orders
    ]
    return Table("Orders", "What to order, and when", columns, rows, "" if rows else "Nothing.")


def cases(result: InvestResult) -> Iterator[Table]:
    rows: list[Row] = [
        {
            "name": case["name"],
            "year": min((order["order_year"] for order in case["first_orders"]), default=None),
            "orders": units(Wording(result.scenario), case["first_orders"]) or "none",
            "present_cost": notation.to_digits(case["present_cost"]),
            "cost_per_box": case["cost_per_box"],
            "runs_out": case["runs_out"],
        }
        for case in result.cases
    ]
    fields: list[Key] = [
        ("name", "Case"),
        ("year", "From"),
        ("orders", "First orders for growth"),
        "present_cost",
        "cost_per_box",
        ("runs_out", "Runs out"),
    ]
    if rows:
        yield record_table(Wording(result.scenario), "Cases", "Cases, each planned anew", fields, rows)


def years(result: InvestResult) -> Iterator[Table]:
    """Rounded where it is read, and in full where it is worked with."""
    rows: list[Row] = [
        {
            **(year["plan"] or {}),
            "year": year["year"],
            "teu": notation.to_digits(year["teu"] or 0),
            "boxes": notation.to_digits(year["boxes"]),
            "in service": tight_plan(year["plan"]),
            "capex": notation.to_digits(year["capex"]),
            "opex": notation.to_digits(year["opex"]),
            "missed": None if year["meets_service_level"] else "missed",
        }
        for year in result.years
    ]
    fields: list[Key] = [
        ("year", "Year"),
        "teu" if result.years[0]["teu"] else "boxes",
        ("in service", "In service"),
        MEASURES[result.measure].key,
        "capex",
        "opex",
        ("missed", "Service"),
    ]
    note = "In service reads quay + yard cranes, vehicles. More may be owned, to allow for repairs."
    yield record_table(Wording(result.scenario), "Years in brief", "Year by year", fields, rows, note)._replace(
        media=("console", "page")
    )
    yield _years_sheet(result)
    yield _totals_sheet(result)


def _years_sheet(result: InvestResult) -> Table:
    groups, service = list(result.years[0]["owned"]), MEASURES[result.measure]
    columns = [
        Column("Year"),
        Column("TEU", 0),
        Column("Boxes", 0),
        *(Column(Wording(result.scenario).money_title(each), 0) for each in ("Capex", "Opex")),
    ]
    columns += [
        Column("Discount factor", 4),
        Column("Present cost", 0),
        Column("Discounted boxes", 0),
        column(Wording(result.scenario), service.key),
        Column("Service met"),
    ]
    columns += [
        Column(f"{kind} {Wording(result.scenario).group(group)}", 0)
        for kind in ("Owned", "Bought", "Replaced")
        for group in groups
    ]
    rows: list[list[Cell]] = []
    formulas: dict[tuple[int, int], str] = {}
    for row, year in enumerate(result.years):
        factor, line = year["discount_factor"], row + 2
        money = [year["capex"], year["opex"], factor, (year["capex"] + year["opex"]) * factor, year["boxes"] * factor]
        served = [figure_of(year["plan"] or {}, service.key), "yes" if year["meets_service_level"] else "no"]
        counts = [each[group] for each in (year["owned"], year["bought"], year["replaced"]) for group in groups]
        rows.append([year["year"], year["teu"], year["boxes"], *money, *served, *counts])
        formulas |= {
            (row, 5): f"=1/(1+{_RATE})^(A{line}-{_FIRST_YEAR})",
            (row, 6): f"=(D{line}+E{line})*F{line}",
            (row, 7): f"=C{line}*F{line}",
        }
    note = "Discounting is by formulas, from the rate on the sheet Totals. A new rate there changes no order."
    return Table(
        "Years", "Volume, money and equipment by year", columns, rows, note, media=("workbook",), formulas=formulas
    )


def _totals_sheet(result: InvestResult) -> Table:
    finance, last = result.scenario.finance or Finance(), len(result.years) + 1
    boxes = f"SUM(Years!H2:H{last})"
    lines: list[tuple[str, float | None, str]] = [
        ("Discount rate", finance.discount_rate, ""),
        ("First year", result.years[0]["year"], ""),
        ("Years", len(result.years), ""),
        ("Residual value", result.residual_value, ""),
        ("Present cost", result.present_cost, f"=SUM(Years!G2:G{last})-{_RESIDUAL}/(1+{_RATE})^{_YEARS}"),
        ("Revenue a box", finance.revenue_per_box, ""),
        ("Cost a box", result.cost_per_box, f"={_PRESENT_COST}/{boxes}"),
        *[("Net present value", result.npv, f"={_REVENUE}*{boxes}-{_PRESENT_COST}")] * (result.npv is not None),
    ]
    rows, formulas = [line[:2] for line in lines], {(row, 1): line[2] for row, line in enumerate(lines) if line[2]}
    columns = [Column("Figure"), Column("Value", 2, fitted=True)]
    return Table("Totals", "Present values", columns, rows, media=("workbook",), formulas=formulas)
