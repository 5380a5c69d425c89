"""The `acterm` command: what it does to its own process, which the Python API must not do to its caller's."""

import gc
import logging
import os
import sys

from acterm.cli import outlets
from acterm.errors import InputError


def main() -> None:
    # A run is mostly imports. BLAS threads and eager garbage collection only slow them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(500_000)
    # Charts use none of the user's matplotlib settings, so faults in those, or a folder it cannot write, are no news.
    os.environ["MATPLOTLIBRC"] = os.devnull
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    outlets.install()

    try:
        from acterm.cli import app, streams
    except KeyboardInterrupt:  # Once a command runs, it ends in the same way.
        print("Stopped.", file=sys.stderr)
        sys.exit(130)

    try:
        try:
            app.app(prog_name="acterm")
        finally:
            gc.freeze()
            sys.stdout.flush()
    except SystemExit as stop:
        if stop.code == streams.INTERRUPTED:
            # Files are whole by now. An orderly exit would wait for threads that are compiling or simulating.
            sys.stderr.flush()
            os._exit(streams.INTERRUPTED)
        raise
    except InputError as error:  # Help or the version could not be written.
        streams.tell(str(error))
        sys.exit(streams.BAD_INPUT)


if __name__ == "__main__":
    main()
