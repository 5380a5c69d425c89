"""The marks of an OpenDocument workbook (.ods), and how far its sheets reach."""

import re
from collections.abc import Iterator
from typing import NamedTuple
from zipfile import ZipFile

from acterm.tables.grid import UNNAMED_ERROR, Marks
from acterm.tables.marks.packed_xml import attribute, chunks, part, text

CONTENT = "content.xml"
_ELEMENT = re.compile(
    rb"<table:(table|table-column|table-row|(?:covered-)?table-cell)( [^>]*?)?(/?)>(?:\s*<text:p>([^<]*))?"
)
_STYLE = re.compile(rb"(?s)<style:style( [^>]*[^/])>(.*?)</style:style>")


class _FilledCell(NamedTuple):
    """A cell, which may be repeated over `rows` and `places`. `about` and `about_row` hold the tags' attributes."""

    sheet: str
    rows: range
    places: range
    about: bytes
    about_row: bytes
    columns: list[tuple[range, bytes]]
    shown: bytes

    def style(self, place: int) -> str:
        """The name of its own style, or else of its row's, or else of its column's."""
        about_column = next((about for places, about in self.columns if place in places), b"")
        inherited = (attribute(about, b"default-cell-style-name") for about in (self.about_row, about_column))
        return attribute(self.about, b"style-name") or next(filter(None, inherited), "")


def extents(archive: ZipFile) -> Iterator[tuple[int, int]]:
    """The rows and columns reached so far in a sheet, again and again, so that the caller can stop early."""
    widths: dict[str, int] = {}
    for cell in _filled_cells(archive):
        widths[cell.sheet] = max(widths.get(cell.sheet, 0), cell.places.stop)
        yield cell.rows.stop - 1, widths[cell.sheet]


def marks(archive: ZipFile, sheet: str) -> Marks:
    struck_styles = _struck_styles(archive)
    hidden, struck, errors = set[int](), dict[int, set[int]](), dict[int, dict[int, str]]()
    for cell in (each for each in _filled_cells(archive) if each.sheet == sheet):
        if b'visibility="collapse"' in cell.about_row or b'visibility="filter"' in cell.about_row:
            hidden.update(cell.rows)
        if struck_styles and (places := {place for place in cell.places if cell.style(place) in struck_styles}):
            for row in cell.rows:
                struck.setdefault(row, set()).update(places)
        if b'value-type="error"' in cell.about:
            for row in cell.rows:
                errors.setdefault(row, {}).update(dict.fromkeys(cell.places, text(cell.shown) or UNNAMED_ERROR))
    return Marks(frozenset(hidden), struck, errors=errors)


def _struck_styles(archive: ZipFile) -> set[str]:
    """The names of the styles that strike text through, themselves or by the style that they are based on."""
    struck = set()
    for about, body in _STYLE.findall(part(archive, "styles.xml") + next(chunks(archive, CONTENT))):
        own = attribute(body, b"text-line-through-style")
        if own != "none" and (own or attribute(about, b"parent-style-name") in struck):
            struck.add(attribute(about, b"name"))
    return struck


def _filled_cells(archive: ZipFile) -> Iterator[_FilledCell]:
    sheet, rows, place, about_row, columns = "", range(1), 0, b"", list[tuple[range, bytes]]()
    for chunk in chunks(archive, CONTENT):
        for kind, about, is_empty, shown in _ELEMENT.findall(chunk):
            repeats = int(attribute(about, b"number-(?:rows|columns)-repeated")) if b"-repeated" in about else 1
            if kind == b"table":
                sheet, rows, place, columns = attribute(about, b"name"), range(1), 0, []
            elif kind == b"table-row":
                rows, place, about_row = range(rows.stop, rows.stop + repeats), 0, about
            else:
                places, place = range(place, place + repeats), place + repeats
                if kind == b"table-column":
                    columns.append((places, about))
                elif not is_empty or b"value" in about:
                    yield _FilledCell(sheet, rows, places, about, about_row, columns, shown)
