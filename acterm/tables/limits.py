"""Moved to acterm.tables.grid."""

from acterm.tables.grid import MOST_BYTES, MOST_ROWS

__all__ = ["MOST_BYTES", "MOST_ROWS"]
