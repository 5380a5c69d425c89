"""The records of a fleet study: plain dicts, whose keys are declared here. Times are ISO 8601, on the list's clock."""

from typing import NotRequired, TypedDict

from acterm.terminal.records import Costed


class Service(TypedDict):
    """How well a plan serves the calls. `on_time_share` is of the promises that count, and None without any."""

    on_time_share: float | None
    waiting_ratio: float
    mean_stay_hours: float


class ToOwn(TypedDict):
    """The units that must be owned to have a plan in service: its counts with their spares."""

    quay_cranes: int
    yard_cranes: int
    agvs: int


class FleetRecord(Costed, Service):
    """A plan over a whole list of calls.

    Utilizations are of the whole period; `boxes_per_crane_hour` and `quay_waiting_share` of a crane's hours at vessels.
    It is `overloaded` if the demand exceeds what it can ever handle; its waiting is then not priced. With a peak
    season, that and the service are the season's, and all else is at the year's mean volume.
    """

    meets_service_level: bool
    overloaded: bool
    berth_occupancy: float
    agv_utilization: float
    period_hours: float
    port_hours: float
    wait_hours: float
    berth_productivity: float
    crane_intensity: float
    yard_sized_by: str
    to_own: ToOwn
    # Where it meets the level by the printed figures, but not on a second set of random numbers.
    fails_confirmation: NotRequired[bool]
    # With a quay's length.
    quay_occupancy: NotRequired[float]
    # With replications.
    mean_stay_hours_margin95: NotRequired[float]
    on_time_share_margin95: NotRequired[float | None]
    waiting_ratio_margin95: NotRequired[float]


class Named(TypedDict):
    """Which call a record is about. `number` counts the calls from 1, in order of listed arrival."""

    number: int
    vessel: str
    arrival: str


class CallRecord(Named):
    """How one call fares. With replications its figures are means, and `on_time` is the share of them."""

    berthed: str
    left: str
    imports: float
    exports: float
    wait_hours: float
    hours: float
    on_time: bool | float | None
    departure: str | None
    late_hours: float | None
    berth_wait_hours: float
    # With actual times; None if the stay is not compared.
    real_hours: NotRequired[float | None]
    # With replications: half the 95% interval of the call's mean stay.
    stay_hours_margin95: NotRequired[float]


class KeyCall(Named):
    """A call that suffers with one unit less of any of `needs`. `alongside` are the vessels in port with it."""

    needs: list[str]
    spare_hours: float | None
    hours_lost: float
    alongside: list[str]


class Stay(TypedDict):
    """A call where all arrive as listed, in hours from the first arrival. Berths count from 1."""

    berth: int
    arrival: float
    berthed: float
    started: float
    left: float
    due: float | None
    on_time: bool | None


class CraneStep(TypedDict):
    """The quay cranes at work, from so many hours after the first arrival until the next step."""

    hours: float
    quay_cranes: int


class UnderSpread(Service):
    """The service if arrivals and calls vary by these modest amounts."""

    arrival_spread_hours: float
    call_spread: float


class Level(TypedDict):
    """The cheapest plan for another service level.

    `level` is the least `on_time` or the most `waiting_ratio`, as `measure` says. `extra_cost` is over `plan`'s.
    """

    measure: str
    level: float
    plan: FleetRecord | None
    extra_cost: float | None
    proven: bool


class ShortPromise(Named):
    """A call that is promised less time than it needs.

    `least_hours` is its stay if its cranes never wait: with a spread, the one that it keeps as often as is asked.
    """

    promised_hours: float
    least_hours: float


class QuayObstacle(TypedDict):
    """A limit, with the least value that reaches the service level on its own; or, as `promises`, the calls."""

    group: str
    key: str | None
    available: int | None
    enough_alone: int | None
    if_lifted: Service | None
    calls: NotRequired[list[ShortPromise]]
    # Where it is not the vessels that need more: `storage` or `trucks`.
    needed_for: NotRequired[str]
