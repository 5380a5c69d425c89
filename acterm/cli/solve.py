"""`acterm solve`."""

from typing import Annotated

import typer

from acterm.cli import streams
from acterm.cli.invocation import Invocation
from acterm.cli.options import Format, Output, Planning
from acterm.studies import solve as study
from acterm.views import solve as view


def solve(
    planning: Planning,
    output: Output,
    compare_cycling: Annotated[
        bool, typer.Option("--compare-cycling", help="Put the best single- and double-cycling plans side by side.")
    ] = False,
) -> None:
    """Find the cheapest plan that meets the deadline.

    Exits with 3 if there is none.
    """
    run = Invocation(planning, output)
    result = study.solve(run.scenario, compare_cycling=compare_cycling, **run.settings)
    run.deliver(result, lambda: view.blocks(result), write_files=result.plan is not None)
    if result.plan is None:
        if output.format is not Format.TABLE:
            streams.tell(view.lead(result).text)
        raise typer.Exit(streams.NO_PLAN)
