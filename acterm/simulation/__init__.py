"""Vessels, cranes and vehicles, played event by event. A lone call is one vessel. Only `kernel` is compiled."""
