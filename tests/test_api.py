import pandas as pd
import pydantic
import pytest

import acterm

STUDIES = ("solve", "sweep", "bottleneck", "sensitivity", "simulate")


@pytest.mark.parametrize("study", STUDIES)
def test_the_api_gives_what_the_command_gives(cli, study):
    result = getattr(acterm, study)(acterm.load_scenario("tianjin", {"agvs.cost": 2}))
    assert result.to_dict() == cli(study, "tianjin", "--set", "agvs.cost=2", "--format", "json").json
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
