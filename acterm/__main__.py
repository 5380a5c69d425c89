"""The `acterm` command."""

import gc
import io
import os
import sys
from importlib import import_module
from types import ModuleType


def _skip_pydantic_plugins() -> None:
    """The command uses no plugins, and importing pydantic's finder for them takes a tenth of a small run.

    Its documented switch is read only after that import. The finder is private, so the stand-in answers the one
    question that it is known to be asked, and hands any other to the real module.
    """
    name = "pydantic.plugin._loader"
    stand_in = ModuleType(name)

    def from_the_real_module(attribute: str) -> object:
        if attribute.startswith("__"):
            raise AttributeError(attribute)
        if sys.modules.get(name) is stand_in:
            del sys.modules[name]
        return getattr(import_module(name), attribute)

    vars(stand_in).update(get_plugins=tuple, __getattr__=from_the_real_module)
    sys.modules.setdefault(name, stand_in)


def main() -> None:
    # A run is mostly imports. BLAS threads and eager garbage collection only slow them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(500_000)
    _skip_pydantic_plugins()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")

    from acterm.cli.app import start

    try:
        start()
    finally:
        gc.freeze()


if __name__ == "__main__":
    main()
