import json
from datetime import timedelta
from pathlib import Path

import pandas as pd
import pytest

import acterm
from tests.berths.by_hand import START, call
from tests.helpers import naming
from tests.investment.by_hand import DAILY, SMALL_FILE, small, small_file
from tests.investment.theory import PUBLISHED, berths_alone, capacity_error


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


def test_promises_that_no_equipment_keeps_are_named_and_leave_the_capacity_as_it_is():
    """The hasty call is as long as the others, and would need 2.5 h even with four cranes."""
    scenario, hasty = small(demand={"larger_calls": 0}), [*DAILY[:6], call(144, 300, 0, 2, vessel="Hasty")]
    found, plain = (acterm.capacity(scenario, calls, **naming((2, 4, 0, 12))) for calls in (hasty, DAILY))
    assert [(each["vessel"], each["least_hours"]) for each in found.short_promises] == [("Hasty", pytest.approx(2.5))]
    assert found.boxes_per_year == pytest.approx(plain.boxes_per_year, rel=0.02)


def test_a_mix_has_each_kind_in_its_share_of_the_boxes():
    calls = pd.DataFrame(acterm.fleet("growing-terminal", schedules=["8+12"], agvs=40).calls)
    boxes = calls["imports"] + calls["exports"]
    assert boxes[calls["vessel"].str.startswith("feeder")].sum() / boxes.sum() == pytest.approx(0.25, abs=0.003)


FEW = {"replications": 8}


def test_the_capacity_does_not_depend_on_the_demand():
    found = [acterm.capacity(small_file(f"demand.boxes={boxes}"), **FEW) for boxes in (200_000, 50_000_000, 1200)]
    assert [each.boxes_per_year for each in found] == pytest.approx([found[0].boxes_per_year] * 3, rel=1e-6)
    assert found[0].boxes_per_year == pytest.approx(400_000, rel=0.1)
    assert [each.meets_demand for each in found] == [True, False, True]


@pytest.mark.parametrize("study", [acterm.fleet, acterm.capacity, acterm.invest])
def test_a_demand_typed_in_thousands_gets_a_warning(study):
    result = study(small_file("demand.boxes=1200", "finance.years=1", "agvs.available=13..14"), replications=2)
    assert any("about one call a year" in caution for caution in result.cautions)


def test_service_need_not_fall_with_volume():
    """A call of 900 boxes gets one crane, which is slower than is promised. One of over 1,000 gets two."""
    scenario = small_file("demand.larger_calls=100%", "quay.boxes_per_crane=1000", "quay.cranes_per_call=none")
    result = acterm.capacity(scenario, **FEW)
    assert result.boxes_per_year > 200_000 * 1000 / 900
    assert (result.meets_demand, result.year, result.plan["meets_service_level"]) == (False, 2027, True)


def test_a_level_that_no_volume_meets_gives_a_reason_and_no_capacity(cli):
    run = cli("capacity", SMALL_FILE, "--set", "quay.promised_rate=100/h", "--replications", 2, "--format", "json")
    assert (run.status, run.json["boxes_per_year"], run.json["limited_by"]) == (0, None, "promises")
    slow = acterm.capacity(small_file("agvs.owned=2"), replications=2)
    assert (slow.boxes_per_year, slow.limited_by, slow.mend["meets_service_level"]) == (None, "agvs", True)


def test_too_many_replications_are_refused_before_any_work():
    steps = []
    with pytest.raises(acterm.InputError, match="--replications"):
        acterm.capacity(small_file(), replications=200_000, progress=lambda label, share: steps.append(share))
    assert not any(steps)


def test_a_full_yard_is_told_the_slots_or_the_days_that_would_do():
    """320,000 TEU that stay 4 days take 320,000 x 4 x 1.2 / (365 x 0.8) slots."""
    result = acterm.capacity(small_file("demand.teu_per_box=1.6", "yard.slots=1500", "yard.dwell=4 days"), **FEW)
    assert result.storage_mend == {"slots": 5261, "blocks": None, "dwell_days": pytest.approx(4 * 1500 / 5260.27)}


def history(hours):
    """A call a day, of 300 boxes, that really stayed so long."""
    arrivals = [START + timedelta(days=day, minutes=7 * day) for day in range(20)]
    return [{"ATA": each, "ATD": each + timedelta(hours=hours), "imports": 300, "exports": 0} for each in arrivals]


def test_a_history_allows_the_usual_waiting_on_top_of_the_work_as_it_was():
    """Calls of 10 h at even gaps do not wait until 876 come in a year."""
    scenario = berths_alone(1, 0.1, "regular", 0) | {"demand": {}}
    scenario["quay"] = {"berths": 1, "cranes_per_call": 1}
    result = acterm.capacity(scenario, history(10))
    assert (result.level_from, result.level, result.most_stay_hours) == ("history", 0.1, pytest.approx(11, rel=1e-3))
    assert result.boxes_per_year == pytest.approx(876 * 300, rel=0.005)
    assert acterm.capacity(result.to_dict()["scenario"], history(10)).level_from == "history"
    stated = acterm.capacity(acterm.load_scenario(scenario, {"quay.waiting_ratio": "10%"}), history(10))
    assert (stated.level_from, stated.most_stay_hours) == ("scenario", None)


def test_equipment_that_served_a_history_is_not_failed_by_a_slow_scenario():
    scenario = berths_alone(1, 0.1, "regular", 0) | {"demand": {}}
    scenario["quay"] = {"berths": 1, "cranes_per_call": 1}
    result = acterm.capacity(scenario, history(5))
    assert (result.meets_demand, result.most_stay_hours) == (True, pytest.approx(11, rel=1e-3))
    assert any("100% longer" in caution for caution in result.cautions)


def test_departures_with_no_room_for_chance_are_taken_as_estimates():
    """A call takes 10 h at the usual pace. Of twenty, five are promised 9 h and the others 10.5 h."""
    scenario = berths_alone(2, 0.1, "regular", 0.2) | {"demand": {"first_year": 2030, "growth": "5%"}}
    calls = [call(12 * day, 300, 0, 10.5 if day % 4 else 9) for day in range(20)]
    capacity, fleet = acterm.capacity(scenario, calls), acterm.fleet(scenario, calls, agvs=10)
    for result in (capacity, fleet):
        assert (result.level_from, len(result.short_promises)) == ("estimates", 5)
        assert result.most_stay_hours == pytest.approx(1.1 * (5 * 10 + 15 * 10.5) / 20)
    assert (capacity.meets_demand, fleet.plan["meets_service_level"]) == (True, True)
