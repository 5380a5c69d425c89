"""The answer of `invest`: a first page with the orders to place now, then the years behind them."""

from collections.abc import Iterator, Sequence

from acterm.investment.records import Order
from acterm.output.document import Block, Framing, Text, Tiles, YearChart
from acterm.scenario.model import Finance
from acterm.studies.invest import InvestResult
from acterm.views import fit_range, invest_tables, what_was_read, words
from acterm.views.assumptions import of_the_quay, of_the_years
from acterm.views.common import method_line
from acterm.views.fleet_words import IN_THE_WAY, obstacle_sentence, service_level

_MONEY = (
    "Each year gets the additions with the least yearly cost, given all that is owned by then. Nothing is sold, and "
    "the path is not claimed to be the best of all. A unit is paid in the year that it enters service and again when "
    "its life ends, and what is left of it at the end is credited. Prices do not change over the years."
)


def blocks(result: InvestResult) -> Iterator[Block]:
    yield Framing(method_line(result), [_MONEY, *of_the_years(result), *of_the_quay(result)], [])
    yield Text(" ".join(_lead(result)), "lead")
    if result.runs_out:
        yield Text(running_out(result), "caution")
    yield Tiles(list(_tiles(result)))
    yield from (Text(" ".join(text), label=label) for label, sentences in _points(result) if (text := list(sentences)))
    yield invest_tables.orders(result)
    yield from _charts(result)
    yield from invest_tables.cases(result)
    yield from invest_tables.years(result)
    yield from what_was_read.blocks(result.read)


def _money(result: InvestResult, amount: float) -> str:
    return words.in_currency(words.rounded(amount), result.scenario.currency)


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
        order = f"{invest_tables.units(due)}, for {_money(result, _capex(due))}"
        yield f"Nothing needs to be ordered before {year}. Then order {order}."
    else:
        yield f"Order {invest_tables.units(due)} now, for {_money(result, _capex(due))}."
    if not result.runs_out:
        volume = f"{words.rounded(last['teu'] or last['boxes'])} {'TEU' if last['teu'] else 'boxes'}"
        yield f"The plan keeps {_level(result)} through {last['year']}, at {volume}."


def _level(result: InvestResult) -> str:
    if result.measure == "mean_stay":
        return "stays no longer than today's for calls of their size"
    return service_level(result.measure, result.level)


def running_out(result: InvestResult) -> str:
    year = next(each for each in result.years if each["year"] == result.runs_out)
    names = {**IN_THE_WAY, "storage": "the yard's storage"}
    causes = dict.fromkeys(
        names.get(group) or f"too few {words.GROUPS[group]} available" for group in year["limited_by"]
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
    yield words.money(result.cost_per_box, result.scenario.currency, 3), "a box, at present value"
    if result.npv is None:
        yield _money(result, result.present_cost), "present cost"
    else:
        yield _money(result, result.npv), "net present value"


def _points(result: InvestResult) -> Iterator[tuple[str, Iterator[str]]]:
    yield "Already late", _overdue(result)
    yield "What runs out", _what_runs_out(result)
    yield "What it costs", _cost(result)
    yield "How sure it is", _certainty(result)
    yield fit_range.LABEL, _fit_range(result)


def _overdue(result: InvestResult) -> Iterator[str]:
    first = result.years[0]
    if (
        any(first["bought"].values())
        and first["owned"] != first["bought"]
        and "cost_berth" not in (first["plan"] or {})
    ):
        needed = words.listed([words.counted(count, group) for group, count in first["bought"].items() if count])
        yield f"What is owned misses the service level in {first['year']}, and needs {needed} more."
    if overdue := [order for order in result.orders if order["overdue"]]:
        yield (
            f"With their lead times, {invest_tables.units(overdue)} should have been ordered before "
            f"{first['year']}. The plan takes them to come in time."
        )


def _what_runs_out(result: InvestResult) -> Iterator[str]:
    yield from (obstacle_sentence(each, None, None) for each in result.obstacles)
    if full := [year for year in result.years if "storage" in year["limited_by"]]:
        more = max(year["boxes"] for year in full) / (result.storage_boxes or 1) - 1
        yield f"The yard is full from {full[0]['year']}, and needs up to {more:.0%} more slots, or a shorter dwell."


def _cost(result: InvestResult) -> Iterator[str]:
    rate, count = words.plain(100 * (result.scenario.finance or Finance()).discount_rate), len(result.years)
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
            f"{low:,} to " * (low != high) + words.counted(high, group)
            for group, (low, high) in known["bought"].items()
            if high
        ]
        low, high = (_money(result, each) for each in known["present_cost"])
        growth = words.listed(counts) or "nothing more"
        yield f"Depending on the shift that is fitted, growth takes {growth}, and the present cost is {low} to {high}."
        if known["runs_out"] and not result.runs_out:
            yield f"In the slowest, no equipment keeps the service level from {known['runs_out']}."


def _charts(result: InvestResult) -> Iterator[YearChart]:
    """Vehicles have a staircase of their own, as they are many times the cranes."""
    records, years = result.years, [year["year"] for year in result.years]
    volumes = [year["teu"] or year["boxes"] for year in records]
    scale, size = words.scale_for(max(volumes))
    demand, axis = (
        ("demand", [each / scale for each in volumes]),
        f"Demand ({size}{'TEU' if records[0]['teu'] else 'boxes'} a year)",
    )
    for title, are_cranes in (("Cranes", True), ("AGVs", False)):
        groups = [
            group
            for group in records[0]["owned"]
            if group.endswith("cranes") == are_cranes and records[-1]["owned"][group]
        ]
        steps = {words.GROUPS[group]: [year["owned"][group] for year in records] for group in groups}
        yield YearChart(f"{title} against demand", "Units owned", years, steps=steps, line=demand, line_axis=axis)
    scale, size = words.scale_for(max(year["capex"] + year["opex"] for year in records))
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
