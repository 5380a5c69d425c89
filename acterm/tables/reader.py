"""The one way to read a table.

    columns = [WantedColumn("arrival", "time", ["ETB", "ETA"]), WantedColumn("imports", "count", ["Discharge"])]
    table = read_table("calls.xlsx", columns, ReadOptions(sheet="Plan"))
    (arrivals,), imports = table.times("arrival"), table.counts("imports")

The reader finds the sheet, encoding, separator, header and date format, and leaves out empty rows, totals, notes and
repeated headers. A cell that is blank or unreadable comes back as NaN or NaT, for the caller to skip or to refuse
with `table.place` and `table.cell`.
"""

import os
from collections.abc import Iterable, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from acterm.errors import InputError, shown
from acterm.tables import data_rows, date_order, headers, text_file, workbook_file
from acterm.tables.cells import Grid, in_memory
from acterm.tables.headers import Header
from acterm.tables.input_table import CodedColumn, InputTable
from acterm.tables.limits import MOST_BYTES, MOST_ROWS, too_large, too_many_rows
from acterm.tables.options import ReadOptions
from acterm.tables.wanted_columns import WantedColumn


def read_table(
    source: Any,
    columns: Sequence[WantedColumn],
    options: ReadOptions | None = None,
    *,
    label: str | None = None,
    most_rows: int = MOST_ROWS,
    rows_are: str = "rows",
) -> InputTable:
    """Read a path, a list of dicts or a DataFrame. `label` names it in messages; `rows_are` names its rows.

    Raises InputError; `headers.MissingColumns` if a required column is not there. The table may have no rows.
    """
    options = options or ReadOptions()
    wanted = headers.wanted_keys(columns, options)
    if options.date_format is not None:
        date_order.order_of(options.date_format)
    from_file = isinstance(source, str | os.PathLike)
    name = label or (os.fspath(source) if from_file else "the table")
    task = f"Reading {Path(name).name}"
    options.progress(task, 0.0)
    found = _file_grids(Path(source), name) if from_file else [in_memory(source, name)]
    header = _choose(found, wanted, columns, options, name)

    def on_rows(reached: int, count: int) -> None:
        if count > most_rows:
            raise too_many_rows(name, most_rows, rows_are)
        options.progress(task, min(1.0, reached / max(header.grid.size, 1)))

    rows, cells, skipped = data_rows.collect(header, [each for each in columns if each.name in header.places], on_rows)
    absent = CodedColumn([""], np.zeros(len(rows), dtype=np.intp))
    return InputTable(
        label=name,
        sheet=header.grid.sheet,
        rows=rows,
        headers={each.name: header.cells[header.places[each.name]] for each in columns if each.name in cells},
        skipped=skipped,
        titles=" ".join(cell for row in header.above for cell in row if cell),
        notes=list(_notes(name, header, cells)),
        cells={each.name: cells.get(each.name, absent) for each in columns},
        date_format=options.date_format,
        from_file=from_file,
    )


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


def _choose(
    found: Iterable[Grid],
    wanted: dict[str, list[str]],
    columns: Sequence[WantedColumn],
    options: ReadOptions,
    label: str,
) -> Header:
    tried: list[Header] = []
    faults: list[InputError] = []
    for grid in found:
        try:
            tried.append(headers.best_header(grid, wanted))
        except InputError as fault:  # Quotes can look unclosed under the wrong separator.
            faults.append(fault)
            continue
        if grid.sheet is None and not headers.missing(tried[-1], columns, options):
            break
    tried = _on_named_sheet(tried, options, label)
    complete = [each for each in tried if not headers.missing(each, columns, options)]
    if not complete and (faults or not tried):
        raise faults[0] if faults else InputError(f"{label}: has no worksheet. Check that it is the right file.")
    if not complete:
        likeliest = [each for each in tried if each.places or each.grid.code_page == tried[0].grid.code_page]
        nearest = max(likeliest, key=lambda each: each.merit)
        where = f"{label}, sheet {shown(nearest.grid.sheet)}" if nearest.grid.sheet and len(tried) > 1 else label
        raise headers.refusal(where, nearest, headers.missing(nearest, columns, options), options)
    ranks = [(_has_rows(each), not each.grid.hidden, len(each.places)) for each in complete]
    best = [each for each, rank in zip(complete, ranks, strict=True) if rank == max(ranks)]
    if len(best) > 1:
        sheets = ", ".join(shown(each.grid.sheet) for each in best)
        raise InputError(
            f'{label}: several sheets hold such a table: {sheets}. Choose one, as in --sheet "{best[0].grid.sheet}".'
        )
    return best[0]


def _has_rows(header: Header) -> bool:
    return any(number > header.number and any(row) for number, row in islice(header.grid.rows(), header.number + 500))


def _on_named_sheet(tried: list[Header], options: ReadOptions, label: str) -> list[Header]:
    if options.sheet is None or not tried:
        return tried
    name = str(options.sheet).strip().casefold()
    sheets = [each for each in tried if each.grid.sheet is not None]
    named = [each for each in sheets if str(each.grid.sheet).strip().casefold() == name]
    named = named or [each for position, each in enumerate(sheets, 1) if str(position) == name]
    if named or (options.several and len(sheets) < 2):
        return named or tried
    if not sheets:
        raise InputError(f"--sheet: {label} is not a workbook, so it has no sheets. Drop the option.")
    listed = ", ".join(shown(each.grid.sheet) for each in sheets)
    raise InputError(f"--sheet: {label} has no sheet {shown(options.sheet)}. Write one of: {listed}.")


def _notes(label: str, header: Header, cells: dict[str, CodedColumn]) -> Iterable[str]:
    if header.grid.code_page and not all(str(value).isascii() for each in cells.values() for value in each.values):
        yield (
            f"{label} is not clean UTF-8, and was read as {header.grid.code_page}. "
            "If names look wrong, save it as CSV UTF-8."
        )
    keys = [headers.key(cell) for cell in header.cells]
    for place in header.places.values():
        if keys.count(keys[place]) > 1:
            yield f"{label} has more than one column {shown(header.cells[place])}. The first was read."
