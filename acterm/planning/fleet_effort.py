"""How many plans a search over a list of calls can afford to play. Work is measured in simulated laps."""

from math import ceil

import numpy as np

from acterm.berths.scores import Scorer
from acterm.planning.local_search import Effort

SIDE_SHARE = 0.15  # Of the effort: for alternatives, other levels of service, and a neighbour's answer.
INTERIM_SHARE = 0.4  # For a scout that is yet to be corrected, and for the next plan where one is not confirmed.
# Shares of the cost that a very dear play must be expected to save. A plan is to be within 1% of the best, while
# another level of service is only weighed against it.
GAIN_FOR_A_PLAN, GAIN_FOR_A_LEVEL = 0.005, 0.01

# By formula, every plan is played if that is about a second's work, or if the plans are few.
_ARRIVALS_FOR_ALL, _ALWAYS_ALL, _NEVER_ALL = 600_000, 3000, 50_000
_LAPS_AN_ARRIVAL, _LAPS_TO_STEADY = 30, 400_000  # As long as a call by formula takes, and as a steadied play's many.
_LAPS_FOR_ALL, _LAPS_A_SEARCH = 20_000_000, 8_000_000  # For playing every plan, and for one search on a dear scorer.
_FEWEST_ROUNDS, _MOST_ROUNDS = 3, 12  # Of that search, however long or short the list.
_LAPS_A_ROUND = 360_000  # They take about as long to play as to choose.
_LAPS_IF_CHEAP = 100_000  # A plan has dozens of neighbours.
_LAPS_IF_VERY_DEAR = 1_500_000  # Such a plan has a round to itself, so that the next is chosen in its light.
_FEWEST_IF_DEAR, _FEWEST, _MOST_AT_ONCE = 2, 6, 100  # Plans in a round, on any number of cores.
_PATIENCE = 4  # Rounds that a leader must stand, at full effort.
_GAIN_A_LAP, _GAIN_WORTH_ANY_PLAY = 1e-10, 4e-4  # Shares of the cost that a play must be expected to save.


def can_play_all(scorer: Scorer, plans: int, share: float, *, is_random: bool) -> bool:
    """`share` lowers the effort, here and below."""
    if is_random:
        return plans * _laps_a_play(scorer) <= share * _LAPS_FOR_ALL
    return bool(plans <= share * np.clip(_ARRIVALS_FOR_ALL / scorer.traffic.calls, _ALWAYS_ALL, _NEVER_ALL))


def is_cheap(scorer: Scorer) -> bool:
    """Whether all of a plan's neighbours can be played, whatever a guide says of them. A short list needs that most,
    since each of its calls is a great step in the service."""
    return _laps_a_play(scorer) <= _LAPS_IF_CHEAP


def of_a_search(scorer: Scorer, share: float) -> Effort:
    laps, patience = _laps_a_play(scorer), ceil(_PATIENCE * share**0.5)
    least_gain = min(laps * _GAIN_A_LAP, _GAIN_WORTH_ANY_PLAY) / share
    if not scorer.is_dear:
        return Effort(patience, int(np.clip(_LAPS_A_ROUND / laps, _FEWEST, _MOST_AT_ONCE)), least_gain)
    at_once = int(np.clip(_LAPS_A_ROUND / laps, _FEWEST_IF_DEAR, _MOST_AT_ONCE))
    if laps > _LAPS_IF_VERY_DEAR and scorer.traffic.replications > 1:  # Its replications keep the cores busy.
        at_once = 1
    rounds = np.clip(_LAPS_A_SEARCH / (at_once * laps), _FEWEST_ROUNDS, _MOST_ROUNDS)
    return Effort(patience, at_once, least_gain, int(share * rounds))


def at_least_a_look(scorer: Scorer, share: float, gain: float) -> Effort:
    """However dear the plays, a few are worth making where each is expected to save this `gain`. Cheaper ones need
    save less."""
    effort = of_a_search(scorer, share)
    if effort.most_rounds >= _FEWEST_ROUNDS:
        return effort
    least_gain = gain * min(_laps_a_play(scorer) / _LAPS_IF_VERY_DEAR, 1.0)
    return effort._replace(patience=_FEWEST_ROUNDS, least_gain=least_gain, most_rounds=_FEWEST_ROUNDS)


def for_alternatives(scorer: Scorer, share: float, lacking: int) -> Effort:
    """Where that share allows no round, one is played for those that are `lacking`, within a whole search's laps."""
    effort = of_a_search(scorer, share)._replace(is_near=scorer.is_dear and not is_cheap(scorer))
    if effort.most_rounds:
        return effort
    affordable = max(int(_LAPS_A_SEARCH / _laps_a_play(scorer)), _FEWEST_IF_DEAR)
    return effort._replace(at_once=min(lacking, affordable), most_rounds=1)


def _laps_a_play(scorer: Scorer) -> float:
    traffic = scorer.traffic
    laps = traffic.laps.sum() * traffic.replications if scorer.simulates else 0.0
    return float(laps + (_LAPS_TO_STEADY if scorer.is_steadied else _LAPS_AN_ARRIVAL * traffic.arrival.size))
