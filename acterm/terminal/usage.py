"""How plans use their equipment over a whole call: what every method delivers, and all that pricing needs."""

from typing import NamedTuple

import numpy as np

from acterm.queueing import Floats, Ints
from acterm.terminal.records import StationRecord


class Usage(NamedTuple):
    """A row for each plan, or for each replication of one. Two-dimensional fields are (rows, equipment)."""

    units: Ints
    hours: Floats
    duty_hours: Floats
    busy_hours: Floats
    lap_minutes: Floats
    wait_minutes: Floats

    @property
    def paid_hours(self) -> Floats:
        return self.units * self.duty_hours

    @property
    def utilization(self) -> Floats:
        """Of the hours on duty; 0 for equipment that the call does not use."""
        paid = self.paid_hours
        return np.asarray(np.minimum(np.divide(self.busy_hours, paid, out=np.zeros_like(paid), where=paid > 0), 1.0))

    def mean(self) -> "Usage":
        return Usage(self.units[:1], *(field.mean(axis=0, keepdims=True) for field in self[1:]))


def station_record(name: str, count: int, utilization: float, queueing: float, wait_minutes: float) -> StationRecord:
    return {
        "station": name,
        "count": count,
        "utilization": utilization,
        "idle_rate": 1 - utilization,
        "agvs_present": queueing + utilization * count,
        "agvs_queueing": queueing,
        "wait_minutes": wait_minutes,
    }
