import json
from pathlib import Path

import pandas as pd
import pytest

import acterm
from benchmarks.investment import PUBLISHED, berths_alone, capacity_error
from tests.berths.by_hand import call
from tests.helpers import naming
from tests.investment.by_hand import DAILY, small


def test_against_m_d_1():
    assert abs(capacity_error(1, 0.5, 0.5 / (2 * (1 - 0.5)), "random", 0)) < 0.03


@pytest.mark.parametrize(("arrivals", "berths", "occupancy"), [("erlang2", 3, 0.7), ("random", 2, 0.6)])
def test_against_the_published_table(arrivals, berths, occupancy):
    assert abs(capacity_error(berths, occupancy, PUBLISHED[arrivals][berths, occupancy], arrivals, 0.707)) < 0.03


def test_a_list_is_served_until_its_calls_run_into_each_other():
    """Calls of 10 h are promised 10.01 h, so no more than 876 can come in a year."""
    scenario = berths_alone(1, 0.1, "regular", 0) | {"demand": {"first_year": 2030, "growth": "10%", "teu_per_box": 2}}
    result = acterm.capacity(scenario, [call(24 * day, 300, 0, 10.01) for day in range(7)])
    assert (result.boxes_per_year, result.demand_boxes) == (pytest.approx(876 * 300, rel=0.005), 365 * 300)
    assert (result.teu_per_year, result.year) == (2 * result.boxes_per_year, 2040)  # 1.1 ** 9 < 2.4 < 1.1 ** 10
    assert any("7.0 days stand for a year" in note for note in result.notes)


def test_storage():
    yard = {"slots": 1000, "dwell": "5 days", "fill": "70%", "peak": 1.25}
    scenario = small(yard=yard, demand={"transshipment": "100%", "larger_calls": 0})
    result = acterm.capacity(scenario, DAILY, **naming((2, 4, 0, 12)))
    teu = 1000 * 0.7 * 365 / (5 * 1.25 * 0.5)
    assert (result.elements["storage"], result.teu_per_year) == pytest.approx((teu, teu))
    assert (result.limited_by, result.year, result.meets_demand) == ("storage", 2030, False)
    usual = acterm.capacity(small(yard={"slots": 1000, "dwell": "5 days"}), DAILY)
    assert usual.elements["storage"] == pytest.approx(1000 * 0.8 * 365 / (5 * 1.2))


@pytest.mark.parametrize(
    ("plan", "least"), [((1, 5, 0, 14), "quay_cranes"), ((4, 1, 0, 14), "yard_cranes"), ((4, 5, 0, 4), "agvs")]
)
def test_the_least_element_is_the_group_that_is_short(plan, least):
    """One crane moves 30 boxes an hour, and so do 4 AGVs that never wait."""
    result = acterm.capacity(small(quay={"berths": 9}, demand={"larger_calls": 0}), DAILY, **naming(plan))
    assert (result.limited_by, result.elements["storage"]) == (least, None)
    assert 365 * 300 * 1.5 < result.teu_per_year <= result.elements[least] <= 30 * 8760 * 1.5


def test_fleet_agrees_on_both_sides_of_the_capacity():
    scenario = small(
        demand={"larger_calls": "40%"}, agvs={"owned": 10, "availability": "75%"}, quay_cranes={"owned": 2}
    )
    result = acterm.capacity(scenario, DAILY)
    assert (result.equipment["agvs"], result.equipment["quay_cranes"]) == (7, 2)

    def serves(factor):
        grown = acterm.load_scenario(scenario, {"demand.boxes": round(factor * result.boxes_per_year)})
        return acterm.fleet(grown, DAILY, year=2030, **naming(result.equipment)).plan["meets_service_level"]

    assert (serves(0.995), serves(1.02)) == (True, False)


def test_a_terminal_that_already_fails_is_told_what_would_mend_it():
    result = acterm.capacity(small(), DAILY)
    assert (result.meets_demand, result.mend["meets_service_level"]) == (False, True)
    assert acterm.fleet(small(), DAILY, **naming(result.mend)).plan["on_time_share"] == 1


def test_every_medium(cli):
    files = [word for ending in ("json", "csv", "xlsx", "html", "svg") for word in ("-o", f"a.{ending}")]
    run = cli("capacity", "growing-terminal", "--replications", 5, *files)
    found, rows = json.loads(Path("a.json").read_text("utf-8")), pd.read_csv("a.csv", index_col="element")
    assert (run.status, rows["teu_per_year"]["terminal"]) == (0, pytest.approx(found["teu_per_year"]))
    assert f"{found['teu_per_year']:,.0f}" not in run.words  # It is not known to a box.
    assert "TEU" in Path("a.svg").read_text("utf-8")


def test_promises_that_no_equipment_keeps_are_not_blamed_on_an_element(cli):
    run = cli("capacity", "growing-terminal", "sample-calls")
    assert all(text in run.words for text in ("at any volume", "No one element", "demand.larger_calls=0"))
    assert "--times actual" not in run.err


def test_a_mix_has_each_kind_in_its_share_of_the_boxes():
    calls = pd.DataFrame(acterm.fleet("growing-terminal", schedules=["8+12"], agvs=40).calls)
    boxes = calls["imports"] + calls["exports"]
    assert boxes[calls["vessel"].str.startswith("feeder")].sum() / boxes.sum() == pytest.approx(0.25, abs=0.003)
