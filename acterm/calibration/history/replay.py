"""A history's calls, played from their real arrivals on the equipment that the terminal had."""

from math import floor
from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats
from acterm.berths import call_arrays, formula, real_stays
from acterm.berths.rates import Rates
from acterm.berths.terminal import check_terminal
from acterm.planning.available import Available
from acterm.planning.methods import method_for
from acterm.records.calls import CallList
from acterm.scenario.model import Equipment, Quay, Scenario
from acterm.simulation import vessels
from acterm.terminal.models import model_for
from acterm.terminal.plan import AGVS, EXPORT, IMPORT, QUAY, Plan

_ROUNDING = 1e-9


class PlayedStays(NamedTuple):
    """Each call's mean hours of waiting and of work, and its stay in each replication."""

    wait: Floats
    work: Floats
    stays: Floats


class Replay:
    """`plan` has what is owned and in service of the `owned_groups`, and of the others the most that is available."""

    def __init__(self, scenario: Scenario, listed: CallList, seed: int) -> None:
        check_terminal(scenario, listed.calls)
        self.listed, self.quay, self.seed = listed, scenario.quay or Quay(), seed
        self.boxes = np.array([call.boxes for call in listed.calls])
        self.real_hours = np.array([real_stays.hours_of(call) for call in listed.calls])
        self._work, self._laps = call_arrays.work_of(scenario, listed.calls)
        self.method, self.available = method_for(scenario), Available(scenario, self._work)
        year = listed.calls[len(listed.calls) // 2].arrival.year
        owned = [self._in_service(scenario, group, year) for group in range(AGVS + 1)]
        self.owned_groups = [group for group, count in enumerate(owned) if count]
        self.plan = Plan(*(own or counts[-1] for own, counts in zip(owned, self.available.space.counts, strict=True)))
        if self._work.has_gangs:
            self.plan = self.plan._replace(quay_cranes=min(self.plan[QUAY], self.plan[AGVS]))
        schedule = (self.plan[QUAY], self._work.yard.in_all(IMPORT, self.plan[IMPORT]), self.plan[EXPORT])
        self.available.space_of([schedule])  # Refuses too few for the other moves.
        self._rates = None if self.method == "simulation" else Rates(model_for(self._work, self.method), self.plan)

    def _in_service(self, scenario: Scenario, group: int, year: int) -> int:
        """0 where the scenario does not say, or the calls do not use the group. A block has no spare cranes."""
        yard = self._work.yard
        if group not in (*self._work.groups, AGVS):
            return 0
        sections: list[Equipment] = [getattr(scenario, key) for key in yard.keys_of(group)]
        if group == IMPORT and yard.cranes_a_block:
            return yard.in_plan(group, sum(each.owned_in(year) for each in sections))
        return floor(sum(each.owned_in(year) * (each.availability or 1.0) for each in sections) + _ROUNDING)

    def intensities(self, quay: Quay) -> Floats:
        return call_arrays.intensities(self.listed.calls, quay)

    def usual_length(self) -> float | None:
        return call_arrays.usual_length(self.listed.calls, self.quay)

    def play(self, quay: Quay, replications: int) -> PlayedStays:
        traffic = call_arrays.traffic_of(self.listed, quay, self._laps)
        traffic, plans = traffic.replicated(replications, 0.0, quay.call_spread, self.seed), np.array([self.plan])
        if self._rates:
            times = formula.play(self._rates, traffic, plans, lambda share: None).of(0)
        else:
            times = vessels.play(self._work, traffic, plans, self.seed, lambda share: None).of(0)
        wait = (times.started - traffic.setup / 2 - traffic.arrival).mean(axis=0)
        # Over the paces that were drawn, which takes their chance out of the mean.
        work = (times.left - traffic.setup / 2 - times.started).sum(axis=0) / traffic.pace.sum(axis=0)
        return PlayedStays(wait, work, times.left - traffic.arrival)
