"""A formula for hand-overs, buffers, gangs, stoppages and loading orders, which no closed network describes exactly.

A stoppage lengthens the crane's time. An AGV that leaves early has its drive shortened by as much. A gang is taken for
a queue at each crane. A buffer takes away a part of the waiting that is left. Waiting for the right box lengthens the
drive, and a look-ahead leaves the AGVs beyond it idle. More equipment still never takes longer.
"""

from math import hypot
from statistics import fmean

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.terminal import ceilings
from acterm.terminal.exact import ExactModel
from acterm.terminal.plan import AGVS, EXPORT, IMPORT, ROAD, Plan
from acterm.terminal.records import StationRecord
from acterm.terminal.usage import station_record
from acterm.terminal.work import Phase

_QUEUE_AND_VISIT = 2  # Visits. At a yard that is half busy, the wait is as long as the visit.


class ApproximateModel(ExactModel):
    approximate = True

    def driving_minutes(self, phase: Phase) -> float:
        early = sum(visit.pace_minutes - visit.stopped_minutes - visit.standing_minutes for visit in phase.visits)
        return max(
            phase.driving_minutes - early + self._minutes_out_of_turn(phase),
            self.work.congestion * phase.driving_minutes,
        )

    def _minutes_out_of_turn(self, phase: Phase) -> float:
        """A load waits for those ahead of it on the list, the longer the more its way to the quay varies."""
        if not (self.work.sequence and phase.calls_at(EXPORT)):
            return 0.0
        fetch, work = phase.visits[-1], self.work
        drives = hypot(phase.visits[-2].drive_minutes, fetch.drive_minutes) * work.cv[AGVS]
        return hypot(drives, _QUEUE_AND_VISIT * fetch.minutes * work.cv[EXPORT]) / self.work.sequence

    def _fleets_at_work(self, phase: Phase, schedules: Ints, fleet: int) -> Floats:
        """Those in the look-ahead, and those that it lets be bound for the import yard. Shape (schedules, fleet)."""
        quay, stacking = phase.visits[0], [each for each in phase.visits if each.group == IMPORT]
        after = sum(quay.drive_minutes + each.standing_minutes for each in stacking)
        ahead = self.work.look_ahead or 0
        a_crane = ahead + after * min(ahead / (phase.free_lap_minutes - after + 1e-12), 1 / quay.pace_minutes)
        return np.asarray(np.minimum(np.arange(1, fleet + 1), a_crane * schedules[:, :1]))

    def minutes_between_laps(self, phase: Phase, schedules: Ints, fleet: int) -> Floats:
        least = ceilings.least_minutes(self.work, phase, schedules, np.arange(1, fleet + 1))
        waiting = np.maximum(super().minutes_between_laps(phase, schedules, fleet) - least, 0.0)
        minutes = least + waiting * fmean(1 / (1 + visit.slots) for visit in phase.visits)
        if not self.work.look_ahead:
            return np.asarray(minutes)
        at_work = self._fleets_at_work(phase, schedules, fleet)
        below, above = (np.take_along_axis(minutes, whole(at_work).astype(int) - 1, 1) for whole in (np.floor, np.ceil))
        return np.asarray(below + (above - below) * (at_work % 1))

    def stations(self, plan: Plan) -> list[StationRecord]:
        """The plan's waiting, shared out as in the network."""
        work, usage = self.work, self.usage([plan])
        waits = np.array([each["wait_minutes"] for each in super().stations(plan)])
        waits = waits if waits.any() else np.ones_like(waits)
        wait_hours = waits / waits.sum() * usage.wait_minutes[0] * work.laps / 60
        served = np.sum([phase.unit_hours(phase.standing) for phase in work.phases], axis=0)
        return [
            station_record(work, usage, station, 0.0 if station == ROAD else float(served[station]), float(hours))
            for station, hours in zip(work.stations, wait_hours, strict=True)
        ]
