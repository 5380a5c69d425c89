"""The answer of `calibrate`. What it says of a history of calls is in `calibrate_history`."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from statistics import fmean, median
from typing import Literal

from acterm.calibration.records import Check, EquipmentNamed, Estimate, HourRecord, MoveCounts, Observed
from acterm.output.document import (
    BarChart,
    Block,
    Cell,
    Chart,
    Column,
    Document,
    LineChart,
    Medium,
    Series,
    Table,
    Text,
    Tiles,
    fixed,
)
from acterm.records.move_log import NOT_QUAY
from acterm.studies.calibrate import CalibrateResult
from acterm.version import __version__
from acterm.views import calibrate_history, notation, scenario_file, scenario_keys, what_was_read
from acterm.views.catalogue import Key, record_table, stated
from acterm.views.frame import framed, method_name
from acterm.views.notation import percent
from acterm.views.wording import Wording

_POOR = 0.1  # Twice the error that simulated shifts give at worst.
_MOST_TILES = 4
_MOST_HOURS_DRAWN, _MOST_HOURS_LISTED = 72, 26
_NAMES = {"quay_cranes.time": "quay crane double cycle time", "workload.double_cycling": "double cycling share"}
_ASSUMPTIONS = (
    "Rows with the same vehicle and quay crane within a minute are one twin lift. A quay crane is off duty in gaps "
    "of over 30 min, and a vehicle in laps of over 40 min, or three usual laps if that is longer.",
    "A crane's time comes from the gaps at whose start a vehicle was probably waiting. Gate, rail and yard moves "
    "take up a yard crane for as long as a box from the quay does.",
    "A log cannot tell driving from queueing or from hand-overs. Driving is fitted, so that the model moves the "
    "log's boxes with the log's equipment, and it takes up whatever else the model leaves out.",
    "An hour is predicted from its equipment on duty and its mix of work alone. The baseline is its crane-hours "
    "times the fitted hours' boxes a crane-hour. Queues and the share of twin lifts come from all the log's hours.",
    "All cranes of a group are alike, and intervals leave out how one shift differs from the next.",
)


def document(result: CalibrateResult) -> Document:
    assumptions, facts = list(_ASSUMPTIONS if result.logs else ()), []
    for role, files in (("log", result.logs), ("log to check", result.check_logs)):
        for file in files:
            facts.append((role, what_was_read.name_of(file)))
            facts.append(("its columns", "; ".join(f"{name}: {header}" for name, header in file["columns"].items())))
    if result.history:
        assumptions.append(calibrate_history.ASSUMPTION)
        facts.append(("calls", result.history["name"]))
    how = method_name(result.method, True) if result.approximate else f"fitted by simulation with seed {result.seed}"
    own_files = dict.fromkeys(scenario_file.ENDINGS, lambda: _scenario_file(result))
    return replace(framed(result, lambda: blocks(result), how, assumptions, facts), own_files=own_files)


def blocks(result: CalibrateResult) -> Iterator[Block]:
    say, history = Wording(result.scenario, neutral=True), result.history
    yield Text(" ".join(_accuracy(say, result)), "lead")
    if result.checks and _mean(result.checks, "error") > _POOR:
        yield Text("That is a poor prediction. Fit more shifts, and look for what set those hours apart.", "caution")
    yield Tiles(list(_tiles(say, result))[-_MOST_TILES:])
    if history:
        yield from calibrate_history.answer(Wording(result.scenario), history)
    yield from map(Text, _of_the_logs(say, result))
    yield from what_was_read.blocks(result.read)
    if history:
        yield from calibrate_history.charts(history)
    if result.observed:
        yield from _charts(say, result, result.observed)
    if result.checks:
        yield _checks(say, result)
    yield _estimates(result)
    if history:
        yield from calibrate_history.tables(say, history)
    if result.moves and result.equipment and result.observed:
        yield _cranes(say, result, result.observed)
        yield _equipment(say, result.equipment, result.observed)
        yield _rows_read(result, result.moves)
        yield from _hours(say, result)


def _scenario_file(result: CalibrateResult) -> bytes:
    say, sources = Wording(result.scenario, neutral=True), []
    if result.logs:
        sources.append(", ".join(file["name"] for file in result.logs))
    if result.history:
        sources.append(result.history["name"])
    about = [
        f"Made by `acterm calibrate` {__version__} from {' and '.join(sources)}.",
        *islice(_of_the_logs(say, result), 1),
        " ".join(_accuracy(say, result)),
        *result.cautions,
        "Each figure is measured, fitted or assumed. A range in brackets is a 95% interval.",
    ]
    comments = result.origins | {key: _provenance(each) for key, each in result.estimates.items()}
    return scenario_file.render(result.scenario, about, comments)


def _of_the_logs(say: Wording, result: CalibrateResult) -> Iterator[str]:
    """First what the fit rests on."""
    moves, seen, known = result.moves, result.observed, result.scenario.calibration
    if not (moves and seen and known):
        return
    yield (
        f"The fit rests on {moves['discharges']:,} discharges and {moves['loads']:,} loads in {moves['laps']:,} laps, "
        f"from {notation.date(seen['start'], with_time=True)} to {notation.date(seen['end'], with_time=True)}."
    )
    yield (
        f"Quay cranes moved {stated(say, seen, 'boxes_per_crane_hour')} boxes an hour on duty (gross), and "
        f"{stated(say, seen, 'net_boxes_per_crane_hour')} without their stoppages (net). They worked for "
        f"{percent(seen['working_share'])} of their time, waited for {say.vehicles} for "
        f"{percent(seen['waiting_share'])} and were stopped for {percent(seen['stopped_share'])}."
    )
    refits = f" It keeps {len(known.refits or ())} refits, by which studies say how far their answer may move."
    fewest, most = (fixed(each or 0, 1) for each in (known.fewest_agvs_per_crane, known.most_agvs_per_crane))
    yield (
        f"There were {fixed(seen['vehicles_per_crane'], 1)} {say.vehicles} a quay crane, and from {fewest} to {most} "
        "in most hours. The baseline holds only near that ratio. The scenario also predicts other fleets, which this "
        f"log cannot confirm.{refits if known.refits else ''}"
    )


def _accuracy(say: Wording, result: CalibrateResult) -> Iterator[str]:
    checks = result.checks
    if checks:
        what = "held-out hours"
        if result.check_logs:
            what = checks[0]["name"] if len(checks) == 1 else f"{len(checks)} other logs"
        yield (
            f"On {what}, which the fit did not see, the predicted boxes were off by {_off(checks, 'error')}"
            f"{' on average' if len(checks) > 1 else ''}, and those of single hours by {_off(checks, 'hourly_error')}. "
            f"The baseline, plain boxes a crane-hour, was off by {_off(checks, 'baseline_error')} and "
            f"{_off(checks, 'baseline_hourly_error')}."
        )
    elif result.logs:
        yield "The scenario is untested: the log is too short to hold hours out. Test it on another with --check."
    if result.history:
        yield calibrate_history.accuracy(say, result.history)


_Error = Literal["error", "hourly_error", "baseline_error", "baseline_hourly_error"]


def _mean(checks: Sequence[Check], key: _Error) -> float:
    """Of the errors' sizes, each weighed by its boxes."""
    return fmean([abs(check[key]) for check in checks], [check["observed_boxes"] for check in checks])


def _off(checks: Sequence[Check], key: _Error) -> str:
    return percent(_mean(checks, key), 1)


def _tiles(say: Wording, result: CalibrateResult) -> Iterator[tuple[str, str]]:
    if result.observed:
        yield stated(say, result.observed, "boxes_per_crane_hour"), "boxes a crane-hour, gross"
        yield percent(result.observed["waiting_share"]), f"of crane time waiting for {say.vehicles}"
    if result.checks:
        yield _off(result.checks, "error"), "error on hours not fitted"
        yield _off(result.checks, "baseline_error"), "the baseline's error"
    if result.history:
        yield stated(say, result.history["check"], "error_hours"), "error in a stay not fitted"
        yield stated(say, result.history["check"], "line_error_hours"), "a straight line's error"


def _amounts(estimate: Estimate, *values: float) -> str:
    """Its value or its interval, with the decimals that suit the value."""
    if estimate["unit"] == "share":
        return " to ".join(percent(each, 1) for each in values)
    decimals = notation.decimals_for([max(estimate["value"], 1)], 3)
    unit = {"min": " min", "an hour": "/h"}.get(estimate["unit"], "")
    return " to ".join(fixed(each, decimals) for each in values) + unit


def _interval(estimate: Estimate) -> str | None:
    low, high = estimate["low"], estimate["high"]
    return None if low is None or high is None else _amounts(estimate, low, high)


def _provenance(estimate: Estimate) -> str:
    text = f"{estimate['source']} on {estimate['samples']:,} {estimate['basis']}"
    if estimate["source"] == "assumed":
        text = f"assumed: {estimate['basis']}"
    return f"{text} ({_interval(estimate)})" if _interval(estimate) else text


def _estimates(result: CalibrateResult) -> Table:
    say, found = Wording(result.scenario), dict(result.estimates)
    if result.moves and not result.moves["double_cycles"] and found["quay_cranes.time"]["samples"]:
        del found["quay_cranes.time"]  # It only repeats the single cycle's.
    rows: list[list[Cell]] = [
        [
            _NAMES.get(key) or scenario_keys.name(say, key),
            _amounts(each, each["value"]),
            each["source"],
            _interval(each),
            each["samples"] or None,
        ]
        for key, each in found.items()
    ]
    columns = [Column("Figure"), Column("Value", 2), Column("Source"), Column("95% interval", 2), Column("Sample", 0)]
    queues = (
        f"{name} {getattr(result.scenario, key).queue} ({result.origins[f'{key}.queue'].split()[0].rstrip(':')})"
        for name, key in (("quay", "quay_cranes"), ("import", "import_yard_cranes"), ("export", "export_yard_cranes"))
    )
    note = f"Queues: {', '.join(queues)}. Variability is the standard deviation over the mean." if result.logs else ""
    return Table("Estimates", "The scenario's figures", columns, rows, note)


def _checks(say: Wording, result: CalibrateResult) -> Table:
    keys: list[Key] = [("name", "Not fitted"), "clock_hours", "observed_boxes", "predicted_boxes", "error"]
    keys += ["baseline_boxes", "baseline_error"]
    note = "Each log is predicted from its equipment and mix of work alone."
    if not result.check_logs:
        note = "Each set is predicted by a fit to the other two. Another shift is a harder test: give it with --check."
    rows = [{**check, "clock_hours": check["hours"]} for check in result.checks]
    return record_table(say, "Checks", "Boxes in hours that were not fitted", keys, rows, note)


def _cranes(say: Wording, result: CalibrateResult, seen: Observed) -> Table:
    keys: list[Key] = [("name", "Crane"), "boxes", ("crane_hours", "Hours on duty")]
    keys += [("boxes_per_crane_hour", "Gross rate"), "net_boxes_per_crane_hour", "stopped_share"]
    keys += ["visits_with_a_vehicle_waiting"]
    note = "Rates are boxes an hour: gross on duty, and net without stoppages."
    return record_table(say, "Quay cranes", "Quay cranes", keys, [*result.cranes, {**seen, "name": "all"}], note)


def _equipment(say: Wording, named: EquipmentNamed, seen: Observed) -> Table:
    rows: list[list[Cell]] = [
        ["quay cranes", named["quay_cranes"], seen["quay_cranes"]],
        [say.vehicles, named["vehicles"], seen["vehicles"]],
        ["yard cranes", named["yard_cranes"], seen["yard_cranes"]],
    ]
    columns = [Column("Equipment"), Column("Named", 0), Column("On duty, on average", 1)]
    return Table("Equipment", "Equipment on quay moves", columns, rows)


def _rows_read(result: CalibrateResult, moves: MoveCounts) -> Table:
    rows: list[list[Cell]] = [["read", moves["rows"]], ["discharges", moves["discharges"]], ["loads", moves["loads"]]]
    rows += [[f"skipped: {reason}", count] for reason, count in moves["skipped"].items()]
    notes = []
    if NOT_QUAY in moves["skipped"]:
        notes.append("Gate, rail and yard moves are the yard cranes' other moves.")
    if others := sum((Counter(file["left_out"]) for file in result.logs), Counter[str]()):
        reasons = "; ".join(f"{reason}: {count:,}" for reason, count in sorted(others.items()))
        notes.append(f"Lines that are no moves are left out ({reasons}).")
    return Table("Rows", "The logs' rows", [Column("Rows"), Column("Count", 0)], rows, " ".join(notes))


def _hours(say: Wording, result: CalibrateResult) -> Iterator[Table]:
    """The console cannot draw, so it lists the hours that were tested, if they are few."""
    keys = ["start", "crane_hours", "vehicle_hours", "observed_boxes", "predicted_boxes", "baseline_boxes"]
    rows = [{**hour, "part": hour["check"] or "the fit: no test"} for hour in result.hours]
    media: list[Medium] = ["workbook", "page"] if len(rows) <= _MOST_HOURS_DRAWN else ["workbook"]
    yield record_table(say, "Hours", "Boxes by the hour", [*keys, ("part", "Part of")], rows, media=media)
    if 0 < len(tested := [hour for hour in result.hours if hour["check"]]) <= _MOST_HOURS_LISTED:
        yield record_table(say, "Tested hours", "Boxes by the hour, not fitted", keys, tested, media=["console"])


def _charts(say: Wording, result: CalibrateResult, seen: Observed) -> Iterator[Chart]:
    if result.check_logs:
        for name in dict.fromkeys(check["name"] for check in result.checks):
            yield from _by_the_hour(f"in {name}, not fitted", [hour for hour in result.hours if hour["check"] == name])
    else:
        yield from _by_the_hour("held out in turn" if result.checks else "as fitted: no test", result.hours)
    shares = [100 * seen[key] for key in ("working_share", "waiting_share", "stopped_share")]
    categories = ("working", f"waiting for {say.vehicles}", "stopped")
    yield BarChart("Where quay crane time went", "% of time on duty", categories, {"share": shares})


def _by_the_hour(which: str, records: Sequence[HourRecord]) -> Iterator[LineChart]:
    """A long log gets its first hours, and then all its days. A few minutes at either end are not drawn as an hour."""
    least, hours = median(hour["crane_hours"] for hour in records) / 4, list(records)
    for end in (0, -1):
        if hours[end]["crane_hours"] < least:
            del hours[end]
    since, first = f"with quay work, from {notation.date(hours[0]['start'], with_time=True)}", hours[:_MOST_HOURS_DRAWN]
    cut = f" (the first {len(first)})" if len(first) < len(hours) else ""
    yield LineChart(f"Boxes by the hour{cut}, {which}", f"Hours {since}", "Boxes", _series([[hour] for hour in first]))
    if cut:
        days: dict[str, list[HourRecord]] = {}
        for hour in records:
            days.setdefault(hour["start"][:10], []).append(hour)
        yield LineChart(f"Boxes by the day, {which}", f"Days {since}", "Boxes", _series(list(days.values())))


def _series(periods: Sequence[Sequence[HourRecord]]) -> list[Series]:
    x = list(range(1, len(periods) + 1))
    return [
        Series("observed", x, [sum(hour["observed_boxes"] for hour in each) for each in periods]),
        Series("predicted", x, [sum(hour["predicted_boxes"] for hour in each) for each in periods]),
        Series("baseline", x, [sum(hour["baseline_boxes"] for hour in each) for each in periods]),
    ]
