"""A formula's scores, corrected by the errors that it made on the plans that have been simulated.

The correction is kriging (Rasmussen and Williams, Gaussian Processes for Machine Learning, chapter 2). The more alike
two plans are, the more alike the formula's errors are taken to be. So the corrected formula is nearly right for the
simulated plans, and grows less sure with the distance from them.
"""

from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.planning.search.scores import Score, ScoredPlans, Scores

_NEAREST = 20  # Simulated plans that correct the formula. Those further from the best would bend it for no gain.
_SMOOTHNESS = 1.5  # Between a random walk's 1 and a smooth curve's 2, since calls turn late in steps.
_CHANCE = 0.003  # The share of an error's variance that is a simulation's own chance, and tells nothing of other plans.
_PACE_WEIGHT = 3  # Plans that differ by 1% in pace are as unlike as plans that differ by so many per cent in a count.


_NORMAL = NormalDist()
_normal_cdf, _normal_pdf = (np.vectorize(each, otypes=[float]) for each in (_NORMAL.cdf, _NORMAL.pdf))


class Forecast(NamedTuple):
    """The `likely` scores of some plans, with their standard errors: as a share of the cost, and of each excess."""

    likely: Scores
    cost_doubt: Floats
    excess_doubt: Floats

    def expected_saving(self, to_beat: float) -> Floats:
        """The mean of what each plan saves on this cost, where one that costs more or misses the goal saves nothing.

        It is the expected improvement of Jones, Schonlau and Welch (1998).
        """
        chance = _normal_cdf(-self.likely.excess / self.excess_doubt).prod(axis=1)
        saving, doubt = to_beat - self.likely.cost, np.maximum(self.cost_doubt, 1e-12) * to_beat
        return np.asarray(chance * (saving * _normal_cdf(saving / doubt) + doubt * _normal_pdf(saving / doubt)))


class CorrectedFormula:
    """Scores plans by the `formula`, corrected by the `simulated` plans that are nearest to the best of them.

    Until those tell better, the formula's error in pace is taken to differ by the `usual_error` between unlike plans.
    """

    def __init__(self, formula: Score, simulated: ScoredPlans, usual_error: float) -> None:
        self._formula = formula
        plans = simulated.ranked()
        points = _points(plans, formula(plans))
        nearest = np.argsort(_distances(points, points[:1])[:, 0], kind="stable")[:_NEAREST]
        self._known = points[nearest]
        errors = _figures(simulated(plans[nearest])) - _figures(formula(plans[nearest]))
        self._inverse = np.linalg.inv(self._likeness(self._known) + _CHANCE * np.eye(len(self._known)))
        self._mean_error = self._inverse.sum(axis=0) @ errors / self._inverse.sum()
        self._weights = self._inverse @ (errors - self._mean_error)
        # The doubt follows from how far the nearest errors are from what the others would have predicted of them.
        # The usual error is not assumed of the cost, which often does not depend on the hours at all.
        surprises = (self._weights**2 / np.diag(self._inverse)[:, None])[: _NEAREST // 2]
        usual = np.where(np.arange(errors.shape[1]) > 0, usual_error, 0.0)
        self._scale = np.sqrt((usual**2 + surprises.sum(axis=0)) / len(surprises))

    def __call__(self, plans: Ints) -> Scores:
        return self.forecast(plans).likely

    def forecast(self, plans: Ints) -> Forecast:
        scores = self._formula(plans)
        likeness = self._likeness(_points(plans, scores))
        errors, shares = self._mean_error + likeness @ self._weights, likeness @ self._inverse
        variance = 1 + _CHANCE - (shares * likeness).sum(axis=1) + (1 - shares.sum(axis=1)) ** 2 / self._inverse.sum()
        likely = Scores(scores.cost * np.exp(errors[:, 0]), scores.excess + errors[:, 1:], scores.slowness)
        doubts = np.sqrt(variance)[:, None] * self._scale
        return Forecast(likely, doubts[:, 0], doubts[:, 1:])

    def hopefully(self, plans: Ints) -> Scores:
        """The scores that the plans would have if each turned out one standard error better than is expected."""
        likely, cost_doubt, excess_doubt = self.forecast(plans)
        return likely._replace(cost=likely.cost * np.exp(-cost_doubt), excess=likely.excess - excess_doubt)

    def _likeness(self, points: Floats) -> Floats:
        return np.asarray(np.exp(-(_distances(points, self._known) ** _SMOOTHNESS)))


def _points(plans: Ints, scores: Scores) -> Floats:
    """Place the plans so that those which are alike lie close: by their counts, and by how well they serve."""
    return np.column_stack([np.log(np.maximum(plans, 1)), _PACE_WEIGHT * scores.excess])


def _figures(scores: Scores) -> Floats:
    """The logarithm of the cost and then the excesses, in which errors add."""
    return np.column_stack([np.log(np.maximum(scores.cost, np.finfo(float).tiny)), scores.excess])


def _distances(points: Floats, others: Floats) -> Floats:
    return np.asarray(np.sqrt(np.square(points[:, None] - others).sum(axis=2)))
