"""Everything about one log that its fits and predictions share."""

from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats, Mask
from acterm.calibration.fit import prediction, scenario_from_times, simulated_log
from acterm.calibration.fit.times import Times
from acterm.calibration.measure.hours_on_duty import Hours, hours_of
from acterm.calibration.measure.layout import Layout, Site, layout_of
from acterm.calibration.measure.measurements import During, MarkedLog, Mean, Measurements
from acterm.calibration.measure.visits import Errands, Visits
from acterm.scenario.model import Scenario

_SIMULATED_LAPS = 12_000  # Ten shifts of a berth: its chance is small beside the real log's.
_FEWEST_SIMULATED_GAPS = 5  # Few are better than none, as they only correct the real ones.


class Imitation(NamedTuple):
    """How a log made with known times would measure, and the share of its quay gaps that would look like stoppages."""

    measurements: Measurements
    share_of_long_gaps: float


class PreparedLog(NamedTuple):
    """`tick` is the minutes that times are rounded to. `seed` is None where a formula stands in for the simulator.

    Only `imitate` and `predict` know the difference.
    """

    marked: MarkedLog
    hours: Hours
    tick: float
    base: Scenario | None
    seed: int | None

    @classmethod
    def of(
        cls, visits: Visits, errands: Errands, tick: float, base: Scenario | None, seed: int | None
    ) -> "PreparedLog":
        layout = layout_of(visits)
        return cls(MarkedLog(visits, layout, errands), hours_of(visits, layout.yard_break), tick, base, seed)

    @property
    def layout(self) -> Layout:
        return self.marked.layout

    @property
    def all_hours(self) -> Mask:
        return np.ones(len(self.hours.start), dtype=bool)

    def during(self, rows: Mask) -> During:
        return lambda times: rows[self.hours.of(times)]

    def scenario(self, times: Times, hours: Hours) -> Scenario:
        discharges, loads, doubles = (int(count) for count in hours.laps.sum(axis=0))
        own = self.layout._replace(laps=(discharges, loads, doubles))
        timing = scenario_from_times.sections(times, self.layout, self.base)
        return scenario_from_times.playable(timing, own, self.base, _SIMULATED_LAPS)

    def crews(self, hours: Hours) -> prediction.Crews:
        return prediction.crews_of(hours, Site.YARD in self.layout.sites)

    def predict(self, times: Times, hours: Hours, simulated_hours: int = prediction.SIMULATED_HOURS) -> Floats:
        return prediction.predict(self.scenario(times, hours), hours, self.crews(hours), self.seed, simulated_hours)

    def imitate(self, times: Times, hours: Hours) -> Imitation:
        """With these hours' mean equipment. A formula makes no log, and takes gaps at their face value."""
        if self.seed is None:
            gaps = {cycle: Mean(minutes, 0.0, 0) for cycle, minutes in times.cranes.items()}
            return Imitation(Measurements(gaps), self.marked.share_of_long_gaps_by_chance())
        scenario, plan = self.scenario(times, hours), self.crews(hours.summed()).plan(0)
        visits = simulated_log.visits(scenario, plan, self.tick, self.seed)
        # A side whose cranes the real log does not name is left out of this one too.
        made = MarkedLog(visits.take(~np.isin(visits.group, self.layout.unseen)), self.layout, None, self.marked)
        long, count = made.long_gaps()
        return Imitation(made.measure(fewest=_FEWEST_SIMULATED_GAPS), len(long) / max(count, 1))

    def errand_share(self, site: Site) -> float:
        return self.marked.errand_share(site, self.marked.measure().gaps[site.cycles[0]].value)

    def measure(self, rows: Mask) -> Measurements:
        """Of these hours. A yard's time is divided by the share of it that is left for the quay."""
        seen = self.marked.measure(self.during(rows))
        left = {cycle: 1 - self.marked.errand_share(cycle.site, gap.value) for cycle, gap in seen.gaps.items()}
        return seen._replace(
            gaps={cycle: gap._replace(value=gap.value / left[cycle]) for cycle, gap in seen.gaps.items()}
        )
