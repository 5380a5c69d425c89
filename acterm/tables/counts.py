"""Counts, stored as numbers or as text."""

import math
import re
import unicodedata
from collections.abc import Sequence
from typing import Any

_GROUPED = re.compile(r"[1-9][0-9]{0,2}([,. '’])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,]([0-9]+))?")
_PLAIN = re.compile(r"[0-9]{1,15}(?:[.,][0-9]*)?(?:e\+?[0-9]{1,2})?")
_UNIT = re.compile(r" ?(?:box(?:es)?|moves?|units?|containers?|cntrs?|van)$")


def read_all(cells: Sequence[Any]) -> list[float]:
    """NaN for what is no number. Counts are whole, so 1.056 is 1056, unless the column has the likes of 1056.000."""
    texts = [unicodedata.normalize("NFKC", str(cell)).strip().lower() for cell in cells]
    three_decimals = any(re.fullmatch(r"(?:0|[0-9]{4,})[.,]000", text) for text in texts)
    values = [
        float(cell) if isinstance(cell, float) else _read(text, three_decimals)
        for cell, text in zip(cells, texts, strict=True)
    ]
    return [value if math.isfinite(value) else math.nan for value in values]


def _read(text: str, three_decimals: bool) -> float:
    text = _UNIT.sub("", text.lstrip("'+").replace("\u2212", "-"))
    if negative := re.fullmatch(r"-([^-]+)|([^-]+)-|\(([^()]+)\)", text):
        return -_unsigned(next(part for part in negative.groups() if part), three_decimals)
    return _unsigned(text, three_decimals)


def _unsigned(text: str, three_decimals: bool) -> float:
    plain = _PLAIN.fullmatch(text)
    if (grouped := _GROUPED.fullmatch(text)) and not (plain and three_decimals):
        return float(text.replace(grouped[1], "").replace(",", "."))
    return float(text.replace(",", ".")) if plain else math.nan
