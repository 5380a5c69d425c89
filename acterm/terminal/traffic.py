"""A list of calls as arrays, and its timetable: what the formula and the simulator both take and give."""

from functools import lru_cache
from math import ceil
from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats, Ints, Mask

A_MOMENT = 1e-7  # Hours. Room for rounding, so that a call keeps a promise equal to its own stay.
ROUNDING_METRES = 1e-6  # Room for rounding, so that vessels that just fit the quay do.


class Traffic(NamedTuple):
    """Times are hours from the first listed arrival.

    `arrival` and `pace` are (replications, calls), and `laps` is (calls, phases). All times in a call's laps are
    multiplied by its pace. `intensity` is its mean cranes, and 0 if it has no boxes. A call with no promise has an
    infinite `stay`. `metres` include one gap, and so does `quay_metres`. `berths` is None where there is no limit.
    The promises of the `excused` calls do not count towards the service level. A call with no boxes keeps its
    berth until `idle_stay` after its arrival.
    """

    arrival: Floats
    pace: Floats
    stay: Floats
    intensity: Floats
    laps: Floats
    metres: Floats
    quay_metres: float = np.inf
    berths: int | None = None
    setup: float = 0.0
    stays_are_real: bool = False
    excused: Mask | None = None
    idle_stay: Floats | float = 0.0

    @property
    def replications(self) -> int:
        return len(self.arrival)

    @property
    def calls(self) -> int:
        return len(self.stay)

    @property
    def is_promised(self) -> Mask:
        """Real stays are observations, and no promises."""
        return np.isfinite(self.stay) & (not self.stays_are_real)

    @property
    def is_counted(self) -> Mask:
        """The calls whose promises count."""
        return self.is_promised if self.excused is None else self.is_promised & ~self.excused

    @property
    def promises(self) -> int:
        return int(self.is_counted.sum())

    @property
    def listed_stay_hours(self) -> float:
        """The mean of the stays that are known."""
        return float(self.stay[np.isfinite(self.stay)].mean())

    @property
    def due(self) -> Floats:
        """The latest that each call may leave and be on time. Shape (replications, calls)."""
        return np.asarray(self.arrival + self.stay + A_MOMENT)

    @property
    def takes(self) -> Ints:
        """The cranes that each call starts with."""
        return np.ceil(self.intensity - 1e-9).astype(np.int64)

    @property
    def share_before_easing(self) -> Floats:
        """The share of its laps after which a call gives up a crane, so that its mean over time is its intensity."""
        takes = self.takes
        share = takes * (self.intensity - takes + 1) / np.maximum(self.intensity, 1)
        return np.where((takes > 1) & (share < 1 - 1e-9), share, 1.0)

    @property
    def most_booked(self) -> int | None:
        """The most booked stays that overlap, in the first replication."""
        stay = np.where(self.is_promised, self.stay, self.idle_stay)
        arrival = self.arrival[0, stay > 0]
        return most_at_once(arrival, arrival + stay[stay > 0]) if self.promises else None

    def first(self, replications: int) -> "Traffic":
        return self._replace(arrival=self.arrival[:replications], pace=self.pace[:replications])

    def sample(self, laps: float) -> "Traffic":
        """The first replications, or of a long list the first calls of one, that make up so many laps."""
        so_far = self.laps.sum(axis=1).cumsum()
        some = self.first(ceil(laps / so_far[-1]))
        kept = slice(int(np.searchsorted(so_far, laps)) + 1)
        return some._replace(
            arrival=some.arrival[:, kept],
            pace=some.pace[:, kept],
            stay=self.stay[kept],
            intensity=self.intensity[kept],
            laps=self.laps[kept],
            metres=self.metres[kept],
            excused=None if self.excused is None else self.excused[kept],
            idle_stay=np.broadcast_to(self.idle_stay, self.calls)[kept],
        )

    def replicated(self, replications: int, arrival_spread: float, call_spread: float, seed: int) -> "Traffic":
        """Each call arrives off its listed time by a normal amount, in hours, and has a gamma pace with this cv.

        More replications only add to fewer.
        """
        shape = (replications, self.calls)
        listed = self.arrival[np.arange(replications) % self.replications]
        off_the_list = arrival_spread * np.random.default_rng((seed, 2)).standard_normal(shape)
        return self._replace(arrival=listed + off_the_list, pace=_paces(shape, call_spread, seed))


@lru_cache(maxsize=8)  # Every volume of a terminal has the same, so `invest` keeps one copy in place of hundreds.
def _paces(shape: tuple[int, int], call_spread: float, seed: int) -> Floats:
    paces = np.ones(shape)
    if call_spread > 1e-6:
        paces = np.maximum(np.random.default_rng((seed, 3)).gamma(call_spread**-2, call_spread**2, shape), 1e-6)
    paces.flags.writeable = False
    return paces


class Timetable(NamedTuple):
    """When each call berthed, had its first crane, gave one up, and left. Shape (plans, replications, calls).

    `other_wait_minutes` has an entry for each plan, if they were simulated.
    """

    berthed: Floats
    started: Floats
    eased: Floats
    left: Floats
    other_wait_minutes: Floats | None = None

    def of(self, plan: int) -> "Timetable":
        """Without the first axis."""
        return Timetable._make(None if each is None else each[plan] for each in self)


def cranes_at_work(traffic: Traffic, quay_cranes: Ints | int, times: Timetable) -> tuple[Floats, Ints]:
    """The moments at which a vessel takes or gives up cranes, and the cranes at work from each, along the last axis."""
    takes, eases = traffic.takes, (traffic.share_before_easing < 1).astype(np.int64)
    moments = np.concatenate([times.started, times.eased, times.left - traffic.setup / 2], axis=-1)
    order = np.argsort(moments, axis=-1, kind="stable")
    wanted = np.cumsum(np.concatenate([takes, -eases, eases - takes])[order], axis=-1)
    return np.take_along_axis(moments, order, axis=-1), np.clip(wanted, 0, quay_cranes)


def most_at_once(starts: Floats, ends: Floats) -> int:
    """The most of these periods that overlap. One that ends as another starts does not overlap it."""
    begun = np.sort(starts)
    overlapping = np.arange(1, len(begun) + 1) - np.searchsorted(np.sort(ends), begun + A_MOMENT)
    return int(overlapping.max(initial=0))
