"""What a plan costs and achieves over a whole list of calls, as a record."""

from collections.abc import Mapping
from math import isfinite
from typing import Any, cast

import numpy as np

from acterm.arrays import Floats
from acterm.berths.records import FleetRecord, Service
from acterm.berths.scores import Scorer
from acterm.berths.service import MEAN_STAY, ON_TIME, WAITING_RATIO, Totals
from acterm.planning.fleet_planner import FleetPlanner
from acterm.simulation.statistics import margin95
from acterm.terminal.models import model_for
from acterm.terminal.plan import AGVS, EQUIPMENT, QUAY, Plan
from acterm.terminal.pricing import costed_columns
from acterm.terminal.traffic import A_MOMENT, Timetable, Traffic, cranes_at_work, most_at_once
from acterm.terminal.usage import Usage


def service(planner: FleetPlanner, totals: Totals) -> Service:
    """From one plan's totals."""
    traffic, means = planner.traffic, totals.means()
    stay = _mean_stay(planner, means)
    served = Service(
        on_time_share=None, waiting_ratio=WAITING_RATIO.miss(traffic, means).item(), mean_stay_hours=stay.item()
    )
    if traffic.promises:
        served["on_time_share"] = max(traffic.promises - means.late_calls.item(), 0.0) / traffic.promises
    return served


def _mean_stay(planner: FleetPlanner, totals: Totals) -> Floats:
    """The mean hours in port of the calls that have boxes; where listed stays set the level, of those that have one."""
    if planner.traffic.stays_are_real or planner.level.most_stay_hours:
        return MEAN_STAY.miss(planner.traffic, totals)
    return np.asarray(
        (totals.worked_wait_hours + totals.worked_service_hours) / np.count_nonzero(planner.traffic.takes)
    )


def is_overloaded(planner: FleetPlanner, scorer: Scorer, plan: Plan) -> bool:
    """Whether calls that go on for ever come faster than the plan can work them, so that their queue has no end.

    That is so if some equipment would have to work more than all the time; or if, with all the calls waiting from the
    start, the last could not even begin within the time that they stand for.
    """
    plans = np.array([plan])
    outcomes = scorer.outcomes(plans)
    if not planner.repeats or planner.goal().is_met(outcomes)[0]:
        return False
    all_waiting = planner.as_listed._replace(arrival=np.zeros_like(planner.as_listed.arrival), idle_stay=0.0)
    return bool(outcomes.load[0] > 1 or scorer.under(all_waiting).timetables(plans).started.max() > planner.calls.hours)


def plan_record(planner: FleetPlanner, plan: Plan) -> FleetRecord:
    traffic, scorer, plans = planner.traffic, planner.scorer, np.array([plan])
    times, totals = scorer.timetables(plans).of(0), Totals._make(each[0] for each in scorer.totals(plans))
    overloaded = is_overloaded(planner, scorer, plan)
    draws, means, served = _usage(planner, plan, totals, overloaded), totals.means(), service(planner, totals)
    usage = draws.mean()
    if planner.work.other_moves:
        usage = usage._replace(other_wait_minutes=np.array([_other_wait_minutes(planner, plan, times)]))
    serves_vessels = bool(planner.goal().is_met(scorer.outcomes(plans))[0])
    record: dict[str, Any] = {
        **{key: column[0] for key, column in costed_columns(usage, planner.work, planner.tariff).items()},
        **served,
        "meets_service_level": serves_vessels and not planner.yard_needs.unmet(plan),
        **{key: float(value) for key, value in _busy_shares(planner, usage, means, plan, times).items()},
        "overloaded": overloaded,
        "period_hours": float(means.period_hours),
        "port_hours": float(means.port_hours),
        "wait_hours": float(means.wait_hours) if means.wait_hours > A_MOMENT else 0.0,
        **_of_the_yard(planner, plan),
        **_margins(planner, totals, draws),
        "method": planner.method,
    }
    if planner.has_approximate_rates or (planner.method != "simulation" and _side_by_side(traffic, times)):
        record["approximate"] = True
    return planner.available.divided(cast("FleetRecord", record))


def _margins(planner: FleetPlanner, totals: Totals, draws: Usage) -> Mapping[str, float | None]:
    traffic = planner.traffic
    if len(totals.port_hours) == 1:
        return {}
    means = totals.means()
    # The ratio's margin is that of its first-order change, which a steadied draw below 0 does not upset.
    ratio, service_hours = WAITING_RATIO.miss(traffic, means).item(), means.worked_service_hours.item()
    off_the_ratio = totals.worked_wait_hours - ratio * totals.worked_service_hours
    margins = {
        "replications": len(totals.port_hours),
        "cost_margin95": margin95(planner.tariff.cost(draws)),
        "on_time_share_margin95": margin95(ON_TIME.miss(traffic, totals)) if traffic.promises else None,
        "waiting_ratio_margin95": margin95(off_the_ratio) / service_hours if ratio else 0.0,
    }
    return margins | {"mean_stay_hours_margin95": margin95(_mean_stay(planner, totals))}


def _of_the_yard(planner: FleetPlanner, plan: Plan) -> Mapping[str, object]:
    needs = planner.yard_needs
    figures: dict[str, object] = {"yard_sized_by": needs.sized_by(plan, plan if planner.options.named else None)}
    if needs.blocks and not planner.work.yard.cranes_a_block:
        figures["blocks"] = needs.blocks
    if needs.trucks and needs.trucks.stations:
        wait = needs.trucks.wait_minutes(plan, needs.hours)
        figures["truck_wait_minutes"] = wait if isfinite(wait) else None
    return figures


def _side_by_side(traffic: Traffic, times: Timetable) -> bool:
    worked = traffic.takes > 0
    spans = zip(times.started[:, worked], times.left[:, worked] - traffic.setup / 2, strict=True)
    return any(most_at_once(*span) > 1 for span in spans)


def mean_usage(planner: FleetPlanner, scorer: Scorer, plan: Plan) -> Usage:
    totals = Totals._make(each[0] for each in scorer.totals(np.array([plan])))
    return _usage(planner, plan, totals, is_overloaded(planner, scorer, plan)).mean()


def _usage(planner: FleetPlanner, plan: Plan, totals: Totals, overloaded: bool) -> Usage:
    """A row for each replication. All equipment is on duty for the whole period, and the berth for the port hours.

    The waiting in a queue that has no end depends only on how many calls are looked at, and so is not priced.
    """
    work, port = planner.work, totals.port_hours - totals.wait_hours if overloaded else totals.port_hours
    units, unused = work.units([plan] * len(port)), np.zeros_like(port)
    busy, stopped = (np.broadcast_to(hours, units.shape) for hours in (work.busy_hours, work.stopped_hours))
    duty = np.outer(totals.period_hours, np.ones(len(EQUIPMENT)))
    return Usage(units, port, duty, busy, stopped, unused, unused).with_other_moves(work)


def _other_wait_minutes(planner: FleetPlanner, plan: Plan, times: Timetable) -> float:
    """By formula: as in one call with the usual cranes at work while any are, and as with no vessel otherwise."""
    if times.other_wait_minutes is not None:
        return float(times.other_wait_minutes)
    moments, cranes = cranes_at_work(planner.traffic, plan.quay_cranes, times, 0)
    hours = np.bincount(cranes[:-1], np.diff(moments))
    counts, model = np.flatnonzero(hours[1:]) + 1, model_for(planner.work, "buzen")
    waits = model.other_wait_minutes([plan.having(QUAY, count) for count in counts.tolist()])
    quiet = max(Totals.of(planner.traffic, times).period_hours.mean() - hours[counts].sum(), 0.0)
    return float(np.average([*waits, model.other_wait_minutes_alone(plan)], weights=[*hours[counts], quiet]))


def _busy_shares(planner: FleetPlanner, usage: Usage, means: Totals, plan: Plan, times: Timetable) -> dict[str, Any]:
    traffic, work = planner.traffic, planner.work
    berths = traffic.berths or max(1, *map(most_at_once, times.berthed, times.left))
    steps = (cranes_at_work(traffic, plan.quay_cranes, times, run) for run in range(traffic.replications))
    at_vessels = float(np.mean([np.diff(moments) @ cranes[:-1] for moments, cranes in steps]))
    alongside = (times.left - times.berthed).mean(axis=0)
    worked = (times.left - traffic.setup / 2 - times.started).mean(axis=0)[traffic.takes > 0].sum()
    pace = np.average(traffic.pace.mean(axis=0), weights=traffic.laps.sum(axis=1))
    waiting = 1 - pace * (work.busy_hours[QUAY] + work.stopped_hours[QUAY]) / at_vessels
    shares = {
        "berth_occupancy": min(means.berth_hours / (berths * means.period_hours), 1),
        "agv_utilization": usage.utilization[0, AGVS],
        "boxes_per_crane_hour": work.boxes / at_vessels,
        "quay_waiting_share": waiting if waiting > A_MOMENT else 0.0,
        "berth_productivity": work.boxes / alongside[traffic.takes > 0].sum(),
        "crane_intensity": at_vessels / worked,
    }
    if traffic.quay_metres < np.inf:
        shares["quay_occupancy"] = min(means.metre_hours / (traffic.quay_metres * means.period_hours), 1)
    return shares
