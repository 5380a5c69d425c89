"""Reading `calibration.fitted` and `calibration.refits`: each figure is checked as it would be at its own key."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from acterm.errors import shown
from acterm.scenario import keys, tree
from acterm.scenario.sections import Path, Problem, Spelling, leaves

MOST_REFITS = 50  # Every study of a fitted scenario plans once more for each.
ABSENT = "none"
_EXAMPLE = "{quay_cranes.time: 105 s}"

Figures = dict[str, Any]


@cache
def _fields() -> dict[str, Spelling]:
    """The figures that a fit may give, by dotted key: those inside the terminal's sections."""
    inside = (key for key in keys.all_keys() if "." in key and not key.startswith("calibration."))
    return {key: spelling for key in inside if (spelling := keys.all_keys()[key].key.spelling)}


def value_of(key: str, spelt: object) -> Any:
    """A figure in the model's units. One that is absent has its default, if it has any."""
    return keys.all_keys()[key].default if keys.is_unset(key, spelt) else _fields()[key](spelt)


def read(calibration: Mapping[str, Any], problems: list[Problem]) -> dict[str, Any]:
    """The section with its figures by dotted key, each in its usual spelling."""
    section, known = dict(calibration), len(problems)
    if section.get("fitted") is not None:
        section["fitted"] = _figures(section["fitted"], ("calibration", "fitted"), problems)
    if section.get("refits") is not None:
        fitted = (section.get("fitted") or {}) if len(problems) == known else None
        section["refits"] = _refits(section["refits"], fitted, problems)
    return section


def _refits(written: object, fitted: Figures | None, problems: list[Problem]) -> dict[str, Figures]:
    """`fitted` is None if it has faults of its own."""
    path = ("calibration", "refits")
    if not isinstance(written, Mapping) or len(named := _by_name(written)) > MOST_REFITS:
        problems.append((path, f"must be a section of at most {MOST_REFITS} named fits. Write `night: {_EXAMPLE}`."))
        return {}
    refits = {name: _figures(figures, (*path, name), problems) for name, figures in named.items()}
    first_use = {key: name for name, figures in reversed(refits.items()) for key in figures}
    for key, name in first_use.items():
        if fitted is not None and key not in fitted:
            problem = "is not in calibration.fitted, which tells your changes from the fit's. Add it there as fitted."
            problems.append(((*path, name, key), problem))
    return refits


def _by_name(written: Mapping[str, Any]) -> dict[str, Any]:
    """Each refit's figures. A name such as `night.csv` comes split at its dot from a dict, and is joined again."""
    sections = {key.partition(".")[0] for key in _fields()}
    named: dict[str, Any] = {}
    for name, figures in written.items():
        name = tree.key_name(name)
        inner = figures if isinstance(figures, Mapping) else {}
        goes_on = {
            f"{name}.{key}": value
            for key, value in inner.items()
            if isinstance(value, Mapping) and str(key).partition(".")[0] not in sections
        }
        if own := {key: value for key, value in inner.items() if f"{name}.{key}" not in goes_on}:
            named[name] = own
        elif not goes_on and not keys.is_unset(name + ".", figures):
            named[name] = figures
        named |= _by_name(goes_on)
    return named


def _figures(written: object, path: Path, problems: list[Problem]) -> Figures:
    if not isinstance(written, Mapping):
        problems.append((path, f"{shown(written)} is not a set of figures. Write {_EXAMPLE}."))
        return {}
    figures = {}
    for key, value in _by_key(written).items():
        if key not in _fields():
            problems.append(((*path, key), "is not a figure of the terminal. Write a key such as quay_cranes.time."))
        elif keys.is_unset(key, value):
            figures[key] = ABSENT
        else:
            try:
                figures[key] = _fields()[key].write(value_of(key, value))
            except ValueError as fault:
                problems.append(((*path, key), str(fault)))
    return figures


def _by_key(written: Mapping[str, Any]) -> Figures:
    """One entry a figure, whether its key was dotted or nested. An absent section stands for all its figures."""
    found: Figures = {}
    for key, value in leaves(written):
        holder, _, point = key.rpartition(".")
        inside = [each for each in _fields() if each.startswith(f"{key}.")]
        if holder in _fields():  # A figure that is itself a table, as crane_intensity is.
            earlier = found.get(holder)
            found[holder] = (dict(earlier) if isinstance(earlier, Mapping) else {}) | {point: value}
        elif inside and keys.is_unset(key, value):
            found |= dict.fromkeys(inside)
        else:
            found[key] = value
    return found
