"""Finding the header row, and the wanted columns in it."""

import re
import unicodedata
from collections.abc import Sequence
from difflib import get_close_matches
from itertools import islice
from typing import NamedTuple

from acterm.errors import InputError, shown
from acterm.tables.cells import Grid, Row, text_of
from acterm.tables.options import ReadOptions
from acterm.tables.wanted_columns import WantedColumn

_ROWS_SEARCHED = 200
_MOST_LISTED = 40


class Header(NamedTuple):
    """A row that may be the header. `places` says which of its cells heads each column that was found."""

    grid: Grid
    number: int
    cells: list[str]
    places: dict[str, int]
    above: list[list[str]]

    @property
    def merit(self) -> tuple[int, int]:
        words = sum(any(map(str.isalpha, cell)) and not re.search(r"\d\d", cell) for cell in self.cells)
        return len(self.places), words


class MissingColumns(InputError):
    """`found` holds the names of the columns that the table does have."""

    found: frozenset[str] = frozenset()


def key(header: str) -> str:
    """A header without its case, width, spaces and punctuation."""
    plain = unicodedata.normalize("NFKC", header).casefold()
    return "".join(filter(str.isalnum, plain)) or plain.strip()


def wanted_keys(columns: Sequence[WantedColumn], options: ReadOptions) -> dict[str, list[str]]:
    """The keys that each column answers to. Columns that the user names come first, and so choose first."""
    names = [column.name for column in columns]
    chosen = {str(name).casefold(): str(header) for name, header in options.columns.items()}
    for name in chosen:
        if name not in names:
            raise InputError(f"--column: {shown(name)} is not a column's name. Write one of: {', '.join(names)}.")
    if len({key(header) for header in chosen.values()}) < len(chosen):
        raise InputError("--column: one header is given for two columns. Give each its own.")
    wanted = {name: [key(header)] for name, header in chosen.items()}
    for column in columns:
        if column.name not in chosen or options.several:
            wanted.setdefault(column.name, []).extend(map(key, (*column.aliases, column.name)))
    return wanted


def best_header(grid: Grid, wanted: dict[str, list[str]]) -> Header:
    """The first of the rows that name the most columns."""
    best = Header(grid, 0, [], {}, [])
    above: list[list[str]] = []
    for number, row in islice(((n, row) for n, row in grid.rows() if any(row)), _ROWS_SEARCHED):
        cells = [text_of(cell)[:200] for cell in row]
        header = Header(grid, number, cells, _places(cells, wanted), above[:])
        if header.merit > best.merit or not best.cells:
            best = header
        if len(best.places) == len(wanted):
            break
        above.append(cells)
    return best


def _places(cells: Row, wanted: dict[str, list[str]]) -> dict[str, int]:
    """A header may carry a remark in brackets, as in `ETA (local)`, unless the remark changes its unit to TEU."""
    whole = [key(cell) for cell in cells]
    bare = [key(re.sub(r"(?i)[(\[](?!\s*teu).*", "", cell)) for cell in cells]
    places: dict[str, int] = {}
    for name, keys in wanted.items():
        matches = (i for each in keys for row in (whole, bare) if each in row for i, k in enumerate(row) if k == each)
        place = next((i for i in matches if i not in places.values()), None)
        if place is not None:
            places[name] = place
    return places


def missing(header: Header, columns: Sequence[WantedColumn], options: ReadOptions) -> list[WantedColumn]:
    named = () if options.several else [str(name).casefold() for name in options.columns]
    return [each for each in columns if each.name not in header.places and (each.required or each.name in named)]


def refusal(label: str, header: Header, absent: Sequence[WantedColumn], options: ReadOptions) -> MissingColumns:
    """Lists the file's headers, and shows the options to copy."""
    headers = [cell for cell in header.cells if cell]
    if not headers:
        return MissingColumns(f"{label}: is empty. Check that it is the right file, and that the export finished.")
    unused = {key(cell): cell for i, cell in enumerate(header.cells) if cell and i not in header.places.values()}
    mends = []
    for column in absent:
        spellings = (options.columns.get(column.name, column.name), *column.aliases)
        close = [match for each in spellings for match in get_close_matches(key(str(each)), unused, 1, 0.8)]
        mends.append(f'--column "{column.name}={shown(unused.pop(close[0])) if close else "HEADER"}"')
    names = [
        f"{each.name} ({shown(options.columns[each.name])})" if each.name in options.columns else each.name
        for each in absent
    ]
    listed = ", ".join(map(shown, headers[:_MOST_LISTED])) + (", ..." if len(headers) > _MOST_LISTED else "")
    error = MissingColumns(
        f"{label}: no column was found for {', '.join(names)}. Its headers are: {listed}.",
        f"Say which is which: {' '.join(mends)}",
    )
    error.found = frozenset(header.places)
    return error
