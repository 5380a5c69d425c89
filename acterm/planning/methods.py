"""Which method a scenario needs, and its planner."""

from acterm import extras
from acterm.planning.planner import Options, Planner
from acterm.planning.simulated_planner import SimulatedPlanner
from acterm.scenario.model import Scenario
from acterm.scenario.spellings import Method
from acterm.terminal.plan import EQUIPMENT
from acterm.terminal.work import Work


def variable_settings(scenario: Scenario, work: Work | None = None) -> list[str]:
    """The keys that a formula ignores. `work` replaces that of the scenario's own call."""
    keys = [*(f"{key}.cv" for key in EQUIPMENT[:3]), "travel.cv", "agvs.charging.cv"]
    varying = [key for key, cv in zip(keys, (work or Work.of(scenario)).cv, strict=True) if cv != 1]
    if scenario.workload.confidence and work is None:
        varying.append("workload.confidence")
    return varying


def method_for(scenario: Scenario, work: Work | None = None) -> Method:
    """Choose the method for the scenario's own call, or for this `work` of a list.

    If numba is not installed, a scenario that a formula can approximate gets that formula.
    """
    if scenario.method:
        return scenario.method
    if (work or Work.of(scenario)).beyond_formulas:
        return "simulation" if extras.is_installed("simulation") else "buzen"
    return "simulation" if variable_settings(scenario, work) else "buzen"


def planner_for(scenario: Scenario, options: Options, like: Planner | None = None) -> Planner:
    """Make the planner for a scenario's own call, by the method that it needs."""
    method = method_for(scenario)
    return (SimulatedPlanner if method == "simulation" else Planner)(scenario, options, method, like)


def replan(planner: Planner, scenario: Scenario) -> Planner:
    """A planner for a changed scenario. It reports no progress of its own."""
    return planner_for(scenario, planner.options._replace(progress=Options().progress), planner)
