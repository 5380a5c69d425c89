"""From usage and a tariff to plan records."""

from math import isfinite
from typing import Any, cast

import numpy as np

from acterm.terminal.plan import AGVS, EQUIPMENT, EXPORT, IMPORT, QUAY, Plan
from acterm.terminal.records import PlanRecord
from acterm.terminal.tariff import Tariff
from acterm.terminal.trucks import Trucks
from acterm.terminal.usage import Usage, share_of
from acterm.terminal.work import Work

Columns = dict[str, list[Any]]
"""Figures by their names in a record, each with a value for every row of a usage."""

_UTILIZATIONS = {"quay_utilization": QUAY, "import_yard_utilization": IMPORT, "export_yard_utilization": EXPORT}
# Programs rely on the places of a CSV file's columns, which are those of a record's keys. Any others follow these.
_ORDER = (
    *Plan._fields,
    *("hours", "cost", "boxes_per_hour", "meets_deadline", *_UTILIZATIONS, "lap_minutes", "wait_minutes"),
    *(f"cost_{part}" for part in (*EQUIPMENT, "berth", "energy")),
    *("kwh", "kwh_per_box", "co2_kg", *(f"kwh_{kind}" for kind in EQUIPMENT)),
    *("method", "cost_per_box", "boxes_per_crane_hour", "agvs_per_quay_crane", "quay_waiting_share"),
    *("other_wait_minutes", "approximate"),
)


def latest_hours(deadline: float | None) -> float:
    """The deadline, with room for rounding, so that a plan meets a deadline equal to its own hours."""
    return np.inf if deadline is None else deadline * (1 + 1e-12)


def costed_columns(usage: Usage, work: Work, tariff: Tariff) -> Columns:
    """What is said of a plan alike for one call and for a list: counts, cost, utilization, energy and trucks.

    Counts are a plan's own. `AvailablePlans.divided` makes them those that users read.
    """
    paid_hours, busy_hours = tariff.of_all_units(usage)
    utilization, cost = share_of(busy_hours, paid_hours), tariff.cost(usage)
    arrays = {
        **{key: usage.units[:, group] for group, key in enumerate(Plan._fields)},
        "cost": cost,
        "cost_per_box": cost / work.boxes,
        **{key: utilization[:, group] for key, group in _UTILIZATIONS.items()},
        "agvs_per_quay_crane": usage.units[:, AGVS] / usage.units[:, QUAY],
        **{f"cost_{part}": paid for part, paid in tariff.breakdown(usage).items()},
    }
    if tariff.has_power:
        kwh = tariff.kwh(usage).sum(axis=1)
        arrays |= {"kwh": kwh, "kwh_per_box": kwh / work.boxes}
        if tariff.co2_kg_per_kwh is not None:
            arrays["co2_kg"] = kwh * tariff.co2_kg_per_kwh
    if usage.other_wait_minutes is not None:
        arrays["other_wait_minutes"] = usage.other_wait_minutes
    return {key: array.tolist() for key, array in arrays.items()} | _truck_columns(usage, work)


def _truck_columns(usage: Usage, work: Work) -> Columns:
    """A wait is None where the cranes cannot keep up with the peak hour."""
    if not (work.gate.is_asked_about and (trucks := Trucks(work)).stations):
        return {}
    rows = list(zip(usage.units.tolist(), usage.duty_hours.tolist(), strict=True))
    waits = [max(trucks.wait_at(at, units[at], hours[at]) for at in trucks.stations) for units, hours in rows]
    columns: Columns = {
        "truck_wait_minutes": list(map(_if_finite, waits)),
        "truck_wait_approximate": [trucks.is_approximate] * len(rows),
    }
    if work.landside_moves:
        columns["other_wait_minutes"] = [
            _if_finite(trucks.wait_at(IMPORT, units[IMPORT], 0.0, peak=1.0)) for units, _ in rows
        ]
    return columns


def _if_finite(minutes: float) -> float | None:
    return minutes if isfinite(minutes) else None


def plan_records(usage: Usage, work: Work, tariff: Tariff, deadline: float | None, method: str) -> list[PlanRecord]:
    """For one call."""
    arrays = {
        "hours": usage.hours,
        "boxes_per_hour": work.boxes / usage.hours,
        "meets_deadline": usage.hours <= latest_hours(deadline),
        "lap_minutes": usage.lap_minutes,
        "wait_minutes": usage.wait_minutes,
        "method": np.full(len(usage.hours), method),
        "boxes_per_crane_hour": work.boxes / usage.paid_hours[:, QUAY],
        "quay_waiting_share": usage.waiting_share[:, QUAY],
    }
    if tariff.has_power:
        kwh = tariff.kwh(usage)
        arrays |= {f"kwh_{key}": kwh[:, group] for group, key in enumerate(EQUIPMENT) if tariff.working_kw[group]}
    if method != "simulation" and work.beyond_formulas:
        arrays["approximate"] = np.full(len(usage.hours), True)
    columns = costed_columns(usage, work, tariff) | {key: array.tolist() for key, array in arrays.items()}
    columns = {key: columns[key] for key in _ORDER if key in columns} | columns
    return [cast("PlanRecord", dict(zip(columns, row, strict=True))) for row in zip(*columns.values(), strict=True)]
