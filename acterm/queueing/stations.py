"""Stations, and what both algorithms need to know of them.

D is a station's demand (service time a lap), m its servers and k the customers present. A batch of S networks
shares its stations and differs in m.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import Enum

import numpy as np

from acterm.arrays import Floats, Ints


class Kind(Enum):
    SHARED = "m servers behind one queue"
    SPLIT = "m servers with a queue each, chosen at random"
    DELAY = "no queue"


@dataclass(frozen=True)
class Station:
    """`servers` is one count, or an array that broadcasts against the other stations' arrays.

    A split station may have any m from 1 up. It is then also a delay that each other customer lengthens by 1 / m.
    """

    demand: float
    servers: float | Ints = 1
    kind: Kind = Kind.SHARED

    def rates(self, population: int) -> Floats:
        """Departures per unit of time with k = 1..population present. Shape (*servers.shape, population)."""
        k = np.arange(1.0, population + 1)
        m = np.asarray(self.servers, dtype=np.float64)[..., None]
        if self.kind is Kind.DELAY:
            busy = k * np.ones_like(m)
        elif self.kind is Kind.SHARED:
            busy = np.minimum(k, m)
        else:
            busy = m * k / (k + m - 1)
        return np.asarray(busy / self.demand)

    def queueing(self, population: int) -> Floats:
        """Mean customers not in service with k = 0..population present. Shape (*servers.shape, population + 1)."""
        k = np.arange(population + 1.0)
        m = np.asarray(self.servers, dtype=np.float64)[..., None]
        if self.kind is Kind.DELAY:
            return np.zeros_like(k * m)
        if self.kind is Kind.SHARED:
            return np.asarray(np.maximum(k - m, 0.0))
        return np.asarray(k * np.maximum(k - 1, 0) / np.maximum(k + m - 1, 1))

    def take(self, rows: Ints) -> "Station":
        """This station in some of the networks of a batch."""
        return replace(self, servers=np.asarray(self.servers)[rows])


def from_ratios(ratios: Floats) -> Floats:
    """The sequence with f(k) / f(k-1) = ratios[k-1] and a largest term of 1. Shape (..., n) to (..., n + 1).

    The ratios must not increase. Multiplying outwards from the peak then cannot overflow.
    """
    terms = np.ones((*ratios.shape[:-1], ratios.shape[-1] + 1))
    terms[..., 1:] = np.cumprod(np.minimum(ratios, 1.0), axis=-1)
    terms[..., :-1] *= np.cumprod(1.0 / np.maximum(ratios[..., ::-1], 1.0), axis=-1)[..., ::-1]
    return terms


def fold(
    stations: Sequence[Station],
    start: Callable[[Station], Floats],
    add: Callable[[Floats, Station], Floats],
) -> Floats:
    """Build a batch up one station at a time, working once on each distinct partial network.

    `start(station)` and `add(partial, station)` return one row for each of the station's server counts.
    """
    _, first, row_of = np.unique(stations[0].servers, return_index=True, return_inverse=True)
    partial = start(stations[0].take(first))
    for station in stations[1:]:
        servers = np.asarray(station.servers)
        _, first, next_row_of = np.unique(servers * len(partial) + row_of, return_index=True, return_inverse=True)
        partial = add(partial[row_of[first]], station.take(first))
        row_of = next_row_of
    return np.asarray(partial[row_of])
