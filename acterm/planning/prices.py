"""What plans cost over a list of calls, as arrays for a search."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.berths.service import Outcomes
from acterm.terminal.plan import CHARGERS
from acterm.terminal.tariff import Tariff
from acterm.terminal.work import Work

_MANY = 1000  # Units, over which the rounding up of spares no longer shows in a mean price.


class Prices(NamedTuple):
    """The prices of one list's work.

    `equipment` gives what plans cost for periods of so many hours, and `unit_prices` what one unit of each kind adds
    to that. `berth` is paid for each vessel's hour in port. The `fixed` cost is that of the work, whatever the plan.
    """

    equipment: Callable[[Ints, Floats], Floats]
    unit_prices: Floats
    berth: float
    fixed: float

    @classmethod
    def by_the_hour(cls, tariff: Tariff, work: Work) -> "Prices":
        """All equipment is paid for from the first arrival to the last departure."""
        prices = tariff.per_duty_hour[:CHARGERS]
        overhead = tariff.per_duty_hour[CHARGERS] * work.chargers + tariff.per_busy_hour @ work.others_at_work
        fixed = float(tariff.per_busy_hour @ work.busy_hours)
        return cls(lambda plans, hours: (plans @ prices + overhead) * hours, prices, tariff.berth, fixed)

    @classmethod
    def of_owning(cls, tariff: Tariff, work: Work, owning: Callable[[Ints], Floats], hours: float) -> "Prices":
        """Equipment costs what `owning` gives and its idle energy, for these hours whenever the last vessel leaves."""
        idle_energy = hours * (tariff.per_duty_hour - tariff.unit_prices)[:CHARGERS]
        unit_prices = owning(_MANY * np.eye(CHARGERS, dtype=np.int64)) / _MANY + idle_energy
        fixed = float(tariff.per_busy_hour @ work.busy_hours)
        return cls(lambda plans, _: owning(plans) + plans @ idle_energy, unit_prices, tariff.berth, fixed)

    def cost(self, plans: Ints, outcomes: Outcomes) -> Floats:
        return np.asarray(self.equipment(plans, outcomes.period_hours) + self.berth * outcomes.port_hours + self.fixed)
