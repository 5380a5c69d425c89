"""Which sheet of a workbook, or which reading of a text file, holds the table."""

from collections.abc import Iterable, Sequence
from itertools import islice

from acterm.errors import InputError, Question, quoted, shown
from acterm.tables import headers
from acterm.tables.columns import TableOptions
from acterm.tables.grid import Grid
from acterm.tables.headers import Header, WantedColumns
from acterm.tables.missing_columns import refusal
from acterm.tables.shared_cells import with_cells_split


def choose(
    grids: Iterable[Grid], choices: Sequence[WantedColumns], options: TableOptions, label: str, notes: list[str]
) -> Header:
    """Of sheets that fit, one with rows wins over one with none, and a visible one over a hidden one."""
    tried: list[Header] = []
    faults: list[InputError] = []
    for grid in grids:
        try:
            tried.append(with_cells_split(headers.best_header(grid, choices, options), choices, options))
        except InputError as fault:  # Quotes can look unclosed under the wrong separator.
            faults.append(fault)
            continue
        if grid.sheet is None and not headers.missing(tried[-1], options):
            break
    tried = _on_named_sheet(tried, options, label)
    complete = [each for each in tried if not headers.missing(each, options)]
    if not complete and (faults or not tried):
        raise faults[0] if faults else InputError(f"{label}: has no worksheet. Check that it is the right file.")
    if not complete:
        likeliest = [each for each in tried if each.places or each.grid.code_page == tried[0].grid.code_page]
        nearest = max(likeliest, key=lambda each: each.merit)
        where = f"{label}, sheet {shown(nearest.grid.sheet)}" if nearest.grid.sheet and len(tried) > 1 else label
        raise refusal(where, nearest, options)
    filled = [each for each in complete if _has_rows(each)] or complete[:1]
    best = [each for each in filled if not each.grid.hidden] or filled
    if len(best) > 1:
        sheets, option = ", ".join(shown(each.grid.sheet) for each in best), f"--sheet {quoted(best[0].grid.sheet)}"
        raise Question(
            f"{label}: several sheets hold such a table: {sheets}. Choose one, as in {option}.", options=option
        )
    notes += [
        f"{label}: the hidden sheet {shown(each.grid.sheet)} holds such a table too, and was not read."
        for each in filled
        if each is not best[0]
    ]
    return headers.by_its_cells(best[0], choices, options)


def _has_rows(header: Header) -> bool:
    return any(number > header.number and any(row) for number, row in islice(header.grid.rows(), header.number + 500))


def _on_named_sheet(tried: list[Header], options: TableOptions, label: str) -> list[Header]:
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
