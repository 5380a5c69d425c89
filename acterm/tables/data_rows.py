"""The rows under a header: which are data, and which are totals, notes or the header again."""

import re
from array import array
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from acterm.arrays import Ints
from acterm.tables import timestamps
from acterm.tables.grid import CellRow, text_of
from acterm.tables.header_words import key
from acterm.tables.headers import Header
from acterm.tables.table import CodedColumn

EMPTY, REPEATED_HEADER, TOTALS, NOTE = "empty row", "repeated header", "totals row", "title or note"
NOT_CHOSEN, STRUCK_OUT = "not chosen by --where", "struck out"
_TOTAL = re.compile(
    r"(?i)\W*(?:(?:grand|sub)[- ]?)?(?:totals?|totaal|totale|sum|summe|gesamt\w*|average|count|tổng"
    r"|합 ?계|총 ?계|소 ?계|계|合计|总计|合計|總計|итого|всего)\b"
)
_DIGIT = re.compile(r"\d")


class DataRows(NamedTuple):
    """`cells` is by place in the header. `overlong` numbers the rows that have more cells than the header."""

    rows: Ints
    cells: dict[int, CodedColumn]
    skipped: Counter[str]
    overlong: list[int]
    struck: list[int]


def collect(
    header: Header, chosen: Mapping[int, set[str]], keep_others: bool, on_rows: Callable[[int, int], None]
) -> DataRows:
    """Gather the cells of the wanted columns, or with `keep_others` of all, from the rows that are data.

    `chosen` has the values that a row must have at a place. `on_rows` hears the row reached and the rows kept.
    """
    places = [index for place in header.places.values() for index in (*place.cells, *place.rivals)]
    timed = [i for each in header.columns if each.holds == "time" for i in _cells_of(header, each.name)]
    places, marks = list(dict.fromkeys(places)), header.grid.marks
    gathered = range(len(header.cells)) if keep_others else places
    width = max([*gathered, *chosen]) + 1
    seen: list[dict[Any, int]] = [{} for _ in gathered]
    codes = [array("i") for _ in gathered]
    numbers, skipped = array("q"), Counter[str]()
    doubtful: list[tuple[int, str]] = []
    overlong, struck = [], []
    for number, row in header.grid.rows():
        if number <= header.number:
            continue
        if len(row) < width:
            row = [*row, *[""] * (width - len(row))]
        if_last = None
        if not _is_plainly_data(row, timed):
            if reason := _no_data(row, header, timed):
                skipped[reason] += 1
                continue
            if_last = _no_data_if_last(row, header, timed)
        if chosen and any(comparable(row[place]) not in values for place, values in chosen.items()):
            skipped[if_last or NOT_CHOSEN] += 1
            continue
        if number in marks.struck and all(place in marks.struck[number] for place in places if row[place] != ""):
            skipped[STRUCK_OUT] += 1
            struck.append(number)
            continue
        if if_last:
            doubtful.append((len(numbers), if_last))
        if len(row) > len(header.cells) and header.grid.sheet is None and _is_overlong(row, header, places):
            overlong.append(number)
        numbers.append(number)
        for place, values, column in zip(gathered, seen, codes, strict=True):
            column.append(values.setdefault(row[place], len(values)))
        if not len(numbers) % 4096:
            on_rows(number, len(numbers) - len(doubtful))
    kept = len(numbers)
    while doubtful and doubtful[-1][0] == kept - 1:
        kept, reason = doubtful.pop()
        skipped[reason] += 1
    on_rows(header.grid.size, kept)
    cells = {}
    for place, values, column in zip(gathered, seen, codes, strict=True):
        used = np.array(column[:kept], dtype=np.intp)
        cells[place] = CodedColumn(list(values)[: used.max(initial=-1) + 1], used)
    return DataRows(np.array(numbers[:kept], dtype=np.int64), cells, skipped, overlong, struck)


def comparable(cell: object) -> str:
    """A cell as --where compares it."""
    return " ".join(text_of(cell).split()).casefold()


def _cells_of(header: Header, name: str) -> tuple[int, ...]:
    return header.places[name].cells if name in header.places else ()


def _is_overlong(row: CellRow, header: Header, places: Sequence[int]) -> bool:
    """A separator inside a cell pushes the rest along: past the header, or a number into an empty last column."""
    last = len(header.cells) - 1
    if any(map(text_of, row[last + 1 :])):
        return True
    return last not in places and bool(header.cells[last]) and last - 1 in places and text_of(row[last]).isdecimal()


def _is_plainly_data(row: CellRow, timed: Sequence[int]) -> bool:
    """The quick test that nearly every row passes: it has a date, and something else."""
    filled = len(row) - row.count("")
    for place in timed:
        cell = row[place]
        if filled > 1 and (hasattr(cell, "year") or (isinstance(cell, str) and len(cell) > 7 and cell[0].isdigit())):
            return not str(row[0]).startswith("# ")
    return False


def _no_data(row: CellRow, header: Header, timed: Sequence[int]) -> str | None:
    cells = [text_of(cell) for cell in row]
    filled = [cell for cell in cells if cell]
    if not any(any(map(str.isalnum, cell)) for cell in filled):
        return EMPTY
    if any([*map(key, filled)] == [key(cell) for cell in each if cell] for each in header.rows):
        return REPEATED_HEADER
    if all(key(cells[i]) == key(header.cells[i]) for place in header.places.values() for i in place.cells):
        return REPEATED_HEADER
    if filled[0].startswith("# ") or any(filled == [cell for cell in title if cell] for title in header.above):
        return NOTE
    if any(_TOTAL.fullmatch(cell.rstrip(": ")) for cell in filled[:2]) and not _has_date(row, timed):
        return TOTALS
    if len(filled) == 1 and (_TOTAL.match(filled[0]) or re.match(r"(?i)page \d|displaying \d", filled[0])):
        return NOTE
    return None


def _has_date(row: CellRow, timed: Sequence[int]) -> bool:
    return any(timestamps.read(row[place]) for place in timed)


def _no_data_if_last(row: CellRow, header: Header, timed: Sequence[int]) -> str | None:
    """Below the table, a lone remark is a footnote and bare numbers are sums. Inside it they are faulty rows."""
    filled = [text for cell in row if (text := text_of(cell))]
    if header.number == 0 or _has_date(row, timed):
        return None  # Rows in memory have no footer.
    if len(filled) == 1 or not any(text_of(row[i]) for place in header.places.values() for i in place.cells):
        return NOTE
    undated = not any(_DIGIT.search(text_of(row[place])) for place in timed)
    if undated and (_TOTAL.match(filled[0]) or all(re.fullmatch(r"[\d., ]+", cell) for cell in filled)):
        return TOTALS
    return None
