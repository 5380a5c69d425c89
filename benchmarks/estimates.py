"""The two rough formulas against simulation, on random scenarios with exponential times that neither was fitted to."""

import random
import warnings

import numpy as np

import acterm
from acterm.terminal import start_up
from acterm.terminal.exact import ExactModel
from acterm.terminal.plan import Plan
from acterm.terminal.work import Work
from tests.planning.every_plan import CRANES, add_operations, random_scenario

SEEDS = range(6000, 6600, 6)  # Multiples of 6 have no deadline, and only settings that a formula is exact for.


def exponential(seed, boxes):
    scenario = random_scenario(seed) | {"method": "buzen"}
    for section in (*CRANES, "travel"):
        scenario[section]["cv"] = 1
    scenario["agvs"].pop("charging", None)
    load = scenario["workload"]
    load |= {side: round(boxes * load[side] / max(load["imports"], load["exports"])) for side in ("imports", "exports")}
    return scenario


def start_and_end(seed):
    """The exact hours of a short call, without and with the estimate, each over the simulated hours."""
    result = acterm.simulate(exponential(seed, random.Random(seed).choice([20, 60, 200])), replications=1000)
    estimate = start_up.hours(ExactModel(Work.of(result.scenario)), Plan.of(result.plan))
    return np.array([result.exact["hours"], result.exact["hours"] + estimate]) / result.plan["hours"]


def as_worked(seed):
    """The hours of a long call with the settings left out, and by the approximation, each over the simulated hours."""
    scenario = exponential(seed, 30_000)
    add_operations(scenario, random.Random(seed))
    result = acterm.simulate(scenario, replications=4)
    if not result.exact.get("approximate"):
        return None
    without = {f"{group}.{key}": None for group in CRANES for key in ("handover", "buffer", "stops")}
    without |= {"quay_cranes.queue": "shared"} if result.scenario.quay_cranes.queue == "gangs" else {}
    *cranes, agvs = Plan.of(result.plan)
    (plain,) = acterm.sweep(acterm.load_scenario(scenario, without), schedules=[cranes], agvs=agvs).plans
    return np.array([plain["hours"], result.exact["hours"]]) / result.plan["hours"]


def rows():
    for label, compare in (("a short call's start and end", start_and_end), ("the terminal as worked", as_worked)):
        with warnings.catch_warnings(action="ignore"):
            errors = np.abs(np.array([ratios for seed in SEEDS if (ratios := compare(seed)) is not None]) - 1)
        without, given = (f"{column.mean():.1%} on average, {column.max():.1%} at worst" for column in errors.T)
        figures = f"hours off by {given}; without it, {without}"
        yield f"the formula for {label}, on {len(errors)} scenarios", figures, "none", None
