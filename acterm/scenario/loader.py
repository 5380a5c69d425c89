"""Reading, overriding and validating a scenario, with all of its problems in one list."""

import os
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from pydantic import ValidationError

from acterm.errors import InputError, printable, shown
from acterm.scenario import decoding, keys, overrides, plausibility, rules, sources, tree
from acterm.scenario.model import Scenario, format_version, name_text
from acterm.scenario.overrides import Override
from acterm.scenario.rules import Path, Problem

Source = str | os.PathLike[str] | Mapping[str, Any] | Scenario

MOST_CASES = 200
NOT_VARIABLE = ("cases", "version", "schedules", "name")
_EXAMPLES = {
    "cost": "1.5",
    "available": "8",
    "after_driving": "8 h",
    "time": "1 h",
    "chargers": "2",
    "working": "300 kW",
}


class Loaded(NamedTuple):
    scenario: Scenario
    warnings: list[str]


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

    problems: list[Problem] = []
    typed = keys.known_only(data, problems)
    cases = typed.pop("cases", {})
    scenario = _validate(typed, problems)
    base_problems = set(problems)
    found = [(line, problem) for line, problem in parsed.problems]
    spoilt = {path for _, (path, _) in found}
    doubts = list(plausibility.doubts(scenario, typed)) if scenario else []
    checked = _cases(typed, cases, base_problems, problems, doubts) if cases != "" else {}
    found += [(0, problem) for problem in problems if problem[0] not in spoilt]
    if found or scenario is None:
        found.sort(key=lambda entry: entry[0] or places.line(entry[1][0]))
        raise InputError(*dict.fromkeys(places.word(problem, line) for line, problem in found))
    warnings += [printable(places.word(doubt)) for doubt in doubts]
    return Loaded(scenario.model_copy(update={"cases": checked}), warnings)


def vary(scenario: Scenario, changes: Mapping[str, Any], place: str) -> Loaded:
    """The scenario with some keys changed, and without its cases."""
    data = {**scenario.to_dict(), "cases": {}}
    return load(data, [each for key, value in changes.items() for each in overrides.override(key, value, place)])


def _read(source: Source) -> tuple[str, tree.Tree, list[str]]:
    if isinstance(source, Scenario):
        source = source.to_dict()
    if isinstance(source, Mapping):
        spelt = [each for key, value in source.items() for each in overrides.override(key, value, "scenario")]
        return "scenario", tree.Tree(overrides.apply({}, spelt), {}, []), []
    label, path = os.fspath(source), sources.locate(source)
    try:
        text, guessed = decoding.decode(sources.read(path, label))
    except InputError:
        raise
    except ValueError as fault:
        raise InputError(f"{label}: {fault}") from None
    parsed = tree.parse(text, label)
    if not isinstance(parsed.data, dict):
        cause = "is empty" if not parsed.data else "is not a list of `key: value` lines"
        raise InputError(f"{label}:1: {cause}. `acterm init` writes a scenario to edit.")
    warnings = []
    foreign = [(place, line) for place, line in parsed.lines.items() if guessed and not _is_ascii(parsed.data, place)]
    if foreign:
        problem = f"is not clean UTF-8, and was read as {guessed}. If a name looks wrong, save the file as UTF-8."
        warnings.append(printable(f"{label}:{foreign[0][1]}: {'.'.join(foreign[0][0])}: {problem}"))
    parsed.data.setdefault("name", path.stem[:200].strip() or "scenario")
    return label, parsed, warnings


def _is_ascii(data: Mapping[str, Any], path: Path) -> bool:
    value = rules.lookup(data, ".".join(path))
    return path[-1].isascii() and (not isinstance(value, str) or value.isascii())


def _validate(typed: Mapping[str, Any], problems: list[Problem]) -> Scenario | None:
    reported = {path for path, _ in problems}
    conflicts = list(rules.conflicts(typed))
    problems += conflicts
    try:
        scenario = Scenario.model_validate(typed, context={"rules": "applied"})
        return None if conflicts else scenario
    except ValidationError as faults:
        for fault in faults.errors():
            path = tuple(map(str, fault["loc"]))
            if fault["type"] == "missing":
                example = _EXAMPLES.get(path[-1])
                mend = f"Add `{path[-1]}: {example}`, with your own figure." if example else "Add the section."
                problems.append((path, f"is missing. {mend}"))
            elif path not in reported:
                problems.append((path, fault["msg"].removeprefix("Value error, ")))
        return None


def _cases(
    base: Mapping[str, Any], cases: object, known: set[Problem], problems: list[Problem], doubts: list[Problem]
) -> dict[str, dict[str, Any]]:
    """Each case's changes by dotted key. What only a case brings about is added to `problems` and `doubts`."""
    example = "Write `cheaper QCs: {quay_cranes.cost: 3.5}`."
    if not isinstance(cases, Mapping) or len(cases) > MOST_CASES:
        problems.append((("cases",), f"must be a section of at most {MOST_CASES} named cases. {example}"))
        return {}
    checked, base_doubts = {}, set(doubts)
    for name, written in cases.items():
        here = ("cases", name)
        try:
            if not isinstance(written, Mapping):
                raise ValueError(f"{shown(written)} is not a set of changes. {example}")
            changes = [each for key, value in written.items() for each in overrides.override(key, value, "this case")]
            if any(change.path[0] in NOT_VARIABLE for change in changes):
                raise ValueError("changes cases, version, schedules or name, which do not affect a plan. Delete that.")
            title, own = name_text(name), list[Problem]()
            typed = keys.known_only(overrides.apply(base, changes), own)
        except ValueError as fault:
            problems.append((here, str(fault)))
            continue
        scenario = _validate(typed, own)
        problems += [((*here, ".".join(path)), text) for path, text in own if (path, text) not in known]
        if scenario:
            own_doubts = [doubt for doubt in plausibility.doubts(scenario, typed) if doubt not in base_doubts]
            doubts += [((*here, ".".join(path)), text) for path, text in own_doubts]
            spelt = scenario.to_dict()
            values = {(key := ".".join(change.path)): rules.lookup(spelt, key) for change in changes}
            checked[title] = {key: "none" if value is None else value for key, value in values.items()}
    return checked
