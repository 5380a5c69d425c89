"""What a log settles before any time is fitted: its sets of cranes, their queues, and its kinds of lap."""

from typing import NamedTuple

import numpy as np

from acterm.calibration import duty, queues
from acterm.calibration.queues import Dispatch
from acterm.calibration.visits import DOUBLE, FEWEST_OF_A_KIND, KINDS, Flags, Visits
from acterm.tables.moves import DISCHARGE, LOAD
from acterm.terminal.plan import EXPORT, IMPORT, QUAY

SITES = {"quay": (QUAY,), "yard": (IMPORT, EXPORT), "import": (IMPORT,), "export": (EXPORT,)}
_PURE_HOUR, _MOSTLY = 0.85, 0.7
_LONGEST_YARD_BREAK = 240.0


class Layout(NamedTuple):
    """`sites` holds the quay, and either one yard or an import and an export side.

    unseen      the yard sides that have no visit in the log
    in_turns    the kinds of lap were mostly worked one after another, as the model works them
    twin_lift   the share of boxes that travel as pairs
    """

    sites: dict[str, Dispatch]
    laps: tuple[int, int, int]
    unseen: tuple[int, ...]
    in_turns: bool
    twin_lift: float
    longest_lap: float
    yard_break: float

    @property
    def doubles(self) -> bool:
        return self.laps[DOUBLE] > 0

    @property
    def singles(self) -> bool:
        return not self.doubles or self.laps[DISCHARGE] + self.laps[LOAD] >= FEWEST_OF_A_KIND

    def laps_on(self, leg: str) -> int:
        """Those that drive `out` to the import yard, `across` to the export yard, or `back` from it."""
        return self.laps[DOUBLE] + {"out": self.laps[DISCHARGE], "across": 0, "back": self.laps[LOAD]}[leg]

    def longest_break(self, site: str) -> float:
        return duty.OFF_DUTY_MINUTES if site == "quay" else self.yard_break

    def site_of(self, group: int) -> str:
        return next(site for site in self.sites if group in SITES[site])


def rows_at(visits: Visits, site: str) -> Flags:
    return np.isin(visits.group, SITES[site])


def layout_of(visits: Visits) -> Layout:
    longest, quay = duty.longest_lap(visits), visits.take(visits.group == QUAY)
    names = ("quay", "yard") if duty.has_one_yard(visits) else ("quay", "import", "export")
    sites = {site: queues.dispatch(visits, rows_at(visits, site), longest, quay=site == "quay") for site in names}
    hour = np.unique(quay.time // 60, return_inverse=True)[1]
    laps = np.column_stack([np.bincount(hour, quay.kind == kind) for kind in KINDS])
    discharges, loads, doubles = (int(count) for count in laps.sum(axis=0))
    pure = laps.max(axis=1) >= _PURE_HOUR * laps.sum(axis=1)
    return Layout(
        sites=sites,
        laps=(discharges, loads, doubles),
        unseen=tuple(side for side in (IMPORT, EXPORT) if not (visits.group == side).any()),
        in_turns=bool(laps[pure].sum() >= _MOSTLY * laps.sum()),
        twin_lift=min(1.0, 2 * (1 - (discharges + loads + 2 * doubles) / float(quay.boxes.sum()))),
        longest_lap=longest,
        yard_break=_yard_break(visits, any(sites[site].queue == "shared" for site in names[1:])),
    )


def _yard_break(visits: Visits, shared: bool) -> float:
    """In a quiet yard a long gap is no sign of a break. Under a shared queue one crane may be idle for long."""
    yard = visits.take(visits.group != QUAY)
    if shared or not len(yard.time):
        return _LONGEST_YARD_BREAK
    spans = duty.crane_spans(yard.time, yard.crane)
    return min(max(duty.OFF_DUTY_MINUTES, 6 * float((spans.end - spans.start).mean())), _LONGEST_YARD_BREAK)
