"""A scenario made ready for questions: one call's work, its prices, its choice of plans, and a method."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from math import ceil
from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats
from acterm.planning import branch_and_bound
from acterm.planning.available import AvailablePlans
from acterm.planning.bisection import fewest_agvs
from acterm.progress import Progress, silent
from acterm.scenario.editing import with_value
from acterm.scenario.model import Scenario
from acterm.scenario.ranges import MOST, Schedule
from acterm.scenario.spellings import Method
from acterm.terminal import ceilings, vessel_cranes
from acterm.terminal.exact import ExactModel
from acterm.terminal.models import model_for
from acterm.terminal.plan import AGVS, CHARGERS, ROAD, Plan, PlanSet
from acterm.terminal.pricing import latest_hours, plan_records
from acterm.terminal.records import PhaseRecord, PlanRecord, StationRecord
from acterm.terminal.tariff import BERTH, Tariff
from acterm.terminal.usage import Usage
from acterm.terminal.work import Work

ALTERNATIVES = 5
_ROAD_STEPS = 10  # The road has no units, so its step is a tenth more capacity.
_AMPLE = 8  # Times the saturation fleet: even queues at each crane are then within about 2% of full.


class Options(NamedTuple):
    """What a study is told beside the scenario. `named` schedules are the only ones that it may choose from."""

    named: tuple[Schedule, ...] = ()
    seed: int = 1
    replications: int | None = None
    precision: float | None = None
    progress: Progress = silent


class Shortlist(NamedTuple):
    """The best plans in order; none if none meets the deadline. `too_close` are those that chance may put first."""

    plans: Sequence[Plan]
    too_close: Sequence[Plan] = ()


class Planner:
    """Evaluates plans by formula. `like` is an earlier planner, whose work is reused if only prices differ."""

    def __init__(self, scenario: Scenario, options: Options, method: Method, like: "Planner | None" = None) -> None:
        self.scenario, self.options, self.method = scenario, options, method
        self.work = Work.of(scenario)
        self.tariff = Tariff.of(scenario, self.work)
        self.deadline = scenario.workload.deadline
        self.like = like if like and (like.work, like.method) == (self.work, method) else None
        self.model: ExactModel = self.like.model if self.like else model_for(self.work, method)
        self.available = AvailablePlans(scenario, self.work, options.named, vessel_cranes.most_for_the_call(scenario))
        self.space = self.available.space

    @cached_property
    def searched(self) -> ExactModel:
        """The model that searches go through. Convolution gives MVA's figures, and is far quicker over many plans."""
        if self.method != "mva":
            return self.model
        return self.like.searched if self.like else model_for(self.work, "buzen")

    def space_of(self, schedules: Sequence[Schedule]) -> PlanSet:
        return self.available.space_of(schedules)

    @property
    def approximate(self) -> bool:
        """Whether a formula is used for work that only a simulation describes exactly."""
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
        usage = self.model.usage(plans)
        if self.work.other_moves:
            usage = usage._replace(other_wait_minutes=self.model.other_wait_minutes(plans))
        return self.priced(usage, self.tariff)

    def usage(self, plan: Plan) -> Usage:
        """The usage behind a plan's record, as one row."""
        return self.model.usage([plan])

    def priced(self, usage: Usage, tariff: Tariff) -> list[PlanRecord]:
        records = plan_records(usage, self.work, tariff, self.deadline, self.method)
        return list(map(self.available.divided, records)) if self.work.pooled else records

    def survey(self, plans: Sequence[Plan], beside: Plan | None = None) -> list[PlanRecord]:
        """Make records for many plans, on which a simulation spends no more than the precision asks for.

        It spends still less if they only set the scene `beside` one plan.
        """
        return self.records(plans)

    def record(self, plan: Plan) -> PlanRecord:
        return self.records([plan])[0]

    def stations(self, plan: Plan) -> list[StationRecord]:
        return self.model.stations(plan)

    def phase_hours(self, plan: Plan) -> list[float]:
        return list(self.model.plan_hours([plan])[0].tolist())

    def paired_phase_hours(self, plan: Plan, others: Sequence[tuple["Planner", Plan]]) -> Floats:
        """The hours of each phase for this plan and then the others, on the same random numbers."""
        return np.array([each.exactly().phase_hours(own) for each, own in ((self, plan), *others)])

    def changed(self, key: str, value: object) -> "Planner":
        """A planner for the scenario with one key changed, and with the same method whatever the change."""
        options = self.options._replace(progress=silent)
        return type(self)(with_value(self.scenario, key, value), options, self.method, self)

    def one_more(self, plan: Plan, group: int) -> Plan | None:
        """The plan with another unit or block, if any plan may have that."""
        more = plan.having(group, plan[group] + self.work.yard.step(group))
        return more if more[group] <= self.work.yard.most(group) and self.space.allows(more) else None

    def limited_by(self, plan: Plan) -> tuple[list[int], list[list[int]]]:
        """Find what holds the call back, and each of its phases: the groups of which 1% more saves most hours.

        That is judged by adding one unit. Where no one group saves any, they are those that are full together.
        """
        work, steps = self.work, dict[int, tuple[Planner, Plan, float]]()
        for group in (AGVS, *work.cranes):
            if more := self.one_more(plan, group):
                steps[group] = self, more, plan[group] / (more[group] - plan[group])
        if 0 < work.chargers < MOST["chargers"]:
            steps[CHARGERS] = self.changed("agvs.charging.chargers", work.chargers + 1), plan, work.chargers
        if ROAD in work.stations:
            steps[ROAD] = self.changed("travel.congestion", work.congestion / (1 + 1 / _ROAD_STEPS)), plan, _ROAD_STEPS
        now, *after = self.paired_phase_hours(plan, [step[:2] for step in steps.values()])
        gains = {group: (now - hours) * step[2] for (group, step), hours in zip(steps.items(), after, strict=True)}
        full = [ceilings.holding_back(work, phase, plan) for phase in work.phases]
        whole = ceilings.leading({group: float(gain.sum()) for group, gain in gains.items()}, float(now.sum()))
        by_phase = [
            ceilings.leading({g: gain[i] for g, gain in gains.items() if g in (AGVS, ROAD, *phase.demands)}, now[i])
            or full[i]
            for i, phase in enumerate(work.phases)
        ]
        return whole or ceilings.for_most_hours(full, now.tolist()), by_phase

    def phases(self, plan: Plan) -> list[PhaseRecord]:
        records: list[PhaseRecord] = []
        for phase, hours, holding in zip(
            self.work.phases, self.phase_hours(plan), self.limited_by(plan)[1], strict=True
        ):
            limit = ceilings.ceiling(self.work, phase, plan)
            records.append(
                {
                    "phase": phase.name,
                    "laps": phase.laps,
                    "boxes": phase.boxes,
                    "hours": hours,
                    "bottleneck": self.work.name_of(limit.bottlenecks[0]),
                    "bottlenecks": list(map(self.work.name_of, limit.bottlenecks)),
                    "limited_by": list(map(self.work.name_of, holding)),
                    # A simulated phase can do some of its work before the one ahead of it has ended.
                    "ceiling_boxes_per_hour": phase.boxes / min(limit.hours, hours or limit.hours),
                    "saturation_agvs": limit.saturation_agvs,
                }
            )
        return records

    def ceiling_hours(self, plan: Plan) -> float:
        """The hours that no fleet beats with this plan's cranes. Only chance or the published formula can."""
        hours = sum(ceilings.ceiling(self.work, phase, plan).hours for phase in self.work.phases)
        if self.work.look_ahead:  # It leaves further AGVs idle before any group is full.
            hours = max(hours, self.record(plan.having(AGVS, self.ample_fleet(plan)))["hours"])
        return min(hours, self.record(plan)["hours"])

    def ample_fleet(self, plan: Plan) -> int:
        """So many AGVs that more add nothing, and not so many that they queue at the start for much of the call."""
        saturating = max(ceilings.ceiling(self.work, phase, plan).saturation_agvs for phase in self.work.phases)
        return min(max(ceil(_AMPLE * saturating), plan.agvs), MOST["agvs"])

    def fewest_within(self, plan: Plan, hours: float) -> int | None:
        """The fewest AGVs that finish in these hours with this plan's cranes, if any do.

        The largest fleets are tried last: they all set off at once, and so can be slower than ample ones.
        """
        judge = self.exactly() if self.method == "published" else self

        def is_enough(plan: Plan) -> bool:
            return judge.record(plan)["hours"] <= latest_hours(hours)

        ample, has_gangs = self.ample_fleet(plan), self.work.has_gangs
        found = fewest_agvs(plan, is_enough, has_gangs, ample)
        return found or fewest_agvs(plan.having(AGVS, ample), is_enough, has_gangs, MOST["agvs"])

    def roughly(self) -> "Planner":
        """A planner that spends little on each plan."""
        return self

    def briefly(self, beside: Plan) -> "Planner":
        """A planner for many variants that are only compared with this plan."""
        return self

    def fewest_serving(self, plan: Plan) -> int | None:
        """The fewest AGVs that meet the deadline with this plan's cranes. With none, the fleet that costs least."""

        def is_enough(plan: Plan) -> bool:
            if self.deadline:
                return self.record(plan)["meets_deadline"]
            if plan.agvs == MOST["agvs"]:
                return False
            own, more = self.records([plan, plan.having(AGVS, plan.agvs + 1)])
            return own["cost"] <= more["cost"]

        return fewest_agvs(plan, is_enough, self.work.has_gangs, self.ample_fleet(plan))

    @cached_property
    def choice(self) -> Shortlist:
        return self.choose(1 + ALTERNATIVES)

    def choose(self, keep: int, start: Sequence[Plan] = ()) -> Shortlist:
        """Find the `keep` cheapest plans that meet the deadline. A simulation begins at the plans in `start`."""
        progress = self.progress("Searching plans")
        return Shortlist(
            branch_and_bound.cheapest(self.searched, self.tariff, self.space, self.deadline, keep, progress)
        )

    def cheapest_by(self, deadline: float | None, label: str) -> list[Plan]:
        """The cheapest plan for another deadline, if there is one."""
        return branch_and_bound.cheapest(
            self.searched, self.tariff, self.space, deadline, progress=self.progress(label)
        )

    @cached_property
    def fastest(self) -> Plan:
        """The plan that takes the fewest hours."""
        if not self.model.monotone:
            return branch_and_bound.cheapest(self.searched, Tariff({BERTH: 1.0}), self.space, None)[0]
        return Plan.of(min(self.records(self.space.largest()), key=lambda record: record["hours"]))

    @property
    def subject(self) -> Plan:
        """The plan to look into: the only one, or the best, or failing that the fastest."""
        if self.space.size == 1:
            return self.space.largest()[0]
        return self.choice.plans[0] if self.choice.plans else self.fastest
