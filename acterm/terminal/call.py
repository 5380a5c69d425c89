"""A vessel call as up to three phases, each a lap that AGVs repeat. It holds times and no prices."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.scenario.model import Cranes, Scenario
from acterm.scenario.spellings import Queue
from acterm.terminal.plan import AGVS, CHARGERS, EQUIPMENT, EXPORT, IMPORT, QUAY, ROAD, Plan


class Visit(NamedTuple):
    """A visit to a crane group and the drive that follows it, in mean minutes.

    The crane works for `minutes`, and the AGV stands for `standing_minutes` of them. Each crane has `slots` in its
    buffer, and stops after the visit with `stop_chance`, for `stop_minutes`.
    """

    group: int
    minutes: float
    drive_minutes: float
    standing_minutes: float
    slots: int
    stop_chance: float
    stop_minutes: float

    @property
    def stopped_minutes(self) -> float:
        return self.stop_chance * self.stop_minutes

    @property
    def pace_minutes(self) -> float:
        """The least mean time between one crane's visits. A slot is held for two hand-overs."""
        return max(self.minutes + self.stopped_minutes, 2 * self.standing_minutes / self.slots if self.slots else 0.0)


class Phase(NamedTuple):
    name: str
    laps: float
    visits: tuple[Visit, ...]
    empty_minutes: float
    charges_per_lap: float
    charge_minutes: float
    boxes_per_lift: float

    @property
    def is_double(self) -> bool:
        return len(self.visits) == 3

    @property
    def boxes(self) -> float:
        return self.laps * (len(self.visits) - 1) * self.boxes_per_lift

    @property
    def _charging(self) -> dict[int, float]:
        return {CHARGERS: self.charges_per_lap * self.charge_minutes} if self.charges_per_lap else {}

    @property
    def demands(self) -> dict[int, float]:
        """Minutes of work a lap for each group that AGVs queue at."""
        return {visit.group: visit.minutes for visit in self.visits} | self._charging

    @property
    def paces(self) -> dict[int, float]:
        """The minutes that a lap takes up of one unit of each group, stoppages included."""
        return {visit.group: visit.pace_minutes for visit in self.visits} | self._charging

    @property
    def standing(self) -> dict[int, float]:
        """The minutes a lap for which each group holds an AGV that it serves."""
        return {visit.group: visit.standing_minutes for visit in self.visits} | self._charging

    @property
    def driving_minutes(self) -> float:
        """On an empty road."""
        return sum(visit.drive_minutes for visit in self.visits)

    @property
    def free_lap_minutes(self) -> float:
        """A lap with no waiting."""
        return sum(self.standing.values()) + self.driving_minutes

    @property
    def on_duty(self) -> Floats:
        """1 for the equipment that is paid in this phase: all but a yard side that does not work in it."""
        return np.array([float(g in self.demands or g not in (IMPORT, EXPORT)) for g in range(len(EQUIPMENT))])

    @property
    def busy_hours(self) -> Floats:
        """Unit-hours of work for each kind of equipment, whatever the plan. An AGV works while it drives."""
        return self.unit_hours(self.demands | {AGVS: self.driving_minutes})

    @property
    def stopped_hours(self) -> Floats:
        return self.unit_hours({visit.group: visit.stopped_minutes for visit in self.visits})

    def unit_hours(self, minutes_a_lap: dict[int, float]) -> Floats:
        return np.array([minutes_a_lap.get(group, 0.0) * self.laps / 60 for group in range(len(EQUIPMENT))])


class OtherMoves(NamedTuple):
    """Trucks, trains and rehandles at one side of the yard. Each is a `visit` for one box."""

    per_minute: float
    visit: Visit

    @property
    def cranes_taken(self) -> float:
        """How many cranes they keep busy or stopped, on average."""
        return self.per_minute * (self.visit.minutes + self.visit.stopped_minutes)


class Call(NamedTuple):
    """`queues` and `cv` have an entry for each kind of equipment; the AGVs' cv is that of driving.

    `legs` are the minutes from the quay to the import yard, from there to the export yard, and back to the quay; 0
    where the work has no use for one. `other_moves` has an entry for each side that is on duty and has them.
    """

    phases: tuple[Phase, ...]
    boxes: float
    chargers: int
    queues: tuple[Queue, ...]
    cv: tuple[float, ...]
    congestion: float
    legs: tuple[float, float, float]
    sequence: int | None
    look_ahead: int | None
    pooled: bool
    other_moves: tuple[OtherMoves, ...]

    @classmethod
    def of(cls, scenario: Scenario) -> "Call":
        load, charging = scenario.workload, scenario.agvs.charging
        return cls(
            phases=phases_of(scenario, load.imports, load.exports),
            boxes=load.imports + load.exports,
            chargers=charging.chargers if charging else 0,
            queues=(*(group.queue if group else "shared" for group in _cranes(scenario)), "shared", "shared"),
            cv=tuple(part.cv if part else 1.0 for part in (*_cranes(scenario), scenario.travel, charging)),
            congestion=scenario.travel.congestion or 0.0,
            legs=_legs(scenario),
            sequence=scenario.quay_cranes.sequence,
            look_ahead=scenario.quay_cranes.look_ahead,
            pooled=bool(scenario.yard and scenario.yard.pooled),
            other_moves=tuple(_other_moves(scenario)),
        )

    @property
    def laps(self) -> float:
        return sum(phase.laps for phase in self.phases)

    @property
    def groups(self) -> list[int]:
        """The groups that AGVs queue at in some phase."""
        return sorted({group for phase in self.phases for group in phase.demands})

    @property
    def cranes(self) -> list[int]:
        return [group for group in self.groups if group != CHARGERS]

    @property
    def stations(self) -> list[int]:
        """The groups, and the road if it congests."""
        return self.groups + [ROAD] * any(self.congestion * phase.driving_minutes for phase in self.phases)

    @property
    def has_gangs(self) -> bool:
        return self.queues[QUAY] == "gangs"

    @property
    def beyond_formulas(self) -> list[str]:
        """The scenario keys that a formula can only approximate."""
        keys = [f"{EQUIPMENT[QUAY]}.queue"] * self.has_gangs
        keys += [f"{EQUIPMENT[QUAY]}.{key}" for key in ("sequence", "look_ahead") if getattr(self, key)]
        for visit in (visit for phase in self.phases for visit in phase.visits):
            used = {
                "handover": visit.standing_minutes < visit.minutes,
                "buffer": visit.slots,
                "stops": visit.stop_chance,
            }
            keys += [f"{EQUIPMENT[visit.group]}.{key}" for key, is_used in used.items() if is_used]
        return list(dict.fromkeys(keys))

    @property
    def busy_hours(self) -> Floats:
        return np.asarray(np.sum([phase.busy_hours for phase in self.phases], axis=0))

    @property
    def stopped_hours(self) -> Floats:
        return np.asarray(np.sum([phase.stopped_hours for phase in self.phases], axis=0))

    @property
    def charging_hours(self) -> float:
        """How long the chargers need for the charging that this call's driving uses up."""
        return float(self.busy_hours[CHARGERS]) / self.chargers if self.chargers else 0.0

    def yard_of(self, side: int) -> tuple[int, ...]:
        """The counts of a plan that add up to the cranes which serve this side."""
        return (IMPORT, EXPORT) if self.pooled else (side,)

    def cranes_taken_by_others(self, side: int) -> float:
        """Of the cranes that serve this side. A plan keeps up only with more than these."""
        return sum(each.cranes_taken for each in self.other_moves if each.visit.group in self.yard_of(side))

    def keeps_up(self, plan: Plan) -> bool:
        sides = (each.visit.group for each in self.other_moves)
        return all(self.cranes_taken_by_others(side) < sum(plan[g] for g in self.yard_of(side)) for side in sides)

    def units(self, plans: Sequence[Plan]) -> Ints:
        """Each plan's counts with the chargers added. Shape (plans, equipment)."""
        return np.array([(*plan, self.chargers) for plan in plans], dtype=np.int64).reshape(-1, len(EQUIPMENT))


def _cranes(scenario: Scenario) -> tuple[Cranes | None, ...]:
    return scenario.quay_cranes, scenario.import_yard_cranes, scenario.export_yard_cranes


def _legs(scenario: Scenario) -> tuple[float, float, float]:
    """With no leg between the yards, AGVs drive by way of the quay."""
    load, travel = scenario.workload, scenario.travel
    out, back = (travel.quay_to_import or 0.0) * bool(load.imports), (travel.export_to_quay or 0.0) * bool(load.exports)
    across = out + back if travel.import_to_export is None else travel.import_to_export
    return out, across * bool(load.imports and load.exports), back


def _other_moves(scenario: Scenario) -> Iterator[OtherMoves]:
    """A pool serves both sides' other moves, even if the call has no boxes for one of them."""
    load, pooled = scenario.workload, scenario.yard and scenario.yard.pooled
    sides = ((IMPORT, scenario.import_yard_cranes, load.imports), (EXPORT, scenario.export_yard_cranes, load.exports))
    for group, side, boxes in sides:
        if side and side.other_moves and (boxes or pooled):
            yield OtherMoves(side.other_moves, _visit(group, side, side.minutes, 0.0))


def phases_of(scenario: Scenario, imports: float, exports: float) -> tuple[Phase, ...]:
    """The phases of a call with these boxes at the scenario's terminal."""
    load, travel, quay, charging = scenario.workload, scenario.travel, scenario.quay_cranes, scenario.agvs.charging
    out, across, back = (leg or 0.0 for leg in (travel.quay_to_import, travel.import_to_export, travel.export_to_quay))
    lifts_per_box = 1 - (load.twin_lift or 0.0) / 2
    pairs = min(imports, exports) * load.double_cycling

    def yard(group: int, drive_minutes: float) -> Visit:
        """A yard crane takes the boxes of a twin lift one at a time."""
        cranes = _cranes(scenario)[group] or quay  # A side that is absent has no laps.
        return _visit(group, cranes, cranes.minutes / lifts_per_box, drive_minutes)

    def single(drive_minutes: float) -> Visit:
        return _visit(QUAY, quay, quay.single_cycle_time or quay.minutes, drive_minutes)

    def phase(name: str, boxes_a_side: float, empty_minutes: float, *visits: Visit) -> Phase:
        charges = sum(visit.drive_minutes for visit in visits) / charging.after_driving if charging else 0.0
        laps, charge_minutes = boxes_a_side * lifts_per_box, charging.time if charging else 0.0
        return Phase(name, laps, visits, empty_minutes, charges, charge_minutes, 1 / lifts_per_box)

    double = _visit(QUAY, quay, quay.minutes, out, handovers=2)
    phases = (
        phase("discharge only", imports - pairs, out, single(out), yard(IMPORT, out)),
        phase("double cycling", pairs, across, double, yard(IMPORT, across), yard(EXPORT, back)),
        phase("load only", exports - pairs, back, single(back), yard(EXPORT, back)),
    )
    return tuple(each for each in phases if each.laps > 1e-9)


def _visit(group: int, cranes: Cranes, minutes: float, drive_minutes: float, handovers: int = 1) -> Visit:
    standing = minutes if cranes.handover is None else handovers * cranes.handover
    standing = standing if standing < minutes * (1 - 1e-9) else minutes
    chance, stop_minutes = 0.0, 0.0
    if cranes.stops:
        often = minutes / cranes.stops.every
        chance, stop_minutes = min(often, 1.0), cranes.stops.time * max(often, 1.0)
    return Visit(group, minutes, drive_minutes, standing, cranes.buffer or 0, chance, stop_minutes)
