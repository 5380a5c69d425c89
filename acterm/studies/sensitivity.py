"""How the plan and its cost move with prices and times."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypedDict, Unpack

from acterm.errors import InputError, shown
from acterm.planning.methods import replan
from acterm.planning.planner import Planner
from acterm.planning.stability import StableRange, stable_ranges
from acterm.scenario import loader, numbers, ranges, rules, tree, validation
from acterm.scenario.editing import LEGS, scaled, value_at
from acterm.scenario.model import Scenario
from acterm.studies.entry import Settings, notes_for, prepare, read_option
from acterm.studies.result import Result, difference, heading
from acterm.studies.sweep import fleets_around
from acterm.terminal.plan import AGVS, Plan
from acterm.terminal.records import PlanRecord, Row

DEFAULT_CHANGE = 0.2


class Outcome(TypedDict):
    """The best `plan` after a change (None if the deadline is out of reach) and the `base_plan` under that change.

    `loss_if_kept` is what the base plan then costs over the best; None if it is late or is no longer available.
    """

    name: str
    plan: PlanRecord | None
    cost_change: float | None
    base_plan: PlanRecord | None
    loss_if_kept: float | None
    fastest_hours: float | None


class Case(Outcome):
    changes: dict[str, object]


class ScanPoint(Outcome):
    key: str
    value: object


class Effect(TypedDict):
    key: str
    swing: float | None
    low: Outcome
    high: Outcome


class CurvePoint(PlanRecord):
    name: str


class _Scan(NamedTuple):
    name: str
    key: str
    scenario: Scenario


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class SensitivityResult(Result):
    plan: PlanRecord | None
    cases: list[Case]
    curves: list[CurvePoint]
    change: float
    effects: list[Effect]
    scan: list[ScanPoint]
    stable_ranges: dict[str, StableRange]
    stable_ranges_method: str
    stable_ranges_plan: PlanRecord | None

    def _rows(self) -> list[Row]:
        outcomes = [*self.cases, *self.scan, *(side for each in self.effects for side in (each["low"], each["high"]))]
        blank = dict.fromkeys(next((each["plan"] for each in outcomes if each["plan"]), Plan._fields))
        missing = blank | {"meets_deadline": False, "method": self.method}
        rows: list[Row] = [{**(self.plan or missing), "name": "base", "cost_change": 0.0 if self.plan else None}]
        for outcome in outcomes:
            kept = outcome["base_plan"]
            extra = {key: outcome.get(key) for key in ("name", "cost_change", "loss_if_kept")}
            rows.append(
                {**(outcome["plan"] or missing), **extra, "base_plan_meets_deadline": kept and kept["meets_deadline"]}
            )
        return rows


def sensitivity(
    scenario: loader.Source,
    *,
    change: float | str = DEFAULT_CHANGE,
    vary: Mapping[str, str | Sequence[Any]] | None = None,
    **settings: Unpack[Settings],
) -> SensitivityResult:
    """Re-optimize for each case, for each input moved by ± `change`, and for each value of the keys in `vary`."""
    share = read_option("--change", _change, change)
    planner, notes = prepare(scenario, settings)
    return study(planner, notes, share, _scans(planner.scenario, vary or {}, notes))


def study(
    planner: Planner, notes: list[str], change: float = DEFAULT_CHANGE, scans: Sequence[_Scan] = ()
) -> SensitivityResult:
    base, plans = planner.scenario, planner.choice.plans
    record = planner.record(plans[0]) if plans else None
    inputs = dict(_inputs(planner))
    total, done = len(base.cases) + len(scans) + 2 * len(inputs), 0

    def reoptimize(name: str, scenario: Scenario, curves: list[CurvePoint] | None = None) -> Outcome:
        nonlocal done
        planner.options.progress("Re-optimizing", done / total)
        done += 1
        varied = replan(planner, scenario)
        notes.extend(note for note in notes_for(varied) if note not in notes)
        outcome = _outcome(name, varied, record)
        if curves is not None:
            curves += _curve(name, varied, outcome["plan"])
        return outcome

    curves = _curve("base", planner, record) if base.cases else []
    cases: list[Case] = [
        {**reoptimize(name, loader.vary(base, changes, f"case {name}").scenario, curves), "changes": changes}
        for name, changes in base.cases.items()
    ]
    scan: list[ScanPoint] = [
        {**reoptimize(name, scenario), "key": key, "value": rules.lookup(scenario.to_dict(), key)}
        for name, key, scenario in scans
    ]
    effects: list[Effect] = []
    for key, parts in inputs.items():
        low, high = (
            reoptimize(f"{key} {100 * step:+g}%", scaled(base, 1 + step, *parts)) for step in (-change, change)
        )
        costs = [plan["cost"] for plan in (low["plan"], record, high["plan"]) if plan]
        effects.append({"key": key, "swing": max(costs) - min(costs) if costs else None, "low": low, "high": high})
    # An input that can put the deadline out of reach matters more than any that only moves the cost.
    effects.sort(key=lambda each: (bool(each["low"]["plan"]) == bool(each["high"]["plan"]), -(each["swing"] or 0)))

    exact = planner.exactly() if planner.method == "simulation" else planner
    return SensitivityResult(
        **heading(planner, notes),
        plan=record,
        cases=cases,
        curves=curves,
        change=change,
        effects=effects,
        scan=scan,
        stable_ranges=stable_ranges(exact),
        stable_ranges_method=exact.method,
        stable_ranges_plan=exact.record(exact.choice.plans[0]) if exact.choice.plans else None,
    )


def _outcome(name: str, varied: Planner, base: PlanRecord | None) -> Outcome:
    best = next(iter(varied.records(varied.choose(1).plans)), None)
    kept = None
    if base and all(Plan.of(base)[group] for group in varied.call.groups if group < AGVS):
        plan = Plan(*varied.space_of([Plan.of(base).schedule]).named[0], base["agvs"])
        if all(count in counts for count, counts in zip(plan, varied.space.counts, strict=True)):
            kept = varied.record(plan)
    on_time = kept if kept and kept["meets_deadline"] else None
    if on_time and (not best or difference(on_time["cost"], best["cost"]) < 0):
        best = on_time  # By simulation, the race's winner can come out dearer on the fresh random numbers.
    return {
        "name": name,
        "plan": best,
        "cost_change": difference(best["cost"], base["cost"]) if best and base else None,
        "base_plan": kept,
        "loss_if_kept": difference(on_time["cost"], best["cost"]) if best and on_time else None,
        "fastest_hours": None if best else varied.record(varied.fastest)["hours"],
    }


def _curve(name: str, planner: Planner, best: PlanRecord | None) -> list[CurvePoint]:
    """Cost against the fleet size for the schedule of the best plan (the paper's Figure 7)."""
    if best is None:
        return []
    plan = Plan.of(best)
    fleets = fleets_around(plan, planner.space.fleets, 12 if planner.method == "simulation" else 40)
    return [{**record, "name": name} for record in planner.survey([plan.having(AGVS, fleet) for fleet in fleets])]


def _inputs(planner: Planner) -> Iterator[tuple[str, Sequence[str]]]:
    """The inputs that matter to this call, each with the keys that move with it."""
    scenario, call = planner.scenario, planner.call
    yield from ((key, [key]) for key, price in planner.tariff.prices.items() if price)
    double, single = (any(phase.is_double == kind for phase in call.phases) for kind in (True, False))
    own_single_time = single and scenario.quay_cranes.single_cycle_time is not None
    used = {
        "quay_cranes.time": double or not own_single_time,
        "quay_cranes.single_cycle_time": own_single_time,
        "import_yard_cranes.time": scenario.workload.imports,
        "export_yard_cranes.time": scenario.workload.exports,
        "agvs.charging.time": call.chargers,
    }
    driven = (scenario.workload.imports, double, scenario.workload.exports)
    used |= {leg: is_driven and value_at(scenario, leg) for leg, is_driven in zip(LEGS, driven, strict=True)}
    yield from ((key, [key]) for key, is_used in used.items() if is_used)
    yield "workload", ["workload.imports", "workload.exports"]


def _change(value: object) -> float:
    if not 0 < (share := numbers.share(value)) <= 0.95:
        raise ValueError(f'{shown(value)} is out of range. Write more than 0% and up to 95%, such as "20%".')
    return share


def _scans(base: Scenario, vary: Mapping[str, str | Sequence[Any]], notes: list[str]) -> list[_Scan]:
    """Every scenario of the scans, so that a bad value is refused before any work."""
    scans = []
    for written, values in vary.items():
        key = tree.key_name(written)
        if key.split(".")[0] in validation.NOT_VARIABLE:
            raise InputError(f"--vary: {shown(key)} does not affect a plan. Name a key such as quay_cranes.cost.")
        for value in read_option("--vary", ranges.scan_values, values) if isinstance(values, str) else values:
            scenario, warnings = loader.vary(base, {key: value}, "--vary")
            notes += [warning for warning in warnings if warning.startswith("--vary")]
            scans.append(_Scan(f"{key}={value}", key, scenario))
    return scans
