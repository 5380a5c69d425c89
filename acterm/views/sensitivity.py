"""The answer of `sensitivity`."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import itemgetter

from acterm.output.document import BarChart, Block, Cell, Column, Document, LineChart, Series, Table, Text
from acterm.scenario.sections import lookup
from acterm.studies.sensitivity import Effect, Outcome, ScanPoint, SensitivityResult
from acterm.terminal.plan import Plan
from acterm.terminal.records import PlanRecord, Row
from acterm.views import notation, plan_tables, scenario_keys, solve
from acterm.views.catalogue import Key, record_table
from acterm.views.frame import framed, method_name
from acterm.views.wording import Wording, tight_plan

_LATE = "late"
_MOST_CURVES = 7


def document(result: SensitivityResult) -> Document:
    return framed(result, lambda: blocks(result))


def blocks(result: SensitivityResult) -> Iterator[Block]:
    say, plan, change = Wording(result.scenario), result.plan, notation.percent_as_given(result.change)
    if plan:
        moved = [effect["key"] for effect in result.effects if _plan_changes(effect, plan)]
        verdict = (
            f"{len(moved)} of {len(result.effects)} inputs change the plan" if moved else "No input changes the plan"
        )
        costliest = scenario_keys.name(say, max(result.effects, key=itemgetter("swing"))["key"])
        yield Text(f"{verdict} when moved by {change}. The cost moves most with the {costliest}.", "lead")
        yield Text(f"The base plan is {say.equipment(plan)}: {solve.outcome(say, plan)}.")
    else:
        yield Text(
            "No plan meets the deadline in the base scenario. The tables show which changes make one possible.", "lead"
        )
    if result.cases:
        base = Outcome(
            name="base",
            plan=plan,
            cost_change=None,
            base_plan=None,
            loss_if_kept=None,
            fastest_hours=None,
            method=result.method,
            approximate=result.approximate,
        )
        yield _outcomes(say, "Cases", "Cases, each re-optimized", "Case", [base, *result.cases], result)
        yield _changes(say, result)
    if result.scan:
        named = [ScanPoint({**each, "name": _setting(say, each["key"], each["value"])}) for each in result.scan]
        yield _outcomes(say, "Scan", "Scan, each value re-optimized", "Value", named, result)
    yield _effects(say, result, change)
    if result.stable_ranges:
        yield _stable_ranges(say, result)
    yield from _charts(say, result, change)


def _method(outcome: Outcome) -> str:
    if outcome["approximate"] or outcome["method"] == "published":
        return "approximate"
    return "simulated" if outcome["method"] == "simulation" else "exact"


def _other_method(outcome: Outcome, result: SensitivityResult) -> bool:
    return (outcome["method"], outcome["approximate"]) != (result.method, result.approximate)


def _labelled(name: str, outcomes: Sequence[Outcome], result: SensitivityResult) -> str:
    """The name, with the method if it is not the base plan's."""
    other = next((each for each in outcomes if _other_method(each, result)), None)
    return f"{name} ({_method(other)})" if other else name


def _margins(outcomes: Sequence[Outcome]) -> str:
    plans = [plan for each in outcomes if (plan := each["plan"]) and plan["cost"] and "cost_margin95" in plan]
    widest = max((plan["cost_margin95"] / plan["cost"] for plan in plans), default=None)
    if widest is None:
        return ""
    return f" Simulated costs are good to +/- {notation.percent(widest, 2)} at 95% confidence."


def _setting(say: Wording, key: str, value: object) -> str:
    return f"{scenario_keys.name(say, key)}: {scenario_keys.spelt(say, key, _or_none(value))}"


def _changes(say: Wording, result: SensitivityResult) -> Table:
    """Beside each change, what the base has."""
    base = result.scenario.to_dict()
    rows: list[list[Cell]] = [
        [
            case["name"],
            scenario_keys.name(say, key),
            *(scenario_keys.spelt(say, key, each) for each in (value, _or_none(lookup(base, key)))),
        ]
        for case in result.cases
        for key, value in case["changes"].items()
    ]
    columns = [Column(title) for title in ("Case", "Changes", "To", "From")]
    return Table("Case changes", "What each case changes", columns, [row for row in rows if row[-2] != row[-1]] or rows)


def _or_none(value: object) -> object:
    if value is None:
        return "none"
    return "given" if isinstance(value, dict) else value


def _plan_changes(effect: Effect, base: PlanRecord) -> bool:
    return any(not side["plan"] or Plan.of(side["plan"]) != Plan.of(base) for side in (effect["low"], effect["high"]))


def _how_to_read(say: Wording) -> str:
    return f"Plans read QCs+YCs, {say.vehicles}."


def _outcomes(
    say: Wording, name: str, title: str, label: str, outcomes: Sequence[Outcome], result: SensitivityResult
) -> Table:
    mixed = any(_other_method(each, result) for each in outcomes)
    rows: list[Row] = []
    for outcome in outcomes:
        plan, kept = outcome["plan"], outcome["base_plan"]
        rows.append(
            {
                **outcome,
                "best": tight_plan(plan) or "misses deadline",
                "hours": plan["hours"] if plan else outcome["fastest_hours"],
                "cost": plan and plan["cost"],
                "loss_if_kept": _LATE if kept and not kept["meets_deadline"] else outcome["loss_if_kept"],
                "method": _method(outcome) if mixed else None,
            }
        )
    keys: list[Key] = [("name", label), ("best", "Best plan"), "hours", "cost", ("cost_change", "Change")]
    keys += ["loss_if_kept", ("method", "Method")]
    note = (
        f"{_how_to_read(say)} Loss if kept is what the base plan then costs over the best; {_LATE}: it misses the "
        "deadline."
    )
    if not all(outcome["plan"] for outcome in outcomes):
        note += " Where every plan misses it, the hours are the fastest possible."
    return record_table(say, name, title, keys, rows, note + _margins(outcomes))


def _input(say: Wording, effect: Effect, result: SensitivityResult) -> str:
    return _labelled(scenario_keys.name(say, effect["key"]), [effect["low"], effect["high"]], result)


def _effects(say: Wording, result: SensitivityResult, change: str) -> Table:
    base = result.plan

    def cost(side: Outcome) -> Cell:
        if not side["plan"]:
            return _LATE
        return side["cost_change"] if base else side["plan"]["cost"]

    def best(side: Outcome) -> Cell:
        same = base and side["plan"] and Plan.of(side["plan"]) == Plan.of(base)
        return "same" if same else tight_plan(side["plan"])

    plans = [base] if base else [side["plan"] for e in result.effects for side in (e["low"], e["high"])]
    decimals = notation.decimals_for(plan["cost"] for plan in plans if plan)
    columns = [Column("Input"), *(Column(f"Cost {sign}{change}", decimals, signed=bool(base)) for sign in "-+")]
    columns += [Column(f"Plan {sign}{change}") for sign in "-+"]
    rows = [
        [_input(say, e, result), cost(e["low"]), cost(e["high"]), best(e["low"]), best(e["high"])]
        for e in result.effects
    ]
    note = f"{_how_to_read(say)} Each is re-optimized; {_LATE}: no plan meets the deadline."
    note += _margins([side for effect in result.effects for side in (effect["low"], effect["high"])])
    title = say.money_title("Change in cost" if base else "Cost")
    return Table("Effects", f"{title} when one input moves by {change}", columns, rows, note)


def _stable_ranges(say: Wording, result: SensitivityResult) -> Table:
    ranges = result.stable_ranges
    columns = [
        Column(say.money_title("Price")),
        *(Column(title, 2, fitted=True) for title in ("Now", "From", "To")),
        Column("Plan below"),
        Column("Plan above"),
    ]
    rows = [
        [
            scenario_keys.name(say, key),
            r["value"],
            r["low"],
            r["high"],
            tight_plan(r["plan_below"]),
            tight_plan(r["plan_above"]),
        ]
        for key, r in ranges.items()
    ]
    method = method_name(result.stable_ranges_method, any(each["approximate"] for each in ranges.values()))
    note = f"{_how_to_read(say)} One price moves at a time; - is no bound. Method: {method}"
    if result.stable_ranges_method != result.method and result.stable_ranges_plan:
        note += f", with exponential times, for that model's best plan ({say.short_plan(result.stable_ranges_plan)})"
    return Table("Stable ranges", "Prices between which the best plan stays best", columns, rows, f"{note}.")


def _charts(say: Wording, result: SensitivityResult, change: str) -> Iterator[Block]:
    if result.plan:
        yield BarChart(
            f"Inputs moved by {change}",
            say.money_title("Change in cost"),
            [_input(say, effect, result) for effect in result.effects],
            {
                f"-{change}": [effect["low"]["cost_change"] for effect in result.effects],
                f"+{change}": [effect["high"]["cost_change"] for effect in result.effects],
            },
            missing="misses the deadline",
        )
    curves = [list(curve) for _, curve in groupby(result.curves, key=itemgetter("name"))]
    if curves:
        shown = curves[:_MOST_CURVES]
        names = {curve[0]["name"] for curve in shown}
        plans = {"base": result.plan} | {case["name"]: case["plan"] for case in result.cases}
        labels = {case["name"]: _labelled(case["name"], [case], result) for case in result.cases}
        best = [plan for name, plan in plans.items() if plan and name in names]
        late = [plan for curve in shown for plan in curve[:: max(1, len(curve) // 16)] if not plan["meets_deadline"]]

        def series(label: str, plans: Sequence[PlanRecord]) -> Series:
            return Series(label, [plan["agvs"] for plan in plans], [plan["cost"] for plan in plans])

        yield LineChart(
            "Cost in each case, with its best cranes" + (f" (first {len(shown)})" if len(shown) < len(curves) else ""),
            f"Fleet size ({say.vehicles})",
            say.money_title("Cost"),
            [series(labels.get(curve[0]["name"], curve[0]["name"]), curve) for curve in shown],
            best=series("best plan", best),
            late=series("misses deadline", late),
            y_top=1.3 * max(plan["cost"] for plan in best),
        )
        rows = [
            {**plan, "method": method_name(plan["method"], plan.get("approximate", False))} for plan in result.curves
        ]
        title, keys = "Cost against fleet size in each case", ("hours", "cost", ("method", "Method"))
        table = plan_tables.plans(say, "Case curves", title, rows, keys, first=("name", "Case"))
        yield table._replace(media=["workbook"])
