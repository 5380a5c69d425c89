"""One cell as a date and time, with the order of its day, month and year left open."""

import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cache, lru_cache
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo, available_timezones

DAY = 86_400
ORDERS = ("dmy", "mdy", "ymd")
_EPOCH = date(1970, 1, 1).toordinal()
_EXCEL_EPOCH = 25_569
_YEARS = range(1970, 2200)

# English, then what German, Dutch, French, Spanish, Portuguese and Italian spell otherwise.
_MONTH_NAMES = (
    "january januar januari janvier enero janeiro gennaio",
    "february februar februari février fevrier febrero fevereiro febbraio",
    "march märz mrz maart mrt mars marzo março",
    "april avril abril aprile",
    "may mai mei mayo maio maggio",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "august augustus août aout agosto",
    "september septembre septiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember décembre decembre diciembre dezembro dicembre",
)
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"
}
_WEEKDAY = re.compile(
    r"\b(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\b[.,]?|\([^\d()]{0,9}\)|\bat\b|(?<=\d)(?:st|nd|rd|th)\b"
)
_PART, _GAP = r"([0-9]{1,4}|[^\W\d_]{3,10})", r"(?:[-/., 年月년월]{1,3}|(?<=\d)(?=[a-z])|(?<=[a-z])(?=\d))"
_DATE = re.compile(
    rf"{_PART}{_GAP}{_PART}{_GAP}([0-9]{{4}}|[0-9]{{1,2}})(?![0-9:])|([0-9]{{4}})([0-9]{{2}})([0-9]{{2}})"
)
_CLOCK = re.compile(
    r"[-t,._ 日일]*(?:(?P<before>[ap]m)? ?(?P<hour>[0-9]{1,2})"
    r"(?:[:.h]?(?P<minute>[0-9]{2})(?:[:.]?(?P<second>[0-9]{2}(?:[.,][0-9]+)?))?|(?= ?[ap]\.?m))"
    r" ?(?:(?P<after>[ap])\.?m\.?|hrs?|h|lt)? ?"
    r"(?P<zone>z|utc|gmt)?(?:(?P<sign> ?[-+~–] ?| to )(?P<hours>[0-9]{1,2}):?(?P<minutes>[0-9]{2})?)?)?"
)
# Hours. Where letters name several zones, they are the ones that go with the others here: CST with CDT, BST with GMT.
_ZONE_HOURS = {
    "z utc gmt wet": 0,
    "cet mez bst west wat": 1,
    "cest mesz eet sast": 2,
    "eest msk eat trt": 3,
    "gst": 4,
    "pkt": 5,
    "ist": 5.5,
    "ict wib": 7,
    "sgt hkt myt pht awst wita": 8,
    "kst jst": 9,
    "acst": 9.5,
    "aest": 10,
    "acdt": 10.5,
    "aedt": 11,
    "nzst": 12,
    "nzdt": 13,
    "brt art adt clst": -3,
    "edt ast clt": -4,
    "est cdt cot pet": -5,
    "cst mdt": -6,
    "mst pdt": -7,
    "pst": -8,
    "hst": -10,
}
_SHORT_ZONES = {name: round(hours * 3600) for names, hours in _ZONE_HOURS.items() for name in names.split()}
_ZONE = re.compile(rf"(?<=[\dm]) ?[(\[]?(?:({'|'.join(_SHORT_ZONES)})|([a-z]+/[a-z_/-]+))[)\]]?$")
_OTHER_CODES = {"T": "%H:%M:%S", "R": "%H:%M", "k": "%H", "l": "%I", "P": "%p"}
_HALVES = {"오전": "am", "오후": "pm", "上午": "am", "下午": "pm", "午前": "am", "午後": "pm"}


class Timestamp(NamedTuple):
    """`days` since 1970 under each of ORDERS, None where that order makes no date; and the time of day.

    `offset` is the seconds ahead of UTC, if the cell says. `stored` marks a workbook's own date, as against text.
    `window` is `surely` for 06:00~08:00, and `perhaps` for 06:00-08:00, which may also be eight hours behind UTC.
    In a `region`, such as Europe/Berlin, the offset depends on the day, and so on the order: see `offsets_under`.
    """

    days: tuple[int | None, ...]
    seconds: int
    offset: int | None = None
    stored: bool = False
    window: str | None = None
    region: ZoneInfo | None = None

    def offsets_under(self, order: str) -> list[int]:
        """Two in a region's hour in which the clocks change, the likelier first. Empty if the cell names no zone."""
        days = self.days[ORDERS.index(order)]
        if self.region is None or days is None:
            return [] if self.offset is None else [self.offset]
        listed = datetime.fromordinal(_EPOCH + days) + timedelta(seconds=self.seconds)
        ahead = (listed.replace(tzinfo=self.region, fold=fold).utcoffset() for fold in (0, 1))
        return list(dict.fromkeys(int(each.total_seconds()) for each in ahead if each is not None))


@dataclass(frozen=True)
class NextDay:
    """A date with a time from 24:00 on, as it is `listed`. `day_earlier` is the same, 24 hours before."""

    day_earlier: str
    listed: str

    def __str__(self) -> str:
        return self.listed


def read(cell: Any, pattern: str | None = None) -> Timestamp | None:
    """`pattern` is tried first, if it is one for `strptime`."""
    if isinstance(cell, date):
        return _of_date(cell)
    if isinstance(cell, NextDay):
        earlier = read(cell.day_earlier, pattern)
        return earlier and earlier._replace(days=tuple(None if day is None else day + 1 for day in earlier.days))
    text = str(cell).strip()
    if len(text) > 80:
        return None
    if pattern and "%" in pattern:
        with suppress(ValueError, re.error):
            return _of_date(datetime.strptime(text, _for_strptime(pattern)))
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text)
        for word, half in _HALVES.items():
            text = text.replace(word, half)
    text = text.lower().lstrip("'")
    if re.fullmatch(r"[0-9]{5}(?:[.,][0-9]+)?", text):
        return _of_seconds((float(text.replace(",", ".")) - _EXCEL_EPOCH) * DAY) if "3" <= text < "8" else None
    if re.fullmatch(r"1[0-9]{9}(?:[0-9]{3})?(?:\.[0-9]+)?", text):
        return _of_seconds(float(text) / (1000 if float(text) > 1e11 else 1))
    text = text.removesuffix(".0") if text.replace(".", "", 1).isdecimal() else text
    return _of_text(text) or _of_zoned(text) or _of_text(" ".join(_WEEKDAY.sub(" ", text).split()))


def why_unread(text: str) -> str | None:
    """The cause and the mend, for what looks like a date and cannot be used."""
    years = [int(year) for year in re.findall(r"(?<![\d:])\d{4}(?=[-/.]\d)|(?<=\d[-/.])\d{4}(?![\d:])", text)]
    if re.fullmatch(r"(?i)\d\d?:\d\d[\d:.]* ?([ap]m)?", text):
        return "is a time of day with no date. Put the date in its column, or in one beside it."
    if years and years[0] not in _YEARS:
        return f"is outside the years {_YEARS[0]} to {_YEARS[-1]}. Mend its year."
    day, clock = re.findall(r"(.*?)[ ,]*((?<!\d)\d\d?:\d\d.*)?$", text)[0]
    if not years and any(read(f"{each} {clock}") for each in (f"{day.rstrip('./')} 2028", f"2028 {day}")):
        return "has no year. Write it as 2027-04-03 17:30."
    return None


@cache
def _for_strptime(pattern: str) -> str:
    """The pattern in the codes that `strptime` knows. It needs no flag such as the dash of %-d to read `3` or `03`."""
    return re.sub(r"%[-#_0^]?(.)", lambda found: _OTHER_CODES.get(found[1], f"%{found[1]}"), pattern)


def _of_zoned(text: str) -> Timestamp | None:
    named = _ZONE.search(text)
    plain = _of_text(text[: named.start()]) if named else None
    if not (named and plain) or plain.offset is not None:
        return plain
    if named[1]:
        return plain._replace(offset=_SHORT_ZONES[named[1]])
    region = _regions().get(named[2])
    return plain._replace(region=ZoneInfo(region)) if region else None


@cache
def _regions() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones()}


def _of_date(when: date) -> Timestamp | None:
    if when.year not in _YEARS:
        return None
    days = (when.toordinal() - _EPOCH,) * len(ORDERS)
    if not isinstance(when, datetime):
        return Timestamp(days, 0, None, True)
    seconds = round(when.hour * 3600 + when.minute * 60 + when.second + when.microsecond / 1e6)
    offset = when.utcoffset()
    return Timestamp(days, seconds, None if offset is None else int(offset.total_seconds()), True)


def _of_seconds(seconds: float) -> Timestamp:
    days, rest = divmod(round(seconds), DAY)
    return Timestamp((days,) * len(ORDERS), rest)


def _of_text(text: str) -> Timestamp | None:
    found = _DATE.match(text)
    if not found:
        return None
    days = _days(*(part for part in found.groups() if part))
    clock = _clock(text[found.end() :])
    return Timestamp(days, *clock[:2], window=clock[2]) if clock and days.count(None) < len(ORDERS) else None


@lru_cache(maxsize=4096)
def _days(*parts: str) -> tuple[int | None, ...]:
    days = tuple(_day(*(parts[order.index(field)] for field in "ymd")) for order in ORDERS)
    # A full year first, or a month's name beside a full year, leaves no doubt whatever the column's order.
    if len(parts[0]) == 4 and parts[0].isdecimal():
        return (days[-1],) * len(ORDERS)
    if not parts[0].isdecimal():
        return (days[1],) * len(ORDERS)
    if not parts[1].isdecimal() and len(parts[2]) == 4:
        return (days[0],) * len(ORDERS)
    return days


def _day(year: str, month: str, day: str) -> int | None:
    try:
        full_year = int(year) + (2000 if len(year) == 2 else 0)
        number = date(full_year, _MONTHS.get(month) or int(month), int(day)).toordinal() - _EPOCH
    except ValueError:
        return None
    return number if full_year in _YEARS else None


@lru_cache(maxsize=1 << 17)
def _clock(text: str) -> tuple[int, int | None, str | None] | None:
    found = _CLOCK.fullmatch(text)
    if not found:
        return None
    hour, minute = int(found["hour"] or 0), int(found["minute"] or 0)
    second = float((found["second"] or "0").replace(",", "."))
    if (half := found["before"] or found["after"]) and hour <= 12:
        hour = hour % 12 + (12 if half.startswith("p") else 0)
    seconds = round(hour * 3600 + minute * 60 + second)
    if minute > 59 or second > 60 or seconds > DAY:
        return None
    if not found["sign"]:
        return seconds, 0 if found["zone"] else None, None
    offset = int(found["hours"]) * 3600 + int(found["minutes"] or 0) * 60
    if found["sign"].strip() == "+":
        return (seconds, offset, None) if offset <= 14 * 3600 else None
    if found["sign"] not in ("-", " -") or offset > 12 * 3600:
        return (seconds, None, "surely") if offset <= DAY else None
    is_formal = found["zone"] or found["second"] or text.startswith("t") or found["sign"] == " -"
    return seconds, -offset, None if is_formal else "perhaps"
