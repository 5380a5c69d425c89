"""How far an answer moves between a fit and its refits."""

from collections.abc import Sequence
from typing import NamedTuple, TypedDict


class FitRange(TypedDict):
    """Each is [low, high], over the fit and its refits.

    `hours` are those of the chosen plan, and `agvs` the fewest that serve with its cranes. An end of `agvs` is None
    where no fleet would.
    """

    hours: list[float]
    agvs: list[int | None]


class FitOutcome(NamedTuple):
    """What one fit makes of the chosen plan."""

    hours: float
    fewest_agvs: int | None


def range_of(outcomes: Sequence[FitOutcome]) -> FitRange:
    """`outcomes` has the scenario's own as well as those of its refits, so that the range holds the answer."""
    hours = [float(each.hours) for each in outcomes]
    fleets = [int(each.fewest_agvs) for each in outcomes if each.fewest_agvs is not None]
    most = max(fleets) if len(fleets) == len(outcomes) else None
    return {"hours": [min(hours), max(hours)], "agvs": [min(fleets, default=None), most]}
