"""The user's options for reading calls and moves: as keyword arguments, and checked."""

from collections.abc import Mapping

from acterm.tables.options import ReadingArguments, ReadOptions, TimesAre, column_options, read_options

__all__ = ["ReadOptions", "ReadingArguments", "TimesAre", "column_options", "options_given", "read_options"]


def options_given(arguments: Mapping[str, object]) -> list[str]:
    """The reading options among `arguments` that have a value, as the command line spells them."""
    given = [name for name, value in arguments.items() if value and name in {*ReadingArguments.__annotations__, "from"}]
    return ["--column" if name == "columns" else f"--{name.rstrip('_').replace('_', '-')}" for name in given]
