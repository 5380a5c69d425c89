"""How well a timetable serves the calls: the three measures, and the level that one of them has to reach."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from acterm.arrays import Floats, Mask
from acterm.scenario.model import Quay
from acterm.terminal.traffic import Timetable, Traffic

LevelSource = Literal["promises", "scenario", "history", "estimates", "usual"]
ROUNDING = 1e-9
# A fit knows a mean stay no better than this. Without it, the least slowing of ample equipment would fail the level,
# and a quay crane would be bought to win back minutes.
_LEEWAY = 1.02
_LEAST_SCALE = 0.01  # A goal of no misses at all has no size of its own to measure an excess by.
_CUSHION, _LEAST_CUSHION = 0.25, 1e-3  # A share of the miss that is allowed, and a miss for where none is.


class Totals(NamedTuple):
    """Sums over the calls; `period` runs from the first arrival to the last departure. Shape (plans, replications).

    The `worked` hours are those of the calls that have boxes, which alone count towards a service level.
    `compared_hours` are the hours in port of the calls that have a listed stay.
    """

    late_calls: Floats
    wait_hours: Floats
    port_hours: Floats
    period_hours: Floats
    compared_hours: Floats
    berth_hours: Floats
    metre_hours: Floats
    worked_wait_hours: Floats
    worked_service_hours: Floats

    @classmethod
    def of(cls, traffic: Traffic, times: Timetable) -> "Totals":
        has_stay, in_port = np.isfinite(traffic.stay), times.left - traffic.arrival
        listed = (traffic.arrival + np.where(has_stay, traffic.stay, 0.0)).max(axis=1)
        alongside, has_boxes = times.left - times.berthed, traffic.intensity > 0
        waiting = times.started - traffic.setup / 2 - traffic.arrival
        return cls(
            late_calls=((times.left > traffic.due) & traffic.is_counted).sum(axis=-1).astype(float),
            wait_hours=waiting.sum(axis=-1),
            port_hours=in_port.sum(axis=-1),
            period_hours=np.maximum(times.left.max(axis=-1), listed) - traffic.arrival.min(axis=1),
            compared_hours=(in_port * has_stay).sum(axis=-1),
            berth_hours=alongside.sum(axis=-1),
            metre_hours=(alongside * traffic.metres).sum(axis=-1),
            worked_wait_hours=(waiting * has_boxes).sum(axis=-1),
            worked_service_hours=((in_port - waiting) * has_boxes).sum(axis=-1),
        )

    def means(self) -> "Totals":
        """Take the means over the replications. A control variate can put a count of nearly nothing just below 0."""
        return Totals._make(np.maximum(each.mean(axis=-1), 0.0) for each in self)


class Outcomes(NamedTuple):
    """The service that each plan gives, as means over the replications.

    `miss` is how far the service is from perfect, in the measure's own terms: the share of calls that are late, the
    waiting ratio, or the mean stay. `stay_hours` is the mean stay of the calls that have a listed one. `load` is the
    share of the time that the busiest kind of equipment would have to work if the calls went on for ever; it is 0 for a
    list that ends.
    """

    miss: Floats
    port_hours: Floats
    period_hours: Floats
    stay_hours: Floats
    load: Floats


class Goal(NamedTuple):
    """The service that a plan has to give: an upper limit on each of its `Outcomes`."""

    most_miss: float
    most_port_hours: float = np.inf
    most_stay_hours: float = np.inf
    most_load: float = 1.0

    @property
    def has_limits(self) -> Mask:
        return np.isfinite(self)

    @property
    def cushion(self) -> float:
        """A small miss, which is added to both of two misses so that tiny ones give no wild ratio."""
        return _LEAST_CUSHION + (_CUSHION * self.most_miss if self.most_miss < np.inf else 0.0)

    def shares_over(self, outcomes: Outcomes) -> Floats:
        """By what share each limit is passed, along a last axis; at most 0 where it is kept."""
        miss = np.full_like(outcomes.miss, -1.0)
        if self.most_miss < np.inf:
            miss = (outcomes.miss - self.most_miss) / max(self.most_miss, _LEAST_SCALE)
        others = (outcomes.port_hours / self.most_port_hours, outcomes.stay_hours / self.most_stay_hours)
        load = np.where(outcomes.load > self.most_load, outcomes.load - self.most_load, -1.0)
        return np.stack(np.broadcast_arrays(miss, *(each - 1 for each in others), load), axis=-1)

    def excess(self, outcomes: Outcomes) -> Floats:
        """By what share the worst of its limits is passed. It is at most 0 where the goal is met."""
        return np.asarray(self.shares_over(outcomes).max(axis=-1))

    def is_met(self, outcomes: Outcomes) -> Mask:
        return self.excess(outcomes) <= ROUNDING


class Measure(ABC):
    """A way to judge service. `key` is its name in a result."""

    key: str

    @abstractmethod
    def miss(self, traffic: Traffic, totals: Totals) -> Floats:
        """How far the service is from perfect."""

    def most_miss(self, level: float) -> float:
        return level

    @abstractmethod
    def suffering(self, traffic: Traffic, times: Timetable) -> Floats:
        """What each call adds to the miss, give or take a constant of its own."""

    @abstractmethod
    def levels_around(self, level: float) -> Sequence[float]:
        """The levels that a planner would weigh against this one, the easiest first."""


class OnTime(Measure):
    key = "on_time"

    def miss(self, traffic: Traffic, totals: Totals) -> Floats:
        return totals.late_calls / traffic.promises

    def most_miss(self, level: float) -> float:
        return 1 - level

    def suffering(self, traffic: Traffic, times: Timetable) -> Floats:
        return np.asarray((times.left > traffic.due) & traffic.is_counted, dtype=float)

    def levels_around(self, level: float) -> Sequence[float]:
        return sorted({0.8, 0.9, 0.95, 1.0, level})


class WaitingRatio(Measure):
    key = "waiting_ratio"

    def miss(self, traffic: Traffic, totals: Totals) -> Floats:
        """The hours of waiting for each hour of service. A trace that rounding leaves counts as none."""
        wait, service = totals.worked_wait_hours, totals.worked_service_hours
        return np.where(wait > ROUNDING * service, wait / service, 0.0)

    def suffering(self, traffic: Traffic, times: Timetable) -> Floats:
        return np.asarray(times.started * (traffic.intensity > 0))

    def levels_around(self, level: float) -> Sequence[float]:
        return sorted({0.2, 0.1, 0.05, 0.02, level}, reverse=True)


class MeanStay(Measure):
    key = "mean_stay"

    def miss(self, traffic: Traffic, totals: Totals) -> Floats:
        return np.asarray(totals.compared_hours / max(np.isfinite(traffic.stay).sum(), 1))

    def suffering(self, traffic: Traffic, times: Timetable) -> Floats:
        return times.left

    def levels_around(self, level: float) -> Sequence[float]:
        return [factor * level for factor in (1.1, 1.05, 1.0, 0.95, 0.9)]


ON_TIME, WAITING_RATIO, MEAN_STAY = OnTime(), WaitingRatio(), MeanStay()


class Precedent(NamedTuple):
    """How the terminal's own equipment serves the listed calls in the model; all 0 where none is given.

    `stay` and `service` are multiples of the listed mean stay. No level may fail the equipment that served the history.
    """

    waiting_ratio: float = 0.0
    stay: float = 0.0
    service: float = 0.0


class ServiceLevel(NamedTuple):
    """The service that is asked for, and where that demand comes from.

    `value` is a share, a ratio or hours, as the `measure` says. A limit on the mean stay may come on top of it.
    """

    measure: Measure
    value: float
    source: LevelSource
    most_stay_hours: float | None = None

    @classmethod
    def of(cls, quay: Quay, traffic: Traffic, has_departures: bool) -> "ServiceLevel":
        """The level for calls that are to come: a share on time if any is promised, and else a waiting ratio."""
        if traffic.promises:
            return cls(ON_TIME, quay.on_time, "promises" if has_departures else "scenario")
        return cls(WAITING_RATIO, quay.waiting_ratio, "scenario" if quay.states("waiting_ratio") else "usual")

    @classmethod
    def as_it_was(cls, history: Traffic, precedent: Precedent) -> "ServiceLevel":
        """The level for a history as it is: a mean stay that is no longer than the real one."""
        return cls(MEAN_STAY, history.listed_stay_hours * max(1.0, _LEEWAY * precedent.stay), "history")

    @classmethod
    def on_top_of_stays(cls, quay: Quay, traffic: Traffic, precedent: Precedent) -> "ServiceLevel":
        """The level for a history at other volumes, and for stays that are only estimates.

        If no stay could grow, any terminal would be full. So the usual waiting is allowed on top of the listed stays.
        The limit on the stay keeps the work from slowing, which a waiting ratio alone would even reward.
        """
        most_stay = traffic.listed_stay_hours * max(
            (1 + quay.waiting_ratio) * max(precedent.service, 1.0), precedent.stay
        )
        source: LevelSource = "history" if traffic.stays_are_real else "estimates"
        return cls(WAITING_RATIO, max(quay.waiting_ratio, precedent.waiting_ratio), source, most_stay)

    def goal(self, value: float | None = None) -> Goal:
        """The goal of this level, or of another `value` in its measure."""
        most_miss = self.measure.most_miss(self.value if value is None else value)
        return Goal(most_miss, most_stay_hours=self.most_stay_hours or np.inf)
