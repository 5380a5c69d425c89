"""The records of a comparison: plain dicts, whose keys are declared here."""

from typing import Any, Literal, NotRequired, TypedDict

By = Literal["invest", "fleet", "solve"]


class Delay(TypedDict):
    """How much longer the `calls` that the first option's list has too are in port. `vessel` is delayed the most."""

    calls: int
    mean_hours: float
    mean_hours_margin95: float | None
    most_hours: float
    vessel: str


class MoreBoxes(TypedDict):
    """The `boxes` that an option has over the first, what they `cost` with that of the `crew`, and what they earn.

    `earnings` are their revenue less that cost; None without a revenue. The figures are `for_a_year` where the calls
    stand for a yearly volume, and else for all that is planned.
    """

    boxes: float
    cost: float
    crew: float
    earnings: float | None
    for_a_year: bool


class Figures(TypedDict):
    """What one option needs, costs and achieves. All is None, or empty, where it has no plan.

    By `invest`, the costs are present values, `equipment` is owned in the first year with calls and
    `equipment_at_the_end` in the last, and the work and the service are the last year's.
    """

    cost: float | None
    cost_margin95: float | None
    cost_per_box: float | None
    cost_by: dict[str, float]
    boxes: float | None
    equipment: dict[str, int]
    equipment_at_the_end: dict[str, int]
    purchases: float | None
    manned_hours: float | None
    kwh: float | None
    co2_kg: float | None
    stay_hours: float | None
    on_time_share: float | None
    boxes_per_crane_hour: float | None


class OptionRecord(Figures):
    """One column of a comparison. `result` is its own command's JSON; None if that command refuses it.

    `extra_cost` is over the best option's. `more_boxes` is there if the volumes differ.
    """

    name: str
    vehicles: str
    meets_service_level: bool
    why_not: str | None
    extra_cost: float | None
    extra_cost_margin95: float | None
    more_boxes: NotRequired[MoreBoxes]
    delay_to_others: NotRequired[Delay]
    result: dict[str, Any] | None


class BreakEven(TypedDict):
    """The `value` of a `key` at which an `option` would cost the same as the best; None if no value from 0 up would.

    The key `crew` stands for a factor on every crew, in both options.
    """

    option: str
    key: str
    value: float | None


class Difference(TypedDict):
    """A scenario key that is not the same in all the options, with each one's value."""

    key: str
    values: list[Any]
