"""`capacity`, `fleet` and `invest` say the same of one terminal, and give true reasons."""

import random

import pytest

import acterm
from tests.berths.by_hand import call
from tests.helpers import ROOT

FAULTS = ROOT / "tests" / "investment" / "faults"
SMALL, GROWING, ONE_CALL = FAULTS / "small.yaml", FAULTS / "growing.yaml", ROOT / "tests/records/faults/calls-one.csv"
OWNED = {"schedules": ["3+4"], "agvs": 14}


def assert_agreement(scenario, calls=None, **settings):
    found = acterm.capacity(scenario, calls, **settings)
    served = acterm.fleet(scenario, calls, year=2027, **OWNED, **settings).plan["meets_service_level"]
    assert found.meets_demand == served == ((found.boxes_per_year or 0) >= found.demand_boxes * (1 - 1e-9))
    assert (found.mend or found.why_no_mend) if not served else not (found.mend or found.why_no_mend)
    return found


@pytest.mark.parametrize("seed", range(12))
def test_within_one_per_cent_of_the_capacity_both_give_one_verdict(seed):
    rng = random.Random(seed)
    level = rng.choice([{}, {"quay.on_time": "70%"}, {"quay.promised_rate": None, "quay.waiting_ratio": "300%"}])
    settings = {"seed": seed, "replications": 4}
    capacity = acterm.capacity(acterm.load_scenario(SMALL, level), **settings).boxes_per_year
    for share in (1 + rng.uniform(-0.01, 0.01), 1.001):
        assert_agreement(acterm.load_scenario(SMALL, level | {"demand.boxes": round(share * capacity)}), **settings)


@pytest.mark.parametrize("seed", [0, 1, 2, 4, 5, 6])
def test_a_history_with_much_waiting_is_served_by_what_served_it(seed):
    rng = random.Random(seed)
    calls = [call(15 * i + rng.uniform(-40, 40), rng.randint(300, 600), 400, rng.uniform(20, 30)) for i in range(40)]
    scenario = acterm.load_scenario(SMALL, {"quay.promised_rate": None, "demand.boxes": None})
    found = assert_agreement(scenario, calls, times="actual")
    assert (found.meets_demand, found.level > 0.1) == (True, True)


def test_a_demand_just_under_the_capacity_is_met():
    assert assert_agreement(acterm.load_scenario(SMALL, {"demand.boxes": 394500})).meets_demand


def test_other_moves_are_blamed_only_where_there_are_too_many(cli):
    changes = ("--set", "demand.boxes=4000000", "--set", "demand.transshipment=0%", "--replications", 4)
    assert "cannot keep up with the demand's other moves" in cli("capacity", SMALL, *changes).words
    assert "other moves" not in cli("capacity", SMALL, *changes[:2], *changes[4:]).words


def test_each_element_has_its_own_figure_and_those_that_tie_are_named_together(cli):
    elements = acterm.capacity("growing-terminal", "sample-calls").elements
    assert elements["yard_cranes"] != elements["agvs"]
    found, first = acterm.capacity(SMALL), acterm.invest(acterm.load_scenario(SMALL, {"finance.years": 1})).years[0]
    assert found.elements["agvs"] == pytest.approx(found.elements["quay_cranes"], rel=0.02)
    assert set(found.tightest) == {"agvs", "quay_cranes"}
    assert (first["capacity_limited_by"], first["capacity_tightest"]) == (found.limited_by, found.tightest)
    assert "tie as the tightest" in cli("capacity", SMALL).words


def test_worn_out_units_are_named_and_the_capacity_is_given_without_them():
    changes = {"agvs.owned": {2010: 8, 2024: 4}, "finance.first_order_year": None, "finance.years": 1}
    scenario = acterm.load_scenario(GROWING, changes)
    found = acterm.capacity(scenario, replications=4)
    without = acterm.capacity(scenario, agvs=4, replications=4)
    assert found.without_worn_out["past_life"] == {"agvs": 8}
    assert found.without_worn_out["boxes_per_year"] == without.boxes_per_year != found.boxes_per_year
    for result in (found, acterm.invest(scenario, replications=4)):
        assert "Of the 12 AGVs that are owned in 2027, 8 are past their life." in result.notes


def test_a_short_list_gets_the_blocks_that_store_the_stated_demand(cli):
    run = cli("fleet", GROWING, ONE_CALL, "--set", "demand.boxes=none", "--set", "demand.teu=640000")
    assert "in 8 blocks" in run.words
    assert "truck's wait" not in run.words
    assert "demand.teu" not in run.err


def test_each_side_of_a_pool_wears_out_at_its_own_age():
    """Four import cranes are 5 years old in 2027, so with a life of 6 they leave in 2028, and again in 2034."""
    changes = {"import_yard_cranes.life": "6 years", "export_yard_cranes.life": "40 years"}
    result = acterm.invest(acterm.load_scenario(GROWING, changes), replications=4)
    replaced = [(each["year"], each["replaced"]["yard_cranes"]) for each in result.years]
    assert sum(count for year, count in replaced if year < 2034) == 4
    assert next(year for year, count in replaced if count) >= 2028
    assert not any("differ in price" in note for note in result.notes)


def test_a_case_calls_its_vehicles_by_its_own_name(cli, tmp_path):
    (tmp_path / "a.yaml").write_text(
        SMALL.read_text() + "cases: {lorries: {agvs.name: tractors, agvs.owned: 3, finance.years: 1}}"
    )
    words = cli("invest", "a.yaml", "--cases", "--set", "finance.years=1", "--replications", 4).words
    assert "tractors" in words.partition("Cases, each planned anew")[2]


def test_more_than_any_plan_may_have_is_not_mended_by_more_available(cli):
    run = cli("invest", GROWING, "--set", "agvs.owned={2018: 2000}")
    assert (run.status, "limit of 1,500" in run.err, "Raise" in run.err) == (2, True, False)


@pytest.mark.parametrize("name", [ONE_CALL, ONE_CALL.with_name("calls-error-cells.xlsx"), "sample-calls"])
def test_a_list_in_the_scenarios_place_is_told_that_the_scenario_comes_first(cli, name):
    run = cli("fleet", name)
    assert (run.status, "The scenario comes first" in " ".join(run.err.split())) == (2, True)
