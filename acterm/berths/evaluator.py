"""How well plans serve a list of calls, by the formula or by simulation. Each plan is evaluated only once."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.berths import formula
from acterm.berths.rates import Rates
from acterm.berths.service import MEAN_STAY, Measure, Outcomes, Totals
from acterm.progress import unheard
from acterm.simulation import vessels
from acterm.terminal.plan import QUAY, Plan
from acterm.terminal.plan_cache import PlanCache
from acterm.terminal.traffic import Timetable, Traffic, cranes_at_work
from acterm.terminal.work import Work

Figure = Callable[[Traffic, Timetable], Floats]
"""Anything that is read off timetables. Its first two axes are the plans and the replications."""

_TIMES_AT_ONCE = 1_000_000  # Of calls in all plans and replications: about 100 MB while they are summed up.


class Evaluator:
    """Evaluates plans on one `traffic`, whose phases are those of `work`.

    `engine` is the formula's rates, or a seed to simulate with. `busy_units` are how many of each kind the calls would
    keep busy if they went on for ever. `control` makes the formula's evaluator for many more replications, which start
    with these; it then serves as a control variate.
    """

    def __init__(
        self,
        traffic: Traffic,
        engine: Rates | int,
        work: Work,
        measure: Measure,
        busy_units: Floats,
        control: Callable[[], "Evaluator"] | None = None,
    ) -> None:
        self.traffic, self.engine, self.work, self.measure, self.busy_units = traffic, engine, work, measure, busy_units
        self._make_control = control
        self._figures = PlanCache(self._work_out)
        self._crane_hours = PlanCache(self._count_crane_hours)
        self._simulated: dict[tuple[int, ...], Timetable] = {}

    @property
    def simulates(self) -> bool:
        return not isinstance(self.engine, Rates)

    @property
    def is_quick(self) -> bool:
        """Whether it is just the formula on a few replications, so that hundreds of plans can be evaluated."""
        return not (self.simulates or self._make_control)

    @cached_property
    def control(self) -> "Evaluator | None":
        return self._make_control() if self._make_control else None

    @property
    def plans(self) -> Ints:
        """The plans that have been evaluated so far."""
        return self._figures.plans

    def on(self, traffic: Traffic, engine: Rates | int | None = None) -> "Evaluator":
        """A new evaluator of the same work on this traffic alone, and perhaps by another engine."""
        return Evaluator(traffic, self.engine if engine is None else engine, self.work, self.measure, self.busy_units)

    def timetables(self, plans: Ints) -> Timetable:
        """When each call berths, starts and leaves, under each plan and in each replication."""
        if isinstance(self.engine, Rates):
            return formula.timetables(self.engine, self.traffic, plans, unheard)
        keys = list(map(tuple, plans.tolist()))
        if new := list(dict.fromkeys(key for key in keys if key not in self._simulated)):
            times = vessels.simulate(self.work, self.traffic, np.array(new), self.engine, unheard)
            self._simulated.update((key, times.of(row)) for row, key in enumerate(new))
        return Timetable._make(map(np.array, zip(*(self._simulated[key] for key in keys), strict=True)))

    def draws(self, figure: Figure, plans: Ints) -> Floats:
        """Independent draws of a figure, along the second axis: as a rule, one for each replication.

        With a control, the formula simply evaluates its many replications. A simulation has its own few, and each is
        corrected by how far the formula finds it to differ from a share of the many.
        """
        if self.control is None:
            return figure(self.traffic, self.timetables(plans))
        by_formula = figure(self.control.traffic, self.control.timetables(plans))
        if not self.simulates:
            return by_formula
        shares = by_formula.reshape(len(plans), -1, self.traffic.replications, *by_formula.shape[2:])
        return np.asarray(figure(self.traffic, self.timetables(plans)) - shares[:, 0] + shares.mean(axis=1))

    def totals(self, plans: Ints) -> Totals:
        """The sums over the calls, for each plan and draw."""
        return Totals._make(np.moveaxis(self._drawn(plans)[..., : len(Totals._fields)], -1, 0))

    def outcomes(self, plans: Ints) -> Outcomes:
        """The service that each plan gives, as means over the draws."""
        return self.outcomes_of(plans, self.totals(plans).means())

    def outcomes_of(self, plans: Ints, totals: Totals) -> Outcomes:
        """The service that these totals of these plans amount to."""
        units = np.column_stack([plans, np.full(len(plans), self.work.chargers)])
        return Outcomes(
            miss=self.measure.miss(self.traffic, totals),
            port_hours=totals.port_hours,
            period_hours=totals.period_hours,
            stay_hours=MEAN_STAY.miss(self.traffic, totals),
            load=(self.busy_units / np.maximum(units, 1)).max(axis=1),
        )

    def crane_hours_at_vessels(self, plans: Ints) -> Floats:
        """The hours that each plan's quay cranes spend at vessels, all added up, as a mean over the replications."""
        return np.asarray(self._crane_hours(plans).mean(axis=1))

    def crane_hours_by_replication(self, plan: Plan) -> Floats:
        """The hours that one plan's quay cranes spend at vessels, all added up, in each replication."""
        return np.asarray(self._crane_hours(np.array([plan]))[0])

    def _count_crane_hours(self, plans: Ints) -> Floats:
        hours = []
        for some in _in_parts(plans, self.traffic):
            moments, cranes = cranes_at_work(self.traffic, some[:, QUAY, None, None], self.timetables(some))
            hours.append((np.diff(moments) * cranes[..., :-1]).sum(axis=-1))
        return np.concatenate(hours)

    def overruns(self, plans: Ints) -> Floats:
        """Each promised call's stay over its promise, in all replications: a row for each plan.

        The rows are empty where the calls vary from one replication to the next.
        """
        return self._drawn(plans)[..., len(Totals._fields) :].reshape(len(plans), -1)

    @cached_property
    def _has_overruns(self) -> bool:
        traffic = self.traffic
        return not (self._make_control or np.ptp(traffic.arrival, axis=0).any() or np.ptp(traffic.pace, axis=0).any())

    def _drawn(self, plans: Ints) -> Floats:
        """The totals and then any overruns, in the shape (plans, draws, figures)."""
        width = len(Totals._fields) + self._has_overruns * self.traffic.promises
        return self._figures(plans).reshape(len(plans), -1, width)

    def _work_out(self, plans: Ints) -> Floats:
        def figures(traffic: Traffic, times: Timetable) -> Floats:
            counted = traffic.is_counted & self._has_overruns
            overruns = (times.left - traffic.arrival)[..., counted] / np.maximum(traffic.stay[counted], 1e-9)
            return np.concatenate([np.stack(Totals.of(traffic, times), axis=-1), overruns], axis=-1)

        parts = [self.draws(figures, some) for some in _in_parts(plans, (self.control or self).traffic)]
        return np.concatenate(parts).reshape(len(plans), -1)


def _in_parts(plans: Ints, traffic: Traffic) -> list[Ints]:
    """Divide plans into parts whose timetables fit into memory."""
    at_once = max(1, _TIMES_AT_ONCE // traffic.arrival.size)
    return [plans[first : first + at_once] for first in range(0, len(plans), at_once)]
