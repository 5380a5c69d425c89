"""The first orders under forecasts that are in doubt, and what chance could change in them."""

import pytest

import acterm
from acterm.output.document import Table
from acterm.views import invest as view
from tests.investment.by_hand import DAILY, small, small_file

A_BLOCK = 1000 * 0.8 * 365 / (6 * 1.2)  # TEU a year.
CASES = {"flat": {"demand.by_year": {2031: 30_000}}, "cheap": {"yard.block.price": 1}}


def uncertain(revenue, **finance):
    """The base needs a second block from 2031, which has to be ordered in 2030. The flat forecast never needs one."""
    block = {"slots": 1000, "owned": 1, "price": 5_000_000, "life": "40 years", "lead_time": "1 year"}
    scenario = small(
        demand={"growth": None, "larger_calls": 0, "by_year": {2030: 30_000, 2031: 70_000}},
        finance={"discount_rate": "8%", "revenue_per_box": revenue, **finance},
        yard={"dwell": "6 days", "block": block},
        quay_cranes={"owned": 4},
        import_yard_cranes={"owned": 5},
        agvs={"owned": 14},
    )
    return acterm.invest(scenario | {"cases": CASES}, DAILY, cases=True)


def block_in(index):
    return 5_000_000 * (1.08**-index - (1 - (4 - index) / 40) * 1.08**-4)


@pytest.mark.parametrize(("revenue", "recommended"), [(50, "flat"), (200, "base")])
def test_regret_by_hand(revenue, recommended):
    """To wait gets the block a year late, and turns that year's excess away. Not to wait may buy it for nothing."""
    result, lost = uncertain(revenue), revenue * (70_000 - A_BLOCK) / 1.5 / 1.08
    base, flat = result.commitments
    assert [(each["group"], each["count"], each["order_year"]) for each in base["orders"]] == [("blocks", 1, 2030)]
    assert (flat["name"], flat["orders"], flat["later_orders"][0]["order_year"]) == ("flat", [], 2031)
    keys = ("present_cost", "lost_revenue", "unserved_years", "regret")
    found = [outcome[key] for each in result.commitments for outcome in each["outcomes"] for key in keys]
    if_ordered = [block_in(1), 0, 0, 0, block_in(1), 0, 0, block_in(1)]
    if_not = [block_in(2), lost, 1, block_in(2) + lost - block_in(1), 0, 0, 0, 0]
    assert found == pytest.approx([*if_ordered, *if_not])
    assert [each["worst_regret"] for each in result.commitments] == pytest.approx([if_ordered[-1], if_not[3]])
    assert (result.commit_to, result.present_cost) == (recommended, pytest.approx(block_in(1)))


def test_without_a_revenue_fewer_unserved_years_come_first():
    result = uncertain(None)
    assert (result.commit_to, result.commitments[1]["worst_regret"]) == ("base", 0)


def test_a_later_commitment_leaves_more_years_without_their_block():
    flat = uncertain(50, commit_until=2031).commitments[1]
    assert (flat["outcomes"][0]["unserved_years"], flat["later_orders"][0]["order_year"]) == (2, 2032)


def test_the_answer_opens_with_the_commitment_what_can_wait_and_the_regret():
    lead, _, waiting, at_risk, regret, *_ = view.blocks(uncertain(50))
    assert lead.text.startswith("Order nothing up to 2030.")
    assert "Order 1 block in 2031, or when the volume reaches 70,000 TEU a year." in waiting.text
    assert "Under the base forecast, 1 year is not served" in at_risk.text
    assert isinstance(regret, Table) and [row[0] for row in regret.rows] == ["base", "flat (recommended)"]


def test_a_case_that_keeps_some_of_the_bases_volumes_says_so():
    assert any(
        note.startswith("Case flat: demand.by_year keeps the scenario's volume for 2030.")
        for note in uncertain(50).notes
    )


def test_without_cases_there_is_no_commitment():
    result = acterm.invest(small(), DAILY)
    assert (result.commitments, result.commit_to, result.too_close_to_call) == ([], None, [])


def test_over_four_seeds_the_first_orders_are_the_same_or_called_too_close():
    scenario = small_file("demand.growth=25%", "finance.years=4", "finance.commit_until=2029")
    results = [acterm.invest(scenario, seed=seed, replications=8) for seed in (1, 2, 3, 4)]
    assert any(each.orders for each in results)
    for group in results[0].years[0]["owned"]:
        counts = {
            sum(order["count"] for order in each.orders if order["group"] == group and order["order_year"] <= 2029)
            for each in results
        }
        assert len(counts) == 1 or all(group in [c["group"] for c in each.too_close_to_call] for each in results)
