"""A fitted scenario's range: whether it holds the truth of a simulator that is not acterm's, and what it costs."""

import tempfile
from statistics import median

import numpy as np

from benchmarks import inputs
from benchmarks.timing import PROGRAM, measure, warm_up
from tests.studies.true_ranges import held

SHIFTS = range(3000, 3040)  # The method was worked out on seeds below these.


def _speeds():
    warm_up()
    with tempfile.TemporaryDirectory() as folder:
        inputs.write_all(folder)
        measure([PROGRAM, "calibrate", "shift-1.csv", "shift-2.csv", "-o", "fitted.yaml"], folder)
        solve = [PROGRAM, "solve", "fitted.yaml"]
        without = [*solve, "--set", "calibration.refits=none"]
        ratio = median(measure(solve, folder)[0] / measure(without, folder)[0] for _ in range(3))
        yield "solve with the fit's range", f"{ratio:.2f}x solve without", "at most 1.5x", ratio <= 1.5


def rows():
    yield from _speeds()
    holds, widths = np.concatenate([held(seed) for seed in SHIFTS]).T
    label = f"{len(SHIFTS)} simulated shifts: ranges of hours at 0.7 and 1.4 times the fleet"
    measured = f"{holds.mean():.0%} hold the truth; median width {np.median(widths):.1%}"
    yield label, measured, "85%; under 20%", holds.mean() >= 0.85 and np.median(widths) < 0.2
