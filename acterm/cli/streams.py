"""Standard output and standard error: data, notes, the progress bar, and how a run ends."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

import typer

from acterm.errors import InputError, printable

BAD_INPUT, NO_PLAN, INTERRUPTED = 2, 3, 130
_QUIET_SECONDS = 0.5


def tell(line: str) -> None:
    print(printable(line), file=sys.stderr)


def write_data(text: str) -> None:
    """CSV or JSON as UTF-8 whatever the console's code page, never wrapped or styled."""
    sys.stdout.flush()
    remaining = memoryview(text.encode())
    while remaining:  # An unbuffered stream may take only a part.
        remaining = remaining[sys.stdout.buffer.write(remaining) :]


@contextmanager
def standard_output() -> Iterator[None]:
    """A reader that stops early, as `| head` does, is no error. A full disk is one."""
    try:
        yield
        sys.stdout.flush()
    except OSError as fault:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        # Windows reports a closed pipe as an invalid argument.
        if not isinstance(fault, BrokenPipeError) and not (os.name == "nt" and fault.errno == 22):
            raise InputError(f"standard output: cannot be written ({fault.strerror}). Send it elsewhere.") from None


class _ProgressBar:
    """Appears in a terminal once the work has taken a noticeable time, and leaves nothing behind."""

    def __init__(self) -> None:
        self._due = float("inf")
        self._bar: Any = None

    def open(self) -> None:
        if sys.stderr.isatty():
            self._due = time.monotonic() + _QUIET_SECONDS

    def __call__(self, label: str, share: float) -> None:
        if self._bar is None and time.monotonic() >= self._due:
            from rich.console import Console
            from rich.progress import BarColumn, Progress, TaskProgressColumn

            columns = ("{task.description}", BarColumn(), TaskProgressColumn())
            self._bar = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
            self._bar.add_task(label, total=1.0)
            self._bar.start()
        if self._bar is not None:
            self._bar.update(self._bar.task_ids[0], description=label, completed=share)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.stop()
        self._bar, self._due = None, float("inf")


progress = _ProgressBar()


@contextmanager
def clean_exit() -> Iterator[None]:
    """Around every command."""
    progress.open()
    try:
        with closing(progress):
            yield
    except InputError as error:
        print(error, file=sys.stderr)
        raise typer.Exit(BAD_INPUT) from None
    except KeyboardInterrupt:
        tell("Stopped.")
        raise typer.Exit(INTERRUPTED) from None
