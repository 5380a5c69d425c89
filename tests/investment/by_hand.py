"""A terminal small enough for sums by hand."""

from pathlib import Path

import yaml

import acterm
from tests.berths.by_hand import call

SMALL_FILE = Path(__file__).with_name("faults") / "small.yaml"

# A call of 300 boxes each day: 109,500 a year.
DAILY = [call(24 * day, 300, 0, 12) for day in range(7)]


def small(**sections):
    scenario = {
        "demand": {"first_year": 2030, "growth": "30%", "larger_calls": "100%", "teu_per_box": 1.5},
        "finance": {"years": 4, "discount_rate": "10%"},
        "quay": {"berths": 1, "cranes_per_call": 4},
        "quay_cranes": {"time": "2 min", "available": 4, "owned": 1, "price": 900_000, "life": "30 years"},
        "import_yard_cranes": {"time": "2 min", "available": 5, "owned": 1, "price": 200_000, "life": "20 years"},
        "agvs": {"available": 14, "owned": 3, "price": 50_000, "life": "10 years"},
        "travel": {"quay_to_import": "2 min"},
    }
    return scenario | {key: scenario.get(key, {}) | value for key, value in sections.items()}


def small_file(*settings):
    """A small terminal with a mix of vessels, changed as --set would."""
    changes = dict(each.split("=", 1) for each in settings)
    return acterm.load_scenario(
        SMALL_FILE, {key: yaml.safe_load(v) if v[0] == "{" else v for key, v in changes.items()}
    )


def yearly_cost(price, life, rate=0.1):
    return price * rate / (1 - (1 + rate) ** -life)
