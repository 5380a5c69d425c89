"""One order of day, month and year for whole columns."""

import re
from collections.abc import Sequence
from datetime import date
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acterm.errors import InputError, shown
from acterm.tables import timestamps
from acterm.tables.timestamps import DAY, ORDERS, Timestamp

Times = NDArray[np.datetime64]
WORDS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_LIKELY_SHORT_YEARS = range(2010, 2060)


class Dates(NamedTuple):
    """The cells under one order; NaT where a cell is no date."""

    order: str
    values: Times


def order_of(date_format: str) -> str:
    """The order in a --date-format: dmy, day-first, dd/mm/yyyy hh:mm or %d/%m/%Y %H:%M."""
    if "%" in date_format:
        fields = re.findall(r"%-?([dmbBYy])", date_format)
        order = "".join(fields).lower().replace("b", "m")
    else:
        words = {key.replace(" ", ""): order for order, key in WORDS.items()} | {"iso": "ymd"}
        plain = date_format.lower()
        order = words.get(re.sub(r"[-_ ]", "", plain)) or "".join(dict.fromkeys(re.findall("[dmy]", plain)))
    if order not in ORDERS:
        raise InputError(
            f"--date-format: {shown(date_format)} does not give the order of day, month and year. "
            'Write dmy, mdy or ymd, or a pattern such as "%d/%m/%Y %H:%M".'
        )
    return order


def understood(cells: Sequence[Any], date_format: str | None) -> list[Timestamp | None]:
    """Each cell by itself, but for what only the column can tell: whether 06:00-08:00 is a window or an offset.

    Offsets differ by an hour at most, and not all of them look like a time soon after the one before the dash.
    """
    pattern = date_format if date_format and "%" in date_format else None
    read = [timestamps.read(cell, pattern) for cell in cells]
    dashed = [(each.seconds, -(each.offset or 0)) for each in read if each and each.window == "perhaps"]
    ends = [end for _, end in dashed]
    are_windows = any(each and each.window == "surely" for each in read) or bool(
        dashed and (max(ends) - min(ends) > 3600 or all(start < end for start, end in dashed))
    )
    settled = {"offset": None, "window": "surely"} if are_windows else {"window": None}
    return [each._replace(**settled) if each and each.window == "perhaps" else each for each in read]


def offsets(read: Sequence[Timestamp | None]) -> list[int]:
    """The different offsets from UTC. The first is that of the steady clock, on which all times are put."""
    return sorted({each.offset for each in read if each and each.offset is not None})


def ahead(read: Sequence[Timestamp | None]) -> NDArray[np.timedelta64]:
    """How far each cell as listed is ahead of the steady clock."""
    steady = min(offsets(read), default=0)
    return np.array([each.offset - steady if each and each.offset is not None else 0 for each in read], "m8[s]")


def candidates(read: Sequence[Timestamp | None], date_format: str | None) -> list[Dates]:
    """The different readings that fit the most cells, the most usual first."""
    blank = (None,) * len(ORDERS)
    days = np.array([each.days if each else blank for each in read], dtype=float).reshape(-1, len(ORDERS))
    seconds = np.array([each.seconds if each else 0 for each in read]) - ahead(read).astype(np.int64)
    readings: list[Dates] = []
    for order in [order_of(date_format)] if date_format else ORDERS:
        total = days[:, ORDERS.index(order)] * DAY + seconds
        values = np.nan_to_num(total).astype(np.int64).astype("datetime64[s]")
        values[np.isnan(total)] = np.datetime64("NaT", "s")
        if not any(np.array_equal(values, each.values, equal_nan=True) for each in readings):
            readings.append(Dates(order, values))
    return _likeliest(readings)


def _likeliest(readings: list[Dates]) -> list[Dates]:
    """Two-digit years fit at either end. Days taken for years scatter a table over decades."""
    fitting = [int((~np.isnat(each.values)).sum()) for each in readings]
    readings = [each for each, count in zip(readings, fitting, strict=True) if count == max(fitting)]
    if len(readings) == 1:
        return readings
    years = [each.values[~np.isnat(each.values)].astype("datetime64[Y]").astype(int) + 1970 for each in readings]
    faults = [(int(each.min()) not in _LIKELY_SHORT_YEARS, int(np.ptp(each))) for each in years]
    return [each for each, fault in zip(readings, faults, strict=True) if fault == min(faults)]


def half_converted(read: Sequence[Timestamp | None], values: Times) -> bool:
    """Excel, opening day-first text as month-first or the reverse, swaps days 1 to 12 and leaves the rest as text."""
    stored = np.array([bool(each and each.stored) for each in read], dtype=bool)
    written = np.array([bool(each and None in each.days[:2]) for each in read], dtype=bool) & ~np.isnat(values)
    if not stored.any() or not written.any():
        return False
    days = values.astype("datetime64[D]")
    own: list[date] = np.unique(days[stored]).tolist()
    if any(each.day > 12 for each in own):
        return False
    swapped = np.array([date(each.year, each.day, each.month) for each in own], dtype="datetime64[D]")
    return bool(np.ptp(np.concatenate([swapped, days[written]])) < np.ptp(days[stored | written]))


def spell(value: np.datetime64) -> str:
    """As `3 April 2027`, which nobody can misread."""
    day: date = value.astype("datetime64[D]").item()
    return f"{day.day} {day:%B %Y}"
