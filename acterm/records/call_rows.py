"""The rows of a table as vessel calls, each checked by itself."""

import re
from collections import Counter
from datetime import datetime
from math import isnan
from typing import NamedTuple, cast

import numpy as np

from acterm.errors import InputError, Question, printable, shown
from acterm.records import cancelled_calls
from acterm.records.call_columns import BOX_WORDS
from acterm.records.options import ReadOptions
from acterm.records.vessel_call import VesselCall
from acterm.records.what_was_read import OUTSIDE
from acterm.tables import counts, date_columns, timestamps
from acterm.tables.header_words import amount_header
from acterm.tables.table import Dating, InputTable

CANCELLED, FAULTY = "cancelled", "faulty"
_BOXES = ("imports", "exports", "shifts")
_MOST_BOXES = 1_000_000
_MOST_ON_A_VESSEL = 50_000  # Twice the slots of the largest.
_METRES = (10, 600)  # From a barge to well past the longest vessel.
_METRES_A_FOOT = 0.3048
_LONGEST_NAME = 200
_NONE = ("", "-", "–", "—", "n/a", "tba", "tbc", "tbd")


class CallRows(NamedTuple):
    """`problems` has what is wrong with each faulty row, by its index."""

    calls: list[VesselCall]
    dating: Dating
    left_out: Counter[str]
    problems: dict[int, list[str]]


def read(table: InputTable, options: ReadOptions) -> CallRows:
    dating, cells = _dating(table), _Cells(table, options.teu_factor)
    listed = np.where(np.isnat(dating.listed[0]), dating.listed[1], dating.listed[0])
    outside = options.outside(listed)
    cancelled = cancelled_calls.find(table, ~outside)
    vessels, calls = table.texts("vessel"), []
    seen: dict[object, VesselCall] = {}
    for row in np.flatnonzero(~outside & ~cancelled).tolist():
        call = cells.call(row, vessels[row], *(column[row] for column in dating.columns))
        if call is None:
            continue
        other = seen.setdefault((call.vessel.casefold(), call.arrival), call)
        if call.vessel and other is not call:
            cells.problems[row] = [
                f"{call.place}: {shown(call.vessel)} arriving {table.cell('arrival', row)} repeats the call of "
                f"{other.place}. Remove one, or name the vessels apart."
            ]
        else:
            calls.append(call)
    left_out = Counter({OUTSIDE: int(outside.sum()), CANCELLED: int(cancelled.sum()), FAULTY: len(cells.problems)})
    return CallRows(calls, dating, left_out, cells.problems)


def _dating(table: InputTable) -> Dating:
    """Of two orders of day and month, one is ruled out if it has a vessel leave before it arrives."""
    names = ("arrival", "departure")
    datings = table.datings(*names)
    fitting = [each for each in datings if not np.any(each.columns[1] < each.columns[0])] or datings
    if len(fitting) > 1:
        raise table.question(names, fitting)
    if len(datings) > 1:
        table.notes.append(
            f"{table.label}: dates were read with the {date_columns.WORDS[fitting[0].order]}, as otherwise a call "
            "would leave before it arrives. --date-format sets the order."
        )
    table.notes.extend(fitting[0].notes)
    return fitting[0]


class _Cells:
    """Reads single cells, and keeps a problem for each that is faulty."""

    def __init__(self, table: InputTable, teu_factor: float | None) -> None:
        self.table, self.teu_factor = table, teu_factor
        self.problems: dict[int, list[str]] = {}
        self.numbers = {name: table.counts(name).tolist() for name in (*_BOXES, "cranes", "length")}
        for name in ("shifts", "cranes", "length"):
            self._drop_if_words(name)
        self._ask_about_decimals()
        self.teu_a_box = {name: self._teu_a_box(name) for name in _BOXES if name in table.headers}
        if self.teu_factor and not any(self.teu_a_box.values()):
            self.teu_a_box = dict.fromkeys(self.teu_a_box, self.teu_factor)
        for name, factor in self.teu_a_box.items():
            if factor:
                header = shown(table.headers[name])
                table.notes.append(f"{table.label}: {header} is in TEU, and was divided by {factor:g}.")
            if len(table.parts[name]) > 1:
                table.notes.append(f"{table.label}: {name} is the sum of {table.headers[name]}.")
        self.in_feet = bool(re.search(r"(?i)\b(?:ft|feet)\b", table.headers.get("length", "")))
        if self.in_feet:
            table.notes.append(f"{table.label}: lengths are in feet, and were turned into metres.")

    def call(self, row: int, vessel: str, arrives: np.datetime64, leaves: np.datetime64) -> VesselCall | None:
        table = self.table
        if table.overlong[row]:
            self.problems[row] = [
                f"{table.place(row)}: this row has more cells than the header. Write numbers without a thousands "
                'separator, and put text that holds a separator in "quotes".'
            ]
            return None
        arrival, departure = self._time("arrival", row, arrives), self._time("departure", row, leaves)
        imports, exports, shifts = (self._boxes(name, row) for name in _BOXES)
        cranes, length = self._number("cranes", row), self._length(row)
        if cranes is not None and cranes < 1 and imports + exports + shifts:
            self._refuse("cranes", row, "leaves its boxes without a crane. Write 1 or more, or leave it empty.")
        if arrival and departure and departure < arrival:
            self._refuse("departure", row, f"is before the arrival, {table.cell('arrival', row)}. Mend one of the two.")
        if row in self.problems or not arrival:
            return None
        half = shifts / 2 if shifts % 2 else shifts // 2
        name = printable(" ".join(vessel.split())[:_LONGEST_NAME])
        whole = int(cranes) if cranes and cranes.is_integer() else cranes
        return VesselCall(
            name, arrival, imports + half, exports + half, table.place(row), departure, whole or None, length
        )

    def _drop_if_words(self, name: str) -> None:
        """A `Shift` of Day and Night is another thing than shifted boxes."""
        table = self.table
        words = [text for text in table.distinct(name) if text.casefold() not in _NONE]
        if words and name not in table.options.columns and all(map(isnan, self.numbers[name])):
            header = table.headers.pop(name)
            table.notes.append(
                f"{table.label}: {shown(header)} holds no counts, but {shown(words[0])}. It is not used."
            )

    def _ask_about_decimals(self) -> None:
        table = self.table
        given = [name for name in _BOXES if name in table.headers and np.nansum(self.numbers[name])]
        alike = [name for name in given if all(counts.all_round_thousands(part.values) for part in table.parts[name])]
        for name in alike if table.options.decimal_mark is None else ():
            if alike == given or np.nanmax(self.numbers[name]) > _MOST_ON_A_VESSEL:
                row = int(np.nanargmax(self.numbers[name]))
                cell, boxes = table.cell(name, row), self.numbers[name][row]
                own, other = ("point", "comma") if "." in cell else ("comma", "point")
                raise Question(
                    f"{table.place(row)}: {shown(table.headers[name])}: {cell} can be {boxes / 1000:.0f} or "
                    f"{boxes:.0f} boxes, and nothing in the table settles it. Add --decimal-mark {own} for the first, "
                    f"or --decimal-mark {other} for the second.",
                    options=f"--decimal-mark {own if boxes > _MOST_ON_A_VESSEL else other}",
                )

    def _teu_a_box(self, name: str) -> float | None:
        """None for a column of boxes."""
        table = self.table
        unit, start = amount_header(table.headers[name], BOX_WORDS).unit, f"{table.label}: {shown(table.headers[name])}"
        if unit == "weight":
            raise InputError(
                f"{start} is in tons or another weight, and cranes move boxes. Export the number of boxes, or name "
                f'its column with --column "{name}=HEADER".'
            )
        if unit == "teu" and not self.teu_factor:
            raise Question(
                f"{start} is in TEU, and cranes move boxes. Give your TEU a box, as in --teu-factor 1.6, or name a "
                f'column of boxes with --column "{name}=HEADER".',
                options="--teu-factor 1.6",
            )
        return self.teu_factor if unit else None

    def _refuse(self, name: str, row: int, cause: str) -> None:
        cell = self.table.cell(name, row)
        start = f"{self.table.place(row)}: {shown(self.table.headers[name])}:"
        self.problems.setdefault(row, []).append(f"{start} {cause}" if cell == '""' else f"{start} {cell} {cause}")

    def _unread(self, name: str, row: int, cause: str, mend: str) -> None:
        text = self.table.cell(name, row).strip('"').casefold()
        if name in self.table.headers and (name in ("arrival", "imports", "exports") or text not in _NONE):
            self._refuse(name, row, f"{cause if text else 'is missing.'} {mend}".strip())

    def _time(self, name: str, row: int, value: np.datetime64) -> datetime | None:
        if not np.isnat(value):
            return cast("datetime", value.item())
        cause = timestamps.why_unread(self.table.cell(name, row)) if name in self.table.headers else None
        self._unread(
            name, row, cause or "is not a date like the others.", "" if cause else "Write it as 2027-04-03 17:30."
        )
        return None

    def _number(self, name: str, row: int) -> float | None:
        value: float = self.numbers[name][row]
        if name not in self.table.headers:
            return None
        if isnan(value):
            self._unread(name, row, "is not a count.", "Write digits alone; 0 if there are none.")
        elif value < 0:
            self._refuse(name, row, "is negative. Write 0 or more.")
        elif value > _MOST_BOXES:
            self._refuse(name, row, f"is past the limit of {_MOST_BOXES:,} for one call. Check the column.")
        else:
            return value
        return None

    def _boxes(self, name: str, row: int) -> int:
        value, factor = self._number(name, row) or 0.0, self.teu_a_box.get(name)
        if not factor and abs(value - round(value)) > 1e-6:
            self._refuse(name, row, "is not a whole number. Round it.")
        return round(value / (factor or 1))

    def _length(self, row: int) -> float | None:
        metres = (self._number("length", row) or 0) * (_METRES_A_FOOT if self.in_feet else 1)
        if metres and not _METRES[0] <= metres <= _METRES[1]:
            mend = 'Mend it, leave it empty, or add --column "length=none".'
            self._refuse("length", row, f"is no vessel's length, which is {_METRES[0]} to {_METRES[1]} m. {mend}")
        return metres or None
