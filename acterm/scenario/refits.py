"""A fitted scenario as other parts of its logs would have it, with the user's own changes kept."""

from collections.abc import Mapping
from math import isclose
from typing import Any

from acterm.errors import printable, shown
from acterm.scenario import overrides, rules, validation
from acterm.scenario.editing import value_at
from acterm.scenario.fitted_figures import ABSENT, value_of
from acterm.scenario.model import Scenario
from acterm.scenario.overrides import Override
from acterm.scenario.sections import lookup

_OTHER_SPELLING = {
    f"{group}.{key}": f"{group}.{other}"
    for group in rules.CRANE_GROUPS
    for key, other in (("time", "rate"), ("rate", "time"))
}


def refitted(scenario: Scenario, notes: list[str]) -> dict[str, Scenario]:
    """Each refit by name, with no refits or cases of its own; empty if there are none.

    A figure that differs from `calibration.fitted` is the user's, and stays as it is in all of them. A refit that
    cannot be combined with the user's figures is left out, with a note.
    """
    if not (known := scenario.calibration) or not known.refits:
        return {}
    own = changed_figures(scenario)
    bare = known.model_copy(update={"fitted": None, "refits": None})
    data = scenario.model_copy(update={"calibration": bare, "cases": {}}).as_written()
    found = {}
    for name, figures in known.refits.items():
        checked = validation.check(overrides.apply(data, _changes(data, figures, own)))
        if checked.scenario:
            found[name] = checked.scenario
        else:
            path, problem = checked.problems[0]
            where = f"The range of the fit leaves out the refit {shown(name)}, in which {'.'.join(path)}"
            notes.append(printable(f"{where} {problem.partition('. ')[0].removesuffix('.')}."))
    return found


def changed_figures(scenario: Scenario) -> set[str]:
    """The keys of `calibration.fitted` at which the scenario has another value, or none, in whatever spelling."""
    fitted = (scenario.calibration.fitted if scenario.calibration else None) or {}
    return {key for key in fitted if not _same(_as_fitted(fitted, key), _as_given(scenario, key))}


def _as_given(scenario: Scenario, key: str) -> Any:
    other = value_at(scenario, _OTHER_SPELLING[key]) if key in _OTHER_SPELLING else None
    return 1 / other if other else value_at(scenario, key)


def _as_fitted(fitted: Mapping[str, Any], key: str) -> Any:
    other = value_of(_OTHER_SPELLING[key], fitted.get(_OTHER_SPELLING[key])) if key in _OTHER_SPELLING else None
    return 1 / other if other else value_of(key, fitted[key])


def _same(first: object, second: object) -> bool:
    if isinstance(first, float) and isinstance(second, float):
        return isclose(first, second)  # 90 s and 1.5 min, or 40/h, are one figure.
    return first == second


def _changes(data: Mapping[str, Any], figures: Mapping[str, Any], own: set[str]) -> list[Override]:
    """A refit's figures but for the user's. One of theirs in a section such as `stops` decides if there is one."""
    changes = {}
    for key, value in figures.items():
        section = key.rpartition(".")[0]
        is_theirs = any(each.startswith(f"{section}.") for each in own)
        if key in own or (is_theirs and lookup(data, section) is None):
            continue
        if value != ABSENT or section.count(".") == 0:
            changes[key] = value
        elif not is_theirs:
            inside = (each for name, each in figures.items() if name.startswith(f"{section}."))
            changes[section if all(each == ABSENT for each in inside) else key] = ABSENT
    return [
        Override(tuple(key.split(".")), value, "a refit")
        for key, value in changes.items()
        if value != ABSENT or lookup(data, key) is not None
    ]
