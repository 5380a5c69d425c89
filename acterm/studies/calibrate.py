"""A scenario from a terminal's move logs and past calls, and how well it predicts what it has not seen."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, Unpack

import numpy as np

from acterm import extras
from acterm.calibration.check import forecasts, sufficiency
from acterm.calibration.fit import fitter
from acterm.calibration.fit.prepared_log import PreparedLog
from acterm.calibration.fit.refits import refits
from acterm.calibration.history import check as history_check
from acterm.calibration.history import report as history
from acterm.calibration.history.fit import StaysFitter
from acterm.calibration.history.replay import Replay
from acterm.calibration.measure.visits import errands_of, visits_of
from acterm.calibration.records import (
    Check,
    CraneRecord,
    EquipmentNamed,
    Estimate,
    History,
    HourRecord,
    MoveCounts,
    Observed,
)
from acterm.calibration.report import fitted_scenario, observed
from acterm.calibration.report.estimates import estimates
from acterm.errors import InputError, printable
from acterm.progress import Progress
from acterm.records.calls import CallList, CallSource
from acterm.records.logs_and_calls import read_logs_and_calls
from acterm.records.move_log import LogFile, MoveLog
from acterm.records.options import ReadingArguments, read_options
from acterm.records.sources import locate
from acterm.records.what_was_read import FileRead
from acterm.scenario import loader
from acterm.scenario.model import Quay, Scenario
from acterm.studies.steps import unused
from acterm.studies.steps.notes import calibration_notes
from acterm.studies.steps.preparation import read_seed
from acterm.studies.steps.result import Result
from acterm.terminal.records import Row

SAMPLE, SAMPLE_HISTORY = "sample-moves", "sample-history"
Logs = Any  # A path, a list of dicts or a DataFrame; or a list of those.


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class CalibrateResult(Result):
    """What `calibrate` found. `scenario` is the fitted one, and `save("x.yaml")` writes it with each figure's source.

    `origins` says where its values came from, but for those in `estimates`.

    `moves`, `equipment` and `observed` are None without a log, and `history` without calls.
    """

    logs: list[LogFile] = field(default_factory=list)
    check_logs: list[LogFile] = field(default_factory=list)
    read: list[FileRead] = field(default_factory=list)
    moves: MoveCounts | None = None
    equipment: EquipmentNamed | None = None
    observed: Observed | None = None
    cranes: list[CraneRecord] = field(default_factory=list)
    estimates: dict[str, Estimate] = field(default_factory=dict)
    origins: dict[str, str]
    checks: list[Check] = field(default_factory=list)
    hours: list[HourRecord] = field(default_factory=list)
    history: History | None = None

    def _rows(self) -> list[Row]:
        flag = {"approximate": True} if self.approximate else {}
        return [{"key": key, **estimate, **flag} for key, estimate in self.estimates.items()]


def calibrate(
    logs: Logs = None,
    *more_logs: Logs,
    base: loader.Source | None = None,
    check: Logs = None,
    calls: CallSource | None = None,
    seed: int | None = None,
    progress: Progress | None = None,
    **arguments: Unpack[ReadingArguments],
) -> CalibrateResult:
    """Fit a scenario to move logs, to past calls, or to both. Each is a path, a list of dicts or a DataFrame.

    `base` is a scenario with prices, limits and all that they cannot tell. `check` holds logs to predict and not to
    fit. `calls` need logs or a base for the cranes' speed.
    """
    reading, fitted, checked = read_options(arguments, progress), [*_listed(logs), *more_logs], _listed(check)
    given, notes = (base, list[str]()) if base is None or isinstance(base, Scenario) else loader.load(base)
    _require(bool(fitted), bool(checked), calls is not None, given is not None)
    used_seed, labelled = _seed(seed, notes), _labelled([*fitted, *checked])
    found = read_logs_and_calls(labelled[: len(fitted)], labelled[len(fitted) :], calls, reading, given)
    if found.log:
        result = _of_logs(found.log, found.checks, given, used_seed, notes, reading.progress)
    else:
        assert given
        made = fitted_scenario.of_the_base(given)
        result = CalibrateResult(method="", scenario=made.scenario, seed=used_seed, notes=notes, origins=made.origins)
    if found.calls:
        result = _with_history(result, found.calls, reading.progress)
    notes = [*result.notes, *calibration_notes(result.scenario, None), *result.cautions]
    return replace(result, read=found.read, notes=list(dict.fromkeys(notes)))


def _require(has_logs: bool, has_checks: bool, has_calls: bool, has_base: bool) -> None:
    if not (has_logs or has_calls):
        raise InputError(
            "calibrate needs a log of moves, as in `acterm calibrate moves.xlsx -o my-terminal.yaml`, or --calls. "
            f"To try it: acterm calibrate {SAMPLE}"
        )
    if not (has_logs or has_base):
        raise InputError(
            "--calls: stays cannot tell a crane's speed from the number of cranes. Add a log of moves, or a --base "
            f"with your cranes' times. To try it: acterm calibrate --calls {SAMPLE_HISTORY} --base berth-plan"
        )
    if has_checks and not has_logs:
        raise InputError("--check: tests a fit to a log of moves, and there is none. Give one, or drop the option.")


def _of_logs(
    log: MoveLog, others: list[MoveLog], base: Scenario | None, seed: int | None, notes: list[str], progress: Progress
) -> CalibrateResult:
    notes += [note for each in (log, *others) for note in each.notes]
    progress("Fitting", 0.0)
    visits = visits_of(log.moves)
    sufficiency.require(log, visits)
    prepared = PreparedLog.of(visits, errands_of(log.moves), log.tick / 60, base, seed)
    fit, named = fitter.fit(prepared, prepared.all_hours, partial(progress, "Fitting")), observed.equipment(log.moves)
    spans = {f"log_{number}": span for number, span in enumerate(log.spans, 1)}
    other_fits = refits(prepared, fit.times, spans, partial(progress, "Refitting"))
    made = fitted_scenario.assemble(prepared, fit.times, other_fits, named, _name(log))
    found, cranes = estimates(prepared, fit, made.scenario), observed.cranes(prepared, fit.times, log.moves.names)
    tests = [forecasts.other_log(prepared, fit.times, log, other, _short(other, others), notes) for other in others]
    tests = tests or forecasts.held_out(prepared, log.clock, partial(progress, "Checking"))
    fitted = forecasts.as_fitted(prepared, fit.times, log.clock)
    hours = [hour for forecast in (tests if tests and not others else [fitted, *tests]) for hour in forecast.records()]
    return CalibrateResult(
        method="buzen" if seed is None else "simulation",
        approximate=seed is None,
        scenario=made.scenario,
        seed=seed,
        notes=[*notes, *made.notes, *sufficiency.notes(prepared, cranes)],
        cautions=[*_stand_ins(log, seed), *sufficiency.cautions(prepared, found, fitted.check()["error"])],
        logs=log.files,
        check_logs=[file for other in others for file in other.files],
        moves=observed.move_counts(log, prepared),
        equipment=named,
        observed=observed.totals(prepared, fit.times, log.clock),
        cranes=cranes,
        estimates=found,
        origins={key: origin for key, origin in made.origins.items() if key not in found},
        checks=[forecast.check() for forecast in tests],
        hours=hours if others else sorted(hours, key=lambda hour: hour["start"]),
    )


def _with_history(result: CalibrateResult, listed: CallList, progress: Progress) -> CalibrateResult:
    reasons = history_check.reasons_to_leave_out(listed)
    replay = Replay(result.scenario, listed, 1 if result.seed is None else result.seed)
    stays, usable = StaysFitter(replay), np.array([reason is None for reason in reasons])
    test = history_check.held_out(stays, usable, partial(progress, "Fitting the earlier calls"))
    fit = stays.fit(usable, partial(progress, "Fitting all calls"))
    scenario = history.with_quay(result.scenario, fit.figures, replay)
    found = history.estimates(scenario.quay or Quay(), fit, int(usable.sum()))
    notes, cautions = [*result.notes, *listed.notes], list(result.cautions)
    if replay.quay.boxes_per_crane:
        notes.append("The base's quay.boxes_per_crane is left out: the fitted crane intensity takes its place.")
    if listed.label == SAMPLE_HISTORY:
        cautions.append(f"{listed.label} is a made-up history: these figures describe no real terminal.")
    replaced = (*found, "quay.crane_intensity", "quay.boxes_per_crane")
    origins = {key: origin for key, origin in result.origins.items() if not key.startswith(replaced)}
    return replace(
        result,
        method=result.method or replay.method,
        approximate=result.approximate or replay.method != "simulation",
        scenario=scenario,
        seed=replay.seed,
        notes=notes,
        cautions=[*cautions, *history_check.cautions(listed, stays, fit, usable)],
        estimates=result.estimates | found,
        origins=origins | history.origins(replay),
        history=history.record(stays, fit, test, reasons, "the move logs" if result.logs else "the base"),
    )


def _listed(logs: Logs) -> list[Any]:
    if isinstance(logs, list | tuple) and not any(isinstance(each, Mapping) for each in logs[:1]):
        return list(logs)
    return [] if logs is None else [logs]


def _labelled(logs: Sequence[Any]) -> list[tuple[str, Any]]:
    return [
        (printable(os.fspath(each)), locate(each)) if isinstance(each, str | os.PathLike) else (f"table {number}", each)
        for number, each in enumerate(logs, 1)
    ]


def _seed(seed: int | None, notes: list[str]) -> int | None:
    """The seed to simulate with; None where there is no simulator."""
    chosen = 1 if seed is None else read_seed(seed)
    if extras.is_installed("simulation"):
        return chosen
    notes += unused.notes(None, {"seed": seed}, unused.Because.NOTHING_SIMULATED)
    return None


def _name(log: MoveLog) -> str:
    first, others = Path(log.files[0]["name"]).stem[:150].strip() or "moves", len(log.files) - 1
    return f"Fitted to {first} and {others} more" if others else f"Fitted to {first}"


def _short(log: MoveLog, among: Sequence[MoveLog]) -> str:
    """A file's name without its folder, unless another file has the same name."""
    name = Path(log.label).name
    return name if sum(Path(each.label).name == name for each in among) == 1 else log.label


def _stand_ins(log: MoveLog, seed: int | None) -> Iterator[str]:
    for file in log.files:
        if file["simulated"]:
            yield f"{file['name']} is a simulated log: these figures describe no real terminal."
    if seed is None:
        yield (
            "The fit is only approximate, and can be far off for other fleets: a formula stood in for simulation, "
            f"which needs numba. {extras.how_to_install('simulation')} Then calibrate again."
        )
