"""The pace that a phase settles to, without the start and the end of a call."""

from collections.abc import Sequence

import numpy as np

from acterm.arrays import Floats
from acterm.simulation.simulator import Simulator
from acterm.terminal import ceilings
from acterm.terminal.plan import Plan
from acterm.terminal.work import Phase, Work


def minutes_between_laps(work: Work, phase: Phase, plans: Sequence[Plan], seed: int, laps: int = 20_000) -> Floats:
    """For each plan, over `laps` laps that follow a warm-up and are the same for all plans."""
    parts = tuple(phase._replace(laps=count) for count in (max(laps // 10, 1), laps, 1))
    simulator = Simulator(work._replace(phases=parts), seed, stream=0)
    simulator.run(dict.fromkeys(plans, 1))
    starts = np.array([simulator.minutes(plan, 1, "start")[0] for plan in plans]).reshape(-1, len(parts))
    # Chance, or AGVs that are still piling up at the slowest group, could show a pace that it cannot keep.
    fastest = [max(ceilings.minutes_a_lap(work, phase, plan).values()) for plan in plans]
    return np.asarray(np.maximum((starts[:, 2] - starts[:, 1]) / laps, fastest))
