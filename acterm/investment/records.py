"""The records of capacity and investment: plain dicts, whose keys are declared here. A year is a calendar year."""

from typing import Literal, TypedDict

from acterm.berths.records import FleetRecord

Baseline = Literal["capacity", "first_year", "physically", "nothing"]


class Order(TypedDict):
    """An order for some units of one kind.

    It is `overdue` if it should have been placed before the first year, and no `first_order_year` allows that. An
    order for growth has a trigger: the forecast's volume in the year of ordering, or in the plan's first year.
    """

    group: str
    count: int
    order_year: int
    service_year: int
    capex: float
    kind: Literal["growth", "replacement"]
    overdue: bool
    trigger_teu: float | None
    trigger_boxes: float | None


class Payment(TypedDict):
    """What is paid for purchases in one year."""

    year: int
    capex: float


class OpexParts(TypedDict):
    """What one year costs apart from its purchases. `fixed` is for overheads and rent."""

    upkeep: float
    running: float
    crew: float
    energy: float
    berth: float
    fixed: float


class YearRecord(TypedDict):
    """One year's volume, equipment, money and service.

    `plan` is in service, with `fleet`'s figures; None where there are no calls, or nothing to serve them.

    Revenue and running costs count only the `handled_boxes`. A year that is served may still miss its reserve.
    `capex` is what is paid in the year. `bought` is for growth, and the rest is `replaced`.

    `limited_by` names what has run out, and `too_late` those of them that only come later. `within_margin` says that
    chance decides whether today's equipment serves the year. The capacity is that of what is owned; None where that can
    handle nothing. `capacity_tightest` has the element that limits it, and any that tie with that one.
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
    opex_by: OpexParts
    handled_boxes: float
    keeps_reserve: bool
    manned_hours: float


class PresentValues(TypedDict):
    """A programme's totals at present value.

    `residual_value` is not discounted. `cost_per_box` is the present cost over the discounted boxes that are handled;
    None if there are none.
    """

    residual_value: float
    present_cost: float
    cost_per_box: float | None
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


class Outcome(TypedDict):
    """How some first orders fare if the forecast named by `case` comes true, and the rest is planned for that.

    `regret` is how far the present cost and the lost revenue together are above the best outcome under that forecast.
    It puts no price on the `years_without_reserve`, which are served.
    """

    case: str
    present_cost: float
    lost_revenue: float
    unserved_years: int
    regret: float
    years_without_reserve: int


class Commitment(TypedDict):
    """The first `orders` of one forecast's own programme, and how they fare under each forecast.

    `later_orders` are those that follow them if the base forecast comes true.
    """

    name: str
    orders: list[Order]
    worst_regret: float
    outcomes: list[Outcome]
    later_orders: list[Order]


class CloseCall(TypedDict):
    """A kind of asset of which chance could make the orders up to a year as few as `low`, or as many as `high`."""

    group: str
    until: int
    low: int
    high: int


class QuayTiming(TypedDict):
    """The years in which extensions open; and the next-best such years, with what they add to the present cost.

    Where chance has a part, that figure has a margin, and the two are too close to call if it is no more than that.
    """

    years: list[int]
    next_best_years: list[int] | None
    next_best_extra_cost: float | None
    next_best_margin: float | None
    too_close_to_call: bool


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
    That difference is `residual_value`, and `payment` is the rule by which purchases are paid for. The
    `kept_orders` replace today's equipment as it wears out.

    The `baseline` says what today's equipment is taken to handle at most: its `capacity` at the service level; the
    `first_year` volume, where that is more; all that it can handle `physically`, where that lies between the two; or
    `nothing`.
    """

    npv: float
    irr: float | None
    payback_year: int | None
    years: list[GrowthYear]
    kept_residual_value: float
    kept_orders: list[Order]
    residual_value: float
    payment: str
    baseline: Baseline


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
