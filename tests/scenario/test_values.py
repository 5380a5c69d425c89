import random
import re
from functools import partial

import pytest

from acterm import InputError
from acterm.scenario import loader, numbers, overrides, ranges, units
from acterm.scenario.keys import all_keys
from acterm.scenario.numbers import Number
from acterm.scenario.units import Quantity

BOXES, AMOUNT, CV = (all_keys()[key].key.spelling for key in ("workload.imports", "agvs.cost", "travel.cv"))
SPELLINGS = [each.key.spelling for each in all_keys().values()]
fleets = partial(ranges.counts, most=1500)

READ = {
    BOXES: {
        4000: [
            "4000",
            "4 000",
            "4\u00a0000",
            "4'000",
            "4_000",
            "4e3",
            "４０００",
            "4000 boxes",
            "4,000.00",
            "4.000,00",
            4000.0,
        ],
        10: ["010"],
        1_500_000: ["1.5e6", "1,500,000", "1.500.000"],
    },
    AMOUNT: {
        1.75: ["1.75", "1,75", "+1.75"],
        0.125: ["0,125", ".125", "0.125"],
        1234.5: ["1.234,5", "1,234.5", "1 234,5"],
    },
    numbers.share: {0.6: ["60%", "60 %", "0.6", "0,6", "６０％"], 1: ["100%", 1]},
    units.minutes: {
        170 / 60: ["170 s", "170s", "170 Seconds", "2 min 50 s", "2:50 min", "0:02:50"],
        90: ["1.5 hours", "1,5 H", "1h30min", "1:30 h", "90分钟"],
    },
    units.hours: {120: ["120 h", "5 days", "7 200 min"]},
    units.visit_rate: {
        0.35: ["0.35/min", "0,35/min", "21/h", "21 moves per hour", "21 / H", "21 moves/hr", "21 an hour"]
    },
    units.years: {1.5: ["1.5 years", "18 months", "1 year 6 months"], 42 / 365: ["6 weeks"]},
    units.kilowatts: {300: ["300 kW", "300KW", "0.3 MW"]},
    fleets: {
        (1, 2, 3): ["3", 3, "1..3", "1-3", "1 to 3", [3, 1, 2], "3.0"],
        (20, 30, 40): ["20..45:10", "20,30,40", "20; 30; 40"],
        (1, 500): ["1, 500"],
    },
    ranges.schedule: {(2, 3, 4): ["2+3+4", "2QC+3YC+4YC", "2 qc + 3 yc + 4 yc", "2＋3＋4"]},
}

REFUSED = [
    (BOXES, "4,000", "4000 or 4"),
    (BOXES, "4.000", "4000 or 4"),
    (BOXES, "4000 TEU", "2500 boxes"),
    (BOXES, "40.5", "whole"),
    (BOXES, "40 00", "one number"),
    (BOXES, "10³", "plain digits"),
    (BOXES, "1e10", "limit"),
    (AMOUNT, "3.000", "3000 or 3"),
    (AMOUNT, "1,750", "1750 or 1.75"),
    (AMOUNT, "-1", "negative"),
    (AMOUNT, "1e999", "too large"),
    *((AMOUNT, text, "not a number") for text in (".nan", ".inf", "true", "NO", "0x10", "1:30", float("nan"))),
    (AMOUNT, True, "single value"),
    (numbers.share, "60", '"60%"'),
    (CV, "30", "such as 0.3"),
    (units.visit_rate, "30", '"30/h" or "30/min"'),
    (units.visit_rate, "0/h", "zero"),
    (units.visit_rate, "30 TEU/h", "TEU"),
    (units.minutes, "170", '"170 s" or "170 min"'),
    (units.minutes, "2:50", '"2 min 50 s" or "2 h 50 min"'),
    (units.minutes, "2,857 min", "2857 or 2.857"),
    (units.minutes, "2 min-3 min", "not a time"),
    (units.minutes_or_zero, "300 m", "not a time"),
    (units.kilowatts, "300", '"300 kW"'),
    (units.life, "1 day", "1 day is too short. Write 1 year or more."),
    (units.life, "1", 'Write "1 year".'),
    (units.years, "2015", 'such as "12 years"'),
    (units.years, "3 h", 'such as "12 years"'),
    (units.metres, "3 miles", 'such as "350 m"'),
    (units.metres, "1.150 m", "1150 or 1.15"),
    (units.kilowatts, "40 hp", 'such as "300 kW"'),
    (fleets, "1,500", "one count or two"),
    (fleets, "16..3", "3..16"),
    (fleets, "1..99999999999999999999", "limit of 1,500"),
    (fleets, "0", "too few"),
    (fleets, "3..16:0", "step"),
    (ranges.schedule, "2", "2+3+3"),
    (ranges.schedule, "101+3+3", "limits"),
    (ranges.scan_values, "1..1000000", "at most 200"),
    (ranges.scan_values, "3,000,4,000", "commas inside"),
]


@pytest.mark.parametrize(
    ("read", "text", "value"), [(r, t, v) for r, rows in READ.items() for v, texts in rows.items() for t in texts]
)
def test_clear_spellings(read, text, value):
    assert read(text) == pytest.approx(value)


@pytest.mark.parametrize(("read", "text", "mend"), REFUSED)
def test_unclear_spellings_are_refused_with_a_mend(read, text, mend):
    with pytest.raises(ValueError) as refusal:
        read(text)
    assert mend in str(refusal.value)


@pytest.mark.parametrize("read", dict.fromkeys(each for each in SPELLINGS if isinstance(each, Number | Quantity)))
def test_a_refused_value_is_quoted_as_typed_and_a_quoted_mend_is_accepted(read):
    for text in ("-70%", "-3 min", "-2 years", "-5 kW", "-4 m", "-9/h", "1 day", "1", "60", "2027", "4,000 s", "1e99"):
        try:
            read(text)
        except ValueError as refusal:
            assert str(refusal).startswith(f"{text} ")
            if 'Write "' in str(refusal):
                for mend in re.findall(r'"(.*?)"', str(refusal)):
                    assert read(mend) > 0 or mend.startswith("-")


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("3,4,5", ["3", "4", "5"]),
        ("3,5; 4,5", ["3,5", "4,5"]),
        ("0.1..0.3:0.1", ["0.1", "0.2", "0.3"]),
        ("100..120:10h", ["100 h", "110 h", "120 h"]),
        ("100h..120h:20h", ["100 h", "120 h"]),
        ("20,25/h", ["20/h", "25/h"]),
        ("0..100:50%", ["0%", "50%", "100%"]),
        ("shared,per_crane", ["shared", "per_crane"]),
    ],
)
def test_scans(text, values):
    assert ranges.scan_values(text) == values


PIECES = [
    *"0123456789" * 2,
    *".,.. :+-/%e'_=;[]{}#&*!\"\t\n\0²٣．",
    "min",
    "h",
    "s",
    "kW",
    "QC",
    "per",
    "999999999",
    "e400",
    "nan",
    "\udcff",
]


def noise(rng):
    return "".join(rng.choices(PIECES, k=rng.randint(0, 7)))


@pytest.mark.parametrize("read", [*READ, CV, ranges.scan_values, units.minutes_or_zero])
def test_any_text_gives_a_value_or_a_clear_error(read):
    rng = random.Random(1)
    for _ in range(1000):
        text = noise(rng)
        try:
            value = read(text)
        except ValueError as refusal:
            assert any(mend in str(refusal) for mend in ("Write", "Round", "Give", "Put", "Plan", "such as")), text
        else:
            assert not isinstance(value, float) or 0 <= value < float("inf"), text


def test_any_assignment_gives_a_scenario_that_reads_back_or_a_clear_error():
    rng, base, accepted = random.Random(2), loader.load("vessel-call").scenario.as_written() | {"cases": {}}, 0
    keys = [*all_keys(), "cases.x.agvs.cost", "cases.x", "name.x", "agvs..cost", ""]
    for key in keys * 4:
        value = rng.choice([noise(rng), noise(rng), "3", "2 min", "none", "{}", "[]", "[[1]]", "{a: 1}", "{2030: 2}"])
        text = f"{key}={value}"
        try:
            scenario = loader.load(base, overrides.parse_assignment(text)).scenario
        except InputError as refusal:
            assert refusal.problems and "Input should" not in str(refusal), text
        else:
            accepted += 1
            assert loader.load(scenario.to_dict()).scenario == scenario, text
    assert accepted > 60
