"""The scenario format. Times are held in minutes, the deadline in hours, rates per minute and power in kW."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import expm1, log1p
from pathlib import Path
from typing import Annotated, Any, Self, get_args

from pydantic import BaseModel, ConfigDict, Field, PrivateAttr, ValidationInfo, model_validator

from acterm.scenario import numbers, ranges, rules
from acterm.scenario.spellings import (
    FORMAT_VERSION,
    Amount,
    Arrivals,
    Boxes,
    BoxRate,
    Days,
    Forecast,
    Hours,
    Intensity,
    Kilowatts,
    Length,
    Life,
    Method,
    Metres,
    Minutes,
    OneOf,
    Owned,
    Queue,
    Rate,
    Share,
    SomeShare,
    Span,
    Spelling,
    Variation,
    Volume,
    YardQueue,
    YearlyVolume,
    Years,
    arrival_pattern,
    berth_count,
    count_up_to,
    counts_of,
    currency_text,
    format_version,
    gate_factor,
    header_list,
    horizon,
    name_text,
    peak_factor,
    ratio,
    schedule_list,
    sequence_window,
    slot_count,
    teu_factor,
    vehicles_text,
    yard_queue,
    yes_or_no,
)

HOURS_A_YEAR = 8760
MOST_CRANES_A_BLOCK = 8
MOST_BLOCKS = 1000
MOST_EXTENSIONS = 5  # `invest` compares the years in which each could open.


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


class Workload(Section):
    imports: Boxes = 0
    exports: Boxes = 0
    deadline: Hours | None = None
    double_cycling: Share = 1.0
    confidence: Annotated[float, Spelling(numbers.confidence, "number string")] | None = None
    twin_lift: Share | None = None


class Power(Section):
    working: Kilowatts
    idle: Kilowatts = 0.0


class Stops(Section):
    every: Minutes
    time: Minutes


class Purchase(Section):
    """Something that is ordered, paid for, kept up and worn out."""

    price: Amount | None = None
    life: Life | None = None
    upkeep: Share | None = None
    lead_time: Years | None = None

    def yearly_cost(self, discount_rate: float) -> float:
        """Of owning one: the annuity of its price, and its upkeep."""
        if not self.price or not self.life:
            return 0.0
        repaid = -expm1(-self.life * log1p(discount_rate))
        annuity = discount_rate / repaid if repaid else 1 / self.life
        return self.price * (annuity + (self.upkeep or 0.0))


class Holding(Purchase):
    """A purchase of which the terminal may have some already: a count, or (year of entering service, count) pairs."""

    owned: Owned | None = None
    age: Years | None = None

    def batches(self, first_year: int) -> list[tuple[int, float]]:
        """What is owned or on order, oldest first, as (count, the year in which it enters service)."""
        if isinstance(self.owned, tuple):
            return [(count, float(year)) for year, count in self.owned if count]
        return [(self.owned, first_year - (self.age or 0.0))] if self.owned else []

    def owned_in(self, year: int | None) -> int:
        """The units that have entered service by this year, whatever their age. With None, those on order too."""
        if isinstance(self.owned, tuple):
            return sum(count for entered, count in self.owned if year is None or entered <= year)
        return self.owned or 0


class Equipment(Holding):
    """Machines, which cost money by the hour, or as units that are bought."""

    cost: Amount | None = None
    availability: SomeShare | None = None
    running: Amount | None = None


class Cranes(Equipment):
    rate: Rate | None = None
    time: Minutes | None = None
    available: Annotated[tuple[int, ...], counts_of("import_yard_cranes")]
    queue: Annotated[Queue, Spelling(yard_queue, "string", options=get_args(YardQueue))] = "shared"
    cv: Variation = 1.0
    power: Power | None = None
    handover: Span | None = None
    buffer: Annotated[int, Spelling(slot_count, "integer")] | None = None
    stops: Stops | None = None

    @property
    def minutes(self) -> float:
        """The time for one AGV visit, whichever way it was given."""
        return 1 / self.rate if self.rate else self.time or 0.0


class QuayCranes(Cranes):
    available: Annotated[tuple[int, ...], counts_of("quay_cranes")]
    queue: Annotated[Queue, Spelling(OneOf(Queue), "string")] = "shared"
    single_cycle_time: Minutes | None = None
    sequence: Annotated[int, Spelling(sequence_window, "integer string")] | None = None
    look_ahead: Annotated[int, count_up_to(ranges.MOST["agvs"])] | None = None


class YardCranes(Cranes):
    other_moves: BoxRate | None = None


class Block(Holding):
    slots: Volume | None = None
    cranes: Annotated[int, count_up_to(MOST_CRANES_A_BLOCK)] | None = None
    landside: Annotated[int, Spelling(numbers.whole, "integer")] | None = None
    available: Annotated[int, count_up_to(MOST_BLOCKS)] | None = None


class Yard(Section):
    pooled: Annotated[bool, Spelling(yes_or_no, "boolean")] = False
    available: Annotated[tuple[int, ...], counts_of("yard_cranes")] | None = None
    slots: Volume | None = None
    dwell: Days | None = None
    fill: SomeShare | None = None
    peak: Annotated[float, Spelling(peak_factor, "number string")] | None = None
    block: Block | None = None
    truck_wait: Minutes | None = None
    gate_peak: Annotated[float, Spelling(gate_factor, "number string")] | None = None


class Charging(Equipment):
    after_driving: Minutes
    time: Minutes
    chargers: Annotated[int, count_up_to(ranges.MOST["chargers"])]
    cv: Variation = 1.0
    power: Power | None = None


class Agvs(Equipment):
    name: Annotated[str, Spelling(vehicles_text, "string")] | None = None
    available: Annotated[tuple[int, ...], counts_of("agvs")]
    charging: Charging | None = None
    power: Power | None = None

    @property
    def plural(self) -> str:
        return self.name or "AGVs"

    @property
    def singular(self) -> str:
        plural = self.plural
        return plural.removesuffix("ies") + "y" if plural.endswith("ies") else plural.removesuffix("s")


class Travel(Section):
    quay_to_import: Span | None = None
    import_to_export: Span | None = None
    export_to_quay: Span | None = None
    cv: Variation = 1.0
    congestion: Share | None = None


class Energy(Section):
    price: Amount | None = None
    co2: Amount | None = None


class Extension(Purchase):
    length: Length | None = None
    berths: Annotated[int, count_up_to(1000)] | None = None
    available: Annotated[int, count_up_to(MOST_EXTENSIONS)] = 1


class Quay(Section):
    """For a list of calls."""

    berths: Annotated[int, Spelling(berth_count, "integer")] | None = None
    setup: Span = 0.0
    cranes_per_call: Annotated[int, count_up_to(ranges.MOST["quay_cranes"])] | None = None
    boxes_per_crane: Annotated[int, count_up_to(numbers.MOST_BOXES)] | None = None
    arrival_spread: Span = 0.0
    on_time: Share = 0.9
    waiting_ratio: Annotated[float, Spelling(ratio, "number string", lambda v: v if v <= 1 else f"{100 * v:.15g}%")] = (
        0.1
    )
    crane_intensity: Intensity | None = None
    call_spread: Share = 0.0
    length: Metres | None = None
    vessel_length: Length | None = None
    gap: Metres = 15.0
    promised_rate: BoxRate | None = None
    extension: Extension | None = None

    def states(self, key: str) -> bool:
        """Whether the user wrote this key, even with its default value."""
        return key in self.model_fields_set

    def extended(self, extensions: int) -> "Quay":
        """The quay once so many of its extensions are built."""
        if not self.extension:
            return self
        longer: dict[str, float] = {}
        if self.length is not None:
            longer["length"] = self.length + extensions * (self.extension.length or 0.0)
        if self.berths is not None:
            longer["berths"] = self.berths + extensions * (self.extension.berths or 1)
        return self.model_copy(update=longer)


class VesselClass(Section):
    """`share` is of the boxes, not of the calls."""

    share: Share
    imports: Boxes = 0
    exports: Boxes = 0
    length: Length | None = None


class Demand(Section):
    """Volumes are across the quay in a year. Those of `by_year` are in TEU if there is a `teu_per_box`."""

    first_year: Annotated[int, Spelling(numbers.calendar_year, "integer")] | None = None
    teu: YearlyVolume | None = None
    boxes: YearlyVolume | None = None
    teu_per_box: Annotated[float, Spelling(teu_factor, "number")] | None = None
    growth: Annotated[float, Spelling(numbers.growth, "number string", signed=True)] | None = None
    by_year: Forecast | None = None
    larger_calls: Share = 0.0
    transshipment: Share | None = None
    arrivals: Annotated[Arrivals, Spelling(arrival_pattern, "string", options=get_args(Arrivals))] | None = None
    vessels: dict[str, VesselClass] | None = None


class Finance(Section):
    years: Annotated[int, Spelling(horizon, "integer string")] = 10
    discount_rate: Share = 0.08
    revenue_per_box: Amount | None = None
    first_order_year: Annotated[int, Spelling(numbers.calendar_year, "integer")] | None = None
    inflation: Annotated[float, Spelling(numbers.growth, "number string", signed=True)] | None = None


class PlaceholderCosts(Section):
    quay_cranes: Amount | None = None
    import_yard_cranes: Amount | None = None
    export_yard_cranes: Amount | None = None
    agvs: Amount | None = None


class Calibration(Section):
    """What a move log could vouch for. Studies note an answer that goes beyond it.

    `fitted` and each of the named `refits` hold figures by dotted key, as a file spells them.
    """

    fewest_agvs_per_crane: Amount | None = None
    most_agvs_per_crane: Amount | None = None
    placeholder_costs: PlaceholderCosts | None = None
    actual_headers: Annotated[tuple[str, ...], Spelling(header_list, "array", list)] | None = None
    fitted: dict[str, Any] | None = None
    refits: dict[str, dict[str, Any]] | None = None


@dataclass(frozen=True)
class _Origin:
    files: Mapping[Path, str] = field(default_factory=dict, compare=False)  # The same scenario from two files is equal.


class Scenario(Section):
    """A terminal and its workload. Make one with `load_scenario`."""

    version: Annotated[int, Spelling(format_version, "integer")] = FORMAT_VERSION
    name: Annotated[str, Spelling(name_text, "string number")] = "scenario"
    method: Annotated[Method, Spelling(OneOf(Method), "string")] | None = None
    workload: Workload = Field(default_factory=Workload)
    quay_cranes: QuayCranes
    import_yard_cranes: YardCranes | None = None
    export_yard_cranes: YardCranes | None = None
    yard: Yard | None = None
    agvs: Agvs
    travel: Travel
    berth_cost: Amount = 0.0
    energy: Energy | None = None
    currency: Annotated[str, Spelling(currency_text, "string")] | None = None
    quay: Quay | None = None
    demand: Demand | None = None
    finance: Finance | None = None
    calibration: Calibration | None = None
    schedules: Annotated[
        tuple[ranges.Schedule, ...],
        Spelling(schedule_list, "array", lambda rows: [ranges.spell_schedule(row) for row in rows]),
    ] = ()
    cases: dict[str, dict[str, Any]] = {}
    _origin: _Origin = PrivateAttr(default_factory=_Origin)

    @model_validator(mode="after")
    def _consistent(self, info: ValidationInfo) -> Self:
        """The loader passes a context, and applies the rules itself so as to give their lines."""
        for path, problem in () if info.context else rules.conflicts(self.to_dict()):
            raise ValueError(f"{'.'.join(path)}: {problem}")
        return self

    @property
    def is_pooled(self) -> bool:
        return bool(self.yard and self.yard.pooled) or self.has_tied_cranes

    @property
    def block(self) -> Block | None:
        return self.yard.block if self.yard else None

    @property
    def has_tied_cranes(self) -> bool:
        """Whether each yard crane belongs to one block."""
        return bool(self.block and self.block.cranes)

    def queue_of(self, cranes: YardCranes) -> Queue:
        """A crane that cannot leave its block has its own queue, unless the scenario says otherwise."""
        return "per_crane" if self.has_tied_cranes and "queue" not in cranes.model_fields_set else cranes.queue

    @property
    def input_files(self) -> Mapping[Path, str]:
        """The files that it was made from, each with what it is. Saving a result never replaces one."""
        return self._origin.files

    def made_from(self, files: Mapping[Path, str]) -> Self:
        copy = self.model_copy()
        copy._origin = _Origin(files)
        return copy

    def hourly_cost(self, equipment: Equipment) -> float:
        """Its `cost`, or else what its price comes to for an hour."""
        if equipment.cost is not None:
            return equipment.cost
        owning = equipment.yearly_cost((self.finance or Finance()).discount_rate)
        return owning / HOURS_A_YEAR + (equipment.running or 0.0)

    def to_dict(self) -> dict[str, Any]:
        """The scenario as a file would spell it, defaults filled in. `load_scenario` reads it back."""
        data = self.model_dump(exclude_none=True)
        if self.has_tied_cranes:  # Blocks have their own defaults for these.
            for name, key in (("yard", "pooled"), ("import_yard_cranes", "queue"), ("export_yard_cranes", "queue")):
                if name in data and key not in getattr(self, name).model_fields_set:
                    del data[name][key]
        return data

    def as_written(self) -> dict[str, Any]:
        """Without the defaults, so that a changed copy still knows what the user stated."""
        data = self.model_dump(exclude_none=True, exclude_unset=True)
        return data | {"workload": self.workload.model_dump(exclude_none=True)}
