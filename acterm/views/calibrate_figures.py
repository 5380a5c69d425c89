"""The tables and charts of `calibrate`."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import datetime
from statistics import median

from acterm.calibration.records import Equipment, Estimate, HourRecord, MoveCounts, Observed
from acterm.output.document import BarChart, Cell, Chart, Column, LineChart, Series, Table
from acterm.records.move_log import NOT_QUAY
from acterm.studies.calibrate import CalibrateResult
from acterm.views import inputs
from acterm.views.common import Field, record_table, share

_MOST_HOURS_DRAWN, _MOST_HOURS_LISTED = 72, 26
_NAMES = {"quay_cranes.time": "quay crane double cycle time", "workload.double_cycling": "double cycling share"}


def moment(stamp: str) -> str:
    when = datetime.fromisoformat(stamp)
    return f"{when.day} {when:%b %Y %H:%M}"


def _number(value: float, estimate: Estimate) -> str:
    if estimate["unit"] == "share":
        return f"{value:.1%}"
    return f"{value:,.{2 if estimate['value'] < 10 else 1 if estimate['value'] < 100 else 0}f}"


def _unit(estimate: Estimate) -> str:
    return {"min": " min", "an hour": "/h"}.get(estimate["unit"], "")


def interval(estimate: Estimate) -> str | None:
    low, high = estimate["low"], estimate["high"]
    if low is None or high is None:
        return None
    return f"{_number(low, estimate)} to {_number(high, estimate)}{_unit(estimate)}"


def provenance(estimate: Estimate) -> str:
    if estimate["source"] == "assumed":
        return f"assumed: {estimate['basis']}"
    return f"{estimate['source']} on {estimate['samples']:,} {estimate['basis']}"


def estimates(result: CalibrateResult) -> Table:
    found = dict(result.estimates)
    if result.moves and not result.moves["double_cycles"] and found["quay_cranes.time"]["samples"]:
        del found["quay_cranes.time"]  # It only repeats the single cycle's.
    rows: list[list[Cell]] = [
        [
            _NAMES.get(key) or inputs.name(key).replace("quay crane intensity ", "cranes on a call of "),
            _number(each["value"], each) + _unit(each),
            each["source"],
            interval(each),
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


def checks(result: CalibrateResult) -> Iterator[Table]:
    if not result.checks:
        return
    fields = [
        Field("name", Column("Not fitted")),
        Field("hours", Column("Hours", 0)),
        Field("observed_boxes", Column("Observed", 0)),
        Field("predicted_boxes", Column("Predicted", 0)),
        Field("error", Column("Error", 1, percent=True, signed=True)),
        Field("baseline_boxes", Column("Baseline", 0)),
        Field("baseline_error", Column("Baseline's error", 1, percent=True, signed=True)),
    ]
    note = "Each log is predicted from its equipment and mix of work alone."
    if not result.check_logs:
        note = "Each set is predicted by a fit to the other two. Another shift is a harder test: give it with --check."
    yield record_table("Checks", "Boxes in hours that were not fitted", fields, result.checks, note)


def of_the_logs(result: CalibrateResult) -> Iterator[Table]:
    if result.moves and result.equipment and result.observed:
        yield from (_cranes(result, result.observed), _equipment(result.equipment, result.observed))
        yield from (_rows_read(result, result.moves), *_hours(result))


def _cranes(result: CalibrateResult, seen: Observed) -> Table:
    fields = [
        Field("name", Column("Crane")),
        Field("boxes", Column("Boxes", 0)),
        Field("crane_hours", Column("Hours on duty", 1)),
        Field("boxes_per_crane_hour", Column("Gross rate", 1)),
        Field("net_boxes_per_crane_hour", Column("Net rate", 1)),
        share("stopped_share", "Stopped"),
        Field("visits_with_a_vehicle_waiting", Column("Visits with a vehicle surely waiting", 0)),
    ]
    note = "Rates are boxes an hour: gross on duty, and net without stoppages."
    return record_table("Quay cranes", "Quay cranes", fields, [*result.cranes, {**seen, "name": "all"}], note)


def _equipment(named: Equipment, seen: Observed) -> Table:
    rows: list[list[Cell]] = [
        ["quay cranes", named["quay_cranes"], seen["quay_cranes"]],
        ["vehicles", named["vehicles"], seen["vehicles"]],
        ["yard cranes", named["yard_cranes"], seen["yard_cranes"]],
    ]
    columns = [Column("Equipment"), Column("Named", 0), Column("On duty, on average", 1)]
    return Table("Equipment", "Equipment on quay moves", columns, rows)


def _rows_read(result: CalibrateResult, moves: MoveCounts) -> Table:
    rows: list[list[Cell]] = [["read", moves["rows"]], ["discharges", moves["discharges"]], ["loads", moves["loads"]]]
    rows += [[f"skipped: {reason}", count] for reason, count in moves["skipped"].items()]
    others = sum((Counter(file["left_out"]) for file in result.logs), Counter[str]())
    note = "; ".join(f"{reason}: {count:,}" for reason, count in sorted(others.items()))
    columns = [Column("Rows"), Column("Count", 0)]
    note = note and f"Lines that are no moves are left out ({note})."
    if NOT_QUAY in moves["skipped"]:
        note = f"Gate, rail and yard moves are the yard cranes' other moves. {note}".strip()
    return Table("Rows", "The logs' rows", columns, rows, note)


def _hours(result: CalibrateResult) -> Iterator[Table]:
    """The console cannot draw, so it lists the hours that were tested, if they are few."""
    fields = [
        Field("from", Column("Hour from")),
        Field("crane_hours", Column("Crane-hours", 1)),
        Field("vehicle_hours", Column("Vehicle-hours", 1)),
        Field("observed_boxes", Column("Observed", 0)),
        Field("predicted_boxes", Column("Predicted", 0)),
        Field("baseline_boxes", Column("Baseline", 0)),
        Field("part", Column("Part of")),
    ]
    rows = [
        {**hour, "from": moment(hour["start"]), "part": hour["check"] or "the fit: no test"} for hour in result.hours
    ]
    table = record_table("Hours", "Boxes by the hour", fields, rows)
    yield table._replace(media=("workbook", "page") if len(rows) <= _MOST_HOURS_DRAWN else ("workbook",))
    if 0 < len(tested := [row for row in rows if row["check"]]) <= _MOST_HOURS_LISTED:
        table = record_table("Tested hours", "Boxes by the hour, not fitted", fields[:-1], tested)
        yield table._replace(media=("console",))


def charts(result: CalibrateResult) -> Iterator[Chart]:
    if not result.observed:
        return
    if result.check_logs:
        for name in dict.fromkeys(check["name"] for check in result.checks):
            yield from _by_the_hour(f"in {name}, not fitted", [hour for hour in result.hours if hour["check"] == name])
    else:
        yield from _by_the_hour("held out in turn" if result.checks else "as fitted: no test", result.hours)
    shares = [100 * result.observed[key] for key in ("working_share", "waiting_share", "stopped_share")]
    categories = ("working", "waiting for vehicles", "stopped")
    yield BarChart("Where quay crane time went", "% of time on duty", categories, {"share": shares})


def _by_the_hour(which: str, records: Sequence[HourRecord]) -> Iterator[LineChart]:
    """A long log gets its first hours, and then all its days. A few minutes at either end are not drawn as an hour."""
    least, whole = median(hour["crane_hours"] for hour in records) / 4, records
    records = records[records[0]["crane_hours"] < least : len(records) - (records[-1]["crane_hours"] < least)]
    first = [[hour] for hour in records[:_MOST_HOURS_DRAWN]]
    since = f"with quay work, from {moment(records[0]['start'])}"
    cut = f" (the first {len(first)})" * (len(first) < len(records))
    yield LineChart(f"Boxes by the hour{cut}, {which}", f"Hours {since}", "Boxes", _series(first))
    if cut:
        days: dict[str, list[HourRecord]] = {}
        for hour in whole:
            days.setdefault(hour["start"][:10], []).append(hour)
        yield LineChart(f"Boxes by the day, {which}", f"Days {since}", "Boxes", _series(list(days.values())))


def _series(periods: Sequence[Sequence[HourRecord]]) -> list[Series]:
    x = list(range(1, len(periods) + 1))
    return [
        Series("observed", x, [sum(hour["observed_boxes"] for hour in each) for each in periods]),
        Series("predicted", x, [sum(hour["predicted_boxes"] for hour in each) for each in periods]),
        Series("baseline", x, [sum(hour["baseline_boxes"] for hour in each) for each in periods]),
    ]
