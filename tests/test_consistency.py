"""The commands against each other, on seeded scenarios that mix every setting."""

import json
import re
from pathlib import Path

import pytest

import acterm
from acterm.planning.methods import planner_for
from acterm.planning.planner import Options
from acterm.views.bottleneck import verdicts
from acterm.views.wording import GROUPS
from tests.helpers import ROOT, counts, crowded_scenario, naming, random_scenario, steady_times, worked_scenario

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
SHARES = ("utilization", "idle_rate", "_share", "probability", "utilization_limit")


def scenario_for(seed):
    """Exact, approximate and simulated in turn."""
    kind = seed % 5
    written = (random_scenario, crowded_scenario, worked_scenario, worked_scenario, random_scenario)[kind](seed)
    if kind > 2:
        written["workload"] |= {side: written["workload"][side] // 6 for side in ("imports", "exports")}
        if "deadline" in written["workload"]:
            written["workload"]["deadline"] = f"{float(written['workload']['deadline'][:-2]) / 4} h"
    changes = {2: {"method": "buzen"}, 3: {"method": "simulation"}, 4: steady_times(0.3)}.get(kind, {})
    return acterm.load_scenario(written, changes)


def numbers(value, key=""):
    if isinstance(value, dict):
        for inner, item in value.items():
            yield from numbers(item, inner)
    elif isinstance(value, list):
        for item in value:
            yield from numbers(item, key)
    elif isinstance(value, float):
        yield key, value


@pytest.mark.parametrize("seed", range(30))
def test_the_commands_agree(seed):
    scenario = scenario_for(seed)
    settings = {"precision": "1%"} if seed % 5 > 2 else {}
    solved = acterm.solve(scenario, **settings)
    plan = solved.plan or solved.fastest
    held, played = (study(scenario, **naming(plan), **settings) for study in (acterm.bottleneck, acterm.simulate))
    assert acterm.sweep(scenario, **naming(plan), **settings).plans == [pytest.approx(plan)]
    assert held.plan == pytest.approx(plan) == (played.plan if solved.method == "simulation" else played.exact)

    for key, value in numbers([result.to_dict() for result in (solved, held, played)]):
        assert value >= 0 or key in ("hours_saved", "cost_change", "hours_difference"), key
        assert value <= 1 or not key.endswith(SHARES), key

    if solved.plan:
        assert all(each["meets_deadline"] and each["cost"] >= plan["cost"] * (1 - 1e-9) for each in solved.alternatives)
        assert solved.fastest["hours"] <= plan["hours"] * (1 + 1e-9)
        assert [s["utilization"] for s in solved.stations] == pytest.approx([s["utilization"] for s in held.stations])
    check_bottleneck(held)


AS_WORKED = {
    "gangs": {"quay_cranes.queue": "gangs"},
    "a queue at each yard crane": {"import_yard_cranes.queue": "per_crane", "export_yard_cranes.queue": "per_crane"},
    "stoppages": {"quay_cranes.stops": {"every": "90 min", "time": "12 min"}, "quay_cranes.queue": "gangs"},
    "a pool with trucks": {"yard.pooled": True, "import_yard_cranes.other_moves": "40/h"},
    "a sequence": {"quay_cranes.sequence": 2, "quay_cranes.look_ahead": 6},
}


@pytest.mark.parametrize("name", AS_WORKED)
def test_verdicts_on_a_call_of_two_phases_agree_with_the_figures(name):
    changes = {"workload": {"imports": 700, "exports": 500, "double_cycling": 0, "deadline": "16 h"}, "berth_cost": 0}
    scenario = acterm.load_scenario("vessel-call", changes | steady_times(0.4) | AS_WORKED[name])
    held = acterm.bottleneck(scenario, **naming((6, 10, 10, 12)), replications=40)
    assert (held.limited_by, held.plan["quay_waiting_share"] > 0.3) == (["agvs"], True)
    check_bottleneck(held)
    share, fleet = held.fleets_for_ceiling[0].values()
    (reached,) = acterm.sweep(scenario, **naming((6, 10, 10, fleet)), replications=40).plans
    assert reached["boxes_per_hour"] / held.ceiling_boxes_per_hour == pytest.approx(share, abs=0.03)
    frontier = acterm.solve(scenario, replications=40).frontier
    point = frontier[len(frontier) // 2]
    by_then = acterm.load_scenario(scenario, {"workload.deadline": f"{point['hours']} h"})
    planner = planner_for(by_then, Options(replications=40))
    sooner = planner.record(planner.choose(1).plans[0])
    # The full search picks the luckiest of many plans on these 40 replications, and may gain their margin by that.
    assert point["cost"] <= 1.01 * sooner["cost"] + sooner["cost_margin95"]


def test_a_plan_that_is_on_time_only_on_average_says_its_chance(cli):
    named = ("tianjin-steady", "--schedule", "3+3+3", "--agv", 22)
    hours = cli("solve", *named, "--format", "json").json["fastest"]["hours"]
    run = cli("solve", *named, "--deadline", f"{hours * 1.002}h", "-o", "a.json")
    chance = json.loads(Path("a.json").read_text())["plan"]["on_time_probability"]
    assert 0.5 < chance < 0.9
    assert f"{100 * chance:.0f}" in run.words.partition("Cost")[0].replace(".5", "")


def check_bottleneck(held):
    plan, phases = held.plan, held.phases
    assert plan["boxes_per_hour"] <= held.ceiling_boxes_per_hour * (1 + 1e-12)
    assert all(phase["boxes"] <= phase["ceiling_boxes_per_hour"] * phase["hours"] * (1 + 1e-9) for phase in phases)
    assert sum(phase["hours"] for phase in phases) == pytest.approx(plan["hours"])
    assert sum(each["wait_minutes"] for each in held.stations) == pytest.approx(plan["wait_minutes"], abs=1e-9)
    for station in held.stations:
        assert station["utilization"] + station["idle_rate"] + station["stopped_share"] == pytest.approx(1)
        assert station["utilization"] <= station["utilization_limit"]
    steps = {step["key"]: step for step in held.additions if step["key"] in plan and step["key"] in GROUPS}
    gains = {key: step["hours_saved"] * plan[key] for key, step in steps.items()}
    if held.limited_by[0] in gains:
        doubt = max(step.get("hours_saved_margin95", 0) * plan[key] for key, step in steps.items())
        assert gains[held.limited_by[0]] >= 0.9 * max(gains.values()) - 2 * doubt - 1e-9
    assert all(any(key in phase["bottlenecks"] for phase in phases) for key in held.bottlenecks)
    assert GROUPS[held.limited_by[0]] in " ".join(verdicts(held))


def test_a_calls_verdict_follows_from_its_phases(cli):
    held = acterm.bottleneck("vessel-call", **naming((5, 4, 7, 25)))
    assert "quay_cranes" not in [*held.limited_by, *(key for phase in held.phases for key in phase["limited_by"])]
    check_bottleneck(held)


def test_a_calls_bottleneck_goes_by_hours_and_not_by_the_count_of_phases():
    """The quay sets the pace of both short phases of single cycles, and the export yard that of the long one."""
    changes = {
        "workload.double_cycling": "90%",
        "quay_cranes.single_cycle_time": "170 s",
        "export_yard_cranes.time": "2 min",
    }
    changes |= {"workload": {"imports": 1500}, "quay_cranes.time": "60 s"}
    held = acterm.bottleneck(acterm.load_scenario("vessel-call", changes), **naming((2, 4, 3, 60)))
    assert [phase["bottleneck"] for phase in held.phases] == ["quay_cranes", "export_yard_cranes", "quay_cranes"]
    assert (held.bottleneck, held.limited_by) == ("export_yard_cranes", ["export_yard_cranes"])
    assert "In discharge only and load only, it is the quay cranes." in next(verdicts(held))


def test_a_simulated_ceiling_bounds_every_fleet():
    path = ROOT / "tests" / "planning" / "faults" / "overlap.yaml"
    held = acterm.bottleneck(path, **naming((4, 2, 2, 30)))
    plans = acterm.sweep(path, schedules=["4+2+2"], agvs=[10, 30, 100, 400]).plans
    assert 30 < max(plan["boxes_per_hour"] for plan in plans) <= held.ceiling_boxes_per_hour * 1.002 < 60
    check_bottleneck(held)


def test_the_published_formula_does_not_pass_its_ceiling_unremarked():
    held = acterm.bottleneck("tianjin-published", **naming((1, 1, 1, 14)))
    assert held.plan["boxes_per_hour"] == pytest.approx(held.ceiling_boxes_per_hour)
    assert any("faster than its cranes could work" in note for note in held.cautions)


SHORT = ("vessel-call", "--set", "workload.imports=120", "--set", "workload.exports=80", "--deadline", "1h")


@pytest.mark.parametrize("command", ["solve", "sweep", "bottleneck", "sensitivity", "report"])
def test_a_short_call_is_not_promised_what_it_cannot_do(cli, command):
    run = cli(command, *SHORT, "-o", "a.json", "--schedule", "6+10+10", "--agv", 44)
    played = cli("simulate", *SHORT, "--schedule", "6+10+10", "--agv", 44, "--format", "json").json
    assert int(re.search(r"add roughly (\d+) min", run.words)[1]) == pytest.approx(
        60 * played["hours_difference"], abs=0.05 * 60 * played["plan"]["hours"]
    )
    assert all(text in run.words for text in ("miss the deadline", "--method simulation"))
    assert any("starting and finishing" in note for note in cli(command, *SHORT, "--format", "json").json["notes"])


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({}, False),
        ({"workload.deadline": "112.6 h"}, True),
        ({"workload": {"imports": 300, "exports": 300}}, True),
        ({"workload": {"imports": 1, "exports": 1}}, True),
        ({"workload": {"imports": 1, "exports": 1}, "agvs.available": 1}, False),
    ],
)
def test_when_starting_and_finishing_are_worth_a_word(changes, said):
    result = acterm.solve(acterm.load_scenario("tianjin", changes))
    assert (bool(result.cautions), result.cautions == result.notes) == (said, True)
    assert counts(result.plan)[:3] == (2, 2, 2) or "agvs.available" in changes
