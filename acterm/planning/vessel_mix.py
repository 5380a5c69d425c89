"""Calls made from the kinds of vessel that a scenario's demand names, where no list is given."""

from datetime import datetime

import numpy as np

from acterm.records.calls import CallList
from acterm.records.vessel_call import VesselCall
from acterm.scenario.model import Demand

MIX = "demand.vessels"
CALLS = 400  # In a replication: few enough to evaluate quickly, and so many that an empty start hardly counts.
_ANY_YEAR = 2001  # Only to date the calls where the scenario names no year.


def calls_of(demand: Demand, seed: int) -> CallList:
    """Make up a replication's calls: each kind in its share of the boxes, shuffled, and with no times yet."""
    kinds = {name: kind for name, kind in (demand.vessels or {}).items() if kind.share}
    shares = np.array([kind.share / (kind.imports + kind.exports) for kind in kinds.values()])
    ends = np.rint(np.cumsum(shares) / shares.sum() * CALLS)
    counts = np.maximum(np.diff(ends, prepend=0), 1).astype(int)
    names = np.random.default_rng((seed, 4)).permutation(np.repeat(list(kinds), counts)).tolist()
    start, calls = datetime(demand.first_year or _ANY_YEAR, 1, 1), []
    for number, name in enumerate(names, 1):
        kind = kinds[name]
        calls.append(
            VesselCall(f"{name} {number}", start, kind.imports, kind.exports, f"{MIX}.{name}", length=kind.length)
        )
    return CallList(MIX, calls, [])
