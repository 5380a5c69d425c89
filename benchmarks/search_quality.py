"""The plan that a simulated `solve` picks, against the best that simulating every plan finds."""

import random

import acterm
from acterm.terminal.plan import Plan

SCENARIOS = 20
CRANES = ("quay_cranes", "import_yard_cranes", "export_yard_cranes")


def random_scenario(seed):
    rng = random.Random(seed)
    scenario = {
        "method": "simulation",
        "workload": {
            "imports": rng.randint(300, 1200),
            "exports": rng.randint(300, 1200),
            "double_cycling": rng.choice([1, 1, 0.5, 0]),
        },
        "agvs": {"cost": rng.uniform(0.5, 2), "available": rng.randint(12, 22)},
        "travel": {
            leg: f"{rng.uniform(1, 5):.2f} min" for leg in ("quay_to_import", "import_to_export", "export_to_quay")
        },
        "berth_cost": rng.choice([0, 0, 5, 20]),
    }
    scenario["travel"]["cv"] = rng.choice([0, 0.2, 0.5])
    for group, cost in zip(CRANES, (4.5, 1.75, 1.75), strict=True):
        scenario[group] = {
            "time": f"{rng.uniform(1.5, 3.2):.2f} min",
            "cost": cost * rng.uniform(0.5, 1.5),
            "available": rng.randint(2, 4),
            "cv": rng.choice([0.1, 0.3, 0.3, 0.6, 1.3]),
            "queue": rng.choice(["shared", "shared", "per_crane"]),
        }
    if seed % 4 == 3:
        scenario["agvs"]["charging"] = {"after_driving": "4 h", "time": "20 min", "chargers": rng.randint(1, 3)}
    if seed % 3:
        free = acterm.solve(scenario, seed=99)
        fastest = free.fastest["hours"]
        scenario["workload"]["deadline"] = (
            f"{1.06 * fastest + rng.uniform(0, 0.8) * (free.plan['hours'] - fastest):.2f} h"
        )
        if seed % 3 == 2:
            scenario["workload"]["confidence"] = "90%"
    return scenario


def excess_cost(seed):
    """Every plan gets 100 replications on other random numbers, and those near the best get 3000."""
    scenario = acterm.load_scenario(random_scenario(seed))
    chosen = acterm.solve(scenario).plan
    plans = acterm.sweep(scenario, every_schedule=True, seed=7, replications=100).plans
    cheapest = min((plan["cost"] for plan in plans if plan["meets_deadline"]), default=float("inf"))
    latest = 1.01 * (scenario.workload.deadline or float("inf"))
    near = {Plan.of(plan) for plan in plans if plan["cost"] <= 1.015 * cheapest and plan["hours"] <= latest}

    def closely(plan):
        return acterm.sweep(scenario, schedules=[plan.schedule], agvs=plan.agvs, seed=8, replications=3000).plans[0]

    best = min((each["cost"] for each in map(closely, near) if each["meets_deadline"]), default=None)
    if chosen is None:
        return (0.0 if best is None else float("inf")), True
    check = closely(Plan.of(chosen))
    return check["cost"] / (best or check["cost"]) - 1, check["meets_deadline"]


def rows():
    excesses, on_time = zip(*map(excess_cost, range(SCENARIOS)), strict=True)
    best = sum(excess <= 0 for excess in excesses)
    figures = f"{max(excesses):.2%} dearer at worst; no dearer in {best}; late on re-checking in {on_time.count(False)}"
    yield f"simulated solve on {SCENARIOS} random scenarios", figures, "within 0.5%", max(excesses) <= 0.005
