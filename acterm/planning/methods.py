"""Which method a scenario needs, and its planner."""

from acterm.planning.planner import Options, Planner
from acterm.planning.simulated import SimulatedPlanner
from acterm.scenario.model import Scenario
from acterm.terminal.call import Call
from acterm.terminal.plan import EQUIPMENT


def variable_settings(scenario: Scenario) -> list[str]:
    """The keys that only a simulation can honour."""
    keys = [*(f"{key}.cv" for key in EQUIPMENT[:3]), "travel.cv", "agvs.charging.cv"]
    spread = [key for key, cv in zip(keys, Call.of(scenario).cv, strict=True) if cv != 1]
    return spread + (["workload.confidence"] if scenario.workload.confidence else [])


def planner_for(scenario: Scenario, options: Options, like: Planner | None = None) -> Planner:
    method = scenario.method or ("simulation" if variable_settings(scenario) else "buzen")
    return (SimulatedPlanner if method == "simulation" else Planner)(scenario, options, method, like)


def replan(planner: Planner, scenario: Scenario) -> Planner:
    """A planner for a changed scenario. It reports no progress of its own."""
    return planner_for(scenario, planner.options._replace(progress=Options().progress), planner)
