"""A truck's wait for a yard crane in the gate's peak hour, and the fewest cranes that keep it short.

Trucks come at random. With a queue at each crane, the wait is Pollaczek and Khinchine's, which is exact for cranes
that serve nothing else. With one queue for all it is that times Erlang's chance of waiting (Lee and Longton, 1959),
which is exact only for exponential times. Where the same cranes serve vehicles, the vessels' work is taken to come at
random too, spread evenly over its hours.
"""

from bisect import bisect_left
from collections.abc import Sequence
from math import inf
from typing import NamedTuple

from acterm.terminal.plan import AGVS, IMPORT
from acterm.terminal.work import Visit, Work

_FAR_TOO_MANY = 20_000  # Cranes: the search for the fewest ends here, far past what a plan may have.


class _Load(NamedTuple):
    """Sums over visits: their minutes, stoppages included, and half the mean squares of those."""

    minutes: float
    half_squares: float

    @classmethod
    def of(cls, work: Work, station: int, visits: Sequence[tuple[float, Visit]]) -> "_Load":
        """`visits` has how many there are of each kind, or how many a minute."""
        minutes, squares = 0.0, 0.0
        for count, visit in visits:
            if work.station_of(visit.group) == station:
                minutes += count * (visit.minutes + visit.stopped_minutes)
                squares += count * visit.minutes**2 * (1 + work.cv[visit.group] ** 2)
                squares += count * 2 * visit.stopped_minutes * (visit.minutes + visit.stop_minutes)
        return cls(minutes, squares / 2)


class Trucks:
    """The other moves of some work. `hours` are always those over which its vessels' boxes come to the yard."""

    def __init__(self, work: Work) -> None:
        self.work, self.yard = work, work.yard
        moves = work.landside_moves or work.other_moves
        laps = [(phase.laps, visit) for phase in work.phases for visit in phase.visits if not work.landside_moves]
        self.stations = sorted({work.station_of(each.visit.group) for each in moves})
        self._own = {station: _Load.of(work, station, moves) for station in self.stations}
        self._vessels = {station: _Load.of(work, station, laps) for station in self.stations}

    @property
    def is_approximate(self) -> bool:
        if any(load.minutes for load in self._vessels.values()):
            return True
        if self.work.has_a_queue_each(IMPORT):
            return False
        visits = [each.visit for each in self.work.landside_moves]
        is_exponential = all(self.work.cv[visit.group] == 1 and not visit.stop_chance for visit in visits)
        return not is_exponential or len({visit.minutes for visit in visits}) > 1

    def wait_at(self, station: int, count: int, hours: float, peak: float | None = None) -> float:
        """Minutes, with a plan's `count` of this group; infinite if they cannot keep up. `peak` replaces the gate's."""
        cranes = self.yard.blocks(count) * self.yard.landside if self.work.landside_moves else count
        peak, own, vessels = peak or self.work.gate.peak, self._own[station], self._vessels[station]
        per_minute = 1 / (60 * hours) if hours else 0.0
        busy = peak * own.minutes + vessels.minutes * per_minute
        if busy >= cranes * (1 - 1e-9):
            return inf
        wait = (peak * own.half_squares + vessels.half_squares * per_minute) / (cranes - busy)
        return wait if self.work.has_a_queue_each(station) else wait * _chance_of_waiting(cranes, busy) / busy

    def wait_minutes(self, plan: Sequence[int], hours: float) -> float:
        """In the peak hour, at the side where it is longer. It is 0 with no trucks."""
        return max((self.wait_at(station, plan[station], hours) for station in self.stations), default=0.0)

    def fewest_cranes(self, hours: float) -> tuple[int, ...]:
        """For each crane group, the least count of a plan that keeps to `yard.truck_wait`; 0 where that asks none."""
        fewest, limit = [0] * AGVS, self.work.gate.most_wait_minutes
        if limit is not None:
            for station in self.stations:
                fewest[station] = self._fewest_at(station, hours, limit * (1 + 1e-9))
        return tuple(fewest)

    def _fewest_at(self, station: int, hours: float, limit: float) -> int:
        def is_enough(count: int) -> bool:
            return self.wait_at(station, count, hours) <= limit

        step = enough = self.yard.step(station)
        while enough < _FAR_TOO_MANY and not is_enough(enough):
            enough *= 2
        return step * (1 + bisect_left(range(step, enough, step), True, key=is_enough))


def _chance_of_waiting(cranes: int, busy: float) -> float:
    """Erlang's C formula, by way of the recursion for his B formula."""
    blocked = 1.0
    for count in range(1, cranes + 1):
        blocked = busy * blocked / (count + busy * blocked)
    return blocked / (1 - busy / cranes * (1 - blocked))
