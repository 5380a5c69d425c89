"""How long work tells its caller how far it is."""

from collections.abc import Callable

Progress = Callable[[str, float], None]
"""Called with a label and the share done."""


def silent(label: str, share: float) -> None:
    """For work that nobody watches."""


def unheard(share: float) -> None:
    """Ignore the share that is done, for work that nobody watches and that has no label."""
