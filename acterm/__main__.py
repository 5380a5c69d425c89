"""The `acterm` command."""

import gc
import io
import os
import sys


def main() -> None:
    # A run is mostly imports. BLAS threads, a scan for pydantic plugins and eager garbage collection only slow them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    gc.set_threshold(500_000)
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
