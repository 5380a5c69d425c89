"""The berth formula beside the simulation, on a random list of calls that overlap."""

from datetime import datetime, timedelta

import numpy as np

import acterm
from tests.helpers import CRANES


def formula_errors(seed):
    """The formula over the simulation, less 1: in total hours in port, and for the worst call."""
    rng = np.random.default_rng(seed)
    changed = {
        "workload.double_cycling": float(rng.choice([0, 0.4, 1])),
        "quay.berths": int(rng.integers(2, 5)),
        "quay.boxes_per_crane": None,
        "quay.cranes_per_call": int(rng.integers(2, 6)),
        "export_yard_cranes.time": "2 min",
        "yard.pooled": bool(rng.random() < 0.3),
        **dict.fromkeys((f"{group}.queue" for group in CRANES[1:]), str(rng.choice(["shared", "per_crane"]))),
        **dict.fromkeys((f"{group}.other_moves" for group in CRANES[1:]), rng.choice([None, None, "25/h"])),
    }
    arrivals, boxes = np.cumsum(rng.exponential(5, 8)).tolist(), rng.integers(200, 1400, (8, 2))
    boxes *= np.array([[1, 1], [1, 1], [1, 0], [0, 1]])[rng.integers(0, 4, 8)]
    calls = [
        {"arrival": datetime(2027, 1, 4) + timedelta(hours=hours), "imports": imports, "exports": exports}
        for hours, (imports, exports) in zip(arrivals, boxes.tolist(), strict=True)
    ]
    cranes = int(rng.integers(5, 11))
    yards = np.maximum(np.rint(cranes * rng.uniform(0.6, 1.5, 2)), 3).astype(int)
    named = {"schedules": [f"{cranes}+{yards[0]}+{yards[1]}"], "agvs": round(cranes * rng.uniform(3, 8))}
    stays = []
    for method in ("buzen", "simulation"):
        result = acterm.fleet(acterm.load_scenario("berth-plan", changed | {"method": method}), calls, **named)
        stays.append(np.array([call["wait_hours"] + call["hours"] for call in result.calls]))
    return abs(stays[0].sum() / stays[1].sum() - 1), np.abs(stays[0] / stays[1] - 1).max()
