"""`calibrate --calls` on histories from acterm's own simulator. As a program, it prints the bundled sample-history."""

import csv
import json
import sys
import tempfile
from datetime import datetime
from pathlib import Path

import numpy as np

import acterm
from benchmarks.timing import PROGRAM, against_imports, warm_up
from tests.calibration.known_histories import EQUIPMENT, errors, made_up_arrivals, played, true_terminal

HISTORIES = range(100, 110)  # The method was worked out on seeds below these.


def sample():
    """Half a year at the terminal of sample-moves, with automated-terminal's quay and what it has in service."""
    made = acterm.calibrate("sample-moves", base="automated-terminal").scenario
    quay = {"setup": "100 min", "crane_intensity": {400: 2.6, 1500: 4.0, 3500: 5.2}, "call_spread": "10%"}
    scenario = acterm.load_scenario(acterm.load_scenario(made, {"quay.crane_intensity": None}), {"quay": quay})
    return played(scenario, made_up_arrivals(240, 1.33, 1), {"schedules": ["9+36"], "agvs": 54}, 1)


def write(file, calls):
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(calls[0])
    for call in calls:
        writer.writerow(f"{each:%Y-%m-%d %H:%M}" if isinstance(each, datetime) else each for each in call.values())


def rows():
    warm_up()
    with tempfile.TemporaryDirectory() as folder:
        known, truth = true_terminal(0)
        with (path := Path(folder, "history.csv")).open("w", newline="") as file:
            write(file, played(truth, made_up_arrivals(1000, 2.74, 0), EQUIPMENT, 0))
        Path(folder, "base.yaml").write_text(json.dumps(known.to_dict()))
        command = [PROGRAM, "calibrate", "--calls", str(path), "--base", f"{folder}/base.yaml"]
        yield "calibrate, a history of 1,000 calls", *against_imports(command, 1, 150, 1000)
    sizes = np.abs([errors(seed) for seed in HISTORIES])
    label = f"{len(HISTORIES)} simulated histories of 400 calls: the mean stay at 0.8 and 1.3 times the traffic"
    yield label, f"{sizes.mean():.1%} on average, {sizes.max():.1%} at worst", "3%", sizes.max() <= 0.03


if __name__ == "__main__":
    print("# Made up: these vessels and their stays are simulated.")
    write(sys.stdout, sample())
