import csv
import json
import math
import re
import shlex
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import acterm
from tests.calibration.known_terminals import fit_alone, without_refits
from tests.calibration.other_terminal import HEADERS, Terminal, records
from tests.helpers import ROOT

SAMPLE = ROOT / "scenarios" / "sample-moves.csv"
SMALL = Terminal(2, 4, 10, quay_queue="gangs")
SHIFT, NEXT_DAY, TWO_HOURS = records(SMALL, 8), records(SMALL, 4, seed=2, day=1), records(SMALL, 2)


def save(rows, name="log.csv"):
    with Path(name).open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, HEADERS)
        writer.writeheader()
        writer.writerows(rows)
    return name


@pytest.fixture(scope="module")
def sample():
    return acterm.calibrate("sample-moves")


def test_from_the_sample_to_a_plan(cli, sample):
    run = cli("calibrate", "sample-moves", "-o", "mine.yaml", "-o", "mine.json")
    assert json.loads(Path("mine.json").read_text()) == sample.to_dict()
    assert "is a simulated log" in run.words
    assert acterm.load_scenario("mine.yaml") == sample.scenario
    solved = cli("solve", "mine.yaml", "--replications", 4, "--schedule", "3+10")
    assert (solved.status, "placeholder prices" in solved.words, "Warning" in solved.err) == (0, True, False)
    assert "extrapolation" in acterm.simulate("mine.yaml", schedules=["3+5+5"], agvs=27, replications=2).cautions[-1]


def test_the_counts_are_those_of_the_file(sample):
    frame = pd.read_csv(SAMPLE, skiprows=1)
    kinds = frame["Move Kind"].value_counts()
    assert [sample.moves[key] for key in ("rows", "discharges", "loads")] == [len(frame), *kinds[["Discharge", "Load"]]]
    assert sample.moves["laps"] == len(frame.drop_duplicates())
    assert sample.equipment == {"quay_cranes": 3, "vehicles": 15, "yard_cranes": 10}
    for rows, key in ((sample.checks, "observed_boxes"), (sample.hours, "observed_boxes"), (sample.cranes, "boxes")):
        assert sum(row[key] for row in rows) == len(frame)
    span = pd.to_datetime(frame["Time Completed"]).agg(["min", "max"]).diff().iloc[1] / pd.Timedelta(hours=1)
    assert sample.observed["boxes_per_crane_hour"] == pytest.approx(len(frame) / 3 / span, rel=0.03)
    shares = [sample.observed[f"{state}_share"] for state in ("working", "waiting", "stopped")]
    assert (min(shares) > 0, sum(shares)) == (True, pytest.approx(1))


def test_net_rates_leave_out_the_stoppages(sample):
    for each in (sample.observed, *sample.cranes):
        working_hours = each["crane_hours"] * (1 - each["stopped_share"])
        assert each["net_boxes_per_crane_hour"] == pytest.approx(each["boxes"] / working_hours)
    assert sample.observed["net_boxes_per_crane_hour"] > sample.observed["boxes_per_crane_hour"]


def test_a_checks_errors_are_those_of_its_hours(sample):
    assert len(sample.checks) == 3
    for check in sample.checks:
        hours = pd.DataFrame([hour for hour in sample.hours if hour["check"] == check["name"]])
        seen = hours["observed_boxes"]
        for kind, key in (("predicted", ""), ("baseline", "baseline_")):
            misses = hours[f"{kind}_boxes"] - seen
            found = check[f"{key}error"], check[f"{key}hourly_error"]
            assert found == pytest.approx((misses.sum() / seen.sum(), misses.abs().sum() / seen.sum()))


def test_the_intervals_of_stoppages_are_those_of_a_count(sample):
    every, time = (sample.estimates[f"quay_cranes.stops.{key}"] for key in ("every", "time"))
    factor = math.exp(1.96 / math.sqrt(every["samples"]))
    assert (every["low"], every["high"]) == pytest.approx((every["value"] / factor, every["value"] * factor), rel=1e-3)
    reach = (time["high"] - time["value"]) / time["value"] * math.sqrt(time["samples"]) / 1.96
    assert 0.499 <= reach <= 1.2  # As a cv: at least a half, and about 1 if they are exponential.


def test_the_interval_of_twin_lifts_is_wilsons(sample):
    """Its ends p solve (seen - p)² = 1.96² p (1 - p) / n, for the share of lifts. A share b of boxes is b / (2 - b)."""
    twins = sample.estimates["workload.twin_lift"]
    lifts = twins["samples"]
    for share in (twins[key] / (2 - twins[key]) for key in ("low", "high")):
        miss = (sample.observed["boxes"] - lifts) / lifts - share
        assert miss**2 == pytest.approx(1.96**2 * share * (1 - share) / lifts, rel=1e-3)


def test_rates_and_ratios_follow_from_the_totals(sample):
    seen = sample.observed
    assert seen["vehicles_per_crane"] == pytest.approx(seen["vehicles"] / seen["quay_cranes"])
    for each in (seen, *sample.cranes):
        assert each["boxes_per_crane_hour"] == pytest.approx(each["boxes"] / each["crane_hours"])


def test_every_figure_says_where_it_came_from(sample):
    sample.save("mine.yaml")
    text = Path("mine.yaml").read_text()
    assert re.findall(r"(?m)^ *(\w+): +[^#\n]+$", text.partition("\n  fitted:")[0]) == ["version", "name"]
    assert re.search(r"single_cycle_time: [\d.]+ min +# measured on \d+ visits.*\([\d.]+ to [\d.]+ min\)", text)
    for estimate in sample.estimates.values():
        if estimate["source"] == "assumed":
            assert (estimate["low"], estimate["high"], estimate["samples"]) == (None, None, 0)
        else:
            assert 0 <= estimate["low"] <= estimate["value"] <= estimate["high"]
    assert sample.estimates["travel.quay_to_import"]["source"] == "fitted"


def test_the_sample_is_made_by_the_command_in_the_manual(cli):
    manual = (ROOT / "docs" / "calibration.md").read_text("utf-8").replace("\\\n", "")
    assert cli(*shlex.split(re.findall(r"acterm (simulate .*sample-moves\.csv)", manual)[0])).status == 0
    assert Path("sample-moves.csv").read_text() == SAMPLE.read_text()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("calibrate", "needs a log of moves"),
        ("calibrate missing.csv", "missing.csv: no such file"),
        ("calibrate log.csv -o log.csv", "is a log itself"),
        ("calibrate sample-moves --check log.csv -o log.csv -o new.yaml --force", "is a log itself"),
        ("calibrate log.csv -o old.yaml", "old.yaml: exists already.*--force"),
        ("calibrate log.csv --base old.yaml -o old.yaml --force", "is the base scenario itself"),
        ("calibrate missing.csv -o old.yaml --force", "no such file"),
        ("calibrate log.csv --force", "--force: applies to a scenario file only"),
        ("calibrate log.csv --sheet Moves", "--sheet: .* not a workbook"),
        ("calibrate log.csv --seed -1", "--seed: .*not a seed"),
        ("calibrate log.csv --check log.csv -o new.yaml", "tests nothing"),
        ("simulate tianjin --log log.csv", "not a simulated log"),
        ("simulate tianjin --log new.xlsx", "does not end in .csv"),
        ("simulate tianjin --log new.csv -o new.csv", "also given to -o"),
    ],
)
@fit_alone()
def test_a_refusal_leaves_every_file_as_it_was(cli, arguments, cause):
    save(TWO_HOURS)
    Path("old.yaml").write_text("mine")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    run = cli(*arguments.split())
    assert (run.status, bool(re.search(cause, run.err))) == (2, True), run.err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@without_refits()
def test_force_replaces_a_scenario_and_never_a_log(cli):
    Path("old.yaml").write_text("mine")
    assert cli("calibrate", save(TWO_HOURS), "-o", "old.yaml", "--force").status == 0
    result = acterm.calibrate("log.csv")
    assert acterm.load_scenario("old.yaml") == result.scenario
    for name, force, cause in (("old.yaml", False, "force=True"), ("log.csv", True, "is a log itself")):
        with pytest.raises(acterm.InputError, match=cause):
            result.save(name, force=force)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (SHIFT[:30], "too few laps"),
        ([row | {"Carry CHE Name": f"T{n}"} for n, row in enumerate(SHIFT)], "never come back"),
        ([row | {"Carry CHE Name": "tractor"} for row in records(Terminal(), 2)], "more boxes than any could"),
        ([row | {"Fetch CHE Name": "crane"} for row in records(Terminal(), 2)], "faster than any could"),
        (
            [row | {key: row[key][:-1] + "0" for key in HEADERS[1:3]} for row in records(Terminal(drive=5.0), 3)],
            "steps",
        ),
    ],
)
def test_too_little_to_go_on_is_refused(rows, cause):
    with pytest.raises(acterm.InputError, match=cause):
        acterm.calibrate(rows)


@without_refits()
def test_a_short_log_is_called_untested(cli):
    run = cli("calibrate", save(TWO_HOURS))
    assert "The scenario is untested" in run.words
    assert "too few for figures to rely on" in run.words


@without_refits()
def test_cranes_that_never_had_a_vehicle_waiting_are_not_measured():
    result = acterm.calibrate(records(Terminal(3, 4, 3, quay_queue="gangs"), 12), check=NEXT_DAY)
    assert result.estimates["quay_cranes.time"]["source"] == "assumed"
    assert any("never had a vehicle waiting" in caution for caution in result.cautions)


@without_refits()
def test_a_check_leaves_out_the_hours_that_were_fitted():
    result = acterm.calibrate(SHIFT, check=pd.DataFrame(SHIFT[-100:] + NEXT_DAY))
    assert result.checks[0]["observed_boxes"] == len(NEXT_DAY)
    assert any("The check leaves them out" in note for note in result.notes)


@without_refits()
def test_the_base_gives_what_the_log_cannot():
    base = acterm.load_scenario("vessel-call", {"method": "buzen", "travel.congestion": "1%"})
    result = acterm.calibrate(TWO_HOURS, base=base)
    assert result.scenario.quay_cranes.single_cycle_time != base.quay_cranes.single_cycle_time
    result.save("mine.yaml")
    made = acterm.load_scenario("mine.yaml")
    assert made == result.scenario
    assert (made.agvs, made.export_yard_cranes, made.cases) == (base.agvs, base.export_yard_cranes, base.cases)
    assert (made.workload.deadline, made.travel.congestion) == (base.workload.deadline, 0.01)
    assert (made.travel.export_to_quay, made.quay_cranes.cost) == (base.travel.export_to_quay, base.quay_cranes.cost)
    assert (made.quay_cranes.queue, made.method, made.calibration.placeholder_costs) == ("gangs", None, None)
    assert any("method, buzen, is left out" in note for note in result.notes)


@without_refits()
def test_names_stay_text(cli):
    names = {"QC01": "=1+1\nagvs: 3 <script>", "QC02": "[red]$x^$\x1b[2J"}
    rows = [row | {"Fetch CHE Name": names[row["Fetch CHE Name"]]} for row in TWO_HOURS]
    log = save(rows, "=a #b, {c} & 'd'.csv")
    files = [word for ending in ("yaml", "html", "xlsx") for word in ("-o", f"out.{ending}")]
    run = cli("calibrate", log, "--check", save(NEXT_DAY, "$x^$.csv"), *files)
    assert ("[red]$x^$" in run.out, "\x1b" in run.out) == (True, False)
    assert acterm.load_scenario("out.yaml").name == "Fitted to =a #b, {c} & 'd'"
    page = Path("out.html").read_text("utf-8")
    assert ("<script>" in page, "&lt;script&gt;" in page, "in $x^$.csv" in page) == (False, True, True)
    cell = openpyxl.load_workbook("out.xlsx")["Quay cranes"]["A2"]
    assert (cell.data_type, cell.value[:4]) == ("s", "=1+1")


def test_a_csv_log_needs_no_extra(process):
    before = "import sys; sys.modules.update(numba=None, matplotlib=None, xlsxwriter=None, python_calamine=None)"
    out, _ = process("calibrate", save(SHIFT), "-o", "mine.yaml", "--format", "json", before=before).communicate()
    result = json.loads(out)
    assert (result["approximate"], "only approximate" in result["cautions"][0]) == (True, True)
    plan = acterm.solve("mine.yaml", schedules=["2+4+0"], agvs=10).to_dict()
    assert (plan["method"], (plan["plan"] or plan["fastest"])["hours"]) == ("buzen", pytest.approx(8, rel=0.05))


def test_the_manual_names_every_key(sample):
    manual = (ROOT / "docs" / "outputs.md").read_text("utf-8")
    own = sample.to_dict().keys() - acterm.solve("tianjin").to_dict().keys()
    assert not [key for key in (*own, *sample.observed, *sample.checks[0], *sample.moves) if f"`{key}`" not in manual]


EXPANDING = {
    "yard": {"dwell": "5 days", "block": {"slots": 1800, "cranes": 2, "landside": 1, "price": 5e6, "life": "40 years"}},
    "yard.slots": None,
    "yard.truck_wait": "10 min",
    "quay.extension": {"length": "350 m", "available": 2, "price": 6e7, "life": "50 years", "lead_time": "3 years"},
    "quay.on_time": "95%",
    "import_yard_cranes.owned": 14,
    "export_yard_cranes.owned": 14,
    "agvs": {"age": None, "owned": {2016: 30, 2022: 20, 2028: 10}},
}


@pytest.mark.parametrize("logs", [None, TWO_HOURS])
@fit_alone()
def test_a_base_that_plans_to_grow_passes_through_whole(logs):
    base = acterm.load_scenario("growing-terminal", EXPANDING | {"method": "buzen"})
    history = pd.read_csv(ROOT / "scenarios" / "sample-history.csv", skiprows=1, nrows=40)
    result = acterm.calibrate(logs, calls=history, base=base)
    result.save("mine.yaml")
    made = acterm.load_scenario("mine.yaml")
    assert made == result.scenario
    assert (made.yard.block, made.yard.truck_wait, made.quay.extension) == (base.block, 10, base.quay.extension)
    assert (made.agvs, made.demand, made.finance, made.cases) == (base.agvs, base.demand, base.finance, base.cases)
    assert (made.quay.states("on_time"), made.quay.states("waiting_ratio")) == (True, False)
    played_on = result.history["equipment"]  # In 2026, with nine vehicles in ten in service.
    assert [played_on[key] for key in ("quay_cranes", "yard_cranes", "blocks", "agvs")] == [8, 28, 14, 45]
