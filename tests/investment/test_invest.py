from pathlib import Path

import pytest
import yaml

import acterm
from tests.helpers import counts, like, naming
from tests.investment.by_hand import DAILY, small, yearly_cost

GROWING = {"demand": {"larger_calls": "30%", "growth": "45%"}}


def test_money_against_sums_by_hand():
    """Level demand needs one more quay crane at once. The 4 vehicles, all needed, last a year and then two."""
    scenario = small(
        demand={"growth": 0},
        finance={"revenue_per_box": 20},
        quay_cranes={"time": "3 min", "upkeep": "2%", "running": 100, "lead_time": "2 years"},
        import_yard_cranes={"owned": 5, "running": 10},
        agvs={"owned": 4, "age": "1 year", "life": "2 years", "lead_time": "6 months", "running": 3},
    )
    result = acterm.invest(scenario, DAILY)
    assert [tuple(order.values())[:7] for order in result.orders] == [
        ("quay_cranes", 1, 2028, 2030, 900_000, "growth", True),
        ("agvs", 4, 2030, 2031, 200_000, "replacement", False),
        ("agvs", 4, 2032, 2033, 200_000, "replacement", False),
    ]
    opex = 2 * 18_000 + 109_500 / 60 * (3 * 100 + 2 * 10 + 4 * 3)
    assert [year["capex"] for year in result.years] == [900_000, 200_000, 0, 200_000]
    assert [year["opex"] for year in result.years] == pytest.approx([opex] * 4)
    factors, left = [1, 1 / 1.1, 1 / 1.21, 1 / 1.331], 900_000 * 26 / 30 + 200_000 / 2
    cost = 900_000 + 200_000 * (factors[1] + factors[3]) + opex * sum(factors) - left / 1.4641
    boxes = 109_500 * sum(factors)
    found = result.residual_value, result.present_cost, result.cost_per_box, result.npv
    assert found == pytest.approx((left, cost, cost / boxes, 20 * boxes - cost))


def test_running_costs_count_other_moves_and_the_berth():
    scenario = small(demand={"growth": 0}, import_yard_cranes={"running": 10, "other_moves": "6/h"}) | {"berth_cost": 7}
    year = acterm.invest(scenario, DAILY).years[0]
    assert year["opex"] == pytest.approx(10 * (109_500 + 6 * 8760) / 30 + 7 * year["plan"]["port_hours"] * 365 / 7)


def test_a_price_gives_the_hourly_cost_in_every_command():
    scenario = small(quay_cranes={"upkeep": "2%", "running": 100}) | {"workload": {"imports": 300, "exports": 0}}
    plan = acterm.solve(scenario, **naming((1, 1, 0, 3))).plan
    owning, running = plan["hours"] * (yearly_cost(900_000, 30) + 18_000) / 8760, 100 * 300 * 2 / 60
    assert plan["cost_quay_cranes"] == pytest.approx(owning + running)


def test_a_years_calls_grow_in_size_and_in_number():
    scenario = small(demand={"growth": "50%", "larger_calls": "50%"})
    first, second, *_ = acterm.fleet(scenario, DAILY, year=2032, **naming((4, 5, 0, 14))).timetable
    assert (second["arrival"], first["due"]) == pytest.approx((24 / 1.5, 12 * 1.5))
    assert acterm.fleet(scenario, DAILY, year=2032, **naming((4, 5, 0, 14))).calls[0]["imports"] == 450


def test_only_the_working_part_of_a_promised_stay_grows():
    scenario = small(demand={"growth": "50%"}, quay={"setup": "2 h"})
    first, *_ = acterm.fleet(scenario, DAILY, year=2031, **naming((4, 5, 0, 14))).timetable
    assert first["due"] == pytest.approx(2 + 10 * 1.5)


def test_boxes_that_are_not_transshipped_make_other_moves():
    scenario = small(demand={"growth": "50%", "transshipment": "40%"})
    plan = acterm.fleet(scenario, DAILY, year=2031, **naming((4, 5, 0, 14))).plan
    trucks = 0.6 * 450 / 24 / 30
    assert plan["import_yard_utilization"] == pytest.approx((trucks + 7 * 450 / 30 / plan["period_hours"]) / 5)


def test_a_forecast_runs_in_straight_lines_and_may_fall():
    demand = {"growth": None, "by_year": {2030: 150_000, 2032: 210_000, 2033: 90_000}}
    result = acterm.invest(acterm.load_scenario(small(), {"demand": demand}), DAILY)
    assert [year["teu"] for year in result.years] == pytest.approx([150_000, 180_000, 210_000, 90_000])
    assert (result.years[3]["owned"], any(result.years[3]["bought"].values())) == (result.years[2]["owned"], False)


def test_fleet_agrees_with_each_year_of_a_mix():
    scenario = acterm.load_scenario("growing-terminal", {"finance.years": 3})
    for year in acterm.invest(scenario).years[::2]:
        found = acterm.fleet(scenario, year=year["year"], **naming(year["plan"])).plan
        assert (found, counts(found)) == (like(year["plan"]), counts(year["plan"]))


def saved(scenario):
    Path("mine.yaml").write_text(yaml.safe_dump({"version": 1} | scenario, sort_keys=False))
    rows = [f"{each['arrival']},{each['departure']},300,0" for each in DAILY]
    Path("calls.csv").write_text("\n".join(["ETA,ETD,Discharge,Load", *rows]))
    return "mine.yaml", "calls.csv"


@pytest.mark.parametrize(
    ("sections", "limit"),
    [
        ({"yard": {"slots": 5000, "dwell": "6 days"}}, "storage"),  # It holds 202,778 TEU a year.
        (
            {"quay_cranes": {"available": 1}, "demand": {"larger_calls": 0, "growth": "50%", "boxes": 200_000}},
            "quay_cranes",
        ),
    ],
)
def test_a_limit_that_runs_out_is_named_with_its_year(cli, sections, limit):
    run = cli("invest", *saved(small(**sections)), "--format", "json")
    first, second = run.json["years"][:2]
    assert (run.status, run.json["runs_out"], first["meets_service_level"]) == (3, 2031, True)
    assert (second["meets_service_level"], second["limited_by"][0]) == (False, limit)


@pytest.mark.parametrize(
    ("sections", "cause"),
    [
        ({"agvs": {"price": None, "life": None, "cost": 5}}, r"mine.yaml:\d+: agvs.price: is missing"),
        ({"agvs": {"owned": 15}}, r"mine.yaml:\d+: agvs.owned: .*`available`"),
        ({"finance": {"years": 51}}, r"mine.yaml:\d+: finance.years: .*50"),
        ({"demand": {"vessels": {"a": {"share": "60%", "imports": 9}}}}, r"mine.yaml:\d+: demand.vessels: .*60%"),
    ],
)
def test_bad_input_has_its_line(sections, cause):
    scenario = small(**sections)
    scenario["agvs"] = {key: value for key, value in scenario["agvs"].items() if value}
    with pytest.raises(acterm.InputError, match=cause):
        acterm.invest(*saved(scenario))


def test_cases_are_the_same_study_of_other_figures():
    scenario = small(**GROWING) | {"cases": {"level": {"demand.growth": 0}}}
    (case,) = acterm.invest(scenario, DAILY, cases=True).cases
    alone = acterm.invest(acterm.load_scenario(scenario, {"demand.growth": 0}), DAILY)
    assert (case["present_cost"], case["first_orders"]) == (alone.present_cost, alone.orders)


def test_only_a_year_at_todays_capacity_is_within_its_margin():
    owned = {"quay_cranes": {"owned": 2}, "import_yard_cranes": {"owned": 3}, "agvs": {"owned": 8}}
    most = acterm.capacity(small(**owned), DAILY).boxes_per_year
    scenario = small(demand={"boxes": round(most / 1.3), "growth": "30%"}, **owned)
    assert [year["within_margin"] for year in acterm.invest(scenario, DAILY).years] == [False, True, False, False]


def test_progress_goes_through_the_years():
    heard = []
    acterm.invest(small(), DAILY, progress=lambda label, share: heard.append((label, share)))
    years = [(label, share) for label, share in heard if label.startswith("Planning")]
    assert years == [(f"Planning {2030 + done}", done / 4) for done in range(4)]
