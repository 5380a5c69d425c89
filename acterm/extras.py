"""Optional libraries, and what to say when one is missing."""

from importlib.util import find_spec

from acterm.errors import InputError

_LIBRARIES = {"charts": "matplotlib", "excel": "xlsxwriter", "simulation": "numba"}


def is_installed(extra: str) -> bool:
    return find_spec(_LIBRARIES[extra]) is not None


def how_to_install(extra: str, library: str | None = None) -> str:
    """`library` is the one that is wanted, where an extra has several."""
    library = library or _LIBRARIES[extra]
    return f'Run `pip install ".[{extra}]"` in the acterm folder, or `pip install {library}` anywhere.'


def require(extra: str, purpose: str) -> None:
    if not is_installed(extra):
        raise InputError(f"{purpose} needs {_LIBRARIES[extra]}, which is not installed. {how_to_install(extra)}")
