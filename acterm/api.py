"""The Python API: each study's function, and its result joined to its view."""

import inspect
import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import wraps
from typing import Any, ParamSpec, Self, TypeVar, get_args

from acterm.output import files
from acterm.output.document import Block
from acterm.output.presentable import Presentable
from acterm.scenario import loader
from acterm.scenario.model import Scenario
from acterm.scenario.overrides import override
from acterm.scenario.plain import plain
from acterm.scenario.tree import DEEPEST
from acterm.studies import bottleneck as bottleneck_study
from acterm.studies import calibrate as calibrate_study
from acterm.studies import capacity as capacity_study
from acterm.studies import fleet as fleet_study
from acterm.studies import invest as invest_study
from acterm.studies import report as report_study
from acterm.studies import sensitivity as sensitivity_study
from acterm.studies import simulate as simulate_study
from acterm.studies import solve as solve_study
from acterm.studies import sweep as sweep_study
from acterm.studies.common.result import Result
from acterm.tables.locating import locate
from acterm.views import bottleneck as bottleneck_view
from acterm.views import calibrate as calibrate_view
from acterm.views import calibrate_scenario
from acterm.views import capacity as capacity_view
from acterm.views import fleet as fleet_view
from acterm.views import invest as invest_view
from acterm.views import report as report_view
from acterm.views import sensitivity as sensitivity_view
from acterm.views import simulate as simulate_view
from acterm.views import solve as solve_view
from acterm.views import sweep as sweep_view
from acterm.views.sweep_choices import too_many

_Arguments = ParamSpec("_Arguments")
_Public = TypeVar("_Public", bound=Presentable)

_KEY_LEVELS = {"scenario": DEEPEST, "vary": 1, "base": DEEPEST}
_TABLES = ("logs", "check", "calls")
_SETTINGS = """`scenario` is a Scenario, or anything that `load_scenario` takes. The `settings` are:

schedules     only these cranes, such as ["2+3+3"]
agvs          only these fleets: 8, "3..16" or [4, 8, 12]
seed          for simulation; 1 unless given
precision     for simulation: the 95% margin of mean hours, such as "0.2%"
replications  for simulation: a fixed count instead
progress      a function, called with a label and the share done"""
_READING = """For reading tables:

columns        the header for a name, such as {"arrival": "Anlegezeit"}; "none" for no such column
sheet          a workbook's sheet
date_format    "dmy", "mdy", "ymd" or a pattern
from_, to      the first and the last day, such as "2027-04-30"
where          only these rows, such as {"Terminal": "North"}
skip_bad_rows  leave out faulty rows, and list them
teu_factor     TEU a box, for calls that are listed in TEU
times          "planned" or "actual", of calls
decimal_mark   "point" or "comma", if counts such as 900.000 leave it open"""


def load_scenario(source: loader.Source, overrides: Mapping[str, Any] | None = None) -> Scenario:
    """Load a scenario from a path, a bundled name, a dict laid out like a file, or another scenario.

    `overrides` changes it by dotted key, as --set does. Raises InputError with every problem found, and warns of
    values that are valid but unlikely.
    """
    changes = [
        each for key, value in (plain(overrides, DEEPEST) or {}).items() for each in override(key, value, "overrides")
    ]
    scenario, doubts = loader.load(source, changes)
    for doubt in doubts:
        warnings.warn(doubt, stacklevel=2)
    return scenario


class SolveResult(Presentable, solve_study.SolveResult):
    """The cheapest `plan` that meets the deadline. It is None if none does; `fastest` and `obstacles` then say why."""

    _view = solve_view.blocks


class SweepResult(Presentable, sweep_study.SweepResult):
    """`plans` runs through the fleet sizes for one schedule after another."""

    _view = sweep_view.blocks

    def _on_screen(self) -> Iterable[Block]:
        return too_many(self, "Use records() or save().") or super()._on_screen()


class BottleneckResult(Presentable, bottleneck_study.BottleneckResult):
    """`limited_by` holds the plan back now, `bottlenecks` would with any fleet, and `additions` are the next steps."""

    _view = bottleneck_view.blocks


class SensitivityResult(Presentable, sensitivity_study.SensitivityResult):
    """The best plan in each of the `cases`, for each value of the `scan`, and with each input moved (`effects`)."""

    _view = sensitivity_view.blocks


class SimulateResult(Presentable, simulate_study.SimulateResult):
    """`plan` holds the simulated means, and `exact` the same plan in the exact exponential model."""

    _view = simulate_view.blocks


class FleetResult(Presentable, fleet_study.FleetResult):
    """The cheapest `plan` for the `calls`. It is None if none will do; `best_effort` and `obstacles` then say why."""

    _view = fleet_view.blocks


class CapacityResult(Presentable, capacity_study.CapacityResult):
    """The most `teu_per_year` and `boxes_per_year`, the `year` that demand passes it, and each of the `elements`."""

    _view = capacity_view.blocks


class InvestResult(Presentable, invest_study.InvestResult):
    """The `orders` to place, each of the `years`, and their `present_cost`."""

    _view = invest_view.blocks


class CalibrateResult(Presentable, calibrate_study.CalibrateResult):
    """The fitted `scenario`, the `estimates` behind it, and `checks` on hours that were not fitted."""

    _view = calibrate_view.blocks

    def save(self, path: str | os.PathLike[str], *, decimal_comma: bool = False, force: bool = False) -> None:
        """Write the commented scenario as .yaml, or any file that -o can. Only `force` replaces a scenario."""
        target = files.at_home(path)
        files.check(
            target,
            {locate(file["name"]): "a log" if "discharges" in file["boxes"] else "the call list" for file in self.read},
        )
        if decimal_comma or target.suffix.lower() not in calibrate_scenario.ENDINGS:
            super().save(path, decimal_comma=decimal_comma)
            return
        if not force:
            calibrate_scenario.refuse_if_there(target, "force=True")
        files.write_all({target: calibrate_scenario.render(self)})


class ReportResult(Presentable, report_study.ReportResult):
    """The results of all the studies, around one plan. `simulate` is None if it could not be run."""

    solve: SolveResult
    sweep: SweepResult
    bottleneck: BottleneckResult
    sensitivity: SensitivityResult
    simulate: SimulateResult | None

    _view = report_view.blocks

    @classmethod
    def _of(cls, result: Result) -> Self:
        report = super()._of(result)
        return replace(
            report,
            solve=SolveResult._of(report.solve),
            sweep=SweepResult._of(report.sweep),
            bottleneck=BottleneckResult._of(report.bottleneck),
            sensitivity=SensitivityResult._of(report.sensitivity),
            simulate=report.simulate and SimulateResult._of(report.simulate),
        )


def _public(study: Callable[_Arguments, Result], kind: type[_Public]) -> Callable[_Arguments, _Public]:
    """The study, with its own arguments and docstring, taking NumPy's and pandas's values and returning `kind`."""

    @wraps(study, assigned=("__name__", "__qualname__"))
    def run(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Public:
        for name, value in keywords.items():
            keywords[name] = value if name in _TABLES else plain(value, _KEY_LEVELS.get(name, 0))
        return kind._of(study(*arguments, **keywords))

    signature = inspect.signature(study).replace(return_annotation=kind)
    run.__signature__ = signature  # type: ignore[attr-defined]
    run.__annotations__ = study.__annotations__ | {"return": kind}
    takes = [get_args(each.annotation)[0] for each in signature.parameters.values() if each.kind is each.VAR_KEYWORD]
    more = [
        text for key, text in (("agvs", _SETTINGS), ("where", _READING)) if takes and key in takes[0].__annotations__
    ]
    run.__doc__ = "\n\n".join([inspect.getdoc(study) or "", *more])
    return run


solve = _public(solve_study.solve, SolveResult)
sweep = _public(sweep_study.sweep, SweepResult)
bottleneck = _public(bottleneck_study.bottleneck, BottleneckResult)
sensitivity = _public(sensitivity_study.sensitivity, SensitivityResult)
simulate = _public(simulate_study.simulate, SimulateResult)
fleet = _public(fleet_study.fleet, FleetResult)
capacity = _public(capacity_study.capacity, CapacityResult)
invest = _public(invest_study.invest, InvestResult)
calibrate = _public(calibrate_study.calibrate, CalibrateResult)
report = _public(report_study.report, ReportResult)
