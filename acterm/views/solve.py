"""The answer of `solve`."""

from collections.abc import Iterator, Sequence
from typing import Literal, cast

from acterm.output.document import Block, Cell, Column, LineChart, Series, Table, Text
from acterm.planning.obstacles import Obstacle, limit_key
from acterm.studies.common.cycling import CyclingSide
from acterm.studies.common.result import difference
from acterm.studies.solve import PricedPlan, SolveResult
from acterm.terminal.records import PlanRecord, Row, StationRecord
from acterm.views import common, fit_range, words
from acterm.views.common import Field, measure

_DECIMALS: dict[type, int] = {float: 2, int: 0}


def blocks(result: SolveResult) -> Iterator[Block]:
    yield lead(result)
    yield from fit_range.of_a_call(result)
    yield from remarks(result)
    if result.plan:
        yield common.station_table(result.stations)
        yield from common.phase_tables(result.phases)
    yield from details(result)


def lead(result: SolveResult) -> Text:
    plan, load, simulated = result.plan, result.scenario.workload, result.method == "simulation"
    deadline = f"the {words.duration(load.deadline)} deadline" if load.deadline else ""
    if load.confidence and simulated:
        deadline += f" {words.plain(100 * load.confidence)}% of the time"
    if plan:
        kind = "" if result.proven else " found by simulation" if simulated else " by an approximate formula"
        outcome = words.outcome(plan, result.scenario.currency)
        share, meets, risk = plan.get("on_time_probability"), f"{deadline and ' that meets '}{deadline}", ""
        if share is not None:
            meets += " on average" * (share < 1 and not load.confidence)
            risk = f" It was on time in {words.chance(share, plan['replications'])}."
        elif deadline:
            meets += " on average"
        return Text(
            f"The cheapest plan{kind}{meets} is {words.equipment(plan)}: {outcome}.{risk}",
            "lead",
        )
    fastest, about = result.fastest, "approximately " * result.approximate
    share = fastest.get("on_time_probability")
    risk = "" if share is None else f" and was on time in {words.chance(share, fastest['replications'])}"
    return Text(
        f"No plan {'meets' if result.proven else 'was found to meet'} {deadline}. "
        f"The fastest, {words.equipment(fastest)}, takes {about}{words.estimate(fastest, 'hours', ' h')}{risk}.",
        "lead",
    )


def remarks(result: SolveResult, plainly: bool = False) -> Iterator[Text]:
    """`plainly` is for readers who do not know the scenario's keys."""
    plan, currency = result.plan, result.scenario.currency
    if plan is None:
        yield from map(Text, in_the_way(result, plainly))
        return
    pace = f"It moves {words.figure(plan['boxes_per_hour'], 3)} boxes an hour."
    if result.method == "simulation":
        yield Text(f"{pace} These figures come from fresh random numbers; the choice is not proven.")
        yield from common.charging_owed(plan, result)
        if result.too_close_to_call:
            rivals = "; ".join(map(words.short_plan, result.too_close_to_call))
            yield Text(f"The simulation cannot tell it apart from: {rivals}.")
    elif result.proven and (count := result.plans_considered) > 1:
        costs = "is on time for" if result.scenario.workload.deadline else "costs"
        yield Text(f"{pace} No other of the {count:,} plans {costs} less.")
    else:
        yield Text(pace)
    for side, more in (("upper", "more"), ("lower", "fewer")):
        if limits := [words.counted(at["count"], at["group"]) for at in result.at_limits if at["limit"] == side]:
            where = f"the {side} limit of what is available ({words.listed(limits)})"
            yield Text(f"It sits on {where}: allowing {more} may cost less.")
    if free := result.without_deadline:
        yield Text(
            f"The deadline costs {words.money(plan['cost'] - free['cost'], currency, 3)}: without it, "
            f"{words.short_plan(free)} would take {words.outcome(free, currency)}."
        )


def in_the_way(result: SolveResult, plainly: bool) -> Iterator[str]:
    def limit(obstacle: Obstacle) -> str:
        if plainly:
            return f"the limit on {words.GROUPS[obstacle['group']]}"
        return limit_key(obstacle["group"])

    short = [each for each in result.obstacles if each["at_least"] > each["available"]]
    for each in short:
        subject = limit(each).replace("the", "The", 1) if plainly else f"In the way: {limit(each)}"
        yield (
            f"{subject} is {each['available']:,}, "
            f"and the work needs at least {words.counted(each['at_least'], each['group'])} even if nothing ever waits."
        )
    if mends := [f"{limit(each)} to {each['enough_alone']}" for each in result.obstacles if each["enough_alone"]]:
        yield f"To meet the deadline, raise {words.listed(mends, 'or')}."
    else:
        first = "" if short else f" The one most in the way is {limit(result.obstacles[0])}."
        yield f"Raising any one limit is not enough: raise several, or allow more time.{first}"


def details(result: SolveResult) -> Iterator[Block]:
    currency = result.scenario.currency
    if plan := result.plan:
        yield common.measures_table(plan, currency)
        yield _breakdown(plan, currency)
        if result.alternatives:
            others: list[PricedPlan] = [
                {**each, "extra_cost": difference(each["cost"], plan["cost"])} for each in result.alternatives
            ]
            yield common.plan_table(
                "Alternatives", "Next-cheapest plans", others, currency, [_extra_cost(others, currency)]
            )
        yield from _frontier(result)
        yield _plan_sheet(result)
        yield from _distribution(result.stations)
    else:
        fields = [
            Field("label", Column("Limit")),
            Field("available", Column("Available", 0)),
            Field("at_least", Column("Needed at least", 0)),
            Field("enough_alone", Column("Enough alone", 0)),
            measure("hours_if_lifted", "Hours if lifted", result.obstacles),
        ]
        rows = [{**each, "label": words.GROUPS[each["group"]]} for each in result.obstacles]
        yield common.record_table("Limits", "Limits, each raised on its own", fields, rows)
    if result.cycling:
        yield _cycling(result.cycling["single"], result.cycling["double"], currency)


def _extra_cost(plans: Sequence[PricedPlan], currency: str | None) -> Field:
    title, finer = words.money_title("Extra cost", currency), int(plans[0]["cost"] < 10_000)
    return measure("extra_cost", title, plans, like="cost", finer=finer, signed=True)


def _breakdown(plan: PlanRecord, currency: str | None) -> Table:
    shown = words.as_one_pool(plan)
    parts = [key[5:] for key in shown if key.startswith("cost_") and key not in ("cost_margin95", "cost_per_box")]
    lines = [(words.GROUPS.get(part, part), shown[f"cost_{part}"], shown.get(f"kwh_{part}")) for part in parts]
    rows = [
        {"part": part, "cost": cost, "kwh": kwh, "share": cost / plan["cost"] if plan["cost"] else None}
        for part, cost, kwh in (*lines, ("total", plan["cost"], plan.get("kwh")))
    ]
    fields = [
        Field("part", Column("Pays for")),
        measure("cost", words.money_title("Cost", currency), [plan]),
        common.share("share", "Share"),
        measure("kwh", "kWh", [plan]),
    ]
    note = f"{words.figure(plan['kwh_per_box'], 3)} kWh a box" if "kwh" in plan else ""
    note += f"; {words.figure(plan['co2_kg'])} kg of CO2 in all" if "co2_kg" in plan else ""
    return common.record_table("Cost breakdown", "What the cost pays for", fields, rows, note and f"{note}.")


def _frontier(result: SolveResult) -> Iterator[Block]:
    points, currency = result.frontier, result.scenario.currency
    if len(points) > 1:
        extra = [
            measure("hours_sooner", "Hours sooner", points, like="hours"),
            _extra_cost(points, currency),
        ]
        note = "Each is the cheapest found by a short search, by its mean hours." * (result.method == "simulation")
        yield common.plan_table("Frontier", "What finishing sooner costs", points, currency, extra, note)
    best, deadline = points[0], result.scenario.workload.deadline
    drawn = [result.without_deadline, *points] if result.without_deadline else points
    labels = [words.short_plan(plan) for plan in drawn]
    yield LineChart(
        "What finishing sooner costs",
        "Time to finish (hours)",
        words.money_title("Cost", currency),
        [Series("cheapest by that time", [p["hours"] for p in drawn], [p["cost"] for p in drawn], labels)],
        best=Series("recommended plan", [best["hours"]], [best["cost"]]),
        deadline=("x", deadline) if deadline and deadline < 2 * best["hours"] else None,
    )


def _plan_sheet(result: SolveResult) -> Table:
    records = result.records()
    keys = ["name", *(key for key in records[0] if key != "name")]
    columns = [Column(key, _DECIMALS.get(type(records[0][key])), fitted=True) for key in keys]
    rows = [
        [str(record[key]).lower() if isinstance(record[key], bool) else cast("Cell", record[key]) for key in keys]
        for record in records
    ]
    return Table("Plans", "The plan records, with the names that CSV and JSON use", columns, rows, media=["workbook"])


def _distribution(stations: list[StationRecord]) -> Iterator[Table]:
    if "queue_length_distribution" in stations[0]:
        columns = [Column("AGVs present", 0), *(Column(words.GROUPS[s["station"]], 2, percent=True) for s in stations)]
        chances = zip(*(station["queue_length_distribution"] for station in stations), strict=True)
        rows = [[count, *row] for count, row in enumerate(chances)]
        yield Table(
            "Queue lengths", "The chance of each number of AGVs at a station", columns, rows, media=["workbook"]
        )


def _cycling(single: CyclingSide, double: CyclingSide, currency: str | None) -> Table:
    sides = [single, double]
    rows: list[Row] = [
        {**side, "label": label + ("" if side["meets_deadline"] else " (late)"), "schedule": words.schedule(side)}
        for label, side in zip(("single", f"{words.plain(100 * double['double_cycling'])}% double"), sides, strict=True)
    ]
    fields = [
        Field("label", Column("Cycling")),
        Field("schedule", Column("Cranes")),
        Field("agvs", Column("AGVs", 0)),
        measure("hours", "Hours", sides),
        measure("cost", words.money_title("Cost", currency), sides),
        measure("empty_driving_hours", "Hours driven empty", sides),
        common.share("empty_driving_share", "Share of driving"),
    ]

    def change(key: Literal["cost", "hours"], less: str, more: str) -> str:
        gap = double[key] - single[key]
        return f"{abs(gap):,.{words.decimals_for([single[key]])}f} {more if gap > 0 else less}"

    cost, hours = words.in_currency(change("cost", "less", "more"), currency), change("hours", "h sooner", "h later")
    note = f"With double cycling the plan costs {cost} and ends {hours}."
    if not all(side["meets_deadline"] for side in sides):
        note += " Where no plan meets the deadline (late), the fastest is shown."
    return common.record_table("Cycling", "What double cycling is worth", fields, rows, note)
