"""Throughput by mean value analysis (Reiser and Lavenberg, 1980), in a form that subtracts nothing.

Stations join one at a time. Those already joined act as one station whose rate with j customers is their
throughput Y(j) (Chandy, Herzog and Woo, 1975). With p(j | K) the chance of j customers at the new station:

    here(j) = j / rate(j) · p(j-1 | K-1)          summed over j: the time a lap at the new station
    rest(j) = (K-j) / Y(K-j) · p(j | K-1)         summed over j: the time a lap at the others
    X(K)    = K / Σ (here + rest)
    p(j | K) = (here(j) + rest(j)) · X(K) / K

At j = 0 this is p(0 | K) = p(0 | K-1) · X(K) / Y(K). The textbook's 1 - Σ p loses every digit at real sizes.
"""

from collections.abc import Sequence

import numpy as np

from acterm.arrays import Floats
from acterm.queueing.stations import Station, fold

_CELLS_IN_CACHE = 40_000


def throughput(stations: Sequence[Station], population: int) -> Floats:
    """X(1..population) for a batch whose server counts have shape (S,). Shape (S, population)."""

    def add(others: Floats, station: Station) -> Floats:
        rates = station.rates(population)
        step = max(1, _CELLS_IN_CACHE // population)
        return np.concatenate([_join(others[i : i + step], rates[i : i + step]) for i in range(0, len(rates), step)])

    return fold(stations, lambda station: station.rates(population), add)


def _join(others: Floats, rates: Floats) -> Floats:
    networks, population = rates.shape
    counts = np.arange(1.0, population + 1)
    stay_here = np.ascontiguousarray((counts / rates).T)
    stay_elsewhere = np.ascontiguousarray((counts / others).T[::-1])
    chance = np.zeros((population + 1, networks))
    chance[0] = 1.0
    result = np.empty((population, networks))
    for k in range(1, population + 1):
        here = chance[:k] * stay_here[:k]
        chance[:k] *= stay_elsewhere[-k:]
        chance[1 : k + 1] += here
        lap = chance[: k + 1].sum(axis=0)
        chance[: k + 1] *= 1.0 / lap
        result[k - 1] = k / lap
    return result.T
