"""What plans cost and how well they serve a list of calls, as arrays for a search."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats, Ints, Mask
from acterm.berths import timetable
from acterm.berths.rates import Rates
from acterm.berths.timetable import Timetable, Totals
from acterm.berths.traffic import Traffic
from acterm.terminal.call import Call
from acterm.terminal.plan import CHARGERS, QUAY
from acterm.terminal.tariff import Tariff

_ROWS_AT_ONCE = 5000
_VALUES_AT_ONCE = 2_000_000
_ROUNDING = 1e-9


class Outcomes(NamedTuple):
    """Means over the replications, for each plan.

    `miss` is the share of the promised calls that are late; or, where none is promised, the waiting ratio.
    """

    miss: Floats
    port_hours: Floats
    period_hours: Floats


class Goal(NamedTuple):
    """The service to reach, and how many of the cheapest plans that reach it are wanted."""

    most_miss: float
    keep: int = 1
    most_port_hours: float = np.inf

    def is_met(self, outcomes: Outcomes) -> Mask:
        return (outcomes.miss <= self.most_miss + _ROUNDING) & (outcomes.port_hours <= self.most_port_hours)


def waiting_ratio(wait_hours: Floats, port_hours: Floats) -> Floats:
    """Rounding can leave a trace of waiting where there is none."""
    return np.where(wait_hours > _ROUNDING * port_hours, wait_hours / (port_hours - wait_hours), 0.0)


class Judge:
    """`work` is all the calls' phases as one call. `report` hears the share done of each batch of plans."""

    def __init__(self, traffic: Traffic, rates: Rates, work: Call, tariff: Tariff) -> None:
        self.traffic, self.rates, self.work, self.tariff = traffic, rates, work, tariff
        self.report: Callable[[float], None] = lambda share: None
        self.prices = tariff.per_duty_hour[:CHARGERS]
        self._overhead = float(tariff.per_duty_hour[CHARGERS] * work.chargers)
        self._fixed_cost = float(tariff.per_busy_hour @ work.busy_hours)

    def under(self, traffic: Traffic) -> "Judge":
        """The same equipment and boxes, with other arrivals or another quay."""
        return Judge(traffic, self.rates, self.work, self.tariff)

    def totals(self, plans: Ints, optimistic: bool = False) -> Totals:
        traffic = self.traffic
        slots = traffic.slots(int(plans[:, QUAY].max()))
        rows = min(_ROWS_AT_ONCE, _VALUES_AT_ONCE // (slots**2 if optimistic else slots))
        parts = np.array_split(plans, min(len(plans), -(-len(plans) * traffic.replications // rows)))
        played = []
        for done, part in enumerate(parts):

            def report(share: float, done: int = done) -> None:
                self.report((done + share) / len(parts))

            rates = self.rates.table(part, traffic)
            played.append(timetable.totals(traffic, part[:, QUAY], rates, optimistic, report))
        return Totals(*map(np.concatenate, zip(*played, strict=True)))

    def timetables(self, plans: Ints) -> Timetable:
        return timetable.timetable(self.traffic, plans[:, QUAY], self.rates.table(plans, self.traffic))

    def outcomes(self, plans: Ints, optimistic: bool = False) -> Outcomes:
        return self.summed_up(self.totals(plans, optimistic))

    def summed_up(self, totals: Totals) -> Outcomes:
        late, wait, port, period = (each.mean(axis=1) for each in totals)
        promises = self.traffic.promises
        return Outcomes(late / promises if promises else waiting_ratio(wait, port), port, period)

    def cost(self, plans: Ints, outcomes: Outcomes) -> Floats:
        """Owned equipment is paid for the whole period, and the berth for each vessel's hours in port."""
        owning = (plans @ self.prices + self._overhead) * outcomes.period_hours
        return np.asarray(owning + self.tariff.berth * outcomes.port_hours + self._fixed_cost)
