"""Changes to a scenario that a study's figures do not depend on, so that none is ignored in silence."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from acterm.errors import InputError, shown
from acterm.planning.available import CannotKeepUp
from acterm.planning.methods import replan
from acterm.planning.planner import Planner
from acterm.scenario import loader
from acterm.scenario.model import Scenario
from acterm.scenario.overrides import Override
from acterm.studies.common.preparation import Settings, prepare
from acterm.terminal.plan import AGVS, EQUIPMENT

CRANE_COUNTS = [f"{key}.available" for key in (*EQUIPMENT[:AGVS], "yard")]
_READERS = {
    "schedules": "`sweep` and `report`",
    "cases": "`sensitivity` and `report`",
    "quay": "`fleet`",
    "demand": "`fleet`, `capacity` and `invest`",
    "finance": "`invest`",
}
_ALWAYS_SHOWN = ("version", "name", "currency", "calibration", "method")


def changes_nothing(planner: Planner, scenarios: Sequence[Scenario]) -> bool:
    """Whether these scenarios differ from the planner's only in settings that its call does not use."""

    def written(scenario: Scenario) -> dict[str, Any]:
        return scenario.to_dict() | {"cases": None}

    def question(each: Planner) -> tuple[object, ...]:
        return each.call, each.tariff, each.space, each.deadline, each.scenario.workload.confidence, each.method

    changed = [scenario for scenario in scenarios if written(scenario) != written(planner.scenario)]
    try:
        return bool(changed) and all(question(replan(planner, each)) == question(planner) for each in changed)
    except CannotKeepUp:
        return False


def idle_changes(
    source: Path, changes: Sequence[Override], settings: Settings, sections: Collection[str]
) -> Iterator[str]:
    """A note for each --set that makes no difference to a study which reads these optional `sections`."""
    asked: Mapping[str, Override] = {".".join(each.path): each for each in changes if each.place == "--set"}
    for key, change in asked.items():
        section = change.path[0]
        if section in _READERS:
            if section not in sections:
                yield f"--set: `{section}` has no effect here. It is for {_READERS[section]}."
        elif key in CRANE_COUNTS and settings.get("schedules"):
            yield f"--set: {key} has no effect, as --schedule names the cranes."
        elif (
            section not in _ALWAYS_SHOWN
            and key != "agvs.name"
            and "quay" not in sections
            and _is_idle(source, changes, change, settings)
        ):
            yield f"--set: {shown(key)} has no effect, as this call's figures do not depend on it."


def _is_idle(source: Path, changes: Sequence[Override], change: Override, settings: Settings) -> bool:
    if not source.is_file():  # A pipe cannot be read again.
        return False
    try:
        with_it, without = (
            prepare(loader.load(source, some).scenario, settings)[0]
            for some in (changes, [each for each in changes if each is not change])
        )
        return changes_nothing(with_it, [without.scenario])
    except InputError:  # Without it there is no scenario at all.
        return False
