"""The answer of `fleet`: a first page that decides, then the charts and tables behind it."""

from collections.abc import Iterator

from acterm.berths.records import Obstacle
from acterm.output.document import Block, Framing, Text, Tiles
from acterm.output.views import fleet_charts, fleet_tables, what_was_read, words
from acterm.output.views.assumptions import of_the_terminal
from acterm.output.views.common import method_name
from acterm.output.views.fleet_words import counted, day, percent, service, service_level, short_service
from acterm.scenario.model import Quay
from acterm.studies.fleet import FleetResult
from acterm.terminal.plan import Plan

_MOST_NAMED = 3
_IN_THE_WAY = {
    "berths": "the berths",
    "promises": "promises too short for their boxes",
    "cranes_per_call": "the limit of cranes on one vessel",
}


def blocks(result: FleetResult) -> Iterator[Block]:
    yield _framing(result)
    yield Text(lead(result), "lead")
    yield _tiles(result)
    yield from (Text(text, label=label) for label, text in _points(result) if text)
    yield from what_was_read.blocks(result.read)
    yield from fleet_charts.berths(result)
    yield from fleet_tables.short_promises(result)
    yield from fleet_tables.service_levels(result)
    yield from fleet_charts.service_levels(result)
    yield from fleet_tables.key_calls(result)
    yield from fleet_tables.late_calls(result)
    yield fleet_tables.equipment(result)
    yield fleet_tables.measures(result)
    yield from fleet_tables.alternatives(result)
    yield from fleet_tables.all_calls(result)


def lead(result: FleetResult) -> str:
    plan, level = result.shown, service_level(result.measure, result.level)
    if result.plan is None:
        groups = [each["group"] for each in result.obstacles]
        short = f"too few {words.groups([group for group in groups if group not in _IN_THE_WAY])}"
        causes = dict.fromkeys(_IN_THE_WAY.get(group, short) for group in groups)
        reason = f" In the way: {'; '.join(causes)}." if causes else ""
        return f"No equipment {'reaches' if result.proven else 'was found that reaches'} {level}.{reason}"
    if result.plans_considered == 1:
        outcome = "meets" if plan["meets_service_level"] else "misses"
        return f"With {words.equipment(plan)}, {service(result, plan)}. That {outcome} the service level of {level}."
    how = " by simulation" if result.method == "simulation" else " by an approximate formula" * result.approximate
    found = "" if result.proven else f" found{how}"
    return f"The cheapest equipment{found} for {level} is {words.equipment(plan)}. With it, {service(result, plan)}."


def _tiles(result: FleetResult) -> Tiles:
    plan, currency = result.shown, result.scenario.currency
    share, whose = plan["on_time_share"], ", the best found" * (result.plan is None)
    return Tiles(
        [
            (words.money(plan["cost"], currency), f"in all, {words.money(plan['cost_per_box'], currency)} a box"),
            (percent(plan["waiting_ratio"]), f"waiting for each hour of service{whose}")
            if share is None
            else (percent(share), f"of calls on time{whose}"),
            (percent(plan["berth_occupancy"]), "of the berths' time is taken"),
            (words.figure(plan["boxes_per_crane_hour"], 3), "boxes an hour for each quay crane at a vessel"),
        ]
    )


def _points(result: FleetResult) -> Iterator[tuple[str, str]]:
    if result.plan is None:
        yield "What is in the way", " ".join(_in_the_way(result))
        yield "The best that was found", f"With {words.equipment(result.shown)}, {service(result, result.shown)}."
    yield "What it costs", " ".join(_cost(result))
    yield "How sure it is", " ".join(_certainty(result))
    if result.plans_considered > 1:
        yield "What sets the fleet", " ".join(_what_sets_it(result))
    yield "The next step of service", _next_step(result)
    yield "The calls", _the_list(result)


def _cost(result: FleetResult) -> Iterator[str]:
    plan, currency = result.shown, result.scenario.currency
    margin = f" +/- {words.figure(each, 2)}" if (each := plan.get("cost_margin95")) else ""
    hours = plan["period_hours"]
    period = f"{words.figure(hours, 3)} h" if hours < 48 else f"{words.figure(hours / 24, 2)} days"
    yield (
        f"{'Approximately ' * result.approximate}{words.money(plan['cost'], currency)}{margin} over {period}, "
        f"or {words.money(plan['cost_per_box'], currency)} a box."
    )
    if free := result.without_service_level:
        extra = words.money(plan["cost"] - free["cost"], currency, 3)
        yield (
            f"Of that, {extra} buys the service level: the cheapest equipment of all, {words.short_plan(free)}, "
            f"gives {short_service(free)}."
        )
    elif result.plan and result.plans_considered > 1:
        yield "The service level adds nothing: no cheaper plan was found, however poor its service."
    if result.at_limits:
        yield f"The plan takes all the {words.groups(result.at_limits)} available: allowing more may cost less."


def _certainty(result: FleetResult) -> Iterator[str]:
    considered, tried = result.plans_considered, result.plans_tried
    if considered > 1 and result.proven:
        which = "No other" if result.plan else "None"
        yield f"{which} of the {considered:,} plans reaches the service level{' for less' * bool(result.plan)}."
    elif considered > 1:
        which = f"all {considered:,}" if tried == considered else f"the {tried:,} likeliest of {considered:,}"
        chance = ": chance may put a close rival first" * (result.seed is not None)
        yield f"This is the best of {which} plans. The choice is not proven{chance}."
    if result.method == "simulation":
        yield "The speed of the work is simulated."
    elif result.approximate:
        yield "The speed of the work is approximate: simulate it before buying."
    if runs := result.shown.get("replications"):
        yield f"Figures are means over {runs:,} replications in which vessels arrive off their listed times."
    else:
        close = sum(bool(stay["on_time"]) and (stay["due"] or 0) - stay["left"] < 1 for stay in result.timetable)
        narrowly = f", which leaves {counted(close, 'call')} with under an hour to spare" * bool(close)
        yield f"Every vessel is taken to arrive as listed{narrowly}."


def _what_sets_it(result: FleetResult) -> Iterator[str]:
    for call in [each for each in result.key_calls if each["needs"]][:1]:
        others = call["alongside"]
        company = words.listed(others) if len(others) <= _MOST_NAMED else "several other vessels"
        kinds = words.listed([words.GROUPS[key].removesuffix("s") for key in call["needs"]], "or")
        less = "unit less of any kind" if len(call["needs"]) == len(Plan._fields) else f"{kinds} less"
        harm = "be late" + " more often" * ("replications" in result.shown)
        yield f"Above all {call['vessel']}, on {day(call['arrival'])}{f', in port with {company}' * bool(others)}."
        yield f"With one {less}, it would {harm if result.measure == 'on_time' else 'wait longer'}."


def _next_step(result: FleetResult) -> str:
    """The first stricter level that needs other equipment."""
    if result.plan is None:
        return ""
    levels = result.service_levels
    place = next((i for i, each in enumerate(levels) if each["level"] == result.level), len(levels))
    for step in levels[place + 1 :]:
        level = service_level(step["measure"], step["level"])
        if step["plan"] is None:
            return f"No equipment {'reaches' if step['proven'] else 'was found that reaches'} {level}."
        if extra := step["extra_cost"]:
            more = words.money(extra, result.scenario.currency, 3)
            share = f" ({percent(extra / result.plan['cost'])})" if result.plan["cost"] else ""
            return f"{level[0].upper()}{level[1:]} would cost {more} more{share}, with {words.equipment(step['plan'])}."
    return ""


def _the_list(result: FleetResult) -> str:
    calls, berths = result.calls, (result.scenario.quay or Quay()).berths
    boxes = round(sum(call["imports"] + call["exports"] for call in calls))
    days = " to ".join(dict.fromkeys(day(call["arrival"]) for call in (calls[0], calls[-1])))
    shifts = " (shifts included)" * ("shifts" in result.columns)
    text = f"{counted(len(calls), 'call')} with {boxes:,} box{'es' * (boxes != 1)}{shifts}, arriving {days}."
    if not berths:
        return f"{text} As listed, they need {counted(max(stay['berth'] for stay in result.timetable), 'berth')}."
    if (booked := result.most_booked or 0) > berths and all(each["group"] != "berths" for each in result.obstacles):
        return f"{text} The list books up to {booked:,} vessels at once on {counted(berths, 'berth')}."
    return text


def _in_the_way(result: FleetResult) -> Iterator[str]:
    """Kinds of equipment of which more is not enough share one sentence."""
    vain = [each for each in result.obstacles if each["group"] not in _IN_THE_WAY and not each["enough_alone"]]
    vain = vain if len(vain) > 1 else []
    yield from (_obstacle(result, each) for each in result.obstacles if each not in vain)
    if vain:
        yield f"There can be at most {words.listed([words.counted(o['available'] or 0, o['group']) for o in vain])}."
    if together := result.enough_together:
        changes = " ".join(f"--set {key}={count}" for key, count in together.items())
        yield f"More of one kind of equipment was not enough, but more of all would be ({changes})."
    elif not any(each["enough_alone"] for each in result.obstacles):
        yield "Raising any one limit was not enough: raise several, move calls, or promise less."


def _obstacle(result: FleetResult, obstacle: Obstacle) -> str:
    group, available, enough = obstacle["group"], obstacle["available"] or 0, obstacle["enough_alone"]
    if calls := obstacle.get("calls"):
        worst = sorted(calls, key=lambda call: call["promised_hours"] - call["least_hours"])[:_MOST_NAMED]
        examples = "; ".join(
            f"{call['vessel']} is promised {words.duration(call['promised_hours'])} "
            f"and needs {words.saving(call['least_hours'] - call['promised_hours'])} more"
            for call in worst
        )
        count = "One promise is" if len(calls) == 1 else f"{len(calls):,} promises are"
        return f"{count} too short even with all the equipment that a vessel can use and no other in port: {examples}."
    if group == "berths":
        booked = result.most_booked or 0
        fact = f"The list books up to {booked:,} vessels at once on" if booked > available else "Vessels queue for"
        start = f"{fact} {counted(available, 'berth')}"
    elif group == "cranes_per_call":
        start = f"A vessel takes at most {words.counted(available, 'quay_cranes')}"
    else:
        start = f"There can be at most {words.counted(available, group)}"
    if enough:
        return f"{start}, and {enough:,} would be enough (--set {obstacle['key']}={enough})."
    assert obstacle["if_lifted"]
    if (lifted := short_service(obstacle["if_lifted"])) == short_service(result.shown):
        return f"{start}, but even many more would leave it at {lifted}."
    return f"{start}, and many more would give {lifted}."


def _framing(result: FleetResult) -> Framing:
    runs = result.shown.get("replications")
    method = method_name(result.method, result.approximate)
    if runs:
        method = f"speed of work {method}; arrivals simulated {runs:,} times"
    facts = [("calls", result.source), *((f"column of {name}", header) for name, header in result.columns.items())]
    seed = "" if result.seed is None else f" with seed {result.seed}"
    return Framing(method + seed, list(_assumptions(result)), facts)


def _assumptions(result: FleetResult) -> Iterator[str]:
    yield (
        "Vessels take berths in order of arrival. Quay cranes go to the berthed vessels in that order, each up to what "
        "it takes, and move at once when one is done. All vessels share the yard cranes and the AGVs."
    )
    yield (
        "A vessel discharges, then double cycles, then loads. It works at its cranes' share of the long-run rate at "
        "which all the quay cranes at work would do its phase. A single call can be earlier or later than that, and "
        "only the setup time allows for starting and finishing it."
    )
    yield (
        "A vessel waits while it has no berth, and while it is ready at a berth and has no crane. It is on time if it "
        "leaves within its promised stay of its real arrival. The calls' boxes are the workload; shifts count half as "
        "imports and half as exports."
    )
    yield (
        "Equipment is owned: all of it is paid from the first arrival to the last departure, promised or real. Any "
        "berth cost is paid for each vessel's hours in port, waiting included. "
        f"Costs are in {result.scenario.currency or 'the currency of the prices given'}."
    )
    yield from of_the_terminal(result.scenario)
    if result.method == "simulation":
        yield (
            "Rates are simulated, with times that vary at random by the stated cv. Another seed gives slightly "
            "different rates, and no +/- includes that."
        )
    else:
        yield "By formula, crane times vary at random by as much as they are long; steadier cranes need fewer AGVs."
    if "replications" in result.shown:
        yield "Vessels arrive off their listed times by a normal amount; +/- is the 95% confidence interval of a mean."
    yield "Dispatching by vessel, quay length, tides and yard space are left out."
