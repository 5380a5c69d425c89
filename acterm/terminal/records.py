"""The records that every output is made from: plain dicts, whose keys are declared here. Shares run from 0 to 1."""

from collections.abc import Mapping
from typing import NotRequired, TypedDict, cast

Row = dict[str, object]
"""A line of a CSV file: a record, and whatever names it."""


class Counts(TypedDict):
    quay_cranes: int
    import_yard_cranes: int
    export_yard_cranes: int
    agvs: int
    # Where the two sides are one pool: their sum.
    yard_cranes: NotRequired[int]
    # Where the yard has blocks; and those of the yard cranes that serve only other moves, if any do.
    blocks: NotRequired[int]
    landside_cranes: NotRequired[int]


class Costed(Counts):
    """What is said of a plan alike for one call and for a list of calls."""

    cost: float
    cost_per_box: float
    cost_quay_cranes: float
    cost_import_yard_cranes: float
    cost_export_yard_cranes: float
    cost_agvs: float
    quay_utilization: float
    import_yard_utilization: float
    export_yard_utilization: float
    quay_waiting_share: float
    boxes_per_crane_hour: float
    agvs_per_quay_crane: float
    method: str
    # Where a formula stands in for a simulation.
    approximate: NotRequired[bool]
    # Where the scenario has that price or power.
    cost_chargers: NotRequired[float]
    cost_berth: NotRequired[float]
    cost_energy: NotRequired[float]
    cost_blocks: NotRequired[float]
    kwh: NotRequired[float]
    kwh_per_box: NotRequired[float]
    co2_kg: NotRequired[float]
    # Where there are other moves: their mean wait for a yard crane.
    other_wait_minutes: NotRequired[float]
    # And the yard has blocks, a gate_peak or a truck_wait: the same in the peak hour. None if the queue only grows.
    truck_wait_minutes: NotRequired[float | None]
    truck_wait_approximate: NotRequired[bool]
    # Where the figures are means. A margin is half the 95% interval.
    replications: NotRequired[int]
    cost_margin95: NotRequired[float]


class PlanRecord(Costed):
    """A plan over a whole call."""

    hours: float
    boxes_per_hour: float
    meets_deadline: bool
    lap_minutes: float
    wait_minutes: float
    # Where that kind has a power.
    kwh_quay_cranes: NotRequired[float]
    kwh_import_yard_cranes: NotRequired[float]
    kwh_export_yard_cranes: NotRequired[float]
    kwh_agvs: NotRequired[float]
    kwh_chargers: NotRequired[float]
    # In a sweep that goes beyond a move log's vehicles a crane.
    extrapolated: NotRequired[bool]
    # If simulated.
    hours_margin95: NotRequired[float]
    on_time_probability: NotRequired[float | None]
    charging_owed_hours: NotRequired[float]


class StationRecord(TypedDict):
    """One group over its hours on duty. `wait_minutes` is per lap of the whole call, so the groups' waits add up.

    Its time is spent working (`utilization`), waiting for AGVs (`idle_rate`) or stopped.
    """

    station: str
    count: int
    utilization: float
    idle_rate: float
    stopped_share: float
    agvs_present: float
    agvs_queueing: float
    wait_minutes: float
    # By the exact methods.
    all_idle_probability: NotRequired[float]
    queue_length_distribution: NotRequired[list[float]]


class PhaseRecord(TypedDict):
    """`limited_by` holds the phase back now, and `bottlenecks` would with any fleet."""

    phase: str
    laps: float
    boxes: float
    hours: float
    bottleneck: str
    bottlenecks: list[str]
    limited_by: list[str]
    ceiling_boxes_per_hour: float
    saturation_agvs: float


def figure_of(record: Mapping[str, object], key: str) -> float | None:
    """A number whose key is not known until the program runs."""
    return cast("float | None", record.get(key))
