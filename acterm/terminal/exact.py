"""The exact model: each phase is a closed network with exponential times."""

from collections.abc import Sequence

import numpy as np

from acterm.queueing import Algorithm, Floats, Ints, occupancy, throughput
from acterm.terminal.call import Call, Phase
from acterm.terminal.plan import AGVS, EQUIPMENT, Plan
from acterm.terminal.records import StationRecord
from acterm.terminal.usage import Usage, station_record

_MOST_CACHED_VALUES = 35_000_000
_VALUES_AT_ONCE = 1_000_000


class ExactModel:
    """Hours for any plans of one call. Curves are kept, because the searches of a study share many schedules."""

    # More of any equipment never takes longer (Shanthikumar and Yao, 1986), which is all that a search relies on.
    monotone = True

    def __init__(self, call: Call, algorithm: Algorithm = "buzen") -> None:
        self.call = call
        self.algorithm = algorithm
        self._curves: dict[tuple[str, int], Floats] = {}
        self._cached_values = 0

    def phase_hours(self, schedules: Ints, fleets: Ints) -> list[Floats]:
        """For each phase, the hours of every schedule with every fleet, in rising order. Shape (schedules, fleets)."""
        return [phase.laps / 60 * self._cached(phase, schedules, fleets) for phase in self.call.phases]

    def minutes_between_laps(self, phase: Phase, schedules: Ints, fleet: int) -> Floats:
        """Shape (schedules, fleet): one column for each fleet size up to `fleet`."""
        return 1 / throughput(self.call.stations(phase, schedules), fleet, self.algorithm)

    def _cached(self, phase: Phase, schedules: Ints, fleets: Ints) -> Floats:
        if self._cached_values > _MOST_CACHED_VALUES:
            self._curves, self._cached_values = {}, 0
        largest = int(fleets[-1])
        codes = sum(schedules[:, stop.group] << (12 * stop.group) for stop in phase.stops)
        distinct, first, row_of = np.unique(codes, return_index=True, return_inverse=True)
        keys = [(phase.name, code) for code in distinct.tolist()]
        missing = [i for i, key in enumerate(keys) if len(self._curves.get(key, ())) < largest]
        if missing:
            fresh = self.minutes_between_laps(phase, schedules[first[missing]], largest)
            self._curves.update(zip((keys[i] for i in missing), fresh, strict=True))
            self._cached_values += fresh.size
        span = np.array([self._curves[key][fleets[0] - 1 : largest] for key in keys])
        return np.asarray((span if span.shape[1] == len(fleets) else span[:, fleets - fleets[0]])[row_of])

    def plan_hours(self, plans: Sequence[Plan]) -> Floats:
        """Shape (plans, phases)."""
        units = self.call.units(plans)
        schedules, row_of = np.unique(units[:, :AGVS], axis=0, return_inverse=True)
        fleets, column_of = np.unique(units[:, AGVS], return_inverse=True)
        row_of = row_of.ravel()
        hours = np.empty((len(units), len(self.call.phases)))
        step = _VALUES_AT_ONCE // int(fleets[-1])
        for start in range(0, len(schedules), step):
            here = (row_of >= start) & (row_of < start + step)
            grid = np.stack(self.phase_hours(schedules[start : start + step], fleets), axis=-1)
            hours[here] = grid[row_of[here] - start, column_of[here]]
        return hours

    def usage(self, plans: Sequence[Plan]) -> Usage:
        call, units, phase_hours = self.call, self.call.units(plans), self.plan_hours(plans)
        hours = phase_hours.sum(axis=1)
        lap_minutes = units[:, AGVS] * hours * 60 / call.laps
        wait_minutes = lap_minutes - sum(phase.laps * phase.free_lap_minutes for phase in call.phases) / call.laps
        return Usage(
            units=units,
            hours=hours,
            duty_hours=phase_hours @ np.array([phase.on_duty for phase in call.phases]),
            busy_hours=np.broadcast_to(call.busy_hours, units.shape),
            lap_minutes=lap_minutes,
            wait_minutes=np.where(wait_minutes > 1e-13 * lap_minutes, wait_minutes, 0.0),  # The rest is rounding.
        )

    def stations(self, plan: Plan) -> list[StationRecord]:
        """Each group's queue, with the phases weighted by their hours."""
        phase_hours, usage = self.plan_hours([plan])[0], self.usage([plan])
        records = []
        for group in self.call.groups:
            duty_hours = float(usage.duty_hours[0, group])
            chances, queueing = np.zeros(plan.agvs + 1), 0.0
            for phase, hours in zip(self.call.phases, phase_hours, strict=True):
                if group in phase.demands:
                    network, index = (
                        self.call.stations(phase, np.array(plan.schedule)),
                        list(phase.demands).index(group),
                    )
                    (chance,) = occupancy(network, index, [plan.agvs], self.algorithm)
                    chances += chance * hours / duty_hours
                    queueing += float(chance @ network[index].queueing(plan.agvs) * hours / duty_hours)
                else:
                    chances[0] += phase.on_duty[group] * hours / duty_hours
            count, utilization = int(usage.units[0, group]), float(usage.utilization[0, group])
            wait_minutes = queueing * duty_hours * 60 / self.call.laps
            records.append(
                station_record(EQUIPMENT[group], count, utilization, queueing, wait_minutes)
                | {"all_idle_probability": float(chances[0]), "queue_length_distribution": chances.tolist()}
            )
        return records
