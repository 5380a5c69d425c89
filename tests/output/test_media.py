import csv
import io
import json
import re
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest
from matplotlib.figure import Figure

from acterm.output import charts, console, csv_file
from acterm.output.charts import histogram, lines
from acterm.output.document import Column, Document, Histogram, LineChart, Series, Table
from acterm.version import __version__
from tests.helpers import CLEAN

RECORD = (
    "quay_cranes import_yard_cranes export_yard_cranes agvs hours cost boxes_per_hour meets_deadline "
    "quay_utilization import_yard_utilization export_yard_utilization lap_minutes wait_minutes"
)
NAMES = ["=1+1", "<b>", "[/b]", "$x^$", "洋山", "_x :smile:"]


def test_csv_and_json_hold_the_same_unrounded_records(cli):
    cli("sweep", "tianjin", "-o", "s.csv", "-o", "s.json")
    assert Path("s.csv").read_bytes().startswith(b"\xef\xbb\xbfquay_cranes,")
    rows = list(csv.DictReader(io.StringIO(Path("s.csv").read_text("utf-8-sig"))))
    plans = json.loads(Path("s.json").read_text())["plans"]
    assert list(rows[0])[:13] == RECORD.split()
    assert {(row.pop("scenario"), row.pop("acterm_version")) for row in rows} == {("Tianjin Port", __version__)}
    assert [{key: text if key == "method" else json.loads(text) for key, text in row.items()} for row in rows] == plans
    assert len(plans) == 5 * 16


def test_wide_csv_with_decimal_commas(cli):
    out = cli("sweep", "tianjin-published", "--agv", "3,4", "--format", "csv", "--wide", "--decimal-comma").out
    header, first, *rest = (line.split(";") for line in out.splitlines())
    assert (header[:4], first[:2], len(rest)) == (["metric", "schedule", "3", "4"], ["cost", "1QC + 1YC + 1YC"], 9)
    assert round(float(first[2].replace(",", "."))) == 3520
    assert not [cell for row in (first, *rest) for cell in row[2:4] if "." in cell]
    assert header[4:] == ["method", "scenario", "acterm_version"]


CONVERTED = (
    "=1+1|+5|-x|@a| =1|1+2+2|1-2|3/4|007|1e5|(5)|¥500|3 May|Mar-24|SEPT2|3. Okt|5月3日|TRUE|WAHR|"
    "6 AM|6pm|6:30 p|3 May 6:30 PM|#N/A|#DIV/0!|#NAME?|#ref!"
)


@pytest.mark.parametrize("text", CONVERTED.split("|"))
def test_csv_guards_text_that_excel_would_convert(text):
    assert csv_file.render([{"name": text, "x": -1.5}]) == f"name,x\n'{text},-1.5\n"


@pytest.mark.parametrize(
    "text",
    [
        "base",
        "market 2",
        "2QC + 3YC + 3YC",
        "agvs.cost -20%",
        "10% shorter drives",
        "#4",
        "0.1.0",
        "4a",
        "May",
        "6 AGVs",
    ],
)
def test_csv_leaves_other_text_alone(text):
    assert csv_file.render([{"name": text}]) == f"name\n{text}\n"


def test_workbook(cli):
    plans = cli("sweep", "tianjin", "--agv", "3..16", "-o", "s.xlsx", "--format", "json").json["plans"]
    book = openpyxl.load_workbook("s.xlsx")
    assert book.sheetnames == ["Summary", "Cost", "Hours", "QC idle rate", "AGV waiting", "Throughput", "Inputs"]
    assert (book["Cost"].freeze_panes, book["Cost"]["B2"].value) == ("B2", pytest.approx(plans[0]["cost"]))
    marked = (book["Cost"]["B2"], book["Cost"]["N4"], book["QC idle rate"]["O6"])
    assert [cell.number_format.split("_")[0] for cell in marked] == ['#,##0" late"', '#,##0" *"', '0.0%" *"']
    inputs = dict(book["Inputs"].values)
    assert (inputs["quay_cranes.cost"], inputs["agvs.available"]) == (4.5, "3..16")
    assert {"method", "acterm version"} <= set(inputs)


def test_charts_have_labelled_axes_and_marks(cli):
    cli("sweep", "tianjin", "-o", "s.svg", "-o", "s.png")
    texts = set(ElementTree.parse("s.svg").getroot().itertext())
    assert {
        "Fleet size (AGVs)",
        "Time to finish (hours)",
        "Waiting (minutes a lap)",
        "deadline",
        "cheapest on time",
    } <= texts
    assert Path("s.png").read_bytes().startswith(b"\x89PNG")


def test_names_stay_text_everywhere(cli):
    cases = "".join(f"  {json.dumps(name)}: {{agvs.cost: {2 + i}}}\n" for i, name in enumerate(NAMES))
    Path("b.yaml").write_text(CLEAN.replace("Berth 4", json.dumps(" ".join(NAMES))) + f"cases:\n{cases}")
    run = cli(
        "sensitivity",
        "b.yaml",
        *(word for end in ("csv", "json", "xlsx", "html", "svg", "png") for word in ("-o", f"s.{end}")),
    )
    assert run.status == 0
    assert all(f"\n{name} " in run.out for name in NAMES)
    assert [case["name"] for case in json.loads(Path("s.json").read_text())["cases"]] == NAMES
    rows = list(csv.DictReader(io.StringIO(Path("s.csv").read_text("utf-8-sig"))))
    assert [row["name"] for row in rows[1:7]] == ["'=1+1", *NAMES[1:]]
    book = openpyxl.load_workbook("s.xlsx")
    assert [cell.value for cell in book["Cases"]["A"]][2:] == NAMES
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    assert set(NAMES) <= {text.strip() for text in ElementTree.parse("s.svg").getroot().itertext()}
    assert "<b>" not in Path("s.html").read_text("utf-8")


def test_control_characters_are_spelt_out(cli):
    run = cli("solve", "tianjin", "--set", "name=a\x1b[31mb", "-o", "s.xlsx")
    assert run.out.startswith("a\\x1b[31mb")


@pytest.mark.parametrize("width", [40, 60, 80])
def test_tables_split_and_no_digit_is_cut(cli, monkeypatch, width):
    monkeypatch.setenv("COLUMNS", str(width))
    out = cli("sweep", "tianjin-published", "--agv", "3..16", "--metric", "cost").out
    cells = [cell for line in out.splitlines() if line.startswith("2QC + 2YC + 2YC  ") for cell in line.split()[5:]]
    assert " ".join(cells) == "5,484 4,368 3,730 3,341 3,098 2,950 2,866 2,827 2,820 * 2,837 2,871 2,918 2,974 3,038"
    whole = cli("report", "vessel-call", "--replications", 5, "--schedule", "6+10+10", "--agv", "44..46").out
    assert max(map(len, (out + whole).splitlines())) <= width


def test_late_cells_are_marked_without_colour(cli):
    out = cli("sweep", "tianjin", "--agv", "13..15", "--metric", "hours").out
    assert re.search(r"2QC \+ 2YC \+ 2YC +121\.2 late +116\.4 +112\.5 \*", out)
    assert "\x1b" not in out


def test_digits_stay_in_line_beside_marks(cli):
    rows = cli("sweep", "tianjin", "--agv", "12..16", "--metric", "cost").out.splitlines()
    commas = {tuple(m.start() for m in re.finditer(",", row)) for row in rows if re.match(r"\dQC .*\d,\d", row)}
    assert [len(places) for places in commas] == [5]


def test_the_page_marks_late_plans_in_words(cli):
    cli("sweep", "tianjin", "--agv", "13..15", "--metric", "hours", "-o", "a.html")
    assert "121.2 late116.4112.5 *" in re.sub("<.*?>", "", Path("a.html").read_text("utf-8"))


@pytest.mark.parametrize("width", [40, 80])
def test_no_heading_takes_more_than_two_lines(capsys, monkeypatch, width):
    monkeypatch.setenv("COLUMNS", str(width))
    table = Table("a", "Title", [Column("Share of the ceiling", 0)] * 9, [[1234] * 9])
    console.show(Document(title="", subtitle="", make_blocks=lambda: [table], inputs=table))
    blocks = capsys.readouterr().out.partition("Title\n")[2].split("\n\n")
    assert {len(block.splitlines()) for block in blocks} <= {3, 4}


@pytest.mark.parametrize(("hours", "drawn"), [(1, False), (95, True), (115, True), (10_000, False)])
def test_a_far_deadline_is_named_and_squashes_nothing(hours, drawn):
    across = [Series("a", [100, 110], [100, 110])]
    steep = [Series("a", [1, 2, 3], [900, 105, 100])]
    for kind, chart, axis in [
        (lines, LineChart("", "", "", across, deadline=("x", hours)), "x"),
        (lines, LineChart("", "", "", across, deadline=("y", hours)), "y"),
        (lines, LineChart("", "", "", steep, deadline=("y", hours), y_top=110), "y"),
        (histogram, Histogram("", "", "", [100, 105, 110], [1, 1], {}, hours), "x"),
    ]:
        axes = Figure().add_subplot()
        label = kind.draw(axes, chart)[-1][1]
        low, high = getattr(axes, f"get_{axis}lim")()
        assert (high - low < 20, low < hours < high) == (True, drawn)
        assert label == ("deadline" if drawn else f"deadline {hours:,} h, off chart")


def test_axis_numbers_are_grouped():
    svg = charts.inline_svg(LineChart("", "", "", [Series("a", [0.00012, 0.00018], [-20_000, 20_000])]), 0)
    assert {"−10,000", "20,000", "0.00015"} <= set(re.findall(r">([^<>]+)</text>", svg))


def test_charts_use_a_korean_font_where_one_is_installed(monkeypatch):
    import matplotlib
    from matplotlib import font_manager

    from acterm.output.charts import style

    fonts = [*font_manager.fontManager.ttflist, font_manager.FontEntry(name="Malgun Gothic")]
    monkeypatch.setattr(font_manager.fontManager, "ttflist", fonts)
    with style.applied():
        assert "Malgun Gothic" in matplotlib.rcParams["font.family"]
