"""What the start and the end of a call add to its long-run hours, roughly.

A call ends with the slowest of its last laps, so the addition grows with the spread of a lap and the logarithm of the
fleet. The three weights were fitted to simulated calls with exponential times; docs/validation.md has their error.
"""

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.terminal.exact import ExactModel
from acterm.terminal.plan import AGVS, EXPORT, Plan
from acterm.terminal.work import Work

_SPREAD, _LAP, _WAIT = 1.1, -0.5, 0.1


def _minutes(work: Work, fleets: Ints, wait_minutes: float, cv: tuple[float, ...]) -> Floats:
    phase = work.phases[-1]
    variance = sum((v.minutes * cv[v.group]) ** 2 + (v.drive_minutes * cv[AGVS]) ** 2 for v in phase.visits)
    lap = sum(visit.standing_minutes + visit.drive_minutes for visit in phase.visits) * (1 - 1 / fleets)
    tail = _SPREAD * np.sqrt(variance) * np.log(fleets) + _LAP * lap + _WAIT * wait_minutes
    # With steady times there is no tail, but the AGVs still end their last laps one after another.
    least = lap * max(1 - np.sqrt(variance) * 3 / phase.free_lap_minutes, 0.2) / 2
    return np.asarray(np.maximum(np.maximum(tail, least) + _first_drive(work), 0.0))


def _first_drive(work: Work) -> float:
    """What starting from the quay adds to a usual lap, which starts where the last one ended."""
    (out, across, back), first = work.legs, work.phases[0]
    return back - across if first.is_double else 0.0 if first.calls_at(EXPORT) else -out


def hours_with_own_times(work: Work, fleets: Ints) -> Floats:
    return _minutes(work, fleets, 0.0, work.cv) / 60


def hours(model: ExactModel, plan: Plan) -> float:
    """For exponential times. AGVs beyond the number of laps have nothing to do."""
    working = plan.having(AGVS, min(plan.agvs, max(1, round(model.work.laps))))
    usage = model.usage([plan, working])
    minutes = _minutes(model.work, np.array(working.agvs), float(usage.wait_minutes[1]), (1.0,) * len(model.work.cv))
    return max(float(usage.hours[1] - usage.hours[0] + minutes / 60), 0.0)
