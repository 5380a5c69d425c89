"""Orders in a planner's words: which are due, what they add up to, and for which volume the others can wait."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from acterm.errors import listed
from acterm.investment.records import Order
from acterm.output.document import Cell, Column, Table
from acterm.scenario.model import Finance
from acterm.studies.invest import InvestResult
from acterm.views import notation
from acterm.views.catalogue import column
from acterm.views.wording import Wording

# The most expensive and slowest to get come first.
GROUPS = (
    "quay",
    "quay_cranes",
    "blocks",
    "yard_cranes",
    "import_yard_cranes",
    "export_yard_cranes",
    "agvs",
    "chargers",
)


class Lot(NamedTuple):
    """Orders that are placed as one: a kind's growth and replacement, and blocks with their tied cranes."""

    group: str
    orders: list[Order]

    @property
    def first(self) -> Order:
        return self.orders[0]

    @property
    def units(self) -> int:
        return sum(each["count"] for each in self.orders if each["group"] == self.group)

    def equipment(self, say: Wording) -> str:
        name = say.unit(self.group) if self.units == 1 else say.group(self.group)
        cranes = sum(each["count"] for each in self.orders) - self.units
        return f"{name} with {say.counted(cranes, 'yard_cranes')}" if cranes else name


def finance_of(result: InvestResult) -> Finance:
    return result.scenario.finance or Finance()


def now(result: InvestResult) -> int:
    """The first year in which orders can be placed."""
    return finance_of(result).first_order_year or result.years[0]["year"]


def due(result: InvestResult, orders: Sequence[Order]) -> list[Order]:
    """The first orders to place: those of now and before, or else of the next year that has any."""
    year = max(now(result), min((order["order_year"] for order in orders), default=0))
    return [order for order in orders if order["order_year"] <= year]


def capex(orders: Sequence[Order]) -> float:
    return sum(order["capex"] for order in orders)


def units(say: Wording, orders: Sequence[Order]) -> str:
    counts = Counter[str]()
    for order in orders:
        counts[order["group"]] += order["count"]
    return say.units({group: counts[group] for group in GROUPS})


def priced(say: Wording, orders: Sequence[Order]) -> str:
    return f"{units(say, orders)}, for {say.round_money(capex(orders))}"


def unit_of_volume(result: InvestResult) -> str:
    return "boxes" if result.years[0]["teu"] is None else "TEU"


def lots(result: InvestResult, orders: Sequence[Order]) -> list[Lot]:
    found: dict[tuple[int, int, str], Lot] = {}
    with_blocks = {(each["order_year"], each["service_year"]) for each in orders if each["group"] == "blocks"}
    for order in orders:
        years, group = (order["order_year"], order["service_year"]), order["group"]
        if group == "yard_cranes" and result.scenario.has_tied_cranes and years in with_blocks:
            group = "blocks"
        found.setdefault((*years, group), Lot(group, [])).orders.append(order)
    return list(found.values())


def trigger(result: InvestResult, lot: Lot) -> float | None:
    """The volume that a lot can wait for. None if it replaces units, or if that volume has been seen before then."""
    volume = lot.first["trigger_teu"] or lot.first["trigger_boxes"]
    earlier = [year["teu"] or year["boxes"] for year in result.years if year["year"] < lot.first["order_year"]]
    is_growth = all(each["kind"] == "growth" for each in lot.orders)
    return volume if is_growth and volume and earlier and volume > max(earlier) else None


def waiting(say: Wording, result: InvestResult, lot: Lot) -> str:
    """Say until when one lot can wait."""
    volume = trigger(result, lot)
    until = f", or when the volume reaches {notation.rounded(volume)} {unit_of_volume(result)} a year" if volume else ""
    return f"Order {lot.units:,} {lot.equipment(say)} in {lot.first['order_year']}{until}."


def in_brief(say: Wording, result: InvestResult, orders: Sequence[Order], name: str, title: str) -> Table:
    """The orders as they are placed, with rounded figures."""
    rows: list[list[Cell]] = []
    for lot in lots(result, orders):
        year, volume = lot.first["order_year"], trigger(result, lot)
        rows.append(
            [
                f"{year}, overdue" if lot.first["overdue"] else year,
                lot.units,
                lot.equipment(say),
                listed(sorted({each["kind"] for each in lot.orders})),
                lot.first["service_year"],
                notation.to_digits(capex(lot.orders)),
                volume and notation.to_digits(volume),
            ]
        )
    columns = [Column("Order in"), column(say, "count"), Column("Equipment"), Column("For"), Column("In service")]
    columns += [column(say, ("capex", "Price")), Column(f"Or at ({unit_of_volume(result)} a year)", 0)]
    note = (
        "If the volume runs ahead of the forecast or behind it, order for growth when it reaches the figure in the "
        "last column."
    )
    if not any(row[-1] for row in rows):
        columns, rows, note = columns[:-1], [row[:-1] for row in rows], ""
    return Table(name, title, columns, rows, note, media=("console", "page"))
