"""The options that commands share, in groups. A command takes a group as one parameter."""

import inspect
from collections.abc import Callable, Collection
from enum import StrEnum
from functools import wraps
from itertools import chain
from pathlib import Path
from typing import Annotated, Any, NamedTuple, cast

import typer

from acterm.errors import InputError, shown
from acterm.records.options import ReadingArguments, column_options
from acterm.scenario.sources import bundled_names
from acterm.studies.steps.arguments import PLANNING, READING


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


def _complete_scenario(incomplete: str) -> list[str]:
    folder = incomplete[: max(incomplete.rfind("/"), incomplete.rfind("\\")) + 1]
    files = [folder + path.name for path in Path(folder).glob("*.y*ml")]
    return [name for name in (*bundled_names(), *sorted(files)) if name.startswith(incomplete)]


def option(name: str, metavar: str, text: str, *aliases: str) -> Any:
    return typer.Option(name, *aliases, metavar=metavar or None, help=text, show_default=False)


def shared(keyword: str) -> Any:
    """The option for a keyword argument that studies share."""
    name, value, meaning, repeatable = (PLANNING | READING)[keyword]
    return option(name, value, f"{meaning} Repeatable." if repeatable else meaning)


Case = Annotated[str | None, option("--case", "NAME", "Use this one of the scenario's cases.")]


def scans_of(vary: list[str] | None) -> dict[str, str]:
    """Read each --vary into its key and its values."""
    scans: dict[str, str] = {}
    for text in vary or ():
        key, equals, values = (part.strip() for part in text.partition("="))
        if not (key and equals) or key in scans:
            raise InputError(
                f"--vary: {shown(text)} is not KEY=VALUES for a new key. Write, for example, agvs.cost=1,2,3."
            )
        scans[key] = values
    return scans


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
    case: Case = None
    agvs: Annotated[str | None, shared("agvs")] = None
    qc: Annotated[str | None, option("--qc", "RANGE", "Numbers of quay cranes.")] = None
    import_yc: Annotated[str | None, option("--import-yc", "RANGE", "Numbers of import yard cranes.")] = None
    export_yc: Annotated[str | None, option("--export-yc", "RANGE", "Numbers of export yard cranes.")] = None
    yc: Annotated[str | None, option("--yc", "RANGE", "Numbers of yard cranes, where they are one pool.")] = None
    schedules: Annotated[list[str] | None, shared("schedules")] = None
    deadline: Annotated[str | None, option("--deadline", "TIME", "Such as 100h, or none.")] = None
    method: Annotated[str | None, option("--method", "NAME", "buzen, mva, simulation or published.")] = None
    changes: Annotated[list[str] | None, option("--set", "KEY=VALUE", "Change any scenario key. Repeatable.")] = None
    seed: Annotated[int | None, shared("seed")] = None
    precision: Annotated[str | None, shared("precision")] = None
    replications: Annotated[int | None, shared("replications")] = None


class Reading:
    """Which rows and columns of a file to read, and what they mean: an option for each of READING."""

    def __init__(self, columns: list[str] | None, **others: Any) -> None:
        self.arguments = cast("ReadingArguments", {"columns": column_options(columns), **others})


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


def _fields(group: type) -> list[inspect.Parameter]:
    if group is not Reading:
        return list(inspect.signature(group).parameters.values())
    return [_reading_field(name) for name in READING]


def _reading_field(name: str) -> inspect.Parameter:
    field = inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None)
    if not READING[name].value:
        return field.replace(annotation=Annotated[bool, shared(name)], default=False)
    if READING[name].repeatable:
        return field.replace(annotation=Annotated[list[str] | None, shared(name)])
    return field.replace(annotation=Annotated[str | None, shared(name)])


def with_groups_spread(command: Callable[..., None], without: Collection[str] = ()) -> Callable[..., None]:
    """Show typer a group's fields in place of the group: the scenario first, the rest after the command's own."""
    declared = inspect.signature(command).parameters.values()
    groups = {each.name: each.annotation for each in declared if each.annotation in (Planning, Reading, Output)}
    fields = {name: [each for each in _fields(group) if each.name not in without] for name, group in groups.items()}
    spread = [*(each for each in declared if each.name not in groups), *chain.from_iterable(fields.values())]
    spread.sort(key=lambda each: each.name != "scenario")

    @wraps(command)
    def run(**given: Any) -> None:
        for name, group in groups.items():
            given[name] = group(**{field.name: given.pop(field.name) for field in fields[name]})
        command(**given)

    run.__signature__ = inspect.Signature([each.replace(kind=each.KEYWORD_ONLY) for each in spread])  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in spread}
    return run
