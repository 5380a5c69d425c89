"""What a plan costs and achieves over a whole list of calls, as a record."""

from collections.abc import Mapping
from typing import cast

import numpy as np

from acterm.berths.records import FleetRecord, Service
from acterm.berths.scores import Totals, miss, waiting_ratio
from acterm.planning.fleet_planner import FleetPlanner
from acterm.simulation.statistics import margin95
from acterm.terminal.models import model_for
from acterm.terminal.plan import AGVS, EQUIPMENT, EXPORT, IMPORT, QUAY, Plan
from acterm.terminal.traffic import A_MOMENT, Timetable, Traffic, cranes_at_work, most_at_once
from acterm.terminal.usage import Usage


def service(traffic: Traffic, totals: Totals) -> Service:
    """From one plan's totals."""
    means = Totals._make(map(np.mean, totals))
    served: Service = {
        "on_time_share": float(traffic.promises - means.late_calls) / traffic.promises if traffic.promises else None,
        "waiting_ratio": float(waiting_ratio(means.wait_hours, means.port_hours)),
    }
    if traffic.measure == "mean_stay":
        served["mean_stay_hours"] = float(miss(traffic, means))
    return served


def record_of(planner: FleetPlanner, plan: Plan) -> FleetRecord:
    return plan_record(planner, plan, planner.scorer.timetables(np.array([plan])).of(0))


def plan_record(planner: FleetPlanner, plan: Plan, times: Timetable) -> FleetRecord:
    """`times` is this plan's alone."""
    traffic, work, tariff = planner.traffic, planner.work, planner.tariff
    totals = Totals.of(traffic, times)
    runs, served = _usage(planner, plan, totals), service(traffic, totals)
    usage, meets = runs.mean(), bool(planner.goal().is_met(planner.scorer.summed_up(totals)))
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
    if work.other_moves:
        figures["other_wait_minutes"] = _other_wait_minutes(planner, plan, times, float(usage.duty_hours[0, 0]))
    record = plan._asdict() | {"cost": cost, "cost_per_box": cost / work.boxes, **served, "meets_service_level": meets}
    record |= {key: float(value) for key, value in figures.items()}
    if traffic.replications > 1:
        record |= {
            "replications": traffic.replications,
            "cost_margin95": margin95(tariff.cost(runs)),
            "on_time_share_margin95": margin95(totals.late_calls / traffic.promises) if traffic.promises else None,
            "waiting_ratio_margin95": margin95(waiting_ratio(totals.wait_hours, totals.port_hours)),
        }
        record |= {"mean_stay_hours_margin95": margin95(miss(traffic, totals))} if "mean_stay_hours" in served else {}
    if planner.has_approximate_rates or (planner.method != "simulation" and _side_by_side(traffic, times)):
        record["approximate"] = True
    return planner.base.available.divided(cast("FleetRecord", record | {"method": planner.method}))


def _side_by_side(traffic: Traffic, times: Timetable) -> bool:
    worked = traffic.takes > 0
    spans = zip(times.started[:, worked], times.left[:, worked] - traffic.setup / 2, strict=True)
    return any(most_at_once(*span) > 1 for span in spans)


def _usage(planner: FleetPlanner, plan: Plan, totals: Totals) -> Usage:
    """A row for each replication. All equipment is on duty for the whole period, and the berth for the port hours."""
    work, port = planner.work, totals.port_hours
    units, unused = work.units([plan] * len(port)), np.zeros_like(port)
    busy, stopped = (np.broadcast_to(hours, units.shape) for hours in (work.busy_hours, work.stopped_hours))
    duty = np.outer(totals.period_hours, np.ones(len(EQUIPMENT)))
    return Usage(units, port, duty, busy, stopped, unused, unused).with_other_moves(work)


def _other_wait_minutes(planner: FleetPlanner, plan: Plan, times: Timetable, period_hours: float) -> float:
    """By formula: as in one call with the usual cranes at work while any are, and as with no vessel otherwise."""
    if times.other_wait_minutes is not None:
        return float(times.other_wait_minutes)
    moments, cranes = cranes_at_work(planner.traffic, plan.quay_cranes, times, 0)
    hours = np.bincount(cranes[:-1], np.diff(moments))
    counts, model = np.flatnonzero(hours[1:]) + 1, model_for(planner.work, "buzen")
    waits = model.other_wait_minutes([plan.having(QUAY, count) for count in counts.tolist()])
    quiet = max(period_hours - hours[counts].sum(), 0.0)
    return float(np.average([*waits, model.other_wait_minutes_alone(plan)], weights=[*hours[counts], quiet]))


def _busy_shares(planner: FleetPlanner, plan: Plan, usage: Usage, times: Timetable) -> Mapping[str, float]:
    traffic, work, (utilization,), period = planner.traffic, planner.work, usage.utilization, usage.duty_hours[0, 0]
    berths = traffic.berths or max(1, *map(most_at_once, times.berthed, times.left))
    steps = (cranes_at_work(traffic, plan.quay_cranes, times, run) for run in range(traffic.replications))
    at_vessels = float(np.mean([np.diff(moments) @ cranes[:-1] for moments, cranes in steps]))
    alongside = (times.left - times.berthed).mean(axis=0)
    worked = (times.left - traffic.setup / 2 - times.started).mean(axis=0).sum()
    pace = np.average(traffic.pace.mean(axis=0), weights=traffic.laps.sum(axis=1))
    waiting = 1 - pace * (work.busy_hours[QUAY] + work.stopped_hours[QUAY]) / at_vessels
    shares = {
        "berth_occupancy": min(alongside.sum() / (berths * period), 1),
        "quay_utilization": utilization[QUAY],
        "import_yard_utilization": utilization[IMPORT],
        "export_yard_utilization": utilization[EXPORT],
        "agv_utilization": utilization[AGVS],
        "boxes_per_crane_hour": work.boxes / at_vessels,
        "quay_waiting_share": waiting if waiting > A_MOMENT else 0.0,
        "berth_productivity": work.boxes / alongside[traffic.takes > 0].sum(),
        "crane_intensity": at_vessels / worked,
    }
    if traffic.quay_metres < np.inf:
        shares["quay_occupancy"] = min(alongside @ traffic.metres / (traffic.quay_metres * period), 1)
    return shares
