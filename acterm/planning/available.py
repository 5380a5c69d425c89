"""The plans that a scenario offers: its available counts, less what a call cannot use or cannot keep up with."""

from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from itertools import product
from typing import Any, TypeVar, cast

from acterm.errors import InputError
from acterm.scenario.model import Scenario
from acterm.scenario.ranges import Schedule
from acterm.terminal.plan import AGVS, EQUIPMENT, EXPORT, IMPORT, Plan, PlanSet
from acterm.terminal.records import Costed, Counts
from acterm.terminal.trucks import Trucks
from acterm.terminal.work import Work

_Record = TypeVar("_Record", bound=Costed)


class CannotKeepUp(InputError):
    """No plan has enough yard cranes for the other moves alone."""


class AvailablePlans:
    """The plans that a scenario offers for some work.

    `named` schedules are the only ones to choose from. Schedules that are given to it are as users type them.

    `on_a_vessel` is the most quay cranes that one call can take. It `limits_the_quay` if it rules any plan out.
    """

    def __init__(
        self, scenario: Scenario, work: Work, named: Sequence[Schedule] = (), on_a_vessel: int | None = None
    ) -> None:
        self.scenario, self.work, self.yard, self.named = scenario, work, work.yard, named
        self.sides = tuple(
            side.available if side else (0,) for side in (scenario.import_yard_cranes, scenario.export_yard_cranes)
        )
        quay = scenario.quay_cranes.available
        if on_a_vessel and not named:
            quay = tuple(count for count in quay if count <= on_a_vessel) or quay[:1]
        self.limits_the_quay = quay != scenario.quay_cranes.available
        counts = (quay, *self._yard_counts(), scenario.agvs.available)
        self._all = PlanSet(counts, (), work.has_gangs, work.fewest_cranes)
        self.space = self.space_of(named) if named else self._keeping_up(self._all)

    def _yard_counts(self) -> list[tuple[int, ...]]:
        if not self.yard.pooled:
            return [counts if side in self.work.groups else (0,) for side, counts in enumerate(self.sides, IMPORT)]
        pools = (self.scenario.yard.available if self.scenario.yard else None) or _sums(*self.sides)
        size = self.yard.cranes_a_block or 1
        return [tuple(self.yard.in_plan(IMPORT, pool) for pool in pools if pool % size == 0), (0,)]

    def as_planned(self, schedule: Schedule) -> Schedule:
        """Turn a typed schedule into a plan's counts: one count for a pool, and 0 for a side that has no work."""
        quay, imports, exports = self.yard.as_planned(schedule)
        return quay, imports if IMPORT in self.work.groups else 0, exports if EXPORT in self.work.groups else 0

    def like(self, record: Counts) -> Plan | None:
        """Translate another scenario's plan into this one's counts. None if it lacks a side that this work uses."""
        schedule = self.as_planned((record["quay_cranes"], record["import_yard_cranes"], record["export_yard_cranes"]))
        return Plan(*schedule, record["agvs"]) if all(schedule[group] for group in self.work.cranes) else None

    def space_of(self, schedules: Sequence[Schedule]) -> PlanSet:
        """The plans that have one of these schedules and any available fleet."""
        planned = list(dict.fromkeys(map(self.as_planned, schedules)))
        if not (named := tuple(filter(self._all.keeps_up, planned))):
            raise self._overrun(planned[0])
        cranes = (tuple(sorted(set(counts))) for counts in zip(*named, strict=True))
        return self._all._replace(counts=(*cranes, self._all.fleets), named=named)

    def _keeping_up(self, space: PlanSet) -> PlanSet:
        """Drop the plans with too few yard cranes for the other moves, or for the trucks' wait at landside cranes."""
        if not space.keeps_up(most := [counts[-1] for counts in space.counts]):
            raise self._overrun(most)
        for group in (IMPORT, EXPORT):
            least = max(space.fewest[group], min(self.for_trucks, most[group]) if group == IMPORT else 0)
            space = space.having(group, [count for count in space.counts[group] if count >= least])
        return space

    @cached_property
    def for_trucks(self) -> int:
        """The least yard count with enough landside cranes. Their wait does not depend on the vessels."""
        return Trucks(self.work).fewest_cranes(0.0)[IMPORT] if self.work.landside_moves else 0

    def _others(self, group: int) -> str:
        if self.work.landside_moves:
            taken = sum(each.cranes_taken for each in self.work.landside_moves)
            return f"other moves alone keep {taken:.3g} landside cranes busy"
        cranes = self.yard.name_of(group).replace("_", " ")
        return f"other moves alone keep {self.work.cranes_taken_by_others(group):.3g} {cranes} busy"

    def _spelt(self, group: int, count: int) -> str:
        if not self.yard.cranes_a_block:
            return str(count)
        blocks = self.yard.blocks(count)
        return f"{self.yard.in_all(group, count)} yard cranes ({blocks} {'block' if blocks == 1 else 'blocks'})"

    def _overrun(self, cranes: Sequence[int]) -> CannotKeepUp:
        group = next(group for group in range(AGVS) if cranes[group] < self._all.fewest[group])
        moves = (*self.work.other_moves, *self.work.landside_moves)
        sides = [each.visit.group for each in moves if self.yard.station_of(each.visit.group) == group]
        return CannotKeepUp(
            f"{' and '.join(f'{EQUIPMENT[side]}.other_moves' for side in sides)}: {self._others(group)}, "
            f"so {self._spelt(group, cranes[group])} cannot keep up. "
            f"Allow at least {self._spelt(group, self._all.fewest[group])}, or give fewer other moves."
        )

    def notes(self) -> Iterator[str]:
        """Say which plans were ruled out, and where a pool takes the mean of its sides."""
        least = [counts[0] for counts in self._all.counts]
        rows: list[Sequence[int]] = list(map(self.as_planned, self.named)) if self.named else [least]
        if not self.named and self.for_trucks > max(least[IMPORT], self._all.fewest[IMPORT]):
            yield f"Keeping to yard.truck_wait takes at least {self._spelt(IMPORT, self.for_trucks)}."
        else:
            for group in (IMPORT, EXPORT):
                if any(row[group] < self._all.fewest[group] for row in rows):
                    yield (
                        f"{self._others(group).capitalize()}, so plans with fewer than "
                        f"{self._spelt(group, self._all.fewest[group])} cannot keep up, and are ruled out."
                    )
        if self.yard.pooled:
            sides = [getattr(self.scenario, key) for key in self.yard.keys_of(IMPORT)]
            if len(prices := set(map(self.scenario.hourly_cost, sides))) > 1:
                mean = sum(prices) / 2
                yield f"The yard pool's sides differ in hourly cost, so each crane costs their mean, {mean:,.4g}."
            if len({side.power for side in sides}) > 1:
                yield "The yard pool's sides differ in power, so each crane takes their mean."

    def counts(self, plan: Plan) -> Counts:
        """A plan's counts as users read them. A pool is divided as it was named, or else as its sides are available."""
        counts = cast("Counts", plan._asdict())
        if self.yard.pooled:
            pool = self.yard.in_all(IMPORT, plan[IMPORT])
            given = (row[1] for row in (*self.named, *self.scenario.schedules) if sum(row[1:]) == pool)
            imports = next(given, _import_part(pool, *self.sides))
            counts.update({"import_yard_cranes": imports, "export_yard_cranes": pool - imports, "yard_cranes": pool})
        if self.yard.cranes_a_block:
            counts["blocks"] = self.yard.blocks(plan[IMPORT])
        if self.yard.landside:
            counts["landside_cranes"] = counts["blocks"] * self.yard.landside
        return counts

    def divided(self, record: _Record) -> _Record:
        """A record with the counts that users read, and a pool's cost and energy divided between its sides."""
        if not self.yard.pooled:
            return record
        shown = cast("dict[str, Any]", dict(record))
        shown |= self.counts(Plan.of(record))
        imports, pool = shown["import_yard_cranes"], shown["yard_cranes"]
        shown["export_yard_utilization"] = shown["import_yard_utilization"]
        for kind in (kind for kind in ("cost", "kwh") if f"{kind}_import_yard_cranes" in shown):
            whole = shown[f"{kind}_import_yard_cranes"]
            shown[f"{kind}_import_yard_cranes"] = whole * imports / pool
            shown[f"{kind}_export_yard_cranes"] = whole * (pool - imports) / pool
        return cast("_Record", shown)


@cache
def _sums(first: tuple[int, ...], second: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(sorted(set(map(sum, product(first, second)))))


@cache
def _import_part(pool: int, first: tuple[int, ...], second: tuple[int, ...]) -> int:
    """How many of a pool's cranes to show on the import side: in proportion to what each side has available."""
    even, others = pool * first[-1] / (first[-1] + second[-1]), set(second)
    parts = [count for count in first if pool - count in others] or range(pool + 1)
    return min(parts, key=lambda count: (abs(count - even), -count))
