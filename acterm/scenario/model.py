"""The scenario format: every key, declared once with its type, spelling, description and default.

Times are held in minutes, the deadline in hours, rates per minute and power in kW.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import expm1, log1p
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, PrivateAttr, model_validator

from acterm.scenario import rules, spellings, units
from acterm.scenario.numbers import MOST_BOXES, Number, share, whole
from acterm.scenario.ranges import MOST, Schedule
from acterm.scenario.sections import Key, Section
from acterm.scenario.spellings import Arrivals, Method, OneOf, PairTable, Payment, Queue, YardQueue, counts_of

HOURS_A_YEAR = 8760
MOST_CRANES_A_BLOCK = 8
MOST_BLOCKS = 1000
MOST_BERTHS = 1000
MOST_EXTENSIONS = 5  # `invest` lists the equipment that each length of quay would need in each year.

_AMOUNT = Number("amount", example="1.75")
_BOXES = Number("count", 0, MOST_BOXES, words=("box", "boxes", "container", "containers"))
_SLOTS = Number("volume", 1, MOST_BOXES, "30000")
_VOLUME = Number("volume", 1, MOST_BOXES, "1200000", "a year's volume", may_be_zero=True)
_YEAR = Number("count", 1970, 2199, "2027", "a year in full")
_YEARS = Number("count", 1, spellings.MOST_YEARS, words=("year", "years"))
_DIVISOR = Number("share", 0.01, 1, "90%")
_CHANGE = Number("share", -0.5, 0.5, "4%", "a yearly change")
_CONFIDENCE = Number("share", 0.5, 0.999, "95%")
_RATIO = Number("share", example="10%")
_CV = Number("factor", 0, 5, "0.3", "a standard deviation divided by its mean")
_TEU_A_BOX = Number("factor", 1, 2.65, "1.6", "the TEU in a box, where 20 ft is 1 and 40 ft is 2")  # 53 ft is 2.65.
_STOCK_PEAK = Number("factor", 1, 10, "1.2", "the peak stock over the mean stock")
_SEASON_PEAK = Number("factor", 1, 4, "1.2", "the busiest season's volume over the year's mean")
_GATE_PEAK = Number("factor", 1, 24, "2.5", "a busy hour's moves over a mean hour's")
_MEAN_CRANES = Number("factor", 1, MOST["quay_cranes"], "2.6")
_INTENSITY = PairTable(_BOXES, _MEAN_CRANES, "{350: 2.6, 1500: 3.7}", lambda cranes: ((0, _MEAN_CRANES(cranes)),))
_FORECAST = PairTable(_YEAR, _VOLUME, "{2027: 1200000, 2032: 1700000}")
_OWNED = PairTable(_YEAR, whole, "{2016: 20, 2022: 16}", whole)
_YARD_QUEUE = OneOf(YardQueue, ("gangs", "belong to quay cranes, as a gang's vehicles serve every block"))

_COUNTS = "The counts to choose from: 3 (1 to 3), 2..3, 20..200:10 or [4, 8, 12]."
_SPREAD = "The standard deviation of the time divided by its mean: 1 is exponential, 0 is fixed."
_PLACEHOLDER = Key(_AMOUNT, "A made-up cost of one unit for one hour.")

Points = tuple[tuple[int, float], ...]


def _up_to(most: int) -> Number:
    return Number("count", 1, most)


class Workload(Section):
    imports: Annotated[int, Key(_BOXES, "Boxes to discharge (not TEU).")] = 0
    exports: Annotated[int, Key(_BOXES, "Boxes to load (not TEU).")] = 0
    deadline: Annotated[float | None, Key(units.hours, "The longest the work may take, such as 120 h.")] = None
    double_cycling: Annotated[
        float, Key(share, "The share of the pairable boxes that is double cycled.", beyond_the_paper=True)
    ] = 1.0
    confidence: Annotated[float | None, Key(_CONFIDENCE, "How often a plan must meet the deadline, such as 95%.")] = (
        None
    )
    twin_lift: Annotated[
        float | None, Key(share, "The share of boxes that travel as pairs.", beyond_the_paper=True)
    ] = None


class Power(Section):
    working: Annotated[float, Key(units.kilowatts, "Power while working. A vehicle works while it drives.", "9 kW")]
    idle: Annotated[float, Key(units.kilowatts, "Power while on duty and not working, such as 40 kW.")] = 0.0


class Stops(Section):
    every: Annotated[float, Key(units.minutes, "The mean working time between two stoppages.", "90 min")]
    time: Annotated[float, Key(units.minutes, "The mean length of a stoppage.", "10 min")]


class Purchase(Section):
    """Something that is ordered, paid for, kept up and worn out."""

    price: Annotated[float | None, Key(_AMOUNT, "Money for a new one.")] = None
    life: Annotated[float | None, Key(units.life, "How long one lasts, such as 30 years.")] = None
    upkeep: Annotated[float | None, Key(share, "The share of its price that one costs each year, such as 2%.")] = None
    lead_time: Annotated[float | None, Key(units.years, "From an order to service, such as 18 months.")] = None

    def yearly_cost(self, discount_rate: float) -> float:
        """Of owning one: the annuity of its price, and its upkeep."""
        if not self.price or not self.life:
            return 0.0
        repaid = -expm1(-self.life * log1p(discount_rate))
        annuity = discount_rate / repaid if repaid else 1 / self.life
        return self.price * (annuity + (self.upkeep or 0.0))


class Holding(Purchase):
    """A purchase of which the terminal may have some already: a count, or (year of entering service, count) pairs."""

    cost: Annotated[float | None, Key(_AMOUNT, "Of one unit for one hour, in place of `price` and `running`.")] = None
    owned: Annotated[
        int | tuple[tuple[int, int], ...] | None,
        Key(_OWNED, "How many there are, or counts by the year of entering service, such as {2016: 20, 2022: 16}."),
    ] = None
    age: Annotated[float | None, Key(units.years, "Of those owned, such as 12 years. Default: 0.")] = None
    least_order: Annotated[
        int | None, Key(_up_to(MOST["agvs"]), "The fewest that enter service in one year, if any do. Default: 1.")
    ] = None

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
    """Machines, which are out of service at times, and cost money to run."""

    availability: Annotated[float | None, Key(_DIVISOR, "The share of those owned that is in service.")] = None
    running: Annotated[float | None, Key(_AMOUNT, "Money for each hour that one works.")] = None
    crew: Annotated[float | None, Key(_AMOUNT, "Money for each hour that one is manned.")] = None


class Cranes(Equipment):
    rate: Annotated[float | None, Key(units.visit_rate, "Visits that one crane serves, such as 21/h. Or `time`.")] = (
        None
    )
    time: Annotated[float | None, Key(units.minutes, "For one vehicle's visit, such as 171 s. Or `rate`.")] = None
    available: Annotated[tuple[int, ...], Key(counts_of("import_yard_cranes"), _COUNTS, "8")]
    queue: Annotated[
        Queue,
        Key(
            _YARD_QUEUE,
            "shared: a vehicle takes the first free crane. per_crane: one at random.",
            beyond_the_paper=True,
        ),
    ] = "shared"
    cv: Annotated[float, Key(_CV, _SPREAD)] = 1.0
    power: Annotated[Power | None, Key(None, "What one crane draws.", beyond_the_paper=True)] = None
    handover: Annotated[
        float | None,
        Key(
            units.minutes_or_zero,
            "How long a vehicle stands for one box. Default: all the visit.",
            beyond_the_paper=True,
        ),
    ] = None
    buffer: Annotated[
        int | None,
        Key(
            Number("count", 0, spellings.MOST_SLOTS), "Slots at each crane to set a box down in.", beyond_the_paper=True
        ),
    ] = None
    stops: Annotated[Stops | None, Key(None, "Stoppages: hatch covers, breaks and faults.", beyond_the_paper=True)] = (
        None
    )

    @property
    def minutes(self) -> float:
        """The time for one AGV visit, whichever way it was given."""
        return 1 / self.rate if self.rate else self.time or 0.0


class QuayCranes(Cranes):
    available: Annotated[tuple[int, ...], Key(counts_of("quay_cranes"), _COUNTS, "8")]
    queue: Annotated[
        Queue,
        Key(
            OneOf(Queue),
            "shared: the first free crane. per_crane: one at random. gangs: its own.",
            beyond_the_paper=True,
        ),
    ] = "shared"
    single_cycle_time: Annotated[
        float | None, Key(units.minutes, "For a visit that moves one box, such as 105 s.", beyond_the_paper=True)
    ] = None
    sequence: Annotated[
        int | None,
        Key(spellings.SEQUENCE, "A crane may load any of the next so many boxes; strict is 1.", beyond_the_paper=True),
    ] = None
    look_ahead: Annotated[
        int | None, Key(_up_to(MOST["agvs"]), "The most laps of one crane that are under way.", beyond_the_paper=True)
    ] = None


class YardCranes(Cranes):
    other_moves: Annotated[
        float | None,
        Key(units.box_rate, "Trucks, trains and rehandles at this side, such as 60/h.", beyond_the_paper=True),
    ] = None


class Block(Holding):
    slots: Annotated[float | None, Key(_SLOTS, "The TEU in one block.")] = None
    cranes: Annotated[
        int | None,
        Key(_up_to(MOST_CRANES_A_BLOCK), "The cranes that are tied to a block, such as 2.", beyond_the_paper=True),
    ] = None
    landside: Annotated[int | None, Key(whole, "How many of its cranes serve only the other moves. Default: 0.")] = None
    available: Annotated[int | None, Key(_up_to(MOST_BLOCKS), "The most blocks, where no cranes are tied to them.")] = (
        None
    )


class Yard(Section):
    pooled: Annotated[
        bool, Key(spellings.YES_OR_NO, "Whether the two sides' cranes are one pool.", beyond_the_paper=True)
    ] = False
    available: Annotated[tuple[int, ...] | None, Key(counts_of("yard_cranes"), f"Of a pool. {_COUNTS}")] = None
    slots: Annotated[float | None, Key(_SLOTS, "The TEU that the yard holds when it is full.")] = None
    dwell: Annotated[float | None, Key(units.days, "The mean time that a box stays, such as 4 days.")] = None
    fill: Annotated[float | None, Key(_DIVISOR, "The share of the slots that may be used. Default: 80%.")] = None
    peak: Annotated[float | None, Key(_STOCK_PEAK, "The peak stock over the mean stock. Default: 1.2.")] = None
    block: Annotated[Block | None, Key(None, "One block of the yard.")] = None
    truck_wait: Annotated[
        float | None, Key(units.minutes, "The most that trucks wait for a crane in the peak hour, on average.")
    ] = None
    gate_peak: Annotated[float | None, Key(_GATE_PEAK, "A busy hour's other moves over a mean hour's. Default: 1.")] = (
        None
    )


class Charging(Equipment):
    after_driving: Annotated[float, Key(units.minutes, "The driving time between charges.", "8 h")]
    time: Annotated[float, Key(units.minutes, "For one charge.", "1 h")]
    chargers: Annotated[int, Key(_up_to(MOST["chargers"]), "How many there are.", "2")]
    cv: Annotated[float, Key(_CV, _SPREAD)] = 1.0
    power: Annotated[Power | None, Key(None, "What one charger loses, beside the charge.")] = None


class Agvs(Equipment):
    name: Annotated[str | None, Key(spellings.VEHICLES, "What the vehicles are called, such as tractors.")] = None
    available: Annotated[tuple[int, ...], Key(counts_of("agvs"), _COUNTS, "8")]
    charging: Annotated[Charging | None, Key(None, "Battery charging.", beyond_the_paper=True)] = None
    power: Annotated[Power | None, Key(None, "What one vehicle draws.", beyond_the_paper=True)] = None

    @property
    def plural(self) -> str:
        return self.name or "AGVs"

    @property
    def singular(self) -> str:
        plural = self.plural
        return plural.removesuffix("ies") + "y" if plural.endswith("ies") else plural.removesuffix("s")


class Travel(Section):
    quay_to_import: Annotated[float | None, Key(units.minutes_or_zero, "From a quay crane to an import block.")] = None
    import_to_export: Annotated[float | None, Key(units.minutes_or_zero, "From there to an export block, empty.")] = (
        None
    )
    export_to_quay: Annotated[float | None, Key(units.minutes_or_zero, "From there to a quay crane.")] = None
    cv: Annotated[float, Key(_CV, _SPREAD)] = 1.0
    congestion: Annotated[
        float | None,
        Key(share, "What each other vehicle on the road adds to a drive, such as 1%.", beyond_the_paper=True),
    ] = None


class Energy(Section):
    price: Annotated[float | None, Key(_AMOUNT, "Money for one kWh.")] = None
    co2: Annotated[float | None, Key(_AMOUNT, "Kilograms of CO2 for one kWh.")] = None


class Extension(Purchase):
    length: Annotated[float | None, Key(units.metres, "What it adds to the quay, such as 350 m.")] = None
    berths: Annotated[int | None, Key(_up_to(MOST_BERTHS), "What it adds to a quay of berths. Default: 1.")] = None
    available: Annotated[int, Key(_up_to(MOST_EXTENSIONS), "How many could be built. Default: 1.")] = 1


class Quay(Section):
    berths: Annotated[int | None, Key(Number("count", 0, MOST_BERTHS), "The most vessels alongside at once.")] = None
    setup: Annotated[float, Key(units.minutes_or_zero, "Time at the berth without crane work, such as 90 min.")] = 0.0
    cranes_per_call: Annotated[int | None, Key(_up_to(MOST["quay_cranes"]), "The most cranes on one vessel.")] = None
    boxes_per_crane: Annotated[int | None, Key(_up_to(MOST_BOXES), "A vessel takes a crane for each so many.")] = None
    arrival_spread: Annotated[float, Key(units.minutes_or_zero, "The standard deviation of the real arrival.")] = 0.0
    on_time: Annotated[float, Key(share, "The share of calls that must leave within their promised stay.")] = 0.9
    waiting_ratio: Annotated[float, Key(_RATIO, "The most waiting for each hour of service, such as 10%.")] = 0.1
    crane_intensity: Annotated[
        Points | None, Key(_INTENSITY, "The mean cranes on a vessel by its boxes, such as {350: 2.6, 1500: 3.7}.")
    ] = None
    call_spread: Annotated[float, Key(share, "How much calls differ in pace: the cv of a factor on their times.")] = 0.0
    length: Annotated[float | None, Key(units.metres_or_zero, "Of the quay, such as 1150 m.")] = None
    vessel_length: Annotated[float | None, Key(units.metres, "A usual vessel's, for calls with no length.")] = None
    gap: Annotated[float, Key(units.metres_or_zero, "Between two vessels. Default: 15 m.")] = 15.0
    promised_rate: Annotated[
        float | None, Key(units.box_rate, "Boxes that a call with no departure is promised, such as 80/h.")
    ] = None
    extension: Annotated[Extension | None, Key(None, "A piece of quay that could be built.")] = None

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
    share: Annotated[float, Key(share, "Of the year's boxes, and not of its calls.", "25%")]
    imports: Annotated[int, Key(_BOXES, "Boxes that one call discharges (not TEU).")] = 0
    exports: Annotated[int, Key(_BOXES, "Boxes that one call loads (not TEU).")] = 0
    length: Annotated[float | None, Key(units.metres, "Of the vessel, such as 340 m.")] = None


class Demand(Section):
    first_year: Annotated[int | None, Key(_YEAR, "The year that the plan starts with, such as 2027.")] = None
    teu: Annotated[
        float | None, Key(_VOLUME, "Across the quay in the first year. Default: the list's yearly rate.")
    ] = None
    boxes: Annotated[float | None, Key(_VOLUME, "The same in boxes. Or `teu`.")] = None
    teu_per_box: Annotated[float | None, Key(_TEU_A_BOX, "Such as 1.6. Without it, volumes are in boxes.")] = None
    growth: Annotated[float | None, Key(_CHANGE, "A year, such as 4% or -1%. Or `by_year`.")] = None
    by_year: Annotated[
        Points | None, Key(_FORECAST, "Volumes with straight lines between; TEU if there is a `teu_per_box`.")
    ] = None
    larger_calls: Annotated[float, Key(share, "The share of growth that comes as larger calls, not more.")] = 0.0
    peak: Annotated[
        float | None, Key(_SEASON_PEAK, "The busiest season's volume over the year's mean. Default: 1.")
    ] = None
    reserve: Annotated[float | None, Key(share, "`invest` buys for this much more than the forecast. Default: 0.")] = (
        None
    )
    transshipment: Annotated[float | None, Key(share, "The share of the boxes that come and go by sea.")] = None
    arrivals: Annotated[Arrivals | None, Key(OneOf(Arrivals), "The times between arrivals. Default: erlang2.")] = None
    vessels: Annotated[dict[str, VesselClass] | None, Key(None, "Kinds by name, where there is no list.")] = None

    @property
    def has_a_volume(self) -> bool:
        return self.boxes is not None or self.teu is not None or bool(self.by_year)


class Finance(Section):
    years: Annotated[int, Key(_YEARS, "The years to plan. Default: 10.")] = 10
    discount_rate: Annotated[float, Key(share, "A year. Default: 8%.")] = 0.08
    revenue_per_box: Annotated[float | None, Key(_AMOUNT, "Money for each box across the quay.")] = None
    first_order_year: Annotated[int | None, Key(_YEAR, "The first year in which anything can be ordered.")] = None
    inflation: Annotated[float | None, Key(_CHANGE, "A year, such as 2%. The discount rate is then nominal.")] = None
    fixed_cost: Annotated[float | None, Key(_AMOUNT, "Overheads and rent, a year. Default: 0.")] = None
    payment: Annotated[
        Payment | None, Key(OneOf(Payment), "delivery: as a unit enters service. spread: from its order until then.")
    ] = None
    commit_until: Annotated[
        int | None, Key(_YEAR, "The last year whose orders are placed before it is known which forecast comes true.")
    ] = None

    @property
    def real_rate(self) -> float:
        """The discount rate for money in the first year's prices."""
        return (1 + self.discount_rate) / (1 + self.inflation) - 1 if self.inflation else self.discount_rate


class PlaceholderCosts(Section):
    quay_cranes: Annotated[float | None, _PLACEHOLDER] = None
    import_yard_cranes: Annotated[float | None, _PLACEHOLDER] = None
    export_yard_cranes: Annotated[float | None, _PLACEHOLDER] = None
    agvs: Annotated[float | None, _PLACEHOLDER] = None


class Calibration(Section):
    """`fitted` and each of the named `refits` hold figures by dotted key, as a file spells them."""

    fewest_agvs_per_crane: Annotated[float | None, Key(_AMOUNT, "The fewest vehicles a quay crane in the log.")] = None
    most_agvs_per_crane: Annotated[float | None, Key(_AMOUNT, "The most vehicles a quay crane in the log.")] = None
    placeholder_costs: Annotated[
        PlaceholderCosts | None, Key(None, "Studies say so while a cost still equals its placeholder.")
    ] = None
    actual_headers: Annotated[
        tuple[str, ...] | None,
        Key(spellings.HEADERS, "Those of a history. A list with the same is read as actual times too."),
    ] = None
    fitted: Annotated[
        dict[str, Any] | None, Key(None, "The figures as fitted. One that has been changed stays so in every refit.")
    ] = None
    refits: Annotated[
        dict[str, dict[str, Any]] | None,
        Key(None, "Named fits to other parts of the log. Studies say how far they move the answer."),
    ] = None


@dataclass(frozen=True)
class _Origin:
    files: Mapping[Path, str] = field(default_factory=dict, compare=False)  # The same scenario from two files is equal.


class Scenario(Section):
    """A terminal and its workload. Make one with `load_scenario`."""

    version: Annotated[int, Key(spellings.VERSION, "The scenario format.")] = spellings.FORMAT_VERSION
    name: Annotated[str, Key(spellings.NAME, "A title for tables and reports. Default: the file's name.")] = "scenario"
    method: Annotated[Method | None, Key(OneOf(Method), "How plans are evaluated. Default: as the settings need.")] = (
        None
    )
    workload: Annotated[Workload, Key(None, "The boxes to move, and by when.")] = Field(default_factory=Workload)
    quay_cranes: Annotated[QuayCranes, Key(None, "The cranes at the ship.")]
    import_yard_cranes: Annotated[YardCranes | None, Key(None, "The cranes that stack discharged boxes.")] = None
    export_yard_cranes: Annotated[YardCranes | None, Key(None, "The cranes that fetch boxes to load.")] = None
    yard: Annotated[Yard | None, Key(None, "The yard as a whole.")] = None
    agvs: Annotated[Agvs, Key(None, "The vehicles between quay and yard.")]
    travel: Annotated[Travel, Key(None, "Driving times, such as 3.5 min.")]
    berth_cost: Annotated[float, Key(_AMOUNT, "Of an hour of vessel and berth.", beyond_the_paper=True)] = 0.0
    energy: Annotated[Energy | None, Key(None, "What a kWh costs and emits.", beyond_the_paper=True)] = None
    currency: Annotated[str | None, Key(spellings.CURRENCY, "Of all prices, such as EUR. It is only shown.")] = None
    quay: Annotated[Quay | None, Key(None, "The berths and the service level, for lists of calls.")] = None
    demand: Annotated[Demand | None, Key(None, "The yearly volume and its growth.")] = None
    finance: Annotated[Finance | None, Key(None, "How money is counted over the years.")] = None
    calibration: Annotated[Calibration | None, Key(None, "What a fit could vouch for. `calibrate` writes it.")] = None
    schedules: Annotated[
        tuple[Schedule, ...],
        Key(spellings.SCHEDULES, "A sweep's rows, each QCs + import YCs + export YCs, such as 2+3+3."),
    ] = ()
    cases: Annotated[
        dict[str, dict[str, Any]], Key(None, "Named changes, such as {cheaper QCs: {quay_cranes.cost: 3.5}}.")
    ] = Field(default_factory=dict)
    _origin: _Origin = PrivateAttr(default_factory=_Origin)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        """For one that is not made by the loader, which applies the rules itself so as to give their lines."""
        for path, problem in rules.conflicts(rules.Draft(self, self.as_written())):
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
        return "per_crane" if self.has_tied_cranes and not cranes.states("queue") else cranes.queue

    @property
    def input_files(self) -> Mapping[Path, str]:
        """The files that it was made from, each with what it is. Saving a result never replaces one."""
        return self._origin.files

    def made_from(self, files: Mapping[Path, str]) -> Self:
        copy = self.model_copy()
        copy._origin = _Origin(files)
        return copy

    def hourly_cost(self, holding: Holding) -> float:
        """Its `cost`, or else what owning one comes to for an hour."""
        if holding.cost is not None:
            return holding.cost
        return holding.yearly_cost((self.finance or Finance()).real_rate) / HOURS_A_YEAR

    def to_dict(self) -> dict[str, Any]:
        """The scenario as a file would spell it, defaults filled in. `load_scenario` reads it back."""
        data = self.model_dump(exclude_none=True)
        if self.has_tied_cranes:  # Blocks have their own defaults for these.
            for name, key in (("yard", "pooled"), ("import_yard_cranes", "queue"), ("export_yard_cranes", "queue")):
                if name in data and not getattr(self, name).states(key):
                    del data[name][key]
        return data

    def as_written(self) -> dict[str, Any]:
        """Without the defaults, so that a changed copy still knows what the user stated."""
        data = self.model_dump(exclude_none=True, exclude_unset=True)
        return data | {"workload": self.workload.model_dump(exclude_none=True)}
