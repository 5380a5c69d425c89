"""`acterm fleet`."""

from typing import Annotated

import typer

from acterm.cli import streams
from acterm.cli.invocation import Invocation
from acterm.cli.options import Format, Output, Planning
from acterm.cli.reading import Reading
from acterm.errors import InputError
from acterm.scenario import overrides
from acterm.tables.locating import files_of

_BOXES = ("workload.imports", "workload.exports")


def fleet(
    planning: Planning,
    reading: Reading,
    output: Output,
    calls: Annotated[
        str | None,
        typer.Argument(
            metavar="CALLS",
            help="A CSV file or workbook with a row for each call, a ConFlowGen folder, or sample-calls.",
            show_default=False,
        ),
    ] = None,
) -> None:
    """Find the cheapest equipment that serves a list of calls.

    With --schedule and --agv, shows how that equipment would do. Otherwise exits with 3 if none reaches the service
    level, after showing the best that can be done.
    """
    from acterm.output.views import fleet as view
    from acterm.studies import fleet as study

    if calls is None:
        raise InputError(
            "fleet needs a scenario and then a list of calls, as in `acterm fleet my-terminal.yaml calls.xlsx`. "
            f"To try it: acterm fleet berth-plan {study.SAMPLE}"
        )
    run = Invocation(planning, output, dict.fromkeys(files_of(calls), "the call list"), sections=["quay"])
    changed = (".".join(each.path) for text in planning.changes or () for each in overrides.parse_assignment(text))
    run.notes += [f"--set: {key} has no effect, as the calls give the boxes." for key in changed if key in _BOXES]
    result = study.fleet(run.scenario, calls, **reading.arguments, **run.settings)
    run.deliver(result, lambda: view.blocks(result))
    if result.plan is None:
        if output.format is not Format.TABLE:
            streams.tell(view.lead(result))
        raise typer.Exit(streams.NO_PLAN)
