"""Random arrival times, for calls that are made up from a demand."""

from functools import lru_cache

import numpy as np

from acterm.arrays import Floats
from acterm.scenario.spellings import Arrivals

AT_A_TIME = 4  # Replications that are drawn together. A simulation uses one such batch.
_ERLANG_STAGES = {"random": 1, "erlang2": 2, "regular": 0}


@lru_cache(maxsize=8)
def drawn(pattern: Arrivals, calls: int, replications: int, seed: int) -> Floats:
    """Draw arrival times, counted in mean gaps between arrivals. The shape is (replications, calls).

    The first replication has the calls in their order, and each other one shuffles them. Asking for more replications
    leaves the earlier ones as they were. Each batch has one gap from each equally likely slice of the distribution,
    which takes out much of the noise.
    """
    batches, size = [], AT_A_TIME * calls
    for batch in range(-(-replications // AT_A_TIME)):
        rng = np.random.default_rng((seed, 5, batch))
        slices = [(rng.permutation(size) + rng.random(size)) / size for _ in range(_ERLANG_STAGES[pattern])]
        gaps = np.mean([-np.log1p(-each) for each in slices], axis=0) if slices else np.ones(size)
        times = (gaps / gaps.mean()).reshape(-1, calls).cumsum(axis=1)
        times -= times[:, :1]
        in_order = 1 if batch == 0 else 0
        batches.append(np.concatenate([times[:in_order], rng.permuted(times[in_order:], axis=1)]))
    return np.concatenate(batches)[:replications]
