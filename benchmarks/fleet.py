"""`acterm fleet`: its formula against its simulation."""

import json
from pathlib import Path

import numpy as np

import acterm
from tests.berths.against_simulation import formula_errors

LISTS = 40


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


def rows():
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
