"""Refresh the README's table and chart from the program itself: `make readme`."""

import os
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
SWEEP = [sys.executable, "-m", "acterm", "sweep", "tianjin", "--agv", "9..16", "--metric", "cost"]


def run(*arguments):
    environment = os.environ | {"COLUMNS": "80", "PYTHONIOENCODING": "utf-8", "PYTHONPATH": str(ROOT)}
    return subprocess.run(arguments, env=environment, capture_output=True, check=True, encoding="utf-8").stdout


def refreshed(readme):
    table = f"```text\n{run(*SWEEP).split(chr(10), 2)[2]}```"
    return re.sub(r"(?s)(?<=<!-- make readme -->\n)```text.*?```", lambda _: table, readme)


if __name__ == "__main__":
    path = ROOT / "README.md"
    path.write_text(refreshed(path.read_text("utf-8")), "utf-8")
    run(*SWEEP[:6], "3..16", "--metric", "cost,hours", "-o", str(ROOT / "docs" / "tianjin.png"))
