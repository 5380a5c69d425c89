"""One of a scenario's named cases, as changes that make it a scenario of its own."""

from collections.abc import Sequence

from acterm.errors import InputError, listed, shown
from acterm.scenario import loader
from acterm.scenario.overrides import Override, override
from acterm.scenario.spellings import LONGEST_NAME


def changes_for(source: loader.Source, name: str, others: Sequence[Override] = ()) -> list[Override]:
    """The changes of the case with this name, followed by the `others`, which win where both set one key.

    The scenario is then named after its case, and has no cases of its own.
    """
    scenario = loader.load(source).scenario
    alike = [each for each in scenario.cases if each.casefold() == name.strip().casefold()]
    if name not in scenario.cases and len(alike) != 1:
        known = listed([f'"{shown(each)}"' for each in scenario.cases])
        mend = f"Its cases are {known}." if known else "It has none: add them under `cases`, or leave --case out."
        raise InputError(f'--case: the scenario has no case "{shown(name)}". {mend}')
    name = name if name in scenario.cases else alike[0]
    place = f"case {shown(name)}"
    own = [each for key, value in scenario.cases[name].items() for each in override(key, value, place)]
    own += [Override(("name",), f"{scenario.name}: {name}"[:LONGEST_NAME], place), Override(("cases",), {}, place)]
    return [*(each for each in own if not any(_is_within(each, other) for other in others)), *others]


def _is_within(change: Override, other: Override) -> bool:
    return change.path[: len(other.path)] == other.path
