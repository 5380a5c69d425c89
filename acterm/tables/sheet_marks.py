"""What python-calamine does not show of a packed workbook: how far a sheet reaches, and marks on rows and cells.

The XML is searched as it streams past. A library that builds every cell would take many times as long as reading.
"""

import re
from collections.abc import Iterator
from html import unescape
from itertools import count
from zipfile import ZipFile

from acterm.tables.grid import Marks

_CHUNK_BYTES = 1 << 22
_TAG = rb"<(?:\w+:)?%s\b"
_FILLED_CELL = rb'c r="([A-Z]{%s})(\d+)"[^>]*(?<!/)>'
_HIDDEN_ROW = re.compile(_TAG % b"row" + rb'(?=[^>]*hidden="(?:1|true)")[^>]* r="(\d+)"')
_FORMULA = re.compile(
    rb'c r="([A-Z]+)(\d+)"([^>]*)><(?:\w+:)?f\b[^>]*(?:/>|>[^<]*</(?:\w+:)?f>)(?:<(?:\w+:)?v>([^<]*)<)?'
)
_OPEN_PART = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)( [^>]*?)?(/?)>")


def cell_name(row: int, column: int) -> str:
    """`C2` for row 2 and the column at place 2."""
    letters = ""
    while column >= 0:
        column, letter = divmod(column, 26)
        letters, column = chr(ord("A") + letter) + letters, column - 1
    return f"{letters}{row}"


def extents(archive: ZipFile) -> Iterator[tuple[int, int]]:
    """The rows and columns reached so far in a sheet, again and again, so that the caller can stop early."""
    for name in archive.namelist():
        height, width = 0, 26
        if name == "content.xml":
            yield from ((row, column) for _, row, column, _ in _open_document_rows(archive))
        for chunk in _chunks(archive, name):  # Reading every part also proves the sizes that the archive states.
            if "worksheets/" in name:
                height = max([height, *(int(row) for _, row in re.findall(_FILLED_CELL % b"1,3", chunk[-20_000:]))])
                for letters, row in dict(re.findall(_FILLED_CELL % b"2,3", chunk)).items():
                    height, width = max(height, int(row)), max(width, _place(letters) + 1)
                yield height, width


def marks(archive: ZipFile, sheet: str) -> Marks:
    if "content.xml" in archive.namelist():
        rows = _open_document_rows(archive)
        return Marks(frozenset(row for name, row, _, is_hidden in rows if is_hidden and name == sheet))
    book, struck_styles = _part(archive, "xl/workbook.xml"), _struck_styles(_part(archive, "xl/styles.xml"))
    # A program that writes formulas without working them out leaves no value, or 0 and this request.
    asks_to_calculate = re.search(rb'fullCalcOnLoad="(?:1|true)"', book)
    hidden, unworked, struck = set[int](), list[tuple[int, int]](), dict[int, set[int]]()
    for chunk in _chunks(archive, _sheet_part(archive, book, sheet)):
        hidden.update(map(int, _HIDDEN_ROW.findall(chunk)) if b"hidden=" in chunk else ())
        for letters, row, about, value in _FORMULA.findall(chunk) if re.search(rb"[<:]f[ >]", chunk) else ():
            if (not value and b't="str"' not in about) or (asks_to_calculate and value == b"0"):
                unworked.append((int(row), _place(letters)))
        for letters, row in (
            re.findall(rb'c r="([A-Z]+)(\d+)"[^>]* s="(?:%s)"' % struck_styles, chunk) if struck_styles else ()
        ):
            struck.setdefault(int(row), set()).add(_place(letters))
    return Marks(frozenset(hidden), struck, unworked)


def _place(letters: bytes) -> int:
    return int(sum((letter - ord("@")) * 26**power for power, letter in enumerate(reversed(letters)))) - 1


def _part(archive: ZipFile, name: str) -> bytes:
    return archive.read(name) if name in archive.namelist() else b""


def _chunks(archive: ZipFile, name: str) -> Iterator[bytes]:
    """Cut after a row, so that no cell lies in two."""
    if name not in archive.namelist():
        return
    rest = b""
    with archive.open(name) as stream:
        while chunk := stream.read(_CHUNK_BYTES):
            whole, end, rest = (rest + chunk).rpartition(b"row>")
            if not end:
                whole, rest = rest, b""
            yield whole + end
    yield rest


def _attribute(tag: bytes, name: bytes) -> str:
    found = re.search(rb'[ :]%s="([^"]*)"' % name, tag)
    return unescape(found[1].decode(errors="replace")) if found else ""


def _sheet_part(archive: ZipFile, book: bytes, sheet: str) -> str:
    ids = [
        _attribute(tag, b"id")
        for tag in re.findall(_TAG % b"sheet" + b"[^>]*", book)
        if _attribute(tag, b"name") == sheet
    ]
    for tag in re.findall(rb"<Relationship\b[^>]*", _part(archive, "xl/_rels/workbook.xml.rels")):
        if _attribute(tag, b"Id") in ids:
            target = _attribute(tag, b"Target")
            return target[1:] if target.startswith("/") else f"xl/{target}"
    return ""


def _struck_styles(styles: bytes) -> bytes:
    """The numbers of the cell styles whose font is struck through, as alternatives of a pattern."""
    fonts, formats = (
        b"".join(re.findall(rb"(?s)<%s\b.*?</%s>" % (tag, tag), styles)[:1]) for tag in (b"fonts", b"cellXfs")
    )
    is_struck = [re.search(rb'<strike(?: val="(?:1|true)")? ?/>', font) for font in re.split(rb"<font[ >/]", fonts)[1:]]
    struck = {str(number) for number, found in enumerate(is_struck) if found}
    tags = re.findall(rb"<xf\b[^>]*", formats)
    return b"|".join(b"%d" % number for number, tag in zip(count(), tags) if _attribute(tag, b"fontId") in struck)


def _open_document_rows(archive: ZipFile) -> Iterator[tuple[str, int, int, bool]]:
    """For each filled row of an .ods: its sheet, its last number, the columns reached so far, and if it is hidden."""
    sheet, row, column, width, is_hidden, told = "", 0, 0, 0, False, 0
    for chunk in _chunks(archive, "content.xml"):
        for kind, about, is_empty in _OPEN_PART.findall(chunk):
            repeats = _attribute(about, b"number-(?:rows|columns)-repeated") if b"-repeated" in about else "1"
            if kind == b"table":
                sheet, row, width, told = _attribute(about, b"name"), 0, 0, 0
            elif kind == b"table-row":
                row, column, is_hidden = row + int(repeats), 0, b"visibility=" in about
            else:
                column += int(repeats)
                if (not is_empty or b"value" in about) and (row > told or column > width):
                    width, told = max(width, column), row
                    yield sheet, row, width, is_hidden
