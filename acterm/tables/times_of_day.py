"""A time of day in a column of its own, joined to the date beside it."""

import re
from datetime import date, datetime, time, timedelta
from typing import Any

from acterm.tables import timestamps
from acterm.tables.timestamps import DAY, NextDay

_LATEST_DAYS = 2  # A night's work is often listed under the day on which it began, with times such as 25:30.
_DAYS = re.compile(r"[01](?:[.,]\d+)?")
_CLOCK_TEXT = re.compile(r"(\d\d)[:.h]?([0-5]\d)(?::([0-5]\d))?")


def with_numbers_read(clocks: list[Any]) -> list[Any]:
    """The same column, with bare numbers turned into times where it is clear what they mean.

    Whole numbers are hours if none is over 24; otherwise 6 may be 00:06. A spreadsheet stores a time as a part of a
    day, so numbers are days if all are under 2, and so is any that has more decimals than a typed 6.30 has.
    """
    texts = [str(clock).strip().removesuffix(".0") for clock in clocks]
    with_digits = [text for text in texts if re.search(r"\d", text)]
    if all(text.isdecimal() and len(text) <= 2 and int(text) <= 24 for text in with_digits):
        return [f"{text}:00" if text.isdecimal() else text for text in texts]
    are_days = all(map(_DAYS.fullmatch, with_digits))

    def is_in_days(clock: Any, text: str) -> bool:
        is_stored = isinstance(clock, float | int) and clock < 1
        return bool(_DAYS.fullmatch(text)) and (are_days or is_stored or len(text) > len("6.30"))

    return [
        timedelta(days=float(text.replace(",", "."))) if is_in_days(clock, text) else clock
        for clock, text in zip(clocks, texts, strict=True)
    ]


def joined(day: Any, clock: Any) -> Any:
    """A date and the time beside it as one cell. If either is a whole time already, that one."""
    own = timestamps.read(day)
    beside = timestamps.read(clock) if len(str(clock)) > 5 and not isinstance(clock, float) else None
    if beside or own is None or own.seconds:
        return clock if beside else day
    if len(set(own.days)) == 1 and own.days[0] is not None:
        day = (date(1970, 1, 1) + timedelta(own.days[0])).isoformat()
    day = re.sub(r"[ T]0?0:00(?::00)?$", "", str(day).strip())
    seconds = _seconds_since_midnight(clock)
    if seconds is None:
        text = str(clock).strip().removesuffix(".0")
        return f"{day} {text.zfill(4) if len(text) == 3 and text.isdecimal() else text or 'with no time'}"
    listed = f"{day} {_spell(seconds)}"
    return NextDay(f"{day} {_spell(seconds - DAY)}", listed) if DAY <= seconds < _LATEST_DAYS * DAY else listed


def _seconds_since_midnight(clock: Any) -> int | None:
    """For a workbook's time in any cell format, and for text from 24:00 on. Other text is read with its date."""
    if isinstance(clock, time):
        clock = datetime.combine(date.min, clock, tzinfo=None) - datetime.min
    elif isinstance(clock, date) and clock.year <= 1904:
        # In a cell with a date's format, a time counts from the workbook's first day.
        first_day = datetime(1904, 1, 1) if clock.year == 1904 else datetime(1899, 12, 31)
        clock = datetime.fromisoformat(clock.isoformat()).replace(tzinfo=None) - first_day
    if isinstance(clock, timedelta):
        return round(clock.total_seconds()) if clock >= timedelta(0) else None
    found = _CLOCK_TEXT.fullmatch(str(clock).strip().removesuffix(".0"))
    if found and int(found[1]) >= 24:
        return int(found[1]) * 3600 + int(found[2]) * 60 + int(found[3] or 0)
    return None


def _spell(seconds: int) -> str:
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
