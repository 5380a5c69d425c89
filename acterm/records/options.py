"""The user's options for reading calls and moves: as keyword arguments, and checked."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any, Literal, TypedDict

import numpy as np
from numpy.typing import NDArray

from acterm.arrays import Mask
from acterm.errors import InputError, shown
from acterm.progress import Progress, silent
from acterm.tables.columns import NO_COLUMN, TableOptions

TimesAre = Literal["planned", "actual"]
_TEU_A_BOX = (1.0, 2.65)  # From all boxes of 20 feet to all of 53.


class ReadingArguments(TypedDict, total=False):
    """The keyword arguments of every function that reads a table. Each is the option of the same name."""

    columns: Mapping[str, str | None] | None
    sheet: str | None
    date_format: str | None
    from_: date | str | None
    to: date | str | None
    where: Mapping[str, Any] | Iterable[str] | str | None
    skip_bad_rows: bool | None
    teu_factor: float | str | None
    times: str | None
    decimal_mark: str | None


@dataclass(frozen=True)
class ReadOptions(TableOptions):
    """Beside those for any table. Both days are included."""

    first_day: date | None = None
    last_day: date | None = None
    skip_bad_rows: bool = False
    teu_factor: float | None = None
    times: TimesAre | None = None

    def outside(self, listed: NDArray[np.datetime64]) -> Mask:
        """The times that lie before the first day or after the last. A missing time does neither."""
        days = listed.astype("datetime64[D]")
        first, last = (np.datetime64(day or "NaT", "D") for day in (self.first_day, self.last_day))
        return (days < first) | (days > last)

    @property
    def period(self) -> str:
        """The options as they are typed; empty if there are none."""
        return " ".join(f"{name} {day}" for name, day in (("--from", self.first_day), ("--to", self.last_day)) if day)


def read_options(arguments: ReadingArguments, progress: Progress | None = None) -> ReadOptions:
    """`from` is a word of Python, so its argument is `from_`; from a dict, either will do."""
    for unknown in arguments.keys() - {*ReadingArguments.__annotations__, "from"}:
        raise TypeError(
            f"unexpected keyword argument {unknown!r}; known: {', '.join(ReadingArguments.__annotations__)}"
        )
    first, last = _day("--from", arguments.get("from_") or arguments.get("from")), _day("--to", arguments.get("to"))
    if first and last and last < first:
        raise InputError(f"--to: {last} is before --from {first}. Swap them.")
    columns = arguments.get("columns") or {}
    if not isinstance(columns, Mapping):
        raise InputError(f'columns: {shown(columns)} is not a dict. Write, say, {{"arrival": "Anlegezeit"}}.')
    return ReadOptions(
        columns={str(name).casefold(): NO_COLUMN if each is None else str(each) for name, each in columns.items()},
        sheet=arguments.get("sheet"),
        date_format=arguments.get("date_format"),
        progress=progress or silent,
        first_day=first,
        last_day=last,
        where=_conditions(arguments.get("where") or {}),
        skip_bad_rows=bool(arguments.get("skip_bad_rows")),
        teu_factor=_teu_factor(arguments.get("teu_factor")),
        times=_times(arguments.get("times")),
        decimal_mark=_decimal_mark(arguments.get("decimal_mark")),
    )


def column_options(texts: Iterable[str] | None) -> dict[str, str]:
    """The values of --column NAME=HEADER."""
    chosen: dict[str, str] = {}
    for text in texts or ():
        name, _, header = (part.strip() for part in text.partition("="))
        if not name or not header:
            raise InputError(f'--column: {shown(text)} is not NAME=HEADER. Write, say, --column "kind=Move Type".')
        if chosen.setdefault(name.casefold(), header) != header:
            raise InputError(f"--column: {shown(name)} is given twice. Keep one.")
    return chosen


def _day(option: str, value: object) -> date | None:
    """Only the year first, which cannot be misread. Of a time, the day is taken."""
    if value is None:
        return None
    found = re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:[ T]00:00[:.0]*)?", str(value).strip())
    try:
        if isinstance(value, date):
            return date(value.year, value.month, value.day)
        if found:
            return date(*map(int, found.groups()))
    except (ValueError, TypeError):
        pass
    raise InputError(f"{option}: {shown(value)} is not a day. Write year, month and day, as in {option} 2027-04-30.")


def _conditions(where: Mapping[str, Any] | Iterable[str] | str) -> dict[str, tuple[str, ...]]:
    if isinstance(where, Mapping):
        return {
            str(header): tuple(map(str, values if isinstance(values, list | tuple | set) else [values]))
            for header, values in where.items()
        }
    conditions: dict[str, tuple[str, ...]] = {}
    for text in where if isinstance(where, list | tuple) else [where]:
        header, sign, value = (part.strip() for part in str(text).partition("="))
        if not header or not sign:
            raise InputError(f'--where: {shown(text)} is not HEADER=VALUE. Write, say, --where "Terminal=North".')
        header = next((each for each in conditions if each.casefold() == header.casefold()), header)
        conditions[header] = (*conditions.get(header, ()), value)
    return conditions


def _teu_factor(value: object) -> float | None:
    if value is None:
        return None
    try:
        factor = float(str(value).replace(",", "."))
    except ValueError:
        factor = math.nan
    if not _TEU_A_BOX[0] <= factor <= _TEU_A_BOX[1]:
        raise InputError(
            f"--teu-factor: {shown(value)} is not the TEU of a mean box. Write {_TEU_A_BOX[0]:g} to {_TEU_A_BOX[1]:g}, "
            "such as 1.6."
        )
    return factor


def _times(value: object) -> TimesAre | None:
    match None if value is None else str(value).strip().casefold():
        case None:
            return None
        case "planned":
            return "planned"
        case "actual":
            return "actual"
    raise InputError(f"--times: {shown(value)} is not a kind of time. Write planned or actual.")


def _decimal_mark(value: object) -> str | None:
    marks = {".": ".", "point": ".", "dot": ".", ",": ",", "comma": ","}
    if value is not None and str(value).casefold() not in marks:
        raise InputError(f"--decimal-mark: {shown(value)} is not a decimal mark. Write point or comma.")
    return marks.get(str(value).casefold())


def options_given(arguments: Mapping[str, object]) -> list[str]:
    """The reading options among `arguments` that have a value, as the command line spells them."""
    given = [name for name, value in arguments.items() if value and name in {*ReadingArguments.__annotations__, "from"}]
    return ["--column" if name == "columns" else f"--{name.rstrip('_').replace('_', '-')}" for name in given]
