"""The answer of `solve`."""

from collections.abc import Iterator
from typing import Literal, cast

from acterm.errors import listed
from acterm.output.document import Block, Cell, Column, Document, LineChart, Series, Table, Text, fixed
from acterm.planning.obstacles import Obstacle
from acterm.studies.solve import SolveResult
from acterm.studies.steps.cycling import CyclingSide
from acterm.studies.steps.result import Result, difference
from acterm.terminal.records import PlanRecord, StationRecord
from acterm.views import certainty, notation, plan_tables
from acterm.views.catalogue import Key, record_table, stated
from acterm.views.frame import framed
from acterm.views.wording import Wording

_DECIMALS: dict[type, int] = {float: 2, int: 0}


def document(result: SolveResult) -> Document:
    return framed(result, lambda: blocks(result))


def blocks(result: SolveResult) -> Iterator[Block]:
    say = Wording(result.scenario)
    yield Text(lead(result), "lead")
    yield from fit_range(result)
    yield from remarks(say, result)
    if result.plan:
        yield plan_tables.stations(say, "Stations", "Stations", result.stations)
        yield from plan_tables.phases(say, result.phases)
    yield from details(say, result)


def outcome(say: Wording, plan: PlanRecord) -> str:
    about = "approximately " if plan.get("approximate") else ""
    return f"{about}{stated(say, plan, 'hours')} at a cost of {stated(say, plan, 'cost')}"


def lead(result: SolveResult) -> str:
    say, load, simulated = Wording(result.scenario), result.scenario.workload, result.method == "simulation"
    deadline = f"the {notation.duration(load.deadline)} deadline" if load.deadline else ""
    if load.confidence and simulated:
        deadline += f" {notation.percent_as_given(load.confidence)} of the time"
    plan = result.plan or result.fastest
    share = plan.get("on_time_probability")
    on_time = "" if share is None else f"was on time in {certainty.of_simulated_calls(share, plan['replications'])}"
    if result.plan is None:
        about = "approximately " if result.approximate else ""
        return (
            f"No plan {'meets' if result.proven else 'was found to meet'} {deadline}. The fastest, "
            f"{say.equipment(plan)}, takes {about}{stated(say, plan, 'hours')}{f' and {on_time}' if on_time else ''}."
        )
    subject = "The cheapest plan"
    if not result.proven:
        subject += " found by simulation" if simulated else " by an approximate formula"
    if deadline:
        subject += f" that meets {deadline}"
        if share is None or (share < 1 and not load.confidence):
            subject += " on average"
    return f"{subject} is {say.equipment(plan)}: {outcome(say, plan)}.{f' It {on_time}.' if on_time else ''}"


def fit_range(result: SolveResult) -> Iterator[Text]:
    if result.plan:
        goal = "to meet the deadline" if result.scenario.workload.deadline else "for the least cost"
        hours = "This plan would take {} h"
        yield from certainty.fleet_between_fits(result, result.fit_range, result.plan["agvs"], goal, hours)


def charging_owed(plan: PlanRecord, result: Result) -> Iterator[Text]:
    """Unless a caution has said it."""
    if (hours := plan.get("charging_owed_hours")) and not any("still owed" in each for each in result.cautions):
        yield Text(f"When the call ends, {notation.number(hours, 2)} charger-hours of charging are still owed.")


def remarks(say: Wording, result: SolveResult, plainly: bool = False) -> Iterator[Text]:
    """`plainly` is for readers who do not know the scenario's keys."""
    plan = result.plan
    if plan is None:
        yield from map(Text, in_the_way(say, result, plainly))
        return
    pace = f"It moves {stated(say, plan, 'boxes_per_hour')} boxes an hour."
    if result.method == "simulation":
        yield Text(f"{pace} These figures come from fresh random numbers; the choice is not proven.")
        yield from charging_owed(plan, result)
        if result.too_close_to_call:
            rivals = "; ".join(map(say.short_plan, result.too_close_to_call))
            yield Text(f"The simulation cannot tell it apart from: {rivals}.")
    elif result.proven and (count := result.plans_considered) > 1:
        costs = "is on time for" if result.scenario.workload.deadline else "costs"
        yield Text(f"{pace} No other of the {count:,} plans {costs} less.")
    else:
        yield Text(pace)
    for side, more in (("upper", "more"), ("lower", "fewer")):
        if limits := {at["group"]: at["count"] for at in result.at_limits if at["limit"] == side}:
            where = f"the {side} limit of what is available ({say.units(limits)})"
            yield Text(f"It sits on {where}: allowing {more} may cost less.")
    if free := result.without_deadline:
        yield Text(
            f"The deadline costs {say.money(plan['cost'] - free['cost'], 3)}: without it, "
            f"{say.short_plan(free)} would take {outcome(say, free)}."
        )


def in_the_way(say: Wording, result: SolveResult, plainly: bool) -> Iterator[str]:
    def limit(obstacle: Obstacle) -> str:
        return f"the limit on {say.group(obstacle['group'])}" if plainly else obstacle["key"]

    short = [each for each in result.obstacles if each["at_least"] > each["available"]]
    for each in short:
        subject = notation.capitalized(limit(each)) if plainly else f"In the way: {limit(each)}"
        yield (
            f"{subject} is {each['available']:,}, "
            f"and the work needs at least {say.counted(each['at_least'], each['group'])} even if nothing ever waits."
        )
    if mends := [f"{limit(each)} to {each['enough_alone']}" for each in result.obstacles if each["enough_alone"]]:
        yield f"To meet the deadline, raise {listed(mends, 'or')}."
    else:
        first = "" if short else f" The one most in the way is {limit(result.obstacles[0])}."
        yield f"Raising any one limit is not enough: raise several, or allow more time.{first}"


def details(say: Wording, result: SolveResult) -> Iterator[Block]:
    if plan := result.plan:
        charging = result.scenario.agvs.charging
        yield plan_tables.measures(say, plan)
        yield plan_tables.cost(say, "Cost breakdown", plan, charging.chargers if charging else None)
        if others := [{**each, "extra_cost": difference(each["cost"], plan["cost"])} for each in result.alternatives]:
            keys = ["hours", "hours_margin95", "cost", "extra_cost", "cost_per_box", "boxes_per_crane_hour"]
            yield plan_tables.plans(say, "Alternatives", "Next-cheapest plans", others, keys)
        yield from _frontier(say, result)
        yield _plan_sheet(result)
        yield from _distribution(say, result.stations)
    else:
        rows = [{**each, "label": say.group(each["group"])} for each in result.obstacles]
        limits: list[Key] = [("label", "Limit"), "available", "at_least", "enough_alone", "hours_if_lifted"]
        yield record_table(say, "Limits", "Limits, each raised on its own", limits, rows)
    if result.cycling:
        yield _cycling(say, result.cycling["single"], result.cycling["double"])


def _frontier(say: Wording, result: SolveResult) -> Iterator[Block]:
    points, title = result.frontier, "What finishing sooner costs"
    if len(points) > 1:
        keys = ["hours", "hours_margin95", "cost", "hours_sooner", "extra_cost", "cost_per_box"]
        note = "Each is the cheapest found by a short search, by its mean hours."
        yield plan_tables.plans(say, "Frontier", title, points, keys, note if result.method == "simulation" else "")
    best, deadline = points[0], result.scenario.workload.deadline
    drawn = [result.without_deadline, *points] if result.without_deadline else points
    labels = [say.short_plan(plan) for plan in drawn]
    yield LineChart(
        title,
        "Time to finish (hours)",
        say.money_title("Cost"),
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


def _distribution(say: Wording, stations: list[StationRecord]) -> Iterator[Table]:
    if "queue_length_distribution" in stations[0]:
        columns = [Column(f"{notation.capitalized(say.vehicles)} present", 0)]
        columns += [Column(say.group(station["station"]), 2, percent=True) for station in stations]
        chances = zip(*(station["queue_length_distribution"] for station in stations), strict=True)
        rows = [[count, *row] for count, row in enumerate(chances)]
        title = f"The chance of each number of {say.vehicles} at a station"
        yield Table("Queue lengths", title, columns, rows, media=["workbook"])


def _cycling(say: Wording, single: CyclingSide, double: CyclingSide) -> Table:
    sides = {"single": single, f"{notation.percent_as_given(double['double_cycling'])} double": double}
    rows = [{**side, "label": label if side["meets_deadline"] else f"{label} (late)"} for label, side in sides.items()]

    def change(key: Literal["cost", "hours"], less: str, more: str) -> str:
        gap = double[key] - single[key]
        return f"{fixed(abs(gap), notation.decimals_for([single[key]]))} {more if gap > 0 else less}"

    cost, hours = say.in_currency(change("cost", "less", "more")), change("hours", "h sooner", "h later")
    note = f"With double cycling the plan costs {cost} and ends {hours}."
    if not (single["meets_deadline"] and double["meets_deadline"]):
        note += " Where no plan meets the deadline (late), the fastest is shown."
    keys = ["hours", "cost", "empty_driving_hours", "empty_driving_share"]
    return plan_tables.plans(say, "Cycling", "What double cycling is worth", rows, keys, note, ("label", "Cycling"))
