import numpy as np
import pytest

import acterm
from acterm.planning import branch_and_bound
from acterm.planning.methods import planner_for
from acterm.planning.planner import Options
from acterm.simulation.simulator import Simulator
from acterm.terminal.plan import Plan
from acterm.terminal.work import Work
from tests.helpers import ROOT, counts, naming, steady_times
from tests.planning.every_plan import excess_cost, random_scenario

FAULTS = ROOT / "tests" / "planning" / "faults"


def chosen(scenario):
    """The plan that `solve` picks, without its alternatives and its frontier."""
    return planner_for(acterm.load_scenario(scenario), Options()).choose(1).plans[0]


@pytest.mark.parametrize(("name", "best"), [("race-one-side", (3, 1, 4, 11)), ("race-small-plan", (1, 1, 1, 5))])
def test_a_lone_crane_has_no_random_routing(name, best):
    assert chosen(FAULTS / f"{name}.yaml") == best


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("seed", [3, 4, 7])
def test_the_search_is_as_good_as_simulating_every_plan(seed):
    excess, is_late = excess_cost(seed, rounds=(4_000, 60_000, 1_000_000))
    assert (excess <= 0.005, is_late) == (True, False)


def test_a_very_short_call_gets_a_plan_within_one_per_cent():
    """Of these 17 boxes, three quay cranes seem just in time; simulating every plan finds the best with four."""
    scenario = random_scenario(259)
    found, best = (acterm.simulate(scenario, **naming(plan)).plan for plan in (chosen(scenario), (4, 1, 3, 11)))
    assert (found["meets_deadline"], found["cost"] <= 1.01 * best["cost"]) == (True, True)


def test_a_plan_that_only_seemed_on_time_puts_no_other_out():
    """Its one charger makes a few calls long. 17 AGVs look safe after 12; simulating every plan finds 19."""
    assert chosen(random_scenario(77)) in [(2, 3, 2, 18), (2, 3, 2, 19)]


def test_a_late_plan_does_not_rule_out_smaller_ones():
    """Of these 17 boxes, more AGVs make the call longer. Simulating every plan finds 6 the best."""
    assert chosen(random_scenario(49)) == (2, 2, 5, 6)


def test_a_cheaper_plan_at_the_line_is_judged_as_a_sweep_judges_it():
    """With 12 AGVs about 90% of calls are on time, which is just what is asked for."""
    scenario = random_scenario(257)
    swept = acterm.sweep(scenario, schedules=["3+3+2"], agvs="11..14").plans
    best = min((plan for plan in swept if plan["meets_deadline"]), key=lambda plan: plan["cost"])
    assert chosen(scenario) == counts(best)


def test_the_printed_figures_are_not_those_of_the_first_search():
    result = acterm.solve(FAULTS / "race-small-plan.yaml", replications=5)
    winner, hours = Plan.of(result.plan), []
    for simulator in (Simulator(Work.of(result.scenario), 1, stream) for stream in (0, 1)):
        simulator.run({winner: 5})
        hours.append(simulator.hours(winner, 5).mean())
    assert hours[0] == result.plan["hours"] != hours[1]


def test_the_search_climbs_from_poor_proposals(monkeypatch):
    scenario = acterm.load_scenario("tianjin-steady", {"workload": {"imports": 600, "exports": 600, "deadline": None}})
    best = acterm.solve(scenario, replications=20).plan
    monkeypatch.setattr(branch_and_bound, "cheapest", lambda *_: [Plan(3, 3, 3, 30)])
    assert counts(acterm.solve(scenario, replications=20).plan) == counts(best) != (3, 3, 3, 30)


def test_a_shortage_of_chargers_cannot_be_escaped(cli):
    """2900 laps drive 295 h, which uses up 36.875 h of charging."""
    scenario = acterm.load_scenario("vessel-call", {"agvs.charging.chargers": 1, "method": "simulation"})
    result = acterm.solve(scenario, replications=40)
    worst, fastest = result.obstacles[0], result.fastest
    assert (result.plan, fastest["meets_deadline"], fastest["on_time_probability"]) == (None, False, 0)
    assert (worst["group"], worst["at_least"], worst["enough_alone"]) == ("chargers", 2, 2)
    assert fastest["hours"] < 24
    assert fastest["lap_minutes"] * 2900 / 60 == pytest.approx(fastest["agvs"] * fastest["hours"], rel=0.02)
    assert fastest["charging_owed_hours"] == pytest.approx(36.875 - fastest["hours"], rel=0.2)
    run = cli("simulate", "vessel-call", "--set", "agvs.charging.chargers=1", "--replications", 20)
    assert all(text in run.words for text in ("still owed", "36.9 h", "none of 20 simulated calls"))


def test_finishing_sooner_also_needs_the_charging_done():
    changes = {"agvs.charging.chargers": 2, "berth_cost": 0, "workload.deadline": "40 h"} | steady_times(0.3)
    result = acterm.solve(acterm.load_scenario("vessel-call", changes), replications=20)
    assert len(result.frontier) > 2
    assert min(point["hours"] for point in result.frontier) >= 36.875 / 2 * 0.97


def test_confidence_gets_enough_calls_to_see_the_late_ones():
    """25 late calls in 99.5% take 5,000; a deadline far from every call takes no more than usual."""
    short = {"workload": {"imports": 300, "exports": 300, "confidence": "99.5%"}}

    def replications(deadline):
        scenario = acterm.load_scenario("tianjin-steady", short | {"workload.deadline": deadline})
        return acterm.simulate(scenario, **naming((3, 3, 3, 22))).replications

    assert replications("5.5 h") >= 5000
    assert replications("9 h") == 200


def test_a_plan_that_may_be_late_gets_more_calls():
    hours = acterm.simulate("tianjin-steady", **naming((3, 3, 3, 22))).plan["hours"]
    close = acterm.load_scenario("tianjin-steady", {"workload.deadline": f"{hours} h"})
    assert acterm.simulate(close, **naming((3, 3, 3, 22))).replications >= 400


def test_a_small_call_stops_early_and_names_its_precision():
    scenario = acterm.load_scenario("tianjin", {"workload": {"imports": 5, "exports": 5}, "method": "simulation"})
    result = acterm.simulate(scenario, **naming((1, 1, 1, 3)))
    reached = result.plan["hours_margin95"] / result.plan["hours"]
    assert (result.replications, reached > 0.002) == (10_000, True)
    assert any(f"precision reached in mean hours is {100 * reached:.2g}%" in note for note in result.notes)
    asked = acterm.simulate(scenario, **naming((1, 1, 1, 3)), precision="0.2%")
    assert (asked.plan["hours_margin95"] / asked.plan["hours"] <= 0.002, asked.notes) == (True, [])


def test_margins_are_those_of_the_replications():
    """Tianjin's costs are 31 an hour for this plan; Student's t for 30 degrees of freedom is 2.042."""
    scenario, plan = acterm.load_scenario("tianjin", {"method": "simulation"}), Plan(2, 2, 2, 15)
    result, simulator = acterm.bottleneck(scenario, **naming(plan), replications=31), Simulator(Work.of(scenario), 1, 0)
    simulator.run({plan: 31, plan._replace(agvs=16): 31})
    now, after = simulator.hours(plan, 31), simulator.hours(plan._replace(agvs=16), 31)
    step = next(step for step in result.additions if step["key"] == "agvs")
    expected = [2.042 * np.std(values, ddof=1) / 31**0.5 for values in (now, 31 * now, now - after)]
    found = [result.plan["hours_margin95"], result.plan["cost_margin95"], step["hours_saved_margin95"]]
    assert found == pytest.approx(expected, rel=1e-3)
    assert step["hours_saved"] == pytest.approx((now - after).mean())
