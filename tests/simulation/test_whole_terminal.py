"""Sequence, look-ahead, dispatch between vessels, the pool and other moves."""

import random

import numpy as np
import pytest

import acterm
from acterm.simulation.simulator import Simulator
from acterm.terminal.plan import EXPORT, IMPORT, QUAY, Plan
from acterm.terminal.work import Work
from tests.berths.by_hand import call
from tests.helpers import CRANES, fixed_times, naming, reference, worked_scenario

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
LONE = [case for case in reference("terminal.json") if "calls" not in case]


def trace(scenario, plan, **more):
    return Simulator(Work.of(scenario), 1, 0).visits(Plan(*plan), **more)


def test_a_full_crane_gives_no_lap():
    """With a look-ahead of 1, a load is taken only when the last is handed over: every 4 + 1 + 4 + 1 minutes."""
    found = trace(fixed_times(0, 3, **{"quay_cranes.look_ahead": 1}), (1, 0, 1, 3))
    quay = found[found["group"] == QUAY]
    assert (quay["start"].tolist(), quay["agv"].tolist()) == ([9, 19, 29], [0, 1, 2])
    two = trace(fixed_times(0, 4, **{"quay_cranes.look_ahead": 2}), (1, 0, 1, 4))
    assert two[two["group"] == QUAY]["start"].tolist() == [9, 10, 19, 20]


@pytest.mark.parametrize("sequence", [1, 2, 4])
def test_a_crane_loads_the_first_to_arrive_of_the_next_boxes_on_its_list(sequence):
    """Replayed from the arrivals, which varying drives put out of order."""
    found = trace(fixed_times(0, 300, **{"quay_cranes.sequence": sequence, "travel.cv": 1}), (1, 0, 3, 9))
    quay = np.sort(found[found["group"] == QUAY], order="lap")
    listed, free, starts = list(range(300)), 0.0, np.zeros(300)
    while listed:
        box = min(listed[:sequence], key=lambda lap: quay["arrival"][lap])
        starts[box] = max(free, quay["arrival"][box])
        free = starts[box] + 1
        listed.remove(box)
    assert quay["start"] == pytest.approx(starts)
    assert np.any(np.diff(quay["start"]) < 0) == (sequence > 1)


def test_vehicles_go_to_the_vessel_with_the_fewest_a_crane():
    """Laps take 6 min and nothing queues. With 1 and 2 cranes the vessels get 2 and 4 of 6 vehicles."""
    scenario = fixed_times(1, 0, **{"quay_cranes.single_cycle_time": "1 s", "import_yard_cranes.time": "239 s"})
    calls = [call(0, 200, stay=9, cranes=1), call(0, 800, stay=99, cranes=2)]
    hours = [each["hours"] for each in acterm.fleet(scenario, calls, **naming((3, 9, 0, 6))).calls]
    assert hours == pytest.approx([10, 10 + 400 / 60], rel=0.015)


def test_any_crane_of_a_pool_serves_either_side():
    """Two double cycles and one yard crane, which fetches at 4-5 and 5-6, and stacks at 12-15 and 15-18."""
    found = trace(fixed_times(2, 2, **{"yard.pooled": True}), (1, 1, 0, 2))
    yard = found[found["group"] != QUAY]
    assert (yard["group"].tolist(), yard["end"].tolist()) == ([EXPORT, EXPORT, IMPORT, IMPORT], [5, 6, 15, 18])


def test_other_moves_queue_with_the_vehicles_as_in_m_d_1():
    """A vehicle comes once in 2,000 min. Trucks keep the crane 60% busy, so they wait 0.6 * 3 / (2 * 0.4)."""
    changes = {"import_yard_cranes.other_moves": "12/h", "travel.quay_to_import": "1000 min"}
    result = acterm.simulate(fixed_times(500, 0, **changes), **naming((1, 1, 0, 1)), replications=4)
    assert result.plan["other_wait_minutes"] == pytest.approx(2.25, rel=0.02)
    assert result.plan["import_yard_utilization"] == pytest.approx(0.6015, abs=0.003)
    assert result.plan["wait_minutes"] == pytest.approx(2.25, rel=0.1)


@pytest.mark.parametrize("case", LONE, ids=lambda case: case["scenario"]["name"])
def test_lone_calls_match_a_second_simulator(case):
    scenario = acterm.load_scenario(case["scenario"], {"method": "simulation"})
    (plan,) = acterm.sweep(scenario, **naming(case["plan"]), replications=4).plans
    assert plan["hours"] == pytest.approx(case["hours"], rel=0.01)


@pytest.mark.parametrize("seed", range(150))
def test_no_mix_of_settings_comes_to_a_standstill(seed):
    scenario, rng = worked_scenario(seed), random.Random(seed)
    scenario["travel"]["congestion"] = min(scenario["travel"]["congestion"], 0.02)
    rules = {"sequence": rng.choice([None, 1, 1, 2, 5]), "look_ahead": rng.choice([None, 1, 2, 4])}
    scenario["quay_cranes"] |= {key: value for key, value in rules.items() if value}
    if rng.random() < 0.5:
        scenario |= {"yard": {"pooled": True}, "export_yard_cranes": scenario["import_yard_cranes"]}
    scenario["import_yard_cranes"] |= {"other_moves": "3/h"} if rng.random() < 0.5 else {}
    scenario |= {"method": "simulation", "quay": {"berths": rng.randint(1, 4), "setup": f"{rng.choice([0, 1])} h"}}
    boxes = [(rng.choice([0, 1, 60]), rng.choice([0, 2, 90])) for _ in range(7)] + [(9, 9)]
    calls = [call(rng.randint(0, 6), *each, cranes=rng.choice([1, 1.4, 2.6, 9])) for each in boxes]
    cranes = [rng.randint(1, 5) for _ in CRANES]
    result = acterm.fleet(scenario, calls, **naming((*cranes, rng.randint(cranes[0], 30))), replications=3)
    fastest = min(float(scenario["quay_cranes"]["single_cycle_time"][:-4]), 1) / 60 / 4 / cranes[0]
    for each in result.calls:
        assert each["wait_hours"] >= 0
        assert each["hours"] >= fastest * max(each["imports"], each["exports"]) * (each["exports"] > 2)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ("quay_cranes.sequence=0", "quay_cranes.sequence"),
        ("quay_cranes.look_ahead=0", "quay_cranes.look_ahead"),
        ("import_yard_cranes.other_moves=900/h", "cannot keep up"),
    ],
)
def test_a_setting_that_cannot_work_is_an_error(cli, change, cause):
    run = cli("solve", "vessel-call", "--set", change)
    assert (run.status, cause in " ".join(run.err.split())) == (2, True), run.err
