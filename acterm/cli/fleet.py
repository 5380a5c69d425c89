"""`acterm fleet`."""

from typing import Annotated

import typer

from acterm.cli import streams
from acterm.cli.invocation import Invocation
from acterm.cli.options import Format, Output, Planning, option
from acterm.cli.reading import Reading
from acterm.tables.locating import files_of

_BOXES = ("workload.imports", "workload.exports")


Calls = Annotated[
    str | None,
    typer.Argument(
        metavar="CALLS",
        help="A CSV file or workbook with a row for each call, a ConFlowGen folder, or sample-calls. "
        "Default: calls made from the scenario's demand.",
        show_default=False,
    ),
]


def invocation(planning: Planning, output: Output, calls: str | None, *sections: str) -> Invocation:
    """For a command about the whole terminal, which also reads these `sections` of the scenario."""
    inputs = dict.fromkeys(files_of(calls), "the call list") if calls else {}
    run = Invocation(planning, output, inputs, sections=["quay", *sections])
    changed = (".".join(each.path) for each in run.changes if each.place == "--set")
    run.notes += [f"--set: {key} has no effect, as the calls give the boxes." for key in changed if key in _BOXES]
    return run


def fleet(
    planning: Planning,
    reading: Reading,
    output: Output,
    calls: Calls = None,
    year: Annotated[int | None, option("--year", "YEAR", "Grow the calls to this year's demand.")] = None,
) -> None:
    """Find the cheapest equipment that serves a list of calls.

    With --schedule and --agv, shows how that equipment would do. Otherwise exits with 3 if none reaches the service
    level, after showing the best that can be done.
    """
    from acterm.studies import fleet as study
    from acterm.views import fleet as view

    run = invocation(planning, output, calls, *["demand"] * (calls is None or year is not None))
    with run.placed():
        result = study.fleet(run.scenario, calls, year=year, **reading.arguments, **run.settings)
    run.deliver(result, lambda: view.blocks(result))
    if result.plan is None:
        if output.format is not Format.TABLE:
            streams.tell(view.lead(result))
        raise typer.Exit(streams.NO_PLAN)
