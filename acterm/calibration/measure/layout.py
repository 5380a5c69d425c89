"""What a log settles before any time is fitted: its sets of cranes, their queues, and its kinds of lap."""

from enum import Enum
from typing import NamedTuple

import numpy as np

from acterm.arrays import Mask
from acterm.calibration.measure import hours_on_duty, queues
from acterm.calibration.measure.queues import Dispatch
from acterm.calibration.measure.visits import DOUBLE, FEWEST_OF_A_KIND, KINDS, LONGEST_YARD_BREAK, Visits
from acterm.records.moves import DISCHARGE, LOAD
from acterm.terminal.plan import EXPORT, IMPORT, QUAY

_PURE_HOUR, _MOSTLY = 0.85, 0.7  # Work goes in turns if 70% of its laps are in hours that are 85% of one kind.
_MEAN_GAPS_TO_A_BREAK = 6  # Visits at random leave a gap that long once in 400.


class Site(Enum):
    """A set of cranes that share their times: the quay, and either one yard or an import and an export side."""

    QUAY = (QUAY,)
    YARD = (IMPORT, EXPORT)
    IMPORT = (IMPORT,)
    EXPORT = (EXPORT,)

    @property
    def groups(self) -> tuple[int, ...]:
        return tuple(self.value)

    @property
    def cycles(self) -> list["Cycle"]:
        return [cycle for cycle in Cycle if cycle.site is self]

    def rows_of(self, visits: Visits) -> Mask:
        return np.isin(visits.group, self.groups)


class Cycle(Enum):
    """A kind of crane visit with a time of its own."""

    SINGLE, DOUBLE, YARD, IMPORT, EXPORT = range(5)

    @property
    def site(self) -> Site:
        return Site.QUAY if self in (Cycle.SINGLE, Cycle.DOUBLE) else Site[self.name]


class Leg(Enum):
    """By its key in the scenario."""

    OUT, ACROSS, BACK = "quay_to_import", "import_to_export", "export_to_quay"


class LogLayout(NamedTuple):
    """`laps` counts those of each kind.

    unseen      the yard sides that have no visit in the log
    in_turns    the kinds of lap were mostly worked one after another, as the model works them
    twin_lift   the share of boxes that travel as pairs
    """

    sites: dict[Site, Dispatch]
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
    def has_a_pool(self) -> bool:
        """Whether the log shows the same cranes on both sides."""
        return Site.YARD in self.sites and not self.unseen

    @property
    def cycles(self) -> list[Cycle]:
        singles = not self.doubles or self.laps[DISCHARGE] + self.laps[LOAD] >= FEWEST_OF_A_KIND
        yards = [site.cycles[0] for site in self.sites if site is not Site.QUAY]
        at_the_quay = {Cycle.SINGLE: singles, Cycle.DOUBLE: self.doubles}
        return [cycle for cycle, is_worked in at_the_quay.items() if is_worked] + yards

    @property
    def lifts_a_box(self) -> float:
        return 1 - self.twin_lift / 2

    def laps_on(self, leg: Leg) -> int:
        return self.laps[DOUBLE] + {Leg.OUT: self.laps[DISCHARGE], Leg.ACROSS: 0, Leg.BACK: self.laps[LOAD]}[leg]

    def longest_break(self, site: Site) -> float:
        return hours_on_duty.OFF_DUTY_MINUTES if site is Site.QUAY else self.yard_break

    def site_of(self, group: int) -> Site:
        return next(site for site in self.sites if group in site.groups)


def layout_of(visits: Visits, is_a_pool: bool = False) -> LogLayout:
    """`is_a_pool` if the yard is known to be one, whatever the log shows."""
    longest, quay = hours_on_duty.longest_lap(visits), visits.take(visits.group == QUAY)
    has_one_yard = is_a_pool or hours_on_duty.has_one_yard(visits)
    names = (Site.QUAY, Site.YARD) if has_one_yard else (Site.QUAY, Site.IMPORT, Site.EXPORT)
    sites = {site: queues.dispatch(visits, site.rows_of(visits), longest, quay=site is Site.QUAY) for site in names}
    hour = np.unique(quay.time // 60, return_inverse=True)[1]
    laps = np.column_stack([np.bincount(hour, quay.kind == kind) for kind in KINDS])
    discharges, loads, doubles = (int(count) for count in laps.sum(axis=0))
    pure = laps.max(axis=1) >= _PURE_HOUR * laps.sum(axis=1)
    return LogLayout(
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
        return LONGEST_YARD_BREAK
    spans = hours_on_duty.crane_spans(yard.time, yard.crane)
    return min(
        max(hours_on_duty.OFF_DUTY_MINUTES, _MEAN_GAPS_TO_A_BREAK * float((spans.end - spans.start).mean())),
        LONGEST_YARD_BREAK,
    )
