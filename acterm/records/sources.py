"""Where a table that the user names is: a file, a folder or a bundled sample."""

from acterm.tables.locating import files_of, locate

__all__ = ["files_of", "locate"]
