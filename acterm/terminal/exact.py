"""The exact model: each phase is a closed network with exponential times."""

from collections.abc import Sequence

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.queueing import Algorithm, Kind, Station, occupancy, throughput
from acterm.terminal.plan import AGVS, CHARGERS, ROAD, Plan
from acterm.terminal.records import StationRecord
from acterm.terminal.usage import Usage, station_record
from acterm.terminal.work import Phase, Work

_MOST_CACHED_VALUES = 35_000_000
_VALUES_AT_ONCE = 1_000_000


class ExactModel:
    """Hours for any plans of one call. Curves are kept, because the searches of a study share many schedules."""

    # More of any equipment never takes longer (Shanthikumar and Yao, 1986), which is all that a search relies on.
    monotone = True
    approximate = False

    def __init__(self, work: Work, algorithm: Algorithm = "buzen") -> None:
        self.work = work
        self.algorithm = algorithm
        self._curves: dict[tuple[str, int], Floats] = {}
        self._cached_values = 0

    def for_work(self, work: Work) -> "ExactModel":
        """The same kind of formula."""
        return type(self)(work, self.algorithm)

    def network(self, phase: Phase, schedules: Ints) -> dict[int, Station]:
        """The phase's stations for schedules of shape (..., 3), the road last."""
        work, driving = self.work, self.driving_minutes(phase)
        stations = {
            group: Station(
                demand,
                work.chargers if group == CHARGERS else schedules[..., group],
                Kind.SPLIT if work.has_a_queue_each(group) else Kind.SHARED,
                work.cranes_taken_by_others(group),
            )
            for group, demand in phase.paces.items()
        }
        if crowding := work.congestion * phase.driving_minutes:
            return stations | {ROAD: Station(driving, driving / crowding, Kind.SPLIT)}
        return stations | {ROAD: Station(driving, kind=Kind.DELAY)}

    def driving_minutes(self, phase: Phase) -> float:
        return phase.driving_minutes

    def phase_hours(self, schedules: Ints, fleets: Ints) -> list[Floats]:
        """For each phase, the hours of every schedule with every fleet, in rising order. Shape (schedules, fleets)."""
        return [phase.laps / 60 * self._cached(phase, schedules, fleets) for phase in self.work.phases]

    def minutes_between_laps(self, phase: Phase, schedules: Ints, fleet: int) -> Floats:
        """Shape (schedules, fleet): one column for each fleet size up to `fleet`."""
        return 1 / throughput(list(self.network(phase, schedules).values()), fleet, self.algorithm)

    def _cached(self, phase: Phase, schedules: Ints, fleets: Ints) -> Floats:
        if self._cached_values > _MOST_CACHED_VALUES:
            self._curves, self._cached_values = {}, 0
        largest = int(fleets[-1])
        codes = sum(schedules[:, group] << (12 * group) for group in phase.demands if group != CHARGERS)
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
        units = self.work.units(plans)
        schedules, row_of = np.unique(units[:, :AGVS], axis=0, return_inverse=True)
        fleets, column_of = np.unique(units[:, AGVS], return_inverse=True)
        row_of = row_of.ravel()
        hours = np.empty((len(units), len(self.work.phases)))
        step = _VALUES_AT_ONCE // int(fleets[-1])
        for start in range(0, len(schedules), step):
            here = (row_of >= start) & (row_of < start + step)
            grid = np.stack(self.phase_hours(schedules[start : start + step], fleets), axis=-1)
            hours[here] = grid[row_of[here] - start, column_of[here]]
        return hours

    def usage(self, plans: Sequence[Plan]) -> Usage:
        work, units, phase_hours = self.work, self.work.units(plans), self.plan_hours(plans)
        hours = phase_hours.sum(axis=1)
        lap_minutes = units[:, AGVS] * hours * 60 / work.laps
        wait_minutes = lap_minutes - sum(phase.laps * phase.free_lap_minutes for phase in work.phases) / work.laps
        return Usage(
            units=units,
            hours=hours,
            duty_hours=phase_hours @ np.array([phase.on_duty for phase in work.phases]),
            busy_hours=np.broadcast_to(work.busy_hours, units.shape),
            stopped_hours=np.broadcast_to(work.stopped_hours, units.shape),
            lap_minutes=lap_minutes,
            wait_minutes=np.where(wait_minutes > 1e-13 * lap_minutes, wait_minutes, 0.0),  # The rest is rounding.
        ).with_other_moves(work)

    def other_wait_minutes(self, plans: Sequence[Plan]) -> Floats:
        """The mean wait of other moves, by Little's law over the hours in which their side is on duty."""
        work, units = self.work, self.work.units(plans)
        schedules, row_of = np.unique(units[:, :AGVS], axis=0, return_inverse=True)
        fleets, row_of = np.unique(units[:, AGVS]).tolist(), row_of.ravel()
        waited, moves = np.zeros((2, len(plans)))
        for phase, hours in zip(work.phases, self.plan_hours(plans).T, strict=True):
            network = self.network(phase, schedules)
            for index, (group, station) in enumerate(network.items()):
                if not station.others:
                    continue
                queues = station.others_queueing(fleets[-1])
                for fleet, chance in zip(fleets, occupancy([*network.values()], index, fleets), strict=True):
                    rows = units[:, AGVS] == fleet
                    waited[rows] += hours[rows] * (chance * queues[:, : fleet + 1]).sum(axis=1)[row_of[rows]]
                moves += hours * sum(rate for rate, visit in work.other_moves if work.station_of(visit.group) == group)
        return np.asarray(waited / moves)

    def other_wait_minutes_alone(self, plan: Plan) -> float:
        """With no vessel at work."""
        stations = {
            g: each for phase in self.work.phases for g, each in self.network(phase, np.array(plan.schedule)).items()
        }
        queued = sum(float(each.others_queueing(0)[0]) for each in stations.values() if each.others)
        return queued / sum(each.per_minute for each in self.work.other_moves)

    def stations(self, plan: Plan) -> list[StationRecord]:
        phase_hours, usage = self.plan_hours([plan])[0], self.usage([plan])
        return [self._station(plan, station, phase_hours, usage) for station in self.work.stations]

    def _station(self, plan: Plan, station: int, phase_hours: Floats, usage: Usage) -> StationRecord:
        """One station's queue, with the phases weighted by their hours."""
        hours_with, wait_hours = np.zeros(plan.agvs + 1), 0.0
        for phase, hours in zip(self.work.phases, phase_hours, strict=True):
            network = self.network(phase, np.array(plan.schedule))
            if station in network:
                (chance,) = occupancy(list(network.values()), list(network).index(station), [plan.agvs], self.algorithm)
                hours_with += chance * hours
                wait_hours += float(chance @ network[station].queueing(plan.agvs) * hours)
            else:
                hours_with[0] += phase.on_duty[station] * hours
        served_hours = 0.0 if station == ROAD else float(self.work.busy_hours[station])
        record, chances = (
            station_record(self.work, usage, station, served_hours, wait_hours),
            hours_with / hours_with.sum(),
        )
        record["all_idle_probability"], record["queue_length_distribution"] = float(chances[0]), chances.tolist()
        return record
