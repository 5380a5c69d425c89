"""`acterm fleet` against the time to import the five core libraries, and its search against trying every plan."""

import csv
import tempfile
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

import acterm
from acterm.berths.judge import Goal
from acterm.berths.ledger import Ledger
from acterm.berths.planner import FleetPlanner
from acterm.berths.search import Search, affordable_plans
from acterm.studies.common.preparation import prepare
from acterm.tables.calls import read_calls
from benchmarks.commands import CRANES, PROGRAM, STEADY, against_imports, changes, warm_up

CHOICES = ["--qc", "1..15", "--import-yc", "1..40", "--export-yc", "1..40", "--agv", "1..150"]
FOUR_BERTHS = changes("quay.berths=4")
SPREAD = changes("quay.arrival_spread=4h")
DEAR_SHIPS = changes("berth_cost=1500")  # Many plans cost nearly the same, so the bounds prune least.

# Label, calls, arguments, repeats, most times the imports, most MB.
CASES = [
    ("fleet, a week of 30 calls", 30, [], 5, 10, None),
    ("the same with a berth cost", 30, DEAR_SHIPS, 5, 10, None),
    ("the same with an arrival spread", 30, SPREAD, 3, 10, None),
    ("the same week by simulation", 30, STEADY, 1, 60, None),
    ("fleet, a year of 1,000 calls", 1000, [], 1, 150, 500),
    ("the same with a berth cost and an arrival spread", 1000, DEAR_SHIPS + SPREAD, 1, 150, 500),
]
SEARCHES, SIMULATED_SEARCHES = 20, 10
GOALS = [Goal(0.1, 6), Goal(np.inf), Goal(0.2), Goal(0.05), Goal(0.0)]


def made_up_calls(count, seed=1):
    """Calls of 200 to 3,400 boxes, each promised about what 55 to 110 boxes an hour would take, plus 6 hours."""
    rng = np.random.default_rng(seed)
    gap = 168 / 30 if count <= 30 else 8760 / 1000
    arrivals = np.sort((np.arange(count) + rng.uniform(-1, 1, count)) * gap).round()
    calls = []
    for number, hours in enumerate(arrivals.tolist(), 1):
        imports, exports = (rng.uniform(0.2, 1) ** 2 * rng.integers(600, 1700, 2)).astype(int).tolist()
        arrival, stay = datetime(2027, 1, 4) + timedelta(hours=hours), round(9 + (imports + exports) / 130)
        calls.append(
            {"vessel": f"Vessel {number}", "arrival": arrival, "departure": arrival + timedelta(hours=stay)}
            | {"imports": imports + 80, "exports": exports + 80}
        )
    return calls


def write(path, calls):
    with Path(path).open("w", newline="") as file:
        writer = csv.DictWriter(file, calls[0])
        writer.writeheader()
        writer.writerows(calls)


def _speeds():
    warm_up()
    with tempfile.TemporaryDirectory() as folder:
        for label, count, arguments, *limits in CASES:
            write(path := Path(folder, "calls.csv"), made_up_calls(count))
            command = [PROGRAM, "fleet", "berth-plan", str(path), *CHOICES, *FOUR_BERTHS, *arguments]
            yield label, *against_imports(command, *limits)


def excess_costs(seed):
    """For each level that can be reached, how much dearer the search's plan is, before any proof, than the best."""
    rng = np.random.default_rng(seed)
    changed = {
        "quay.berths": int(rng.integers(3, 6)),
        "berth_cost": int(rng.choice([0, 0, 300, 1500])),
        "agvs.cost": int(rng.integers(8, 40)),
        **{f"{side}_yard_cranes.queue": str(rng.choice(["shared", "per_crane"])) for side in ("import", "export")},
    }
    calls = read_calls(made_up_calls(30, seed)).calls
    planner = FleetPlanner(prepare(acterm.load_scenario("berth-plan", changed), {})[0], calls)
    search = Search(planner.judge, planner.choices, affordable_plans(planner.traffic, 12), lambda *_: None)
    search.find(GOALS)
    return _excess(planner, search.ledger)


def simulated_excess_costs(seed):
    """The same for the simulated search, against simulating each of 2,100 plans on the same random numbers."""
    rng = np.random.default_rng(seed)
    changed = {
        "quay.berths": 4,
        "quay.boxes_per_crane": None,
        "quay.cranes_per_call": int(rng.integers(3, 5)),
        "berth_cost": int(rng.choice([0, 0, 300])),
        "quay_cranes.handover": f"{rng.choice([20, 50])} s",
        **{f"{group}.cv": float(rng.choice([0.2, 0.5, 1.3])) for group in (*CRANES, "travel")},
        **{f"{group}.queue": str(rng.choice(["shared", "per_crane"])) for group in CRANES[1:]},
        "quay_cranes.available": "6..9",
        **{f"{group}.available": "5..13:2" for group in CRANES[1:]},
        "agvs.available": "20..60:2",
    }
    calls = read_calls(made_up_calls(30, seed)).calls
    planner = FleetPlanner(prepare(acterm.load_scenario("berth-plan", changed), {})[0], calls)
    return _excess(planner, planner.find(GOALS).ledger)


def _excess(planner, ledger):
    every = Ledger(planner.judge)
    every.play(planner.choices.every())
    costs = [[each.cost_to_beat(goal._replace(keep=1)) for each in (ledger, every)] for goal in GOALS]
    return [found / best - 1 for found, best in costs if best < np.inf]


def rate_error(seed):
    """With exponential times the formula is exact: how far the simulated hours of service are from it."""
    named = {"schedules": ["9+7+8"], "agvs": 35, "seed": seed}
    runs = [
        acterm.fleet(acterm.load_scenario("berth-plan", {"method": method}), "sample-calls", **named).plan
        for method in ("simulation", "buzen")
    ]
    simulated, exact = (plan["port_hours"] - plan["wait_hours"] for plan in runs)
    return abs(simulated / exact - 1)


def _searches(label, excesses):
    excess = np.concatenate(excesses)
    measured = f"the best in {np.sum(excess < 1e-9)} of {len(excess)}; at worst {excess.max():.2%} dearer"
    return f"{label}: {len(excesses)} weeks, each level of service", measured, "none", None


def rows():
    yield from _speeds()
    yield _searches("fleet's search against all 215,040 plans", [excess_costs(seed) for seed in range(SEARCHES)])
    excesses = [simulated_excess_costs(seed) for seed in range(SIMULATED_SEARCHES)]
    yield _searches("fleet's simulated search against simulating all 2,100 plans", excesses)
    errors = [rate_error(seed) for seed in range(SEARCHES)]
    measured = f"off by {np.mean(errors):.2%} on average, {max(errors):.2%} at worst"
    yield f"a week's simulated hours of service against the exact ones, {SEARCHES} seeds", measured, "none", None
