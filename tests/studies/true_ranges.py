"""A fit's range against the truth of a simulator that is not acterm's."""

from unittest.mock import patch

import acterm
from tests.calibration import other_terminal
from tests.calibration.known_terminals import random_terminal, schedule_of, true_rates

FLEETS = (0.7, 1.4)


def held(seed):
    """For each fleet: whether the range of hours holds the truth, and its width. Every fourth log is well supplied."""
    terminal = random_terminal(f"{seed} range", ("shared", "gangs")[seed % 2])
    terminal = terminal.with_fleet(1.5) if seed % 4 == 3 - seed // 4 % 2 else terminal
    with patch("acterm.calibration.check.forecasts.held_out", return_value=[]):
        result = acterm.calibrate(other_terminal.records(terminal, 12, seed))
    work = result.scenario.workload
    # So long a call that its start and its end, which the true rates leave out, do not count.
    changes = {"workload": {"imports": 10 * work.imports, "exports": 10 * work.exports, "deadline": None}}
    scenario, found = acterm.load_scenario(result.scenario, changes), []
    for factor, rate in zip(FLEETS, true_rates(terminal, result, FLEETS), strict=True):
        named = {"schedules": [schedule_of(terminal, scenario)], "agvs": terminal.with_fleet(factor).vehicles}
        low, high = acterm.solve(scenario, **named, replications=4).fit_range["hours"]
        truth = 10 * (work.imports + work.exports) / rate
        found.append((low <= truth <= high, (high - low) / truth))
    return found
