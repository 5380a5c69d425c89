"""A history's calls, played from their real arrivals on the equipment that the terminal had."""

from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats
from acterm.berths import real_stays
from acterm.planning.outlook import Outlook
from acterm.planning.planner import Options
from acterm.records.calls import CallList
from acterm.scenario.model import Quay, Scenario
from acterm.terminal import assets
from acterm.terminal.plan import AGVS, EXPORT, IMPORT, QUAY, Plan


class PlayedStays(NamedTuple):
    """Each call's mean stay in hours, the part of it that is work, and how far each replication is off that mean."""

    stay: Floats
    work: Floats
    deviations: Floats


class Replay:
    """`plan` has what is owned and in service of the `owned_groups`, and of the others the most that is available."""

    def __init__(self, scenario: Scenario, listed: CallList, seed: int) -> None:
        self.listed, self.seed = listed, seed
        self.real_hours = np.array([real_stays.hours_of(call) for call in listed.calls])
        # Without its departures, a list is mere traffic, and is not played to set a service level.
        traffic = listed._replace(calls=[call._replace(departure=None) for call in listed.calls], times="planned")
        self._planner = planner = Outlook(scenario, traffic, Options(seed=seed)).as_listed()
        self.calls, self.quay, self.method = planner.question.calls, planner.question.quay, planner.method
        year = listed.calls[len(listed.calls) // 2].arrival.year
        owned = assets.in_service(assets.of(scenario, planner.question.work, year), year)
        self.owned_groups = [group for group, count in enumerate(owned) if count]
        most = [counts[-1] for counts in planner.available.space.counts]
        plan = Plan._make(own or count for own, count in zip(owned, most, strict=True))
        self.plan = plan._replace(quay_cranes=min(plan[QUAY], plan[AGVS])) if planner.question.work.has_gangs else plan
        schedule = (self.plan[QUAY], planner.question.work.yard.in_all(IMPORT, plan[IMPORT]), plan[EXPORT])
        planner.available.space_of([schedule])  # Refuses too few for the other moves.
        self.equipment = planner.available.counts(self.plan)

    def play(self, quay: Quay, replications: int, *, by_formula: bool = False) -> PlayedStays:
        """By the scenario's method, unless `by_formula`."""
        traffic = self.calls.traffic(quay).replicated(replications, 0.0, quay.call_spread, self.seed)
        assessment = self._planner.assessment
        evaluator = assessment.evaluator.on(traffic, assessment.rates if by_formula else None)
        times = evaluator.timetables(np.array([self.plan])).of(0)
        wait = (times.started - traffic.setup / 2 - traffic.arrival).mean(axis=0)
        # Over the paces that were drawn, which takes their chance out of the mean.
        work = (times.left - traffic.setup / 2 - times.started).sum(axis=0) / traffic.pace.sum(axis=0)
        stay = wait + traffic.setup + work
        return PlayedStays(stay, work, times.left - traffic.arrival - stay)
