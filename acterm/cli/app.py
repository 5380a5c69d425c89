"""The commands. Each imports its study when it runs, so that none pays for the others."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from acterm.cli import streams
from acterm.cli.options import Common, Format, with_common_options
from acterm.errors import InputError, shown
from acterm.scenario import sources
from acterm.version import __version__

if TYPE_CHECKING:
    from contextlib import AbstractContextManager

    from acterm.cli.invocation import Invocation

MOST_PLANS_SHOWN = 10_000
TIANJIN_NOTE = (
    "Note: the paper's Tables 2 and 3 differ because they need other inputs than its Table 1 and a formula that "
    "understates waiting; to reproduce them: acterm sweep tianjin-published --agv 3..16"
)

app = typer.Typer(
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _example(*lines: str) -> str:
    return "\b\nExample:\n" + "\n".join(f"  acterm {line}" for line in lines)


def _invocation(common: Common) -> "AbstractContextManager[Invocation]":
    from acterm.cli.invocation import invocation

    return invocation(common)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"acterm {__version__}")
        raise typer.Exit


@app.callback(epilog=_example("solve tianjin", "init my-terminal.yaml"))
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Plan quay cranes, yard cranes and AGVs for an automated container terminal."""


@app.command(epilog=_example("solve tianjin --deadline 100h -o plan.csv"))
@with_common_options
def solve(
    common: Common,
    compare_cycling: Annotated[
        bool, typer.Option("--compare-cycling", help="Put the best single- and double-cycling plans side by side.")
    ] = False,
) -> None:
    """Find the cheapest plan that meets the deadline.

    Exits with 3 if there is none.
    """
    from acterm.output.views.solve import blocks
    from acterm.studies.solve import solve

    with _invocation(common) as run:
        result = solve(run.scenario, compare_cycling=compare_cycling, **run.settings)
        run.deliver(result, lambda: blocks(result), write_files=result.plan is not None)
    if result.plan is None:
        if common.format is not Format.TABLE:
            streams.tell(f"No plan meets the deadline. The fastest takes {result.fastest['hours']:.4g} h.")
        raise typer.Exit(streams.NO_PLAN)


@app.command(epilog=_example("sweep tianjin --agv 3..16 --metric idle"))
@with_common_options
def sweep(
    common: Common,
    metric: Annotated[
        list[str] | None,
        typer.Option(
            "--metric",
            metavar="NAME",
            help="cost, hours, idle (of QCs), waiting (of AGVs) or throughput. Repeatable. Default: cost and hours.",
            show_default=False,
        ),
    ] = None,
    wide: Annotated[bool, typer.Option("--wide", help="CSV laid out as the tables, not one row a plan.")] = False,
) -> None:
    """Tabulate crane schedules against fleet sizes."""
    from acterm.output.document import Text
    from acterm.output.formats import DATA_ENDINGS
    from acterm.output.views.sweep import METRICS, blocks, wide_records
    from acterm.studies.sweep import MOST_PLANS, sweep

    with _invocation(common) as run:
        metrics = list(dict.fromkeys(name.strip().lower() for names in metric or () for name in names.split(",")))
        for unknown in set(metrics) - set(METRICS):
            raise InputError(f"--metric: {shown(unknown)} is not known. Write one of: {', '.join(METRICS)}.")
        run.require_csv("--wide", wide)
        drawn = bool(run.endings - set(DATA_ENDINGS))
        data_only = not drawn and (run.outputs or common.format is not Format.TABLE)
        most = MOST_PLANS if data_only else MOST_PLANS_SHOWN
        result = sweep(run.scenario, every_schedule=run.has_crane_ranges, most_plans=most, **run.settings)
        if metrics and not (drawn or wide or common.format is Format.TABLE):
            result.notes.append(
                "--metric picks tables and charts. Plan records hold every figure; --wide picks from them."
            )
        summary = [Text(f"{len(result.plans):,} plans are too many to show here. They are all in the file.", "lead")]
        run.deliver(
            result,
            lambda: blocks(result, metrics),
            rows=wide_records(result, metrics) if wide else None,
            screen=(lambda: summary) if len(result.plans) > MOST_PLANS_SHOWN else None,
        )
        if sources.is_bundled(run.source, "tianjin"):
            streams.tell(TIANJIN_NOTE)


@app.command(epilog=_example("bottleneck tianjin --schedule 2+3+3 --agv 10"))
@with_common_options
def bottleneck(common: Common) -> None:
    """Say what holds a plan back, and what more buys.

    Looks at the best plan, unless --schedule and --agv name one.
    """
    from acterm.output.views.bottleneck import blocks
    from acterm.studies.bottleneck import bottleneck

    with _invocation(common) as run:
        result = bottleneck(run.scenario, **run.settings)
        run.deliver(result, lambda: blocks(result))


@app.command(epilog=_example("sensitivity tianjin --vary agvs.cost=0.5..2:0.5"))
@with_common_options
def sensitivity(
    common: Common,
    change: Annotated[
        str, typer.Option("--change", metavar="SHARE", help="How far each input is moved, up and down.")
    ] = "20%",
    vary: Annotated[
        list[str] | None,
        typer.Option(
            "--vary",
            metavar="KEY=VALUES",
            help="Scan a key over 3,4,5 or 3..6:0.5 or 90..120:10h. Repeatable.",
            show_default=False,
        ),
    ] = None,
) -> None:
    """Show how plan and cost move with prices and times."""
    from acterm.output.views.sensitivity import blocks
    from acterm.studies.sensitivity import sensitivity

    with _invocation(common) as run:
        scans: dict[str, str] = {}
        for text in vary or ():
            key, equals, values = (part.strip() for part in text.partition("="))
            if not (key and equals) or key in scans:
                raise InputError(
                    f"--vary: {shown(text)} is not KEY=VALUES for a new key. Write, for example, agvs.cost=1,2,3."
                )
            scans[key] = values
        result = sensitivity(run.scenario, change=change, vary=scans, **run.settings)
        run.deliver(result, lambda: blocks(result))


@app.command(epilog=_example("simulate tianjin --schedule 2+2+2 --agv 14"))
@with_common_options
def simulate(common: Common) -> None:
    """Simulate the spread of a plan's finishing time.

    Looks at the best plan, unless --schedule and --agv name one.
    """
    from acterm.output.views.simulate import blocks
    from acterm.studies.simulate import simulate

    with _invocation(common) as run:
        result = simulate(run.scenario, **run.settings)
        run.deliver(result, lambda: blocks(result))


@app.command(epilog=_example("report vessel-call -o study.html -o study.xlsx"))
@with_common_options
def report(common: Common) -> None:
    """Put all the studies in one file, to hand on.

    Without -o, shows them here.
    """
    from acterm.output.views import solve
    from acterm.output.views.report import blocks
    from acterm.studies.report import report

    with _invocation(common) as run:
        result = report(run.scenario, **run.settings)
        run.deliver(
            result, lambda: blocks(result), screen=(lambda: solve.answer(result.solve)) if run.outputs else None
        )


@app.command(epilog=_example("init my-terminal.yaml"))
def init(file: Annotated[str, typer.Argument(metavar="FILE", help="The file to write.")] = "scenario.yaml") -> None:
    """Write a commented scenario to edit.

    Never overwrites a file.
    """
    from acterm.output import files

    with streams.clean_exit():
        files.write_new(Path(file), sources.TEMPLATE.read_bytes())
    quoted = f'"{file}"' if " " in file else file
    streams.tell(f"Wrote {file}. Put in your figures, then run: acterm solve {quoted}")


@app.command(epilog=_example("schema > acterm.schema.json"))
def schema() -> None:
    """Print the JSON Schema of a scenario, for editors."""
    from acterm.output import json_file
    from acterm.scenario.schema import json_schema

    with streams.clean_exit(), streams.standard_output():
        streams.write_data(json_file.render(json_schema()))


def start() -> None:
    """Run the program. Only the command named is built: building all takes longer than a small solve."""
    named = [each for each in app.registered_commands if each.callback and [each.callback.__name__] == sys.argv[1:2]]
    app.registered_commands = named or app.registered_commands
    app(prog_name="acterm")
