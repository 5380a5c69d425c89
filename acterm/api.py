"""The Python API: each study as a public function, and what lets its result show and save itself."""

import inspect
import os
import warnings
from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any, ParamSpec, TypeVar, get_args, get_type_hints

from acterm.errors import InputError
from acterm.output import files, formats, page
from acterm.output.document import Document
from acterm.scenario import cases, loader
from acterm.scenario.model import Scenario
from acterm.scenario.overrides import override
from acterm.scenario.plain import plain
from acterm.scenario.tree import DEEPEST
from acterm.studies import bottleneck as bottleneck_study
from acterm.studies import calibrate as calibrate_study
from acterm.studies import capacity as capacity_study
from acterm.studies import compare as compare_study
from acterm.studies import fleet as fleet_study
from acterm.studies import invest as invest_study
from acterm.studies import report as report_study
from acterm.studies import sensitivity as sensitivity_study
from acterm.studies import simulate as simulate_study
from acterm.studies import solve as solve_study
from acterm.studies import sweep as sweep_study
from acterm.studies.steps.arguments import PLANNING, READING
from acterm.studies.steps.input_files import TABLE_ARGUMENTS, input_files
from acterm.studies.steps.result import Result
from acterm.views import bottleneck as bottleneck_view
from acterm.views import calibrate as calibrate_view
from acterm.views import capacity as capacity_view
from acterm.views import compare as compare_view
from acterm.views import fleet as fleet_view
from acterm.views import invest as invest_view
from acterm.views import report as report_view
from acterm.views import sensitivity as sensitivity_view
from acterm.views import simulate as simulate_view
from acterm.views import solve as solve_view
from acterm.views import sweep as sweep_view

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result", bound=Result)

_KEY_LEVELS = {"scenario": DEEPEST, "vary": 1, "base": DEEPEST}
_MEANINGS = {
    "scenario": "A Scenario, or anything that `load_scenario` takes.",
    **{name: argument.meaning for name, argument in (PLANNING | READING).items()},
    "progress": "A function, called with a label and the share done.",
}
_VIEWS: dict[type[Result], Callable[[Any], Document]] = {}


def load_scenario(
    source: loader.Source, overrides: Mapping[str, Any] | None = None, *, case: str | None = None
) -> Scenario:
    """Load a scenario from a path, a bundled name, a dict laid out like a file, or another scenario.

    `overrides` changes it by dotted key, as --set does, and `case` names one of its cases, as --case does. Raises
    InputError with every problem found, and warns of values that are valid but unlikely.
    """
    changes = [
        each for key, value in (plain(overrides, DEEPEST) or {}).items() for each in override(key, value, "overrides")
    ]
    scenario, doubts = loader.load(source, changes if case is None else cases.changes_for(source, case, changes))
    for doubt in doubts:
        warnings.warn(doubt, stacklevel=2)
    return scenario.made_from(input_files(scenario=source))


class _Presenter:
    """Shows and saves any result through its view."""

    def as_html(self, result: Result) -> str:
        return page.fragment(_VIEWS[type(result)](result))

    def save(self, result: Result, path: str | os.PathLike[str], decimal_comma: bool, force: bool) -> None:
        document, target, inputs = _VIEWS[type(result)](result), files.at_home(path), result.scenario.input_files
        files.check(target, inputs)
        formats.check_ending(target, document.own_files)
        if decimal_comma and target.suffix.lower() != ".csv":
            raise InputError(f"{target}: decimal_comma applies to CSV only. Leave it out, or save a .csv file.")
        if target.suffix.lower() in document.own_files and not force:
            files.refuse_if_there(target, "force=True")
        notes: list[str] = []
        files.write_all({target: formats.render(document, target, notes, decimal_comma)}, inputs)
        for note in notes:
            warnings.warn(note, stacklevel=3)


def _public(study: Callable[_Arguments, _Result], view: Callable[[_Result], Document]) -> Callable[_Arguments, _Result]:
    """The study, taking NumPy's and pandas's values. Its result knows its view, and the files that it came from."""
    declared = inspect.signature(study, eval_str=True)
    _VIEWS[declared.return_annotation] = view

    @wraps(study, assigned=("__name__", "__qualname__"))
    def run(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Result:
        for name, value in keywords.items():
            keywords[name] = value if name in TABLE_ARGUMENTS else plain(value, _KEY_LEVELS.get(name, 0))
        inputs = input_files(**declared.bind(*arguments, **keywords).arguments)
        return study(*arguments, **keywords).handed_out(_Presenter(), inputs)

    signature = _spelt_out(declared)
    run.__signature__ = signature  # type: ignore[attr-defined]
    run.__annotations__ = {name: each.annotation for name, each in signature.parameters.items()}
    run.__annotations__["return"] = signature.return_annotation
    meanings = [f"{name:14} {_MEANINGS[name]}" for name in signature.parameters if name in _MEANINGS]
    run.__doc__ = "\n".join([inspect.getdoc(study) or "", "", *meanings])
    return run


def _spelt_out(signature: inspect.Signature) -> inspect.Signature:
    """With a keyword for each key of the TypedDict that a study unpacks, in place of its `**settings`."""
    parameters = []
    for each in signature.parameters.values():
        if each.kind is each.VAR_KEYWORD:
            keys = get_type_hints(get_args(each.annotation)[0])
            parameters += [
                inspect.Parameter(key, each.KEYWORD_ONLY, default=None, annotation=keys[key]) for key in keys
            ]
        else:
            parameters.append(each)
    return signature.replace(parameters=parameters)


solve = _public(solve_study.solve, solve_view.document)
sweep = _public(sweep_study.sweep, sweep_view.document)
bottleneck = _public(bottleneck_study.bottleneck, bottleneck_view.document)
sensitivity = _public(sensitivity_study.sensitivity, sensitivity_view.document)
simulate = _public(simulate_study.simulate, simulate_view.document)
report = _public(report_study.report, report_view.document)
calibrate = _public(calibrate_study.calibrate, calibrate_view.document)
fleet = _public(fleet_study.fleet, fleet_view.document)
capacity = _public(capacity_study.capacity, capacity_view.document)
invest = _public(invest_study.invest, invest_view.document)
compare = _public(compare_study.compare, compare_view.document)
