"""Copies of a scenario with one figure moved, for studies whose changes are valid by construction."""

from typing import Any, TypeVar

from acterm.scenario.keys import is_share
from acterm.scenario.model import Holding, Scenario
from acterm.scenario.sections import Section

LEGS = ("travel.quay_to_import", "travel.import_to_export", "travel.export_to_quay")

_Section = TypeVar("_Section", bound=Section)


def value_at(scenario: Scenario, key: str) -> Any:
    """The value at a dotted key in the model's units, or None. A `cost` that is left out is that of the price."""
    value: Any = scenario
    for part in key.split("."):
        is_cost = part == "cost" and isinstance(value, Holding)
        value = scenario.hourly_cost(value) if is_cost else getattr(value, part, None)
    return value


def with_value(section: _Section, key: str, value: object) -> _Section:
    name, _, rest = key.partition(".")
    return section.model_copy(update={name: with_value(getattr(section, name), rest, value) if rest else value})


def scaled(scenario: Scenario, factor: float, *keys: str) -> Scenario:
    """Multiply those of the keys that are given. Boxes stay whole, and shares within 100%.

    A crane's `time` may be given as a rate, and a `cost` as a price.
    """
    for key in keys:
        if key.endswith(".cost") and value_at(scenario, key.removesuffix(".cost")).cost is None:
            key = key.removesuffix("cost") + "price"
        rate = key.removesuffix("time") + "rate"
        if (value := value_at(scenario, key)) is None:
            if key.endswith(".time") and value_at(scenario, rate):
                scenario = with_value(scenario, rate, value_at(scenario, rate) / factor)
        elif value:
            moved = max(1, round(value * factor)) if isinstance(value, int) else value * factor
            scenario = with_value(scenario, key, min(moved, 1.0) if is_share(key) else moved)
    return scenario
