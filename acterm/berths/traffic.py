"""A list of calls as arrays: all that a timetable depends on, but for the equipment."""

from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats, Ints

A_MOMENT = 1e-7  # Hours. Room for rounding, so that a call keeps a promise equal to its own stay.


class Traffic(NamedTuple):
    """Times are hours from the first listed arrival.

    `arrival` is (replications, calls), and `laps` is (calls, phases). A call with no promise has an infinite `stay`,
    and one with no boxes `takes` no cranes. `berths` is None where there are as many as are needed.
    """

    arrival: Floats
    stay: Floats
    takes: Ints
    laps: Floats
    berths: int | None = None
    setup: float = 0.0

    @property
    def replications(self) -> int:
        return len(self.arrival)

    @property
    def calls(self) -> int:
        return len(self.stay)

    @property
    def promises(self) -> int:
        return int(np.isfinite(self.stay).sum())

    @property
    def due(self) -> Floats:
        """The latest that each call may leave and be on time. Shape (replications, calls)."""
        return np.asarray(self.arrival + self.stay + A_MOMENT)

    @property
    def events(self) -> int:
        """In one timetable: each call's start, and the end of each of its phases."""
        return self.calls + int(np.count_nonzero(self.laps))

    @property
    def berths_can_run_short(self) -> bool:
        return self.berths is not None and self.berths < self.calls

    @property
    def most_booked(self) -> int | None:
        """The most promised stays that overlap, in the first replication."""
        arrival, stay = self.arrival[0, np.isfinite(self.stay)], self.stay[np.isfinite(self.stay)]
        return most_at_once(arrival, arrival + stay) if self.promises else None

    def spread(self, hours: float, replications: int, seed: int) -> "Traffic":
        """The same calls, each arriving off its listed time by a normal amount with this standard deviation."""
        offsets = np.random.default_rng(seed).standard_normal((replications, self.calls))
        return self._replace(arrival=self.arrival[0] + hours * offsets)

    def most_at_work(self, quay_cranes: int) -> int:
        """The most vessels that can have a crane at once."""
        modest_first = np.sort(self.takes[self.takes > 0])
        count = int(np.count_nonzero(np.cumsum(modest_first) - modest_first < quay_cranes))
        return max(1, min(count, self.berths or count))

    def slots(self, quay_cranes: int) -> int:
        """The vessels that a timetable has to follow at once."""
        return self.berths if self.berths and self.berths_can_run_short else self.most_at_work(quay_cranes)

    def crane_totals(self, quay_cranes: int) -> list[int]:
        """Every number of these quay cranes that can be at work together, in rising order."""
        at_once = self.most_at_work(quay_cranes)
        fewest_vessels = {0: 0}
        for takes, vessels in zip(*np.unique(self.takes[self.takes > 0], return_counts=True), strict=True):
            for _ in range(min(vessels, at_once)):
                for total, count in list(fewest_vessels.items()):
                    larger = min(total + int(takes), quay_cranes)
                    if count < fewest_vessels.get(larger, at_once):
                        fewest_vessels[larger] = count + 1
        return sorted(fewest_vessels)[1:]


def most_at_once(starts: Floats, ends: Floats) -> int:
    """The most of these periods that overlap. One that ends as another starts does not overlap it."""
    begun = np.sort(starts)
    overlapping = np.arange(1, len(begun) + 1) - np.searchsorted(np.sort(ends), begun + A_MOMENT)
    return int(overlapping.max(initial=0))
