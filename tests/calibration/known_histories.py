"""Histories of calls from acterm's own simulator, whose true terminal is known."""

from datetime import datetime, timedelta

import numpy as np

import acterm
from acterm.studies.steps.call_lists import CallInputs

CRANES = ("quay_cranes", "import_yard_cranes", "export_yard_cranes")
EQUIPMENT = {"schedules": ["12+16+16"], "agvs": 70}  # All that berth-plan has.


def made_up_arrivals(count, calls_a_day, seed):
    rng = np.random.default_rng(seed)
    hours, boxes = np.cumsum(rng.gamma(2, 12 / calls_a_day, count)), np.clip(rng.lognormal(7.1, 0.65, count), 150, 4500)
    return [
        {"Vessel": f"Vessel {number}", "ATA": datetime(2026, 1, 1) + timedelta(minutes=round(60 * hour))}
        | {"Discharge": round(size * share), "Load": round(size * (1 - share)), "LOA": round(130 + 3.9 * size**0.5)}
        for number, (hour, size, share) in enumerate(zip(hours, boxes, rng.uniform(0.3, 0.7, count), strict=True), 1)
    ]


def played(scenario, calls, equipment, seed):
    """The calls with the departures of one replication."""
    planner = CallInputs.read(scenario, calls, equipment | {"seed": seed}).outlook.as_listed()
    plan = [counts[-1] for counts in planner.available.space.counts]
    evaluator = planner.assessment.evaluator
    times = evaluator.on(evaluator.traffic.first(1)).timetables(np.array([plan]))
    stays = (times.left[0, 0] - evaluator.traffic.arrival[0]).tolist()
    return [
        call | {"ATD": call["ATA"] + timedelta(minutes=round(60 * stay))}
        for call, stay in zip(calls, stays, strict=True)
    ]


def true_terminal(seed):
    rng = np.random.default_rng(seed)
    small = float(rng.uniform(1.5, 2.8))
    quay = {
        "berths": 4,
        "setup": f"{rng.uniform(1, 4):.2f} h",
        "crane_intensity": {300: round(small, 2), 3500: round(small + float(rng.uniform(1, 2.2)), 2)},
        "call_spread": float(rng.uniform(0.1, 0.25)),
    }
    return base(), acterm.load_scenario(base(), {"quay.boxes_per_crane": None, "quay": quay})


def base():
    return acterm.load_scenario(
        "berth-plan", {f"{group}.cv": 0.3 for group in (*CRANES, "travel")} | {"quay.berths": 4}
    )


def errors(seed, count=400):
    """The fitted terminal's mean stay over the true one's, less 1, at 0.8 and 1.3 times the traffic."""
    known, truth = true_terminal(seed)
    fitted = acterm.calibrate(
        calls=played(truth, made_up_arrivals(count, 2.6, seed), EQUIPMENT, seed), base=known
    ).scenario
    others = [made_up_arrivals(count, 2.6 * factor, 1000 + seed) for factor in (0.8, 1.3)]
    hours = [
        [acterm.fleet(each, calls, **EQUIPMENT).plan["port_hours"] for each in (fitted, truth)] for calls in others
    ]
    return [mine / true - 1 for mine, true in hours]
