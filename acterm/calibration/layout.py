"""What a log settles before any time is fitted: its sets of cranes, their queues, and its kinds of lap."""

from typing import NamedTuple

import numpy as np

from acterm.calibration import duty, queues
from acterm.calibration.duty import Hours
from acterm.calibration.queues import Dispatch
from acterm.calibration.visits import DOUBLE, FEWEST_OF_A_KIND, Flags, Visits
from acterm.tables.moves import DISCHARGE, LOAD
from acterm.terminal.plan import EXPORT, IMPORT, QUAY

SITES = {"quay": (QUAY,), "yard": (IMPORT, EXPORT), "import": (IMPORT,), "export": (EXPORT,)}
_PURE_HOUR, _MOSTLY = 0.85, 0.7


class Layout(NamedTuple):
    """`sites` holds the quay, and either one yard or an import and an export side.

    in_turns    the kinds of lap were mostly worked one after another, so each has a lap time of its own
    twin_lift   the share of boxes that travel as pairs
    """

    sites: dict[str, Dispatch]
    laps: tuple[int, int, int]
    in_turns: bool
    twin_lift: float
    longest_lap: float

    @property
    def doubles(self) -> bool:
        return self.laps[DOUBLE] > 0

    @property
    def singles(self) -> bool:
        return not self.doubles or self.laps[DISCHARGE] + self.laps[LOAD] >= FEWEST_OF_A_KIND

    def site_of(self, group: int) -> str:
        return next(site for site in self.sites if group in SITES[site])


def rows_at(visits: Visits, site: str) -> Flags:
    return np.isin(visits.group, SITES[site])


def layout_of(visits: Visits, hours: Hours) -> Layout:
    longest = duty.longest_lap(visits)
    sites = ("quay", "yard") if duty.has_one_yard(visits) else ("quay", "import", "export")
    discharges, loads, doubles = (int(count) for count in hours.laps.sum(axis=0))
    pure = hours.laps.max(axis=1) >= _PURE_HOUR * hours.laps.sum(axis=1)
    return Layout(
        sites={site: queues.dispatch(visits, rows_at(visits, site), longest, quay=site == "quay") for site in sites},
        laps=(discharges, loads, doubles),
        in_turns=bool(hours.laps[pure].sum() >= _MOSTLY * hours.laps.sum()),
        twin_lift=min(1.0, 2 * (1 - (discharges + loads + 2 * doubles) / float(hours.boxes.sum()))),
        longest_lap=longest,
    )
