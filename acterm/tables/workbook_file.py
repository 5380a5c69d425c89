"""A workbook's sheets, read by python-calamine."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from importlib.util import find_spec
from typing import Any

from acterm import extras
from acterm.errors import InputError, shown
from acterm.tables import sheet_marks
from acterm.tables.grid import MOST_BYTES, MOST_ROWS, ROOM_FOR_TITLES, CellRow, Grid, Marks, too_large, too_many_rows

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_MOST_CELLS = 30_000_000  # About 1 GB in the library.
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


def grids(raw: bytes, label: str) -> Iterator[Grid]:
    """A grid for each worksheet, loaded when it is reached."""
    with _damage(label):
        archive = zipfile.ZipFile(io.BytesIO(raw)) if raw.startswith(SIGNATURES[0]) else None
        if _is_locked(raw, archive):
            raise _locked(label)
        if archive:
            _check_size(archive, label)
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
                marks = sheet_marks.marks(archive, about.name) if archive else Marks()
            if sheet.height > MOST_ROWS + ROOM_FOR_TITLES:
                raise too_many_rows(label)
            last, is_hidden = sheet.end[0] + 1 if sheet.end else 0, about.visible != SheetVisibleEnum.Visible
            yield Grid(partial(_rows, sheet, label), last, about.name, is_hidden, marks=marks)


def _rows(sheet: Any, label: str) -> Iterator[tuple[int, CellRow]]:
    """The library starts at the first filled column; these rows start at column A."""
    if not sheet.end:
        return
    margin, number = [""] * sheet.start[1], 0
    try:
        for number, row in enumerate(sheet.iter_rows(), 1):
            yield number, margin + row if margin else row
    except (KeyboardInterrupt, MemoryError, GeneratorExit):
        raise
    except BaseException:  # A panic in the library's Rust is not an Exception.
        raise InputError(
            f"{label}, sheet {shown(sheet.name)}, row {number + 1}: a cell is formatted as a date or a duration, and "
            "its number is far too large for one. Mend the cell or its format, or save the sheet as CSV."
        ) from None


def _is_locked(raw: bytes, archive: zipfile.ZipFile | None) -> bool:
    if archive is None:
        return _ENCRYPTED in raw
    manifest = "META-INF/manifest.xml"
    if any(part.flag_bits & 1 for part in archive.infolist()):
        return True
    return manifest in archive.namelist() and b"encryption-data" in archive.open(manifest).read(1 << 20)


def _locked(label: str) -> InputError:
    return InputError(f"{label}: is protected by a password. Save a copy without one.")


@contextmanager
def _damage(label: str) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as fault:
        if "password" in str(fault).lower():
            raise _locked(label) from None
        cause = "is damaged or cut short" if isinstance(fault, zipfile.BadZipFile | zlib.error) else "cannot be read"
        raise InputError(f"{label}: {cause} as a workbook. Export it again, as .xlsx or CSV.") from None


def _check_size(archive: zipfile.ZipFile, label: str) -> None:
    """The library holds a sheet as a full rectangle, so one stray cell far away could exhaust the memory."""
    if sum(part.file_size for part in archive.infolist()) > MOST_BYTES:
        raise too_large(label, " when unpacked")
    for height, width in sheet_marks.extents(archive):
        if height * width > _MOST_CELLS:
            raise InputError(
                f"{label}: a sheet reaches to row {height:,} and column {width:,}, past the limit of "
                f"{_MOST_CELLS:,} cells. Copy the table to a new workbook, or save it as CSV."
            )
        if height > MOST_ROWS + ROOM_FOR_TITLES:
            raise too_many_rows(label)
