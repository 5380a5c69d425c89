"""The speed of whole commands. `commands:main` is only the rows that matter most, and `commands:NAME,NAME` any rows."""

import re
import shlex
import tempfile
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks import inputs
from benchmarks.timing import PROGRAM, ROOT, CommandError, measure, together_against_imports, warm_up

CRANES = ("quay_cranes", "import_yard_cranes", "export_yard_cranes")


def changes(*assignments):
    return [word for assignment in assignments for word in ("--set", assignment)]


STEADY = changes(*(f"{group}.cv=0.3" for group in (*CRANES, "travel")))
LIMITS = ["--qc", "1..100", "--import-yc", "1..250", "--export-yc", "1..250", "--agv", "1..1500"]
# Many plans cost nearly the same, so the bounds prune least.
FLATTEST = [*changes(*(f"{group}.queue=per_crane" for group in CRANES)), "--deadline", "30h"]
AS_WORKED = changes(
    *(
        f"{group}.{key}"
        for group in CRANES
        for key in ("handover=20s", "buffer=2", "stops={every: 90 min, time: 10 min}")
    ),
    "travel.congestion=0.2%",
)
FOUR_BERTHS = changes("quay.berths=4")
CHOICES = ["--qc", "1..15", "--import-yc", "1..30", "--export-yc", "1..30", "--agv", "1..150", *FOUR_BERTHS]
SPREAD = changes(
    "quay.boxes_per_crane=none",
    "quay.crane_intensity={350: 2.6, 1500: 3.7, 4200: 4.9}",
    "quay.call_spread=10%",
    "quay.on_time=80%",
)
OWNED = changes("yard.slots=90000", "agvs.owned=50", "import_yard_cranes.owned=9", "export_yard_cranes.owned=9")
A_LIST = ["growing-terminal", "year.csv", *OWNED]
A_LIST += changes("demand.teu=none", "quay_cranes.owned=10", "quay.on_time=75%")
A_MIX = ["growing-terminal", *OWNED]
A_MIX += changes("demand.teu=1980000", "quay.length=1500m", "quay_cranes.available=20", "quay_cranes.owned=11")
FIFTY_YEARS = changes("finance.years=50", "demand.growth=3%", "quay.extension.available=5")
# A file that rows need, and the command that makes it before they are timed.
FITS = {
    "readme-fit.yaml": ["calibrate", "sample-moves", "--calls", "sample-history", "--base", "automated-terminal"],
    "hpnt-fit.yaml": ["calibrate", "--calls", "half-year.csv", "--base", "hpnt.yaml"],
    "shifts-fit.yaml": ["calibrate", "shift-1.csv", "shift-2.csv"],
}


class Row(NamedTuple):
    """Its commands together may take at `most` so many times the imports."""

    label: str
    commands: list[list[str]]
    most: float
    repeats: int = 1
    most_mb: int = 500

    def measured(self, folder):
        commands = [[PROGRAM, *arguments] for arguments in self.commands]
        return together_against_imports(commands, self.repeats, self.most, self.most_mb, folder)


class Growth(NamedTuple):
    """The last command may take at `most` so many times as long as the others together."""

    label: str
    commands: list[list[str]]
    most: float
    repeats: int = 1

    def measured(self, folder):
        runs = [[measure([PROGRAM, *each], folder)[0] for each in self.commands] for _ in range(self.repeats)]
        runs = [(sum(each[:-1]), each[-1]) for each in runs]
        ratio, (small, large) = median(b / a for a, b in runs), map(median, zip(*runs, strict=True))
        return (
            f"{ratio:.2f}x as long ({large:.2f} s against {small:.2f} s)",
            f"at most {self.most}x",
            ratio <= self.most,
        )


def readme_commands():
    """The block that starts with `calibrate`, as a reader would paste it."""
    block = re.search(r"```sh\n(acterm calibrate .*?)```", (ROOT / "README.md").read_text("utf-8"), re.DOTALL)
    return [shlex.split(line, comments=True)[1:] for line in block[1].replace("\\\n", " ").splitlines()]


def _on_hpnt(command):
    """Five years, since the made-up quay is full after that."""
    years = changes("finance.years=5") if command == "invest" else []
    return [[command, "hpnt-fit.yaml", "half-year.csv", *years]]


def _fleet(calls, *more):
    return ["fleet", "berth-plan", f"{calls}.csv", *CHOICES, *more]


def _named_plan(calls):
    return ["fleet", "berth-plan", f"{calls}.csv", "--schedule", "12+12+12", "--agv", "60", *FOUR_BERTHS, *STEADY]


def _small_call(boxes):
    settings = (f"workload.imports={boxes}", f"workload.exports={boxes}", *(f"{group}.cv=2" for group in CRANES))
    return [["solve", "vessel-call", *changes(*settings)]]


_INVEST = ["invest", "automated-terminal"]
_CASES = ([], *(["--case", name] for name in ("lift-AGVs", "shuttle carriers", "tractors")))
_CONCEPTS = [["invest", "terminal-concepts", *case] for case in _CASES]
_LARGE = ["solve", "large-terminal"]
_CALL = ["solve", "vessel-call", *STEADY]
_TENFOLD_CALL = [*_CALL, *changes("workload.imports=23000", "workload.exports=15000"), "--deadline", "240h"]

MAIN = {
    "readme": Row("the README's four commands together, with the fit's range", readme_commands(), 237),
    "hpnt-fleet": Row("fleet, fitted to half a year of HPNT's size", _on_hpnt("fleet"), 70),
    "hpnt-capacity": Row("capacity of the same", _on_hpnt("capacity"), 25),
    "hpnt-invest": Row("invest of the same", _on_hpnt("invest"), 37),
    "week-simulated": Row("fleet by simulation, a week of 30 calls", [_fleet("week", *STEADY)], 28, 3),
    "year-simulated": Row("fleet by simulation, a year of 1,000 calls", [_fleet("year", *STEADY)], 55),
    "year-simulated-spread": Row("the same with crane intensity and a spread", [_fleet("year", *STEADY, *SPREAD)], 69),
    "year": Row("fleet by formula, a year of 1,000 calls", [_fleet("year")], 13),
    "year-spread": Row("the same with crane intensity and a spread", [_fleet("year", *SPREAD)], 18.5),
    "capacity-list": Row("capacity by formula, a list of 1,000 calls a year", [["capacity", *A_LIST]], 15),
    "capacity-mix": Row("capacity by formula, a mix of 1,000 calls a year", [["capacity", *A_MIX]], 15),
    "invest": Row("invest of automated-terminal: 15 years, with least orders, a peak and a reserve", [_INVEST], 40),
    "invest-cases": Growth("the same for three forecasts, with their regret", [_INVEST, [*_INVEST, "--cases"]], 3),
    "readme-invest": Row("the README's simulated invest", [["invest", "readme-fit.yaml"]], 80),
    "compare": Growth(
        "compare terminal-concepts, against its four commands", [*_CONCEPTS, ["compare", "terminal-concepts"]], 1
    ),
    "report": Row("report on a scenario fitted to two shifts", [["report", "shifts-fit.yaml"]], 133),
    "large-simulated": Row("simulated solve of large-terminal", [[*_LARGE, *STEADY]], 36, 3),
    "solve": Row("solve tianjin", [["solve", "tianjin"]], 2, 11),
    "ten-years": Growth("ten times the calls, one plan simulated", [_named_plan("year"), _named_plan("ten-years")], 12),
}
OTHERS = {
    "ten-years-searched": Growth("ten times the calls, fleet by formula", [_fleet("year"), _fleet("ten-years")], 12),
    "large": Row("solve large-terminal", [_LARGE], 3, 7, 300),
    "limits": Row("solve at the limits", [[*_LARGE, *LIMITS]], 100, 3, 1000),
    "limits-flat": Row("solve at the limits, per-crane queues", [[*_LARGE, *LIMITS, *FLATTEST]], 100, 1, 1000),
    "bottleneck": Row("bottleneck large-terminal", [["bottleneck", "large-terminal"]], 4, 5),
    "sensitivity": Row("sensitivity large-terminal", [["sensitivity", "large-terminal"]], 15, 5),
    "simulate": Row("simulate tianjin", [["simulate", "tianjin"]], 8, 5),
    "large-as-worked": Row(
        "simulated solve of large-terminal, as it is worked", [[*_LARGE, *STEADY, *AS_WORKED]], 55, 3, 400
    ),
    "small-30": Row("simulated solve of 30 + 30 boxes, cv 2", _small_call(30), 20, 3),
    "small-300": Row("simulated solve of 300 + 300 boxes, cv 2", _small_call(300), 20, 3),
    "tenfold-call": Growth("ten times the boxes, simulated solve of vessel-call", [_CALL, _TENFOLD_CALL], 2, 3),
    "week": Row("fleet by formula, a week of 30 calls", [_fleet("week")], 15, 3),
    "capacity-simulated": Row(
        "capacity by simulation, a list of 1,000 calls a year", [["capacity", *A_LIST, *STEADY]], 200, 1, 1000
    ),
    "invest-50": Row("invest for 50 years with five extensions", [[*_INVEST, *FIFTY_YEARS]], 600),
    "invest-simulated": Row("invest of the same", [["invest", *A_LIST, *STEADY]], 600, 1, 1000),
}
ROWS = MAIN | OTHERS


def rows(*names):
    if names == ("main",):
        names = MAIN
    if unknown := [name for name in names if name not in ROWS]:
        raise SystemExit(f"commands: there is no row {unknown[0]}. Write main, or any of {', '.join(ROWS)}.")
    warm_up()
    with tempfile.TemporaryDirectory() as folder:
        inputs.write_all(folder)
        for row in (ROWS[name] for name in names or ROWS):
            try:
                _make_fits(row, folder)
                yield row.label, *row.measured(folder)
            except CommandError as error:
                yield row.label, str(error), f"at most {row.most}x", False


def _make_fits(row, folder):
    for name, arguments in FITS.items():
        if any(name in command for command in row.commands) and not Path(folder, name).exists():
            measure([PROGRAM, *arguments, "-o", name], folder)
