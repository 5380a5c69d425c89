"""A CSV file's encoding and separator."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from functools import partial
from itertools import islice

from acterm.errors import InputError
from acterm.scenario.decoding import decode
from acterm.tables.cells import Grid, Row
from acterm.tables.limits import MOST_ROWS, too_many_rows

_SEPARATORS = ",;\t|"
_CODE_PAGES = ("cp1252", "cp949", "gbk", "cp932", "cp950", "cp1251", "cp1250", "cp1254", "cp1258", "cp874")
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_ROOM_FOR_TITLES = 1_000


def grids(raw: bytes, label: str) -> Iterator[Grid]:
    """Every way to read the file, the likeliest first. The header decides between them."""
    raw = _narrow(raw, label)
    lines = max(raw.count(b"\n"), raw.count(b"\r") // (2 if b"\r\r\n" in raw[:100_000] else 1))
    if lines > MOST_ROWS + _ROOM_FOR_TITLES:
        raise too_many_rows(label)
    separators = sorted(_SEPARATORS, key=lambda each: -raw[:100_000].count(each.encode()))
    for code_page in _code_pages(raw):
        for separator in separators:
            yield Grid(partial(_rows, raw, code_page or "utf-8", separator, label), lines + 1, code_page=code_page)


def _narrow(raw: bytes, label: str) -> bytes:
    """UTF-16 and UTF-32 as UTF-8, and no byte-order mark."""
    start = raw[:400]
    wide = next((name for mark, name in _MARKS.items() if raw.startswith(mark)), None)
    if wide is None and start.count(0) > len(start) / 5:
        wide = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    if wide:
        raw = raw.decode(wide, errors="replace").encode()
    if raw.startswith((b"%PDF", b"{\\rtf", b"\x1f\x8b")) or len(re.findall(rb"[\x00-\x08]", raw[:2000])) > 10:
        raise InputError(f"{label}: is neither CSV nor a workbook. Save the table as CSV or .xlsx.")
    if re.match(rb"(?i)\s*<(\?xml|!doctype|html|table)", raw.removeprefix(codecs.BOM_UTF8)[:200]):
        raise InputError(f"{label}: is a web page or XML, whatever its name says. Open it in Excel, and save as .xlsx.")
    return raw.removeprefix(codecs.BOM_UTF8)


def _code_pages(raw: bytes) -> list[str | None]:
    """None is UTF-8, which needs no guess."""
    if raw.isascii():
        return [None]
    sample = b"".join(islice((line[:2000] for line in io.BytesIO(raw) if not line.isascii()), 500))
    try:
        guess = decode(b" " * 400 + sample)[1]
    except ValueError:
        guess = "cp1252"
    if guess in (None, "utf-8"):
        return [guess]
    likeliest = _by_script(sample) if guess in ("cp1252", "gbk") else None
    return list(dict.fromkeys((likeliest or guess, guess, *_CODE_PAGES)))


def _by_script(sample: bytes) -> str | None:
    """A code page under which the foreign letters are words of one script."""
    for code_page, words, least in (
        ("euc-kr", "[\uac00-\ud7a3]{2,}", 0.9),
        ("cp932", "[\u4e00-\u9fff]*[\u3041-\u30ff]+[\u4e00-\u9fff]*", 0.5),
        ("cp1251", "[\u0410-\u042f][\u0430-\u044f]{2,}|\\b[\u0430-\u044f]{3,}\\b", 0.8),
    ):
        text = sample.decode(code_page, errors="replace")
        if sum(map(len, re.findall(words, text))) >= least * len(re.findall(r"[^\x00-\x7f]", text)):
            return code_page.replace("euc-kr", "cp949")
    return None


def _rows(raw: bytes, encoding: str, separator: str, label: str) -> Iterator[tuple[int, Row]]:
    text = io.TextIOWrapper(io.BytesIO(raw), encoding=encoding, errors="replace", newline="")
    reader = csv.reader(text, delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            # A quote that is never closed takes the rows after it for one cell.
            if reader.line_num > line + 1 and any(_holds_rows(cell, separator, len(row)) for cell in row):
                raise csv.Error
            yield line, row
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(f'{label}:{line}: a quote (") opens here and is not closed. Close it or remove it.') from None


def _holds_rows(cell: str, separator: str, width: int) -> bool:
    return sum(line.count(separator) >= max(width - 1, 2) for line in cell.splitlines()[1:]) >= 2
