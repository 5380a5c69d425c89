"""The options that commands share, in groups. A command takes a group as one parameter."""

import inspect
from collections.abc import Callable, Collection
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


def option(name: str, metavar: str, text: str, *aliases: str) -> Any:
    return typer.Option(name, *aliases, metavar=metavar, help=text, show_default=False)


class Planning(NamedTuple):
    """A scenario, changes to it, and how to simulate it."""

    scenario: Annotated[
        str | None,
        typer.Argument(
            metavar="SCENARIO",
            help=f"A scenario file, or one of: {', '.join(bundled_names())}. Default: tianjin.",
            autocompletion=_complete_scenario,
            show_default=False,
        ),
    ] = None
    agv: Annotated[str | None, option("--agv", "RANGE", "Fleet sizes: 8 (exactly), 3..16, 20..200:10 or 4,8,12.")] = (
        None
    )
    qc: Annotated[str | None, option("--qc", "RANGE", "Numbers of quay cranes.")] = None
    import_yc: Annotated[str | None, option("--import-yc", "RANGE", "Numbers of import yard cranes.")] = None
    export_yc: Annotated[str | None, option("--export-yc", "RANGE", "Numbers of export yard cranes.")] = None
    yc: Annotated[str | None, option("--yc", "RANGE", "Numbers of yard cranes, where they are one pool.")] = None
    schedule: Annotated[
        list[str] | None, option("--schedule", "2+3+3", "QCs + import YCs + export YCs, or QCs + a pool. Repeatable.")
    ] = None
    deadline: Annotated[str | None, option("--deadline", "TIME", "Such as 100h, or none.")] = None
    method: Annotated[str | None, option("--method", "NAME", "buzen, mva, simulation or published.")] = None
    changes: Annotated[list[str] | None, option("--set", "KEY=VALUE", "Change any scenario key. Repeatable.")] = None
    seed: Annotated[int | None, option("--seed", "N", "Simulation: the seed. Default: 1.")] = None
    precision: Annotated[
        str | None, option("--precision", "SHARE", "Simulation: the 95% margin of mean hours. Default: 0.2%.")
    ] = None
    replications: Annotated[int | None, option("--replications", "N", "Simulation: a fixed count instead.")] = None


class Output(NamedTuple):
    """Where the result goes."""

    format: Annotated[Format, typer.Option("--format", case_sensitive=False, help="What goes to standard output.")] = (
        Format.TABLE
    )
    files: Annotated[
        list[str] | None, option("-o", "FILE", "Write .csv, .json, .xlsx, .html, .png or .svg. Repeatable.", "--output")
    ] = None
    decimal_comma: Annotated[bool, typer.Option("--decimal-comma", help="CSV with semicolons and decimal commas.")] = (
        False
    )


def with_groups_spread(command: Callable[..., None], without: Collection[str] = ()) -> Callable[..., None]:
    """Show typer a group's fields in place of the group: the scenario first, the rest after the command's own."""
    declared = inspect.signature(command).parameters.values()
    groups = {each.name: each.annotation for each in declared if hasattr(each.annotation, "_fields")}
    fields = [each for group in groups.values() for each in inspect.signature(group).parameters.values()]
    spread = [each for each in (*declared, *fields) if each.name not in (*groups, *without)]
    spread.sort(key=lambda each: each.name != "scenario")

    @wraps(command)
    def run(**given: Any) -> None:
        for name, group in groups.items():
            given[name] = group(**{field: given.pop(field) for field in group._fields if field not in without})
        command(**given)

    run.__signature__ = inspect.Signature([each.replace(kind=each.KEYWORD_ONLY) for each in spread])  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in spread}
    return run
