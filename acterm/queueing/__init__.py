"""Closed, single-class queueing networks with exponential times (Gordon and Newell, 1967), as arrays."""

from acterm.queueing.network import Algorithm, occupancy, throughput
from acterm.queueing.stations import Floats, Ints, Kind, Station

__all__ = ["Algorithm", "Floats", "Ints", "Kind", "Station", "occupancy", "throughput"]
