"""How each call fares under one plan, and which calls set that plan."""

from heapq import heappop, heappush

import numpy as np

from acterm.arrays import Floats
from acterm.berths.planner import FleetPlanner
from acterm.berths.records import CallRecord, CraneStep, KeyCall, Named, Stay
from acterm.berths.timetable import cranes_at_work
from acterm.berths.traffic import A_MOMENT
from acterm.terminal import start_up
from acterm.terminal.call import phases_of
from acterm.terminal.models import model_for
from acterm.terminal.plan import EQUIPMENT, Plan

MOST_KEY_CALLS = 8
_CLOSEST_CALLS, _MOST_ALONGSIDE = 3, 10
_OF_THE_WORST_HARM = 0.2  # Less than this share of it is not worth naming.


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
    """The timetable when all arrive as listed."""
    traffic = planner.as_listed
    times = planner.judge.under(traffic).timetables(np.array([plan]))
    arrivals, berthed, started, left = (each.ravel().tolist() for each in (traffic.arrival, *times))
    promises = zip(_berths(berthed, left), traffic.stay.tolist(), traffic.due[0].tolist(), strict=True)
    stays: list[Stay] = [
        {
            "berth": berth,
            "arrival": arrivals[index],
            "berthed": berthed[index],
            "started": started[index],
            "left": left[index],
            "due": arrivals[index] + stay if stay < np.inf else None,
            "on_time": left[index] <= due if stay < np.inf else None,
        }
        for index, (berth, stay, due) in enumerate(promises)
    ]
    moments, cranes = cranes_at_work(traffic, plan.quay_cranes, np.array(started), np.array(left))
    lasting = np.diff(moments, append=np.inf) > A_MOMENT
    moments, cranes = moments[lasting], cranes[lasting]
    changes = np.diff(cranes, prepend=0) != 0
    steps = zip(moments[changes].tolist(), cranes[changes].tolist(), strict=True)
    return stays, [{"hours": hours, "quay_cranes": count} for hours, count in steps]


def _berths(berthed: list[float], left: list[float]) -> list[int]:
    """Each vessel takes the free berth with the lowest number."""
    free: list[int] = []
    taken: list[tuple[float, int]] = []
    berths = []
    for start, end in zip(berthed, left, strict=True):
        while taken and taken[0][0] <= start + A_MOMENT:
            heappush(free, heappop(taken)[1])
        berths.append(heappop(free) if free else len(taken) + 1)
        heappush(taken, (end, berths[-1]))
    return berths


def key_calls(planner: FleetPlanner, plan: Plan, stays: list[Stay]) -> list[KeyCall]:
    """The calls that one unit less makes late most often; or, with no promises, keeps waiting longest. Worst first.

    If it does that to none, they are the calls with the least time to spare.
    """
    traffic, space = planner.traffic, planner.choices.space
    groups = [g for g, count in enumerate(plan) if count > 1 and space.allows(plan.having(g, count - 1))]
    plans = np.array([plan, *(plan.having(group, plan[group] - 1) for group in groups)])
    _, started, left = planner.judge.timetables(plans)
    suffering = (left > traffic.due if traffic.promises else started).mean(axis=1)
    harm = _beyond_rounding(suffering[1:] - suffering[0])
    harm = np.where(harm >= _OF_THE_WORST_HARM * harm.max(axis=1, keepdims=True), harm, 0.0)
    lost = _beyond_rounding((left[1:] - left[0]).mean(axis=1)).max(axis=0, initial=0.0)
    spare = (traffic.arrival + traffic.stay - left[0]).mean(axis=0)
    chosen = np.lexsort((-lost, -harm.sum(axis=0)))[: min(np.count_nonzero(harm.any(axis=0)), MOST_KEY_CALLS)].tolist()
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
                and other["berthed"] < stays[index]["left"] - A_MOMENT
                and other["left"] > stays[index]["arrival"] + A_MOMENT
            ][:_MOST_ALONGSIDE],
        }
        for index in chosen
    ]


def start_up_hours(planner: FleetPlanner, plan: Plan) -> float:
    """Roughly what starting and finishing add to the median call, with its cranes and their share of the AGVs."""
    calls = planner.calls
    by_size = sorted(np.flatnonzero(planner.traffic.takes).tolist(), key=lambda i: calls[i].imports + calls[i].exports)
    index = by_size[len(by_size) // 2]
    call = planner.work._replace(phases=phases_of(planner.scenario, calls[index].imports, calls[index].exports))
    cranes = min(int(planner.traffic.takes[index]), plan.quay_cranes)
    agvs = max(1, round(plan.agvs * cranes / plan.quay_cranes))
    if planner.method == "simulation":
        return float(start_up.hours_with_own_times(call, np.array(min(agvs, max(1, round(call.laps))))))
    return start_up.hours(model_for(call, "buzen"), plan._replace(quay_cranes=cranes, agvs=agvs))
