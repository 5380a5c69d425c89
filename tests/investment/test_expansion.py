"""Blocks, trucks and quay as part of a plan and of a programme, and what growing earns."""

import pytest

import acterm
from acterm.investment.returns import rates_of_return
from tests.investment.by_hand import DAILY, small
from tests.investment.every_path import crowded

FEW = {"replications": 2}
# 1,200,000 TEU need 22,192 slots. In the peak hour, 274 trucks come.
TRUCKS = {"demand.teu": 1_200_000, "quay_cranes.owned": 7, "agvs.owned": 40, "agvs.age": "1 year"}
TRUCKS |= {"yard.gate_peak": 4, "import_yard_cranes.cv": 0.5, "export_yard_cranes.cv": 0.5, "method": "buzen"}
NARROW = {"import_yard_cranes.owned": 14, "export_yard_cranes.owned": 14, "quay.promised_rate": "50/h"}
NARROW |= dict.fromkeys(("demand.peak", "demand.reserve", "finance.payment", "yard.block.least_order"))
NARROW |= {"quay_cranes.available": [7], "agvs.available": [60], "quay.length": "1200 m"}


def automated(**changes):
    return acterm.load_scenario("automated-terminal", TRUCKS | NARROW | changes)


@pytest.mark.parametrize(
    ("truck_wait", "blocks", "sized_by", "wait"), [("10 min", 13, "storage", 2.95), ("2 min", 15, "trucks", 1.95)]
)
def test_the_yard_is_sized_by_its_storage_or_its_trucks(truck_wait, blocks, sized_by, wait):
    result = acterm.fleet(automated(**{"yard.truck_wait": truck_wait}), **FEW)
    plan = result.plan
    assert (plan["blocks"], plan["yard_cranes"], plan["yard_sized_by"]) == (blocks, 2 * blocks, sized_by)
    assert plan["truck_wait_minutes"] == pytest.approx(wait, abs=0.006)
    assert not any("Real yards need more" in note for note in result.notes)


def test_a_yard_that_is_too_small_fails_the_level_and_says_what_would_do():
    named = acterm.fleet(automated(), schedules=["7+24"], agvs=60, **FEW)
    assert not named.plan["meets_service_level"]
    assert any("13 blocks" in caution for caution in named.cautions)
    limited = acterm.fleet(automated(**{"yard.available": "20..24"}), **FEW)
    found = [(each["group"], each["available"], each["enough_alone"], each["needed_for"]) for each in limited.obstacles]
    assert (limited.plan, found) == (None, [("yard_cranes", 24, 26, "storage")])


def test_an_ideal_pool_is_said_to_be_smaller_than_a_real_yard():
    assert any("Real yards need more" in caution for caution in acterm.fleet(small(), DAILY).cautions)


def test_the_capacities_of_storage_and_of_trucks():
    """A wait of 2 min is reached at a load of 2 / (2 + 1.25): so many of 14 cranes, at 2 min a truck."""
    result = acterm.capacity(automated(**{"yard.truck_wait": "2 min"}), **FEW)
    trucks_an_hour = 14 * 30 * 2 / 3.25 / 4
    assert result.elements["trucks"] == pytest.approx(trucks_an_hour * 8760 / 0.8 * 1.6)
    assert result.elements["storage"] == pytest.approx(14 * 1800 * 0.8 * 365 / (5 * 1.2 * 0.9))
    assert (result.limited_by, result.meets_demand, result.mend["blocks"]) == ("trucks", False, 15)


def test_blocks_are_bought_with_their_cranes_as_the_volume_needs_them():
    result = acterm.invest(automated(**{"finance.years": 4, "demand.growth": "10%", "agvs.owned": 66}), **FEW)
    assert [year["owned"]["blocks"] for year in result.years] == [14, 14, 15, 17]  # 12.3, 13.6, 14.9 and 16.4 are full.
    assert [year["owned"]["yard_cranes"] for year in result.years] == [28, 28, 30, 34]
    assert result.years[3]["capex"] == pytest.approx(2 * (5e6 + 2 * 2.5e6) * 1.02**3)
    assert [year["capacity_limited_by"] for year in result.years] == ["storage"] * 4
    assert all(year["capacity_boxes"] >= year["boxes"] for year in result.years)


def test_blocks_with_no_cranes_of_their_own_are_bought_for_storage_alone():
    """A block of 1,000 slots holds 40,556 TEU a year, and demand runs from 164,250 to 360,857."""
    block = {"slots": 1000, "owned": 5, "available": 8, "price": 100_000, "life": "40 years"}
    result = acterm.invest(small(yard={"dwell": "6 days", "block": block}, demand={"larger_calls": 0}), DAILY)
    assert [year["owned"]["blocks"] for year in result.years] == [5, 6, 7, 8]
    assert (result.runs_out, result.years[3]["limited_by"][-1]) == (2033, "storage")


def test_the_next_best_timing_costs_what_is_said():
    """Its equipment is the same, so it adds a year's interest and wear on 150,000."""
    result = acterm.invest(*crowded(2))
    assert (result.extensions["years"], result.extensions["next_best_years"]) == ([2032], [2031])
    extra = 150_000 * (1.1**-1 - 1.1**-2 + 1.1**-5 / 50)
    assert result.extensions["next_best_extra_cost"] == pytest.approx(extra)


def test_the_return_on_growth_by_hand():
    """The yard holds 109,500 boxes a year, and 54,750 more come from the second: a block of 3,000,000 for 1,095,000."""
    block = {"slots": 4050, "owned": 1, "price": 3_000_000, "life": "30 years"}
    demand = {"growth": None, "larger_calls": 0, "by_year": {2030: 164_250, 2031: 246_375}}
    ample = {"quay_cranes": {"owned": 4}, "import_yard_cranes": {"owned": 5}, "agvs": {"owned": 14}}
    scenario = small(yard={"dwell": "6 days", "block": block}, finance={"revenue_per_box": 20}, **ample)
    found = acterm.invest(acterm.load_scenario(scenario, {"demand": demand}), DAILY).return_on_growth
    flows = [0, 1_095_000 - 3_000_000, 1_095_000, 1_095_000, 3_000_000 * 27 / 30]
    assert [year["cash"] for year in found["years"]] == pytest.approx(flows[:4])
    assert found["npv"] == pytest.approx(sum(flow / 1.1**year for year, flow in enumerate(flows)))
    assert sum(flow / (1 + found["irr"]) ** year for year, flow in enumerate(flows)) == pytest.approx(0, abs=1)
    assert found["payback_year"] == 2033


def test_a_programme_that_adds_nothing_earns_nothing():
    ample = {"quay_cranes": {"owned": 4}, "import_yard_cranes": {"owned": 5}, "agvs": {"owned": 14, "age": "8 years"}}
    result = acterm.invest(small(demand={"growth": 0}, finance={"revenue_per_box": 20}, **ample), DAILY)
    assert [result.return_on_growth[key] for key in ("npv", "irr", "payback_year")] == [0, None, None]
    assert any("no IRR" in note for note in result.notes)


@pytest.mark.parametrize(
    ("flows", "rates"),
    [
        ([-100, 110], [0.1]),
        ([0, -100, 230, -132, 0], [0.1, 0.2]),
        ([100, 10], []),
        ([0, 0], []),
        ([-100, 220, -121], [0.1]),
        ([-100, 110, -2e-9], [0.1]),
        ([-1e9, 3.3e9, -3.63e9, 1.331e9], [0.1]),
    ],
)
def test_every_rate_of_return_is_found(flows, rates):
    assert rates_of_return(flows) == pytest.approx(rates)
