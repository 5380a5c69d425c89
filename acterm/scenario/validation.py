"""Checking a scenario's data, and each of its cases, without stopping at the first problem."""

from collections.abc import Mapping
from typing import Any, NamedTuple, TypeVar

from acterm.errors import shown
from acterm.scenario import fitted_figures, keys, overrides, plausibility, rules
from acterm.scenario.model import Calibration, Scenario
from acterm.scenario.sections import Key, Path, Problem, Section, children, declarations, lookup
from acterm.scenario.spellings import name_text

MOST_CASES = 200
NOT_VARIABLE = ("cases", "version", "schedules", "name", "currency", "calibration")

_CASE_EXAMPLE = "Write `cheaper QCs: {quay_cranes.cost: 3.5}`."
_MOST_HINTS = 100  # Looking for a close key is slow, and a file may hold thousands of wrong ones.

_Section = TypeVar("_Section", bound=Section)


class Checked(NamedTuple):
    """`scenario` is None if there are problems. Doubts are values that are valid but unlikely."""

    scenario: Scenario | None
    problems: list[Problem]
    doubts: list[Problem]


def check(data: Mapping[str, Any]) -> Checked:
    base = {key: value for key, value in data.items() if key != "cases"}
    whole = _check_one(base)
    problems, doubts, cases = list(whole.problems), list(whole.doubts), {}
    written = {} if keys.is_unset("cases", data.get("cases")) else data["cases"]
    if not isinstance(written, Mapping) or len(written) > MOST_CASES:
        problems.append((("cases",), f"must be a section of at most {MOST_CASES} named cases. {_CASE_EXAMPLE}"))
        written = {}
    for name, changes in written.items():
        try:
            cases[name_text(name)], case = _check_case(base, changes, whole)
        except ValueError as fault:
            problems.append((("cases", name), str(fault)))
        else:
            problems += [(("cases", name, ".".join(path)), text) for path, text in case.problems]
            doubts += [(("cases", name, ".".join(path)), text) for path, text in case.doubts]
    scenario = whole.scenario.model_copy(update={"cases": cases}) if whole.scenario and not problems else None
    return Checked(scenario, problems, doubts)


def _check_one(data: Mapping[str, Any]) -> Checked:
    problems: list[Problem] = []
    scenario, typed = _read_section(Scenario, data, (), problems)
    problems += rules.conflicts(rules.Draft(scenario, typed))
    if problems:
        return Checked(None, problems, [])
    return Checked(scenario, [], list(plausibility.doubts(scenario, typed)))


def _read_section(
    section: type[_Section], data: Mapping[str, Any], path: Path, problems: list[Problem]
) -> tuple[_Section, dict[str, Any]]:
    """The section with None for each faulty or missing value, and its data without unset or unknown keys."""
    declared, values, typed = declarations(section), dict[str, Any](), dict[str, Any]()
    for name, value in data.items():
        if name not in declared:
            hint = keys.hint(name, path, section) if len(problems) < _MOST_HINTS else "Delete it."
            problems.append(((*path, name), f"is not a known key. {hint}"))
        elif not keys.is_unset(name, value):
            values[name], typed[name] = _read(declared[name], children(section)[name], value, (*path, name), problems)
    if section is Calibration:
        values = fitted_figures.read(values, problems)
    for name, field in section.model_fields.items():
        if field.is_required() and name not in values:
            example, values[name] = declared[name].example, None
            mend = f"Add `{name}: {example}`, with your own figure." if example else "Add the section."
            problems.append(((*path, name), f"is missing. {mend}"))
    return section.model_construct(set(typed), **values), typed


def _read(key: Key, inner: type[Section] | None, value: Any, path: Path, problems: list[Problem]) -> tuple[Any, Any]:
    """One key's value, or None if it is faulty; and the same as it was typed."""
    if isinstance(value, str) and not value.strip():
        wanted = "Indent its keys under it" if inner else "Give one"
        problems.append((path, f"has no value. {wanted}, or delete the line."))
    elif not inner:
        try:
            return key.spelling(value) if key.spelling else value, value
        except ValueError as fault:
            problems.append((path, str(fault)))
    elif not isinstance(value, Mapping):
        wanted = "a name for each kind of vessel, each with keys" if path == keys.NAMED_SECTIONS else "keys"
        problems.append((path, f"{shown(value)} is not a section. Give it {wanted}: {', '.join(children(inner))}."))
    elif path == keys.NAMED_SECTIONS:
        given = {name: each for name, each in value.items() if not keys.is_unset(name, each)}
        read = {name: _read(key, inner, each, (*path, name), problems) for name, each in given.items()}
        return {name: each[0] for name, each in read.items()}, {name: each[1] for name, each in read.items()}
    else:
        return _read_section(inner, value, path, problems)
    return None, value


def _check_case(base: Mapping[str, Any], written: object, of_base: Checked) -> tuple[dict[str, Any], Checked]:
    """The case's changes by dotted key, and what it alone brings about."""
    if not isinstance(written, Mapping):
        raise ValueError(f"{shown(written)} is not a set of changes. {_CASE_EXAMPLE}")
    changes = [each for key, value in written.items() for each in overrides.override(key, value, "this case")]
    if any(change.path[0] in NOT_VARIABLE for change in changes):
        raise ValueError(f"changes one of {', '.join(NOT_VARIABLE)}, which do not affect a plan. Delete that.")
    scenario, problems, doubts = _check_one(overrides.apply(base, changes))
    if of_base.problems:  # Beyond the keys that the case sets, its problems may only follow from the base's.
        own = {change.path[:end] for change in changes for end in range(1, len(change.path) + 1)}
        problems = [problem for problem in problems if problem[0] in own and problem not in of_base.problems]
    spelt = scenario.to_dict() if scenario else {}
    values = {key: lookup(spelt, key) for key in (".".join(change.path) for change in changes)}
    case = Checked(scenario, problems, [doubt for doubt in doubts if doubt not in of_base.doubts])
    return {key: "none" if value is None else value for key, value in values.items()}, case
