"""Times read straight from a log. They start the fit."""

import numpy as np

from acterm.arrays import Floats
from acterm.calibration.fit.times import SHORTEST_MINUTES, Stoppages, Times
from acterm.calibration.measure.hours_on_duty import OFF_DUTY_MINUTES
from acterm.calibration.measure.layout import Cycle, Site
from acterm.calibration.measure.measurements import SPREAD_FLOOR, MarkedLog, Measurements, Trip
from acterm.scenario.model import Scenario
from acterm.terminal.plan import EQUIPMENT

# For what neither the log nor a base shows: figures common in published studies of terminals.
_USUAL_MINUTES = {Cycle.SINGLE: 1.75, Cycle.DOUBLE: 2.8}
_USUAL_YARD_MINUTES, _USUAL_DRIVE_MINUTES, _USUAL_SPREAD = 2.0, 3.0, 0.25
_FIRST_SPREADS = (0.01, 2.0)  # From a cv of 0.1 to one of 1.4.
_VISITS_IN_A_TRIP, _SHORTEST_FIRST_DRIVE = 1.5, 1.0  # A trip ends with a visit, and half as long in its queue.
_MOST_OF_A_GAP, _MOST_OF_A_TRIP = 0.8, 0.5  # An assumed time leaves room for waiting, and a yard's for the drive.
_SHORTEST_BELIEVED_DRIVE = 1.25  # Minutes: 300 m at 15 km/h.
_ASSUMED_HANDOVER = 1 / 3  # Minutes to set a box on a vehicle.
# Long gaps are stoppages only if they are clearly more than waiting makes: by a margin, and by standard deviations.
_FEWEST_STOPS, _MARGIN_FOR_THE_MODEL, _DEVIATIONS = 4, 1.3, 3
_MOST_STOPS_A_MINUTE, _SHORTEST_STOP = 1 / 15, 1.0


def first_times(log: MarkedLog, seen: Measurements, tick: float, base: Scenario | None) -> Times:
    """`tick` is the minutes that the log's times are rounded to, which adds tick² / 6 to the variance of a gap."""
    cranes, spreads = {}, dict[Site, float]()
    for cycle in log.layout.cycles:
        minutes = cranes[cycle] = seen.gaps[cycle].value if cycle in seen.gaps else _assumed(log, cycle, base)
        spread = seen.spreads.get(cycle.site)
        own = spread.value - SPREAD_FLOOR - (tick / minutes) ** 2 / 6 if spread else _USUAL_SPREAD
        spreads.setdefault(cycle.site, float(np.clip(own, *_FIRST_SPREADS)))
    drive = _USUAL_DRIVE_MINUTES
    if trips := [seen.trips[trip].value for trip in (Trip.TO_IMPORT, Trip.TO_EXPORT) if trip in seen.trips]:
        yard = float(np.mean([minutes for cycle, minutes in cranes.items() if cycle.site is not Site.QUAY]))
        drive = max(float(np.mean(trips)) - _VISITS_IN_A_TRIP * yard, _SHORTEST_FIRST_DRIVE)
    return Times(cranes, spreads, drive, drive / 2 if log.layout.doubles else None)


def _assumed(log: MarkedLog, cycle: Cycle, base: Scenario | None) -> float:
    """The base's time or a usual one, but no longer than the log leaves room for."""
    cranes = getattr(base, EQUIPMENT[cycle.site.groups[0]], None)
    given = cranes and ((cycle is Cycle.SINGLE and cranes.single_cycle_time) or cranes.minutes)
    minutes = float(given or _USUAL_MINUTES.get(cycle, _USUAL_YARD_MINUTES))
    if cycle.site not in log.sites:
        return minutes
    gaps = log.sites[cycle.site].gaps
    trip, gap = (
        float(each[np.isfinite(each)].mean()) for each in (gaps.transit, np.minimum(gaps.minutes, OFF_DUTY_MINUTES))
    )
    room = _MOST_OF_A_GAP * gap if cycle.site is Site.QUAY else min(_MOST_OF_A_GAP * gap, _MOST_OF_A_TRIP * trip)
    return max(min(minutes, room), SHORTEST_MINUTES)


def stoppages(long_gaps: Floats, gaps: int, times: Times, share_anyway: float, surely: bool) -> Stoppages | None:
    """Long gaps, beyond the share of them that slow visits and waiting would make anyway. None if that is in doubt.

    Where there `surely` are stoppages, any excess counts.
    """
    anyway, visit = share_anyway * gaps, times.usual_cycle
    clearly_more = max(_FEWEST_STOPS, _MARGIN_FOR_THE_MODEL * anyway + _DEVIATIONS * anyway**0.5)
    if len(long_gaps) < (anyway + 0.5 if surely else clearly_more):
        return None
    rate = min((len(long_gaps) - anyway) / (gaps * visit), _MOST_STOPS_A_MINUTE)
    return Stoppages(rate, max(float(long_gaps.mean()) - visit, _SHORTEST_STOP))


def needs_a_handover(times: Times) -> bool:
    """Driving comes out too short to believe where vehicles leave before their crane is done."""
    return times.drive < _SHORTEST_BELIEVED_DRIVE


def with_handover(times: Times) -> Times:
    """What vehicles no longer spend under cranes is given to the drives, so that a lap stays as long."""
    freed = max(float(np.mean(list(times.cranes.values()))) - _ASSUMED_HANDOVER, 0.0)
    return times.with_drive(times.drive + freed)._replace(handover=_ASSUMED_HANDOVER)
