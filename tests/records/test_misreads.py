"""Files that invite a silent misread. All are made up."""

import zipfile
from datetime import datetime, timedelta
from pathlib import Path

import openpyxl
import pandas as pd
import polars
import pytest

import acterm
from acterm.records.calls import read_calls
from acterm.records.options import read_options
from tests.calibration.known_terminals import fit_alone
from tests.helpers import ROOT, naming

FAULTS = ROOT / "tests" / "records" / "faults"
HEADER = "Vessel,ETA,Discharge,Load"
PLAN = naming((8, 10, 10, 40))


def read(source, **arguments):
    return read_calls(source, read_options(arguments))


def facts(source, **arguments):
    listed = read(source, **arguments)
    return [(call.vessel, listed.clock.as_listed(call.arrival), call.imports, call.exports) for call in listed.calls]


def saved(*lines, name="calls.csv", encoding="utf-8"):
    Path(name).write_text("\n".join(lines), encoding)
    return name


@pytest.mark.parametrize(
    ("name", "arguments", "note"),
    [
        ("by-size.csv", {}, "imports is the sum of Discharge (20') + Discharge (40')"),
        ("cancelled.csv", {}, ":6: Status is Cancelled"),
        ("hidden-row.xlsx", {}, "row 6 is struck out, and not counted"),
        ("planned-and-actual.csv", {}, "ETA is not used"),
        ("day-and-night.csv", {}, "Shift holds no counts"),
        ("day-and-night.csv", {"columns": {"shifts": "none"}}, ""),
        ("two-sheets.xlsx", {"sheet": "Plan"}, ""),
        *((name, {}, "") for name in ("zone-names.csv", "date-and-time.csv", "two-header-rows.xlsx", "page.xls")),
    ],
)
def test_a_list_with_one_sensible_reading_is_read_and_says_how(name, arguments, note):
    assert facts(FAULTS / f"calls-{name}", **arguments) == facts(FAULTS / "calls-plain.csv")
    assert note in " ".join(read(FAULTS / f"calls-{name}", **arguments).notes)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("in-tons.csv", "is in tons"),
        ("three-decimals.csv", "--decimal-mark point"),
        ("long-row.csv", ":2: this row has more cells than the header"),
        ("ditto.csv", ":3: a quote"),
        ("formulas.xlsx", "cell C2: holds a formula"),
        ("two-sheets.xlsx", '--sheet "Plan"'),
    ],
)
def test_a_list_with_no_safe_reading_is_refused(cli, name, cause):
    run = cli("fleet", "berth-plan", FAULTS / f"calls-{name}")
    assert (run.status, cause in " ".join(run.err.split())) == (2, True), run.err


def test_the_decimal_mark_settles_three_decimals():
    found = [facts(FAULTS / "calls-three-decimals.csv", decimal_mark=mark)[0][2] for mark in ("point", "comma")]
    assert found == [900, 900_000]


def test_teu_need_a_factor():
    path = saved("ETA,Discharge (TEU),Load (TEU)", "2027-03-15 06:00,1600,800")
    with pytest.raises(acterm.InputError, match="--teu-factor"):
        read(path)
    assert facts(path, teu_factor=1.6)[0][2:] == (1000, 500)


def test_a_window_is_read_as_its_start_and_summer_time_as_listed():
    assert {arrival.hour for _, arrival, *_ in facts(FAULTS / "calls-windows.csv")} == {6}
    calls = acterm.fleet("berth-plan", FAULTS / "calls-summer-time.csv", **PLAN)
    assert (calls.calls[3]["arrival"][:16], calls.timetable[3]["arrival"]) == ("2027-03-29T09:00", 14 * 24 + 2)


@pytest.mark.parametrize(("zone", "hours"), [("-05:00", 5), ("-0330", 3.5), ("+09:00", -9), (" KST", -9), (" EDT", 4)])
def test_hours_between_zones_are_true(zone, hours):
    calls = read(saved(HEADER, "A,2027-03-15 06:00Z,1,1", f"B,2027-03-16 06:00{zone},1,1")).calls
    assert calls[1].arrival - calls[0].arrival == timedelta(hours=24 + hours)


@pytest.mark.parametrize(
    ("header", "encoding"), [("선명,접안예정일시,양하,적하", "cp949"), ("船名,预计到港时间,卸箱量,装箱量", "gb18030")]
)
def test_korean_and_chinese_headers(header, encoding):
    assert facts(saved(header, "A,2027-03-15 06:00,12,7", encoding=encoding)) == [
        ("A", datetime(2027, 3, 15, 6), 12, 7)
    ]


def test_rows_are_chosen_by_day_and_by_value_and_the_answer_says_what_was_read(cli):
    rows = [f"V{day},2027-03-{day:02} 23:59,100,{day},{'North' if day % 2 else 'South'}" for day in range(1, 21)]
    path = saved(f"{HEADER},Terminal", *rows, "Bad,2027-03-09 01:00,many,1,North")
    options = (
        "--from",
        "2027-03-05",
        "--to",
        "2027-03-11",
        "--where",
        "Terminal=North",
        "--schedule",
        "2+2+2",
        "--agv",
        9,
    )
    refused = cli("fleet", "berth-plan", path, *options)
    assert (refused.status, "--skip-bad-rows" in refused.err.splitlines()[-1]) == (2, True)
    run = cli("fleet", "berth-plan", path, *options, "--skip-bad-rows", "--format", "json", "-o", "a.html")
    (file,) = run.json["read"]
    assert [each["vessel"] for each in run.json["calls"]] == ["V5", "V7", "V9", "V11"]
    assert (file["rows_used"], sum(file["left_out"].values()), len(file["bad_rows"])) == (4, 17, 1)
    assert (file["boxes"]["imports"], file["boxes"]["exports"]) == (400, 32)
    assert "calls.csv:22" in Path("a.html").read_text("utf-8")


def test_frames_of_either_library():
    path = FAULTS / "calls-plain.csv"
    assert facts(polars.read_csv(path, try_parse_dates=True)) == facts(path)
    assert facts(pd.read_csv(path).set_index("ETA", drop=False)) == facts(path)


@pytest.mark.parametrize(
    ("date", "cause"), [("15 Mar 06:00", "year"), ("1927-03-15 06:00", "1970"), ("2227-03-15 06:00", "2199")]
)
def test_a_date_with_no_year_or_a_far_one_says_so(date, cause):
    with pytest.raises(acterm.InputError, match=cause):
        read(saved(HEADER, f"A,{date},1,1"))


def test_a_duration_out_of_range_is_refused_with_its_row():
    book = openpyxl.Workbook()
    for row in ([*HEADER.split(","), "Spare"], ["A", datetime(2027, 3, 15, 6), 12, 7, 1e15]):
        book.active.append(row)
    book.active["E2"].number_format = "[h]:mm"
    book.save("calls.xlsx")
    with pytest.raises(acterm.InputError, match="row 2: a cell is formatted as a date or a duration"):
        read("calls.xlsx")


def test_a_sheet_with_one_cell_very_far_from_the_rest_is_refused_at_once():
    def row(*cells, repeated=1):
        return f'<table:table-row table:number-rows-repeated="{repeated}">{"".join(cells)}</table:table-row>'

    cell = '<table:table-cell office:value-type="string"><text:p>x</text:p></table:table-cell>'
    gap = '<table:table-cell table:number-columns-repeated="16000"/>'
    rows = row(cell) + row(gap, repeated=1_000_000) + row(gap, cell)
    with zipfile.ZipFile("calls.ods", "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest/>")
        book.writestr(
            "content.xml",
            f'<office:document-content><table:table table:name="A">{rows}</table:table></office:document-content>',
        )
    with pytest.raises(acterm.InputError, match="reaches to row 1,000,002 and column 16,001"):
        read("calls.ods")


def test_a_workbook_with_a_password_and_an_endless_line_have_their_causes():
    Path("calls.xlsx").write_bytes(
        b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(999) + "EncryptedPackage".encode("utf-16-le")
    )
    with pytest.raises(acterm.InputError, match="password"):
        read("calls.xlsx")
    with pytest.raises(acterm.InputError, match="long"):
        read(saved(HEADER, "1," * 5_000_000))


def test_a_file_name_that_is_no_utf_8(cli):
    try:
        path = saved(HEADER, "A,2027-03-15 06:00,12,7", name="caf\udce9.csv")
    except (OSError, UnicodeError):
        pytest.skip("this system has no such names")
    files = [word for ending in ("json", "csv", "xlsx", "html", "svg") for word in ("-o", f"a.{ending}")]
    assert cli("fleet", "berth-plan", path, *files).status == 0


@pytest.mark.parametrize(("name", "tolerance", "note"), [("numbered", 1e-9, ""), ("autumn-hour", 0.02, "clocks")])
@fit_alone()
def test_a_log_gives_the_rate_of_the_plain_one(name, tolerance, note):
    plain, other = (acterm.calibrate(FAULTS / f"moves-{each}.csv") for each in ("plain", name))
    rate = plain.observed["boxes_per_crane_hour"]
    assert (plain.moves["discharges"], rate) == (696, pytest.approx(25.0, abs=0.05))
    assert other.observed["boxes_per_crane_hour"] == pytest.approx(rate, rel=tolerance)
    assert note in " ".join(other.notes)


@fit_alone()
def test_a_log_with_two_rows_a_load_and_one_with_no_am_or_pm():
    result = acterm.calibrate(FAULTS / "moves-two-rows-a-load.csv")
    assert (result.moves["loads"], [each for each in result.cautions if "rows" in each]) == (690, [])
    with pytest.raises(acterm.InputError, match="AM or PM"):
        acterm.calibrate(FAULTS / "moves-twelve-hours.csv")


def test_a_zones_offset_is_that_of_the_month_first_date():
    assert [call.stay / timedelta(hours=1) for call in read(FAULTS / "calls-month-first-zone.csv").calls] == [12, 14]


@pytest.mark.parametrize("name", ["hour-column.csv", "hour-column-korean.csv"])
def test_a_column_of_bare_hours_is_not_the_arrival(name):
    call = read(FAULTS / f"calls-{name}").calls[0]
    assert (call.arrival, call.departure) == (datetime(2027, 3, 1, 6, 10), datetime(2027, 3, 1, 22))


def test_times_of_the_preferred_kind_that_are_all_empty_give_way():
    listed = read(saved("ETA,ETD,ATA,ATD,Discharge,Load", ",,2027-03-15 06:00,2027-03-15 18:00,1,1"))
    assert (listed.times, listed.calls[0].stay) == ("actual", timedelta(hours=12))


def test_remarks_on_the_headers_tell_planned_times_from_actual_ones():
    path = saved("Arrival (actual),Arrival (planned),Discharge,Load", "2027-03-15 07:00,2027-03-15 06:00,1,1")
    assert [facts(path, times=kind)[0][1].hour for kind in ("planned", "actual")] == [6, 7]
