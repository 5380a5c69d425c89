"""Random numbers by name, not by turn: lap 17 of a call has the same times under every plan.

A key names a replication, a call, a lap or an other move. It is mixed by SplitMix64 (Steele, Lea and Flood, 2014).
"""

from math import log

import numpy as np

from acterm.simulation.kernel import Record, rule
from acterm.simulation.layout import BINS

# What a lap draws at each group. Each has a number of its own, so that no setting shifts the others.
WORK, DRIVE, PICK, STOPS, STOP_LENGTH = range(5)
_USES = 5
_STEP, _FIRST, _SECOND = np.uint64(0x9E3779B97F4A7C15), np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)
_FRACTION = (1 << 53) - 1


@rule
def child(key: int, number: int) -> int:
    bits = np.uint64(key) + np.uint64(number + 1) * _STEP
    bits = (bits ^ (bits >> np.uint64(30))) * _FIRST
    bits = (bits ^ (bits >> np.uint64(27))) * _SECOND
    return int(np.int64(bits ^ (bits >> np.uint64(31))))


@rule
def uniform(key: int, group: int, use: int) -> float:
    return (child(key, group * _USES + use) & _FRACTION) / (_FRACTION + 1)


@rule
def factor(t: Record, table: int, key: int, group: int, use: int) -> float:
    """A time with a mean of 1, from one of the tables."""
    bits = child(key, group * _USES + use)
    index = bits & (BINS - 1)
    if index == BINS - 1:
        index = BINS + ((bits >> 32) & (BINS - 1))
    return float(t.rules.times[np.uint64(table), np.uint64(index)])


@rule
def stoppage(visit: Record, key: int, group: int) -> float:
    """How long the crane stops after a visit."""
    if visit.stop_chance == 0.0 or uniform(key, group, STOPS) >= visit.stop_chance:
        return 0.0
    return float(-visit.stop_minutes * log(1.0 - uniform(key, group, STOP_LENGTH)))
