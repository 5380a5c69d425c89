"""Everything about one log that its fits and predictions share."""

from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats
from acterm.calibration import direct, draft, duty, layout, prediction
from acterm.calibration.draft import Figures
from acterm.calibration.duty import Hours
from acterm.calibration.evidence import Evidence, Figure
from acterm.calibration.visits import Errands, Flags, Visits
from acterm.scenario.model import Scenario

_LAPS = 12_000


class Setting(NamedTuple):
    """`tick` is the minutes that times are rounded to. `seed` is None where there is no simulator."""

    evidence: Evidence
    hours: Hours
    tick: float
    base: Scenario | None
    seed: int | None

    @classmethod
    def of(cls, visits: Visits, errands: Errands, tick: float, base: Scenario | None, seed: int | None) -> "Setting":
        found = layout.layout_of(visits)
        return cls(Evidence(visits, found, errands), duty.hours_of(visits, found.yard_break), tick, base, seed)

    @property
    def all_hours(self) -> Flags:
        return np.ones(len(self.hours.start), dtype=bool)

    @property
    def may_assume_handover(self) -> bool:
        return not self.base or self.base.quay_cranes.handover is None

    def scenario(self, figures: Figures, hours: Hours) -> Scenario:
        discharges, loads, doubles = (int(count) for count in hours.laps.sum(axis=0))
        own = self.evidence.layout._replace(laps=(discharges, loads, doubles))
        return draft.playable(draft.timing(figures, self.evidence.layout, self.base), own, self.base, _LAPS)

    def crews(self, hours: Hours) -> prediction.Crews:
        return prediction.crews_of(hours, "yard" in self.evidence.layout.sites)

    def predict(self, figures: Figures, hours: Hours, simulated_hours: int = 24) -> Floats:
        return prediction.predict(self.scenario(figures, hours), hours, self.crews(hours), self.seed, simulated_hours)

    def stops(self, rows: Flags, figures: Figures, share_anyway: float) -> Figures:
        return direct.stops(*self.evidence.long_gaps(lambda times: rows[self.hours.of(times)]), figures, share_anyway)

    def errand_share(self, site: str) -> float:
        return self.evidence.errand_share(site, self.evidence.figures()[site].value)

    def seen(self, rows: Flags) -> dict[str, Figure]:
        """The figures of these hours. A yard's time is divided by the share of it that is left for the quay."""
        figures = self.evidence.figures(lambda times: rows[self.hours.of(times)])
        for site in self.evidence.sites.keys() & figures.keys():
            left = 1 - self.evidence.errand_share(site, figures[site].value)
            figures[site] = figures[site]._replace(value=figures[site].value / left)
        return figures
