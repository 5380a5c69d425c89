"""Finding the header, in one row or two."""

import math
import re
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from acterm.errors import InputError, shown
from acterm.tables import counts, timestamps
from acterm.tables.columns import Match, TableOptions, WantedColumn, is_none, matches
from acterm.tables.grid import Grid, text_of
from acterm.tables.header_words import amount_header, key

_ROWS_SEARCHED = 200
_WIDEST = 2_000  # Cells of a row that are looked at; no export has as many columns.
_ROWS_SAMPLED, _CELLS_SAMPLED = 2_000, 30  # To tell what a column holds, though many of its cells may be blank.

WantedColumns = Sequence[WantedColumn]


class Header(NamedTuple):
    """A row that may be the header, or two as one. `number` is the last of them, and `rows` has each as written."""

    grid: Grid
    number: int
    cells: list[str]
    columns: WantedColumns
    places: dict[str, Match]
    above: list[list[str]]
    rows: list[list[str]]

    @property
    def merit(self) -> tuple[int, int]:
        words = sum(any(map(str.isalpha, cell)) and not re.search(r"\d\d", cell) for cell in self.cells)
        return len(self.places), words


class Sample:
    """The first rows under a header, which show what kind of cell each column holds."""

    def __init__(self, header: Header, options: TableOptions) -> None:
        below = (row for number, row in header.grid.rows() if number > header.number and any(row))
        self._rows, self._date_format = list(islice(below, _ROWS_SAMPLED)), options.date_format

    def holds(self, column: WantedColumn, places: tuple[int, ...]) -> bool:
        """Whether at least half of the filled cells at these places are of the column's kind."""
        if column.holds == "text":
            return True
        below = (row[place] for row in self._rows for place in places if place < len(row))
        cells = list(islice((cell for cell in below if any(map(str.isalnum, text_of(cell)))), _CELLS_SAMPLED))
        if not cells:
            return column.holds == "count" and not column.required
        if column.holds == "count":
            read = sum(not math.isnan(each) for each in counts.read_all(cells, unit_words=column.unit_words))
            return 2 * read >= len(cells)
        read = sum(timestamps.read(cell, self._date_format) is not None for cell in cells)
        return 2 * read * len(places) >= len(cells)  # Of a date and its time, only the date can be read alone.


def check_names(columns: WantedColumns, options: TableOptions) -> None:
    names = [column.name for column in columns]
    for name, header in options.columns.items():
        if name not in names:
            raise InputError(f"--column: {shown(name)} is not a column's name. Write one of: {', '.join(names)}.")
        if is_none(header) and columns[names.index(name)].required and not columns[names.index(name)].amount:
            raise InputError(f"--column: {name} is needed, so it cannot be none. Give its header.")
    given = [key(header) for header in options.columns.values() if not is_none(header)]
    if len(set(given)) < len(given):
        raise InputError("--column: one header is given for two columns. Give each its own.")


def best_header(grid: Grid, choices: Sequence[WantedColumns], options: TableOptions) -> Header:
    """The first of the rows that name the most columns, under the first of the `choices` that fits as well as any."""
    filled = ((number, row) for number, row in grid.rows() if any(row))
    rows: list[tuple[int, list[str]]] = []
    best, at = Header(grid, 0, [], choices[0], {}, [], []), 0

    def header(cells: list[str], first: int, last: int) -> Header:
        above, own = ([row for _, row in part] for part in (rows[:first], rows[first : last + 1]))
        tried = [
            Header(grid, rows[last][0], cells, each, matches(cells, each, options), above, own) for each in choices
        ]
        return max(tried, key=lambda each: (not missing(each, options), len(each.places)))

    for index, (number, row) in enumerate(islice(filled, _ROWS_SEARCHED)):
        rows.append((number, cells := [text_of(cell)[:200] for cell in row[:_WIDEST]]))
        if index and _holds_data(cells):
            if best.cells and not missing(best, options):
                break
            continue
        single = header(cells, index, index)
        if single.merit > best.merit or not best.cells:
            best, at = single, index
        if index and number == rows[index - 1][0] + 1 and not _holds_data(upper := rows[index - 1][1]):
            pair = header(_stacked(upper, cells, choices, options), index - 1, index)
            is_closer = len(pair.places) == len(best.places) and at >= index - 1 and _says_more(pair, best)
            if len(pair.places) > len(best.places) or is_closer:
                best, at = pair, index
    return best


def by_its_cells(header: Header, choices: Sequence[WantedColumns], options: TableOptions) -> Header:
    """The same row, with the next header that fits wherever the cells under the first are of another kind."""
    fits = Sample(header, options).holds

    def merit(each: Header) -> tuple[bool, int, int]:
        found = [(column, each.places[column.name]) for column in each.columns if column.name in each.places]
        return not missing(each, options), sum(fits(column, match.cells) for column, match in found), len(found)

    tried = [header._replace(columns=each, places=matches(header.cells, each, options, fits)) for each in choices]
    return max(tried, key=merit)


def _holds_data(cells: Sequence[str]) -> bool:
    return any(cell[:1].isalnum() and timestamps.read(cell) for cell in cells[:60] if len(cell) > 4)


def _stacked(upper: list[str], lower: list[str], choices: Sequence[WantedColumns], options: TableOptions) -> list[str]:
    """A merged cell holds its text in its first column, so the upper row's text runs on over the lower's."""
    columns = [column for each in choices for column in each]
    is_title = sum(map(bool, upper)) == 1 and bool(upper[0])
    cells, running = [], ""
    for index in range(max(len(upper), len(lower))):
        top, bottom = (row[index] if index < len(row) else "" for row in (upper, lower))
        running = "" if is_title else top or (running if bottom else "")
        joined = f"{running} {bottom}".strip()
        if running and bottom and not matches([joined], columns, options) and matches([bottom], columns, options):
            joined = f"{bottom} ({running})"
        cells.append(bottom if running == bottom else joined)
    return cells


def _says_more(pair: Header, single: Header) -> bool:
    """Whether the second row gives a unit or parts of a column, or tells two columns apart."""

    def meaning(header: Header) -> list[object]:
        amounts = [(header.places.get(column.name), column.amount) for column in header.columns]
        units = [amount_header(header.cells[match.cells[0]], words).unit for match, words in amounts if match and words]
        return [header.places, units]

    return meaning(pair) != meaning(single)


def missing(header: Header, options: TableOptions) -> list[WantedColumn]:
    def is_needed(column: WantedColumn) -> bool:
        if column.name not in options.columns:
            return column.required
        return not is_none(options.columns[column.name]) and (column.required or not options.several)

    return [column for column in header.columns if column.name not in header.places and is_needed(column)]
