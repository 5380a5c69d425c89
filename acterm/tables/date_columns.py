"""Whole columns of times: one order of day, month and year, and one steady clock whatever their zones."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acterm.errors import InputError, shown
from acterm.tables import timestamps
from acterm.tables.timestamps import DAY, ORDERS, Timestamp

TimeArray = NDArray[np.datetime64]
WORDS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_LIKELY_SHORT_YEARS = range(2010, 2060)


class Dates(NamedTuple):
    """The cells under one order; NaT where a cell is no date. `notes` say what was assumed of their zones.

    `values` are on a steady clock that is `offset` seconds ahead of UTC, and `listed` on each cell's own.
    """

    order: str
    values: TimeArray
    listed: TimeArray
    offset: int | None
    notes: list[str]


class Clock(NamedTuple):
    """From each of `changes` on, the listed clock is that many seconds `ahead` of the steady one."""

    changes: tuple[datetime, ...] = ()
    ahead: tuple[int, ...] = ()

    @classmethod
    def of(cls, steady: NDArray[np.datetime64], listed: NDArray[np.datetime64]) -> "Clock":
        """From the same times on both clocks, in any order. A change is put at the first time that shows it."""
        order = np.argsort(steady, kind="stable")[: int((~np.isnat(steady)).sum())]
        ahead = (listed - steady)[order].astype(np.int64)
        changed = np.flatnonzero(np.diff(ahead, prepend=0))
        return cls(tuple(steady[order][changed].tolist()), tuple(ahead[changed].tolist()))

    def as_listed(self, steady: datetime) -> datetime:
        """Any time, listed or worked out, as the table would list it."""
        if not self.changes:
            return steady
        passed = bisect_right(self.changes, steady)
        return steady + timedelta(seconds=self.ahead[passed - 1] if passed else 0)


def order_of(date_format: str) -> str:
    """The order in a --date-format: dmy, day-first, dd/mm/yyyy hh:mm or %d/%m/%Y %H:%M."""
    if "%" in date_format:
        fields = re.findall(r"%[-#_0^]?([dmbBYy])", date_format)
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
    read = [timestamps.read(cell, date_format) for cell in cells]
    dashed = [(each.seconds, -(each.offset or 0)) for each in read if each and each.window == "perhaps"]
    ends = [end for _, end in dashed]
    are_windows = any(each and each.window == "surely" for each in read) or bool(
        dashed and (max(ends) - min(ends) > 3600 or all(start < end for start, end in dashed))
    )
    settled = {"offset": None, "window": "surely"} if are_windows else {"window": None}
    return [each._replace(**settled) if each and each.window == "perhaps" else each for each in read]


def candidates(read: Sequence[Timestamp | None], date_format: str | None) -> list[Dates]:
    """The different readings that fit the most cells, the most usual first."""
    blank = (None,) * len(ORDERS)
    days = np.array([each.days if each else blank for each in read], dtype=float).reshape(-1, len(ORDERS))
    seconds = np.array([each.seconds if each else 0 for each in read])
    readings: list[Dates] = []
    for order in [order_of(date_format)] if date_format else ORDERS:
        total = days[:, ORDERS.index(order)] * DAY + seconds
        listed = np.nan_to_num(total).astype(np.int64).astype("datetime64[s]")
        listed[np.isnan(total)] = np.datetime64("NaT", "s")
        if not any(np.array_equal(listed, each.listed, equal_nan=True) for each in readings):
            readings.append(_on_a_steady_clock(read, order, listed))
    return _likeliest(readings)


def _on_a_steady_clock(read: Sequence[Timestamp | None], order: str, listed: TimeArray) -> Dates:
    """It is the clock of the least offset."""
    zoned = {
        index: own
        for index, each in enumerate(read)
        if each and (each.region or each.offset is not None) and (own := each.offsets_under(order))
    }
    offsets = sorted({own[0] for own in zoned.values()})
    ahead = np.zeros(len(read), dtype="m8[s]")
    ahead[list(zoned)] = [own[0] - offsets[0] for own in zoned.values()]
    notes, zones = [], [_spell_offset(each) for each in offsets]
    if len(zones) > 1:
        notes.append(f"times are in {' and '.join(zones)}. Hours between them are kept true.")
    if zones and len(zoned) < (~np.isnat(listed)).sum():
        notes.append(f"some times name no zone, and are taken to be in {zones[0]}, like others.")
    if changing := [index for index, own in zoned.items() if len(own) > 1]:
        notes.append(
            f"a time on {spell(listed[changing[0]])} lies in the hour in which the clocks change, and is taken to be "
            f"in {_spell_offset(zoned[changing[0]][0])}. Write its offset if that is wrong."
        )
    if any(each and each.window for each in read):
        notes.append("times such as 06:00-08:00 are taken as windows, and each is read as its start.")
    return Dates(order, listed - ahead, listed, min(offsets, default=None), notes)


def _spell_offset(offset: int) -> str:
    hours, minutes = divmod(abs(offset) // 60, 60)
    whole = f"UTC{'-' if offset < 0 else '+'}{hours}"
    return f"{whole}:{minutes:02}" if minutes else whole


def _likeliest(readings: list[Dates]) -> list[Dates]:
    """Two-digit years fit at either end. Days taken for years scatter a table over decades."""
    fitting = [int((~np.isnat(each.values)).sum()) for each in readings]
    readings = [each for each, count in zip(readings, fitting, strict=True) if count == max(fitting)]
    if len(readings) == 1:
        return readings
    years = [each.values[~np.isnat(each.values)].astype("datetime64[Y]").astype(int) + 1970 for each in readings]
    faults = [(int(each.min()) not in _LIKELY_SHORT_YEARS, int(np.ptp(each))) for each in years]
    return [each for each, fault in zip(readings, faults, strict=True) if fault == min(faults)]


def half_converted(read: Sequence[Timestamp | None], values: TimeArray) -> bool:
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
