"""What was read of each file, in a few lines."""

from collections.abc import Iterator, Sequence

from acterm.errors import listed
from acterm.output.document import Block, Column, Table, Text
from acterm.records.move_log import LogFile
from acterm.records.what_was_read import FileRead
from acterm.views import notation

_MOST_FILES = 4  # More are summed up, so that a month of shifts does not bury the answer.


def blocks(read: Sequence[FileRead]) -> Iterator[Block]:
    if len(read) <= _MOST_FILES:
        yield from (Text(f"{_rows(file)} {_columns(file)}", label="What was read") for file in read)
    else:
        yield from _many(read)
    if bad_rows := [[problem] for file in read for problem in file["bad_rows"]]:
        # The console has them among the notes.
        yield Table("Bad rows", "Rows left out as faulty", [Column("Fault")], bad_rows, media=("page", "workbook"))


def _many(read: Sequence[FileRead]) -> Iterator[Block]:
    alike: dict[str, list[str]] = {}
    for file in read:
        alike.setdefault(_columns(file), []).append(file["name"])
    rows: list[list[str | int]] = [
        [name_of(file), _period(file), file["rows_used"], _left_out(file) or "none", _boxes(file)] for file in read
    ]
    columns = [Column("File"), Column("Period"), Column("Rows used", 0), Column("Left out"), Column("Boxes")]
    note = " ".join(f"{names[0]}{' and the like' if len(names) > 1 else ''}: {text}" for text, names in alike.items())
    yield Table("Files read", "What was read", columns, rows, note)


def name_of(file: FileRead | LogFile) -> str:
    return f"{file['name']}, sheet {file['sheet']}" if file["sheet"] else file["name"]


def _rows(file: FileRead) -> str:
    used, left_out = file["rows_used"], sum(file["left_out"].values())
    others = f"{left_out:,} left out ({_left_out(file)})" if left_out else "none left out"
    return f"{name_of(file)}: {notation.counted(used, 'row')} used, {others}. {_period(file)}: {_boxes(file)}."


def _left_out(file: FileRead) -> str:
    reasons = file["left_out"]
    return "; ".join(f"{reason}: {count:,}" if len(reasons) > 1 else reason for reason, count in reasons.items())


def _period(file: FileRead) -> str:
    return notation.span(*(notation.date(end, with_time=True) for end in (file["first"], file["last"])))


def _boxes(file: FileRead) -> str:
    parts = listed([f"{count:,} {kind}" for kind, count in file["boxes"].items()])
    return f"{sum(file['boxes'].values()):,} boxes, of which {parts}"


def _columns(file: FileRead) -> str:
    columns = "; ".join(f"{name} = {header}" for name, header in file["columns"].items())
    sentences = [f"Columns: {columns}."]
    if file["unused_counts"]:
        sentences.append(f"Other columns with counts, which are not used: {', '.join(file['unused_counts'])}.")
    if file["times"]:
        reason = f", as {file['times_reason']}" if file["times_reason"] else ""
        sentences.append(f"Times are taken as {file['times']}{reason}.")
    return " ".join(sentences)
