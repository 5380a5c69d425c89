"""The Python API's way to a scenario."""

import warnings
from collections.abc import Mapping
from typing import Any

from acterm.scenario import loader
from acterm.scenario.model import Scenario
from acterm.scenario.overrides import override


def load_scenario(source: loader.Source, overrides: Mapping[str, Any] | None = None) -> Scenario:
    """Load a scenario from a path, a bundled name, a dict laid out like a file, or another scenario.

    `overrides` changes it by dotted key, as --set does. Raises InputError with every problem found, and warns of
    values that are valid but unlikely.
    """
    changes = [each for key, value in (overrides or {}).items() for each in override(key, value, "overrides")]
    scenario, doubts = loader.load(source, changes)
    for doubt in doubts:
        warnings.warn(doubt, stacklevel=2)
    return scenario
