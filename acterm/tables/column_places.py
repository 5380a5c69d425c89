"""Which cells of a header row head each wanted column."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from acterm.tables.header_words import bare_key, box_words, date_of, key, time_of
from acterm.tables.options import NO_COLUMN, ReadOptions
from acterm.tables.wanted_columns import WantedColumn


class Place(NamedTuple):
    """`cells` are read together: counts to add up, or a date and its time. Each of `rivals` would fit as well."""

    cells: tuple[int, ...]
    rivals: tuple[int, ...] = ()


def places(cells: Sequence[str], columns: Sequence[WantedColumn], options: ReadOptions) -> dict[str, Place]:
    """Columns that the user names choose first."""
    free = {index: cell for index, cell in enumerate(cells) if cell}
    found: dict[str, Place] = {}
    for column in sorted(columns, key=lambda each: each.name not in options.columns):
        named = options.columns.get(column.name)
        place = None if named is None else _named(named, free, cells)
        if place and column.holds == "time" and len(place.cells) == 1:
            place = _with_its_time(place, free)
        if place is None and (named is None or (options.several and not is_none(named))):
            place = _recognised(column, free)
        if place:
            found[column.name] = place
            free = {index: cell for index, cell in free.items() if index not in place.cells}
    return found


def is_none(header: str) -> bool:
    return header.strip().casefold() == NO_COLUMN


def spell(cells: Sequence[str], index: int) -> str:
    """A header as --column takes it. The second of two that are alike is `Load #2`."""
    earlier = sum(key(cell) == key(cells[index]) for cell in cells[:index])
    alike = earlier or any(key(cell) == key(cells[index]) for cell in cells[index + 1 :])
    return f"{cells[index]} #{earlier + 1}" if alike else cells[index]


def _named(header: str, free: dict[int, str], cells: Sequence[str]) -> Place | None:
    if is_none(header):
        return None
    for of_cell in (key, bare_key):
        if matches := [index for index, cell in free.items() if of_cell(cell) == key(header)]:
            return Place((matches[0],), tuple(matches[1:]))
    if numbered := re.fullmatch(r"(.+?) *#([1-9]\d?)", header.strip()):
        alike = [index for index, cell in enumerate(cells) if key(cell) == key(numbered[1])]
        return next((Place((index,)) for index in alike[int(numbered[2]) - 1 :]), None)
    parts = [_named(part, free, cells) for part in header.split("+")] if "+" in header else [None]
    return Place(tuple(dict.fromkeys(part.cells[0] for part in parts if part))) if all(parts) else None


def _recognised(column: WantedColumn, free: dict[int, str]) -> Place | None:
    keys = [key(alias) for alias in (*column.aliases, column.name)]
    if column.holds == "boxes":
        return _boxes(keys, free)
    spellings = [{index: of(cell) for index, cell in free.items()} for of in (key, bare_key)]
    if column.holds == "time":
        spellings += [{index: of(cell) or "" for index, cell in free.items()} for of in (date_of, time_of)]
    for wanted in keys:
        for spelt in spellings:
            if matches := [index for index, each in spelt.items() if each == wanted]:
                place = Place((matches[0],), tuple(matches[1:]))
                return _with_its_time(place, free) if column.holds == "time" else place
    return None


def _with_its_time(place: Place, free: dict[int, str]) -> Place:
    """`Arrival date` goes with `Arrival time` anywhere, or with a bare `Time` just after it."""
    (own,) = place.cells
    if (subject := time_of(free.get(own, ""))) is not None:
        dates = [i for i, cell in free.items() if date_of(cell) == subject or (date_of(cell) == "" and i == own - 1)]
        return Place((dates[0], own)) if dates else place
    subject = date_of(free.get(own, "")) or bare_key(free.get(own, ""))
    times = [i for i, cell in free.items() if time_of(cell) == subject or (time_of(cell) == "" and i == own + 1)]
    return Place((own, times[0])) if times else place


def _boxes(keys: Sequence[str], free: dict[int, str]) -> Place | None:
    """A total wins over its parts, and boxes over other units. Parts are added up only if they cannot overlap."""
    words = {index: box_words(cell) for index, cell in free.items()}
    matches = [index for wanted in keys for index, each in words.items() if each.subject == wanted]
    for unit in (None, "teu", "weight"):
        alike = [index for index in dict.fromkeys(matches) if words[index].unit == unit]
        totals = [index for index in alike if not (words[index].split_by or words[index].remark)]
        splits = {(words[index].split_by, words[index].remark, words[index].subject) for index in alike}
        are_apart = len({key(free[index]) for index in alike}) == len(alike)
        if not totals and len(splits) == 1 and words[alike[0]].split_by and are_apart:
            return Place(tuple(alike))
        if chosen := totals or alike:
            return Place((chosen[0],), tuple(chosen[1:]))
    return None
