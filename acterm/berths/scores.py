"""What plans cost and how well they serve a list of calls, as arrays for a search."""

from collections.abc import Callable
from copy import copy
from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats, Ints, Mask
from acterm.berths import formula
from acterm.berths.rates import Rates
from acterm.simulation import vessels
from acterm.terminal.plan import CHARGERS
from acterm.terminal.tariff import Tariff
from acterm.terminal.traffic import Timetable, Traffic
from acterm.terminal.work import Work

_ROWS_AT_ONCE = 3000  # Of plans and replications. More no longer fit the processor's cache.
_TIMES_AT_ONCE = 2_500_000
_ROUNDING = 1e-9
_MANY = 1000  # Units, over which the rounding up of spares no longer shows in a mean price.


class Totals(NamedTuple):
    """Sums over the calls; `period` runs from the first arrival to the last departure. Shape (plans, replications).

    `compared_hours` are the hours in port of the calls that have a real stay.
    """

    late_calls: Floats
    wait_hours: Floats
    port_hours: Floats
    period_hours: Floats
    compared_hours: Floats

    @classmethod
    def of(cls, traffic: Traffic, times: Timetable) -> "Totals":
        has_stay, in_port = np.isfinite(traffic.stay), times.left - traffic.arrival
        listed = (traffic.arrival + np.where(has_stay, traffic.stay, 0.0)).max(axis=1)
        return cls(
            (times.left > traffic.due).sum(axis=-1).astype(float),
            (times.started - traffic.setup / 2 - traffic.arrival).sum(axis=-1),
            in_port.sum(axis=-1),
            np.maximum(times.left.max(axis=-1), listed) - traffic.arrival.min(axis=1),
            in_port @ has_stay,
        )


class Outcomes(NamedTuple):
    """Means over the replications, for each plan.

    `miss` is the share of the promised calls that are late; or the mean stay; or the waiting ratio.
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


def miss(traffic: Traffic, totals: Totals) -> Floats:
    if traffic.measure == "on_time":
        return totals.late_calls / traffic.promises
    if traffic.measure == "mean_stay":
        return np.asarray(totals.compared_hours / np.isfinite(traffic.stay).sum())
    return waiting_ratio(totals.wait_hours, totals.port_hours)


class Scorer:
    """`work` is all the calls' phases as one call. `engine` is a formula's rates, or a seed to simulate with.

    `report` hears the share done of each batch of plans.
    """

    def __init__(self, traffic: Traffic, engine: Rates | int, work: Work, tariff: Tariff) -> None:
        self.traffic, self.engine, self.work, self.tariff = traffic, engine, work, tariff
        self.report: Callable[[float], None] = lambda share: None
        self.prices = tariff.per_duty_hour[:CHARGERS]
        self._overhead = tariff.per_duty_hour[CHARGERS] * work.chargers + tariff.per_busy_hour @ work.others_at_work
        self._owning: Callable[[Ints], Floats] | None = None
        self._fixed_cost = float(tariff.per_busy_hour @ work.busy_hours)

    def own_by(self, cost: Callable[[Ints], Floats], hours: float) -> None:
        """Let equipment cost this for the whole of these hours, in place of its hourly prices."""
        energy = (self.tariff.per_duty_hour - self.tariff.unit_prices)[:CHARGERS]
        self._owning = lambda plans: cost(plans) + hours * (plans @ energy)
        self.prices, self._overhead = self._owning(_MANY * np.eye(CHARGERS, dtype=np.int64)) / (_MANY * hours), 0.0

    @property
    def simulates(self) -> bool:
        return not isinstance(self.engine, Rates)

    def under(self, traffic: Traffic) -> "Scorer":
        """The same equipment and boxes, with other arrivals or another quay."""
        other = copy(self)
        other.traffic, other.report = traffic, lambda share: None
        return other

    def timetables(self, plans: Ints, progress: Callable[[float], None] | None = None) -> Timetable:
        if isinstance(self.engine, Rates):
            return formula.play(self.engine, self.traffic, plans, progress or self.report)
        return vessels.play(self.work, self.traffic, plans, self.engine, progress or self.report)

    def totals(self, plans: Ints) -> Totals:
        traffic, played = self.traffic, []
        rows = min(_ROWS_AT_ONCE, _TIMES_AT_ONCE // traffic.calls)
        parts = np.array_split(plans, min(len(plans), -(-len(plans) * traffic.replications // rows)))
        for done, part in enumerate(parts):

            def report(share: float, done: int = done) -> None:
                self.report((done + share) / len(parts))

            played.append(Totals.of(traffic, self.timetables(part, report)))
        return Totals(*map(np.concatenate, zip(*played, strict=True)))

    def outcomes(self, plans: Ints) -> Outcomes:
        return self.summed_up(self.totals(plans))

    def summed_up(self, totals: Totals) -> Outcomes:
        means = Totals(*(each.mean(axis=-1) for each in totals))
        return Outcomes(miss(self.traffic, means), means.port_hours, means.period_hours)

    def cost(self, plans: Ints, outcomes: Outcomes) -> Floats:
        """Owned equipment is paid for the whole period, and the berth for each vessel's hours in port."""
        owning = self._owning(plans) if self._owning else (plans @ self.prices + self._overhead) * outcomes.period_hours
        return np.asarray(owning + self.tariff.berth * outcomes.port_hours + self._fixed_cost)
