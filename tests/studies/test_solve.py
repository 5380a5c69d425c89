import json
import re
from pathlib import Path

import pytest

import acterm
from tests.helpers import CRANES, TIANJIN, counts, every_plan, on_time_by_cost, random_scenario, reference


@pytest.mark.parametrize("method", ["buzen", "mva"])
@pytest.mark.parametrize("case", reference("optima.json"), ids=lambda case: case["name"])
def test_reference_optima(case, method):
    plan = acterm.solve(case["scenario"] | {"method": method}).plan
    assert (plan and {key: plan[key] for key in case["best"]}) == (
        case["best"] and pytest.approx(case["best"], rel=1e-9)
    )


@pytest.mark.parametrize("seed", range(120))
def test_the_pruned_search_equals_brute_force(seed):
    scenario = random_scenario(seed)
    ranked, result = on_time_by_cost(scenario), acterm.solve(scenario)
    if not ranked:
        assert result.plan is None
        assert result.fastest["hours"] == pytest.approx(min(hours for hours, _ in every_plan(scenario).values()))
        return
    found = [result.plan, *result.alternatives]
    assert [plan["cost"] for plan in found] == pytest.approx([cost for cost, _, _ in ranked[:6]], rel=1e-9)
    assert len(set(map(counts, found))) == len(found)
    for point in result.frontier:
        assert point["cost"] == pytest.approx(min(c for c, hours, _ in ranked if hours <= point["hours"] * (1 + 1e-12)))


def test_ties_go_to_fewer_hours_then_less_equipment():
    """Everything is free, and a fourth crane cannot speed up three AGVs."""
    free = {f"{group}.cost": 0 for group in (*CRANES, "agvs")} | {f"{group}.available": 9 for group in CRANES}
    scenario = acterm.load_scenario("tianjin", free | {"workload.deadline": None, "agvs.available": 3})
    assert counts(acterm.solve(scenario).plan) == (3, 3, 3, 3)


def test_a_plan_meets_a_deadline_equal_to_its_own_hours():
    plan = acterm.solve("tianjin").plan
    tight = acterm.load_scenario("tianjin", {"workload.deadline": f"{plan['hours']!r} h"})
    assert counts(acterm.solve(tight).plan) == counts(plan)


def test_published_finds_the_least_of_every_plan():
    plans = acterm.sweep("tianjin-published", every_schedule=True).plans
    assert counts(acterm.solve("tianjin-published").plan) == counts(min(plans, key=lambda plan: plan["cost"]))


def test_limits_that_the_answer_sits_on():
    scenario = acterm.load_scenario("tianjin", {"agvs.available": 12, "import_yard_cranes.available": "5..6"})
    assert [(each["group"], each["limit"]) for each in acterm.solve(scenario).at_limits] == [
        ("import_yard_cranes", "lower"),
        ("export_yard_cranes", "upper"),
        ("agvs", "upper"),
    ]
    assert acterm.solve("tianjin").at_limits == []


def test_what_a_deadline_costs():
    result = acterm.solve(acterm.load_scenario("tianjin", {"workload.deadline": "100 h"}))
    assert counts(result.without_deadline) == counts(reference("optima.json")[0]["best"])


def test_the_limit_in_the_way_is_named_with_the_least_count_that_clears_it():
    late = acterm.load_scenario("tianjin", {"workload.deadline": "75 h"})
    worst = acterm.solve(late).obstacles[0]
    assert worst["group"] == "agvs"
    assert acterm.solve(late, agvs=worst["enough_alone"]).plan
    assert not acterm.solve(late, agvs=worst["enough_alone"] - 1).plan


def test_chargers_can_be_in_the_way():
    worst = acterm.solve(acterm.load_scenario("vessel-call", {"agvs.charging.chargers": 1})).obstacles[0]
    assert (worst["group"], worst["at_least"], worst["enough_alone"]) == ("chargers", 2, 2)


def test_compare_cycling():
    scenario = random_scenario(0)
    scenario["workload"] = {"imports": 1200, "exports": 600, "double_cycling": 0}
    scenario["travel"] = {"quay_to_import": "3 min", "import_to_export": "1 min", "export_to_quay": "2 min"}
    sides = acterm.solve(scenario, compare_cycling=True).cycling
    for name, share, empty_minutes in (("single", 0, 1200 * 3 + 600 * 2), ("double", 1, 600 * 3 + 600 * 1)):
        scenario["workload"]["double_cycling"] = share
        assert sides[name]["cost"] == pytest.approx(on_time_by_cost(scenario)[0][0])
        assert sides[name]["empty_driving_hours"] == pytest.approx(empty_minutes / 60)


def test_a_sweeps_default_rows_are_the_best_for_each_quay_crane_count():
    scenario = random_scenario(5)
    scenario["workload"].pop("deadline", None)
    ranked, plans = on_time_by_cost(scenario), acterm.sweep(scenario).plans
    for quay in scenario["quay_cranes"]["available"]:
        row = [plan for plan in plans if plan["quay_cranes"] == quay]
        assert len(row) == scenario["agvs"]["available"]
        assert min(plan["cost"] for plan in row) == pytest.approx(min(c for c, _, plan in ranked if plan[0] == quay))


def test_the_least_that_the_work_needs():
    """4000 laps in 40 h: an AGV drives 12.02 min a lap and stands for 7.34, and the cranes work 2.86, 2.44 and 2.04."""
    obstacles = acterm.solve(acterm.load_scenario("tianjin", {"workload.deadline": "40 h"})).obstacles
    assert {each["group"]: each["at_least"] for each in obstacles} == dict(
        zip((*CRANES, "agvs"), (5, 5, 4, 33), strict=True)
    )


def test_the_words_on_cycling_follow_the_figures(cli):
    run = cli("solve", "conventional", "--compare-cycling", "-o", "a.json")
    single, double = (json.loads(Path("a.json").read_text())["cycling"][side] for side in ("single", "double"))
    assert double["cost"] < single["cost"] and double["hours"] < single["hours"]
    assert (
        f"costs {single['cost'] - double['cost']:,.0f} less and ends {single['hours'] - double['hours']:.2f} h sooner"
        in run.words
    )
    for label, side in (("single", single), ("100% double", double)):
        assert re.search(rf"(?m)^{label} .* {side['cost']:,.0f}\b", run.out)


def test_the_trades_measures():
    plan = acterm.solve("tianjin").plan
    hours = reference("optima.json")[0]["best"]["hours"]
    expected = {"cost_per_box": 31 * hours / 8000, "boxes_per_crane_hour": 4000 / hours, "agvs_per_quay_crane": 7.5}
    expected["quay_waiting_share"] = 1 - 4000 / 0.35 / 60 / 2 / hours
    assert {key: plan[key] for key in expected} == pytest.approx(expected)


@pytest.mark.parametrize("fleet", [12, 16, 23, 30])
def test_the_frontier_has_the_cheapest_plan_for_each_round_saving(fleet):
    """The step is the least round number of which five span the way to the fastest plan."""
    scenario = TIANJIN | {"agvs": {"cost": 1, "available": fleet}}
    ranked = on_time_by_cost(scenario)
    step = next(size for size in (0.5, 1, 2, 5, 10) if 5 * size >= ranked[0][1] - min(hours for _, hours, _ in ranked))
    deadlines = [ranked[0][1] - i * step for i in range(5)]
    cheapest = [next((plan for _, hours, plan in ranked if hours <= deadline), None) for deadline in deadlines]
    expected = [plan for plan in dict.fromkeys(cheapest) if plan]
    assert (list(map(counts, acterm.solve(scenario).frontier)), len(expected) > 1) == (expected, True)


@pytest.mark.parametrize("seed", [seed for seed in range(60) if not on_time_by_cost(random_scenario(seed))][:6])
def test_each_limit_lifted_alone_against_brute_force(seed):
    scenario = random_scenario(seed)
    result = acterm.solve(scenario)
    fleet = next(each for each in result.obstacles if each["group"] == "agvs")
    scenario["agvs"]["available"] = 150
    hours = [hours for plan, (hours, _) in every_plan(scenario).items() if plan[:3] == counts(result.fastest)[:3]]
    enough = next((n for n, h in enumerate(hours, start=1) if h <= result.scenario.workload.deadline), None)
    assert fleet["enough_alone"] == enough
    assert hours[-1] * 0.9 < fleet["hours_if_lifted"] <= hours[-1] * (1 + 1e-9)


def test_limits_are_never_judged_by_the_papers_formula():
    late = {"workload.deadline": "50 h"}
    published, exact = (acterm.load_scenario("tianjin-published", late | {"method": m}) for m in ("published", "buzen"))
    assert acterm.solve(published).obstacles == acterm.solve(exact).obstacles


def test_a_published_sweep_chooses_its_own_rows():
    scenario = acterm.load_scenario("tianjin-published", {"schedules": None, "agvs.available": 16})
    every = acterm.sweep(scenario, every_schedule=True).plans
    assert min(p["cost"] for p in acterm.sweep(scenario).plans) == min(p["cost"] for p in every)


def test_only_a_search_that_cannot_prune_is_too_large_at_the_limits():
    limits = {"schedules": None, "quay_cranes.available": 100} | {f"{group}.available": 250 for group in CRANES[1:]}
    shares = []
    found = acterm.solve(acterm.load_scenario("tianjin", limits), progress=lambda _, share: shares.append(share))
    assert found.plan["cost"] <= acterm.solve("tianjin").plan["cost"]
    assert 0 <= min(shares) <= max(shares) <= 1
    with pytest.raises(acterm.InputError, match="published"):
        acterm.solve(acterm.load_scenario("tianjin-published", limits))


def test_limits_steps_and_obstacles_count_whole_blocks():
    """Of each block's three cranes, one serves only trucks."""
    side = {"time": "2 min", "cost": 50, "available": 6, "other_moves": "5/h"}
    scenario = {
        "workload": {"imports": 1200, "exports": 900, "deadline": "10 h"},
        "quay_cranes": {"time": "2 min", "single_cycle_time": "90 s", "cost": 400, "available": 8},
        "import_yard_cranes": side,
        "export_yard_cranes": side,
        "agvs": {"cost": 20, "available": 60},
        "travel": {"quay_to_import": "3 min", "import_to_export": "1 min", "export_to_quay": "3 min"},
        "yard": {"block": {"cranes": 3, "landside": 1}},
    }
    (yard,) = (each for each in acterm.solve(scenario).obstacles if each["group"] == "yard_cranes")
    # 2,100 boxes at 2 min in 10 h keep 7 cranes busy, which takes 4 blocks.
    assert (yard["available"], yard["at_least"], yard["enough_alone"] % 3) == (12, 12, 0)
    enough, one_less = (
        acterm.solve(acterm.load_scenario(scenario, {"yard.available": yard["enough_alone"] - fewer}))
        for fewer in (0, 3)
    )
    assert one_less.plan is None
    assert {"group": "yard_cranes", "count": yard["enough_alone"], "limit": "upper"} in enough.at_limits
    (step,) = (each for each in acterm.bottleneck(enough.scenario).additions if each["name"] == "one more block")
    assert step["yard_cranes"] == enough.plan["yard_cranes"] + 3
