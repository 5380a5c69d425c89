"""Options side by side: each is its own command's answer, and what is said of their differences holds."""

import csv
import json
from pathlib import Path
from statistics import median

import openpyxl
import pytest
import yaml

import acterm
from acterm.output.document import BarChart
from acterm.views import compare as view
from tests.berths.by_hand import call
from tests.helpers import naming
from tests.investment.by_hand import DAILY, small
from tests.studies.real_terminals import KINDS, TERMINALS, to_own

CREWS = {"quay_cranes.crew": 60, "agvs.crew": 12}
CASES = {
    "unmanned": {"agvs.crew": 0, "agvs.price": 600_000},
    "slow": {"travel.quay_to_import": "3 min", "agvs.price": 45_000},
}


def concepts(**changes):
    terminal = small(
        demand={"growth": "10%"}, agvs={"upkeep": "5%", "availability": "90%", "owned": 0, "available": 20}
    )
    terminal |= {"workload": {"imports": 300, "exports": 0, "deadline": "12 h"}, "cases": CASES}
    return acterm.load_scenario(terminal, CREWS | changes)


def own_answer(by, scenario, **settings):
    return acterm.solve(scenario, **settings) if by == "solve" else getattr(acterm, by)(scenario, DAILY, **settings)


def compared(by, scenario=None, **arguments):
    return acterm.compare(scenario or concepts(), calls=None if by == "solve" else DAILY, by=by, **arguments)


def cost_of(answer):
    return answer.present_cost if isinstance(answer, acterm.InvestResult) else answer.plan["cost"]


@pytest.mark.parametrize("by", ["invest", "fleet", "solve"])
def test_each_column_is_its_own_commands_answer(by):
    result = compared(by)
    assert [each["name"] for each in result.options] == ["base", *CASES]
    for option, case in zip(result.options, [None, *CASES], strict=True):
        alone = own_answer(by, acterm.load_scenario(concepts(), case=case))
        assert (option["result"], option["cost"]) == (alone.to_dict(), cost_of(alone))
        assert sum(option["cost_by"].values()) == pytest.approx(option["cost"])
        assert option["cost"] / option["boxes"] == pytest.approx(option["cost_per_box"])
    least = min(result.options, key=lambda each: each["cost"])
    assert result.best == least["name"]
    assert [each["extra_cost"] for each in result.options] == [each["cost"] - least["cost"] for each in result.options]


def cost_with_its_plan_held(by, answer, changes):
    """For `invest` that is a sum by hand from its orders; the others take the plan by name."""
    scenario = acterm.load_scenario(answer.scenario, changes)
    if by != "invest":
        return cost_of(own_answer(by, scenario, **naming(answer.plan)))
    factor = changes.get("quay_cranes.crew", 60) / 60
    cost = answer.present_cost + (factor - 1) * sum(y["opex_by"]["crew"] * y["discount_factor"] for y in answer.years)
    units = sum(0.05 * year["owned"]["agvs"] * year["discount_factor"] for year in answer.years)
    for order in (each for each in answer.orders if each["group"] == "agvs"):
        step = order["service_year"] - 2030
        units += order["count"] * (1.1**-step - (1 - (4 - step) / 10) * 1.1**-4)
    return cost + units * (scenario.agvs.price - answer.scenario.agvs.price)


@pytest.mark.parametrize("by", ["invest", "fleet", "solve"])
def test_a_break_even_value_makes_the_two_cost_the_same(by):
    result = compared(by)
    answers = {option["name"]: answer for option, answer in zip(result.options, result.answers, strict=True)}
    found = [each for each in result.break_even if each["value"] is not None]
    assert {each["key"] for each in found} == {"agvs.price", "crew"}
    for each in found:
        pair = answers[each["option"]], answers[result.best]
        changes = [{"agvs.price": each["value"]}, {}]
        if each["key"] == "crew":
            crews = ({"quay_cranes.crew": 60, "agvs.crew": one.scenario.agvs.crew} for one in pair)
            changes = [{key: rate * each["value"] for key, rate in own.items()} for own in crews]
        own, best = (cost_with_its_plan_held(by, *both) for both in zip(pair, changes, strict=True))
        assert own == pytest.approx(best)


def test_a_stated_hourly_cost_has_its_own_break_even_and_none_is_below_0():
    result = acterm.compare("tianjin", vary={"quay_cranes.cost": [4.5, 5, 40]})
    prices = [each for each in result.break_even if each["key"] == "agvs.cost"]
    changed = acterm.load_scenario("tianjin", {"quay_cranes.cost": 5, "agvs.cost": prices[0]["value"]})
    assert acterm.solve(changed, **naming(result.answers[1].plan)).plan["cost"] == pytest.approx(
        result.options[0]["cost"]
    )
    assert [prices[1]["value"], *(each["value"] for each in result.break_even if each["key"] == "crew")] == [None] * 3


@pytest.mark.parametrize(
    ("by", "changes"),
    [
        ("invest", {"quay.call_spread": "10%"}),
        ("fleet", {"travel.cv": 0.3}),
        ("solve", {"travel.cv": 0.3}),
        ("solve", {}),
    ],
)
def test_an_option_compared_with_itself_differs_by_exactly_0(by, changes):
    scenario, few = concepts(**changes), {"replications": 4} if changes else {}
    result = compared(by, [scenario, scenario], **few)
    second = result.options[1]
    assert (second["name"], second["extra_cost"], second["extra_cost_margin95"] or 0) == ("scenario (2)", 0, 0)
    assert (result.best, result.too_close_to_call, result.differences) == ("scenario", ["scenario (2)"], [])


def test_a_difference_within_its_margin_is_too_close_to_call():
    scenario = concepts(**{"quay.call_spread": "20%", "quay.on_time": "50%"})
    result = compared("fleet", scenario, vary={"agvs.price": [50_000, 50_001, 5_000_000]}, replications=4)
    assert result.too_close_to_call == ["agvs.price=50001"]
    assert "too close to call" in view.lead(result)


def test_the_question_is_the_first_that_every_option_can_answer():
    unpriced = concepts(**{"agvs.price": None, "agvs.cost": 5})
    by_fleet = acterm.compare(
        acterm.load_scenario(unpriced.to_dict() | {"cases": {"dearer": {"agvs.cost": 6}}}), calls=DAILY
    )
    assert (by_fleet.by, "agvs.price: is missing" in by_fleet.notes[0]) == ("fleet", True)
    assert acterm.compare(concepts(), calls=DAILY).by == "invest"
    assert acterm.compare(concepts(), calls=iter(DAILY), **naming((2, 3, 0, 9))).by == "fleet"
    assert acterm.compare(concepts()).by == "solve"


def test_one_more_call_on_named_equipment_by_hand():
    """It comes an hour before the first, and keeps the only berth for as long as any call does."""
    scenario, more = concepts(**{"finance.revenue_per_box": 20, "quay.on_time": "50%"}), [call(23, 300, 0, 12), *DAILY]
    result = acterm.compare(scenario, calls=[DAILY, more], **naming((2, 3, 0, 9)))
    (before, after), hours = result.options, result.answers[0].calls[0]["hours"]
    delay, boxes = after["delay_to_others"], after["more_boxes"]
    assert (delay["calls"], delay["most_hours"], delay["mean_hours"]) == pytest.approx((7, hours - 1, (hours - 1) / 7))
    crews = hours * (2 * 60 + 9 * 12)
    assert (boxes["boxes"], boxes["cost"], boxes["crew"], boxes["earnings"]) == pytest.approx(
        (300, crews, crews, 6000 - crews)
    )
    assert (result.ranked_by, result.best, before["manned_hours"]) == (
        "cost_per_box",
        "list 2",
        pytest.approx(7 * 11 * hours),
    )
    assert "300 more boxes" in next(view.blocks(result)).text


def test_more_boxes_of_a_yearly_volume_are_those_of_a_year():
    result = compared("fleet", vary={"demand.boxes": [100_000, 120_000]}, year=2030)
    more = result.options[1]["more_boxes"]
    assert (more["boxes"], more["for_a_year"]) == (pytest.approx(20_000), True)


def test_all_options_get_the_first_ones_service_level():
    result = compared("solve", [concepts(), concepts(**{"workload.deadline": "100 h"})])
    assert (result.options[1]["extra_cost"], "workload.deadline" in result.notes[0]) == (0, True)
    varied = compared("solve", vary={"workload.deadline": "1,100 h"})
    assert [each["meets_service_level"] for each in varied.options] == [False, True]


@pytest.mark.parametrize("by", ["invest", "fleet", "solve"])
@pytest.mark.parametrize("hopeless", [{"quay_cranes.time": "30 min"}, {"import_yard_cranes.other_moves": "900/h"}])
def test_an_option_with_no_plan_keeps_its_column_and_says_why(by, hopeless):
    result = compared(by, [concepts(**hopeless, name="hopeless"), concepts()])
    lost, kept = result.options
    assert (lost["meets_service_level"], bool(lost["why_not"]), result.best) == (False, True, kept["name"])
    texts = [block.text for block in view.blocks(result) if hasattr(block, "text")]
    assert texts[0].startswith('Only "scenario" meets') and texts[1].startswith('"hopeless" misses the service level. ')
    result.save("a.xlsx")
    json.dumps(result.to_dict(), allow_nan=False)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"others": {"currency": "USD"}}, r'currency is EUR in "a" and USD in "b".* Convert'),
        ({"others": {"finance.discount_rate": "5%"}}, r"finance.discount_rate is 10% .* and 5%"),
        ({"others": {"finance.years": 9}}, r"finance.years is 4 .* and 9"),
        ({"others": {}, "vary": {"agvs.price": [1, 2]}}, r"several scenarios and --vary each give the options"),
        ({"vary": {"agvs.price": "1..13"}}, r"13 options are past the limit of 12"),
        ({"vary": {"agvs.price": [1]}}, r"only one option"),
        ({"vary": {"agvs.price": [1, 2], "agvs.crew": [1, 2]}}, r"one key at a time"),
        ({"by": "capacity"}, r"--by: capacity is not"),
        ({"by": "solve"}, r"--calls: applies to a list of calls"),
        ({"by": "invest", "schedules": ["2+3+0"]}, r"--schedule: invest chooses"),
        ({"by": "invest", "year": 2031}, r"--year: applies to a comparison by fleet"),
        ({"calls": [DAILY, [call(hour, 300, 0) for hour in (0, 24)]], "by": "fleet"}, r"judged differently"),
    ],
)
def test_options_that_cannot_fairly_be_compared_are_refused(arguments, cause):
    arguments, scenarios = {"calls": DAILY} | arguments, [concepts(currency="EUR", name="a")]
    if "others" in arguments:
        scenarios.append(concepts(**{"currency": "EUR", "name": "b"} | arguments.pop("others")))
    with pytest.raises(acterm.InputError, match=cause):
        acterm.compare(*scenarios, **arguments)


def test_a_discount_rate_can_be_what_is_varied():
    result = compared("invest", vary={"finance.discount_rate": ["5%", "10%"]})
    assert result.options[0]["cost"] > result.options[1]["cost"]


def test_names_stay_text_in_every_medium(cli):
    name = "=1+1 <b>[red]$x^$"
    Path("a.yaml").write_text(yaml.safe_dump(concepts().to_dict() | {"cases": {name: {"agvs.price": 1000}}}))
    run = cli(
        "compare", "a.yaml", *(word for end in ("csv", "xlsx", "html", "svg", "png") for word in ("-o", f"b.{end}"))
    )
    assert (run.status, f'"{name}"' in " ".join(run.out.split())) == (0, True)
    assert [row["name"] for row in csv.DictReader(Path("b.csv").read_text("utf-8-sig").splitlines())] == [
        "base",
        f"'{name}",
    ]
    cells = [
        cell for sheet in openpyxl.load_workbook("b.xlsx") for row in sheet for cell in row if name in str(cell.value)
    ]
    assert len(cells) > 2 and {cell.data_type for cell in cells} == {"s"}
    assert "<b>[red]" not in Path("b.html").read_text("utf-8") and "&lt;b&gt;[red]$x^$" in Path("b.svg").read_text(
        "utf-8"
    )


def test_the_chart_stacks_up_to_the_cost_a_box():
    result = compared("invest")
    (chart,) = (block for block in view.blocks(result) if isinstance(block, BarChart))
    totals = list(map(sum, zip(*chart.bars.values(), strict=True)))
    assert totals == pytest.approx([each["cost_per_box"] for each in result.options])


def test_progress_names_each_option():
    heard = []
    compared("invest", progress=lambda label, share: heard.append(label.partition(":")[0]))
    assert list(dict.fromkeys(each for each in heard if " of 3)" in each)) == [
        "base (1 of 3)",
        "unmanned (2 of 3)",
        "slow (3 of 3)",
    ]


def test_no_option_that_serves_ends_with_status_3_and_no_input_is_overwritten(cli):
    assert cli("compare", "tianjin", "--deadline", "10h").status == 3
    for name in "ab":
        Path(f"{name}.json").write_text(json.dumps(concepts().to_dict()))
    assert (cli("compare", "a.json", "b.json", "-o", "b.json").status, cli("compare", "a.json", "week.csv").status) == (
        2,
        2,
    )


@pytest.mark.parametrize("command", ["solve", "sweep", "bottleneck", "simulate", "sensitivity"])
def test_a_case_is_the_same_as_its_settings_and_set_changes_it_further(cli, command):
    common = (command, "tianjin", "--agv", "14..16", "--replications", 2, "--format", "json")
    by_case = cli(*common, "--case", "ALL prices change", "--set", "agvs.cost=2").json["scenario"]
    changes = {"quay_cranes.cost": 3.5, "import_yard_cranes.cost": 1.5, "export_yard_cranes.cost": 1.5, "agvs.cost": 2}
    by_hand = acterm.load_scenario("tianjin", changes | {"agvs.available": "14..16"}).to_dict()
    assert by_case == by_hand | {"name": "Tianjin Port: all prices change", "cases": {}}


def test_a_case_that_is_not_there_is_refused_with_those_that_are(cli):
    for command in (["fleet", "terminal-concepts"], ["calibrate", "sample-moves", "--base", "terminal-concepts"]):
        run = cli(*command, "--case", "straddles")
        assert (run.status, '"shuttle carriers"' in run.err) == (2, True)


def test_the_concepts_name_about_what_real_terminals_own():
    planned = [to_own(real, replications=4) for real in TERMINALS]
    for kind in KINDS:
        errors = [
            abs(own[kind] / int(real[kind]) - 1) for own, real in zip(planned, TERMINALS, strict=True) if real[kind]
        ]
        assert median(errors) <= 0.2, kind
