"""Standard output and standard error: data, notes, the progress bar, and how a run ends."""

import re
import sys
import threading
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
    """Appears in a terminal once the work has taken a noticeable time, and leaves nothing behind.

    A timer starts it, since work such as compiling reports nothing for a long while.
    """

    def __init__(self) -> None:
        self._timer: threading.Timer | None = None
        self._bar: Any = None
        self._state: dict[str, Any] = {}

    def open(self) -> None:
        self._state = {"description": "Working", "total": None}
        if sys.stderr.isatty():
            self._timer = threading.Timer(_QUIET_SECONDS, self._show)
            self._timer.start()

    def _show(self) -> None:
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

        columns = (TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn())
        bar = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
        bar.add_task(**self._state)
        bar.start()
        self._bar = bar

    def __call__(self, label: str, share: float) -> None:
        """A label may hold the name of a user's case."""
        self._state = {"description": printable(label), "total": 1.0, "completed": share}
        if bar := self._bar:
            bar.update(bar.task_ids[0], **self._state)

    def close(self) -> None:
        if self._timer:
            self._timer.cancel()
            self._timer.join()
        if self._bar:
            self._bar.stop()
        self._timer = self._bar = None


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
