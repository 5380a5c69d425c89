"""A whole scenario: the fitted times, and around them the work, the prices and the limits."""

import math
from typing import Any, NamedTuple

import numpy as np

from acterm.calibration.fit import scenario_from_times
from acterm.calibration.fit.prepared_log import PreparedLog
from acterm.calibration.fit.times import Times
from acterm.calibration.measure.layout import Site
from acterm.calibration.measure.queues import Dispatch
from acterm.calibration.measure.visits import DOUBLE
from acterm.calibration.records import Equipment
from acterm.errors import InputError
from acterm.scenario import loader, overrides
from acterm.scenario.model import Scenario
from acterm.scenario.ranges import MOST
from acterm.scenario.rules import leaves
from acterm.tables.moves import DISCHARGE, LOAD
from acterm.terminal.plan import EQUIPMENT, EXPORT, IMPORT, QUAY

_LONGEST_WORK_HOURS, _LONG_LOG_HOURS = 24, 36  # A log of over a day and a half gives one day's work as the call.
_SLACK = 1.1  # So that the log's own equipment meets the deadline.
_ROOM_FOR_VEHICLES = 2.0  # Times the log's fleet: enough to saturate its cranes.
_OUTER_SHARE = 0.05  # Of the crane-hours at each end. Hours with little work have odd ratios of vehicles to cranes.
# For an hour: the ratios of Zhang, Li and Wu (2022), with an AGV at 100.
_PLACEHOLDER_COSTS = {"quay_cranes": 450, "import_yard_cranes": 175, "export_yard_cranes": 175, "agvs": 100}
_PLACEHOLDER = "PLACEHOLDER for one hour: a log has no prices, so put in yours"


class Assembled(NamedTuple):
    """`origins` says where a value came from, by dotted key. Those of the fit's own figures are in its estimates."""

    scenario: Scenario
    origins: dict[str, str]
    notes: list[str]


def assemble(prepared: PreparedLog, times: Times, named: Equipment, name: str) -> Assembled:
    base, layout = prepared.base, prepared.layout
    values = _work(prepared) | _limits(prepared, named) | {"name": (name, "")}
    values |= {f"{key}.cost": (price, _PLACEHOLDER) for key, price in _PLACEHOLDER_COSTS.items()}
    if base:
        del values["workload.deadline"]
        values |= {key: (value, "from the base") for key, value in _kept(base).items()}
        values |= {"workload.double_cycling": (base.workload.double_cycling, "from the base")}
    for key, price in _PLACEHOLDER_COSTS.items():
        if values[f"{key}.cost"][1] == _PLACEHOLDER:
            values[f"calibration.placeholder_costs.{key}"] = (price, "studies warn until this price is changed above")
    values |= {
        key: (value, "from the base") for key, value in leaves(scenario_from_times.sections(times, layout, base))
    }
    if pairs := min(layout.laps[DISCHARGE], layout.laps[LOAD]) + layout.laps[DOUBLE]:
        values["workload.double_cycling"] = (scenario_from_times.percent(layout.laps[DOUBLE] / pairs), "")
    for group in (QUAY, IMPORT, EXPORT):
        key, dispatch = f"{EQUIPMENT[group]}.queue", layout.sites[layout.site_of(group)]
        values[key] = (
            values[key][0],
            _queue_origin(dispatch._replace(samples=0) if group in layout.unseen else dispatch),
        )
    if prepared.seed is None:  # The formula takes every cv for 1, and the driving was fitted to go with that.
        values = {key: entry for key, entry in values.items() if not key.endswith(("cranes.cv", "travel.cv"))}
        values["method"] = ("buzen", "the formula that these figures were fitted with")
    values |= _observed_range(prepared)
    changes = [each for key, (value, _) in values.items() for each in overrides.override(key, value, "--base")]
    scenario = loader.load(overrides.apply({}, changes)).scenario
    scenario, notes = _with_cases(scenario, base) if base else (scenario, [])
    return Assembled(scenario, {key: origin for key, (_, origin) in values.items() if origin}, notes)


def _kept(base: Scenario) -> dict[str, Any]:
    """What a log cannot tell."""
    data = base.model_dump(exclude_defaults=True, exclude={"method", "cases"})
    for group in EQUIPMENT[:3]:
        for key in ("rate", "time", "single_cycle_time", "cv", "queue", *["stops"] * (group == "quay_cranes")):
            data.get(group, {}).pop(key, None)
    data["workload"] |= {"imports": base.workload.imports, "exports": base.workload.exports}
    data["workload"].pop("twin_lift", None)
    return {key: value for key, value in leaves(data) if value != {}}


def _with_cases(scenario: Scenario, base: Scenario) -> tuple[Scenario, list[str]]:
    notes, cases = [], {}
    for name, case in base.to_dict()["cases"].items():
        try:
            loader.vary(scenario, case, name)
            cases[name] = case
        except InputError:
            notes.append(f'The base\'s case "{name}" does not fit the new figures, and is left out.')
    if base.method not in (None, scenario.method or "simulation"):
        notes.append(f"The base's method, {base.method}, is left out: the figures were fitted with another.")
    return loader.load(scenario.to_dict() | {"cases": cases}).scenario, notes


def _work(prepared: PreparedLog) -> dict[str, tuple[Any, str]]:
    """The log's own work, or an average day of it."""
    visits, hours = prepared.marked.visits, float(prepared.hours.minutes.sum()) / 60
    share = 1.0 if hours < _LONG_LOG_HOURS else _LONGEST_WORK_HOURS / hours
    period = "in the log" if share == 1 else f"in an average {_LONGEST_WORK_HOURS} h of the log"
    imports, exports = (math.ceil(share * side[visits.group == QUAY].sum()) for side in visits[-2:])
    deadline = math.ceil(2 * _SLACK * share * hours) / 2
    return {
        "workload.imports": (imports, f"measured: the discharges {period}; put in the call to plan"),
        "workload.exports": (exports, f"measured: the loads {period}"),
        "workload.deadline": (
            f"{deadline:g} h",
            f"assumed: the {share * hours:.1f} h that they took, and a tenth more",
        ),
        "workload.double_cycling": (0.0, "assumed: the log has work in one direction only"),
    }


def _limits(prepared: PreparedLog, named: Equipment) -> dict[str, tuple[Any, str]]:
    visits, layout, crews = prepared.marked.visits, prepared.layout, prepared.crews(prepared.hours.summed())
    limits = {"quay_cranes": (named["quay_cranes"], "measured: the cranes named in the log")}
    for group in (IMPORT, EXPORT):
        if Site.YARD in layout.sites:
            count, origin = named["yard_cranes"], "measured: the cranes named in the log; one pool serves both sides"
        else:
            count = len(np.unique(visits.crane[visits.group == group]))
            origin = "measured: the cranes named in the log on this side"
            if count and crews.schedules[0, group] > count:
                count, origin = int(crews.schedules[0, group]), "assumed: the log's, scaled to serve all quay cranes"
        limits[EQUIPMENT[group]] = (count, origin) if count else (2 * named["quay_cranes"], "assumed: two a quay crane")
    fleet = max(named["vehicles"], math.ceil(_ROOM_FOR_VEHICLES * crews.fleets[0]), named["quay_cranes"])
    limits["agvs"] = (fleet, f"assumed, to leave room to choose: the log names {named['vehicles']:,} vehicles")
    return {f"{key}.available": (min(count, MOST[key]), origin) for key, (count, origin) in limits.items()}


def _observed_range(prepared: PreparedLog) -> dict[str, tuple[Any, str]]:
    hours = prepared.hours
    ratios = hours.vehicles / hours.cranes
    order = np.argsort(ratios)
    ends = np.searchsorted(np.cumsum(hours.cranes[order]) / hours.cranes.sum(), [_OUTER_SHARE, 1 - _OUTER_SHARE])
    low, high = ratios[order[ends]].tolist()
    origin = f"measured: in nine tenths of the log's {hours.cranes.sum() / 60:,.0f} crane-hours"
    return {
        "calibration.fewest_agvs_per_crane": (math.floor(10 * low) / 10, origin),
        "calibration.most_agvs_per_crane": (math.ceil(10 * high) / 10, "studies note a plan outside this range"),
    }


def _queue_origin(dispatch: Dispatch) -> str:
    if not dispatch.samples:
        return "assumed: the log does not show a choice between cranes"
    if dispatch.returning:
        own, chance = dispatch.returning
        return f"measured on {dispatch.samples:,} laps: {own:.0%} came back to the same crane, {chance:.0%} by chance"
    habit = "piled up at single cranes" if dispatch.queue == "per_crane" else "were spread over the cranes"
    return f"measured on {dispatch.samples:,} trips: vehicles {habit}"
