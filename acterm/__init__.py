"""Plan quay cranes, yard cranes and AGVs for an automated container terminal.

The names in `__all__` are the public API; the modules behind them may change. Each is imported on first use, so that
a command loads only what it needs.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from acterm.errors import InputError
from acterm.version import __version__

if TYPE_CHECKING:
    from acterm.api import load_scenario
    from acterm.scenario.model import Scenario
    from acterm.studies.bottleneck import BottleneckResult, bottleneck
    from acterm.studies.sensitivity import SensitivityResult, sensitivity
    from acterm.studies.simulate import SimulateResult, simulate
    from acterm.studies.solve import SolveResult, solve
    from acterm.studies.sweep import SweepResult, sweep

__all__ = [
    "BottleneckResult",
    "InputError",
    "Scenario",
    "SensitivityResult",
    "SimulateResult",
    "SolveResult",
    "SweepResult",
    "__version__",
    "bottleneck",
    "load_scenario",
    "sensitivity",
    "simulate",
    "solve",
    "sweep",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'acterm' has no attribute {name!r}")
        study = f"studies.{name.removesuffix('Result').lower()}"
        module = {"load_scenario": "api", "Scenario": "scenario.model"}.get(name, study)
        return getattr(import_module(f"acterm.{module}"), name)

    def __dir__() -> list[str]:
        return list(__all__)
