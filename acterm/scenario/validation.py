"""Checking a scenario's data, and each of its cases, without stopping at the first problem."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from pydantic import ValidationError

from acterm.errors import shown
from acterm.scenario import fitted_figures, keys, overrides, plausibility, rules
from acterm.scenario.model import Scenario
from acterm.scenario.rules import Problem
from acterm.scenario.spellings import name_text

MOST_CASES = 200
NOT_VARIABLE = ("cases", "version", "schedules", "name", "currency", "calibration")

_CASE_EXAMPLE = "Write `cheaper QCs: {quay_cranes.cost: 3.5}`."
_EXAMPLES = {
    "share": "25%",
    "available": "8",
    "after_driving": "8 h",
    "time": "1 h",
    "chargers": "2",
    "working": "9 kW",
    "every": "90 min",
}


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
    typed = keys.known_only(data, problems)
    if isinstance(typed.get("calibration"), Mapping):
        typed["calibration"] = fitted_figures.read(typed["calibration"], problems)
    reported = {path for path, _ in problems}
    problems += rules.conflicts(typed)
    try:
        scenario = Scenario.model_validate(typed, context={"rules": "applied"})
    except ValidationError as faults:
        for fault in faults.errors():
            path = tuple(map(str, fault["loc"]))
            if fault["type"] == "missing":
                example = "10 min" if path[-2:] == ("stops", "time") else _EXAMPLES.get(path[-1])
                mend = f"Add `{path[-1]}: {example}`, with your own figure." if example else "Add the section."
                problems.append((path, f"is missing. {mend}"))
            elif path not in reported:
                problems.append((path, fault["msg"].removeprefix("Value error, ")))
    if problems:
        return Checked(None, problems, [])
    return Checked(scenario, [], list(plausibility.doubts(scenario, typed)))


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
    values = {key: rules.lookup(spelt, key) for key in (".".join(change.path) for change in changes)}
    case = Checked(scenario, problems, [doubt for doubt in doubts if doubt not in of_base.doubts])
    return {key: "none" if value is None else value for key, value in values.items()}, case
