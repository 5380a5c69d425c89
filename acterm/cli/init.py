"""`acterm init`."""

from pathlib import Path
from typing import Annotated

import typer

from acterm.cli import streams
from acterm.output import files
from acterm.scenario import sources


def init(file: Annotated[str, typer.Argument(metavar="FILE", help="The file to write.")] = "scenario.yaml") -> None:
    """Write a commented scenario to edit.

    Never overwrites a file.
    """
    files.write_new(Path(file), sources.TEMPLATE.read_bytes())
    quoted = f'"{file}"' if " " in file else file
    streams.tell(f"Wrote {file}. Put in your figures, then run: acterm solve {quoted}")
