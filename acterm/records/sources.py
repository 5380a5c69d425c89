"""Where a table that the user names is: a file, a folder or a bundled sample."""

import os
from pathlib import Path

from acterm.scenario import sources

_EXPORTED = ("containers", "deep_sea_vessels", "feeders", "barges")
_NOT_READ = ("trains", "trucks", "metadata")
_ENDINGS = (".xls", ".xlsx", ".csv")  # The last that is there is read.


def locate(name: str | os.PathLike[str]) -> Path:
    """A file of that name wins over a bundled sample, such as sample-calls."""
    text = os.fspath(name)
    if text.casefold().startswith("sample-") and text.replace("-", "").isalpha() and not os.path.lexists(text):
        sample = sources.bundled_folder() / f"{text.casefold()}.csv"
        if sample in sources.bundled_folder().iterdir():
            return sample
    return Path(text)


def export_tables(folder: Path) -> dict[str, Path]:
    """The tables of a ConFlowGen export that are read, by name."""
    paths = [(name, folder / f"{name}{ending}") for name in _EXPORTED for ending in _ENDINGS]
    return {name: path for name, path in paths if os.path.isfile(path)}  # noqa: PTH113  # is_file raises on some names.


def files_of(name: str | os.PathLike[str]) -> list[Path]:
    """All that belongs to the input of this name, so that none of it is written over."""
    path = locate(name)
    tables = [path / f"{table}{ending}" for table in (*_EXPORTED, *_NOT_READ) for ending in _ENDINGS]
    return [path, *filter(os.path.isfile, [*tables, path / "metadata.yaml"])]
