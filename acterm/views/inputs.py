"""A scenario's keys and values as a reader who never opens the scenario would say them."""

from acterm.scenario.editing import value_at
from acterm.scenario.model import Scenario
from acterm.views import words

_SECTIONS = {
    "quay_cranes": "quay crane",
    "import_yard_cranes": "import yard crane",
    "export_yard_cranes": "export yard crane",
    "agvs": "AGV",
    "agvs.charging": "charger",
    "travel": "driving",
}
_PARTS = {
    "cost": "price",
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
_SHARES = (
    "double_cycling",
    "confidence",
    "twin_lift",
    "congestion",
    "on_time",
    "waiting_ratio",
    "call_spread",
    "availability",
    "upkeep",
    "fill",
    "growth",
    "larger_calls",
    "transshipment",
    ".share",
    "discount_rate",
)


def name(key: str) -> str:
    section = next((each for each in reversed(_SECTIONS) if key.startswith(f"{each}.")), None)
    if key in _WHOLE or not section:
        return _WHOLE.get(key) or key.removeprefix("workload.").replace(".", " ").replace("_", " ")
    part = key.removeprefix(f"{section}.")
    return f"{_SECTIONS[section]} {_PARTS.get(part, part)}"


def is_share(key: str) -> bool:
    return key.endswith(_SHARES)


def spelt(key: str, value: object, currency: str | None) -> str:
    """A value in a file's spelling, made readable."""
    if isinstance(value, list):
        return ", ".join(map(str, value))
    if not isinstance(value, int | float):
        return str(value).replace("_", " ").replace("..", " to ")
    if is_share(key):
        return f"{words.plain(100 * value)}%"
    if key.endswith("available"):
        return f"up to {value:,}"
    return words.in_currency(words.plain(value), currency) if key.endswith(("cost", "price")) else words.plain(value)


def present(scenario: Scenario, key: str) -> str:
    """What one of the inputs that `sensitivity` moves is now."""
    if key == "workload":
        return f"{scenario.workload.imports + scenario.workload.exports:,}"
    value = value_at(scenario, key)
    if key.endswith(("cost", "price")):
        return f"{spelt(key, value, scenario.currency)} {'a kWh' if key == 'energy.price' else 'an hour'}"
    if is_share(key):
        return spelt(key, value, None)
    if key.endswith("other_moves"):
        return f"{words.plain(60 * value, 3)} an hour"
    minutes = value_at(scenario, key.removesuffix("time") + "minutes") if value is None else value
    return f"{minutes * 60:.3g} s" if minutes < 3 and minutes * 2 % 1 else f"{words.plain(minutes, 3)} min"
