"""No way of saving replaces a file that the run read."""

import json
import os
import pickle
import shutil
from pathlib import Path

import pytest

import acterm
from tests.helpers import ROOT

CALLS = "vessel,ETA,ETD,imports,exports\nAda,2027-03-01 06:00,2027-03-01 22:00,300,200\n"
NAMED = {"schedules": ["6+8+8"], "agvs": 30}
SPELLINGS = ["{}", "./{}", "folder/../{}", "~/{}"]
if os.name == "posix":
    SPELLINGS += ["soft-{}", "hard-{}", "here/{}"]


def contents():
    return {path: path.read_bytes() for path in Path().glob("*.*")}


@pytest.fixture(autouse=True)
def inputs(monkeypatch):
    """A scenario that is JSON, and one named like a CSV file, as those are the endings that results have."""
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(Path.cwd()))
    scenario = json.dumps(acterm.load_scenario("berth-plan", {"agvs.available": "28..30"}).to_dict())
    Path("folder").mkdir()
    for name, text in (("mine.csv", CALLS), ("mine.json", scenario), ("scenario.csv", scenario)):
        Path(name).write_text(text)
        if os.name == "posix":
            Path(f"soft-{name}").symlink_to(name)
            os.link(name, f"hard-{name}")
    if os.name == "posix":
        Path("here").symlink_to(".")


def assert_refused(result, name, what, **options):
    before = contents()
    with pytest.raises(acterm.InputError, match=f"is {what} itself"):
        result.save(name, **options)
    assert contents() == before


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_however_the_path_is_spelt(cli, spelling):
    result, before = acterm.fleet("mine.json", Path("mine.csv"), **NAMED), contents()
    for name, what in (("mine.csv", "the call list"), ("mine.json", "the scenario")):
        assert_refused(result, spelling.format(name), what)
        run = cli("fleet", "mine.json", "mine.csv", "-o", spelling.format(name))
        assert (run.status, f"is {what} itself" in run.err, contents()) == (2, True, before)


def test_after_a_change_of_folder_only_the_file_that_was_read_is_kept(monkeypatch):
    result = acterm.fleet("mine.json", calls="mine.csv", **NAMED)
    monkeypatch.chdir("folder")
    Path("mine.csv").write_text("another file of that name")
    assert_refused(result, "../mine.csv", "the call list")
    result.save("mine.csv")
    assert (Path("mine.csv").read_text("utf-8-sig")[:6], Path("../mine.csv").read_text()) == ("number", CALLS)


@pytest.mark.parametrize("study", ["solve", "sweep", "bottleneck", "simulate"])
def test_a_loaded_scenario_remembers_its_file(study):
    changed = acterm.load_scenario(acterm.load_scenario("mine.json"), {"agvs.cost": 9})
    result = getattr(acterm, study)(changed, **NAMED, replications=2)
    assert_refused(pickle.loads(pickle.dumps(result)), "mine.json", "the scenario")
    assert_refused(acterm.solve(result.scenario), "mine.json", "the scenario")


def test_where_a_scenario_came_from_is_no_part_of_it():
    assert acterm.load_scenario("mine.json") == acterm.load_scenario("scenario.csv")


def test_each_part_of_a_report():
    Path("small.json").write_text(json.dumps(acterm.load_scenario("tianjin", {"cases": {}}).to_dict()))
    report = acterm.report("small.json", schedules=["3+3+3"], agvs=14, replications=2)
    for result in (report, report.solve, report.sweep, report.bottleneck, report.sensitivity, report.simulate):
        assert_refused(result, "small.json", "the scenario")


def test_a_simulated_log(cli):
    before = contents()
    run = cli("simulate", "scenario.csv", "--log", "folder/../scenario.csv")
    assert (run.status, "is the scenario itself" in run.err, contents()) == (2, True, before)


def test_the_tables_of_a_conflowgen_export(cli):
    Path("folder/feeders.csv").write_text("id,vehicle_name,realized_arrival\n1,Ada,2027-03-01 06:00:00\n")
    rows = "feeder,1,truck,\n" * 40
    Path("folder/containers.csv").write_text(
        f"delivered_by,delivered_by_vehicle,picked_up_by,picked_up_by_vehicle\n{rows}"
    )
    result = acterm.fleet("mine.json", "folder", **NAMED)
    for name in ("folder/feeders.csv", "folder/containers.csv"):
        assert_refused(result, name, "the call list")
        assert cli("fleet", "mine.json", "folder", "-o", name).status == 2
    result.save("folder/fleet.csv")


def test_all_that_a_calibration_read_even_by_force(cli, monkeypatch):
    monkeypatch.setattr("acterm.extras.is_installed", lambda extra: False)  # A formula is quicker.
    lines = (ROOT / "scenarios" / "sample-moves.csv").read_text().splitlines(keepends=True)
    Path("moves.csv").write_text("".join(lines[:400]))
    Path("check.csv").write_text("".join(lines[:2] + lines[600:]))
    shutil.copy(ROOT / "scenarios" / "berth-plan.yaml", "base.yaml")
    result = acterm.calibrate(["moves.csv"], check=Path("check.csv"), base=acterm.load_scenario("base.yaml"))
    for name, what in (("moves.csv", "a log"), ("check.csv", "a log"), ("base.yaml", "the scenario")):
        assert_refused(result, name, what, force=True)
        run = cli("calibrate", "moves.csv", "--check", "check.csv", "--base", "base.yaml", "--force", "-o", name)
        assert (run.status, "itself, which is never overwritten" in run.err) == (2, True)
