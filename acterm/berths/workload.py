"""A scenario's terminal under a list's boxes, which may need parts that the scenario's own call does not."""

from collections.abc import Sequence
from math import ceil

from acterm.errors import InputError, shown
from acterm.records.vessel_call import VesselCall
from acterm.scenario import loader, overrides
from acterm.scenario.editing import value_at
from acterm.scenario.model import Scenario
from acterm.scenario.numbers import MOST_BOXES


def _check_terminal(scenario: Scenario, calls: Sequence[VesselCall]) -> None:
    """Refuse a scenario that lacks a yard side or a drive that some call needs."""
    discharging, loading = [call for call in calls if call.imports], [call for call in calls if call.exports]
    both = [call for call in discharging if call.exports and scenario.workload.double_cycling]
    problems = []
    for key, needing, work in (
        ("import_yard_cranes", discharging, "has imports or shifts"),
        ("travel.quay_to_import", discharging, "has imports or shifts"),
        ("export_yard_cranes", loading, "has exports or shifts"),
        ("travel.export_to_quay", loading, "has exports or shifts"),
        ("travel.import_to_export", both, "is double cycled"),
    ):
        if needing and value_at(scenario, key) is None:
            mend = f"Add `{key.partition('.')[2]}: 3 min`, with your own figure" if "." in key else "Add the section"
            if needing is both:
                mend += ", or write `double_cycling: 0`"
            call = needing[0]
            problems.append(f"{key}: is not in the scenario, but {shown(call.vessel)} ({call.place}) {work}. {mend}.")
    if problems:
        raise InputError(*problems)


def with_boxes_of(scenario: Scenario, calls: Sequence[VesselCall]) -> Scenario:
    """The scenario with all the calls' boxes as its workload and no deadline, and checked for them."""
    _check_terminal(scenario, calls)
    imports = min(ceil(sum(call.imports for call in calls)), MOST_BOXES)
    exports = min(ceil(sum(call.exports for call in calls)), MOST_BOXES)
    changes: dict[str, object] = {"workload.imports": imports, "workload.exports": exports}
    if scenario.method == "published" and imports and exports:  # It takes only equal boxes.
        changes = {}
    elif scenario.travel.import_to_export is None and imports and exports:  # No call has both.
        changes["workload.double_cycling"] = 0
    changes |= {f"workload.{key}": None for key in ("deadline", "confidence") if getattr(scenario.workload, key)}
    edits = [edit for key, value in changes.items() for edit in overrides.override(key, value, "the calls")]
    return loader.load(scenario, edits).scenario
