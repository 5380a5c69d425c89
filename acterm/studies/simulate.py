"""The spread of a plan's finishing time."""

from dataclasses import dataclass
from typing import TypedDict, Unpack

import numpy as np

from acterm.arrays import Floats
from acterm.planning.planner import Planner
from acterm.planning.simulated_planner import SimulatedPlanner
from acterm.scenario.loader import Source
from acterm.simulation import move_log
from acterm.simulation.simulator import Simulator
from acterm.studies.steps.preparation import Settings, prepare
from acterm.studies.steps.result import Result, heading, subject_notes
from acterm.terminal.plan import Plan
from acterm.terminal.records import PhaseRecord, PlanRecord, Row, StationRecord
from acterm.terminal.work import Work


class Bin(TypedDict):
    from_hours: float
    to_hours: float
    calls: int


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class SimulateResult(Result):
    """How one plan's finishing time spreads.

    `plan` holds the simulated means, and `exact` the same plan in the exponential model.

    Where that is only approximate, its record says so.
    """

    plan: PlanRecord
    replications: int
    hours_ci95: list[float]
    cost_ci95: list[float]
    hours_p50: float
    hours_p95: float
    on_time_probability: float | None
    exact: PlanRecord
    hours_difference: float
    stations: list[StationRecord]
    phases: list[PhaseRecord]
    histogram: list[Bin]

    def moves(self) -> list[dict[str, str]]:
        """One simulated call as a log of moves, which `calibrate` reads."""
        return move_log.rows(Simulator(Work.of(self.scenario), self.seed or 0, stream=0), Plan.of(self.plan))

    def _rows(self) -> list[Row]:
        spread = {"hours_p50": self.hours_p50, "hours_p95": self.hours_p95, "seed": self.seed}
        kind = "approximate" if self.exact.get("approximate") else "exact"
        formula = {f"{kind}_hours": self.exact["hours"], f"{kind}_cost": self.exact["cost"]}
        return [{**self.plan, **spread, **formula}]


def simulate(scenario: Source, **settings: Unpack[Settings]) -> SimulateResult:
    """Simulate the best plan (or the one that `schedules` and `agvs` name) to see how its finishing time spreads."""
    return study(*prepare(scenario, settings, simulates=True))


def study(planner: Planner, notes: list[str]) -> SimulateResult:
    simulated = SimulatedPlanner(planner.scenario, planner.options, "simulation", planner)
    plan = planner.subject
    record, hours, exact = simulated.record(plan), simulated.replications(plan).hours, planner.exactly().record(plan)
    notes = notes + subject_notes(planner)

    def interval(mean: float, margin: float) -> list[float]:
        return [max(mean - margin, 0.0), mean + margin]

    return SimulateResult(
        **heading(simulated, notes, record),
        plan=record,
        replications=len(hours),
        hours_ci95=interval(record["hours"], record["hours_margin95"]),
        cost_ci95=interval(record["cost"], record["cost_margin95"]),
        hours_p50=float(np.quantile(hours, 0.5)),
        hours_p95=float(np.quantile(hours, 0.95)),
        on_time_probability=record["on_time_probability"],
        exact=exact,
        hours_difference=record["hours"] - exact["hours"],
        stations=simulated.stations(plan),
        phases=simulated.phases(plan),
        histogram=_histogram(hours, planner.deadline),
    )


def _histogram(hours: Floats, deadline: float | None) -> list[Bin]:
    """Count the calls in even bins of hours, with an edge at the deadline if calls fall on both sides of it."""
    if np.ptp(hours) <= 1e-9 * hours.mean():
        return [{"from_hours": float(hours.min()), "to_hours": float(hours.max()), "calls": len(hours)}]
    first, last = hours.min(), hours.max()
    counts, edges = np.histogram(hours, bins=min(13, int(len(hours) ** 0.5) + 1))
    if deadline and first < deadline < last:
        width = edges[1] - edges[0]
        steps = np.arange(np.floor((first - deadline) / width - 1e-9), np.ceil((last - deadline) / width + 1e-9) + 1)
        counts, edges = np.histogram(hours, bins=np.maximum(deadline + width * steps, 0.0))
    bins = zip(edges[:-1].tolist(), edges[1:].tolist(), counts.tolist(), strict=True)
    return [{"from_hours": low, "to_hours": high, "calls": calls} for low, high, calls in bins]
