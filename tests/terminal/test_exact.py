import csv

import pytest

import acterm
from acterm.terminal import exact
from tests.helpers import CRANES, ROOT, counts, every_plan, naming, random_scenario, reference


@pytest.mark.parametrize("method", ["buzen", "mva"])
@pytest.mark.parametrize("case", reference("exact.json"), ids=lambda case: f"{case['name']} {counts(case['plan'])}")
def test_reference_figures(case, method):
    (plan,) = acterm.sweep(case["scenario"] | {"method": method}, **naming(case["plan"])).plans
    assert (plan["hours"], plan["cost"]) == pytest.approx((case["hours"], case["cost"]), rel=1e-9)
    assert plan["wait_minutes"] >= 0
    assert 0 < plan["quay_utilization"] <= 1


@pytest.mark.parametrize("seed", range(24))
def test_every_plan_of_a_random_call(seed):
    scenario = random_scenario(seed) | {"method": ("buzen", "mva")[seed % 2]}
    expected = every_plan(scenario)
    plans = acterm.sweep(scenario, every_schedule=True).plans
    assert [counts(plan) for plan in plans] == list(expected)
    assert [x for plan in plans for x in (plan["hours"], plan["cost"])] == pytest.approx(
        [x for pair in expected.values() for x in pair], rel=1e-10
    )
    assert sum(
        value for key, value in plans[-1].items() if key.startswith("cost_") and key != "cost_per_box"
    ) == pytest.approx(plans[-1]["cost"])


@pytest.mark.parametrize("seed", range(12))
def test_stations_add_up_to_the_plan(seed):
    scenario = random_scenario(seed)
    scenario["workload"].pop("deadline", None)
    result = acterm.solve(scenario)
    assert sum(s["wait_minutes"] for s in result.stations) == pytest.approx(result.plan["wait_minutes"], abs=1e-9)
    assert sum(phase["hours"] for phase in result.phases) == pytest.approx(result.plan["hours"])
    for station in result.stations:
        chances = station["queue_length_distribution"]
        assert sum(chances) == pytest.approx(1)
        assert sum(k * chance for k, chance in enumerate(chances)) == pytest.approx(station["agvs_present"])


def test_one_agv_in_closed_form():
    """A discharge-only call, with no export side at all: 60 laps of 2 + 3 + 1 + 3 minutes."""
    scenario = {
        "workload": {"imports": 60},
        "quay_cranes": {"time": "2 min", "cost": 10, "available": 1, "power": {"working": "100 kW", "idle": "10 kW"}},
        "import_yard_cranes": {"time": "1 min", "cost": 5, "available": 1},
        "agvs": {"cost": 1, "available": 1, "power": {"working": "50 kW", "idle": "5 kW"}},
        "travel": {"quay_to_import": "3 min"},
        "berth_cost": 100,
        "energy": {"price": 0.1, "co2": 0.5},
    }
    result = acterm.solve(scenario)
    kwh = 2 * 100 + 7 * 10 + 6 * 50 + 3 * 5
    expected = {"export_yard_cranes": 0, "hours": 9, "lap_minutes": 9, "wait_minutes": 0, "quay_utilization": 2 / 9}
    expected |= {"kwh": kwh, "kwh_per_box": kwh / 60, "co2_kg": kwh / 2, "cost_berth": 900, "cost": 9 * 116 + kwh / 10}
    assert {key: result.plan[key] for key in expected} == pytest.approx(expected)
    assert result.stations[0]["all_idle_probability"] == pytest.approx(7 / 9)
    assert any("single_cycle_time" in note for note in result.notes)
    assert any("leaves out import_yard_cranes" in note for note in result.notes)


def test_energy_is_left_out_when_not_given():
    assert not [key for key in acterm.solve("tianjin").plan if "kwh" in key or "co2" in key or "energy" in key]


def test_per_crane_queues_cut_tianjins_throughput_by_a_fifth():
    split = acterm.load_scenario("tianjin", {f"{group}.queue": "per_crane" for group in CRANES})
    cautious, best = (acterm.solve(each, **naming((3, 3, 3, 22))).plan["boxes_per_hour"] for each in (split, "tianjin"))
    assert cautious / best == pytest.approx(0.8, abs=0.005)


def test_published_tables():
    with (ROOT / "tests" / "reference" / "published-tables.csv").open() as file:
        printed = [{key: int(value) for key, value in row.items()} for row in csv.DictReader(file)]
    plans = acterm.sweep("tianjin-published", agvs="3..16").plans
    assert [(counts(plan), round(plan["cost"])) for plan in plans] == [(counts(row), row["cost"]) for row in printed]
    misses = [counts(row) for plan, row in zip(plans, printed, strict=True) if round(plan["hours"]) != row["hours"]]
    assert misses == [(1, 1, 1, 16), (3, 3, 3, 16)]
    assert all(plan["quay_utilization"] <= 1 for plan in plans)


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("workload.exports", 3000),
        ("workload.double_cycling", "50%"),
        ("quay_cranes.single_cycle_time", "100 s"),
        ("import_yard_cranes.queue", "per_crane"),
        ("agvs.charging", {"after_driving": "8 h", "time": "1 h", "chargers": 1}),
        ("agvs.power", {"working": "5 kW"}),
        ("berth_cost", 5),
        ("energy", {"price": 1}),
    ],
)
def test_published_refuses_what_the_paper_lacks(key, value):
    with pytest.raises(acterm.InputError, match=f"{key}: .*reproduce the paper"):
        acterm.load_scenario("tianjin-published", {key: value})


@pytest.mark.parametrize("method", ["buzen", "mva"])
def test_the_method_named_is_the_one_that_runs(method, monkeypatch):
    used, throughput = set(), exact.throughput
    monkeypatch.setattr(exact, "throughput", lambda *arguments: used.add(arguments[-1]) or throughput(*arguments))
    acterm.sweep(acterm.load_scenario("tianjin", {"method": method}), **naming((2, 3, 3, 12)))
    assert used == {method}
