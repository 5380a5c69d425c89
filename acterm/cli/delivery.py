"""Where a command's result goes: its files are checked before the work, and written after it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path

from acterm.cli import streams
from acterm.cli.options import Format, Output
from acterm.errors import InputError
from acterm.output import console, files, formats
from acterm.output.document import Block
from acterm.studies.common.result import Result
from acterm.views.common import document
from acterm.views.vehicles import Naming


class Delivery:
    """`inputs` are never overwritten, and each says what it is. `own_endings` are kinds that only this command has.

    `notes` are about the command line, and join the result's.
    """

    def __init__(self, output: Output, inputs: Mapping[Path, str], own_endings: Sequence[str] = ()) -> None:
        self.output = output
        self.notes: list[str] = []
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

    def deliver(
        self,
        result: Result,
        view: Callable[[], Iterable[Block]],
        *,
        rows: Sequence[Mapping[str, object]] | None = None,
        screen: Iterable[Block] | None = None,
        own_files: Mapping[str, bytes] | None = None,
        write_files: bool = True,
    ) -> None:
        """Files first, then standard output, then notes.

        `rows` replaces the records in CSV, and `screen` the view in the console. `own_files` is by own ending.
        """
        streams.progress.close()
        result.notes.extend(note for note in dict.fromkeys(self.notes) if note not in result.notes)
        rendering = formats.Rendering(result, view, rows, self.output.decimal_comma)
        if write_files:
            own = own_files or {}
            files.write_all({path: own.get(path.suffix.lower()) or rendering.file(path) for path in self.paths})
        if self.output.format is Format.TABLE:
            console.show(document(result, list(screen)) if screen else rendering.document)
        else:
            streams.write_data(rendering.csv if self.output.format is Format.CSV else rendering.json)
        shown = result.cautions if self.output.format is Format.TABLE else ()
        for note in (*result.notes, *dict.fromkeys(rendering.notes)):
            if note not in shown:
                streams.tell(f"Note: {Naming(result)(note)}")
        for path in self.paths:
            streams.tell(f"Wrote {path}" if write_files else f"Note: {path} was not written, as there is no plan.")
