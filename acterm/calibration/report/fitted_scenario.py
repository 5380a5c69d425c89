"""A whole scenario: the fitted times, and around them the work, the prices, the limits and the refits."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from acterm.calibration.fit import scenario_from_times
from acterm.calibration.fit.prepared_log import PreparedLog
from acterm.calibration.fit.times import Times
from acterm.calibration.measure.layout import Site
from acterm.calibration.measure.queues import Dispatch
from acterm.calibration.measure.visits import DOUBLE
from acterm.calibration.records import EquipmentNamed
from acterm.errors import InputError
from acterm.records.moves import DISCHARGE, LOAD
from acterm.scenario import loader, overrides
from acterm.scenario.fitted_figures import ABSENT
from acterm.scenario.model import Scenario
from acterm.scenario.ranges import MOST
from acterm.scenario.sections import leaves
from acterm.terminal.plan import AGVS, EQUIPMENT, EXPORT, IMPORT, QUAY

FROM_THE_BASE = "from the base"
_LONGEST_WORK_HOURS, _LONG_LOG_HOURS = 24, 36  # A log of over a day and a half gives one day's work as the call.
_SLACK = 1.1  # So that the log's own equipment meets the deadline.
_ROOM_FOR_VEHICLES = 2.0  # Times the log's fleet: enough to saturate its cranes.
_OUTER_SHARE = 0.05  # Of the crane-hours at each end. Hours with little work have odd ratios of vehicles to cranes.
# For an hour: the ratios of Zhang, Li and Wu (2022), with an AGV at 100.
_PLACEHOLDER_COSTS = {"quay_cranes": 450, "import_yard_cranes": 175, "export_yard_cranes": 175, "agvs": 100}
_PLACEHOLDER = "PLACEHOLDER for one hour: a log has no prices, so put in yours"
_FROM_THE_LOG = ("rate", "time", "single_cycle_time", "cv", "queue", "buffer", "other_moves")


class Given(NamedTuple):
    """A value as a file spells it, and where it came from. That of a fitted figure is in its estimate."""

    value: Any
    origin: str = ""


class Assembled(NamedTuple):
    """`origins` is by dotted key."""

    scenario: Scenario
    origins: dict[str, str]
    notes: list[str]


def of_the_base(base: Scenario) -> Assembled:
    """Where there is no log."""
    return Assembled(base, dict.fromkeys(_given(base), FROM_THE_BASE), [])


def assemble(
    log: PreparedLog, times: Times, refits: Mapping[str, Times], named: EquipmentNamed, name: str
) -> Assembled:
    base, layout, figures = log.base, log.layout, _figures(log, times)
    values = _work(log) | _limits(log, named) | {"name": Given(name)} | _prices(base)
    if base:
        del values["workload.deadline"]
        values |= {key: Given(value, FROM_THE_BASE) for key, value in _kept(log, base).items()}
        values["workload.double_cycling"] = Given(base.workload.double_cycling, FROM_THE_BASE)
    values |= {key: Given(value, FROM_THE_BASE) for key, value in figures.items()}
    if pairs := min(layout.laps[DISCHARGE], layout.laps[LOAD]) + layout.laps[DOUBLE]:
        values["workload.double_cycling"] = Given(scenario_from_times.percent(layout.laps[DOUBLE] / pairs))
    for group in (QUAY, IMPORT, EXPORT):
        key, dispatch = f"{EQUIPMENT[group]}.queue", layout.sites[layout.site_of(group)]
        values[key] = Given(
            values[key].value, _queue_origin(dispatch._replace(samples=0) if group in layout.unseen else dispatch)
        )
    if layout.has_a_pool:
        values["yard.pooled"] = Given(True, "measured: the same cranes stacked imports and fetched exports")
    if log.seed is None:
        values["method"] = Given("buzen", "the formula that these figures were fitted with")
    values |= _observed_range(log)
    changes = [each for key, given in values.items() for each in overrides.override(key, given.value, "--base")]
    data = overrides.apply({}, changes)
    data["calibration"] |= _doubt(figures, {name: _figures(log, each) for name, each in refits.items()})
    scenario, notes = _with_cases(loader.load(data).scenario, base) if base else (loader.load(data).scenario, [])
    return Assembled(scenario, {key: given.origin for key, given in values.items() if given.origin}, notes)


def _figures(log: PreparedLog, times: Times) -> dict[str, Any]:
    """The formula takes every cv for 1, and the driving was fitted to go with that."""
    timing = scenario_from_times.sections(times, log.layout, log.base, log.yard_cranes)
    return {key: value for key, value in leaves(timing) if log.seed is not None or not key.endswith(".cv")}


def _doubt(fitted: Mapping[str, Any], refits: Mapping[str, Mapping[str, Any]]) -> dict[str, Any]:
    """Only the figures in which some refit differs."""
    fits = [fitted, *refits.values()]
    keys = [
        key for key in dict.fromkeys(key for each in fits for key in each) if len({each.get(key) for each in fits}) > 1
    ]
    own, *others = ({key: each.get(key, ABSENT) for key in keys} for each in fits)
    return {"fitted": own, "refits": dict(zip(refits, others, strict=True))} if keys else {}


def _prices(base: Scenario | None) -> dict[str, Given]:
    prices = {}
    for key, price in _PLACEHOLDER_COSTS.items():
        if not getattr(base, key, None):
            prices[f"{key}.cost"] = Given(price, _PLACEHOLDER)
            prices[f"calibration.placeholder_costs.{key}"] = Given(
                price, "studies warn until this price is changed above"
            )
    return prices


def _given(base: Scenario) -> dict[str, Any]:
    """What differs from its default, and a service level that the user states even if it does not."""
    data = base.model_dump(exclude_defaults=True, exclude={"cases": True, "calibration": {"fitted", "refits"}})
    for level in ("on_time", "waiting_ratio"):
        if base.quay and base.quay.states(level):
            data["quay"][level] = base.as_written()["quay"][level]
    if base.workload.imports or base.workload.exports:
        data["workload"] |= {"imports": base.workload.imports, "exports": base.workload.exports}
    data |= {"finance": base.finance.model_dump(exclude_none=True)} if base.finance else {}
    return {key: value for key, value in leaves(data) if value != {}}


def _kept(log: PreparedLog, base: Scenario) -> dict[str, Any]:
    """What a log cannot tell."""
    told = ["method", "workload.twin_lift", "quay_cranes.stops.every", "quay_cranes.stops.time", "yard.pooled"]
    told += [f"{group}.{key}" for group in EQUIPMENT[:AGVS] for key in _FROM_THE_LOG]
    if not log.is_pooled:
        told.append("yard.available")
    if scenario_from_times.has_landside(base):
        told = [key for key in told if not key.endswith(".other_moves")]
    return {key: value for key, value in _given(base).items() if key not in told}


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
    if base.is_pooled and not scenario.is_pooled:
        notes.append("The base's yard.pooled is left out: in the log, each side has cranes of its own.")
    return loader.load(scenario.as_written() | {"cases": cases}).scenario, notes


def _work(log: PreparedLog) -> dict[str, Given]:
    """The log's own work, or an average day of it."""
    visits, hours = log.marked.visits, float(log.hours.minutes.sum()) / 60
    share = 1.0 if hours < _LONG_LOG_HOURS else _LONGEST_WORK_HOURS / hours
    period = "in the log" if share == 1 else f"in an average {_LONGEST_WORK_HOURS} h of the log"
    imports, exports = (
        math.ceil(share * side[visits.group == QUAY].sum()) for side in (visits.imports, visits.exports)
    )
    deadline = math.ceil(2 * _SLACK * share * hours) / 2
    return {
        "workload.imports": Given(imports, f"measured: the discharges {period}; put in the call to plan"),
        "workload.exports": Given(exports, f"measured: the loads {period}"),
        "workload.deadline": Given(
            f"{deadline:g} h", f"assumed: the {share * hours:.1f} h that they took, and a tenth more"
        ),
        "workload.double_cycling": Given(0.0, "assumed: the log has work in one direction only"),
    }


def _limits(log: PreparedLog, named: EquipmentNamed) -> dict[str, Given]:
    crews = log.crews(log.hours.summed())
    fleet = max(named["vehicles"], math.ceil(_ROOM_FOR_VEHICLES * crews.fleets[0]), named["quay_cranes"])
    limits = {
        "quay_cranes": Given(named["quay_cranes"], "measured: the cranes named in the log"),
        **{EQUIPMENT[side]: _yard_limit(log, side, named, int(crews.schedules[0, side])) for side in (IMPORT, EXPORT)},
        "agvs": Given(fleet, f"assumed, to leave room to choose: the log names {named['vehicles']:,} vehicles"),
    }
    return {f"{key}.available": Given(min(count, MOST[key]), origin) for key, (count, origin) in limits.items()}


def _yard_limit(log: PreparedLog, side: int, named: EquipmentNamed, on_duty: int) -> Given:
    visits, pool = log.marked.visits, named["yard_cranes"]
    count = pool if Site.YARD in log.layout.sites else len(np.unique(visits.crane[visits.group == side]))
    if not count:
        return Given(2 * named["quay_cranes"], "assumed: two a quay crane")
    if log.is_pooled:
        return Given(
            max((pool + 1 if side == IMPORT else pool) // 2, 1),
            f"measured: half of the pool of {pool} named in the log",
        )
    if Site.YARD in log.layout.sites:
        return Given(count, "measured: the cranes named in the log, which works one side only")
    if on_duty > count:
        return Given(on_duty, "assumed: the log's, scaled to serve all quay cranes")
    return Given(count, "measured: the cranes named in the log on this side")


def _observed_range(log: PreparedLog) -> dict[str, Given]:
    hours = log.hours
    ratios = hours.vehicles / hours.cranes
    order = np.argsort(ratios)
    ends = np.searchsorted(np.cumsum(hours.cranes[order]) / hours.cranes.sum(), [_OUTER_SHARE, 1 - _OUTER_SHARE])
    low, high = ratios[order[ends]].tolist()
    origin = f"measured: in nine tenths of the log's {hours.cranes.sum() / 60:,.0f} crane-hours"
    return {
        "calibration.fewest_agvs_per_crane": Given(math.floor(10 * low) / 10, origin),
        "calibration.most_agvs_per_crane": Given(math.ceil(10 * high) / 10, "studies note a plan outside this range"),
    }


def _queue_origin(dispatch: Dispatch) -> str:
    if not dispatch.samples:
        return "assumed: the log does not show a choice between cranes"
    if dispatch.returning:
        own, chance = dispatch.returning
        return f"measured on {dispatch.samples:,} laps: {own:.0%} came back to the same crane, {chance:.0%} by chance"
    habit = "piled up at single cranes" if dispatch.queue == "per_crane" else "were spread over the cranes"
    return f"measured on {dispatch.samples:,} trips: vehicles {habit}"
