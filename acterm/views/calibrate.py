"""The answer of `calibrate`, in words. Its tables and charts are in `calibrate_figures`."""

from collections.abc import Iterator

from acterm.calibration.records import Check
from acterm.output.document import Block, Framing, Text, Tiles
from acterm.studies.calibrate import CalibrateResult
from acterm.views import calibrate_figures as figures
from acterm.views import calibrate_history, what_was_read
from acterm.views.calibrate_figures import moment

_POOR = 0.1  # Twice the error that simulated shifts give at worst.
_MOST_TILES = 4


def blocks(result: CalibrateResult) -> Iterator[Block]:
    history = result.history
    yield _framing(result)
    yield Text(accuracy(result), "lead")
    if result.checks and _mean(result.checks, "error") > _POOR:
        yield Text("That is a poor prediction. Fit more shifts, and look for what set those hours apart.", "caution")
    yield Tiles([*_tiles(result), *(calibrate_history.tiles(history) if history else ())][-_MOST_TILES:])
    yield from calibrate_history.answer(history) if history else ()
    yield from map(Text, of_the_logs(result))
    yield from what_was_read.blocks(result.read)
    yield from calibrate_history.figures(history) if history else ()
    yield from figures.charts(result)
    yield from figures.checks(result)
    yield figures.estimates(result)
    yield from calibrate_history.tables(history) if history else ()
    yield from figures.of_the_logs(result)


def of_the_logs(result: CalibrateResult) -> Iterator[str]:
    """First what the fit rests on."""
    moves, seen, known = result.moves, result.observed, result.scenario.calibration
    if not (moves and seen and known):
        return
    yield (
        f"The fit rests on {moves['discharges']:,} discharges and {moves['loads']:,} loads in {moves['laps']:,} laps, "
        f"from {moment(seen['start'])} to {moment(seen['end'])}."
    )
    yield (
        f"Quay cranes moved {seen['boxes_per_crane_hour']:.1f} boxes an hour on duty (gross), and "
        f"{seen['net_boxes_per_crane_hour']:.1f} without their stoppages (net). They worked for "
        f"{seen['working_share']:.0%} of their time, waited for vehicles for {seen['waiting_share']:.0%} and were "
        f"stopped for {seen['stopped_share']:.0%}."
    )
    yield (
        f"There were {seen['vehicles_per_crane']:.1f} vehicles a quay crane, and from "
        f"{known.fewest_agvs_per_crane:.1f} to {known.most_agvs_per_crane:.1f} in most hours. The baseline holds "
        "only near that ratio. The scenario also predicts other fleets, which this log cannot confirm."
        + f" It keeps {len(known.refits or ())} refits, by which studies say how far their answer may move."
        * bool(known.refits)
    )


def accuracy(result: CalibrateResult) -> str:
    parts = [_accuracy_in_hours(result)] * bool(result.logs)
    return " ".join([*parts, calibrate_history.accuracy(result.history)] if result.history else parts)


def _accuracy_in_hours(result: CalibrateResult) -> str:
    checks = result.checks
    if not checks:
        return "The scenario is untested: the log is too short to hold hours out. Test it on another with --check."
    what = "held-out hours"
    if result.check_logs:
        what = checks[0]["name"] if len(checks) == 1 else f"{len(checks)} other logs"
    return (
        f"On {what}, which the fit did not see, the predicted boxes were off by {_mean(checks, 'error'):.1%}"
        f"{' on average' * (len(checks) > 1)}, and those of single hours by {_mean(checks, 'hourly_error'):.1%}. "
        f"The baseline, plain boxes a crane-hour, was off by {_mean(checks, 'baseline_error'):.1%} and "
        f"{_mean(checks, 'baseline_hourly_error'):.1%}."
    )


def _mean(checks: list[Check], key: str) -> float:
    """Of the errors' sizes, each weighed by its boxes."""
    total = sum(abs(check[key]) * check["observed_boxes"] for check in checks)  # type: ignore[literal-required]
    return float(total / sum(check["observed_boxes"] for check in checks))


def _tiles(result: CalibrateResult) -> Iterator[tuple[str, str]]:
    if result.observed:
        yield f"{result.observed['boxes_per_crane_hour']:.1f}", "boxes a crane-hour, gross"
        yield f"{result.observed['waiting_share']:.0%}", "of crane time waiting for vehicles"
    if result.checks:
        yield f"{_mean(result.checks, 'error'):.1%}", "error on hours not fitted"
        yield f"{_mean(result.checks, 'baseline_error'):.1%}", "the baseline's error"


def _framing(result: CalibrateResult) -> Framing:
    assumptions = [
        "Rows with the same vehicle and quay crane within a minute are one twin lift. A quay crane is off duty in gaps "
        "of over 30 min, and a vehicle in laps of over 40 min, or three usual laps if that is longer.",
        "A crane's time comes from the gaps at whose start a vehicle was probably waiting. Gate, rail and yard moves "
        "take up a yard crane for as long as a box from the quay does.",
        "A log cannot tell driving from queueing or from hand-overs. Driving is fitted, so that the model moves the "
        "log's boxes with the log's equipment, and it takes up whatever else the model leaves out.",
        "An hour is predicted from its equipment on duty and its mix of work alone. The baseline is its crane-hours "
        "times the fitted hours' boxes a crane-hour. Queues and the share of twin lifts come from all the log's hours.",
        "All cranes of a group are alike, and intervals leave out how one shift differs from the next.",
    ] * bool(result.logs) + [calibrate_history.ASSUMPTION] * bool(result.history)
    facts = []
    for role, files in (("log", result.logs), ("log to check", result.check_logs)):
        for file in files:
            facts.append((role, file["name"] + (f", sheet {file['sheet']}" if file["sheet"] else "")))
            facts.append(("its columns", "; ".join(f"{name}: {header}" for name, header in file["columns"].items())))
    facts += [("calls", result.history["name"])] if result.history else []
    how = "approximate, by a formula" if result.approximate else f"fitted by simulation with seed {result.seed}"
    return Framing(how, assumptions, facts)
