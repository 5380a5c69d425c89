"""A list of vessel calls, from a table or a ConFlowGen export."""

import os
from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime, timedelta
from itertools import islice, pairwise
from math import isnan
from pathlib import Path
from typing import Any, NamedTuple, Protocol, cast

import numpy as np

from acterm.errors import InputError, printable, shown
from acterm.tables import conflowgen, data_rows, date_order
from acterm.tables.date_order import Times
from acterm.tables.input_table import InputTable
from acterm.tables.limits import too_many_rows
from acterm.tables.options import ReadOptions
from acterm.tables.reader import read_table
from acterm.tables.wanted_columns import WantedColumn

MOST_CALLS = 20_000
_MOST_BOXES = 1_000_000
_LONGEST_NAME = 200
_MOST_DOUBTS = 3
_UNLIKELY_STAY, _UNLIKELY_GAP = timedelta(days=30), timedelta(days=180)
_NONE = ("", "-", "–", "—", "n/a", "tba", "tbc", "tbd")


def _spellings(words: str, endings: str = "") -> list[str]:
    return [f"{word} {ending}" for ending in ("", *endings.split()) for word in words.split(", ")]


_ARRIVAL = (
    "arrival, ETA, ETB, ATA, ATB, arrive, arrives, arrived, arr, berthing, estimated arrival, expected arrival, "
    "planned arrival, scheduled arrival, actual arrival, estimated time of arrival, estimated berthing, berth time"
)
_DEPARTURE = (
    "departure, ETD, ETS, ATD, depart, departs, departed, dep, sailing, unberthing, estimated departure, "
    "expected departure, planned departure, scheduled departure, actual departure, estimated time of departure"
)
_IMPORTS = (
    "imports, import, discharge, discharges, discharged, discharging, disch, disc, dis, unload, unloading, inbound"
)
_EXPORTS = "exports, export, load, loads, loaded, loading, lod, outbound"
_BOXES = "boxes moves containers units qty count"

COLUMNS = (
    WantedColumn("arrival", "time", _spellings(_ARRIVAL, "time datetime date")),
    WantedColumn("imports", "count", _spellings(_IMPORTS, _BOXES)),
    WantedColumn("exports", "count", _spellings(_EXPORTS, _BOXES)),
    WantedColumn("vessel", "text", ["vessel name", "ship name", "ship", "vsl name", "vsl", "name"], required=False),
    WantedColumn("departure", "time", _spellings(_DEPARTURE, "time datetime date"), required=False),
    WantedColumn("shifts", "count", _spellings("shifts, shift, shifting, restow, restows", _BOXES), required=False),
    WantedColumn(
        "cranes", "count", ["quay cranes", "max cranes", "most cranes", "QCs", "QC", "max QCs"], required=False
    ),
)


class DataFrame(Protocol):
    def itertuples(self) -> Any: ...


CallSource = str | os.PathLike[str] | Iterable[Mapping[str, Any]] | DataFrame


class VesselCall(NamedTuple):
    """`imports` and `exports` include half the shifts each. `place` is the call's row, to start a message."""

    vessel: str
    arrival: datetime
    imports: float
    exports: float
    place: str
    departure: datetime | None = None
    cranes: int | None = None

    @property
    def stay(self) -> timedelta | None:
        """As promised."""
        return self.departure - self.arrival if self.departure else None


class CallList(NamedTuple):
    """The calls are in order of arrival, and in the table's order where they arrive together."""

    label: str
    calls: list[VesselCall]
    headers: dict[str, str]
    notes: list[str]


def read_calls(source: CallSource, options: ReadOptions | None = None, label: str | None = None) -> CallList:
    """Raises InputError with every faulty row."""
    options = options or ReadOptions()
    path = Path(source) if isinstance(source, str | os.PathLike) else None
    label = label or (os.fspath(source) if isinstance(source, str | os.PathLike) else "the calls")
    if path and source != "" and os.path.isdir(path):  # noqa: PTH112  # Path.is_dir raises on some names.
        found = conflowgen.read_export(path, label, options, MOST_CALLS)
        listed = CallList(label, [VesselCall(*each) for each in found], {}, [])
    else:
        listed = _from_table(read_table(source, COLUMNS, options, label=label, most_rows=MOST_CALLS, rows_are="calls"))
    if len(listed.calls) > MOST_CALLS:
        raise too_many_rows(label, MOST_CALLS, "calls")
    if not listed.calls:
        raise InputError(f"{label}: has no calls. Give a row for each, with its arrival, imports and exports.")
    if not any(call.imports or call.exports for call in listed.calls):
        raise InputError(f"{label}: no call has any boxes, so there is no equipment to plan. Check the counts.")
    calls = sorted(listed.calls, key=lambda call: call.arrival)
    named = [call._replace(vessel=call.vessel or f"call {number}") for number, call in enumerate(calls, 1)]
    return listed._replace(calls=named, notes=[*listed.notes, *_doubts(named)])


def _from_table(table: InputTable) -> CallList:
    if not len(table):
        return CallList(table.label, [], table.headers, [])
    rows, notes = _Rows(table), list(table.notes)
    if remarks := table.skipped[data_rows.NOTE]:
        notes.append(f"{table.label}: rows that look like remarks, and not calls, were left out: {remarks:,}.")
    arrivals, departures = _times(table, notes)
    counts = {name: table.counts(name).tolist() for name in ("imports", "exports", "shifts", "cranes")}
    calls = []
    for row, text in enumerate(table.texts("vessel")):
        arrival, departure = rows.time("arrival", row, arrivals[row]), rows.time("departure", row, departures[row])
        *boxes, shifts, cranes = (rows.count(name, row, values[row]) for name, values in counts.items())
        half = (shifts or 0) / 2
        imports, exports = ((count or 0) + (int(half) if half.is_integer() else half) for count in boxes)
        if cranes == 0 and imports + exports:
            rows.refuse("cranes", row, "leaves its boxes without a crane. Write 1 or more, or leave it empty.")
        if arrival and departure and departure < arrival:
            rows.refuse("departure", row, f"is before the arrival, {table.cell('arrival', row)}. Mend one of the two.")
        if arrival:
            vessel = printable(" ".join(text.split())[:_LONGEST_NAME])
            calls.append(VesselCall(vessel, arrival, imports, exports, table.place(row), departure, cranes or None))
    for call, other in _repeats(calls):
        if call.vessel:
            rows.problems.append(
                f"{call.place}: {shown(call.vessel)} arriving {call.arrival:%Y-%m-%d %H:%M} repeats the call of "
                f"{other.place}. Remove one, or name the vessels apart."
            )
        elif len(notes) < _MOST_DOUBTS:  # Two like vessels can arrive together.
            notes.append(f"{call.place}: is the same as {other.place}. With no vessel names, both are counted.")
    if rows.problems:
        raise InputError(*rows.problems)
    return CallList(table.label, calls, table.headers, notes)


def _times(table: InputTable, notes: list[str]) -> list[Times]:
    """Of two orders of day and month, one is ruled out if it has a vessel leave before it arrives."""
    names = ("arrival", "departure")
    datings = table.datings(*names)
    fitting = [each for each in datings if not np.any(each.columns[1] < each.columns[0])] or datings
    if len(fitting) > 1:
        raise table.question(names, fitting)
    if len(datings) > 1:
        notes.append(
            f"{table.label}: dates were read with the {date_order.WORDS[fitting[0].order]}, as otherwise a call would leave "
            "before it arrives. --date-format sets the order."
        )
    return fitting[0].columns


class _Rows:
    """Reads single cells, and keeps a problem for each that is faulty."""

    def __init__(self, table: InputTable) -> None:
        self.table = table
        self.problems: list[str] = []
        self.required = {column.name for column in COLUMNS if column.required}

    def refuse(self, name: str, row: int, cause: str) -> None:
        cell = self.table.cell(name, row)
        start = f"{self.table.place(row)}: {shown(self.table.headers[name])}:"
        self.problems.append(f"{start} {cause}" if cell == '""' else f"{start} {cell} {cause}")

    def _unread(self, name: str, row: int, kind: str, mend: str) -> None:
        text = self.table.cell(name, row).strip('"').casefold()
        if name in self.required or text not in _NONE:
            self.refuse(name, row, f"is {f'not {kind}' if text else 'missing'}. {mend}")

    def time(self, name: str, row: int, value: np.datetime64) -> datetime | None:
        if np.isnat(value):
            self._unread(name, row, "a date like the others", "Write it as 2027-04-03 17:30.")
            return None
        return cast("datetime", value.item())

    def count(self, name: str, row: int, value: float) -> int | None:
        if isnan(value):
            self._unread(name, row, "a count", "Write digits alone; 0 if there are none.")
        elif value < 0:
            self.refuse(name, row, "is negative. Write 0 or more.")
        elif value > _MOST_BOXES:
            self.refuse(name, row, f"is past the limit of {_MOST_BOXES:,} for one call. Check the column.")
        elif abs(value - round(value)) > 1e-6:
            self.refuse(name, row, "is not a whole number. Round it.")
        else:
            return round(value)
        return None


def _repeats(calls: list[VesselCall]) -> Iterator[tuple[VesselCall, VesselCall]]:
    """Each call that repeats an earlier one, with that one: the same vessel and arrival or, unnamed, all alike."""
    first: dict[object, VesselCall] = {}
    for call in calls:
        key = (call.vessel.casefold(), call.arrival) if call.vessel else call._replace(place="")
        if (other := first.setdefault(key, call)) is not call:
            yield call, other


def _still_in_port(calls: list[VesselCall]) -> Iterator[tuple[VesselCall, VesselCall]]:
    """Each call that starts during the same vessel's previous one, with that one."""
    latest: dict[str, VesselCall] = {}
    for call in calls:
        earlier, latest[call.vessel.casefold()] = latest.get(call.vessel.casefold()), call
        if earlier and earlier.departure and call.arrival < earlier.departure:
            yield call, earlier


def _doubts(calls: list[VesselCall]) -> Iterator[str]:
    """What is valid, but more likely a slip."""
    for name, times in (("arrival", [c.arrival for c in calls]), ("departure", [c.departure for c in calls])):
        given = [time for time in times if time]
        if len(given) > 1 and not any(time.hour or time.minute for time in given):
            yield f"No {name} has a time of day, so each is taken to be 00:00. Give date and time in one column."
    for call in [call for call in calls if call.stay and call.stay > _UNLIKELY_STAY][:_MOST_DOUBTS]:
        yield f"{call.place}: {shown(call.vessel)} is to stay more than {_UNLIKELY_STAY.days} days. Check its dates."
    for call, earlier in islice(_still_in_port(calls), _MOST_DOUBTS):
        yield (
            f"{call.place}: {shown(call.vessel)} arrives before it is due to leave from {earlier.place}. "
            "Both calls are counted: check that one does not replace the other."
        )
    for before, after in [(a, b) for a, b in pairwise(calls) if b.arrival - a.arrival > _UNLIKELY_GAP][:_MOST_DOUBTS]:
        yield (
            f"{after.place}: no vessel arrives in the {(after.arrival - before.arrival).days:,} days since "
            f"{before.place}, and equipment is paid throughout. Check their dates."
        )
