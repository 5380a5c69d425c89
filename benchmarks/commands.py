"""Whole commands against the time to import the five core libraries."""

import compileall
import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import median

import acterm

IMPORTS = [sys.executable, "-c", "import typer, numpy, pydantic, rich, yaml"]
PROGRAM = str(Path(sys.executable).with_name("acterm"))
CRANES = ("quay_cranes", "import_yard_cranes", "export_yard_cranes")


def changes(*assignments):
    return [word for assignment in assignments for word in ("--set", assignment)]


LIMITS = ["--qc", "1..100", "--import-yc", "1..250", "--export-yc", "1..250", "--agv", "1..1500"]
PER_CRANE = changes(*(f"{group}.queue=per_crane" for group in CRANES))
FLATTEST = [*PER_CRANE, "--deadline", "30h"]  # Many plans cost nearly the same, so the bounds prune least.
STEADY = changes(*(f"{group}.cv=0.3" for group in (*CRANES, "travel")))
EVERYTHING = PER_CRANE + changes(
    "workload.exports=14000",
    "workload.double_cycling=60%",
    "workload.deadline=80h",
    "quay_cranes.single_cycle_time=105s",
    "agvs.charging={after_driving: 8 h, time: 1 h, chargers: 18, cost: 0.2}",
    "berth_cost=30",
    "energy={price: 0.0012, co2: 0.4}",
    *(f"{group}.power={{working: 200 kW, idle: 20 kW}}" for group in (*CRANES, "agvs")),
)

AS_WORKED = changes(
    *(
        f"{group}.{key}"
        for group in CRANES
        for key in ("handover=20s", "buffer=2", "stops={every: 90 min, time: 10 min}")
    ),
    "travel.congestion=0.2%",
)
SMALL_CALLS = ((5, 0.3), (30, 2), (300, 2))
ORDINARY_CALL = ["solve", "vessel-call", *STEADY]
TENFOLD_CALL = [*ORDINARY_CALL, *changes("workload.imports=23000", "workload.exports=15000"), "--deadline", "240h"]


def small_call(boxes, cv):
    settings = (f"workload.imports={boxes}", f"workload.exports={boxes}", *(f"{group}.cv={cv}" for group in CRANES))
    return ["solve", "vessel-call", *changes(*settings)]


# Label, arguments, repeats, most times the imports, most MB.
CASES = [
    ("solve tianjin", ["solve", "tianjin"], 21, 2, None),
    ("solve large-terminal", ["solve", "large-terminal"], 7, 3, 300),
    ("solve large-terminal, every setting on", ["solve", "large-terminal", *EVERYTHING], 5, 8, 500),
    ("solve at the limits", ["solve", "large-terminal", *LIMITS], 3, 100, 1000),
    ("solve at the limits, per-crane queues", ["solve", "large-terminal", *LIMITS, *FLATTEST], 1, 100, 1000),
    ("solve at the limits, by MVA", ["solve", "large-terminal", *LIMITS, "--method", "mva"], 3, 100, 1000),
    (
        "solve at the limits, per-crane queues, by MVA",
        ["solve", "large-terminal", *LIMITS, *FLATTEST, "--method", "mva"],
        1,
        100,
        1000,
    ),
    ("bottleneck large-terminal", ["bottleneck", "large-terminal"], 5, 4, None),
    ("sensitivity large-terminal", ["sensitivity", "large-terminal"], 5, 15, None),
    ("simulate tianjin", ["simulate", "tianjin"], 5, 8, None),
    ("solve tianjin-steady", ["solve", "tianjin-steady"], 3, 30, None),
    ("solve large-terminal, cv 0.3", ["solve", "large-terminal", *STEADY], 3, 20, None),
    ("the same, as it is worked", ["solve", "large-terminal", *STEADY, *AS_WORKED], 3, 30, 400),
    *((f"simulated solve of {n} + {n} boxes, cv {cv}", small_call(n, cv), 3, 20, None) for n, cv in SMALL_CALLS),
]


def measure(command):
    """Wall seconds and peak resident MB."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise SystemExit(f"{' '.join(command)} ended with status {process.returncode}")
    return time.perf_counter() - start, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def against_imports(command, repeats, most, most_mb=None):
    """A row's figures, target and verdict.

    Each run is paired with the imports just before and after it, so that a busy machine slows both alike.
    """
    before, runs = measure(IMPORTS)[0], []
    for _ in range(repeats):
        seconds, megabytes = measure(command)
        after = measure(IMPORTS)[0]
        runs.append((seconds / ((before + after) / 2), seconds, megabytes))
        before = after
    ratio, seconds, megabytes = (median(column) for column in zip(*runs, strict=True))
    target = f"at most {most}x" + (f", {most_mb} MB" if most_mb else "")
    met = ratio <= most and megabytes <= (most_mb or megabytes)
    return f"{ratio:.2f}x imports ({seconds:.2f} s, {megabytes:.0f} MB)", target, met


def warm_up():
    """Compile as pip does on installing, and fill the kernel's cache."""
    compileall.compile_dir(Path(acterm.__file__).parent, quiet=1)
    measure([PROGRAM, "simulate", "tianjin"])


def rows():
    warm_up()
    for label, arguments, *limits in CASES:
        yield label, *against_imports([PROGRAM, *arguments], *limits)
    runs = [[measure([PROGRAM, *arguments])[0] for arguments in (ORDINARY_CALL, TENFOLD_CALL)] for _ in range(3)]
    ratio, (ordinary, tenfold) = median(b / a for a, b in runs), map(median, zip(*runs, strict=True))
    figures = f"{ratio:.2f}x the ordinary call ({tenfold:.2f} s against {ordinary:.2f} s)"
    yield "simulated solve of vessel-call with ten times the boxes", figures, "at most 2x", ratio <= 2
