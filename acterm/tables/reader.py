"""The one way to read a table.

    columns = [WantedColumn("start", "time", ["Begins"]), WantedColumn("guests", "count", ["Visitors"])]
    table = read_table("events.xlsx", columns, TableOptions(sheet="Plan"))
    (starts,), guests = table.times("start"), table.counts("guests")

The reader finds the sheet, encoding, separator, header and date format, and leaves out empty rows, totals, notes and
repeated headers. Where one reading is sensible it takes it, and says so in a note. Where two are, it raises a Question
with the option that settles it. A cell that is blank or unreadable comes back as NaN or NaT, for the caller to skip or
to refuse with `table.place` and `table.cell`.
"""

import os
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from acterm.errors import InputError, Question, printable, quoted, shown
from acterm.tables import data_rows, date_columns, headers, sheet_choice, text_file, workbook_file
from acterm.tables.columns import TableOptions, spell
from acterm.tables.data_rows import DataRows
from acterm.tables.grid import MOST_BYTES, MOST_ROWS, Grid, column_letters, in_memory, text_of, too_large, too_many_rows
from acterm.tables.header_words import key
from acterm.tables.headers import Header, WantedColumns
from acterm.tables.table import CodedColumn, InputTable

_ROWS_NAMED, _VALUES_NAMED = 8, 20


def read_table(
    source: Any,
    columns: WantedColumns,
    options: TableOptions | None = None,
    *,
    label: str | None = None,
    or_else: Sequence[WantedColumns] = (),
    keep_others: bool = False,
) -> InputTable:
    """Read a path, a list of dicts or a DataFrame. `label` names it in messages.

    Each of `or_else` has the same columns under other headers, and is used if it fits better. `keep_others` keeps
    the columns that are not wanted too. Raises InputError, or MissingColumns if a required column is not there. The
    table may have no rows.
    """
    options = options or TableOptions()
    headers.check_names(columns, options)
    if options.date_format is not None:
        date_columns.order_of(options.date_format)
    from_file = isinstance(source, str | os.PathLike)
    name = printable(label or (os.fspath(source) if from_file else "the table"))
    task, notes = f"Reading {Path(name).name}", list[str]()
    options.progress(task, 0.0)
    found = _file_grids(Path(source), name) if from_file else [in_memory(source, name)]
    header = sheet_choice.choose(found, [columns, *or_else], options, name, notes)

    def on_rows(reached: int, count: int) -> None:
        if count > MOST_ROWS:
            raise too_many_rows(name)
        options.progress(task, min(1.0, reached / max(header.grid.size, 1)))

    chosen = _chosen(header, options, name, notes)
    data = data_rows.collect(header, chosen, keep_others, on_rows)
    if not len(data.rows) and data.skipped[data_rows.NOT_CHOSEN]:
        raise _none_chosen(header, chosen, name)
    _refuse_formulas(header, data, name)
    _ask_between_rivals(header, data, name)
    absent = CodedColumn([""], np.zeros(len(data.rows), dtype=np.intp))
    parts = {each: [data.cells[index] for index in place.cells] for each, place in header.places.items()}
    for column in header.columns:
        if column.holds == "time" and len(parts.get(column.name, ())) > 1:
            parts[column.name] = [parts[column.name][0].beside(parts[column.name][1])]
    return InputTable(
        label=name,
        sheet=header.grid.sheet,
        rows=data.rows,
        headers={
            each.name: " + ".join(header.cells[index] for index in header.places[each.name].cells)
            for each in columns
            if each.name in parts
        },
        all_headers=header.cells,
        skipped=data.skipped,
        overlong=np.isin(data.rows, data.overlong),
        titles=" ".join(cell for row in header.above for cell in row if cell),
        notes=[*notes, *_notes(name, header, data)],
        parts={each.name: parts.get(each.name, [absent]) for each in columns},
        others=_others(header, data) if keep_others else {},
        wanted={each.name: each for each in columns},
        options=options,
        from_file=from_file,
    )


def _others(header: Header, data: DataRows) -> dict[str, CodedColumn]:
    used = {index for match in header.places.values() for index in match.cells}
    return {
        spell(header.cells, index) if header.cells[index] else f"column {column_letters(index)}": column
        for index, column in data.cells.items()
        if index not in used
    }


def _file_grids(path: Path, label: str) -> Iterable[Grid]:
    """A file's first bytes say what it is, whatever its ending."""
    try:
        if path.is_dir():
            raise InputError(f"{label}: is a folder. Give a CSV file or a workbook.")
        if path.stat().st_size > MOST_BYTES:
            raise too_large(label)
        with path.open("rb") as file:
            raw = file.read() if path.is_file() else file.read(MOST_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"{label}: no such file. Check its name and folder.") from None
    except (OSError, ValueError) as fault:
        cause = getattr(fault, "strerror", fault)
        raise InputError(f"{label}: cannot be read ({cause}). Check that you may open it.") from None
    if len(raw) > MOST_BYTES:
        raise too_large(label)
    return workbook_file.grids(raw, label) if raw.startswith(workbook_file.SIGNATURES) else text_file.grids(raw, label)


def _chosen(header: Header, options: TableOptions, label: str, notes: list[str]) -> dict[int, set[str]]:
    """The values of --where, by place."""
    keys, chosen = [key(cell) for cell in header.cells], {}
    for name, values in options.where.items():
        if key(name) in keys:
            chosen[keys.index(key(name))] = set(map(data_rows.comparable, values))
        elif options.several:
            notes.append(f"--where: {label} has no header {shown(name)}, so that leaves out none of its rows.")
        else:
            listed = ", ".join(shown(cell) for cell in header.cells if cell)
            raise InputError(f"--where: {label} has no header {shown(name)}. Write one of: {listed}.")
    return chosen


def _none_chosen(header: Header, chosen: dict[int, set[str]], label: str) -> InputError:
    held = []
    for place in chosen:
        cells = (row[place] for number, row in header.grid.rows() if number > header.number and place < len(row))
        values = [shown(each) for each in dict.fromkeys(map(text_of, cells)) if each]
        named = ", ".join(values[:_VALUES_NAMED]) + (", ..." if len(values) > _VALUES_NAMED else "")
        held.append(f"{shown(header.cells[place])} holds: {named}")
    return InputError(f"--where: no row of {label} is left. {'. '.join(held)}.")


def _refuse_formulas(header: Header, data: DataRows, label: str) -> None:
    used = {index for place in header.places.values() for index in place.cells}
    for row, column, name in header.grid.marks.unworked:
        if column in used and row > header.number and row in data.rows:
            raise InputError(
                f"{label}, sheet {shown(header.grid.sheet)}, cell {name}: holds a formula that was "
                "never worked out. Open the workbook in Excel, and save it."
            )


def _ask_between_rivals(header: Header, data: DataRows, label: str) -> None:
    """Two columns that could be meant are no question if they hold the same, or if one is empty."""
    for column in (each for each in header.columns if each.name in header.places and header.places[each.name].rivals):
        first, rivals = header.places[column.name].cells[0], header.places[column.name].rivals
        others = [index for index in rivals if any(own := data.cells[index].texts) and own != data.cells[first].texts]
        if others and (column.required or column.holds != "text"):
            names = [spell(header.cells, index) for index in (first, *others)]
            options = [f"--column {quoted(f'{column.name}={name}')}" for name in (*names, "+".join(names))]
            added = f", or to add them up {options[-1]}" if column.amount else ""
            raise Question(
                f"{label}: {column.name} could be {' or '.join(map(shown, names))}, which differ. "
                f"Add {' or '.join(options[:-1])}{added}.",
                options=options[0],
            )


def _notes(label: str, header: Header, data: DataRows) -> Iterator[str]:
    for column in header.columns:
        if (match := header.places.get(column.name)) and match.passed_over:
            passed, read = (
                shown(" + ".join(header.cells[i] for i in each)) for each in (match.passed_over, match.cells)
            )
            kind = "dates" if column.holds == "time" else "counts"
            yield f"{label}: {passed} holds no {kind}, so {column.name} is read from {read}."
    used = (data.cells[index] for match in header.places.values() for index in match.cells)
    if header.grid.code_page and not all(str(cell).isascii() for each in used for cell in each.values):
        yield (
            f"{label} is not clean UTF-8, and was read as {header.grid.code_page}. "
            "If names look wrong, save it as CSV UTF-8."
        )
    if unseen := header.grid.marks.unseen:
        yield f"{label}: {unseen} cannot be seen in a file of this kind. If it has any, save it as .xlsx."
    hidden = data.rows[np.isin(data.rows, list(header.grid.marks.hidden))].tolist()
    for numbers, what in (
        (hidden, "hidden and counted all the same. Delete what should not count, or choose with --where"),
        (data.struck, "struck out, and not counted"),
    ):
        if numbers:
            more = f" and {len(numbers) - _ROWS_NAMED:,} more" if len(numbers) > _ROWS_NAMED else ""
            named = ", ".join(map(str, numbers[:_ROWS_NAMED])) + more
            rows = f"rows {named} are" if len(numbers) > 1 else f"row {named} is"
            yield f"{label}, sheet {shown(header.grid.sheet)}: {rows} {what}."
