"""What a log says of each figure on its own, corrected by a simulated log.

Read straight from a log, a crane's time is bent by whole minutes, by short stoppages and by vehicles that had not
arrived after all. A simulated log that is kept and measured in the same way is bent alike, and its true figures are
known. So each figure is moved by as much as the two logs measure apart.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from acterm.calibration.draft import CRANES, Figures
from acterm.calibration.evidence import Figure

Measured = Mapping[str, Figure]
_TRIPS = ("trip out", "trip across", "trip back", "trip quickest")
# Beyond chance, how far a terminal may differ from the model: in its cranes' gaps, and in its trips.
_GAP_LEEWAY, _TRIP_LEEWAY = 0.01, 0.03
_MOST_OF_A_GAP = 1.1


class Reading(NamedTuple):
    """`doubt` is a standard error, in the value's unit."""

    value: float
    doubt: float


def uncorrected(first: Figures, seen: Measured) -> dict[str, Reading]:
    """Without a simulator. Trips then say little about driving."""
    found = {
        name: Reading(value, value * _error(name, seen, value))
        for name, value in first.items()
        if name in CRANES and name in seen
    }
    return found | {"out": Reading(first["out"], first["out"])}


def corrected(now: Figures, seen: Measured, made: Measured, growth: Mapping[str, float]) -> dict[str, Reading]:
    """`made` is measured on a log simulated with the figures `now`. A trip grows by `growth` a minute of drive."""
    found = {}
    for name in (name for name in CRANES if name in now and name in seen):
        value = now[name] * (seen[name].value / made[name].value if name in made else 1.0)
        value = min(value, _MOST_OF_A_GAP * seen[name].value)
        found[name] = Reading(value, value * _error(name, seen, value))
    return found | {"out": _drive(now["out"], seen, made, growth)}


def spreads(now: Figures, seen: Measured, made: Measured) -> Figures:
    """Squared cvs, which add to those of the gaps."""
    names = [name for name in now if name.endswith("spread") and name in seen and name in made]
    return {name: min(max(now[name] + seen[name].value - made[name].value, 0.0025), 2.25) for name in names}


def across(now: Figures, seen: Measured, made: Measured) -> float:
    """The drive between the yards differs from the others by as much as its trips do."""
    if not all(trip in seen and trip in made for trip in ("trip out", "trip across")):
        return now["across"]
    out, own = (seen[trip].value - made[trip].value for trip in ("trip out", "trip across"))
    return now["across"] + own - out


def _error(name: str, seen: Measured, value: float) -> float:
    """As a share. The more of the gaps is idle time, the less they say."""
    idle = max(math.log(seen[name].value / value), 0.0)
    return math.hypot(seen[name].error, _GAP_LEEWAY + idle / 2)


def _drive(now: float, seen: Measured, made: Measured, growth_of: Mapping[str, float]) -> Reading:
    """A trip is a drive, a queue and a visit. Those with little queueing grow most with the drive, and count most.

    Where kinds of trip disagree, the terminal is not driven as the model is, and none of them can be trusted.
    """
    trips = [trip for trip in _TRIPS if trip in seen and trip in made and trip in growth_of]
    if not trips:
        return Reading(now, now + 1)
    misses = np.array([seen[trip].value - made[trip].value for trip in trips])
    growth = np.clip([growth_of[trip] for trip in trips], 0.05, 1.0)
    weights = np.array([seen[trip].value * math.hypot(seen[trip].error, _TRIP_LEEWAY) for trip in trips]) ** -2
    certainty = weights @ growth**2
    change = weights @ (growth * misses) / certainty
    discord = (weights * growth) @ (misses - growth * change) ** 2
    return Reading(now + float(change), math.sqrt((1 + discord) / certainty))
