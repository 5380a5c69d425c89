"""The hours that plans are paid for over a list of calls, which a tariff turns into money."""

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.berths.evaluator import Evaluator
from acterm.terminal.plan import EQUIPMENT
from acterm.terminal.tariff import Tariff
from acterm.terminal.usage import Usage
from acterm.terminal.work import Work


def usage_over(work: Work, plans: Ints, port_hours: Floats, period_hours: Floats, crane_hours: Floats) -> Usage:
    """The usage of plans whose equipment is on duty for the whole period. Each argument has a row for each plan."""
    units, unused = np.column_stack([plans, np.full(len(plans), work.chargers)]), np.zeros(len(plans))
    busy, stopped = (np.broadcast_to(hours, units.shape) for hours in (work.busy_hours, work.stopped_hours))
    duty = np.outer(period_hours, np.ones(len(EQUIPMENT)))
    return Usage(units, port_hours, duty, busy, stopped, unused, unused, None, crane_hours).with_other_moves(work)


def crane_hours_to_pay(tariff: Tariff, evaluator: Evaluator, plans: Ints) -> Floats:
    """The plans' crane-hours at vessels. They take time to count, so they are left at 0 where no crew is paid."""
    return evaluator.crane_hours_at_vessels(plans) if tariff.has_crews else np.zeros(len(plans))


def costs(tariff: Tariff, evaluator: Evaluator, plans: Ints) -> Floats:
    """What each plan costs over the evaluator's calls."""
    means, crane_hours = evaluator.totals(plans).means(), crane_hours_to_pay(tariff, evaluator, plans)
    return tariff.cost(usage_over(evaluator.work, plans, means.port_hours, means.period_hours, crane_hours))
