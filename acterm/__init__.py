"""Plan quay cranes, yard cranes and AGVs for an automated container terminal.

The names in `__all__` are the public API; the modules behind them may change. They are imported on first use, so that
the command can set up its process before NumPy loads.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from acterm.errors import InputError
from acterm.version import __version__

if TYPE_CHECKING:
    from acterm.api import (
        BottleneckResult,
        CalibrateResult,
        CapacityResult,
        FleetResult,
        InvestResult,
        ReportResult,
        SensitivityResult,
        SimulateResult,
        SolveResult,
        SweepResult,
        bottleneck,
        calibrate,
        capacity,
        fleet,
        invest,
        load_scenario,
        report,
        sensitivity,
        simulate,
        solve,
        sweep,
    )
    from acterm.scenario.model import Scenario

__all__ = [
    "BottleneckResult",
    "CalibrateResult",
    "CapacityResult",
    "FleetResult",
    "InputError",
    "InvestResult",
    "ReportResult",
    "Scenario",
    "SensitivityResult",
    "SimulateResult",
    "SolveResult",
    "SweepResult",
    "__version__",
    "bottleneck",
    "calibrate",
    "capacity",
    "fleet",
    "invest",
    "load_scenario",
    "report",
    "sensitivity",
    "simulate",
    "solve",
    "sweep",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'acterm' has no attribute {name!r}")
        return getattr(import_module("acterm.api"), name)

    def __dir__() -> list[str]:
        return list(__all__)
