"""A rough formula for any times, which only proposes plans to simulate."""

from statistics import fmean

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.terminal import ceilings, start_up
from acterm.terminal.exact import ExactModel
from acterm.terminal.models import model_for
from acterm.terminal.work import Phase, Work

_LEAST_VARIATION = 0.05  # Even with fixed times, laps of different kinds get in each other's way.


class Blend(ExactModel):
    """Hours with no waiting, plus a part of the exponential model's waiting, plus the start and the end.

    Waiting has two causes. Times that vary count by their cv². Sending AGVs to cranes at random makes them wait even
    with fixed times, and does not arise at a lone crane.
    """

    def __init__(self, formula: ExactModel) -> None:
        super().__init__(work := formula.work)
        pooled = work._replace(queues=tuple("shared" if queue == "per_crane" else queue for queue in work.queues))
        self.routed, self.pooled = formula, formula if pooled == work else model_for(pooled, "buzen")
        stoppages = fmean(v.stopped_minutes * v.stop_minutes / v.minutes**2 for p in work.phases for v in p.visits)
        variation = fmean(work.cv[group] ** 2 for group in work.cranes) + min(stoppages, 1.0)
        self.variation = max(variation, _LEAST_VARIATION)

    def for_work(self, work: Work) -> "Blend":
        return Blend(model_for(work, "buzen"))

    def _blended(self, least: Floats, pooled: Floats, routed: Floats) -> Floats:
        return least + self.variation * (pooled - least) + (1 + self.variation) / 2 * (routed - pooled)

    def minutes_between_laps(self, phase: Phase, schedules: Ints, fleet: int) -> Floats:
        least = ceilings.least_minutes(self.work, phase, schedules, np.arange(1, fleet + 1))
        pooled = self.pooled.minutes_between_laps(phase, schedules, fleet)
        routed = pooled if self.routed is self.pooled else self.routed.minutes_between_laps(phase, schedules, fleet)
        return self._blended(least, pooled, routed)

    def phase_hours(self, schedules: Ints, fleets: Ints) -> list[Floats]:
        """Blend the two formulas' hours, which they keep for the plans that they have seen."""
        pooled = self.pooled.phase_hours(schedules, fleets)
        routed = pooled if self.routed is self.pooled else self.routed.phase_hours(schedules, fleets)
        hours = [
            self._blended(ceilings.least_minutes(self.work, phase, schedules, fleets) * phase.laps / 60, *both)
            for phase, *both in zip(self.work.phases, pooled, routed, strict=True)
        ]
        return [*hours[:-1], hours[-1] + start_up.hours_with_own_times(self.work, fleets)]
