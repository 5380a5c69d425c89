"""What a fit finds."""

from collections.abc import Mapping
from typing import NamedTuple

from acterm.calibration.measure.layout import Cycle, Site

SHORTEST_MINUTES = 0.25  # No crane's cycle and no drive is quicker.


class Stoppages(NamedTuple):
    """Of a quay crane: how many for each minute of work, and how long each lasts."""

    rate: float
    minutes: float


class Times(NamedTuple):
    """In minutes, but for `spreads`, which are squared cvs. A yard crane's time is for a visit, twins and all.

    `drive` is between the quay and the yard, either way. `between_yards` is None in a log with no double cycles, and
    `handover` unless one is assumed. `other_moves` are those of one yard crane in a minute on duty.
    """

    cranes: Mapping[Cycle, float]
    spreads: Mapping[Site, float]
    drive: float
    between_yards: float | None = None
    stoppages: Stoppages | None = None
    handover: float | None = None
    other_moves: Mapping[Site, float] = {}

    @property
    def usual_cycle(self) -> float:
        """A quay crane's single cycle, or its double one if the log has no others."""
        return self.cranes.get(Cycle.SINGLE) or self.cranes[Cycle.DOUBLE]

    def with_drive(self, minutes: float) -> "Times":
        """The drive between the yards keeps its difference from the others."""
        across = self.between_yards and max(self.between_yards + minutes - self.drive, SHORTEST_MINUTES)
        return self._replace(drive=minutes, between_yards=across)

    def slower_by(self, factor: float) -> "Times":
        return self._replace(
            cranes={cycle: factor * minutes for cycle, minutes in self.cranes.items()},
            drive=factor * self.drive,
            between_yards=self.between_yards and factor * self.between_yards,
        )
