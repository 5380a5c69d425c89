"""Whether a log is enough to go on, and what to say where it barely is."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from acterm.calibration.duty import OFF_DUTY_MINUTES, longest_lap
from acterm.calibration.records import CraneRecord, Estimate
from acterm.calibration.setting import Setting
from acterm.calibration.visits import Visits, changes
from acterm.errors import InputError, shown
from acterm.tables.move_log import MoveLog
from acterm.terminal.plan import QUAY

FEWEST_LAPS, FEW_LAPS = 50, 300
_COARSEST_TICK_SECONDS = 120
_MOST_BOXES_A_LIFT, _SHORTEST_MEAN_GAP = 2.5, 0.4
_MOST_NAMED = 5


def require(log: MoveLog, visits: Visits, fewest_laps: int = FEWEST_LAPS) -> None:
    """Raises InputError where no figure could be trusted."""
    quay = visits.take(visits.group == QUAY)
    if len(quay.time) < fewest_laps:
        raise InputError(
            f"{log.label}: has too few laps to go on: {len(quay.time)}, where {fewest_laps} are the least. "
            "Export a whole shift or more."
        )
    if log.tick > _COARSEST_TICK_SECONDS:
        raise InputError(
            f"{log.label}: its times come in steps of {log.tick // 60:,} min, which hide a crane's cycle. "
            "Export them to the minute or the second."
        )
    if quay.boxes.sum() > _MOST_BOXES_A_LIFT * ((quay.imports > 0).sum() + (quay.exports > 0).sum()):
        raise InputError(
            f"{log.label}: one vehicle takes more boxes at a time than any could carry. "
            'Check that the column of vehicles names each one (--column "carry_by=HEADER").'
        )
    if (quay.since_last() <= longest_lap(visits)).mean() < 0.5:
        raise InputError(
            f"{log.label}: has too few laps to go on: most vehicles never come back to the quay. Export every move "
            'of an unbroken period, and check the column of vehicles (--column "carry_by=HEADER").'
        )
    order = np.lexsort((quay.time, quay.crane))
    gaps = np.diff(quay.time[order], prepend=0.0)[~changes(quay.crane[order])]
    gaps = gaps[gaps <= OFF_DUTY_MINUTES]
    if len(gaps) < len(order) / 2 or gaps.mean() < _SHORTEST_MEAN_GAP:
        fault = "seldom make two moves in half an hour" if len(gaps) < len(order) / 2 else "work impossibly fast"
        raise InputError(
            f"{log.label}: its quay cranes {fault}. Export every move of an unbroken period, and check that fetch_by "
            "and put_by name each crane (--column)."
        )


def cautions(setting: Setting, estimates: Mapping[str, Estimate]) -> Iterator[str]:
    if (laps := sum(setting.evidence.layout.laps)) < FEW_LAPS:
        yield f"The log has only {laps} laps, too few for figures to rely on. Add a whole shift or more."
    if not setting.evidence.shows_its_time("quay"):
        source = estimates.get("quay_cranes.single_cycle_time", estimates["quay_cranes.time"])["source"]
        yield (
            f"The quay cranes never or hardly ever had a vehicle waiting, so their time is {source}, not measured. "
            "What more vehicles would bring cannot be told from this log: add one from a busier shift."
        )
    if estimates["import_yard_cranes.time"]["source"] == estimates["export_yard_cranes.time"]["source"] == "assumed":
        yield (
            "The log does not show yard cranes with a vehicle waiting, so their time is assumed, not measured. "
            "Do not size the yard from this scenario."
        )


def crane_notes(setting: Setting, cranes: Sequence[CraneRecord]) -> Iterator[str]:
    starved = [shown(crane["name"]) for crane in cranes if not crane["visits_with_a_vehicle_waiting"]]
    if starved and setting.evidence.shows_its_time("quay"):
        more = f" and {len(starved) - _MOST_NAMED} more" * (len(starved) > _MOST_NAMED)
        yield f"{', '.join(starved[:_MOST_NAMED])}{more} never had a vehicle waiting. The other cranes' time stands in."
