"""The commands about one call. Each imports its own study and view, so that none waits for another's."""

from pathlib import Path
from typing import Annotated

import typer

from acterm.cli import streams
from acterm.cli.options import Format, Output, Planning, option, scans_of
from acterm.cli.run import Run
from acterm.errors import InputError
from acterm.output import files
from acterm.scenario import sources

_METRICS = "cost, hours, idle (of QCs), waiting (of AGVs) or throughput. Repeatable. Default: cost and hours."
_METRIC_UNUSED = "--metric picks tables and charts. Plan records hold every figure; --wide picks from them."
_TIANJIN_NOTE = (
    "Note: the paper's Tables 2 and 3 differ because they need other inputs than its Table 1 and a formula that "
    "understates waiting; to reproduce them: acterm sweep tianjin-published --agv 3..16"
)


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
    from acterm.studies import solve as study
    from acterm.views import solve as view

    run = Run("solve", planning, output)
    result = run.noted(study.solve(run.scenario, compare_cycling=compare_cycling, **run.settings))
    run.deliver(view.document(result), write_files=result.plan is not None)
    if result.plan is None:
        run.fall_short(view.lead(result))


def sweep(
    planning: Planning,
    output: Output,
    metric: Annotated[list[str] | None, option("--metric", "NAME", _METRICS)] = None,
    wide: Annotated[bool, typer.Option("--wide", help="CSV laid out as the tables, not one row a plan.")] = False,
) -> None:
    """Tabulate crane schedules against fleet sizes."""
    from acterm.studies import sweep as study
    from acterm.views import sweep as view

    run = Run("sweep", planning, output)
    metrics = view.metrics_named(metric or ())
    run.require_csv("--wide", wide)
    if metrics and not (run.draws or wide or output.format is Format.TABLE):
        run.notes.append(_METRIC_UNUSED)
    most = view.MOST_PLANS_SHOWN if run.draws else study.MOST_PLANS
    result = run.noted(study.sweep(run.scenario, every_schedule=run.has_crane_ranges, most_plans=most, **run.settings))
    run.deliver(view.document(result, metrics, wide))
    if sources.is_bundled(run.source, "tianjin"):
        streams.tell(_TIANJIN_NOTE)


def bottleneck(planning: Planning, output: Output) -> None:
    """Say what holds a plan back, and what more buys.

    Looks at the best plan, unless --schedule and --agv name one.
    """
    from acterm.studies import bottleneck as study
    from acterm.views import bottleneck as view

    run = Run("bottleneck", planning, output)
    run.deliver(view.document(run.noted(study.bottleneck(run.scenario, **run.settings))))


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
    from acterm.studies import sensitivity as study
    from acterm.views import sensitivity as view

    run = Run("sensitivity", planning, output)
    scans = scans_of(vary)
    run.deliver(view.document(run.noted(study.sensitivity(run.scenario, change=change, vary=scans, **run.settings))))


def simulate(
    planning: Planning,
    output: Output,
    log: Annotated[str | None, option("--log", "FILE", "Write one simulated call's moves as .csv.")] = None,
) -> None:
    """Simulate the spread of a plan's finishing time.

    Looks at the best plan, unless --schedule and --agv name one.
    """
    from acterm.studies import simulate as study
    from acterm.views import simulate as view

    run = Run("simulate", planning, output)
    path = None if log is None else _log_path(log, run)
    if path and path.exists() and not view.is_a_simulated_log(path):
        raise InputError(f"{path}: exists already, and is not a simulated log, so it is kept. Choose another name.")
    result = run.noted(study.simulate(run.scenario, **run.settings))
    run.deliver(view.document(result), {path: view.move_log(result)} if path else {})


def _log_path(name: str, run: Run) -> Path:
    path = files.at_home(name)
    if path.suffix.lower() != ".csv":
        raise InputError(f"--log: {path} does not end in .csv. Give a name such as moves.csv.")
    files.check(path, run.inputs)
    if any(path.resolve() == other.resolve() for other in run.paths):
        raise InputError(f"--log: {path} is also given to -o. Choose two names.")
    return path


def report(planning: Planning, output: Output) -> None:
    """Put all the studies in one file, to hand on.

    Without -o, shows them here.
    """
    from acterm.studies import report as study
    from acterm.views import report as view

    run = Run("report", planning, output)
    result = run.noted(study.report(run.scenario, **run.settings))
    run.deliver(view.document(result, beside_files=bool(run.paths)))
