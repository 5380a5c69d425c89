"""The planner that evaluates plans by simulation.

Plans are chosen on one stream of random numbers and reported on another, so that the figures printed for a winner
are not flattered by the luck that helped it win.
"""

from bisect import bisect_left
from collections.abc import Sequence
from functools import cached_property

from acterm.planning.planner import Choice, Options, Planner
from acterm.planning.race import Race
from acterm.scenario.model import Method, Scenario
from acterm.scenario.ranges import MOST
from acterm.simulation.sampling import Sampling, Target
from acterm.simulation.simulator import Simulator
from acterm.simulation.statistics import margin95
from acterm.terminal.plan import AGVS, ROAD, Plan
from acterm.terminal.pricing import latest_hours, plan_records
from acterm.terminal.records import PlanRecord, StationRecord
from acterm.terminal.usage import Usage, station_record

_REPORTING, _CHOOSING = 0, 1
_MOST_NAMED_AS_CLOSE = 20
_MOST_DISQUALIFIED = 10
_LAPS_FOR_A_RECORD = 1_000_000


class SimulatedPlanner(Planner):
    def __init__(self, scenario: Scenario, options: Options, method: Method, like: Planner | None = None) -> None:
        super().__init__(scenario, options, method, like)
        self.target = Target(self.deadline, scenario.workload.confidence)
        self.simulators: list[Simulator] = (
            self.like.simulators
            if isinstance(self.like, SimulatedPlanner)
            else [Simulator(self.call, options.seed, stream) for stream in (_REPORTING, _CHOOSING)]
        )
        self.simulator = self.simulators[_REPORTING]
        self.quick = Sampling(options.replications, options.precision)
        self.sampling = self.quick.thorough(self.simulator, _LAPS_FOR_A_RECORD)

    def paired_with(self, record: PlanRecord) -> Planner:
        options = self.options._replace(replications=record["replications"])
        return SimulatedPlanner(self.scenario, options, self.method, self)

    def margin_between(self, plan: Plan, other: Planner, other_plan: Plan) -> float | None:
        assert isinstance(other, SimulatedPlanner)
        return margin95(self.replications(plan).hours - other.replications(other_plan).hours)

    def _settle(self, plans: Sequence[Plan]) -> dict[Plan, int]:
        return self.sampling.settle(self.simulator, plans, self.target, self.progress("Simulating"))

    def replications(self, plan: Plan) -> Usage:
        return self.simulator.usage(plan, self._settle([plan])[plan])

    def records(self, plans: Sequence[Plan]) -> list[PlanRecord]:
        counts = self._settle(plans)
        return [self._record(self.simulator.usage(plan, counts[plan])) for plan in plans]

    def survey(self, plans: Sequence[Plan]) -> list[PlanRecord]:
        counts = self.quick.settle(self.simulator, plans, self.target, self.progress("Simulating"))
        return [self._record(self.simulator.usage(plan, counts[plan])) for plan in plans]

    def _record(self, runs: Usage) -> PlanRecord:
        (record,) = plan_records(runs.mean(), self.call, self.tariff, self.deadline, self.method)
        return record | {
            "meets_deadline": self.target.is_met(runs.hours),
            "hours_margin95": margin95(runs.hours),
            "cost_margin95": margin95(self.tariff.cost(runs)),
            "on_time_probability": self.target.on_time_share(runs.hours),
            "replications": len(runs.hours),
        }

    def stations(self, plan: Plan) -> list[StationRecord]:
        count = self._settle([plan])[plan]
        usage, call = self.simulator.usage(plan, count).mean(), self.simulator.call
        held, wait = (self.simulator.minutes(plan, count, field).mean(axis=0) / 60 for field in ("held", "wait"))
        return [
            station_record(call, usage, s, 0.0 if s == ROAD else float(held[s]), float(wait[s]))
            for s in self.call.stations
        ]

    def phase_hours(self, plan: Plan) -> list[float]:
        hours = self.simulator.phase_hours(plan, self._settle([plan])[plan])
        return [hours.get(phase.name, 0.0) for phase in self.call.phases]

    def ceiling_hours(self, plan: Plan) -> float:
        """A large fleet lets phases overlap and charging wait, and so can beat the sum of the phases' ceilings."""
        records = self.records([plan, plan.having(AGVS, MOST["agvs"])])
        return min(super().ceiling_hours(plan), *(record["hours"] for record in records))

    def least_fleet(self, plan: Plan, hours: float) -> int | None:
        def is_enough(fleet: int) -> bool:
            return self.record(plan.having(AGVS, fleet))["hours"] <= latest_hours(hours)

        low, high = plan.quay_cranes if self.space.gangs else 1, min(plan.agvs, MOST["agvs"])
        if not is_enough(MOST["agvs"]):
            return None
        while not is_enough(high):
            low, high = high + 1, min(2 * high, MOST["agvs"])
        return low + bisect_left(range(low, high), True, key=is_enough)

    @cached_property
    def _race(self) -> Race:
        simulator, progress = self.simulators[_CHOOSING], self.progress("Racing plans")
        return Race(self.model, simulator, self.tariff, self.space, self.target, self.sampling, progress)

    def choose(self, keep: int) -> Choice:
        """The race's winner, if it also meets the deadline on fresh random numbers; if not, the race goes on."""
        race = self._race
        while len(race.disqualified) < _MOST_DISQUALIFIED and (winner := race.run()):
            if self.record(winner)["meets_deadline"]:
                others = self._on_time_by_cost(race.runners_up(winner, 2 * (keep - 1)))
                return Choice([winner, *others[: keep - 1]], race.too_close_to(winner)[:_MOST_NAMED_AS_CLOSE])
            race.disqualify(winner)
        # The deadline is out of reach, or within noise of the fastest possible time.
        last = [*(each.plan for each in race.finalists[:_MOST_DISQUALIFIED]), self.fastest]
        return Choice(self._on_time_by_cost(last)[:keep], sorted(race.disqualified))

    def _on_time_by_cost(self, plans: Sequence[Plan]) -> list[Plan]:
        records = sorted(self.records(list(dict.fromkeys(plans))), key=lambda record: record["cost"])
        return [Plan.of(record) for record in records if record["meets_deadline"]]

    def cheapest_by(self, deadline: float | None, label: str) -> list[Plan]:
        """A good plan for another deadline: the cheapest on time of a few likely ones, without a full race."""
        records = self.records(self._race.likely(deadline))
        on_time = [record for record in records if deadline is None or record["hours"] <= deadline]
        return [Plan.of(min(on_time, key=lambda record: record["cost"]))] if on_time else []
