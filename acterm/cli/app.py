"""The program: its commands, and the example that ends each one's help."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from acterm.cli import compare, one_call, streams, whole_terminal
from acterm.cli.options import with_groups_spread
from acterm.output import files, formats
from acterm.scenario import sources
from acterm.scenario.keys import json_schema
from acterm.version import __version__

_GROUPS = {
    "One call": ("solve", "sweep", "bottleneck", "sensitivity", "simulate", "report"),
    "The whole terminal": ("calibrate", "fleet", "capacity", "invest", "compare"),
    "Files": ("init", "schema"),
}


class _Commands(TyperGroup):
    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        streams.typed[:] = args
        return super().resolve_command(ctx, args)

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        width = max(map(len, self.commands))
        for title, names in _GROUPS.items():
            rows = [(name.ljust(width), self.commands[name].get_short_help_str(120)) for name in names]
            with formatter.section(title):
                formatter.write_dl(rows)


app = typer.Typer(
    cls=_Commands,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _example(*lines: str) -> str:
    return "\b\nExample:\n" + "\n".join(f"  acterm {line}" for line in lines)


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


def init(file: Annotated[str, typer.Argument(metavar="FILE", help="The file to write.")] = "scenario.yaml") -> None:
    """Write a commented scenario to edit.

    Never overwrites a file.
    """
    files.write_new(Path(file), sources.TEMPLATE.read_bytes())
    streams.tell(f"Wrote {file}. Put in your figures, then run: acterm solve {streams.as_typed(file)}")


def schema() -> None:
    """Print the JSON Schema of a scenario, for editors."""
    streams.write_data(formats.as_json(json_schema()))


def _add(command: Callable[..., None], example: str, without: tuple[str, ...] = ()) -> None:
    """`without` names the fields of its option groups that the command does not take."""
    app.command(epilog=_example(example))(with_groups_spread(streams.clean_exit()(command), without))


_add(one_call.solve, "solve tianjin --deadline 100h -o plan.csv")
_add(one_call.sweep, "sweep tianjin --agv 3..16 --metric idle")
_add(one_call.bottleneck, "bottleneck tianjin --schedule 2+3+3 --agv 10")
_add(one_call.sensitivity, "sensitivity tianjin --vary agvs.cost=0.5..2:0.5")
_add(one_call.simulate, "simulate tianjin --schedule 2+2+2 --agv 14")
_add(one_call.report, "report vessel-call -o study.html -o study.xlsx")
_add(whole_terminal.fleet, "fleet berth-plan sample-calls -o fleet.html", without=("deadline",))
_add(
    whole_terminal.capacity,
    "capacity growing-terminal -o capacity.html",
    without=("deadline", "qc", "import_yc", "export_yc", "yc"),
)
_add(whole_terminal.invest, "invest growing-terminal -o plan.xlsx", without=("deadline", "schedules"))
_add(compare.compare, "compare terminal-concepts -o concepts.html", without=("scenario",))
_add(whole_terminal.calibrate, "calibrate sample-moves -o my-terminal.yaml")
_add(init, "init my-terminal.yaml")
_add(schema, "schema > acterm.schema.json")
