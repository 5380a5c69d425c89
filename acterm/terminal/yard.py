"""How the yard's cranes are arranged, and how much its blocks store."""

from collections.abc import Sequence
from math import ceil
from typing import NamedTuple

from acterm.scenario.model import Scenario, YardCranes
from acterm.scenario.ranges import MOST, Schedule
from acterm.scenario.spellings import Queue
from acterm.terminal.plan import AGVS, EQUIPMENT, EXPORT, IMPORT, POOL, STATIONS

_USUAL_FILL, _USUAL_PEAK = 0.8, 1.2
_ROUNDING = 1e-9


class YardLayout(NamedTuple):
    """Two sides, one pool, or a pool of blocks with `cranes_a_block` each, of which `landside` serve only other moves.

    A plan counts the cranes that serve vehicles, and a pool's all under the import side's number. Users type and read
    counts of all cranes. `sides` are those that the scenario has a section for.
    """

    sides: tuple[int, ...] = (IMPORT, EXPORT)
    pooled: bool = False
    cranes_a_block: int = 0
    landside: int = 0

    @classmethod
    def of(cls, scenario: Scenario) -> "YardLayout":
        sides = tuple(side for side in (IMPORT, EXPORT) if getattr(scenario, EQUIPMENT[side]))
        if (block := scenario.block) and block.cranes:
            return cls(sides, True, block.cranes, block.landside or 0)
        return cls(sides, scenario.is_pooled)

    @property
    def pooling_key(self) -> str | None:
        """The scenario key that makes the yard one pool."""
        if self.cranes_a_block:
            return "yard.block.cranes"
        return "yard.pooled" if self.pooled else None

    def station_of(self, group: int) -> int:
        return IMPORT if self.pooled and group == EXPORT else group

    def is_pool(self, station: int) -> bool:
        return self.pooled and station == IMPORT

    def name_of(self, station: int) -> str:
        return POOL if self.is_pool(station) else STATIONS[station]

    def keys_of(self, station: int) -> tuple[str, ...]:
        """The scenario's sections for a group."""
        return tuple(EQUIPMENT[side] for side in self.sides) if self.is_pool(station) else (EQUIPMENT[station],)

    def cranes_at(self, scenario: Scenario, side: int) -> YardCranes | None:
        """A pool with one side's section has that side's cranes."""
        if self.pooled and len(self.sides) == 1:
            side = self.sides[0]
        cranes: YardCranes | None = getattr(scenario, EQUIPMENT[side])
        return cranes

    def queue_at(self, scenario: Scenario, side: int) -> Queue:
        cranes = self.cranes_at(scenario, side)
        return scenario.queue_of(cranes) if cranes else "shared"

    def _has_blocks(self, group: int) -> bool:
        return group == IMPORT and self.cranes_a_block > 0

    def step(self, group: int) -> int:
        """The least by which a plan's count of any group can change: one unit, or one block."""
        return self.cranes_a_block - self.landside if self._has_blocks(group) else 1

    def most(self, group: int) -> int:
        """The largest count of any group that a plan may have."""
        return self.in_plan(group, MOST[self.name_of(group)])

    def blocks(self, count: int) -> int:
        """The blocks behind a plan's yard count, where cranes are tied to them."""
        return -(-count // self.step(IMPORT))

    def in_all(self, group: int, count: int) -> int:
        """A plan's count of any group as users know it: in whole blocks, landside cranes included."""
        return self.blocks(count) * self.cranes_a_block if self._has_blocks(group) else count

    def in_plan(self, group: int, count: int) -> int:
        """The other way round. Cranes that make no whole block do not count."""
        return count // self.cranes_a_block * self.step(group) if self._has_blocks(group) else count

    def as_planned(self, typed: Schedule) -> Schedule:
        quay, imports, exports = typed
        return (quay, self.in_plan(IMPORT, imports + exports), 0) if self.pooled else typed

    def as_typed(self, planned: Sequence[int]) -> tuple[int, ...]:
        """A plan's cranes as --schedule takes them."""
        return (planned[0], self.in_all(IMPORT, planned[IMPORT])) if self.pooled else tuple(planned[:AGVS])

    @property
    def paid_for_each(self) -> tuple[float, ...]:
        """For each kind of equipment, the units that are paid for each one that a plan counts."""
        return tuple(self.in_all(group, self.step(group)) / self.step(group) for group in range(len(EQUIPMENT)))

    def by_station(self, values: Sequence[float]) -> tuple[float, ...]:
        """From a figure for each kind of equipment. A pool's is the mean of its sides'."""
        if not (self.pooled and self.sides):
            return tuple(values)
        return (values[0], (values[IMPORT] + values[EXPORT]) / len(self.sides), 0.0, *values[AGVS:])


class Storage(NamedTuple):
    """`slots` are TEU: those of one block if the yard has blocks, and else those of the whole yard."""

    slots: float
    boxes_a_slot: float  # Across the quay in a year.

    @classmethod
    def of(cls, scenario: Scenario) -> "Storage | None":
        """A box that is transshipped crosses the quay twice, and stays once."""
        yard, demand = scenario.yard, scenario.demand
        if not (yard and yard.dwell and demand and demand.teu_per_box):
            return None
        slots = yard.block.slots if yard.block else yard.slots
        stay_days = yard.dwell * (yard.peak or _USUAL_PEAK) * (1 - (demand.transshipment or 0.0) / 2)
        return cls(slots, (yard.fill or _USUAL_FILL) * 365 / stay_days / demand.teu_per_box) if slots else None

    def boxes_a_year(self, blocks: int = 1) -> float:
        return blocks * self.slots * self.boxes_a_slot

    def slots_for(self, boxes_a_year: float) -> float:
        return boxes_a_year / self.boxes_a_slot

    def blocks_for(self, boxes_a_year: float) -> int:
        return ceil(self.slots_for(boxes_a_year) / self.slots - _ROUNDING)


def block_batches(scenario: Scenario, first_year: int) -> list[tuple[int, float]]:
    """The blocks that are owned or on order, as `Holding.batches` gives them.

    Where cranes are tied to them, a block came with its cranes, unless the blocks have an `age` of their own.
    """
    if not (block := scenario.block) or not block.cranes:
        return block.batches(first_year) if block else []
    sides = filter(None, (scenario.import_yard_cranes, scenario.export_yard_cranes))
    blocks: dict[float, int] = {}
    cranes = 0
    for count, year in sorted((batch for side in sides for batch in side.batches(first_year)), key=lambda b: b[1]):
        entered = year if block.age is None or year > first_year else first_year - block.age
        whole, cranes = divmod(cranes + count, block.cranes)
        blocks[entered] = blocks.get(entered, 0) + whole
    return [(count, year) for year, count in blocks.items() if count]
