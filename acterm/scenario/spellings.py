"""The kinds of value that are neither one number nor one quantity: words, text, tables and lists."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal, get_args

from acterm.errors import printable, shown
from acterm.scenario import numbers, ranges
from acterm.scenario.numbers import Number
from acterm.scenario.sections import Spelling

FORMAT_VERSION = 1
MOST_SLOTS = 100
LONGEST_NAME = 200
MOST_YEARS = 50

Method = Literal["buzen", "mva", "published", "simulation"]
Payment = Literal["delivery", "spread"]
Arrivals = Literal["erlang2", "random", "regular"]
YardQueue = Literal["shared", "per_crane"]
Queue = Literal["shared", "per_crane", "gangs"]


@dataclass(frozen=True)
class OneOf(Spelling):
    """One of a Literal's words. `refused` has a word that belongs elsewhere, and why."""

    literal: object
    refused: tuple[str, str] = ("", "")

    def __call__(self, value: object) -> str:
        word = re.sub("[ -]", "_", re.sub(r"[ _-](?=\d)", "", numbers.text_of(value)))
        if word not in (options := get_args(self.literal)):
            cause = self.refused[1] if word and word == self.refused[0] else "is not known"
            raise ValueError(f"{shown(value)} {cause}. Write one of: {', '.join(options)}.")
        return word

    def json_schema(self) -> dict[str, Any]:
        return {"enum": list(get_args(self.literal))}


@dataclass(frozen=True)
class PairTable(Spelling):
    """Values by a whole number, such as a year, held as pairs in its order. `lone` reads one that is no table."""

    keys: Number
    values: Number
    example: str
    lone: Callable[[object], Any] | None = None

    def __call__(self, value: object) -> Any:
        if self.lone and not isinstance(value, Mapping):
            return self.lone(value)
        rows = value.items() if isinstance(value, Mapping) else ()
        pairs = [(self.keys(key), self.values(each)) for key, each in rows if str(each).casefold() != "none"]
        if not pairs:
            raise ValueError(f"{shown(value)} is no table of figures. Write {self.example}.")
        if len(dict(pairs)) < len(pairs):
            raise ValueError(f"has two figures for one key. Give each once, as in {self.example}.")
        return tuple(sorted(pairs))

    def write(self, value: Any) -> Any:
        return {str(key): each for key, each in value} if isinstance(value, tuple) else value

    def json_schema(self) -> dict[str, Any]:
        return {"type": ["object", "number"], "minimum": 0} if self.lone else {"type": ["object"]}


@dataclass(frozen=True)
class ReadBy(Spelling):
    """A kind with a function of its own. `types` are the JSON types that an editor should accept."""

    read: Callable[[object], Any]
    types: str
    writer: Callable[[Any], Any] | None = None

    def __call__(self, value: object) -> Any:
        return self.read(value)

    def write(self, value: Any) -> Any:
        return self.writer(value) if self.writer else value

    def json_schema(self) -> dict[str, Any]:
        return {"type": self.types.split()}


def name_text(value: object) -> str:
    if isinstance(value, dict | list | tuple):
        raise ValueError(f"{shown(value)} does not belong here. Put the name in quotes.")
    text = " ".join(str(value).split())
    if not 0 < len(text) <= LONGEST_NAME:
        raise ValueError(f"{shown(text)} is empty or too long. Write a name of 1 to {LONGEST_NAME} characters.")
    return printable(text)


def _currency(value: object) -> str:
    text = name_text(value)
    if len(text) > 12 or any(char.isdigit() for char in text):
        raise ValueError(f"{shown(value)} is not a currency. Write a code or a sign, such as EUR or $.")
    return text


def _vehicles(value: object) -> str:
    text = name_text(value)
    if len(text) > 24 or not any(map(str.isalpha, text)):
        raise ValueError(f"{shown(value)} is not a short name for the vehicles. Write a plural, such as tractors.")
    return text


def _headers(value: object) -> tuple[str, ...]:
    if not isinstance(value, list | tuple) or any(isinstance(each, dict | list | tuple) for each in value):
        raise ValueError(f'{shown(value)} is not a list of headers. Write ["Berthed", "Sailed"].')
    return tuple(map(str, value))


def _yes_or_no(value: object) -> bool:
    word = str(value).strip().casefold()
    if word not in ("true", "yes", "false", "no"):
        raise ValueError(f"{shown(value)} is not known. Write true or false.")
    return word in ("true", "yes")


def _sequence(value: object) -> int:
    if numbers.text_of(value) == "strict":
        return 1
    try:
        return ranges.count(value, ranges.MOST["agvs"])
    except ValueError:
        raise ValueError(
            f"{shown(value)} is no sequence: a crane loads any of the next so many boxes on its list. "
            f"Write strict, 1 to {ranges.MOST['agvs']}, or none for any order."
        ) from None


def format_version(value: object) -> int:
    if numbers.whole(value) > FORMAT_VERSION:
        raise ValueError(
            f"scenario format {shown(value)} is newer than this acterm, which reads format {FORMAT_VERSION}. "
            "Upgrade acterm."
        )
    return ranges.count(value, FORMAT_VERSION)


def _schedules(value: object) -> tuple[ranges.Schedule, ...]:
    items = value.split(",") if isinstance(value, str) else value
    if not isinstance(items, list | tuple):
        raise ValueError(f"{shown(value)} is not a list of schedules. Write [1+1+1, 2+3+3].")
    found, faults = [], []
    for item in items:
        try:
            found.append(ranges.schedule(item))
        except ValueError as fault:
            faults.append(str(fault))
    if faults:
        raise ValueError(" ".join(faults[:5]))
    return tuple(dict.fromkeys(found))


def counts_of(group: str) -> Spelling:
    return ReadBy(partial(ranges.counts, most=ranges.MOST[group]), "integer string array", ranges.spell_counts)


NAME = ReadBy(name_text, "string number")
CURRENCY = ReadBy(_currency, "string")
VEHICLES = ReadBy(_vehicles, "string")
HEADERS = ReadBy(_headers, "array", list)
YES_OR_NO = ReadBy(_yes_or_no, "boolean")
SEQUENCE = ReadBy(_sequence, "integer string")
VERSION = ReadBy(format_version, "integer")
SCHEDULES = ReadBy(_schedules, "array", lambda rows: list(map(ranges.spell_schedule, rows)))
