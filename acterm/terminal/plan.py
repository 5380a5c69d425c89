"""Plans, and the set of them to choose from."""

from collections.abc import Sequence
from itertools import product
from math import prod
from typing import NamedTuple

from acterm.scenario.ranges import Schedule
from acterm.terminal.records import Counts

# Arrays with an equipment axis are in this order. A plan chooses the first four; the scenario fixes the chargers.
EQUIPMENT = ("quay_cranes", "import_yard_cranes", "export_yard_cranes", "agvs", "chargers")
QUAY, IMPORT, EXPORT, AGVS, CHARGERS = range(5)

Record = dict[str, object]


class Plan(NamedTuple):
    quay_cranes: int
    import_yard_cranes: int
    export_yard_cranes: int
    agvs: int

    @classmethod
    def of(cls, record: Counts) -> "Plan":
        return cls(record["quay_cranes"], record["import_yard_cranes"], record["export_yard_cranes"], record["agvs"])

    @property
    def schedule(self) -> Schedule:
        return self.quay_cranes, self.import_yard_cranes, self.export_yard_cranes

    def having(self, group: int, count: int) -> "Plan":
        return Plan._make((*self[:group], count, *self[group + 1 :]))


class Space(NamedTuple):
    """Every combination of `counts`, or only the `named` crane schedules. An unused yard side has the count 0."""

    counts: tuple[tuple[int, ...], ...]
    named: tuple[Schedule, ...] = ()

    @property
    def fleets(self) -> tuple[int, ...]:
        return self.counts[AGVS]

    @property
    def schedule_count(self) -> int:
        return len(self.named) or prod(map(len, self.counts[:AGVS]))

    @property
    def size(self) -> int:
        return self.schedule_count * len(self.fleets)

    def schedules(self) -> list[Schedule]:
        return list(self.named or product(self.counts[QUAY], self.counts[IMPORT], self.counts[EXPORT]))

    def largest(self) -> list[Plan]:
        """The plans that no other has more of everything than."""
        tops = self.named or [(self.counts[QUAY][-1], self.counts[IMPORT][-1], self.counts[EXPORT][-1])]
        return [Plan(*schedule, self.fleets[-1]) for schedule in tops]

    def having(self, group: int, counts: Sequence[int]) -> "Space":
        return self._replace(counts=(*self.counts[:group], tuple(counts), *self.counts[group + 1 :]))
