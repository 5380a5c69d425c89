"""One call gets no more quay cranes than a vessel can take."""

import pytest

import acterm


@pytest.mark.parametrize(
    ("changes", "most"),
    [
        ({}, 6),  # An intensity of 5, plus one.
        ({"quay.crane_intensity": {700: 2.5, 2600: 3.2}}, 5),
        ({"quay.cranes_per_call": 4}, 4),
        ({"quay.crane_intensity": None, "quay.boxes_per_crane": 1000}, 4),
    ],
)
def test_the_limit_holds_and_is_said(changes, most):
    result = acterm.solve(acterm.load_scenario("automated-terminal", changes))
    assert result.fastest["quay_cranes"] == most >= result.plan["quay_cranes"]
    assert any(f"at most {most} quay cranes" in note for note in result.notes)


@pytest.mark.parametrize(
    "option", [("--qc", "9"), ("--qc", "3..9"), ("--schedule", "9+36"), ("--set", "quay_cranes.available=9")]
)
def test_an_option_may_name_more(cli, option):
    run = cli("solve", "automated-terminal", *option, "--format", "json")
    assert run.json["fastest"]["quay_cranes"] == 9
    assert "can take at most" not in run.err
    assert "has no effect" not in run.err


def test_a_deadline_that_the_limit_puts_out_of_reach_names_its_key(cli):
    run = cli("solve", "automated-terminal", "--deadline", "8h")
    assert "raise quay.cranes_per_call to 10" in run.words  # 2,120 single and 240 double cycles are 77.2 crane-hours.
    assert cli("solve", "automated-terminal", "--deadline", "8h", "--set", "quay.cranes_per_call=10").status == 0
