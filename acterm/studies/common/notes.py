"""What a reader must be told: what was assumed or not used, and where figures cannot be taken as they stand."""

from collections.abc import Iterator, Sequence

from acterm import extras
from acterm.planning.methods import variable_settings
from acterm.planning.planner import Planner
from acterm.scenario.editing import value_at
from acterm.scenario.model import Scenario
from acterm.simulation.sampling import DEFAULT_PRECISION
from acterm.terminal import capacity, start_up
from acterm.terminal.plan import AGVS, EQUIPMENT, EXPORT, IMPORT, Plan
from acterm.terminal.pricing import latest_hours
from acterm.terminal.records import PlanRecord

PUBLISHED_NOTE = (
    "Method published reproduces the paper's tables and understates waiting. Use it to compare with the paper, "
    "never to plan. Utilization and queues are those of the exact model."
)
_SHORT_CALL = 0.02


def notes_for(planner: Planner, simulates: bool = False) -> Iterator[str]:
    """Whatever in the scenario is assumed, approximate or not used."""
    scenario, call = planner.scenario, planner.call
    if planner.method == "published":
        yield PUBLISHED_NOTE
    if planner.approximate:
        mend = "Use --method simulation for figures to rely on."
        if not extras.is_installed("simulation"):
            mend = f"Simulation needs numba. {extras.how_to_install('simulation')}"
        yield f"Method {planner.method} is only approximate with {', '.join(call.beyond_formulas)}. {mend}"
    if planner.method != "simulation" and (ignored := ", ".join(variable_settings(scenario))):
        where = " in choosing the plan" if simulates else ""
        yield f"Method {planner.method} assumes exponential times and mean hours, so{where} it ignores {ignored}."
    if scenario.quay_cranes.single_cycle_time is None and not all(phase.is_double for phase in call.phases):
        yield "quay_cranes.single_cycle_time is not given, so a single cycle is taken to last as long as a double one."
    for group, load in ((IMPORT, "imports"), (EXPORT, "exports")):
        listed = getattr(scenario, EQUIPMENT[group]) or any(row[group] for row in scenario.schedules)
        if listed and group not in call.groups and not call.pooled:
            yield f"There are no {load}, so plans have no {EQUIPMENT[group]}."
    yield from planner.available.notes()
    if call.sequence and not scenario.workload.exports:
        yield "quay_cranes.sequence: there are no exports to load in it, so it only binds AGVs to their cranes."
    if planner.tariff.has_power:
        unmetered = [
            key
            for group, key in enumerate(EQUIPMENT[:-1])
            if call.station_of(group) in (*call.groups, AGVS)
            and getattr(scenario, key)
            and not getattr(scenario, key).power
        ]
        if unmetered:
            yield f"Energy leaves out {', '.join(unmetered)}: no `power` is given."
    if planner.space.size < planner.space._replace(gangs=False).size:
        yield "Each gang needs an AGV, so plans with fewer AGVs than quay cranes are ruled out."


def precision_notes(planner: Planner, records: Sequence[PlanRecord]) -> Iterator[str]:
    """Where replications stopped short of the precision."""
    wanted = planner.options.precision or DEFAULT_PRECISION
    reached = max((each.get("hours_margin95", 0.0) / each["hours"] for each in records), default=0.0)
    if planner.options.replications is None and reached > 1.02 * wanted:
        if planner.options.precision:
            why = f"not {100 * wanted:g}%: the replications reached their limit."
        else:
            why = "far finer than one call differs from the next, so the simulation stopped. --precision asks for more."
        yield f"The precision reached in mean hours is {100 * reached:.2g}%, {why}"


def cautions(planner: Planner, record: PlanRecord | None) -> Iterator[str]:
    """What belongs beside a plan's figures, in the answer itself."""
    if record and planner.method == "simulation":
        yield from _charging(planner, record)
    elif record:
        yield from _short_call(planner, record)
    yield from calibration_notes(planner.scenario, Plan.of(record) if record else None)


def _short_call(planner: Planner, record: PlanRecord) -> Iterator[str]:
    plan, hours = Plan.of(record), record["hours"]
    least = sum(capacity.ceiling(planner.call, phase, plan).hours for phase in planner.call.phases)
    if latest_hours(hours) < least:
        yield "By the paper's formula this plan is faster than its cranes could work without a pause."
    extra = start_up.hours(planner.exactly().model, plan)
    crosses = record["meets_deadline"] and hours + extra > latest_hours(planner.deadline)
    if extra > _SHORT_CALL * hours or crosses:
        amount = f"{extra * 60:.0f} min" if extra >= 1 / 60 else f"{extra * 3600:.0f} s"
        yield (
            f"These hours leave out starting and finishing the call, which would add roughly {amount} "
            f"({extra / hours:,.{0 if extra > 0.1 * hours else 1}%}){', and so miss the deadline' if crosses else ''}. "
            "Simulation includes them: plan with --method simulation."
        )


def _charging(planner: Planner, record: PlanRecord) -> Iterator[str]:
    needed = planner.call.charging_hours
    if needed > record["hours"]:
        late = " That is past the deadline, so no plan is on time." * (needed > latest_hours(planner.deadline))
        yield (
            f"The chargers cannot keep up: the call ends with {record['charging_owed_hours']:,.3g} charger-hours of "
            f"charging still owed, and all its charging takes them {needed:,.3g} h.{late}"
        )


def calibration_notes(scenario: Scenario, plan: Plan | None) -> Iterator[str]:
    """Where an answer goes beyond the move log that its scenario came from."""
    if not (known := scenario.calibration):
        return
    made_up = [
        "AGVs" if key == "agvs" else key.replace("_", " ")
        for key, price in known.placeholder_costs or ()
        if price is not None and value_at(scenario, f"{key}.cost") == price
    ]
    if made_up:
        yield f"Costs rest on placeholder prices, not the terminal's own. Put in yours for: {', '.join(made_up)}."
    low, high = known.fewest_agvs_per_crane, known.most_agvs_per_crane
    if plan and is_extrapolated(scenario, plan):
        ratio = plan.agvs / plan.quay_cranes
        seen = f"{low or 0:.1f} to {high:.1f}" if high else f"{low:.1f} or more"
        yield (
            f"This plan has {ratio:.1f} vehicles a quay crane, outside the range observed in the move log ({seen}), "
            "so its figures are an extrapolation."
        )


def is_extrapolated(scenario: Scenario, plan: Plan) -> bool:
    known, ratio = scenario.calibration, plan.agvs / plan.quay_cranes
    return bool(known and not (known.fewest_agvs_per_crane or 0) <= ratio <= (known.most_agvs_per_crane or ratio))
