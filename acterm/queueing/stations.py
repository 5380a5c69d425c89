"""Stations, and what both algorithms need to know of them.

D is a station's demand (service time a lap), m its servers and k the customers present. A batch of S networks
shares its stations and differs in m.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from functools import lru_cache
from math import log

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
    `others` is a, the mean servers that an open class with the same service time keeps busy. It must be below m.
    """

    demand: float
    servers: float | Ints = 1
    kind: Kind = Kind.SHARED
    others: float = 0.0

    def rates(self, population: int) -> Floats:
        """Departures per unit of time with k = 1..population present. Shape (*servers.shape, population)."""
        k = np.arange(1.0, population + 1)
        m = np.asarray(self.servers, dtype=np.float64)[..., None]
        if self.kind is Kind.DELAY:
            busy = k * np.ones_like(m)
        elif self.kind is Kind.SPLIT:
            busy = (m - self.others) * k / (k + m - 1)
        elif self.others:
            counts, row_of = np.unique(m, return_inverse=True)
            rows = [_busy_beside_others(int(count), self.others) for count in counts]
            busy = np.array([row[np.minimum(np.arange(population), len(row) - 1)] for row in rows])
            busy = busy[row_of.ravel()].reshape(*m.shape[:-1], population)
        else:
            busy = np.minimum(k, m)
        return np.asarray(busy / self.demand)

    def queueing(self, population: int) -> Floats:
        """Mean customers not in service with k = 0..population present. Shape (*servers.shape, population + 1)."""
        k = np.arange(population + 1.0)
        m = np.asarray(self.servers, dtype=np.float64)[..., None]
        if self.kind is Kind.DELAY:
            return np.zeros_like(k * m)
        if self.others:
            served = self.rates(population) * self.demand
            return np.asarray(np.maximum(k - np.concatenate([np.zeros_like(m), served], axis=-1), 0.0))
        if self.kind is Kind.SHARED:
            return np.asarray(np.maximum(k - m, 0.0))
        return np.asarray(k * np.maximum(k - 1, 0) / np.maximum(k + m - 1, 1))

    def others_queueing(self, population: int) -> Floats:
        """Mean open customers not in service, with k = 0..population closed ones present. Shape as `queueing`."""
        present = self.others * np.arange(1.0, population + 2) / (self.rates(population + 1) * self.demand)
        return np.asarray(np.maximum(present - self.others, 0.0))

    def take(self, rows: Ints) -> "Station":
        """This station in some of the networks of a batch."""
        return replace(self, servers=np.asarray(self.servers)[rows])


@lru_cache(maxsize=2048)
def _busy_beside_others(m: int, a: float) -> Floats:
    """Closed customers in service with k = 1..m of them at a shared queue; from k = m on it is m - a.

    The factor is f(k) = D^k h(k) / k!, where h(k) is the k-th derivative in a of Σ a^j / β(j), and β(j) = Π min(i, m).
    The terms with j < m are Poisson's. The rest, t(k), obey (m - a) t(k) = k t(k-1) + m a^(m-k) / (m-k)!.
    """
    poisson = np.append(0.0, np.cumsum(np.log(a / np.arange(1, m + 1))))
    tail, tails = -np.inf, np.empty(m + 1)
    for k in range(m + 1):
        tail = tails[k] = np.logaddexp(log(max(k, 1)) + tail, log(m) + poisson[m - k]) - log(m - a)
    log_h = np.logaddexp(tails, np.append(np.logaddexp.accumulate(poisson[:-1])[::-1], -np.inf))
    return np.asarray(np.arange(1, m + 1) * np.exp(-np.diff(log_h)))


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
