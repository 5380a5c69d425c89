"""python -m benchmarks [PART ...]: prints a Markdown table."""

import os
import platform
import sys
from importlib import import_module

PARTS = ("commands", "core", "simulators", "search_quality", "estimates", "calibration", "fleet")

print(f"Python {platform.python_version()}, {platform.system()} {platform.machine()}, {os.cpu_count()} cores\n")
print("| what | measured | target | met |\n| --- | --- | --- | --- |")
for part in sys.argv[1:] or PARTS:
    for label, measured, target, met in import_module(f"benchmarks.{part}").rows():
        print(f"| {label} | {measured} | {target} | {'-' if met is None else 'yes' if met else 'NO'} |", flush=True)
