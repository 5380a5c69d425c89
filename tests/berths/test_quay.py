"""The rules of the quay, by formula and by simulation, where cranes never wait and so a timetable is plain."""

import numpy as np
import pandas as pd
import pytest

import acterm
from tests.berths.by_hand import call, hours_after_start, never_waiting
from tests.helpers import ROOT, counts, naming, reference

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
FAULTS = ROOT / "tests" / "records" / "faults"
LISTS = [case for case in reference("terminal.json") if "calls" in case]


@pytest.fixture(params=["buzen", "simulation"])
def fleet(request):
    def run(calls, cranes=6, settings=(), **quay):
        named = naming((cranes, 20, 20, 60)) | dict(settings)
        return acterm.fleet(never_waiting(request.param, **quay), calls, **named)

    return run


def timetable(result):
    """Berthed, first crane and left."""
    return np.array([[stay[key] for key in ("berthed", "started", "left")] for stay in result.timetable])


def near(rows):
    """A simulated call ends on a whole box."""
    return pytest.approx(np.array(rows), abs=0.04)


def test_cranes_are_dealt_in_order(fleet):
    """The second has one crane until 4 h, by when it has done 60, and then its two."""
    calls = [call(0, 240, cranes=2), call(2, 180, cranes=2), call(3, 90, cranes=1)]
    assert timetable(fleet(calls, cranes=3)) == near([[0, 0, 4], [2, 2, 6], [3, 4, 7]])


def test_one_berth_with_setup_and_a_call_with_no_boxes(fleet):
    result = fleet([call(0, 90), call(1), call(2, 30)], cranes=1, berths=1, setup="2 h")
    assert timetable(result) == near([[0, 1, 5], [5, 6, 7], [7, 8, 10]])


def test_cranes_move_on_while_a_vessel_is_still_at_its_berth(fleet):
    result = fleet([call(0, 60), call(0, 0, 60)], cranes=1, berths=2, setup="2 h")
    assert sorted(timetable(result).tolist()) == near([[0, 1, 4], [0, 3, 6]])


def test_vessels_berth_in_order_once_their_lengths_and_gaps_fit(fleet):
    """300 and 280 m fit into 600 with a gap of 20 between them. The short fourth may not pass the third."""
    calls = [call(hour, 120, length=metres) for hour, metres in ((0, 300), (1, 280), (2, 310), (3, 50))]
    result = fleet(calls, length="600 m", gap="20 m", cranes_per_call=1)
    assert timetable(result)[:, 0] == near([0, 1, 5, 5])
    assert timetable(fleet(calls, length="600 m", gap="21 m", cranes_per_call=1))[:, 0] == near([0, 4, 8, 8])
    assert timetable(fleet(calls, length="2000 m", berths=2, cranes_per_call=1))[:, 0] == near([0, 1, 4, 5])


def test_a_call_with_no_length_takes_the_median(fleet):
    calls = [call(0, 120, length=100), call(9, 120, length=400), call(20, 120, length=350), call(21, 120, length=None)]
    result = fleet(calls, length="700 m", cranes_per_call=1)
    assert result.calls[3]["berth_wait_hours"] == pytest.approx(3, abs=0.04)
    assert any("taken to be 350 m long" in note for note in result.notes)


@pytest.mark.parametrize(("boxes", "intensity"), [(300, 2.6), (900, 3.1), (1500, 3.6), (3000, 3.6)])
def test_crane_intensity_is_the_mean_cranes_on_a_vessel(fleet, boxes, intensity):
    result = fleet([call(0, boxes)], crane_intensity={300: 2.6, 1500: 3.6})
    assert result.calls[0]["hours"] == pytest.approx(boxes / 30 / intensity, rel=0.015)
    assert result.plan["crane_intensity"] == pytest.approx(intensity, rel=0.015)


def test_a_crane_that_is_given_up_goes_to_the_vessel_that_waits(fleet):
    """With 2.5, three cranes do 3 * 0.5 / 2.5 of 450 laps in 3 h."""
    result = fleet([call(0, 450, cranes=2.5), call(1, 30, cranes=1)], cranes=3)
    assert timetable(result) == pytest.approx(np.array([[0, 0, 6], [1, 3, 4]]), abs=0.4)
    capped = fleet([call(0, 450, cranes=2.5)], cranes_per_call=2)
    assert capped.calls[0]["hours"] == pytest.approx(7.5, abs=0.04)


def test_a_promised_rate_makes_a_departure(fleet):
    calls = [call(0, 300), call(50, 300, stay=30)]
    late = [fleet(calls, cranes=1, setup="1 h", promised_rate=rate).calls for rate in ("29/h", "40/h")]
    assert [[each["on_time"] for each in found] for found in late] == [[True, True], [False, True]]
    assert late[1][0]["late_hours"] == pytest.approx(11 - 8.5, abs=0.04)


def test_the_spread_of_calls_is_a_gamma_factor(fleet):
    """A cv of 100% is the exponential distribution, so a promise of twice the mean is kept in 1 - e^-2."""
    result = fleet([call(0, 60, stay=4)], cranes=1, settings={"replications": 4000}, call_spread="100%")
    assert result.plan["on_time_share"] == pytest.approx(1 - np.exp(-2), abs=0.02)
    assert result.calls[0]["hours"] == pytest.approx(2, rel=0.05)


def test_a_calls_pace_holds_for_its_stoppages_too():
    scenario = acterm.load_scenario(
        never_waiting("simulation", call_spread="100%"), {"quay_cranes.stops": {"every": "4 min", "time": "4 min"}}
    )
    result = acterm.fleet(scenario, [call(0, 300, stay=40)], **naming((1, 20, 20, 60)), replications=2000)
    assert result.plan["on_time_share"] == pytest.approx(1 - np.exp(-2), abs=0.025)


def test_actual_times_are_observations_and_no_promises(fleet):
    calls = [call(0, 300, stay=8), call(30, 300, stay=13), call(60, 0, stay=40)]
    result = fleet(calls, cranes=1, settings={"times": "actual"})
    assert (result.measure, result.level, result.plan["on_time_share"]) == ("mean_stay", 10.5, None)
    assert (result.plan["mean_stay_hours"], result.plan["meets_service_level"]) == (pytest.approx(10, abs=0.04), True)
    assert [each["real_hours"] for each in result.calls] == [8, 13, None]


def test_the_occupancy_of_the_quay(fleet):
    result = fleet([call(0, 120, stay=10, length=300)], cranes=1, length="600 m", gap="0 m")
    assert result.plan["quay_occupancy"] == pytest.approx(300 * 4 / (600 * 10), abs=0.003)


def test_a_plan_that_is_on_time_by_minutes_is_tried_under_a_spread(fleet):
    result = fleet([call(24 * day, 300, stay=10.1) for day in range(9)], cranes=1)
    assert (result.plan["on_time_share"], result.under_spread["on_time_share"]) == (1, pytest.approx(0.55, abs=0.07))


@pytest.mark.parametrize(("case", "method"), [*((case, "simulation") for case in LISTS), (LISTS[0], "buzen")])
def test_lists_match_a_second_simulator(case, method):
    scenario = acterm.load_scenario(case["scenario"], {"method": method})
    result = acterm.fleet(scenario, case["calls"], **naming(case["plan"]))
    stays = [each["wait_hours"] + each["hours"] for each in result.calls]
    assert (stays, result.approximate) == (
        pytest.approx(case["hours_in_port"], rel=0.02 + 0.03 * (method == "buzen")),
        method == "buzen",
    )


def test_of_equal_arrivals_the_earlier_promise_goes_first_in_any_order_of_rows():
    rows = pd.read_csv(FAULTS / "calls-tied.csv")
    first, swapped = (acterm.fleet("berth-plan", each) for each in (rows, rows[::-1]))
    assert (counts(first.plan), first.calls) == (counts(swapped.plan), swapped.calls)
    assert [each["vessel"] for each in first.calls] == ["Birch", "Alder"]
    assert hours_after_start(first.calls[0]["berthed"]) == hours_after_start(first.calls[0]["arrival"])


def test_a_waiting_ratio_is_said_not_to_see_slow_work(cli):
    run = cli("fleet", "berth-plan", FAULTS / "calls-slow.csv", "--set", "quay.berths=1", "--schedule", "3+4+4")
    assert all(text in run.words for text in ("does not see slow work", "quay.promised_rate"))
