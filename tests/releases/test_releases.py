"""A program written against a release keeps working: anything may be added, and nothing lost."""

import json
from collections import defaultdict
from functools import cache
from pathlib import Path

import pytest
import yaml

import acterm
from acterm.scenario.sections import leaves
from tests.releases import record

# What each release recorded, by the case that shows it. One test has them all, so that a command runs once.
RECORDS = defaultdict(list)
for path in sorted(Path(__file__).parent.glob("*.json")):
    for part, case, then in json.loads(path.read_text("utf-8")):
        RECORDS[case].append((path.stem, part, then))
# An empty list shows no keys of its items. Where a corrected answer has emptied one, a second run shows them.
NARROW = "fleet berth-plan sample-calls --qc 8..10 --import-yc 8 --export-yc 8 --agv 34..36"
OUT_OF_REACH = "growing-terminal --set quay.promised_rate=200/h --replications 2"
BEYOND_THE_QUAY = "capacity automated-terminal --set demand.teu=3000000 --replications 4"
SECOND_RUNS = {
    BEYOND_THE_QUAY: BEYOND_THE_QUAY.replace("3000000", "2200000"),
    NARROW: NARROW.replace("34..36", "34..44"),
    "capacity growing-terminal sample-calls": f"capacity {OUT_OF_REACH}",
    "capacity growing-terminal sample-calls --schedule 4+8 --agv 16": f"capacity {OUT_OF_REACH}",
    "invest growing-terminal sample-calls --cases --set finance.years=3 --set finance.revenue_per_box=90": (
        f"invest {OUT_OF_REACH} --cases --set finance.years=1 --set agvs.owned=0"
    ),
}
# A pool whose sides differ in time is simulated, so these recorded figures follow from a search that is not exact.
POOLED = ("automated-terminal", "growing-terminal")
SIMULATED_SWINGS = (".swings.import_yard_cranes.time", ".swings.export_yard_cranes.time")


@cache
def today(part, case):
    """Most cases are in the record of every release."""
    found = getattr(record, part)(case)
    if part == "json_keys" and case in SECOND_RUNS:
        return [*found, *record.json_keys(SECOND_RUNS[case])]
    # An argument that has gained a default can still be given.
    return [*found, *(each.partition("=")[0] for each in found)] if part == "api" else found


@pytest.mark.parametrize("case", RECORDS)
def test_nothing_of_a_release_is_lost(case):
    for release, part, then in RECORDS[case]:
        now = today(part, case)
        if part == "status":
            assert now == then, release
        elif part == "csv_columns":
            assert now[: len(then)] == then, release
        elif part == "figures":
            simulated = SIMULATED_SWINGS if case in POOLED else ()
            exact = {key: value for key, value in then.items() if key not in simulated}
            assert {key: now.get(key) for key in exact} == pytest.approx(exact, rel=1e-8, abs=1e-9), release
            assert [now[key] for key in simulated] == pytest.approx([then[key] for key in simulated], rel=0.05), release
        else:
            assert sorted(set(then) - set(now)) == [], f"{release}: {part}"


@pytest.mark.parametrize("release", ["68ee177", "c64e22a", "b7a670e"])
def test_a_scenario_that_a_release_calibrated_opens_whole(release):
    path = Path(__file__).with_name(f"{release}-calibrated.yaml")
    scenario, written = acterm.load_scenario(path).to_dict(), yaml.safe_load(path.read_text("utf-8"))
    assert {key for key, _ in leaves(written)} <= {key for key, _ in leaves(scenario)}
    assert scenario["quay_cranes"]["cv"] == written["quay_cranes"]["cv"]
