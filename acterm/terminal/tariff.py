"""Prices and power: from usage to cost, energy and CO2. Cost is linear in every price."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats
from acterm.scenario.model import Scenario
from acterm.terminal.plan import EQUIPMENT, IMPORT
from acterm.terminal.usage import Usage
from acterm.terminal.work import Work
from acterm.terminal.yard import YardLayout

UNIT_PRICES = (*(f"{key}.cost" for key in EQUIPMENT[:-1]), "agvs.charging.cost")
BERTH, ENERGY, BLOCK = "berth_cost", "energy.price", "yard.block.cost"


class Tariff(NamedTuple):
    """`prices` holds, by scenario key, the prices that apply to this call. Power is in kW for each kind.

    Landside cranes, and blocks that cranes are tied to, are paid for with the cranes that a plan counts.
    `landside_at_work` is how many work, on average.
    """

    prices: Mapping[str, float]
    working_kw: tuple[float, ...] = (0.0,) * len(EQUIPMENT)
    idle_kw: tuple[float, ...] = (0.0,) * len(EQUIPMENT)
    has_power: bool = False
    co2_kg_per_kwh: float | None = None
    yard: YardLayout = YardLayout()
    landside_at_work: float = 0.0

    @classmethod
    def of(cls, scenario: Scenario, work: Work) -> "Tariff":
        sides = (scenario.import_yard_cranes, scenario.export_yard_cranes)
        yards = [side if work.station_of(group) in work.groups else None for group, side in enumerate(sides, start=1)]
        parts = (scenario.quay_cranes, *yards, scenario.agvs, scenario.agvs.charging)
        prices = {key: scenario.hourly_cost(part) for key, part in zip(UNIT_PRICES, parts, strict=True) if part}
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
        prices = self.yard.by_station([self.prices.get(key, 0.0) for key in UNIT_PRICES])
        return np.asarray(np.multiply(prices, self.yard.paid_for_each))

    @property
    def per_duty_hour(self) -> Floats:
        """What one unit costs for each hour on duty, its idle power included."""
        idle_kw = np.multiply(self.idle_kw, self.yard.paid_for_each)
        return np.asarray(self.unit_prices + self.prices.get(ENERGY, 0.0) * idle_kw)

    @property
    def per_busy_hour(self) -> Floats:
        """What an hour of work adds to that."""
        return np.asarray(self.prices.get(ENERGY, 0.0) * np.subtract(self.working_kw, self.idle_kw))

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

    def breakdown(self, usage: Usage) -> dict[str, Floats]:
        """Cost by what it pays for: the plan's four kinds always, and whatever else has a price."""
        paid = usage.paid_hours * self._machine_prices
        parts = {name: paid[:, group] for group, name in enumerate(EQUIPMENT)}
        if UNIT_PRICES[-1] not in self.prices:
            del parts["chargers"]
        if BERTH in self.prices:
            parts["berth"] = usage.hours * self.berth
        if ENERGY in self.prices:
            parts["energy"] = self.kwh(usage).sum(axis=1) * self.prices[ENERGY]
        if BLOCK in self.prices:
            parts["blocks"] = usage.paid_hours[:, IMPORT] * self._block_price
        return parts

    def cost(self, usage: Usage) -> Floats:
        return np.asarray(np.sum(list(self.breakdown(usage).values()), axis=0))
