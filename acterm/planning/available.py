"""The plans that a scenario offers: its available counts, less what a call cannot use or cannot keep up with."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import product
from typing import Any, TypeVar, cast

from acterm.errors import InputError
from acterm.scenario.model import Scenario
from acterm.scenario.ranges import Schedule
from acterm.terminal.plan import AGVS, EXPORT, IMPORT, Plan, Space
from acterm.terminal.records import Costed, Counts
from acterm.terminal.work import Work

_Record = TypeVar("_Record", bound=Costed)


class CannotKeepUp(InputError):
    """No plan has enough yard cranes for the other moves alone."""


class Available:
    """`named` schedules are the only ones to choose from."""

    def __init__(self, scenario: Scenario, call: Work, named: Sequence[Schedule] = ()) -> None:
        self.scenario, self.call, self.named = scenario, call, named
        self.sides = tuple(
            side.available if side else (0,) for side in (scenario.import_yard_cranes, scenario.export_yard_cranes)
        )
        yards = [counts if group in call.groups else (0,) for group, counts in enumerate(self.sides, IMPORT)]
        if scenario.yard and call.pooled:
            yards[0] = scenario.yard.available or _sums(*self.sides)
        self._all = Space(
            (scenario.quay_cranes.available, *yards, scenario.agvs.available), (), call.has_gangs, call.fewest_cranes
        )
        self.space = self.space_of(named) if named else self._keeping_up(self._all)

    def as_planned(self, schedule: Schedule) -> Schedule:
        """A pool as one count, and none for a side that the call does not use."""
        quay, imports, exports = schedule
        if self.call.pooled:
            return quay, imports + exports, 0
        return quay, imports * (IMPORT in self.call.groups), exports * (EXPORT in self.call.groups)

    def like(self, record: Counts) -> Plan | None:
        """Another scenario's plan in this one, unless it lacks a side that this call uses."""
        schedule = self.as_planned((record["quay_cranes"], record["import_yard_cranes"], record["export_yard_cranes"]))
        return Plan(*schedule, record["agvs"]) if all(schedule[group] for group in self.call.cranes) else None

    def space_of(self, schedules: Sequence[Schedule]) -> Space:
        """These schedules with the available fleets."""
        planned = list(dict.fromkeys(map(self.as_planned, schedules)))
        if not (named := tuple(filter(self._all.keeps_up, planned))):
            raise self._overrun(planned[0])
        cranes = (tuple(sorted(set(counts))) for counts in zip(*named, strict=True))
        return self._all._replace(counts=(*cranes, self._all.fleets), named=named)

    def _keeping_up(self, space: Space) -> Space:
        if not space.keeps_up(most := [counts[-1] for counts in space.counts]):
            raise self._overrun(most)
        for group in (IMPORT, EXPORT):
            space = space.having(group, [count for count in space.counts[group] if count >= space.fewest[group]])
        return space

    def _others(self, group: int) -> str:
        cranes = self.call.name_of(group).replace("_", " ")
        return f"other moves alone keep {self.call.cranes_taken_by_others(group):.3g} {cranes} busy"

    def _overrun(self, cranes: Sequence[int]) -> CannotKeepUp:
        group = next(group for group in range(AGVS) if cranes[group] < self._all.fewest[group])
        keys = [
            f"{key}.other_moves"
            for key in self.call.keys_of(group)
            if getattr(getattr(self.scenario, key), "other_moves", None)
        ]
        return CannotKeepUp(
            f"{' and '.join(keys)}: {self._others(group)}, so {cranes[group]} cannot keep up. "
            f"Allow at least {self._all.fewest[group]}, or give fewer other moves."
        )

    def notes(self) -> Iterator[str]:
        least = [counts[0] for counts in self._all.counts]
        rows: list[Sequence[int]] = list(map(self.as_planned, self.named)) if self.named else [least]
        for group in (IMPORT, EXPORT):
            if any(row[group] < self._all.fewest[group] for row in rows):
                yield (
                    f"{self._others(group).capitalize()}, so plans with fewer than {self._all.fewest[group]} "
                    "cannot keep up, and are ruled out."
                )
        sides = [side for side in (self.scenario.import_yard_cranes, self.scenario.export_yard_cranes) if side]
        if self.call.pooled and len(prices := {self.scenario.hourly_cost(side) for side in sides}) > 1:
            yield f"The yard pool's sides differ in price, so each crane costs their mean, {sum(prices) / 2:,.4g}."
        if self.call.pooled and len({side.power for side in sides}) > 1:
            yield "The yard pool's sides differ in power, so each crane takes their mean."

    def counts(self, plan: Plan) -> Counts:
        """A pool is divided between the sides as it was named, or else as they are available."""
        counts = cast("Counts", plan._asdict())
        if self.call.pooled:
            pool = plan.import_yard_cranes
            given = (row[1] for row in (*self.named, *self.scenario.schedules) if sum(row[1:]) == pool)
            imports = next(given, _import_part(pool, *self.sides))
            counts.update({"import_yard_cranes": imports, "export_yard_cranes": pool - imports, "yard_cranes": pool})
        return counts

    def divided(self, record: _Record) -> _Record:
        """A pool's record with its cranes, cost and energy divided between the sides."""
        if not self.call.pooled:
            return record
        shown = cast("dict[str, Any]", dict(record))
        pool = record["import_yard_cranes"]
        shown |= self.counts(Plan(record["quay_cranes"], pool, 0, record["agvs"]))
        imports = shown["import_yard_cranes"]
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
    """In proportion to the most available, and within what is available if that can be."""
    even, others = pool * first[-1] / (first[-1] + second[-1]), set(second)
    parts = [count for count in first if pool - count in others] or range(pool + 1)
    return min(parts, key=lambda count: (abs(count - even), -count))
