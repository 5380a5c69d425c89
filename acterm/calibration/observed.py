"""What happened in a log: its moves, its equipment, and where the quay cranes' time went."""

from datetime import datetime, timedelta

import numpy as np

from acterm.arrays import Floats
from acterm.calibration import duty
from acterm.calibration.draft import Figures
from acterm.calibration.records import CraneRecord, Equipment, MoveCounts, Observed
from acterm.calibration.setting import Setting
from acterm.calibration.visits import DOUBLE
from acterm.tables.move_log import MoveLog
from acterm.tables.moves import DISCHARGE, LOAD, NO_NAME, OTHER, Moves
from acterm.terminal.plan import QUAY


def stamp(minutes: float) -> str:
    return (datetime(1970, 1, 1) + timedelta(minutes=minutes)).isoformat(timespec="minutes")


def move_counts(log: MoveLog, setting: Setting) -> MoveCounts:
    laps = setting.evidence.layout.laps
    return MoveCounts(
        rows=sum(file["rows"] for file in log.files),
        discharges=int((log.moves.kind == DISCHARGE).sum()),
        loads=int((log.moves.kind == LOAD).sum()),
        laps=sum(laps),
        double_cycles=laps[DOUBLE],
        skipped=log.skipped,
    )


def equipment(moves: Moves) -> Equipment:
    quay, vehicles, yard = (
        len(np.unique(names[(moves.kind != OTHER) & (names != NO_NAME)]))
        for names in (moves.at_quay()[0], moves.carry_by, moves.at_yard()[0])
    )
    return Equipment(quay_cranes=quay, vehicles=vehicles, yard_cranes=yard)


def totals(setting: Setting, figures: Figures) -> Observed:
    """Waiting is the time on duty that is neither stopped nor needed for the lifts."""
    hours, times = setting.hours, setting.evidence.sites["quay"].gaps.time
    minutes, on_duty, boxes = (float(column.sum()) for column in (hours.minutes, hours.cranes, hours.boxes))
    stopped = float(_stopped_minutes(setting, figures).sum()) / on_duty
    working = min(float(_visit_minutes(setting, figures).sum()) / on_duty, 1 - stopped)
    return Observed(
        start=stamp(times.min()),
        end=stamp(times.max()),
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


def cranes(setting: Setting, figures: Figures, names: list[str]) -> list[CraneRecord]:
    evidence = setting.evidence
    quay, gaps = evidence.visits.take(evidence.visits.group == QUAY), evidence.sites["quay"].gaps
    spans = duty.crane_spans(gaps.time, gaps.crane)
    on_duty, stopped, waited_for = (
        np.bincount(gaps.crane, each)
        for each in (spans.end - spans.start, _stopped_minutes(setting, figures), evidence.surely_waiting("quay"))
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


def _visit_minutes(setting: Setting, figures: Figures) -> Floats:
    """For each of the quay's gaps."""
    single = figures.get("quay") or figures["double"]
    return np.where(setting.evidence.sites["quay"].gaps.kind == DOUBLE, figures.get("double", single), single)


def _stopped_minutes(setting: Setting, figures: Figures) -> Floats:
    """A long gap is a stoppage and a visit, unless the fit found that waiting alone makes as many long gaps."""
    marked = setting.evidence.sites["quay"]
    beyond = np.maximum(marked.gaps.minutes - _visit_minutes(setting, figures), 0.0)
    return np.where(marked.stopped & ("stops rate" in figures), beyond, 0.0)
