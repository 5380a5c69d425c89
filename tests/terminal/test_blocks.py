"""Blocks, their storage and their cranes, and the trucks' wait in the peak hour."""

import heapq

import numpy as np
import pytest

import acterm
from acterm.terminal.tariff import Tariff
from acterm.terminal.trucks import Trucks
from acterm.terminal.work import Work, phases_of
from acterm.terminal.yard import Storage, block_batches

# 1,200,000 TEU at 1.6 a box, of which 80% come or go by land, half at each side.
TRUCKS_AN_HOUR = 600_000 / 8760
CRANES = {"time": "2 min", "cv": 0.5, "cost": 50, "available": 20, "other_moves": f"{TRUCKS_AN_HOUR / 2}/h"}
TERMINAL = {
    "method": "buzen",
    "workload": {"imports": 1200, "exports": 900, "deadline": "20 h"},
    "quay_cranes": {"time": "2 min", "cost": 400, "available": 4},
    "import_yard_cranes": CRANES,
    "export_yard_cranes": CRANES,
    "agvs": {"cost": 20, "available": 30},
    "travel": {"quay_to_import": "3 min", "import_to_export": "1 min", "export_to_quay": "3 min"},
    "yard": {"dwell": "5 days", "block": {"slots": 1800, "cranes": 2, "landside": 1}, "gate_peak": 4},
    "demand": {"teu": 1_200_000, "teu_per_box": 1.6, "transshipment": "20%"},
}


def both(key, value):
    return {f"{side}_yard_cranes.{key}": value for side in ("import", "export")}


def terminal(changes=None):
    return acterm.load_scenario(TERMINAL, changes or {})


def plan_of(schedule, changes=None):
    return acterm.sweep(terminal(changes), schedules=[schedule], agvs=24).plans[0]


def test_storage_by_hand():
    storage = Storage.of(terminal())
    assert (round(storage.slots_for(750_000)), storage.blocks_for(750_000)) == (22_192, 13)
    assert storage.blocks_for(storage.boxes_a_year(13)) == 13


def test_the_trucks_wait_by_hand():
    plan = plan_of("4+26")
    assert (plan["yard_cranes"], plan["blocks"], plan["landside_cranes"]) == (26, 13, 13)
    assert (plan["truck_wait_minutes"], plan["truck_wait_approximate"]) == (pytest.approx(2.95, abs=0.005), False)
    load = TRUCKS_AN_HOUR / 30 / 13
    assert plan["other_wait_minutes"] == pytest.approx(load * 2 * 1.25 / (2 * (1 - load)))


def test_two_landside_cranes_a_block_need_half_the_blocks():
    changes = {"yard.block.cranes": 4, "yard.block.landside": 2}
    assert plan_of("4+28", changes)["truck_wait_minutes"] == pytest.approx(plan_of("4+28")["truck_wait_minutes"])
    assert plan_of("4+8", changes)["blocks"] == 2
    with pytest.raises(acterm.InputError, match=r"at least 8 yard cranes \(2 blocks\)"):
        plan_of("4+4", changes)


def test_of_two_sides_the_longer_wait_counts():
    changes = {"yard.block": "none", "yard.dwell": "none", "workload.exports": 1200} | both("queue", "per_crane")
    plan = plan_of("4+14+9", changes)
    load = (2 * TRUCKS_AN_HOUR + 1200 / plan["hours"]) / 30 / 9
    wait = Trucks(Work.of(terminal(changes))).wait_minutes((4, 14, 9), plan["hours"])
    assert [plan["truck_wait_minutes"], wait] == pytest.approx([load * 2 * 1.25 / (2 * (1 - load))] * 2)


def test_a_search_prices_a_block_as_its_record_does():
    changes = {"yard.block.cranes": 3, "yard.block.cost": 70, "energy.price": 0.5}
    scenario = terminal(changes | both("power", {"working": "200 kW", "idle": "30 kW"}))
    a_block = 70 + 3 * (50 + 0.5 * 30)
    assert Tariff.of(scenario, Work.of(scenario)).per_duty_hour[1] == pytest.approx(a_block / 2)


def test_a_truck_wait_sets_the_fewest_blocks():
    result = acterm.solve(terminal({"yard.truck_wait": "2 min"}))
    assert (result.plan["blocks"], result.plan["yard_cranes"]) == (15, 30)
    assert result.plan["truck_wait_minutes"] <= 2 < plan_of("4+28")["truck_wait_minutes"]
    assert acterm.solve(terminal()).plan["blocks"] < 15


def test_a_plan_that_keeps_trucks_too_long_says_so():
    slow = acterm.solve(terminal({"yard.truck_wait": "2 min", "yard.available": 26}))
    assert slow.plan["blocks"] == 13
    assert any("waits 3.0 min, but yard.truck_wait is 2 min" in note for note in slow.notes)
    swamped = acterm.solve(terminal(), schedules=["4+18"])
    assert swamped.fastest["truck_wait_minutes"] is None
    assert any("cannot keep up with the gate's peak" in note for note in swamped.notes)


@pytest.mark.parametrize("method", ["buzen", "simulation"])
@pytest.mark.parametrize(("cranes", "landside"), [(2, 1), (3, 1), (3, 2)])
def test_vehicles_meet_only_their_own_cranes_and_all_are_paid_for(method, cranes, landside):
    shared = {"method": method, "energy.price": 0.2} | both("power", {"working": "100 kW", "idle": "10 kW"})
    plan = plan_of(f"4+{6 * cranes}", shared | {"yard.block.cranes": cranes, "yard.block.landside": landside})
    pool = {"yard": "none"} | both("other_moves", "none") | both("queue", "per_crane")
    alone = acterm.load_scenario(terminal(shared | pool), {"yard.pooled": True})
    (same,) = acterm.sweep(alone, schedules=[f"4+{6 * (cranes - landside)}"], agvs=24).plans
    hours = plan["hours"]
    assert hours == pytest.approx(same["hours"])
    assert plan["cost_import_yard_cranes"] + plan["cost_export_yard_cranes"] == pytest.approx(6 * cranes * 50 * hours)
    at_work = TRUCKS_AN_HOUR / 30
    assert plan["kwh"] - same["kwh"] == pytest.approx((6 * landside * 10 + at_work * 90) * hours)
    busy = same["import_yard_utilization"] * same["yard_cranes"] + at_work
    assert plan["import_yard_utilization"] == pytest.approx(busy / (6 * cranes))


@pytest.mark.parametrize(("cranes", "landside"), [(2, 0), (2, 1), (3, 1)])
def test_the_cheapest_plan_is_of_whole_blocks(cranes, landside):
    changes = {"yard.block.cranes": cranes, "yard.block.landside": landside, "energy.price": 0.5}
    changes["yard.block.cost"] = 70
    scenario = terminal(changes | both("power", {"working": "200 kW", "idle": "30 kW"}))
    every = acterm.sweep(scenario, every_schedule=True).plans
    assert all(plan["yard_cranes"] == plan["blocks"] * cranes for plan in every)
    least = min(plan["cost"] for plan in every if plan["meets_deadline"])
    assert acterm.solve(scenario).plan["cost"] == pytest.approx(least)


def test_a_block_is_paid_for_at_the_real_rate():
    prices = {"yard.block.price": 5e6, "yard.block.life": "40 years", "yard.block.upkeep": "1%"}
    changes = prices | {"finance.discount_rate": "7.1%", "finance.inflation": "2%", "yard.block.cranes": 3}
    plan, unpriced = plan_of("4+18", changes), plan_of("4+18", {"yard.block.cranes": 3})
    a_year = 5e6 * (0.05 / (1 - 1.05**-40) + 0.01)
    assert plan["cost_blocks"] == pytest.approx(6 * a_year / 8760 * plan["hours"])
    assert plan["cost"] == pytest.approx(unpriced["cost"] + plan["cost_blocks"])


def test_blocks_have_a_queue_at_each_crane_unless_the_scenario_says_otherwise():
    usual, own, shared = (plan_of("4+12", both("queue", each))["hours"] for each in ("none", "per_crane", "shared"))
    assert shared < usual == own


def test_too_few_blocks_for_the_landside_are_refused():
    with pytest.raises(acterm.InputError, match=r"2.28 landside cranes busy.*at least 6 yard cranes \(3 blocks\)"):
        plan_of("4+4")
    with pytest.raises(acterm.InputError, match=r"--schedule: 25 yard cranes .* Make it 24 or 26"):
        plan_of("4+25")


def simulated_wait(rng, per_minute, draw, cranes, is_shared, count=150_000):
    arrivals, work = rng.exponential(1 / per_minute, count).cumsum(), draw(count)
    queues = [[0.0] * cranes] if is_shared else [[0.0] for _ in range(cranes)]
    waited = 0.0
    for arrival, minutes, pick in zip(
        arrivals.tolist(), work.tolist(), rng.integers(len(queues), size=count).tolist(), strict=True
    ):
        start = max(arrival, queues[pick][0])
        heapq.heapreplace(queues[pick], start + minutes)
        waited += start - arrival
    return waited / count


@pytest.mark.parametrize(
    ("queue", "cv", "stops", "is_approximate"),
    [
        ("per_crane", 0.5, False, False),
        ("per_crane", 0.3, True, False),
        ("shared", 1, False, False),
        ("shared", 0.5, False, True),
    ],
)
def test_the_wait_against_a_simulation(queue, cv, stops, is_approximate):
    rng = np.random.default_rng(1)

    def draw(count):
        stopped = (rng.random(count) < 2 / 20) * rng.exponential(3, count) if stops else 0
        return rng.gamma(cv**-2, 2 * cv**2, count) + stopped

    changes = both("queue", queue) | both("cv", cv) | {"yard.gate_peak": 1.5}
    plan = plan_of("4+12", changes | (both("stops", {"every": "20 min", "time": "3 min"}) if stops else {}))
    wait = simulated_wait(rng, 1.5 * TRUCKS_AN_HOUR / 60, draw, 6, queue == "shared")
    assert plan["truck_wait_minutes"] == pytest.approx(wait, rel=0.15 if is_approximate else 0.04)
    assert plan["truck_wait_approximate"] == is_approximate


def test_cranes_that_serve_both_add_the_vessels_mean_load():
    plan = plan_of("4+20", {"yard.block.landside": 0})
    load = (4 * TRUCKS_AN_HOUR + 2100 / plan["hours"]) / 30 / 20
    assert plan["truck_wait_minutes"] == pytest.approx(load * 2 * 1.25 / (2 * (1 - load)))
    assert plan["truck_wait_approximate"]


@pytest.mark.parametrize(
    "layout", [{"yard.block.landside": 0}, {"yard.block.cranes": 3}, {"yard.block": "none", "yard.dwell": "none"}]
)
@pytest.mark.parametrize("minutes", [0.3, 2, 30])
def test_the_fewest_cranes_are_the_inverse_of_the_wait(layout, minutes):
    scenario = terminal(layout | {"yard.truck_wait": f"{minutes} min"})
    work = Work.of(scenario, phases_of(scenario, 400_000, 300_000), other_moves=(0.7, 0.4))
    trucks = Trucks(work)
    fewest = trucks.fewest_cranes(8760)
    assert trucks.wait_minutes(fewest, 8760) <= minutes
    for station in trucks.stations:
        assert trucks.wait_at(station, fewest[station] - work.yard.step(station), 8760) > minutes


def test_the_work_of_given_phases_does_not_depend_on_the_scenarios_own_call():
    loading = terminal({"workload.imports": 0})
    assert Work.of(terminal(), phases_of(loading, 0, 900)) == Work.of(loading)


def test_blocks_came_with_their_cranes():
    owned = {"import_yard_cranes.owned": {2010: 5, 2029: 2}, "export_yard_cranes.owned": {2010: 4, 2020: 3}}
    assert block_batches(terminal(owned), 2027) == [(4, 2010), (2, 2020), (1, 2029)]
    assert block_batches(terminal(owned | {"yard.block.age": "30 years"}), 2027) == [(6, 1997), (1, 2029)]
