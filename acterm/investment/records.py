"""The records of capacity and investment: plain dicts, whose keys are declared here. A year is a calendar year."""

from typing import Literal, TypedDict

from acterm.berths.records import FleetRecord


class Order(TypedDict):
    """It is `overdue` if it should have been placed before the first year."""

    group: str
    count: int
    order_year: int
    service_year: int
    capex: float
    kind: Literal["growth", "replacement"]
    overdue: bool


class YearRecord(TypedDict):
    """`plan` is in service, with `fleet`'s figures; None if no plan keeps up with the other moves.

    `bought` is for growth, and `capex` also has what is `replaced`. `limited_by` names what has run out.
    """

    year: int
    teu: float | None
    boxes: float
    plan: FleetRecord | None
    owned: dict[str, int]
    bought: dict[str, int]
    replaced: dict[str, int]
    capex: float
    opex: float
    revenue: float | None
    discount_factor: float
    meets_service_level: bool
    limited_by: list[str]


class Totals(TypedDict):
    """`residual_value` is not discounted. `cost_per_box` is the present cost over discounted boxes."""

    residual_value: float
    present_cost: float
    cost_per_box: float
    npv: float | None


class CaseRecord(Totals):
    """`first_orders` are the earliest for growth. `runs_out` is the first year that cannot be served."""

    name: str
    first_orders: list[Order]
    runs_out: int | None


class InvestRange(TypedDict):
    """Each is [low, high], over the fit and its slowest and fastest refits. `bought` is for growth, in all years.

    `runs_out` is the earliest year that one of them cannot serve.
    """

    present_cost: list[float]
    bought: dict[str, list[int]]
    runs_out: int | None


class CapacityRange(TypedDict):
    """Each is [low, high], over the fit and its slowest and fastest refits. A year is None if it is out of sight."""

    boxes_per_year: list[float]
    teu_per_year: list[float] | None
    year: list[int | None]
