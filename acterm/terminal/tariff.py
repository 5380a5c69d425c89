"""Prices and power: from usage to cost, energy and CO2. Cost is linear in every price."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats
from acterm.scenario.model import Scenario
from acterm.scenario.rules import EQUIPMENT_KEYS
from acterm.terminal import assets
from acterm.terminal.plan import AGVS, CHARGERS, EQUIPMENT, IMPORT, POOL, QUAY
from acterm.terminal.usage import Usage
from acterm.terminal.work import Work
from acterm.terminal.yard import YardLayout

UNIT_PRICES, RUNNING, CREW = (
    tuple(f"{key}.{price}" for key in EQUIPMENT_KEYS) for price in ("cost", "running", "crew")
)
BERTH, ENERGY, BLOCK = "berth_cost", "energy.price", "yard.block.cost"


class Tariff(NamedTuple):
    """`prices` holds, by scenario key, the prices that apply to this call. Power is in kW for each kind.

    Landside cranes, and blocks that cranes are tied to, are paid for with the cranes that a plan counts.
    `landside_at_work` is how many work, on average. Over many calls spares are paid for too: `availability` is the
    share in service of the units that are paid for.
    """

    prices: Mapping[str, float]
    working_kw: tuple[float, ...] = (0.0,) * len(EQUIPMENT)
    idle_kw: tuple[float, ...] = (0.0,) * len(EQUIPMENT)
    has_power: bool = False
    co2_kg_per_kwh: float | None = None
    yard: YardLayout = YardLayout()
    landside_at_work: float = 0.0
    availability: tuple[float, ...] = (1.0,) * len(EQUIPMENT)

    @classmethod
    def of(cls, scenario: Scenario, work: Work) -> "Tariff":
        sides = (scenario.import_yard_cranes, scenario.export_yard_cranes)
        yards = [side if work.station_of(group) in work.groups else None for group, side in enumerate(sides, start=1)]
        parts = (scenario.quay_cranes, *yards, scenario.agvs, scenario.agvs.charging)
        prices = {key: scenario.hourly_cost(part) for key, part in zip(UNIT_PRICES, parts, strict=True) if part}
        for running, crew, part in zip(RUNNING, CREW, parts, strict=True):
            if part and part.running and part.cost is None:  # A stated cost is that of owning and running together.
                prices[running] = part.running
            if part and part.crew:
                prices[crew] = part.crew
        powers = [part.power if part else None for part in parts]
        energy = scenario.energy if any(powers) else None
        if work.yard.cranes_a_block and scenario.block and (a_block := scenario.hourly_cost(scenario.block)):
            prices[BLOCK] = a_block
        if scenario.berth_cost:
            prices[BERTH] = scenario.berth_cost
        if energy and energy.price is not None:
            prices[ENERGY] = energy.price
        return cls(
            prices,
            work.yard.by_station([power.working if power else 0.0 for power in powers]),
            work.yard.by_station([power.idle if power else 0.0 for power in powers]),
            any(powers),
            energy.co2 if energy else None,
            work.yard,
            sum(each.per_minute * each.visit.minutes for each in work.landside_moves),
            tuple(_availability(scenario, work, group) for group in range(len(EQUIPMENT))),
        )

    def at(self, key: str, price: float) -> "Tariff":
        return self._replace(prices={**self.prices, key: price})

    def only(self, key: str) -> "Tariff":
        """A tariff whose cost is the quantity that this price is paid on."""
        return self._replace(prices={key: 1.0})

    @property
    def berth(self) -> float:
        return self.prices.get(BERTH, 0.0)

    @property
    def unit_prices(self) -> Floats:
        """What an hour costs of each unit that a plan counts."""
        prices = self._machine_prices
        prices[IMPORT] += self._block_price
        return prices

    @property
    def _block_price(self) -> float:
        return self.prices.get(BLOCK, 0.0) / self.yard.step(IMPORT)

    @property
    def _machine_prices(self) -> Floats:
        return np.asarray(self._prices_of(UNIT_PRICES) * self.yard.paid_for_each)

    def _prices_of(self, keys: Sequence[str]) -> Floats:
        return np.array(self.yard.by_station([self.prices.get(key, 0.0) for key in keys]))

    @property
    def has_crews(self) -> bool:
        return any(key in self.prices for key in CREW)

    @property
    def per_duty_hour(self) -> Floats:
        """What one unit costs for each hour on duty in one call, its crew and its idle power included."""
        on_duty = self._prices_of(CREW) + self.prices.get(ENERGY, 0.0) * np.array(self.idle_kw)
        return np.asarray(self.unit_prices + on_duty * self.yard.paid_for_each)

    @property
    def per_busy_hour(self) -> Floats:
        """What an hour of work adds to that."""
        more_kw = np.subtract(self.working_kw, self.idle_kw)
        return np.asarray(self._prices_of(RUNNING) + self.prices.get(ENERGY, 0.0) * more_kw)

    def per_hour_of_many_calls(self, manned_share: float) -> Floats:
        """Roughly what one more unit costs for an hour of many calls, if it is manned for this share of the time."""
        for_spares = self._machine_prices * (np.reciprocal(self.availability) - 1)
        unmanned = (1 - manned_share) * self._prices_of(CREW) * self.yard.paid_for_each
        return np.asarray(self.per_duty_hour + for_spares - unmanned)

    def of_all_units(self, usage: Usage) -> tuple[Floats, Floats]:
        """The unit-hours that are paid and that are worked, landside cranes included. Shape (rows, equipment)."""
        busy_hours = np.array(usage.busy_hours, dtype=float)
        busy_hours[:, IMPORT] += self.landside_at_work * usage.duty_hours[:, IMPORT]
        return usage.paid_hours * self.yard.paid_for_each, busy_hours

    def kwh(self, usage: Usage) -> Floats:
        """Shape (rows, equipment)."""
        paid_hours, busy_hours = self.of_all_units(usage)
        idle_hours = np.maximum(paid_hours - busy_hours, 0.0)
        return np.asarray(busy_hours * self.working_kw + idle_hours * self.idle_kw)

    def running_costs(self, usage: Usage) -> Floats:
        """What is paid for the hours of work. Shape (rows, equipment)."""
        return np.asarray(self.of_all_units(usage)[1] * self._prices_of(RUNNING))

    def crew_costs(self, usage: Usage) -> Floats:
        """What is paid for the hours that units are manned. Shape (rows, equipment)."""
        return np.asarray(self._hours_to_man(usage) * self._prices_of(CREW))

    def manned_hours(self, usage: Usage) -> Floats:
        """The hours that the units which have a crew are manned, all added up."""
        return np.asarray(self._hours_to_man(usage) @ (self._prices_of(CREW) > 0))

    def _hours_to_man(self, usage: Usage) -> Floats:
        """The hours for which each kind's units need their crews, if they have any.

        In one call those are their hours on duty. Over many calls a quay crane is manned while it is at a vessel, and
        any other unit for the same share of the time, or for its own hours of work if those are more.
        """
        hours, busy_hours = self.of_all_units(usage)
        if usage.crane_hours_at_vessels is not None:
            hours_each = usage.crane_hours_at_vessels / usage.units[:, QUAY]
            hours = np.maximum(hours_each[:, None] * usage.units * self.yard.paid_for_each, busy_hours)
            hours[:, QUAY] = usage.crane_hours_at_vessels
        return hours

    def _owning_costs(self, usage: Usage) -> Floats:
        is_one_call = usage.crane_hours_at_vessels is None
        units = usage.units if is_one_call else assets.with_spares(usage.units, np.array(self.availability))
        return np.asarray(units * usage.duty_hours * self._machine_prices)

    def breakdown(self, usage: Usage) -> dict[str, Floats]:
        """Cost by what it pays for: the plan's four kinds always, and whatever else has a price.

        A kind's cost is that of owning, running and manning it.
        """
        paid = self._owning_costs(usage) + self.running_costs(usage) + self.crew_costs(usage)
        parts = {name: paid[:, group] for group, name in enumerate(EQUIPMENT)}
        if not any(keys[-1] in self.prices for keys in (UNIT_PRICES, RUNNING, CREW)):
            del parts["chargers"]
        if BERTH in self.prices:
            parts["berth"] = usage.hours * self.berth
        if ENERGY in self.prices:
            parts["energy"] = self.kwh(usage).sum(axis=1) * self.prices[ENERGY]
        if BLOCK in self.prices:
            parts["blocks"] = usage.paid_hours[:, IMPORT] * self._block_price
        return parts

    def by_kind(self, usage: Usage) -> dict[str, float]:
        """The cost of a usage with one row: owning each kind of equipment, and apart from that its operation."""
        owning, parts = self._owning_costs(usage)[0], self.breakdown(usage)
        found = {"quay_cranes": owning[QUAY], POOL: owning[IMPORT:AGVS].sum(), "agvs": owning[AGVS]}
        found |= {
            "chargers": owning[CHARGERS],
            "running": self.running_costs(usage).sum(),
            "crew": self.crew_costs(usage).sum(),
        }
        found |= {kind: parts[kind][0] for kind in ("blocks", "energy", "berth") if kind in parts}
        return {kind: float(cost) for kind, cost in found.items()}

    def cost(self, usage: Usage) -> Floats:
        return np.asarray(np.sum(list(self.breakdown(usage).values()), axis=0))


def _availability(scenario: Scenario, work: Work, group: int) -> float:
    """The share of a kind's units that is in service. A stated hourly cost is that of a unit in service."""
    parts = assets.sections_of(scenario, work, group) if group in (*work.groups, AGVS) else []
    return assets.availability_of(work, group, parts) if parts and all(part.cost is None for part in parts) else 1.0
