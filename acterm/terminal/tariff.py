"""Prices and power: from usage to cost, energy and CO2. Cost is linear in every price."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats
from acterm.scenario.model import Scenario
from acterm.terminal.plan import AGVS, EQUIPMENT, EXPORT, IMPORT
from acterm.terminal.usage import Usage
from acterm.terminal.work import Work

UNIT_PRICES = (*(f"{key}.cost" for key in EQUIPMENT[:-1]), "agvs.charging.cost")
BERTH, ENERGY = "berth_cost", "energy.price"


class Tariff(NamedTuple):
    """`prices` holds, by scenario key, the prices that apply to this call. Power is in kW for each kind."""

    prices: Mapping[str, float]
    working_kw: tuple[float, ...] = (0.0,) * len(EQUIPMENT)
    idle_kw: tuple[float, ...] = (0.0,) * len(EQUIPMENT)
    has_power: bool = False
    co2_kg_per_kwh: float | None = None
    sides_pooled: int = 0

    @classmethod
    def of(cls, scenario: Scenario, call: Work) -> "Tariff":
        sides = (scenario.import_yard_cranes, scenario.export_yard_cranes)
        yards = [side if call.station_of(group) in call.groups else None for group, side in enumerate(sides, start=1)]
        parts = (scenario.quay_cranes, *yards, scenario.agvs, scenario.agvs.charging)
        prices = {key: scenario.hourly_cost(part) for key, part in zip(UNIT_PRICES, parts, strict=True) if part}
        powers = [part.power if part else None for part in parts]
        sides_pooled = sum(map(bool, yards)) * call.pooled
        energy = scenario.energy if any(powers) else None
        if scenario.berth_cost:
            prices[BERTH] = scenario.berth_cost
        if energy and energy.price is not None:
            prices[ENERGY] = energy.price
        return cls(
            prices,
            _pooled([power.working if power else 0.0 for power in powers], sides_pooled),
            _pooled([power.idle if power else 0.0 for power in powers], sides_pooled),
            any(powers),
            energy.co2 if energy else None,
            sides_pooled,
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
        return np.array(_pooled([self.prices.get(key, 0.0) for key in UNIT_PRICES], self.sides_pooled))

    @property
    def per_duty_hour(self) -> Floats:
        """What one unit costs for each hour on duty, its idle power included."""
        return np.asarray(self.unit_prices + self.prices.get(ENERGY, 0.0) * np.array(self.idle_kw))

    @property
    def per_busy_hour(self) -> Floats:
        """What an hour of work adds to that."""
        return np.asarray(self.prices.get(ENERGY, 0.0) * np.subtract(self.working_kw, self.idle_kw))

    def kwh(self, usage: Usage) -> Floats:
        """Shape (rows, equipment)."""
        idle_hours = np.maximum(usage.paid_hours - usage.busy_hours, 0.0)
        return np.asarray(usage.busy_hours * self.working_kw + idle_hours * self.idle_kw)

    def breakdown(self, usage: Usage) -> dict[str, Floats]:
        """Cost by what it pays for: the plan's four kinds always, and whatever else has a price."""
        paid = usage.paid_hours * self.unit_prices
        parts = {name: paid[:, group] for group, name in enumerate(EQUIPMENT)}
        if UNIT_PRICES[-1] not in self.prices:
            del parts["chargers"]
        if BERTH in self.prices:
            parts["berth"] = usage.hours * self.berth
        if ENERGY in self.prices:
            parts["energy"] = self.kwh(usage).sum(axis=1) * self.prices[ENERGY]
        return parts

    def cost(self, usage: Usage) -> Floats:
        return np.asarray(np.sum(list(self.breakdown(usage).values()), axis=0))


def _pooled(values: list[float], sides: int) -> tuple[float, ...]:
    """A pool's figure is the mean of its sides'."""
    return (values[0], (values[IMPORT] + values[EXPORT]) / sides, 0.0, *values[AGVS:]) if sides else tuple(values)
