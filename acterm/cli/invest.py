"""`acterm invest`."""

from typing import Annotated

import typer

from acterm.cli import streams
from acterm.cli.fleet import Calls, invocation
from acterm.cli.options import Format, Output, Planning
from acterm.cli.reading import Reading


def invest(
    planning: Planning,
    reading: Reading,
    output: Output,
    calls: Calls = None,
    cases: Annotated[bool, typer.Option("--cases", help="Plan each of the scenario's cases too.")] = False,
) -> None:
    """Find what to order, and when, for the coming years.

    Exits with 3 if the quay, the storage or what is available runs out, after showing the best that can be done.
    """
    from acterm.studies import invest as study
    from acterm.views import invest as view

    run = invocation(planning, output, calls, "demand", "finance", *["cases"] * cases)
    with run.placed():
        result = study.invest(run.scenario, calls, cases=cases, **reading.arguments, **run.settings)
    run.deliver(result, lambda: view.blocks(result))
    if result.runs_out is not None:
        if output.format is not Format.TABLE:
            streams.tell(view.running_out(result))
        raise typer.Exit(streams.NO_PLAN)
