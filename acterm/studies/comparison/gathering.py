"""The options to compare: a scenario's cases, several scenarios, the values of one key, or several lists of calls."""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, NamedTuple, cast

from acterm.errors import InputError, listed, printable, shown
from acterm.records.calls import CallSource
from acterm.scenario import cases, loader, ranges, tree, validation
from acterm.scenario.model import Scenario
from acterm.studies.steps.preparation import read_option
from acterm.studies.steps.variants import BASE

MOST_OPTIONS = 12  # More columns fit on no page.

Kind = Literal["cases", "scenarios", "values", "calls"]
Vary = Mapping[str, str | Sequence[Any]]


class Candidate(NamedTuple):
    """One option before it is planned. `source` is where its scenario was written, to give a fault its line."""

    name: str
    scenario: Scenario
    calls: CallSource | None
    source: loader.Source


class Gathered(NamedTuple):
    """The `candidates`, the `kind` of thing that they differ in, and with `values` the key that is `varied`."""

    kind: Kind
    candidates: list[Candidate]
    varied: str | None
    notes: list[str]


def gather(sources: Sequence[loader.Source], calls: CallSource | Sequence[CallSource] | None, vary: Vary) -> Gathered:
    """Load the options. Raises InputError unless they differ in just one way, and are between 2 and the most."""
    lists = _lists(calls)
    ways = {"several scenarios": len(sources) > 1, "--vary": bool(vary), "several lists of calls": len(lists) > 1}
    if len(given := [name for name, is_given in ways.items() if is_given]) > 1:
        raise InputError(f"compare: {listed(given)} each give the options. Compare one thing at a time.")
    _check_the_count(max(len(sources), len(lists), 2))
    loaded = [loader.Loaded(each, []) if isinstance(each, Scenario) else loader.load(each) for each in sources]
    first, notes = (
        Candidate(BASE, loaded[0].scenario, lists[0], sources[0]),
        [w for each in loaded for w in each.warnings],
    )
    kind: Kind = "scenarios" if len(sources) > 1 else "calls" if len(lists) > 1 else "values" if vary else "cases"
    varied = None
    if kind == "scenarios":
        found = [
            Candidate(each.scenario.name, each.scenario, lists[0], own)
            for each, own in zip(loaded, sources, strict=True)
        ]
    elif kind == "calls":
        found = [first._replace(name=_name_of(each, place), calls=each) for place, each in enumerate(lists, 1)]
    elif kind == "values":
        varied, found = _values(first, vary, notes)
    else:
        found = [first, *(_case(first, name) for name in first.scenario.cases)]
    _check_the_count(len(found))
    names = _distinct(each.name for each in found)
    return Gathered(kind, [each._replace(name=name) for each, name in zip(found, names, strict=True)], varied, notes)


def _lists(calls: CallSource | Sequence[CallSource] | None) -> list[CallSource | None]:
    """The lists of calls. Rows that can be read only once are kept, since every option reads them."""
    if isinstance(calls, list | tuple) and calls and not any(isinstance(each, Mapping) for each in calls):
        return [each for one in calls for each in _lists(one)]
    is_read_once = isinstance(calls, Iterable) and iter(calls) is calls
    return [cast("CallSource | None", list(calls) if isinstance(calls, Iterable) and is_read_once else calls)]


def _name_of(calls: CallSource | None, place: int) -> str:
    return printable(Path(calls).name) if isinstance(calls, str | os.PathLike) else f"list {place}"


def _case(base: Candidate, name: str) -> Candidate:
    return base._replace(
        name=name, scenario=loader.load(base.scenario, cases.changes_for(base.scenario, name)).scenario
    )


def _values(base: Candidate, vary: Vary, notes: list[str]) -> tuple[str, list[Candidate]]:
    if len(vary) > 1:
        raise InputError("--vary: compare takes one key at a time. For changes to several, write `cases`.")
    ((written, given),) = vary.items()
    if (key := tree.key_name(written)).split(".")[0] in validation.NOT_VARIABLE:
        raise InputError(f"--vary: {shown(key)} does not affect a plan. Name a key such as yard.dwell.")
    values = read_option("--vary", ranges.scan_values, given) if isinstance(given, str) else list(given)
    _check_the_count(len(values))
    found = []
    for value in values:
        scenario, warnings = loader.vary(base.scenario, {key: value}, "--vary")
        notes += [warning for warning in warnings if warning.startswith("--vary")]
        found.append(base._replace(name=printable(f"{key}={value}"), scenario=scenario))
    return key, found


def _check_the_count(count: int) -> None:
    if count > MOST_OPTIONS:
        raise InputError(f"compare: {count:,} options are past the limit of {MOST_OPTIONS}. Give fewer at a time.")
    if count < 2:
        raise InputError(
            "compare: there is only one option. Give a second scenario, two lists with --calls, several values with "
            "--vary, or give the scenario `cases`. To try it: acterm compare terminal-concepts"
        )


def _distinct(names: Iterable[str]) -> list[str]:
    """Number any name that has come before."""
    found: list[str] = []
    for written in names:
        name, count = written, 1
        while name in found:
            count += 1
            name = f"{written} ({count})"
        found.append(name)
    return found
