"""A terminal operating system's list of moves, as arrays."""

import re
from collections import Counter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acterm.arrays import Ints
from acterm.errors import InputError, Question, shown
from acterm.records.options import ReadOptions
from acterm.tables.columns import WantedColumn
from acterm.tables.header_words import key
from acterm.tables.missing_columns import MissingColumns
from acterm.tables.reader import read_table
from acterm.tables.table import InputTable

DISCHARGE, LOAD, OTHER = range(3)
NO_NAME, NO_TIME = -1, np.iinfo(np.int64).min
SIMULATED = "Simulated by acterm"  # In the title of a log that `simulate` wrote.

# The first alias of each is the header that Navis N4 gives it.
COLUMNS = (
    WantedColumn(
        "kind",
        "text",
        (
            "Move Kind",
            "Move Type",
            "Kind of Move",
            "Job Type",
            "Operation",
            "Movement",
            "Move",
            "작업구분",
            "작업유형",
            "作业类型",
        ),
    ),
    WantedColumn(
        "fetched",
        "time",
        (
            "Time of Fetch",
            "Fetch Time",
            "Time Fetched",
            "Fetched At",
            "t_fetch",
            "Pick Time",
            "작업시작시간",
            "提箱时间",
        ),
    ),
    WantedColumn(
        "completed",
        "time",
        (
            "Time Completed",
            "Completion Time",
            "Completed At",
            "Completed Time",
            "Time of Put",
            "작업완료시간",
            "완료시간",
            "完成时间",
        ),
    ),
    WantedColumn("fetch_by", "text", ("Fetch CHE Name", "Fetch CHE", "Fetched By", "Fetch Equipment", "che_fetch")),
    WantedColumn("carry_by", "text", ("Carry CHE Name", "Carry CHE", "Carried By", "Carry Equipment", "che_carry")),
    WantedColumn("put_by", "text", ("Put CHE Name", "Put CHE", "Put Equipment", "che_put")),
    WantedColumn(
        "unit",
        "text",
        ("Unit Nbr", "Unit Number", "Container No", "Container Number", "Container", "컨테이너번호", "箱号"),
        False,
    ),
)
_KINDS = {
    **dict.fromkeys(("discharge", "discharged", "discharging", "disch", "dsch", "disc", "unload"), DISCHARGE),
    **dict.fromkeys(("unloading", "vesseldischarge", "bargedischarge", "양하", "卸船"), DISCHARGE),
    **dict.fromkeys(("load", "loaded", "loading", "vesselload", "bargeload", "적하", "선적", "装船"), LOAD),
}
_NO_EQUIPMENT = re.compile(r"(?i)[-–—?]*|#?n/?a|null|none|nan|#[a-z/0]+[!?]")


class Moves(NamedTuple):
    """A row a move. Times are seconds since 1970, or NO_TIME. Equipment is an index into `names`, or NO_NAME."""

    kind: NDArray[np.int64]
    fetched: NDArray[np.int64]
    completed: NDArray[np.int64]
    fetch_by: NDArray[np.int64]
    carry_by: NDArray[np.int64]
    put_by: NDArray[np.int64]
    names: list[str]

    @property
    def matrix(self) -> NDArray[np.int64]:
        """Shape (moves, 6)."""
        return np.column_stack(self[:6])

    @classmethod
    def of(cls, matrix: NDArray[np.int64], names: list[str]) -> "Moves":
        kind, fetched, completed, fetch_by, carry_by, put_by = matrix.T
        return cls(kind, fetched, completed, fetch_by, carry_by, put_by, names)

    def at_quay(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The quay crane and its time: it fetches a discharge, and completes a load."""
        off = self.kind == DISCHARGE
        return np.where(off, self.fetch_by, self.put_by), np.where(off, self.fetched, self.completed)

    def at_yard(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        off = self.kind == DISCHARGE
        return np.where(off, self.put_by, self.fetch_by), np.where(off, self.completed, self.fetched)


def read_moves(source: Any, options: ReadOptions, label: str | None = None) -> InputTable:
    try:
        table = read_table(source, COLUMNS, options, label=label)
    except MissingColumns as error:
        if "completed" in error.found and "fetched" not in error.found and "fetched" not in options.columns:
            raise Question(completion_only(label or str(source)), *error.problems, options=error.options) from None
        raise
    if not len(table):
        raise InputError(f"{table.label}: has a header and no moves. Check the export's period and filter.")
    return table


def completion_only(label: str) -> str:
    return (
        f"{label}: records only when moves were completed. Quay crane times cannot be told from that, so no scenario "
        "can be made. Export the time of fetch as well (`fetched`; Time of Fetch in Navis N4)."
    )


def kinds(table: InputTable) -> NDArray[np.int64]:
    """Refuses a log without quay moves."""
    values, codes = table.cells["kind"]
    found = np.array([_KINDS.get(key(str(value)), OTHER) for value in values], dtype=np.int64)[codes]
    if (found == OTHER).all():
        listed = ", ".join(shown(kind) for kind, _ in Counter(table.texts("kind")).most_common(8))
        raise InputError(
            f"{table.label}: has no quay moves. Its column {shown(table.headers['kind'])} holds: {listed}. "
            "Export a period with vessel work, whose kinds are Discharge and Load, or rename its kinds so."
        )
    return found


def equipment(table: InputTable, kind: Ints, index: dict[str, int], names: list[str]) -> list[Ints]:
    """Who fetched, carried and put. Adds new names to `names` and `index`; case and spaces make no other machine."""

    def numbered(column: str, role: str = "") -> Ints:
        numbers = []
        for text in table.distinct(column):
            name = f"{role} {text}" if role and text.isdecimal() else text
            identity = "".join(name.split()).casefold()
            if not _NO_EQUIPMENT.fullmatch(text) and identity not in index:
                index[identity] = len(names)
                names.append(shown(name))
            numbers.append(index.get(identity, NO_NAME))
        return np.array(numbers, dtype=np.int64)[table.cells[column].codes]

    if not _numbers_are_shared(table, kind):
        return [numbered(column) for column in ("fetch_by", "carry_by", "put_by")]
    table.notes.append(f"{table.label}: cranes and vehicles share numbers, so they are told apart by their column.")
    return [
        np.where(kind == DISCHARGE, numbered("fetch_by", "quay crane"), numbered("fetch_by", "yard crane")),
        numbered("carry_by", "vehicle"),
        np.where(kind == LOAD, numbered("put_by", "quay crane"), numbered("put_by", "yard crane")),
    ]


def _numbers_are_shared(table: InputTable, kind: Ints) -> bool:
    """Whether a bare number serves in two roles. A machine that carries a box and stacks it too is in one."""
    if not any(text.isdecimal() for column in ("fetch_by", "put_by") for text in table.distinct(column)):
        return False
    fetch, carry, put = (np.array(table.texts(column))[kind != OTHER] for column in ("fetch_by", "carry_by", "put_by"))
    is_off = kind[kind != OTHER] == DISCHARGE
    quay, yard = np.where(is_off, fetch, put), np.where(is_off, put, fetch)
    whole = (quay != carry) & (yard != carry)
    roles = [{name for name in np.unique(role[whole]).tolist() if name.isdecimal()} for role in (quay, carry, yard)]
    return sum(map(len, roles)) > len(set().union(*roles))
