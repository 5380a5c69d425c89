"""From played plans to records of plans and calls."""

from typing import cast

import numpy as np

from acterm.berths.judge import Judge, waiting_ratio
from acterm.berths.planner import FleetPlanner
from acterm.berths.records import CallRecord, CraneStep, FleetRecord, KeyCall, Named, Service, Stay
from acterm.berths.traffic import A_MOMENT, Traffic, most_at_once
from acterm.queueing import Floats, Ints
from acterm.simulation.statistics import margin95
from acterm.terminal.plan import AGVS, EQUIPMENT, EXPORT, IMPORT, QUAY, Plan
from acterm.terminal.usage import Usage

_MOST_KEY_CALLS, _CLOSEST_CALLS = 8, 3
_MOST_ALONGSIDE = 10


def services(judge: Judge, plans: Ints) -> list[Service]:
    late, wait, port, _ = (each.mean(axis=1) for each in judge.totals(plans))
    promises = judge.traffic.promises
    return [
        {"on_time_share": (promises - missed) / promises if promises else None, "waiting_ratio": ratio}
        for missed, ratio in zip(late.tolist(), waiting_ratio(wait, port).tolist(), strict=True)
    ]


def plan_records(planner: FleetPlanner, plans: Ints) -> list[FleetRecord]:
    judge, traffic, work, tariff = planner.judge, planner.traffic, planner.work, planner.tariff
    totals, times, served = judge.totals(plans), judge.timetables(plans), services(judge, plans)
    meets = planner.goal(planner.level).is_met(judge.summed_up(totals))
    records = []
    for row, plan in enumerate(map(Plan._make, plans.tolist())):
        late, wait, port, period = (each[row] for each in totals)
        berthed, started, left = (each[row] for each in times)
        units, unused = work.units([plan] * len(port)), np.zeros_like(port)
        busy, stopped = (np.broadcast_to(hours, units.shape) for hours in (work.busy_hours, work.stopped_hours))
        runs = Usage(units, port, period[:, None] * np.ones(len(EQUIPMENT)), busy, stopped, unused, unused)
        usage = runs.mean()
        cost, (utilization,) = float(tariff.cost(usage)[0]), usage.utilization
        berths = traffic.berths or max(1, *map(most_at_once, berthed, left))
        crane_hours = np.mean([_crane_hours(traffic, plan, *each) for each in zip(started, left, strict=True)])
        figures = {
            "berth_occupancy": (left - berthed).sum(axis=1).mean() / (berths * period.mean()),
            "quay_utilization": utilization[QUAY],
            "import_yard_utilization": utilization[IMPORT],
            "export_yard_utilization": utilization[EXPORT],
            "agv_utilization": utilization[AGVS],
            "period_hours": period.mean(),
            "port_hours": port.mean(),
            "wait_hours": wait.mean() if served[row]["waiting_ratio"] else 0.0,
            "boxes_per_crane_hour": work.boxes / crane_hours,
            "agvs_per_quay_crane": plan.agvs / plan.quay_cranes,
            **{f"cost_{part}": value[0] for part, value in tariff.breakdown(usage).items()},
        }
        if tariff.has_power:
            kwh = tariff.kwh(usage).sum()
            figures |= {"kwh": kwh, "kwh_per_box": kwh / work.boxes}
            figures |= {} if tariff.co2_kg_per_kwh is None else {"co2_kg": kwh * tariff.co2_kg_per_kwh}
        record = plan._asdict() | {"cost": cost, "cost_per_box": cost / work.boxes, **served[row]}
        record |= {"meets_service_level": bool(meets[row]), **{key: float(value) for key, value in figures.items()}}
        if traffic.replications > 1:
            record |= {
                "replications": traffic.replications,
                "cost_margin95": margin95(tariff.cost(runs)),
                "on_time_share_margin95": margin95(late / traffic.promises) if traffic.promises else None,
                "waiting_ratio_margin95": margin95(waiting_ratio(wait, port)),
            }
        record |= {"approximate": True} if planner.is_approximate else {}
        records.append(cast("FleetRecord", record | {"method": planner.method}))
    return records


def _cranes_at_work(traffic: Traffic, plan: Plan, started: Floats, left: Floats) -> tuple[Floats, Ints]:
    """The moments at which a vessel starts or finishes, and the quay cranes at work from each."""
    moments = np.concatenate([started, left - traffic.setup / 2])
    order = np.argsort(moments, kind="stable")
    wanted = np.cumsum(np.concatenate([traffic.takes, -traffic.takes])[order])
    return moments[order], np.minimum(wanted, plan.quay_cranes)


def _crane_hours(traffic: Traffic, plan: Plan, started: Floats, left: Floats) -> float:
    moments, cranes = _cranes_at_work(traffic, plan, started, left)
    return float(np.diff(moments) @ cranes[:-1])


def named(planner: FleetPlanner, index: int) -> Named:
    call = planner.calls[index]
    return {"number": index + 1, "vessel": call.vessel, "arrival": call.arrival.isoformat()}


def _beyond_rounding(hours: Floats) -> Floats:
    return np.where(hours > A_MOMENT, hours, 0.0)


def call_records(planner: FleetPlanner, plan: Plan) -> list[CallRecord]:
    traffic = planner.traffic
    berthed, started, left = (each[0] for each in planner.judge.timetables(np.array([plan])))
    for_berth, wait, stay, late = (
        _beyond_rounding(times - traffic.arrival).mean(axis=0).tolist()
        for times in (berthed, started - traffic.setup / 2, left, left - traffic.stay)
    )
    on_time = left <= traffic.due
    shares = (on_time.mean(axis=0) if traffic.replications > 1 else on_time[0]).tolist()
    return [
        {
            **named(planner, index),
            "berthed": str(np.datetime64(call.arrival, "s") + round(for_berth[index] * 3600)),
            "left": str(np.datetime64(call.arrival, "s") + round(stay[index] * 3600)),
            "imports": call.imports,
            "exports": call.exports,
            "wait_hours": wait[index],
            "hours": max(stay[index] - wait[index], 0.0) if traffic.takes[index] else traffic.setup,
            "on_time": shares[index] if call.departure else None,
            "departure": call.departure.isoformat() if call.departure else None,
            "late_hours": late[index] if call.departure else None,
            "berth_wait_hours": for_berth[index],
        }
        for index, call in enumerate(planner.calls)
    ]


def as_listed(planner: FleetPlanner, plan: Plan) -> tuple[list[Stay], list[CraneStep]]:
    """The timetable when all arrive as listed. A vessel takes the free berth with the lowest number."""
    traffic = planner.as_listed
    times = planner.judge.under(traffic).timetables(np.array([plan]))
    arrivals, berthed, started, left = (each.ravel().tolist() for each in (traffic.arrival, *times))
    stays: list[Stay] = []
    free_from: list[float] = []
    for index, (stay, due) in enumerate(zip(traffic.stay.tolist(), traffic.due[0].tolist(), strict=True)):
        berth = next((b for b, hours in enumerate(free_from) if hours <= berthed[index] + A_MOMENT), len(free_from))
        free_from[berth : berth + 1] = [left[index]]
        stays.append(
            {
                "berth": berth + 1,
                "arrival": arrivals[index],
                "berthed": berthed[index],
                "started": started[index],
                "left": left[index],
                "due": arrivals[index] + stay if stay < np.inf else None,
                "on_time": left[index] <= due if stay < np.inf else None,
            }
        )
    moments, cranes = _cranes_at_work(traffic, plan, np.array(started), np.array(left))
    lasting = np.diff(moments, append=np.inf) > A_MOMENT
    moments, cranes = moments[lasting], cranes[lasting]
    changes = np.diff(cranes, prepend=0) != 0
    steps = zip(moments[changes].tolist(), cranes[changes].tolist(), strict=True)
    return stays, [{"hours": hours, "quay_cranes": count} for hours, count in steps]


def key_calls(planner: FleetPlanner, plan: Plan, stays: list[Stay]) -> list[KeyCall]:
    """The calls that one unit less makes late most often; or, with no promises, keeps waiting longest.

    If it does that to none, they are the calls with the least time to spare.
    """
    traffic = planner.traffic
    groups = [
        g for g, count in enumerate(plan) if count > 1 and planner.choices.space.allows(plan.having(g, count - 1))
    ]
    plans = np.array([plan, *(plan.having(group, plan[group] - 1) for group in groups)])
    _, started, left = planner.judge.timetables(plans)
    suffering = (left > traffic.due if traffic.promises else started).mean(axis=1)
    harm = _beyond_rounding(suffering[1:] - suffering[0])
    harm = np.where(harm >= 0.2 * harm.max(axis=1, keepdims=True), harm, 0.0)
    lost = _beyond_rounding((left[1:] - left[0]).mean(axis=1)).max(axis=0, initial=0.0)
    spare = (traffic.arrival + traffic.stay - left[0]).mean(axis=0)
    chosen = np.lexsort((-lost, -harm.sum(axis=0)))[: min(np.count_nonzero(harm.any(axis=0)), _MOST_KEY_CALLS)].tolist()
    if not chosen:
        chosen = [i for i in np.argsort(spare).tolist() if -A_MOMENT <= spare[i] < np.inf][:_CLOSEST_CALLS]
    return [
        {
            **named(planner, index),
            "needs": [EQUIPMENT[group] for group, each in zip(groups, harm, strict=True) if each[index]],
            "spare_hours": float(spare[index]) if spare[index] < np.inf else None,
            "hours_lost": float(lost[index]),
            "alongside": [
                call.vessel
                for call, other in zip(planner.calls, stays, strict=True)
                if other is not stays[index]
                and other["berthed"] < stays[index]["left"]
                and other["left"] > stays[index]["arrival"]
            ][:_MOST_ALONGSIDE],
        }
        for index in sorted(chosen)
    ]
