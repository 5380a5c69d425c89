"""A truck's wait by formula against simulation, where the same cranes serve vehicles too.

The simulated trucks come at one rate throughout, so the gate's peak is 1. The baseline leaves the vessels out.
"""

import random
import warnings

import numpy as np

import acterm
from acterm.terminal.plan import Plan
from acterm.terminal.trucks import Trucks
from acterm.terminal.work import Work

SEEDS = range(20)


def terminal(seed, queue):
    """`berth-plan` with a pool of 10 to 30 cranes, of which trucks keep 10 to 50% busy; its size; and AGVs a crane."""
    rng = random.Random(seed)
    pool, minutes, cv = rng.randint(10, 30), rng.choice([1.5, 2, 2.5]), rng.choice([0.3, 0.5, 1])
    side = {"time": f"{minutes} min", "cv": cv, "queue": queue}
    side["other_moves"] = f"{rng.uniform(0.1, 0.5) * pool / minutes / 2}/min"
    changes = {"import_yard_cranes": side, "export_yard_cranes": side, "yard": {"pooled": True, "gate_peak": 1}}
    changes |= {"method": "simulation", "quay_cranes.cv": cv, "travel.cv": cv}
    return acterm.load_scenario("berth-plan", changes), pool, rng.randint(4, 6)


def waits(scenario, plan):
    """By formula, with the vessels left out, and simulated."""
    alone = Trucks(Work.of(scenario)).wait_minutes(Plan.of(plan), 0.0)
    return plan["truck_wait_minutes"], alone, plan["other_wait_minutes"]


def one_call(seed, queue):
    scenario, pool, agvs_a_crane = terminal(seed, queue)
    result = acterm.sweep(scenario, schedules=[f"5+{pool}"], agvs=5 * agvs_a_crane, replications=8)
    return waits(scenario, result.plans[0])


def a_week(seed, queue):
    scenario, pool, agvs_a_crane = terminal(seed, queue)
    result = acterm.fleet(scenario, "sample-calls", schedules=[f"9+{pool}"], agvs=9 * agvs_a_crane, replications=2)
    return waits(scenario, result.plan or result.best_effort)


def rows():
    for queue in ("per_crane", "shared"):
        for label, compare in (("one call", one_call), ("a week of calls", a_week)):
            with warnings.catch_warnings(action="ignore"):
                found = [compare(seed, queue) for seed in SEEDS]
            formula, alone, simulated = np.transpose([each for each in found if each[0] is not None])
            off = formula - simulated
            figures = (
                f"{off.min():+.2f} to {off.max():+.2f} min, of simulated waits of {simulated.min():.2f} to "
                f"{simulated.max():.2f}; in sum {off.sum() / simulated.sum():+.0%}, and "
                f"{alone.sum() / simulated.sum() - 1:+.0%} with the vessels left out"
            )
            yield (
                f"a truck's wait at {queue} cranes that serve both, {label}, {len(off)} yards",
                figures,
                "none",
                None,
            )
