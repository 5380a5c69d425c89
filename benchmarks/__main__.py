"""python -m benchmarks [PART[:ROW,...] ...]: prints a Markdown table. Only `commands` has rows with names."""

import os
import platform
import subprocess
import sys
from importlib import import_module

PARTS = (
    "commands",
    "core",
    "simulators",
    "search_quality",
    "estimates",
    "calibration",
    "fit_range",
    "fleet",
    "fleet_search",
    "history",
    "investment",
    "trucks",
)


def print_rows(part):
    module, *names = part.replace(":", ",").split(",")
    for label, measured, target, met in import_module(f"benchmarks.{module}").rows(*names):
        print(f"| {label} | {measured} | {target} | {'-' if met is None else 'yes' if met else 'NO'} |", flush=True)


if __name__ == "__main__":
    print(f"Python {platform.python_version()}, {platform.system()} {platform.machine()}, {os.cpu_count()} cores\n")
    print("| what | measured | target | met |\n| --- | --- | --- | --- |", flush=True)
    # A process for each part: a command's peak memory is never below that of the process that started it.
    for part in sys.argv[1:] or PARTS:
        code = f"from benchmarks.__main__ import print_rows; print_rows({part!r})"
        subprocess.run([sys.executable, "-c", code], check=True)
