"""Which column is read, where several headers fit."""

from datetime import datetime

import pytest

from acterm.tables.columns import TableOptions, WantedColumn
from acterm.tables.header_words import AmountWords
from acterm.tables.reader import read_table

FRUIT = AmountWords(other_units=(("crates", "crates"),), splits=("red|green",), whole="total")
COLUMNS = [
    WantedColumn("picked", "time", ["harvest", "gathered"]),
    WantedColumn("apples", "count", ["fruit", "crop"], unit_words=("pcs",), amount=FRUIT),
]
WHEN = datetime(2027, 9, 20, 6)


def read(row, **options):
    table = read_table([row, row], COLUMNS, TableOptions(**options))
    return table.times("picked")[0][0].item(), table.counts("apples")[0], table.notes


@pytest.mark.parametrize("other", [6, "morning", "06:00", ""])
def test_a_header_over_no_dates_gives_way_to_the_next(other):
    when, _, notes = read({"Harvest": other, "Gathered": WHEN, "Fruit": 5})
    assert (when, notes) == (WHEN, ["the table: Harvest holds no dates, so picked is read from Gathered."])


@pytest.mark.parametrize("other", ["yes", WHEN, ""])
def test_a_header_over_no_counts_gives_way_to_the_next(other):
    _, apples, notes = read({"Harvest": WHEN, "Fruit": other, "Crop": "12 pcs"})
    assert (apples, notes) == (12, ["the table: Fruit holds no counts, so apples is read from Crop."])


def test_a_column_that_the_user_names_never_gives_way():
    table = read_table([{"Harvest": WHEN, "Fruit": "yes", "Crop": 12}], COLUMNS, TableOptions({"apples": "Fruit"}))
    assert table.headers["apples"] == "Fruit"


@pytest.mark.parametrize("clock", [6, "06", 6.0, "06:00", "0600", 0.25])
def test_a_date_goes_with_the_time_or_the_hour_beside_it(clock):
    assert read({"Harvest date": "2027-09-20", "Harvest hour": clock, "Fruit": 5}) == (WHEN, 5, [])


def test_an_amounts_parts_are_added_unless_there_is_a_total():
    parts = {"Harvest": WHEN, "Fruit (crates)": 1, "Fruit red": 3, "Fruit green": 4}
    assert [read(row)[1] for row in (parts, parts | {"Total fruit": 9})] == [7, 9]
