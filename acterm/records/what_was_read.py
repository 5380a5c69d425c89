"""The record of what was read of one file, which every answer shows."""

from acterm.tables.what_was_read import FileRead

__all__ = ["FileRead"]
