"""The kinds of file, by their endings. A medium that needs an extra is imported only when it is used."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path

from acterm import extras
from acterm.errors import InputError
from acterm.output import csv_file, json_file, page
from acterm.output.document import Block, Document
from acterm.output.surroundings import import_matplotlib
from acterm.studies.common.result import Result
from acterm.views import common

DATA_ENDINGS = (".csv", ".json")
_EXTRAS = {".xlsx": "excel", ".html": "charts", ".png": "charts", ".svg": "charts"}


def check_ending(path: Path, own_endings: Sequence[str] = ()) -> None:
    ending, known = path.suffix.lower(), (*own_endings, *DATA_ENDINGS, *_EXTRAS)
    if ending not in known:
        raise InputError(f"{path}: its ending names no known kind of file. Use one of {' '.join(known)}.")
    if ending in _EXTRAS:
        extras.require(_EXTRAS[ending], f"{path}: a {ending} file")


class Rendering:
    """One result, in whichever forms are asked for. `rows` replaces the result's records in CSV."""

    def __init__(
        self,
        result: Result,
        view: Callable[[], Iterable[Block]],
        rows: Sequence[Mapping[str, object]] | None = None,
        decimal_comma: bool = False,
    ) -> None:
        self.result, self._view, self._rows, self._decimal_comma = result, view, rows, decimal_comma
        self.notes: list[str] = []

    @cached_property
    def document(self) -> Document:
        return common.document(self.result, list(self._view()))

    @cached_property
    def csv(self) -> str:
        return csv_file.render(self._rows or self.result.records(), self._decimal_comma)

    @cached_property
    def json(self) -> str:
        return json_file.render(self.result.to_dict())

    def file(self, path: Path) -> bytes:
        ending = path.suffix.lower()
        if ending == ".json":
            return self.json.encode()
        if ending == ".csv":
            return csv_file.for_excel(self.csv)
        if ending == ".xlsx":
            from acterm.output import workbook

            return workbook.render(self.document)
        if ending == ".html":
            return page.render(self.document)
        import_matplotlib()
        from acterm.output import charts

        return charts.render(self.document, ending[1:], json.dumps(self.result.scenario.to_dict()), self.notes)
