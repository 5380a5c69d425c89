"""The promises that a call would miss even with the terminal to itself, so that no equipment can keep them."""

from statistics import NormalDist

import numpy as np

from acterm.arrays import Floats, Mask
from acterm.berths.call_arrays import CallArrays
from acterm.scenario.model import Quay
from acterm.terminal.plan import QUAY
from acterm.terminal.traffic import A_MOMENT, Traffic

_SUREST = 0.99  # With a spread, no promise is kept every time.
# A plan's departures are often its best guesses, which chance beats half of the time. Where more than this share leave
# too little room for chance, the rest are kept by luck, and to size for those few would mean nothing.
_MOST_WITHOUT_ROOM = 0.25


def least_hours(calls: CallArrays, quay: Quay) -> Floats:
    """Each call's stay if its cranes never wait. It does not depend on any plan, so all commands find the same.

    Where calls vary in pace and have firm promises, it is the stay that the call keeps as often as `on_time` asks.
    """
    traffic = _alone(calls, quay)
    minutes_a_lap = np.array([phase.paces[QUAY] for phase in calls.phases])
    ends = calls.laps.cumsum(axis=1)
    eases = (traffic.share_before_easing * ends[:, -1])[:, None]
    eased_laps = np.clip(ends - eases, 0, calls.laps)
    minutes = (calls.laps - eased_laps) @ minutes_a_lap / np.maximum(traffic.takes, 1)
    minutes += eased_laps @ minutes_a_lap / np.maximum(traffic.takes - 1, 1)
    pace = 1.0 if calls.stays_are_estimates else _slow_pace(quay)
    return np.asarray(traffic.setup + pace * minutes / 60)


def too_short(calls: CallArrays, quay: Quay) -> Mask:
    """Which calls are promised less time than they need even alone."""
    traffic = _alone(calls, quay)
    return traffic.is_promised & (least_hours(calls, quay) > traffic.stay + A_MOMENT)


def excusing(calls: CallArrays, quay: Quay) -> CallArrays:
    """Excuse the promises that no equipment could keep, since they are no reason to buy any.

    If all promises are such, none is excused, and the service level is out of reach.
    """
    short = too_short(calls, quay)
    if quay.call_spread and calls.has_departures and short[np.isfinite(calls.stay)].mean() > _MOST_WITHOUT_ROOM:
        calls = calls._replace(stays_are_estimates=True)
        return calls._replace(excused=too_short(calls, quay))
    if 0 < short.sum() < _alone(calls, quay).promises:
        return calls._replace(excused=short)
    return calls


def lengthening(calls: CallArrays, quay: Quay) -> float:
    """By what factor the mean promised stay grows, if those that are too short become what their calls need."""
    promised = _alone(calls, quay).stay
    known = np.isfinite(promised)
    return float(np.maximum(promised, least_hours(calls, quay))[known].sum() / promised[known].sum())


def _alone(calls: CallArrays, quay: Quay) -> Traffic:
    """The calls' traffic at a quay that has room for all of them."""
    return calls.traffic(quay.model_copy(update={"berths": None, "length": None}))


def _slow_pace(quay: Quay) -> float:
    """The `on_time` quantile of a gamma pace with a mean of 1, by Wilson and Hilferty's cube."""
    variance = quay.call_spread**2 / 9
    normal = NormalDist().inv_cdf(min(max(quay.on_time, 1 - _SUREST), _SUREST))
    return float(max(1 - variance + normal * variance**0.5, 0.0) ** 3)
