"""How plans use their equipment over a whole call: what every method delivers, and all that pricing needs."""

from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.terminal.plan import AGVS, ROAD
from acterm.terminal.records import StationRecord
from acterm.terminal.work import Work


class Usage(NamedTuple):
    """A row for each plan, or for each replication of one. Two-dimensional fields are (rows, equipment).

    What congestion adds to a drive counts as waiting. Only a list of calls has `crane_hours_at_vessels`: the hours that
    its quay cranes spend at vessels, all added up.
    """

    units: Ints
    hours: Floats
    duty_hours: Floats
    busy_hours: Floats
    stopped_hours: Floats
    lap_minutes: Floats
    wait_minutes: Floats
    other_wait_minutes: Floats | None = None
    crane_hours_at_vessels: Floats | None = None

    @property
    def paid_hours(self) -> Floats:
        return self.units * self.duty_hours

    @property
    def utilization(self) -> Floats:
        return self._share(self.busy_hours)

    @property
    def stopped_share(self) -> Floats:
        return np.asarray(np.minimum(self._share(self.stopped_hours), 1 - self.utilization))

    @property
    def waiting_share(self) -> Floats:
        return 1 - self.utilization - self.stopped_share

    def _share(self, hours: Floats) -> Floats:
        return share_of(hours, self.paid_hours)

    def mean(self) -> "Usage":
        means = (None if field is None else field.mean(axis=0, keepdims=True) for field in self[1:])
        return Usage._make((self.units[:1], *means))

    def with_other_moves(self, work: Work) -> "Usage":
        """With their work and its stoppages added, for the hours that each side is on duty."""
        if not work.other_moves:
            return self
        taken = np.array([work.cranes_taken_by_others(group) for group in range(self.units.shape[1])])
        at_work = work.others_beside_vehicles
        busy, stopped = at_work * self.duty_hours, (taken - at_work) * self.duty_hours
        return self._replace(busy_hours=self.busy_hours + busy, stopped_hours=self.stopped_hours + stopped)


def share_of(hours: Floats, paid_hours: Floats) -> Floats:
    """Of the hours on duty; 0 for equipment that the work does not use."""
    return np.asarray(
        np.minimum(np.divide(hours, paid_hours, out=np.zeros_like(paid_hours), where=paid_hours > 0), 1.0)
    )


def station_record(work: Work, usage: Usage, station: int, served_hours: float, wait_hours: float) -> StationRecord:
    """From one plan's usage, and the AGV-hours of being served and of waiting at this station.

    The road serves an AGV while it drives, and is as busy as the share of its capacity that is used.
    """
    if station == ROAD:
        count, duty_hours, served_hours = 1, float(usage.hours[0]), float(usage.busy_hours[0, AGVS])
        utilization, stopped = min(work.congestion * served_hours / duty_hours, 1.0), 0.0
    else:
        count, duty_hours = int(usage.units[0, station]), float(usage.duty_hours[0, station])
        utilization, stopped = float(usage.utilization[0, station]), float(usage.stopped_share[0, station])
    duty_hours = duty_hours or np.inf  # A few twin lifts can round a side's laps away.
    return {
        "station": work.name_of(station),
        "count": count,
        "utilization": utilization,
        "idle_rate": 1 - utilization - stopped,
        "stopped_share": stopped,
        "agvs_present": (served_hours + wait_hours) / duty_hours,
        "agvs_queueing": wait_hours / duty_hours,
        "wait_minutes": wait_hours * 60 / work.laps,
    }
