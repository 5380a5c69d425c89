"""How each call fares under one plan, and which calls set that plan."""

from heapq import heappop, heappush

import numpy as np

from acterm.arrays import Floats, Mask
from acterm.berths import promises, real_stays
from acterm.berths.call_arrays import CallArrays
from acterm.berths.records import CallRecord, CraneStep, KeyCall, Named, ShortPromise, Stay
from acterm.planning.assessment import Assessment
from acterm.planning.fleet_planner import FleetPlanner
from acterm.planning.matched_formula import MatchedFormula
from acterm.scenario.model import Quay
from acterm.simulation.statistics import margin95
from acterm.terminal import start_up
from acterm.terminal.models import model_for
from acterm.terminal.plan import Plan
from acterm.terminal.traffic import A_MOMENT, Timetable, Traffic, cranes_at_work
from acterm.terminal.work import phases_of

MOST_KEY_CALLS = 8
_LAST_DATE = np.datetime64("9999-01-01", "s")
_CLOSEST_CALLS, _MOST_ALONGSIDE = 3, 10
_OF_THE_WORST_HARM = 0.2  # Less than this share of it is not worth naming.


def _named(calls: CallArrays, as_listed: Traffic, index: int) -> Named:
    vessel = calls.listed.calls[index].vessel
    return {"number": index + 1, "vessel": vessel, "arrival": _moment(calls, as_listed, index, 0.0)}


def _moment(calls: CallArrays, as_listed: Traffic, index: int, hours: float) -> str:
    """The time so many hours after a call's arrival, on the list's own clock."""
    listed, arrival = calls.listed, as_listed.arrival[0, index]
    steady = np.datetime64(listed.calls[0].arrival, "s") + round(arrival * 3600) + round(hours * 3600)
    return listed.clock.as_listed(steady.item()).isoformat() if steady < _LAST_DATE else str(steady)


def _beyond_rounding(hours: Floats) -> Floats:
    return np.where(hours > A_MOMENT, hours, 0.0)


def _hours_of_each(traffic: Traffic, times: Timetable) -> Floats:
    """Read five figures of each call off its timetable, along a last axis.

    They are the hours until it berths, until its work starts and until it leaves; those by which it is late; and 1 if
    it is on time.
    """
    moments = (times.berthed, times.started - traffic.setup / 2, times.left, times.left - traffic.stay)
    hours = [_beyond_rounding(each - traffic.arrival) for each in moments]
    return np.stack([*hours, times.left <= traffic.due], axis=-1)


def of_each_call(assessment: Assessment, plan: Plan) -> list[CallRecord]:
    """How each call fares under a plan, as means over the replications."""
    traffic, calls = assessment.question.as_listed, assessment.question.calls
    draws = assessment.evaluator.draws(_hours_of_each, np.array([plan]))[0]
    means, promised, takes = np.maximum(draws.mean(axis=0), 0.0).tolist(), traffic.is_promised, traffic.takes
    records: list[CallRecord] = []
    for index, (call, listed_hours) in enumerate(zip(calls.listed.calls, traffic.stay.tolist(), strict=True)):
        for_berth, wait, stay, late, on_time = means[index]
        # A real stay that is left out of the mean is still the list's.
        until = real_stays.hours_of(call) if listed_hours == np.inf and calls.is_history else listed_hours
        until = float(calls.idle_stay[index]) or until
        record: CallRecord = {
            "number": index + 1,
            "vessel": call.vessel,
            "arrival": _moment(calls, traffic, index, 0.0),
            "berthed": _moment(calls, traffic, index, min(for_berth, wait)),
            "left": _moment(calls, traffic, index, stay),
            "imports": _as_listed_if_whole(calls.imports[index]),
            "exports": _as_listed_if_whole(calls.exports[index]),
            "wait_hours": wait,
            "hours": max(stay - wait, 0.0 if takes[index] else traffic.setup),
            "on_time": None,
            "departure": _moment(calls, traffic, index, until) if until < np.inf else None,
            "late_hours": None,
            "berth_wait_hours": min(for_berth, wait),
        }
        if promised[index]:
            record["on_time"], record["late_hours"] = min(on_time, 1.0) if len(draws) > 1 else bool(on_time), late
        if traffic.stays_are_real:
            record["real_hours"] = listed_hours if listed_hours < np.inf else None
        if len(draws) > 1:
            record["stay_hours_margin95"] = margin95(draws[:, index, 2])
        records.append(record)
    return records


def _as_listed_if_whole(boxes: float) -> float:
    return int(boxes) if boxes == int(boxes) else float(boxes)


def short_promises(calls: CallArrays, quay: Quay, as_listed: Traffic, chosen: Mask | None) -> list[ShortPromise]:
    """The `chosen` calls, each with the stay that it is promised and the least that it needs."""
    if chosen is None or not chosen.any():
        return []
    least, promised = promises.least_hours(calls, quay).tolist(), as_listed.stay.tolist()
    return [
        {**_named(calls, as_listed, index), "promised_hours": promised[index], "least_hours": least[index]}
        for index in np.flatnonzero(chosen).tolist()
    ]


def as_listed(assessment: Assessment, plan: Plan) -> tuple[list[Stay], list[CraneStep]]:
    """The timetable when all arrive as listed and work at the usual pace."""
    traffic = assessment.question.as_listed
    evaluator = assessment.evaluator.on(traffic) if assessment.question.has_spread else assessment.evaluator
    times = evaluator.timetables(np.array([plan])).of(0)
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
    moments, cranes = (each[0] for each in cranes_at_work(traffic, plan.quay_cranes, times))
    lasting = np.diff(moments, append=np.inf) > A_MOMENT
    moments, cranes = moments[lasting], cranes[lasting]
    changes = np.diff(cranes, prepend=0) != 0
    steps = zip(moments[changes].tolist(), cranes[changes].tolist(), strict=True)
    return stays, [{"hours": hours, "quay_cranes": count} for hours, count in steps]


def _berths(berthed: list[float], left: list[float]) -> list[int]:
    """Number the berths for the chart. Each vessel takes the free berth with the lowest number."""
    free: list[int] = []
    taken: list[tuple[float, int]] = []
    berths = []
    for start, end in zip(berthed, left, strict=True):
        while taken and taken[0][0] <= start + A_MOMENT:
            heappush(free, heappop(taken)[1])
        berths.append(heappop(free) if free else len(taken) + 1)
        heappush(taken, (end, berths[-1]))
    return berths


def _one_less(planner: FleetPlanner, plan: Plan) -> dict[int, Plan]:
    """The plan with one unit less, by group. A yard that only its storage or its trucks size is left as it is."""
    question = planner.question
    smaller = {group: plan.having(group, count - question.work.yard.step(group)) for group, count in enumerate(plan)}
    return {
        group: each
        for group, each in smaller.items()
        if each[group] >= max(1, question.yard_needs.least(group)) and planner.choices.space.allows(each)
    }


def key_calls(planner: FleetPlanner, plan: Plan, stays: list[Stay]) -> list[KeyCall]:
    """The calls that one unit less makes late most often; or, with no promises, keeps waiting longest. Worst first.

    If it does that to none, they are the calls with the least time to spare.
    """
    question, groups, printed = planner.question, _one_less(planner, plan), planner.assessment.evaluator
    plans, traffic, evaluator = np.array([plan, *groups.values()]), printed.traffic, printed
    if printed.simulates and printed.control:  # Its few replications would tell chance, and not the missing unit.
        evaluator = planner.assessment.formula(MatchedFormula.at(planner.assessment, plan).pace)
    times = evaluator.timetables(plans)
    left, suffering = times.left, question.level.measure.suffering(evaluator.traffic, times).mean(axis=1)
    harm = _beyond_rounding(suffering[1:] - suffering[0])
    harm = np.where(harm >= _OF_THE_WORST_HARM * harm.max(axis=1, keepdims=True), harm, 0.0)
    lost = _beyond_rounding((left[1:] - left[0]).mean(axis=1)).max(axis=0, initial=0.0)
    due = traffic.arrival + np.where(traffic.stays_are_real, np.inf, traffic.stay)
    spare = (due - printed.timetables(plans[:1]).left[0]).mean(axis=0)
    chosen = np.lexsort((-lost, -harm.sum(axis=0)))[: min(np.count_nonzero(harm.any(axis=0)), MOST_KEY_CALLS)].tolist()
    if not chosen:
        chosen = [i for i in np.argsort(spare).tolist() if -A_MOMENT <= spare[i] < np.inf][:_CLOSEST_CALLS]
    return [
        {
            **_named(question.calls, question.as_listed, index),
            "needs": [
                question.work.yard.name_of(group) for group, each in zip(groups, harm, strict=True) if each[index]
            ],
            "spare_hours": float(spare[index]) if spare[index] < np.inf else None,
            "hours_lost": float(lost[index]),
            "alongside": [
                call.vessel
                for call, other in zip(question.calls.listed.calls, stays, strict=True)
                if other is not stays[index]
                and other["berthed"] < stays[index]["left"] - A_MOMENT
                and other["left"] > stays[index]["arrival"] + A_MOMENT
            ][:_MOST_ALONGSIDE],
        }
        for index in chosen
    ]


def start_up_hours(planner: FleetPlanner, plan: Plan) -> float:
    """Roughly what starting and finishing add to the median call, with its cranes and their share of the AGVs."""
    calls, takes = planner.question.calls, planner.question.as_listed.takes
    worked = np.flatnonzero(takes)
    index = worked[np.argsort(calls.boxes[worked], kind="stable")][len(worked) // 2]
    phases = phases_of(planner.scenario, calls.imports[index], calls.exports[index])
    call = planner.question.work._replace(phases=phases)
    cranes = min(int(takes[index]), plan.quay_cranes)
    agvs = max(1, round(plan.agvs * cranes / plan.quay_cranes))
    return start_up.hours(model_for(call, "buzen"), plan._replace(quay_cranes=cranes, agvs=agvs))
