"""What a caller asks of a table: the columns it needs, and the user's options for what cannot be recognised."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, NamedTuple

from acterm.errors import InputError, shown
from acterm.progress import Progress, silent

MOST_ROWS = 1_100_000
MOST_BYTES = 250_000_000


class Column(NamedTuple):
    """A header matches `name` or one of `aliases`, the earliest first, whatever its case, spaces and punctuation."""

    name: str
    holds: Literal["text", "time", "count"]
    aliases: Sequence[str] = ()
    required: bool = True


class Reading(NamedTuple):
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


def too_many_rows(label: str, most: int = MOST_ROWS, rows: str = "rows") -> InputError:
    return InputError(f"{label}: is past the limit of {most:,} {rows}. Use a shorter period.")


def too_large(label: str, when: str = "") -> InputError:
    limit = f"{MOST_BYTES // 1_000_000} MB"
    return InputError(f"{label}: is past the limit of {limit}{when}. Export a shorter period, or fewer columns.")
