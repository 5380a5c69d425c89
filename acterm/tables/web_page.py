"""The tables of a web page or of Excel's XML, which business software often exports under the name of a workbook."""

import re
from collections.abc import Iterator
from functools import partial
from html.parser import HTMLParser

from acterm.errors import InputError
from acterm.tables.grid import Grid

_MOST_BYTES = 60_000_000  # The parser is pure Python, and takes about a minute for this.
_WIDEST_SPAN = 200


def is_one(raw: bytes) -> bool:
    return bool(re.match(rb"(?i)\s*<(\?xml|!doctype|!--|html|head|body|meta|style|div|table)", raw[:200]))


def grids(raw: bytes, code_page: str | None, label: str) -> Iterator[Grid]:
    if len(raw) > _MOST_BYTES:
        raise InputError(
            f"{label}: is a web page of over {_MOST_BYTES // 10**6} MB. Open it in Excel, and save as CSV."
        )
    parser = _Tables()
    parser.feed(raw.decode(code_page or "utf-8", errors="replace"))
    parser.close()
    tables = [rows for rows in parser.tables if rows]
    if not tables:
        raise InputError(f"{label}: is a web page or XML with no table. Open it in Excel, and save as .xlsx.")
    for number, rows in enumerate(tables, 1):
        cells = [[" ".join(cell.split()) for cell in row] for row in rows]
        yield Grid(partial(enumerate, cells, 1), len(cells), f"table {number}", code_page=code_page)


class _Tables(HTMLParser):
    """A cell that spans others holds its text in the first of them, as in a workbook."""

    def __init__(self) -> None:
        super().__init__()
        self.tables: list[list[list[str]]] = []
        self._open: list[list[list[str]]] = []
        self._covered: set[tuple[int, int]] = set()
        self._cell: tuple[list[str], int] | None = None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self.tables.append([])
            self._open.append(self.tables[-1])
            self._covered, self._cell = set(), None
        elif tag in ("tr", "row") and self._open:
            self._open[-1].append([])
        elif tag in ("td", "th", "cell") and self._open and self._open[-1]:
            self._add_cell({name: min(int(text), _WIDEST_SPAN) for name, text in attrs if text and text.isdecimal()})
        elif tag in ("br", "p"):
            self.handle_data(" ")

    def _add_cell(self, numbers: dict[str, int]) -> None:
        line, row = len(self._open[-1]), self._open[-1][-1]
        while (line, len(row)) in self._covered or len(row) + 1 < numbers.get("ss:index", 0):
            row.append("")
        across = max(numbers.get("colspan", 1), numbers.get("ss:mergeacross", 0) + 1)
        down = range(1, numbers.get("rowspan", 1))
        self._covered |= {(line + lower, len(row) + later) for lower in down for later in range(across)}
        self._cell = row, len(row)
        row += [""] * across

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "cell", "data", "tr", "row", "table"):
            self._cell = None
        if tag == "table" and self._open:
            self._open.pop()

    def handle_data(self, data: str) -> None:
        if self._cell:
            self._cell[0][self._cell[1]] += data
