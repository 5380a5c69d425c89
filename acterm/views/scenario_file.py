"""A scenario as YAML, with where each figure came from beside it."""

import textwrap
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import yaml

from acterm.errors import printable
from acterm.scenario.keys import is_share
from acterm.scenario.model import Scenario
from acterm.scenario.sections import lookup

ENDINGS = (".yaml", ".yml")
_COMMENT_COLUMN, _WIDTH = 32, 120


def render(scenario: Scenario, about: Iterable[str], comments: Mapping[str, str]) -> bytes:
    """The paragraphs `about` it head the file. Only the keys that have `comments` are written."""
    lines = [f"# {line}" for text in about for line in textwrap.wrap(printable(text), _WIDTH - 2)]
    everything, given = scenario.to_dict(), scenario.model_dump(exclude_defaults=True)
    wanted = {key for key in comments if lookup(everything, key) is not None} | {"version"}
    was_section = False
    for key, value in everything.items():
        if key in given or key in wanted:
            if was_section or isinstance(value, Mapping):
                lines.append("")
            lines += _cases(value) if key == "cases" else _lines(key, value, wanted, comments)
            if key == "calibration":
                lines += _refits(value)
            was_section = isinstance(value, Mapping)
    return "\n".join([*lines, ""]).encode()


def _lines(key: str, value: Any, wanted: set[str], comments: Mapping[str, str]) -> Iterator[str]:
    last, indent = key.rpartition(".")[2], "  " * key.count(".")
    start = f"{indent}{_on_one_line(int(last) if last.isdecimal() else last)}:"
    if isinstance(value, Mapping):
        yield start
        for inner in (f"{key}.{name}" for name in value):
            if any(each == inner or each.startswith(f"{inner}.") for each in wanted):
                yield from _lines(inner, value[inner.rpartition(".")[2]], wanted, comments)
        return
    line = f"{start} {_spelt(key, value)}"
    for text in textwrap.wrap(printable(comments.get(key, "")), _WIDTH - _COMMENT_COLUMN - 2):
        yield f"{line:<{_COMMENT_COLUMN - 1}} # {text}"
        line = ""
    if line:
        yield line


def _spelt(key: str, value: Any) -> str:
    if isinstance(value, float) and is_share(key):
        return f"{100 * value:.12g}%"
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return _on_one_line(value)


def _on_one_line(value: Any) -> str:
    """As an item of a list it is quoted where it must be, and gets no mark for the end of a document."""
    return _dump([value], flow=True)[1:-1]


def _refits(calibration: Mapping[str, Any]) -> list[str]:
    if not (fits := {key: calibration[key] for key in ("fitted", "refits") if key in calibration}):
        return []
    about = (
        "  # Other fits that the logs could have given. A figure that you change above stays changed in all of them."
    )
    return [about, *textwrap.indent(_dump(fits), "  ").split("\n")]


def _cases(cases: Mapping[str, Any]) -> list[str]:
    return ["cases:".ljust(_COMMENT_COLUMN) + "# from the base", *textwrap.indent(_dump(cases), "  ").split("\n")]


def _dump(value: Any, flow: bool | None = None) -> str:
    return yaml.safe_dump(value, default_flow_style=flow, allow_unicode=True, sort_keys=False, width=1e9).rstrip("\n")
