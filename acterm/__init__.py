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
        bottleneck,
        calibrate,
        capacity,
        compare,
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
    from acterm.studies.bottleneck import BottleneckResult
    from acterm.studies.calibrate import CalibrateResult
    from acterm.studies.capacity import CapacityResult
    from acterm.studies.compare import CompareResult
    from acterm.studies.fleet import FleetResult
    from acterm.studies.invest import InvestResult
    from acterm.studies.report import ReportResult
    from acterm.studies.sensitivity import SensitivityResult
    from acterm.studies.simulate import SimulateResult
    from acterm.studies.solve import SolveResult
    from acterm.studies.sweep import SweepResult

__all__ = [
    "BottleneckResult",
    "CalibrateResult",
    "CapacityResult",
    "CompareResult",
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
    "compare",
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
        module = f"studies.{name.removesuffix('Result').lower()}" if name.endswith("Result") else "api"
        return getattr(import_module(f"acterm.{module}"), name)

    def __dir__() -> list[str]:
        return list(__all__)
