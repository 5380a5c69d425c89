"""What plans cost and how well they serve a list of calls, as arrays for a search."""

from collections.abc import Callable
from copy import copy
from functools import cache

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.berths import formula
from acterm.berths.rates import Rates
from acterm.berths.service import MEAN_STAY, Measure, Outcomes, Totals
from acterm.simulation import vessels
from acterm.terminal.plan import CHARGERS
from acterm.terminal.tariff import Tariff
from acterm.terminal.traffic import Timetable, Traffic
from acterm.terminal.work import Work

Figure = Callable[[Traffic, Timetable], Floats]
"""Anything that is read off timetables. Its first two axes are the plans and the replications."""

_TIMES_AT_ONCE = 1_000_000  # Of calls in all plans and replications: about 100 MB while they are summed up.
_MANY = 1000  # Units, over which the rounding up of spares no longer shows in a mean price.


class Scorer:
    """`work` is all the calls' phases together. `engine` is a formula's rates, or a seed to simulate with.

    `report` hears the share done of each batch of plans. `busy_units` are how many of each kind the calls keep busy
    all the time, if they go on for ever.
    """

    def __init__(
        self, traffic: Traffic, engine: Rates | int, work: Work, tariff: Tariff, measure: Measure, busy_units: Floats
    ) -> None:
        self.busy_units = busy_units
        self.traffic, self.engine, self.work, self.tariff, self.measure = traffic, engine, work, tariff, measure
        self.report: Callable[[float], None] = lambda share: None
        self.prices = tariff.per_duty_hour[:CHARGERS]
        self._overhead = tariff.per_duty_hour[CHARGERS] * work.chargers + tariff.per_busy_hour @ work.others_at_work
        self._owning: Callable[[Ints], Floats] | None = None
        self._fixed_cost = float(tariff.per_busy_hour @ work.busy_hours)
        self._steadying: Callable[[], Scorer] | None = None
        self._known_totals: dict[tuple[int, ...], Floats] = {}
        self._simulated: dict[tuple[int, ...], Timetable] = {}

    def own_by(self, cost: Callable[[Ints], Floats], hours: float) -> None:
        """Let equipment cost this for the whole of these hours, in place of its hourly prices."""
        energy = (self.tariff.per_duty_hour - self.tariff.unit_prices)[:CHARGERS]
        self._owning = lambda plans: cost(plans) + hours * (plans @ energy)
        self.prices, self._overhead = self._owning(_MANY * np.eye(CHARGERS, dtype=np.int64)) / (_MANY * hours), 0.0

    def steady_by(self, many: Callable[[], "Scorer"]) -> None:
        """Take most of the chance out of all means, by a formula on `many` replications that start with these."""
        self._steadying = cache(many)

    @property
    def simulates(self) -> bool:
        return not isinstance(self.engine, Rates)

    @property
    def is_steadied(self) -> bool:
        return self._steadying is not None

    @property
    def is_dear(self) -> bool:
        """Whether a search should have it confirm a few plans, and not try them all."""
        return self.simulates or self.is_steadied

    def under(self, traffic: Traffic, engine: Rates | int | None = None) -> "Scorer":
        """The same equipment, boxes and prices with just this traffic, and perhaps by another engine."""
        other = copy(self)
        other.traffic, other.report = traffic, lambda share: None
        other.engine = self.engine if engine is None else engine
        other._steadying, other._known_totals, other._simulated = None, {}, {}
        return other

    def timetables(self, plans: Ints, progress: Callable[[float], None] | None = None) -> Timetable:
        """No plan is simulated twice."""
        if isinstance(self.engine, Rates):
            return formula.play(self.engine, self.traffic, plans, progress or self.report)
        keys = list(map(tuple, plans.tolist()))
        if fresh := list(dict.fromkeys(key for key in keys if key not in self._simulated)):
            times = vessels.play(self.work, self.traffic, np.array(fresh), self.engine, progress or self.report)
            self._simulated.update((key, times.of(row)) for row, key in enumerate(fresh))
        return Timetable._make(map(np.array, zip(*(self._simulated[key] for key in keys), strict=True)))

    def draws(self, figure: Figure, plans: Ints) -> Floats:
        """Independent draws of a figure, along the second axis: as a rule, one for each replication.

        Where means are steadied, a formula simply plays the many replications. A simulation plays its own few, and
        each of those is corrected by how the formula finds it to differ from a share of the many (a control variate).
        """
        if self._steadying is None:
            return figure(self.traffic, self.timetables(plans))
        many = self._steadying()
        by_formula = figure(many.traffic, many.timetables(plans))
        if not self.simulates:
            return by_formula
        few = self.traffic.replications
        shares = by_formula.reshape(len(plans), -1, few, *by_formula.shape[2:])
        return np.asarray(figure(self.traffic, self.timetables(plans)) - shares[:, 0] + shares.mean(axis=1))

    def totals(self, plans: Ints) -> Totals:
        keys = list(map(tuple, plans.tolist()))
        fresh = list(dict.fromkeys(key for key in keys if key not in self._known_totals))
        traffic = self._steadying().traffic if self._steadying else self.traffic
        at_once = max(1, _TIMES_AT_ONCE // traffic.arrival.size)
        for first in range(0, len(fresh), at_once):
            some = fresh[first : first + at_once]
            self._known_totals.update(zip(some, self.draws(_stacked_totals, np.array(some)), strict=True))
        return Totals._make(np.moveaxis(np.array([self._known_totals[key] for key in keys]), -1, 0))

    def outcomes(self, plans: Ints) -> Outcomes:
        return self.summed_up(plans, self.totals(plans).means())

    def summed_up(self, plans: Ints, totals: Totals) -> Outcomes:
        units = np.column_stack([plans, np.full(len(plans), self.work.chargers)])
        return Outcomes(
            miss=self.measure.miss(self.traffic, totals),
            port_hours=totals.port_hours,
            period_hours=totals.period_hours,
            stay_hours=MEAN_STAY.miss(self.traffic, totals),
            load=(self.busy_units / np.maximum(units, 1)).max(axis=1),
        )

    def cost(self, plans: Ints, outcomes: Outcomes) -> Floats:
        """Owned equipment is paid for the whole period, and the berth for each vessel's hours in port."""
        owning = self._owning(plans) if self._owning else (plans @ self.prices + self._overhead) * outcomes.period_hours
        return np.asarray(owning + self.tariff.berth * outcomes.port_hours + self._fixed_cost)


def _stacked_totals(traffic: Traffic, times: Timetable) -> Floats:
    return np.stack(Totals.of(traffic, times), axis=-1)
