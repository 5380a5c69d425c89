"""The kinds of file, by their endings. Each medium is imported only when it is used."""

from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from acterm import extras
from acterm.errors import InputError
from acterm.output.document import Document
from acterm.terminal.plan import Record

if TYPE_CHECKING:
    from acterm.studies.result import Result

DATA_ENDINGS = (".csv", ".json")
_EXTRAS = {".xlsx": "excel", ".html": "charts", ".png": "charts", ".svg": "charts"}


def check_ending(path: Path) -> None:
    ending = path.suffix.lower()
    if ending in _EXTRAS:
        extras.require(_EXTRAS[ending], f"{path}: a {ending} file")
    elif ending not in DATA_ENDINGS:
        raise InputError(
            f"{path}: its ending names no known kind of file. Use one of {' '.join((*DATA_ENDINGS, *_EXTRAS))}."
        )


class Rendering:
    """One result, in whichever forms are asked for. `rows` replaces the result's records in CSV."""

    def __init__(
        self, result: "Result", view: Callable[[], Document], rows: Sequence[Record] | None, decimal_comma: bool
    ) -> None:
        self.result, self._view, self._rows, self._decimal_comma = result, view, rows, decimal_comma
        self.notes: list[str] = []

    @cached_property
    def document(self) -> Document:
        return self._view()

    @cached_property
    def csv(self) -> str:
        from acterm.output import csv_file

        return csv_file.render(self._rows or self.result.records(), self._decimal_comma)

    @cached_property
    def json(self) -> str:
        from acterm.output import json_file

        return json_file.render(self.result.to_dict())

    def file(self, path: Path) -> bytes:
        ending = path.suffix.lower()
        if ending == ".json":
            return self.json.encode()
        if ending == ".csv":
            from acterm.output import csv_file

            return csv_file.for_excel(self.csv)
        if ending == ".xlsx":
            from acterm.output import workbook

            return workbook.render(self.document)
        if ending == ".html":
            from acterm.output import page

            return page.render(self.document)
        from acterm.output import charts

        return charts.render(self.document, ending[1:], self.notes)
