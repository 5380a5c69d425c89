"""What a plan costs and achieves over a whole list of calls, as a record."""

from collections.abc import Mapping
from typing import cast

import numpy as np

from acterm.arrays import Ints
from acterm.berths.judge import Judge, waiting_ratio
from acterm.berths.planner import FleetPlanner
from acterm.berths.records import FleetRecord, Service
from acterm.berths.timetable import Timetable, Totals, cranes_at_work
from acterm.berths.traffic import most_at_once
from acterm.simulation.statistics import margin95
from acterm.terminal.plan import AGVS, EQUIPMENT, EXPORT, IMPORT, QUAY, Plan
from acterm.terminal.usage import Usage


def service(judge: Judge, totals: Totals) -> Service:
    """From one plan's totals."""
    late, wait, port, _ = (each.mean() for each in totals)
    promises = judge.traffic.promises
    return {
        "on_time_share": float(promises - late) / promises if promises else None,
        "waiting_ratio": float(waiting_ratio(wait, port)),
    }


def plan_records(planner: FleetPlanner, plans: Ints) -> list[FleetRecord]:
    judge = planner.judge
    totals, times = judge.totals(plans), judge.timetables(plans)
    meets = planner.goal(planner.level).is_met(judge.summed_up(totals)).tolist()
    return [
        _record(
            planner, Plan(*plan), meets[row], Totals(*(t[row] for t in totals)), Timetable(*(t[row] for t in times))
        )
        for row, plan in enumerate(plans.tolist())
    ]


def _record(planner: FleetPlanner, plan: Plan, meets: bool, totals: Totals, times: Timetable) -> FleetRecord:
    traffic, work, tariff = planner.traffic, planner.work, planner.tariff
    runs, served = _usage(planner, plan, totals), service(planner.judge, totals)
    usage = runs.mean()
    cost = float(tariff.cost(usage)[0])
    figures = {
        **_busy_shares(planner, plan, usage, times),
        "period_hours": totals.period_hours.mean(),
        "port_hours": totals.port_hours.mean(),
        "wait_hours": totals.wait_hours.mean() if served["waiting_ratio"] else 0.0,
        "agvs_per_quay_crane": plan.agvs / plan.quay_cranes,
        **{f"cost_{part}": value[0] for part, value in tariff.breakdown(usage).items()},
    }
    if tariff.has_power:
        kwh = tariff.kwh(usage).sum()
        figures |= {"kwh": kwh, "kwh_per_box": kwh / work.boxes}
        figures |= {} if tariff.co2_kg_per_kwh is None else {"co2_kg": kwh * tariff.co2_kg_per_kwh}
    record = plan._asdict() | {"cost": cost, "cost_per_box": cost / work.boxes, **served, "meets_service_level": meets}
    record |= {key: float(value) for key, value in figures.items()}
    if traffic.replications > 1:
        record |= {
            "replications": traffic.replications,
            "cost_margin95": margin95(tariff.cost(runs)),
            "on_time_share_margin95": margin95(totals.late_calls / traffic.promises) if traffic.promises else None,
            "waiting_ratio_margin95": margin95(waiting_ratio(totals.wait_hours, totals.port_hours)),
        }
    record |= {"approximate": True} if planner.is_approximate else {}
    return cast("FleetRecord", record | {"method": planner.method})


def _usage(planner: FleetPlanner, plan: Plan, totals: Totals) -> Usage:
    """A row for each replication. All equipment is on duty for the whole period, and the berth for the port hours."""
    work, port = planner.work, totals.port_hours
    units, unused = work.units([plan] * len(port)), np.zeros_like(port)
    busy, stopped = (np.broadcast_to(hours, units.shape) for hours in (work.busy_hours, work.stopped_hours))
    return Usage(units, port, np.outer(totals.period_hours, np.ones(len(EQUIPMENT))), busy, stopped, unused, unused)


def _busy_shares(planner: FleetPlanner, plan: Plan, usage: Usage, times: Timetable) -> Mapping[str, float]:
    traffic, work, (utilization,) = planner.traffic, planner.work, usage.utilization
    berths = traffic.berths or max(1, *map(most_at_once, times.berthed, times.left))
    steps = (cranes_at_work(traffic, plan.quay_cranes, *each) for each in zip(times.started, times.left, strict=True))
    at_vessels = float(np.mean([np.diff(moments) @ cranes[:-1] for moments, cranes in steps]))
    waiting = 1 - (work.busy_hours[QUAY] + work.stopped_hours[QUAY]) / at_vessels
    return {
        "berth_occupancy": min((times.left - times.berthed).sum(axis=1).mean() / (berths * usage.duty_hours[0, 0]), 1),
        "quay_utilization": utilization[QUAY],
        "import_yard_utilization": utilization[IMPORT],
        "export_yard_utilization": utilization[EXPORT],
        "agv_utilization": utilization[AGVS],
        "boxes_per_crane_hour": work.boxes / at_vessels,
        "quay_waiting_share": waiting if waiting > 1e-9 else 0.0,
    }
