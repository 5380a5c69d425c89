"""The throughput of every plan up to 12 QCs, 30 + 30 YCs and 150 AGVs, against two queueing libraries."""

import random
import shutil
import subprocess
import time
from importlib.util import find_spec

import numpy as np

from acterm.queueing import Kind, Station, throughput

MINUTES, DRIVING, FLEET = (1 / 0.35, 1 / 0.41, 1 / 0.49), 12.02, 150


def ours():
    counts = np.ogrid[1:13, 1:31, 1:31]
    stations = [*map(Station, MINUTES, counts), Station(DRIVING, kind=Kind.DELAY)]
    times = []
    for _ in range(7):
        start = time.perf_counter()
        laps = throughput(stations, FLEET)
        times.append(time.perf_counter() - start)
    return float(np.median(times)) / laps.size, laps


def octave(sample):
    """One call gives the normalizing constants, and so the throughput, of all fleet sizes."""
    if not shutil.which("octave"):
        return None
    rows = "; ".join(" ".join(map(str, schedule)) for schedule in sample)
    script = (
        f"pkg load queueing; M = [{rows}]; S = [{' '.join(map(repr, MINUTES))} {DRIVING}]; x = [];"
        f"qncsconv({FLEET}, S, ones(1, 4), [M(1, :) -1]); tic;"
        f"for i = 1:rows(M) [~, ~, ~, ~, G] = qncsconv({FLEET}, S, ones(1, 4), [M(i, :) -1]);"
        'x(i) = G(end - 1) / G(end); end; printf("%.17g\\n", toc, x);'
    )
    done = subprocess.run(["octave", "--no-gui", "--quiet", "--eval", script], capture_output=True, text=True)
    if done.returncode:
        return None
    seconds, *laps = map(float, done.stdout.split())
    return seconds / len(sample) / FLEET, laps


def line(sample):
    """One call gives one constant. A sweep needs one more for each plan, so a call is counted as a plan."""
    if not find_spec("line_solver"):
        return None
    from line_solver.api.pfqn import pfqn_ncld

    def log_constant(schedule, fleet):
        rates = np.minimum(np.arange(1.0, fleet + 1), np.array(schedule)[:, None])
        return pfqn_ncld(
            np.array(MINUTES)[:, None], np.array([fleet]), np.array([DRIVING]), rates, {"method": "exact"}
        ).lG

    laps = [float(np.exp(log_constant(each, FLEET - 1) - log_constant(each, FLEET))) for each in sample[:5]]
    fleets = range(5, FLEET, 10)
    start = time.perf_counter()
    for schedule, fleet in zip(sample, fleets, strict=False):
        log_constant(schedule, fleet)
    return (time.perf_counter() - start) / len(fleets), laps


def rows():
    rng = random.Random(1)
    sample = [(rng.randint(1, 12), rng.randint(1, 30), rng.randint(1, 30)) for _ in range(40)]
    seconds, laps = ours()
    for name, peer in (("Octave qncsconv", octave), ("LINE pfqn_ncld", line)):
        label = f"throughput of 1.62 million plans, against {name}"
        if not (measured := peer(sample)):
            yield label, f"peer not installed (ours: {seconds * 1e9:.0f} ns a plan)", "at least 500x", None
            continue
        theirs, their_laps = measured
        gap = max(abs(x / laps[a - 1, b - 1, c - 1, -1] - 1) for (a, b, c), x in zip(sample, their_laps, strict=False))
        figures = f"{seconds * 1e9:.0f} ns against {theirs * 1e6:.0f} us a plan; results differ by {gap:.0e}"
        yield label, f"{theirs / seconds:.0f}x faster ({figures})", "at least 500x", theirs / seconds >= 500
