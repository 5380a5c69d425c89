"""A scenario made ready for questions: its call, its prices, its choice of plans, and a method to evaluate them."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from acterm.planning import search
from acterm.progress import Progress, silent
from acterm.scenario.model import Scenario
from acterm.scenario.ranges import MOST, Schedule
from acterm.scenario.spellings import Method
from acterm.terminal import capacity
from acterm.terminal.call import Call
from acterm.terminal.exact import ExactModel
from acterm.terminal.models import model_for
from acterm.terminal.plan import EXPORT, IMPORT, STATIONS, Plan, Space
from acterm.terminal.pricing import latest_hours, plan_records
from acterm.terminal.records import PhaseRecord, PlanRecord, StationRecord
from acterm.terminal.tariff import BERTH, Tariff

ALTERNATIVES = 5


class Options(NamedTuple):
    """What a study is told beside the scenario. `named` schedules are the only ones that it may choose from."""

    named: tuple[Schedule, ...] = ()
    seed: int = 1
    replications: int | None = None
    precision: float | None = None
    progress: Progress = silent


class Choice(NamedTuple):
    """The best plans in order; none if none meets the deadline. `too_close` are those that chance may put first."""

    plans: Sequence[Plan]
    too_close: Sequence[Plan] = ()


class Planner:
    """Evaluates plans by formula. `like` is an earlier planner, whose work is reused if only prices differ."""

    def __init__(self, scenario: Scenario, options: Options, method: Method, like: "Planner | None" = None) -> None:
        self.scenario, self.options, self.method = scenario, options, method
        self.call = Call.of(scenario)
        self.tariff = Tariff.of(scenario, self.call)
        self.deadline = scenario.workload.deadline
        self.like = like if like and (like.call, like.method) == (self.call, method) else None
        self.model: ExactModel = self.like.model if self.like else model_for(self.call, method)
        sides = {IMPORT: scenario.import_yard_cranes, EXPORT: scenario.export_yard_cranes}
        yards = (side.available if side and group in self.call.groups else (0,) for group, side in sides.items())
        self.space = Space((scenario.quay_cranes.available, *yards, scenario.agvs.available), gangs=self.call.has_gangs)
        if options.named:
            self.space = self.space_of(options.named)

    @cached_property
    def searched(self) -> ExactModel:
        """The model that searches go through. Convolution gives MVA's figures, and is far quicker over many plans."""
        if self.method != "mva":
            return self.model
        return self.like.searched if self.like else model_for(self.call, "buzen")

    def space_of(self, schedules: Sequence[Schedule]) -> Space:
        """These schedules with the available fleets, less the cranes of a side that the call does not use."""
        used = [group in self.call.groups for group in (IMPORT, EXPORT)]
        named = tuple(dict.fromkeys((quay, i * used[0], e * used[1]) for quay, i, e in schedules))
        cranes = (tuple(sorted(set(counts))) for counts in zip(*named, strict=True))
        return self.space._replace(counts=(*cranes, self.space.fleets), named=named)

    @property
    def approximate(self) -> bool:
        """Whether a formula stands in for a simulation."""
        return self.method != "simulation" and self.model.approximate

    def exactly(self) -> "Planner":
        """The planner of the exponential model, which is exact wherever a formula can be."""
        return self if self.method in ("buzen", "mva") else Planner(self.scenario, self.options, "buzen")

    def paired_with(self, record: PlanRecord) -> "Planner":
        """A planner whose figures can be subtracted from this record's."""
        return self

    def margin_between(self, plan: Plan, other: "Planner", other_plan: Plan) -> float | None:
        """The 95% margin of the difference in hours to a paired planner's plan; None where figures are exact."""
        return None

    def progress(self, label: str) -> Callable[[float], None]:
        return partial(self.options.progress, label)

    def records(self, plans: Sequence[Plan]) -> list[PlanRecord]:
        if not plans:
            return []
        return plan_records(self.model.usage(plans), self.call, self.tariff, self.deadline, self.method)

    def survey(self, plans: Sequence[Plan]) -> list[PlanRecord]:
        """Records for many plans, where a simulation should spend no more than the precision asks for."""
        return self.records(plans)

    def record(self, plan: Plan) -> PlanRecord:
        return self.records([plan])[0]

    def stations(self, plan: Plan) -> list[StationRecord]:
        return self.model.stations(plan)

    def phase_hours(self, plan: Plan) -> list[float]:
        return list(self.model.plan_hours([plan])[0].tolist())

    def phases(self, plan: Plan) -> list[PhaseRecord]:
        records: list[PhaseRecord] = []
        for phase, hours in zip(self.call.phases, self.phase_hours(plan), strict=True):
            limit = capacity.ceiling(self.call, phase, plan)
            records.append(
                {
                    "phase": phase.name,
                    "laps": phase.laps,
                    "boxes": phase.boxes,
                    "hours": hours,
                    "bottleneck": STATIONS[limit.bottlenecks[0]],
                    "bottlenecks": [STATIONS[group] for group in limit.bottlenecks],
                    "limited_by": [STATIONS[group] for group in capacity.holding_back(self.call, phase, plan)],
                    # A simulated phase can do some of its work before the one ahead of it has ended.
                    "ceiling_boxes_per_hour": phase.boxes / min(limit.hours, hours or limit.hours),
                    "saturation_agvs": limit.saturation_agvs,
                }
            )
        return records

    def ceiling_hours(self, plan: Plan) -> float:
        """The hours that no fleet beats with this plan's cranes. Only chance or the published formula can."""
        hours = sum(capacity.ceiling(self.call, phase, plan).hours for phase in self.call.phases)
        return min(hours, self.record(plan)["hours"])

    def least_fleet(self, plan: Plan, hours: float) -> int | None:
        """The fewest AGVs that finish in these hours with this plan's cranes, if any do."""
        fleets = np.arange(plan.quay_cranes if self.space.gangs else 1, MOST["agvs"] + 1)
        own = np.sum(self.exactly().model.phase_hours(np.array([plan.schedule]), fleets), axis=0)[0]
        return next(iter(fleets[own <= latest_hours(hours)].tolist()), None)

    @cached_property
    def choice(self) -> Choice:
        return self.choose(1 + ALTERNATIVES)

    def choose(self, keep: int) -> Choice:
        progress = self.progress("Searching plans")
        return Choice(search.cheapest(self.searched, self.tariff, self.space, self.deadline, keep, progress))

    def cheapest_by(self, deadline: float | None, label: str) -> list[Plan]:
        """The cheapest plan for another deadline, if there is one."""
        return search.cheapest(self.searched, self.tariff, self.space, deadline, progress=self.progress(label))

    @cached_property
    def fastest(self) -> Plan:
        if not self.model.monotone:
            return search.cheapest(self.searched, Tariff({BERTH: 1.0}), self.space, None)[0]
        return Plan.of(min(self.records(self.space.largest()), key=lambda record: record["hours"]))

    @property
    def subject(self) -> Plan:
        """The plan to look into: the only one, or the best, or failing that the fastest."""
        if self.space.size == 1:
            return self.space.largest()[0]
        return self.choice.plans[0] if self.choice.plans else self.fastest
