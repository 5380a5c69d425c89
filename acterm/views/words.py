"""The old home of GROUPS."""

from acterm.views.wording import GROUPS

__all__ = ["GROUPS"]
