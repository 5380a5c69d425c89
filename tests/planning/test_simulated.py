import pytest

import acterm
from tests.helpers import CRANES, counts, naming


def steady(**changes):
    small = {"workload": {"imports": 600, "exports": 600, "deadline": "10.2 h"}}
    return acterm.load_scenario(acterm.load_scenario("tianjin-steady", small), changes)


def test_the_winner_is_the_best_of_simulating_every_plan():
    result = acterm.solve(steady())
    plans = acterm.sweep(steady(), every_schedule=True, agvs="14..30", seed=5, replications=40).plans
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
