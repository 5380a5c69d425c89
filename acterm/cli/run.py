"""One run of a command: its files are checked before the work, and written after it."""

from collections.abc import Collection, Mapping
from contextlib import AbstractContextManager
from dataclasses import replace
from pathlib import Path
from typing import NoReturn, TypeVar

import typer

from acterm.cli import streams
from acterm.cli.options import Format, Output, Planning
from acterm.errors import InputError
from acterm.output import console, csv_file, files, formats
from acterm.output.document import Document
from acterm.scenario import cases, loader, overrides, ranges, sources
from acterm.studies.steps.idle_settings import notes_on_changes
from acterm.studies.steps.input_files import input_files
from acterm.studies.steps.preparation import Settings, with_named_quay_cranes
from acterm.studies.steps.result import Result
from acterm.studies.steps.unused import ONE_CALL

_DEFAULT_SCENARIO = "tianjin"
_Result = TypeVar("_Result", bound=Result)


class Delivery:
    """`inputs` are never overwritten, and each says what it is. `own_endings` are kinds that only this command has."""

    def __init__(self, output: Output, inputs: Mapping[Path, str], own_endings: Collection[str] = ()) -> None:
        self.output, self.inputs = output, inputs
        self.paths = [files.at_home(name) for name in output.files or ()]
        self.endings = {path.suffix.lower() for path in self.paths}
        for path in self.paths:
            files.check(path, inputs)
            formats.check_ending(path, own_endings)
        self.require_csv("--decimal-comma", output.decimal_comma)

    @property
    def draws(self) -> bool:
        """Whether tables or charts are asked for, and not data alone. Beside files, the console does not count."""
        only_the_console = not self.paths and self.output.format is Format.TABLE
        return only_the_console or bool(self.endings - set(formats.DATA_ENDINGS))

    def require_csv(self, option: str, given: bool) -> None:
        if given and self.output.format is not Format.CSV and ".csv" not in self.endings:
            raise InputError(f"{option}: applies to CSV only. Add --format csv or -o FILE.csv.")

    def deliver(self, document: Document, more_files: Mapping[Path, bytes] = {}, write_files: bool = True) -> None:
        """Files first, then standard output, then notes."""
        notes, comma = list(document.notes), self.output.decimal_comma
        if write_files:
            contents = {}
            for done, path in enumerate(self.paths):
                streams.progress("Writing", done / len(self.paths))
                contents[path] = formats.render(document, path, notes, comma, streams.progress)
            files.write_all({**contents, **more_files}, self.inputs)
        streams.progress.close()
        if self.output.format is Format.TABLE:
            console.show(document)
        else:
            is_csv = self.output.format is Format.CSV
            data = csv_file.render(document.make_rows(), comma) if is_csv else formats.as_json(document.make_data())
            streams.write_data(data)
            notes += document.cautions
        for note in dict.fromkeys(notes):
            streams.tell(f"Note: {note}")
        for path in (*self.paths, *more_files):
            streams.tell(f"Wrote {path}" if write_files else f"Note: {path} was not written, as there is no plan.")


class Run(Delivery):
    """A delivery for a command that plans, with the scenario and the settings that the options ask for.

    `notes` are about the command line, and join the result's.
    """

    def __init__(self, command: str, planning: Planning, output: Output, calls: list[str] | str | None = None) -> None:
        if planning.scenario is None:
            streams.tell(
                f"Note: no scenario given, so this is the bundled {_DEFAULT_SCENARIO}. `acterm init` starts your own."
            )
        self.label = _DEFAULT_SCENARIO if planning.scenario is None else planning.scenario
        self.source = sources.locate(self.label)
        super().__init__(output, input_files(scenario=self.label, calls=calls))
        self.has_crane_ranges = any(
            each is not None for each in (planning.qc, planning.import_yc, planning.export_yc, planning.yc)
        )
        if planning.yc and (planning.import_yc or planning.export_yc):
            raise InputError(
                "--yc: gives the yard cranes, and so do --import-yc and --export-yc. Use one or the other."
            )
        if planning.schedules and self.has_crane_ranges:
            raise InputError(
                "--schedule: names the cranes, and so do --qc, --yc, --import-yc and --export-yc. Use one or the other."
            )
        self.changes = typed = _overrides(planning)
        if planning.case is not None:
            self.changes = cases.changes_for(self.label, planning.case, typed)
        self.scenario, warnings = loader.load(self.label, self.changes)
        if command in ONE_CALL:
            self.scenario = with_named_quay_cranes(self.scenario, typed)
        for warning in warnings:
            streams.tell(f"Warning: {warning}")
        self.settings = Settings(
            schedules=planning.schedules,
            seed=planning.seed,
            replications=planning.replications,
            precision=planning.precision,
            progress=streams.progress,
        )
        self.notes = [] if command == "compare" else notes_on_changes(command, self.source, self.changes, self.settings)

    def placed(self) -> AbstractContextManager[None]:
        """Around a study that may find fault with the scenario's keys, to give their lines."""
        return loader.placed(self.label, self.changes)

    def noted(self, result: _Result) -> _Result:
        return replace(result, notes=list(dict.fromkeys([*result.notes, *self.notes])))

    def fall_short(self, why: str) -> NoReturn:
        """End a run that found no plan. Tables have said `why` already."""
        if self.output.format is not Format.TABLE:
            streams.tell(why)
        raise typer.Exit(streams.NO_PLAN)


def _overrides(planning: Planning) -> list[overrides.Override]:
    changes = [change for text in planning.changes or () for change in overrides.parse_assignment(text)]
    for option, key, value in (
        ("--agv", "agvs.available", planning.agvs),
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
