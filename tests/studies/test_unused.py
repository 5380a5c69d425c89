"""No key or option is ignored in silence, and none that counts is said to be."""

import pytest

import acterm
from acterm.scenario import overrides, sources
from acterm.studies.steps.idle_settings import notes_on_changes


def notes(command, assignment):
    return notes_on_changes(command, sources.locate("growing-terminal"), overrides.parse_assignment(assignment), {})


@pytest.mark.parametrize(
    ("command", "assignment", "readers"),
    [
        ("solve", "quay={berths: 2, setup: 1 h}", "`fleet`, `capacity` and `invest`"),
        ("solve", "yard.dwell=3 days", "`fleet`, `capacity` and `invest`"),
        ("sweep", "agvs.owned.2020=4", "`capacity` and `invest`"),
        ("capacity", "finance.first_order_year=2027", "`invest`"),
        ("fleet", "agvs.lead_time=2 years", "`invest`"),
    ],
)
def test_a_key_for_other_commands_names_them_once(command, assignment, readers):
    (note,) = notes(command, assignment)
    assert note.endswith(f"has no effect here. It is for {readers}.")


def test_fleet_plays_only_a_history_on_what_is_owned():
    assert "no effect here unless the calls are a history" in notes("fleet", "agvs.owned=9")[0]


@pytest.mark.parametrize(
    ("command", "assignment"),
    [("solve", "finance.discount_rate=5%"), ("capacity", "demand.teu=900000"), ("invest", "quay.berths=2")],
)
def test_a_key_that_counts_gets_no_note(command, assignment):
    assert notes(command, assignment) == []


@pytest.mark.parametrize(
    ("changes", "start"),
    [
        ({"yard.gate_peak": 2}, "yard.gate_peak: not used"),
        ({"yard.truck_wait": "5 min", "import_yard_cranes.other_moves": "5/h"}, "yard.truck_wait: not used"),
        ({"yard.block.cranes": 2, "import_yard_cranes.availability": "90%"}, "import_yard_cranes.availability: not"),
    ],
)
def test_yard_keys_that_one_call_cannot_use(changes, start):
    result = acterm.solve(acterm.load_scenario("tianjin", changes | {"method": "buzen"}))
    assert sum(note.startswith(start) for note in result.notes) == 1
