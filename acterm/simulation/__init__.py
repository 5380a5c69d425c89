"""The same phases as the exact model, played event by event. Only `kernel` imports numba."""
