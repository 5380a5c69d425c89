"""How each call fares under one plan, and which calls set that plan."""

from collections.abc import Mapping
from heapq import heappop, heappush

import numpy as np

from acterm.arrays import Floats
from acterm.berths.records import CallRecord, CraneStep, KeyCall, Named, Stay
from acterm.planning.fleet_planner import FleetPlanner
from acterm.terminal import start_up
from acterm.terminal.models import model_for
from acterm.terminal.plan import Plan
from acterm.terminal.traffic import A_MOMENT, Timetable, cranes_at_work
from acterm.terminal.work import phases_of

MOST_KEY_CALLS = 8
_LAST_DATE = np.datetime64("9999-01-01", "s")
_CLOSEST_CALLS, _MOST_ALONGSIDE = 3, 10
_OF_THE_WORST_HARM = 0.2  # Less than this share of it is not worth naming.


def named(planner: FleetPlanner, index: int) -> Named:
    return {"number": index + 1, "vessel": planner.calls[index].vessel, "arrival": _moment(planner, index, 0.0)}


def _moment(planner: FleetPlanner, index: int, hours: float) -> str:
    """So long after a call's arrival, on the list's own clock."""
    steady = np.datetime64(planner.calls[index].arrival, "s") + round(hours * 3600)
    return planner.listed.clock.as_listed(steady.item()).isoformat() if steady < _LAST_DATE else str(steady)


def _beyond_rounding(hours: Floats) -> Floats:
    return np.where(hours > A_MOMENT, hours, 0.0)


def call_records(planner: FleetPlanner, times: Timetable) -> list[CallRecord]:
    """`times` is one plan's."""
    traffic = planner.traffic
    for_berth, wait, stay, late = (
        _beyond_rounding(moments - traffic.arrival).mean(axis=0).tolist()
        for moments in (times.berthed, times.started - traffic.setup / 2, times.left, times.left - traffic.stay)
    )
    on_time, takes, listed = times.left <= traffic.due, traffic.takes, traffic.stay.tolist()
    shares = (on_time.mean(axis=0) if traffic.replications > 1 else on_time[0]).tolist()
    records: list[CallRecord] = []
    for index, call in enumerate(planner.calls):
        is_promised = listed[index] < np.inf and not traffic.stays_are_real
        until = listed[index] if call.stay is None else call.stay.total_seconds() / 3600
        records.append(
            {
                "number": index + 1,
                "vessel": call.vessel,
                "arrival": _moment(planner, index, 0.0),
                "berthed": _moment(planner, index, for_berth[index]),
                "left": _moment(planner, index, stay[index]),
                "imports": call.imports,
                "exports": call.exports,
                "wait_hours": wait[index],
                "hours": max(stay[index] - wait[index], 0.0) if takes[index] else traffic.setup,
                "on_time": shares[index] if is_promised else None,
                "departure": _moment(planner, index, until) if until < np.inf else None,
                "late_hours": late[index] if is_promised else None,
                "berth_wait_hours": for_berth[index],
            }
        )
        if traffic.stays_are_real:
            records[-1]["real_hours"] = listed[index] if listed[index] < np.inf else None
    return records


def as_listed(planner: FleetPlanner, plan: Plan, times: Timetable) -> tuple[list[Stay], list[CraneStep]]:
    """The timetable when all arrive as listed and work at the usual pace. `times` serves if it is that one."""
    traffic = planner.as_listed
    if planner.has_spread:
        times = planner.scorer.under(traffic).timetables(np.array([plan])).of(0)
    arrivals, berthed, started, left = (
        each[0].tolist() for each in (traffic.arrival, times.berthed, times.started, times.left)
    )
    promised = np.where(traffic.stays_are_real, np.inf, traffic.stay).tolist()
    stays: list[Stay] = [
        {
            "berth": berth,
            "arrival": arrivals[index],
            "berthed": berthed[index],
            "started": started[index],
            "left": left[index],
            "due": arrivals[index] + stay if stay < np.inf else None,
            "on_time": left[index] <= arrivals[index] + stay + A_MOMENT if stay < np.inf else None,
        }
        for index, (berth, stay) in enumerate(zip(_berths(berthed, left), promised, strict=True))
    ]
    moments, cranes = cranes_at_work(traffic, plan.quay_cranes, times, 0)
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


def one_less(planner: FleetPlanner, plan: Plan) -> dict[int, Plan]:
    smaller = {group: plan.having(group, count - 1) for group, count in enumerate(plan) if count > 1}
    return {group: each for group, each in smaller.items() if planner.choices.space.allows(each)}


def key_calls(planner: FleetPlanner, played: Mapping[Plan, Timetable], plan: Plan, stays: list[Stay]) -> list[KeyCall]:
    """The calls that one unit less makes late most often; or, with no promises, keeps waiting longest. Worst first.

    If it does that to none, they are the calls with the least time to spare.
    """
    traffic, groups = planner.traffic, one_less(planner, plan)
    started, left = np.array([(played[each].started, played[each].left) for each in (plan, *groups.values())]).swapaxes(
        0, 1
    )
    suffering = {"on_time": left > traffic.due, "mean_stay": left, "waiting_ratio": started}[traffic.measure].mean(
        axis=1
    )
    harm = _beyond_rounding(suffering[1:] - suffering[0])
    harm = np.where(harm >= _OF_THE_WORST_HARM * harm.max(axis=1, keepdims=True), harm, 0.0)
    lost = _beyond_rounding((left[1:] - left[0]).mean(axis=1)).max(axis=0, initial=0.0)
    spare = (traffic.arrival + np.where(traffic.stays_are_real, np.inf, traffic.stay) - left[0]).mean(axis=0)
    chosen = np.lexsort((-lost, -harm.sum(axis=0)))[: min(np.count_nonzero(harm.any(axis=0)), MOST_KEY_CALLS)].tolist()
    if not chosen:
        chosen = [i for i in np.argsort(spare).tolist() if -A_MOMENT <= spare[i] < np.inf][:_CLOSEST_CALLS]
    return [
        {
            **named(planner, index),
            "needs": [planner.work.name_of(group) for group, each in zip(groups, harm, strict=True) if each[index]],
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
    return start_up.hours(model_for(call, "buzen"), plan._replace(quay_cranes=cranes, agvs=agvs))
