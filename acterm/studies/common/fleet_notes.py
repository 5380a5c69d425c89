"""What a reader must be told of an answer for a list of calls."""

from collections.abc import Iterator
from math import ceil

import numpy as np

from acterm.berths import call_arrays
from acterm.berths.records import FleetRecord, UnderSpread
from acterm.planning import call_figures
from acterm.planning.fleet_planner import FleetPlanner
from acterm.planning.plan_figures import service
from acterm.records.calls import CallList
from acterm.scenario.model import Quay, Scenario
from acterm.studies.common.notes import calibration_notes
from acterm.studies.common.preparation import Settings
from acterm.terminal.plan import CHARGERS, Plan

_SHORT_CALL, _ROUGHLY = 0.02, 1.25
# Modest: real calls differ in pace by about 20%, and few liners keep their hour.
_MODEST_ARRIVAL_HOURS, _MODEST_CALL_SPREAD = 2.0, 0.1
_ARRIVALS_FOR_A_GLANCE = 900


def under_spread(planner: FleetPlanner, plan: Plan) -> UnderSpread | None:
    """None if the scenario has a spread of its own, or if the times are not a plan's."""
    if planner.has_spread or planner.traffic.stays_are_real:
        return None
    traffic = planner.with_spread(planner.as_listed, _MODEST_ARRIVAL_HOURS, _MODEST_CALL_SPREAD)
    traffic = traffic.first(ceil(_ARRIVALS_FOR_A_GLANCE / traffic.calls))
    served = service(traffic, planner.scorer.under(traffic).totals(np.array([plan])))
    return {**served, "arrival_spread_hours": _MODEST_ARRIVAL_HOURS, "call_spread": _MODEST_CALL_SPREAD}


def cautions(planner: FleetPlanner, record: FleetRecord) -> Iterator[str]:
    """What belongs beside the plan's figures, in the answer itself."""
    plan, quay = Plan.of(record), planner.quay
    limits = (
        quay.cranes_per_call,
        quay.boxes_per_crane,
        quay.crane_intensity,
        *(call.cranes for call in planner.calls),
    )
    if plan.quay_cranes > 1 and not any(limits):
        yield (
            "Nothing limits the quay cranes on one vessel, so the first in port takes them all while the others wait. "
            "Give the terminal's own limit, as in --set quay.cranes_per_call=5."
        )
    if planner.traffic.measure == "waiting_ratio":
        yield (
            "A waiting ratio does not see slow work: longer service can even lower it. With this plan a vessel is in "
            f"port for {record['port_hours'] / len(planner.calls):,.1f} h on average, at "
            f"{record['berth_productivity']:,.1f} boxes an hour. To plan for speed, give the calls departures, or "
            "promise a rate, as in --set quay.promised_rate=80/h."
        )
    if planner.method != "simulation":
        yield from _start_and_finish(planner, record)
    elif (charging := planner.work.busy_hours[CHARGERS] / (planner.work.chargers or 1)) > record["period_hours"]:
        yield (
            f"The chargers cannot keep this up: they need {charging:,.0f} h for {record['period_hours']:,.0f} h of "
            "calls, and the vehicles end with flat batteries. Raise agvs.charging.chargers."
        )
    yield from calibration_notes(planner.scenario, plan)


def _start_and_finish(planner: FleetPlanner, record: FleetRecord) -> Iterator[str]:
    plan, traffic = Plan.of(record), planner.traffic
    if (extra := call_figures.start_up_hours(planner, plan)) > max(_ROUGHLY * traffic.setup, 1 / 60):
        outcomes = planner.scorer.under(traffic._replace(setup=extra)).outcomes(np.array([plan]))
        crosses = record["meets_service_level"] and not planner.goal().is_met(outcomes)[0]
        service_hours = (record["port_hours"] - record["wait_hours"]) / traffic.calls
        if crosses or extra - traffic.setup > _SHORT_CALL * service_hours:
            minutes = ceil(extra * 60)
            yield (
                f"Starting and finishing take a typical call roughly {minutes:,} min, which these hours do not allow "
                f"for{', and with that the plan would miss the service level' * crosses}. Count it in the setup time, "
                f"with mooring and lashing: at least --set quay.setup={minutes}min."
            )


def unused(given: Scenario, planner: FleetPlanner, settings: Settings) -> Iterator[str]:
    """The keys and options that have no effect on these calls, and what is assumed for those that are absent."""
    yield from call_arrays.notes(planner.listed, planner.quay)
    if replaced := [f"workload.{key}" for key in ("deadline", "confidence") if getattr(given.workload, key)]:
        yield f"{' and '.join(replaced)}: not used, because the calls replace the scenario's boxes and deadline."
    if given.schedules and not planner.options.named:
        yield "schedules: not used, because fleet chooses from all that is available. --schedule names the cranes."
    if not (planner.quay.berths or planner.quay.length):
        yield "Neither quay.berths nor quay.length is given, so every vessel finds a berth at once."
    yield from _of_the_service_level(planner)
    for option, is_used, cause in (
        ("seed", planner.is_random, f"method {planner.method} does not simulate, and there is no spread"),
        ("replications", planner.is_random, "there is no quay.arrival_spread or quay.call_spread"),
        ("precision", False, "a list of calls gets a fixed number of replications. --replications sets it"),
    ):
        if settings.get(option) is not None and not is_used:
            yield f"--{option}: not used, because {cause}."


def _of_the_service_level(planner: FleetPlanner) -> Iterator[str]:
    quay, traffic, listed = planner.quay, planner.traffic, planner.listed
    idle = [
        f"quay.{key}"
        for key in ("on_time", "waiting_ratio")
        if key != traffic.measure and getattr(quay, key) != getattr(Quay(), key)
    ]
    if quay.promised_rate and (traffic.stays_are_real or all(call.departure for call in listed.calls)):
        idle.append("quay.promised_rate")
    if traffic.measure == "waiting_ratio" and listed.read:
        mend = ' If the list has them, name their header: --column "departure=HEADER".' * bool(listed.headers)
        yield f"No call has a departure, so the service level is quay.waiting_ratio.{mend}"
    if idle:
        why = {
            "on_time": "the calls have departures. The service level is quay.on_time",
            "mean_stay": "the times are actual. The service level is their mean stay",
            "waiting_ratio": "no call is promised a departure",
        }
        yield f"{' and '.join(idle)}: not used, because {why[traffic.measure]}."
    if 0 < traffic.promises < traffic.calls:
        count = traffic.calls - traffic.promises
        yield f"Calls with no departure ({count:,} of {traffic.calls:,}) are served, but left out of the share on time."


def taken_as_promises(listed: CallList) -> Iterator[str]:
    if listed.times != "actual" and call_arrays.look_actual(listed.calls):
        yield (
            "The departures are taken as promises, but their minutes look like those of times as they happened. "
            "If they are, add --times actual."
        )
