"""Money means the same in every command, and counts only the boxes that are handled."""

import random
from pathlib import Path

import openpyxl
import pytest

import acterm
from tests.berths.by_hand import call
from tests.helpers import like, naming
from tests.investment.by_hand import DAILY, small, yearly_cost

FAULTS = Path(__file__).with_name("faults")
PLAN = naming((2, 3, 0, 9))
ONE_CALL = {"workload": {"imports": 300, "exports": 0}}


def added(command, key, value, *calls, **sections):
    """What one more price adds to a plan's cost, and the plan."""
    scenario = small(**sections) | ONE_CALL
    before, after = (command(acterm.load_scenario(scenario, each), *calls, **PLAN).plan for each in ({}, {key: value}))
    return after["cost"] - before["cost"], before


@pytest.mark.parametrize(("command", "calls"), [(acterm.solve, ()), (acterm.fleet, [DAILY])])
def test_running_is_paid_for_the_hours_of_work(command, calls):
    """A vehicle drives for 4 minutes a box."""
    assert added(command, "agvs.running", 30, *calls)[0] == pytest.approx(30 * 300 * (7 if calls else 1) * 4 / 60)


def test_one_calls_crews_are_paid_for_its_hours_on_duty():
    cost, plan = added(acterm.solve, "agvs.crew", 30)
    assert cost == pytest.approx(30 * 9 * plan["hours"])


@pytest.mark.parametrize(("group", "units_a_crane"), [("quay_cranes", 1), ("import_yard_cranes", 1.5), ("agvs", 4.5)])
def test_over_many_calls_units_are_manned_while_the_quay_cranes_are_at_vessels(group, units_a_crane):
    """One vessel at a time takes both cranes, so those are at vessels for twice the hours in port."""
    cost, plan = added(acterm.fleet, f"{group}.crew", 30, DAILY)
    assert cost == pytest.approx(30 * units_a_crane * 2 * plan["port_hours"])


def test_units_are_manned_for_their_own_hours_of_work_if_those_are_more():
    cost, plan = added(acterm.fleet, "import_yard_cranes.crew", 30, DAILY, import_yard_cranes={"other_moves": "40/h"})
    assert cost == pytest.approx(30 * (2100 + 40 * plan["period_hours"]) * 2 / 60)


def test_over_many_calls_a_price_pays_for_spares_and_a_stated_cost_does_not():
    cost, plan = added(acterm.fleet, "agvs.availability", "80%", DAILY)
    assert cost == pytest.approx(3 * yearly_cost(50_000, 10) * plan["period_hours"] / 8760)
    assert added(acterm.solve, "agvs.availability", "80%")[0] == 0
    stated = acterm.fleet(small(agvs={"availability": "80%", "cost": 7, "running": 50}), DAILY, **PLAN)
    assert stated.plan["cost_agvs"] == pytest.approx(9 * 7 * plan["period_hours"])
    assert stated.plan["to_own"] == {"quay_cranes": 2, "yard_cranes": 3, "agvs": 12}
    assert any("agvs.running is not added" in note for note in stated.notes)


def test_crews_make_a_search_choose_fewer_of_their_units():
    quay = {"on_time": "100%"}
    without, manned = (acterm.fleet(small(quay=quay, agvs=crew), DAILY).plan for crew in ({}, {"crew": 500}))
    assert manned["agvs"] / manned["quay_cranes"] < without["agvs"] / without["quay_cranes"]


def test_a_peak_sets_the_service_and_the_years_volume_the_cost():
    scenario = small(demand={"larger_calls": 0, "boxes": 250_000}, agvs={"crew": 20}) | {"berth_cost": 90}
    usual, peaked, busy = (
        acterm.fleet(acterm.load_scenario(scenario, changes), DAILY, year=2030, **naming((1, 2, 0, 5))).plan
        for changes in ({}, {"demand.peak": 1.2}, {"demand.boxes": 300_000})
    )
    assert peaked["waiting_ratio"] == pytest.approx(busy["waiting_ratio"]) != usual["waiting_ratio"]
    assert peaked["cost"] == pytest.approx(usual["cost"]) != busy["cost"]


def test_a_peak_lowers_the_capacity_for_vessels_and_not_that_of_storage():
    scenario = small(
        demand={"larger_calls": 0},
        yard={"slots": 50_000, "dwell": "6 days"},
        import_yard_cranes={"owned": 3},
        agvs={"owned": 9},
    )
    usual, peaked = (acterm.capacity(acterm.load_scenario(scenario, {"demand.peak": k}), DAILY) for k in (1, 1.25))
    assert peaked.boxes_per_year == pytest.approx(usual.boxes_per_year / 1.25, rel=0.01)
    assert peaked.elements["storage"] == usual.elements["storage"]


def test_a_list_as_it_is_has_no_peak_and_says_so():
    result = acterm.fleet(small(demand={"peak": 1.5}), DAILY, **PLAN)
    assert result.plan == acterm.fleet(small(), DAILY, **PLAN).plan
    assert any(note.startswith("demand.peak: not used") for note in result.notes)


@pytest.mark.parametrize("seed", range(8))
def test_fleet_capacity_and_invest_give_a_year_the_same_service_and_money(seed):
    rng = random.Random(seed)
    calls = [call(20 * day + rng.randint(0, 14), rng.randint(250, 350), 0, 14) for day in range(9)]
    prices = {group: {"running": rng.randint(0, 50), "crew": rng.choice([0, 30])} for group in ("quay_cranes", "agvs")}
    scenario = small(
        demand={"growth": "20%", "larger_calls": rng.choice([0, 0.4]), "peak": rng.choice([1, 1.15])},
        finance={"years": 3, "fixed_cost": 70_000},
        quay={"berths": 2, "on_time": "85%", "call_spread": rng.choice([0, 0.1])},
        quay_cranes=prices["quay_cranes"] | {"upkeep": "2%", "power": {"working": "300 kW", "idle": "40 kW"}},
        agvs=prices["agvs"] | {"availability": "80%", "least_order": rng.randint(1, 3)},
        energy={"price": 0.2},
    ) | {"berth_cost": rng.choice([0, 40])}
    few = {"replications": 8} if scenario["quay"]["call_spread"] else {}
    for year in acterm.invest(scenario, calls, **few).years:
        plan, parts = year["plan"], year["opex_by"]
        assert acterm.fleet(scenario, calls, year=year["year"], **naming(plan), **few).plan == like(plan)
        assert plan["meets_service_level"] and year["meets_service_level"]
        assert all(plan["to_own"][group] <= year["owned"][group] for group in prices)
        capacity = acterm.capacity(
            acterm.load_scenario(scenario, {"demand.first_year": 2030}), calls, **naming(plan), **few
        )
        assert capacity.boxes_per_year >= 0.99 * year["boxes"]

        lists = year["boxes"] / (plan["cost"] / plan["cost_per_box"])
        owning = plan["quay_cranes"] * (yearly_cost(900_000, 30) + 18_000) + plan["to_own"]["agvs"] * yearly_cost(
            50_000, 10
        )
        operating = plan["cost_quay_cranes"] + plan["cost_agvs"] - owning * plan["period_hours"] / 8760
        assert parts["running"] + parts["crew"] == pytest.approx(lists * operating)
        assert [parts["energy"], parts["berth"]] == pytest.approx(
            [lists * plan["cost_energy"], lists * plan.get("cost_berth", 0)]
        )
        assert [parts["upkeep"], parts["fixed"]] == pytest.approx([18_000 * year["owned"]["quay_cranes"], 70_000])
        assert sum(parts.values()) == pytest.approx(year["opex"])


def growing(**changes):
    return acterm.invest(acterm.load_scenario(FAULTS / "growing.yaml", changes), replications=4)


def test_boxes_that_are_turned_away_neither_earn_nor_cost():
    """Nothing can be ordered in time, and four blocks store 202,778 boxes a year."""
    result = growing(**{"finance.first_order_year": 2040})
    assert (result.orders, result.return_on_growth["npv"]) == ([], 0)
    (*_, before, last), handled = result.years, [year["handled_boxes"] for year in result.years]
    assert handled[-1] == pytest.approx(4 * 1500 * 0.8 * 365 / (5 * 1.2 * 0.9) / 1.6, rel=0.05)
    assert (last["revenue"], last["opex"]) == pytest.approx((90 * handled[-1] * 1.02**9, 1.02 * before["opex"]))
    boxes = sum(each * (1.02 / 1.08) ** step for step, each in enumerate(handled))
    assert result.cost_per_box == pytest.approx(result.present_cost / boxes)


def test_a_terminal_that_misses_its_level_still_handles_its_first_years_volume():
    growth = acterm.invest(FAULTS / "slow-yard.yaml", replications=4).return_on_growth
    assert (growth["baseline"], {year["kept_boxes"] for year in growth["years"]}) == ("first_year", {90_000})


def test_a_terminal_that_is_overloaded_handles_what_it_physically_can():
    """One quay crane at 2 minutes a box can never handle more than 262,800 a year."""
    scenario = small(demand={"boxes": 400_000, "larger_calls": 0}, finance={"revenue_per_box": 9, "years": 1})
    growth = acterm.invest(scenario, DAILY).return_on_growth
    assert (growth["baseline"], 100_000 < growth["years"][0]["kept_boxes"] < 262_800) == ("physically", True)


@pytest.mark.filterwarnings("ignore:.*is above the discount rate")
def test_nothing_is_bought_to_be_sold():
    inflated, usual = (growing(**{"finance.inflation": each, "finance.years": 5}) for each in ("12%", "2%"))
    assert [year["owned"] for year in inflated.years] == [year["owned"] for year in usual.years]
    assert inflated.extensions["years"] == []


def test_a_terminal_that_never_opens_has_no_cost_a_box():
    nothing = {group: {"owned": 0} for group in ("quay_cranes", "import_yard_cranes", "agvs")}
    result = acterm.invest(small(finance={"first_order_year": 2040, "revenue_per_box": 9}, **nothing), DAILY)
    assert (result.cost_per_box, result.present_cost, result.runs_out, result.orders) == (None, 0, 2030, [])
    result.save("a.xlsx")
    assert dict(openpyxl.load_workbook("a.xlsx")["Totals"].values)["Cost a box"] == "none"
