"""How long work tells its caller how far it is."""

from collections.abc import Callable

Progress = Callable[[str, float], None]
"""Called with a label and the share done."""


def silent(label: str, share: float) -> None:
    """For work that nobody watches."""


def unheard(share: float) -> None:
    """The same, for work that tells only its share."""
