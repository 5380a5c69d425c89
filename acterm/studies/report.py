"""All the studies of one scenario, around one plan."""

from dataclasses import dataclass
from typing import Any, Unpack

from acterm import extras
from acterm.planning.planner import Planner
from acterm.scenario.loader import Source
from acterm.simulation.simulator import MOST_LAPS
from acterm.studies import bottleneck, sensitivity, simulate, solve, sweep
from acterm.studies.steps import cycling
from acterm.studies.steps.fit_range import FitRange
from acterm.studies.steps.preparation import Settings, prepare
from acterm.studies.steps.result import Result, heading
from acterm.terminal.plan import QUAY
from acterm.terminal.records import Row

_MOST_ROWS, _MOST_COLUMNS = 6, 14


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class ReportResult(Result):
    solve: solve.SolveResult
    sweep: sweep.SweepResult
    bottleneck: bottleneck.BottleneckResult
    sensitivity: sensitivity.SensitivityResult
    simulate: simulate.SimulateResult | None
    fit_range: FitRange | None

    def _rows(self) -> list[Row]:
        return self.solve._rows()

    def to_dict(self) -> dict[str, Any]:
        return {
            key: value.to_dict() if isinstance(value, Result) else value for key, value in super().to_dict().items()
        }


def report(scenario: Source, **settings: Unpack[Settings]) -> ReportResult:
    """Run all the studies around the best plan, as one result to hand on."""
    planner, notes = prepare(scenario, settings, simulates=True)
    simulated = None
    if not extras.is_installed("simulation"):
        notes.append(f"The deadline risk is left out: it needs numba. {extras.how_to_install('simulation')}")
    elif planner.work.laps > MOST_LAPS:
        notes.append("The deadline risk is left out: the workload is too large to simulate.")
    else:
        simulated = simulate.study(planner, notes)
    solved = solve.study(planner, notes, compare_cycling=not cycling.why_not_comparable(planner))
    around, limits = _sweep_around(planner, notes), bottleneck.study(planner, notes)
    changes = sensitivity.study(planner, notes)
    head = heading(planner, notes + solved.notes + limits.notes + (simulated.notes if simulated else []), limits.plan)
    head["seed"] = simulated.seed if simulated else changes.seed
    return ReportResult(
        **head,
        solve=solved,
        sweep=around,
        bottleneck=limits,
        sensitivity=changes,
        simulate=simulated,
        fit_range=solved.fit_range,
    )


def _sweep_around(planner: Planner, notes: list[str]) -> sweep.SweepResult:
    """A sweep small enough for a page, with the recommended plan in it."""
    plan = planner.subject
    if planner.scenario.schedules:
        rows = planner.space_of(planner.scenario.schedules).schedules()
    else:
        near = sorted(planner.space.counts[QUAY], key=lambda quay: abs(quay - plan.quay_cranes))[1 : _MOST_ROWS - 1]
        rows = sweep.best_schedules(planner, near, notes)
    nearest = sorted(
        {plan.schedule, *rows}, key=lambda row: (row != plan.schedule, abs(row[QUAY] - plan.quay_cranes), row)
    )
    fleets = sweep.fleets_around(plan, planner.space.fleets, _MOST_COLUMNS)
    return sweep.study(planner, notes, sorted(nearest[:_MOST_ROWS]), fleets, beside=plan)
