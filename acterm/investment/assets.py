"""Each kind of equipment as something that is owned, bought and worn out."""

from math import ceil, floor
from statistics import fmean
from typing import NamedTuple

from acterm.scenario.editing import value_at
from acterm.scenario.loader import KeyProblems
from acterm.scenario.model import Equipment, Finance, Scenario
from acterm.scenario.rules import Problem
from acterm.terminal.plan import AGVS, CHARGERS
from acterm.terminal.work import Work

_ROUNDING = 1e-9


class Asset(NamedTuple):
    """`group` is its place in a plan. `batches` has the count and the age of what is owned at the start.

    A pool has the means of its sides. `yearly_cost` is that of owning one: its annuity and its upkeep.
    """

    name: str
    group: int
    keys: tuple[str, ...]
    batches: tuple[tuple[int, float], ...]
    availability: float
    price: float
    life: float
    upkeep: float
    running: float
    lead_time: float
    yearly_cost: float

    @property
    def owned(self) -> int:
        return sum(count for count, _ in self.batches)

    def in_service(self, owned: int) -> int:
        return floor(owned * self.availability + _ROUNDING)

    def to_own(self, in_service: int) -> int:
        return ceil(in_service / self.availability - _ROUNDING)


def assets_of(scenario: Scenario, work: Work) -> list[Asset]:
    """Those that this work uses."""
    found, rate = [], (scenario.finance or Finance()).discount_rate
    for group in sorted({*work.groups, AGVS}):
        keys = (
            ("agvs.charging",)
            if group == CHARGERS
            else tuple(key for key in work.keys_of(group) if getattr(scenario, key))
        )
        parts: list[Equipment] = [value_at(scenario, key) for key in keys]

        def mean(name: str, usual: float = 0.0, parts: list[Equipment] = parts) -> float:
            return fmean(getattr(part, name) or usual for part in parts)

        batches = tuple((part.owned, part.age or 0.0) for part in parts if part.owned)
        figures = {name: mean(name) for name in ("price", "life", "upkeep", "running", "lead_time")}
        figures |= {
            "availability": mean("availability", 1.0),
            "yearly_cost": fmean(part.yearly_cost(rate) for part in parts),
        }
        found.append(Asset(work.name_of(group), group, keys, batches, **figures))
    return found


def check(scenario: Scenario, assets: list[Asset], most: tuple[int, ...], needed: str, mend: str) -> None:
    """Raises KeyProblems where a section lacks the `needed` key, or where more is owned than the `most` available."""
    problems: list[Problem] = []
    for asset in (asset for asset in assets if asset.group != CHARGERS):
        lacking = [key for key in asset.keys if value_at(scenario, f"{key}.{needed}") is None]
        if needed == "price" or len(lacking) == len(asset.keys):
            problems += [((key, needed), f"is missing. {mend}") for key in lacking]
        if (in_service := asset.in_service(asset.owned)) > most[asset.group]:
            cause = f"{asset.owned:,} put {in_service:,} in service, and at most {most[asset.group]:,} are `available`"
            problems.append(((asset.keys[0], "owned"), f"{cause}. Raise `available` to {in_service} or more."))
    if problems:
        raise KeyProblems(*problems)
