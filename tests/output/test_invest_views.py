"""What `invest` shows of a programme with blocks, new quay, inflation and revenue."""

import os
import re
import shutil
import subprocess
from functools import cache
from html import unescape
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest

import acterm
from acterm.output.document import StaircaseChart, Timeline
from acterm.views import invest as view

VEHICLES, NAME = "=$x^$ <b>lorries", "Quay for AGVs"
CRANES = {"time": "2 min", "available": 20, "owned": 2, "price": 2e6, "life": "25 years", "upkeep": "2%"}
SCENARIO = {
    "name": NAME,
    "currency": "EUR",
    "method": "buzen",
    "workload": {"double_cycling": 0},
    "quay": {"berths": 1, "setup": "2 h", "cranes_per_call": 2, "on_time": "100%"},
    "quay.extension": {"price": 2e7, "life": "50 years", "lead_time": "2 years"},
    "yard": {"dwell": "4 days", "block": {"slots": 900, "cranes": 2, "price": 3e6, "life": "40 years"}},
    "demand": {"teu_per_box": 1.5, "by_year": {2027: 0, 2028: 200_000, 2032: 900_000}},
    "finance": {"years": 6, "discount_rate": "8%", "inflation": "3%", "revenue_per_box": 160},
    "quay_cranes": CRANES | {"available": 6, "price": 1e7, "lead_time": "1 year"},
    "import_yard_cranes": CRANES,
    "export_yard_cranes": CRANES,
    "agvs": {"name": VEHICLES, "available": 24, "owned": 8, "age": "9 years", "price": 5e5, "life": "12 years"},
    "travel": {"quay_to_import": "2 min", "import_to_export": "1 min", "export_to_quay": "2 min"},
}
DAILY = [
    {"ETA": f"2027-03-0{day} 00:00", "ETD": f"2027-03-0{day} 22:00", "imports": 400, "exports": 300}
    for day in range(1, 8)
]


@cache
def planned():
    return acterm.invest(SCENARIO, DAILY)


def page_text(result):
    result.save("a.html")
    return unescape(re.sub(r"(?s)<style.*?</style>|<[^>]*>", " ", Path("a.html").read_text("utf-8")))


def only(kind):
    (chart,) = (block for block in view.blocks(planned()) if isinstance(block, kind))
    return chart


def test_the_page_opens_with_the_first_orders_their_cost_and_the_return():
    result = planned()
    lead, first_year = next(view.blocks(result)).text, max(2027, result.orders[0]["order_year"])
    first = [order for order in result.orders if order["order_year"] <= first_year]
    price, npv = sum(order["capex"] for order in first), result.return_on_growth["npv"]
    amounts = [float(each) * 1e6 for each in re.findall(r"EUR ([\d.]+) million", lead)]
    assert amounts == pytest.approx([price, sum(order["capex"] for order in result.orders), npv], rel=0.006)
    assert {"blocks", "quay"} <= {order["group"] for order in result.orders}


def test_the_staircase_is_above_demand_and_names_each_limit():
    steps, years = only(StaircaseChart).steps, planned().years
    assert [step.demand for step in steps] == [0, 200_000, 375_000, 550_000, 725_000, 900_000]
    assert all(step.capacity >= step.demand and step.is_served and step.limit for step in steps)
    assert [step.capacity for step in steps] == [year["capacity_teu"] for year in years]


def test_the_timeline_has_every_order():
    drawn = sorted((span.start, span.end, int(span.label), span.kind) for span in only(Timeline).spans)
    keys = ("order_year", "service_year", "count", "kind")
    assert drawn == sorted(tuple(order[key] for key in keys) for order in planned().orders)


def test_every_output_says_whose_prices_they_are_and_names_stay_text():
    result = planned()
    for ending in ("svg", "xlsx", "csv"):
        result.save(f"a.{ending}")
    book, drawn = openpyxl.load_workbook("a.xlsx"), list(ElementTree.parse("a.svg").getroot().itertext())
    summary = " ".join(str(cell.value) for cell in book["Summary"]["A"])
    for text in (page_text(result), " ".join(" ".join(drawn).split()), summary):
        assert all(each in text for each in ("money in 2027 prices, inflated by 3% a year", VEHICLES, NAME))
        assert "AGV" not in text.replace(NAME, "")
    assert {(row["price_year"], row["inflation"]) for row in result.records()} == {(2027, 0.03)}
    named = [cell for sheet in book for row in sheet for cell in row if VEHICLES in str(cell.value)]
    assert {cell.data_type for cell in named} == {"s"}
    assert "<b>lorries" not in Path("a.html").read_text("utf-8")


def test_a_year_with_no_calls_and_years_that_come_too_late_are_marked():
    assert "no calls" in page_text(planned())
    result = acterm.invest(acterm.load_scenario(SCENARIO, {"finance.first_order_year": 2031}), DAILY)
    missed = [year["year"] for year in result.years if not year["meets_service_level"]]
    assert all(text in view.running_out(result) for text in (str(missed[0]), "that cannot come in time"))
    assert page_text(result).count(" missed ") == len(missed)


def to_compare(cell):
    return pytest.approx(cell, rel=1e-7, abs=1e-9) if isinstance(cell, int | float) else cell


def by_hand(result, rate, inflation, revenue):
    """The same orders under other terms, from the JSON alone."""
    growth, cost, boxes, flows = result.return_on_growth, 0, 0, []
    for step, (year, kept) in enumerate(zip(result.years, growth["years"], strict=True)):
        index, moved = (1 + inflation) ** step, ((1 + inflation) / 1.03) ** step
        cost += (year["capex"] + year["opex"]) * moved / (1 + rate) ** step
        boxes += year["boxes"] * index / (1 + rate) ** step
        more = year["capex"] + year["opex"] - kept["kept_capex"] - kept["kept_opex"]
        flows.append(revenue * index * (kept["served_boxes"] - kept["kept_boxes"]) - more * moved)
    moved = ((1 + inflation) / 1.03) ** 6
    cost -= result.residual_value * moved / (1 + rate) ** 6
    payback = min(2027 + step for step in range(6) if all(sum(flows[: end + 1]) > 1 for end in range(step, 6)))
    flows.append((result.residual_value - growth["kept_residual_value"]) * moved)
    totals = {"Present cost": cost, "Cost a box": cost / boxes, "Net present value": revenue * boxes - cost}
    npv = sum(flow / (1 + rate) ** step for step, flow in enumerate(flows))
    return totals | {"Net present value of growing": npv, "Payback year": payback}, flows


@pytest.mark.skipif(not (shutil.which("soffice") or os.environ.get("CI")), reason="needs LibreOffice")
def test_the_workbooks_money_is_live_when_recalculated():
    result, growth = planned(), planned().return_on_growth
    result.save("a.xlsx")
    book = openpyxl.load_workbook("a.xlsx")  # This drops the values that were stored with the formulas.
    book.save("same.xlsx")
    terms = {"Discount rate": 0.05, "Inflation": 0.06, "Revenue a box": 220}
    for label, value in book["Totals"].iter_rows(min_row=2):
        value.value = terms.get(label.value, value.value)
    book.save("other.xlsx")
    command = ["soffice", f"-env:UserInstallation={Path('profile').resolve().as_uri()}", "--headless"]
    subprocess.run([*command, "--convert-to", "xlsx", "--outdir", "again", "same.xlsx", "other.xlsx"], check=True)
    stored, same, other = (
        openpyxl.load_workbook(name, data_only=True) for name in ("a.xlsx", "again/same.xlsx", "again/other.xlsx")
    )
    for name in ("Orders", "Years", "Totals", "Growth"):
        for before, after in zip(stored[name].values, same[name].values, strict=True):
            assert list(map(to_compare, after)) == list(before), name
    totals = dict(same["Totals"].values)
    assert [totals[label] for label in ("Present cost", "Net present value of growing", "IRR of growing")] == (
        pytest.approx([result.present_cost, growth["npv"], growth["irr"]])
    )
    assert totals["Payback year"] == growth["payback_year"]

    (expected, flows), totals = by_hand(result, *terms.values()), dict(other["Totals"].values)
    assert {label: totals[label] for label in expected} == pytest.approx(expected)
    worth = sum(flow / (1 + totals["IRR of growing"]) ** step for step, flow in enumerate(flows))
    assert worth == pytest.approx(0, abs=1e-5 * sum(map(abs, flows)))
    assert sum(row[5] for row in list(other["Orders"].values)[1:]) == pytest.approx(
        sum(row[3] for row in list(other["Years"].values)[1:])
    )


@pytest.mark.skipif(not (shutil.which("soffice") or os.environ.get("CI")), reason="needs LibreOffice")
def test_the_workbooks_payments_and_operating_costs_are_live():
    """Recalculated with other inflation and overheads, it gives what `invest` itself does for the same orders."""
    keys = {"finance.payment": "spread", "finance.fixed_cost": 2e6, "quay_cranes.crew": 90, "agvs.lead_time": "5 years"}
    terms = {"finance.inflation": 0.031, "finance.fixed_cost": 5e6}
    result, changed = (acterm.invest(acterm.load_scenario(SCENARIO, keys | each), DAILY) for each in ({}, terms))
    assert [year["owned"] for year in result.years] == [year["owned"] for year in changed.years]
    assert result.payments[0]["year"] < 2027 and result.return_on_growth["kept_orders"]
    result.save("a.xlsx")
    changed.save("expected.xlsx")
    book = openpyxl.load_workbook("a.xlsx")
    cells = {"Inflation": 0.031, "Fixed cost a year, in 2027 prices": 5e6}
    for label, value in book["Totals"].iter_rows(min_row=2):
        value.value = cells.get(label.value, value.value)
    book.save("other.xlsx")
    command = ["soffice", f"-env:UserInstallation={Path('profile').resolve().as_uri()}", "--headless"]
    subprocess.run([*command, "--convert-to", "xlsx", "--outdir", "again", "other.xlsx"], check=True)
    expected, found = (openpyxl.load_workbook(name, data_only=True) for name in ("expected.xlsx", "again/other.xlsx"))
    for name in ("Orders", "Years", "Totals", "Growth", "Payments", "Kept"):
        for before, after in zip(expected[name].values, found[name].values, strict=True):
            assert list(map(to_compare, after)) == list(before), name
