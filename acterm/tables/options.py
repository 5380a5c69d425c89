"""The user's options for reading tables."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from acterm.errors import InputError, shown
from acterm.progress import Progress, silent


class ReadOptions(NamedTuple):
    """--column, --sheet and --date-format.

    With `several`, the options serve more than one file, so a header or sheet that this file lacks is no error.
    """

    columns: Mapping[str, str] = {}
    sheet: str | None = None
    date_format: str | None = None
    progress: Progress = silent
    several: bool = False


def column_options(texts: Iterable[str] | None) -> dict[str, str]:
    """The values of --column NAME=HEADER."""
    chosen: dict[str, str] = {}
    for text in texts or ():
        name, _, header = (part.strip() for part in text.partition("="))
        if not name or not header:
            raise InputError(f'--column: {shown(text)} is not NAME=HEADER. Write, say, --column "kind=Move Type".')
        if chosen.setdefault(name.casefold(), header) != header:
            raise InputError(f"--column: {shown(name)} is given twice. Keep one.")
    return chosen
