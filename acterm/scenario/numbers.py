"""Numbers as people write them, in any locale. Whatever could mean two things is refused.

Every parser in this package takes text or a Python value and raises ValueError with the value, the cause and a mend.
"""

import math
import re
import unicodedata
from numbers import Real

from acterm.errors import shown

MOST_BOXES = 10**9
MOST_MONEY = 1e15
NUMBER = r"[+-]?(?:\d|[.,]\d)(?:[\d.,'_]| (?=\d))*(?:e[+-]?\d+)?"

_LONGEST = 2000
_LOOK_ALIKES = str.maketrans("−–—’‘。", "---''.")


def text_of(value: object) -> str:
    """A single value as lower-case text with ASCII digits, signs and spaces."""
    if isinstance(value, bool) or not isinstance(value, str | Real):
        raise ValueError(f"{shown(value)} does not belong here. Give a single value.")
    text = str(value)
    if len(text) > _LONGEST:
        raise ValueError(f"{shown(value)} is too long. Give a single, short value.")
    if any(char.isdigit() and not char.isdecimal() for char in text):
        raise ValueError(f"{shown(value)} has a raised or circled digit. Write plain digits.")
    return " ".join(unicodedata.normalize("NFKC", text).translate(_LOOK_ALIKES).casefold().split())


def split_unit(value: object) -> tuple[str, str]:
    """The digits, and whatever follows them."""
    match = re.fullmatch(rf"({NUMBER}) ?(.*)", text_of(value))
    return (match[1], match[2]) if match else ("", text_of(value))


def number(value: object) -> float:
    """A finite number, not below zero."""
    text = text_of(value)
    if not re.fullmatch(NUMBER, text):
        raise ValueError(f"{shown(value)} is not a number. Write digits alone, such as 4 or 1.75.")
    digits, _, exponent = text.lstrip("+-").partition("e")
    result = float(f"{_plain(digits)}e{exponent or 0}")
    if not math.isfinite(result):
        raise ValueError(f"{shown(value)} is too large. Write a smaller number.")
    if result and text.startswith("-"):
        raise ValueError(f"{shown(value)} is negative. Write 0 or more.")
    return result


def _plain(digits: str) -> str:
    """Drop thousands separators and make the decimal mark a point."""
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits):
        raise _ambiguous(digits)
    if re.fullmatch(r"\d*[.,]?\d*", digits):
        return digits.replace(",", ".")
    grouped = re.fullmatch(r"([1-9]\d{0,2}([ ,.'_])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?", digits)
    if not grouped:
        raise ValueError(f"{shown(digits)} is not one number. Write it without separators, such as 4000 or 1.75.")
    return f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}"


def _ambiguous(digits: str) -> ValueError:
    large, small = re.sub(r"[.,]", "", digits), f"{float(digits.replace(',', '.')):g}"
    return ValueError(f"{digits} could mean {large} or {small}. Write the one you mean, with no thousands separator.")


def has_thousands_shape(value: object) -> bool:
    """Whether typed text such as 4.000 would be thousands to a reader with a decimal comma."""
    return isinstance(value, str) and re.fullmatch(r"\+?[1-9]\d{0,2}\.\d{3}", split_unit(value)[0]) is not None


def whole(value: object) -> int:
    if has_thousands_shape(value):
        raise _ambiguous(split_unit(value)[0])
    result = number(value)
    if not result.is_integer():
        raise ValueError(f"{shown(value)} is not a whole number. Round it.")
    return int(result)


def boxes(value: object) -> int:
    digits, unit = split_unit(value)
    if digits and unit in ("teu", "teus"):
        raise ValueError(
            f"{shown(value)} is in TEU, but cranes move boxes. Divide by your TEU factor "
            f"(at 1.6 it is {whole(digits) / 1.6:.0f} boxes) and write the number alone."
        )
    count = whole(digits if digits and unit in ("box", "boxes", "container", "containers") else value)
    if count > MOST_BOXES:
        raise ValueError(f"{shown(value)} is past the limit of {MOST_BOXES:,} boxes. Plan a shorter period.")
    return count


def amount(value: object) -> float:
    """A price or an emission factor."""
    if has_thousands_shape(value) and text_of(value).endswith("0"):
        raise _ambiguous(split_unit(value)[0])
    result = number(value)
    if result > MOST_MONEY or 0 < result < 1 / MOST_MONEY:
        raise ValueError(f"{shown(value)} is out of range. Write 0, or a number from 1e-15 to 1e15.")
    return result


def share(value: object) -> float:
    """60% or 0.6, as 0.6."""
    digits, unit = split_unit(value)
    if not digits or unit not in ("", "%", "percent"):
        raise ValueError(f'{shown(value)} is not a share. Write a percentage, such as "60%".')
    result = number(digits) / (100 if unit else 1)
    if result > 1:
        mend = f'Write "{digits}%".' if not unit and result <= 100 else "Write 0% to 100%."
        raise ValueError(f"{shown(value)} is more than the whole. {mend}")
    return result


def some_share(value: object) -> float:
    """A share that something is divided by."""
    if (result := share(value)) < 0.01:
        raise ValueError(f"{shown(value)} leaves next to nothing. Write 1% to 100%.")
    return result


def growth(value: object) -> float:
    """A yearly change, which may be a fall."""
    text = text_of(value)
    try:
        result = -share(text[1:].strip()) if text.startswith("-") else share(text)
    except ValueError:
        result = math.nan
    if not -0.5 <= result <= 0.5:
        raise ValueError(f'{shown(value)} is not a yearly growth. Write -50% to 50% with the sign, such as "4%".')
    return result


def calendar_year(value: object) -> int:
    if not re.fullmatch(r"(19[7-9]|2[01]\d)\d(\.0)?", text_of(value)):
        raise ValueError(f"{shown(value)} is not a year from 1970 to 2199. Write it in full, such as 2027.")
    return whole(value)


def volume(value: object) -> float:
    """TEU or boxes, as its key says."""
    if not 1 <= (result := amount(value)) <= MOST_BOXES or has_thousands_shape(value):
        raise ValueError(f"{shown(value)} is not a volume. Write 1 to {MOST_BOXES} in full, such as 1200000.")
    return result


def yearly_volume(value: object) -> float:
    return volume(value) if amount(value) else 0.0


def confidence(value: object) -> float:
    result = share(value)
    if not 0.5 <= result <= 0.999:
        raise ValueError(f'{shown(value)} is out of range. Write 50% to 99.9%, such as "95%".')
    return result


def variation(value: object) -> float:
    """A coefficient of variation: 0.3 or 30%."""
    digits, unit = split_unit(value)
    result = number(digits) / 100 if digits and unit == "%" else number(value)
    if result > 5:
        raise ValueError(
            f"{shown(value)} is past the limit of 5. A cv is the standard deviation divided by the mean, such as 0.3."
        )
    return result
