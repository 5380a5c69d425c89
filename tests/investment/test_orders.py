"""What is ordered when units wear out, cannot come in time, or are wanted by a terminal that is still to be built."""

import pytest

import acterm
from tests.investment.by_hand import DAILY, small, small_file

FEW = {"replications": 4}


def orders(result, kind=None):
    return [(o["group"], o["count"], o["service_year"]) for o in result.orders if kind in (None, o["kind"])]


def test_worn_out_units_are_bought_again_only_as_far_as_a_year_needs_them():
    scenario = small_file("demand.growth=-25%", "quay_cranes.age=26 years", "agvs.age=8 years")
    result = acterm.invest(scenario, **FEW)
    year = result.years[4]
    needed = acterm.fleet(acterm.load_scenario(scenario, {"yard.available": [4]}), year=2031, **FEW).plan
    assert orders(result) == [("quay_cranes", needed["quay_cranes"], 2031), ("agvs", needed["agvs"], 2031)]
    assert year["replaced"]["agvs"] == year["owned"]["agvs"] < 14
    assert all(each["meets_service_level"] for each in result.years)


def test_units_are_replacements_only_up_to_the_number_that_left():
    scenario = small(demand={"growth": 0}, quay_cranes={"owned": 2}, agvs={"owned": 2, "age": "10 years"})
    first = acterm.invest(scenario, DAILY).years[0]
    assert first["owned"]["agvs"] > 2
    assert (first["replaced"]["agvs"], first["bought"]["agvs"]) == (2, first["owned"]["agvs"] - 2)


def test_a_fleet_of_mixed_ages_wears_out_by_parts():
    result = acterm.invest(small_file("agvs.owned={2017: 8, 2024: 6}", "agvs.age=none", "finance.years=3"), **FEW)
    before, then = result.years[1:]
    assert (before["owned"]["agvs"], then["owned"]["agvs"] - then["replaced"]["agvs"]) == (14, 6)
    assert orders(result) == [("agvs", then["replaced"]["agvs"], 2029)]


def test_units_on_order_come_in_their_year_and_are_paid_for_already():
    result = acterm.invest(small_file("agvs.owned={2024: 14, 2029: 5}", "agvs.age=none", "finance.years=3"), **FEW)
    assert [year["owned"]["agvs"] for year in result.years] == [14, 14, 19]
    assert (result.orders, result.residual_value, sum(year["capex"] for year in result.years)) == ([], 0, 0)


NEW = ("demand.boxes=none", "demand.growth=none", "demand.by_year={2027: 0, 2028: 0, 2029: 100000, 2032: 200000}")


def test_years_of_building_have_no_calls():
    result = acterm.invest(small_file(*NEW), **FEW)
    assert [(year["boxes"], year["plan"], year["meets_service_level"]) for year in result.years[:2]] == [
        (0, None, True)
    ] * 2
    assert (result.years[2]["plan"]["meets_service_level"], result.runs_out) == (True, None)


def test_a_terminal_is_planned_from_nothing():
    nothing = [f"{group}.owned=0" for group in ("quay_cranes", "import_yard_cranes", "export_yard_cranes", "agvs")]
    quay = "quay.extension={available: 2, price: 30000000, life: 50 years, lead_time: 2 years}"
    result = acterm.invest(small_file(*NEW, *nothing, "quay.berths=0", quay, "finance.first_order_year=2027"), **FEW)
    assert not any(result.years[1]["owned"].values())
    assert all(result.years[2]["owned"].values())
    assert (result.runs_out, result.extensions["years"][0], result.orders[0]["order_year"]) == (None, 2029, 2027)


def test_nothing_arrives_before_it_can(cli):
    late = acterm.invest(small_file("quay_cranes.owned=1", "finance.first_order_year=2027", "finance.years=3"), **FEW)
    assert [year["owned"]["quay_cranes"] > 1 for year in late.years] == [False, False, True]
    assert [year["meets_service_level"] for year in late.years] == [False, False, True]
    assert (late.runs_out, late.years[0]["limited_by"], late.orders[0]["overdue"]) == (2027, ["quay_cranes"], False)
    one_crane = acterm.fleet(small_file(), schedules=["1+4"], agvs=late.years[0]["plan"]["agvs"], **FEW).plan
    assert late.years[0]["plan"]["on_time_share"] == one_crane["on_time_share"] < 0.85


def test_without_a_first_order_year_an_overdue_order_counts_and_a_note_names_the_key():
    result = acterm.invest(small_file("quay_cranes.owned=1", "finance.years=1"), **FEW)
    assert (result.runs_out, result.orders[0]["order_year"], result.orders[0]["overdue"]) == (None, 2025, True)
    assert any("finance.first_order_year" in note for note in result.notes)


def test_units_past_their_life_stay_until_others_can_come():
    scenario = small_file("quay_cranes.age=40 years", "finance.first_order_year=2027", "finance.years=3")
    result = acterm.invest(scenario, **FEW)
    assert (result.runs_out, result.years[1]["owned"]["quay_cranes"], orders(result)[0][::2]) == (
        None,
        3,
        ("quay_cranes", 2029),
    )


@pytest.mark.parametrize(("years", "filled"), [(6, ["2027 to 2029"]), (16, ["2027 to 2029", "2041 to 2042"])])
def test_planned_years_outside_the_forecast_get_a_note(years, filled):
    forecast = ("demand.boxes=none", "demand.growth=none", "demand.by_year={2030: 220000, 2040: 300000}")
    result = acterm.invest(small_file(*forecast, f"finance.years={years}", "agvs.life=30 years"), replications=2)
    notes = [note for note in result.notes if "demand.by_year" in note]
    assert len(notes) == len(filled)
    assert all(span in note for span, note in zip(filled, notes, strict=True))


def test_inflation_at_a_nominal_rate_is_worth_what_none_is_at_the_real_rate():
    growing = {"demand": {"larger_calls": "30%", "growth": "45%"}, "agvs": {"upkeep": "5%", "running": 3}}
    real = acterm.invest(small(finance={"revenue_per_box": 20}, **growing), DAILY)
    finance = {"revenue_per_box": 20, "discount_rate": "15.5%", "inflation": "5%"}  # 1.1 x 1.05
    nominal = acterm.invest(small(finance=finance, **growing), DAILY)
    for key in ("capex", "opex", "revenue"):
        expected = [year[key] * 1.05**index for index, year in enumerate(real.years)]
        assert [year[key] for year in nominal.years] == pytest.approx(expected)
    for key in ("present_cost", "cost_per_box", "npv"):
        assert getattr(nominal, key) == pytest.approx(getattr(real, key))
    assert nominal.return_on_growth["npv"] == pytest.approx(real.return_on_growth["npv"])
    assert sum(order["capex"] for order in nominal.orders) == pytest.approx(sum(y["capex"] for y in nominal.years))


def test_promises_that_no_equipment_keeps_are_no_reason_to_order():
    result = acterm.invest(small_file("quay.promised_rate=100/h", "finance.years=2"), replications=2)
    assert (result.orders, result.runs_out) == ([], 2027)


def test_a_level_of_all_calls_on_time_ends_with_the_verdict_of_fleet():
    """The formula on a few replications may show no late call, where 80,000 arrivals do. `fleet` has the verdict."""
    scenario = small_file("quay.on_time=100%", "quay.promised_rate=20/h", "finance.years=1")
    result = acterm.invest(scenario)
    assert (result.runs_out is None) == (acterm.fleet(scenario).plan is not None)
