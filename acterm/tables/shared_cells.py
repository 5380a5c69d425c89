"""Several counts in one cell, such as `500 / 400 / 20` under `Discharge / Load / Shift`, as columns of their own."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from acterm.tables.columns import TableOptions, matches
from acterm.tables.grid import CellRow, Grid, text_of
from acterm.tables.headers import Header, WantedColumns, best_header

# A slash or a bar, but not the one inside an abbreviation such as S/H.
_BETWEEN_NAMES = re.compile(r"(?<!\b[A-Za-z])[/／|]|[/／|](?![A-Za-z]\b)")
_BETWEEN_COUNTS = re.compile(r"[/／|]")
_IN_BRACKETS = re.compile(r"(?s)(.*)[(\[]([^()\[\]]*[/／|][^()\[\]]*)[)\]](.*)")


def with_cells_split(header: Header, choices: Sequence[WantedColumns], options: TableOptions) -> Header:
    """The header of the same table with such a column split, if that finds more of the wanted columns."""
    counted = [column for column in header.columns if column.holds == "count"]
    row_below = islice((row for number, row in header.grid.rows() if number > header.number), 1)
    for row in (*header.rows, *row_below):  # The names may stand in the second row of a header.
        for place, heading in enumerate(map(text_of, row)):
            names = _names(heading)
            if len(matches(names, counted, options)) > 1:
                split = best_header(_split(header.grid, place, heading, names), choices, options)
                if len(split.places) > len(header.places):
                    return split
    return header


def _names(heading: str) -> list[str]:
    """A header for each count. Words around the list, such as a unit, go with each: `Load (TEU)`."""
    bracketed = _IN_BRACKETS.fullmatch(heading)
    before, names, after = bracketed.groups() if bracketed else ("", heading, "")
    parts = [part.split() for part in _BETWEEN_NAMES.split(names)]
    fewest = min(map(len, parts))
    if len(parts) < 2 or not fewest:
        return []
    first, *middle, last = parts
    shared = " ".join([before, *first[:-fewest], *last[fewest:], after]).strip(" \n:()[]")
    own = [" ".join(part) for part in (first[-fewest:], *middle, last[:fewest])]
    return [f"{name} ({shared})" if shared else name for name in own]


def _split(grid: Grid, place: int, heading: str, names: list[str]) -> Grid:
    added = len(names) - 1

    def parts(cell: Any) -> list[Any]:
        text = text_of(cell)
        if text == heading:
            return names
        counts = _BETWEEN_COUNTS.split(text)
        if len(counts) == len(names):
            return counts
        if any(map(str.isdecimal, text)):  # It must not pass for the first count alone.
            cell = f"{text} (not {len(names)} counts)"
        return [cell, *[""] * added]

    def rows() -> Iterator[tuple[int, CellRow]]:
        for number, row in grid.rows():
            yield number, [*row[:place], *parts(row[place]), *row[place + 1 :]] if place < len(row) else row

    def moved(old: int) -> range:
        return range(old + added * (old > place), old + added * (old >= place) + 1)

    struck = {row: {new for old in places for new in moved(old)} for row, places in grid.marks.struck.items()}
    unworked = [(row, moved(old)[0], name) for row, old, name in grid.marks.unworked]
    return grid._replace(rows=rows, marks=grid.marks._replace(struck=struck, unworked=unworked))
