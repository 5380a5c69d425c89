"""The rows under a header: which are data, and which are totals, notes or the header again."""

import re
from array import array
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acterm.tables import timestamps
from acterm.tables.cells import Row, text_of
from acterm.tables.headers import Header, key
from acterm.tables.input_table import CodedColumn
from acterm.tables.wanted_columns import WantedColumn

EMPTY, REPEATED_HEADER, TOTALS, NOTE = "empty row", "repeated header", "totals row", "title or note"
_TOTAL = re.compile(
    r"(?i)\W*(?:(?:grand|sub)[- ]?)?(?:totals?|totaal|totale|sum|summe|gesamt\w*|average|count|tổng"
    r"|합 ?계|총 ?계|소 ?계|계|合计|总计|合計|總計|итого|всего)\b"
)
_DIGIT = re.compile(r"\d")


class DataRows(NamedTuple):
    rows: NDArray[np.int64]
    cells: dict[str, CodedColumn]
    skipped: Counter[str]


def collect(header: Header, columns: Sequence[WantedColumn], on_rows: Callable[[int, int], None]) -> DataRows:
    """`on_rows` hears now and then the row reached and the count of data rows so far."""
    places = [header.places[column.name] for column in columns]
    timed = [place for place, column in zip(places, columns, strict=True) if column.holds == "time"]
    width = max(places) + 1
    seen: list[dict[Any, int]] = [{} for _ in places]
    codes = [array("i") for _ in places]
    numbers = array("q")
    skipped = Counter[str]()
    doubtful: list[tuple[int, str]] = []
    for number, row in header.grid.rows():
        if number <= header.number:
            continue
        if len(row) < width:
            row = [*row, *[""] * (width - len(row))]
        if not _is_plainly_data(row, timed):
            if reason := _no_data(row, header, timed):
                skipped[reason] += 1
                continue
            if reason := _no_data_if_last(row, header, columns):
                doubtful.append((len(numbers), reason))
        numbers.append(number)
        for place, values, column in zip(places, seen, codes, strict=True):
            column.append(values.setdefault(row[place], len(values)))
        if not len(numbers) % 4096:
            on_rows(number, len(numbers) - len(doubtful))
    kept = len(numbers)
    while doubtful and doubtful[-1][0] == kept - 1:
        kept, reason = doubtful.pop()
        skipped[reason] += 1
    on_rows(header.grid.size, kept)
    cells = {}
    for each, values, column in zip(columns, seen, codes, strict=True):
        used = np.array(column[:kept], dtype=np.intp)
        cells[each.name] = CodedColumn(list(values)[: used.max(initial=-1) + 1], used)
    return DataRows(np.array(numbers[:kept], dtype=np.int64), cells, skipped)


def _is_plainly_data(row: Row, timed: Sequence[int]) -> bool:
    """The quick test that nearly every row passes: it has a date, and something else."""
    filled = len(row) - row.count("")
    for place in timed:
        cell = row[place]
        if filled > 1 and (hasattr(cell, "year") or (isinstance(cell, str) and len(cell) > 7 and cell[0].isdigit())):
            return not str(row[0]).startswith("# ")
    return False


def _no_data(row: Row, header: Header, timed: Sequence[int]) -> str | None:
    cells = [text_of(cell) for cell in row]
    filled = [cell for cell in cells if cell]
    if not any(any(map(str.isalnum, cell)) for cell in filled):
        return EMPTY
    if all(key(cells[place]) == key(header.cells[place]) for place in header.places.values()):
        return REPEATED_HEADER
    if filled[0].startswith("# ") or any(filled == [cell for cell in title if cell] for title in header.above):
        return NOTE
    if any(_TOTAL.fullmatch(cell.rstrip(": ")) for cell in filled[:2]) and not _has_date(row, timed):
        return TOTALS
    if len(filled) == 1 and (_TOTAL.match(filled[0]) or re.match(r"(?i)page \d|displaying \d", filled[0])):
        return NOTE
    return None


def _has_date(row: Row, timed: Sequence[int]) -> bool:
    return any(timestamps.read(row[place]) for place in timed)


def _no_data_if_last(row: Row, header: Header, columns: Sequence[WantedColumn]) -> str | None:
    """Below the table, a lone remark is a footnote and bare numbers are sums. Inside it they are faulty rows."""
    filled = [text for cell in row if (text := text_of(cell))]
    own = {column.name: text_of(row[header.places[column.name]]) for column in columns}
    if header.number == 0 or _has_date(row, [header.places[each.name] for each in columns if each.holds == "time"]):
        return None  # Rows in memory have no footer.
    if len(filled) == 1 or not any(own.values()):
        return NOTE
    undated = not any(_DIGIT.search(own[column.name]) for column in columns if column.holds == "time")
    if undated and (_TOTAL.match(filled[0]) or all(re.fullmatch(r"[\d., ]+", cell) for cell in filled)):
        return TOTALS
    return None
