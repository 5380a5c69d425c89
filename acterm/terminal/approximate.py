"""A formula for hand-overs, buffers, gangs and stoppages, which no closed network describes exactly.

A stoppage lengthens the crane's time. An AGV that leaves early has its drive shortened by as much. A gang is taken for
a queue at each crane. A buffer takes away a part of the waiting that is left. More equipment still never takes longer.
"""

from statistics import fmean

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.terminal import capacity
from acterm.terminal.call import Phase
from acterm.terminal.exact import ExactModel
from acterm.terminal.plan import ROAD, Plan
from acterm.terminal.records import StationRecord
from acterm.terminal.usage import station_record


class ApproximateModel(ExactModel):
    approximate = True

    def driving_minutes(self, phase: Phase) -> float:
        early = sum(visit.pace_minutes - visit.stopped_minutes - visit.standing_minutes for visit in phase.visits)
        return max(phase.driving_minutes - early, self.call.congestion * phase.driving_minutes)

    def minutes_between_laps(self, phase: Phase, schedules: Ints, fleet: int) -> Floats:
        least = capacity.least_minutes(self.call, phase, schedules, np.arange(1, fleet + 1))
        waiting = np.maximum(super().minutes_between_laps(phase, schedules, fleet) - least, 0.0)
        return np.asarray(least + waiting * fmean(1 / (1 + visit.slots) for visit in phase.visits))

    def stations(self, plan: Plan) -> list[StationRecord]:
        """The plan's waiting, shared out as in the network."""
        call, usage = self.call, self.usage([plan])
        waits = np.array([each["wait_minutes"] for each in super().stations(plan)])
        waits = waits if waits.any() else np.ones_like(waits)
        wait_hours = waits / waits.sum() * usage.wait_minutes[0] * call.laps / 60
        served = np.sum([phase.unit_hours(phase.standing) for phase in call.phases], axis=0)
        return [
            station_record(call, usage, station, 0.0 if station == ROAD else float(served[station]), float(hours))
            for station, hours in zip(call.stations, wait_hours, strict=True)
        ]
