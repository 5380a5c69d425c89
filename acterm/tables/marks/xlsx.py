"""The marks of an .xlsx workbook, and how far its sheets reach."""

import re
from collections.abc import Iterator
from itertools import count
from zipfile import ZipFile

from acterm.tables.grid import UNNAMED_ERROR, Marks
from acterm.tables.marks.packed_xml import attribute, chunks, part, text

WORKBOOK = "xl/workbook.xml"
_TAG = rb"<(?:\w+:)?%s\b"
_FILLED_CELL = rb'c r="([A-Z]{%s})(\d+)"[^>]*(?<!/)>'
_HIDDEN_ROW = re.compile(_TAG % b"row" + rb'(?=[^>]*hidden="(?:1|true)")[^>]* r="(\d+)"')
_FORMULA_TAG, _VALUE_TAG = rb"<(?:\w+:)?f\b[^>]*(?:/>|>[^<]*</(?:\w+:)?f>)", rb"<(?:\w+:)?v>([^<]*)<"
_FORMULA = re.compile(rb'c r="([A-Z]+)(\d+)"([^>]*)>%s(?:%s)?' % (_FORMULA_TAG, _VALUE_TAG))
_ERROR = re.compile(_TAG % b"c" + rb'([^>]* t="e"[^>]*)>\s*(?:%s)?\s*(?:%s)?' % (_FORMULA_TAG, _VALUE_TAG))


def extents(archive: ZipFile) -> Iterator[tuple[int, int]]:
    """The rows and columns reached so far in a sheet, again and again, so that the caller can stop early."""
    for name in archive.namelist():
        height, width = 0, 26
        for chunk in chunks(archive, name):  # Reading every part also proves the sizes that the archive states.
            if "worksheets/" in name:
                height = max([height, *(int(row) for _, row in re.findall(_FILLED_CELL % b"1,3", chunk[-20_000:]))])
                for letters, row in dict(re.findall(_FILLED_CELL % b"2,3", chunk)).items():
                    height, width = max(height, int(row)), max(width, _place(letters) + 1)
                yield height, width


def marks(archive: ZipFile, sheet: str) -> Marks:
    book, struck_styles = part(archive, WORKBOOK), _struck_styles(part(archive, "xl/styles.xml"))
    # A program that writes formulas without working them out leaves no value, or 0 and this request.
    asks_to_calculate = re.search(rb'fullCalcOnLoad="(?:1|true)"', book)
    hidden, unworked = set[int](), list[tuple[int, int, str]]()
    struck, errors = dict[int, set[int]](), dict[int, dict[int, str]]()
    for chunk in chunks(archive, _sheet_part(archive, book, sheet)):
        hidden.update(map(int, _HIDDEN_ROW.findall(chunk)) if b"hidden=" in chunk else ())
        for letters, row, about, value in _FORMULA.findall(chunk) if re.search(rb"[<:]f[ >]", chunk) else ():
            if (not value and b't="str"' not in about) or (asks_to_calculate and value == b"0"):
                unworked.append((int(row), _place(letters), text(letters + row)))
        for letters, row in (
            re.findall(rb'c r="([A-Z]+)(\d+)"[^>]* s="(?:%s)"' % struck_styles, chunk) if struck_styles else ()
        ):
            struck.setdefault(int(row), set()).add(_place(letters))
        for about, value in _ERROR.findall(chunk) if b' t="e"' in chunk else ():
            for letters, row in re.findall(rb' r="([A-Z]+)(\d+)"', about):
                errors.setdefault(int(row), {})[_place(letters)] = text(value) or UNNAMED_ERROR
    return Marks(frozenset(hidden), struck, unworked, errors)


def _place(letters: bytes) -> int:
    return int(sum((letter - ord("@")) * 26**power for power, letter in enumerate(reversed(letters)))) - 1


def _sheet_part(archive: ZipFile, book: bytes, sheet: str) -> str:
    ids = [
        attribute(tag, b"id")
        for tag in re.findall(_TAG % b"sheet" + b"[^>]*", book)
        if attribute(tag, b"name") == sheet
    ]
    for tag in re.findall(rb"<Relationship\b[^>]*", part(archive, "xl/_rels/workbook.xml.rels")):
        if attribute(tag, b"Id") in ids:
            target = attribute(tag, b"Target")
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
    return b"|".join(b"%d" % number for number, tag in zip(count(), tags) if attribute(tag, b"fontId") in struck)
