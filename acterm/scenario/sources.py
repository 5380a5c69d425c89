"""Where scenarios come from: a path, or the name of a bundled one; and their bytes as text."""

import codecs
import os
from difflib import get_close_matches
from pathlib import Path

from acterm import encodings
from acterm.errors import InputError, quoted

MOST_BYTES = 1 << 20
TABLE_ENDINGS = (".csv", ".tsv", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
TEMPLATE = Path(__file__).with_name("template.yaml")


def bundled_folder() -> Path:
    """A wheel carries the repository's scenarios/ folder as bundled/."""
    installed = Path(__file__).with_name("bundled")
    return installed if installed.is_dir() else Path(__file__).parents[2] / "scenarios"


def bundled_names() -> list[str]:
    return sorted(path.stem for path in bundled_folder().glob("*.yaml"))


def locate(source: str | os.PathLike[str]) -> Path:
    """A file of that name wins over a bundled scenario."""
    name = os.fspath(source)
    # Unlike Path's methods, these answer False for a name that the system rejects.
    exists, is_folder = os.path.exists(name), os.path.isdir(name)  # noqa: PTH110, PTH112
    if exists and not is_folder:
        return Path(name)
    if name.casefold() in bundled_names():
        return bundled_folder() / f"{name.casefold()}.yaml"
    if is_folder:
        raise InputError(f"{name}: is a folder. Give a scenario file, or one of: {', '.join(bundled_names())}.")
    if name in ("sample-calls", "sample-history"):
        raise not_a_scenario(name)
    close = [name + end for end in (".yaml", ".yml", ".txt") if os.path.isfile(name + end)]  # noqa: PTH113
    close += get_close_matches(name[:80].removesuffix(".yaml"), bundled_names(), n=1)
    guess = f"Did you mean {close[0]}?" if close else "`acterm init` writes one to edit."
    raise InputError(f"{name}: no such file or bundled scenario. {guess} Bundled: {', '.join(bundled_names())}.")


def not_a_scenario(name: str) -> InputError:
    return InputError(
        f"{name}: is a table or a workbook, and not a scenario. The scenario comes first, and a list of calls after "
        f"it: acterm fleet my-terminal.yaml {quoted(name)}. `acterm init` writes a scenario to edit."
    )


def is_bundled(path: Path, name: str) -> bool:
    return path.resolve() == (bundled_folder() / f"{name}.yaml").resolve()


def read(path: Path, label: str) -> bytes:
    try:
        with path.open("rb") as file:
            raw = file.read(MOST_BYTES + 1)
    except OSError as fault:
        raise InputError(f"{label}: cannot be read ({fault.strerror}). Check that you may open it.") from None
    if len(raw) > MOST_BYTES:
        raise InputError(f"{label}: is past the limit of 1 MB for a scenario. Check that it is the right file.")
    return raw


def decode(raw: bytes) -> tuple[str, str | None]:
    """The text, and the code page if one had to be guessed. Raises ValueError for what is not text."""
    if raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"%PDF", b"{\\rtf")):
        raise ValueError("is a workbook or a document, not a text file. Save the scenario as plain text (UTF-8).")
    encoding = encodings.wide_encoding(raw)
    try:
        return raw.decode(encoding or "utf-8"), None
    except UnicodeDecodeError:
        if encoding:
            raise ValueError(f"looks like {encoding.upper()} but is damaged. Save it again as UTF-8.") from None
    guess = encodings.code_page(raw) or "utf-8"
    return raw.removeprefix(codecs.BOM_UTF8).decode(guess, errors="replace"), guess
