"""Moved to acterm.records.sources."""

from acterm.records.sources import files_of, locate

__all__ = ["files_of", "locate"]
