"""What can be asked of any list of stations, by either algorithm."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from acterm.arrays import Floats
from acterm.queueing import buzen, mva
from acterm.queueing.stations import Station, from_ratios

Algorithm = Literal["buzen", "mva"]
_ALGORITHMS = {"buzen": buzen.throughput, "mva": mva.throughput}


def throughput(stations: Sequence[Station], population: int, algorithm: Algorithm = "buzen") -> Floats:
    """Laps per unit of time with 1..population customers. Shape (*broadcast server shape, population)."""
    shape = np.broadcast_shapes(*(np.shape(station.servers) for station in stations))
    # Stations that are the same throughout the batch go first, so that their work is shared.
    visited = sorted((station for station in stations if station.demand > 0), key=lambda s: np.size(s.servers))
    if not visited:
        raise ValueError("a network needs a station with a demand above 0")
    batch = [replace(station, servers=np.broadcast_to(station.servers, shape).ravel()) for station in visited]
    return _ALGORITHMS[algorithm](batch, population).reshape(*shape, population)


def occupancy(
    stations: Sequence[Station], index: int, populations: Iterable[int], algorithm: Algorithm = "buzen"
) -> Iterator[Floats]:
    """For each population K, the chance of k = 0..K customers at one station. Shape (*server shape, K + 1).

    P(k) is proportional to f(k) · G_others(K-k), so P(k) / P(k-1) = X_others(K-k+1) / rate(k).
    """
    sizes = list(populations)
    station, others = stations[index], [*stations[:index], *stations[index + 1 :]]
    if station.demand == 0 or not any(other.demand > 0 for other in others):
        shape = np.broadcast_shapes(*(np.shape(each.servers) for each in stations))
        for size in sizes:
            certain = np.zeros((*shape, size + 1))
            certain[..., size if station.demand else 0] = 1.0
            yield certain
        return
    elsewhere, rates = throughput(others, max(sizes), algorithm), station.rates(max(sizes))
    for size in sizes:
        weights = from_ratios(elsewhere[..., size - 1 :: -1] / rates[..., :size])
        yield weights / weights.sum(axis=-1, keepdims=True)
