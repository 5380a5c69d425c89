"""The error for a table that lacks a required column, with the options that may mend it."""

import re
from difflib import get_close_matches

from acterm.errors import InputError, Question, listed, quoted, shown
from acterm.tables.columns import NO_COLUMN, TableOptions, WantedColumn
from acterm.tables.header_words import amount_header, key
from acterm.tables.headers import Header, Sample, missing

_MOST_LISTED = 40
_NEARLY_ALIKE = 0.8  # One wrong letter in five is still the same word.


class MissingColumns(Question):
    """`found` holds the names of the columns that the table does have."""

    found: frozenset[str] = frozenset()


class EmptyTable(InputError):
    """There is not even a header."""


def refusal(label: str, header: Header, options: TableOptions) -> InputError:
    """Lists the file's headers, and gives the options to copy."""
    headers, absent = [cell for cell in header.cells if cell], missing(header, options)
    if not headers:
        return EmptyTable(f"{label}: is empty. Check that it is the right file, and that the export finished.")
    taken = {index for place in header.places.values() for index in place.cells}
    unused = {index: cell for index, cell in enumerate(header.cells) if cell and index not in taken}
    sample, mends, cautions = Sample(header, options), [], []
    has_an_amount = any(each.amount and each.required and each not in absent for each in header.columns)
    for column in absent:
        fitting = {index: cell for index, cell in unused.items() if sample.holds(column, (index,))}
        guess = _likeliest(column, fitting, options)
        if guess is not None:
            value = unused.pop(guess)
        elif column.amount and has_an_amount and column.name not in options.columns:
            value = NO_COLUMN
            cautions.append(f'"{column.name}={NO_COLUMN}" says that there are none. If there are, give their header.')
        else:
            value = "HEADER"
        mends.append(f"--column {quoted(f'{column.name}={value}')}")
        if column.amount and guess is None:
            cautions += _other_units(column, fitting)
    names = [
        f"{each.name} ({shown(options.columns[each.name])})" if each.name in options.columns else each.name
        for each in absent
    ]
    all_headers = ", ".join(map(shown, headers[:_MOST_LISTED])) + (", ..." if len(headers) > _MOST_LISTED else "")
    error = MissingColumns(
        f"{label}: no column was found for {', '.join(names)}. Its headers are: {all_headers}.",
        *dict.fromkeys(cautions),
        f"Say which is which, after checking this guess: {' '.join(mends)}",
        options=" ".join(mends),
    )
    error.found = frozenset(header.places)
    return error


def _likeliest(column: WantedColumn, fitting: dict[int, str], options: TableOptions) -> int | None:
    """Of the columns whose cells are of the right kind, the one whose header fits too; None if there is none.

    A header fits if it is spelt nearly like one of the column's, or has one among its words. Any number may pass for a
    count, but a table's only column of dates is guessed under any header.
    """
    fitting = {index: cell for index, cell in fitting.items() if not _is_a_weight(column, cell)}
    keys = {key(cell): index for index, cell in fitting.items()}
    spellings = [key(each) for each in (options.columns.get(column.name, column.name), *column.aliases)]
    for spelling in spellings:
        for match in get_close_matches(spelling, keys, 1, _NEARLY_ALIKE):
            return keys[match]
    worded = [index for index, cell in fitting.items() if {*map(key, re.findall(r"[^\W_]+", cell))} & {*spellings}]
    if worded and column.holds != "text":
        return worded[0]
    return next(iter(fitting)) if column.holds == "time" and len(fitting) == 1 else None


def _is_a_weight(column: WantedColumn, header: str) -> bool:
    return column.amount is not None and amount_header(header, column.amount).unit == "weight"


def _other_units(column: WantedColumn, fitting: dict[int, str]) -> list[str]:
    weights = [shown(cell) for cell in fitting.values() if _is_a_weight(column, cell)]
    return [f"A weight, as under {listed(weights)}, cannot stand in for a count."] if weights else []
