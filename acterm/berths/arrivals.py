"""When calls come that have no times of their own."""

from functools import lru_cache

import numpy as np

from acterm.arrays import Floats
from acterm.scenario.spellings import Arrivals

AT_A_TIME = 4  # Replications that are drawn together. A simulation plays one such batch.
_ERLANG_STAGES = {"random": 1, "erlang2": 2, "regular": 0}


@lru_cache(maxsize=8)
def drawn(pattern: Arrivals, calls: int, replications: int, seed: int) -> Floats:
    """In mean gaps, of shape (replications, calls). The first has the calls in their order, and each other in one of
    its own. More replications only add to fewer.

    A batch has one gap from each equally likely slice of the distribution, which takes out much of the noise.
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
