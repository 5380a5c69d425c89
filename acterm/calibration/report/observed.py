"""What happened in a log: its moves, its equipment, and where the quay cranes' time went."""

import numpy as np

from acterm.arrays import Floats
from acterm.calibration.fit.prepared_log import PreparedLog
from acterm.calibration.fit.times import Times
from acterm.calibration.measure import hours_on_duty
from acterm.calibration.measure.hours_on_duty import stamp
from acterm.calibration.measure.layout import Cycle, Site
from acterm.calibration.measure.visits import DOUBLE
from acterm.calibration.records import CraneRecord, EquipmentNamed, MoveCounts, Observed
from acterm.records.move_log import MoveLog
from acterm.records.moves import DISCHARGE, LOAD, NO_NAME, OTHER, Moves
from acterm.tables.date_columns import Clock
from acterm.terminal.plan import QUAY


def move_counts(log: MoveLog, prepared: PreparedLog) -> MoveCounts:
    laps = prepared.layout.laps
    return MoveCounts(
        rows=sum(file["rows"] for file in log.files),
        discharges=int((log.moves.kind == DISCHARGE).sum()),
        loads=int((log.moves.kind == LOAD).sum()),
        laps=sum(laps),
        double_cycles=laps[DOUBLE],
        skipped=log.skipped,
    )


def equipment(moves: Moves) -> EquipmentNamed:
    quay, vehicles, yard = (
        len(np.unique(names[(moves.kind != OTHER) & (names != NO_NAME)]))
        for names in (moves.at_quay()[0], moves.carry_by, moves.at_yard()[0])
    )
    return EquipmentNamed(quay_cranes=quay, vehicles=vehicles, yard_cranes=yard)


def totals(prepared: PreparedLog, times: Times, clock: Clock) -> Observed:
    """Waiting is the time on duty that is neither stopped nor needed for the lifts."""
    hours, moments = prepared.hours, prepared.marked.sites[Site.QUAY].gaps.time
    minutes, on_duty, boxes = (float(column.sum()) for column in (hours.minutes, hours.cranes, hours.boxes))
    stopped = float(_stopped_minutes(prepared, times).sum()) / on_duty
    working = min(float(_visit_minutes(prepared, times).sum()) / on_duty, 1 - stopped)
    return Observed(
        start=stamp(moments.min(), clock),
        end=stamp(moments.max(), clock),
        hours=minutes / 60,
        boxes=int(boxes),
        crane_hours=on_duty / 60,
        boxes_per_crane_hour=60 * boxes / on_duty,
        net_boxes_per_crane_hour=60 * boxes / (on_duty * (1 - stopped)),
        working_share=working,
        waiting_share=1 - stopped - working,
        stopped_share=stopped,
        quay_cranes=on_duty / minutes,
        vehicles=float(hours.vehicles.sum()) / minutes,
        yard_cranes=float(hours.yard.sum()) / minutes,
        vehicles_per_crane=float(hours.vehicles.sum()) / on_duty,
    )


def cranes(prepared: PreparedLog, times: Times, names: list[str]) -> list[CraneRecord]:
    marked = prepared.marked
    quay, gaps = marked.visits.take(marked.visits.group == QUAY), marked.sites[Site.QUAY].gaps
    spans = hours_on_duty.crane_spans(gaps.time, gaps.crane)
    on_duty, stopped, waited_for = (
        np.bincount(gaps.crane, each)
        for each in (spans.end - spans.start, _stopped_minutes(prepared, times), marked.surely_waiting(Site.QUAY))
    )
    boxes = np.bincount(quay.crane, quay.boxes)
    return [
        CraneRecord(
            name=names[crane],
            boxes=int(boxes[crane]),
            crane_hours=float(on_duty[crane] / 60),
            boxes_per_crane_hour=float(60 * boxes[crane] / on_duty[crane]),
            net_boxes_per_crane_hour=float(60 * boxes[crane] / (on_duty[crane] - stopped[crane])),
            stopped_share=float(stopped[crane] / on_duty[crane]),
            visits_with_a_vehicle_waiting=int(waited_for[crane]),
        )
        for crane in np.flatnonzero(boxes).tolist()
    ]


def _visit_minutes(prepared: PreparedLog, times: Times) -> Floats:
    """For each of the quay's gaps."""
    single = times.usual_cycle
    return np.where(
        prepared.marked.sites[Site.QUAY].gaps.kind == DOUBLE, times.cranes.get(Cycle.DOUBLE, single), single
    )


def _stopped_minutes(prepared: PreparedLog, times: Times) -> Floats:
    """A long gap is a stoppage and a visit, unless the fit found that waiting alone makes as many long gaps."""
    marked = prepared.marked.sites[Site.QUAY]
    beyond = np.maximum(marked.gaps.minutes - _visit_minutes(prepared, times), 0.0)
    return np.where(marked.stopped & bool(times.stoppages), beyond, 0.0)
