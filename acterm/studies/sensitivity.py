"""How the plan and its cost move with prices and times."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypedDict, Unpack

from acterm.errors import shown
from acterm.planning.available import CannotKeepUp
from acterm.planning.methods import replan
from acterm.planning.planner import Planner
from acterm.planning.stability import StableRange, stable_ranges
from acterm.scenario import loader, numbers, sections
from acterm.scenario.editing import scaled
from acterm.scenario.model import Scenario
from acterm.studies.steps import variants
from acterm.studies.steps.notes import cautions, notes_for
from acterm.studies.steps.preparation import Settings, prepare, read_option, unused_settings
from acterm.studies.steps.result import Result, difference, heading
from acterm.studies.steps.variants import BASE, Scan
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
    method: str
    approximate: bool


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

        def figures(plan: PlanRecord | None, method: str, approximate: bool) -> Row:
            missing = {**blank, "meets_deadline": False, "method": method}
            return dict(plan) if plan else missing | ({"approximate": True} if approximate else {})

        base = figures(self.plan, self.method, self.approximate)
        rows = [base | {"name": BASE, "cost_change": 0.0 if self.plan else None}]
        for outcome in outcomes:
            kept = outcome["base_plan"]
            rows.append(
                figures(outcome["plan"], outcome["method"], outcome["approximate"])
                | {key: outcome.get(key) for key in ("name", "cost_change", "loss_if_kept")}
                | {"base_plan_meets_deadline": kept and kept["meets_deadline"]}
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
    unused = unused_settings(settings, planner.method)
    result = study(planner, notes, share, variants.scans(planner, vary or {}, notes))
    return (
        result if result.seed is None else replace(result, notes=[note for note in result.notes if note not in unused])
    )


def study(
    planner: Planner, notes: list[str], change: float = DEFAULT_CHANGE, scans: Sequence[Scan] = ()
) -> SensitivityResult:
    base, plans = planner.scenario, planner.choice.plans
    record = planner.record(plans[0]) if plans else None
    inputs = {
        key: [(f"{key} {100 * step:+g}%", scaled(base, 1 + step, *parts)) for step in (-change, change)]
        for key, parts in variants.inputs(planner)
    }
    taken = {BASE, *(scan.name.casefold() for scan in scans), *(name for moves in inputs.values() for name, _ in moves)}
    named = list(variants.cases(planner, taken, notes))
    total, done = len(base.cases) + len(scans) + 2 * len(inputs), 0

    def reoptimize(
        name: str, scenario: Scenario, curves: list[CurvePoint] | None = None, is_asked_for: bool = True
    ) -> Outcome:
        nonlocal done
        planner.options.progress("Re-optimizing", done / total)
        done += 1
        try:
            varied = replan(planner, scenario)
            if plans and not is_asked_for and varied.work != planner.work:  # Other prices need no other simulation.
                varied = replan(planner.briefly(plans[0]), scenario)
        except CannotKeepUp as error:
            notes.append(f"{name}: {error}")
            return _no_plan(name, planner)
        notes.extend(note for note in notes_for(varied) if note not in notes)
        outcome = _outcome(name, varied, record)
        if curves is not None:
            curves += _curve(name, varied, outcome["plan"])
        if is_asked_for:
            own = list(cautions(planner, record))
            notes.extend(f"{name}: {note}" for note in cautions(varied, outcome["plan"]) if note not in own)
        return outcome

    curves = _curve(BASE, planner, record) if base.cases else []
    cases: list[Case] = [
        {**reoptimize(name, scenario, curves), "changes": changes} for name, changes, scenario in named
    ]
    scan: list[ScanPoint] = [
        {**reoptimize(name, scenario), "key": key, "value": sections.lookup(scenario.to_dict(), key)}
        for name, key, scenario in scans
    ]
    effects: list[Effect] = []
    for key, moves in inputs.items():
        low, high = (reoptimize(*move, is_asked_for=False) for move in moves)
        costs = [plan["cost"] for plan in (low["plan"], record, high["plan"]) if plan]
        effects.append({"key": key, "swing": max(costs) - min(costs) if costs else None, "low": low, "high": high})
    # An input that can put the deadline out of reach matters more than any that only moves the cost.
    effects.sort(key=lambda each: (bool(each["low"]["plan"]) == bool(each["high"]["plan"]), -(each["swing"] or 0)))

    exact = planner.exactly() if planner.method == "simulation" else planner
    outcomes = (*cases, *scan, *(side for each in effects for side in (each["low"], each["high"])))
    methods = {each["method"] == "simulation" for each in outcomes} | {planner.method == "simulation"}
    if len(methods) > 1:
        notes.append(
            "Some rows are simulated and some come from a formula, so a change between them also holds the difference "
            "between the methods. Add --method simulation to compare like with like."
        )
    head = heading(planner, notes, record)
    head["seed"] = planner.options.seed if any(methods) else None
    return SensitivityResult(
        **head,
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


def _no_plan(name: str, planner: Planner) -> Outcome:
    return Outcome(
        name=name,
        plan=None,
        cost_change=None,
        base_plan=None,
        loss_if_kept=None,
        fastest_hours=None,
        method=planner.method,
        approximate=planner.approximate,
    )


def _outcome(name: str, varied: Planner, base: PlanRecord | None) -> Outcome:
    plan = varied.available.like(base) if base else None
    best = next(iter(varied.records(varied.choose(1, [plan] if plan else ()).plans)), None)
    kept = varied.record(plan) if plan and varied.space.holds(plan) else None
    on_time = kept if kept and kept["meets_deadline"] else None
    if on_time and (not best or difference(on_time["cost"], best["cost"]) < 0):
        best = on_time  # A simulated search may end before it has tried the base plan in full.
    return {
        "name": name,
        "plan": best,
        "cost_change": difference(best["cost"], base["cost"]) if best and base else None,
        "base_plan": kept,
        "loss_if_kept": difference(on_time["cost"], best["cost"]) if best and on_time else None,
        "fastest_hours": None if best else varied.record(varied.fastest)["hours"],
        "method": varied.method,
        "approximate": varied.approximate,
    }


def _curve(name: str, planner: Planner, best: PlanRecord | None) -> list[CurvePoint]:
    """Cost against the fleet size for the schedule of the best plan (the paper's Figure 7)."""
    if best is None:
        return []
    plan = Plan.of(best)
    fleets = fleets_around(plan, planner.space.fleets, 12 if planner.method == "simulation" else 40)
    return [{**record, "name": name} for record in planner.survey([plan.having(AGVS, fleet) for fleet in fleets])]


def _change(value: object) -> float:
    if not 0 < (share := numbers.share(value)) <= 0.95:
        raise ValueError(f'{shown(value)} is out of range. Write more than 0% and up to 95%, such as "20%".')
    return share
