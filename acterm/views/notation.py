"""How numbers, times and lists are written in a sentence. The digits themselves come from `document.fixed`."""

from collections.abc import Iterable
from datetime import datetime
from math import ceil, floor, log10

from acterm.output.document import fixed, written_date

_MOST_DECIMALS = 6
_SCALES = ((1e9, "billion"), (1e6, "million"))


def decimals_for(values: Iterable[float | None], digits: int = 4) -> int:
    """Decimals that show the smallest figure to this many digits."""
    smallest = min((abs(value) for value in values if value), default=1.0)
    return min(_MOST_DECIMALS, max(0, digits - 1 - floor(log10(smallest))))


def number(value: float, digits: int = 4) -> str:
    """At least so many digits: 112.5, or 34,882."""
    return fixed(value, decimals_for([value], digits))


def as_given(value: float, digits: int = 6) -> str:
    """A figure that the user gave, without padding zeros."""
    text = fixed(value, max(digits - 1 - floor(log10(abs(value) or 1)), 0))
    return text.rstrip("0").removesuffix(".") if "." in text else text


def to_digits(value: float, digits: int = 3) -> float:
    return float(f"{value:.{digits}g}")


def scale_for(value: float) -> tuple[float, str]:
    """What to divide large figures by, and the word for it."""
    return next(((scale, word) for scale, word in _SCALES if abs(value) >= scale), (1, ""))


def rounded(value: float, digits: int = 3) -> str:
    """At most so many digits: 1.24 million, or 870,000."""
    value = to_digits(value, digits)
    scale, word = scale_for(value)
    return f"{number(value / scale, digits)} {word}" if word else as_given(value)


def percent(share: float, decimals: int = 0) -> str:
    return f"{fixed(100 * share, decimals)}%"


def percent_as_given(share: float) -> str:
    return f"{as_given(100 * share)}%"


def chance(share: float, decimals: int = 1) -> str:
    """A share that is never rounded to none or to all, and has no padding zero: 95%, or 99.9%."""
    if 0 < share < 1:
        step = 10.0 ** -(decimals + 2)
        share = min(max(share, step), 1 - step)
    return percent_as_given(round(share, decimals + 2))


def duration(hours: float) -> str:
    """A time that the user gave: 120 h, 10.2 h, 45 min or 13 h 20 min."""
    minutes = round(hours * 60, 6)
    if hours < 1:
        return f"{as_given(minutes, 4)} min"
    if round(hours * 100, 6) % 1 and not minutes % 1:
        return f"{fixed(minutes // 60)} h {fixed(minutes % 60)} min"
    return f"{as_given(hours)} h"


def at_least(count: float) -> str:
    """Rounded up, so that it is enough."""
    return fixed(ceil(count - 1e-9))


def days(most: float) -> str:
    """To three digits, rounded down, so that it is not too many."""
    step = 10.0 ** -decimals_for([most], 3)
    amount = as_given(floor(most / step + 1e-9) * step)
    return f"{amount} {'day' if amount == '1' else 'days'}"


def rough_time(hours: float) -> str:
    """Two digits, in the unit that suits them."""
    return f"{number(hours * 60, 2)} min" if hours < 1 else f"{number(hours, 2)} h"


def moment(stamp: str) -> datetime:
    """A record's ISO time as it was listed, for a table's cell."""
    return datetime.fromisoformat(stamp).replace(tzinfo=None)


def date(stamp: str, with_time: bool = False) -> str:
    return written_date(moment(stamp), with_time)


def span(*ends: str) -> str:
    """From the first to the last, or the one figure if they read alike."""
    return " to ".join(dict.fromkeys(ends))


def counted(count: int, singular: str, plural: str = "") -> str:
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def capitalized(text: str) -> str:
    """Unlike str.capitalize, this leaves the other letters alone."""
    return text[:1].upper() + text[1:]
