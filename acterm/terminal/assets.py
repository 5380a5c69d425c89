"""Equipment, blocks and quay as things that are owned, bought and worn out."""

from collections.abc import Iterator, Mapping, Sequence
from math import ceil, floor
from statistics import fmean
from typing import Literal, NamedTuple

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.scenario.editing import value_at
from acterm.scenario.loader import KeyProblems
from acterm.scenario.model import Equipment, Finance, Purchase, Scenario
from acterm.scenario.ranges import MOST
from acterm.scenario.sections import Problem
from acterm.terminal.plan import AGVS, CHARGERS, IMPORT, Plan
from acterm.terminal.work import Work
from acterm.terminal.yard import block_batches

BLOCKS, EXTENSIONS = "blocks", "quay"
_ROUNDING = 1e-9
Kind = Literal["growth", "replacement"]


class Batch(NamedTuple):
    """Units that enter service together, at a point in a calendar year. `kind` is None if they were there already.

    Their `life` is 0 where none is given.
    """

    units: int
    enters: float
    life: float
    kind: Kind | None = None

    @property
    def year(self) -> int:
        return floor(self.enters + _ROUNDING)


class Asset(NamedTuple):
    """One kind of thing that is owned and bought.

    `batches` are owned at the start, or on order. A pool has the means of its sides, but for its batches' lives.

    `group` is the count of a plan that it provides, if any. They come in `lots` of so many units, each of which adds
    `step` to that count: a block's cranes are one lot. No fewer than `least_order` enter service in one year.
    """

    name: str
    keys: tuple[str, ...]
    batches: tuple[Batch, ...]
    price: float
    life: float
    upkeep: float
    lead_time: float
    group: int | None = None
    lot: int = 1
    step: int = 1
    availability: float = 1.0
    least_order: int = 1

    def owned_in(self, year: int | None) -> int:
        """How many have entered service by this year, whatever their age. With no year, those on order count too."""
        return sum(batch.units for batch in self.batches if year is None or batch.year <= year)

    def past_life(self, year: int | None) -> int:
        """How many of those that are owned have reached the end of their life before this year starts."""
        return sum(each.units for each in self.batches if year and each.life and each.enters + each.life <= year)

    def in_service(self, owned: int) -> int:
        """The count of a plan that so many owned units provide, after spares."""
        return floor(owned * self.availability + _ROUNDING) // self.lot * self.step

    def to_own(self, in_service: Ints) -> Ints:
        """How many must be owned to provide these counts of a plan."""
        return with_spares(-(-in_service // self.step) * self.lot, self.availability)

    def order_year(self, enters: float) -> int:
        """The year in which a unit has to be ordered, to enter service at this point."""
        return floor(enters - self.lead_time + _ROUNDING)

    def first_arrival(self, finance: Finance) -> float:
        """The first year in which a new one can be in service."""
        if finance.first_order_year is None:
            return -np.inf
        return ceil(finance.first_order_year + self.lead_time - _ROUNDING)


def with_spares(in_service: Ints, availability: Floats | float) -> Ints:
    """How many units must be owned to have so many in service."""
    return np.ceil(in_service / availability - _ROUNDING).astype(np.int64)


def sections_of(scenario: Scenario, work: Work, group: int) -> list[Equipment]:
    """The scenario's sections for one kind of equipment. A pool may have two."""
    return [value_at(scenario, key) for key in _keys_of(work, group)]


def _keys_of(work: Work, group: int) -> tuple[str, ...]:
    return ("agvs.charging",) if group == CHARGERS else work.yard.keys_of(group)


def availability_of(work: Work, group: int, parts: Sequence[Equipment]) -> float:
    """The share of a kind's units that is in service. No spare can stand in for a crane that is tied to its block."""
    is_tied = group == IMPORT and work.yard.cranes_a_block
    return 1.0 if is_tied else fmean(part.availability or 1.0 for part in parts)


def of(scenario: Scenario, work: Work, first_year: int) -> list[Asset]:
    """The assets that this work uses, in the order of a plan; and then blocks and quay, where the scenario has them."""
    found, yard = [], work.yard
    for group in sorted({*work.groups, AGVS}):
        keys, parts = _keys_of(work, group), sections_of(scenario, work, group)
        batches = [
            Batch(units, enters, part.life or 0.0) for part in parts for units, enters in part.batches(first_year)
        ]
        is_tied = group == IMPORT and yard.cranes_a_block
        found.append(
            _asset(scenario, yard.name_of(group), keys, batches)._replace(
                group=group,
                lot=yard.in_all(group, yard.step(group)),
                step=yard.step(group),
                availability=availability_of(work, group, parts),
                least_order=1 if is_tied else max(part.least_order or 1 for part in parts),
            )
        )
    if scenario.block:
        batches = [Batch(*batch, scenario.block.life or 0.0) for batch in block_batches(scenario, first_year)]
        blocks = _asset(scenario, BLOCKS, ("yard.block",), batches)
        blocks = blocks._replace(least_order=scenario.block.least_order or 1)
        found.append(blocks._replace(group=IMPORT, step=yard.step(IMPORT)) if yard.cranes_a_block else blocks)
    if scenario.quay and scenario.quay.extension:
        found.append(_asset(scenario, EXTENSIONS, ("quay.extension",), []))
    return found


def _asset(scenario: Scenario, name: str, keys: tuple[str, ...], batches: Sequence[Batch]) -> Asset:
    parts: list[Purchase] = [value_at(scenario, key) for key in keys]
    return Asset(
        name=name,
        keys=keys,
        batches=tuple(batches),
        price=fmean(part.price or 0.0 for part in parts),
        life=fmean(part.life or 0.0 for part in parts),
        upkeep=fmean(part.upkeep or 0.0 for part in parts),
        lead_time=fmean(part.lead_time or 0.0 for part in parts),
    )


def plan_of(assets: Sequence[Asset], owned: Mapping[str, int]) -> Plan:
    """The plan that these units put in service. Tied cranes need their blocks, and blocks their cranes."""
    return Plan._make(
        min((asset.in_service(owned[asset.name]) for asset in assets if asset.group == group), default=0)
        for group in range(CHARGERS)
    )


def in_service(assets: Sequence[Asset], year: int | None) -> Plan:
    return plan_of(assets, {asset.name: asset.owned_in(year) for asset in assets})


def worn_out_notes(scenario: Scenario, assets: Sequence[Asset], year: int | None) -> Iterator[str]:
    for asset in (asset for asset in assets if asset.past_life(year)):
        name = scenario.agvs.plural if asset.group == AGVS else asset.name.replace("_", " ")
        count, verb = asset.past_life(year), "is past its" if asset.past_life(year) == 1 else "are past their"
        yield f"Of the {asset.owned_in(year):,} {name} that are owned in {year}, {count:,} {verb} life."


def check(scenario: Scenario, assets: Sequence[Asset], most: Sequence[int], needed: str, mend: str) -> None:
    """Raises KeyProblems where a section lacks the `needed` key, or where more is owned than the `most` available."""
    problems: list[Problem] = []
    for asset in assets:
        if asset.group == CHARGERS:
            continue
        lacking = [key for key in asset.keys if value_at(scenario, f"{key}.{needed}") is None]
        if needed == "price" or len(lacking) == len(asset.keys):
            problems += [((*key.split("."), needed), f"is missing. {mend}") for key in lacking]
        owned = asset.owned_in(None)
        if asset.group is not None and asset.name != BLOCKS and asset.in_service(owned) > most[asset.group]:
            serving, limit = (count // asset.step * asset.lot for count in (asset.in_service(owned), most[asset.group]))
            cause = f"{owned:,} put {serving:,} in service, and at most {limit:,} are `available`"
            advice = f"Raise `available` to {serving} or more."
            if serving > MOST[asset.name]:
                advice = f"That is past the limit of {MOST[asset.name]:,} for any plan. Check the count."
            problems.append(((asset.keys[0], "owned"), f"{cause}. {advice}"))
    if problems:
        raise KeyProblems(*problems)
