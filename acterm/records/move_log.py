"""One or several files of moves as one log: dated, checked row by row, and with overlaps counted once."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple, TypedDict

import numpy as np
from numpy.typing import NDArray

from acterm.arrays import Mask
from acterm.errors import InputError, shown
from acterm.records import log_repairs, moves
from acterm.records.moves import DISCHARGE, LOAD, NO_NAME, NO_TIME, OTHER, Moves
from acterm.records.options import ReadOptions
from acterm.records.what_was_read import OUTSIDE, FileRead, file_read
from acterm.tables import date_columns
from acterm.tables.columns import is_none
from acterm.tables.date_columns import Clock
from acterm.tables.grid import MOST_ROWS, too_many_rows
from acterm.tables.header_words import key
from acterm.tables.table import Dating, InputTable

NOT_QUAY = "not a quay move"
REPEATED = "repeats another row"
_TIMES = ("fetched", "completed")
_MOST_LOST_QUIETLY, _MOST_LOST = 0.02, 0.5  # Of the quay moves: up to a note, and up to a refusal.
_NEARLY_ALL = 0.9  # Of the rows. A fault in so many lies in the export, and not in single rows.


class LogFile(TypedDict):
    """`columns` gives the header that was read for each name; `left_out` the lines that are not moves, by reason."""

    name: str
    sheet: str | None
    rows: int
    columns: dict[str, str]
    left_out: dict[str, int]
    simulated: bool


class MoveLog(NamedTuple):
    """`moves` is in an order that does not depend on the files'. `tick` is the seconds that times are rounded to.

    `spans` has each file's first and last time at the quay.
    """

    moves: Moves
    tick: int
    files: list[LogFile]
    skipped: dict[str, int]
    notes: list[str]
    read: list[FileRead]
    spans: list[tuple[int, int]]
    clock: Clock = Clock()

    @property
    def label(self) -> str:
        return ", ".join(file["name"] for file in self.files)


def read_tables(sources: Sequence[tuple[str, Any]], options: ReadOptions) -> list[InputTable]:
    """`sources` holds each log's label and its path or rows. An option that no file can use is an error."""
    with_calls, options = options.several, replace(options, several=options.several or len(sources) > 1)
    tables: list[InputTable] = []
    for label, source in sources:
        tables.append(moves.read_moves(source, options, label))
        if sum(map(len, tables)) > MOST_ROWS:
            raise too_many_rows(", ".join(table.label for table in tables))
    for name, header in options.columns.items() if options.several else ():
        if not is_none(header) and not any(
            key(header.split("#")[0]) in key(table.headers.get(name, "")) for table in tables
        ):
            raise InputError(f"--column: no log has a header {shown(header)}. Mend it, or drop the option.")
    for name in options.where if len(tables) > 1 else ():
        if not any(key(name) == key(header) for table in tables for header in table.all_headers):
            raise InputError(f"--where: no log has a header {shown(name)}. Mend it, or drop the option.")
    if options.sheet is not None and not with_calls and all(table.sheet is None for table in tables):
        raise InputError("--sheet: no log is a workbook, so there are no sheets. Drop the option.")
    return tables


def join(tables: Sequence[InputTable], options: ReadOptions) -> MoveLog:
    notes = list[str]()
    skipped, index, names = Counter[str](), dict[str, int](), list[str]()
    parts: list[NDArray[np.int64]] = []
    ticks, read, spans, clocks = [], [], [], []
    datings = _datings(tables, notes)
    steady = min((each.offset for each in datings if each.offset is not None), default=0)
    if len({each.offset is None for each in datings}) > 1:
        notes.append("Some logs name no time zone, and are taken to be on the clock of the others.")
    for table, dating in zip(tables, datings, strict=True):
        shift = np.timedelta64(0 if dating.offset is None else dating.offset - steady, "s")
        kind, times = moves.kinds(table), [(column - shift).astype(np.int64) for column in dating.columns]
        rows = Moves.of(np.column_stack([kind, *times, *moves.equipment(table, kind, index, names)]), names)
        listed = np.where((kind == DISCHARGE) | np.isnat(dating.listed[1]), *dating.listed)
        listed = np.where(np.isnat(listed), dating.listed[1], listed)
        left_out, bad_rows = Counter[str](), list[str]()
        rows, is_usable = _usable(
            table, rows, options.outside(listed), options.skip_bad_rows, left_out, bad_rows, notes
        )
        skipped.update(left_out)
        if not (at_quay := is_usable & (kind != OTHER)).any():
            if len(tables) == 1 or (table is tables[-1] and not parts):
                raise InputError(f"{options.period}: {table.label} has no quay moves then. {_period(listed)}")
            notes.append(f"{table.label} has no quay moves within {options.period}, and is not used.")
            continue
        usable, when = rows.matrix[is_usable], rows.at_quay()[1][at_quay]
        parts.append(np.column_stack([usable, _occurrence(usable)]))
        stamps = usable[usable[:, 0] != OTHER, 1:3]
        ticks.append(_tick(stamps[stamps != NO_TIME]))
        spans.append((int(when.min()), int(when.max())))
        clocks.append((when.astype("datetime64[s]"), listed[at_quay]))
        boxes = {name: int((usable[:, 0] == each).sum()) for name, each in (("discharges", DISCHARGE), ("loads", LOAD))}
        read.append(file_read(table, listed[at_quay], len(usable), left_out, bad_rows, boxes))
        notes += [*table.notes, *bad_rows]
    # Twins can be alike in every column, so a row repeats only if it is also the same one of its like in its file.
    everything = np.concatenate(parts)
    order = sorted(range(len(names)), key=lambda each: names[each].casefold())
    everything[:, 3:6] = np.append(np.argsort(order), NO_NAME)[everything[:, 3:6]]
    kept = everything[(_occurrence(everything) == 0) & (everything[:, 6] < 2), :6]
    kept = kept[np.lexsort(kept.T[::-1])]
    skipped.update({REPEATED: len(everything) - len(kept), NOT_QUAY: int((kept[:, 0] == OTHER).sum())})
    reasons = dict(sorted((+skipped).items(), key=lambda item: (-item[1], item[0])))
    return MoveLog(
        Moves.of(kept, [names[each] for each in order]),
        max(ticks),
        list(map(_file, tables)),
        reasons,
        notes,
        read,
        spans,
        Clock.of(*map(np.concatenate, zip(*clocks, strict=True))),
    )


def _period(listed: date_columns.TimeArray) -> str:
    known = listed[~np.isnat(listed)]
    return f"It runs from {date_columns.spell(known.min())} to {date_columns.spell(known.max())}."


def _file(table: InputTable) -> LogFile:
    return LogFile(
        name=table.label,
        sheet=table.sheet and shown(table.sheet),
        rows=len(table),
        columns={name: shown(header) for name, header in table.headers.items()},
        left_out=dict(table.skipped),
        simulated=moves.SIMULATED in table.titles,
    )


def _occurrence(rows: NDArray[np.int64]) -> NDArray[np.int64]:
    """For each row, how many rows before it are the same."""
    order = np.lexsort(rows.T)
    fresh = np.append(True, (rows[order][1:] != rows[order][:-1]).any(axis=1))
    position = np.arange(len(rows))
    counts = np.empty(len(rows), dtype=np.int64)
    counts[order] = position - np.maximum.accumulate(np.where(fresh, position, 0))
    return counts


def _tick(stamps: NDArray[np.int64]) -> int:
    """The longest step that nearly all times keep to. A few typed corrections do not make a log exact."""
    for seconds in (86_400, 3600, 900, 600, 300, 120, 60, 30, 15, 10, 6, 5):
        if np.bincount(stamps % seconds).max() >= 0.95 * len(stamps):
            return seconds
    return 1


def _datings(tables: Sequence[InputTable], notes: list[str]) -> list[Dating]:
    """The order of day and month matters only if it changes a gap. A title or another file may settle it."""
    readings = [_as_titled(table, table.datings(*_TIMES)) for table in tables]
    settled = [_first(each[0]) for each in readings if len(each) == 1]
    chosen = []
    for table, datings in zip(tables, readings, strict=True):
        if len(datings) > 1:
            since = [np.stack(each.columns) - _first(each) for each in datings]
            if not all(np.array_equal(since[0], each, equal_nan=True) for each in since):
                raise table.question(_TIMES, datings)
            datings = sorted(datings, key=lambda each: min((abs(_first(each) - at) for at in settled), default=0))
            notes.append(
                f"{table.label} is taken to start on {date_columns.spell(_first(datings[0]))} "
                f"({date_columns.WORDS[datings[0].order]}). No gap depends on that; --date-format changes it."
            )
        table.notes.extend(datings[0].notes)
        chosen.append(datings[0])
    return chosen


def _first(dating: Dating) -> np.datetime64:
    stamps = np.concatenate(dating.columns)
    stamps = stamps[~np.isnat(stamps)]
    return np.datetime64(stamps.min() if len(stamps) else 0, "s")


def _as_titled(table: InputTable, datings: list[Dating]) -> list[Dating]:
    titled = set(re.findall(r"\d{4}-\d\d-\d\d", table.titles))
    if len(datings) == 1 or not titled:
        return datings
    days = [set(map(str, np.unique(each.columns[1].astype("datetime64[D]")))) for each in datings]
    return [each for each, own in zip(datings, days, strict=True) if own & titled] or datings


def _usable(
    table: InputTable,
    rows: Moves,
    outside: Mask,
    skip_bad_rows: bool,
    skipped: Counter[str],
    bad_rows: list[str],
    notes: list[str],
) -> tuple[Moves, Mask]:
    """A quay move needs its quay crane, that crane's time and a vehicle. It can do without the yard's end."""
    log_repairs.refuse_twelve_hours(table, rows)
    notes += _strangers_at_the_quay(table, rows)
    rows, yard_parts = log_repairs.with_yard_rows_merged(table, rows)
    quay = (rows.kind != OTHER) & ~yard_parts
    timed = (rows.fetched != NO_TIME) & (rows.completed != NO_TIME)
    has_one_time = (table.blank("fetched") & (rows.fetched == NO_TIME)) | (timed & (rows.fetched == rows.completed))
    if has_one_time[quay].mean() > _NEARLY_ALL:
        raise InputError(moves.completion_only(table.label))
    if table.blank("completed")[quay].mean() > _NEARLY_ALL:
        raise InputError(f"{table.label}: {shown(table.headers['completed'])} is empty. Export completed moves.")
    crane, time = rows.at_quay()
    blank = np.where(rows.kind == DISCHARGE, table.blank("fetched"), table.blank("completed"))
    no_faults = {
        OUTSIDE: outside,
        REPEATED: _repeats_by_unit(table, rows),
        "the yard crane's part of a move": yard_parts,
        "in the hour in which the clocks changed": log_repairs.in_changed_hours(table, rows, quay & ~outside, notes),
    }
    faults = {
        "more cells than the header": table.overlong,
        "no kind of move": table.blank("kind"),
        "no time at the quay crane": quay & blank,
        "a time that cannot be read": quay & (time == NO_TIME),
        "completed before it was fetched": quay & timed & (rows.completed < rows.fetched),
        "no quay crane": quay & (crane == NO_NAME),
        "no vehicle": quay & ((rows.carry_by == NO_NAME) | (rows.carry_by == crane)),
    }
    usable = np.ones(len(table), dtype=bool)
    losses = []
    for reason, faulty in (no_faults | faults).items():
        hit = np.flatnonzero(faulty & usable)
        usable[hit] = False
        skipped[reason] += len(hit)
        if len(hit) and reason in faults:
            bad_rows += [f"{table.place(row)}: {reason}." for row in hit.tolist() if skip_bad_rows]
            losses.append((len(hit), f"{reason}, first at {table.place(int(hit[0]))}"))
    lost = sum(count for count, _ in losses)
    share = lost / max(lost + (quay & usable).sum(), 1)
    if share > _MOST_LOST_QUIETLY:
        start = f"{table.label}: {lost:,} rows cannot be used. The most common fault is: {max(losses)[1]}."
        if share > _MOST_LOST and not (skip_bad_rows and share < 1):
            raise InputError(f"{start} Check the export, and which column is which (--column).")
        notes.append(f"{start} Each lost quay move makes a crane look slower than it was.")
    return rows, usable


def _strangers_at_the_quay(table: InputTable, rows: Moves) -> list[str]:
    """Moves that quay cranes made under a kind that is not known here."""
    quay = rows.kind != OTHER
    cranes = np.setdiff1d(rows.at_quay()[0][quay], [NO_NAME])
    strange = ~quay & (np.isin(rows.fetch_by, cranes) | np.isin(rows.put_by, cranes))
    if strange.sum() <= _MOST_LOST_QUIETLY * quay.sum():
        return []
    first = int(strange.argmax())
    return [
        f"{table.place(first)}: quay cranes made {strange.sum():,} moves of other kinds, such as "
        f"{table.cell('kind', first)}. They are not counted, so the cranes look slower than they were. If they are "
        "discharges or loads, rename them so."
    ]


def _repeats_by_unit(table: InputTable, rows: Moves) -> NDArray[np.bool_]:
    """Container numbers, where a log has them, tell a row pasted twice from a twin lift."""
    values, codes = table.cells["unit"]
    if len(values) < len(table) / 5:
        return np.zeros(len(table), dtype=bool)
    return np.asarray((_occurrence(np.column_stack([rows.matrix, codes])) > 0) & ~table.blank("unit"))
