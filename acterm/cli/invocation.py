"""One run of a planning command: check what can be checked, load the scenario, and deliver the result."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

from acterm.cli import streams
from acterm.cli.options import Common, Format
from acterm.errors import InputError
from acterm.output import files, formats
from acterm.output.document import Block, Document
from acterm.scenario import loader, overrides, ranges, sources
from acterm.studies.entry import Settings
from acterm.studies.result import Result
from acterm.terminal.plan import Record

_DEFAULT_SCENARIO = "tianjin"


class Invocation:
    def __init__(self, common: Common, bar: streams.ProgressBar) -> None:
        self.common, self.bar = common, bar
        self.outputs = [
            Path(name).expanduser() if name.startswith("~/") else Path(name) for name in common.output or ()
        ]
        if common.scenario is None:
            streams.tell(
                f"Note: no scenario given, so this is the bundled {_DEFAULT_SCENARIO}. `acterm init` starts your own."
            )
        source = _DEFAULT_SCENARIO if common.scenario is None else common.scenario
        self.source = sources.locate(source)
        for path in self.outputs:
            files.check(path, self.source)
            formats.check_ending(path)
        self.require_csv("--decimal-comma", common.decimal_comma)
        self.scenario, warnings = loader.load(source, self._overrides())
        for warning in warnings:
            streams.tell(f"Warning: {warning}")
        self.settings = Settings(
            schedules=common.schedule,
            seed=common.seed,
            replications=common.replications,
            precision=common.precision,
            progress=bar,
        )

    @property
    def endings(self) -> set[str]:
        return {path.suffix.lower() for path in self.outputs}

    @property
    def has_crane_ranges(self) -> bool:
        return any(value is not None for value in (self.common.qc, self.common.import_yc, self.common.export_yc))

    def require_csv(self, option: str, given: bool) -> None:
        if given and self.common.format is not Format.CSV and ".csv" not in self.endings:
            raise InputError(f"{option}: applies to CSV only. Add --format csv or -o FILE.csv.")

    def _overrides(self) -> list[overrides.Override]:
        common = self.common
        if common.schedule and self.has_crane_ranges:
            raise InputError(
                "--schedule: names the cranes, and so do --qc, --import-yc and --export-yc. Use one or the other."
            )
        changes = [change for text in common.changes or () for change in overrides.parse_assignment(text)]
        for option, key, value in (
            ("--agv", "agvs.available", common.agv),
            ("--qc", "quay_cranes.available", common.qc),
            ("--import-yc", "import_yard_cranes.available", common.import_yc),
            ("--export-yc", "export_yard_cranes.available", common.export_yc),
            ("--deadline", "workload.deadline", common.deadline),
            ("--method", "method", common.method),
        ):
            if value is not None:
                changes += overrides.override(
                    key, ranges.exactly(value) if key.endswith("available") else value, option
                )
        return changes

    def deliver(
        self,
        result: Result,
        view: Callable[[], Iterable[Block]],
        *,
        rows: Sequence[Record] | None = None,
        screen: Callable[[], Iterable[Block]] | None = None,
        write_files: bool = True,
    ) -> None:
        """Files first, so that a closed pipe loses nothing. `screen` replaces the view in the console."""

        def document(blocks: Callable[[], Iterable[Block]] = view) -> Document:
            from acterm.output.views import common

            return common.document(result, list(blocks()))

        self.bar.close()
        rendering = formats.Rendering(result, document, rows, self.common.decimal_comma)
        if write_files:
            files.write_all({path: rendering.file(path) for path in self.outputs})
        with streams.standard_output():
            if self.common.format is Format.TABLE:
                from acterm.output import console

                console.show(document(screen) if screen else rendering.document)
            else:
                streams.write_data(rendering.csv if self.common.format is Format.CSV else rendering.json)
        for note in (*result.notes, *dict.fromkeys(rendering.notes)):
            streams.tell(f"Note: {note}")
        for path in self.outputs:
            streams.tell(f"Wrote {path}" if write_files else f"Note: {path} was not written, as there is no plan.")


@contextmanager
def invocation(common: Common) -> Iterator[Invocation]:
    with streams.clean_exit(), closing(streams.ProgressBar()) as bar:
        yield Invocation(common, bar)
