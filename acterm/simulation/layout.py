"""A call, and what a replication gives back, as the arrays that the kernel takes. Times are in minutes."""

from math import sqrt
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acterm.terminal.call import Call
from acterm.terminal.plan import AGVS, CHARGERS, EQUIPMENT, STATIONS

Records = NDArray[Any]

MOST_PHASES, MOST_VISITS = 3, 3
_FIXED_BELOW_CV = 1e-6


def record(ints: str = "", floats: str = "", **others: Any) -> np.dtype[Any]:
    fields = [*((name, "i8") for name in ints.split()), *((name, "f8") for name in floats.split()), *others.items()]
    return np.dtype(fields, align=True)


# A gamma distribution's shape is 1 / cv², or 0 for a fixed time. The rest serve to draw from it.
SPREAD = record(floats="shape c d scale")
PHASE = record("laps visits", "charge_chance congestion", driving=SPREAD)
VISIT = record(
    "group per_crane gangs slots", "minutes drive_minutes standing_share stop_chance stop_minutes", spread=SPREAD
)
DRAW = record(floats="work drive stop pick")

# Each phase's start and end, and each station's minutes. `held` is AGVs being served, and `owed` is charging.
TALLY = record(
    floats="owed",
    start=("f8", MOST_PHASES),
    end=("f8", MOST_PHASES),
    wait=("f8", len(STATIONS)),
    duty=("f8", len(EQUIPMENT)),
    busy=("f8", len(EQUIPMENT)),
    held=("f8", len(EQUIPMENT)),
    stopped=("f8", len(EQUIPMENT)),
)
# An AGV's `arrival`, its hand-over from `begin` to `leave`, and the crane's work from `start` to `end`.
TRACE = record("lap phase agv group crane", "arrival begin leave start end")


class Script(NamedTuple):
    """`visits` has shape (phases, MOST_VISITS + 1). The visit after a lap's last is to the chargers."""

    phases: Records
    visits: Records


def script(call: Call) -> Script:
    phases, visits = np.zeros(len(call.phases), PHASE), np.zeros((len(call.phases), MOST_VISITS + 1), VISIT)
    spreads = [_spread(cv) for cv in call.cv]
    for row, phase in enumerate(call.phases):
        phases[row] = (phase.laps, len(phase.visits), min(phase.charges_per_lap, 1.0), call.congestion, spreads[AGVS])
        for column, visit in enumerate(phase.visits):
            queue, share = call.queues[visit.group], visit.standing_minutes / visit.minutes
            kind = (visit.group, queue == "per_crane", queue == "gangs", visit.slots)
            times = (visit.minutes, visit.drive_minutes, share, visit.stop_chance, visit.stop_minutes)
            visits[row, column] = (*kind, *times, spreads[visit.group])
        # A lap that needs more than one charge gets one that is so much longer.
        minutes = phase.charge_minutes * max(phase.charges_per_lap, 1.0)
        visits[row, len(phase.visits)] = (CHARGERS, 0, 0, 0, minutes, 0.0, 1.0, 0.0, 0.0, spreads[CHARGERS])
    return Script(phases, visits)


def _spread(cv: float) -> tuple[float, ...]:
    shape = cv**-2 if cv > _FIXED_BELOW_CV else 0.0
    d = shape - 1 / 3
    return (shape, 1 / sqrt(9 * d), d, d / shape) if shape > 1 else (shape, 0.0, 0.0, 0.0)


def in_whole_laps(call: Call) -> Call:
    """Round the double cycles, and give the lifts that this frees or takes to the other phases."""
    pairs = sum(phase.laps for phase in call.phases if phase.is_double)
    change = round(pairs) - pairs
    phases = [
        phase._replace(laps=round(phase.laps + (change if phase.is_double else -change))) for phase in call.phases
    ]
    return call._replace(phases=tuple(phase for phase in phases if phase.laps > 0) or (phases[0]._replace(laps=1),))
