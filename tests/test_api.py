import ast

import pandas as pd
import pydantic
import pytest

import acterm
from tests.helpers import ROOT

STUDIES = ("solve", "sweep", "bottleneck", "sensitivity", "simulate")
LAYERS = ("queueing", "scenario", "terminal", "simulation", "studies", "output", "cli")


def test_the_released_names_are_all_there():
    released = {
        "InputError",
        "Scenario",
        "load_scenario",
        "__version__",
        *STUDIES,
        *(f"{s.title()}Result" for s in STUDIES),
    }
    assert released <= set(acterm.__all__)
    assert all(getattr(acterm, name) for name in acterm.__all__)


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


@pytest.mark.parametrize("layer", LAYERS)
def test_a_folder_imports_only_from_those_above_it(layer):
    below = {f"acterm.{name}" for name in LAYERS[LAYERS.index(layer) + 1 :]}
    for path in (ROOT / "acterm" / layer).rglob("*.py"):
        imports = [
            node.module for node in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(node, ast.ImportFrom)
        ]
        assert not {".".join(module.split(".")[:2]) for module in imports} & below, path
