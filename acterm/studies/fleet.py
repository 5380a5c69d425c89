"""The cheapest equipment that serves a list of calls well enough."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import ceil
from pathlib import Path
from typing import Unpack

import numpy as np

from acterm.berths import call_figures
from acterm.berths.judge import Goal
from acterm.berths.obstacles import enough_together, obstacles
from acterm.berths.plan_figures import plan_records
from acterm.berths.planner import FleetPlanner
from acterm.berths.records import CallRecord, CraneStep, FleetRecord, KeyCall, Level, Obstacle, Stay
from acterm.berths.search import best_effort
from acterm.berths.terminal import as_reported, check_terminal, with_boxes_of
from acterm.errors import InputError
from acterm.planning.planner import ALTERNATIVES
from acterm.scenario import loader
from acterm.scenario.model import Quay, Scenario
from acterm.studies.common.call_lists import CallSettings, split
from acterm.studies.common.notes import calibration_notes
from acterm.studies.common.preparation import Settings, prepare
from acterm.studies.common.result import Result, difference
from acterm.tables.calls import CallList, CallSource, read_calls
from acterm.tables.what_was_read import FileRead
from acterm.terminal.plan import Plan
from acterm.terminal.records import Row

SAMPLE = "sample-calls"
_LEVELS = {"on_time": (0.8, 0.9, 0.95, 1.0), "waiting_ratio": (0.2, 0.1, 0.05, 0.02)}
_LONGEST_HOURS = 1000 * 8766
_SHORT_CALL, _ROUGHLY = 0.02, 1.25


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class FleetResult(Result):
    """`plan` is None when no plan reaches the service level. The calls are then those of `best_effort`."""

    plan: FleetRecord | None
    best_effort: FleetRecord | None
    measure: str
    level: float
    proven: bool
    plans_considered: int
    plans_tried: int
    alternatives: list[FleetRecord]
    service_levels: list[Level]
    without_service_level: FleetRecord | None
    at_limits: list[str]
    obstacles: list[Obstacle]
    enough_together: dict[str, int] | None
    key_calls: list[KeyCall]
    most_booked: int | None
    source: str
    columns: dict[str, str]
    read: list[FileRead]
    calls: list[CallRecord]
    timetable: list[Stay]
    cranes_at_work: list[CraneStep]

    @property
    def shown(self) -> FleetRecord:
        """The plan that `calls` and `timetable` are for."""
        plan = self.plan or self.best_effort
        assert plan
        return plan

    def _rows(self) -> list[Row]:
        made_by = {**Plan.of(self.shown)._asdict(), "method": self.method}
        return [{**call, **made_by, **({"approximate": True} if self.approximate else {})} for call in self.calls]


def fleet(scenario: loader.Source, calls: CallSource, **arguments: Unpack[CallSettings]) -> FleetResult:
    """Find the cheapest equipment that serves the calls, or show how one named plan would do.

    `calls` is a path, a list of dicts or a DataFrame.
    """
    settings, reading = split(arguments)
    given, notes = (scenario, list[str]()) if isinstance(scenario, Scenario) else loader.load(scenario)
    listed = read_calls(calls, reading)
    check_terminal(given, listed.calls)
    base, shared_notes = prepare(with_boxes_of(given, listed.calls), settings)
    planner = FleetPlanner(base, listed.calls)
    notes += [*listed.notes, *(note for note in shared_notes if not note.startswith("--"))]
    return _study(planner, listed, [*notes, *_unused(given, planner, listed, settings)])


def _study(planner: FleetPlanner, listed: CallList, notes: list[str]) -> FleetResult:
    is_named = planner.choices.space.size == 1
    levels = sorted({*_LEVELS[planner.measure], planner.level}, reverse=planner.measure != "on_time")
    goals = [planner.goal(planner.level, 1 + ALTERNATIVES), Goal(np.inf), *map(planner.goal, levels)]
    ledger, proven = planner.find(goals)
    planner.options.progress("Writing up", 0.0)
    winners = [[Plan(*row) for row in ledger.best(goal).tolist()] for goal in goals]
    is_met = is_named or bool(winners[0])
    subject = winners[0][0] if winners[0] else Plan(*ledger.best(best_effort(ledger))[0].tolist())
    plans = list(dict.fromkeys([subject, *(plan for each in winners for plan in each)]))
    records = dict(zip(plans, plan_records(planner, np.array(plans)), strict=True))
    if records[subject]["period_hours"] > _LONGEST_HOURS:
        raise InputError(f"{listed.label}: would take this equipment over 1,000 years. Check its boxes and the times.")

    def extra_cost(plan: Plan) -> float | None:
        return difference(records[plan]["cost"], records[subject]["cost"]) if is_met else None

    service_levels: list[Level] = [
        {
            "measure": planner.measure,
            "level": level,
            "plan": records[found[0]] if found else None,
            "extra_cost": extra_cost(found[0]) if found else None,
            "proven": proven[0] if level == planner.level else is_proven,
        }
        for level, found, is_proven in zip(levels, winners[2:], proven[2:], strict=True)
    ]
    stays, steps = call_figures.as_listed(planner, subject)
    in_the_way = [] if is_met else obstacles(planner, Plan(*ledger.most_serviceable()[0].tolist()))
    is_mended = is_met or any(each["enough_alone"] for each in in_the_way)
    cautions = list(_cautions(planner, records[subject]))
    return FleetResult(
        method=planner.method,
        scenario=as_reported(planner.scenario, listed.calls),
        seed=planner.options.seed if planner.is_random else None,
        notes=list(dict.fromkeys([*notes, *cautions])),
        cautions=cautions,
        plan=records[subject] if is_met else None,
        best_effort=None if is_met else records[subject],
        measure=planner.measure,
        level=planner.level,
        proven=proven[0],
        approximate=planner.is_approximate,
        plans_considered=planner.choices.size,
        plans_tried=len(ledger),
        alternatives=[records[plan] for plan in winners[0][1:]],
        service_levels=[] if is_named else service_levels,
        without_service_level=records[winners[1][0]] if extra_cost(winners[1][0]) else None,
        at_limits=planner.choices.upper_limits(subject) if is_met else [],
        obstacles=in_the_way,
        enough_together=None if is_mended else enough_together(planner),
        key_calls=call_figures.key_calls(planner, subject, stays) if is_met else [],
        most_booked=planner.as_listed.most_booked,
        source=Path(listed.label).name or listed.label,
        columns=listed.headers,
        read=[listed.read] if listed.read else [],
        calls=call_figures.call_records(planner, subject),
        timetable=stays,
        cranes_at_work=steps,
    )


def _cautions(planner: FleetPlanner, record: FleetRecord) -> Iterator[str]:
    """What belongs beside the plan's figures, in the answer itself."""
    plan, traffic = Plan.of(record), planner.traffic
    limits = (planner.quay.cranes_per_call, planner.quay.boxes_per_crane, *(call.cranes for call in planner.calls))
    if plan.quay_cranes > 1 and not any(limits):
        yield (
            "Nothing limits the quay cranes on one vessel, so the first in port takes them all while the others wait. "
            "Give the terminal's own limit, as in --set quay.cranes_per_call=5."
        )
    if (extra := call_figures.start_up_hours(planner, plan)) > max(_ROUGHLY * traffic.setup, 1 / 60):
        outcomes = planner.judge.under(traffic._replace(setup=extra)).outcomes(np.array([plan]))
        crosses = record["meets_service_level"] and not planner.goal(planner.level).is_met(outcomes)[0]
        service_hours = (record["port_hours"] - record["wait_hours"]) / traffic.calls
        if crosses or extra - traffic.setup > _SHORT_CALL * service_hours:
            minutes = ceil(extra * 60)
            yield (
                f"Starting and finishing take a typical call roughly {minutes:,} min, which these hours do not allow "
                f"for{', and with that the plan would miss the service level' * crosses}. Count it in the setup time, "
                f"with mooring and lashing: at least --set quay.setup={minutes}min."
            )
    yield from calibration_notes(planner.scenario, plan)


def _unused(given: Scenario, planner: FleetPlanner, listed: CallList, settings: Settings) -> Iterator[str]:
    """The keys and options that have no effect on this list, and what is assumed for those that are absent."""
    quay, traffic, usual = planner.quay, planner.traffic, Quay()
    if replaced := [f"workload.{key}" for key in ("deadline", "confidence") if getattr(given.workload, key)]:
        yield f"{' and '.join(replaced)}: not used, because the calls replace the scenario's boxes and deadline."
    if given.schedules and not planner.options.named:
        yield "schedules: not used, because fleet chooses from all that is available. --schedule names the cranes."
    if given.cases:
        yield "cases: not used, because only sensitivity compares them. --set makes a case's changes."
    if not quay.berths:
        yield "quay.berths is not given, so every vessel finds a berth at once."
    if not traffic.promises:
        mend = ' If the list has them, name their header: --column "departure=HEADER".' * bool(listed.headers)
        unused = ", and quay.on_time is not used" * (quay.on_time != usual.on_time)
        yield f"No call has a departure, so the service level is quay.waiting_ratio{unused}.{mend}"
    elif quay.waiting_ratio != usual.waiting_ratio:
        yield "quay.waiting_ratio: not used, because the calls have departures. The service level is quay.on_time."
    if 0 < traffic.promises < traffic.calls:
        count = traffic.calls - traffic.promises
        yield f"Calls with no departure ({count:,} of {traffic.calls:,}) are served, but left out of the share on time."
    for option, is_used, cause in (
        ("seed", planner.is_random, f"method {planner.method} does not simulate, and there is no quay.arrival_spread"),
        ("replications", traffic.replications > 1, "there is no quay.arrival_spread"),
        ("precision", False, "fleet simulates a fixed number of laps for each rate"),
    ):
        if settings.get(option) is not None and not is_used:
            yield f"--{option}: not used, because {cause}."
