"""The figures of a log that a fit must reproduce. A simulated log is measured with the same ruler as the real one."""

from collections.abc import Callable, Iterator, Mapping
from enum import Enum
from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats, Mask
from acterm.calibration.measure.gaps import Gaps, gaps_of
from acterm.calibration.measure.hours_on_duty import OFF_DUTY_MINUTES
from acterm.calibration.measure.layout import Cycle, LogLayout, Site
from acterm.calibration.measure.visits import DOUBLE, FEWEST_OF_A_KIND, Errands, Visits
from acterm.terminal.plan import EXPORT, IMPORT, QUAY

FEWEST_GAPS = 20  # Their mean is then known to about a tenth.
SPREAD_FLOOR = 0.05  # Added to a squared cv, so that fixed times can be compared as a ratio too.
_FEWEST_SURE, _LEAST_SURE_SHARE = 8, 0.01  # Gaps with a vehicle surely waiting, for a time to count as measured.
# A gap is a stoppage from four usual gaps on: waiting for a vehicle seldom lasts as long.
_USUAL_GAPS_TO_A_STOP, _STOP_FROM_MINUTES = 4, (8.0, 20.0)
# The share of gaps, from the surest down, that stand for a crane's time. Cranes that share a queue are seldom all busy.
_SUREST, _SUREST_IN_A_SHARED_YARD = 0.3, 0.08
_LEAST_CHANCE = 0.1  # Of a vehicle at a crane with a queue of its own, for its gap to count.
_TRIP_QUANTILES = (0.1, 0.3, 0.5, 0.7, 0.9)  # Five equally likely trips stand for all.
_SHORT_GAP_QUANTILE = 0.3  # A gap with little waiting in it, which is taken off a trip to leave its drive.
_QUICK_TRIP_QUANTILE, _QUICKEST_PART = 0.25, 5  # Trips that queued little: the quickest quarter, or fifth.
_STEEPEST_TAIL = 0.5  # A tail that falls more slowly than this holds stoppages already.

During = Callable[[Floats], Mask]
"""Which of some times belong to the part of the log that is looked at."""


class Trip(Enum):
    """From one crane's visit to the next's."""

    TO_IMPORT = (QUAY, IMPORT)
    BETWEEN_YARDS = (IMPORT, EXPORT)
    TO_EXPORT = (QUAY, EXPORT)
    QUICKEST_TO_QUAY = (None, QUAY)


class Mean(NamedTuple):
    """`error` is the standard error as a share of the value."""

    value: float
    error: float
    samples: int

    @classmethod
    def of(cls, values: Floats) -> "Mean":
        mean = float(values.mean())
        return cls(mean, float(values.std()) / mean / len(values) ** 0.5, len(values))


class Measurements(NamedTuple):
    """Minutes of the gaps that had a vehicle waiting, their squared cv plus SPREAD_FLOOR, and minutes of trips."""

    gaps: Mapping[Cycle, Mean]
    spreads: Mapping[Site, Mean] = {}
    trips: Mapping[Trip, Mean] = {}


class Ruler(NamedTuple):
    """For one set of cranes: the drives after which a vehicle may be there, the spare vehicles from which a gap stands
    for the crane's time, and the gap that is too long to be one visit."""

    drives: tuple[float, ...]
    least_spare: float
    longest_gap: float


class MarkedGaps(NamedTuple):
    gaps: Gaps
    spare: Floats
    ruler: Ruler

    @property
    def usable(self) -> Mask:
        return np.asarray((self.gaps.minutes <= self.ruler.longest_gap) & (self.gaps.errands == 0))

    @property
    def stopped(self) -> Mask:
        return np.asarray((self.gaps.minutes > self.ruler.longest_gap) & (self.gaps.minutes <= OFF_DUTY_MINUTES))


class MarkedLog:
    """A log's visits, marked once, of which any part can be measured. It takes the rulers of the log it is `like`."""

    def __init__(
        self, visits: Visits, layout: LogLayout, errands: Errands | None, like: "MarkedLog | None" = None
    ) -> None:
        self.visits, self.layout = visits, layout
        since = visits.since_last()
        self.transit = np.where(since <= layout.longest_lap, since, np.inf)
        self.sites: dict[Site, MarkedGaps] = {}
        for site in like.sites if like else layout.sites:
            if np.isfinite((gaps := gaps_of(visits, self.transit, site.rows_of(visits), errands)).transit).any():
                self.sites[site] = self._mark(gaps, site, like.sites[site].ruler if like else None)
        self.telling: set[Site] = like.telling if like else {site for site in self.sites if self._tells(site)}

    def measure(self, during: During = np.isfinite, fewest: int = FEWEST_GAPS) -> Measurements:
        gaps, spreads = dict[Cycle, Mean](), dict[Site, Mean]()
        for site in (site for site in self.sites if site in self.telling):
            if minutes := dict(self._surest_gaps(site, during)):
                gaps |= {cycle: Mean.of(each) for cycle, each in minutes.items()}
                relative = np.concatenate([each / each.mean() for each in minutes.values()])
                spreads[site] = Mean.of((relative - 1) ** 2 + SPREAD_FLOOR)
        found = (gaps, spreads, dict(self._trips(during(self.visits.time))))
        return Measurements._make({key: mean for key, mean in each.items() if mean.samples >= fewest} for each in found)

    def long_gaps(self, during: During = np.isfinite) -> tuple[Floats, int]:
        """The quay cranes' gaps that are too long for a visit, and the count of all their gaps on duty."""
        marked = self.sites[Site.QUAY]
        chosen = during(marked.gaps.time) & (marked.gaps.minutes <= OFF_DUTY_MINUTES)
        return marked.gaps.minutes[chosen & marked.stopped], int(chosen.sum())

    def share_of_long_gaps_by_chance(self) -> float:
        """The tail of the quay's gaps, carried on as it falls over the last two thirds below the limit."""
        marked = self.sites[Site.QUAY]
        gaps, limit = marked.gaps.minutes[marked.usable], marked.ruler.longest_gap
        middle, upper = (float(((gaps > limit * k / 3) & (gaps <= limit * (k + 1) / 3)).mean()) for k in (1, 2))
        fall = min(upper / max(middle, 1e-9), _STEEPEST_TAIL)
        return upper * fall / (1 - fall)

    def errands(self, site: Site, during: During = np.isfinite) -> tuple[int, float]:
        """These cranes' other moves while they were on duty, and their minutes on duty."""
        gaps = self.sites[site].gaps
        on = during(gaps.time) & (gaps.minutes <= self.layout.longest_break(site))
        return int(gaps.errands[on].sum()), float(gaps.minutes[on].sum())

    def surely_waiting(self, site: Site) -> Mask:
        """Gaps whose vehicle had been on its way for longer than a whole quick trip, crane time included."""
        marked = self.sites[site]
        trips = [each.gaps.transit for name, each in self.sites.items() if site in (Site.QUAY, name)]
        quick = min(float(np.quantile(each[np.isfinite(each)], _QUICK_TRIP_QUANTILE)) for each in trips)
        return np.asarray(marked.usable & (self._spare(marked.gaps, site, (max(quick, 1e-3),)) >= 1))

    def shows_its_time(self, site: Site) -> bool:
        if site not in self.telling:
            return False
        sure = self.surely_waiting(site)
        return bool(sure.sum() >= max(_FEWEST_SURE, _LEAST_SURE_SHARE * len(sure)))

    def _is_shared_yard(self, site: Site) -> bool:
        return site is not Site.QUAY and self.layout.sites[site].queue == "shared"

    def _tells(self, site: Site) -> bool:
        """In a shared yard that is never full, gaps only show which idle crane is picked."""
        return not self._is_shared_yard(site) or bool(self.surely_waiting(site).mean() > _SUREST_IN_A_SHARED_YARD / 2)

    def _spare(self, gaps: Gaps, site: Site, drives: tuple[float, ...]) -> Floats:
        return gaps.spare_vehicles(drives, self.layout.sites[site].queue == "shared", self.layout.longest_break(site))

    def _mark(self, gaps: Gaps, site: Site, ruler: Ruler | None) -> MarkedGaps:
        if ruler:
            return MarkedGaps(gaps, self._spare(gaps, site, ruler.drives), ruler)
        on = gaps.minutes[gaps.minutes <= OFF_DUTY_MINUTES]
        usual, short = np.quantile(on if len(on) else [OFF_DUTY_MINUTES], [0.5, _SHORT_GAP_QUANTILE]).tolist()
        trips = np.quantile(gaps.transit[np.isfinite(gaps.transit)], _TRIP_QUANTILES)
        drives = tuple(np.maximum(trips - np.minimum(short, trips[0] / 2), 0.01).tolist())
        ruler = Ruler(drives, 0.0, float(np.clip(_USUAL_GAPS_TO_A_STOP * usual, *_STOP_FROM_MINUTES)))
        marked = MarkedGaps(gaps, self._spare(gaps, site, drives), ruler)
        surest, least = (_SUREST_IN_A_SHARED_YARD, -np.inf) if self._is_shared_yard(site) else (_SUREST, _LEAST_CHANCE)
        spare = marked.spare[marked.usable]
        least = max(float(np.quantile(spare if len(spare) else [0.0], 1 - surest)), least)
        return marked._replace(ruler=ruler._replace(least_spare=least - 1e-9))

    def _surest_gaps(self, site: Site, during: During) -> Iterator[tuple[Cycle, Floats]]:
        marked = self.sites[site]
        gaps, is_double = marked.gaps, marked.gaps.kind == DOUBLE
        sure = during(gaps.time) & marked.usable & (marked.spare >= marked.ruler.least_spare)
        for cycle in site.cycles:
            minutes = gaps.minutes[sure & (is_double == (cycle is Cycle.DOUBLE)) if site is Site.QUAY else sure]
            if len(minutes) > 1 and minutes.any():
                yield cycle, minutes

    def _trips(self, chosen: Mask) -> Iterator[tuple[Trip, Mean]]:
        group, known = self.visits.group, chosen & np.isfinite(self.transit)
        source = np.roll(group, 1)
        for trip in (Trip.TO_IMPORT, Trip.BETWEEN_YARDS, Trip.TO_EXPORT):
            if trip is Trip.BETWEEN_YARDS and not self.layout.doubles:
                continue
            minutes = self.transit[known & (source == trip.value[0]) & (group == trip.value[1])]
            if len(minutes) >= FEWEST_OF_A_KIND and minutes.any():
                yield trip, Mean.of(minutes)
        to_quay = np.sort(self.transit[known & (group == QUAY) & (source != QUAY)])
        if (quickest := to_quay[: len(to_quay) // _QUICKEST_PART]).any():
            mean = Mean.of(quickest)
            yield Trip.QUICKEST_TO_QUAY, mean._replace(error=2 * mean.error)  # Where the fifth ends is in doubt too.
