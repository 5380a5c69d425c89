"""The tables of a web page or of Excel's XML, which business software often exports under the name of a workbook."""

import re
from collections.abc import Iterator
from functools import partial
from html.parser import HTMLParser

from acterm.errors import InputError
from acterm.tables.grid import Grid, Marks

_MOST_BYTES = 60_000_000  # The parser is pure Python, and takes about a minute for this.
_WIDEST_SPAN = 200
_STRIKE = re.compile(rb"(?i)<(?:s|strike|del)[\s>]|line-through|strikethrough")


def is_one(raw: bytes) -> bool:
    """Whether the file starts as a page does, or with any tag and has a table further on."""
    start = raw.lstrip()[:200]
    if re.match(rb"(?i)<(\?xml|!doctype|!--|html|head|body|meta|style|div|table)", start):
        return True
    return start.startswith(b"<") and bool(re.search(rb"(?i)<(table|html)[\s>]", raw))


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
    marks = Marks(unseen="struck-out rows" if _STRIKE.search(raw) else None)
    for number, rows in enumerate(tables, 1):
        cells = [[" ".join(cell.split()) for cell in row] for row in rows]
        yield Grid(partial(enumerate, cells, 1), len(cells), f"table {number}", code_page=code_page, marks=marks)


class _Tables(HTMLParser):
    """A cell that spans others holds its text in the first of them, as in a workbook."""

    def __init__(self) -> None:
        super().__init__()
        self.tables: list[list[list[str]]] = []
        self._open: list[list[list[str]]] = []
        self._covered: set[tuple[int, int]] = set()
        self._cell: tuple[list[str], int] | None = None
        self._is_in_code = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._is_in_code = tag in ("script", "style")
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
        self._is_in_code = False
        if tag in ("td", "th", "cell", "data", "tr", "row", "table"):
            self._cell = None
        if tag == "table" and self._open:
            self._open.pop()

    def handle_data(self, data: str) -> None:
        if self._cell and not self._is_in_code:
            self._cell[0][self._cell[1]] += data
