"""How fast vessels are worked, by the scenario's formula.

A vessel that is alone has the long-run rate of its cranes with all the yard and all the AGVs. Side by side, each is a
small terminal of its own: its cranes, AGVs in proportion to them, and of each yard a share in proportion to its use.
Chargers, the road and other moves cannot be divided so. They slow each vessel by as much as they would slow all the
cranes at work.
"""

from collections.abc import Sequence
from itertools import product

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.scenario.ranges import MOST
from acterm.terminal.exact import ExactModel
from acterm.terminal.plan import AGVS, EXPORT, IMPORT, QUAY
from acterm.terminal.work import Phase

_MOST_KEPT_VALUES = 12_000_000
_VALUES_AT_ONCE = 500_000
_SMALLEST_SHEET = (16, 160)


class _Axis:
    """Counts at which rates are worked out: every one up to `each`, and then in steps of this `growth`."""

    def __init__(self, each: int, growth: float, most: int) -> None:
        nodes = list(range(each + 1))
        while nodes[-2] <= most:
            nodes.append(round(nodes[-1] * growth))
        self.nodes = np.array(nodes)
        self._below = np.searchsorted(self.nodes, np.arange(most + 2), side="right") - 1
        self._starts, self._widths = self.nodes[self._below], np.diff(self.nodes)[self._below]

    def needed_for(self, count: int) -> int:
        return int(self._below[count]) + 2

    def place(self, values: Floats) -> tuple[Ints, Floats]:
        """The node below each value, and how far it is towards the next."""
        whole = values.astype(np.int64)
        return self._below.take(whole), (values - self._starts.take(whole)) / self._widths.take(whole)


# Straight lines between such nodes are within about 1% of the rate. They do not depend on what is available, so a plan
# has the same figures whether it is searched for or named.
_YARD, _FLEET = _Axis(14, 1.15, MOST["yard_cranes"]), _Axis(40, 1.06, MOST["agvs"])


class WholeRates:
    """Laps an hour with all of a plan's yard cranes and AGVs. Many plans share a sheet, quay cranes by fleet size."""

    def __init__(self, model: ExactModel, largest: Sequence[int]) -> None:
        self.model = model
        self._usual_shape = np.minimum(_SMALLEST_SHEET, (largest[QUAY], largest[AGVS]))
        self._sheets: dict[tuple[str, int, int], Floats] = {}

    def table(self, plans: Ints) -> Floats:
        """Shape (plans, phases, 1 + their most quay cranes). Column q has q quay cranes at work."""
        phases = self.model.call.phases
        table = np.zeros((len(plans), len(phases), plans[:, QUAY].max() + 1))
        for index, phase in enumerate(phases):
            yards = plans[:, [IMPORT, EXPORT]] * [group in phase.demands for group in (IMPORT, EXPORT)]
            order = np.lexsort(yards.T)
            starts = np.flatnonzero(np.diff(yards[order], axis=0, prepend=-1).any(axis=1))
            shapes = np.maximum.reduceat(plans[order][:, [QUAY, AGVS]], starts)
            rows = np.split(order, starts[1:])
            step = max(1, _VALUES_AT_ONCE // int(np.maximum(shapes.max(axis=0), self._usual_shape).prod()))
            for first in range(0, len(starts), step):
                part = slice(first, first + step)
                sheets = self._sheets_for(phase, yards[order[starts[part]]], shapes[part])
                for sheet, these, cranes in zip(sheets, rows[part], shapes[part, 0].tolist(), strict=True):
                    table[these, index, 1 : cranes + 1] = sheet[:cranes, plans[these, AGVS] - 1].T
        return table

    def _sheets_for(self, phase: Phase, yards: Ints, shapes: Ints) -> list[Floats]:
        keys = [(phase.name, imports, exports) for imports, exports in yards.tolist()]
        missing = [
            i
            for i, (key, (cranes, fleet)) in enumerate(zip(keys, shapes.tolist(), strict=True))
            if key not in self._sheets or len(self._sheets[key]) < cranes or self._sheets[key].shape[1] < fleet
        ]
        if missing:
            cranes, fleet = np.maximum(shapes[missing].max(axis=0), self._usual_shape).tolist()
            counts = np.tile(np.arange(1, cranes + 1), len(missing))
            schedules = np.column_stack([counts, np.repeat(yards[missing], cranes, axis=0)])
            fresh = 60 / self.model.minutes_between_laps(phase, schedules, fleet)
            self._sheets.update(zip((keys[i] for i in missing), fresh.reshape(-1, cranes, fleet), strict=True))
        sheets = [self._sheets[key] for key in keys]
        if missing and sum(sheet.size for sheet in self._sheets.values()) > _MOST_KEPT_VALUES:
            self._sheets = {}
        return sheets


class Rates:
    """`model` has the phases of all the calls. `largest` is the most of each kind that is likely to be asked for.

    The rates that it is `like` have their work reused, where only the boxes differ.
    """

    def __init__(self, model: ExactModel, largest: Sequence[int], like: "Rates | None" = None) -> None:
        call = model.call._replace(phases=tuple(phase._replace(laps=1.0) for phase in model.call.phases), boxes=0)
        phases = tuple(phase._replace(charges_per_lap=0.0) for phase in call.phases)
        divisible = call._replace(phases=phases, other_moves=(), congestion=0.0)
        known = (
            {each.model.call: each for each in (like.whole, like.divisible)}
            if like and type(like.whole.model) is type(model)
            else {}
        )
        self.whole: WholeRates = known.setdefault(call, WholeRates(model.for_call(call), largest))
        self.divisible: WholeRates = known.setdefault(divisible, WholeRates(model.for_call(divisible), largest))
        self._usual = np.array(largest)
        self._grid: Floats = like._grid if like and like.divisible is self.divisible else np.zeros((0,) * 5)

    def grid(self, cranes: int, plans: Ints) -> Floats:
        """Laps an hour by phase, quay cranes, and the nodes of each yard and of the fleet. With none of any, 0."""
        _, imports, exports, fleet = np.maximum(plans.max(axis=0), self._usual).tolist()
        shape = (cranes + 1, _YARD.needed_for(imports), _YARD.needed_for(exports), _FLEET.needed_for(fleet))
        if any(np.greater(shape, self._grid.shape[1:])):
            shape = np.maximum(shape, self._grid.shape[1:]).tolist()
            self._grid = np.array([self._sheet(phase, shape) for phase in self.divisible.model.call.phases])
        return self._grid

    def _sheet(self, phase: Phase, shape: Sequence[int]) -> Floats:
        used = [group in phase.demands for group in (IMPORT, EXPORT)]
        yards = [_YARD.nodes[1:size] if is_used else [0] for is_used, size in zip(used, shape[1:3], strict=True)]
        schedules, fleets = np.array(list(product(range(1, shape[0]), *yards))), _FLEET.nodes[1 : shape[3]]
        parts = np.array_split(schedules, len(schedules) * fleets[-1] // (4 * _VALUES_AT_ONCE) + 1)
        minutes = [self.divisible.model.minutes_between_laps(phase, part, fleets[-1])[:, fleets - 1] for part in parts]
        rates = 60 / np.concatenate(minutes).reshape(shape[0] - 1, *map(len, yards), -1)
        return np.broadcast_to(np.pad(rates, ((1, 0), *((int(each), 0) for each in used), (1, 0))), shape)


class Speeds:
    """The rates of some plans, each repeated for several rows, for vessels with up to `most_cranes` each."""

    def __init__(self, rates: Rates, plans: Ints, repeats: int, most_cranes: int, can_overlap: bool) -> None:
        call, table = rates.whole.model.call, rates.whole.table(plans)
        self.whole, self.counts = table.ravel(), table.shape[2]
        self.first = np.repeat(np.arange(len(plans)) * table[0].size, repeats)
        if not can_overlap:
            return
        own = plans.copy()
        for side in (IMPORT, EXPORT):
            own[:, side] = np.maximum(np.rint(call.free_units(side, plans)), plans[:, side] > 0)
        self.slowing = None
        if rates.divisible is not rates.whole:
            self.slowing = (table / np.maximum(rates.divisible.table(own), 1e-300)).ravel()
        self.units = np.repeat(own, repeats, axis=0).T.astype(float)
        grid = rates.grid(most_cranes, own)
        self.grid, self.strides = grid.ravel(), [stride // grid.itemsize for stride in grid.strides]
        self.sides = {side: np.array([p.paces.get(side, 0.0) for p in call.phases]) for side in call.cranes[1:]}
        self.paces, self.laps = np.array([(phase.paces[QUAY], phase.free_lap_minutes) for phase in call.phases]).T

    def of(self, cranes: Ints, phases: Ints, at_work: Ints) -> Floats:
        """Laps an hour of each vessel, by its cranes and its phase, of shape (slots, rows). `at_work` is their sum."""
        column, is_alone = self.first + at_work + phases * self.counts, cranes == at_work
        alone = self.whole.take(column) * is_alone
        if np.count_nonzero(is_alone * cranes) == np.count_nonzero(cranes):
            return np.asarray(alone)
        shared = self._side_by_side(cranes, phases, np.maximum(at_work, 1))
        return np.where(is_alone, alone, shared if self.slowing is None else shared * self.slowing.take(column))

    def _side_by_side(self, cranes: Ints, phases: Ints, at_work: Ints) -> Floats:
        a_crane = self.units[AGVS] / at_work
        wanted = cranes / np.maximum(self.paces.take(phases), self.laps.take(phases) / a_crane)
        node, part = _FLEET.place(cranes * a_crane)
        index, between = phases * self.strides[0] + cranes * self.strides[1] + node, [(1, part)]
        for side, minutes in self.sides.items():
            use = wanted * minutes.take(phases)
            node, part = _YARD.place(use * (self.units[side] / (use.sum(axis=0) + 1e-300)))
            index += node * self.strides[1 + side]
            between.append((self.strides[1 + side], part))
        return self._interpolated(index, between)

    def _interpolated(self, index: Ints, between: Sequence[tuple[int, Floats]], offset: int = 0) -> Floats:
        if not between:
            return self.grid[offset:].take(index)
        (stride, part), *others = between
        low, high = (self._interpolated(index, others, offset + step) for step in (0, stride))
        return low + (high - low) * part
