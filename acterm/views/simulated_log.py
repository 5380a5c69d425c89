"""A simulated call's moves as a CSV file, under a title that says that they are simulated."""

import csv
import io
from pathlib import Path

from acterm.records.moves import SIMULATED
from acterm.studies.simulate import SimulateResult
from acterm.views import words


def render(result: SimulateResult) -> bytes:
    rows, text = result.moves(), io.StringIO()
    title = f"# {SIMULATED}: {result.scenario.name}; {words.short_plan(result.plan)}; seed {result.seed}"
    csv.writer(text, lineterminator="\n").writerows([[title], rows[0], *(row.values() for row in rows)])
    return text.getvalue().encode("ascii" if title.isascii() else "utf-8-sig")


def is_one(path: Path) -> bool:
    """Any other file may be a terminal's real log."""
    try:
        with path.open("rb") as file:
            return SIMULATED.encode() in file.read(100)
    except OSError:
        return False
