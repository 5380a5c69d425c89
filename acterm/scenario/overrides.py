"""Changes laid over a scenario by dotted key: --set, the range options and `cases`."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from acterm.errors import InputError, shown
from acterm.scenario import tree
from acterm.scenario.keys import is_unset
from acterm.scenario.rules import CRANE_GROUPS
from acterm.scenario.sections import Path

_OTHER_SPELLING = {"rate": "time", "time": "rate"}


class Override(NamedTuple):
    path: Path
    value: Any
    place: str


def override(key: object, value: Any, place: str) -> list[Override]:
    """One change, or one for each value in a section, which is merged and not replaced."""
    head, *rest = str(key).split(".", 2)
    if tree.key_name(head) == "cases" and rest:
        path: Path = ("cases", rest[0], *map(tree.key_name, rest[1:]))
    else:
        path = tuple(tree.key_name(key).split("."))
    if len(path) > tree.DEEPEST:
        raise InputError(f"{place}: {shown(key)} has too many parts. Write a key such as quay_cranes.cost.")
    if isinstance(value, Mapping) and value:
        if path == ("cases",):
            return [Override(("cases", str(name)), changes, place) for name, changes in value.items()]
        if path[-1].rpartition(".")[2] == "owned":  # Merged with the file's years, the two fleets would add up.
            return [Override(path, {str(year): count for year, count in value.items()}, place)]
        return [change for inner, item in value.items() for change in override(f"{key}.{inner}", item, place)]
    return [Override(path, value, place)]


def parse_assignment(text: str, option: str = "--set") -> list[Override]:
    """KEY=VALUE, where the value is plain text or YAML in brackets."""
    key, equals, value = (part.strip() for part in text.partition("="))
    if not equals or not key:
        raise InputError(f"{option}: {shown(text)} is not KEY=VALUE. Write, for example, quay_cranes.cost=4.")
    if value.startswith(("{", "[")) and tree.key_name(key) != "name":
        wrapper = "cases" if tree.key_name(key) == "cases" else "value"
        parsed = tree.parse(f"{wrapper}: {value.encode(errors='replace').decode()}", f"{option} {shown(key)}")
        if parsed.problems:
            raise InputError(*(f"{option}: {shown(key)}: {problem}" for _, (_, problem) in parsed.problems))
        return override(key, parsed.data[wrapper], option)
    return override(key, value, option)


def apply(data: Mapping[str, Any], changes: Iterable[Override]) -> dict[str, Any]:
    """A changed copy. A crane's `time` replaces its `rate`, and the other way round."""
    result = dict(data)
    seen: dict[Path, Override] = {}
    for change in changes:
        earlier = seen.setdefault(change.path, change)
        if earlier is not change and str(earlier.value) != str(change.value):
            raise InputError(
                f"{change.place}: {'.'.join(change.path)}: {shown(change.value)} clashes with "
                f"{shown(earlier.value)} from {earlier.place}. Keep one."
            )
        *parents, key = change.path
        section = result
        for part in parents:
            inner = section.get(part)
            section[part] = dict(inner) if isinstance(inner, Mapping) else {}
            section = section[part]
        section[key] = change.value
        if key in _OTHER_SPELLING and ".".join(parents) in CRANE_GROUPS and not is_unset(key, change.value):
            other = _OTHER_SPELLING[key]
            if (*parents, other) not in seen:
                section.pop(other, None)
    return result
