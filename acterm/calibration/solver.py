"""Bounded, weighted least squares by Gauss-Newton, for residuals that come from a simulation.

Simulated residuals are slightly rough, so slopes are taken over long steps and kept for several moves.
"""

from collections.abc import Callable

import numpy as np

from acterm.queueing import Floats

_PROBE, _LONGEST_MOVE, _OUTLIER = 0.15, 0.5, 2.0

Residuals = Callable[[Floats], Floats]


def slopes_at(residuals: Residuals, point: Floats, here: Floats, high: Floats, strides: Floats) -> Floats:
    """Shape (residuals, unknowns). A residual that is NaN has no slope."""
    steps = np.where(point + _PROBE * strides <= high, _PROBE, -_PROBE) * strides
    columns = [(residuals(point + step * unit) - here) / step for step, unit in zip(steps, np.eye(len(point)), strict=True)]
    return np.asarray(np.nan_to_num(np.column_stack(columns)))


def gain(slopes: Floats, here: Floats, scales: Floats, firm: int) -> Floats:
    """What turns residuals into a move. Shape (unknowns, residuals).

    A residual of many times its scale is something that the model cannot show, and counts for less (Huber's weights).
    The first `firm` ones always count in full.
    """
    weights = np.where(np.isnan(here), 0.0, scales**-2.0)
    here, robust = np.nan_to_num(here), np.ones(len(here))
    for _ in range(4):
        weighted = slopes.T * weights * robust
        result = np.linalg.solve(weighted @ slopes + 1e-9 * np.eye(slopes.shape[1]), weighted)
        left = np.abs(here - slopes @ result @ here) / scales
        robust[firm:] = _OUTLIER / np.maximum(left[firm:], _OUTLIER)
    return np.asarray(result)


def move(point: Floats, here: Floats, slopes: Floats, scales: Floats, firm: int, low: Floats, high: Floats) -> Floats:
    """The next point. An unknown that would pass a bound stops there, and the others make up for it."""
    free, step = np.ones(len(point), dtype=bool), np.zeros(len(point))
    while free.any():
        rest = here + slopes[:, ~free] @ step[~free]
        step[free] = -gain(slopes[:, free], rest, scales, firm) @ np.nan_to_num(rest)
        allowed = np.clip(step, low - point, high - point)
        if np.array_equal(allowed, step):
            break
        free, step = free & (allowed == step), allowed
    return np.asarray(point + step * min(1.0, _LONGEST_MOVE / max(float(np.abs(step).max()), 1e-12)))
