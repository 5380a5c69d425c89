"""Plans, and the set of them to choose from."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import product
from math import prod
from typing import NamedTuple

from acterm.scenario.ranges import Schedule
from acterm.terminal.records import Counts

# Arrays with an equipment axis are in this order. A plan chooses the first four; the scenario fixes the chargers.
EQUIPMENT = ("quay_cranes", "import_yard_cranes", "export_yard_cranes", "agvs", "chargers")
STATIONS = (*EQUIPMENT, "road")
QUAY, IMPORT, EXPORT, AGVS, CHARGERS, ROAD = range(6)
POOL = "yard_cranes"


class Plan(NamedTuple):
    """The yard's counts are of the cranes that serve vehicles, and a pool's is the import count: see `YardLayout`."""

    quay_cranes: int
    import_yard_cranes: int
    export_yard_cranes: int
    agvs: int

    @classmethod
    def of(cls, record: Counts) -> "Plan":
        if "yard_cranes" in record:
            return cls(
                record["quay_cranes"], record["yard_cranes"] - record.get("landside_cranes", 0), 0, record["agvs"]
            )
        return cls(record["quay_cranes"], record["import_yard_cranes"], record["export_yard_cranes"], record["agvs"])

    @property
    def schedule(self) -> Schedule:
        return self.quay_cranes, self.import_yard_cranes, self.export_yard_cranes

    def having(self, group: int, count: int) -> "Plan":
        return Plan._make((*self[:group], count, *self[group + 1 :]))


class PlanSet(NamedTuple):
    """Every combination of `counts`, or only the `named` crane schedules. An unused yard side has the count 0.

    With `gangs`, a plan with fewer AGVs than quay cranes is ruled out. So is one with fewer than the `fewest`
    cranes that keep up with other moves.
    """

    counts: tuple[tuple[int, ...], ...]
    named: tuple[Schedule, ...] = ()
    gangs: bool = False
    fewest: tuple[int, ...] = ()

    @property
    def fleets(self) -> tuple[int, ...]:
        return self.counts[AGVS]

    @property
    def schedule_count(self) -> int:
        return len(self.named) or prod(map(len, self.counts[:AGVS]))

    @property
    def size(self) -> int:
        quays = [row[QUAY] for row in self.named] or self.counts[QUAY]
        too_few = [bisect_left(self.fleets, quay) if self.gangs else 0 for quay in quays]
        plans = sum(len(self.fleets) - count for count in too_few)
        return plans * self.schedule_count // len(quays)

    def allows(self, plan: Plan) -> bool:
        return self.keeps_up(plan) and (not self.gangs or plan.agvs >= plan.quay_cranes)

    def keeps_up(self, cranes: Sequence[int]) -> bool:
        return all(count >= least for count, least in zip(cranes, self.fewest, strict=False))

    def holds(self, plan: Plan) -> bool:
        if self.named and plan.schedule not in self.named:
            return False
        return self.allows(plan) and all(count in counts for count, counts in zip(plan, self.counts, strict=True))

    def schedules(self) -> list[Schedule]:
        return list(self.named or product(self.counts[QUAY], self.counts[IMPORT], self.counts[EXPORT]))

    def largest(self) -> list[Plan]:
        """The plans that no other has more of everything than."""
        tops = self.named or [(quay, self.counts[IMPORT][-1], self.counts[EXPORT][-1]) for quay in self.counts[QUAY]]
        plans = [plan for schedule in tops if self.allows(plan := Plan(*schedule, self.fleets[-1]))]
        return plans if self.named else plans[-1:]

    def having(self, group: int, counts: Sequence[int]) -> "PlanSet":
        return self._replace(counts=(*self.counts[:group], tuple(counts), *self.counts[group + 1 :]))
