"""Moved to acterm.records.options."""

from acterm.records.options import ReadingArguments, ReadOptions, column_options, read_options

__all__ = ["ReadOptions", "ReadingArguments", "column_options", "read_options"]
