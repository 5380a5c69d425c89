import numpy as np
import pytest

import acterm
from acterm.simulation.sampling import Target
from tests.helpers import CRANES, counts, naming


def steady(**changes):
    small = {"workload": {"imports": 600, "exports": 600, "deadline": "10.2 h"}}
    return acterm.load_scenario(acterm.load_scenario("tianjin-steady", small), changes)


def test_the_winner_is_the_best_of_simulating_every_plan():
    result = acterm.solve(steady())
    plans = acterm.sweep(steady(), every_schedule=True, agvs="14..30", seed=5, replications=12).plans
    best = min((plan for plan in plans if plan["meets_deadline"]), key=lambda plan: plan["cost"])
    assert (counts(result.plan), result.method, result.proven) == (counts(best), "simulation", False)


def test_the_winners_figures_are_those_that_simulate_gives():
    plan = acterm.solve(steady()).plan
    assert acterm.simulate(steady(), **naming(plan)).plan == plan


def test_confidence_asks_for_more_than_the_mean():
    on_average = acterm.solve(steady(**{"workload.deadline": "10.1 h"})).plan
    sure = acterm.solve(steady(**{"workload.deadline": "10.1 h", "workload.confidence": "95%"})).plan
    assert on_average["on_time_probability"] < 0.95 <= sure["on_time_probability"]
    assert sure["cost"] > on_average["cost"]


def test_plans_that_cannot_be_told_apart_are_named():
    """A free crane that is hardly ever needed changes almost nothing."""
    result = acterm.solve(steady(**{"export_yard_cranes.cost": 0, "export_yard_cranes.available": 9}))
    assert result.too_close_to_call
    assert all(plan["cost"] == pytest.approx(result.plan["cost"], rel=0.005) for plan in result.too_close_to_call)


@pytest.mark.parametrize("seed", range(4))
def test_a_deadline_within_noise_of_the_fastest_time_gives_a_consistent_answer(seed):
    fastest = acterm.simulate(steady(), **naming((3, 3, 3, 30)), seed=99).plan["hours"]
    result = acterm.solve(steady(**{"workload.deadline": f"{fastest} h"}), seed=seed, replications=20)
    assert result.plan["meets_deadline"] if result.plan else not result.fastest["meets_deadline"]


def test_no_plan(cli):
    run = cli("solve", "tianjin-steady", "--deadline", "60h")
    assert run.status == 3
    assert "No plan was found to meet" in run.words
    assert "quay_cranes.available is 3" in run.words


def test_the_bundled_deadline_binds():
    assert not acterm.solve("tianjin-steady").without_deadline["meets_deadline"]


def test_eight_agvs_keep_a_steady_quay_crane_95_percent_busy():
    assert acterm.bottleneck("tianjin-steady", **naming((1, 1, 1, 7))).fleets_for_ceiling[1] == {
        "share": 0.95,
        "agvs": 8,
    }


def test_an_exact_method_says_what_it_ignores():
    note, _ = acterm.solve(steady(method="mva", **{"workload.confidence": "90%"})).notes
    assert all(key in note for key in (*(f"{group}.cv" for group in CRANES), "travel.cv", "workload.confidence"))


def test_stable_ranges_are_labelled_exact():
    result = acterm.sensitivity(steady(**{"workload.deadline": "12 h"}), replications=8)
    assert (result.method, result.stable_ranges_method) == ("simulation", "buzen")
    assert {each["method"] for each in result.stable_ranges.values()} == {"buzen"}


@pytest.mark.parametrize(("plan", "is_on_time"), [((3, 3, 3, 30), True), ((1, 1, 1, 9), False)])
def test_one_named_plan_is_the_answer_if_it_is_on_time(plan, is_on_time):
    result = acterm.solve(steady(), **naming(plan), replications=10)
    assert (result.plan and counts(result.plan)) == (plan if is_on_time else None)


def test_the_histogram_has_every_call_and_an_edge_at_the_deadline():
    result = acterm.simulate(steady(**{"workload.deadline": "9.85 h"}), **naming((3, 3, 3, 26)))
    on_time = sum(each["calls"] for each in result.histogram if each["to_hours"] <= 9.85)
    assert sum(each["calls"] for each in result.histogram) == result.replications
    assert 0 < on_time / result.replications == result.on_time_probability < 1


def test_a_share_on_time_near_the_confidence_is_in_doubt():
    """Of 400 calls, 90% ± 3% are on time at 95% confidence."""
    hours = np.arange(1.0, 401)
    assert [Target(deadline, 0.9).is_in_doubt(hours) for deadline in (346, 350, 370, 374)] == [False, True, True, False]


def test_the_fastest_plan_is_no_slower_than_any_that_is_shown():
    """Five boxes have no work for a sixth AGV, so many plans tie with the largest but for chance."""
    for seed in range(4):
        result = acterm.solve(steady(workload={"imports": 5, "exports": 5}), seed=seed, replications=5)
        assert result.fastest["hours"] <= min(plan["hours"] for plan in (*result.frontier, *result.alternatives))


def test_progress_stays_between_nothing_and_all():
    shares = []
    acterm.solve(steady(), replications=8, progress=lambda label, share: shares.append(share))
    assert 0 == min(shares) < max(shares) <= 1
