"""The cheapest equipment that serves a list of calls well enough."""

from dataclasses import dataclass
from pathlib import Path
from typing import Unpack

import numpy as np

from acterm.berths.records import CallRecord, CraneStep, FleetRecord, KeyCall, Level, QuayObstacle, Stay, UnderSpread
from acterm.berths.scores import Goal
from acterm.errors import InputError
from acterm.planning import call_figures, fleet_search
from acterm.planning.fleet_obstacles import enough_together, obstacles
from acterm.planning.fleet_planner import FleetPlanner
from acterm.planning.plan_figures import plan_record
from acterm.planning.planner import ALTERNATIVES
from acterm.records.calls import CallSource
from acterm.scenario import loader
from acterm.studies.common import fleet_notes
from acterm.studies.common.call_lists import CallSettings, Terminal, heading
from acterm.studies.common.fit_range import FitRange
from acterm.studies.common.fleet_fit_range import of_a_fleet
from acterm.studies.common.result import Result, difference
from acterm.tables.what_was_read import FileRead
from acterm.terminal.plan import Plan
from acterm.terminal.records import Row
from acterm.terminal.work import Work

SAMPLE = "sample-calls"
_LEVELS = {"on_time": (0.8, 0.9, 0.95, 1.0), "waiting_ratio": (0.2, 0.1, 0.05, 0.02)}
_STAYS = (1.1, 1.05, 0.95, 0.9)  # Times the real mean stay.
_LONGEST_HOURS = 1000 * 8766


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
    obstacles: list[QuayObstacle]
    enough_together: dict[str, int] | None
    key_calls: list[KeyCall]
    most_booked: int | None
    source: str
    columns: dict[str, str]
    read: list[FileRead]
    year: int | None
    fit_range: FitRange | None
    under_spread: UnderSpread | None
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
        counts = {key: count for key, count in self.shown.items() if key in (*Plan._fields, "yard_cranes")}
        flag = {"approximate": True} if self.approximate else {}
        return [{**call, **counts, "method": self.method, **flag} for call in self.calls]

    def records(self) -> list[Row]:
        """Where only vessels side by side make it `approximate`, that column comes last and moves no other."""
        rows = super().records()
        if self.approximate and not Work.of(self.scenario).beyond_formulas:
            for row in rows:
                row["approximate"] = row.pop("approximate")
        return rows


def fleet(
    scenario: loader.Source,
    calls: CallSource | None = None,
    *,
    year: int | None = None,
    **arguments: Unpack[CallSettings],
) -> FleetResult:
    """Find the cheapest equipment that serves the calls, or show how one named plan would do.

    `calls` is a path, a list of dicts or a DataFrame. Without it, they are made from the scenario's `demand`. With a
    `year`, they are grown to that year's volume.
    """
    with loader.placed(scenario):
        terminal = Terminal(scenario, calls, arguments)
        if calls is None and year is None:
            year = terminal.volumes.first_year
        planner = terminal.planner(None if year is None else terminal.volumes.growth_by(year))
    return _study(terminal, planner, year)


def _study(terminal: Terminal, planner: FleetPlanner, year: int | None) -> FleetResult:
    is_named, measure, listed = planner.choices.space.size == 1, planner.traffic.measure, planner.listed
    others = _LEVELS.get(measure) or [factor * planner.level for factor in _STAYS]
    levels = sorted({*others, planner.level}, reverse=measure != "on_time")
    goals = [planner.goal(keep=1 + ALTERNATIVES), Goal(np.inf), *map(planner.goal, levels)]
    tried = None if is_named else fleet_search.find(planner, goals)
    if tried is None:
        subject, winners = Plan(*planner.choices.largest[0].tolist()), [list[Plan]() for _ in goals]
    else:
        winners = [[Plan(*row) for row in tried.best(goal).tolist()] for goal in goals]
        subject = winners[0][0] if winners[0] else Plan(*tried.best(tried.best_effort())[0].tolist())
    is_met, proven = is_named or bool(winners[0]), planner.is_proven(len(tried) if tried else 1)
    shown = list(dict.fromkeys([subject, *(plan for each in winners for plan in each)]))
    plans = list(dict.fromkeys([*shown, *(call_figures.one_less(planner, subject).values() if is_met else ())]))
    times = planner.scorer.timetables(np.array(plans), lambda share: planner.options.progress("Writing up", share))
    played = {plan: times.of(row) for row, plan in enumerate(plans)}
    records = {plan: plan_record(planner, plan, played[plan]) for plan in shown}
    if records[subject]["period_hours"] > _LONGEST_HOURS:
        raise InputError(f"{listed.label}: would take this equipment over 1,000 years. Check its boxes and the times.")

    def extra_cost(plan: Plan) -> float | None:
        return difference(records[plan]["cost"], records[subject]["cost"]) if is_met else None

    service_levels: list[Level] = [
        {
            "measure": measure,
            "level": level,
            "plan": records[found[0]] if found else None,
            "extra_cost": extra_cost(found[0]) if found else None,
            "proven": proven,
        }
        for level, found in zip(levels, winners[2:], strict=True)
    ]
    stays, steps = call_figures.as_listed(planner, subject, played[subject])
    in_the_way = obstacles(planner, Plan(*tried.most_serviceable()[0].tolist())) if tried and not is_met else []
    is_mended = is_met or any(each["enough_alone"] for each in in_the_way)
    notes, cautions = list(terminal.notes(planner)), list(fleet_notes.cautions(planner, records[subject]))
    notes += ["cases: not used, because only sensitivity and invest compare them."] * bool(terminal.scenario.cases)
    fit_range = of_a_fleet(planner, records[subject], notes)
    approximate = any(record.get("approximate") for record in records.values())
    return FleetResult(
        **heading(planner, terminal.as_reported(planner), notes, cautions, approximate),
        plan=records[subject] if is_met else None,
        best_effort=None if is_met else records[subject],
        measure=measure,
        level=planner.level,
        proven=proven,
        plans_considered=planner.choices.size,
        plans_tried=len(tried) if tried else 1,
        alternatives=[records[plan] for plan in winners[0][1:]],
        service_levels=[] if is_named else service_levels,
        without_service_level=records[winners[1][0]] if winners[1] and extra_cost(winners[1][0]) else None,
        at_limits=list(map(planner.work.name_of, planner.choices.upper_limits(subject))) if is_met else [],
        obstacles=in_the_way,
        enough_together=None if is_mended else enough_together(planner),
        key_calls=call_figures.key_calls(planner, played, subject, stays) if is_met else [],
        most_booked=planner.as_listed.most_booked,
        source=Path(listed.label).name or listed.label,
        columns=listed.headers,
        read=terminal.read,
        year=year,
        fit_range=fit_range,
        under_spread=fleet_notes.under_spread(planner, subject),
        calls=call_figures.call_records(planner, played[subject]),
        timetable=stays,
        cranes_at_work=steps,
    )
