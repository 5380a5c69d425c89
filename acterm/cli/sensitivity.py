"""`acterm sensitivity`."""

from typing import Annotated

import typer

from acterm.cli.invocation import Invocation
from acterm.cli.options import Output, Planning, option
from acterm.errors import InputError, shown
from acterm.studies import sensitivity as study
from acterm.views import sensitivity as view


def sensitivity(
    planning: Planning,
    output: Output,
    change: Annotated[
        str, typer.Option("--change", metavar="SHARE", help="How far each input is moved, up and down.")
    ] = "20%",
    vary: Annotated[
        list[str] | None,
        option("--vary", "KEY=VALUES", "Scan a key over 3,4,5 or 3..6:0.5 or 90..120:10h. Repeatable."),
    ] = None,
) -> None:
    """Show how plan and cost move with prices and times."""
    run = Invocation(planning, output, sections=["cases"])
    scans: dict[str, str] = {}
    for text in vary or ():
        key, equals, values = (part.strip() for part in text.partition("="))
        if not (key and equals) or key in scans:
            raise InputError(
                f"--vary: {shown(text)} is not KEY=VALUES for a new key. Write, for example, agvs.cost=1,2,3."
            )
        scans[key] = values
    result = study.sensitivity(run.scenario, change=change, vary=scans, **run.settings)
    run.deliver(result, lambda: view.blocks(result))
