"""Dates are written by strftime, and must come back as the datetimes that they were made from."""

import random
import string
from datetime import datetime, timedelta

import pytest

from acterm import InputError
from acterm.tables import timestamps
from acterm.tables.columns import TableOptions, WantedColumn
from acterm.tables.reader import read_table

COLUMNS = [WantedColumn("when", "time"), WantedColumn("what", "text")]
DAYS = "%Y-%m-%d %Y/%m/%d %d/%m/%Y %m/%d/%Y %d.%m.%Y %d-%b-%y %d-%b-%Y %d/%m/%y %Y%m%d %Y年%m月%d日".split()  # noqa: SIM905
DAYS += ["%d %B %Y", "%b %d, %Y", "%a %d %b %Y"]
CLOCKS = [" %H:%M", " %H:%M:%S", " %H%M", " %I:%M %p", " %I:%M:%S %p", "T%H:%M:%S", " %H:%M:%S.%f", " %H:%M:%SZ"]


def read(cells, date_format=None):
    rows = [{"when": cell, "what": "move"} for cell in cells]
    return read_table(rows, COLUMNS, TableOptions(date_format=date_format)).times("when")[0].tolist()


@pytest.mark.parametrize("seed", range(8))
def test_any_spelling_gives_the_same_times(seed):
    rng = random.Random(seed)
    for day in DAYS:
        pattern = day + rng.choice(CLOCKS)
        start = datetime(rng.randint(2015, 2040), rng.randint(1, 12), rng.randint(1, 28))
        times = [start + timedelta(days=n, minutes=rng.randrange(1440)) for n in range(35)]
        rng.shuffle(times)
        case = rng.choice([str, str.upper, str.lower])
        assert read([case(each.strftime(pattern)) for each in times]) == times, pattern


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        (45000.75, datetime(2023, 3, 15, 18)),
        ("45000,75", datetime(2023, 3, 15, 18)),
        (1_700_000_000, datetime(2023, 11, 14, 22, 13, 20)),
        ("2027-03-15 24:00", datetime(2027, 3, 16)),
        ("15 März 2027 12:05 AM", datetime(2027, 3, 15, 0, 5)),
        ("2027. 3. 15. 오후 1:05", datetime(2027, 3, 15, 13, 5)),
    ],
)
def test_rarer_spellings(cell, expected):
    assert read([cell]) == [expected]


def test_a_change_to_summer_time_leaves_no_gap():
    before, after = read(["2027-03-28T01:59:00+01:00", "2027-03-28T03:01:00+02:00"])
    assert after - before == timedelta(minutes=2)


def test_two_readings_ask_for_the_option_which_then_decides():
    cells = ["03/04/2027 23:50", "04/04/2027 00:10"]
    with pytest.raises(InputError, match=r"3 April 2027 or 4 March 2027.*--date-format dmy"):
        read(cells)
    assert read(cells, "dmy")[0] == datetime(2027, 4, 3, 23, 50)
    assert read(cells, "%m/%d/%Y %H:%M")[0] == datetime(2027, 3, 4, 23, 50)


@pytest.mark.parametrize(
    ("cells", "date_format", "cause"),
    [
        (["17:59"], None, "time of day with no date"),
        (["soon"], None, "is not a date"),
        (["31/02/2027 10:00"], None, "is not a date"),
        (["25/03/2027 10:00"], "mdy", "does not fit --date-format"),
        (["25/03/2027 10:00"], "hh:mm", "order of day, month and year"),
        ([datetime(2027, 12, 3), "13/03/2027 10:00"], None, "day and month swapped"),
    ],
)
def test_what_is_no_date_says_why(cells, date_format, cause):
    with pytest.raises(InputError, match=cause):
        read(cells, date_format)


@pytest.mark.parametrize("seed", range(4))
def test_a_mangled_date_is_a_real_time_or_none(seed):
    rng, letters, survivors = random.Random(seed), string.digits * 3 + "/-:.,+ TZapm²٣５年\0", 0
    for _ in range(2000):
        text = list(datetime(2027, 3, 15, 17, 59).strftime(rng.choice(DAYS) + rng.choice(CLOCKS)))
        for _ in range(rng.randint(1, 4)):
            place = rng.randrange(len(text))
            text[place : place + rng.randint(0, 2)] = rng.choices(letters, k=rng.randint(0, 2))
        if moment := timestamps.read("".join(text)):
            survivors += 1
            assert 0 <= moment.seconds <= timestamps.DAY
            assert all(0 <= day < 366 * 230 for day in moment.days if day is not None)
    assert 100 < survivors < 1900


@pytest.mark.parametrize("pattern", ["%Y-%m-%d", "%m/%d/%Y", "%d/%m/%Y", "%d/%m/%y"])
@pytest.mark.parametrize(("start", "hours"), [(datetime(2027, 4, 12, 20), 12), (datetime(2027, 3, 13, 20), 11)])
def test_a_regions_offset_is_that_of_the_day_that_is_read(pattern, start, hours):
    """New York's clocks go forward on 14 March 2027. Read the other way round, 04/12 would be in winter."""
    times = [start, start + timedelta(hours=12)]
    before, after = read([f"{each:{pattern} %H:%M} America/New_York" for each in times])
    assert after - before == timedelta(hours=hours)


def test_the_hour_that_comes_twice_gets_a_note():
    table = read_table([{"when": "2027-10-31 02:30 Europe/Berlin", "what": "move"}], COLUMNS)
    table.times("when")
    assert "clocks change, and is taken to be in UTC+2" in table.notes[0]
