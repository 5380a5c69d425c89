"""Stand-ins until FleetPlanner, Scorer and Goal have these themselves."""

from copy import copy
from typing import Any

import numpy as np

from acterm.berths.rates import Rates
from acterm.terminal.blend import Blend
from acterm.terminal.models import model_for


def excess(goal: Any, outcomes: Any) -> Any:
    if hasattr(goal, "excess"):
        return goal.excess(outcomes)
    miss = (outcomes.miss - min(goal.most_miss, 1e9)) / min(max(goal.most_miss, 0.01), 1e9)
    return np.maximum(miss, outcomes.port_hours / goal.most_port_hours - 1)


def is_dear(scorer: Any) -> Any:
    return getattr(scorer, "is_dear", scorer.simulates)


def service_hours(outcomes: Any) -> Any:
    return getattr(outcomes, "service_hours", outcomes.port_hours**0.5)


def afresh(planner: Any) -> Any:
    if hasattr(planner, "afresh"):
        return planner.afresh()
    base = copy(planner.base)
    base.options = base.options._replace(seed=base.options.seed + 10**30)
    other = type(planner)(base, planner.listed, planner.arrivals, planner)
    other.scorer = copy(planner.scorer).under(other.traffic)
    if planner.scorer.simulates:
        other.scorer.engine = base.options.seed
    return other


def guide(planner: Any, pace: float) -> Any:
    if hasattr(planner, "guide"):
        return planner.guide(pace)
    traffic = planner.traffic if planner.has_spread else planner.traffic.first(1)
    scorer = planner.scorer.under(traffic._replace(pace=traffic.pace * pace))
    scorer.engine = Rates(Blend(model_for(planner.work, "buzen")), planner.choices.largest.max(axis=0).tolist())
    return scorer
