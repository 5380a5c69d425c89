"""What the yard needs whatever the vessels ask: the blocks that store a year's boxes, and the cranes for its trucks."""

from collections.abc import Sequence

from acterm.scenario.model import Scenario
from acterm.terminal.plan import EXPORT, IMPORT, PlanSet
from acterm.terminal.trucks import Trucks
from acterm.terminal.work import Work
from acterm.terminal.yard import Storage

STORAGE, TRUCKS, VESSELS = "storage", "trucks", "vessels"


class YardNeeds:
    """The least yard that stores a year's boxes and serves the trucks.

    The work's boxes come to the yard over `hours`. `blocks` store `boxes_a_year`; None where either is unknown.

    `for_storage` is a plan's least yard count, and `for_trucks` has one for each group of cranes.
    """

    def __init__(self, scenario: Scenario, work: Work, hours: float, boxes_a_year: float | None) -> None:
        self.work, self.hours, self.boxes_a_year = work, hours, boxes_a_year
        self.trucks = Trucks(work) if work.gate.is_asked_about else None
        self.for_trucks = self.trucks.fewest_cranes(hours) if self.trucks else (0, 0, 0)
        storage = Storage.of(scenario)
        self.blocks = storage.blocks_for(boxes_a_year) if storage and scenario.block and boxes_a_year else None
        self.for_storage = self.blocks * work.yard.step(IMPORT) if self.blocks and work.yard.cranes_a_block else 0
        self.most_blocks = scenario.block.available if scenario.block else None

    def least(self, group: int) -> int:
        if group == IMPORT:
            return max(self.for_storage, self.for_trucks[IMPORT])
        return self.for_trucks[EXPORT] if group == EXPORT else 0

    def narrowed(self, space: PlanSet) -> PlanSet:
        """Keep only the plans that meet these needs; or, if none does, those that come nearest."""
        if space.named:
            named = tuple(each for each in space.named if not self.unmet(each)) or space.named
            cranes = (tuple(sorted(set(counts))) for counts in zip(*named, strict=True))
            return space._replace(counts=(*cranes, space.fleets), named=named)
        for group in (IMPORT, EXPORT):
            counts = space.counts[group]
            space = space.having(group, [count for count in counts if count >= min(self.least(group), counts[-1])])
        return space

    def unmet(self, plan: Sequence[int]) -> list[str]:
        """Which of the needs a plan's yard does not meet."""
        found = []
        if plan[IMPORT] < self.for_storage or (self.most_blocks is not None and (self.blocks or 0) > self.most_blocks):
            found.append(STORAGE)
        if any(plan[side] < self.for_trucks[side] for side in (IMPORT, EXPORT)):
            found.append(TRUCKS)
        return found

    def sized_by(self, plan: Sequence[int], anyway: Sequence[int] | None) -> str:
        """Say what sets the plan's yard cranes: storage, trucks or vessels.

        Cranes that are there `anyway` are not put down to the vessels.
        """
        sides = [side for side in (IMPORT, EXPORT) if self.least(side)]
        if not any(plan[side] <= max(self.least(side), anyway[side] if anyway else 0) for side in sides):
            return VESSELS
        return STORAGE if self.for_storage >= max(self.for_trucks) else TRUCKS
