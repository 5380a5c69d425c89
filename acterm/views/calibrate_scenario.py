"""A calibrated scenario as YAML, with where each figure came from beside it."""

import os
import textwrap
from collections.abc import Iterator, Mapping
from itertools import islice
from pathlib import Path
from typing import Any

import yaml

from acterm.errors import InputError, printable
from acterm.scenario.rules import lookup
from acterm.studies.calibrate import CalibrateResult
from acterm.version import __version__
from acterm.views import calibrate as view
from acterm.views.calibrate_figures import interval, provenance
from acterm.views.inputs import is_share

ENDINGS = (".yaml", ".yml")
_COMMENT_COLUMN, _WIDTH = 32, 120


def refuse_if_there(path: Path, option: str) -> None:
    if os.path.lexists(path):
        raise InputError(
            f"{path}: exists already, and may hold your own changes. Choose another name, or add {option}."
        )


def render(result: CalibrateResult) -> bytes:
    logs = ", ".join(file["name"] for file in result.logs) + " and " * bool(result.logs and result.history)
    logs += result.history["name"] if result.history else ""
    about = [
        f"Made by `acterm calibrate` {__version__} from {logs}.",
        *islice(view.of_the_logs(result), 1),
        view.accuracy(result),
        *result.cautions,
        "Each figure is measured, fitted or assumed. A range in brackets is a 95% interval.",
    ]
    lines = [f"# {line}" for text in about for line in textwrap.wrap(printable(text), _WIDTH - 2)]
    comments = result.origins | {
        key: provenance(each) + (f" ({interval(each)})" if each["samples"] else "")
        for key, each in result.estimates.items()
    }
    everything, given = result.scenario.to_dict(), result.scenario.model_dump(exclude_defaults=True)
    wanted = {key for key in comments if lookup(everything, key) is not None} | {"version"}
    was_section = False
    for key, value in everything.items():
        if key in given or key in wanted:
            lines += [""] * (was_section or isinstance(value, Mapping))
            lines += _cases(value) if key == "cases" else _lines(key, value, wanted, comments)
            lines += _refits(value) if key == "calibration" else []
            was_section = isinstance(value, Mapping)
    return "\n".join([*lines, ""]).encode()


def _lines(key: str, value: Any, wanted: set[str], comments: Mapping[str, str]) -> Iterator[str]:
    start = (
        "  " * key.count(".")
        + _dump([int(name) if (name := key.rpartition(".")[2]).isdecimal() else name], flow=True)[1:-1]
        + ":"
    )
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
