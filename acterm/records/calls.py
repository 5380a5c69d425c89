"""A list of vessel calls, from a table or a ConFlowGen export."""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import numpy as np

from acterm.errors import InputError, Question, printable
from acterm.records import call_columns, call_rows, call_times, conflowgen
from acterm.records.options import ReadOptions, TimesAre
from acterm.records.sources import locate
from acterm.records.vessel_call import VesselCall, doubts
from acterm.records.what_was_read import OUTSIDE, FileRead, file_read
from acterm.scenario.model import Scenario
from acterm.tables import data_rows, date_columns
from acterm.tables.date_columns import Clock
from acterm.tables.reader import read_table
from acterm.tables.table import InputTable

MOST_CALLS = 20_000


class DataFrame(Protocol):
    @property
    def columns(self) -> Any: ...


CallSource = str | os.PathLike[str] | Iterable[Mapping[str, Any]] | DataFrame


class CallList(NamedTuple):
    """The calls are in order of arrival; of those that arrive together, the earlier promise is first.

    Their times are on a steady clock, so that hours between them are true. `clock.as_listed` is for showing one.
    `read` is None for calls that come from no file. `actual_headers` are for a fitted scenario to remember: the headers
    that were read, where the times are actual and no header says so.
    """

    label: str
    calls: list[VesselCall]
    notes: list[str]
    read: FileRead | None = None
    times: TimesAre = "planned"
    clock: Clock = Clock()
    actual_headers: tuple[str, ...] = ()

    @property
    def headers(self) -> dict[str, str]:
        return self.read["columns"] if self.read else {}


def read_calls(
    source: CallSource,
    options: ReadOptions | None = None,
    label: str | None = None,
    *,
    scenario: Scenario | None = None,
    prefer: TimesAre = "planned",
) -> CallList:
    """Raises InputError with every faulty row.

    A fitted `scenario` knows the headers of its history. `prefer` chooses where a table has times of both kinds.
    """
    options = options or ReadOptions()
    path = locate(source) if isinstance(source, str | os.PathLike) else None
    label = printable(label or (os.fspath(source) if isinstance(source, str | os.PathLike) else "the calls"))
    if path and source != "" and os.path.isdir(path):  # noqa: PTH112  # Path.is_dir raises on some names.
        listed = _from_export(path, label, options)
    else:
        first, second = call_columns.PLANNED, call_columns.ACTUAL
        first, second = (second, first) if (options.times or prefer) == "actual" else (first, second)
        table = read_table(path or source, first, options, label=label, or_else=[second], keep_others=True)
        known = scenario.calibration if scenario else None
        listed = _from_table(table, options, (known and known.actual_headers) or ())
    if len(listed.calls) > MOST_CALLS:
        raise InputError(
            f"{label}: is past the limit of {MOST_CALLS:,} calls. Choose fewer with --from and --to, or with --where."
        )
    if not any(call.boxes for call in listed.calls):
        raise InputError(f"{label}: no call has any boxes, so there is no equipment to plan. Check the counts.")
    calls = sorted(listed.calls, key=lambda call: call.turn)
    named = [call._replace(vessel=call.vessel or f"call {number}") for number, call in enumerate(calls, 1)]
    return listed._replace(calls=named, notes=[*listed.notes, *doubts(calls)])


def _no_calls(label: str, options: ReadOptions, arrivals: date_columns.TimeArray) -> InputError:
    known = arrivals[~np.isnat(arrivals)]
    if options.period and len(known):
        period = f"{date_columns.spell(known.min())} to {date_columns.spell(known.max())}"
        return InputError(f"{options.period}: {label} has no calls then. Its calls run from {period}.")
    return InputError(f"{label}: has no calls. Give a row for each, with its arrival, imports and exports.")


def _totals(calls: list[VesselCall]) -> dict[str, int]:
    imports = round(sum(call.imports for call in calls))
    return {"imports": imports, "exports": round(sum(call.boxes for call in calls)) - imports}


def _from_export(folder: Path, label: str, options: ReadOptions) -> CallList:
    found = [VesselCall(*each) for each in conflowgen.read_export(folder, label, options)]
    arrivals = np.array([call.arrival for call in found], dtype="datetime64[s]")
    inside = ~options.outside(arrivals)
    if not (calls := [call for call, is_inside in zip(found, inside, strict=True) if is_inside]):
        raise _no_calls(label, options, arrivals)
    read = FileRead(
        name=label,
        sheet=None,
        columns={},
        unused_counts=[],
        first=str(arrivals[inside].min()),
        last=str(arrivals[inside].max()),
        rows_used=len(calls),
        left_out={OUTSIDE: len(found) - len(calls)} if len(calls) < len(found) else {},
        bad_rows=[],
        boxes=_totals(calls),
        times=None,
        times_reason=None,
    )
    return CallList(label, calls, [], read)


def _from_table(table: InputTable, options: ReadOptions, actual_headers: Sequence[str]) -> CallList:
    if not len(table):
        raise _no_calls(table.label, options, np.array([], dtype="datetime64[s]"))
    calls, dating, left_out, problems = call_rows.read(table, options)
    faults = [problem for row in problems.values() for problem in row]
    if faults and not (options.skip_bad_rows and calls):
        raise Question(*faults, options="--skip-bad-rows" if calls else "")
    if not calls:
        raise _no_calls(table.label, options, dating.listed[0])
    if remarks := table.skipped[data_rows.NOTE]:
        table.notes.append(f"{table.label}: rows that look like remarks, and not calls, were left out: {remarks:,}.")
    clock = Clock.of(np.concatenate(dating.columns), np.concatenate(dating.listed))
    arrivals = np.array([clock.as_listed(call.arrival) for call in calls], dtype="datetime64[s]")
    used = [each for name in ("departure", "arrival") for each in table.headers.get(name, "").split(" + ") if each]
    times = call_times.kind_of(used, table.all_headers, calls, options.times, actual_headers)
    has_stays = any(call.departure for call in calls)
    read = file_read(table, arrivals, len(calls), left_out, faults, _totals(calls))
    if "departure" in table.headers:
        read["times"], read["times_reason"] = times.kind, times.why
    notes = [
        *table.notes,
        *call_times.notes(table.label, times, used, table.all_headers, has_stays),
        *(f"Left out: {each}" for each in faults),
    ]
    to_remember: tuple[str, ...] = ()
    if times.kind == "actual" and not any(map(call_times.said_by, used)):
        to_remember = tuple(each for header in table.headers.values() for each in header.split(" + "))
    return CallList(table.label, calls, notes, read, times.kind, clock, to_remember)
