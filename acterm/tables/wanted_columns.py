"""The columns that a caller wants of a table."""

from collections.abc import Sequence
from typing import Literal, NamedTuple


class WantedColumn(NamedTuple):
    """A header matches `name` or one of `aliases`, the earliest first, whatever its case, spaces and punctuation."""

    name: str
    holds: Literal["text", "time", "count"]
    aliases: Sequence[str] = ()
    required: bool = True
