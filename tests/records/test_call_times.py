"""Planned or actual: one reading of a list, whichever command asks."""

from datetime import datetime, timedelta

import numpy as np
import pytest

from acterm.records.calls import read_calls
from acterm.records.options import options_given, read_options

START = datetime(2027, 3, 1)


def rows(count, arrival_step, departure_step, headers=("Arrival", "Departure"), seed=1):
    """Times at random, kept to steps of so many minutes."""
    random, made = np.random.default_rng(seed), []
    for day in range(count):
        arrival, departure = day * 1440 + random.integers(600), day * 1440 + 700 + random.integers(700)
        minutes = (arrival // arrival_step * arrival_step, departure // departure_step * departure_step)
        times = [START + timedelta(minutes=int(each)) for each in minutes]
        made.append({**dict(zip(headers, times, strict=True)), "Discharge": 400, "Load": 300})
    return made


@pytest.mark.parametrize("prefer", ["planned", "actual"])
@pytest.mark.parametrize(
    ("calls", "kind"),
    [
        (rows(200, 1, 1), "actual"),
        (rows(9, 1, 1), "planned"),
        (rows(10, 6, 60), "actual"),
        (rows(30, 10, 10), "actual"),
        (rows(30, 60, 60), "planned"),
        (rows(30, 15, 30), "planned"),
        (rows(4, 5, 60), "planned"),
        (rows(30, 60, 60)[1:] + rows(1, 1, 1), "planned"),
        ([row | {"Departure": row["Arrival"] + timedelta(hours=18)} for row in rows(30, 1, 1)], "planned"),
    ],
)
def test_where_headers_say_neither_the_minutes_decide_and_a_note_says_so(calls, kind, prefer):
    listed = read_calls(calls, prefer=prefer)
    assert (listed.times, listed.read["times"]) == (kind, kind)
    assert f"taken as {kind}, as {listed.read['times_reason']}" in listed.notes[0]


@pytest.mark.parametrize(
    ("headers", "step", "kind"),
    [
        (("ETA", "ETD"), 1, "planned"),
        (("접안예정일시", "출항예정일시"), 1, "planned"),
        (("Arrival (scheduled)", "Departure (scheduled)"), 1, "planned"),
        (("ATA", "ATD"), 60, "actual"),
        (("ATA", "Departure"), 60, "actual"),
        (("Arrival (actual)", "Departure (actual)"), 60, "actual"),
    ],
)
def test_headers_go_before_the_minutes_and_the_option_before_both(headers, step, kind):
    calls = rows(20, step, step, headers)
    assert [read_calls(calls, prefer=each).times for each in ("planned", "actual")] == [kind, kind]
    assert read_calls(calls).notes == []
    for asked in ("planned", "actual"):
        assert read_calls(calls, read_options({"times": asked})).times == asked


@pytest.mark.parametrize("others", [("ATA", "ATD"), ("Arrival", "Departure")])
def test_of_both_kinds_the_preferred_is_read_and_the_other_named(others):
    both = [a | b for a, b in zip(rows(3, 60, 60, ("ETA", "ETD")), rows(3, 30, 30, others, 2), strict=True)]
    planned, actual = (read_calls(both, prefer=each) for each in ("planned", "actual"))
    assert (planned.times, planned.calls[0].arrival) == ("planned", both[0]["ETA"])
    assert (actual.times, actual.calls[0].arrival) == ("actual", both[0][others[0]])
    assert "ETA and ETD are not used" in " ".join(actual.notes)


def test_options_are_named_as_they_are_typed():
    given = {"columns": {"a": "b"}, "from_": "2027-01-01", "date_format": "dmy", "sheet": None, "seed": 3}
    assert options_given(given) == ["--column", "--from", "--date-format"]
