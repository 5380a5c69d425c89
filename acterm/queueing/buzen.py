"""Throughput by convolution (Buzen, 1973).

Each station has factors f(k) = f(k-1) / rate(k). G is the convolution of all factors, and the throughput with
K customers is X(K) = G(K-1) / G(K).

G spans thousands of orders of magnitude, so it is computed with every ratio multiplied by a scale s, which makes
the result peak where X(K) = s. No one scale serves all K or all networks, so K is cut into bands, and the networks
of a band into classes of similar s. With each factor's peak at 1, the peak of G is at least 1. X is concave, so in
a band that starts at a, with s = X(a), G falls by less than exp(width² / 2a); sharing a scale costs a further
exp(_CLASS_DECAY). That keeps G far above the smallest float, and the terms that underflow cannot matter.
"""

from collections.abc import Sequence
from math import isqrt

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from acterm.arrays import Floats
from acterm.queueing.stations import Kind, Station, fold, from_ratios

_FIRST_BAND = 300
_BAND_DECAY = 400
_CLASS_DECAY = 200
_VALUES_WORTH_A_MATRIX = 1000
_BLOCK = 80


def throughput(stations: Sequence[Station], population: int) -> Floats:
    """X(1..population) for a batch whose server counts have shape (S,). Shape (S, population)."""
    result = np.empty((np.size(stations[0].servers), population))
    low, high = 0, min(population, _FIRST_BAND)
    scales = _first_scales(stations, high)
    while low < population:
        classes = np.floor(np.log(scales / scales.min()) * high / _CLASS_DECAY).astype(np.int64)
        for label in np.flatnonzero(np.bincount(classes)):
            rows = np.flatnonzero(classes == label)
            scale = float(scales[rows].min())
            constants = _constants([station.take(rows) for station in stations], high, scale)
            result[rows, low:high] = scale * constants[:, low:-1] / constants[:, low + 1 :]
        scales = result[:, high - 1]
        low, high = high, min(population, high + isqrt(2 * _BAND_DECAY * high))
    return result


def _first_scales(stations: Sequence[Station], population: int) -> Floats:
    """The upper bound on X a third of the way into the first band."""
    scales = np.full(np.size(stations[0].servers), population / 3 / sum(station.demand for station in stations))
    for station in stations:
        if station.kind is not Kind.DELAY:
            scales = np.minimum(scales, (station.servers - station.others) / np.float64(station.demand))
    return scales


def _constants(stations: Sequence[Station], population: int, scale: float) -> Floats:
    """Scaled G(0..population), up to a constant in each row."""

    def factors(station: Station) -> Floats:
        return from_ratios(scale / station.rates(population))

    def add(partial: Floats, station: Station) -> Floats:
        # fold() sorts the rows by server count, so those that share a factor are adjacent.
        _, starts = np.unique(station.servers, return_index=True)
        ends = [*starts[1:], len(partial)]
        for factor, start, end in zip(factors(station.take(starts)), starts, ends, strict=True):
            _convolve_in_place(partial[start:end], factor)
        return partial

    return fold(stations, factors, add)


def _convolve_in_place(rows: Floats, factor: Floats) -> None:
    """Multiply by the factor's triangular Toeplitz matrix, in blocks: those along one diagonal are all the same."""
    count, size = rows.shape
    if count * size < _VALUES_WORTH_A_MATRIX:
        for row in rows:
            row[:] = np.convolve(row, factor)[:size]
        return
    blocks = -(-size // _BLOCK)
    width = -(-size // blocks)
    padded, terms = np.zeros((count, blocks * width)), np.zeros((blocks + 1) * width - 1)
    padded[:, :size], terms[width - 1 : width - 1 + size] = rows, factor
    strip = np.ascontiguousarray(sliding_window_view(terms, blocks * width)[::-1])
    stacked = padded.reshape(count, blocks, width).swapaxes(0, 1).reshape(-1, width)
    result = stacked @ strip[:, :width]
    for lag in range(1, blocks):
        result[lag * count :] += stacked[: -lag * count] @ strip[:, lag * width : (lag + 1) * width]
    rows[:] = result.reshape(blocks, count, width).swapaxes(0, 1).reshape(count, -1)[:, :size]
