"""A simulated log that is kept as the real one was: the same equipment, mix of work and rounding."""

import numpy as np

from acterm.calibration.measure.visits import DOUBLE, Visits
from acterm.scenario.model import Scenario
from acterm.scenario.ranges import MOST
from acterm.simulation.simulator import Simulator
from acterm.tables.moves import DISCHARGE, LOAD
from acterm.terminal.call import Call, Phase
from acterm.terminal.plan import AGVS, IMPORT, Plan

_OFF_THE_TICK = 0.318  # Of a tick: an odd offset keeps fixed times from falling on one.


def _kind_of(phase: Phase) -> int:
    return DOUBLE if phase.is_double else DISCHARGE if phase.calls_at(IMPORT) else LOAD


def visits(scenario: Scenario, plan: Plan, tick: float, seed: int) -> Visits:
    """Times are rounded down to `tick` minutes, and there are no boxes."""
    simulator = Simulator(Call.of(scenario), seed, 0)
    trace = simulator.visits(plan)
    trace = trace[trace["group"] < AGVS]
    trace = trace[np.argsort(trace["agv"].astype(np.int16), kind="stable")]
    group, none = trace["group"].astype(np.int64), np.zeros(len(trace), dtype=np.int64)
    kinds = np.array([_kind_of(phase) for phase in simulator.call.phases])
    time = np.floor(trace["leave"] / tick + _OFF_THE_TICK) * tick
    crane = group * (MOST["import_yard_cranes"] + 1) + trace["crane"]
    return Visits(time, trace["agv"].astype(np.int64), group, crane, kinds[trace["phase"]], none, none)
