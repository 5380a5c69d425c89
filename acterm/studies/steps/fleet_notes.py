"""What a reader must be told of an answer for a list of calls."""

from collections.abc import Iterator
from math import ceil

import numpy as np

from acterm import extras
from acterm.berths.records import FleetRecord, UnderSpread
from acterm.berths.service import MEAN_STAY, WAITING_RATIO
from acterm.planning import call_records
from acterm.planning.fleet_planner import FleetPlanner
from acterm.planning.fleet_record import service
from acterm.planning.yard_needs import STORAGE, TRUCKS
from acterm.scenario.model import Scenario
from acterm.studies.steps import unused
from acterm.studies.steps.notes import calibration_notes
from acterm.studies.steps.preparation import Settings
from acterm.studies.steps.unused import Because
from acterm.terminal.plan import CHARGERS, Plan

_SHORT_CALL = 0.02  # Of a call's service: starting and finishing matter where they add more.
_ROUGHLY = 1.25  # Their estimate is no finer than this factor.
# Modest: real calls differ in pace by about 20%, and few liners keep their hour.
_MODEST_ARRIVAL_HOURS, _MODEST_CALL_SPREAD = 2.0, 0.1


def under_spread(planner: FleetPlanner, plan: Plan) -> UnderSpread | None:
    """How a plan would serve if calls varied a little. None if they vary already, or if they are a history."""
    if planner.question.has_spread or planner.question.as_listed.stays_are_real:
        return None
    evaluator = planner.assessment.with_a_modest_spread(_MODEST_ARRIVAL_HOURS, _MODEST_CALL_SPREAD)
    served = service(planner.question, evaluator.totals(np.array([plan])))
    return {**served, "arrival_spread_hours": _MODEST_ARRIVAL_HOURS, "call_spread": _MODEST_CALL_SPREAD}


def cautions(planner: FleetPlanner, record: FleetRecord) -> Iterator[str]:
    """What belongs beside the plan's figures, in the answer itself."""
    plan, quay = Plan.of(record), planner.question.quay
    if record["overloaded"]:
        yield (
            "The demand exceeds what this equipment can ever handle, so the queue of vessels grows without end. The "
            "waiting that is shown depends on how many calls were looked at, and is not priced."
        )
    is_limited = (
        quay.cranes_per_call or quay.boxes_per_crane or quay.crane_intensity or planner.question.calls.cranes.any()
    )
    if plan.quay_cranes > 1 and not is_limited:
        yield (
            "Nothing limits the quay cranes on one vessel, so the first in port takes them all while the others wait. "
            "Give the terminal's own limit, as in --set quay.cranes_per_call=5."
        )
    if planner.question.level.measure is WAITING_RATIO and planner.question.level.most_stay_hours is None:
        yield (
            "A waiting ratio does not see slow work: longer service can even lower it. With this plan a vessel is in "
            f"port for {record['mean_stay_hours']:,.1f} h on average, at "
            f"{record['berth_productivity']:,.1f} boxes an hour. To plan for speed, give the calls departures, or "
            "promise a rate, as in --set quay.promised_rate=80/h."
        )
    if planner.question.calls.stays_are_estimates:
        yield (
            f"With quay.call_spread at {quay.call_spread:.0%}, many of the list's departures leave too little room for "
            f"chance: no equipment would keep them {quay.on_time:.0%} of the time. So they are taken as estimates of "
            "the stays, and the service level is the waiting on top of those."
        )
    if planner.method != "simulation":
        yield from _start_and_finish(planner, record)
    elif (charging := planner.question.work.busy_hours[CHARGERS] / (planner.question.work.chargers or 1)) > record[
        "period_hours"
    ]:
        yield (
            f"The chargers cannot keep this up: they need {charging:,.0f} h for {record['period_hours']:,.0f} h of "
            "calls, and the vehicles end with flat batteries. Raise agvs.charging.chargers."
        )
    yield from _of_the_yard(planner, record)
    yield from calibration_notes(planner.scenario, plan)


def _of_the_yard(planner: FleetPlanner, record: FleetRecord) -> Iterator[str]:
    needs, limit = planner.question.yard_needs, planner.question.work.gate.most_wait_minutes
    unmet = needs.unmet(Plan.of(record))
    if STORAGE in unmet:
        yield f"The yard is too small: storing {needs.boxes_a_year:,.0f} boxes a year takes {needs.blocks:,} blocks."
    if (wait := record.get("truck_wait_minutes", 0.0)) is None:
        yield "The yard cranes cannot keep up with the gate's peak hour, so the trucks' queue grows while it lasts."
    elif TRUCKS in unmet:
        yield f"In the peak hour a truck waits {wait:,.3g} min, more than the {limit:g} min of yard.truck_wait."


def _start_and_finish(planner: FleetPlanner, record: FleetRecord) -> Iterator[str]:
    plan, traffic = Plan.of(record), planner.question.as_listed
    if (extra := call_records.start_up_hours(planner, plan)) > max(_ROUGHLY * traffic.setup, 1 / 60):
        slower = planner.assessment.asking(planner.question.with_quay("setup", 60 * extra))
        crosses = record["meets_service_level"] and not slower.serves_the_vessels(plan)
        service_hours = (record["port_hours"] - record["wait_hours"]) / traffic.calls
        if crosses or extra - traffic.setup > _SHORT_CALL * service_hours:
            minutes = ceil(extra * 60)
            consequence = ", and with that the plan would miss the service level" if crosses else ""
            yield (
                f"Starting and finishing take a typical call roughly {minutes:,} min, which these hours do not allow "
                f"for{consequence}. Count it in the setup time, "
                f"with mooring and lashing: at least --set quay.setup={minutes}min."
            )


def ideal_yard(planner: FleetPlanner) -> Iterator[str]:
    """Warn that yard cranes were sized as one ideal pool, where they were."""
    if not planner.question.work.yard.cranes_a_block and planner.question.work.gate.most_wait_minutes is None:
        yield (
            "Yard cranes are sized as one ideal pool for the work. Real yards need more, often two to three times as "
            "many, since a crane stays with its block and trucks come in peaks. Give yard.block or yard.truck_wait."
        )


def assumed_or_unused(given: Scenario, planner: FleetPlanner, settings: Settings, *, grows: bool) -> Iterator[str]:
    """The keys and options that have no effect on these calls, and what is assumed for those that are absent."""
    calls, traffic = planner.question.calls, planner.question.as_listed
    yield from calls.notes(planner.question.quay)
    if not (planner.question.quay.berths or planner.question.quay.length):
        yield "Neither quay.berths nor quay.length is given, so every vessel finds a berth at once."
    if (
        planner.question.level.measure is WAITING_RATIO
        and calls.listed.read
        and not any(c.departure for c in calls.listed.calls)
    ):
        mend = ' If the list has them, name their header: --column "departure=HEADER".' if calls.listed.headers else ""
        yield f"No call has a departure, so the service level is quay.waiting_ratio.{mend}"
    if traffic.is_promised.any() and (count := int((~traffic.is_promised & (calls.boxes > 0)).sum())):
        yield f"Calls with no departure ({count:,} of {traffic.calls:,}) are served, but left out of the share on time."
    if (
        planner.question.has_spread
        and not planner.assessment.evaluation.replications
        and not extras.is_installed("simulation")
    ):
        yield f"With numba, ten times the calls are evaluated in less time. {extras.how_to_install('simulation')}"
    yield from unused.notes(given, settings, *_causes(planner, grows))


def _causes(planner: FleetPlanner, grows: bool) -> Iterator[Because]:
    calls = planner.question.calls
    yield from (Because.CALLS_GIVE_THE_WORK, Because.REPLICATIONS_ARE_FIXED)
    if not planner.available.named:
        yield Because.ALL_PLANS_COUNT
    if not planner.assessment.is_random:
        yield Because.NOTHING_RANDOM
    if grows and not calls.pattern:
        yield Because.LIST_GIVES_THE_CALLS
    if not grows:
        yield Because.LIST_IS_AS_IT_IS
    if not planner.question.yard_needs.boxes_a_year:
        yield Because.NO_YEARLY_VOLUME
    if planner.question.level.measure is MEAN_STAY:
        yield Because.LEVEL_IS_THE_REAL_STAY
    elif calls.stays_are_estimates:
        yield Because.STAYS_ARE_ESTIMATES
    elif planner.question.level.measure is WAITING_RATIO:
        yield Because.NO_PROMISES
    else:
        yield Because.CALLS_ARE_PROMISED
        if np.isfinite(calls.stay[calls.boxes > 0]).all():
            yield Because.ALL_HAVE_DEPARTURES
