"""Reading and overriding a scenario, and giving each of its problems a place."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from acterm.errors import InputError, printable, shown
from acterm.scenario import overrides, sources, tree, validation
from acterm.scenario.model import Scenario
from acterm.scenario.overrides import Override
from acterm.scenario.plain import plain
from acterm.scenario.sections import Path, Problem, lookup
from acterm.scenario.spellings import format_version

Source = str | os.PathLike[str] | Mapping[str, Any] | Scenario


class Loaded(NamedTuple):
    scenario: Scenario
    warnings: list[str]


class KeyProblems(InputError):
    """Faults of a valid scenario that only one study minds. `placed` gives them their lines."""

    def __init__(self, *found: Problem) -> None:
        self.found = found
        super().__init__(*(f"{'.'.join(path)}: {text}" for path, text in found))


class _Places(NamedTuple):
    """Where each key was written: a line of the file, or an option."""

    label: str
    lines: Mapping[Path, int]
    changes: Sequence[Override] = ()

    def line(self, path: Path) -> int:
        return next((self.lines[path[:end]] for end in range(len(path), 0, -1) if path[:end] in self.lines), 0)

    def word(self, problem: Problem, line: int = 0) -> str:
        path, text = problem
        if not line:
            for change in self.changes:
                inside = change.path[: len(path)] == path or path[: len(change.path)] == change.path
                if inside and (len(change.path) <= len(path) or path not in self.lines):
                    return f"{change.place}: {shown('.'.join(path))}: {text}"
            line = self.line(path)
        return f"{self.label}{f':{line}' if line else ''}: {shown('.'.join(path)) if path else 'the file'}: {text}"


def load(source: Source, changes: Sequence[Override] = ()) -> Loaded:
    """Raises InputError with every problem found."""
    label, parsed, warnings = _read(source)
    places = _Places(label, parsed.lines, changes)
    data = overrides.apply(parsed.data, changes)
    try:
        format_version(data.get("version", 1))
    except ValueError as fault:
        if "newer" in str(fault):  # Its other keys may be right for that format, so say nothing of them.
            raise InputError(places.word((("version",), str(fault)))) from None

    scenario, problems, doubts = validation.check(data)
    if changes and (stranded := _stranded_cases(parsed.data, data, problems)):
        kept = {name: case for name, case in data["cases"].items() if name not in stranded}
        scenario, problems, doubts = validation.check(data | {"cases": kept})
        doubts += [(("cases", name), "no longer fits the changed scenario, and is left out.") for name in stranded]
    spoilt = {path for _, (path, _) in parsed.problems}
    found = parsed.problems + [(0, problem) for problem in problems if problem[0] not in spoilt]
    if found or scenario is None:
        found.sort(key=lambda entry: entry[0] or places.line(entry[1][0]))
        raise InputError(*dict.fromkeys(places.word(problem, line) for line, problem in found))
    return Loaded(scenario, warnings + [printable(places.word(doubt)) for doubt in doubts])


@contextmanager
def placed(source: Source, changes: Sequence[Override] = ()) -> Iterator[None]:
    """Word a KeyProblems as `load` would, if the scenario came from a file that can be read again."""
    try:
        yield
    except KeyProblems as error:
        if not isinstance(source, str | os.PathLike) or not sources.locate(source).is_file():
            raise
        label, parsed, _ = _read(source)
        raise InputError(*map(_Places(label, parsed.lines, changes).word, error.found)) from None


def _stranded_cases(original: Mapping[str, Any], changed: Mapping[str, Any], problems: list[Problem]) -> list[str]:
    """Cases that were sound until other keys were overridden, as one about chargers is once charging is taken away."""
    broken = dict.fromkeys(path[1] for path, _ in problems if path[0] == "cases" and len(path) > 2)
    cases = original.get("cases")
    if not broken or not isinstance(cases, Mapping) or validation.check(original).problems:
        return []
    return [name for name in broken if cases.get(name) == changed["cases"][name]]


def vary(scenario: Scenario, changes: Mapping[str, Any], place: str) -> Loaded:
    """The scenario with some keys changed, and without its cases."""
    data = {**scenario.as_written(), "cases": {}}
    return load(data, [each for key, value in changes.items() for each in overrides.override(key, value, place)])


def _read(source: Source) -> tuple[str, tree.Tree, list[str]]:
    source = source.as_written() if isinstance(source, Scenario) else plain(source, tree.DEEPEST)
    if isinstance(source, Mapping):
        spelt = [each for key, value in source.items() for each in overrides.override(key, value, "scenario")]
        return "scenario", tree.Tree(overrides.apply({}, spelt), {}, []), []
    label, path = os.fspath(source), sources.locate(source)
    try:
        parsed, guessed = _parsed(sources.read(path, label), label)
    except InputError:
        if path.suffix.lower() in sources.TABLE_ENDINGS:
            raise sources.not_a_scenario(label) from None
        raise
    warnings = []
    foreign = [(place, line) for place, line in parsed.lines.items() if guessed and not _is_ascii(parsed.data, place)]
    if foreign:
        problem = f"is not clean UTF-8, and was read as {guessed}. If a name looks wrong, save the file as UTF-8."
        warnings.append(printable(f"{label}:{foreign[0][1]}: {'.'.join(foreign[0][0])}: {problem}"))
    parsed.data.setdefault("name", path.stem[:200].strip() or "scenario")
    return label, parsed, warnings


def _parsed(raw: bytes, label: str) -> tuple[tree.Tree, str | None]:
    """The file's keys, and its code page if one had to be guessed."""
    try:
        text, guessed = sources.decode(raw)
    except ValueError as fault:
        raise InputError(f"{label}: {fault}") from None
    parsed = tree.parse(text, label)
    if not isinstance(parsed.data, dict):
        cause = "is empty" if not parsed.data else "is not a list of `key: value` lines"
        raise InputError(f"{label}:1: {cause}. `acterm init` writes a scenario to edit.")
    return parsed, guessed


def _is_ascii(data: Mapping[str, Any], path: Path) -> bool:
    value = lookup(data, ".".join(path))
    return path[-1].isascii() and (not isinstance(value, str) or value.isascii())
