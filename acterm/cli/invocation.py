"""One run of a command that plans: a delivery, with the scenario and the settings that the options ask for."""

from collections.abc import Collection, Mapping
from contextlib import AbstractContextManager
from pathlib import Path

from acterm.cli import streams
from acterm.cli.delivery import Delivery
from acterm.cli.options import Output, Planning
from acterm.errors import InputError
from acterm.scenario import loader, overrides, ranges, sources
from acterm.studies.common.idle_settings import idle_changes
from acterm.studies.common.preparation import Settings

_DEFAULT_SCENARIO = "tianjin"


class Invocation(Delivery):
    """`sections` are those that the command reads of a scenario's `schedules`, `cases` and `quay`."""

    def __init__(
        self,
        planning: Planning,
        output: Output,
        other_inputs: Mapping[Path, str] | None = None,
        sections: Collection[str] = (),
    ) -> None:
        if planning.scenario is None:
            streams.tell(
                f"Note: no scenario given, so this is the bundled {_DEFAULT_SCENARIO}. `acterm init` starts your own."
            )
        source = _DEFAULT_SCENARIO if planning.scenario is None else planning.scenario
        self.source = sources.locate(source)
        super().__init__(output, {self.source: "the scenario", **(other_inputs or {})})
        self.has_crane_ranges = any(
            each is not None for each in (planning.qc, planning.import_yc, planning.export_yc, planning.yc)
        )
        if planning.yc and (planning.import_yc or planning.export_yc):
            raise InputError(
                "--yc: gives the yard cranes, and so do --import-yc and --export-yc. Use one or the other."
            )
        if planning.schedule and self.has_crane_ranges:
            raise InputError(
                "--schedule: names the cranes, and so do --qc, --yc, --import-yc and --export-yc. Use one or the other."
            )
        self.scenario, warnings = loader.load(source, changes := _overrides(planning))
        self.label, self.changes = source, changes
        for warning in warnings:
            streams.tell(f"Warning: {warning}")
        self.settings = Settings(
            schedules=planning.schedule,
            seed=planning.seed,
            replications=planning.replications,
            precision=planning.precision,
            progress=streams.progress,
        )
        self.notes = list(idle_changes(self.source, changes, self.settings, sections))

    def placed(self) -> AbstractContextManager[None]:
        """Around a study that may find fault with the scenario's keys, to give their lines."""
        return loader.placed(self.label, self.changes)


def _overrides(planning: Planning) -> list[overrides.Override]:
    changes = [change for text in planning.changes or () for change in overrides.parse_assignment(text)]
    for option, key, value in (
        ("--agv", "agvs.available", planning.agv),
        ("--qc", "quay_cranes.available", planning.qc),
        ("--import-yc", "import_yard_cranes.available", planning.import_yc),
        ("--export-yc", "export_yard_cranes.available", planning.export_yc),
        ("--yc", "yard.available", planning.yc),
        ("--deadline", "workload.deadline", planning.deadline),
        ("--method", "method", planning.method),
    ):
        if value is not None:
            changes += overrides.override(key, ranges.exactly(value) if key.endswith("available") else value, option)
    return changes
