"""What a log says of each time on its own, corrected by a simulated log.

Read straight from a log, a crane's time is bent by whole minutes, by short stoppages and by vehicles that had not
arrived after all. A simulated log that is kept and measured in the same way is bent alike, and its true times are
known. So each time is moved by as much as the two logs measure apart. `seen` is the real log, and `made` the other.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from acterm.calibration.fit.times import SHORTEST_MINUTES, Times
from acterm.calibration.measure.layout import Cycle
from acterm.calibration.measure.measurements import Measurements, Trip

# Beyond chance, the share by which a terminal may differ from the model: in its cranes' gaps, and in its trips.
_GAP_LEEWAY, _TRIP_LEEWAY = 0.01, 0.03
_MOST_OF_A_GAP = 1.1  # Rounding can make gaps look a little shorter than the visits, and no more.
_SPREADS = (0.0025, 2.25)  # From a cv of 0.05 to one of 1.5.
_GROWTH = (0.05, 1.0)  # Minutes of trip for a minute of drive: a queue at its end can absorb nearly all.
_UNSEEN_DRIVE_DOUBT = 1.0  # Minutes, beside the drive's own length, where no trip shows it.


class Corrected(NamedTuple):
    """`doubt` is a standard error. Both are in minutes."""

    minutes: float
    doubt: float


def crane(cycle: Cycle, now: Times, seen: Measurements, made: Measurements) -> Corrected:
    """The more of the gaps is idle time, the less they say: half of it counts as doubt."""
    gap = seen.gaps[cycle]
    minutes = now.cranes[cycle] * (gap.value / made.gaps[cycle].value if cycle in made.gaps else 1.0)
    minutes = min(minutes, _MOST_OF_A_GAP * gap.value)
    idle = max(math.log(gap.value / minutes), 0.0)
    return Corrected(minutes, minutes * math.hypot(gap.error, _GAP_LEEWAY + idle / 2))


def drive(now: Times, seen: Measurements, made: Measurements, growth_of: Mapping[Trip, float]) -> Corrected:
    """A trip is a drive, a queue and a visit. Those with little queueing grow most with the drive, and count most.

    Where kinds of trip disagree, the terminal is not driven as the model is, and none of them can be trusted.
    """
    trips = [trip for trip in Trip if trip in seen.trips and trip in made.trips and trip in growth_of]
    if not trips:
        return Corrected(now.drive, now.drive + _UNSEEN_DRIVE_DOUBT)
    misses = np.array([seen.trips[trip].value - made.trips[trip].value for trip in trips])
    growth = np.clip([growth_of[trip] for trip in trips], *_GROWTH)
    weights = (
        np.array([seen.trips[trip].value * math.hypot(seen.trips[trip].error, _TRIP_LEEWAY) for trip in trips]) ** -2
    )
    certainty = weights @ growth**2
    change = weights @ (growth * misses) / certainty
    discord = (weights * growth) @ (misses - growth * change) ** 2
    return Corrected(now.drive + float(change), math.sqrt((1 + discord) / certainty))


def apart_from_the_pace(now: Times, seen: Measurements, made: Measurements) -> Times:
    """Squared cvs add to those of the gaps. The drive between the yards differs from the others as its trips do."""
    spreads = {
        site: float(np.clip(spread + seen.spreads[site].value - made.spreads[site].value, *_SPREADS))
        for site, spread in now.spreads.items()
        if site in seen.spreads and site in made.spreads
    }
    across, trips = now.between_yards, (Trip.TO_IMPORT, Trip.BETWEEN_YARDS)
    if across and all(trip in seen.trips and trip in made.trips for trip in trips):
        out, own = (seen.trips[trip].value - made.trips[trip].value for trip in trips)
        across = max(across + own - out, SHORTEST_MINUTES)
    return now._replace(spreads={**now.spreads, **spreads}, between_yards=across)
