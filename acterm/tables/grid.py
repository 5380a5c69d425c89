"""Rows of cells, before anything is known of their meaning, and how many there may be."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from acterm.errors import InputError, shown

MOST_ROWS = 1_100_000  # A full sheet of Excel.
ROOM_FOR_TITLES = 1_000  # Rows above and below the table.
MOST_BYTES = 250_000_000  # That many rows of a wide export.
UNNAMED_ERROR = "#ERROR"  # For a workbook's error cell that does not say which error it is.

CellRow = Sequence[Any]


class Marks(NamedTuple):
    """What a sheet shows beside its values. Rows are by number, and cells by their place in the row.

    `unworked` has the row, place and name of each formula with no value, and `errors` the text of cells such as
    `#N/A`. `unseen` names the marks that this file may have and that cannot be read.
    """

    hidden: frozenset[int] = frozenset()
    struck: Mapping[int, set[int]] = {}
    unworked: Sequence[tuple[int, int, str]] = ()
    errors: Mapping[int, Mapping[int, str]] = {}
    unseen: str | None = None


class Grid(NamedTuple):
    """One way to see a source: a sheet of a workbook, or a text file under one encoding and separator.

    `rows()` starts afresh, and gives each row after the number that the user's own program shows for it.
    """

    rows: Callable[[], Iterator[tuple[int, CellRow]]]
    size: int
    sheet: str | None = None
    hidden: bool = False
    code_page: str | None = None
    marks: Marks = Marks()


def in_memory(source: Any, label: str) -> Grid:
    """A DataFrame of pandas or polars, or a list of dicts. Their first row is number 1."""
    if hasattr(source, "itertuples"):
        levels = [name for name in source.index.names if name is not None and name not in source.columns]
        frame = source.reset_index(level=levels) if levels else source
        frame = frame.astype(object).where(frame.notna(), None)
        headers, body = list(frame.columns), list(frame.itertuples(index=False, name=None))
        headers = [" ".join(map(str, each)) if isinstance(each, tuple) else each for each in headers]
    elif hasattr(source, "iter_rows"):
        headers, body = list(source.columns), list(source.iter_rows())
    else:
        is_list = isinstance(source, Iterable) and not isinstance(source, Mapping | bytes)
        records: list[Any] = list(source) if is_list else [None]
        if not all(isinstance(record, Mapping) for record in records):
            raise InputError(f"{label}: {shown(source)} is not a table. Give a path, a list of dicts or a DataFrame.")
        headers = list(dict.fromkeys(key for record in records for key in record))
        body = [[record.get(key) for key in headers] for record in records]
    cells = [[_plain(cell) for cell in row] for row in (headers, *body)]
    return Grid(lambda: enumerate(cells), len(cells))


def _plain(cell: Any) -> Any:
    if cell is None or str(cell) in ("nan", "NaT", "<NA>"):
        return ""
    if getattr(cell, "dtype", None) is not None:
        return str(cell) if cell.dtype.kind == "M" or cell.ndim else cell.item()
    return str(cell) if isinstance(cell, list | dict | set | tuple | bool) else cell


def text_of(cell: Any) -> str:
    """A cell as its user sees it: a workbook's 7.0 is 7."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return str(cell).strip().strip("\ufeff\u200b\x1a\x00")


def column_letters(place: int) -> str:
    """A column's name in a spreadsheet: `C` for place 2."""
    letters = ""
    while place >= 0:
        place, letter = divmod(place, 26)
        letters, place = chr(ord("A") + letter) + letters, place - 1
    return letters


def too_many_rows(label: str) -> InputError:
    return InputError(f"{label}: is past the limit of {MOST_ROWS:,} rows. Export a shorter period.")


def too_large(label: str, when: str = "") -> InputError:
    limit = f"{MOST_BYTES // 1_000_000} MB"
    return InputError(f"{label}: is past the limit of {limit}{when}. Export a shorter period, or fewer columns.")
