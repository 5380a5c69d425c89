"""Everything about one log that its fits and predictions share."""

from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats, Mask
from acterm.calibration.fit import prediction, scenario_from_times, simulated_log
from acterm.calibration.fit.times import Times
from acterm.calibration.measure.hours_on_duty import LogHours, hours_of
from acterm.calibration.measure.layout import LogLayout, Site, layout_of
from acterm.calibration.measure.measurements import During, MarkedLog, Mean, Measurements
from acterm.calibration.measure.visits import Errands, Visits
from acterm.scenario.editing import value_at
from acterm.scenario.model import Scenario
from acterm.terminal.plan import EQUIPMENT, IMPORT
from acterm.terminal.work import Work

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
    hours: LogHours
    tick: float
    base: Scenario | None
    seed: int | None

    @classmethod
    def of(
        cls, visits: Visits, errands: Errands | None, tick: float, base: Scenario | None, seed: int | None
    ) -> "PreparedLog":
        layout = layout_of(visits, is_a_pool=bool(base and base.has_tied_cranes))
        if scenario_from_times.has_landside(base):
            errands = None  # Whatever else the cranes that serve vehicles did counts in their time.
        return cls(MarkedLog(visits, layout, errands), hours_of(visits, layout.yard_break), tick, base, seed)

    @property
    def layout(self) -> LogLayout:
        return self.marked.layout

    @property
    def all_hours(self) -> Mask:
        return np.ones(len(self.hours.start), dtype=bool)

    @property
    def is_pooled(self) -> bool:
        return scenario_from_times.is_pooled(self.layout, self.base)

    @property
    def yard_cranes(self) -> tuple[float, float]:
        """The mean on duty for each side while it is worked, or in the one yard."""
        hours = self.hours.summed()
        _, imports, exports = self.crews(hours).schedules[0].tolist()
        if Site.YARD in self.layout.sites:
            imports = exports = float(hours.yard[0] / hours.minutes[0]) or imports
        return imports, exports

    @property
    def has_errands(self) -> bool:
        return any(marked.gaps.errands.any() for site, marked in self.marked.sites.items() if site is not Site.QUAY)

    def other_moves(self, rows: Mask) -> dict[Site, float]:
        """For one crane and minute, in these hours. A log that has none leaves them to the base."""
        sites, rates = [site for site in self.layout.sites if site is not Site.QUAY], dict[Site, float]()
        for site in sites:
            if self.has_errands and site in self.marked.sites:
                count, minutes = self.marked.errands(site, self.during(rows))
                rates[site] = count / max(minutes, 1.0)
            elif self.base and not (self.has_errands or scenario_from_times.has_landside(self.base)):
                given = [value_at(self.base, f"{EQUIPMENT[side]}.other_moves") or 0.0 for side in site.groups]
                rates[site] = (
                    sum(given) / (1 if self.is_pooled else len(given)) / self.yard_cranes[site.groups[0] - IMPORT]
                )
        return rates

    def during(self, rows: Mask) -> During:
        return lambda times: rows[self.hours.of(times)]

    def scenario(self, times: Times, hours: LogHours) -> Scenario:
        """In these hours' mix of work. Its other moves are those of one yard crane."""
        discharges, loads, doubles = (int(count) for count in hours.laps.sum(axis=0))
        own = self.layout._replace(laps=(discharges, loads, doubles))
        timing = scenario_from_times.sections(times, self.layout, self.base)
        return scenario_from_times.playable(timing, own, self.base, _SIMULATED_LAPS)

    def crews(self, hours: LogHours) -> prediction.Crews:
        return prediction.crews_of(hours, Site.YARD in self.layout.sites, self.is_pooled)

    def predict(self, times: Times, hours: LogHours, simulated_hours: int = prediction.SIMULATED_HOURS) -> Floats:
        return prediction.predict(self.scenario(times, hours), hours, self.crews(hours), self.seed, simulated_hours)

    def imitate(self, times: Times, hours: LogHours) -> Imitation:
        """With these hours' mean equipment. A formula makes no log, and takes gaps at their face value."""
        if self.seed is None:
            gaps = {cycle: Mean(minutes, 0.0, 0) for cycle, minutes in times.cranes.items()}
            return Imitation(Measurements(gaps), self.marked.share_of_long_gaps_by_chance())
        call, plan = Work.of(self.scenario(times, hours)), self.crews(hours.summed()).plan(0)
        visits, errands = simulated_log.simulate(
            prediction.with_cranes(call, np.array(plan)), plan, self.tick, self.seed
        )
        # What the real log does not show, a side's cranes or their other moves, is left out of this one too.
        visits = visits.take(~np.isin(visits.group, self.layout.unseen))
        made = MarkedLog(visits, self.layout, errands if self.has_errands else None, self.marked)
        long, count = made.long_gaps()
        return Imitation(made.measure(fewest=_FEWEST_SIMULATED_GAPS), len(long) / max(count, 1))
