"""What a plan costs and achieves over a whole list of calls, as a record."""

from collections.abc import Mapping
from math import hypot, isfinite
from typing import Any, cast

import numpy as np

from acterm.arrays import Floats
from acterm.berths.evaluator import Evaluator
from acterm.berths.records import FleetRecord, Service, ToOwn
from acterm.berths.service import MEAN_STAY, ON_TIME, ROUNDING, WAITING_RATIO, Totals
from acterm.planning.assessment import Assessment
from acterm.planning.fleet_planner import FleetPlanner
from acterm.planning.fleet_usage import usage_over
from acterm.planning.question import Question
from acterm.simulation.statistics import margin95
from acterm.terminal import assets
from acterm.terminal.models import model_for
from acterm.terminal.plan import AGVS, EXPORT, IMPORT, QUAY, Plan
from acterm.terminal.pricing import costed_columns
from acterm.terminal.traffic import A_MOMENT, Timetable, cranes_at_work, most_at_once
from acterm.terminal.usage import Usage


def plan_record(planner: FleetPlanner, plan: Plan) -> FleetRecord:
    """Put together all that is printed of one plan: its service in the busiest season, and the rest at the mean."""
    assessment, ordinary, evaluator = planner.assessment, planner.ordinary, planner.ordinary.evaluator
    work, in_season = ordinary.question.work, _totals(assessment.evaluator, plan)
    times, means = evaluator.timetables(np.array([plan])).of(0), _totals(evaluator, plan).means()
    draws = usage_of(ordinary.question, evaluator, plan)
    usage = draws.mean()
    if work.other_moves:
        usage = usage._replace(other_wait_minutes=np.array([_other_wait_minutes(evaluator, plan, times)]))
    record: dict[str, Any] = {
        **{key: column[0] for key, column in costed_columns(usage, work, planner.tariff).items()},
        **service(assessment.question, in_season),
        "meets_service_level": assessment.serves(plan),
        **{key: float(value) for key, value in _busy_shares(evaluator, usage, means, plan, times).items()},
        "overloaded": is_overloaded(assessment.question, assessment.evaluator, plan),
        "period_hours": float(means.period_hours),
        "port_hours": float(means.port_hours),
        "wait_hours": float(means.wait_hours) if means.wait_hours > A_MOMENT else 0.0,
        **_of_the_yard(planner, plan),
        **_margins(planner, plan, in_season, draws),
        "method": planner.method,
        "to_own": _to_own(planner, plan),
    }
    if assessment.needs_confirming(plan) and assessment.excess(plan) > ROUNDING:
        record["fails_confirmation"] = True
    if _is_approximate(assessment, assessment.evaluator.timetables(np.array([plan])).of(0)):
        record["approximate"] = True
    return planner.available.divided(cast("FleetRecord", record))


def _to_own(planner: FleetPlanner, plan: Plan) -> ToOwn:
    """The plan's counts with their spares."""
    work, counts = planner.question.work, [0] * len(plan)
    for group in (*work.cranes, AGVS):
        availability = assets.availability_of(work, group, assets.sections_of(planner.scenario, work, group))
        counts[group] = int(assets.with_spares(np.array(work.yard.in_all(group, plan[group])), availability))
    return ToOwn(quay_cranes=counts[QUAY], yard_cranes=counts[IMPORT] + counts[EXPORT], agvs=counts[AGVS])


def service(question: Question, totals: Totals) -> Service:
    """The three measures of service, from one plan's totals."""
    traffic, means, share = question.as_listed, totals.means(), None
    if traffic.promises:
        share = max(traffic.promises - means.late_calls.item(), 0.0) / traffic.promises
    return Service(
        on_time_share=share,
        waiting_ratio=WAITING_RATIO.miss(traffic, means).item(),
        mean_stay_hours=_mean_stay(question, means).item(),
    )


def usage_of(question: Question, evaluator: Evaluator, plan: Plan) -> Usage:
    """The hours that a plan is paid for in each replication: the whole period for equipment, and port hours for berths.

    The waiting in a queue that has no end depends only on how many calls are looked at, and so is not priced.
    """
    totals = _totals(evaluator, plan)
    port = totals.port_hours - totals.wait_hours if is_overloaded(question, evaluator, plan) else totals.port_hours
    plans = np.tile(plan, (len(port), 1))
    return usage_over(question.work, plans, port, totals.period_hours, evaluator.crane_hours_at_vessels(plans))


def _totals(evaluator: Evaluator, plan: Plan) -> Totals:
    return Totals._make(each[0] for each in evaluator.totals(np.array([plan])))


def _mean_stay(question: Question, totals: Totals) -> Floats:
    """The mean hours in port of the calls with boxes; where listed stays set the level, of those that have one."""
    traffic = question.as_listed
    if traffic.stays_are_real or question.level.most_stay_hours:
        return MEAN_STAY.miss(traffic, totals)
    return np.asarray((totals.worked_wait_hours + totals.worked_service_hours) / np.count_nonzero(traffic.takes))


def is_overloaded(question: Question, evaluator: Evaluator, plan: Plan) -> bool:
    """Whether calls that go on for ever come faster than the plan can work them, so that their queue has no end.

    That is so if some equipment would have to work more than all the time; or if, with all the calls waiting from the
    start, the last could not even begin within the time that they stand for.
    """
    plans, listed = np.array([plan]), question.as_listed
    outcomes = evaluator.outcomes(plans)
    if not question.repeat or question.level.goal().is_met(outcomes)[0]:
        return False
    all_waiting = evaluator.on(listed._replace(arrival=np.zeros_like(listed.arrival), idle_stay=0.0))
    return bool(outcomes.load[0] > 1 or all_waiting.timetables(plans).started.max() > question.calls.hours)


def _is_approximate(assessment: Assessment, times: Timetable) -> bool:
    """Whether a formula was used for work that it does not describe exactly, such as vessels side by side."""
    if assessment.simulates or assessment.has_approximate_rates:
        return assessment.has_approximate_rates
    traffic = assessment.evaluator.traffic
    worked = traffic.takes > 0
    spans = zip(times.started[:, worked], times.left[:, worked] - traffic.setup / 2, strict=True)
    return any(most_at_once(*span) > 1 for span in spans)


def _margins(planner: FleetPlanner, plan: Plan, totals: Totals, draws: Usage) -> Mapping[str, float | None]:
    """The 95% margins of a plan's figures, where there are replications."""
    traffic, means = planner.question.as_listed, totals.means()
    if len(totals.port_hours) == 1:
        return {}
    # The ratio's margin is that of its first-order change. A control variate can put a single draw below 0.
    ratio, service_hours = WAITING_RATIO.miss(traffic, means).item(), means.worked_service_hours.item()
    off_the_ratio = totals.worked_wait_hours - ratio * totals.worked_service_hours
    return {
        "replications": len(totals.port_hours),
        "cost_margin95": hypot(margin95(planner.tariff.cost(draws)), _margin_of_the_crews(planner, plan, draws)),
        "on_time_share_margin95": margin95(ON_TIME.miss(traffic, totals)) if traffic.promises else None,
        "waiting_ratio_margin95": margin95(off_the_ratio) / service_hours if ratio else 0.0,
        "mean_stay_hours_margin95": margin95(_mean_stay(planner.question, totals)),
    }


def _margin_of_the_crews(planner: FleetPlanner, plan: Plan, draws: Usage) -> float:
    """The margin that crews add to a cost. The draws of the cost itself all have the mean crane-hours."""
    crane_hours, mean = planner.ordinary.evaluator.crane_hours_by_replication(plan), draws.mean()
    if not planner.tariff.has_crews or len(crane_hours) == 1:
        return 0.0
    each = [mean._replace(crane_hours_at_vessels=np.array([hours])) for hours in crane_hours]
    return margin95(np.array([planner.tariff.crew_costs(usage).sum() for usage in each]))


def _of_the_yard(planner: FleetPlanner, plan: Plan) -> Mapping[str, object]:
    needs = planner.question.yard_needs
    figures: dict[str, object] = {"yard_sized_by": needs.sized_by(plan, plan if planner.available.named else None)}
    if needs.blocks and not needs.work.yard.cranes_a_block:
        figures["blocks"] = needs.blocks
    if needs.trucks and needs.trucks.stations:
        wait = needs.trucks.wait_minutes(plan, needs.hours)
        figures["truck_wait_minutes"] = wait if isfinite(wait) else None
    return figures


def _other_wait_minutes(evaluator: Evaluator, plan: Plan, times: Timetable) -> float:
    """The mean wait of a yard's other moves.

    By formula, it is as in one call with the cranes that are at work, and as with no vessel while none are.
    """
    if times.other_wait_minutes is not None:
        return float(times.other_wait_minutes)
    moments, cranes = (each[0] for each in cranes_at_work(evaluator.traffic, plan.quay_cranes, times))
    hours = np.bincount(cranes[:-1], np.diff(moments))
    counts, model = np.flatnonzero(hours[1:]) + 1, model_for(evaluator.work, "buzen")
    waits = model.other_wait_minutes([plan.having(QUAY, count) for count in counts.tolist()])
    quiet = max(Totals.of(evaluator.traffic, times).period_hours.mean() - hours[counts].sum(), 0.0)
    return float(np.average([*waits, model.other_wait_minutes_alone(plan)], weights=[*hours[counts], quiet]))


def _busy_shares(evaluator: Evaluator, usage: Usage, means: Totals, plan: Plan, times: Timetable) -> dict[str, Any]:
    """How busy the berths and the equipment are, and how fast the vessels are worked."""
    traffic, work = evaluator.traffic, evaluator.work
    has_boxes = traffic.takes > 0
    berths = traffic.berths or max(1, *map(most_at_once, times.berthed, times.left))
    at_vessels = float(evaluator.crane_hours_at_vessels(np.array([plan]))[0])
    alongside = (times.left - times.berthed).mean(axis=0)
    worked = (times.left - traffic.setup / 2 - times.started).mean(axis=0)[has_boxes].sum()
    pace = np.average(traffic.pace.mean(axis=0), weights=traffic.laps.sum(axis=1))
    waiting = 1 - pace * (work.busy_hours[QUAY] + work.stopped_hours[QUAY]) / at_vessels
    shares = {
        "berth_occupancy": min(means.berth_hours / (berths * means.period_hours), 1),
        "agv_utilization": usage.utilization[0, AGVS],
        "boxes_per_crane_hour": work.boxes / at_vessels,
        "quay_waiting_share": waiting if waiting > A_MOMENT else 0.0,
        "berth_productivity": work.boxes / alongside[has_boxes].sum(),
        "crane_intensity": at_vessels / worked,
    }
    if traffic.quay_metres < np.inf:
        shares["quay_occupancy"] = min(means.metre_hours / (traffic.quay_metres * means.period_hours), 1)
    return shares
