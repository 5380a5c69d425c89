"""The `acterm` command."""

import gc
import io
import os
import sys


def main() -> None:
    # A run is mostly imports. BLAS threads and eager garbage collection only slow them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(500_000)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")

    from acterm.cli.app import app

    try:
        app(prog_name="acterm")
    finally:
        gc.freeze()


if __name__ == "__main__":
    main()
