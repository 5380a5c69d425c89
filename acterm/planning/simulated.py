"""The planner that evaluates plans by simulation.

Plans are chosen on one stream of random numbers and reported on another, so that the figures printed for a winner
are not flattered by the luck that helped it win. The second stream decides only for plans right at the deadline.
"""

from collections.abc import Sequence

import numpy as np

from acterm.arrays import Floats
from acterm.planning.call_search import CallSearch
from acterm.planning.planner import Options, Planner, Shortlist
from acterm.scenario.model import Scenario
from acterm.scenario.ranges import MOST
from acterm.scenario.spellings import Method
from acterm.simulation.sampling import Sampling, Target
from acterm.simulation.simulator import Simulator
from acterm.simulation.statistics import margin95
from acterm.terminal.plan import AGVS, ROAD, Plan
from acterm.terminal.records import PlanRecord, StationRecord
from acterm.terminal.usage import Usage, station_record

_REPORTING, _CHOOSING = 0, 1
_MOST_NAMED_AS_CLOSE = 5
_MOST_DISQUALIFIED = 10
_ROUGH_LAPS, _FEWEST_ROUGH = 40_000, 4  # Mean hours to about half a per cent.
_MORE_FOR_A_PERCENTILE = 3  # Times the replications, to know it as well as the mean.
_BRIEF_LAPS = 100_000  # A difference in hours to about half a per cent.
_MOST_SURVEYED_IN_FULL = 24


class SimulatedPlanner(Planner):
    def __init__(self, scenario: Scenario, options: Options, method: Method, like: Planner | None = None) -> None:
        super().__init__(scenario, options, method, like)
        self.target = Target(self.deadline, scenario.workload.confidence, self.work.charging_hours)
        self.simulators: list[Simulator] = (
            self.like.simulators
            if isinstance(self.like, SimulatedPlanner)
            else [Simulator(self.work, options.seed, stream) for stream in (_REPORTING, _CHOOSING)]
        )
        self.simulator = self.simulators[_REPORTING]
        self.sampling = Sampling.of(self.simulator, options.replications, options.precision)
        self._counts: dict[Plan, int] = {}

    def paired_with(self, record: PlanRecord) -> Planner:
        options = self.options._replace(replications=record["replications"])
        return SimulatedPlanner(self.scenario, options, self.method, self)

    def roughly(self) -> Planner:
        count = max(_FEWEST_ROUGH, _ROUGH_LAPS // self.simulator.effort)
        if self.target.confidence:
            count *= _MORE_FOR_A_PERCENTILE
        return SimulatedPlanner(self.scenario, self.options._replace(replications=count), self.method, self)

    def briefly(self, beside: Plan) -> Planner:
        return SimulatedPlanner(self.scenario, self._brief_options(beside), self.method, self)

    def _brief_options(self, beside: Plan) -> Options:
        """Fewer replications, unless the user has asked for a number or a precision, or a share on time counts.

        Of the numbers that would do, it is the one whose calls are most like all of this plan's. Variants see the same
        random numbers, so their differences from the plan then hold little of the luck of those few.
        """
        hours, fewest = self.replications(beside).hours, max(_FEWEST_ROUGH, _BRIEF_LAPS // self.simulator.effort)
        if self.options.replications or self.options.precision or self.target.confidence or len(hours) <= 2 * fewest:
            return self.options
        means = np.cumsum(hours) / np.arange(1, len(hours) + 1)
        count = fewest + int(np.abs(means[fewest - 1 : 2 * fewest] - means[-1]).argmin())
        return self.options._replace(replications=count)

    def margin_between(self, plan: Plan, other: Planner, other_plan: Plan) -> float | None:
        assert isinstance(other, SimulatedPlanner)
        return margin95(self.replications(plan).hours - other.replications(other_plan).hours)

    def _settle(self, plans: Sequence[Plan]) -> dict[Plan, int]:
        """How many replications each plan's figures come from."""
        new = [plan for plan in plans if plan not in self._counts]
        self._counts |= self.sampling.settle(self.simulator, new, self.target, self.progress("Simulating"))
        return self._counts

    def replications(self, plan: Plan) -> Usage:
        return self.simulator.usage(plan, self._settle([plan])[plan])

    def records(self, plans: Sequence[Plan]) -> list[PlanRecord]:
        counts = self._settle(plans)
        return [self._record(plan, counts[plan]) for plan in plans]

    def survey(self, plans: Sequence[Plan], beside: Plan | None = None) -> list[PlanRecord]:
        """The cheapest on time, and any plan that has been looked at, has the figures that it has everywhere."""
        if len(plans) <= _MOST_SURVEYED_IN_FULL:
            return self.records(plans)
        sampling = self.sampling.quick
        if beside:
            sampling = sampling._replace(replications=self._brief_options(beside).replications)
        counts = sampling.settle(self.simulator, plans, self.target, self.progress("Simulating"))
        records = {plan: self._record(plan, self._counts.get(plan, counts[plan])) for plan in plans}
        while True:
            best = min(plans, key=lambda plan: (not records[plan]["meets_deadline"], records[plan]["cost"]))
            if best in self._counts:
                return list(records.values())
            records[best] = self.record(best)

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
        count = self._settle([plan])[plan]
        usage, work = self.simulator.usage(plan, count).mean(), self.simulator.work
        held, wait = (self.simulator.minutes(plan, count, field).mean(axis=0) / 60 for field in ("held", "wait"))
        return [
            station_record(work, usage, station, 0.0 if station == ROAD else float(held[station]), float(wait[station]))
            for station in self.work.stations
        ]

    def phase_hours(self, plan: Plan) -> list[float]:
        hours = self.simulator.phase_hours(plan, self._settle([plan])[plan])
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
        """A large fleet lets phases overlap and charging wait, and so can beat the sum of the phases' ceilings."""
        large = (self.record(plan.having(AGVS, fleet))["hours"] for fleet in (self.ample_fleet(plan), MOST["agvs"]))
        return min(super().ceiling_hours(plan), *large)

    def _search_for(self, target: Target, label: str, start: Sequence[Plan] = ()) -> CallSearch:
        simulator, progress = self.simulators[_CHOOSING], self.progress(label)
        return CallSearch(self.model, self.tariff, self.space, simulator, target, self.sampling, progress, start)

    def choose(self, keep: int, start: Sequence[Plan] = ()) -> Shortlist:
        """The search's winner, if it also meets the deadline on fresh random numbers; if not, the search goes on.

        Those numbers also decide for a cheaper plan that the search left at the line, as they do in a sweep.
        """
        search = self._search_for(self.target, "Simulating likely plans", start)
        if self.space.size == 1:
            return Shortlist(self._on_time_by_cost(self.space.largest()))
        while len(search.disqualified) < _MOST_DISQUALIFIED and (winner := search.run()):
            if self.record(winner)["meets_deadline"]:
                best = self._on_time_by_cost([winner, *search.at_the_line()])[0]
                return self._beside(search, best, keep - 1) if keep > 1 else Shortlist([best])
            search.disqualify(winner)
        # The deadline is out of reach, or within noise of the fastest possible time.
        last = [each.plan for standings in search.stages[-1:] for each in standings[:_MOST_NAMED_AS_CLOSE]]
        return Shortlist(self._on_time_by_cost([*last, self.fastest])[:keep], search.disqualified)

    def _beside(self, search: CallSearch, winner: Plan, count: int) -> Shortlist:
        """A runner-up that comes out cheaper on the fresh numbers is no next-cheapest plan: it is too close to call."""
        cost, others = self.record(winner)["cost"], self._on_time_by_cost(search.runners_up(winner)[: count + 1])
        cheaper = [plan for plan in others if self.record(plan)["cost"] < cost]
        close = list(dict.fromkeys([*cheaper, *search.too_close_to(winner)]))
        return Shortlist([winner, *others[len(cheaper) :][:count]], close[: max(len(cheaper), _MOST_NAMED_AS_CLOSE)])

    def _on_time_by_cost(self, plans: Sequence[Plan]) -> list[Plan]:
        records = sorted(self.records(list(dict.fromkeys(plans))), key=lambda record: record["cost"])
        return [Plan.of(record) for record in records if record["meets_deadline"]]

    def cheapest_by(self, deadline: float | None, label: str) -> list[Plan]:
        """By a short search from the best plan, on mean hours."""
        winner = self._search_for(
            self.target._replace(deadline=deadline, confidence=None), label, self.choice.plans[:1]
        ).run()
        return [winner] if winner else []
