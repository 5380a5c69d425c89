"""A vessel call as up to three phases, each a lap that AGVs repeat. It holds times and no prices."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from acterm.queueing import Floats, Ints, Kind, Station
from acterm.scenario.model import Scenario
from acterm.terminal.plan import AGVS, CHARGERS, EQUIPMENT, EXPORT, IMPORT, QUAY, Plan


class Stop(NamedTuple):
    """A visit to a crane group, and the drive that follows it."""

    group: int
    minutes: float
    drive_minutes: float


class Phase(NamedTuple):
    name: str
    laps: float
    stops: tuple[Stop, ...]
    empty_minutes: float
    charges_per_lap: float
    charge_minutes: float

    @property
    def boxes_per_lap(self) -> int:
        return len(self.stops) - 1

    @property
    def demands(self) -> dict[int, float]:
        """Minutes of work a lap for each group that AGVs queue at."""
        charging = {CHARGERS: self.charges_per_lap * self.charge_minutes} if self.charges_per_lap else {}
        return {stop.group: stop.minutes for stop in self.stops} | charging

    @property
    def driving_minutes(self) -> float:
        return sum(stop.drive_minutes for stop in self.stops)

    @property
    def free_lap_minutes(self) -> float:
        """A lap with no waiting."""
        return sum(self.demands.values()) + self.driving_minutes

    @property
    def on_duty(self) -> Floats:
        """1 for the equipment that is paid in this phase: all but a yard side that does not work in it."""
        return np.array([float(g in self.demands or g not in (IMPORT, EXPORT)) for g in range(len(EQUIPMENT))])

    @property
    def busy_hours(self) -> Floats:
        """Unit-hours of work for each kind of equipment, whatever the plan. An AGV works while it drives."""
        minutes = self.demands | {AGVS: self.driving_minutes}
        return np.array([minutes.get(group, 0.0) * self.laps / 60 for group in range(len(EQUIPMENT))])


class Call(NamedTuple):
    """`cv` and `per_crane` have an entry for each kind of equipment; the AGVs' cv is that of driving."""

    phases: tuple[Phase, ...]
    boxes: int
    chargers: int
    per_crane: tuple[bool, ...]
    cv: tuple[float, ...]

    @classmethod
    def of(cls, scenario: Scenario) -> "Call":
        cranes = (scenario.quay_cranes, scenario.import_yard_cranes, scenario.export_yard_cranes)
        charging = scenario.agvs.charging
        return cls(
            phases=_phases(scenario),
            boxes=scenario.workload.imports + scenario.workload.exports,
            chargers=charging.chargers if charging else 0,
            per_crane=(*(group is not None and group.queue == "per_crane" for group in cranes), False, False),
            cv=tuple(part.cv if part else 1.0 for part in (*cranes, scenario.travel, charging)),
        )

    @property
    def laps(self) -> float:
        return sum(phase.laps for phase in self.phases)

    @property
    def groups(self) -> list[int]:
        """The groups that AGVs queue at in some phase."""
        return sorted({group for phase in self.phases for group in phase.demands})

    @property
    def busy_hours(self) -> Floats:
        return np.asarray(np.sum([phase.busy_hours for phase in self.phases], axis=0))

    def units(self, plans: Sequence[Plan]) -> Ints:
        """Each plan's counts with the chargers added. Shape (plans, equipment)."""
        return np.array([(*plan, self.chargers) for plan in plans], dtype=np.int64).reshape(-1, len(EQUIPMENT))

    def stations(self, phase: Phase, schedules: Ints) -> list[Station]:
        """The phase's network for schedules of shape (..., 3): a station for each of its demands, then the road."""
        queues = [
            Station(
                demand,
                self.chargers if group == CHARGERS else schedules[..., group],
                Kind.SPLIT if self.per_crane[group] else Kind.SHARED,
            )
            for group, demand in phase.demands.items()
        ]
        return [*queues, Station(phase.driving_minutes, kind=Kind.DELAY)]


def _phases(scenario: Scenario) -> tuple[Phase, ...]:
    load, travel, quay, charging = scenario.workload, scenario.travel, scenario.quay_cranes, scenario.agvs.charging
    stack, fetch = (
        side.minutes if side else 0.0 for side in (scenario.import_yard_cranes, scenario.export_yard_cranes)
    )
    out, across, back = (leg or 0.0 for leg in (travel.quay_to_import, travel.import_to_export, travel.export_to_quay))
    single = quay.single_cycle_time or quay.minutes
    pairs = min(load.imports, load.exports) * load.double_cycling

    def phase(name: str, laps: float, empty_minutes: float, *stops: Stop) -> Phase:
        charges = sum(stop.drive_minutes for stop in stops) / charging.after_driving if charging else 0.0
        return Phase(name, laps, stops, empty_minutes, charges, charging.time if charging else 0.0)

    double = (Stop(QUAY, quay.minutes, out), Stop(IMPORT, stack, across), Stop(EXPORT, fetch, back))
    phases = (
        phase("discharge only", load.imports - pairs, out, Stop(QUAY, single, out), Stop(IMPORT, stack, out)),
        phase("double cycling", pairs, across, *double),
        phase("load only", load.exports - pairs, back, Stop(QUAY, single, back), Stop(EXPORT, fetch, back)),
    )
    return tuple(each for each in phases if each.laps > 1e-9)
