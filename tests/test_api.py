import json

import numpy as np
import pandas as pd
import pydantic
import pytest

import acterm

STUDIES = ("solve", "sweep", "bottleneck", "sensitivity", "simulate")
SMALL = {"workload.imports": 200, "workload.exports": 200, "agvs.cost": 2}


@pytest.mark.parametrize("study", STUDIES)
def test_the_api_gives_what_the_command_gives(cli, study):
    result = getattr(acterm, study)(acterm.load_scenario("tianjin", SMALL))
    changes = [word for key, value in SMALL.items() for word in ("--set", f"{key}={value}")]
    assert result.to_dict() == cli(study, "tianjin", *changes, "--format", "json").json
    frame = pd.DataFrame(result.records())
    assert (frame["cost"] > 0).all()
    assert frame["agvs"].dtype == "int64"


def test_a_scenario_is_frozen_and_cannot_be_made_inconsistent():
    scenario = acterm.load_scenario("tianjin")
    with pytest.raises(pydantic.ValidationError):
        scenario.agvs.cost = 2
    with pytest.raises(ValueError, match="import_yard_cranes: is missing"):
        acterm.Scenario(**scenario.to_dict() | {"import_yard_cranes": None})


def test_a_misspelt_argument_is_not_ignored():
    with pytest.raises(TypeError, match="replication"):
        acterm.simulate("tianjin", replication=5)


@pytest.mark.parametrize(
    ("study", "name", "foreign", "own"),
    [
        ("sweep", "agvs", np.arange(3, 6), [3, 4, 5]),
        ("sweep", "agvs", np.array(8), 8),
        ("sweep", "agvs", np.linspace(4, 8, 2), [4, 8]),
        ("sweep", "agvs", pd.Series({"few": 4, "many": 8}, dtype="Int64"), [4, 8]),
        ("sweep", "agvs", pd.RangeIndex(3, 6), range(3, 6)),
        ("sweep", "schedules", np.array(["2+3+3", "1+1+1"]), ["2+3+3", "1+1+1"]),
        ("sweep", "schedules", pd.DataFrame({"q": [2, 1], "i": [3, 1], "e": [3, 1]}), ["2+3+3", "1+1+1"]),
        ("sweep", "schedules", pd.Categorical(["2+3+3"]), ["2+3+3"]),
        ("solve", "compare_cycling", np.True_, True),
        ("sensitivity", "change", np.float32(0.1), 0.1),
        ("sensitivity", "vary", {"agvs.cost": np.array([1.0, 2.5])}, {"agvs.cost": [1.0, 2.5]}),
        ("sensitivity", "vary", pd.DataFrame({"agvs.cost": [1, 2]}), {"agvs.cost": [1, 2]}),
        ("sensitivity", "vary", {"agvs.cost": pd.Series({"low": 1, "high": 2})}, {"agvs.cost": [1, 2]}),
        ("simulate", "seed", np.uint8(7), 7),
        ("simulate", "precision", np.float32(0.01), 0.01),
    ],
)
def test_numpy_and_pandas_arguments_give_what_pythons_give(study, name, foreign, own):
    scenario = acterm.load_scenario("tianjin", SMALL | {"cases": "none"})
    first, second = (getattr(acterm, study)(scenario, **{name: value}).to_dict() for value in (foreign, own))
    assert json.dumps(first) == json.dumps(second)


def test_numpy_and_pandas_values_in_a_scenario():
    own = {"agvs.available": [4, 8], "agvs.cost": 0.1, "workload.imports": 900, "schedules": ["2+3+3"]}
    foreign = {
        "agvs": pd.Series({"available": pd.Series({"few": 4, "many": 8}), "cost": np.float32(0.1)}),
        "workload.imports": np.int32(900),
        "schedules": np.array([[2, 3, 3]]),
    }
    expected = acterm.load_scenario("tianjin", own)
    assert acterm.load_scenario("tianjin", foreign) == acterm.load_scenario("tianjin", pd.Series(own)) == expected
    assert acterm.solve(expected.to_dict() | foreign).scenario == expected
    with pytest.raises(acterm.InputError, match=r"agvs\.cost: nan is not a number"):
        acterm.load_scenario("tianjin", {"agvs.cost": np.float64("nan")})
