import json
import re
from functools import cache
from pathlib import Path

import jsonschema
import pytest
import yaml

import acterm
from tests.helpers import BUNDLED, CLEAN, ROOT, counts

KEYS = {
    "solve": "plan alternatives frontier",
    "sweep": "plans",
    "bottleneck": "plan bottleneck ceiling_boxes_per_hour saturation_agvs stations additions",
    "sensitivity": "plan cases effects stable_ranges",
    "simulate": "plan replications seed hours_ci95 hours_p50 hours_p95 on_time_probability",
    "report": "solve sweep bottleneck sensitivity simulate",
}


@cache
def near_its_best(name):
    """Options that leave few plans and a tenth of the boxes, for the commands that search many times."""
    load = acterm.load_scenario(name).workload
    smaller = {"workload.imports": load.imports // 10, "workload.exports": load.exports // 10}
    plan = acterm.solve(acterm.load_scenario(name, smaller | {"workload.deadline": "none", "method": "buzen"})).plan
    schedule = [plan["quay_cranes"], plan["yard_cranes"]] if "yard_cranes" in plan else counts(plan)[:3]
    options = ["--schedule", "+".join(map(str, schedule)), "--agv", f"{plan['agvs']},{plan['agvs'] + 1}"]
    return options + [word for key, boxes in smaller.items() for word in ("--set", f"{key}={boxes}")]


@pytest.mark.parametrize("scenario", BUNDLED)
@pytest.mark.parametrize("command", KEYS)
def test_every_command_on_every_bundled_scenario(cli, command, scenario):
    extra = ["-o", "out.html"] if command == "report" else []
    if command in ("sensitivity", "report") or scenario in ("tianjin-steady", "lifting-vehicles"):
        extra += near_its_best(scenario)
    elif command == "sweep":
        extra += ["--agv", "10..100:30"]
    run = cli(command, scenario, "--replications", 4, "-o", "out.json", "-o", "out.csv", "-o", "out.xlsx", *extra)
    assert run.status == 0
    assert not re.search(r"\b(nan|inf|None)\b(?! of)|-0\.0+\b(?!\d)", run.out)
    assert {"acterm_version", "method", "scenario", *KEYS[command].split()} <= set(
        json.loads(Path("out.json").read_text())
    )
    assert ("understates waiting. Use it" in run.err) == (scenario == "tianjin-published")


@pytest.mark.parametrize("command", KEYS)
@pytest.mark.parametrize(
    "changes",
    [
        ["workload.deadline=2 h"],
        ["workload.imports=0", "workload.exports=1"],
        [f"{group}.cost=0" for group in ("quay_cranes", "import_yard_cranes", "export_yard_cranes", "agvs")],
        [
            "travel={quay_to_import: 0, import_to_export: 0, export_to_quay: 0}",
            "agvs.available=1",
            "workload.deadline=none",
        ],
    ],
    ids=["no plan", "one box", "all free", "no driving"],
)
def test_edge_scenarios_draw_in_every_medium(cli, command, changes):
    sets = [word for change in changes for word in ("--set", change)]
    files = ["-o", "o.json", "-o", "o.csv", "-o", "o.xlsx"]
    if command == "report":  # It has the charts of all the others.
        files += ["-o", "o.svg"]
    run = cli(command, "tianjin", *sets, "--replications", 3, *files)
    assert run.status == (3 if command == "solve" and changes == ["workload.deadline=2 h"] else 0)
    assert not re.search(r"\b(nan|inf)\b", run.out)


def test_solve_leads_with_the_answer(cli):
    run = cli("solve")
    assert "2 quay cranes, 2 import yard cranes, 2 export yard cranes and 15 AGVs: 112.5 h at a cost of 3488" in re.sub(
        r"(?<=\d),(?=\d)", "", run.words[:250]
    )
    assert "bundled tianjin" in run.err


def test_a_tianjin_sweep_ends_with_how_to_reproduce_the_paper(cli):
    assert cli("sweep", "--agv", "3..16").err.endswith("acterm sweep tianjin-published --agv 3..16\n")
    assert "reproduce them" not in cli("sweep", "conventional").err


def test_the_scenario_in_json_reproduces_the_run(cli):
    first = cli(
        "solve",
        "vessel-call",
        "--agv",
        "20..60:7",
        "--qc",
        5,
        "--set",
        "Quay-Cranes.rate=22/h",
        "--deadline",
        "30h",
        "--format",
        "json",
    ).json
    assert (first["scenario"]["quay_cranes"]["available"], "time" in first["scenario"]["quay_cranes"]) == (
        "5..5",
        False,
    )
    Path("again.json").write_text(json.dumps(first["scenario"]))
    assert cli("solve", "again.json", "--format", "json").json == first


@pytest.mark.parametrize("options", [{}, {"indent": "\t"}, {"ensure_ascii": False}])
@pytest.mark.parametrize("name", ["Berth 🚢 𠮷 👩\u200d🔧", r"C:\ud83d\udea2", "a: “b”, c：{d}"])
def test_the_scenario_in_json_runs_again_whatever_its_names(cli, name, options):
    first = acterm.solve(acterm.load_scenario("tianjin", {"name": name, "cases": {name: {"agvs.cost": 2}}})).to_dict()
    Path("again.json").write_text(json.dumps(first["scenario"], **options), "utf-8")
    assert (cli("solve", "again.json", "--format", "json").json, first["scenario"]["name"]) == (first, name)


@pytest.mark.parametrize(
    ("options", "rows"),
    [
        (["--schedule", "4QC+5YC+6YC", "--schedule", "1+1+1"], [(4, 5, 6), (1, 1, 1)]),
        (["--qc", "2", "--import-yc", "2,4", "--export-yc", "5"], [(2, 2, 5), (2, 4, 5)]),
    ],
)
def test_options_choose_a_sweeps_rows(cli, options, rows):
    plans = cli("sweep", "tianjin", "--agv", 8, *options, "--format", "json").json["plans"]
    assert [counts(plan) for plan in plans] == [(*row, 8) for row in rows]


def test_named_schedules_are_the_only_ones_that_solve_may_pick(cli):
    result = cli("solve", "tianjin", "--schedule", "2+3+3", "--schedule", "3+2+2", "--format", "json").json
    assert {counts(plan)[:3] for plan in (result["plan"], *result["alternatives"])} <= {(2, 3, 3), (3, 2, 2)}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("solve tianjn", "Did you mean tianjin?"),
        ("solve tianjin --agv 1501", "--agv: agvs.available: 1501 is past the limit of 1,500"),
        ("solve tianjin --qc 101", "--qc: quay_cranes.available: 101 is past the limit of 100"),
        ("solve tianjin --deadline 100", '--deadline: workload.deadline: 100 needs a unit. Write "100 h"'),
        ("solve tianjin --method fast", "buzen, mva, published, simulation"),
        ("solve tianjin --set agvs.cots=1", "--set: agvs.cots: is not a known key. Did you mean `cost`?"),
        ("solve tianjin --set agvs.cost", "KEY=VALUE"),
        ("solve tianjin --set agvs.available=9 --agv 8", "clashes"),
        ("solve tianjin --schedule 2+2+2 --qc 3", "one or the other"),
        ("solve tianjin --schedule 2+0+2", "--schedule: schedules: 2+0+2 has no yard crane"),
        ("solve tianjin --decimal-comma", "CSV only"),
        ("solve tianjin-published --compare-cycling", "no single cycling"),
        ("solve large-terminal --method published", "has to try every plan"),
        ("sweep large-terminal --qc 1..26", "18,720,000 plans"),
        ("sweep tianjin --metric speed", "cost, hours, idle, waiting, throughput"),
        ("sensitivity tianjin --vary agvs.cost=1,x", "--vary: agvs.cost: x is not a number"),
        ("sensitivity tianjin --vary agvs.cost=1..1e12:0.001", "is too many values"),
        ("sensitivity tianjin --vary agvs.cost=1..2:0.0000000001", "is too many values"),
        ("sensitivity tianjin --vary agvs.cost=1..10000000000000000", "is too many values"),
        ("sensitivity tianjin --vary agvs.cost=3..1", "runs backwards"),
        ("sensitivity tianjin --vary agvs.cost=1..3:0", "step of 0"),
        ("sensitivity tianjin --vary agvs.cost=-1..3", "is negative"),
        ("sensitivity tianjin --vary agvs.cost=1..", "not a list or a range"),
        ("sensitivity tianjin --change 20", '"20%"'),
        ("simulate tianjin --replications 1", "2 to"),
        ("simulate tianjin --seed -1", "not a seed"),
        ("simulate tianjin --precision 0.2", "such as 0.2%"),
    ],
)
def test_bad_input_exits_with_2_and_a_mend(cli, arguments, message):
    run = cli(*arguments.split())
    assert (run.status, run.out) == (2, "")
    assert message in run.err


def test_settings_that_have_no_effect_are_named(cli):
    assert "--seed: not used" in cli("solve", "tianjin", "--seed", 3).err
    assert "no export_yard_cranes" in cli("solve", "tianjin", "--set", "workload.exports=0").err
    assert "though it is not `available`" in cli("sweep", "tianjin", "--set", "quay_cranes.available=2").err


def test_an_override_that_strands_a_case_leaves_it_out_and_says_so(cli):
    run = cli("sensitivity", "vessel-call", "--set", "agvs.charging=none", "--format", "json")
    assert [case["name"] for case in run.json["cases"]] == ["dear ship", "full double cycling"]
    assert "cases.two chargers: no longer fits" in run.err
    assert cli("solve", "vessel-call", "--set", "cases.dear ship.berth_cost=x").status == 2


def test_a_fault_in_the_base_is_not_repeated_for_each_case(cli):
    assert cli("solve", "tianjin", "--set", "agvs=none").err == "--set: agvs: is missing. Add the section.\n"


def test_a_sweep_too_large_to_show_still_goes_to_a_file(cli):
    arguments = ("sweep", "tianjin", "--qc", "1..3", "--agv", "1..400")
    assert cli(*arguments).status == 2
    assert "too many to show" in cli(*arguments, "-o", "big.csv").words
    assert len(Path("big.csv").read_text().splitlines()) == 1 + 27 * 400


def test_no_plan_in_json(cli):
    run = cli("solve", "tianjin", "--deadline", "60h", "--format", "json")
    assert (run.status, run.json["plan"], counts(run.json["fastest"])) == (3, None, (3, 3, 3, 16))


def test_schema_accepts_scenarios_and_rejects_a_wrong_key(cli):
    schema = cli("schema").json
    kind = jsonschema.validators.validator_for(schema)
    kind.check_schema(schema)
    for path in (*(ROOT / "scenarios").glob("*.yaml"), ROOT / "tests" / "scenario" / "format-1.yaml"):
        kind(schema).validate(json.loads(json.dumps(yaml.safe_load(path.read_text()))))  # As an editor sees it.
    with pytest.raises(jsonschema.ValidationError, match="dedline"):
        kind(schema).validate(yaml.safe_load(CLEAN.replace("deadline", "dedline")))


@pytest.mark.parametrize("command", [*KEYS, "init", "schema"])
def test_help_has_an_example_that_works(cli, command):
    example = re.search(r"Example:\n +acterm ([^>\n]*)", cli(command, "--help").out)[1].split()
    assert (example[0], cli(*example).status) == (command, 0)


def test_version(cli):
    assert cli("--version").out == f"acterm {acterm.__version__}\n"


def test_saved_json_with_an_emoji_may_be_edited_by_hand(cli):
    saved = json.dumps(acterm.load_scenario("tianjin", {"name": "🚢"}).to_dict(), indent=1)
    Path("edited.json").write_text(f"# mine\n{saved[:-2]},\n}}")
    assert cli("solve", "edited.json", "--format", "json").json["scenario"]["name"] == "🚢"


@pytest.mark.parametrize(
    ("arguments", "note"),
    [
        ("solve tianjin --set quay_cranes.single_cycle_time=90s", "quay_cranes.single_cycle_time has no effect"),
        ("solve tianjin --schedule 2+2+2 --set quay_cranes.available=1", "as --schedule names the cranes"),
        ("solve tianjin --set quay.berths=2", "`quay` has no effect here"),
        ("bottleneck tianjin --set schedules=[1+1+1]", "`schedules` has no effect here"),
        ("sweep tianjin --set cases.dear.agvs.cost=2", "`cases` has no effect here"),
        ("solve vessel-call --set workload.imports=0 --set import_yard_cranes.time=3min", "cranes.time has no effect"),
        ("sweep tianjin --set schedules=[1+1+1] --set name=A --set currency=EUR --set agvs.cost=1", None),
        ("solve vessel-call --set quay_cranes.single_cycle_time=90s --set agvs.cost=7 --set method=buzen", None),
        ("solve tianjin --set quay_cranes.handover=20s --set quay_cranes.buffer=1 --method buzen", None),
    ],
)
def test_a_setting_without_effect_is_named(cli, arguments, note):
    notes = [each for each in cli(*arguments.split(), "--format", "json").json["notes"] if each.startswith("--set")]
    assert [note in each for each in notes] == ([True] if note else [])
