"""What follows from mean times alone: capacities, the throughput ceiling, the saturation fleet, and bounds."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.terminal.plan import AGVS, CHARGERS, ROAD, Plan
from acterm.terminal.work import Phase, Work

_TIE = 1e-9
_NO_GAIN = 0.02  # Per cent of the hours, for 1% more of a group.


class Ceiling(NamedTuple):
    """A phase as the fleet grows without end: its hours, the stations that set them, and the fleet that starts to."""

    hours: float
    bottlenecks: list[int]
    saturation_agvs: float


def minutes_a_lap(work: Work, phase: Phase, plan: Plan) -> dict[int, float]:
    """For each station, the least mean time between laps that it allows."""
    road = {ROAD: work.congestion * phase.driving_minutes} if work.congestion * phase.driving_minutes else {}
    return {group: pace / float(work.free_units(group, np.array(plan))) for group, pace in phase.paces.items()} | road


def ceiling(work: Work, phase: Phase, plan: Plan) -> Ceiling:
    minutes = minutes_a_lap(work, phase, plan)
    slowest = max(minutes.values())
    return Ceiling(phase.laps * slowest / 60, _largest(minutes), min(_saturating(work, phase, plan).values()))


def _saturating(work: Work, phase: Phase, plan: Plan) -> dict[int, float]:
    """The fleet at which each station would be full if AGVs waited nowhere else.

    The road never quite fills. It counts as full from its capacity times a free lap, as a crane group does.
    """
    minutes = minutes_a_lap(work, phase, plan)
    road = minutes.get(ROAD, 0.0)

    def lap_minutes(station: int) -> float:
        if station == ROAD or not road:
            return phase.free_lap_minutes
        slowing = (1 - work.congestion) / (1 - road / minutes[station]) if minutes[station] > road else np.inf
        return phase.free_lap_minutes + phase.driving_minutes * max(slowing - 1, 0.0)

    return {station: lap_minutes(station) / pace for station, pace in minutes.items()}


def holding_back(work: Work, phase: Phase, plan: Plan) -> list[int]:
    """The AGVs below the saturation fleet, the slowest of the full stations above it, and both exactly at it."""
    fleets, minutes = _saturating(work, phase, plan), minutes_a_lap(work, phase, plan)
    full = {station: minutes[station] for station, fleet in fleets.items() if plan.agvs >= fleet * (1 - _TIE)}
    is_short = plan.agvs <= min(fleets.values()) * (1 + _TIE)
    return [AGVS, *_largest(full)] if is_short else _largest(full)


def for_most_hours(stations: Sequence[Sequence[int]], hours: Sequence[float]) -> list[int]:
    """Of the stations named for each phase, those whose phases last the longest in all. AGVs come first in a tie."""
    named = sorted({each for some in stations for each in some}, key=lambda each: (each != AGVS, each))
    return _largest({each: sum(h for some, h in zip(stations, hours, strict=True) if each in some) for each in named})


def least_minutes(work: Work, phase: Phase, schedules: Ints, fleets: Ints) -> Floats:
    """The long-run time between laps if no AGV queued until a group was full. Shape (schedules, fleets)."""
    # With n driving, the fleet is K = n + n · standing / (driving · (1 + c(n - 1))): a quadratic in the time.
    c, driving, free = work.congestion, phase.driving_minutes, phase.free_lap_minutes
    half = (free + c * driving * (fleets - 1)) / 2
    crowded = half + np.sqrt(np.maximum(half**2 - fleets * c * driving * (free - driving), 0.0))
    minutes = np.broadcast_to(np.maximum(free, crowded) / fleets, (len(schedules), len(fleets)))
    for group, pace in phase.paces.items():
        minutes = np.maximum(minutes, pace / work.free_units(group, schedules)[..., None])
    return np.asarray(minutes)


def least_unit_hours(work: Work) -> Floats:
    """The unit-hours of each kind that the call takes up at the very least. An AGV also stands under the cranes."""

    def minutes(phase: Phase) -> dict[int, float]:
        return phase.paces | {AGVS: phase.free_lap_minutes - phase.standing.get(CHARGERS, 0.0)}

    return np.asarray(np.sum([phase.unit_hours(minutes(phase)) for phase in work.phases], axis=0))


def busy_units(work: Work, hours: float) -> Floats:
    """How many units of each kind are busy all the time, if this work and its other moves come every so many hours."""
    others = np.array([work.cranes_taken_by_others(group) for group in range(CHARGERS + 1)])
    return np.asarray(least_unit_hours(work) / hours + others)


def leading(gains: Mapping[int, float], hours: float) -> list[int]:
    """The groups that gain most, unless that is nothing beside these hours."""
    return _largest(gains) if max(gains.values(), default=0.0) > _NO_GAIN * hours else []


def _largest(values: Mapping[int, float]) -> list[int]:
    return [station for station, value in values.items() if value >= max(values.values()) * (1 - _TIE)]
