"""Whether a log is enough to go on, and what to say where it barely is."""

from collections.abc import Iterator, Mapping, Sequence

from acterm.calibration.fit.prepared_log import PreparedLog
from acterm.calibration.measure.hours_on_duty import OFF_DUTY_MINUTES, longest_lap
from acterm.calibration.measure.layout import Site
from acterm.calibration.measure.visits import Visits, are_cranes
from acterm.calibration.records import CraneRecord, Estimate
from acterm.errors import InputError, shown
from acterm.records.move_log import MoveLog
from acterm.scenario.ranges import spell_schedule
from acterm.terminal.plan import QUAY

FEWEST_LAPS, FEW_LAPS = 50, 300  # Below the first no time has 20 gaps; below the second, errors pass 10%.
_COARSEST_TICK_SECONDS = 120  # One crane cycle.
_MOST_BOXES_A_LIFT, _SHORTEST_MEAN_LAP = 2.5, 1.5  # More than twins, or fewer minutes than one cycle: names are shared.
_LARGEST_MISS = 0.03  # The fit aims at the log's pace, and gets within 1% unless a time is at its limit.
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
    laps = quay.since_last()
    laps, lifts = laps[laps <= longest_lap(visits)], (quay.imports > 0).sum() + (quay.exports > 0).sum()
    if len(laps) < len(quay.time) / 2:
        raise InputError(
            f"{log.label}: has too few laps to go on: most vehicles never come back to the quay. Export every move "
            'of an unbroken period, and check the column of vehicles (--column "carry_by=HEADER").'
        )
    if quay.boxes.sum() > _MOST_BOXES_A_LIFT * lifts or laps.mean() < _SHORTEST_MEAN_LAP:
        raise InputError(
            f"{log.label}: its vehicles move more boxes than any could. "
            'Check that the column of vehicles names each one (--column "carry_by=HEADER").'
        )
    if not are_cranes(quay, OFF_DUTY_MINUTES):
        raise InputError(
            f"{log.label}: its quay cranes work faster than any could, or seldom twice in half an hour. Export every "
            "move of an unbroken period, and check that fetch_by and put_by name each crane (--column)."
        )


def cautions(prepared: PreparedLog, estimates: Mapping[str, Estimate], error_of_fit: float) -> Iterator[str]:
    if (laps := sum(prepared.layout.laps)) < FEW_LAPS:
        yield f"The log has only {laps} laps, too few for figures to rely on. Add a whole shift or more."
    source = estimates.get("quay_cranes.single_cycle_time", estimates["quay_cranes.time"])["source"]
    if source != "measured":
        yield (
            f"The quay cranes seldom or never had a vehicle waiting, so their time is {source}, not measured. "
            "What more vehicles would bring cannot be told from this log: add one from a busier shift."
        )
    if estimates["import_yard_cranes.time"]["source"] == estimates["export_yard_cranes.time"]["source"] == "assumed":
        cause = "name the yard cranes" if len(prepared.layout.unseen) == 2 else "show yard cranes kept busy"
        yield f"The log does not {cause}, so their time is assumed. Do not size the yard from this scenario."
    if abs(error_of_fit) > _LARGEST_MISS:
        yield (
            f"No believable figures give the log's pace: the scenario misses even the fitted hours by "
            f"{abs(error_of_fit):.0%}. Check which column is which, and that no moves are missing."
        )


def notes(prepared: PreparedLog, cranes: Sequence[CraneRecord]) -> Iterator[str]:
    starved = [shown(crane["name"]) for crane in cranes if not crane["visits_with_a_vehicle_waiting"]]
    if starved and prepared.marked.shows_its_time(Site.QUAY):
        names = ", ".join(starved[:_MOST_NAMED])
        if len(starved) > _MOST_NAMED:
            names += f" and {len(starved) - _MOST_NAMED} more"
        yield f"The log never shows {names} with a vehicle surely waiting. The other quay cranes' time stands in."
    layout = prepared.layout
    if Site.YARD not in layout.sites and not layout.in_turns and not layout.doubles:
        plan = prepared.crews(prepared.hours.summed()).plan(0)
        yield (
            "The log discharges and loads at once, and the model does so in turn, with all quay cranes on one yard "
            f"side. The log's equipment is therefore like --schedule {spell_schedule(plan.schedule)} --agv {plan.agvs}."
        )
