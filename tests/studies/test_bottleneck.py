import pytest

import acterm
from tests.helpers import CRANES, LEGS, every_plan, naming, random_scenario

LAP_MINUTES = 1 / 0.35 + 1 / 0.41 + 1 / 0.49 + 12.02


def test_the_bottleneck_is_the_least_capacity_and_not_the_slowest_crane():
    result = acterm.bottleneck("tianjin", **naming((3, 2, 3, 30)))
    assert (result.bottleneck, result.limited_by) == ("import_yard_cranes", ["import_yard_cranes"])
    assert result.ceiling_boxes_per_hour == pytest.approx(2 * 0.41 * 120)
    assert result.saturation_agvs == pytest.approx(2 * 0.41 * LAP_MINUTES)
    assert [s["utilization_limit"] for s in result.stations] == pytest.approx([0.82 / 1.05, 1, 0.82 / 1.47])
    assert [s["capacity_laps_per_hour"] for s in result.stations] == pytest.approx([63, 49.2, 88.2])


def test_a_small_fleet_is_what_holds_a_plan_back():
    result = acterm.bottleneck("tianjin", **naming((3, 3, 3, 5)))
    assert (result.limited_by, result.bottleneck) == (["agvs"], "quay_cranes")
    assert result.additions[0]["name"] == "one more AGV"


def test_ties_are_reported(cli):
    arguments = ("bottleneck", "tianjin", "--set", "import_yard_cranes.rate=42/h", "--schedule", "2+1+3", "--agv", 20)
    assert cli(*arguments, "--format", "json").json["bottlenecks"] == ["quay_cranes", "import_yard_cranes"]
    assert "would be the quay cranes and import yard cranes, in a tie" in cli(*arguments).words


def test_one_of_each_crane_needs_16_agvs_for_95_percent():
    fleets = acterm.bottleneck("tianjin", **naming((1, 1, 1, 8))).fleets_for_ceiling
    assert fleets[1] == {"share": 0.95, "agvs": 16}


def test_limits_are_what_a_huge_fleet_reaches_over_several_phases():
    result = acterm.bottleneck("vessel-call", **naming((6, 6, 9, 1500)))
    assert result.plan["boxes_per_hour"] == pytest.approx(result.ceiling_boxes_per_hour, rel=0.005)
    for station in result.stations:
        assert station["utilization"] == pytest.approx(station["utilization_limit"], rel=0.005)


def test_chargers_can_be_the_bottleneck_and_one_more_is_priced():
    result = acterm.bottleneck(acterm.load_scenario("vessel-call", {"agvs.charging.chargers": 2}))
    assert result.bottleneck == "chargers"
    assert result.additions[0]["name"] == "one more charger"


def test_each_step_is_a_re_solve():
    scenario = random_scenario(1)
    scenario["workload"] = {"imports": 900, "exports": 700, "double_cycling": 0.5}
    scenario["agvs"]["available"] = 11
    scenario["travel"] = dict.fromkeys(scenario["travel"], "2 min")
    for group in CRANES:
        scenario[group] |= {"available": [2, 3], "time": "2.2 min"}
    plan = (2, 2, 2, 10)
    steps = {step["name"]: step for step in acterm.bottleneck(scenario, **naming(plan)).additions}
    plans = every_plan(scenario)
    faster = scenario | {"export_yard_cranes": scenario["export_yard_cranes"] | {"time": "2 min"}}
    expected = {
        "one more AGV": plans[2, 2, 2, 11],
        "one more import yard crane": plans[2, 3, 2, 10],
        "10% faster export yard cranes": every_plan(faster)[plan],
        "10% shorter drives": every_plan(scenario | {"travel": dict.fromkeys(scenario["travel"], "1.8 min")})[plan],
    }
    for name, (hours, cost) in expected.items():
        assert steps[name]["hours_saved"] == pytest.approx(plans[plan][0] - hours)
        assert steps[name]["cost_change"] == pytest.approx(cost - plans[plan][1])


@pytest.mark.parametrize("method", ["simulation", "buzen"])
def test_the_remedies_for_a_terminal_as_it_is_worked(method):
    scenario = acterm.load_scenario("lifting-vehicles", {"quay_cranes.queue": "gangs", "method": method})
    settings = naming((4, 8, 0, 15)) | ({"replications": 6} if method == "simulation" else {})
    steps = {step["key"]: step for step in acterm.bottleneck(scenario, **settings).additions}
    for key, changes in {
        "quay_cranes.buffer": {"quay_cranes.buffer": 1},
        "import_yard_cranes.handover": {"import_yard_cranes.handover": "18 s"},
        "quay_cranes.stops": {"quay_cranes.stops.every": "100 min"},
        "quay_cranes.queue": {"quay_cranes.queue": "shared"},
        "travel.congestion": {"travel.congestion": "0.45%"},
    }.items():
        (after,) = acterm.sweep(acterm.load_scenario(scenario, changes), **settings).plans
        assert (steps[key]["hours"], steps[key]["method"]) == (pytest.approx(after["hours"]), method), key


def test_pooling_the_gangs_keeps_the_method():
    scenario = acterm.load_scenario("tianjin", {"quay_cranes.queue": "gangs"})
    steps = acterm.bottleneck(scenario, **naming((3, 3, 3, 3)), replications=2).additions
    assert {step["method"] for step in steps} == {"simulation"}
    assert "one more quay crane" not in [step["name"] for step in steps]


def test_fewer_agvs_than_quay_cranes_can_reach_the_ceiling():
    """With a yard crane ten times as slow as all else, 2 AGVs keep it 99% busy."""
    quick = {"quay_cranes.time": "30 s", "export_yard_cranes.time": "30 s", "import_yard_cranes.time": "10 min"}
    scenario = acterm.load_scenario("tianjin", quick | {f"travel.{leg}": "0 s" for leg in LEGS})
    assert acterm.bottleneck(scenario, **naming((6, 1, 1, 9))).fleets_for_ceiling[1] == {"share": 0.95, "agvs": 2}


def test_steps_are_named_by_their_site():
    names = {
        step["name"]
        for step in acterm.bottleneck("lifting-vehicles", **naming((4, 8, 0, 16)), replications=4).additions
    }
    assert {"one more quay buffer slot", "10% shorter import yard hand-overs", "10% fewer quay stoppages"} <= names


@pytest.mark.parametrize("seed", range(12))
def test_a_plan_is_limited_by_the_group_of_which_a_per_cent_more_saves_most(seed):
    scenario = random_scenario(seed) | {"workload": {"imports": 900, "exports": 600, "double_cycling": 0.5}}
    scenario["agvs"] = {"cost": 1, "available": 30}
    for group in CRANES:
        scenario[group]["available"] = [2, 3, 4]
    hours, plan = {key: each for key, (each, _) in every_plan(scenario).items()}, (3, 2, 3, 4 + 2 * seed)
    more = [tuple(count + (place == group) for place, count in enumerate(plan)) for group in range(4)]
    gains = {
        key: (hours[plan] - hours[each]) * count for key, each, count in zip((*CRANES, "agvs"), more, plan, strict=True)
    }
    assert acterm.bottleneck(scenario, **naming(plan)).limited_by[0] == max(gains, key=gains.get)


def test_a_sequence_that_holds_the_plan_back_is_named_with_what_loosening_it_buys():
    changes = {"workload.imports": 0, "quay_cranes.sequence": "strict", "export_yard_cranes.cv": 1.5}
    scenario, settings = acterm.load_scenario("vessel-call", changes), naming((4, 0, 8, 24)) | {"replications": 20}
    held = acterm.bottleneck(scenario, **settings)
    loosened = [step["hours"] for step in held.additions if step["key"] == "quay_cranes.sequence"]
    two = acterm.sweep(acterm.load_scenario(scenario, {"quay_cranes.sequence": 2}), **settings).plans[0]["hours"]
    assert (held.limiting_rules, loosened[1]) == (["quay_cranes.sequence"], pytest.approx(two))
    assert loosened[0] < loosened[1] < held.plan["hours"]
    idle = acterm.load_scenario(scenario, {"quay_cranes.sequence": 50, "quay_cranes.look_ahead": 50})
    assert acterm.bottleneck(idle, **settings).limiting_rules == []
