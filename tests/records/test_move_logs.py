"""A log as people save it reads as the clean one does."""

import csv
import io
import random
import sys
import zipfile
from datetime import UTC, datetime
from pathlib import Path

import pytest
import xlsxwriter

from acterm import InputError
from acterm.records import move_log
from acterm.records.moves import OTHER
from acterm.records.options import ReadOptions
from acterm.tables import reader, text_file, workbook_file
from tests.calibration.other_terminal import HEADERS, Terminal, log

TERMINAL = Terminal(2, 3, 8, work=(("mixed", 1.0),))
MOVES = log(TERMINAL, hours=20)[-150:]  # Across midnight.


def save(rows, name="log.csv", encoding="utf-8", **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    Path(name).write_bytes(text.getvalue().encode(encoding))
    return name


def save_book(sheets, name="log.xlsx"):
    with xlsxwriter.Workbook(name, {"default_date_format": "dd/mm/yy hh:mm"}) as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return name


def read(*names, **options):
    options = ReadOptions(**options)
    return move_log.join(move_log.read_tables([(name, name) for name in names], options), options)


def as_rows(found):
    """Back in the words of the file."""
    return sorted(
        [
            ("Discharge", "Load")[kind],
            *(f"{datetime.fromtimestamp(each, UTC):%Y-%m-%d %H:%M}" for each in (fetched, completed)),
            *(found.moves.names[each] for each in machines),
        ]
        for kind, fetched, completed, *machines in found.moves.matrix.tolist()
    )


def untidy(rng):
    spell = rng.choice([str, str.upper, str.lower, lambda text: f" {text.replace(' ', '_')} "])
    order = rng.sample(range(7), 7)
    header = [spell([*HEADERS, "Bemerkung für"][place]) for place in order]
    rows = [[[*move, "a; b, c"][place] for place in order] for move in rng.sample(MOVES, len(MOVES))]
    for extra in rng.sample([[], [""] * 7, header, header], rng.randint(0, 4)):
        rows.insert(rng.randrange(len(rows)), extra)
    titles = rng.sample([["Move history"], [], ["Printed", "2027-03-16"], ["Kind", "all"]], rng.randint(0, 4))
    return [*titles, header, *rows, *rng.choice([[], [["Total", len(MOVES)]], [[], ["End of report"]]])]


@pytest.mark.parametrize("seed", range(40))
def test_an_untidy_csv(seed):
    rng = random.Random(seed)
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])
    found = read(save(untidy(rng), "log.csv", encoding, delimiter=rng.choice(",;\t|"), quoting=rng.choice([0, 1])))
    assert (as_rows(found), found.skipped, found.tick) == (sorted(MOVES), {}, 60)


@pytest.mark.parametrize("seed", range(5))
def test_an_untidy_workbook_with_its_own_dates(seed):
    def stored(cell):
        return datetime.fromisoformat(cell) if isinstance(cell, str) and cell.count(":") == 1 else cell

    rows = [list(map(stored, row)) for row in untidy(random.Random(seed))]
    found = read(save_book({"Cover": [["Shift report"]], "Moves": rows, "Empty": []}))
    assert (as_rows(found), found.files[0]["sheet"]) == (sorted(MOVES), "Moves")


@pytest.mark.parametrize("seed", range(4))
def test_damaged_bytes_give_moves_or_a_message(seed):
    rng, outcomes = random.Random(seed), set()
    whole = Path(save_book({"A": [HEADERS, *MOVES[:3]]}) if seed == 0 else save([HEADERS, *MOVES[:3]])).read_bytes()
    for _ in range(60):
        raw = bytearray(whole)
        for _ in range(rng.randint(0, 3)):
            place = rng.randrange(rng.choice([90, len(raw)]))
            raw[place : place + rng.randint(0, 3)] = rng.choice([b'"', b",", b"\n", b"", rng.randbytes(2)])
        Path("bad").write_bytes(raw)
        try:
            outcomes.add(1 <= (read("bad").moves.kind != OTHER).sum() <= 3)
        except InputError as error:
            outcomes.add("named" if str(error).startswith("bad") else str(error))
    assert outcomes == {True, "named"}


def test_overlapping_files_count_once_and_twins_twice():
    twins = [*MOVES, MOVES[70]]
    found = read(save([HEADERS, *twins[:100], twins[-1]], "a.csv"), save([HEADERS, *twins[60:]], "b.csv"))
    assert (as_rows(found), found.skipped) == (sorted(twins), {move_log.REPEATED: 41})


def test_container_numbers_tell_a_pasted_row_from_a_twin():
    rows = [[*move, f"BOX{number}"] for number, move in enumerate([*MOVES, MOVES[0]])]
    found = read(save([[*HEADERS, "Unit Nbr"], *rows, rows[5]]))
    assert (len(found.moves.kind), found.skipped) == (151, {move_log.REPEATED: 1})


def test_every_unused_row_has_its_reason():
    early, late = "2027-03-15 23:00", "2027-03-15 23:05"
    faulty = {
        "not a quay move": ["Receival", "", late, "", "", "IYC01"],
        "no kind of move": ["", early, late, "QC01", "TT01", "IYC01"],
        "no time at the quay crane": ["Discharge", "", late, "QC01", "TT01", "IYC01"],
        "a time that cannot be read": ["Load", early, "late", "EYC01", "TT01", "QC01"],
        "completed before it was fetched": ["Load", late, early, "EYC01", "TT01", "QC01"],
        "no quay crane": ["Load", early, late, "EYC01", "TT01", "-"],
        "no vehicle": ["Discharge", early, late, "QC01", "", "IYC01"],
    }
    found = read(save([HEADERS, *faulty.values(), *MOVES]))
    assert found.skipped == dict.fromkeys(faulty, 1)
    assert "6 rows cannot be used" in found.notes[0]


def test_unknown_kinds_at_the_quay_are_noted():
    rows = [["Ausladen" if move[0] == "Discharge" else move[0], *move[1:]] for move in MOVES]
    rows[0] = ["Discharge", *MOVES[0][1:3], "QC01", "TT01", "IYC01"]
    assert "such as Ausladen" in read(save([HEADERS, *rows])).notes[0]


def test_options_settle_what_cannot_be_recognised():
    headers = [*HEADERS[:4], "Zugmaschine", HEADERS[5]]
    name = save_book({"Day": [headers, *MOVES[:50]], "Night": [headers, *MOVES[50:]]})
    with pytest.raises(InputError, match=r'(?s)Zugmaschine.*--column "carry_by=HEADER"'):
        read(name)
    with pytest.raises(InputError, match='--sheet "Day"'):
        read(name, columns={"carry_by": "zugmaschine"})
    assert as_rows(read(name, columns={"carry_by": "zugmaschine"}, sheet="night")) == sorted(MOVES[50:])


def test_day_and_month_are_asked_for_only_where_a_gap_depends_on_them():
    def respelt(moves):
        days = {"2027-03-15": "03/04/2027", "2027-03-16": "04/04/2027"}
        return save(
            [HEADERS, *([kind, *(days[t[:10]] + t[10:] for t in (a, b)), *rest] for kind, a, b, *rest in moves)]
        )

    with pytest.raises(InputError, match="--date-format dmy"):
        read(respelt(MOVES))
    assert "taken to start on 3 April 2027" in read(respelt(MOVES[:10])).notes[0]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([], "is empty"),
        ([HEADERS], "a header and no moves"),
        ([[row[0], *row[2:]] for row in (HEADERS, *MOVES)], "only when moves were completed.*Time of Fetch"),
        ([HEADERS, *([move[0], "", *move[2:]] for move in MOVES)], "only when moves were completed"),
        ([HEADERS, *([move[0], move[2], *move[2:]] for move in MOVES)], "only when moves were completed"),
        ([HEADERS, *(["Yard Move", *move[1:]] for move in MOVES)], "no quay moves.*Yard Move"),
        ([HEADERS, *([*move[:4], "", move[5]] for move in MOVES)], r"no vehicle, first at log\.csv:2"),
    ],
)
def test_too_little_to_read(rows, cause):
    with pytest.raises(InputError, match=cause):
        read(save(rows))


def test_the_limits(monkeypatch):
    with zipfile.ZipFile("packed.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", " " * 200_000)
    for module in (reader, workbook_file):
        monkeypatch.setattr(module, "MOST_BYTES", 100_000)
    monkeypatch.setattr(text_file, "MOST_ROWS", 100)
    for name, cause in (
        ("packed.xlsx", "250 MB when unpacked"),
        (save([HEADERS, *MOVES * 20], "long.csv"), "250 MB. Export"),
        (save([HEADERS, *MOVES * 8]), "1,100,000 rows"),
    ):
        with pytest.raises(InputError, match=cause):
            read(name)


def test_a_workbook_without_its_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    with pytest.raises(InputError, match=r"excel.*pip install python-calamine.*as CSV"):
        read(save_book({"Moves": [HEADERS, *MOVES]}))
