"""A scenario's keys and values as a reader who never opens the scenario would say them."""

from acterm.scenario.editing import value_at
from acterm.scenario.keys import is_share
from acterm.scenario.model import Scenario
from acterm.scenario.rules import MONEY_ENDINGS
from acterm.views import notation
from acterm.views.wording import Wording

_SECTIONS = {
    "quay_cranes": "quay crane",
    "import_yard_cranes": "import yard crane",
    "export_yard_cranes": "export yard crane",
    "agvs": "{vehicle}",
    "agvs.charging": "charger",
    "travel": "driving",
    "yard.block": "block",
}
_PARTS = {
    "cost": "price",
    "least_order": "least order",
    "landside": "landside cranes",
    "running": "running cost",
    "crew": "crew cost",
    "available": "choice",
    "handover": "hand-over",
    "cv": "variability",
    "look_ahead": "look-ahead",
    "other_moves": "other moves",
    "buffer": "buffer slots",
    "single_cycle_time": "single cycle time",
    "stops": "stoppages",
    "stops.time": "stoppage length",
    "stops.every": "time between stoppages",
    "power.working": "working power",
    "power.idle": "idle power",
}
_WHOLE = {
    "workload": "number of boxes",
    "workload.twin_lift": "twin lift share",
    "agvs.charging": "charging",
    "agvs.charging.time": "charging time",
    "agvs.charging.chargers": "chargers",
    "agvs.charging.after_driving": "driving between charges",
    "travel.quay_to_import": "drive to the import yard",
    "travel.import_to_export": "drive between the yards",
    "travel.export_to_quay": "drive from the export yard",
    "travel.congestion": "road congestion",
    "berth_cost": "price of ship and berth",
}


def name(say: Wording, key: str) -> str:
    if key.startswith("quay.crane_intensity."):
        return f"cranes on a call of {key.rpartition('.')[2]}"
    section = next((each for each in reversed(_SECTIONS) if key.startswith(f"{each}.")), None)
    if key in _WHOLE or not section:
        return _WHOLE.get(key) or key.removeprefix("workload.").replace(".", " ").replace("_", " ")
    part = key.removeprefix(f"{section}.")
    return f"{_SECTIONS[section].format(vehicle=say.vehicle)} {_PARTS.get(part, part)}"


def spelt(say: Wording, key: str, value: object) -> str:
    """A value in a file's spelling, made readable."""
    if isinstance(value, list):
        return ", ".join(map(str, value))
    if not isinstance(value, int | float):
        return str(value).replace("_", " ").replace("..", " to ")
    if is_share(key):
        return notation.percent_as_given(value)
    if key.endswith("available"):
        return f"up to {value:,}"
    amount = notation.as_given(value)
    return say.in_currency(amount) if key.endswith(MONEY_ENDINGS) else amount


def present(say: Wording, scenario: Scenario, key: str) -> str:
    """What one of the inputs that `sensitivity` moves is now."""
    if key == "workload":
        return f"{scenario.workload.imports + scenario.workload.exports:,}"
    value = value_at(scenario, key)
    if value is None and key.endswith(".cost"):  # It follows from the unit's price.
        value = notation.to_digits(scenario.hourly_cost(value_at(scenario, key.removesuffix(".cost"))))
    if key.endswith(MONEY_ENDINGS):
        return f"{spelt(say, key, value)} {'a kWh' if key == 'energy.price' else 'an hour'}"
    if is_share(key):
        return spelt(say, key, value)
    if key.endswith("other_moves"):
        return f"{notation.as_given(60 * value, 3)} an hour"
    minutes = value_at(scenario, key.removesuffix("time") + "minutes") if value is None else value
    if minutes < 3 and minutes * 2 % 1:
        return f"{notation.as_given(minutes * 60, 3)} s"
    return f"{notation.as_given(minutes, 3)} min"
