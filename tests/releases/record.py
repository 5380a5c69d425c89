"""What a program may rely on in one release. To record a release, run this in a checkout of it:

PYTHONPATH=. python PATH/TO/tests/releases/record.py > PATH/TO/tests/releases/RELEASE.json

A record is never edited afterwards.
"""

import csv
import dataclasses
import inspect
import io
import json
import re
import tempfile
import typing
from contextlib import chdir, redirect_stderr, redirect_stdout
from functools import cache
from pathlib import Path

import acterm
from acterm.cli.app import app
from acterm.scenario.sources import bundled_names

# Between them, these show every key and column.
RUNS = (
    "solve tianjin",
    "solve vessel-call --compare-cycling",
    "solve tianjin --deadline 60h",
    "solve tianjin --method simulation --schedule 3+3+3 --agv 15,16 --replications 4",
    "sweep vessel-call --schedule 6+10+10 --agv 40,45",
    "sweep tianjin --agv 3,4 --wide --metric cost,hours,idle,waiting,throughput",
    "sweep tianjin-steady --schedule 2+2+2 --agv 12 --replications 4",
    "bottleneck vessel-call",
    "bottleneck tianjin-steady --schedule 2+2+2 --agv 12 --replications 4",
    "sensitivity tianjin --change 10% --vary agvs.cost=1,2",
    "simulate vessel-call --seed 2 --replications 4",
    "report tianjin --replications 4",
    "bottleneck lifting-vehicles --method buzen",
    "simulate lifting-vehicles --schedule 4+8+0 --agv 16 --replications 4",
    "calibrate sample-moves",
    "fleet berth-plan sample-calls --qc 8..10 --import-yc 8 --export-yc 8 --agv 34..36",
    "fleet berth-plan sample-calls --schedule 9+8+8 --agv 36 --set quay.arrival_spread=2h --replications 5",
    "calibrate --calls sample-history --base berth-plan",
    "capacity growing-terminal sample-calls",
    "capacity growing-terminal sample-calls --schedule 4+8 --agv 16",
    "invest growing-terminal sample-calls --cases --set finance.years=3 --set finance.revenue_per_box=90",
    # These have blocks, trucks, an extension of the quay and vehicles that are owned by year.
    "solve automated-terminal --schedule 5+12 --agv 30",
    "fleet automated-terminal --schedule 9+36 --agv 54 --replications 4",
    "capacity automated-terminal --set demand.teu=3000000 --replications 4",
    "invest automated-terminal --cases --set finance.years=3 --set demand.growth=20% --replications 4",
    "compare lifting-vehicles --method buzen",
    "compare growing-terminal --vary demand.growth=2%,9% --set finance.years=3 --replications 4",
)
# Bundled scenarios whose own figures have changed since they were first recorded.
AS_THEY_WERE = {"automated-terminal": Path(__file__).with_name("2a8fac4-automated-terminal.yaml")}
WITHOUT_AN_EXACT_FORMULA = ("lifting-vehicles", "terminal-concepts")
STATUSES = (
    "--version",
    "schema",
    "init new.yaml",
    "solve tianjin --deadline 60h",
    "sweep tianjin --deadline 60h",
    "bottleneck tianjin --deadline 60h",
    "sensitivity tianjin --deadline 60h",
    "solve tianjin --method mva --qc 2 --import-yc 2..3 --export-yc 2,3 --set agvs.cost=2 --precision 1%",
    "solve tianjin --decimal-comma -o a.csv -o a.json -o a.xlsx -o a.html -o a.png --output a.svg",
    "fleet berth-plan sample-calls --schedule 2+2+2 --agv 9",
    "fleet berth-plan sample-calls --schedule 2+2+2 --agv 9,10",
    "capacity berth-plan sample-calls",
    "capacity growing-terminal sample-calls --schedule 4+8 --agv 16",
    "invest berth-plan sample-calls",
    "invest growing-terminal sample-calls --set finance.years=2 --set yard.slots=100",
    "invest automated-terminal --set finance.years=1 --replications 4",
    "calibrate --calls sample-history",
    "calibrate no-such-file.csv",
    "solve no-such-file.yaml",
    "solve tianjin --no-such-option",
    "solve tianjin --set agvs.cost=x",
    "solve tianjin -o a.unknown",
    "solve tianjin -o no-such-folder/a.csv",
)


def run(command):
    out = io.TextIOWrapper(io.BytesIO(), encoding="utf-8", write_through=True)
    with redirect_stdout(out), redirect_stderr(io.StringIO()):
        try:
            app(command.split(), prog_name="acterm")
        except SystemExit as stop:
            return stop.code, out.buffer.getvalue().decode()


def leaves(value, path=""):
    """Every value under its path, such as .stations[2].count."""
    yield path, value
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(item, f"{path}.{key}" if isinstance(value, dict) else f"{path}[{key}]")


def commands():
    return re.findall(r"(?m)^  (\w+)  ", run("--help")[1].partition("-h, --help")[2])


def options(command):
    listed = re.findall(r"(?m)^  (-[\w-]+)(?:, (-[\w-]+))?", run(f"{command} --help")[1])
    return sorted({name for names in listed for name in names if name})


def status(command):
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        return run(command)[0]


@cache
def outputs(command):
    """Its JSON and its CSV, from one run where that writes files."""
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        result = json.loads(run(f"{command.replace('--wide', '')} --format json -o a.csv")[1])
        if "--wide" in command or not Path("a.csv").exists():
            return result, run(f"{command} --format csv")[1]
        return result, Path("a.csv").read_text("utf-8-sig")


def json_keys(command):
    result = outputs(command)[0]
    paths = {re.sub(r"\[\d+]", "[]", path) for path, value in leaves(result) if not isinstance(value, dict)}
    # Which plans are too close to call is a matter of random numbers.
    return sorted(path for path in paths | {f".{key}" for key in result} if "too_close_to_call[" not in path)


def csv_columns(command):
    return next(csv.reader(io.StringIO(outputs(command)[1])))


def api(name):
    """A function's arguments with their places and defaults, or a class's attributes."""
    thing = getattr(acterm, name)
    if isinstance(thing, type):
        names = [each.name for each in dataclasses.fields(thing)] if dataclasses.is_dataclass(thing) else []
        names += [each for each in ("records", "to_dict") if hasattr(thing, each)]
        return sorted([*names, *getattr(thing, "model_fields", ())])
    found = []
    for place, each in enumerate(inspect.signature(thing).parameters.values() if callable(thing) else ()):
        if each.kind is each.VAR_KEYWORD:
            found += [f"{key}=None" for key in typing.get_args(each.annotation)[0].__annotations__]
        else:
            found += [each.name if each.default is each.empty else f"{each.name}={each.default!r}"]
            found += [f"{each.name} in place {place}"] * (each.kind is not each.KEYWORD_ONLY)
    return found


def _costs_as_they_were(scenario):
    """Some releases paid `running` for every hour on duty. Their figures are compared with that."""
    changes = {}
    for key in ("quay_cranes", "import_yard_cranes", "export_yard_cranes", "agvs"):
        if (part := getattr(scenario, key)) and part.running and hasattr(part, "crew"):
            changes[f"{key}.cost"] = scenario.hourly_cost(part) + part.running
    return changes


def figures(name):
    """The figures that do not depend on random numbers."""
    source = AS_THEY_WERE.get(name, name)
    scenario = acterm.load_scenario(source, {"method": "buzen"} if name == "tianjin-steady" else {})
    if scenario.quay:  # Some releases gave one call all the quay's cranes, and their figures are compared with that.
        scenario = acterm.load_scenario(scenario.to_dict(), {"quay.cranes_per_call": 100})
    scenario = acterm.load_scenario(scenario.to_dict(), _costs_as_they_were(scenario))
    solved, held = acterm.solve(scenario), acterm.bottleneck(scenario)
    brief = ("quay_cranes", "import_yard_cranes", "export_yard_cranes", "agvs", "hours", "cost")
    found = {
        "plan": solved.plan or solved.fastest,
        "alternatives": [{key: plan[key] for key in brief} for plan in solved.alternatives],
        "stations": [{k: v for k, v in each.items() if not isinstance(v, list)} for each in held.stations],
        "phase_hours": [phase["hours"] for phase in held.phases],
        "ceiling": [held.ceiling_boxes_per_hour, held.saturation_agvs],
        "hours_saved": {step["name"]: step["hours_saved"] for step in held.additions},
    }
    if name != "large-terminal":
        moved = acterm.sensitivity(scenario)
        found["sweep_costs"] = [plan["cost"] for plan in acterm.sweep(scenario, agvs="4..16:6").plans]
        found["swings"] = {effect["key"]: effect["swing"] for effect in moved.effects}
        found["stable"] = {key: [each["low"], each["high"]] for key, each in moved.stable_ranges.items()}
    return {path: value for path, value in leaves(found) if isinstance(value, int | float)}


if __name__ == "__main__":
    parts = {
        options: ["", *commands()],
        status: STATUSES,
        json_keys: RUNS,
        csv_columns: RUNS,
        api: acterm.__all__,
        figures: [name for name in bundled_names() if name not in WITHOUT_AN_EXACT_FORMULA],
    }
    entries = (json.dumps([ask.__name__, case, ask(case)]) for ask, cases in parts.items() for case in cases)
    print("[\n" + ",\n".join(entries) + "\n]")
