"""What double cycling is worth: the best single-cycling plan beside the best double-cycling one."""

from acterm.errors import InputError
from acterm.planning.methods import replan
from acterm.planning.planner import Planner
from acterm.scenario.editing import with_value
from acterm.studies.steps.notes import notes_for
from acterm.terminal.records import PlanRecord


class CyclingSide(PlanRecord):
    double_cycling: float
    empty_driving_hours: float
    empty_driving_share: float


def why_not_comparable(planner: Planner) -> str | None:
    load = planner.scenario.workload
    if planner.method == "published":
        return "method published has no single cycling. Use --method buzen."
    if not (load.imports and load.exports):
        return "double cycling needs both imports and exports. Give both, or leave this option out."
    if planner.scenario.travel.import_to_export is None:
        return "a double cycle drives travel.import_to_export, which is missing. Add it."
    return None


def compare_cycling(planner: Planner, notes: list[str]) -> dict[str, CyclingSide]:
    """Find the best plan with single cycling, and the best with double cycling.

    The double-cycling side has the scenario's share, or 100% if that is 0. A side that cannot meet the deadline shows
    its fastest plan.
    """
    if reason := why_not_comparable(planner):
        raise InputError(f"--compare-cycling: {reason}")
    own = planner.scenario.workload.double_cycling
    sides: dict[str, CyclingSide] = {}
    for name, share in (("single", 0.0), ("double", own or 1.0)):
        side = (
            planner if share == own else replan(planner, with_value(planner.scenario, "workload.double_cycling", share))
        )
        notes += notes_for(side)
        plan = planner.subject
        if side is not planner:
            like = side.available.like(planner.record(plan))
            plan = next(iter(side.choose(1, [like] if like else ()).plans), side.fastest)
        empty = sum(phase.laps * phase.empty_minutes for phase in side.work.phases)
        driving = sum(phase.laps * phase.driving_minutes for phase in side.work.phases)
        sides[name] = {
            **side.record(plan),
            "double_cycling": share,
            "empty_driving_hours": empty / 60,
            "empty_driving_share": empty / driving if driving else 0.0,
        }
    return sides
