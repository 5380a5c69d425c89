"""The best plans by a quick score, found by going from the best so far to its neighbours until none is better.

A neighbour has up to one step more or less of each kind of crane. It is first scored with as many vehicles as it can
have without costing too much. Most neighbours miss the goal even so, and are done with after that one score.
"""

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.planning.search.choices import Choices
from acterm.planning.search.scores import NEAR, ScoredPlans
from acterm.terminal.plan import AGVS, QUAY
from acterm.terminal.plan_cache import codes, distinct, first_of_each_schedule

_WALKED = 3  # For each centre, so many neighbours have their fleets searched: those with the most in hand.


def descend(scored: ScoredPlans, choices: Choices, unit_prices: Floats, keep: int, also_up_to: float = 0.0) -> None:
    """Score plans until no neighbour beats the `keep` best schedules.

    Plans that meet the goal for more than those, `also_up_to` a given cost, are sought too.
    """
    if not len(scored.best(1)):  # More quay cranes can serve worse, so the most of all else is tried with each number.
        scored(choices.largest)
    searched: set[int] = set()
    while len(centres := _leaders_not_yet(searched, scored, keep)):
        searched.update(codes(centres).tolist())
        centres = _walk_fleets(scored, choices, centres)
        searched.update(codes(centres).tolist())
        most_cost = max(scored.cost_to_beat(keep), also_up_to)
        around = [_neighbours(scored, choices, unit_prices, each, most_cost) for each in centres]
        scores = scored(neighbours := distinct(np.concatenate(around)))
        # To spare 1% in pace is to be able to save about 1% of the cost.
        order = np.argsort(scores.cost * np.exp(scores.excess.max(axis=1, initial=-1.0)), kind="stable")
        _walk_fleets(scored, choices, neighbours[order[scores.is_met[order]][: _WALKED * len(centres)]])
    for best in scored.best(keep):  # The next-cheapest plans often differ from the best only in their vehicles.
        scored(choices.with_fleets_stepped(np.tile(best, (keep, 1)), np.arange(keep)))


def _leaders_not_yet(searched: set[int], scored: ScoredPlans, count: int) -> Ints:
    """The best plan of each of the `count` leading schedules that are near the best, unless it has been searched."""
    ranked = scored.ranked()
    leaders = ranked[first_of_each_schedule(ranked)[:count]]
    scores = scored(leaders)
    near = leaders[: max(np.count_nonzero(scores.is_met & (scores.cost <= scores.cost[0] * (1 + NEAR))), 1)]
    return near[[code not in searched for code in codes(near).tolist()]]


def _neighbours(scored: ScoredPlans, choices: Choices, unit_prices: Floats, plan: Ints, most_cost: float) -> Ints:
    """The schedules around a plan, each with the largest fleet that is likely to keep it within `most_cost`.

    While no plan meets the goal there is no such cost, and they may spend a little more than this plan does. The plan
    as a whole, scaled by a quay crane either way, is a neighbour too.
    """
    cost, neighbours = scored(plan[None]).cost[0], choices.with_other_cranes(plan)
    growth = most_cost / cost if cost and most_cost < np.inf else 1 + NEAR
    spending = float(growth * (plan @ unit_prices))
    neighbours = np.vstack([neighbours, _traded_for_quay_cranes(choices, unit_prices, plan, neighbours, spending)])
    left_for_vehicles = spending - neighbours[:, :AGVS] @ unit_prices[:AGVS]
    affordable = left_for_vehicles / unit_prices[AGVS] if unit_prices[AGVS] else np.inf
    fleets = np.clip(np.full(len(neighbours), affordable), plan[AGVS] if most_cost == np.inf else 0, 2 * plan[AGVS])
    # Where the goal does not bind, the cost is least along a ridge of plans that differ only in scale.
    scaled = choices.nearest(np.rint(np.outer(np.unique(neighbours[:, QUAY]) / plan[QUAY], plan)))
    return np.vstack([choices.with_fleets(neighbours, fleets), scaled])


def _traded_for_quay_cranes(choices: Choices, unit_prices: Floats, plan: Ints, around: Ints, spending: float) -> Ints:
    """The plan with each number of quay cranes `around` it, and with all else scaled to keep to the `spending`.

    A quay crane costs as much as several yard cranes, so one step in each kind does not reach these plans.
    """
    quay_cranes, rest = np.unique(around[:, QUAY]), plan[1:] @ unit_prices[1:]
    factors = (spending - quay_cranes * unit_prices[QUAY]) / rest if rest else np.ones(len(quay_cranes))
    return choices.nearest(np.column_stack([quay_cranes, np.floor(np.outer(factors, plan[1:]))]))


def _walk_fleets(scored: ScoredPlans, choices: Choices, plans: Ints) -> Ints:
    """Find the best fleet for each plan's cranes: stride on while that is better, and else halve the stride."""
    strides = np.ones(len(plans), dtype=np.int64)
    while strides.any():
        here = scored(plans)
        fewer = choices.with_fleets_stepped(plans, -strides * here.is_met)
        with_fewer = scored(fewer)
        # More vehicles can help only if the goal is missed, or if fewer would cost more.
        more = choices.with_fleets_stepped(plans, strides * (with_fewer.cost >= here.cost))
        other = np.where(with_fewer.is_better_than(here)[:, None], fewer, more)
        there = scored(other)
        moves, crosses = there.is_better_than(here), there.is_met != here.is_met
        strides = np.where(moves, np.where(crosses, (strides + 1) // 2, 2 * strides), strides // 2)
        plans = np.where(moves[:, None], other, plans)
    return plans
