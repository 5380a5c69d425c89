"""The tables of working rates that `speeds` reads, worked out by the scenario's formula and kept for reuse."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, product

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.berths.speeds import Speeds
from acterm.scenario.ranges import MOST
from acterm.terminal.exact import ExactModel
from acterm.terminal.plan import AGVS, EXPORT, IMPORT, QUAY
from acterm.terminal.work import Phase, Work

_MOST_KEPT_VALUES = 12_000_000
_VALUES_AT_ONCE = 500_000
_MOST_TABLES = 10  # Two each for a terminal and for its four elements taken alone.
_ROOM_TO_GROW = 1.3  # A sheet has this many times the quay cranes and AGVs asked for, as a search asks for more next.
NO_SPEEDS = Speeds(np.zeros((0, 0), np.int64), *(np.zeros((0,) * axes) for axes in (3, 3, 5, 1, 1, 2, 1)))


class _Axis:
    """Counts at which rates are worked out: every one up to `each`, and then in steps of this `growth`."""

    def __init__(self, each: int, growth: float, most: int) -> None:
        nodes = list(range(each + 1))
        while nodes[-2] <= most:
            nodes.append(round(nodes[-1] * growth))
        self.nodes = np.array(nodes)
        self.places = np.interp(np.arange(most + 2), nodes, np.arange(len(nodes)))

    def needed_for(self, count: int) -> int:
        return int(self.places[min(count, len(self.places) - 2)]) + 2


# Straight lines between such nodes are within about 1% of the rate. They do not depend on what is available, so a plan
# has the same figures whether it is searched for or named.
_YARD, _FLEET = _Axis(14, 1.15, MOST["yard_cranes"]), _Axis(40, 1.06, MOST["agvs"])

_Yard = tuple[int, int]


class RateTables:
    """One model's laps an hour: a `table` with all of a plan's yard cranes and AGVs, and a `grid` for parts of them.

    For the table, plans with the same yard cranes share a sheet for each phase, quay cranes by fleet size.
    """

    def __init__(self, model: ExactModel, largest: Sequence[int]) -> None:
        self.model, self._largest = model, np.array(largest)
        self._sheets: dict[str, dict[_Yard, Floats]] = defaultdict(dict)
        self._kept_values = 0
        self._grid: Floats = np.zeros((0,) * 5)

    def table(self, plans: Ints) -> Floats:
        """Laps an hour with each number of quay cranes at work. The shape is (plans, phases, 1 + most quay cranes)."""
        phases, rows = self.model.work.phases, plans.tolist()
        table = np.zeros((len(plans), len(phases), plans[:, QUAY].max() + 1))
        for index, phase in enumerate(phases):
            uses_imports, uses_exports = IMPORT in phase.demands, EXPORT in phase.demands
            lacking: dict[_Yard, list[int]] = defaultdict(list)
            for row, (cranes, imports, exports, fleet) in enumerate(rows):
                yard = (imports if uses_imports else 0, exports if uses_exports else 0)
                sheet = self._sheets[phase.name].get(yard)
                if sheet is None or len(sheet) < cranes or sheet.shape[1] < fleet:
                    lacking[yard].append(row)
                else:
                    table[row, index, 1 : cranes + 1] = sheet[:cranes, fleet - 1]
            for yard, sheet in self._new_sheets(phase, lacking, plans):
                for row in lacking[yard]:
                    cranes, _, _, fleet = rows[row]
                    table[row, index, 1 : cranes + 1] = sheet[:cranes, fleet - 1]
        return table

    def _new_sheets(self, phase: Phase, yards: dict[_Yard, list[int]], plans: Ints) -> Iterator[tuple[_Yard, Floats]]:
        """A sheet for each of these yards, large enough for its rows of the plans."""
        if not yards:
            return
        needed = plans[list(chain(*yards.values()))][:, [QUAY, AGVS]].max(axis=0)
        roomy = np.minimum(np.ceil(_ROOM_TO_GROW * needed).astype(np.int64), self._largest[[QUAY, AGVS]])
        cranes, fleet = np.maximum(needed, roomy).tolist()
        pending, at_once = list(yards), max(1, _VALUES_AT_ONCE // (cranes * fleet))
        for first in range(0, len(pending), at_once):
            some = pending[first : first + at_once]
            schedules = np.column_stack([np.tile(np.arange(1, cranes + 1), len(some)), np.repeat(some, cranes, axis=0)])
            sheets = 60 / self.model.minutes_between_laps(phase, schedules, fleet).reshape(-1, cranes, fleet)
            if self._kept_values > _MOST_KEPT_VALUES:
                self._sheets.clear()
                self._kept_values = 0
            self._sheets[phase.name].update(zip(some, sheets, strict=True))
            self._kept_values += sheets.size
            yield from zip(some, sheets, strict=True)

    def grid(self, plans: Ints, most_cranes: int) -> Floats:
        """Laps an hour by phase, quay cranes, and the nodes of each yard and of the fleet. With none of any, 0."""
        quay, imports, exports, fleet = np.maximum(plans.max(axis=0), self._largest).tolist()
        cranes = min(quay, most_cranes)
        shape = (cranes + 1, _YARD.needed_for(imports), _YARD.needed_for(exports), _FLEET.needed_for(fleet))
        if any(np.greater(shape, self._grid.shape[1:])):
            if self._grid.size:  # Plans that have outgrown it once are likely to go on growing.
                more = _YARD.needed_for(2 * imports), _YARD.needed_for(2 * exports), _FLEET.needed_for(2 * fleet)
                shape = (cranes + 1, *more)
            shape = np.maximum(shape, self._grid.shape[1:]).tolist()
            self._grid = np.array([self._grid_of(phase, shape) for phase in self.model.work.phases], order="C")
        return self._grid

    def _grid_of(self, phase: Phase, shape: Sequence[int]) -> Floats:
        used = [group in phase.demands for group in (IMPORT, EXPORT)]
        yards = [_YARD.nodes[1:size] if is_used else [0] for is_used, size in zip(used, shape[1:3], strict=True)]
        schedules, fleets = np.array(list(product(range(1, shape[0]), *yards))), _FLEET.nodes[1 : shape[3]]
        parts = np.array_split(schedules, len(schedules) * fleets[-1] // (4 * _VALUES_AT_ONCE) + 1)
        minutes = [self.model.minutes_between_laps(phase, part, fleets[-1])[:, fleets - 1] for part in parts]
        rates = 60 / np.concatenate(minutes).reshape(shape[0] - 1, *map(len, yards), -1)
        return np.broadcast_to(np.pad(rates, ((1, 0), *((int(each), 0) for each in used), (1, 0))), shape)


class RateStore:
    """Keeps the tables that were used last. Calls at another volume have the same rates, but for their other moves."""

    def __init__(self) -> None:
        self._tables: dict[tuple[type, Work], RateTables] = {}

    def tables(self, model: ExactModel, work: Work, largest: Sequence[int]) -> RateTables:
        """The tables of this work, by a model of the same kind as this one."""
        key = type(model), work
        found = self._tables.pop(key, None) or RateTables(model.for_work(work), largest)
        self._tables = dict([*self._tables.items(), (key, found)][-_MOST_TABLES:])
        return found


class Rates:
    """The rates of work for one list of calls. `model` has the phases of all of them.

    `largest` is the most of each kind that is likely to be asked for. The `whole` tables are for a vessel that is
    alone, and the `divisible` ones leave out what vessels side by side cannot divide between them.
    """

    def __init__(self, model: ExactModel, largest: Sequence[int], store: RateStore | None = None) -> None:
        one_lap = tuple(phase._replace(laps=1.0) for phase in model.work.phases)
        work = model.work._replace(phases=one_lap, boxes=0, landside_moves=())
        uncharged = tuple(phase._replace(charges_per_lap=0.0) for phase in one_lap)
        divisible = work._replace(phases=uncharged, other_moves=(), congestion=0.0)
        store = store or RateStore()
        self.whole, self.divisible = (store.tables(model, each, largest) for each in (work, divisible))
        self._paces = np.array([[phase.paces.get(group, 0.0) for group in range(AGVS)] for phase in work.phases])
        self._free_lap_minutes = np.array([phase.free_lap_minutes for phase in work.phases])

    def speeds_alone(self, plans: Ints) -> Speeds:
        """The tables that these plans need if vessels are never at work side by side."""
        return NO_SPEEDS._replace(units=np.array(plans, np.int64, order="C"), alone=self.whole.table(plans))

    def speeds(self, plans: Ints, most_cranes: int) -> Speeds:
        """The tables that these plans need for vessels side by side, which want up to `most_cranes` each."""
        work, alone = self.whole.model.work, self.whole.table(plans)
        units = np.array(plans, np.int64, order="C")
        for side in (IMPORT, EXPORT):
            units[:, side] = np.maximum(np.rint(work.free_units(side, plans)), plans[:, side] > 0)
        undisturbed = alone if self.divisible is self.whole else self.divisible.table(units)
        return Speeds(
            units=units,
            alone=alone,
            slowing=np.divide(alone, undisturbed, out=np.zeros_like(alone), where=undisturbed > 0),
            grid=self.divisible.grid(units, most_cranes),
            yard_places=_YARD.places,
            fleet_places=_FLEET.places,
            paces=self._paces,
            free_lap_minutes=self._free_lap_minutes,
        )
