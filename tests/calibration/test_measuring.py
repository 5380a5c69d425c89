"""What is counted in a log, on logs small or regular enough to count by hand."""

from datetime import datetime, timedelta

import numpy as np
import pytest

from acterm.calibration.fit.first_estimates import stoppages
from acterm.calibration.fit.times import Times
from acterm.calibration.measure import hours_on_duty
from acterm.calibration.measure.gaps import Gaps
from acterm.calibration.measure.layout import Cycle, Site, layout_of
from acterm.calibration.measure.visits import DOUBLE, visits_of
from acterm.records import move_log
from acterm.records.options import ReadOptions
from acterm.terminal.plan import QUAY
from tests.calibration.other_terminal import HEADERS, Terminal, records


def at(minutes):
    return datetime(2027, 3, 15, 6) + timedelta(minutes=minutes)


def visits(rows):
    return visits_of(move_log.join(move_log.read_tables([("log", rows)], ReadOptions()), ReadOptions()).moves)


def discharges(times, crane="A", vehicles=4):
    """Each is stacked 3 min later."""
    moves = [("Discharge", at(t), at(t + 3), crane, f"{crane}{n % vehicles}", f"Y{n % 2}") for n, t in enumerate(times)]
    return [dict(zip(HEADERS, move, strict=True)) for move in moves]


def test_rows_within_a_minute_are_one_twin_lift():
    rows = discharges(range(2, 42, 2))
    rows += [rows[3], rows[7] | {"Time of Fetch": at(17)}]
    found = visits(rows)
    assert sorted(found.take(found.group == QUAY).boxes) == [1] * 18 + [2] * 2
    assert layout_of(found).twin_lift == pytest.approx(4 / 22)


def test_a_long_gap_is_off_duty_and_a_shorter_one_is_not():
    """Three runs of 30 lifts of 2 min. A stoppage adds 18 min, and a break nothing."""
    times = [*range(2, 62, 2), *range(80, 140, 2), *range(302, 362, 2)]
    hours = hours_on_duty.hours_of(visits(discharges(times)), 30)
    assert hours.boxes.tolist() == [30, 21, 9, 30]
    assert hours.cranes.sum() == pytest.approx(3 * 60 + 18, abs=0.5)


def test_vehicles_are_a_time_average_though_their_names_change():
    rows = discharges(range(2, 1202, 2))
    for row in rows[300:]:
        row["Carry CHE Name"] += " night"
    hours = hours_on_duty.hours_of(visits(rows), 30)
    assert hours.vehicles.sum() / hours.minutes.sum() == pytest.approx(4, rel=0.02)


@pytest.mark.parametrize("seed", range(5))
def test_spans_against_counting_every_minute(seed):
    rng = np.random.default_rng(seed)
    start = rng.integers(0, 200, 30).astype(float)
    spans = hours_on_duty.Spans(start, start + rng.integers(1, 15, 30))
    counted = np.array([((spans.start <= t) & (t < spans.end)).sum() for t in range(240)])
    edges = np.arange(0.0, 240, 60)
    assert spans.at(np.arange(240.0)).tolist() == counted.tolist()
    assert spans.between(edges, edges + 60) == pytest.approx(counted.reshape(4, 60).sum(axis=1))
    assert spans.merged().between(edges, edges + 60) == pytest.approx((counted > 0).reshape(4, 60).sum(axis=1))


@pytest.mark.parametrize("quay", ["shared", "gangs", "per_crane"])
@pytest.mark.parametrize("yard", ["shared", "per_crane"])
def test_queues_are_told_apart(quay, yard):
    sites = layout_of(visits(records(Terminal(quay_queue=quay, yard_queue=yard), 12))).sites
    assert (sites[Site.QUAY].queue, sites[Site.YARD].queue) == (quay, yard)


@pytest.mark.parametrize("one_yard", [False, True])
def test_one_yard_or_two_and_no_double_cycles_by_chance(one_yard):
    layout = layout_of(visits(records(Terminal(one_yard=one_yard, work=(("mixed", 1.0),)), 8)))
    assert (Site.YARD in layout.sites, layout.laps[DOUBLE]) == (one_yard, 0)


def test_double_cycles_are_one_lap():
    rows = records(Terminal(work=(("double", 1.0),)), 8)
    assert layout_of(visits(rows)).laps[DOUBLE] == sum(row["Move Kind"] == "Discharge" for row in rows)


@pytest.mark.parametrize("name", ["RTG", "the vehicle's"])
def test_yard_names_that_are_no_cranes_are_left_out(name):
    rows = [row | {"Put CHE Name": name if name == "RTG" else row["Carry CHE Name"]} for row in records(Terminal(), 4)]
    assert set(visits(rows).group) == {QUAY}


@pytest.mark.parametrize(("shared", "spare"), [(False, 1), (True, 2)])
def test_vehicles_to_spare_when_a_gap_begins(shared, spare):
    """Two cranes each finish a lift every 2 min, in turn. A vehicle is there for its last 3 min of 5, so each crane
    has one or two: three in all, of which the other crane holds one."""
    time = np.concatenate([np.arange(0.0, 40, 2), np.arange(1.0, 41, 2)])
    minutes, zeros = np.tile([np.inf, *[2.0] * 19], 2), np.zeros(40, dtype=int)
    gaps = Gaps(time, np.repeat([0, 1], 20), zeros, minutes, np.full(40, 5.0), zeros)
    assert set(gaps.spare_vehicles([2.0], shared, 30)[3:15]) == {spare}


def test_stoppages_are_the_long_gaps_that_waiting_would_not_make_less_a_visit():
    times, long_gaps = Times({Cycle.SINGLE: 2.0}, {}, 3.0), np.array([10.0, 12, 14, 16] * 4)
    assert stoppages(long_gaps, 400, times, 0.01, surely=False) == pytest.approx(((16 - 4) / 800, 13 - 2))
    assert stoppages(long_gaps, 400, times, 0.03, surely=False) is None
