"""One replication of a call, compiled.

Every queue is first come, first served, so when an AGV arrives its departure is known at once: it starts when the
earliest crane is free. The only events are therefore arrivals, one pending for each AGV, kept in a heap.

An AGV at the quay takes the next lap of the call. All of that lap's random numbers are drawn then, so lap 17 has the
same times under every plan, and memory depends on the equipment and not on the workload.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from acterm.queueing import Floats, Ints

# Numba builds these into the cached code and watches only this file for changes, so they are not imported.
_AGVS, _CHARGERS, _KINDS, _MOST_STOPS = 3, 4, 5, 3
_CHARGED = -1
START, END, BUSY, WAIT = range(4)

_Function = TypeVar("_Function", bound=Callable[..., Any])


def _compiled(**options: object) -> Callable[[_Function], _Function]:
    return cast("Callable[[_Function], _Function]", numba.njit(nogil=True, error_model="numpy", **options))


def cores() -> int:
    return int(numba.config.NUMBA_NUM_THREADS)


@_compiled(inline="always")
def _draw(rng: np.random.Generator, shape: float) -> float:
    """A gamma time with a mean of 1. A shape of 0 stands for a fixed time."""
    return rng.standard_gamma(shape) / shape if shape else 1.0


@_compiled(cache=True)
def play(
    rng: np.random.Generator,
    units: Ints,
    per_crane: Ints,
    shapes: Floats,
    laps: Ints,
    stops: Ints,
    groups: Ints,
    minutes: Floats,
    charging: Floats,
    out: Floats,
) -> None:
    """Play a call and fill `out`, in minutes.

    units, per_crane, shapes    for each kind of equipment: its count, its kind of queue, 1 / cv²
    laps, stops                 for each phase: its laps, and the stops in one
    groups                      (phases, stops): the crane group
    minutes                     (phases, stops, 2): the mean visit, and the mean drive after it
    charging                    (phases, 2): the chance of a charge after a lap, and its mean time
    out                         (4, 5), zeroed: START and END of each phase; BUSY and WAIT of each kind
    """
    fleet = units[_AGVS]
    # Both kinds of heap end in infinities, so that a parent always has two children to compare.
    due = np.full(2 * fleet + 2, np.inf)
    due[1 : fleet + 1] = 0.0
    who = np.arange(-1, 2 * fleet + 1)
    free = np.full((_KINDS, 2 * max(units[0], units[1], units[2], units[_CHARGERS]) + 2), np.inf)
    for group in range(_KINDS):
        if group != _AGVS:
            free[group, 1 : units[group] + 1] = 0.0

    phase_of = np.zeros(fleet, np.int64)
    stop_of = np.full(fleet, _CHARGED)
    drawn = np.zeros((fleet, _MOST_STOPS + 1, 2))
    crane_of = np.ones((fleet, _MOST_STOPS), np.int64)
    last_charge = np.zeros((fleet, 2))
    issuing, left, remaining = 0, laps[0], laps.sum()

    while due[1] < np.inf:
        now, agv = due[1], who[1]
        phase, stop = phase_of[agv], stop_of[agv]
        group = 0
        if stop == _CHARGED or stop == stops[phase]:
            if stop != _CHARGED:
                out[END, phase] = now
            if remaining == 0:
                group = _AGVS
            elif stop != _CHARGED and drawn[agv, _MOST_STOPS, 0] > 0.0:
                group, stop = _CHARGERS, _MOST_STOPS
            else:
                if left == 0:
                    issuing += 1
                    left = laps[issuing]
                    out[START, issuing] = now
                left -= 1
                remaining -= 1
                phase, stop = issuing, 0
                phase_of[agv] = phase
                for each in range(stops[phase]):
                    visited = groups[phase, each]
                    drawn[agv, each, 0] = minutes[phase, each, 0] * _draw(rng, shapes[visited])
                    drawn[agv, each, 1] = minutes[phase, each, 1] * _draw(rng, shapes[_AGVS])
                    if per_crane[visited]:
                        crane_of[agv, each] = 1 + int(rng.random() * units[visited])
                drawn[agv, _MOST_STOPS, 0] = 0.0
                if charging[phase, 0] > 0.0 and rng.random() < charging[phase, 0]:
                    drawn[agv, _MOST_STOPS, 0] = charging[phase, 1] * _draw(rng, shapes[_CHARGERS])
        else:
            group = groups[phase, stop]

        if group == _AGVS:
            arrival = np.inf
        else:
            slot = crane_of[agv, stop] if per_crane[group] else 1
            start = max(now, free[group, slot])
            end = start + drawn[agv, stop, 0]
            if not per_crane[group]:
                while 2 * slot <= units[group]:
                    child = 2 * slot + (free[group, 2 * slot + 1] < free[group, 2 * slot])
                    if free[group, child] >= end:
                        break
                    free[group, slot] = free[group, child]
                    slot = child
            free[group, slot] = end
            out[BUSY, group] += drawn[agv, stop, 0]
            out[BUSY, _AGVS] += drawn[agv, stop, 1]
            out[WAIT, group] += start - now
            arrival = end + drawn[agv, stop, 1]
            if group == _CHARGERS:
                stop_of[agv] = _CHARGED
                last_charge[agv, 0], last_charge[agv, 1] = start, end
            else:
                stop_of[agv] = stop + 1

        slot = 1
        while 2 * slot <= fleet:
            child = 2 * slot + (due[2 * slot + 1] < due[2 * slot])
            if due[child] > arrival:
                break
            due[slot], who[slot] = due[child], who[child]
            slot = child
        due[slot], who[slot] = arrival, agv

    # Charging that outlasts the last lap is not part of the call.
    finish = out[END].max()
    for agv in range(fleet):
        start, end = last_charge[agv, 0], last_charge[agv, 1]
        out[WAIT, _CHARGERS] -= max(start - finish, 0.0)
        out[BUSY, _CHARGERS] -= max(end - max(start, finish), 0.0)
