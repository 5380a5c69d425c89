"""The options that every planning command takes, declared once."""

import inspect
from collections.abc import Callable
from enum import StrEnum
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import typer

from acterm.scenario.sources import bundled_names


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


def _complete_scenario(incomplete: str) -> list[str]:
    folder = incomplete[: max(incomplete.rfind("/"), incomplete.rfind("\\")) + 1]
    files = [folder + path.name for path in Path(folder).glob("*.y*ml")]
    return [name for name in (*bundled_names(), *sorted(files)) if name.startswith(incomplete)]


def _option(name: str, metavar: str, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, show_default=False)


class Common(NamedTuple):
    scenario: Annotated[
        str | None,
        typer.Argument(
            metavar="SCENARIO",
            help=f"A scenario file, or one of: {', '.join(bundled_names())}. Default: tianjin.",
            autocompletion=_complete_scenario,
            show_default=False,
        ),
    ] = None
    agv: Annotated[str | None, _option("--agv", "RANGE", "Fleet sizes: 8 (exactly), 3..16, 20..200:10 or 4,8,12.")] = (
        None
    )
    qc: Annotated[str | None, _option("--qc", "RANGE", "Numbers of quay cranes.")] = None
    import_yc: Annotated[str | None, _option("--import-yc", "RANGE", "Numbers of import yard cranes.")] = None
    export_yc: Annotated[str | None, _option("--export-yc", "RANGE", "Numbers of export yard cranes.")] = None
    schedule: Annotated[
        list[str] | None, _option("--schedule", "2+3+3", "QCs + import YCs + export YCs. Repeatable.")
    ] = None
    deadline: Annotated[str | None, _option("--deadline", "TIME", "Such as 100h, or none.")] = None
    method: Annotated[str | None, _option("--method", "NAME", "buzen, mva, simulation or published.")] = None
    changes: Annotated[list[str] | None, _option("--set", "KEY=VALUE", "Change any scenario key. Repeatable.")] = None
    seed: Annotated[int | None, _option("--seed", "N", "Simulation: the seed. Default: 1.")] = None
    precision: Annotated[
        str | None, _option("--precision", "SHARE", "Simulation: the 95% margin of mean hours. Default: 0.2%.")
    ] = None
    replications: Annotated[int | None, _option("--replications", "N", "Simulation: a fixed count instead.")] = None
    format: Annotated[Format, typer.Option("--format", case_sensitive=False, help="What goes to standard output.")] = (
        Format.TABLE
    )
    output: Annotated[
        list[str] | None,
        typer.Option(
            "-o",
            "--output",
            metavar="FILE",
            help="Write .csv, .json, .xlsx, .html, .png or .svg. Repeatable.",
            show_default=False,
        ),
    ] = None
    decimal_comma: Annotated[bool, typer.Option("--decimal-comma", help="CSV with semicolons and decimal commas.")] = (
        False
    )


def with_common_options(command: Callable[..., None]) -> Callable[..., None]:
    """Show typer the fields of Common in place of the command's first parameter."""

    @wraps(command)
    def run(**given: Any) -> None:
        command(Common(*(given.pop(name) for name in Common._fields)), **given)

    own = list(inspect.signature(command).parameters.values())[1:]
    scenario, *shared = inspect.signature(Common).parameters.values()
    run.__signature__ = inspect.Signature([scenario, *own, *shared])  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in (scenario, *own, *shared)}
    return run
