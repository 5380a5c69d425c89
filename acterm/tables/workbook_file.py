"""A workbook's sheets, read by python-calamine."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from importlib.util import find_spec
from typing import Any

from acterm import extras
from acterm.errors import InputError
from acterm.tables.cells import Grid, Row
from acterm.tables.limits import MOST_BYTES, MOST_ROWS, too_large, too_many_rows

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_MOST_CELLS = 30_000_000
_FILLED_CELL = rb'c r="([A-Z]{%s})(\d+)"[^>]*(?<!/)>'


def grids(raw: bytes, label: str) -> Iterator[Grid]:
    """A grid for each worksheet, loaded when it is reached."""
    with _damage(label):
        if raw.startswith(SIGNATURES[0]):
            _check_size(raw, label)
    if find_spec("python_calamine") is None:
        raise InputError(
            f"{label}: reading a workbook needs python-calamine, which is not installed. "
            f"{extras.how_to_install('excel', 'python-calamine')} Or save the sheet as CSV."
        )
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with _damage(label):
        book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            with _damage(label):
                sheet = book.get_sheet_by_name(about.name)
            if sheet.height > MOST_ROWS + 1_000:
                raise too_many_rows(label)
            last = sheet.end[0] + 1 if sheet.end else 0
            yield Grid(partial(_rows, sheet), last, about.name, about.visible != SheetVisibleEnum.Visible)


def _rows(sheet: Any) -> Iterator[tuple[int, Row]]:
    return enumerate(sheet.iter_rows() if sheet.end else (), 1)


@contextmanager
def _damage(label: str) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as fault:  # A panic in the library's Rust is not an Exception.
        if "password" in str(fault).lower():
            raise InputError(f"{label}: is protected by a password. Save a copy without one.") from None
        cause = "is damaged or cut short" if isinstance(fault, zipfile.BadZipFile | zlib.error) else "cannot be read"
        raise InputError(f"{label}: {cause} as a workbook. Export it again, as .xlsx or CSV.") from None


def _check_size(raw: bytes, label: str) -> None:
    """The library holds a sheet as a full rectangle, so one stray cell far away could exhaust the memory."""
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        parts = archive.infolist()
        if sum(part.file_size for part in parts) > MOST_BYTES:
            raise too_large(label, " when unpacked")
        for part in parts:
            with archive.open(part) as stream:  # Reading every part also proves the sizes that the archive states.
                height, width = 0, 26
                while chunk := stream.read(1 << 22):
                    if "worksheets/" in part.filename:
                        height, width = _extent(chunk, height, width)
                    if height > MOST_ROWS + 1_000:
                        raise too_many_rows(label)
                    if height * width > _MOST_CELLS:
                        raise InputError(
                            f"{label}: a sheet reaches to row {height:,} and column {width:,}, past the limit of "
                            f"{_MOST_CELLS:,} cells. Copy the table to a new workbook, or save it as CSV."
                        )


def _extent(xml: bytes, height: int, width: int) -> tuple[int, int]:
    for _, row in re.findall(_FILLED_CELL % b"1,3", xml[-20_000:]):
        height = max(height, int(row))
    for letters, row in dict(re.findall(_FILLED_CELL % b"2,3", xml)).items():
        column = sum((letter - ord("@")) * 26**place for place, letter in enumerate(reversed(letters)))
        height, width = max(height, int(row)), max(width, column)
    return height, width
