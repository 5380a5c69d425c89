"""Which keys the format has, and what to say about one that it has not."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, get_args

from acterm.errors import shown
from acterm.scenario.model import Scenario, Section
from acterm.scenario.rules import Path, Problem

_UNSET = ("none", "null", "~")
_NAMED = ("demand", "vessels")  # Holds a section for each of the user's own names.


@cache
def children(section: type[Section] = Scenario) -> dict[str, type[Section] | None]:
    """A section's keys, each with its own section type if it has one."""

    def subsection(annotation: object) -> type[Section] | None:
        if isinstance(annotation, type) and issubclass(annotation, Section):
            return annotation
        return next(filter(None, map(subsection, get_args(annotation))), None)

    return {name: subsection(field.annotation) for name, field in section.model_fields.items()}


def all_keys(section: type[Section] = Scenario, prefix: str = "") -> Iterator[str]:
    for name, inner in children(section).items():
        yield prefix + name
        if inner:
            yield from all_keys(inner, f"{prefix}{name}.")


def is_unset(key: str, value: object) -> bool:
    """`none` takes a setting away, except that it may be a name."""
    return value is None or (key != "name" and isinstance(value, str) and value.strip().casefold() in _UNSET)


def known_only(
    data: Mapping[str, Any], problems: list[Problem], section: type[Section] = Scenario, path: Path = ()
) -> dict[str, Any]:
    """The data without unset or unknown keys. Unknown keys, empty values and misplaced scalars go to `problems`."""
    result = {}
    for key, value in data.items():
        here = (*path, key)
        known = {key: section} if path == _NAMED else children(section)
        if key not in known:
            problems.append((here, "is not a known key. " + _mend(key, path, section, len(problems) < 100)))
        elif not is_unset(key, value):
            inner = known[key]
            if isinstance(value, str) and not value.strip():
                wanted = "Indent its keys under it" if inner else "Give one"
                problems.append((here, f"has no value. {wanted}, or delete the line."))
            elif inner and not isinstance(value, Mapping):
                wanted = "a name for each kind of vessel, each with " * (here == _NAMED) + "keys"
                keys = ", ".join(children(inner))
                problems.append((here, f"{shown(value)} is not a section. Give it {wanted}: {keys}."))
            result[key] = known_only(value, problems, inner, here) if inner and isinstance(value, Mapping) else value
    return result


def _mend(key: str, path: Path, section: type[Section], worth_searching: bool) -> str:
    from difflib import get_close_matches

    if not worth_searching:
        return "Delete it."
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
