"""Scenarios, references and an independent model of a call, for the tests."""

import json
import random
from itertools import product
from pathlib import Path

import numpy as np
import pytest

import acterm

ROOT = Path(__file__).parents[1]
CRANES = ("quay_cranes", "import_yard_cranes", "export_yard_cranes")
LEGS = ("quay_to_import", "import_to_export", "export_to_quay")
BUNDLED = sorted(path.stem for path in (ROOT / "scenarios").glob("*.yaml"))

CLEAN = """\
name: Berth 4
workload:
  imports: 4000
  exports: 4000
  deadline: 120 h
quay_cranes:
  rate: 0.35/min
  cost: 4.5
  available: 3
import_yard_cranes: {rate: 0.41/min, cost: 1.75, available: 3}
export_yard_cranes: {rate: 0.49/min, cost: 1.75, available: 3}
agvs:
  cost: 1
  available: 16
travel:
  quay_to_import: 3.57 min
  import_to_export: 5 min
  export_to_quay: 3.45 min
"""

# As `every_plan` takes it.
TIANJIN = {
    "workload": {"imports": 4000, "exports": 4000, "double_cycling": 1},
    "quay_cranes": {"time": "2.86 min", "single_cycle_time": "2 min", "cost": 4.5, "available": [1, 2, 3]},
    "import_yard_cranes": {"time": "2.44 min", "cost": 1.75, "available": [1, 2, 3]},
    "export_yard_cranes": {"time": "2.04 min", "cost": 1.75, "available": [1, 2, 3]},
    "agvs": {"cost": 1, "available": 16},
    "travel": {"quay_to_import": "3.57 min", "import_to_export": "5 min", "export_to_quay": "3.45 min"},
    "berth_cost": 0,
}


def reference(name):
    return json.loads((ROOT / "tests" / "reference" / name).read_text())


def counts(record):
    return tuple(record[key] for key in (*CRANES, "agvs"))


def like(record):
    """For comparing a list's plan with another. `pytest.approx` cannot look into its counts to own."""
    return {key: value if isinstance(value, dict) else pytest.approx(value) for key, value in record.items()}


def naming(plan):
    """The keyword arguments that name one plan."""
    *cranes, agvs = counts(plan) if isinstance(plan, dict) else plan
    return {"schedules": ["+".join(map(str, cranes))], "agvs": agvs}


def fixed_times(imports, exports, **changes):
    """QC 2 min (1 for a single cycle), import YC 3, export YC 1; drives of 1, 2 and 4."""
    scenario = {
        "workload": {"imports": imports, "exports": exports},
        "agvs": {"cost": 60, "available": 1},
        "travel": {"quay_to_import": "1 min", "import_to_export": "2 min", "export_to_quay": "4 min", "cv": 0},
    }
    for group, minutes in zip(CRANES, (2, 3, 1), strict=True):
        scenario[group] = {"time": f"{minutes} min", "cost": 60, "available": 1, "cv": 0}
    return acterm.load_scenario(scenario, {"quay_cranes.single_cycle_time": "1 min"} | changes)


def every_crane(key, value):
    return {f"{group}.{key}": value for group in CRANES}


def steady_times(cv):
    return every_crane("cv", cv) | {"travel.cv": cv}


def random_scenario(seed):
    """A small scenario that mixes every setting of the exact model. All its times are in minutes."""
    rng = random.Random(seed)

    def price(most):
        return rng.choice([0, 1, *(round(rng.uniform(0.1, most), 2) for _ in range(6))])

    def power():
        return {"power": {"working": f"{rng.randint(30, 300)} kW", "idle": f"{rng.randint(0, 30)} kW"}}

    imports, exports = rng.choice([(900, 900), (1301, 700), (500, 1100), (800, 0), (0, 600)])
    metered = rng.random() < 0.4
    scenario = {
        "workload": {"imports": imports, "exports": exports, "double_cycling": rng.choice([1, 1, 0, 0.55])},
        "agvs": {"cost": price(2), "available": rng.randint(3, 28)} | (power() if metered else {}),
        "travel": {leg: f"{rng.choice([0, 1, 2.5, 6])} min" for leg in LEGS},
        "berth_cost": rng.choice([0, 0, 15]),
    }
    for group in CRANES:
        scenario[group] = {
            "time": f"{rng.uniform(1, 4):.2f} min",
            "cost": price(6),
            "available": rng.choice([[1, 2, 3, 4, 5, 6], [2, 3, 4], [1, 3, 7], [1, 2, 3, 4, 5]]),
            "queue": rng.choice(["shared", "per_crane"]),
        } | (power() if metered else {})
    scenario["quay_cranes"]["single_cycle_time"] = f"{rng.uniform(0.7, 1):.2f} min"
    if metered:
        scenario["energy"] = {"price": 0.02, "co2": 0.4}
    if rng.random() < 0.4:
        charging = {"after_driving": "200 min", "time": "40 min", "chargers": rng.randint(1, 3), "cost": price(1)}
        scenario["agvs"]["charging"] = charging
    if rng.random() < 0.6:
        scenario["workload"]["deadline"] = f"{rng.uniform(8, 45):.1f} h"
    return scenario


def crowded_scenario(seed):
    """A random_scenario with twin lifts, congestion or both."""
    scenario, rng = random_scenario(seed), random.Random(-seed)
    twin_lift, congestion = rng.choice([(0.3, 0), (0, 0.02), (1, 0.1), (0.55, 0.004), (0, 1)])
    scenario["workload"]["twin_lift"], scenario["travel"]["congestion"] = twin_lift, congestion
    return scenario


def worked_scenario(seed):
    """A crowded_scenario with hand-overs, buffers, gangs and stoppages too."""
    scenario, rng = crowded_scenario(seed), random.Random(1000 + seed)
    for group in CRANES:
        if rng.random() < 0.7:
            scenario[group] |= {"handover": f"{rng.choice([0, 15, 40])} s", "buffer": rng.choice([0, 1, 3])}
        if rng.random() < 0.5:
            scenario[group]["stops"] = {"every": f"{rng.randint(60, 200)} min", "time": f"{rng.randint(3, 15)} min"}
    if rng.random() < 0.5:
        scenario["quay_cranes"]["queue"] = "gangs"
    return scenario


def figure(text):
    return float(text.split()[0])


def every_plan(scenario):
    """{plan: (hours, cost)} for a random_scenario, straight from the definitions and with none of acterm's code."""
    load, fleet, charging = scenario["workload"], scenario["agvs"]["available"], scenario["agvs"].get("charging")
    out, across, back = (figure(scenario["travel"][leg]) for leg in LEGS)
    quay, stack, fetch = (figure(scenario[group]["time"]) for group in CRANES)
    single = figure(scenario["quay_cranes"]["single_cycle_time"])
    pairs = min(load["imports"], load["exports"]) * load["double_cycling"]
    phases = [
        (load["imports"] - pairs, (single, stack, 0), 2 * out),
        (pairs, (quay, stack, fetch), out + across + back),
        (load["exports"] - pairs, (single, 0, fetch), 2 * back),
    ]
    lifts, crowding = 1 - load.get("twin_lift", 0) / 2, scenario["travel"].get("congestion", 0)
    phases = [(laps * lifts, (q, i / lifts, e / lifts), driving) for laps, (q, i, e), driving in phases]
    k = np.arange(1.0, fleet + 1)
    choices = [
        scenario[g]["available"] if n else [0]
        for g, n in zip(CRANES, (1, load["imports"], load["exports"]), strict=True)
    ]

    def paid(part, units, hours, busy_hours):
        kwh = 0
        if "power" in part:
            working, idle = figure(part["power"]["working"]), figure(part["power"]["idle"])
            kwh = busy_hours * working + (units * hours - busy_hours) * idle
        return units * hours * part["cost"] + kwh * scenario.get("energy", {}).get("price", 0)

    plans = {}
    for cranes in product(*choices):
        hours, cost = np.zeros(fleet), np.zeros(fleet)
        for laps, demands, driving in (phase for phase in phases if phase[0]):
            working = [(scenario[g], m, d) for g, m, d in zip(CRANES, cranes, demands, strict=True) if d]
            if charging:
                working.append((charging, charging["chargers"], 40 * driving / 200))
            constants = np.cumprod([1, *(driving * (1 + crowding * (k - 1)) / k)])
            for part, m, demand in working:
                ratios = demand / m * (k + m - 1) / k if part.get("queue") == "per_crane" else demand / np.minimum(k, m)
                constants = np.convolve(constants, np.cumprod([1, *ratios]))[: fleet + 1]
            these = laps * constants[1:] / constants[:-1] / 60
            hours += these
            cost += these * scenario["berth_cost"] + paid(scenario["agvs"], k, these, laps * driving / 60)
            cost += sum(paid(part, m, these, laps * demand / 60) for part, m, demand in working)
        plans |= {(*cranes, n + 1): (hours[n], cost[n]) for n in range(fleet)}
    return plans


def on_time_by_cost(scenario):
    """[(cost, hours, plan)], the cheapest first."""
    deadline = figure(scenario["workload"].get("deadline", "inf"))
    return sorted((cost, hours, plan) for plan, (hours, cost) in every_plan(scenario).items() if hours <= deadline)
