"""The scenario format. Times are held in minutes, the deadline in hours, rates per minute and power in kW."""

from collections.abc import Callable
from functools import partial
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BaseModel, ConfigDict, GetCoreSchemaHandler, ValidationInfo, model_validator
from pydantic_core import CoreSchema, core_schema

from acterm.errors import printable, shown
from acterm.scenario import numbers, ranges, rules, units

FORMAT_VERSION = 1

Method = Literal["buzen", "mva", "published", "simulation"]
Queue = Literal["shared", "per_crane"]


class Spelling:
    """How a value is read, how it is written back, and the JSON types that an editor should accept for it."""

    def __init__(self, read: Callable[[Any], Any], types: str, write: Callable[[Any], Any] = lambda v: v) -> None:
        self.read, self.types, self.write = read, types.split(), write

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_plain_validator_function(
            self.read, serialization=core_schema.plain_serializer_function_ser_schema(self.write)
        )

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: object) -> dict[str, Any]:
        if isinstance(self.read, Choice):
            return {"enum": list(self.read.options)}
        return {"type": self.types, **({"minimum": 0} if {"number", "integer"} & {*self.types} else {})}


class Choice:
    def __init__(self, literal: object) -> None:
        self.options: tuple[str, ...] = get_args(literal)

    def __call__(self, value: object) -> str:
        word = numbers.text_of(value).replace(" ", "_").replace("-", "_")
        if word not in self.options:
            raise ValueError(f"{shown(value)} is not known. Write one of: {', '.join(self.options)}.")
        return word


def name_text(value: object) -> str:
    if isinstance(value, dict | list | tuple):
        raise ValueError(f"{shown(value)} does not belong here. Put the name in quotes.")
    text = " ".join(str(value).split())
    if not 0 < len(text) <= 200:
        raise ValueError(f"{shown(text)} is empty or too long. Write a name of 1 to 200 characters.")
    return printable(text)


def format_version(value: object) -> int:
    version = numbers.whole(value)
    if version > FORMAT_VERSION:
        raise ValueError(
            f"scenario format {shown(value)} is newer than this acterm, which reads format {FORMAT_VERSION}. "
            "Upgrade acterm."
        )
    return ranges.count(value, FORMAT_VERSION)


def _schedules(value: object) -> tuple[ranges.Schedule, ...]:
    items = value.split(",") if isinstance(value, str) else value
    if not isinstance(items, list | tuple):
        raise ValueError(f"{shown(value)} is not a list of schedules. Write [1+1+1, 2+3+3].")
    found, faults = [], []
    for item in items:
        try:
            found.append(ranges.schedule(item))
        except ValueError as fault:
            faults.append(str(fault))
    if faults:
        raise ValueError(" ".join(faults[:5]))
    return tuple(dict.fromkeys(found))


def _available(group: str) -> Spelling:
    return Spelling(partial(ranges.counts, most=ranges.MOST[group]), "integer string array", ranges.spell_counts)


def _with_unit(read: Callable[[Any], float], unit: str, other_unit: str = "", factor: float = 1.0) -> Spelling:
    """Written in the unit that it is held in, or in the other one where that is shorter and reads back the same."""

    def write(value: float) -> str:
        own, other = repr(value).removesuffix(".0"), f"{value * factor:.6g}"
        if other_unit and len(own) > 6 and len(other) < 6 and read(other + other_unit) == value:
            return other + other_unit
        return own + unit

    return Spelling(read, "string", write)


Minutes = Annotated[float, _with_unit(units.minutes, " min", " s", 60)]
Drive = Annotated[float, _with_unit(units.drive_minutes, " min", " s", 60)]
Hours = Annotated[float, _with_unit(units.hours, " h", " min", 60)]
Rate = Annotated[float, _with_unit(units.per_minute, "/min", "/h", 60)]
Kilowatts = Annotated[float, _with_unit(units.kilowatts, " kW")]
Amount = Annotated[float, Spelling(numbers.amount, "number")]
Boxes = Annotated[int, Spelling(numbers.boxes, "integer")]
Variation = Annotated[float, Spelling(numbers.variation, "number")]


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


class Workload(Section):
    imports: Boxes = 0
    exports: Boxes = 0
    deadline: Hours | None = None
    double_cycling: Annotated[float, Spelling(numbers.share, "number string")] = 1.0
    confidence: Annotated[float, Spelling(numbers.confidence, "number string")] | None = None


class Power(Section):
    working: Kilowatts
    idle: Kilowatts = 0.0


class Cranes(Section):
    rate: Rate | None = None
    time: Minutes | None = None
    cost: Amount
    available: Annotated[tuple[int, ...], _available("import_yard_cranes")]
    queue: Annotated[Queue, Spelling(Choice(Queue), "string")] = "shared"
    cv: Variation = 1.0
    power: Power | None = None

    @property
    def minutes(self) -> float:
        """The time for one AGV visit, whichever way it was given."""
        return 1 / self.rate if self.rate else self.time or 0.0


class QuayCranes(Cranes):
    available: Annotated[tuple[int, ...], _available("quay_cranes")]
    single_cycle_time: Minutes | None = None


class Charging(Section):
    after_driving: Minutes
    time: Minutes
    chargers: Annotated[int, Spelling(partial(ranges.count, most=ranges.MOST["chargers"]), "integer")]
    cost: Amount = 0.0
    cv: Variation = 1.0
    power: Power | None = None


class Agvs(Section):
    cost: Amount
    available: Annotated[tuple[int, ...], _available("agvs")]
    charging: Charging | None = None
    power: Power | None = None


class Travel(Section):
    quay_to_import: Drive | None = None
    import_to_export: Drive | None = None
    export_to_quay: Drive | None = None
    cv: Variation = 1.0


class Energy(Section):
    price: Amount | None = None
    co2: Amount | None = None


class Scenario(Section):
    """A terminal and its workload. Make one with `load_scenario`."""

    version: Annotated[int, Spelling(format_version, "integer")] = FORMAT_VERSION
    name: Annotated[str, Spelling(name_text, "string number")] = "scenario"
    method: Annotated[Method, Spelling(Choice(Method), "string")] | None = None
    workload: Workload
    quay_cranes: QuayCranes
    import_yard_cranes: Cranes | None = None
    export_yard_cranes: Cranes | None = None
    agvs: Agvs
    travel: Travel
    berth_cost: Amount = 0.0
    energy: Energy | None = None
    schedules: Annotated[
        tuple[ranges.Schedule, ...],
        Spelling(_schedules, "array", lambda rows: [ranges.spell_schedule(row) for row in rows]),
    ] = ()
    cases: dict[str, dict[str, Any]] = {}

    @model_validator(mode="after")
    def _consistent(self, info: ValidationInfo) -> Self:
        """The loader passes a context, and applies the rules itself so as to give their lines."""
        for path, problem in () if info.context else rules.conflicts(self.to_dict()):
            raise ValueError(f"{'.'.join(path)}: {problem}")
        return self

    def to_dict(self) -> dict[str, Any]:
        """The scenario as a file would spell it, defaults filled in. `load_scenario` reads it back."""
        return self.model_dump(exclude_none=True)
