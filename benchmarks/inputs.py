"""The made-up files that whole commands are timed on. Nothing here imports acterm, whose memory would be counted."""

import csv
import random
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from tests.calibration import other_terminal

# The quay and the equipment of HPNT in Busan. Every other figure is assumed.
HPNT = """
name: A terminal of HPNT's size
currency: USD
workload: {imports: 900, exports: 900, double_cycling: 0%}
quay: {length: 1150 m}
yard: {pooled: true}
demand: {first_year: 2025, teu_per_box: 1.6, growth: 3%, transshipment: 50%}
finance: {years: 8, discount_rate: 8%}
quay_cranes: {time: 2.1 min, single_cycle_time: 2.1 min, cv: 0.5, queue: gangs, available: 14, owned: 12,
  age: 15 years, price: 10000000, life: 30 years, upkeep: 2%, running: 150, lead_time: 2 years}
import_yard_cranes: &yard {time: 2.5 min, cv: 0.5, queue: per_crane, available: 24, owned: 19,
  age: 15 years, price: 2500000, life: 25 years, upkeep: 2%, running: 25, lead_time: 1 year}
export_yard_cranes: *yard
agvs: {name: tractors, available: 130, owned: 96, age: 1 year, price: 120000, life: 10 years, upkeep: 5%, running: 25}
travel: {quay_to_import: 3 min, import_to_export: 1.5 min, export_to_quay: 3 min, cv: 0.3}
"""
_HPNT_CALLS, _HPNT_BOXES, _HPNT_HOURS, _HPNT_METRES = 420, 770_000, 4380, 1150

# Like a real one: gangs, one yard with trucks, stoppages and hand-overs.
_WORKED = other_terminal.Terminal(
    5,
    16,
    27,
    yard=2.9,
    quay_cv=0.6,
    quay_queue="gangs",
    one_yard=True,
    stops=(95, 12),
    handover=1 / 3,
    trucks_an_hour=18,
    work=(("discharge", 0.6), ("load", 0.4)),
)


def made_up_calls(count, seed=1):
    """Calls of 200 to 3,400 boxes, each promised 9 hours and an hour for each 130 boxes."""
    rng = np.random.default_rng(seed)
    gap = 168 / 30 if count <= 30 else 8760 / 1000
    arrivals = np.sort((np.arange(count) + rng.uniform(-1, 1, count)) * gap).round()
    calls = []
    for number, hours in enumerate(arrivals.tolist(), 1):
        imports, exports = (rng.uniform(0.2, 1) ** 2 * rng.integers(600, 1700, 2)).astype(int).tolist()
        arrival, stay = datetime(2027, 1, 4) + timedelta(hours=hours), round(9 + (imports + exports) / 130)
        calls.append(
            {"vessel": f"Vessel {number}", "arrival": arrival, "departure": arrival + timedelta(hours=stay)}
            | {"imports": imports + 80, "exports": exports + 80}
        )
    return calls


def half_year_at_hpnt(seed=1):
    """As many calls and boxes as HPNT has, with actual times under headers that do not say so.

    A vessel's arrival is when it found room at the quay. Its stay is 3 hours, and its boxes at about 25 a crane-hour.
    """
    rng = random.Random(seed)
    sizes = [min(rng.lognormvariate(0, 0.7), 4) for _ in range(_HPNT_CALLS)]
    scale, moment, alongside, calls = _HPNT_BOXES / sum(sizes), 0.0, [], []
    for number, size in enumerate(sizes):
        boxes = size * scale
        metres, cranes = min(120 + 3.8 * boxes**0.5, 400), min(1.2 + boxes**0.5 / 20, 5.5)
        moment = max(moment, (number + rng.uniform(-1, 1)) * _HPNT_HOURS / _HPNT_CALLS)
        alongside = sorted(each for each in alongside if each[0] > moment)
        while sum(length + 30 for _, length in alongside) + metres > _HPNT_METRES:
            moment, _ = alongside.pop(0)
        leaves = moment + 3 + boxes / (25 * cranes) * rng.lognormvariate(0, 0.2)
        alongside.append((leaves, metres))
        imports = round(boxes * rng.uniform(0.3, 0.7))
        arrival, departure = (datetime(2024, 1, 1) + timedelta(minutes=round(60 * each)) for each in (moment, leaves))
        calls.append(
            {"vessel": f"Vessel {number + 1}", "arrival": arrival, "departure": departure}
            | {"imports": imports, "exports": round(boxes) - imports, "LOA": round(metres)}
        )
    return calls


def write(path, calls):
    with Path(path).open("w", newline="") as file:
        writer = csv.DictWriter(file, calls[0])
        writer.writeheader()
        writer.writerows(calls)


def write_all(folder):
    for name, count in (("week", 30), ("year", 1000), ("ten-years", 10_000)):
        write(Path(folder, f"{name}.csv"), made_up_calls(count))
    write(Path(folder, "half-year.csv"), half_year_at_hpnt())
    Path(folder, "hpnt.yaml").write_text(HPNT)
    for day in range(2):  # Two shifts of about 1,400 boxes.
        terminal = replace(_WORKED, cranes=4 + 2 * day, vehicles=22 + 10 * day)
        with Path(folder, f"shift-{day + 1}.csv").open("w", newline="") as file:
            csv.writer(file).writerows([other_terminal.HEADERS, *other_terminal.log(terminal, 12, day, day)])
