"""Times, rates and power, each with its unit."""

import re

from acterm.errors import shown
from acterm.scenario.numbers import NUMBER, amount, number, split_unit, text_of

_SECONDS = {
    name: seconds
    for seconds, names in {
        1: "s sec secs second seconds 秒",
        60: "min mins minute minutes 分 分钟",
        3600: "h hr hrs hour hours 小时",
        86400: "d day days 天",
    }.items()
    for name in names.split()
}
_KILOWATTS = {"w": 0.001, "kw": 1.0, "mw": 1000.0}
_METRES = {"m": 1.0, "metre": 1.0, "metres": 1.0, "meter": 1.0, "meters": 1.0, "米": 1.0, "km": 1000.0, "ft": 0.3048}
_YEARS = {
    **dict.fromkeys(("y", "yr", "yrs", "year", "years", "年"), 1.0),
    **dict.fromkeys(("month", "months", "个月"), 1 / 12),
}
_MOST_YEARS = 200
_SHORTEST_SECONDS, _LONGEST_SECONDS = 0.001, 3.6e11
_PART = rf"({NUMBER}) ?([^\W\d]+)\.?"


def _seconds(value: object, likely: tuple[str, str]) -> float:
    text = text_of(value)
    if clock := re.fullmatch(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d))? ?(\w*)", text):
        return _in_range(_clock_seconds(value, *clock.groups()), value)
    if re.fullmatch(NUMBER, text):
        raise ValueError(f'{shown(value)} needs a unit. Write "{text} {likely[0]}" or "{text} {likely[1]}".')
    parts = re.findall(_PART, text)
    sizes = [_SECONDS.get(unit, 0) for _, unit in parts]
    if not parts or re.sub(_PART, "", text).strip() or 0 in sizes or sizes != sorted(set(sizes), reverse=True):
        raise ValueError(f'{shown(value)} is not a time. Write a number and s, min, h or days, such as "2.8 min".')
    return _in_range(sum(number(digits) * size for (digits, _), size in zip(parts, sizes, strict=True)), value)


def _clock_seconds(value: object, first: str, second: str, third: str | None, unit: str) -> float:
    size = _SECONDS.get(unit, 0) if unit else 3600 if third else 0
    if size == 3600 or (size == 60 and not third):
        return size * (int(first) + int(second) / 60) + int(third or 0)
    raise ValueError(
        f"{shown(value)} could be minutes and seconds, or hours and minutes. "
        f'Write "{int(first)} min {int(second)} s" or "{int(first)} h {int(second)} min".'
    )


def _in_range(seconds: float, value: object) -> float:
    if seconds and not _SHORTEST_SECONDS <= seconds <= _LONGEST_SECONDS:
        raise ValueError(f"{shown(value)} is out of range. Write a time from 0.001 s to 1e8 h.")
    return seconds


def _above_zero(result: float, value: object) -> float:
    if result == 0:
        raise ValueError(f"{shown(value)} is zero. Write a value above 0.")
    return result


def _converted(value: object, unit_seconds: int, likely: tuple[str, str]) -> float:
    """A time in the given unit, to the last bit when it was written in that unit."""
    seconds = _seconds(value, likely)
    digits, unit = split_unit(value)
    return number(digits) if _SECONDS.get(unit) == unit_seconds else seconds / unit_seconds


def drive_minutes(value: object) -> float:
    return 0.0 if text_of(value) == "0" else _converted(value, 60, ("s", "min"))


def minutes(value: object) -> float:
    return _above_zero(_converted(value, 60, ("s", "min")), value)


def hours(value: object) -> float:
    return _above_zero(_converted(value, 3600, ("h", "min")), value)


def days(value: object) -> float:
    return _above_zero(_converted(value, 86400, ("days", "h")), value)


def years(value: object) -> float:
    digits, unit = split_unit(value)
    if digits in ("0", "0.0") and not unit:
        return 0.0
    if not digits or unit not in _YEARS:
        raise ValueError(f'{shown(value)} needs years or months as its unit. Write "{digits or 12} years".')
    if (result := number(digits) * _YEARS[unit]) > _MOST_YEARS:
        raise ValueError(
            f"{shown(value)} is past the limit of {_MOST_YEARS} years. Write a length of time, not a date."
        )
    return result


def life_years(value: object) -> float:
    if (result := years(value)) < 1:
        raise ValueError(f"{shown(value)} is too short for equipment that is bought by the year. Write 1 year or more.")
    return result


def per_minute(value: object) -> float:
    digits, unit = split_unit(value)
    if digits and not unit:
        raise ValueError(f'{shown(value)} needs a unit. Write "{digits}/h" or "{digits}/min".')
    if "teu" in unit:
        raise ValueError(f'{shown(value)} is in TEU. Write the AGV visits a crane serves, such as "21/h".')
    match = re.fullmatch(r"(?:(?:move|visit|cycle|lift|agv)s? ?)?(?:/|per |an? ) ?(\w+)\.?", unit)
    if not digits or not match or match[1] not in _SECONDS:
        raise ValueError(f'{shown(value)} is not a rate. Write "21/h" or "0.35/min", or give a `time` instead.')
    rate = _above_zero(number(digits), value)
    _in_range(_SECONDS[match[1]] / rate, value)
    return rate / (_SECONDS[match[1]] / 60)


def boxes_per_minute(value: object) -> float:
    """A rate that may be written in boxes or trucks."""
    return per_minute(re.sub(r"(?i) ?(?:boxes|box|containers?|trucks?) ?(?=/|per |an? )", " ", str(value)))


def metres(value: object) -> float:
    digits, unit = split_unit(value)
    if digits == "0" and not unit:
        return 0.0
    if not digits or unit not in _METRES:
        raise ValueError(f'{shown(value)} needs a unit of length. Write "{digits or 350} m".')
    return amount(digits) * _METRES[unit]


def length_metres(value: object) -> float:
    return _above_zero(metres(value), value)


def kilowatts(value: object) -> float:
    digits, unit = split_unit(value)
    if digits == "0" and not unit:
        return 0.0
    if not digits or unit not in _KILOWATTS:
        raise ValueError(f'{shown(value)} needs a unit of power. Write "{digits or 300} kW".')
    return amount(digits) * _KILOWATTS[unit]
