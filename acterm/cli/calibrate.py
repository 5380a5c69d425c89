"""`acterm calibrate`."""

from typing import Annotated

import typer

from acterm.cli import streams
from acterm.cli.delivery import Delivery
from acterm.cli.options import Output, option
from acterm.cli.reading import Reading
from acterm.errors import InputError
from acterm.scenario import sources
from acterm.tables.locating import files_of, locate


def calibrate(
    reading: Reading,
    output: Output,
    logs: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="LOG...",
            help="CSV files or workbooks with a row for each move, or sample-moves.",
            show_default=False,
        ),
    ] = None,
    base: Annotated[str | None, option("--base", "SCENARIO", "Gives prices, limits and all that a log cannot.")] = None,
    check: Annotated[list[str] | None, option("--check", "LOG", "A log to predict and not to fit. Repeatable.")] = None,
    calls: Annotated[
        str | None, option("--calls", "FILE", "Past calls with their actual times, or sample-history.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace a scenario file that exists.")] = False,
    seed: Annotated[int | None, option("--seed", "N", "Simulation: the seed. Default: 1.")] = None,
) -> None:
    """Make a scenario from logs of moves and past calls.

    -o FILE.yaml writes the scenario, with where each figure came from.
    """
    from acterm.studies import calibrate as study
    from acterm.views import calibrate as view
    from acterm.views import calibrate_scenario as scenario_file

    inputs = {locate(log): "a log" for log in (*(logs or ()), *(check or ()))}
    inputs |= dict.fromkeys(files_of(calls), "the call list") if calls else {}
    if base is not None:
        inputs[sources.locate(base)] = "the base scenario"
    run = Delivery(output, inputs, scenario_file.ENDINGS)
    scenarios = [path for path in run.paths if path.suffix.lower() in scenario_file.ENDINGS]
    if force and not scenarios:
        raise InputError("--force: applies to a scenario file only. Add -o FILE.yaml.")
    for path in () if force else scenarios:
        scenario_file.refuse_if_there(path, "--force")
    result = study.calibrate(
        logs,
        base=base,
        check=check,
        calls=calls,
        seed=seed,
        progress=streams.progress,
        **reading.arguments,
    )
    run.deliver(
        result,
        lambda: view.blocks(result),
        own_files=dict.fromkeys(scenario_file.ENDINGS, scenario_file.render(result)),
    )
    if not scenarios:
        streams.tell("Note: no scenario was written. Add -o my-terminal.yaml to keep it.")
    for path in scenarios[:1]:
        quoted = f'"{path}"' if " " in str(path) else path
        streams.tell(f"Look through it, then run: acterm {f'fleet {quoted} CALLS' if calls else f'solve {quoted}'}")
