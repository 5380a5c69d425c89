"""A workbook's sheets, read by python-calamine."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, timedelta
from functools import partial
from importlib.util import find_spec
from itertools import chain
from typing import Any

from acterm import extras
from acterm.errors import InputError, shown
from acterm.tables.grid import MOST_BYTES, MOST_ROWS, ROOM_FOR_TITLES, CellRow, Grid, Marks, too_large, too_many_rows
from acterm.tables.marks import ods, xls, xlsx

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_MOST_CELLS = 30_000_000  # About 1 GB in the library.
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_ODS_FIRST_DAY = datetime(1899, 12, 30)
_ODS_DURATION = re.compile(r"PT(\d{1,6})H(\d\d?)M(\d\d?(?:\.\d+)?)S")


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
    is_ods = archive is not None and ods.CONTENT in archive.namelist()
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            with _damage(label):
                sheet = book.get_sheet_by_name(about.name)
                marks = _marks(raw, archive, about.name)
            if sheet.height > MOST_ROWS + ROOM_FOR_TITLES:
                raise too_many_rows(label)
            last, is_hidden = sheet.end[0] + 1 if sheet.end else 0, about.visible != SheetVisibleEnum.Visible
            yield Grid(partial(_rows, sheet, marks, is_ods, label), last, about.name, is_hidden, marks=marks)


def _marks(raw: bytes, archive: zipfile.ZipFile | None, sheet: str) -> Marks:
    unseen = Marks(unseen="struck-out rows, hidden rows and errors such as #N/A")
    if archive is None:
        return xls.marks(raw, sheet) or unseen
    if ods.CONTENT in archive.namelist():
        return ods.marks(archive, sheet)
    return xlsx.marks(archive, sheet) if xlsx.WORKBOOK in archive.namelist() else unseen


def _rows(sheet: Any, marks: Marks, is_ods: bool, label: str) -> Iterator[tuple[int, CellRow]]:
    """The rows from column A on, with the text of each error cell, which the library gives as empty."""
    if not sheet.end:
        return
    margin, number = [""] * sheet.start[1], 0
    try:
        for number, row in enumerate(sheet.iter_rows(), 1):
            cells = margin + ([_ods_cell(cell) for cell in row] if is_ods else row)
            for place, error in marks.errors.get(number, {}).items():
                cells += [""] * (place + 1 - len(cells))
                cells[place] = error
            yield number, cells
    except (KeyboardInterrupt, MemoryError, GeneratorExit):
        raise
    except BaseException:  # A panic in the library's Rust is not an Exception.
        raise InputError(
            f"{label}, sheet {shown(sheet.name)}, row {number + 1}: a cell is formatted as a date or a duration, and "
            "its number is far too large for one. Mend the cell or its format, or save the sheet as CSV."
        ) from None


def _ods_cell(cell: Any) -> Any:
    """The cell, or a duration where it is a time that the library gives as text or as a day in 1899."""
    if isinstance(cell, str) and (found := _ODS_DURATION.fullmatch(cell)):
        return timedelta(hours=int(found[1]), minutes=int(found[2]), seconds=float(found[3]))
    if isinstance(cell, date) and cell.year <= 1900:
        return datetime.fromisoformat(cell.isoformat()) - _ODS_FIRST_DAY
    return cell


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
    for height, width in chain(ods.extents(archive), xlsx.extents(archive)):
        if height * width > _MOST_CELLS:
            raise InputError(
                f"{label}: a sheet reaches to row {height:,} and column {width:,}, past the limit of "
                f"{_MOST_CELLS:,} cells. Copy the table to a new workbook, or save it as CSV."
            )
        if height > MOST_ROWS + ROOM_FOR_TITLES:
            raise too_many_rows(label)
