"""What to buy for a year that nothing within reach serves."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from acterm.investment.serving_plans import ServingPlans
from acterm.investment.site import Site
from acterm.planning.fleet_planner import FleetPlanner
from acterm.terminal.plan import Plan

_HELPS = 0.9  # Where nothing reaches the level, quay is built if it leaves no more than this share of the misses.


class BestEffort(NamedTuple):
    """The `plan` that a year calls for, with so many `extensions` of the quay and the `planner` for those.

    It serves the vessels, and only comes too late, unless there is a `serviceable` plan: the one that misses least.
    """

    extensions: int
    planner: FleetPlanner
    plan: Plan
    serviceable: Plan | None = None


def best_effort(site: Site, lists: Mapping[int, ServingPlans], owned: Plan, least: Plan) -> BestEffort | None:
    """Find the cheapest plan that serves, or else the cheapest that serves nearly as well as any, by the formula.

    `lists` has one for each number of extensions that leaves the calls room. The plan has no less than the `least`.
    """
    misses = {
        extensions: 1 + max(float(plans.excess(plans.planner.choices.very_largest)[0]), 0.0)
        for extensions, plans in lists.items()
    }
    if not misses:
        return None
    best = min(misses.values())
    extensions = min(count for count, miss in misses.items() if miss == best or (best > 1 and _HELPS * miss <= best))
    plans = lists[extensions]
    choices = plans.planner.choices_between(least)
    assert choices, "there is no upper limit"
    search = site.search(plans, choices, least if all(np.less(0, least)) else None)
    found, plan = search.cheapest_or_best_effort(plans.goal)
    if found and plans.serve(np.array([plan]))[0]:
        plans.add(np.array([plan]))
        return BestEffort(extensions, plans.planner, plan)
    plans.add(np.array([search.most_serviceable()]))
    if plans.planner.question.is_promised_too_much and site.outlook.can_work(owned):
        plan = choices.smallest  # Promises that no equipment can keep are no reason to buy any but what the yard needs.
    return BestEffort(extensions, plans.planner, plan, search.most_serviceable())
