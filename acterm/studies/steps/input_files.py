"""The files that a study reads, which nothing that it writes may replace."""

import os
from collections.abc import Iterator
from pathlib import Path

from acterm.records.sources import files_of
from acterm.scenario import sources
from acterm.scenario.model import Scenario

_SCENARIOS = {"scenario": "the scenario", "more_scenarios": "a scenario", "base": "the base scenario"}
_TABLES = {"calls": "the call list", "logs": "a log", "more_logs": "a log", "check": "a log"}
TABLE_ARGUMENTS = tuple(_TABLES)


def input_files(**arguments: object) -> dict[Path, str]:
    """Find the files among a study's arguments. The paths are absolute, so they outlast a change of folder."""
    found: dict[Path, str] = {}
    for name, value in arguments.items():
        if name in _SCENARIOS:
            for each in value if isinstance(value, list | tuple) else [value]:
                if isinstance(each, Scenario):
                    found |= each.input_files
                elif isinstance(each, str | os.PathLike):
                    found[sources.locate(each)] = _SCENARIOS[name]
        elif name in _TABLES:
            found |= {path: _TABLES[name] for each in _names(value) for path in files_of(each)}
    # Unlike Path.resolve, this does not mind a loop of links, and leaves that fault to whatever reads the file.
    return {Path(os.path.realpath(path)): what for path, what in found.items()}


def _names(tables: object) -> Iterator[str]:
    """The names of files in one argument, which may be a name, rows in memory, or a list of either."""
    for each in tables if isinstance(tables, list | tuple) else [tables]:
        if isinstance(each, str | os.PathLike):
            yield os.fspath(each)
