"""The kinds of file, by their endings. A medium that needs an extra is imported only when it is used."""

import io
import json
from collections.abc import Collection, Mapping
from pathlib import Path

from acterm import extras
from acterm.errors import InputError
from acterm.output import csv_file, page
from acterm.output.document import Document
from acterm.output.surroundings import import_matplotlib
from acterm.progress import Progress, silent

DATA_ENDINGS = (".csv", ".json")
_EXTRAS = {".xlsx": "excel", ".html": "charts", ".png": "charts", ".svg": "charts"}


def check_ending(path: Path, own_endings: Collection[str] = ()) -> None:
    ending, known = path.suffix.lower(), (*own_endings, *DATA_ENDINGS, *_EXTRAS)
    if ending not in known:
        raise InputError(f"{path}: its ending names no known kind of file. Use one of {' '.join(known)}.")
    if ending in _EXTRAS:
        extras.require(_EXTRAS[ending], f"{path}: a {ending} file")


def as_json(content: Mapping[str, object]) -> str:
    """In ASCII, so that it reads the same in any code page."""
    text = io.StringIO()  # json.dumps would hold every fragment of a large sweep at once.
    json.dump(content, text, indent=2, allow_nan=False)
    return text.getvalue() + "\n"


def render(
    document: Document, path: Path, notes: list[str], decimal_comma: bool = False, progress: Progress = silent
) -> bytes:
    """The file's content. What a reader should know of it is added to `notes`."""
    ending = path.suffix.lower()
    if ending in document.own_files:
        return document.own_files[ending]()
    if ending == ".json":
        return as_json(document.make_data()).encode()
    if ending == ".csv":
        return csv_file.for_excel(csv_file.render(document.make_rows(), decimal_comma))
    if ending == ".xlsx":
        from acterm.output import workbook

        return workbook.render(document)
    if ending == ".html":
        return page.render(document, progress)
    import_matplotlib()
    from acterm.output import charts

    return charts.render(document, ending[1:], notes)
