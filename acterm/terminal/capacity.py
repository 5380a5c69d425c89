"""What follows from mean times alone: capacities, the throughput ceiling and the saturation fleet."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from acterm.queueing import Floats, Ints
from acterm.terminal.call import Call, Phase
from acterm.terminal.plan import AGVS, CHARGERS, Plan

_TIE = 1e-9


class Ceiling(NamedTuple):
    """A schedule's performance as the fleet grows without end."""

    phase_hours: list[float]
    bottlenecks: list[int]
    saturation_agvs: float

    @property
    def hours(self) -> float:
        return sum(self.phase_hours)


def ceiling(call: Call, plan: Plan) -> Ceiling:
    """Over several phases, the bottleneck is the group that sets the pace for the most hours."""
    units = (*plan, call.chargers)
    phase_hours, pacing = [], dict.fromkeys(call.groups, 0.0)
    for phase in call.phases:
        hours = {group: phase.laps * demand / units[group] / 60 for group, demand in phase.demands.items()}
        phase_hours.append(max(hours.values()))
        for group in _largest(hours):
            pacing[group] += phase_hours[-1]
    agv_hours = sum(phase.laps * phase.free_lap_minutes for phase in call.phases) / 60
    return Ceiling(phase_hours, _largest(pacing), agv_hours / sum(phase_hours))


def holding_back(limit: Ceiling, fleet: int) -> list[int]:
    """The AGVs below the saturation fleet, the bottleneck above it, and both exactly at it."""
    short = [AGVS] if fleet <= limit.saturation_agvs * (1 + _TIE) else []
    return short + (limit.bottlenecks if fleet >= limit.saturation_agvs * (1 - _TIE) else [])


def least_phase_hours(call: Call, phase: Phase, schedules: Ints, fleets: Ints) -> Floats:
    """Hours if no AGV waited until a group was full. Shape (schedules, fleets)."""
    minutes = np.broadcast_to(phase.free_lap_minutes / fleets, (len(schedules), len(fleets)))
    for group, demand in phase.demands.items():
        minutes = np.maximum(minutes, demand / (call.chargers if group == CHARGERS else schedules[:, group, None]))
    return np.asarray(minutes * phase.laps / 60)


def least_unit_hours(call: Call) -> Floats:
    """The unit-hours of each kind that the call takes up at the very least. An AGV is also held under the cranes."""
    hours = call.busy_hours
    hours[AGVS] = hours[:CHARGERS].sum()
    return hours


def _largest(values: Mapping[int, float]) -> list[int]:
    return [group for group, value in values.items() if value >= max(values.values()) * (1 - _TIE)]
