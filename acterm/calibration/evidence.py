"""The figures of a log that a fit must reproduce. A simulated log is measured with the same ruler as the real one."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats
from acterm.calibration.duty import OFF_DUTY_MINUTES
from acterm.calibration.gaps import Gaps, gaps_of
from acterm.calibration.layout import SITES, Layout, rows_at
from acterm.calibration.visits import DOUBLE, FEWEST_OF_A_KIND, Errands, Flags, Visits
from acterm.terminal.plan import EXPORT, IMPORT, QUAY

FEWEST_GAPS, _FEWEST_SURE = 20, 8
_STOP_FROM_MINUTES = 8.0
_MOST_ERRAND_SHARE = 0.6
# The share of gaps, from the surest down, that stand for a crane's time.
_SUREST, _SUREST_IN_A_SHARED_YARD = 0.3, 0.08


class Figure(NamedTuple):
    """`error` is the standard error as a share of the value."""

    value: float
    error: float
    samples: int


class Ruler(NamedTuple):
    """For one set of cranes: the drives after which a vehicle may be there, the spare vehicles from which a gap stands
    for the crane's time, and the gap that is too long to be one visit."""

    drives: tuple[float, ...]
    least_spare: float
    longest_gap: float


class Marked(NamedTuple):
    gaps: Gaps
    spare: Floats
    ruler: Ruler

    @property
    def usable(self) -> Flags:
        return np.asarray((self.gaps.minutes <= self.ruler.longest_gap) & (self.gaps.errands == 0))

    @property
    def stopped(self) -> Flags:
        return np.asarray((self.gaps.minutes > self.ruler.longest_gap) & (self.gaps.minutes <= OFF_DUTY_MINUTES))


class Evidence:
    """A log's visits, marked once, from which `figures` takes any part of its time."""

    def __init__(self, visits: Visits, layout: Layout, errands: Errands | None, like: "Evidence | None" = None) -> None:
        self.visits, self.layout = visits, layout
        since = visits.since_last()
        self.transit = np.where(since <= layout.longest_lap, since, np.inf)
        self.sites: dict[str, Marked] = {}
        for site, dispatch in layout.sites.items():
            if like and site not in like.sites:
                continue
            # The simulator keeps two sides even where the terminal has one yard.
            parts = [visits.group == group for group in SITES[site]] if like else [rows_at(visits, site)]
            marked = [
                _mark(
                    gaps,
                    site,
                    dispatch.queue == "shared",
                    layout.longest_break(site),
                    like.sites[site].ruler if like else None,
                )
                for rows in parts
                if np.isfinite((gaps := gaps_of(visits, self.transit, rows, errands)).transit).any()
            ]
            if marked:
                gaps = Gaps(*map(np.concatenate, zip(*(each.gaps for each in marked), strict=True)))
                self.sites[site] = Marked(gaps, np.concatenate([each.spare for each in marked]), marked[0].ruler)
        self.telling: set[str] = like.telling if like else {site for site in self.sites if self._tells(site)}

    def figures(self, during: Callable[[Floats], Flags] = np.isfinite, fewest: int = FEWEST_GAPS) -> dict[str, Figure]:
        found = dict(self._trips(during(self.visits.time)))
        for site, marked in self.sites.items():
            if site in self.telling:
                found.update(self._gaps(site, marked, during(marked.gaps.time)))
        return {name: figure for name, figure in found.items() if figure.samples >= fewest}

    def long_gaps(self, during: Callable[[Floats], Flags] = np.isfinite) -> tuple[Floats, int]:
        """The quay cranes' gaps that are too long for a visit, and the count of all their gaps on duty."""
        marked = self.sites["quay"]
        chosen = during(marked.gaps.time) & (marked.gaps.minutes <= OFF_DUTY_MINUTES)
        return marked.gaps.minutes[chosen & marked.stopped], int(chosen.sum())

    def share_of_long_gaps_by_chance(self) -> float:
        """Without a simulator: the tail of the quay's gaps, carried on as it falls below the limit."""
        marked = self.sites["quay"]
        gaps, limit = marked.gaps.minutes[marked.usable], marked.ruler.longest_gap
        middle, upper = (float(((gaps > limit * k / 3) & (gaps <= limit * (k + 1) / 3)).mean()) for k in (1, 2))
        fall = min(upper / max(middle, 1e-9), 0.5)
        return upper * fall / (1 - fall)

    def errand_share(self, site: str, visit_minutes: float) -> float:
        """The share of these cranes' time on duty that went to other moves, if each took as long as a box."""
        if site not in self.sites or site == "quay":
            return 0.0
        gaps = self.sites[site].gaps
        on = gaps.minutes <= OFF_DUTY_MINUTES
        box_minutes = visit_minutes * (1 - self.layout.twin_lift / 2)
        return min(_MOST_ERRAND_SHARE, gaps.errands[on].sum() * box_minutes / max(gaps.minutes[on].sum(), 1.0))

    def surely_waiting(self, site: str) -> Flags:
        """Gaps whose vehicle had been on its way for longer than a whole quick trip, crane time included."""
        marked = self.sites[site]
        trips = [each.gaps.transit for name, each in self.sites.items() if site in ("quay", name)]
        quick = min(float(np.quantile(each[np.isfinite(each)], 0.25)) for each in trips)
        shared = self.layout.sites[site].queue == "shared"
        spare = marked.gaps.spare_vehicles([max(quick, 1e-3)], shared, self.layout.longest_break(site))
        return np.asarray(marked.usable & (spare >= 1))

    def shows_its_time(self, site: str) -> bool:
        if site not in self.telling:
            return False
        sure = self.surely_waiting(site)
        return bool(sure.sum() >= max(_FEWEST_SURE, 0.01 * len(sure)))

    def _tells(self, site: str) -> bool:
        """Yard cranes that share a queue are seldom all busy. Their gaps then depend on which idle one is picked."""
        pooled = site != "quay" and self.layout.sites[site].queue == "shared"
        return not pooled or bool(self.surely_waiting(site).mean() > _SUREST_IN_A_SHARED_YARD / 2)

    def _gaps(self, site: str, marked: Marked, chosen: Flags) -> Iterator[tuple[str, Figure]]:
        gaps, ruler = marked.gaps, marked.ruler
        kinds = {"quay": gaps.kind != DOUBLE, "double": gaps.kind == DOUBLE} if site == "quay" else {site: chosen}
        relative = []
        for name, of_kind in kinds.items():
            minutes = gaps.minutes[chosen & of_kind & marked.usable & (marked.spare >= ruler.least_spare)]
            if len(minutes) > 1 and minutes.any():
                yield name, _mean(minutes)
                relative.append(minutes / minutes.mean())
        if relative:
            yield f"{site} spread", _spread(np.concatenate(relative))

    def _trips(self, chosen: Flags) -> Iterator[tuple[str, Figure]]:
        """The mean minutes from crane to crane on each way to the yard, and of the quickest fifth to the quay."""
        group, known = self.visits.group, chosen & np.isfinite(self.transit)
        source = np.roll(group, 1)
        for name, start, end in (("out", QUAY, IMPORT), ("across", IMPORT, EXPORT), ("back", QUAY, EXPORT)):
            minutes = self.transit[known & (source == start) & (group == end)]
            if len(minutes) >= FEWEST_OF_A_KIND and minutes.any() and (name != "across" or self.layout.doubles):
                yield f"trip {name}", _mean(minutes)
        to_quay = np.sort(self.transit[known & (group == QUAY) & (source != QUAY)])
        if to_quay[: len(to_quay) // 5].any():
            quickest = _mean(to_quay[: len(to_quay) // 5])
            yield "trip quickest", quickest._replace(error=2 * quickest.error)


def _mark(gaps: Gaps, site: str, shared: bool, longest_break: float, ruler: Ruler | None) -> Marked:
    if ruler:
        return Marked(gaps, gaps.spare_vehicles(ruler.drives, shared, longest_break), ruler)
    on = gaps.minutes[gaps.minutes <= OFF_DUTY_MINUTES]
    usual, short = (float(each) for each in np.quantile(on if len(on) else [2.0], [0.5, 0.3]))
    trips = np.quantile(gaps.transit[np.isfinite(gaps.transit)], [0.1, 0.3, 0.5, 0.7, 0.9])
    drives = tuple(np.maximum(trips - np.minimum(short, trips[0] / 2), 0.01).tolist())
    ruler = Ruler(drives, 0.0, min(max(_STOP_FROM_MINUTES, 4 * usual), 20.0))
    marked = Marked(gaps, gaps.spare_vehicles(drives, shared, longest_break), ruler)
    spare, surest = marked.spare[marked.usable], _SUREST_IN_A_SHARED_YARD if shared and site != "quay" else _SUREST
    # A quay crane, or one with a queue of its own, needs at least some chance of a vehicle.
    least = -np.inf if shared and site != "quay" else 0.1
    least = max(float(np.quantile(spare if len(spare) else [0.0], 1 - surest)), least)
    return marked._replace(ruler=ruler._replace(least_spare=least - 1e-9))


def _mean(values: Floats) -> Figure:
    mean = float(values.mean())
    return Figure(mean, float(values.std()) / mean / len(values) ** 0.5, len(values))


def _spread(relative: Floats) -> Figure:
    """The squared cv, plus a floor so that fixed times can be compared as a ratio too."""
    return _mean((relative - 1) ** 2 + 0.05)
