"""A Document as an Excel workbook: a summary, a sheet for each table, and the inputs."""

import io
from datetime import datetime
from functools import cache
from typing import Any

import xlsxwriter
from rich.cells import cell_len

from acterm.output.document import Cell, Column, Document, Mark, Table, Text
from acterm.version import __version__

_SUMMARY_WIDTH = 110
_WIDEST_ON_ONE_PAGE = 16
_MARK_STYLES: dict[Mark, dict[str, Any]] = {
    Mark.CHEAPEST: {"bold": True, "bg_color": "#DCEBF7"},
    Mark.LATE: {"italic": True, "font_color": "#A63C00"},
}


def render(document: Document) -> bytes:
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        book.set_properties(
            {"title": document.title, "subject": document.subtitle, "comments": f"acterm {__version__}"}
        )
        _summary(book, document)
        for table in (*document.tables("workbook"), document.inputs):
            _sheet(book, table)
    return buffer.getvalue()


def _summary(book: Any, document: Document) -> None:
    sheet = book.add_worksheet("Summary")
    sheet.set_column(0, 0, _SUMMARY_WIDTH)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    plain, bold = (book.add_format({"text_wrap": True, "valign": "top", "bold": each}) for each in (False, True))
    lines = [
        Text(document.title, "heading"),
        Text(document.subtitle),
        *(b for b in document.blocks if isinstance(b, Text)),
    ]
    lines += [Text(f"Note: {note}") for note in document.notes]
    lines += [Text("Sheets", "heading")]
    lines += [Text(f"{table.name}: {table.title}. {table.note}".strip()) for table in document.tables("workbook")]
    lines += [Text("What the model assumes", "heading"), *map(Text, document.assumptions)]
    row = 0
    for line in lines:
        if line.style == "heading" and row > 0:
            row += 1
        sheet.write_string(row, 0, line.whole, bold if line.style in ("heading", "lead") else plain)
        sheet.set_row(row, 15 * (1 + cell_len(line.whole) * 10 // (9 * _SUMMARY_WIDTH)))  # Not every reader fits rows.
        row += 1


def _number_format(column: Column, cell: Cell, signs: str, longest_signs: str) -> str:
    """In a format, _x is a space as wide as an x."""
    if isinstance(cell, datetime):
        return "d mmm yyyy hh:mm"
    if column.decimals is None:
        return "General"
    decimals = column.decimals_of(cell) if isinstance(cell, int | float) else 0
    digits = ("0" if column.percent else "#,##0") + ("." + "0" * decimals if decimals else "")
    digits += "%" if column.percent else ""
    lacking = longest_signs.replace(signs, "", 1) if signs in longest_signs else longest_signs[len(signs) :]
    digits += (f'"{signs}"' if signs else "") + "".join(f"_{letter}" for letter in lacking)
    return f"+{digits};-{digits};{digits}" if column.signed else digits


def _alignment(is_text: bool) -> dict[str, Any]:
    return {"align": "left", "indent": 1} if is_text else {"align": "right"}


def _sheet(book: Any, table: Table) -> None:
    """A header and rows only, so that the sheet can be read as data. The summary has its title and note."""

    @cache
    def cell_format(number_format: str, is_text_column: bool, marks: tuple[Mark, ...]) -> Any:
        style = {key: value for mark in marks for key, value in _MARK_STYLES.get(mark, {}).items()}
        return book.add_format({"num_format": number_format, **_alignment(is_text_column), **style})

    sheet = book.add_worksheet(table.name)
    sheet.freeze_panes(1, table.labels)
    sheet.set_landscape()
    if len(table.columns) <= _WIDEST_ON_ONE_PAGE:
        sheet.fit_to_pages(1, 0)
    for index, column in enumerate(table.columns):
        is_text = column.decimals is None
        header = {"bold": True, "bottom": 1, "bg_color": "#EEF1F4", **_alignment(is_text)}
        sheet.write_string(0, index, column.title, book.add_format(header))
        width, longest = cell_len(column.title), table.longest_signs(index)
        for row, cells in enumerate(table.rows):
            cell, signs = cells[index], table.signs(row, index)
            number_format = _number_format(table.formats.get((row, index), column), cell, signs, longest)
            style = cell_format(number_format, is_text, tuple(table.marks.get((row, index), ())))
            if cell is not None:
                if formula := table.formulas.get((row, index)):
                    sheet.write_formula(row + 1, index, formula, style, cell)
                elif isinstance(cell, str):
                    sheet.write_string(row + 1, index, cell, style)
                elif isinstance(cell, datetime):
                    sheet.write_datetime(row + 1, index, cell, style)
                else:
                    sheet.write_number(row + 1, index, cell, style)
                width = max(width, cell_len(column.show(cell) + longest) * 4 // 3)
        sheet.set_column(index, index, min(width + 3, 70))
