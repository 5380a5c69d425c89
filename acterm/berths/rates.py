"""How fast a plan works each phase with each number of quay cranes, by the scenario's formula."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.berths.traffic import Traffic
from acterm.terminal.call import Phase
from acterm.terminal.exact import ExactModel
from acterm.terminal.plan import AGVS, EXPORT, IMPORT, QUAY

_MOST_KEPT_VALUES = 12_000_000
_VALUES_AT_ONCE = 500_000
_SMALLEST_SHEET = (16, 160)

Yards = tuple[int, int]


class Rates(Protocol):
    def table(self, plans: Ints, traffic: Traffic) -> Floats:
        """Laps an hour for plans of shape (plans, 4). Shape (plans, phases, 1 + their most quay cranes).

        Column q has q quay cranes at work. It need be right only where this traffic can keep that many at work.
        """


def yards_at_work(phase: Phase, plans: Ints) -> Ints:
    """Each plan's import and export yard cranes, with 0 for a side that rests in this phase."""
    return plans[:, [IMPORT, EXPORT]] * [group in phase.demands for group in (IMPORT, EXPORT)]


class FormulaRates:
    """Keeps a sheet of rates, quay cranes by fleet size, for each phase and its yard cranes. Many plans share one."""

    def __init__(self, model: ExactModel, phases: Sequence[Phase], largest: Sequence[int]) -> None:
        self.model, self.phases = model, phases
        self._usual_shape = np.minimum(_SMALLEST_SHEET, (largest[QUAY], largest[AGVS]))
        self._sheets: dict[tuple[str, Yards], Floats] = {}

    def table(self, plans: Ints, traffic: Traffic) -> Floats:
        table = np.zeros((len(plans), len(self.phases), plans[:, QUAY].max() + 1))
        for index, phase in enumerate(self.phases):
            yards = yards_at_work(phase, plans)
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
        keys = [(phase.name, (imports, exports)) for imports, exports in yards.tolist()]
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
