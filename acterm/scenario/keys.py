"""Which keys the format has: by dotted name, as a JSON Schema, and as a hint for one that is misspelt."""

from collections.abc import Iterator
from difflib import get_close_matches
from functools import cache
from typing import Any, NamedTuple

from acterm.scenario.model import Scenario
from acterm.scenario.numbers import Number
from acterm.scenario.sections import Key, Path, Section, children, declarations

NAMED_SECTIONS = ("demand", "vessels")  # Holds a section for each of the user's own names.
_UNSET = ("none", "null", "~")


class Declared(NamedTuple):
    key: Key
    default: Any


@cache
def all_keys() -> dict[str, Declared]:
    """By dotted name. Those of a kind of vessel stand directly under `demand.vessels`."""

    def within(section: type[Section], prefix: str) -> Iterator[tuple[str, Declared]]:
        for name, inner in children(section).items():
            field = section.model_fields[name]
            default = None if field.is_required() or field.default_factory else field.default
            yield prefix + name, Declared(declarations(section)[name], default)
            if inner:
                yield from within(inner, f"{prefix}{name}.")

    return dict(within(Scenario, ""))


def is_share(key: str) -> bool:
    """Whether people write this key's value as a percentage."""
    parts = key.split(".")
    if tuple(parts[:2]) == NAMED_SECTIONS and len(parts) > 3:
        del parts[2]
    declared = all_keys().get(".".join(parts))
    return bool(declared and isinstance(declared.key.spelling, Number) and declared.key.spelling.kind == "share")


def is_unset(key: str, value: object) -> bool:
    """`none` takes a setting away, except that it may be a name."""
    return value is None or (key != "name" and isinstance(value, str) and value.strip().casefold() in _UNSET)


def hint(key: str, path: Path, section: type[Section]) -> str:
    """What to do about a key that this section does not have."""
    homes = [known.rpartition(".")[0] for known in all_keys() if known.rpartition(".")[2] == key]
    if homes:
        nearby = [home for home in homes if path and home.startswith(path[0])] or homes
        where = " or ".join(f"under {home}" if home else "at the top level" for home in nearby[:4])
        return f"It belongs {where}: check its indentation."
    if "." in key and ".".join((*path, key)) in all_keys():
        return f"Write `{key.rpartition('.')[2]}` indented under `{key.rpartition('.')[0]}:`."
    if close := get_close_matches(key[:80], children(section), n=1, cutoff=0.55):
        return f"Did you mean `{close[0]}`?"
    return f"Known here: {', '.join(children(section))}."


def json_schema() -> dict[str, Any]:
    """It lets editors complete and check a scenario. Defaults are left out, as they are not in a file's spelling."""
    schema = Scenario.model_json_schema()
    for section in (schema, *schema["$defs"].values()):
        for entry in section["properties"].values():
            entry.pop("title", None)
            entry.pop("default", None)
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **schema,
        "title": "acterm scenario",
        "description": "A container terminal and its workload.",
    }
