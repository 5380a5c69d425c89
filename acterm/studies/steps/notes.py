"""What a reader must be told: what was assumed or not used, and where figures cannot be taken as they stand."""

from collections.abc import Iterator, Sequence

from acterm import extras
from acterm.planning.available import AvailablePlans
from acterm.planning.methods import variable_settings
from acterm.planning.planner import Planner
from acterm.scenario.editing import value_at
from acterm.scenario.model import Scenario
from acterm.scenario.rules import EQUIPMENT_KEYS
from acterm.scenario.spellings import Method
from acterm.simulation.sampling import DEFAULT_PRECISION
from acterm.studies.steps import unused
from acterm.terminal import ceilings, start_up, vessel_cranes
from acterm.terminal.plan import AGVS, EQUIPMENT, EXPORT, IMPORT, QUAY, Plan
from acterm.terminal.pricing import latest_hours
from acterm.terminal.records import PlanRecord
from acterm.terminal.tariff import Tariff
from acterm.terminal.trucks import Trucks

PUBLISHED_NOTE = (
    "Method published reproduces the paper's tables and understates waiting. Use it to compare with the paper, "
    "never to plan. Utilization and queues are those of the exact model."
)
_SHORT_CALL = 0.02


def notes_for(planner: Planner, simulates: bool = False) -> Iterator[str]:
    """Say what is assumed or not used in planning one call."""
    yield from work_notes(planner.available, planner.tariff, planner.method, simulates)
    yield from _cranes_on_the_vessel(planner)
    if (yard := planner.available.yard).landside:
        serving = f"{yard.step(IMPORT)} of each block's {yard.cranes_a_block} cranes"
        yield f"As a station, the yard counts only those that serve {planner.scenario.agvs.plural}: {serving}."
    if planner.work.other_moves:
        yield from unused.notes(planner.scenario, {}, unused.Because.TRUCKS_SHARE_THE_CRANES)


def _cranes_on_the_vessel(planner: Planner) -> Iterator[str]:
    quay, most = planner.scenario.quay, vessel_cranes.most_for_the_call(planner.scenario)
    if not (quay and most) or planner.options.named:
        return
    source = "quay.cranes_per_call" if quay.cranes_per_call else "one more than is usual for its boxes"
    if (fewest := planner.space.counts[QUAY][0]) > most:
        yield f"This vessel can take at most {most} quay cranes ({source}), but no fewer than {fewest} are `available`."
    elif planner.available.limits_the_quay:
        yield (
            f"This vessel can take at most {most} quay cranes ({source}), so plans with more are ruled out. "
            "--qc or --schedule names others."
        )


def work_notes(available: AvailablePlans, tariff: Tariff, method: Method, simulates: bool = False) -> Iterator[str]:
    """Whatever is assumed or approximate in the work of one call or of many."""
    scenario, work, space = available.scenario, available.work, available.space
    if method == "published":
        yield PUBLISHED_NOTE
    if method != "simulation" and work.beyond_formulas:
        mend = "Use --method simulation for figures to rely on."
        if not extras.is_installed("simulation"):
            mend = f"Simulation needs numba. {extras.how_to_install('simulation')}"
        yield f"Method {method} is only approximate with {', '.join(work.beyond_formulas)}. {mend}"
    if method != "simulation" and (ignored := ", ".join(variable_settings(scenario))):
        where = " in choosing the plan" if simulates else ""
        trucks = ", except in a truck's wait" if work.gate.is_asked_about and Trucks(work).stations else ""
        yield f"Method {method} assumes exponential times and mean hours, so{where} it ignores {ignored}{trucks}."
    if scenario.quay_cranes.single_cycle_time is None and not all(phase.is_double for phase in work.phases):
        yield "quay_cranes.single_cycle_time is not given, so a single cycle is taken to last as long as a double one."
    for side, load in ((IMPORT, "imports"), (EXPORT, "exports")):
        is_listed = side in work.yard.sides or any(row[side] for row in scenario.schedules)
        if is_listed and work.station_of(side) not in work.groups:
            yield f"There are no {load}, so plans have no {EQUIPMENT[side]}."
    yield from available.notes()
    if not (work.other_moves or work.landside_moves):
        yield from unused.notes(scenario, {}, unused.Because.NO_TRUCKS)
    if work.yard.cranes_a_block:
        yield from unused.notes(scenario, {}, unused.Because.CRANES_ARE_TIED, unused.Because.CRANES_FOLLOW_BLOCKS)
    vehicle, vehicles = scenario.agvs.singular, scenario.agvs.plural
    if work.sequence and not any(phase.calls_at(EXPORT) for phase in work.phases):
        yield f"quay_cranes.sequence: there are no exports to load in it, so it only binds {vehicles} to their cranes."
    for key in EQUIPMENT_KEYS:
        if (part := value_at(scenario, key)) and part.running and part.cost is not None:
            yield f"{key}.running is not added to {key}.cost, which is for owning and running. Only `invest` uses it."
    if tariff.has_power:
        used = [key for group in (*work.cranes, AGVS) for key in work.keys_of(group)]
        if unmetered := [key for key in used if not getattr(scenario, key).power]:
            yield f"Energy leaves out {', '.join(unmetered)}: no `power` is given."
    if space.size < space._replace(gangs=False).size:
        yield f"Each gang needs one {vehicle}, so plans with fewer {vehicles} than quay cranes are ruled out."


def precision_notes(planner: Planner, records: Sequence[PlanRecord]) -> Iterator[str]:
    """Say so where replications stopped short of the precision."""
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
    if record:
        yield from _trucks(planner, record)
    yield from calibration_notes(planner.scenario, Plan.of(record) if record else None)


def _trucks(planner: Planner, record: PlanRecord) -> Iterator[str]:
    if "truck_wait_minutes" not in record:
        return
    wait, limit = record["truck_wait_minutes"], planner.work.gate.most_wait_minutes
    if wait is None:
        yield "The yard cranes cannot keep up with the gate's peak hour, so the trucks' queue grows while it lasts."
    elif limit is not None and wait > limit * (1 + 1e-9):
        roughly = "roughly " if record["truck_wait_approximate"] else ""
        yield f"In the peak hour a truck waits {roughly}{wait:,.1f} min, but yard.truck_wait is {limit:g} min."


def _short_call(planner: Planner, record: PlanRecord) -> Iterator[str]:
    plan, hours = Plan.of(record), record["hours"]
    least = sum(ceilings.ceiling(planner.work, phase, plan).hours for phase in planner.work.phases)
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
    needed = planner.work.charging_hours
    if needed > record["hours"]:
        late = " That is past the deadline, so no plan is on time." if needed > latest_hours(planner.deadline) else ""
        yield (
            f"The chargers cannot keep up: the call ends with {record['charging_owed_hours']:,.3g} charger-hours of "
            f"charging still owed, and all its charging takes them {needed:,.3g} h.{late}"
        )


def calibration_notes(scenario: Scenario, plan: Plan | None) -> Iterator[str]:
    """Say where an answer goes beyond the move log that its scenario came from."""
    if not (known := scenario.calibration):
        return
    made_up = [
        scenario.agvs.plural if key == "agvs" else key.replace("_", " ")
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
