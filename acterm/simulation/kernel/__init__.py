"""The rules of the terminal, each a small function on one record, `t`, which `simulation.layout` describes.

Start at `events`. The yard and the chargers are first come, first served, so a visit is booked when the vehicle
arrives. The quay is not: a crane may wait for the right box or move to another vessel, so it has events of its own.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba.extending import register_jitable

Record = Any
_Function = TypeVar("_Function", bound=Callable[..., Any])


def rule(function: _Function) -> _Function:
    """Compiled into whatever calls it."""
    return cast("_Function", register_jitable(forceinline=True, error_model="numpy")(function))


def rare_rule(function: _Function) -> _Function:
    """Compiled once and called, which keeps the wait for the compiler short."""
    return cast("_Function", register_jitable(error_model="numpy")(function))
