"""Lists in the shapes that terminals publish. All are made up."""

from datetime import datetime
from pathlib import Path

import pytest

from acterm.errors import InputError, Question
from acterm.records.calls import read_calls
from acterm.records.options import read_options
from tests.helpers import ROOT

FAULTS = ROOT / "tests" / "records" / "faults"
TABLE = "<table><tr><th>ETA<th>Discharge<th>Load<tr><td>2027-03-14 06:00<td>{}<td>6</table>"


def read(*lines, **arguments):
    Path("calls.csv").write_text("\n".join(lines), "utf-8")
    return read_calls("calls.csv", read_options(arguments))


def boxes(listed):
    return [(call.imports, call.exports) for call in listed.calls]


@pytest.mark.parametrize(
    ("name", "total"),
    [("restows.csv", 3200), ("web-page.xls", 1500), ("three-counts.csv", 2320), ("status-codes.csv", 1800)],
)
def test_a_terminals_own_download_gives_all_its_boxes(name, total):
    assert sum(call.boxes for call in read_calls(FAULTS / f"calls-{name}").calls) == total


def test_every_unused_column_of_counts_is_named(cli):
    header = "ETA,Discharge,Load,Umstauer,Voyage,,Cut-off,Draught,Spare"
    listed = read(header, "2027-03-14 06:00,5,6,20,012W,7,2027-03-13,11.5,", "2027-03-15 06:00,5,6,-,013E,8,,12.2,")
    assert listed.read["unused_counts"] == ["Umstauer", "column F"]
    run = cli("fleet", "berth-plan", "calls.csv", "--schedule", "3+4+4", "--agv", 14)
    assert "with counts, which are not used: Umstauer, column F." in run.words


@pytest.mark.parametrize("start", ["<link rel=x>", "<form><center>", " " * 300 + "<p>Plan</p>", "<title>A</title>"])
def test_a_web_page_may_start_with_any_tag(start):
    assert boxes(read(start + TABLE.format("5<script>var n = 1;</script>"))) == [(5, 6)]


def test_a_web_page_with_strikes_says_that_they_cannot_be_seen():
    assert "struck-out rows cannot be seen" in read(TABLE.format("<del>5</del>")).notes[0]
    assert not read(TABLE.format(5)).notes


@pytest.mark.parametrize(
    ("header", "cell", "expected"),
    [
        ("Load/Discharge", "400/500", (500, 400)),
        ("Moves (Disch / Load / Restow)", "500 / 400 / 20", (510, 410)),
        ("양하/적하/S/H", "500/400/20", (510, 410)),
        ("Disch|Load", "500|400", (500, 400)),
    ],
)
def test_counts_in_one_cell_are_split_in_the_headers_order(header, cell, expected):
    assert boxes(read(f"ETA,{header},Vessel", f"2027-03-14 06:00,{cell},Ada")) == [expected]


def test_counts_in_one_cell_under_a_header_of_two_rows():
    assert boxes(read("ETA,Moves", ",Disch/Load", "2027-03-14 06:00,500/400")) == [(500, 400)]


@pytest.mark.parametrize("header", ["TEU (Disch/Load)", "Disch/Load (TEU)", "Disch/Load TEU"])
def test_a_unit_holds_for_all_the_counts_in_one_cell(header):
    assert boxes(read(f"ETA,{header}", "2027-03-14 06:00,500/400", teu_factor=2)) == [(250, 200)]


@pytest.mark.parametrize("cell", ["500", "500/400", "500/400/20/1"])
def test_a_cell_with_too_few_or_too_many_counts_is_faulty(cell):
    with pytest.raises(InputError, match=r"calls.csv:3: .*not 3 counts"):
        read("ETA,Disch/Load/Shift", "2027-03-14 06:00,5/6/0", f"2027-03-15 06:00,{cell}")


@pytest.mark.parametrize(
    ("header", "cancelled", "kept"),
    [
        ("Status", "Blank", "Blanket booking"),
        ("Status", "blank sailing (weather)", "Planned"),
        ("Remarks", "Cancelled by the line", "Skipper changes"),
        ("Statut", "OMIT", "ADHO"),
        ("Code", "ＯＭＩＴ", "ＯＫ"),
        ("Code", "BLNK", "Blank & Sons"),
        ("Omitted", "Y", "N"),
        ("Status,Remarks", "Planned,omitted", "Planned,"),
    ],
)
def test_a_cancelled_call_is_known_by_its_header_or_its_value(header, cancelled, kept):
    lines = (f"ETA,Discharge,Load,{header}", f"2027-03-14 06:00,1,2,{cancelled}", f"2027-03-15 06:00,3,4,{kept}")
    listed = read(*lines)
    assert (boxes(listed), listed.read["left_out"]) == ([(3, 4)], {"cancelled": 1})
    assert boxes(read(*lines, columns={"status": None})) == [(1, 2), (3, 4)]


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("exports-only.csv", '--column "imports=none"'),
        ("tons.csv", '--column "arrival=Date Accostage" --column "imports=HEADER" --column "exports=HEADER"'),
    ],
)
def test_no_number_is_taken_for_boxes_by_its_cells_alone(name, options):
    with pytest.raises(Question) as refusal:
        read_calls(FAULTS / f"calls-{name}")
    assert refusal.value.options == options


@pytest.mark.parametrize(("cell", "guess"), [("500", "Planned discharge"), ("north", "none")])
def test_a_guess_needs_both_its_header_and_its_cells(cell, guess):
    with pytest.raises(Question) as refusal:
        read("Service,ETA,Planned discharge,Load", f"410,2027-03-14 06:00,{cell},400")
    assert refusal.value.options == f'--column "imports={guess}"'


@pytest.mark.parametrize("pattern", ["%-d|%-m|%Y %-H:%M", "%#d|%#m|%Y %#H:%M", "%d|%m|%Y %R"])
def test_a_date_pattern_may_have_the_flags_that_write_it(pattern):
    listed = read("ETA,Discharge,Load", "3|4|2027 6:05,1,2", date_format=pattern)
    assert listed.calls[0].arrival == datetime(2027, 4, 3, 6, 5)
