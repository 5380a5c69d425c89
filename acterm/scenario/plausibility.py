"""Values that are valid but probably not what was meant."""

from collections.abc import Iterator, Mapping
from math import isclose
from typing import Any

from acterm.scenario import units
from acterm.scenario.editing import value_at
from acterm.scenario.model import Finance, Scenario
from acterm.scenario.numbers import has_thousands_shape, number_in, split_unit
from acterm.scenario.rules import CRANE_GROUPS, MONEY_ENDINGS, PURCHASE_KEYS
from acterm.scenario.sections import Problem, leaves, lookup

# The usual span of each kind of time in minutes, and the unit that is likely meant below and above it.
_CRANE = (0.25, 30.0, "min", "s")
_DRIVE = (0.1, 60.0, "min", "s")
_SPANS = {
    **{f"{group}.time": _CRANE for group in CRANE_GROUPS},
    "quay_cranes.single_cycle_time": _CRANE,
    "travel.quay_to_import": _DRIVE,
    "travel.import_to_export": _DRIVE,
    "travel.export_to_quay": _DRIVE,
    **{f"{group}.stops.every": (10.0, 90 * 24 * 60.0, "h", "min") for group in CRANE_GROUPS},
    **{f"{group}.stops.time": (0.25, 12 * 60.0, "min", "min") for group in CRANE_GROUPS},
    "yard.truck_wait": (0.25, 4 * 60.0, "min", "min"),
    "agvs.charging.time": (0.25, 12 * 60.0, "min", "min"),
    "agvs.charging.after_driving": (15.0, 7 * 24 * 60.0, "h", "min"),
}


def doubts(scenario: Scenario, typed: Mapping[str, Any]) -> Iterator[Problem]:
    """`typed` is the scenario's data as it was written."""
    for key, value in leaves(typed):
        if doubt := _doubt(scenario, key, value):
            yield tuple(key.split(".")), f"{value} {doubt}"
    if scenario.energy and not any(key.endswith("power.working") for key, _ in leaves(typed)):
        yield ("energy",), "has no effect, because no equipment has a `power`. Add one, or delete this."
    for group in CRANE_GROUPS:
        if (stops := value_at(scenario, f"{group}.stops")) and stops.time >= stops.every:
            stopped = f"{stops.time / (stops.time + stops.every):.0%}"
            yield (group, "stops"), f"keep these cranes stopped for {stopped} of their time. Are the two swapped?"
    priced = [key for key in PURCHASE_KEYS if value_at(scenario, f"{key}.price")]
    if priced and lookup(typed, "finance.discount_rate") is None:
        mend = f"Add `discount_rate: {Finance().discount_rate:.0%}` under `finance`, with your own figure."
        yield (*priced[0].split("."), "price"), f"is spread over its life at an assumed rate. {mend}"
    if (finance := scenario.finance) and (finance.inflation or 0.0) > finance.discount_rate:
        cause = "is above the discount rate, which is then nominal, so later money counts for more"
        yield ("finance", "inflation"), f"{cause}. Did you give a real discount rate? Add the inflation to it."
    quay = scenario.quay_cranes
    if quay.single_cycle_time and quay.single_cycle_time > quay.minutes * (1 + 1e-9):
        written = lookup(typed, "quay_cranes.single_cycle_time")
        yield ("quay_cranes", "single_cycle_time"), f"{written} is longer than a double cycle. Are the two swapped?"


def _doubt(scenario: Scenario, key: str, written: object) -> str | None:
    value = value_at(scenario, key)
    if not isinstance(value, float) or value == 0:
        return None
    digits = split_unit(written)[0]
    if key in _SPANS:
        low, high, if_low, if_high = _SPANS[key]
        if not low <= value <= high:
            size, unit = ("short", if_low) if value < low else ("long", if_high)
            is_as_typed = isclose(units.minutes(f"1 {unit}") * number_in(digits, written), value)
            return f"is unusually {size}. " + ("Check its unit." if is_as_typed else f'Did you mean "{digits} {unit}"?')
    elif key.endswith(".rate") and not _CRANE[0] <= 1 / value <= _CRANE[1]:
        return (
            f'is {value * 60:,.4g} AGVs an hour for one crane. Did you mean "{digits}/{"h" if value > 1 else "min"}"?'
        )
    elif key == "workload.deadline" and value < 0.5 and scenario.workload.imports + scenario.workload.exports > 50:
        return f'is very short for this workload. Did you mean "{digits} h"?'
    elif key.endswith("power.idle") and value > value_at(scenario, key.replace("idle", "working")):
        return "is more than the working power. Are the two swapped?"
    elif key == "travel.congestion" and value > 0.2:
        return "is what each other AGV adds to a drive, so a few would fill the road. A usual figure is 0.5% to 2%."
    elif key.endswith(("upkeep", "discount_rate", "inflation")) and value > 0.3:
        return "a year is unusually high. Write a percentage with its sign, such as 5%."
    elif key == "yard.dwell" and not 0.5 <= value <= 60:
        return f"is unusually {'short' if value < 1 else 'long'} for a box in the yard. A usual figure is 3 to 7 days."
    elif key.endswith(MONEY_ENDINGS) and key != "energy.price" and has_thousands_shape(written):
        return f"is read as a decimal fraction. If you meant thousands, write {digits.replace('.', '')}."
    return None
