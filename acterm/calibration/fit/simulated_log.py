"""A simulated log that is kept as the real one was: the same equipment, mix of work and rounding."""

import numpy as np

from acterm.calibration.measure.visits import DOUBLE, Errands, Visits
from acterm.records.moves import DISCHARGE, LOAD
from acterm.scenario.ranges import MOST
from acterm.simulation.layout import NONE
from acterm.simulation.simulator import Simulator
from acterm.terminal.plan import AGVS, IMPORT, Plan
from acterm.terminal.work import Phase, Work

_OFF_THE_TICK = 0.318  # Of a tick: an odd offset keeps fixed times from falling on one.


def _kind_of(phase: Phase) -> int:
    return DOUBLE if phase.is_double else DISCHARGE if phase.calls_at(IMPORT) else LOAD


def simulate(call: Work, plan: Plan, tick: float, seed: int) -> tuple[Visits, Errands]:
    """Times are rounded down to `tick` minutes, and there are no boxes."""
    simulator = Simulator(call, seed, 0)
    trace = simulator.visits(plan, with_other_moves=True)
    trace = trace[np.argsort(trace["agv"].astype(np.int16), kind="stable")]
    time = np.floor(trace["leave"] / tick + _OFF_THE_TICK) * tick
    station = np.array([call.station_of(group) for group in range(AGVS)])[trace["group"]]
    crane = station * (MOST["yard_cranes"] + 1) + trace["crane"]
    kinds, none = np.array([_kind_of(phase) for phase in simulator.work.phases]), np.zeros(len(trace), dtype=np.int64)
    visits = Visits(time, trace["agv"], trace["group"], crane, kinds[trace["phase"]], none, none)
    is_other = trace["agv"] == NONE
    return visits.take(~is_other), Errands(time[is_other], crane[is_other])
