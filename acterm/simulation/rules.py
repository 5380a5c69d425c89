"""A call's times and settings as the record of rules that the kernel plays by."""

from functools import lru_cache
from math import log, sqrt

import numpy as np

from acterm.arrays import Floats
from acterm.simulation import layout
from acterm.simulation.layout import BINS, Records
from acterm.terminal.plan import CHARGERS, QUAY
from acterm.terminal.work import Visit, Work

_FIXED_BELOW_CV = 1e-4
_INTEGRATION_STEPS = 30_000  # Keeps a table's variance within 0.5% of its cv², up to a cv of 5.


def rules_of(work: Work) -> Records:
    """For a quay with room for everyone, and no setup."""
    rules = np.zeros((), layout.RULES)
    rules["sequence"], rules["look_ahead"], rules["pooled"] = work.sequence or 0, work.look_ahead or 0, work.pooled
    rules["is_bound"] = work.has_a_queue_each(QUAY)
    rules["at_random"] = work.queues[QUAY] == "per_crane"
    rules["per_crane"] = [queue == "per_crane" for queue in work.queues]
    rules["out"], rules["across"], rules["back"] = work.legs
    rules["congestion"], rules["berths"], rules["quay_metres"] = work.congestion, np.iinfo(np.int64).max, np.inf
    rules["times"] = [gamma_table(cv) for cv in work.cv]
    for row, phase in enumerate(work.phases):
        for visit in phase.visits:
            rules["visits"][row, visit.group], rules["slots"][work.station_of(visit.group)] = _visit(visit), visit.slots
        # A lap that needs more than one charge gets one that is so much longer.
        rules["charge_chance"][row] = min(phase.charges_per_lap, 1.0)
        rules["visits"][row, CHARGERS] = (phase.charge_minutes * max(phase.charges_per_lap, 1.0), 1.0, 0.0, 0.0)
    for other in work.other_moves:
        rules["other_visits"][other.visit.group] = _visit(other.visit)
        rules["other_rate"][other.visit.group] = other.per_minute
    return rules


def _visit(visit: Visit) -> tuple[float, ...]:
    return visit.minutes, visit.standing_minutes / visit.minutes, visit.stop_chance, visit.stop_minutes


@lru_cache(maxsize=64)
def gamma_table(cv: float) -> Floats:
    """The mean of each of BINS equally likely slices of a gamma distribution with mean 1; then those of the last slice.

    Looking a time up is several times as fast as drawing it, and a time moves smoothly with its cv.
    """
    if cv < _FIXED_BELOW_CV:
        return np.ones(2 * BINS)
    shape = cv**-2
    logs = np.linspace(-max(20 / shape, 8 / sqrt(shape)), log(1 + 30 / shape + 8 / sqrt(shape)), _INTEGRATION_STEPS)
    weights = np.exp(shape * (logs - np.expm1(logs)))
    chances, moments = (np.cumsum(np.append(0.0, each)) / each.sum() for each in (weights, weights * np.exp(logs)))
    edges = np.linspace(0, 1, BINS + 1)
    slices = (edges, 1 + (edges - 1) / BINS)
    return np.concatenate([np.diff(np.interp(each, chances, moments)) / np.diff(each) for each in slices])
