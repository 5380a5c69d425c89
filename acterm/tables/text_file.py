"""A text file as rows: its encoding and its separator."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from functools import partial

from acterm import encodings
from acterm.errors import InputError
from acterm.tables import web_page
from acterm.tables.grid import MOST_ROWS, ROOM_FOR_TITLES, CellRow, Grid, too_many_rows

_SEPARATORS = ",;\t|"
_LONGEST_LINE = 100_000  # Bytes. A row of the widest export has a few thousand.


def grids(raw: bytes, label: str) -> Iterator[Grid]:
    """Every way to read the file, the likeliest first. The header decides between them."""
    raw = _narrow(raw, label)
    if web_page.is_one(raw):
        yield from web_page.grids(raw, encodings.code_page(raw), label)
        return
    _refuse_long_lines(raw, label)
    lines = max(raw.count(b"\n"), raw.count(b"\r") // (2 if b"\r\r\n" in raw[:100_000] else 1))
    if lines > MOST_ROWS + ROOM_FOR_TITLES:
        raise too_many_rows(label)
    separators = sorted(_SEPARATORS, key=lambda each: -raw[:100_000].count(each.encode()))
    guess = encodings.code_page(raw)
    for code_page in [guess] if guess in (None, "utf-8") else dict.fromkeys((guess, *encodings.CODE_PAGES)):
        for separator in separators:
            yield Grid(partial(_rows, raw, code_page or "utf-8", separator, label), lines + 1, code_page=code_page)


def _narrow(raw: bytes, label: str) -> bytes:
    """UTF-16 and UTF-32 as UTF-8, and no byte-order mark."""
    if wide := encodings.wide_encoding(raw):
        raw = raw.decode(wide, errors="replace").encode()
    if raw.startswith((b"%PDF", b"{\\rtf", b"\x1f\x8b")) or len(re.findall(rb"[\x00-\x08]", raw[:2000])) > 10:
        raise InputError(f"{label}: is neither CSV nor a workbook. Save the table as CSV or .xlsx.")
    return raw.removeprefix(codecs.BOM_UTF8)


def _refuse_long_lines(raw: bytes, label: str) -> None:
    for end in range(_LONGEST_LINE, len(raw), _LONGEST_LINE):
        if all(raw.find(mark, end - _LONGEST_LINE, end) < 0 for mark in (b"\n", b"\r")):
            line = raw.count(b"\n", 0, end) + 1
            raise InputError(
                f"{label}:{line}: this line is over {_LONGEST_LINE:,} characters long, so it is no row of a table. "
                "Check that it is the right file, and that its rows end in line breaks."
            )


def _rows(raw: bytes, encoding: str, separator: str, label: str) -> Iterator[tuple[int, CellRow]]:
    text = io.TextIOWrapper(io.BytesIO(raw), encoding=encoding, errors="replace", newline="")
    reader = csv.reader(text, delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            if reader.line_num > line and any(_holds_rows(cell, separator, len(row)) for cell in row):
                raise csv.Error
            yield line, row
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f'{label}:{line}: a quote (") opens here and is not closed, so it would swallow the rows below. '
            "Close it, or if it is a ditto mark, write the value out."
        ) from None


def _holds_rows(cell: str, separator: str, width: int) -> bool:
    """A cell of several lines is a remark, unless it has a row's worth of separators and a date or a bare quote."""
    if len(cell.splitlines()) < 2 or cell.count(separator) < max(width - 1, 2):
        return False
    return cell.lstrip(" ")[0] in f"{separator}\r\n" or bool(re.search(r"\d[-/.:]\d+[-/.: ]\d", cell))
