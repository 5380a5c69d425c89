"""Standard output and standard error: data, notes, the progress bar, and how a run ends."""

import re
import sys
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

import typer

from acterm.errors import InputError, Question, printable, quoted

BAD_INPUT, NO_PLAN, INTERRUPTED = 2, 3, 130
_QUIET_SECONDS = 0.5
typed: list[str] = []  # The command and its arguments, to end a question with.


def tell(line: str) -> None:
    print(printable(line), file=sys.stderr)


def as_typed(argument: object) -> str:
    """For a command that the user is told to run."""
    return str(argument) if re.fullmatch(r"[\w./:+=,%-]+", str(argument)) else quoted(argument)


def write_data(text: str) -> None:
    """CSV or JSON as UTF-8 whatever the console's code page, never wrapped or styled."""
    sys.stdout.flush()
    sys.stdout.buffer.write(text.encode())
    sys.stdout.buffer.flush()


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
        if isinstance(error, Question) and error.options:
            tell(f"  acterm {' '.join(map(as_typed, typed))} {error.options}")
        raise typer.Exit(BAD_INPUT) from None
    except KeyboardInterrupt:
        tell("Stopped.")
        raise typer.Exit(INTERRUPTED) from None
