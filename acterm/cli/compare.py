"""The command that puts options side by side."""

from typing import Annotated

import typer

from acterm.cli import streams
from acterm.cli.options import Output, Planning, Reading, option, scans_of
from acterm.cli.run import Run
from acterm.errors import InputError
from acterm.scenario.sources import TABLE_ENDINGS
from acterm.studies.steps import unused

_READ_BY_COMPARE = ("cases", "finance.revenue_per_box")  # Whichever command plans the options.

Scenarios = Annotated[
    list[str],
    typer.Argument(
        metavar="SCENARIO...",
        help="One scenario with its cases, such as terminal-concepts, or several.",
        show_default=False,
    ),
]


def compare(
    scenarios: Scenarios,
    planning: Planning,
    reading: Reading,
    output: Output,
    calls: Annotated[
        list[str] | None, option("--calls", "FILE", "A list of calls for all the options; or several, to compare them.")
    ] = None,
    vary: Annotated[
        list[str] | None, option("--vary", "KEY=VALUES", "Compare the values of one key: 3,4,5 or 4..7days.")
    ] = None,
    by: Annotated[
        str | None,
        option("--by", "COMMAND", "invest, fleet or solve. Default: the first that every option can answer."),
    ] = None,
    year: Annotated[int | None, option("--year", "YEAR", "Compare by fleet, at this year's demand.")] = None,
) -> None:
    """Put concepts, scenarios, values or lists of calls side by side.

    Each option is planned for its own best equipment, unless --schedule and --agv name it. Exits with 3 if none meets
    the service level.
    """
    from acterm.studies import compare as study
    from acterm.views import compare as view

    for name in scenarios:
        if name.lower().endswith(TABLE_ENDINGS) or name == "sample-calls":
            raise InputError(f"{name}: is a list of calls, and not a scenario. Write --calls {streams.as_typed(name)}.")
    runs = [Run("compare", planning._replace(scenario=name), output, calls) for name in scenarios]
    run = runs[0]
    run.settings["agvs"] = planning.agvs  # So that it holds for a case with a fleet of its own too.
    run.inputs = {path: what for each in runs for path, what in each.inputs.items()}
    result = study.compare(
        [each.scenario for each in runs],
        calls=calls,
        vary=scans_of(vary),
        by=by,
        year=year,
        **reading.arguments,
        **run.settings,
    )
    keys = [".".join(each.path) for each in run.changes if each.place == "--set"]
    unread = (unused.for_other_commands(result.by, key) for key in keys if not key.startswith(_READ_BY_COMPARE))
    run.notes = list(filter(None, unread))
    run.deliver(view.document(run.noted(result)))
    if result.best is None:
        run.fall_short(view.lead(result))
