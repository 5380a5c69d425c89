"""Moved to acterm.records.what_was_read."""

from acterm.records.what_was_read import FileRead

__all__ = ["FileRead"]
