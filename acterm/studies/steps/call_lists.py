"""The way into a study of the whole terminal, and what all their results share."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, cast

from acterm.berths.records import ShortPromise
from acterm.errors import InputError
from acterm.planning.fleet_planner import FleetPlanner
from acterm.planning.outlook import Outlook
from acterm.records.calls import CallSource, read_calls
from acterm.records.options import ReadingArguments, options_given, read_options
from acterm.records.what_was_read import FileRead
from acterm.scenario import loader
from acterm.scenario.model import Scenario
from acterm.studies.steps import fleet_notes
from acterm.studies.steps.notes import work_notes
from acterm.studies.steps.preparation import Settings, read_inputs
from acterm.studies.steps.result import Heading, Result


class CallSettings(Settings, ReadingArguments, total=False):
    """The keyword arguments of a study that plans for a list of calls."""


def split_arguments(arguments: CallSettings) -> tuple[Settings, dict[str, Any]]:
    """Divide a study's keyword arguments into those for planning, and those for reading a list."""
    reading = {key: value for key, value in arguments.items() if key in (*ReadingArguments.__annotations__, "from")}
    return cast("Settings", {key: value for key, value in arguments.items() if key not in reading}), reading


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class CallsResult(Result):
    """What the results for a list of calls share: the service level, and what was read.

    The service level is a `level` of the `measure`, and with `most_stay_hours` a mean stay too.
    `most_truck_wait_minutes` is part of it where there are trucks to wait.

    `level_from` is `promises`, `scenario`, `history`, `estimates` or `usual`. The `short_promises` could not be kept
    even by a call that is alone, and do not count towards it.
    """

    measure: str
    level: float
    level_from: str
    most_stay_hours: float | None
    most_truck_wait_minutes: float | None
    short_promises: list[ShortPromise]
    read: list[FileRead]

    def to_dict(self) -> dict[str, Any]:
        """The study's JSON object."""
        found = super().to_dict()
        if self.level_from == "history" and self.most_stay_hours:
            # Written out, the default would be a level of the scenario's own when it is run again.
            found["scenario"].get("quay", {}).pop("waiting_ratio", None)
        return found


class CallsHeading(Heading):
    measure: str
    level: float
    level_from: str
    most_stay_hours: float | None
    most_truck_wait_minutes: float | None
    short_promises: list[ShortPromise]
    read: list[FileRead]


class CallInputs(NamedTuple):
    """The checked inputs of a study of the whole terminal.

    `scenario` is as it was given. The `outlook`'s is narrowed to any schedules and fleets that are named.
    """

    scenario: Scenario
    settings: Settings
    outlook: Outlook
    warnings: list[str]

    @classmethod
    def read(
        cls, source: loader.Source, calls: CallSource | None, arguments: CallSettings, level_from: Outlook | None = None
    ) -> "CallInputs":
        """Load the scenario and read the calls. `calls` is None where the scenario's `demand` makes them up.

        Where a list's stays set the service level, it can be taken from another outlook.
        """
        settings, reading = split_arguments(arguments)
        options = read_options(cast("ReadingArguments", reading), settings.get("progress"))
        scenario, warnings = (source, list[str]()) if isinstance(source, Scenario) else loader.load(source)
        narrowed = read_inputs(scenario, settings)
        if calls is None and not (scenario.demand and scenario.demand.vessels):
            raise InputError(
                "The calls are missing. Give a list after the scenario, as in `acterm fleet my-terminal.yaml "
                "calls.xlsx`, or give the scenario `demand.vessels`. To try it: acterm fleet berth-plan sample-calls"
            )
        if calls is None and (given := options_given(reading)):
            raise InputError(f"{given[0]}: applies to a list of calls. Give one, or drop it.")
        listed = None if calls is None else read_calls(calls, options, scenario=scenario)
        return cls(
            scenario, settings, Outlook(narrowed.scenario, listed, narrowed.options, level_from=level_from), warnings
        )

    def notes(self, planner: FleetPlanner, years: Sequence[int] | None) -> Iterator[str]:
        """Say what was assumed or not used.

        `years` are those whose volumes the answer rests on; None where it takes a list as it is.
        """
        yield from (*self.warnings, *planner.question.calls.listed.notes)
        yield from work_notes(planner.available, planner.tariff, planner.method)
        if years is not None:
            yield from self.outlook.notes(years)
        yield from fleet_notes.assumed_or_unused(self.scenario, planner, self.settings, grows=years is not None)

    def heading(
        self,
        planner: FleetPlanner,
        scenario: Scenario,
        notes: Iterable[str],
        cautions: Iterable[str],
        approximate: bool,
    ) -> CallsHeading:
        """The arguments that all results for a list of calls share."""
        outlook, level = self.outlook, planner.question.level
        has_trucks = planner.question.work.other_moves or planner.question.work.landside_moves
        warned = list(dict.fromkeys([*cautions, *outlook.history_cautions()]))
        return {
            "method": planner.method,
            "scenario": scenario,
            "seed": outlook.options.seed if planner.assessment.is_random else None,
            "notes": list(dict.fromkeys([*notes, *warned])),
            "cautions": warned,
            "approximate": approximate,
            "measure": level.measure.key,
            "level": level.value,
            "level_from": level.source,
            "most_stay_hours": level.most_stay_hours,
            "most_truck_wait_minutes": planner.question.work.gate.most_wait_minutes if has_trucks else None,
            "short_promises": outlook.excused_promises(planner.question),
            "read": [outlook.listed.read] if outlook.listed and outlook.listed.read else [],
        }
