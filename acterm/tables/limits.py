"""How large a table may be."""

from acterm.errors import InputError

MOST_ROWS = 1_100_000  # A full sheet of Excel.
ROOM_FOR_TITLES = 1_000  # Rows above and below the table.
MOST_BYTES = 250_000_000  # That many rows of a wide export.


def too_many_rows(label: str, most: int = MOST_ROWS, rows: str = "rows") -> InputError:
    mend = "Export a shorter period." if most == MOST_ROWS else "Choose fewer with --from and --to, or with --where."
    return InputError(f"{label}: is past the limit of {most:,} {rows}. {mend}")


def too_large(label: str, when: str = "") -> InputError:
    limit = f"{MOST_BYTES // 1_000_000} MB"
    return InputError(f"{label}: is past the limit of {limit}{when}. Export a shorter period, or fewer columns.")
