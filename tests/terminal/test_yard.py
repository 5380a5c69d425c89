"""A pool of yard cranes and other moves, in the exact model."""

from math import comb, prod

import numpy as np
import pytest

import acterm
from tests.helpers import LEGS, counts, naming, random_scenario, reference

EXACT = [case for case in reference("terminal.json") if "exact_hours" in case]
POOL = {"yard.pooled": True, "export_yard_cranes.time": "2 min", "import_yard_cranes.time": "2 min"}


@pytest.mark.parametrize("method", ["buzen", "mva"])
@pytest.mark.parametrize("case", EXACT, ids=lambda case: case["scenario"]["name"])
def test_reference_hours(case, method):
    scenario = acterm.load_scenario(case["scenario"], {"method": method})
    (plan,) = acterm.sweep(scenario, **naming(case["plan"])).plans
    assert (plan["hours"], "approximate" in plan) == (pytest.approx(case["exact_hours"], rel=1e-9), False)
    (played,) = acterm.sweep(acterm.load_scenario(scenario, {"method": "simulation"}), **naming(case["plan"])).plans
    for key in ("other_wait_minutes", "import_yard_utilization"):
        assert plan[key] == pytest.approx(played[key], rel=0.04), key


@pytest.mark.parametrize("method", ["buzen", "mva"])
@pytest.mark.parametrize(("cranes", "trucks", "fleet"), [(1, 10, 3), (3, 80, 12), (8, 150, 25)])
def test_other_moves_against_the_sum_written_out(method, cranes, trucks, fleet):
    scenario = {
        "workload": {"imports": 600, "exports": 0},
        "quay_cranes": {"time": "1 min", "cost": 1, "available": 1},
        "import_yard_cranes": {"time": "2 min", "cost": 1, "available": 9, "other_moves": f"{trucks}/h"},
        "agvs": {"cost": 1, "available": 30},
        "travel": {"quay_to_import": "3 min"},
        "method": method,
    }
    load, k = trucks / 30, range(fleet + 1)

    def factor(own):
        terms = np.cumprod([1, *(load / min(own + others, cranes) for others in range(1, 900))])
        ways = [comb(others + own, own) for others in range(900)]
        return 2**own / prod(min(j, cranes) for j in range(1, own + 1)) * float(terms @ np.array(ways, dtype=float))

    yard = [factor(own) for own in k]
    constants = np.convolve(np.convolve(yard, np.ones(fleet + 1)), np.cumprod([1, *(6 / n for n in k[1:])]))
    (plan,) = acterm.sweep(scenario, **naming((1, cranes, 0, fleet))).plans
    assert plan["hours"] == pytest.approx(10 * constants[fleet] / constants[fleet - 1], rel=1e-9)
    assert plan["import_yard_utilization"] == pytest.approx((load + 20 / plan["hours"]) / cranes)


def test_only_the_sum_of_a_pool_counts(cli):
    scenario = acterm.load_scenario("vessel-call", POOL)
    plans = [acterm.solve(scenario, schedules=[each], agvs=30).fastest for each in ("5+6+6", "5+9+3", "5+12")]
    assert [(plan["yard_cranes"], plan["hours"], plan["cost"]) for plan in plans] == [
        (12, pytest.approx(plans[0]["hours"]), pytest.approx(plans[0]["cost"]))
    ] * 3
    changes = [word for key, value in POOL.items() for word in ("--set", f"{key}={value}")]
    run = cli("solve", "vessel-call", *changes, "--qc", 5, "--yc", 12, "--agv", 30, "--format", "json")
    assert run.json["fastest"]["hours"] == pytest.approx(plans[0]["hours"])
    unlike = acterm.load_scenario(scenario, {"export_yard_cranes.time": "3 min", "method": "buzen"})
    assert (acterm.solve(scenario).proven, acterm.solve(unlike).approximate) == (True, True)


def test_a_pool_is_paid_throughout_at_its_mean_price():
    changes = POOL | {"workload.exports": 0, "import_yard_cranes.cost": 40, "export_yard_cranes.cost": 60}
    result = acterm.solve(acterm.load_scenario("vessel-call", changes), schedules=["5+12"], agvs=30)
    plan = result.fastest
    assert plan["cost_import_yard_cranes"] + plan["cost_export_yard_cranes"] == pytest.approx(600 * plan["hours"])
    assert any("their mean, 50" in note for note in result.notes)


def test_sides_of_a_pool_that_queue_differently_are_refused():
    with pytest.raises(acterm.InputError, match="queue"):
        acterm.load_scenario("tianjin", {"yard.pooled": True, "import_yard_cranes.queue": "per_crane"})


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("seed", range(30))
def test_the_search_matches_trying_every_plan(seed):
    scenario = random_scenario(seed)
    scenario["travel"] = dict.fromkeys(LEGS, "2 min")
    scenario["import_yard_cranes"]["other_moves"] = f"{[5, 20, 35][seed % 3]}/h"
    if seed % 2:
        scenario |= {"yard": {"pooled": True}, "export_yard_cranes": scenario["import_yard_cranes"]}
    plans = [plan for plan in acterm.sweep(scenario).plans if plan["meets_deadline"]]
    result = acterm.solve(scenario)
    assert result.proven
    assert ([result.plan["cost"]] if result.plan else []) == pytest.approx(sorted(each["cost"] for each in plans)[:1])


def test_plans_that_cannot_keep_up_are_ruled_out_with_that_reason():
    scenario = acterm.load_scenario("tianjin", {"import_yard_cranes.other_moves": "49.2/h"})  # Two cranes' worth.
    result = acterm.sweep(scenario, agvs=9)
    assert {counts(plan)[1] for plan in result.plans} == {3}
    assert any("fewer than 3 cannot keep up" in note for note in result.notes)


def test_the_error_names_the_side_that_cannot_keep_up():
    moves = {"import_yard_cranes.other_moves": "5/h", "export_yard_cranes.other_moves": "900/h"}
    with pytest.raises(acterm.InputError, match=r"^export_yard_cranes\.other_moves: .* cannot keep up"):
        acterm.solve(acterm.load_scenario("tianjin", moves))
