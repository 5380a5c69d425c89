"""The answer of `solve`."""

from collections.abc import Iterator
from typing import Literal, cast

from acterm.output.document import Block, Cell, Column, LineChart, Series, Table, Text
from acterm.output.views import common, words
from acterm.output.views.common import Field, measure
from acterm.planning.obstacles import Obstacle
from acterm.studies.cycling import CyclingSide
from acterm.studies.solve import PricedPlan, SolveResult
from acterm.terminal.records import PlanRecord, Row, StationRecord, figure_of

_DECIMALS: dict[type, int] = {float: 3, int: 0}


def blocks(result: SolveResult) -> Iterator[Block]:
    yield from answer(result)
    if result.plan:
        yield common.station_table(result.stations)
        yield from common.phase_tables(result.phases)
    yield from details(result)


def answer(result: SolveResult) -> Iterator[Text]:
    plan, load = result.plan, result.scenario.workload
    deadline = f"the {words.plain(load.deadline)} h deadline" if load.deadline else ""
    if load.confidence and not result.proven:
        deadline += f" {words.plain(100 * load.confidence)}% of the time"
    if plan is None:
        yield from _no_plan(result, deadline)
        return
    kind = "cheapest plan" if result.proven else "cheapest plan found by simulation"
    yield Text(
        f"The {kind}{deadline and ' that meets '}{deadline} is {words.equipment(plan)}: {words.outcome(plan)}.", "lead"
    )
    pace = f"It moves {words.figure(plan['boxes_per_hour'], 3)} boxes an hour."
    if result.proven:
        count = result.plans_considered
        proof = f" No other of the {count:,} plans {'is on time for' if deadline else 'costs'} less."
        yield Text(pace + proof * (count > 1))
    else:
        share = plan["on_time_probability"]
        risk = "" if share is None else f" It was on time in {words.chance(share, plan['replications'])}."
        yield Text(f"{pace}{risk} These figures come from fresh random numbers; the choice is not proven.")
        if result.too_close_to_call:
            rivals = "; ".join(map(words.short_plan, result.too_close_to_call))
            yield Text(f"The simulation cannot tell it apart from: {rivals}.")
    for side, more in (("upper", "more"), ("lower", "fewer")):
        if limits := [
            words.counted(each["count"], each["group"]) for each in result.at_limits if each["limit"] == side
        ]:
            where = f"the {side} limit of what is available ({words.listed(limits)})"
            yield Text(f"It sits on {where}: allowing {more} may cost less.")
    if free := result.without_deadline:
        yield Text(
            f"The deadline costs {words.figure(plan['cost'] - free['cost'], 3)}: without it, {words.short_plan(free)} "
            f"would take {words.outcome(free)}."
        )


def _no_plan(result: SolveResult, deadline: str) -> Iterator[Text]:
    fastest = result.fastest
    share = fastest.get("on_time_probability")
    risk = "" if share is None else f" and was on time in {words.chance(share, fastest['replications'])}"
    yield Text(
        f"No plan {'meets' if result.proven else 'was found to meet'} {deadline}. "
        f"The fastest, {words.equipment(fastest)}, takes {words.estimate(fastest, 'hours', ' h')}{risk}.",
        "lead",
    )
    short = [each for each in result.obstacles if each["at_least"] > each["available"]]
    for each in short:
        yield Text(
            f"In the way: {_limit_key(each)} is {each['available']}, and the work needs at least "
            f"{words.counted(each['at_least'], each['group'])} even if nothing ever waits."
        )
    if mends := [f"{_limit_key(each)} to {each['enough_alone']}" for each in result.obstacles if each["enough_alone"]]:
        yield Text(f"To meet it, raise {words.listed(mends, 'or')}.")
    else:
        first = "" if short else f" The one most in the way is {_limit_key(result.obstacles[0])}."
        yield Text(f"Raising any one limit is not enough: raise several, or allow more time.{first}")


def _limit_key(obstacle: Obstacle) -> str:
    return "agvs.charging.chargers" if obstacle["group"] == "chargers" else f"{obstacle['group']}.available"


def details(result: SolveResult) -> Iterator[Block]:
    if plan := result.plan:
        yield _breakdown(plan)
        if result.alternatives:
            others: list[PricedPlan] = [
                {**each, "extra_cost": each["cost"] - plan["cost"]} for each in result.alternatives
            ]
            extra = measure("extra_cost", "Extra cost", others, like="cost", finer=1, signed=True)
            yield common.plan_table("Alternatives", "Next-cheapest plans", others, [extra])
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
        yield _cycling(result.cycling["single"], result.cycling["double"])


def _breakdown(plan: PlanRecord) -> Table:
    parts = [
        key.removeprefix("cost_")
        for key in plan
        if key.startswith("cost_") and key not in ("cost_margin95", "cost_per_box")
    ]
    lines = [(words.GROUPS.get(p, p), figure_of(plan, f"cost_{p}") or 0.0, plan.get(f"kwh_{p}")) for p in parts]
    rows = [
        {"part": part, "cost": cost, "kwh": kwh, "share": cost / plan["cost"] if plan["cost"] else None}
        for part, cost, kwh in (*lines, ("total", plan["cost"], plan.get("kwh")))
    ]
    fields = [
        Field("part", Column("Pays for")),
        measure("cost", "Cost", [plan]),
        common.share("share", "Share"),
        measure("kwh", "kWh", [plan]),
    ]
    note = f"{words.figure(plan['kwh_per_box'], 3)} kWh a box" if "kwh" in plan else ""
    note += f"; {words.figure(plan['co2_kg'])} kg of CO2 in all" if "co2_kg" in plan else ""
    return common.record_table("Cost breakdown", "What the cost pays for", fields, rows, note and f"{note}.")


def _frontier(result: SolveResult) -> Iterator[Block]:
    points = result.frontier
    if len(points) > 1:
        extra = [
            measure("hours_sooner", "Hours sooner", points, like="hours"),
            measure("extra_cost", "Extra cost", points, like="cost", finer=1, signed=True),
        ]
        note = "" if result.proven else "Each is the cheapest of a few likely plans, simulated."
        yield common.plan_table("Frontier", "What finishing sooner costs", points, extra, note)
    best, deadline = points[0], result.scenario.workload.deadline
    drawn = [result.without_deadline, *points] if result.without_deadline else points
    labels = [words.short_plan(plan) for plan in drawn]
    yield LineChart(
        "What finishing sooner costs",
        "Time to finish (hours)",
        "Cost (scenario's currency)",
        [Series("cheapest by that time", [p["hours"] for p in drawn], [p["cost"] for p in drawn], labels)],
        best=Series("recommended plan", [best["hours"]], [best["cost"]]),
        deadline=("x", deadline) if deadline and deadline < 2 * best["hours"] else None,
    )


def _plan_sheet(result: SolveResult) -> Table:
    records = result.records()
    keys = ["name", *(key for key in records[0] if key != "name")]
    columns = [Column(key, _DECIMALS.get(type(records[0][key]))) for key in keys]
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


def _cycling(single: CyclingSide, double: CyclingSide) -> Table:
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
        measure("cost", "Cost", sides),
        measure("empty_driving_hours", "Empty driving, h", sides),
        common.share("empty_driving_share", "Share empty"),
    ]

    def change(key: Literal["cost", "hours"], less: str, more: str, unit: str = "") -> Cell:
        gap = double[key] - single[key]
        return f"{abs(gap):.{words.decimals_for([single[key]])}f}{unit} {more if gap > 0 else less}"

    cost, hours = change("cost", "less", "more"), change("hours", "sooner", "later", " h")
    note = f"With double cycling the plan costs {cost} and ends {hours}."
    if not all(side["meets_deadline"] for side in sides):
        note += " Where no plan meets the deadline (late), the fastest is shown."
    return common.record_table("Cycling", "What double cycling is worth", fields, rows, note)
