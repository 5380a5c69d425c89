"""The changed scenarios that `sensitivity` plans for, all checked before any work."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from acterm.errors import InputError, shown
from acterm.planning.planner import Planner
from acterm.scenario import loader, ranges, tree, validation
from acterm.scenario.editing import LEGS, value_at
from acterm.scenario.model import Scenario
from acterm.studies.steps import unused
from acterm.studies.steps.idle_settings import changes_nothing
from acterm.studies.steps.preparation import read_option

BASE = "base"


class Scan(NamedTuple):
    name: str
    key: str
    scenario: Scenario


def scans(planner: Planner, vary: Mapping[str, str | Sequence[Any]], notes: list[str]) -> list[Scan]:
    found = []
    for written, values in vary.items():
        key = tree.key_name(written)
        if key.split(".")[0] in validation.NOT_VARIABLE:
            raise InputError(f"--vary: {shown(key)} does not affect a plan. Name a key such as quay_cranes.cost.")
        if planner.options.named and key in unused.CRANE_COUNTS:
            raise InputError(f"--vary: {unused.cranes_are_named(key)} Leave one out.")
        own = []
        for value in read_option("--vary", ranges.scan_values, values) if isinstance(values, str) else values:
            scenario, warnings = loader.vary(planner.scenario, {key: value}, "--vary")
            notes += [warning for warning in warnings if warning.startswith("--vary")]
            own.append(Scan(f"{key}={value}", key, scenario))
        if changes_nothing(planner, [scan.scenario for scan in own]):
            notes.append(unused.changes_no_figure(f"--vary: {key}"))
        found += own
    return found


def cases(planner: Planner, taken: set[str], notes: list[str]) -> Iterator[tuple[str, dict[str, Any], Scenario]]:
    """Each case's name, changes and scenario. A name that one of the study's own rows has `taken` is lengthened."""
    for written, changes in planner.scenario.cases.items():
        name = written
        while name.casefold() in taken or (name != written and name in planner.scenario.cases):
            name += " (case)"
        scenario = loader.vary(planner.scenario, changes, f"case {written}").scenario
        counts = [key for key in changes if key in unused.CRANE_COUNTS]
        if planner.options.named and counts:
            notes.append(unused.cranes_are_named(f"Case {name}: {counts[0]}"))
        elif changes_nothing(planner, [scenario]):
            notes.append(unused.changes_no_figure(f"Case {name}"))
        yield name, changes, scenario


def inputs(planner: Planner) -> Iterator[tuple[str, Sequence[str]]]:
    """The inputs that matter to this call, each with the keys that move with it."""
    scenario, work = planner.scenario, planner.work
    yield from ((key, [key]) for key, price in planner.tariff.prices.items() if price)
    double, single = (any(phase.is_double == kind for phase in work.phases) for kind in (True, False))
    own_single_time = single and scenario.quay_cranes.single_cycle_time is not None
    used = {
        "quay_cranes.time": double or not own_single_time,
        "quay_cranes.single_cycle_time": own_single_time,
        "import_yard_cranes.time": scenario.workload.imports,
        "export_yard_cranes.time": scenario.workload.exports,
        "agvs.charging.time": work.chargers,
    }
    driven = (scenario.workload.imports, double, scenario.workload.exports)
    used |= {leg: is_driven and value_at(scenario, leg) for leg, is_driven in zip(LEGS, driven, strict=True)}
    sections = [section for group in work.cranes for section in work.keys_of(group)]
    worked = [f"{section}.{key}" for section in sections for key in ("handover", "stops.time", "other_moves")]
    used |= {key: value_at(scenario, key) for key in (*worked, "workload.twin_lift", "travel.congestion")}
    yield from ((key, [key]) for key, is_used in used.items() if is_used)
    yield "workload", ["workload.imports", "workload.exports"]
