"""Closed, single-class queueing networks with exponential times (Gordon and Newell, 1967), as arrays."""

from acterm.queueing.network import Algorithm, occupancy, throughput
from acterm.queueing.stations import Kind, Station

__all__ = ["Algorithm", "Kind", "Station", "occupancy", "throughput"]
