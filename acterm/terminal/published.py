"""The formula that reproduces Tables 2 and 3 of Zhang, Li and Wu (2022). It understates waiting."""

from collections.abc import Sequence

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.queueing import occupancy
from acterm.terminal.exact import ExactModel
from acterm.terminal.plan import Plan
from acterm.terminal.records import StationRecord
from acterm.terminal.usage import Usage
from acterm.terminal.work import Phase


class PublishedModel(ExactModel):
    """Hours from a lap whose wait at each group is the exact queue divided by capacity, and not by throughput.

    Utilization and queues remain those of the exact model: by the formula's hours, cranes can be over 100% busy.
    """

    monotone = False

    def minutes_between_laps(self, phase: Phase, schedules: Ints, fleet: int) -> Floats:
        network = list(self.network(phase, schedules).values())
        lap_minutes = np.full((len(schedules), fleet), phase.free_lap_minutes)
        for index, station in enumerate(network[:-1]):
            queueing = station.queueing(fleet)
            for column, chance in enumerate(occupancy(network, index, range(1, fleet + 1))):
                queue = (chance * queueing[:, : column + 2]).sum(axis=1)
                lap_minutes[:, column] += queue * station.demand / station.servers
        return np.asarray(lap_minutes / np.arange(1, fleet + 1))

    def usage(self, plans: Sequence[Plan]) -> Usage:
        usage = super().usage(plans)
        return usage._replace(busy_hours=ExactModel(self.work).usage(plans).utilization * usage.paid_hours)

    def stations(self, plan: Plan) -> list[StationRecord]:
        return ExactModel(self.work).stations(plan)
