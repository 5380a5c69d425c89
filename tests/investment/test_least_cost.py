"""The programme against exact dynamic programming, and against sums by hand."""

from pathlib import Path

import numpy as np
import pytest

import acterm
from acterm.investment import year_list
from tests.investment.by_hand import DAILY, small
from tests.investment.every_path import GROUPS, any_terminal, least_present_cost

FAULTS = Path(__file__).with_name("faults")
AMPLE = {"quay_cranes": {"owned": 4}, "import_yard_cranes": {"owned": 5}, "agvs": {"owned": 14}}


@pytest.mark.parametrize("seed", range(100))
def test_the_present_cost_is_the_least_of_every_path(seed):
    scenario, calls = any_terminal(seed)
    result, least = acterm.invest(scenario, calls), least_present_cost(scenario, calls)
    assert (result.runs_out is None) == (least < np.inf)
    assert least * (1 - 1e-9) <= result.present_cost <= 1.005 * least
    assert 0 <= result.gap <= 0.001
    for year in result.years:
        for group in GROUPS:
            entering = year["bought"][group] + year["replaced"][group]
            assert entering == 0 or entering >= scenario[group].get("least_order", 1)


@pytest.mark.parametrize("seed", [1, 3, 5, 7, 9, 15])
def test_lists_that_are_widened_around_the_programme_come_near_the_least(seed, monkeypatch):
    """That is how a large terminal is planned, whose plans cannot all be tried."""
    monkeypatch.setattr(year_list, "_ARRIVALS_FOR_EVERY_PLAN", 0)
    scenario, calls = any_terminal(seed)
    assert acterm.invest(scenario, calls).present_cost == pytest.approx(least_present_cost(scenario, calls), rel=0.01)


@pytest.mark.parametrize("changes", [{}, {"quay.extension": {"price": 1e9, "life": "50 years"}}])
def test_a_crane_is_bought_before_vehicles_that_it_would_leave_idle(changes):
    """Buying for each year alone costs 872,482."""
    result = acterm.invest(acterm.load_scenario(FAULTS / "myopic.yaml", changes), FAULTS / "myopic.csv")
    assert result.present_cost == pytest.approx(724_138, abs=1)


def blocks(least_order=1, **sections):
    """A block stores 40,556 TEU a year, so the years need 1, 2, 3 and 5."""
    block = {"slots": 1000, "owned": 1, "price": 5_000_000, "life": "40 years", "least_order": least_order}
    volumes = {2030: 30_000, 2031: 70_000, 2032: 110_000, 2033: 190_000}
    scenario = small(
        demand={"growth": None, "larger_calls": 0, "by_year": volumes},
        finance={"discount_rate": "8%"},
        yard={"dwell": "6 days", "block": block},
        **AMPLE,
    )
    return acterm.load_scenario(scenario, sections)


def entering(result, group):
    return [year["bought"][group] + year["replaced"][group] for year in result.years]


@pytest.mark.parametrize(
    ("least_order", "expected", "cost"),
    [(1, [0, 1, 1, 2], 2_797_200), (2, [0, 2, 0, 2], 3_232_014), (3, [0, 3, 0, 3], 4_848_022)],
)
def test_least_orders_by_hand(least_order, expected, cost):
    result = acterm.invest(blocks(least_order), DAILY)
    assert (entering(result, "blocks"), result.present_cost) == (expected, pytest.approx(cost, abs=1))


def test_a_least_order_that_does_not_fit_leaves_a_year_unserved():
    """Three blocks make four, and there is no room for three more."""
    result = acterm.invest(blocks(3, **{"yard.block.available": 4}), DAILY)
    assert (entering(result, "blocks"), result.runs_out) == ([0, 3, 0, 0], 2033)
    assert result.years[3]["limited_by"] == ["storage"]


def test_least_orders_that_cannot_follow_the_wear_serve_as_many_years_as_they_can():
    """All five blocks are needed. One wears out in 2031 and two in 2033, and only then is there room for an order."""
    changes = {"yard.block.available": 5, "yard.block.owned": {1991: 1, 1993: 2, 2020: 2}}
    result = acterm.invest(blocks(3, **changes, **{"demand.by_year": dict.fromkeys(range(2030, 2034), 190_000)}), DAILY)
    assert [year["meets_service_level"] for year in result.years] == [True, False, False, True]
    assert (entering(result, "blocks"), result.years[1]["limited_by"]) == ([0, 0, 0, 3], ["blocks"])


def test_tied_cranes_come_with_their_blocks():
    changes = {"yard.block.owned": None, "yard.block.cranes": 2, "import_yard_cranes.owned": 4}
    result = acterm.invest(blocks(3, **changes, **{"import_yard_cranes.available": 20}), DAILY)
    assert (entering(result, "blocks"), entering(result, "yard_cranes")) == ([0, 0, 3, 0], [0, 0, 6, 0])


def test_the_reserve_is_bought_for_storage_too_and_a_year_without_it_is_served():
    """With a fifth more, the years need 1, 3, 4 and 6 blocks. There is room for 5."""
    result = acterm.invest(blocks(**{"demand.reserve": "20%", "yard.block.available": 5}), DAILY)
    assert ([year["owned"]["blocks"] for year in result.years], result.runs_out) == ([1, 3, 4, 5], None)
    assert [year["keeps_reserve"] for year in result.years] == [True, True, True, False]
    assert [year["handled_boxes"] for year in result.years] == [year["boxes"] for year in result.years]


def test_a_reserve_buys_what_so_much_more_demand_would():
    scenario, calls = any_terminal(2)
    boxes = acterm.capacity(scenario, calls).demand_boxes
    more, reserved = (
        acterm.invest(acterm.load_scenario(scenario, changes), calls)
        for changes in ({"demand.boxes": 1.25 * boxes}, {"demand.reserve": "25%"})
    )
    assert [year["owned"] for year in reserved.years] == [year["owned"] for year in more.years]
    assert more.present_cost > acterm.invest(scenario, calls).present_cost


def test_spread_payments_by_hand():
    """With two years' lead, the block of 2031 is paid in thirds from 2029, which is before the plan's first year."""
    changes = {"finance.payment": "spread", "yard.block.lead_time": "2 years", "finance.revenue_per_box": 100}
    result, third = acterm.invest(blocks(**changes), DAILY), 5_000_000 / 3
    thirds = {2029: 1, 2030: 2, 2031: 4, 2032: 3, 2033: 2}
    assert {each["year"]: each["capex"] / third for each in result.payments} == pytest.approx(thirds)
    assert [year["capex"] / third for year in result.years] == pytest.approx([2, 4, 3, 2])
    paid = sum(count * third * 1.08 ** (2030 - year) for year, count in thirds.items())
    assert result.present_cost == pytest.approx(paid - 5e6 * (37 + 38 + 2 * 39) / 40 / 1.08**4)
    growth = result.return_on_growth
    flows = [*(year["cash"] for year in growth["years"]), growth["residual_value"]]
    assert (growth["years"][0]["year"], flows[0], growth["payment"]) == (2029, pytest.approx(-third), "spread")
    assert growth["npv"] == pytest.approx(sum(flow * 1.08 ** (1 - step) for step, flow in enumerate(flows)))
    on_delivery = acterm.invest(blocks(**changes | {"finance.payment": "delivery"}), DAILY)
    assert growth["irr"] < on_delivery.return_on_growth["irr"]


def test_an_order_for_growth_has_the_volume_of_its_year():
    result = acterm.invest(blocks(**{"yard.block.lead_time": "1 year", "agvs.age": "9 years"}), DAILY)
    growth = [each for each in result.orders if each["group"] == "blocks"]
    assert [each["trigger_teu"] for each in growth] == pytest.approx([30_000, 70_000, 110_000])
    assert [each["trigger_boxes"] * 1.5 for each in growth] == pytest.approx([30_000, 70_000, 110_000])
    assert {each["trigger_teu"] for each in result.orders if each["kind"] == "replacement"} == {None}


def test_units_are_replaced_as_they_end_in_the_course_of_a_year():
    """They end at 2030.5, 2033.0 and 2035.5."""
    agvs = {"owned": 14, "age": "2 years", "life": "30 months"}
    result = acterm.invest(small(demand={"growth": 0}, finance={"years": 6}, **AMPLE | {"agvs": agvs}), DAILY)
    assert [year["replaced"]["agvs"] > 0 for year in result.years] == [True, False, False, True, False, True]
    assert result.residual_value == pytest.approx(result.years[5]["replaced"]["agvs"] * 50_000 * (1 - 0.5 / 2.5))


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"agvs.least_order": 15}, r"agvs.least_order: 15 are more than the 14 .* Write 14 or less"),
        ({"yard.block.least_order": 6, "yard.block.available": 5}, r"yard.block.least_order: 6 are more than the 5"),
        ({"finance.commit_until": 2029}, r"finance.commit_until: 2029 is before 2030.* Write 2030 or later"),
        ({"demand.peak": 0.9}, r"demand.peak"),
        ({"finance.payment": "later"}, r"finance.payment.*spread"),
    ],
)
def test_keys_that_cannot_hold_are_refused(changes, cause):
    with pytest.raises(acterm.InputError, match=cause):
        acterm.invest(blocks(**changes, cases={"same": {"demand.reserve": 0}}), DAILY, cases=True)
