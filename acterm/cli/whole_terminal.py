"""The commands about the whole terminal. Each imports its own study and view, so that none waits for another's."""

from typing import Annotated

import typer

from acterm.cli import streams
from acterm.cli.options import Case, Output, Planning, Reading, option, shared
from acterm.cli.run import Delivery, Run
from acterm.errors import InputError
from acterm.output import files
from acterm.scenario import loader
from acterm.scenario.cases import changes_for
from acterm.studies.steps.input_files import input_files

Calls = Annotated[
    str | None,
    typer.Argument(
        metavar="CALLS",
        help="A CSV file or workbook with a row for each call, a ConFlowGen folder, or sample-calls. "
        "Default: calls made from the scenario's demand.",
        show_default=False,
    ),
]
Logs = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="LOG...", help="CSV files or workbooks with a row for each move, or sample-moves.", show_default=False
    ),
]


def calibrate(
    reading: Reading,
    output: Output,
    logs: Logs = None,
    base: Annotated[str | None, option("--base", "SCENARIO", "Gives prices, limits and all that a log cannot.")] = None,
    case: Case = None,
    check: Annotated[list[str] | None, option("--check", "LOG", "A log to predict and not to fit. Repeatable.")] = None,
    calls: Annotated[
        str | None, option("--calls", "FILE", "Past calls with their actual times, or sample-history.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace a scenario file that exists.")] = False,
    seed: Annotated[int | None, shared("seed")] = None,
) -> None:
    """Make a scenario from logs of moves and past calls.

    -o FILE.yaml writes the scenario, with where each figure came from.
    """
    from acterm.studies import calibrate as study
    from acterm.views import calibrate as view
    from acterm.views.scenario_file import ENDINGS

    run = Delivery(output, input_files(logs=logs, check=check, calls=calls, base=base), ENDINGS)
    scenarios = [path for path in run.paths if path.suffix.lower() in ENDINGS]
    if force and not scenarios:
        raise InputError("--force: applies to a scenario file only. Add -o FILE.yaml.")
    for path in () if force else scenarios:
        files.refuse_if_there(path, "--force")
    if case is not None and base is None:
        raise InputError("--case: names a case of the base scenario. Add --base SCENARIO.")
    given = base if base is None or case is None else loader.load(base, changes_for(base, case)).scenario
    result = study.calibrate(
        logs, base=given, check=check, calls=calls, seed=seed, progress=streams.progress, **reading.arguments
    )
    run.deliver(view.document(result))
    if scenarios:
        name = streams.as_typed(scenarios[0])
        streams.tell(f"Look through it, then run: acterm {f'fleet {name} CALLS' if calls else f'solve {name}'}")
    else:
        streams.tell("Note: no scenario was written. Add -o my-terminal.yaml to keep it.")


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

    run = Run("fleet", planning, output, calls)
    with run.placed():
        result = run.noted(study.fleet(run.scenario, calls, year=year, **reading.arguments, **run.settings))
    run.deliver(view.document(result))
    if result.plan is None:
        run.fall_short(view.lead(result))


def capacity(planning: Planning, reading: Reading, output: Output, calls: Calls = None) -> None:
    """Find how much the terminal can handle in a year.

    With the equipment that it owns, unless --schedule and --agv name other.
    """
    from acterm.studies import capacity as study
    from acterm.views import capacity as view

    # Here --agv names the fleet, and leaves what is available as it is.
    run = Run("capacity", planning._replace(agvs=None), output, calls)
    run.settings["agvs"] = planning.agvs
    with run.placed():
        result = run.noted(study.capacity(run.scenario, calls, **reading.arguments, **run.settings))
    run.deliver(view.document(result))


def invest(
    planning: Planning,
    reading: Reading,
    output: Output,
    calls: Calls = None,
    cases: Annotated[bool, typer.Option("--cases", help="Plan each of the scenario's cases too.")] = False,
) -> None:
    """Find what to order, and when, for the coming years.

    Exits with 3 if a year cannot be served, after showing the best that can be done.
    """
    from acterm.studies import invest as study
    from acterm.views import invest as view

    if cases and planning.case is not None:
        raise InputError("--cases: plans all the cases, and --case only one. Use one or the other.")
    run = Run("invest", planning, output, calls)
    with run.placed():
        result = run.noted(study.invest(run.scenario, calls, cases=cases, **reading.arguments, **run.settings))
    run.deliver(view.document(result))
    if result.runs_out is not None:
        run.fall_short(view.running_out(result))
