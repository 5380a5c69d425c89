"""The commands against each other, on seeded scenarios that mix every setting."""

import pytest

import acterm
from acterm.output.views.bottleneck import verdict
from acterm.output.views.words import GROUPS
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


def check_bottleneck(held):
    plan, phases = held.plan, held.phases
    assert plan["boxes_per_hour"] <= held.ceiling_boxes_per_hour * (1 + 1e-12)
    assert all(phase["boxes"] <= phase["ceiling_boxes_per_hour"] * phase["hours"] * (1 + 1e-9) for phase in phases)
    assert sum(phase["hours"] for phase in phases) == pytest.approx(plan["hours"])
    assert sum(each["wait_minutes"] for each in held.stations) == pytest.approx(plan["wait_minutes"], abs=1e-9)
    for station in held.stations:
        assert station["utilization"] + station["idle_rate"] + station["stopped_share"] == pytest.approx(1)
        assert station["utilization"] <= station["utilization_limit"]
    hours = {key: sum(phase["hours"] for phase in phases if key in phase["limited_by"]) for key in GROUPS}
    assert all(hours[key] == pytest.approx(max(hours.values())) for key in held.limited_by)
    assert all(any(key in phase["bottlenecks"] for phase in phases) for key in held.bottlenecks)
    assert all(GROUPS[phase["limited_by"][0]] in verdict(held) for phase in phases)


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
    assert "In discharge only and load only, it is the quay cranes." in verdict(held)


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
    """Simulated, this plan takes 19 min longer."""
    run = cli(command, *SHORT, "-o", "a.json", "--schedule", "6+10+10", "--agv", 44)
    assert all(text in run.words for text in ("add roughly 17 min", "miss the deadline", "--method simulation"))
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
