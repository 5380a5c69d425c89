"""Importing matplotlib, which reads the user's environment and files as it loads."""

import os
import sys
from contextlib import suppress

from acterm.errors import InputError


def import_matplotlib() -> None:
    """Charts need no backend, so one that is named but absent, as a notebook's is outside it, must not stop them."""
    if "matplotlib" in sys.modules:
        return
    backend = os.environ.pop("MPLBACKEND", None)
    try:
        import matplotlib.figure
    except UnicodeDecodeError:
        raise InputError("matplotlibrc: is not UTF-8, so matplotlib cannot start. Save it again as UTF-8.") from None
    except OSError as fault:
        raise InputError(f"matplotlib cannot start ({fault}). Set MPLCONFIGDIR to a folder it may write to.") from None
    finally:
        if backend is not None:
            os.environ["MPLBACKEND"] = backend
    if backend:
        with suppress(ValueError):  # The user's own charts get the backend that they would have had.
            matplotlib.rcParams["backend"] = backend
