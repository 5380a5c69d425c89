"""What it costs to run plans for a year: their hours of work, their crews, their energy and the vessels' berths."""

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.berths.evaluator import Evaluator
from acterm.planning.fleet_planner import FleetPlanner
from acterm.planning.fleet_usage import crane_hours_to_pay, usage_over
from acterm.scenario.editing import value_at, with_value
from acterm.scenario.model import HOURS_A_YEAR, Scenario
from acterm.scenario.rules import PURCHASE_KEYS
from acterm.terminal.plan import CHARGERS
from acterm.terminal.tariff import ENERGY, Tariff
from acterm.terminal.work import Work

PARTS = ("running", "crew", "energy", "berth")


def tariff_by_prices(scenario: Scenario, work: Work) -> Tariff:
    """The tariff without the hourly `cost` of whatever has a price: `invest` buys that, and pays for running it."""
    for key in PURCHASE_KEYS:
        if getattr(part := value_at(scenario, key), "cost", None) is not None and part.price is not None:
            scenario = with_value(scenario, f"{key}.cost", None)
    return Tariff.of(scenario, work)


def depend_on_the_plan(tariff: Tariff) -> bool:
    """Whether plans differ in what they cost to run. The hours of work themselves are the same for all."""
    return bool(tariff.has_crews or tariff.berth or (tariff.prices.get(ENERGY) and any(tariff.idle_kw)))


def for_a_year(planner: FleetPlanner, evaluator: Evaluator, plans: Ints) -> dict[str, Floats]:
    """The plans' costs, by the `PARTS`, and their `manned_hours`. `evaluator` has the planner's ordinary calls."""
    question = planner.ordinary.question
    tariff = tariff_by_prices(planner.scenario, question.work)
    lists_a_year, crane_hours = HOURS_A_YEAR / question.calls.hours, crane_hours_to_pay(tariff, evaluator, plans)
    # Other moves go on all year, and not only until a list's last vessel leaves.
    all_year = usage_over(
        question.work, plans, np.zeros(len(plans)), np.full(len(plans), question.calls.hours), crane_hours
    )
    costs = {
        "running": tariff.running_costs(all_year).sum(axis=1),
        "crew": tariff.crew_costs(all_year).sum(axis=1),
        "energy": np.zeros(len(plans)),
        "berth": np.zeros(len(plans)),
        "manned_hours": tariff.manned_hours(all_year),
    }
    if (charging := planner.scenario.agvs.charging) and charging.price is None:  # They are hired by the hour.
        costs["running"] += all_year.paid_hours[:, CHARGERS] * tariff.unit_prices[CHARGERS]
    if tariff.berth or ENERGY in tariff.prices:
        means = evaluator.totals(plans).means()
        parts = tariff.breakdown(usage_over(question.work, plans, means.port_hours, means.period_hours, crane_hours))
        costs |= {part: parts[part] for part in ("energy", "berth") if part in parts}
    return {part: lists_a_year * cost for part, cost in costs.items()}
