"""Twin lifts and congestion, which stay exact, and the formula that approximates the other settings."""

import re

import pytest

import acterm
from acterm.terminal import start_up
from acterm.terminal.exact import ExactModel
from acterm.terminal.plan import Plan
from acterm.terminal.work import Work
from tests.helpers import (
    counts,
    crowded_scenario,
    every_crane,
    every_plan,
    naming,
    on_time_by_cost,
    random_scenario,
    reference,
    worked_scenario,
)

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.mark.parametrize("seed", range(30))
def test_twin_lifts_and_congestion_against_brute_force(seed):
    scenario = crowded_scenario(seed) | {"method": ("buzen", "mva")[seed % 2]}
    expected = [figure for pair in every_plan(scenario).values() for figure in pair]
    plans = acterm.sweep(scenario, every_schedule=True).plans
    assert [plan[key] for plan in plans for key in ("hours", "cost")] == pytest.approx(expected, rel=1e-9)
    result, ranked = acterm.solve(scenario), on_time_by_cost(scenario)
    assert (result.proven, result.approximate) == (True, False)
    assert (result.plan and result.plan["cost"]) == (pytest.approx(ranked[0][0], rel=1e-9) if ranked else None)


def test_the_road_can_be_the_bottleneck():
    """10% on a lap of 12.02 min lets a lap through every 1.202 min at most."""
    result = acterm.bottleneck(acterm.load_scenario("tianjin", {"travel.congestion": "10%"}), **naming((9, 9, 9, 60)))
    road = result.stations[-1]
    assert (result.bottleneck, result.limited_by, result.additions[0]["key"]) == ("road", ["road"], "travel")
    assert (result.ceiling_boxes_per_hour, road["capacity_laps_per_hour"]) == pytest.approx((120 / 1.202, 60 / 1.202))
    assert road["utilization"] == pytest.approx(result.plan["boxes_per_hour"] / result.ceiling_boxes_per_hour)
    assert sum(station["agvs_present"] for station in result.stations) == pytest.approx(60)


def test_a_crowded_road_needs_more_agvs_to_fill_the_cranes():
    """At the quay's 1.05 laps a minute, 2% stretches the drives by 0.98 / (1 - 0.02 * 12.02 * 1.05)."""
    result = acterm.bottleneck(acterm.load_scenario("tianjin", {"travel.congestion": "2%"}), **naming((3, 3, 3, 22)))
    lap = 1 / 0.35 + 1 / 0.41 + 1 / 0.49 + 12.02 * 0.98 / (1 - 0.02 * 12.02 * 1.05)
    assert (result.saturation_agvs, result.limited_by) == (pytest.approx(1.05 * lap), ["agvs"])


@pytest.mark.parametrize(
    ("changes", "ceiling", "lap"),
    [
        ({"quay_cranes.stops": {"every": "90 min", "time": "10 min"}}, 144 * 0.9, 510),
        ({"quay_cranes.handover": "20 s", "import_yard_cranes.handover": "20 s"}, 144, 340),
        ({"quay_cranes": {"handover": "75 s", "buffer": 1}}, 96, 485),
    ],
    ids=["stoppages", "hand-overs", "a slot that is held for longer than the crane"],
)
def test_ceilings_and_saturation(changes, ceiling, lap):
    berth = acterm.load_scenario(reference("operations.json")[3]["scenario"], changes | {"method": "buzen"})
    result = acterm.bottleneck(berth, **naming((4, 8, 0, 16)))
    assert (result.ceiling_boxes_per_hour, result.saturation_agvs) == pytest.approx((ceiling, ceiling * lap / 3600))


@pytest.mark.parametrize("case", reference("operations.json"), ids=lambda case: case["scenario"]["name"])
def test_the_formula_is_near_a_simulation_with_exponential_times(case):
    changes = {f"{key}.cv": 1 for key, part in case["scenario"].items() if "cv" in part}
    load = case["scenario"]["workload"]
    changes |= {f"workload.{side}": load[side] // 10 for side in ("imports", "exports") if load.get(side)}
    result = acterm.simulate(acterm.load_scenario(case["scenario"], changes), **naming(case["plan"]), replications=3)
    assert result.exact["hours"] == pytest.approx(result.plan["hours"], rel=0.1)
    assert result.hours_difference == pytest.approx(result.plan["hours"] - result.exact["hours"])


@pytest.mark.parametrize("seed", range(16))
def test_the_search_under_the_formula_finds_its_cheapest_allowed_plan(seed):
    scenario = worked_scenario(seed) | {"method": "buzen"}
    result, plans = acterm.solve(scenario), acterm.sweep(scenario, every_schedule=True).plans
    least = min((plan["cost"] for plan in plans if plan["meets_deadline"]), default=None)
    assert (result.plan and result.plan["cost"]) == pytest.approx(least)
    assert result.plans_considered == len(plans)
    if scenario["quay_cranes"]["queue"] == "gangs":
        assert min(plan["agvs_per_quay_crane"] for plan in plans) == 1


@pytest.mark.parametrize("command", ["solve", "sweep", "bottleneck", "sensitivity"])
@pytest.mark.parametrize("how", ["insisted on", "no extra"])
def test_an_approximation_is_called_one_wherever_it_shows(cli, monkeypatch, tmp_path, command, how):
    if how == "no extra":
        monkeypatch.setattr("acterm.extras.is_installed", lambda extra: extra != "simulation")
    files = ["a.csv", "a.html", "a.svg"] if how == "insisted on" else ["a.csv"]
    options = [word for name in files for word in ("-o", name)]
    if how == "insisted on":
        options += ["--method", "mva"]
    run = cli(
        command, "lifting-vehicles", "--qc", "4..5", "--import-yc", "9..10", "--agv", "29..32", *options, "-o", "a.json"
    )
    for text in (run.out, run.err, *((tmp_path / name).read_text("utf-8") for name in files)):
        assert "approximate" in text
        assert not re.search(r"\b(exact|proven)\b", re.sub(r"(?s)<style.*?</style>", "", text))
    assert '"proven": true' not in (tmp_path / "a.json").read_text()


def test_simulate_does_not_call_the_formula_exact(cli):
    run = cli("simulate", "lifting-vehicles", *("--schedule", "4+8+0", "--agv", 16, "--replications", 4, "-o", "a.csv"))
    assert ("Approximate" in run.out, "exact" in run.out.lower()) == (True, False)


@pytest.mark.parametrize(
    ("changes", "method"),
    [
        ({"workload.twin_lift": "30%", "travel.congestion": "1%"}, "buzen"),
        (every_crane("handover", "0 s"), "simulation"),
        ({"quay_cranes.queue": "gangs"}, "simulation"),
        ({"export_yard_cranes.stops": {"every": "4 h", "time": "9 min"}}, "simulation"),
    ],
)
def test_the_default_method(changes, method):
    assert acterm.sweep(acterm.load_scenario("tianjin", changes), **naming((2, 2, 2, 9))).method == method


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--set quay_cranes.buffer=2", "quay_cranes.buffer: needs a handover"),
        ("--set quay_cranes.handover=106s", "106s is longer than the crane's whole visit of 105 s"),
        ("--set import_yard_cranes.handover=3min", "longer than the crane's whole visit of 120 s"),
        ("--set import_yard_cranes.queue=gangs", "gangs belong to quay cranes"),
        ("--set quay_cranes.queue=gangs --schedule 4+5+5 --agv 3", "each crane needs a vehicle"),
        ("--set quay_cranes.stops.every=2min --set quay_cranes.stops.time=5min", "leaves no working time"),
        ("--set quay_cranes.stops.every=2h", "quay_cranes.stops.time: is missing"),
        ("--set travel.congestion=2", '"2%"'),
        ("--set quay_cranes.handover=9s --set quay_cranes.buffer=101", "limit of 100"),
        ("--set currency=100", "not a currency"),
    ],
)
def test_bad_input(cli, arguments, message):
    run = cli("solve", "vessel-call", *arguments.split())
    assert (run.status, message in run.err) == (2, True), run.err


def test_a_sweep_leaves_out_plans_with_fewer_agvs_than_gangs(cli):
    arguments = ("sweep", "tianjin", "--set", "quay_cranes.queue=gangs", "--agv", "1..3", "--replications", 2)
    assert [counts(plan)[::3] for plan in cli(*arguments, "--format", "json").json["plans"]][-3:] == [
        (2, 2),
        (2, 3),
        (3, 3),
    ]
    run = cli(*arguments, "-o", "a.xlsx", "-o", "a.svg")
    assert re.search(r"3QC \+ 3YC \+ 3YC +- +- +[\d,]+", run.out)
    assert "ruled out" in run.err


@pytest.mark.parametrize("seed", [401, 402, 403, 405, 406, 408])
def test_the_estimate_of_starting_and_finishing(seed):
    scenario = random_scenario(seed)
    scenario["agvs"].pop("charging", None)
    scenario["workload"] = {"imports": 150, "exports": 150}
    result = acterm.simulate(scenario, **naming((4, 5, 5, 14)))
    estimate = start_up.hours(ExactModel(Work.of(result.scenario)), Plan(4, 5, 5, 14))
    assert estimate == pytest.approx(result.hours_difference, rel=0.35)


def test_by_the_approximation_b_slots_leave_one_in_b_plus_one_of_the_waiting():
    def hours(slots):
        changes = every_crane("handover", "20 s") | every_crane("buffer", slots) | {"method": "buzen"}
        return acterm.sweep(acterm.load_scenario("tianjin", changes), schedules=["2+2+2"], agvs=9).plans[0]["hours"]

    assert (hours(0) - hours(1)) / (hours(0) - hours(3)) == pytest.approx((1 / 2) / (3 / 4))
