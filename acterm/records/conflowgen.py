"""The vessel calls in an export of ConFlowGen: a folder with a table for each kind of vehicle, and one of containers.

A vessel's `inbound_container_volume` is in TEU and has no outbound twin, so boxes are counted in `containers`.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from pathlib import Path

import numpy as np

from acterm.errors import InputError, printable, shown
from acterm.records.options import ReadOptions
from acterm.records.sources import export_tables
from acterm.tables.columns import WantedColumn
from acterm.tables.missing_columns import EmptyTable
from acterm.tables.reader import read_table
from acterm.tables.table import InputTable

_VESSELS = {"deep_sea_vessels": "deep sea vessel", "feeders": "feeder", "barges": "barge"}
_BY_LAND = ("train", "truck")
_SIDES = ("delivered_by", "picked_up_by")
_VESSEL_COLUMNS = (
    WantedColumn("id", "count"),
    WantedColumn("realized_arrival", "time"),
    WantedColumn("vehicle_name", "text", required=False),
)
_CONTAINER_COLUMNS = (
    *(WantedColumn(f"{side}_vehicle", "count") for side in _SIDES),
    *(WantedColumn(side, "text", required=False) for side in _SIDES),
)


def read_export(folder: Path, label: str, options: ReadOptions) -> list[tuple[str, datetime, int, int, str]]:
    """Each call's vessel, arrival, imports, exports and place."""
    for option, given in (("--column", options.columns), ("--sheet", options.sheet), ("--where", options.where)):
        if given:
            raise InputError(f"{option}: {label} is a folder, read as a ConFlowGen export. Drop the option.")
    found = export_tables(folder)
    if "containers" not in found or len(found) == 1:
        raise InputError(
            f"{label}: is a folder, but no ConFlowGen export, which has containers.csv and one of "
            f"{', '.join(f'{name}.csv' for name in _VESSELS)}. Give such a folder, a CSV file or a workbook."
        )
    vessels: dict[float, tuple[str, datetime, str]] = {}
    for name, kind in _VESSELS.items():
        if name in found:
            with suppress(EmptyTable):  # A kind of vessel that never calls is exported with not even a header.
                _add_vessels(read_table(found[name], _VESSEL_COLUMNS, options), kind, vessels)
    containers = read_table(found["containers"], _CONTAINER_COLUMNS, options)
    imports, exports = (Counter(_vessel_ids(containers, side, set(vessels))) for side in _SIDES)
    return [(name, arrival, imports[id_], exports[id_], place) for id_, (name, arrival, place) in vessels.items()]


def _add_vessels(table: InputTable, kind: str, vessels: dict[float, tuple[str, datetime, str]]) -> None:
    """ConFlowGen's own names are the numbers of a service's calls, which do not tell vessels apart."""
    if not len(table):
        return
    (arrivals,) = table.times("realized_arrival")
    for row, (id_, name) in enumerate(zip(table.counts("id").tolist(), table.texts("vehicle_name"), strict=True)):
        place = table.place(row)
        for column, is_faulty in (("id", np.isnan(id_)), ("realized_arrival", np.isnat(arrivals[row]))):
            if is_faulty:
                raise InputError(f"{place}: {column}: {table.cell(column, row)} cannot be read. Export it again.")
        if id_ in vessels:
            raise InputError(f"{place}: id {id_:.0f} repeats the call of {vessels[id_][2]}. Remove one.")
        vessel = printable(name) if name and not name.isdecimal() else f"{kind} {id_:.0f}"
        vessels[id_] = (vessel, arrivals[row].item(), place)


def _vessel_ids(containers: InputTable, side: str, known: set[float]) -> Iterator[float]:
    """For each box that comes or goes by water, its vessel's id. Trains have ids in the same column."""
    column = f"{side}_vehicle"
    for row, (id_, mode) in enumerate(zip(containers.counts(column).tolist(), containers.texts(side), strict=True)):
        if mode.casefold() in _BY_LAND:
            continue
        if id_ in known:
            yield id_
        elif mode:
            raise InputError(
                f"{containers.place(row)}: {column}: {containers.cell(column, row)} is no {shown(mode)} of this "
                "export. Check that its tables are all there, and from one run."
            )
