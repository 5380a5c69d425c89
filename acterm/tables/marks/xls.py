"""The marks of a workbook in Excel's old format (.xls), read by xlrd."""

import io
from importlib.util import find_spec

from acterm.tables.grid import UNNAMED_ERROR, Marks


def marks(raw: bytes, sheet_name: str) -> Marks | None:
    """None if xlrd is not installed, or cannot read the file."""
    if find_spec("xlrd") is None:
        return None
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=raw, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
        )
        sheet = book.sheet_by_name(sheet_name)
    except Exception:  # It is stricter than python-calamine, and raises errors of many kinds.
        return None
    struck_fonts = {number for number, font in enumerate(book.font_list) if font.struck_out}
    struck_styles = {number for number, style in enumerate(book.xf_list) if style.font_index in struck_fonts}
    struck, errors = dict[int, set[int]](), dict[int, dict[int, str]]()
    for row, cells in enumerate(sheet.get_rows(), 1):
        for place, cell in enumerate(cells):
            if cell.xf_index in struck_styles:
                struck.setdefault(row, set()).add(place)
            if cell.ctype == xlrd.XL_CELL_ERROR:
                errors.setdefault(row, {})[place] = xlrd.error_text_from_code.get(cell.value, UNNAMED_ERROR)
    hidden = frozenset(index + 1 for index, about in sheet.rowinfo_map.items() if about.hidden)
    return Marks(hidden, struck, errors=errors)
