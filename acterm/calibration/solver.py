"""One step of bounded, weighted least squares by Gauss-Newton. A residual that is NaN is left out."""

from typing import NamedTuple

import numpy as np

from acterm.calibration.visits import Flags
from acterm.queueing import Floats

_LONGEST_MOVE, _OUTLIER = 0.4, 2.0


class Linear(NamedTuple):
    """`slopes` has shape (residuals, unknowns), and `scales` gives each residual's standard error.

    A `doubtful` residual of many times its scale is something that the model cannot show, and counts for less.
    """

    slopes: Floats
    scales: Floats
    doubtful: Flags

    def gain(self, residuals: Floats) -> Floats:
        """What turns residuals into a move, with Cauchy weights. Shape (unknowns, residuals)."""
        weights, known = np.where(np.isnan(residuals), 0.0, self.scales**-2.0), np.nan_to_num(residuals)
        trust = np.ones(len(known))
        for _ in range(4):
            weighted = self.slopes.T * weights * trust
            gain = np.linalg.solve(weighted @ self.slopes + 1e-9 * np.eye(len(weighted)), weighted)
            left = (known - self.slopes @ gain @ known) / self.scales
            trust = 1 / (1 + self.doubtful * (left / _OUTLIER) ** 2)
        return np.asarray(gain)

    def step(self, residuals: Floats, least: Floats, most: Floats) -> Floats:
        """An unknown that would pass a bound stops there, and the others make up for it."""
        free, step = np.ones(len(least), dtype=bool), np.zeros(len(least))
        least, most = np.maximum(least, -_LONGEST_MOVE), np.minimum(most, _LONGEST_MOVE)
        while free.any():
            rest = residuals + self.slopes[:, ~free] @ step[~free]
            step[free] = -self._replace(slopes=self.slopes[:, free]).gain(rest) @ np.nan_to_num(rest)
            allowed = np.clip(step, least, most)
            if np.array_equal(allowed, step):
                break
            free, step = free & (allowed == step), allowed
        return step
