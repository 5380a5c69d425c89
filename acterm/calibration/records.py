"""What a calibration reports, as it goes into JSON."""

from typing import Literal, TypedDict

from acterm.terminal.records import Counts

EstimateSource = Literal["measured", "fitted", "assumed"]
EquipmentFrom = Literal["owned", "partly owned", "available"]
Unit = Literal["min", "share", "cv", "cranes", "an hour"]


class MoveCounts(TypedDict):
    """`rows` is `discharges`, `loads` and all that was `skipped`."""

    rows: int
    discharges: int
    loads: int
    laps: int
    double_cycles: int
    skipped: dict[str, int]


class EquipmentNamed(TypedDict):
    """The distinct names on quay moves."""

    quay_cranes: int
    vehicles: int
    yard_cranes: int


class Observed(TypedDict):
    """Equipment is a time average over `hours`, those with a quay crane on duty. Shares are of `crane_hours`."""

    start: str
    end: str
    hours: float
    boxes: int
    crane_hours: float
    boxes_per_crane_hour: float
    net_boxes_per_crane_hour: float
    working_share: float
    waiting_share: float
    stopped_share: float
    quay_cranes: float
    vehicles: float
    yard_cranes: float
    vehicles_per_crane: float


class CraneRecord(TypedDict):
    name: str
    boxes: int
    crane_hours: float
    boxes_per_crane_hour: float
    net_boxes_per_crane_hour: float
    stopped_share: float
    visits_with_a_vehicle_waiting: int


class Estimate(TypedDict):
    """`low` to `high` is a 95% interval, which an assumed figure does not have. `basis` says what `samples` counts."""

    value: float
    low: float | None
    high: float | None
    unit: Unit
    samples: int
    source: EstimateSource
    basis: str


class Check(TypedDict):
    """Hours that were not fitted. An error is predicted / observed - 1; an hourly one is that of single hours."""

    name: str
    hours: int
    vehicles_per_crane: float
    observed_boxes: int
    predicted_boxes: float
    baseline_boxes: float
    error: float
    baseline_error: float
    hourly_error: float
    baseline_hourly_error: float


class HourRecord(TypedDict):
    """`check` names the check that predicted this hour. If it is None, the prediction is the fit's own."""

    start: str
    check: str | None
    crane_hours: float
    vehicle_hours: float
    observed_boxes: int
    predicted_boxes: float
    baseline_boxes: float


class StayCheck(TypedDict):
    """Calls that were not fitted: the mean error of one in hours, and that of their total; and a straight line's."""

    calls: int
    real_hours: float
    error_hours: float
    line_error_hours: float
    error: float
    line_error: float


class StayRecord(TypedDict):
    """`held_out_hours` is the prediction of a fit that did not see this call. `left_out` says why it was not fitted."""

    vessel: str
    arrival: str
    boxes: float
    real_hours: float | None
    predicted_hours: float
    held_out_hours: float | None
    line_hours: float
    left_out: str | None


class History(TypedDict):
    """`equipment` is what the calls were played on: those in service of what is owned, or else the most that are
    available. The hours are means over the fitted calls."""

    name: str
    calls: int
    calls_fitted: int
    left_out: dict[str, int]
    speed_from: str
    equipment: Counts
    equipment_from: EquipmentFrom
    real_hours: float
    predicted_hours: float
    check: StayCheck
    stays: list[StayRecord]
