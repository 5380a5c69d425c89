"""The planner that evaluates one call's plans by simulation."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from acterm.arrays import Floats
from acterm.planning.call_search import CallSearch
from acterm.planning.planner import ALTERNATIVES, Options, Planner, Shortlist
from acterm.scenario.model import Scenario
from acterm.scenario.ranges import MOST
from acterm.scenario.spellings import Method
from acterm.simulation.sampling import Sampling, Target
from acterm.simulation.simulator import Simulator
from acterm.simulation.statistics import margin95
from acterm.terminal.blend import Blend
from acterm.terminal.plan import AGVS, ROAD, Plan
from acterm.terminal.records import PlanRecord, StationRecord
from acterm.terminal.usage import Usage, station_record

_PRINTED, _ROUGH = 0, 1  # The two streams of a seed's random numbers.
_MOST_NAMED_AS_CLOSE = 5
_BRIEF_LAPS, _FEWEST_BRIEF = 100_000, 4  # They know a difference in hours to about half a per cent.
_MORE_FOR_A_PERCENTILE = 3  # Times the replications, to know it as well as the mean.
_MOST_SURVEYED_IN_FULL = 24  # A page's worth of plans. A larger sweep gives each only what the precision needs.


class SimulatedPlanner(Planner):
    """Evaluates plans by simulation. A planner that is `like` this one shares the replications that it has made."""

    def __init__(self, scenario: Scenario, options: Options, method: Method, like: Planner | None = None) -> None:
        super().__init__(scenario, options, method, like)
        self.target = Target(self.deadline, scenario.workload.confidence, self.work.charging_hours)
        self.simulators: list[Simulator] = (
            self.like.simulators
            if isinstance(self.like, SimulatedPlanner)
            else [Simulator(self.work, options.seed, stream) for stream in (_PRINTED, _ROUGH)]
        )
        self.simulator = self.simulators[_PRINTED]
        self.sampling = Sampling.of(self.simulator, options.replications, options.precision)
        self._counts: dict[Plan, int] = {}

    def _with_replications(self, count: int | None) -> Planner:
        return SimulatedPlanner(self.scenario, self.options._replace(replications=count), self.method, self)

    def paired_with(self, record: PlanRecord) -> Planner:
        return self._with_replications(record["replications"])

    def roughly(self) -> Planner:
        return self._with_replications(self._few * (_MORE_FOR_A_PERCENTILE if self.target.confidence else 1))

    def briefly(self, beside: Plan) -> Planner:
        return self._with_replications(self._brief_count(beside))

    @property
    def _few(self) -> int:
        return max(_FEWEST_BRIEF, _BRIEF_LAPS // self.simulator.effort)

    def _brief_count(self, beside: Plan) -> int | None:
        """Choose fewer replications, unless the user has asked for a number or a precision, or a share on time counts.

        Of the numbers that would do, it is the one whose calls are most like all of this plan's. Variants see the same
        random numbers, so their differences from the plan then hold little of the luck of those few.
        """
        hours, fewest = self.replications(beside).hours, self._few
        if self.options.replications or self.options.precision or self.target.confidence or len(hours) <= 2 * fewest:
            return self.options.replications
        means = np.cumsum(hours) / np.arange(1, len(hours) + 1)
        return fewest + int(np.abs(means[fewest - 1 : 2 * fewest] - means[-1]).argmin())

    def margin_between(self, plan: Plan, other: Planner, other_plan: Plan) -> float | None:
        assert isinstance(other, SimulatedPlanner)
        return margin95(self.replications(plan).hours - other.replications(other_plan).hours)

    def _simulate(self, plans: Sequence[Plan]) -> list[int]:
        """Simulate each plan until its figures can be printed, and give the replications that this took."""
        new = [plan for plan in plans if plan not in self._counts]
        self._counts |= self.sampling.settle(self.simulator, new, self.target, self.progress("Simulating"))
        return [self._counts[plan] for plan in plans]

    def replications(self, plan: Plan) -> Usage:
        """The plan's usage in each of the replications that its printed figures come from."""
        return self.simulator.usage(plan, *self._simulate([plan]))

    def records(self, plans: Sequence[Plan]) -> list[PlanRecord]:
        return list(map(self._record, plans, self._simulate(plans)))

    def survey(self, plans: Sequence[Plan], beside: Plan | None = None) -> list[PlanRecord]:
        """Give many plans few replications. The best of them, and any that is printed elsewhere, get them all."""
        if len(plans) <= _MOST_SURVEYED_IN_FULL:
            return self.records(plans)
        sampling = self.sampling.quick
        if beside:
            sampling = sampling._replace(replications=self._brief_count(beside))
        counts = sampling.settle(self.simulator, plans, self.target, self.progress("Simulating"))
        records = {plan: self._record(plan, self._counts.get(plan, counts[plan])) for plan in plans}
        while True:
            best = min(plans, key=lambda plan: (not records[plan]["meets_deadline"], records[plan]["cost"]))
            if best in self._counts:
                return list(records.values())
            records[best] = self.record(best)

    def usage(self, plan: Plan) -> Usage:
        return self.simulator.usage(plan, self.record(plan)["replications"]).mean()

    def _record(self, plan: Plan, count: int) -> PlanRecord:
        runs = self.simulator.usage(plan, count)
        (record,) = self.priced(runs.mean(), self.tariff)
        record["meets_deadline"] = self.target.is_met(runs.hours)
        record["hours_margin95"], record["cost_margin95"] = margin95(runs.hours), margin95(self.tariff.cost(runs))
        record["on_time_probability"], record["replications"] = self.target.on_time_share(runs.hours), count
        if self.work.chargers:
            record["charging_owed_hours"] = float(self.simulator.minutes(plan, count, "owed").mean() / 60)
        return record

    def stations(self, plan: Plan) -> list[StationRecord]:
        (count,) = self._simulate([plan])
        usage, work = self.simulator.usage(plan, count).mean(), self.simulator.work
        held, wait = (self.simulator.minutes(plan, count, field).mean(axis=0) / 60 for field in ("held", "wait"))
        return [
            station_record(work, usage, station, 0.0 if station == ROAD else float(held[station]), float(wait[station]))
            for station in self.work.stations
        ]

    def phase_hours(self, plan: Plan) -> list[float]:
        hours = self.simulator.phase_hours(plan, *self._simulate([plan]))
        return [hours.get(phase.name, 0.0) for phase in self.work.phases]

    def paired_phase_hours(self, plan: Plan, others: Sequence[tuple[Planner, Plan]]) -> Floats:
        count, rows = self.options.replications or self.sampling.fewest, []
        self.simulator.run({each: count for planner, each in ((self, plan), *others) if planner is self})
        for planner, each in ((self, plan), *others):
            assert isinstance(planner, SimulatedPlanner)
            planner.simulator.run({each: count})
            hours = planner.simulator.phase_hours(each, count)
            rows.append([hours.get(phase.name, 0.0) for phase in self.work.phases])
        return np.array(rows)

    def ceiling_hours(self, plan: Plan) -> float:
        """The hours that no fleet beats. A large one lets phases overlap, and can beat the sum of their ceilings."""
        large = (self.record(plan.having(AGVS, fleet))["hours"] for fleet in (self.ample_fleet(plan), MOST["agvs"]))
        return min(super().ceiling_hours(plan), *large)

    @cached_property
    def _search(self) -> CallSearch:
        rough, printed = self.simulators[_ROUGH], self.simulator
        return CallSearch(Blend(self.model), self.tariff, self.space, rough, printed, self._simulate)

    def choose(self, keep: int, start: Sequence[Plan] = ()) -> Shortlist:
        if not self.target.is_charged_in_time:
            return Shortlist([])
        # With no good plan known it is the search that `solve` makes, whose alternatives guard against a poor formula.
        sought = keep if start else max(keep, 1 + ALTERNATIVES)
        best, tried = self._search.cheapest(self.target, sought, start, self.progress("Simulating likely plans"))
        close = [plan for plan in tried if best and plan != best[0] and self._may_beat(plan, best[0])]
        return Shortlist(best[:keep], sorted(close, key=lambda plan: self.record(plan)["cost"])[:_MOST_NAMED_AS_CLOSE])

    def _may_beat(self, plan: Plan, best: Plan) -> bool:
        """Whether chance may have hidden that a plan is on time and no dearer than the best, at 95% confidence."""
        own, theirs = self.replications(plan), self.replications(best)
        count = min(len(own.hours), len(theirs.hours))
        extra_costs = self.tariff.cost(own)[:count] - self.tariff.cost(theirs)[:count]
        may_be_on_time = self.target.is_met(own.hours) or self.target.is_in_doubt(own.hours)
        return may_be_on_time and bool(extra_costs.mean() <= margin95(extra_costs))

    def cheapest_by(self, deadline: float | None, label: str) -> list[Plan]:
        """Search from the best plan for the cheapest whose mean hours meet another deadline."""
        target = self.target._replace(deadline=deadline, confidence=None)
        if not target.is_charged_in_time:
            return []
        return self._search.cheapest(target, 1, self.choice.plans[:1], self.progress(label))[0]
