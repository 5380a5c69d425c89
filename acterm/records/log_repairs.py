"""Habits of move logs that would skew a fit: a move in two rows, a 12-hour clock, the night when clocks change."""

import re
from datetime import datetime, timedelta

import numpy as np

from acterm.arrays import Mask
from acterm.errors import InputError
from acterm.records.moves import DISCHARGE, NO_NAME, NO_TIME, OTHER, Moves
from acterm.tables.table import InputTable

_HOUR = 3600
_CHANGE_MONTHS = (3, 4, 9, 10, 11)  # Both hemispheres change in these, on a Sunday between midnight and four.
_DOUBLED = 1.5  # Moves a crane, against the busier of the hours beside it: halfway between one hour's and two.
_FEWEST_MOVES = 20  # In an hour, for its count to mean anything.


def with_yard_rows_merged(table: InputTable, rows: Moves) -> tuple[Moves, Mask]:
    """Some systems give the yard crane a row of its own, under the move's kind. Returns those rows too.

    Where container numbers pair the two, that row fills what the other lacks of the yard's end.
    """
    (crane, _), (yard, _), quay = rows.at_quay(), rows.at_yard(), rows.kind != OTHER
    alone = quay & ((rows.carry_by == NO_NAME) | (rows.carry_by == crane)) & ((yard == crane) | (yard == NO_NAME))
    carried = quay & ~alone
    parts = alone & (crane != NO_NAME) & ~np.isin(crane, crane[carried]) & carried.any()
    if not parts.any() or "unit" not in table.headers:
        return rows, parts
    matrix, named = rows.matrix, ~table.blank("unit")
    moves = table.cells["unit"].codes * 2 + rows.kind
    part_of = dict(zip(moves[parts & named].tolist(), np.flatnonzero(parts & named).tolist(), strict=True))
    for row in np.flatnonzero(carried & named & ((yard == NO_NAME) | (rows.at_yard()[1] == NO_TIME))).tolist():
        if (part := part_of.get(int(moves[row]))) is not None:
            matrix[row, [2, 5] if rows.kind[row] == DISCHARGE else [1, 3]] = rows.completed[part], crane[part]
    return Moves.of(matrix, rows.names), parts


def refuse_twelve_hours(table: InputTable, rows: Moves) -> None:
    """Such a log has no hour 0 or 13 to 23, though it runs past noon or midnight."""
    timed = (rows.fetched != NO_TIME) & (rows.completed != NO_TIME)
    start, end = (times[timed] // _HOUR % 24 for times in (rows.fetched, rows.completed))
    if not timed.any() or min(start.min(), end.min()) < 1 or max(start.max(), end.max()) > 12:
        return
    wraps = (start == 12) & (end == 1)
    if wraps.any() and not re.search(r"(?i)[ap]\.?m", table.cell("completed", int(timed.argmax()))):
        row = int(np.flatnonzero(timed)[wraps.argmax()])
        raise InputError(
            f"{table.place(row)}: fetched at {table.cell('fetched', row)} and completed at "
            f"{table.cell('completed', row)}. The log has a 12-hour clock with no AM or PM, so mornings and "
            "evenings cannot be told apart. Export it with a 24-hour clock."
        )


def in_changed_hours(table: InputTable, rows: Moves, quay: Mask, notes: list[str]) -> Mask:
    """With no zone given, an autumn hour holds two hours' moves, and moves across a spring hour seem to last it."""
    crane, when = rows.at_quay()
    known = quay & (when != NO_TIME)
    hours, counts = np.unique(when[known] // _HOUR, return_counts=True)
    count_of = dict(zip(hours.tolist(), counts.tolist(), strict=True))
    start, end = (np.where(times == NO_TIME, when, times) // _HOUR for times in (rows.fetched, rows.completed))
    affected = np.zeros(len(when), dtype=bool)

    def pace(hour: int) -> float:
        return int(count_of.get(hour, 0)) / max(len(np.unique(crane[known & (when // _HOUR == hour)])), 1)

    for hour in (before + 1 for before in count_of if before + 2 in count_of):
        begins = datetime(1970, 1, 1) + timedelta(hours=hour)
        if begins.month not in _CHANGE_MONTHS or begins.weekday() != 6 or begins.hour > 3:
            continue
        touching = (np.minimum(start, end) <= hour) & (hour <= np.maximum(start, end))
        is_doubled = count_of.get(hour, 0) >= _FEWEST_MOVES and pace(hour) > _DOUBLED * max(
            map(pace, (hour - 1, hour + 1))
        )
        if is_doubled or (touching.any() and hour not in start and hour not in end):
            affected |= touching
            notes.append(
                f"{table.label}: the clocks seem to have gone {'back' if is_doubled else 'forward'} on "
                f"{begins.day} {begins:%B %Y}, so moves in or across the hour from {begins:%H:%M} are left out."
            )
    return affected
