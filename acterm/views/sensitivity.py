"""The answer of `sensitivity`."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from operator import itemgetter

from acterm.output.document import BarChart, Block, Cell, Column, LineChart, Series, Table, Text
from acterm.scenario.rules import lookup
from acterm.studies.sensitivity import Effect, Outcome, ScanPoint, SensitivityResult
from acterm.terminal.plan import Plan
from acterm.terminal.records import PlanRecord, Row
from acterm.views import common, inputs, words
from acterm.views.common import Field, measure

_LATE = "late"
_KEY = "Plans read QCs+YCs, AGVs."
_MOST_CURVES = 7


def blocks(result: SensitivityResult) -> Iterator[Block]:
    plan, change, currency = result.plan, f"{words.plain(100 * result.change)}%", result.scenario.currency
    if plan:
        moved = [effect["key"] for effect in result.effects if _plan_changes(effect, plan)]
        verdict = (
            f"{len(moved)} of {len(result.effects)} inputs change the plan" if moved else "No input changes the plan"
        )
        costliest = max(result.effects, key=itemgetter("swing"))["key"]
        yield Text(f"{verdict} when moved by {change}. The cost moves most with the {inputs.name(costliest)}.", "lead")
        yield Text(f"The base plan is {words.equipment(plan)}: {words.outcome(plan, currency)}.")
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
        yield _outcomes("Cases", "Cases, each re-optimized", "Case", [base, *result.cases], result)
        yield _changes(result)
    if result.scan:
        named = [ScanPoint({**each, "name": _setting(each["key"], each["value"], currency)}) for each in result.scan]
        yield _outcomes("Scan", "Scan, each value re-optimized", "Value", named, result)
    yield _effects(result, change)
    if result.stable_ranges:
        yield _stable_ranges(result)
    yield from _charts(result, change)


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
    return "" if widest is None else f" Simulated costs are good to +/- {widest:.2%} at 95% confidence."


def _setting(key: str, value: object, currency: str | None) -> str:
    return f"{inputs.name(key)}: {inputs.spelt(key, _or_none(value), currency)}"


def _changes(result: SensitivityResult) -> Table:
    """Beside each change, what the base has."""
    base, currency = result.scenario.to_dict(), result.scenario.currency
    rows: list[list[Cell]] = [
        [
            case["name"],
            inputs.name(key),
            *(inputs.spelt(key, each, currency) for each in (value, _or_none(lookup(base, key)))),
        ]
        for case in result.cases
        for key, value in case["changes"].items()
    ]
    columns = [Column(title) for title in ("Case", "Changes", "To", "From")]
    return Table("Case changes", "What each case changes", columns, [row for row in rows if row[-2] != row[-1]] or rows)


def _or_none(value: object) -> object:
    return "given" if isinstance(value, dict) else "none" if value is None else value


def _plan_changes(effect: Effect, base: PlanRecord) -> bool:
    return any(not side["plan"] or Plan.of(side["plan"]) != Plan.of(base) for side in (effect["low"], effect["high"]))


def _outcomes(name: str, title: str, label: str, outcomes: Sequence[Outcome], result: SensitivityResult) -> Table:
    base, currency, mixed = result.plan, result.scenario.currency, any(_other_method(each, result) for each in outcomes)
    rows: list[Row] = []
    for outcome in outcomes:
        plan, kept = outcome["plan"], outcome["base_plan"]
        loss = _LATE if kept and not kept["meets_deadline"] else outcome["loss_if_kept"]
        best = words.tight_plan(plan) or "misses deadline"
        hours = plan["hours"] if plan else outcome.get("fastest_hours")
        rows.append(
            {
                **outcome,
                "best": best,
                "hours": hours,
                "cost": plan and plan["cost"],
                "loss": loss,
                "method": _method(outcome) if mixed else None,
            }
        )
    scale: list[Mapping[str, object] | None] = [base, *rows]
    fields = [
        Field("name", Column(label)),
        Field("best", Column("Best plan")),
        measure("hours", "Hours", rows),
        measure("cost", words.money_title("Cost", currency), scale),
        measure("cost_change", "Change", scale, like="cost", signed=True),
        measure("loss", "Loss if kept", scale, like="cost", finer=int(bool(base and base["cost"] < 10_000))),
        Field("method", Column("Method")),
    ]
    note = f"{_KEY} Loss if kept is what the base plan then costs over the best; {_LATE}: it misses the deadline."
    if not all(outcome["plan"] for outcome in outcomes):
        note += " Where every plan misses it, the hours are the fastest possible."
    return common.record_table(name, title, fields, rows, note + _margins(outcomes))


def _input(effect: Effect, result: SensitivityResult) -> str:
    return _labelled(inputs.name(effect["key"]), [effect["low"], effect["high"]], result)


def _effects(result: SensitivityResult, change: str) -> Table:
    base = result.plan

    def cost(side: Outcome) -> Cell:
        return _LATE if not side["plan"] else side["cost_change"] if base else side["plan"]["cost"]

    def best(side: Outcome) -> Cell:
        same = base and side["plan"] and Plan.of(side["plan"]) == Plan.of(base)
        return "same" if same else words.tight_plan(side["plan"])

    plans = [base] if base else [side["plan"] for e in result.effects for side in (e["low"], e["high"])]
    decimals = words.decimals_for(plan["cost"] for plan in plans if plan)
    columns = [Column("Input"), *(Column(f"Cost {sign}{change}", decimals, signed=bool(base)) for sign in "-+")]
    columns += [Column(f"Plan {sign}{change}") for sign in "-+"]
    rows = [
        [_input(e, result), cost(e["low"]), cost(e["high"]), best(e["low"]), best(e["high"])] for e in result.effects
    ]
    note = f"{_KEY} Each is re-optimized; {_LATE}: no plan meets the deadline."
    note += _margins([side for effect in result.effects for side in (effect["low"], effect["high"])])
    title = words.money_title("Change in cost" if base else "Cost", result.scenario.currency)
    return Table("Effects", f"{title} when one input moves by {change}", columns, rows, note)


def _stable_ranges(result: SensitivityResult) -> Table:
    ranges = result.stable_ranges
    columns = [
        Column(words.money_title("Price", result.scenario.currency)),
        *(Column(title, 2, fitted=True) for title in ("Now", "From", "To")),
        Column("Plan below"),
        Column("Plan above"),
    ]
    rows = [
        [
            inputs.name(key),
            r["value"],
            r["low"],
            r["high"],
            words.tight_plan(r["plan_below"]),
            words.tight_plan(r["plan_above"]),
        ]
        for key, r in ranges.items()
    ]
    method = common.method_name(result.stable_ranges_method, any(each["approximate"] for each in ranges.values()))
    note = f"{_KEY} One price moves at a time; - is no bound. Method: {method}"
    if result.stable_ranges_method != result.method and result.stable_ranges_plan:
        note += f", with exponential times, for that model's best plan ({words.short_plan(result.stable_ranges_plan)})"
    return Table("Stable ranges", "Prices between which the best plan stays best", columns, rows, f"{note}.")


def _charts(result: SensitivityResult, change: str) -> Iterator[Block]:
    if result.plan:
        yield BarChart(
            f"Inputs moved by {change}",
            words.money_title("Change in cost", result.scenario.currency),
            [_input(effect, result) for effect in result.effects],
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
            "Fleet size (AGVs)",
            words.money_title("Cost", result.scenario.currency),
            [series(labels.get(curve[0]["name"], curve[0]["name"]), curve) for curve in shown],
            best=series("best plan", best),
            late=series("misses deadline", late),
            y_top=1.3 * max(plan["cost"] for plan in best),
        )
        fields = [Field("name", Column("Case")), Field("schedule", Column("Cranes")), Field("agvs", Column("AGVs", 0))]
        fields += [measure(key, key.title(), result.curves) for key in ("hours", "cost")]
        fields += [Field("method", Column("Method"))]
        rows = [
            {
                **plan,
                "schedule": words.schedule(plan),
                "method": common.method_name(plan["method"], plan.get("approximate", False)),
            }
            for plan in result.curves
        ]
        yield common.record_table("Case curves", "Cost against fleet size in each case", fields, rows)._replace(
            media=["workbook"]
        )
