"""`acterm fleet`: its speed, its formula against its simulation, and its searches against trying every plan."""

import csv
import json
import tempfile
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

import acterm
from acterm.berths.scores import Goal
from acterm.planning import fleet_search
from acterm.planning.tried_plans import TriedPlans
from acterm.studies.common.call_lists import Terminal
from benchmarks.commands import CRANES, PROGRAM, STEADY, against_imports, changes, measure, warm_up

CHOICES = ["--qc", "1..15", "--import-yc", "1..30", "--export-yc", "1..30", "--agv", "1..150"]
FOUR_BERTHS = changes("quay.berths=4")
REAL = changes(
    "quay.boxes_per_crane=none",
    "quay.crane_intensity={350: 2.6, 1500: 3.7, 4200: 4.9}",
    "quay.call_spread=10%",
    "quay.on_time=80%",
)
# Label, calls, arguments, repeats, most times the imports, most MB.
CASES = [
    ("fleet by formula, a week of 30 calls", 30, [], 5, 15, None),
    ("the same with crane intensity and a spread", 30, REAL, 3, 15, None),
    ("fleet by simulation, a week of 30 calls", 30, STEADY, 3, 40, None),
    ("the same with crane intensity and a spread", 30, STEADY + REAL, 1, 40, None),
    ("fleet by formula, a year of 1,000 calls", 1000, [], 1, 150, 1000),
    ("the same with crane intensity and a spread", 1000, REAL, 1, 150, 1000),
    ("fleet by simulation, a year of 1,000 calls", 1000, STEADY, 1, 300, 1000),
    ("the same with crane intensity and a spread", 1000, STEADY + REAL, 1, 300, 1000),
]
SEARCHES, SIMULATED_SEARCHES, LISTS = 8, 8, 40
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
        named = ["--schedule", "12+12+12", "--agv", "60", *FOUR_BERTHS, *STEADY]
        seconds = []
        for count in (1000, 10_000):
            write(path, made_up_calls(count))
            seconds.append(measure([PROGRAM, "fleet", "berth-plan", str(path), *named])[0])
        ratio = seconds[1] / seconds[0]
        yield "one named plan, simulated on ten years", f"{ratio:.1f}x one year", "at most 12x", ratio <= 12


def _excess(changed, calls):
    """For each level in reach, how much dearer the search's plan is than the best. The first is the one asked for."""
    planner = Terminal(acterm.load_scenario("berth-plan", changed), calls, {}).planner()
    found, every = fleet_search.find(planner, GOALS), TriedPlans(planner.scorer)
    every.play(planner.choices.every())
    costs = [[each.cost_to_beat(goal._replace(keep=1)) for each in (found, every)] for goal in GOALS]
    return [mine / best - 1 if best < np.inf else np.nan for mine, best in costs]


def excess_costs(seed):
    rng = np.random.default_rng(seed)
    changed = {
        "quay.berths": int(rng.integers(3, 6)),
        "berth_cost": int(rng.choice([0, 0, 300, 1500])),
        "agvs.cost": int(rng.integers(8, 40)),
        **{f"{side}_yard_cranes.queue": str(rng.choice(["shared", "per_crane"])) for side in ("import", "export")},
    }
    return _excess(changed, made_up_calls(30, seed))


def simulated_excess_costs(seed):
    """The same on one stream of random numbers, for a week of small calls."""
    rng = np.random.default_rng(seed)
    changed = {
        "quay.berths": 4,
        "quay.boxes_per_crane": None,
        "quay.cranes_per_call": int(rng.integers(3, 5)),
        "berth_cost": int(rng.choice([0, 0, 300])),
        "quay_cranes.handover": f"{rng.choice([20, 50])} s",
        **{f"{group}.cv": float(rng.choice([0.2, 0.5, 1.3])) for group in (*CRANES, "travel")},
        **{f"{group}.queue": str(rng.choice(["shared", "per_crane"])) for group in CRANES[1:]},
        "quay_cranes.available": "5..8",
        **{f"{group}.available": "5..11:2" for group in CRANES[1:]},
        "agvs.available": "18..48:3",
    }
    return _excess(changed, made_up_calls(30, seed))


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


def reference_errors():
    """For each case of tests/reference/terminal.json: whether it is a list, and its worst error."""
    for case in json.loads((Path(__file__).parents[1] / "tests" / "reference" / "terminal.json").read_text()):
        *cranes, agvs = case["plan"].values()
        named = {"schedules": ["+".join(map(str, cranes))], "agvs": agvs}
        scenario = acterm.load_scenario(case["scenario"], {"method": "simulation"})
        if "calls" in case:
            stays = [
                call["wait_hours"] + call["hours"] for call in acterm.fleet(scenario, case["calls"], **named).calls
            ]
            yield True, np.abs(np.divide(stays, case["hours_in_port"]) - 1).max()
        else:
            yield False, abs(acterm.sweep(scenario, **named, replications=8).plans[0]["hours"] / case["hours"] - 1)


def _searches(label, excesses, most):
    asked, others = (part[~np.isnan(part)] for part in np.split(np.array(excesses), [1], axis=1))
    measured = (
        f"at worst {asked.max():.2%} dearer; the other levels of service are the best in "
        f"{np.sum(others < 1e-9)} of {len(others)}, and at worst {others.max():.2%} dearer"
    )
    return f"{label}, {len(excesses)} weeks", measured, f"{most:.0%}" if most else "none", most and asked.max() <= most


def rows():
    yield from _speeds()
    errors = list(reference_errors())
    for is_list, label, most in ((False, "lone calls", 0.01), (True, "each call of a list", 0.02)):
        worst = max(error for kind, error in errors if kind == is_list)
        yield f"terminal.json, {label}", f"{worst:.2%} at worst", f"{most:.0%}", worst <= most
    totals, calls = np.transpose([formula_errors(seed) for seed in range(LISTS)])
    for label, sizes, most in (("total hours in port", totals, 0.05), ("the worst call", calls, 0.1)):
        measured = (
            f"{sizes.mean():.1%} on average, {sizes.max():.1%} at worst; {np.sum(sizes <= most)} within the target"
        )
        yield (
            f"the formula against the simulation, {LISTS} lists: {label}",
            measured,
            f"{most:.0%}",
            sizes.max() <= most,
        )
    yield _searches(
        "the formula's search against all 215,040 plans", [excess_costs(seed) for seed in range(SEARCHES)], None
    )
    excesses = [simulated_excess_costs(seed) for seed in range(SIMULATED_SEARCHES)]
    yield _searches("the simulated search against simulating all 704 plans", excesses, 0.01)
