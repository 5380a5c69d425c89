"""How large a table may be."""

from acterm.errors import InputError

MOST_ROWS = 1_100_000  # A full sheet of Excel.
MOST_BYTES = 250_000_000  # That many rows of a wide export.


def too_many_rows(label: str, most: int = MOST_ROWS, rows: str = "rows") -> InputError:
    return InputError(f"{label}: is past the limit of {most:,} {rows}. Use a shorter period.")


def too_large(label: str, when: str = "") -> InputError:
    limit = f"{MOST_BYTES // 1_000_000} MB"
    return InputError(f"{label}: is past the limit of {limit}{when}. Export a shorter period, or fewer columns.")
