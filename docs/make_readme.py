"""Refresh the README's table and picture from the program itself: `make readme`."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
SWEEP = ["sweep", "tianjin-published", "--agv", "9..16", "--metric", "cost"]
FLEET = ["fleet", "berth-plan", "sample-calls"]


def acterm(*arguments):
    environment = os.environ | {"COLUMNS": "100", "PYTHONIOENCODING": "utf-8", "PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-m", "acterm", *arguments]
    return subprocess.run(command, env=environment, capture_output=True, check=True, encoding="utf-8").stdout


def refreshed(readme):
    lines = acterm(*SWEEP).rpartition("\n\n")[2].splitlines()
    table = "\n".join(["```text", *map(str.rstrip, lines), "```"])
    return re.sub(r"(?s)(?<=<!-- make readme -->\n)```text.*?```", lambda _: table, readme)


def draw_berths(path):
    """With the best plan named, the berth chart is the only chart."""
    plan = json.loads(acterm(*FLEET, "--format", "json"))["plan"]
    cranes = "{quay_cranes}+{import_yard_cranes}+{export_yard_cranes}".format(**plan)
    acterm(*FLEET, "--schedule", cranes, "--agv", str(plan["agvs"]), "-o", str(path))


if __name__ == "__main__":
    path = ROOT / "README.md"
    path.write_text(refreshed(path.read_text("utf-8")), "utf-8")
    draw_berths(ROOT / "docs" / "berths.png")
