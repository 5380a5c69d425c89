"""From usage and a tariff to plan records."""

from typing import cast

import numpy as np
from numpy.typing import NDArray

from acterm.terminal.plan import AGVS, EQUIPMENT, EXPORT, IMPORT, QUAY, Plan
from acterm.terminal.records import PlanRecord
from acterm.terminal.tariff import Tariff
from acterm.terminal.usage import Usage
from acterm.terminal.work import Work


def latest_hours(deadline: float | None) -> float:
    """The deadline, with room for rounding, so that a plan meets a deadline equal to its own hours."""
    return np.inf if deadline is None else deadline * (1 + 1e-12)


def plan_records(usage: Usage, call: Work, tariff: Tariff, deadline: float | None, method: str) -> list[PlanRecord]:
    utilization, cost = usage.utilization, tariff.cost(usage)
    columns: dict[str, NDArray[np.generic]] = {
        **{key: usage.units[:, group] for group, key in enumerate(Plan._fields)},
        "hours": usage.hours,
        "cost": cost,
        "boxes_per_hour": call.boxes / usage.hours,
        "meets_deadline": usage.hours <= latest_hours(deadline),
        "quay_utilization": utilization[:, QUAY],
        "import_yard_utilization": utilization[:, IMPORT],
        "export_yard_utilization": utilization[:, EXPORT],
        "lap_minutes": usage.lap_minutes,
        "wait_minutes": usage.wait_minutes,
        **{f"cost_{part}": paid for part, paid in tariff.breakdown(usage).items()},
    }
    if tariff.has_power:
        by_kind = tariff.kwh(usage)
        kwh = by_kind.sum(axis=1)
        columns |= {"kwh": kwh, "kwh_per_box": kwh / call.boxes}
        if tariff.co2_kg_per_kwh is not None:
            columns["co2_kg"] = kwh * tariff.co2_kg_per_kwh
        columns |= {f"kwh_{key}": by_kind[:, group] for group, key in enumerate(EQUIPMENT) if tariff.working_kw[group]}
    columns |= {
        "method": np.full(len(cost), method),
        "cost_per_box": cost / call.boxes,
        "boxes_per_crane_hour": call.boxes / usage.paid_hours[:, QUAY],
        "agvs_per_quay_crane": usage.units[:, AGVS] / usage.units[:, QUAY],
        "quay_waiting_share": usage.waiting_share[:, QUAY],
    }
    if usage.other_wait_minutes is not None:
        columns["other_wait_minutes"] = usage.other_wait_minutes
    if method != "simulation" and call.beyond_formulas:
        columns["approximate"] = np.full(len(cost), True)
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return [cast("PlanRecord", dict(zip(columns, row, strict=True))) for row in rows]
