"""The workbook of `invest`. Its money is in formulas, which follow the orders and the terms on Totals."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, cast

from acterm.investment.records import Order, ReturnOnGrowth
from acterm.output.document import Cell, Column, Table
from acterm.scenario.model import Finance
from acterm.studies.invest import InvestResult
from acterm.tables.grid import column_letters
from acterm.terminal.records import figure_of
from acterm.views import invest_orders, notation, service
from acterm.views.catalogue import column
from acterm.views.wording import Wording

# The cells of the sheet Totals that formulas refer to. The ninth row is the net present value.
_RATE, _FIRST_YEAR, _YEARS, _RESIDUAL, _PRESENT_COST, _REVENUE = (f"Totals!$B${row}" for row in range(2, 8))
_INFLATION, _BASE_RESIDUAL, _BASE_KEPT_RESIDUAL = (f"Totals!$B${row}" for row in range(10, 13))
_KEPT_ORDERS = "Kept"  # The name of a sheet.
_NOTHING = 0.5  # Of money: less is rounding.


class _Formula(NamedTuple):
    """`value` is shown until the workbook is recalculated. In the `text`, # stands for the number of the row."""

    value: Cell
    text: str


_Row = Sequence[Cell | _Formula]


def sheets(say: Wording, result: InvestResult) -> Iterator[Table]:
    yield _orders(say, result, result.orders, "Orders", "What to order, and when")
    yield _years(say, result)
    yield _totals(result)
    if result.return_on_growth:
        yield _growth(say, result, result.return_on_growth)
    yield _payments(say, result)
    if result.return_on_growth:
        title = "What would be ordered to keep today's equipment"
        yield _orders(say, result, result.return_on_growth["kept_orders"], _KEPT_ORDERS, title)


def _sheet(name: str, title: str, columns: Sequence[Column], rows: Sequence[_Row], note: str) -> Table:
    values = [[cell.value if isinstance(cell, _Formula) else cell for cell in row] for row in rows]
    formulas = {
        (r, c): cell.text.replace("#", str(r + 2))
        for r, row in enumerate(rows)
        for c, cell in enumerate(row)
        if isinstance(cell, _Formula)
    }
    return Table(name, title, columns, values, note, media=["workbook"], formulas=formulas)


def _price_index(result: InvestResult, year: int) -> float:
    return (1 + result.inflation) ** (year - result.price_year)


def _at_base_prices(result: InvestResult, name: str) -> Column:
    return Column(f"{name}, in {result.price_year} prices", 0)


def _orders(say: Wording, result: InvestResult, orders: Sequence[Order], name: str, title: str) -> Table:
    is_spread = result.scenario.finance and result.scenario.finance.payment == "spread"
    rows: list[_Row] = [
        [
            f"{each['order_year']}, overdue" if each["overdue"] else each["order_year"],
            each["count"],
            say.unit(each["group"]) if each["count"] == 1 else say.group(each["group"]),
            each["kind"],
            each["service_year"],
            _Formula(each["capex"], f"=G#*(1+{_INFLATION})^(E#-{_FIRST_YEAR})"),
            each["capex"] / _price_index(result, each["service_year"]),
            each["order_year"] if is_spread else each["service_year"],
            each["trigger_teu"] or each["trigger_boxes"],
        ]
        for each in orders
    ]
    columns = [Column("Order in"), column(say, "count"), Column("Equipment"), Column("For"), Column("In service")]
    columns += [column(say, ("capex", "Price")), _at_base_prices(result, "Price"), Column("First payment")]
    columns.append(Column(f"{notation.capitalized(invest_orders.unit_of_volume(result))} in the year of ordering", 0))
    note = "The price is paid in equal parts, in each year from the first payment to that of service."
    return _sheet(name, title, columns, rows, note if rows else "Nothing.")


def _paid_in_the_year(sheet: str, orders: Sequence[Order]) -> str:
    """The formula for what a sheet's orders are paid in the year of column A."""
    if not orders:
        return "0"
    first, last, price = (f"{sheet}!${letter}$2:${letter}${len(orders) + 1}" for letter in "HEF")
    return f"SUMPRODUCT(({first}<=A#)*({last}>=A#)*{price}/({last}-{first}+1))"


def _payments(say: Wording, result: InvestResult) -> Table:
    rate, paid = invest_orders.finance_of(result).discount_rate, _paid_in_the_year("Orders", result.orders)
    rows: list[_Row] = []
    for each in result.payments:
        factor = (1 + rate) ** (result.price_year - each["year"])
        discounted = _Formula(factor, f"=1/(1+{_RATE})^(A#-{_FIRST_YEAR})"), _Formula(each["capex"] * factor, "=B#*C#")
        rows.append([each["year"], _Formula(each["capex"], f"={paid}"), *discounted])
    columns = [Column("Year"), column(say, "capex"), column(say, "discount_factor"), Column("Present value", 0)]
    return _sheet("Payments", "What is paid for purchases", columns, rows, "")


def _fixed_cost(result: InvestResult) -> str:
    """Its cell on Totals. Rows keep their places, so it follows those of the return on growth, where there are any."""
    return f"Totals!$B${16 if result.return_on_growth else 12}"


def _years(say: Wording, result: InvestResult) -> Table:
    """Columns keep their places, so the counts of blocks and quay come after those of the first release."""
    measure, owned = service.MEASURES[result.measure].key, result.years[0]["owned"]
    late = [group for group in owned if group in ("blocks", "quay")]
    counts = [
        (kind, group)
        for groups in ([group for group in owned if group not in late], late)
        for kind in ("owned", "bought", "replaced")
        for group in groups
    ]
    columns = [Column("Year"), *(column(say, key) for key in ("teu", "boxes", ("capex", "Capex"), ("opex", "Opex")))]
    columns += [column(say, "discount_factor"), Column("Present cost", 0), Column("Discounted boxes", 0)]
    columns += [column(say, measure), Column("Service met")]
    columns += [Column(f"{kind.title()} {say.group(group)}", 0) for kind, group in counts]
    index, opex, handled, first_part, last_part = (
        f"{column_letters(len(columns) + step)}#" for step in (0, 2, 6, 7, 12)
    )
    columns += [Column("Price index", 4), _at_base_prices(result, "Capex"), _at_base_prices(result, "Opex")]
    columns += [column(say, "revenue"), Column("Capacity (boxes)", 0), Column("Limited by")]
    columns += [
        Column("Boxes handled", 0),
        *(_at_base_prices(result, part.title()) for part in result.years[0]["opex_by"]),
    ]
    rows: list[_Row] = []
    for year in result.years:
        factor, prices = year["discount_factor"], _price_index(result, year["year"])
        *parts, fixed = (cost / prices for cost in cast("dict[str, float]", year["opex_by"]).values())
        units: Mapping[str, dict[str, int]] = {key: year[key] for key in ("owned", "bought", "replaced")}
        rows.append(
            [
                year["year"],
                year["teu"],
                year["boxes"],
                _Formula(year["capex"], "=SUMIF(Payments!A:A,A#,Payments!B:B)"),
                _Formula(year["opex"], f"={opex}*{index}"),
                _Formula(factor, f"=1/(1+{_RATE})^(A#-{_FIRST_YEAR})"),
                _Formula((year["capex"] + year["opex"]) * factor, "=(D#+E#)*F#"),
                _Formula(year["handled_boxes"] * prices * factor, f"={handled}*{index}*F#"),
                figure_of(year["plan"] or {}, measure),
                "yes" if year["meets_service_level"] else "no",
                *(units[kind][group] for kind, group in counts),
                _Formula(prices, f"=(1+{_INFLATION})^(A#-{_FIRST_YEAR})"),
                _Formula(year["capex"] / prices, f"=D#/{index}"),
                _Formula(year["opex"] / prices, f"=SUM({first_part}:{last_part})"),
                _Formula(year["revenue"], f"={_REVENUE}*{handled}*{index}"),
                year["capacity_boxes"],
                say.elements(year["capacity_tightest"]) or None,
                year["handled_boxes"],
                *parts,
                _Formula(fixed, f"={_fixed_cost(result)}"),
            ]
        )
    note = "Money follows the sheet Orders, and the terms on the sheet Totals. New terms there change no order."
    return _sheet("Years", "Volume, money and equipment by year", columns, rows, note)


def _totals(result: InvestResult) -> Table:
    finance, last, growth = result.scenario.finance or Finance(), len(result.years) + 1, result.return_on_growth
    boxes, at_the_end = f"SUM(Years!H2:H{last})", _price_index(result, result.years[-1]["year"] + 1)
    share, plain, money, price = Column("", 2, percent=True), Column(""), Column("", 0), Column("", 2, fitted=True)
    paid_before = f'SUMIF(Payments!A:A,"<"&{_FIRST_YEAR},Payments!D:D)'
    present_cost = f"={paid_before}+SUM(Years!G2:G{last})-{_RESIDUAL}/(1+{_RATE})^{_YEARS}"
    lines: list[tuple[str, Cell | _Formula, Column]] = [
        ("Discount rate", finance.discount_rate, share),
        ("First year", result.price_year, plain),
        ("Years", len(result.years), plain),
        ("Residual value", _Formula(result.residual_value, f"={_BASE_RESIDUAL}*(1+{_INFLATION})^{_YEARS}"), money),
        ("Present cost", _Formula(result.present_cost, present_cost), money),
        ("Revenue a box", finance.revenue_per_box, price),
        (
            "Cost a box",
            "none" if result.cost_per_box is None else _Formula(result.cost_per_box, f"={_PRESENT_COST}/{boxes}"),
            price,
        ),
        ("Net present value", _Formula(result.npv, f"={_REVENUE}*{boxes}-{_PRESENT_COST}"), money),
        ("Inflation", result.inflation, share),
        (_at_base_prices(result, "Residual value").title, result.residual_value / at_the_end, money),
    ]
    if growth:
        last = len(growth["years"]) + 1
        kept, so_far = _at_base_prices(result, "Residual value of today's equipment").title, f"Growth!J2:J{last}"
        # The year after the last that ends with nothing gained.
        paid_back = f"MAX({_FIRST_YEAR},SUMPRODUCT(MAX(({so_far}<={_NOTHING})*(Growth!A2:A{last}+1))))"
        payback = _Formula(growth["payback_year"] or "none", f'=IF(Growth!J{last}<={_NOTHING},"none",{paid_back})')
        irr: Cell | _Formula = "none"  # A spreadsheet would pick one of several rates in silence.
        if growth["irr"] is not None:
            irr = _Formula(growth["irr"], f"=IRR(Growth!I2:I{last + 1},{growth['irr']:.4f})")
        lines += [
            (kept, growth["kept_residual_value"] / at_the_end, money),
            ("Net present value of growing", _Formula(growth["npv"], f"=SUM(Growth!K2:K{last + 1})"), money),
            ("IRR of growing", irr, share),
            ("Payback year", payback, plain),
        ]
    lines += [
        (_at_base_prices(result, "Fixed cost a year").title, finance.fixed_cost or 0.0, money),
        ("Rule of payment", finance.payment or "delivery", plain),
    ]
    note = f"Present values are those of {result.price_year}."
    table = _sheet("Totals", "Present values", [Column("Figure"), Column("Value", 0)], [row[:2] for row in lines], note)
    return table._replace(formats={(r, 1): line[2] for r, line in enumerate(lines)})


def _growth(say: Wording, result: InvestResult, growth: ReturnOnGrowth) -> Table:
    finance, index = result.scenario.finance or Finance(), f"(1+{_INFLATION})^(A#-{_FIRST_YEAR})"
    columns = [Column("Year"), Column("Boxes served", 0), Column("Boxes with today's equipment", 0)]
    columns += [_at_base_prices(result, "Its capex"), _at_base_prices(result, "Its opex")]
    money = ("More revenue", "The programme's cost", "Today's equipment's cost", "Cash", "Cash so far", "Present value")
    columns += [Column(say.money_title(title), 0) for title in money]
    present = f"=I#/(1+{_RATE})^(A#-{_FIRST_YEAR})"
    rows: list[_Row] = []
    so_far = 0.0
    paid = {each["year"]: each["capex"] for each in result.payments}
    opex = {each["year"]: each["opex"] for each in result.years}
    for year in growth["years"]:
        prices, so_far = _price_index(result, year["year"]), so_far + year["cash"]
        revenue = (finance.revenue_per_box or 0.0) * prices * (year["served_boxes"] - year["kept_boxes"])
        kept_opex: Cell | _Formula = 0.0
        if year["kept_opex"]:
            rest = year["kept_opex"] / prices - (finance.fixed_cost or 0.0)
            kept_opex = _Formula(year["kept_opex"] / prices, f"={rest:.4f}+{_fixed_cost(result)}")
        rows.append(
            [
                year["year"],
                year["served_boxes"],
                year["kept_boxes"],
                _Formula(
                    year["kept_capex"] / prices, f"={_paid_in_the_year(_KEPT_ORDERS, growth['kept_orders'])}/{index}"
                ),
                kept_opex,
                _Formula(revenue, f"={_REVENUE}*(B#-C#)*{index}"),
                _Formula(
                    paid.get(year["year"], 0.0) + opex.get(year["year"], 0.0),
                    "=SUMIF(Payments!A:A,A#,Payments!B:B)+SUMIF(Years!A:A,A#,Years!E:E)",
                ),
                _Formula(year["kept_capex"] + year["kept_opex"], f"=(D#+E#)*{index}"),
                _Formula(year["cash"], "=ROUND(F#-G#+H#,2)"),
                _Formula(so_far, "=SUM(I$2:I#)"),
                _Formula(year["cash"] * (1 + finance.discount_rate) ** (result.price_year - year["year"]), present),
            ]
        )
    left = result.residual_value - growth["kept_residual_value"]
    cash = _Formula(left, f"={_RESIDUAL}-{_BASE_KEPT_RESIDUAL}*{index}")
    worth = _Formula(left / (1 + finance.discount_rate) ** len(result.years), present)
    rows.append([result.years[-1]["year"] + 1, *[None] * 7, cash, None, worth])
    note = "The last row is the difference in what is left of the purchases. It counts in the NPV and the IRR."
    return _sheet("Growth", "The programme against keeping today's equipment", columns, rows, note)
