"""The columns that a caller wants of a table, and which cells of a header row head each."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from acterm.progress import Progress, silent
from acterm.tables.header_words import AmountWords, amount_header, bare_key, date_of, key, time_of

NO_COLUMN = "none"  # In place of a header: read no such column.


class WantedColumn(NamedTuple):
    """A header matches `name` or one of `aliases`, the earliest first, whatever its case, spaces and punctuation.

    A `time` may lie beside its date. A `count` may have one of `unit_words` after its number, and if it is an
    `amount`, it may come in parts to add up, or in the wrong unit.
    """

    name: str
    holds: Literal["text", "time", "count"]
    aliases: Sequence[str] = ()
    required: bool = True
    unit_words: tuple[str, ...] = ()
    amount: AmountWords | None = None


@dataclass(frozen=True)
class TableOptions:
    """What the user says of a table. `where` gives, for a header, the values of which a row must have one.

    With `several`, the options serve more than one file, so a header or sheet that this file lacks is no error.
    """

    columns: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None
    date_format: str | None = None
    decimal_mark: str | None = None
    where: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    several: bool = False
    progress: Progress = silent


class Match(NamedTuple):
    """Places in the header row. `cells` are read together: counts to add up, or a date and its time.

    Each of `rivals` would fit as well. `passed_over` has a better header, under which the cells are of another kind.
    """

    cells: tuple[int, ...]
    rivals: tuple[int, ...] = ()
    passed_over: tuple[int, ...] = ()


Fits = Callable[[WantedColumn, tuple[int, ...]], bool]
"""Whether the cells under these places are of the column's kind."""


def matches(
    cells: Sequence[str], columns: Sequence[WantedColumn], options: TableOptions, fits: Fits = lambda *_: True
) -> dict[str, Match]:
    """Columns that the user names choose first."""
    free = {index: cell for index, cell in enumerate(cells) if cell}
    found: dict[str, Match] = {}
    for column in sorted(columns, key=lambda each: each.name not in options.columns):
        named = options.columns.get(column.name)
        match = None if named is None else _named(named, free, cells)
        if match and column.holds == "time" and len(match.cells) == 1:
            match = _with_its_time(match, free)
        if match is None and (named is None or (options.several and not is_none(named))):
            match = _first_that_fits(column, free, fits)
        if match:
            found[column.name] = match
            free = _without(free, match)
    return found


def is_none(header: str) -> bool:
    return header.strip().casefold() == NO_COLUMN


def spell(cells: Sequence[str], index: int) -> str:
    """A header as --column takes it. The second of two that are alike is `Count #2`."""
    earlier = sum(key(cell) == key(cells[index]) for cell in cells[:index])
    alike = earlier or any(key(cell) == key(cells[index]) for cell in cells[index + 1 :])
    return f"{cells[index]} #{earlier + 1}" if alike else cells[index]


def _named(header: str, free: dict[int, str], cells: Sequence[str]) -> Match | None:
    if is_none(header):
        return None
    for of_cell in (key, bare_key):
        if found := [index for index, cell in free.items() if of_cell(cell) == key(header)]:
            return Match((found[0],), tuple(found[1:]))
    if numbered := re.fullmatch(r"(.+?) *#([1-9]\d?)", header.strip()):
        alike = [index for index, cell in enumerate(cells) if key(cell) == key(numbered[1])]
        return next((Match((index,)) for index in alike[int(numbered[2]) - 1 :]), None)
    parts = [_named(part, free, cells) for part in header.split("+")] if "+" in header else [None]
    return Match(tuple(dict.fromkeys(part.cells[0] for part in parts if part))) if all(parts) else None


def _without(free: dict[int, str], match: Match) -> dict[int, str]:
    return {index: cell for index, cell in free.items() if index not in match.cells}


def _first_that_fits(column: WantedColumn, free: dict[int, str], fits: Fits) -> Match | None:
    """If none does, the best header is kept, so that its cells are the ones that a message quotes."""
    best = match = _recognised(column, free)
    while match and not fits(column, match.cells):
        free = _without(free, match)
        match = _recognised(column, free)
    if not (best and match):
        return best
    rivals = tuple(index for index in match.rivals if fits(column, (index,)))
    return Match(match.cells, rivals, () if match is best else best.cells)


def _recognised(column: WantedColumn, free: dict[int, str]) -> Match | None:
    keys = [key(alias) for alias in (*column.aliases, column.name)]
    if column.amount:
        return _amount(keys, column.amount, free)
    spellings = [{index: of(cell) for index, cell in free.items()} for of in (key, bare_key)]
    if column.holds == "time":
        spellings += [{index: of(cell) or "" for index, cell in free.items()} for of in (date_of, time_of)]
    for wanted in keys:
        for spelt in spellings:
            if found := [index for index, each in spelt.items() if each == wanted]:
                match = Match((found[0],), tuple(found[1:]))
                return _with_its_time(match, free) if column.holds == "time" else match
    return None


def _with_its_time(match: Match, free: dict[int, str]) -> Match:
    """`Start date` goes with `Start time` anywhere, or with a bare `Time` just after it."""
    (own,) = match.cells
    if (subject := time_of(free.get(own, ""))) is not None:
        dates = [i for i, cell in free.items() if date_of(cell) == subject or (date_of(cell) == "" and i == own - 1)]
        return Match((dates[0], own)) if dates else match
    subject = date_of(free.get(own, "")) or bare_key(free.get(own, ""))
    times = [i for i, cell in free.items() if time_of(cell) == subject or (time_of(cell) == "" and i == own + 1)]
    return Match((own, times[0])) if times else match


def _amount(keys: Sequence[str], words: AmountWords, free: dict[int, str]) -> Match | None:
    """A total wins over its parts, and the amount's own unit over others. Parts are added if they cannot overlap."""
    said = {index: amount_header(cell, words) for index, cell in free.items()}
    found = [index for wanted in keys for index, each in said.items() if each.subject == wanted]
    for unit in (None, *dict(words.other_units)):
        alike = [index for index in dict.fromkeys(found) if said[index].unit == unit]
        totals = [index for index in alike if not (said[index].split_by or said[index].remark)]
        splits = {said[index] for index in alike}
        are_apart = len({key(free[index]) for index in alike}) == len(alike)
        if not totals and len(splits) == 1 and said[alike[0]].split_by and are_apart:
            return Match(tuple(alike))
        if chosen := totals or alike:
            return Match((chosen[0],), tuple(chosen[1:]))
    return None
