from datetime import datetime, timedelta
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from acterm import InputError
from acterm.records.calls import MOST_CALLS, read_calls
from acterm.records.options import ReadOptions

HEADER = "Vessel,ETA,ETD,Discharge,Load,Shifts,Cranes"
GOOD = "Ada,2027-03-01 02:00,2027-03-01 20:00,980,760,21,4"
ADA = ("Ada", datetime(2027, 3, 1, 2), datetime(2027, 3, 1, 20), 990.5, 770.5, 4)


def saved(*lines, encoding="utf-8"):
    Path("calls.csv").write_text("\n".join(lines) + "\n", encoding)
    return "calls.csv"


def facts(listed):
    return [(c.vessel, c.arrival, c.departure, c.imports, c.exports, c.cranes) for c in listed.calls]


def test_calls_come_in_order_of_arrival_with_half_their_shifts_each_way():
    listed = read_calls(saved(HEADER, ",2027-03-02 09:00,TBA,0,0,,", GOOD))
    assert facts(listed) == [ADA, ("call 2", datetime(2027, 3, 2, 9), None, 0, 0, None)]
    assert ([call.place for call in listed.calls], listed.notes) == (["calls.csv:3", "calls.csv:2"], [])


def test_every_kind_of_table_gives_the_same_calls():
    row = dict(zip(HEADER.split(","), (*ADA[:3], 980, "760", 21, 4), strict=True))
    book = openpyxl.Workbook()
    for cells in (["Berth plan"], [], list(row), list(row.values()), ["Total", None, None, 980, 760]):
        book.active.append(cells)
    book.save("calls.xlsx")
    german = saved(HEADER.replace(",", ";"), "Ada;01.03.2027 02:00;01.03.2027 20:00;980;760;21;4", encoding="utf-16")
    for source in ("calls.xlsx", Path("calls.xlsx"), german, [row], pd.DataFrame([row])):
        assert facts(read_calls(source, ReadOptions(date_format="dmy" if source is german else None))) == [ADA]


def test_a_data_frames_gaps_are_blanks():
    frame = pd.read_csv(saved(HEADER, GOOD, ",2027-03-02 09:00,,5,0,,"), parse_dates=["ETA", "ETD"])
    assert facts(read_calls(frame)) == [ADA, ("call 2", datetime(2027, 3, 2, 9), None, 5, 0, None)]


def test_other_headers_are_listed_and_can_be_named():
    path = saved("선명,도착,양하,적하", "한진,2027-03-01 02:00,5,6")
    with pytest.raises(InputError, match=r"(?s)--column \"arrival=도착"):
        read_calls(path)
    columns = {"vessel": "선명", "arrival": "도착", "imports": "양하", "exports": "적하"}
    assert facts(read_calls(path, ReadOptions(columns))) == [("한진", ADA[1], None, 5, 6, None)]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("Bo,2027-03-02 09:00,2027-03-02 08:00,1,1,,", "ETD: 2027-03-02 08:00 is before the arrival"),
        ("Bo,2027-03-02 09:00,,,1,,", "Discharge: is missing"),
        ("Bo,2027-03-02 09:00,,1,-4,,", "Load: -4 is negative"),
        ("Bo,2027-03-02 09:00,,1,1,-2,", "Shifts: -2 is negative"),
        ("Bo,2027-03-02 09:00,,many,1,,", "Discharge: many is not a count"),
        ("Bo,2027-03-02 09:00,,1.5,1,,", "Discharge: 1.5 is not a whole number"),
        ("Bo,2027-03-02 09:00,,2000000,1,,", "past the limit"),
        ("Bo,2027-03-02 09:00,,1,1,,0", "Cranes: 0 leaves its boxes without a crane"),
        ("Bo,,2027-03-02 09:00,1,1,,", "ETA: is missing"),
        ("Bo,2027-02-30 09:00,,1,1,,", "ETA: 2027-02-30 09:00 is not a date"),
        ("Bo,2027-03-02 09:00,soon,1,1,,", "ETD: soon is not a date"),
        ("ADA,2027-03-01 02:00,,1,1,,", "repeats the call of calls.csv:2"),
    ],
)
def test_a_faulty_row_is_named(row, cause):
    with pytest.raises(InputError) as fault:
        read_calls(saved(HEADER, GOOD, row, GOOD.replace("Ada", "Cy")))
    (problem,) = fault.value.problems
    assert problem.startswith("calls.csv:3: ")
    assert cause in problem


def test_all_faulty_rows_are_named_at_once():
    rows = [
        {"arrival": f"2027-03-0{day} 02:00", "imports": count, "exports": 1}
        for day, count in enumerate((-1, 1, None), 1)
    ]
    with pytest.raises(InputError) as fault:
        read_calls(rows)
    assert [each.partition(":")[0] for each in fault.value.problems] == ["the calls, row 1", "the calls, row 3"]


def test_a_date_that_nothing_settles_is_asked_about():
    path = saved("ETA,Discharge,Load", "03/04/2027 10:00,1,1")
    with pytest.raises(InputError, match=r"calls.csv:2: 03/04/2027 10:00 can be .* --date-format dmy"):
        read_calls(path)
    assert [read_calls(path, ReadOptions(date_format=order)).calls[0].arrival.month for order in ("dmy", "mdy")] == [
        4,
        3,
    ]


def test_a_departure_can_settle_the_order_of_day_and_month():
    listed = read_calls(saved("ETA,ETD,Discharge,Load", "12/03/2027 10:00,01/04/2027 10:00,1,1"))
    assert listed.calls[0].stay == timedelta(days=20)
    assert "--date-format" in listed.notes[0]


@pytest.mark.parametrize(
    ("row", "doubt"),
    [
        ("Bo,2027-03-02 09:00,2028-03-02 20:00,1,1,,", "is to stay more than 30 days"),
        ("Bo,2028-03-02 09:00,,1,1,,", "no vessel arrives in the 367 days"),
        ("Ada,2027-03-01 09:00,,1,1,,", "arrives before it is due to leave"),
    ],
)
def test_likely_slips_are_noted(row, doubt):
    (note,) = read_calls(saved(HEADER, GOOD, row)).notes
    assert note.startswith("calls.csv:3: ")
    assert doubt in note


def test_dates_alone_and_rows_left_out_are_noted():
    rows = ("Ada,2027-03-01 02:00,2027-03-02,1,1,,", "Bo,2027-03-02 02:00,2027-03-03,1,1,,", "Cy,,,,,,")
    left_out, midnight = read_calls(saved(HEADER, *rows)).notes
    assert (left_out.endswith("left out: 1."), midnight.startswith("No departure has a time of day")) == (True, True)


@pytest.mark.parametrize(("rows", "cause"), [((), "has no calls"), (("A,2027-03-01 02:00,,0,0,,",), "no call has any")])
def test_a_list_with_no_work_is_refused(rows, cause):
    with pytest.raises(InputError, match=cause):
        read_calls(saved(HEADER, *rows))


def test_the_limit_on_calls():
    rows = [f"{ADA[1] + timedelta(hours=hours)},1,1" for hours in range(MOST_CALLS + 1)]
    assert len(read_calls(saved("ETA,Discharge,Load", *rows[1:])).calls) == 20_000
    with pytest.raises(InputError, match="past the limit of 20,000 calls"):
        read_calls(saved("ETA,Discharge,Load", *rows))


def export(**tables):
    vessels = "id,vehicle_name,capacity_in_teu,inbound_container_volume,realized_arrival\n"
    tables = {
        "deep_sea_vessels": vessels + "1,1,8000,999,2027-03-02 06:00:00\n",
        "feeders": vessels + "2,1,900,999,2027-03-01 09:00:00\n4,2,900,0,2027-03-08 09:00:00\n",
        "barges": '""\n',
        "trains": vessels + "3,1,90,60,2027-03-03 05:00:00\n",
        "containers": "id,delivered_by,picked_up_by,delivered_by_vehicle,picked_up_by_vehicle\n"
        "1,feeder,deep_sea_vessel,2,1\n2,feeder,truck,2,\n3,train,deep_sea_vessel,3,1.0\n4,deep_sea_vessel,train,1,3\n",
    } | tables
    Path("export").mkdir()
    for name, text in tables.items():
        Path("export", f"{name}.csv").write_text(text)
    return "export"


def test_a_conflowgen_export_counts_boxes_by_water():
    found = [(call.vessel, call.arrival.day, call.imports, call.exports) for call in read_calls(export()).calls]
    assert found == [("feeder 2", 1, 2, 0), ("deep sea vessel 1", 2, 1, 2), ("feeder 4", 8, 0, 0)]


def test_an_export_that_lacks_a_vessel_is_refused():
    with pytest.raises(InputError, match=r"containers.csv:2: delivered_by_vehicle: 2 is no feeder"):
        read_calls(export(feeders=""))


def test_any_other_folder_is_refused():
    with pytest.raises(InputError, match="no ConFlowGen export"):
        read_calls(Path())
