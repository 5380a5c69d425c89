"""Guesses at plans that have not been scored: a formula's, and those corrected by the plans that have.

The correction is kriging (Rasmussen and Williams, Gaussian Processes for Machine Learning, chapter 2). A guide's error
is taken to be a trend in the counts, plus a part that differs the less between two plans the more alike they are. So a
corrected guide gives every scored plan its score, and grows less sure with the distance from them.
"""

from typing import NamedTuple, Protocol

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.planning.plan_grid import codes
from acterm.terminal.exact import ExactModel
from acterm.terminal.plan import AGVS

_NEAREST = 12  # The scored plans that tell how far a guide errs around one.
_MOST_KNOWN = 48  # Those that correct it. More would slow it down, and add little.
_LEAST_SIZE = 0.6  # Of the error expected. A guide that is right for some plans can still be wrong for the next.
_TINY = 1e-300  # In place of a cost of 0, which has no logarithm.

# For the logarithms of a plan's hours, quay cranes, cranes of each yard and AGVs: how steeply a rough guide's error may
# rise with each, and over what change in each the rest of that error changes entirely. A rough guide knows least about
# quay cranes, which vessels share.
_SLOPES = np.array([0.7, 0.7, 0.1, 0.1, 0.1])
_REACHES = np.array([0.3, 0.5, 0.8, 0.8, 0.8])
_OFFSET, _LOCAL_ERROR = 1.0, 0.08  # Its level may be far off, and it strays by about 8% from its trend.
_SMOOTHNESS = 1.5  # Between a random walk's 1 and a smooth curve's 2: calls turn late in steps.
_JITTER = 1e-3  # Of the local error. It keeps the equations solvable where two plans are all but alike.


class Scores(NamedTuple):
    """Of some plans. `hours` is any figure that rises smoothly as a plan gets slower.

    `excess` is the share by which a plan misses its goal, and at most 0 where it meets it.
    """

    hours: Floats
    cost: Floats
    excess: Floats

    def take(self, rows: Ints) -> "Scores":
        return Scores(*(each[rows] for each in self))


class Roughness(NamedTuple):
    """How far a guide is expected to err in the hours, and then at given hours in cost and in excess.

    It is 1 for a guide that only tells faster plans from slower.
    """

    hours: float
    cost: float
    excess: float


class Guide(Protocol):
    @property
    def roughness(self) -> Roughness: ...

    def hours(self, plans: Ints) -> Floats: ...

    def scores(self, plans: Ints, hours: Floats) -> Scores:
        """What the plans would score if they took these hours."""


class CorrectedGuide:
    """A guide that is put right by the scored plans nearest to `centre`: first in its hours, then in what follows.

    `left` is the share of its roughness that remains where it goes on to guide a search on another scorer.
    """

    def __init__(self, guide: Guide, plans: Ints, scores: Scores, centre: Ints, left: float) -> None:
        self.guide, sizes = guide, np.array(guide.roughness)
        self.roughness = Roughness(*(left * sizes))
        nearest = _telling_rows(plans, centre)
        plans, scores = plans[nearest], scores.take(nearest)
        guessed_hours, guessed = guide.hours(plans), guide.scores(plans, scores.hours)
        hours_errors = np.log(scores.hours / guessed_hours)[:, None]
        self._hours = _Kriging(_features(plans, guessed_hours), hours_errors, sizes[:1])
        errors = np.column_stack([log_cost(scores) - log_cost(guessed), scores.excess - guessed.excess])
        self._rest = _Kriging(_features(plans, scores.hours), errors, sizes[1:])

    def hours(self, plans: Ints) -> Floats:
        guessed = self.guide.hours(plans)
        return np.asarray(guessed * np.exp(self._hours.mean(_features(plans, guessed))[:, 0]))

    def scores(self, plans: Ints, hours: Floats) -> Scores:
        return self._corrected(plans, hours, self._rest.mean(_features(plans, hours)))

    def forecast(self, plans: Ints) -> tuple[Scores, Scores]:
        """The likeliest scores, and their standard errors: as shares of the hours and of the cost, and in excess."""
        guessed = self.guide.hours(plans)
        error, hours_doubt = (each[:, 0] for each in self._hours.mean_and_doubt(_features(plans, guessed)))
        hours = guessed * np.exp(error)
        errors, doubts = self._rest.mean_and_doubt(_features(plans, hours))
        likely, faster = self._corrected(plans, hours, errors), self.scores(plans, hours * np.exp(-hours_doubt))
        cost_doubt = np.hypot(doubts[:, 0], log_cost(likely) - log_cost(faster))
        return likely, Scores(hours_doubt, cost_doubt, np.hypot(doubts[:, 1], likely.excess - faster.excess))

    def _corrected(self, plans: Ints, hours: Floats, errors: Floats) -> Scores:
        guessed = self.guide.scores(plans, hours)
        return Scores(hours, guessed.cost * np.exp(errors[:, 0]), guessed.excess + errors[:, 1])


def phase_hours(model: ExactModel, plans: Ints) -> Floats:
    """Shape (plans, phases)."""
    _, first, row_of = np.unique(codes(plans[:, :AGVS]), return_index=True, return_inverse=True)
    fleets, column_of = np.unique(plans[:, AGVS], return_inverse=True)
    return np.column_stack([grid[row_of, column_of] for grid in model.phase_hours(plans[first, :AGVS], fleets)])


def log_cost(scores: Scores) -> Floats:
    return np.asarray(np.log(np.maximum(scores.cost, _TINY)))


def _telling_rows(plans: Ints, centre: Ints) -> Ints:
    """The plans nearest to the centre, and then others that are spread out around it. The nearest come first."""
    logs = _logs(plans)
    from_centre = np.square(logs - _logs(centre)).sum(axis=1)
    order = np.argsort(from_centre, kind="stable")
    if len(plans) <= _MOST_KNOWN:
        return order
    rows, gaps = [], np.full(len(plans), np.inf)
    for place in range(_MOST_KNOWN):
        # A gap counts for the more, the nearer it is to the centre.
        row = order[place] if place < _MOST_KNOWN // 2 else np.argmax(gaps / (from_centre + 1e-12) ** 1.5)
        rows.append(row)
        gaps = np.minimum(gaps, np.square(logs - logs[row]).sum(axis=1))
    return np.array(rows)


def _logs(plans: Ints) -> Floats:
    """A yard side that is not used has no cranes."""
    return np.asarray(np.log(np.maximum(plans, 1)))


def _features(plans: Ints, hours: Floats) -> Floats:
    return np.column_stack([np.log(hours), _logs(plans)])


class _Kriging:
    """`values` has a row for each of the `points`, and a column for each figure.

    `sizes` say how much each figure is expected to vary. The nearest points then tell better.
    """

    def __init__(self, points: Floats, values: Floats, sizes: Floats) -> None:
        self.origin, self.level = points[0], values[0]
        self.points = points - self.origin
        likeness = self._likeness(self.points) + np.eye(len(points)) * (_JITTER * _LOCAL_ERROR) ** 2
        self.whitening = np.linalg.inv(np.linalg.cholesky(likeness)).T
        surprises = self.whitening.T @ (values - self.level)
        self.weights = self.whitening @ surprises
        seen = np.sqrt((sizes**2 + np.square(surprises[:_NEAREST]).sum(axis=0)) / min(len(points), _NEAREST))
        self.sizes = np.maximum(seen, _LEAST_SIZE * sizes)

    def mean(self, points: Floats) -> Floats:
        return np.asarray(self.level + self._likeness(points - self.origin) @ self.weights)

    def mean_and_doubt(self, points: Floats) -> tuple[Floats, Floats]:
        points = points - self.origin
        likeness = self._likeness(points)
        variance = np.square(points * _SLOPES).sum(axis=1) + _LOCAL_ERROR**2 + _OFFSET**2
        unexplained = np.maximum(variance - np.square(likeness @ self.whitening).sum(axis=1), 0.0)
        return self.level + likeness @ self.weights, np.sqrt(unexplained)[:, None] * self.sizes

    def _likeness(self, points: Floats) -> Floats:
        """The covariance of each of these points with each of the known ones."""
        own, known = points / _REACHES, self.points / _REACHES
        squares = np.square(own).sum(axis=1)[:, None] + np.square(known).sum(axis=1) - 2 * own @ known.T
        local = np.exp(-(np.maximum(squares, 0.0) ** (_SMOOTHNESS / 2)))
        return np.asarray(_OFFSET**2 + (points * _SLOPES**2) @ self.points.T + _LOCAL_ERROR**2 * local)
