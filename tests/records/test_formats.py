"""One table gives the same calls, or the same faulty rows, in whichever format it is saved."""

import csv
import random
import re
import sys
from datetime import date, datetime, timedelta
from typing import NamedTuple

import openpyxl
import pytest
import xlwt
from odf import opendocument, style, table, text

from acterm.errors import InputError
from acterm.records.calls import read_calls
from acterm.records.options import ReadOptions
from tests.helpers import ROOT

FAULTS = ROOT / "tests" / "records" / "faults"
HEADER = ["Vessel", "Arrival date", "Arrival time", "ETD", "Discharge", "Load", "Restows"]
ERROR_CODES = {"#N/A": 42, "#DIV/0!": 7, "#REF!": 23, "#VALUE!": 15}  # As .xls stores them.
TIME_FORMATS = ["[h]:mm", "hh:mm", "General", "yyyy-mm-dd hh:mm", "text"]
FIRST_DAY = datetime(1899, 12, 30)


class Clock(NamedTuple):
    minutes: int
    cell_format: str

    def __str__(self):
        if self.cell_format == "General":
            return str(self.minutes / 1440)
        return f"{self.minutes // 60:02}:{self.minutes % 60:02}"


def stored(cell):
    """A cell's value and number format in Excel."""
    if isinstance(cell, Clock):
        return (str(cell), "General") if cell.cell_format == "text" else (cell.minutes / 1440, cell.cell_format)
    return cell, "yyyy-mm-dd hh:mm" if isinstance(cell, date) else "General"


def save_csv(rows, struck=()):
    with open("calls.csv", "w", newline="") as file:  # noqa: PTH123
        csv.writer(file).writerows([[str(cell) for cell in row] for row in rows])
    return "calls.csv"


def save_xlsx(rows, struck=()):
    book = openpyxl.Workbook()
    for number, row in enumerate(rows, 1):
        for place, (value, cell_format) in enumerate(map(stored, row), 1):
            cell = book.active.cell(number, place, None if value == "" else value)
            cell.number_format, cell.font = cell_format, openpyxl.styles.Font(strike=number in struck)
    book.save("calls.xlsx")
    return "calls.xlsx"


def save_xls(rows, struck=()):
    book = xlwt.Workbook(style_compression=2)
    sheet = book.add_sheet("Calls")
    for index, row in enumerate(rows):
        for place, (value, cell_format) in enumerate(map(stored, row)):
            look = xlwt.easyxf(f"font: struck_out {index + 1 in struck}", cell_format)
            if value in ERROR_CODES:
                sheet.row(index).set_cell_error(place, ERROR_CODES[value], look)
            elif value != "":
                sheet.write(index, place, value, look)
    book.save("calls.xls")
    return "calls.xls"


def ods_cell(cell):
    """As LibreOffice writes it."""
    if isinstance(cell, Clock) and cell.cell_format in ("[h]:mm", "hh:mm"):
        return table.TableCell(valuetype="time", timevalue=f"PT{cell.minutes // 60:02}H{cell.minutes % 60:02}M00S")
    value, cell_format = stored(cell)
    if cell_format != "General":
        moment = value if isinstance(value, date) else FIRST_DAY + timedelta(minutes=cell.minutes)
        return table.TableCell(valuetype="date", datevalue=moment.isoformat())
    if not isinstance(value, str):
        return table.TableCell(valuetype="float", value=value)
    element = table.TableCell(valuetype="string") if value else table.TableCell()
    if value in ERROR_CODES:
        element.setAttribute("stringvalue", "")
        element.attributes["urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0", "value-type"] = (
            "error"
        )
    if value:
        element.addElement(text.P(text=value))
    return element


def save_ods(rows, struck=()):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Calls")
    strike = style.Style(name="strike", family="table-cell")
    strike.addElement(style.TextProperties(textlinethroughstyle="solid"))
    book.automaticstyles.addElement(strike)
    for number, row in enumerate(rows, 1):
        line = table.TableRow()
        for cell in map(ods_cell, row):
            if number in struck:
                cell.setAttribute("stylename", "strike")
            line.addElement(cell)
        sheet.addElement(line)
    book.spreadsheet.addElement(sheet)
    book.save("calls.ods")
    return "calls.ods"


WORKBOOKS = [save_xlsx, save_xls, save_ods]


def random_list(seed):
    """The rows of a list, the calls that its sound rows hold, and the numbers of its faulty rows."""
    rng = random.Random(seed)
    rows, calls, faulty, cell_format = [HEADER], [], set(), TIME_FORMATS[seed % len(TIME_FORMATS)]
    for number in range(2, 16):
        day = date(2027, 3, 1) + timedelta(2 * number)
        minutes = rng.choice([0, 1440, 1530, rng.randrange(5, 1440, 5), rng.randrange(1440, 1800, 5)])
        arrival = datetime(day.year, day.month, day.day) + timedelta(minutes=minutes)
        departure, restows = rng.choice([arrival + timedelta(hours=20), ""]), rng.choice(["", 0, 40])
        imports, exports = rng.randint(1, 900), rng.randint(0, 900)
        row = [f"Vessel {number}", day, Clock(minutes, cell_format), departure, imports, exports, restows]
        if number > 2 and rng.random() < 0.35:
            spoilt = rng.randrange(1, len(row))
            may_be_empty = HEADER[spoilt] in ("ETD", "Restows")
            row[spoilt] = rng.choice([*ERROR_CODES, *[""] * (not may_be_empty)])
            faulty.add(number)
        else:
            half = (restows or 0) / 2
            calls.append((row[0], arrival, departure or None, imports + half, exports + half))
        rows.append(row)
    return rows, calls, faulty


@pytest.mark.parametrize("save", [save_csv, *WORKBOOKS])
@pytest.mark.parametrize("seed", range(15))
def test_every_format_gives_the_calls_that_were_saved_and_the_same_faulty_rows(seed, save):
    rows, calls, faulty = random_list(seed)
    listed = read_calls(save(rows), ReadOptions(skip_bad_rows=True))
    assert [(each.vessel, each.arrival, each.departure, each.imports, each.exports) for each in listed.calls] == calls
    assert {int(re.search(r"(?::|row )(\d+):", fault)[1]) for fault in listed.read["bad_rows"]} == faulty


@pytest.mark.parametrize("save", WORKBOOKS)
def test_a_struck_out_row_is_left_out_in_every_format(save):
    rows = [["Vessel", "ETA", "Discharge", "Load"], *([name, datetime(2027, 3, 14), 5, 6] for name in "ABC")]
    listed = read_calls(save(rows, struck={3}))
    assert [call.vessel for call in listed.calls] == ["A", "C"]
    assert "row 3 is struck out" in " ".join(listed.notes)


def test_an_error_cell_is_quoted_as_it_is_shown():
    with pytest.raises(InputError, match=r"(?s)#N/A.*#DIV/0!|#DIV/0!.*#N/A"):
        read_calls(FAULTS / "calls-error-cells.xlsx")


def test_a_time_past_midnight_is_on_the_next_day():
    arrivals = {call.arrival for call in read_calls(FAULTS / "calls-past-midnight.xlsx").calls}
    assert arrivals >= {datetime(2027, 3, 5), datetime(2027, 3, 7, 1, 30)}


def test_an_old_workbook_shows_its_struck_and_hidden_rows_or_says_that_it_cannot(monkeypatch):
    notes = " ".join(read_calls(FAULTS / "calls-struck.xls").notes)
    assert "row 3 is struck out" in notes
    assert "row 4 is hidden" in notes
    monkeypatch.setitem(sys.modules, "xlrd", None)
    assert "errors such as #N/A cannot be seen" in " ".join(read_calls(FAULTS / "calls-struck.xls").notes)
