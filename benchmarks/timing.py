"""Whole commands against the time to import the five core libraries."""

import compileall
import os
import shlex
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

ROOT = Path(__file__).parents[1]
IMPORTS = [sys.executable, "-c", "import typer, numpy, pydantic, rich, yaml"]
PROGRAM = str(Path(sys.executable).with_name("acterm"))


class CommandError(Exception):
    """A command that gave no answer has no time worth reporting."""


def measure(command, folder=None):
    """Wall seconds and peak resident MB, which are never below those of this process."""
    with tempfile.TemporaryFile() as messages:
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=messages)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            messages.seek(0)
            said = " ".join(messages.read().decode(errors="replace").split())[-300:]
            raise CommandError(f"`{shlex.join(command[1:])}` ended with status {process.returncode}. {said}")
    return seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def against_imports(command, repeats, most, most_mb=None):
    """A row's figures, target and verdict."""
    return together_against_imports([command], repeats, most, most_mb)


def together_against_imports(commands, repeats, most, most_mb=None, folder=None):
    """The same for commands that are run one after another: their whole time, and the memory of the largest.

    Each run is paired with the imports just before and after it, so that a busy machine slows both alike.
    """
    before, runs = _import_seconds(), []
    for _ in range(repeats):
        times, sizes = zip(*(measure(command, folder) for command in commands), strict=True)
        after = _import_seconds()
        runs.append((sum(times) / ((before + after) / 2), sum(times), max(sizes)))
        before = after
    ratio, seconds, megabytes = (median(column) for column in zip(*runs, strict=True))
    target = f"at most {most}x, {most_mb} MB" if most_mb else f"at most {most}x"
    met = ratio <= most and megabytes <= (most_mb or megabytes)
    return f"{ratio:.2f}x imports ({seconds:.2f} s, {megabytes:.0f} MB)", target, met


def _import_seconds():
    """One timing that is a fifth off would move a whole row by a tenth."""
    return median(measure(IMPORTS)[0] for _ in range(3))


def warm_up():
    """Compile as pip does on installing, and fill numba's cache."""
    compileall.compile_dir(ROOT / "acterm", quiet=1)
    measure([sys.executable, "-m", "tests.compile_first"], ROOT)
