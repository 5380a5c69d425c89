"""A fit's doubt in the answers, against the same studies of each refit written out as a scenario."""

import pytest

import acterm
from tests.berths.by_hand import call
from tests.helpers import naming
from tests.studies.true_ranges import held

SLOW, FAST = {"travel.quay_to_import": "5 min"}, {"travel.quay_to_import": "2.5 min"}
CALLS = [call(30 * day, 900, 300, 14 + day) for day in range(5)]


def fitted(name, **changes):
    scenario = acterm.load_scenario(name, changes).to_dict()
    figures = {"travel.quay_to_import": scenario["travel"]["quay_to_import"]}
    return scenario | {"calibration": {"fitted": figures, "refits": {"slow": SLOW, "fast": FAST}}}


def cranes_of(plan):
    return {"schedules": naming(plan)["schedules"]}


def test_solve():
    result = acterm.solve(fitted("tianjin"))
    refits = [acterm.load_scenario("tianjin", each | {"agvs.available": 99}) for each in (FAST, SLOW)]
    assert result.fit_range == {
        "hours": pytest.approx([acterm.sweep(each, **naming(result.plan)).plans[0]["hours"] for each in refits]),
        "agvs": [
            min(plan["agvs"] for plan in acterm.sweep(each, **cranes_of(result.plan)).plans if plan["meets_deadline"])
            for each in refits
        ],
    }
    assert acterm.solve("tianjin").fit_range is None
    assert "{} to {} vehicles would be needed".format(*result.fit_range["agvs"]) in result._repr_html_()


def test_fleet():
    result = acterm.fleet(fitted("berth-plan"), CALLS)
    refits = [acterm.load_scenario("berth-plan", each) for each in (FAST, SLOW)]
    assert result.fit_range == {
        "hours": pytest.approx(
            [acterm.fleet(each, CALLS, **naming(result.plan)).plan["port_hours"] for each in refits]
        ),
        "agvs": [acterm.fleet(each, CALLS, **cranes_of(result.plan)).plan["agvs"] for each in refits],
    }
    assert acterm.fleet("berth-plan", CALLS).fit_range is None


def test_capacity_and_invest():
    short = {"finance.years": 2}
    refits = [acterm.load_scenario("growing-terminal", each | short) for each in (SLOW, FAST)]
    scenario = fitted("growing-terminal", **short)
    volumes = [acterm.capacity(each, CALLS).boxes_per_year for each in refits]
    assert acterm.capacity(scenario, CALLS).fit_range["boxes_per_year"] == pytest.approx(volumes, rel=0.02)
    costs = sorted(acterm.invest(each).present_cost for each in refits)
    assert acterm.invest(scenario).fit_range["present_cost"] == pytest.approx(costs)


@pytest.mark.parametrize("seed", [0, 2])
def test_the_range_of_a_real_fit_holds_the_truth(seed):
    assert [(holds, 0.01 < width < 0.3) for holds, width in held(seed)] == [(True, True)] * 2


def test_a_sweep_marks_plans_outside_the_log(cli):
    seen = ("--set", "calibration={fewest_agvs_per_crane: 4, most_agvs_per_crane: 6}")
    run = cli("sweep", "tianjin", *seen, "--schedule", "2+2+2", "--agv", "2,10,30", "--format", "json")
    assert [plan.get("extrapolated") for plan in run.json["plans"]] == [True, False, True]
    files = [word for ending in ("html", "xlsx", "csv") for word in ("-o", f"a.{ending}")]
    assert "?: outside the move log's range" in cli("sweep", "tianjin", *seen, *files).words
