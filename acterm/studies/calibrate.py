"""A scenario from a terminal's move logs, and how well it predicts hours that it has not seen."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Unpack

from acterm import extras
from acterm.calibration.check import forecasts, sufficiency
from acterm.calibration.fit import fitter
from acterm.calibration.fit.prepared_log import PreparedLog
from acterm.calibration.measure.visits import errands_of, visits_of
from acterm.calibration.records import Check, CraneRecord, Equipment, Estimate, HourRecord, MoveCounts, Observed
from acterm.calibration.report import fitted_scenario, observed
from acterm.calibration.report.estimates import estimates
from acterm.errors import InputError, printable
from acterm.progress import Progress
from acterm.scenario import loader
from acterm.scenario.model import Scenario
from acterm.studies.common.notes import calibration_notes
from acterm.studies.common.preparation import read_seed
from acterm.studies.common.result import Result
from acterm.tables.locating import locate
from acterm.tables.logs_and_calls import read_logs_and_calls
from acterm.tables.move_log import LogFile, MoveLog
from acterm.tables.options import ReadingArguments, ReadOptions, read_options
from acterm.tables.what_was_read import FileRead
from acterm.terminal.records import Row

SAMPLE = "sample-moves"
Logs = Any  # A path, a list of dicts or a DataFrame; or a list of those.


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class CalibrateResult(Result):
    """`scenario` is what was made. `origins` says where its values came from, but for those in `estimates`."""

    logs: list[LogFile]
    check_logs: list[LogFile]
    read: list[FileRead]
    moves: MoveCounts
    equipment: Equipment
    observed: Observed
    cranes: list[CraneRecord]
    estimates: dict[str, Estimate]
    origins: dict[str, str]
    checks: list[Check]
    hours: list[HourRecord]

    def _rows(self) -> list[Row]:
        flag = {"approximate": True} if self.approximate else {}
        return [{"key": key, **estimate, **flag} for key, estimate in self.estimates.items()]


def calibrate(
    logs: Logs,
    *more_logs: Logs,
    base: loader.Source | None = None,
    check: Logs = None,
    seed: int | None = None,
    progress: Progress | None = None,
    **arguments: Unpack[ReadingArguments],
) -> CalibrateResult:
    """Fit a scenario to move logs. Each is a path, a list of dicts or a DataFrame.

    `base` is a scenario with prices, limits and all that a log cannot tell. `check` holds logs to predict and not to
    fit.
    """
    reading = read_options(arguments, progress)
    given, notes = (base, list[str]()) if base is None or isinstance(base, Scenario) else loader.load(base)
    used_seed = _seed(seed, notes)
    log, others = _read([*_listed(logs), *more_logs], _listed(check), reading)
    notes += [note for each in (log, *others) for note in each.notes]

    reading.progress("Fitting", 0.0)
    visits = visits_of(log.moves)
    sufficiency.require(log, visits)
    prepared = PreparedLog.of(visits, errands_of(log.moves), log.tick / 60, given, used_seed)
    fit = fitter.fit(prepared, prepared.all_hours, lambda share: reading.progress("Fitting", share))
    named = observed.equipment(log.moves)
    made = fitted_scenario.assemble(prepared, fit.times, named, _name(log))
    found, cranes = estimates(prepared, fit, made.scenario), observed.cranes(prepared, fit.times, log.moves.names)

    tests = [forecasts.other_log(prepared, fit.times, log, other, _short(other, others), notes) for other in others]
    tests = tests or forecasts.held_out(prepared, lambda share: reading.progress("Checking", share))
    fitted = forecasts.as_fitted(prepared, fit.times)
    shown = tests if tests and not others else [fitted, *tests]
    hours = [hour for forecast in shown for hour in forecast.records()]

    cautions = [*_stand_ins(log, prepared), *sufficiency.cautions(prepared, found, fitted.check()["error"])]
    notes += [*made.notes, *sufficiency.notes(prepared, cranes), *calibration_notes(made.scenario, None)]
    return CalibrateResult(
        method="buzen" if used_seed is None else "simulation",
        approximate=used_seed is None,
        scenario=made.scenario,
        seed=used_seed,
        notes=list(dict.fromkeys([*notes, *cautions])),
        cautions=cautions,
        logs=log.files,
        check_logs=[file for other in others for file in other.files],
        read=[file for each in (log, *others) for file in each.read],
        moves=observed.move_counts(log, prepared),
        equipment=named,
        observed=observed.totals(prepared, fit.times),
        cranes=cranes,
        estimates=found,
        origins={key: origin for key, origin in made.origins.items() if key not in found},
        checks=[forecast.check() for forecast in tests],
        hours=hours if others else sorted(hours, key=lambda hour: hour["start"]),
    )


def _listed(logs: Logs) -> list[Any]:
    if isinstance(logs, list | tuple) and not any(isinstance(each, Mapping) for each in logs[:1]):
        return list(logs)
    return [] if logs is None else [logs]


def _read(logs: Sequence[Any], checks: Sequence[Any], reading: ReadOptions) -> tuple[MoveLog, list[MoveLog]]:
    if not logs:
        raise InputError(
            "calibrate needs a log of moves, as in `acterm calibrate moves.xlsx -o my-terminal.yaml`. "
            f"To try it: acterm calibrate {SAMPLE}"
        )
    labelled = [
        (printable(os.fspath(each)), locate(each)) if isinstance(each, str | os.PathLike) else (f"table {number}", each)
        for number, each in enumerate([*logs, *checks], 1)
    ]
    found = read_logs_and_calls(labelled[: len(logs)], labelled[len(logs) :], None, reading)
    assert found.log
    return found.log, found.checks


def _seed(seed: int | None, notes: list[str]) -> int | None:
    """None where there is no simulator."""
    chosen = 1 if seed is None else read_seed(seed)
    if extras.is_installed("simulation"):
        return chosen
    notes += ["--seed: not used, because nothing is simulated."] * (seed is not None)
    return None


def _name(log: MoveLog) -> str:
    first, others = Path(log.files[0]["name"]).stem[:150].strip() or "moves", len(log.files) - 1
    return f"Fitted to {first}" + f" and {others} more" * (others > 0)


def _short(log: MoveLog, among: Sequence[MoveLog]) -> str:
    """Its name without the folder, unless another has the same."""
    name = Path(log.label).name
    return name if sum(Path(each.label).name == name for each in among) == 1 else log.label


def _stand_ins(log: MoveLog, prepared: PreparedLog) -> Iterator[str]:
    for file in log.files:
        if file["simulated"]:
            yield f"{file['name']} is a simulated log: these figures describe no real terminal."
    if prepared.seed is None:
        yield (
            "The fit is only approximate, and can be far off for other fleets: a formula stood in for simulation, "
            f"which needs numba. {extras.how_to_install('simulation')} Then calibrate again."
        )
