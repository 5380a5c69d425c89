"""The record of what was read of one file, which every answer shows."""

from collections import Counter
from collections.abc import Mapping
from typing import TypedDict

from acterm.errors import shown
from acterm.records.options import TimesAre
from acterm.tables.data_rows import EMPTY
from acterm.tables.date_columns import TimeArray
from acterm.tables.table import InputTable

OUTSIDE = "outside --from and --to"


class FileRead(TypedDict):
    """`columns` gives the header that was read for each name. `first` and `last` are times as listed.

    `left_out` counts the other rows by reason, and `bad_rows` says what is wrong with each faulty one. `boxes` has the
    totals of the rows used. `times` is None without departures, and `times_reason` says why they are of that kind.
    `unused_counts` has the headers, in a list of calls, of the other columns that hold counts.
    """

    name: str
    sheet: str | None
    columns: dict[str, str]
    unused_counts: list[str]
    first: str
    last: str
    rows_used: int
    left_out: dict[str, int]
    bad_rows: list[str]
    boxes: dict[str, int]
    times: TimesAre | None
    times_reason: str | None


def file_read(
    table: InputTable,
    listed: TimeArray,
    used: int,
    left_out: Mapping[str, int],
    bad_rows: list[str],
    boxes: dict[str, int],
) -> FileRead:
    """`left_out` joins the rows that the table itself holds to be no data. Empty ones are not worth a word."""
    return FileRead(
        name=table.label,
        sheet=table.sheet and shown(table.sheet),
        columns={name: " + ".join(map(shown, header.split(" + "))) for name, header in table.headers.items()},
        unused_counts=[shown(header) for header in table.others_with_counts()],
        first=str(listed.min()),
        last=str(listed.max()),
        rows_used=used,
        left_out={reason: count for reason, count in (table.skipped + Counter(left_out)).items() if reason != EMPTY},
        bad_rows=bad_rows,
        boxes=boxes,
        times=None,
        times_reason=None,
    )
