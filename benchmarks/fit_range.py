"""A fitted scenario's range: whether it holds the truth of a simulator that is not acterm's, and what it costs."""

import csv
import tempfile
from dataclasses import replace
from pathlib import Path
from statistics import median
from unittest.mock import patch

import numpy as np

import acterm
from benchmarks import other_terminal
from benchmarks.calibration import random_terminal, schedule_of, true_rates
from benchmarks.commands import PROGRAM, against_imports, measure, warm_up
from benchmarks.other_terminal import HEADERS, Terminal

SHIFTS = range(3000, 3040)  # The method was worked out on seeds below these.
FLEETS = (0.7, 1.4)
# Like a real one: gangs, one yard with trucks, stoppages and hand-overs, in two shifts of about 1,400 boxes.
WORKED = Terminal(
    5,
    16,
    27,
    yard=2.9,
    quay_cv=0.6,
    quay_queue="gangs",
    one_yard=True,
    stops=(95, 12),
    handover=1 / 3,
    trucks_an_hour=18,
    work=(("discharge", 0.6), ("load", 0.4)),
)


def held(seed):
    """For each fleet: whether the range of hours holds the truth, and its width. Every fourth log is well supplied."""
    terminal = random_terminal(f"{seed} range", ("shared", "gangs")[seed % 2])
    terminal = terminal.with_fleet(1.5) if seed % 4 == 3 - seed // 4 % 2 else terminal
    with patch("acterm.calibration.check.forecasts.held_out", return_value=[]):
        result = acterm.calibrate(other_terminal.records(terminal, 12, seed))
    work = result.scenario.workload
    # So long a call that its start and its end, which the true rates leave out, do not count.
    changes = {"workload": {"imports": 10 * work.imports, "exports": 10 * work.exports, "deadline": None}}
    scenario, found = acterm.load_scenario(result.scenario, changes), []
    for factor, rate in zip(FLEETS, true_rates(terminal, result, FLEETS), strict=True):
        named = {"schedules": [schedule_of(terminal, scenario)], "agvs": terminal.with_fleet(factor).vehicles}
        low, high = acterm.solve(scenario, **named, replications=4).fit_range["hours"]
        truth = 10 * (work.imports + work.exports) / rate
        found.append((low <= truth <= high, (high - low) / truth))
    return found


def _speeds():
    warm_up()
    with tempfile.TemporaryDirectory() as folder:
        logs = [Path(folder, f"{day}.csv") for day in range(2)]
        for day, path in enumerate(logs):
            with path.open("w", newline="") as file:
                csv.writer(file).writerows(
                    [
                        HEADERS,
                        *other_terminal.log(replace(WORKED, cranes=4 + 2 * day, vehicles=22 + 10 * day), 12, day, day),
                    ]
                )
        measure([PROGRAM, "calibrate", *map(str, logs), "-o", scenario := f"{folder}/fitted.yaml"])
        solve = [PROGRAM, "solve", scenario]
        ratio = median(measure(solve)[0] / measure([*solve, "--set", "calibration.refits=none"])[0] for _ in range(3))
        yield "solve with the fit's range", f"{ratio:.2f}x solve without", "at most 1.5x", ratio <= 1.5
        yield "report on a scenario fitted to two shifts", *against_imports([PROGRAM, "report", scenario], 3, 60)


def rows():
    yield from _speeds()
    holds, widths = np.concatenate([held(seed) for seed in SHIFTS]).T
    label = f"{len(SHIFTS)} simulated shifts: ranges of hours at 0.7 and 1.4 times the fleet"
    measured = f"{holds.mean():.0%} hold the truth; median width {np.median(widths):.1%}"
    yield label, measured, "85%; under 20%", holds.mean() >= 0.85 and np.median(widths) < 0.2
