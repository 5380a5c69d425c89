"""A vessel call as up to three phases, each a lap that AGVs repeat. It holds times and no prices."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.scenario.model import Cranes, Scenario
from acterm.scenario.spellings import Queue
from acterm.terminal.plan import AGVS, CHARGERS, EQUIPMENT, EXPORT, IMPORT, QUAY, ROAD, Plan
from acterm.terminal.yard import YardLayout

_SIDES = (IMPORT, EXPORT)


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
    """Its figures by group count a `pooled` yard as one, under the import side's number."""

    name: str
    laps: float
    visits: tuple[Visit, ...]
    empty_minutes: float
    charges_per_lap: float
    charge_minutes: float
    boxes_per_lift: float
    pooled: bool = False

    @property
    def is_double(self) -> bool:
        return len(self.visits) == 3

    @property
    def boxes(self) -> float:
        return self.laps * (len(self.visits) - 1) * self.boxes_per_lift

    @property
    def _charging(self) -> dict[int, float]:
        return {CHARGERS: self.charges_per_lap * self.charge_minutes} if self.charges_per_lap else {}

    def _by_station(self, minutes: Callable[[Visit], float]) -> dict[int, float]:
        found: dict[int, float] = {}
        for visit in self.visits:
            station = IMPORT if self.pooled and visit.group == EXPORT else visit.group
            found[station] = found.get(station, 0.0) + minutes(visit)
        return found

    def calls_at(self, group: int) -> bool:
        return any(visit.group == group for visit in self.visits)

    @property
    def demands(self) -> dict[int, float]:
        """Minutes of work a lap for each group that AGVs queue at."""
        return self._by_station(lambda visit: visit.minutes) | self._charging

    @property
    def paces(self) -> dict[int, float]:
        """The minutes that a lap takes up of one unit of each group, stoppages included."""
        return self._by_station(lambda visit: visit.pace_minutes) | self._charging

    @property
    def standing(self) -> dict[int, float]:
        """The minutes a lap for which each group holds an AGV that it serves."""
        return self._by_station(lambda visit: visit.standing_minutes) | self._charging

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
        return self.unit_hours(self._by_station(lambda visit: visit.stopped_minutes))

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


class Gate(NamedTuple):
    """`peak` is a busy hour's other moves over a mean hour's. `is_asked_about` says that plans state a truck's wait."""

    peak: float = 1.0
    most_wait_minutes: float | None = None
    is_asked_about: bool = False

    @classmethod
    def of(cls, scenario: Scenario) -> "Gate":
        if not (yard := scenario.yard):
            return cls()
        return cls(yard.gate_peak or 1.0, yard.truck_wait, bool(yard.block or yard.gate_peak or yard.truck_wait))


class Work(NamedTuple):
    """`queues` and `cv` have an entry for each kind of equipment; the AGVs' cv is that of driving.

    `legs` are the minutes from the quay to the import yard, from there to the export yard, and back to the quay; 0
    where the work has no use for one. `other_moves` has an entry for each side that is on duty and has them.
    Where blocks have landside cranes, they are `landside_moves` instead, and the vehicles never meet them.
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
    yard: YardLayout
    other_moves: tuple[OtherMoves, ...]
    landside_moves: tuple[OtherMoves, ...] = ()
    gate: Gate = Gate()

    @classmethod
    def of(
        cls, scenario: Scenario, phases: Sequence[Phase] | None = None, other_moves: Sequence[float] | None = None
    ) -> "Work":
        """`phases` replace those of the scenario's own call, and `other_moves` its two sides' moves a minute."""
        load, quay, charging = scenario.workload, scenario.quay_cranes, scenario.agvs.charging
        boxes: float
        if phases is None:
            phases, boxes = phases_of(scenario, load.imports, load.exports), load.imports + load.exports
        else:
            boxes = sum(phase.boxes for phase in phases)
        yard = YardLayout.of(scenario)
        worked = [side for side in _SIDES if any(phase.calls_at(side) for phase in phases)]
        timed = (quay, yard.cranes_at(scenario, IMPORT), scenario.export_yard_cranes, scenario.travel, charging)
        # A pool serves both sides' other moves, even if no boxes go to one of them.
        others = _other_moves(scenario, _SIDES if yard.pooled else worked, other_moves)
        return cls(
            phases=tuple(phases),
            boxes=boxes,
            chargers=charging.chargers if charging else 0,
            queues=(quay.queue, *(yard.queue_at(scenario, side) for side in _SIDES), "shared", "shared"),
            cv=tuple(part.cv if part else 1.0 for part in timed),
            congestion=scenario.travel.congestion or 0.0,
            legs=_legs(scenario, worked),
            sequence=quay.sequence,
            look_ahead=quay.look_ahead,
            yard=yard,
            other_moves=() if yard.landside else others,
            landside_moves=others if yard.landside else (),
            gate=Gate.of(scenario),
        )

    @property
    def pooled(self) -> bool:
        return self.yard.pooled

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
        congests = any(self.congestion * phase.driving_minutes for phase in self.phases)
        return [*self.groups, ROAD] if congests else self.groups

    @property
    def has_gangs(self) -> bool:
        return self.queues[QUAY] == "gangs"

    def has_a_queue_each(self, group: int) -> bool:
        """A sequence or a look-ahead binds each vehicle to one quay crane."""
        return self.queues[group] != "shared" or (group == QUAY and bool(self.sequence or self.look_ahead))

    @property
    def beyond_formulas(self) -> list[str]:
        """The scenario keys that a formula can only approximate."""
        keys = [f"{EQUIPMENT[QUAY]}.queue"] if self.has_gangs else []
        keys += [f"{EQUIPMENT[QUAY]}.{key}" for key in ("sequence", "look_ahead") if getattr(self, key)]
        for visit in (visit for phase in self.phases for visit in phase.visits):
            used = {
                "handover": visit.standing_minutes < visit.minutes,
                "buffer": visit.slots,
                "stops": visit.stop_chance,
            }
            keys += [f"{EQUIPMENT[visit.group]}.{key}" for key, is_used in used.items() if is_used]
        for phase in self.phases:
            for station in {IMPORT, EXPORT} & {*phase.demands}:
                visits = (*phase.visits, *(each.visit for each in self.other_moves))
                times = [visit.minutes for visit in visits if self.station_of(visit.group) == station]
                if max(times) > min(times) * (1 + 1e-9):  # One queue is exact only if all in it take as long.
                    keys.append(self.yard.pooling_key or f"{EQUIPMENT[station]}.other_moves")
        for visit in (each.visit for each in self.other_moves if each.visit.stop_chance):
            keys.append(f"{EQUIPMENT[visit.group]}.stops")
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

    def station_of(self, group: int) -> int:
        return self.yard.station_of(group)

    def name_of(self, station: int) -> str:
        return self.yard.name_of(station)

    def keys_of(self, station: int) -> tuple[str, ...]:
        return self.yard.keys_of(station)

    def free_units(self, station: int, plans: Ints) -> Floats:
        """The units that other moves leave for the vessels. `plans` is (..., 3 or 4)."""
        units = np.array(self.chargers) if station == CHARGERS else plans[..., station]
        return np.asarray(units - self.cranes_taken_by_others(station), dtype=float)

    def cranes_taken_by_others(self, station: int) -> float:
        """A plan keeps up only with more cranes than these."""
        return sum(each.cranes_taken for each in self.other_moves if self.station_of(each.visit.group) == station)

    @property
    def fewest_cranes(self) -> tuple[int, ...]:
        """For each crane group, the least count of a plan that keeps up with its other moves."""

        def fewest(taken: float, serving: int, step: int) -> int:
            """`serving` of the cranes that one step adds do these moves."""
            return (int(taken / serving + 1e-9) + 1) * step if taken else 0

        if self.landside_moves:
            taken = sum(each.cranes_taken for each in self.landside_moves)
            return 0, fewest(taken, self.yard.landside, self.yard.step(IMPORT)), 0
        steps = enumerate(map(self.yard.step, range(AGVS)))
        return tuple(fewest(self.cranes_taken_by_others(group), step, step) for group, step in steps)

    @property
    def others_at_work(self) -> Floats:
        """For each kind of equipment, the mean units that work on other moves while it is on duty."""
        return self._at_work((*self.other_moves, *self.landside_moves))

    @property
    def others_beside_vehicles(self) -> Floats:
        """The same without the landside cranes."""
        return self._at_work(self.other_moves)

    def _at_work(self, moves: Sequence[OtherMoves]) -> Floats:
        units = np.zeros(len(EQUIPMENT))
        for per_minute, visit in moves:
            units[self.station_of(visit.group)] += per_minute * visit.minutes
        return units

    def slowest_minutes(self, plans: Ints) -> float:
        """Roughly the longest that any of these plans takes: with every station's pace added up, and no overlap."""
        minutes = np.zeros(len(plans))
        for phase in self.phases:
            minutes += phase.laps * phase.driving_minutes * (1 / plans[:, AGVS] + self.congestion)
            for station, pace in phase.paces.items():
                free = self.free_units(station, plans)
                minutes += phase.laps * pace / np.minimum(np.maximum(free, 1e-9), plans[:, AGVS])
        return float(minutes.max())

    def units(self, plans: Sequence[Plan]) -> Ints:
        """Each plan's counts with the chargers added. Shape (plans, equipment)."""
        return np.array([(*plan, self.chargers) for plan in plans], dtype=np.int64).reshape(-1, len(EQUIPMENT))


def _legs(scenario: Scenario, worked: Sequence[int]) -> tuple[float, float, float]:
    """With no leg between the yards, AGVs drive by way of the quay."""
    travel = scenario.travel
    out = (travel.quay_to_import or 0.0) if IMPORT in worked else 0.0
    back = (travel.export_to_quay or 0.0) if EXPORT in worked else 0.0
    if len(worked) < 2:
        return out, 0.0, back
    return out, out + back if travel.import_to_export is None else travel.import_to_export, back


def _other_moves(scenario: Scenario, sides: Sequence[int], rates: Sequence[float] | None) -> tuple[OtherMoves, ...]:
    found = []
    for side in sides:
        cranes = getattr(scenario, EQUIPMENT[side])
        if cranes and (per_minute := cranes.other_moves if rates is None else rates[side - IMPORT]):
            found.append(OtherMoves(per_minute, _visit(side, cranes, cranes.minutes, 0.0)))
    return tuple(found)


def phases_of(scenario: Scenario, imports: float, exports: float) -> tuple[Phase, ...]:
    """The phases of a call with these boxes at the scenario's terminal."""
    load, travel, quay, charging = scenario.workload, scenario.travel, scenario.quay_cranes, scenario.agvs.charging
    out, across, back = (leg or 0.0 for leg in (travel.quay_to_import, travel.import_to_export, travel.export_to_quay))
    lifts_per_box = 1 - (load.twin_lift or 0.0) / 2
    pairs, layout = min(imports, exports) * load.double_cycling, YardLayout.of(scenario)

    def yard(group: int, drive_minutes: float) -> Visit:
        """A yard crane takes the boxes of a twin lift one at a time."""
        cranes = layout.cranes_at(scenario, group) or quay  # A side that is absent has no laps.
        return _visit(group, cranes, cranes.minutes / lifts_per_box, drive_minutes)

    def single(drive_minutes: float) -> Visit:
        return _visit(QUAY, quay, quay.single_cycle_time or quay.minutes, drive_minutes)

    def phase(name: str, boxes_a_side: float, empty_minutes: float, *visits: Visit) -> Phase:
        charges = sum(visit.drive_minutes for visit in visits) / charging.after_driving if charging else 0.0
        laps, charge_minutes = boxes_a_side * lifts_per_box, charging.time if charging else 0.0
        return Phase(name, laps, visits, empty_minutes, charges, charge_minutes, 1 / lifts_per_box, layout.pooled)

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
