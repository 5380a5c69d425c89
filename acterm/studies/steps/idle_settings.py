"""Changes to a scenario that a study's figures do not depend on, so that none is ignored in silence."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from acterm.errors import InputError, shown
from acterm.planning.available import CannotKeepUp
from acterm.planning.methods import replan
from acterm.planning.planner import Planner
from acterm.scenario import loader
from acterm.scenario.model import Scenario
from acterm.scenario.overrides import Override
from acterm.studies.steps import unused
from acterm.studies.steps.preparation import Settings, prepare, with_named_quay_cranes

_ALWAYS_SHOWN = ("version", "name", "currency", "calibration", "method", "agvs.name", "schedules", "cases")


def changes_nothing(planner: Planner, scenarios: Sequence[Scenario]) -> bool:
    """Whether these scenarios differ from the planner's only in settings that its call does not use."""

    def written(scenario: Scenario) -> dict[str, Any]:
        return scenario.to_dict() | {"cases": None}

    def question(each: Planner) -> tuple[object, ...]:
        return each.work, each.tariff, each.space, each.deadline, each.scenario.workload.confidence, each.method

    changed = [scenario for scenario in scenarios if written(scenario) != written(planner.scenario)]
    try:
        return bool(changed) and all(question(replan(planner, each)) == question(planner) for each in changed)
    except CannotKeepUp:
        return False


def notes_on_changes(command: str, source: Path, changes: Sequence[Override], settings: Settings) -> list[str]:
    """A note for each --set that makes no difference to this command."""
    notes = []
    for key, change in {".".join(each.path): each for each in changes if each.place == "--set"}.items():
        is_shown = key in _ALWAYS_SHOWN or change.path[0] in _ALWAYS_SHOWN
        if note := unused.for_other_commands(command, key):
            notes.append(note)
        elif key in unused.CRANE_COUNTS and settings.get("schedules"):
            notes.append(unused.cranes_are_named(f"--set: {key}"))
        elif command in unused.ONE_CALL and not is_shown and _is_idle(source, changes, change, settings):
            notes.append(unused.changes_no_figure(f"--set: {shown(key)}"))
    return list(dict.fromkeys(notes))


def _is_idle(source: Path, changes: Sequence[Override], change: Override, settings: Settings) -> bool:
    if not source.is_file():  # A pipe cannot be read again.
        return False
    try:
        with_it, without = (
            prepare(with_named_quay_cranes(loader.load(source, some).scenario, some), settings)[0]
            for some in (changes, [each for each in changes if each is not change])
        )
        return changes_nothing(with_it, [without.scenario])
    except InputError:  # Without it there is no scenario at all.
        return False
