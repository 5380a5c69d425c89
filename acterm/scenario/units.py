"""Quantities with their units: times, years, lengths, power and rates."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from acterm.errors import shown
from acterm.scenario.numbers import LARGEST, NUMBER, ambiguous, has_thousands_shape, number_in, split_unit, text_of
from acterm.scenario.sections import Spelling

_PART = rf"({NUMBER}) ?([^\W\d]+)\.?"


@dataclass(frozen=True, eq=False)
class Dimension:
    """`sizes` has the names of each unit, the usual one first, by its size. `limits` are in that size."""

    name: str
    sizes: Mapping[float, str]
    example: str
    limits: tuple[float, float]
    limits_spelt: str

    def size_of(self, unit: str) -> float:
        """0 for a word that is none of its units."""
        return next((size for size, names in self.sizes.items() if unit.casefold() in names.casefold().split()), 0.0)


_TIME = Dimension(
    "a time",
    {
        1: "s sec secs second seconds 秒",
        60: "min mins minute minutes 分 分钟",
        3600: "h hr hrs hour hours 小时",
        86400: "days day d 天",
    },
    "2.8 min",
    (0.001, 3.6e11),
    "0.001 s to 1e8 h",
)
_YEARS = Dimension(
    "a length of time",
    {1 / 365: "days day d 天", 7 / 365: "weeks week", 1 / 12: "months month 个月", 1: "years year y yr yrs 年"},
    "12 years",
    (0, 200),
    "up to 200 years, and no date",
)
_LENGTH = Dimension(
    "a length",
    {1: "m metre metres meter meters 米", 1000: "km", 0.3048: "ft"},
    "350 m",
    (1 / LARGEST, LARGEST),
    "1e-15 to 1e15 m",
)
_POWER = Dimension("a power", {0.001: "W", 1: "kW", 1000: "MW"}, "300 kW", (1 / LARGEST, LARGEST), "1e-15 to 1e15 kW")


@dataclass(frozen=True)
class Quantity(Spelling):
    """Held in `unit`. A number with none is offered the `likely` ones, which are also those that it is written in."""

    dimension: Dimension
    unit: str
    likely: tuple[str, ...]
    may_be_zero: bool = False
    least: float = 0.0

    def __call__(self, value: object) -> float:
        digits, unit = split_unit(value)
        if digits and not unit and number_in(digits, value) > 0:
            mend = f'a usual figure, such as "{self._example}"'
            if self._accepts(self._with_unit(digits, self.unit)):
                choices = filter(self._accepts, (self._with_unit(digits, each) for each in self.likely))
                mend = " or ".join(f'"{each}"' for each in choices)
            raise ValueError(f"{shown(value)} needs a unit. Write {mend}.")
        result = self._read(value) if unit or not digits else number_in(digits, value)
        if result < 0:
            raise ValueError(f"{shown(value)} is negative. Write {'0 or more' if self.may_be_zero else 'more than 0'}.")
        if result < self.least:
            raise ValueError(f"{shown(value)} is too short. Write {self.write(self.least)} or more.")
        if result == 0 and not self.may_be_zero:
            raise ValueError(f"{shown(value)} is zero. Write a value above 0.")
        return result

    @property
    def _example(self) -> str:
        return self.dimension.example

    def _accepts(self, text: str) -> bool:
        try:
            self(text)
        except ValueError:
            return False
        return True

    def _read(self, value: object) -> float:
        """Parts in falling units add up. It is exact to the last bit where it is written in its own unit."""
        text, own = text_of(value), self.dimension.size_of(self.unit)
        if self.dimension is _TIME and (clock := re.fullmatch(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d))? ?(\w*)", text)):
            return self._within_limits(_clock_seconds(value, *clock.groups()), value) / own
        parts = re.findall(_PART, text)
        sizes = [self.dimension.size_of(unit) for _, unit in parts]
        if not parts or re.sub(_PART, "", text).strip() or 0 in sizes or sizes != sorted(set(sizes), reverse=True):
            *units, last = (names.split()[0] for names in self.dimension.sizes.values())
            raise ValueError(
                f"{shown(value)} is not {self.dimension.name}. "
                f'Write a number and {", ".join(units)} or {last}, such as "{self.dimension.example}".'
            )
        if self.dimension in (_LENGTH, _POWER) and has_thousands_shape(value) and parts[0][0].endswith("0"):
            raise ambiguous(parts[0][0], value)  # These run to thousands.
        counts = [number_in(digits, value) for digits, _ in parts]
        if min(counts) < 0:
            return min(counts)
        total = self._within_limits(sum(count * size for count, size in zip(counts, sizes, strict=True)), value)
        return counts[0] if sizes == [own] else total / own

    def _within_limits(self, size: float, value: object) -> float:
        if size and not self.dimension.limits[0] <= size <= self.dimension.limits[1]:
            raise ValueError(f"{shown(value)} is out of range. Write {self.dimension.limits_spelt}.")
        return size

    def _with_unit(self, digits: str, unit: str) -> str:
        return f"{digits} {unit.removesuffix('s') if digits == '1' and len(unit) > 1 else unit}"

    def _in_unit(self, value: float, unit: str) -> float:
        return value * self.dimension.size_of(self.unit) / self.dimension.size_of(unit)

    def write(self, value: float) -> str:
        """In its own unit, or in another where that is much shorter and reads back the same."""
        own = repr(value).removesuffix(".0")
        for unit in self.likely:
            other = f"{self._in_unit(value, unit):.6g}"
            if len(own) > 6 and len(other) < 6 and self(self._with_unit(other, unit)) == value:
                return self._with_unit(other, unit)
        return self._with_unit(own, self.unit)

    def json_schema(self) -> dict[str, Any]:
        return {"type": ["string"]}


@dataclass(frozen=True)
class Rate(Quantity):
    """So many in a unit of time. `words` is a pattern for what may be counted."""

    words: str = "move|visit|cycle|lift|agv"

    @property
    def _example(self) -> str:
        return "21/h"

    def _read(self, value: object) -> float:
        digits, unit = split_unit(value)
        if "teu" in unit:
            raise ValueError(f'{shown(value)} is in TEU. Write the visits or boxes, such as "21/h".')
        match = re.fullmatch(rf"(?:(?:{self.words})s? ?)?(?:/|per |an? ) ?(\w+)\.?", unit)
        if not (digits and match and (size := self.dimension.size_of(match[1]))):
            raise ValueError(f'{shown(value)} is not a rate. Write so many in a time, such as "21/h" or "0.35/min".')
        if (count := number_in(digits, value)) > 0 and not _TIME.limits[0] <= size / count <= _TIME.limits[1]:
            raise ValueError(f"{shown(value)} is out of range. Write 1e-8/h to 1000/s.")
        return count / (size / self.dimension.size_of(self.unit))

    def _with_unit(self, digits: str, unit: str) -> str:
        return f"{digits}/{unit}"

    def _in_unit(self, value: float, unit: str) -> float:
        return value * self.dimension.size_of(unit) / self.dimension.size_of(self.unit)


def _clock_seconds(value: object, first: str, second: str, third: str | None, unit: str) -> float:
    size = _TIME.size_of(unit) if unit else 3600 if third else 0
    if size == 3600 or (size == 60 and not third):
        return size * (int(first) + int(second) / 60) + int(third or 0)
    raise ValueError(
        f"{shown(value)} could be minutes and seconds, or hours and minutes. "
        f'Write "{int(first)} min {int(second)} s" or "{int(first)} h {int(second)} min".'
    )


minutes = Quantity(_TIME, "min", ("s", "min"))
minutes_or_zero = Quantity(_TIME, "min", ("s", "min"), may_be_zero=True)
hours = Quantity(_TIME, "h", ("h", "min"))
days = Quantity(_TIME, "days", ("days", "h"))
years = Quantity(_YEARS, "years", ("years", "months"), may_be_zero=True)
life = Quantity(_YEARS, "years", ("years", "months"), least=1.0)  # Purchases are planned by the year.
metres = Quantity(_LENGTH, "m", ("m",))
metres_or_zero = Quantity(_LENGTH, "m", ("m",), may_be_zero=True)
kilowatts = Quantity(_POWER, "kW", ("kW",), may_be_zero=True)
visit_rate = Rate(_TIME, "min", ("h", "min"))
box_rate = Rate(_TIME, "min", ("h", "min"), words=f"{Rate.words}|box(?:es)?|container|truck")
