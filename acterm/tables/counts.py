"""Counts, stored as numbers or as text."""

import math
import re
import unicodedata
from collections.abc import Sequence
from typing import Any

_GROUPED = re.compile(r"[1-9][0-9]{0,2}([,. '’])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,]([0-9]+))?")
_PLAIN = re.compile(r"[0-9]{1,15}(?:[.,][0-9]*)?(?:e\+?[0-9]{1,2})?")
_ROUND_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}[.,]000")


def read_all(cells: Sequence[Any], decimal_mark: str | None = None, unit_words: Sequence[str] = ()) -> list[float]:
    """NaN for what is no number. Counts are whole, so 1.056 is 1056, unless the column has the likes of 1056.000."""
    texts = [_plain(cell) for cell in cells]
    shown = (found[1] for text in texts if (found := re.fullmatch(r"(?:0|[0-9]{4,})([.,])000", text)))
    mark = decimal_mark or next(shown, None)
    unit = re.compile(rf" ?(?:{'|'.join(map(re.escape, unit_words))})$")
    values = [
        float(cell) if isinstance(cell, float) else _read(unit.sub("", text), mark)
        for cell, text in zip(cells, texts, strict=True)
    ]
    return [value if math.isfinite(value) else math.nan for value in values]


def all_round_thousands(cells: Sequence[Any]) -> bool:
    """Whether every count is like 900.000, which is also how a spreadsheet shows 900 with three decimals."""
    texts = [text for cell in cells if (text := _plain(cell)) not in ("", "0")]
    return bool(texts) and all(_ROUND_THOUSANDS.fullmatch(text) for text in texts)


def _plain(cell: Any) -> str:
    return unicodedata.normalize("NFKC", str(cell)).strip().lower()


def _read(text: str, mark: str | None) -> float:
    text = text.lstrip("'+").replace("\u2212", "-")
    if negative := re.fullmatch(r"-([^-]+)|([^-]+)-|\(([^()]+)\)", text):
        return -_unsigned(next(part for part in negative.groups() if part), mark)
    return _unsigned(text, mark)


def _unsigned(text: str, mark: str | None) -> float:
    if (grouped := _GROUPED.fullmatch(text)) and grouped[1] != mark:
        return float(text.replace(grouped[1], "").replace(",", "."))
    return float(text.replace(",", ".")) if _PLAIN.fullmatch(text) else math.nan
