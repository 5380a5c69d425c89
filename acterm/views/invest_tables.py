"""The tables of `invest`. In a workbook, the discounting is done by formulas."""

from collections import Counter
from collections.abc import Iterator, Sequence

from acterm.investment.records import Order
from acterm.output.document import Cell, Column, Table
from acterm.scenario.model import Finance
from acterm.studies.invest import InvestResult
from acterm.terminal.records import Row, figure_of
from acterm.views import words
from acterm.views.common import Field, record_table
from acterm.views.fleet_tables import SERVICE_FIELDS

_RATE, _FIRST_YEAR, _YEARS, _RESIDUAL, _PRESENT_COST, _REVENUE = (f"Totals!$B${row}" for row in range(2, 8))


def units(orders: Sequence[Order]) -> str:
    counts = Counter[str]()
    for order in orders:
        counts[order["group"]] += order["count"]
    return words.listed([words.counted(counts[group], group) for group in words.GROUPS if counts[group]])


def _money(result: InvestResult, title: str) -> str:
    return words.money_title(title, result.scenario.currency)


def orders(result: InvestResult) -> Table:
    columns = [
        Column("Order in"),
        Column("Count", 0),
        Column("Equipment"),
        Column("For"),
        Column("In service"),
        Column(_money(result, "Price"), 0),
    ]
    rows: list[list[Cell]] = [
        [
            f"{each['order_year']}, overdue" if each["overdue"] else each["order_year"],
            each["count"],
            words.counted(each["count"], each["group"]).partition(" ")[2],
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
            "orders": units(case["first_orders"]) or "none",
            "cost": words.to_digits(case["present_cost"]),
            "cost_per_box": case["cost_per_box"],
            "runs_out": case["runs_out"],
        }
        for case in result.cases
    ]
    fields = [
        *(
            Field(key, Column(title))
            for key, title in (("name", "Case"), ("year", "From"), ("orders", "First orders for growth"))
        ),
        Field("cost", Column(_money(result, "Present cost"), 0)),
        Field("cost_per_box", Column("A box", words.decimals_for([result.cost_per_box], 3))),
        Field("runs_out", Column("Runs out")),
    ]
    if rows:
        yield record_table("Cases", "Cases, each planned anew", fields, rows)


def years(result: InvestResult) -> Iterator[Table]:
    """Rounded where it is read, and in full where it is worked with."""
    rows: list[Row] = [
        {
            **(year["plan"] or {}),
            "year": year["year"],
            "volume": words.to_digits(year["teu"] or year["boxes"]),
            "in service": words.tight_plan(year["plan"]),
            "capex": words.to_digits(year["capex"]),
            "opex": words.to_digits(year["opex"]),
            "missed": None if year["meets_service_level"] else "missed",
        }
        for year in result.years
    ]
    fields = [
        Field("year", Column("Year")),
        Field("volume", Column("TEU" if result.years[0]["teu"] else "Boxes", 0)),
        Field("in service", Column("In service")),
        SERVICE_FIELDS[result.measure],
        Field("capex", Column(_money(result, "Purchases"), 0)),
        Field("opex", Column("Upkeep and running", 0)),
        Field("missed", Column("Service")),
    ]
    note = "In service reads quay + yard cranes, AGVs. More may be owned, to allow for repairs."
    yield record_table("Years in brief", "Year by year", fields, rows, note)._replace(media=("console", "page"))
    yield _years_sheet(result)
    yield _totals_sheet(result)


def _years_sheet(result: InvestResult) -> Table:
    groups, service = list(result.years[0]["owned"]), SERVICE_FIELDS[result.measure]
    columns = [
        Column("Year"),
        Column("TEU", 0),
        Column("Boxes", 0),
        *(Column(_money(result, each), 0) for each in ("Capex", "Opex")),
    ]
    columns += [
        Column("Discount factor", 4),
        Column("Present cost", 0),
        Column("Discounted boxes", 0),
        service.column,
        Column("Service met"),
    ]
    columns += [
        Column(f"{kind} {words.GROUPS[group]}", 0) for kind in ("Owned", "Bought", "Replaced") for group in groups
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
