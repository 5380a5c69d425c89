"""The columns that a caller wants of a table."""

from collections.abc import Sequence
from typing import Literal, NamedTuple


class WantedColumn(NamedTuple):
    """A header matches `name` or one of `aliases`, the earliest first, whatever its case, spaces and punctuation.

    A column that holds `boxes` may come in parts to add up, or in the wrong unit. A `time` may lie beside its date.
    """

    name: str
    holds: Literal["text", "time", "count", "boxes"]
    aliases: Sequence[str] = ()
    required: bool = True
