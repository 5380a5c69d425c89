"""Figures and names as they read in a sentence."""

import re

import pytest

import acterm
from acterm.output.document import Table, Text
from acterm.views import capacity, fleet, notation
from acterm.views.wording import Wording

CRANES = {"time": "2 min", "cost": 100, "available": 4, "owned": 3}
TERMINAL = {
    "method": "buzen",
    "workload": {"imports": 200, "exports": 100, "double_cycling": 0},
    "quay": {"berths": 2, "setup": "1 h", "cranes_per_call": 2},
    "quay_cranes": CRANES,
    "import_yard_cranes": CRANES,
    "export_yard_cranes": CRANES,
    "agvs": {"cost": 20, "available": 16, "owned": 12},
    "travel": {"quay_to_import": "2 min", "import_to_export": "1 min", "export_to_quay": "2 min"},
}


def daily(*hours):
    """Calls of 300 boxes, promised these stays. With two cranes each needs 6 h."""
    return [
        {"vessel": f"Ship {day}", "ETA": f"2027-03-0{day} 01:00", "ETD": f"2027-03-0{day} {1 + stay:02}:00"}
        | {"imports": 200, "exports": 100}
        for day, stay in enumerate(hours, 1)
    ]


def said(view, result):
    return " ".join(block.whole for block in view.blocks(result) if isinstance(block, Text))


@pytest.mark.parametrize(
    ("written", "text"),
    [
        (notation.number(112.54), "112.5"),
        (notation.number(34_882.4), "34,882"),
        (notation.rounded(1_235_001), "1.24 million"),
        (notation.rounded(999_700), "1.00 million"),
        (notation.rounded(870_400), "870,000"),
        (notation.percent(-0.0001, 1), "0.0%"),
        (notation.chance(0.99999), "99.9%"),
        (notation.chance(0.00001), "0.1%"),
        (notation.chance(0.95), "95%"),
        (notation.chance(0.998, 0), "99%"),
        (notation.duration(13 + 1 / 3), "13 h 20 min"),
        (notation.days(1.149), "1.14 days"),
        (notation.at_least(5260.3), "5,261"),
        (notation.date("2027-03-04T06:00:00+09:00", with_time=True), "4 Mar 2027 06:00"),
    ],
)
def test_notation(written, text):
    assert written == text


@pytest.mark.parametrize(
    ("name", "one"), [(None, "an AGV"), ("lorries", "a lorry"), ("RTGs", "an RTG"), ("e-trucks", "an e-truck")]
)
def test_one_vehicle(name, one):
    assert Wording(acterm.load_scenario("tianjin", {"agvs.name": name})).a_vehicle == one


def test_a_report_calls_the_vehicles_by_their_name_and_leaves_the_users_own_words():
    changes = {"name": "An AGV trial", "agvs.name": "tractors", "cases": {"dearer AGVs": {"agvs.cost": 30}}}
    result = acterm.report(
        acterm.load_scenario("vessel-call", changes), schedules="6+10+10", agvs="20,21", replications=2
    )
    text = re.sub(r"<[^>]*>", " ", result._repr_html_())
    assert all(each in text for each in ("An AGV trial", "dearer AGVs", "one more tractor", "Tractors queued"))
    assert "AGV" not in text.replace("An AGV trial", "").replace("dearer AGVs", "")


def test_promises_that_cannot_be_kept_are_named_and_not_counted():
    result = acterm.fleet(TERMINAL, daily(12, 3, 12, 12), schedules="2+3+3", agvs=12)
    text = said(fleet, result)
    assert "3 of 3 calls whose promises can be kept leave on time (100%)" in text
    assert "Ship 2 is promised 3 h and needs 3.0 h more" in text
    tables = {block.name: block for block in fleet.blocks(result) if isinstance(block, Table)}
    assert ([row[0] for row in tables["Promises"].rows], "Late calls" in tables) == (["Ship 2"], False)


@pytest.mark.parametrize(
    ("stays", "agvs", "why"),
    [((3, 3, 3), 12, "promised less time than they take"), ((12, 12, 12), 1, "the AGVs would be too slow")],
)
def test_no_capacity_is_given_a_reason_and_no_figure(stays, agvs, why):
    result = acterm.capacity(TERMINAL, daily(*stays), agvs=agvs)
    text = said(capacity, result)
    assert ("at any volume" in text, why in text, re.search(r"\b0 (boxes|TEU)", text)) == (True, True, None)


def test_the_slots_and_the_dwell_that_are_named_would_each_do():
    full = {"yard.slots": 1500, "yard.dwell": "4 days", "demand.teu_per_box": 1.6}
    result = acterm.capacity(acterm.load_scenario(TERMINAL, full), daily(12, 12, 12))
    slots, dwell = re.search(
        r"needs ([\d,]+) slots, or a dwell of at most ([\d.]+ days)", said(capacity, result)
    ).groups()
    slots = int(slots.replace(",", ""))
    for change, is_enough in (
        ({"yard.slots": slots}, True),
        ({"yard.slots": slots - 1}, False),
        ({"yard.dwell": dwell}, True),
    ):
        mended = acterm.capacity(acterm.load_scenario(TERMINAL, full | change), daily(12, 12, 12))
        assert mended.meets_demand == is_enough
