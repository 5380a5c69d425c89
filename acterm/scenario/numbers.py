"""Numbers as people write them, in any locale, and within their bounds. Whatever could mean two things is refused."""

import math
import re
import unicodedata
from dataclasses import dataclass
from numbers import Real
from typing import Any, Literal

from acterm.errors import shown
from acterm.scenario.sections import Spelling

MOST_BOXES = 10**9
LARGEST = 1e15  # Of any number. Products of a few such, or of their inverses, stay finite and above zero.
NUMBER = r"[+-]?(?:\d|[.,]\d)(?:[\d.,'_]| (?=\d))*(?:e[+-]?\d+)?"

_LONGEST = 2000
_LOOK_ALIKES = str.maketrans("−–—’‘。", "---''.")
_PERCENT = ("%", "percent")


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
    """The digits, and whatever follows them. A sign may stand apart from its digits."""
    text = text_of(value)
    match = re.fullmatch(rf"({NUMBER}) ?(.*)", re.sub(r"^- ", "-", text))
    return (match[1], match[2]) if match else ("", text)


def number_in(digits: str, typed: object) -> float:
    """The finite number that these digits spell. They match NUMBER, and are part of what was `typed`."""
    figures, _, exponent = digits.lstrip("+-").partition("e")
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", figures):
        raise ambiguous(figures, typed)
    if re.fullmatch(r"\d*[.,]?\d*", figures):
        figures = figures.replace(",", ".")
    elif grouped := re.fullmatch(r"([1-9]\d{0,2}([ ,.'_])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?", figures):
        figures = f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}"
    else:
        raise ValueError(f"{shown(typed)} is not one number. Write it without separators, such as 4000 or 1.75.")
    if not math.isfinite(size := float(f"{figures}e{exponent or 0}")):
        raise ValueError(f"{shown(typed)} is too large. Write a smaller number.")
    return -size if size and digits.startswith("-") else size


def ambiguous(digits: str, typed: object) -> ValueError:
    large, small = re.sub(r"[.,]", "", digits), f"{float(digits.replace(',', '.')):g}"
    return ValueError(
        f"{shown(typed)} could mean {large} or {small}. Write the one you mean, with no thousands separator."
    )


def has_thousands_shape(value: object) -> bool:
    """Whether typed text such as 4.000 would be thousands to a reader with a decimal comma."""
    return isinstance(value, str) and re.fullmatch(r"\+?[1-9]\d{0,2}\.\d{3}", split_unit(value)[0]) is not None


@dataclass(frozen=True)
class Number(Spelling):
    """A number from `low` to `high`; or 0, if that is allowed beside them.

    A count is whole. A count or a volume is never written 4.125, and an amount never 4.120, so those would be
    thousands. A factor or a share may be a percentage, and a share above 1 must be one. `words` may follow the digits.
    `meaning` says what the number is, to one who wrote it out of range.
    """

    kind: Literal["count", "volume", "amount", "factor", "share"]
    low: float = 0
    high: float = LARGEST
    example: str = ""
    meaning: str = ""
    words: tuple[str, ...] = ()
    may_be_zero: bool = False

    def __call__(self, value: object) -> float:
        result = self._read(value)
        if self.kind == "count" and not result.is_integer():
            raise ValueError(f"{shown(value)} is not a whole number. Round it.")
        if not (self.low <= result <= self.high or (self.may_be_zero and result == 0)):
            raise ValueError(f"{shown(value)} {self._cause(result)}. {self._mend(result)}")
        if self.kind == "amount" and 0 < result < 1 / LARGEST:
            raise ValueError(f"{shown(value)} is next to nothing. Write 0, or at least 1e-15.")
        return int(result) if self.kind == "count" else result

    def _read(self, value: object) -> float:
        digits, unit = split_unit(value)
        is_percentage = unit in _PERCENT and self.kind in ("factor", "share")
        if digits and unit in ("teu", "teus") and "boxes" in self.words:
            raise ValueError(
                f"{shown(value)} is in TEU, but cranes move boxes. Divide by your TEU factor "
                f"(at 1.6 it is {self(digits) / 1.6:.0f} boxes) and write the number alone."
            )
        if not digits or not (is_percentage or unit in ("", *self.words)):
            if self.kind == "share":
                raise ValueError(f"{shown(value)} is not a share. Write a percentage, such as {self.example or '60%'}.")
            raise ValueError(f"{shown(value)} is not a number. Write digits alone, such as {self.example or 4}.")
        is_never_so_fine = self.kind in ("count", "volume") or (self.kind == "amount" and digits.endswith("0"))
        if is_never_so_fine and has_thousands_shape(value):
            raise ambiguous(digits, value)
        result = number_in(digits, value)
        if is_percentage:
            return result / 100
        if self.kind == "share" and abs(result) > 1:
            mend = f'Write "{digits}%".' if self.low <= result / 100 <= self.high else self._mend(result)
            raise ValueError(f"{shown(value)} is more than the whole. {mend}")
        return result

    def _cause(self, result: float) -> str:
        if result < 0 <= self.low:
            return "is negative"
        if self.meaning:
            return f"is not {self.meaning}"
        if result > self.high:
            return f"is past the limit of {self._spelt(self.high, ',')}"
        return "is too few" if self.kind == "count" else "is too small"

    def _mend(self, result: float) -> str:
        bounds = f"{self._spelt(self.low)} to {self._spelt(self.high)}"
        if self.high == LARGEST and result < self.low:
            bounds = f"{self._spelt(self.low)} or more"
        example = f", such as {self.example}" if self.example else ""
        return f"Write {'0, or ' if self.may_be_zero else ''}{bounds}{example}."

    def _spelt(self, bound: float, separator: str = "") -> str:
        if bound == LARGEST:
            return "1e15"
        return f"{100 * bound:{separator}.12g}%" if self.kind == "share" else f"{bound:{separator}.12g}"

    def write(self, value: float) -> float | str:
        return f"{100 * value:.15g}%" if self.kind == "share" and value > 1 else value

    def json_schema(self) -> dict[str, Any]:
        types = ["integer" if self.kind == "count" else "number"]
        if self.words or self.kind in ("factor", "share"):
            types.append("string")
        return {"type": types, "minimum": 0 if self.may_be_zero else self.low}


whole = Number("count")
share = Number("share", 0, 1)
