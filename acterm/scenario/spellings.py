"""The kinds of value in a scenario: how each is read, written back, and described to an editor."""

import re
from collections.abc import Callable, Mapping
from functools import partial
from typing import Annotated, Any, Literal, get_args

from pydantic import GetCoreSchemaHandler
from pydantic_core import CoreSchema, core_schema

from acterm.errors import printable, shown
from acterm.scenario import numbers, ranges, units

FORMAT_VERSION = 1
MOST_SLOTS = 100
MOST_YEARS = 50

Method = Literal["buzen", "mva", "published", "simulation"]
Arrivals = Literal["erlang2", "random", "regular"]
YardQueue = Literal["shared", "per_crane"]
Queue = Literal["shared", "per_crane", "gangs"]


class Spelling:
    """How a value is read, how it is written back, and the JSON types that an editor should accept for it."""

    def __init__(
        self,
        read: Callable[[Any], Any],
        types: str,
        write: Callable[[Any], Any] = lambda v: v,
        options: tuple[str, ...] = (),
        signed: bool = False,
    ) -> None:
        self.read, self.types, self.write, self.signed = read, types.split(), write, signed
        self.options = read.options if isinstance(read, OneOf) else options

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_plain_validator_function(
            self.read, serialization=core_schema.plain_serializer_function_ser_schema(self.write)
        )

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: object) -> dict[str, Any]:
        if self.options:
            return {"enum": list(self.options)}
        is_from_zero = {"number", "integer"} & {*self.types} and not self.signed
        return {"type": self.types, **({"minimum": 0} if is_from_zero else {})}


class OneOf:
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


def header_list(value: object) -> tuple[str, ...]:
    if not isinstance(value, list | tuple) or any(isinstance(each, dict | list | tuple) for each in value):
        raise ValueError(f'{shown(value)} is not a list of headers. Write ["Berthed", "Sailed"].')
    return tuple(map(str, value))


def yard_queue(value: object) -> str:
    if numbers.text_of(value) == "gangs":
        raise ValueError("gangs belong to quay cranes, as a gang's AGVs serve every block. Write shared or per_crane.")
    return OneOf(YardQueue)(value)


def currency_text(value: object) -> str:
    text = name_text(value)
    if len(text) > 12 or any(char.isdigit() for char in text):
        raise ValueError(f"{shown(value)} is not a currency. Write a code or a sign, such as EUR or $.")
    return text


def vehicles_text(value: object) -> str:
    text = name_text(value)
    if len(text) > 24 or not any(map(str.isalpha, text)):
        raise ValueError(f"{shown(value)} is not a short name for the vehicles. Write a plural, such as tractors.")
    return text


def slot_count(value: object) -> int:
    if (slots := numbers.whole(value)) > MOST_SLOTS:
        raise ValueError(f"{shown(value)} is past the limit of {MOST_SLOTS} slots a crane. Write 0 to {MOST_SLOTS}.")
    return slots


def yes_or_no(value: object) -> bool:
    word = str(value).strip().casefold()
    if word not in ("true", "yes", "false", "no"):
        raise ValueError(f"{shown(value)} is not known. Write true or false.")
    return word in ("true", "yes")


def sequence_window(value: object) -> int:
    if numbers.text_of(value) == "strict":
        return 1
    try:
        return ranges.count(value, ranges.MOST["agvs"])
    except ValueError:
        raise ValueError(
            f"{shown(value)} is no sequence: a crane loads any of the next so many boxes on its list. "
            f"Write strict, 1 to {ranges.MOST['agvs']}, or none for any order."
        ) from None


def intensity_points(value: object) -> tuple[tuple[int, float], ...]:
    """(boxes, mean cranes) in order of boxes. A lone number holds for calls of every size."""
    written = value if isinstance(value, Mapping) else {0: value}
    points = {numbers.boxes(boxes): numbers.amount(cranes) for boxes, cranes in written.items()}
    most = ranges.MOST["quay_cranes"]
    if not 0 < len(points) == len(written) or not all(1 <= cranes <= most for cranes in points.values()):
        raise ValueError(f"needs 1 to {most} cranes for each size of call, once. Write {{350: 2.6, 1500: 3.7}}.")
    return tuple(sorted(points.items()))


def ratio(value: object) -> float:
    """Like a share, but it may pass 100% if it is written with the sign."""
    digits, unit = numbers.split_unit(value)
    return numbers.amount(digits) / 100 if digits and unit == "%" else numbers.share(value)


def arrival_pattern(value: object) -> str:
    return OneOf(Arrivals)(re.sub(r"erlang[ _-]", "erlang", numbers.text_of(value)))


def forecast_points(value: object) -> tuple[tuple[int, float], ...]:
    """(year, volume) in order of years."""
    if not isinstance(value, Mapping) or not value:
        raise ValueError(f"{shown(value)} is not a forecast. Write {{2027: 1200000, 2032: 1700000}}.")
    given = {year: volume for year, volume in value.items() if str(volume).casefold() != "none"}
    return tuple(sorted((numbers.calendar_year(year), numbers.yearly_volume(volume)) for year, volume in given.items()))


def teu_factor(value: object) -> float:
    if not 1 <= (factor := numbers.number(value)) <= 2.65:  # From all boxes of 20 ft to all of 53 ft.
        raise ValueError(f"{shown(value)} is not the TEU in a box: 20 ft is 1 and 40 ft is 2. Write the mean, as 1.6.")
    return factor


def peak_factor(value: object) -> float:
    digits, unit = numbers.split_unit(value)
    factor = numbers.number(digits) / 100 if digits and unit == "%" else numbers.number(value)
    if not 1 <= factor <= 10:
        raise ValueError(f"{shown(value)} is not the peak stock over the mean stock. Write 1 to 10, such as 1.2.")
    return factor


def gate_factor(value: object) -> float:
    digits, unit = numbers.split_unit(value)
    factor = numbers.number(digits) / 100 if digits and unit == "%" else numbers.number(value)
    if not 1 <= factor <= 24:
        raise ValueError(f"{shown(value)} is not a busy hour's moves over a mean hour's. Write 1 to 24, such as 2.5.")
    return factor


def berth_count(value: object) -> int:
    return ranges.count(value, 1000) if numbers.whole(value) else 0


def owned_units(value: object) -> int | tuple[tuple[int, int], ...]:
    if not isinstance(value, Mapping):
        return numbers.whole(value)
    given = {year: count for year, count in value.items() if str(count).casefold() != "none"}
    return tuple(sorted((numbers.calendar_year(year), numbers.whole(count)) for year, count in given.items())) or 0


def horizon(value: object) -> int:
    digits, unit = numbers.split_unit(value)
    return ranges.count(digits if digits and unit in ("year", "years") else value, MOST_YEARS)


def count_up_to(most: int) -> Spelling:
    return Spelling(partial(ranges.count, most=most), "integer")


def format_version(value: object) -> int:
    version = numbers.whole(value)
    if version > FORMAT_VERSION:
        raise ValueError(
            f"scenario format {shown(value)} is newer than this acterm, which reads format {FORMAT_VERSION}. "
            "Upgrade acterm."
        )
    return ranges.count(value, FORMAT_VERSION)


def schedule_list(value: object) -> tuple[ranges.Schedule, ...]:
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


def counts_of(group: str) -> Spelling:
    return Spelling(partial(ranges.counts, most=ranges.MOST[group]), "integer string array", ranges.spell_counts)


def _with_unit(read: Callable[[Any], float], unit: str, other_unit: str = "", factor: float = 1.0) -> Spelling:
    """Written in the unit that it is held in, or in the other one where that is shorter and reads back the same."""

    def write(value: float) -> str:
        own, other = repr(value).removesuffix(".0"), f"{value * factor:.6g}"
        if other_unit and len(own) > 6 and len(other) < 6 and read(other + other_unit) == value:
            return other + other_unit
        return own + (unit.removesuffix("s") if own == "1" and len(unit) > 4 else unit)

    return Spelling(read, "string", write)


Minutes = Annotated[float, _with_unit(units.minutes, " min", " s", 60)]
Span = Annotated[float, _with_unit(units.drive_minutes, " min", " s", 60)]
Hours = Annotated[float, _with_unit(units.hours, " h", " min", 60)]
Days = Annotated[float, _with_unit(units.days, " days", " h", 24)]
Years = Annotated[float, _with_unit(units.years, " years", " months", 12)]
Life = Annotated[float, _with_unit(units.life_years, " years", " months", 12)]
Rate = Annotated[float, _with_unit(units.per_minute, "/min", "/h", 60)]
BoxRate = Annotated[float, _with_unit(units.boxes_per_minute, "/min", "/h", 60)]
Metres = Annotated[float, _with_unit(units.metres, " m")]
Length = Annotated[float, _with_unit(units.length_metres, " m")]
Intensity = Annotated[
    tuple[tuple[int, float], ...],
    Spelling(intensity_points, "object number", lambda points: {str(boxes): cranes for boxes, cranes in points}),
]
Kilowatts = Annotated[float, _with_unit(units.kilowatts, " kW")]
Amount = Annotated[float, Spelling(numbers.amount, "number")]
Boxes = Annotated[int, Spelling(numbers.boxes, "integer")]
Variation = Annotated[float, Spelling(numbers.variation, "number")]
Share = Annotated[float, Spelling(numbers.share, "number string")]
SomeShare = Annotated[float, Spelling(numbers.some_share, "number string")]
Volume = Annotated[float, Spelling(numbers.volume, "number")]
YearlyVolume = Annotated[float, Spelling(numbers.yearly_volume, "number")]
Owned = Annotated[
    int | tuple[tuple[int, int], ...],
    Spelling(owned_units, "integer object", lambda v: v if isinstance(v, int) else {str(year): n for year, n in v}),
]
Forecast = Annotated[
    tuple[tuple[int, float], ...],
    Spelling(forecast_points, "object", lambda points: {str(year): volume for year, volume in points}),
]
