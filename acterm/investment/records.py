"""The records of capacity and investment: plain dicts, whose keys are declared here. A year is a calendar year."""

from typing import Literal, TypedDict

from acterm.berths.records import FleetRecord


class Order(TypedDict):
    """An order for some units of one kind.

    It is `overdue` if it should have been placed before the first year, and no `first_order_year` allows that.
    """

    group: str
    count: int
    order_year: int
    service_year: int
    capex: float
    kind: Literal["growth", "replacement"]
    overdue: bool


class YearRecord(TypedDict):
    """One year's volume, equipment, money and service.

    `plan` is in service, with `fleet`'s figures; None where there are no calls, or nothing to serve them.

    `bought` is for growth, and `capex` also has what is `replaced`. `limited_by` names what has run out, and `too_late`
    those of them that only come later. `within_margin` says that chance decides whether today's equipment serves the
    year. The capacity is that of what is owned; None where that can handle nothing. `capacity_tightest` has the element
    that limits it, and any that tie with that one.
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
    too_late: list[str]
    within_margin: bool
    capacity_boxes: float | None
    capacity_teu: float | None
    capacity_limited_by: str | None
    capacity_tightest: list[str]


class PresentValues(TypedDict):
    """A programme's totals at present value.

    `residual_value` is not discounted. `cost_per_box` is the present cost over discounted boxes.
    """

    residual_value: float
    present_cost: float
    cost_per_box: float
    npv: float | None


class CaseRecord(PresentValues):
    """The outcome of planning one case anew.

    `first_orders` are the earliest for growth. `runs_out` is the first year that cannot be served.

    `vehicles` is what the case calls them.
    """

    name: str
    vehicles: str
    first_orders: list[Order]
    runs_out: int | None


class QuayTiming(TypedDict):
    """The years in which extensions open; and the next-best such years, with what they add to the present cost."""

    years: list[int]
    next_best_years: list[int] | None
    next_best_extra_cost: float | None


class GrowthYear(TypedDict):
    """One year of the programme, beside the same year with today's equipment.

    `served_boxes` are the programme's, and the `kept` figures those of today's equipment. `cash` is the gain.
    """

    year: int
    served_boxes: float
    kept_boxes: float
    kept_capex: float
    kept_opex: float
    cash: float


class ReturnOnGrowth(TypedDict):
    """What the programme earns over keeping today's equipment.

    `npv` and `irr` also count the difference in residual value, after the last year; `payback_year` does not.
    """

    npv: float
    irr: float | None
    payback_year: int | None
    years: list[GrowthYear]
    kept_residual_value: float


class StorageMend(TypedDict):
    """Changes to the yard of which any one would store the demand. `blocks` is None where the yard has none."""

    slots: int
    blocks: int | None
    dwell_days: float


class WithoutWornOut(TypedDict):
    """The capacity without the units that are `past_life`, by group. It is None where the rest can handle nothing."""

    past_life: dict[str, int]
    boxes_per_year: float | None
    teu_per_year: float | None


class InvestRange(TypedDict):
    """How far a programme moves between a fit and its refits.

    Each is [low, high], over the fit and its slowest and fastest refits. `bought` is for growth, in all years.

    `runs_out` is the earliest year that one of them cannot serve.
    """

    present_cost: list[float]
    bought: dict[str, list[int]]
    runs_out: int | None


class CapacityRange(TypedDict):
    """How far a capacity moves between a fit and its refits.

    Each is [low, high], over the fit and its slowest and fastest refits. A year is None if it is out of sight.
    """

    boxes_per_year: list[float]
    teu_per_year: list[float] | None
    year: list[int | None]
