"""The answer of `fleet`, in words. Its tables and charts are in `fleet_figures`."""

from collections.abc import Iterator

from acterm.berths.records import FleetRecord, Obstacle, Service
from acterm.output.document import Block, Framing, Text
from acterm.output.views import fleet_figures as figures
from acterm.output.views import words
from acterm.output.views.common import method_line
from acterm.output.views.fleet_figures import day, percent, service_level
from acterm.scenario.model import Quay
from acterm.studies.fleet import FleetResult

_MOST_NAMED = 3


def blocks(result: FleetResult) -> Iterator[Block]:
    yield _framing(result)
    yield from answer(result)
    yield from figures.berth_charts(result)
    yield from figures.obstacle_tables(result)
    yield from figures.service_levels(result)
    yield from figures.key_calls(result)
    yield from figures.late_calls(result)
    yield figures.equipment(result)
    yield from figures.alternatives(result)
    yield figures.all_calls(result)


def answer(result: FleetResult) -> Iterator[Text]:
    plan, calls, currency = result.shown, result.calls, result.scenario.currency
    level = service_level(result.measure, result.level)
    cost = f"{words.money(plan['cost'], currency)}, or {words.money(plan['cost_per_box'], currency, 3)} a box"
    if result.plan is None:
        yield Text(verdict(result), "lead")
        yield Text(
            f"The best that can be done is {words.equipment(plan)}: {_service(result, plan)}, at a cost of {cost}. "
            "That is the plan shown here."
        )
        yield from (Text(_obstacle(result, each)) for each in result.obstacles)
        if not any(each["enough_alone"] for each in result.obstacles):
            yield Text("Raising any one limit is not enough: raise several, move calls, or promise less.")
    elif result.plans_considered == 1:
        outcome = "meets" if plan["meets_service_level"] else "misses"
        yield Text(f"With {words.equipment(plan)}, {_service(result, plan)}. It costs {cost}.", "lead")
        yield Text(f"That {outcome} the service level of {level}.")
    else:
        found = "" if result.proven else " found"
        yield Text(f"The cheapest equipment{found} for {level} is {words.equipment(plan)}. It costs {cost}.", "lead")
        yield Text(f"With it, {_service(result, plan)}. {_proof(result)}")
        if (free := result.without_service_level) is None:
            yield Text("The service level adds nothing to the cost: no cheaper plan was found at any level.")
        else:
            extra = words.money(plan["cost"] - free["cost"], currency, 3)
            yield Text(f"The service level costs {extra}: with no regard to it, {words.short_plan(free)} is cheapest.")
        if result.at_limits:
            yield Text(f"It takes all the {words.groups(result.at_limits)} available: allowing more may cost less.")
    boxes = sum(call["imports"] + call["exports"] for call in calls)
    yield Text(
        f"The list has {len(calls):,} call{'s' * (len(calls) > 1)} and {boxes:,.0f} boxes, from "
        f"{day(calls[0]['arrival'])}. Equipment is paid for {words.figure(plan['period_hours'], 3)} h, in which the "
        f"{_berths(result)} {percent(plan['berth_occupancy'])} occupied."
    )


def verdict(result: FleetResult) -> str:
    """That no plan will do, and why, in one line."""
    names = {"promises": "promises too short for their boxes", "cranes_per_call": "the limit of cranes on one vessel"}
    causes = [
        names.get(group) or ("the berths" if group == "berths" else f"the number of {words.GROUPS[group]}")
        for group in (each["group"] for each in result.obstacles)
    ]
    level = service_level(result.measure, result.level)
    reason = f" In the way: {words.listed(causes)}." if causes else ""
    return f"No equipment {'reaches' if result.proven else 'was found that reaches'} {level}.{reason}"


def _berths(result: FleetResult) -> str:
    quay = result.scenario.quay or Quay()
    if quay.berths:
        return f"{quay.berths} berths are" if quay.berths > 1 else "one berth is"
    return "berths that it needs are"


def _service(result: FleetResult, plan: FleetRecord) -> str:
    share, margin = plan["on_time_share"], plan.get("on_time_share_margin95")
    if share is None:
        spread = f" +/- {percent(plan['waiting_ratio_margin95'])}" if "replications" in plan else ""
        return f"vessels wait {percent(plan['waiting_ratio'])}{spread} as long as they are served"
    if margin is not None:
        runs = f"{plan['replications']:,} replications of the arrivals"
        return f"{percent(share)} +/- {percent(margin)} of calls leave on time, over {runs}"
    promised = sum(call["on_time"] is not None for call in result.calls)
    return f"{round(share * promised):,} of {promised:,} calls leave on time ({percent(share)})"


def _proof(result: FleetResult) -> str:
    considered, tried = f"{result.plans_considered:,}", f"{result.plans_tried:,}"
    if result.proven:
        return f"No other of the {considered} plans does so for less."
    which = f"all {considered} plans" if tried == considered else f"the {tried} likeliest of {considered} plans"
    if result.method == "simulation":
        return f"It is the best of {which}, by simulated rates; chance may put a close rival first."
    if result.approximate:
        return f"It is the best of {which}, by approximate rates: simulate it before buying."
    if result.seed is not None:
        return f"It is the best of {which} on those arrivals; chance may put a close rival first."
    return f"It is the best of {which}. The choice is not proven, because more equipment does not help every call."


def _lifted(service: Service | None) -> str:
    assert service
    share = service["on_time_share"]
    return f"a waiting ratio of {percent(service['waiting_ratio'])}" if share is None else f"{percent(share)} on time"


def _obstacle(result: FleetResult, obstacle: Obstacle) -> str:
    group, available, enough = obstacle["group"], obstacle["available"], obstacle["enough_alone"]
    if calls := obstacle.get("calls"):
        worst = sorted(calls, key=lambda call: call["promised_hours"] - call["least_hours"])[:_MOST_NAMED]
        examples = "; ".join(
            f"{call['vessel']} is promised {call['promised_hours']:,.1f} h and needs {call['least_hours']:,.1f} h"
            for call in worst
        )
        count = "One promise is" if len(calls) == 1 else f"{len(calls):,} promises are"
        return f"{count} too short even with all the equipment and no other vessel in port: {examples}."
    booked = obstacle.get("most_booked", 0)
    if group == "berths":
        fact = f"the list books up to {booked} vessels at once on" if booked > (available or 0) else "vessels wait for"
        start = f"The berths are in the way: {fact} {available} berth{'s' * (available != 1)}."
    elif group == "cranes_per_call":
        start = f"A vessel takes at most {words.counted(available or 0, 'quay_cranes')}."
    else:
        start = f"There can be at most {words.counted(available or 0, group)}."
    if enough:
        return f"{start} {enough} would be enough (--set {obstacle['key']}={enough})."
    return f"{start} Many more would give {_lifted(obstacle['if_lifted'])}."


def _framing(result: FleetResult) -> Framing:
    assumptions = [
        "Vessels take berths in order of arrival. Quay cranes go to the berthed vessels in that order, each up to what "
        "it takes, and move at once when one is done. All vessels share the yard cranes and the AGVs.",
        "A vessel discharges, then double cycles, then loads. It works at its cranes' share of the long-run rate at "
        "which all the quay cranes at work would do its phase. A single call can be earlier or later than that.",
        "A vessel waits while it has no berth, and while it is ready at a berth and has no crane. It is on time if it "
        "leaves within its promised stay of its real arrival. Shifts count half as imports and half as exports.",
        "Equipment is owned: all of it is paid from the first arrival to the last departure, promised or real. Any "
        "berth cost is paid for each vessel's hours in port, waiting included.",
        "Dispatching by vessel, quay length, tides and yard space are left out.",
    ]
    if result.method == "simulation":
        assumptions.append("Rates are simulated, with the stated variation of times. Their own error is in no +/-.")
    else:
        assumptions.append("Crane times vary by as much as they are long (exponential); steadier ones need fewer AGVs.")
    runs = result.shown.get("replications")
    if runs:
        assumptions.append("Vessels arrive off their listed times by a normal amount; +/- is a 95% interval of a mean.")
    facts = [("calls", result.source), *((f"column of {name}", header) for name, header in result.columns.items())]
    repeated = f"; {runs:,} replications of the arrivals" if runs else ""
    return Framing(method_line(result) + repeated, assumptions, facts)
