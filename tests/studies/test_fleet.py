import csv
import io
import json
import re
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pandas as pd
import pytest

import acterm
from acterm.output.document import BerthChart
from acterm.studies.fleet import SAMPLE
from acterm.views import fleet as view
from tests.berths.by_hand import call
from tests.helpers import BUNDLED, ROOT, counts, like, naming

WEEK = ("fleet", "berth-plan", SAMPLE)
NAMED = ("--schedule", "8+10+10", "--agv", "40")
PLAN = naming((8, 10, 10, 40))
SAMPLE_FILE = ROOT / "scenarios" / "sample-calls.csv"


def changed(changes, calls=SAMPLE, **settings):
    return acterm.fleet(acterm.load_scenario("berth-plan", changes), calls, **settings or PLAN)


def test_the_help_names_the_sample(cli):
    assert SAMPLE in cli("fleet", "--help").words.replace("- ", "-")


def test_the_week_says_the_same_in_every_medium(cli):
    run = cli(*WEEK, "-o", "a.json", "-o", "a.csv", "-o", "a.xlsx", "-o", "a.html")
    found, rows = json.loads(Path("a.json").read_text("utf-8")), pd.read_csv("a.csv")
    plan, listed = found["plan"], pd.read_csv(SAMPLE_FILE)
    assert (run.status, found["proven"], found["obstacles"]) == (0, False, [])
    assert rows["vessel"].tolist() == listed["Vessel"].tolist()
    assert (rows["imports"] == listed["Discharge"] + listed["Shifts"] / 2).all()
    assert ((pd.to_datetime(rows["left"]) <= pd.to_datetime(listed["ETD"])) == rows["on_time"]).all()
    assert plan["on_time_share"] == pytest.approx(rows["on_time"].mean())
    assert plan["waiting_ratio"] == pytest.approx(rows["wait_hours"].sum() / rows["hours"].sum())
    assert plan["cost"] == pytest.approx(179 * sum(a * b for a, b in zip(counts(plan), (150, 45, 45, 18), strict=True)))
    assert set(rows["acterm_version"]) == {acterm.__version__}
    for text in (run.words, Path("a.html").read_text("utf-8")):
        assert f"EUR {plan['cost']:,.0f}" in text
        assert f"{rows['on_time'].sum()} of 24 calls leave on time" in text
    assert "Violet Passage" in [cell.value for cell in openpyxl.load_workbook("a.xlsx")["Calls"]["A"]]
    levels = found["service_levels"]
    assert [each["level"] for each in levels] == [0.8, 0.9, 0.95, 1]
    assert all(each["plan"]["on_time_share"] >= each["level"] for each in levels)
    assert sorted(extra := [each["extra_cost"] for each in levels]) == extra
    assert acterm.fleet("berth-plan", SAMPLE, **naming(plan)).plan == like(plan)
    assert acterm.fleet(found["scenario"], SAMPLE, **naming(plan)).plan == like(plan)


def test_python_takes_a_path_dicts_or_a_data_frame():
    frame = pd.read_csv(SAMPLE_FILE, parse_dates=["ETA", "ETD"])
    expected = acterm.fleet("berth-plan", SAMPLE_FILE, **PLAN)
    for calls in (frame, frame.to_dict("records"), list(csv.DictReader(io.StringIO(SAMPLE_FILE.read_text())))):
        assert acterm.fleet("berth-plan", calls=calls, **PLAN).calls == expected.calls
    assert all(text in expected._repr_html_() for text in ("<svg", "<table", "Amber Heron"))
    expected.save("calls.csv")
    assert len(pd.read_csv("calls.csv")) == len(pd.DataFrame(expected.records())) == 24


def test_a_named_plan_exits_with_0_however_late(cli):
    run = cli(*WEEK, "--schedule", "1+1+1", "--agv", "1")
    assert run.status == 0
    assert "0 of 24 calls leave on time (0%). That misses the service level" in run.words


def test_an_overbooked_plan_exits_with_3_and_still_shows_its_best(cli):
    run = cli(*WEEK, "--set", "quay.berths=1", "--format", "json", "-o", "a.svg")
    assert (run.status, run.json["plan"], run.json["obstacles"][0]["group"]) == (3, None, "berths")
    assert "In the way: the berths" in " ".join(run.err.split())
    assert 0 < run.json["best_effort"]["on_time_share"] < 0.9
    assert "waiting for a berth" in Path("a.svg").read_text("utf-8")


def test_vessel_names_stay_text(cli):
    names = ["=1+1", "007", "[bold]<b>$a$</b>", "한진 1E5", "3-4"]
    rows = [f"{name},2027-03-0{day} 02:00,2027-03-0{day} 03:00,1500,900" for day, name in enumerate(names, 1)]
    Path("calls.csv").write_text("\n".join(["Vessel,ETA,ETD,Discharge,Load", *rows]), "utf-8")
    files = [word for ending in ("json", "csv", "xlsx", "html", "svg") for word in ("-o", f"a.{ending}")]
    run = cli("fleet", "berth-plan", "calls.csv", *NAMED, *files)
    assert all(name in run.out for name in names)
    assert [each["vessel"] for each in json.loads(Path("a.json").read_text("utf-8"))["calls"]] == names
    cells = [cell for cell in openpyxl.load_workbook("a.xlsx")["Calls"]["A"] if cell.value in names]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in names]
    written = pd.read_csv("a.csv", dtype=str)["vessel"]
    assert [cell.lstrip("'") for cell in written] == names
    assert not {"=1+1", "007", "3-4"} & set(written)
    assert "<b>$a$" not in Path("a.html").read_text("utf-8")
    assert {"=1+1", "007", names[2]} <= {each.text for each in ElementTree.parse("a.svg").iter()}


def test_an_exact_scenario_and_a_csv_need_no_extra(process):
    extras = ["numba", "matplotlib", "xlsxwriter", "python_calamine", "pandas"]
    blocked = f"import sys; sys.modules.update(dict.fromkeys({extras}))"
    running = process(*WEEK, "--agv", "30..40", "-o", "a.csv", before=blocked)
    out, _ = running.communicate(timeout=120)
    assert (running.returncode, b"The cheapest equipment found" in out) == (0, True)


HAVE_BLOCKS = ("automated-terminal", "terminal-concepts")


@pytest.mark.parametrize("name", BUNDLED)
def test_every_bundled_scenario(name):
    exports = 0 if acterm.load_scenario(name).export_yard_cranes is None else 300
    calls = [call(0, 400, exports, 40), call(3, 200, 0, 40), call(4, 0, 0, 40)]
    # Six yard cranes are three blocks, which do not store this scenario's own demand.
    scenario = acterm.load_scenario(name, {"demand.teu": 100_000} if name in HAVE_BLOCKS else {})
    result = acterm.fleet(scenario, calls, schedules=[f"2+3+{3 if exports else 0}"], agvs="8..12")
    assert result.plan["on_time_share"] == 1
    assert result.method == result.plan["method"] == acterm.solve(name, **naming(result.plan)).method
    assert (result.seed is None) == (result.method != "simulation" and name not in ("growing-terminal", *HAVE_BLOCKS))
    json.dumps(result.to_dict(), allow_nan=False)


def test_a_simulated_scenario_says_so_and_agrees_with_simulate(cli):
    Path("calls.csv").write_text("ETA,ETD,Discharge,Load\n2027-03-01 02:00,2027-03-01 22:00,2400,0\n")
    run = cli("fleet", "lifting-vehicles", "calls.csv", "-o", "a.json")
    found = json.loads(Path("a.json").read_text("utf-8"))
    assert all(text in run.words for text in ("simulated with seed 1", "found by simulation", "not proven"))
    whole_call = acterm.simulate("lifting-vehicles", **naming(found["plan"])).plan["hours"]
    assert found["calls"][0]["hours"] == pytest.approx(whole_call, rel=0.025)


def test_an_approximate_formula_says_so_and_proves_nothing(cli):
    run = cli(*WEEK, "--set", "quay_cranes.handover=20s", "--method", "buzen", "--agv", "30..32", "-o", "a.csv")
    assert all(text in run.words for text in ("approximate, by a formula", "Approximately EUR", "not proven"))
    assert pd.read_csv("a.csv")["approximate"].all()


def test_an_arrival_spread_is_seeded():
    first, again, other = (changed({"quay.arrival_spread": "3 h"}, **PLAN, seed=seed) for seed in (1, 1, 2))
    assert first.to_dict() == again.to_dict()
    assert (first.plan != other.plan, other.seed, first.proven) == (True, 2, False)
    assert sum(each["on_time"] for each in first.calls) / 24 == pytest.approx(first.plan["on_time_share"])


@pytest.mark.parametrize(
    ("changes", "settings", "unused"),
    [
        ({"workload.deadline": "20 h"}, {}, "workload.deadline"),
        ({"quay.waiting_ratio": "5%"}, {}, "quay.waiting_ratio"),
        ({"cases": {"dear": {"agvs.cost": 30}}}, {}, "cases"),
        ({}, {"seed": 3}, "--seed"),
        ({}, {"replications": 9}, "--replications"),
        ({"quay.promised_rate": "80/h"}, {}, "quay.promised_rate"),
        ({}, {"precision": "1%"}, "--precision"),
    ],
)
def test_a_setting_with_no_effect_is_named(changes, settings, unused):
    (note,) = changed(changes, **PLAN, **settings).notes
    assert note.startswith(f"{unused}: not used")


def test_without_departures_the_level_is_the_waiting_ratio():
    result = changed({"quay.on_time": "95%"}, pd.read_csv(SAMPLE_FILE).drop(columns="ETD"), agvs="30..40")
    assert (result.measure, result.plan["on_time_share"]) == ("waiting_ratio", None)
    assert 0 < result.plan["waiting_ratio"] <= 0.1
    assert any("quay.on_time: not used" in note for note in result.notes)


def test_a_deadline_is_refused_and_boxes_are_not_taken_silently(cli):
    assert cli(*WEEK, "--deadline", "20h").status == 2
    run = cli(*WEEK, *NAMED, "--set", "workload.imports=5", "--set", "quay.berths=4")
    assert (run.err.count("no effect"), "`workload.imports` has no effect" in run.err) == (1, True)


def test_short_calls_with_no_setup_get_a_caution_whose_mend_ends_it():
    calls = [call(0, 30, 20, 30)]
    (caution,) = changed({"quay.setup": 0}, calls).cautions
    assert changed({"quay.setup": caution.rpartition("=")[2].removesuffix(".")}, calls).cautions == []


def test_the_setup_asked_for_is_near_what_starting_and_finishing_take():
    """The call takes 4 of the 8 quay cranes, and so half of the AGVs."""
    changes = {"quay.setup": 0, "quay.boxes_per_crane": 30, "workload.imports": 120, "workload.exports": 0}
    (caution,) = changed(changes, [call(0, 120, 0, 30)]).cautions
    alone = acterm.simulate(acterm.load_scenario("berth-plan", changes), **naming((4, 10, 0, 20)), replications=400)
    assert int(re.search(r"setup=(\d+)min", caution)[1]) == pytest.approx(60 * alone.hours_difference, rel=0.25)


def test_a_scenario_that_lacks_a_yard_side_names_the_call(cli):
    run = cli("fleet", "lifting-vehicles", SAMPLE)
    assert run.status == 2
    assert "export_yard_cranes: is not in the scenario, but Amber Heron (sample-calls:2)" in " ".join(run.err.split())


def test_the_scenario_is_reported_with_the_lists_boxes():
    workload = changed({}, [call(0, 100, 0), call(9, 0, 100)]).scenario.workload
    assert (workload.imports, workload.exports) == (100, 100)


def test_a_failed_run_leaves_files_whole_and_the_list_is_never_overwritten(cli):
    Path("calls.csv").write_text(text := "ETA,Discharge,Load\n2027-03-01 02:00,-1,0\n")
    Path("old.json").write_text("old")
    assert cli("fleet", "berth-plan", "calls.csv", "-o", "old.json").status == 2
    assert "the call list" in cli("fleet", "berth-plan", "calls.csv", "-o", "calls.csv").err
    assert (Path("old.json").read_text(), Path("calls.csv").read_text()) == ("old", text)


def test_a_year_is_drawn_whole_and_at_its_busiest():
    calls = [call(24 * day, 500, 400, 20) for day in range(365)] + [call(4801 + i, 900, 0, 9) for i in range(6)]
    result = changed({}, calls)
    busiest, whole = (block for block in view.blocks(result) if isinstance(block, BerthChart))
    assert (len(whole.stays), busiest.hours[0] <= 4801 < 4820 <= busiest.hours[1]) == (371, True)
    assert sum(stay.late_from is not None for stay in whole.stays) == sum(not c["on_time"] for c in result.calls) > 0
    for berth in range(1, 4):
        own = [stay for stay in whole.stays if stay.berth == berth]
        assert all(before.left <= after.berthed + 1e-6 for before, after in pairwise(own))
    assert (max(stay.berth for stay in whole.stays), max(whole.cranes.y)) == (3, 8)
    result.save("year.svg")
    assert all(
        text in Path("year.svg").read_text("utf-8") for text in ("The busiest week", "1 Mar 2027", "a late call")
    )


def test_progress_is_reported():
    heard = []
    changed({}, agvs="1..70", progress=lambda label, share: heard.append((label, share)))
    assert {"Searching plans", "Writing up"} <= {label for label, _ in heard}
    assert all(0 <= share <= 1 for _, share in heard)


def test_from_a_move_log_to_a_fleet(cli):
    assert cli("calibrate", "sample-moves", "-o", "mine.yaml").status == 0
    fleet = ("fleet", "mine.yaml", SAMPLE, "--replications", 2)
    too_small = cli(*fleet)  # The log is of one berth, and the calls are for three.
    advice = re.findall(r"--set (\S+\.available=\d+)", too_small.words)
    assert (too_small.status, len(advice)) == (3, 3)
    run = cli(*fleet, "-o", "a.json", *(word for each in advice for word in ("--set", each)))
    found = json.loads(Path("a.json").read_text("utf-8"))
    assert (run.status, found["method"], found["proven"]) == (0, "simulation", False)
    assert sum(each["on_time"] for each in found["calls"]) >= 0.9 * 24
    assert "placeholder prices" in run.words
    bare = acterm.load_scenario("mine.yaml", {"calibration.refits": None})
    assert acterm.fleet(bare, SAMPLE, replications=2, **naming(found["plan"])).plan == like(found["plan"])
    lavish = acterm.fleet(bare, SAMPLE, replications=2, **naming((2, 4, 4, 40)))
    assert any("extrapolation" in each for each in lavish.cautions)


def test_vehicles_go_by_the_scenarios_name_for_them(cli):
    run = cli(*WEEK, *NAMED, "--set", "agvs.name=tractors", "-o", "a.html", "-o", "a.json")
    page = Path("a.html").read_text("utf-8")
    assert ("40 tractors" in run.words, "AGV" in run.words, "40 tractors" in page, "AGV" in page) == (True, False) * 2
    assert json.loads(Path("a.json").read_text("utf-8"))["plan"]["agvs"] == 40


def test_a_list_may_have_more_laps_than_a_lone_call(monkeypatch):
    monkeypatch.setattr("acterm.simulation.simulator.MOST_LAPS", 5000)
    assert changed({"method": "simulation"}).plan["on_time_share"] > 0.5


@pytest.mark.parametrize(("cranes", "limit", "is_said"), [(3, None, True), (1, None, False), (3, 2, False)])
def test_cranes_with_no_limit_on_a_vessel_get_a_caution(cranes, limit, is_said):
    scenario = acterm.load_scenario("berth-plan", {"quay.boxes_per_crane": None, "quay.cranes_per_call": limit})
    result = acterm.fleet(scenario, [call(0, 300, 200, 40)], **naming((cranes, 4, 4, 12)))
    assert any("Nothing limits the quay cranes" in each for each in result.cautions) == is_said
