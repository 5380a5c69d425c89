"""The way into a study that takes a list of calls."""

from typing import cast

from acterm.studies.common.preparation import Settings
from acterm.tables.options import ReadingArguments, ReadOptions, read_options


class CallSettings(Settings, ReadingArguments, total=False):
    """The keyword arguments of a study that plans for a list of calls."""


def split(arguments: CallSettings) -> tuple[Settings, ReadOptions]:
    """Those for the planner, and those for the reader."""
    reading = {key: value for key, value in arguments.items() if key in (*ReadingArguments.__annotations__, "from")}
    settings = cast("Settings", {key: value for key, value in arguments.items() if key not in reading})
    return settings, read_options(cast("ReadingArguments", reading), settings.get("progress"))
