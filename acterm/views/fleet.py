"""The answer of `fleet`: a first page that decides, then the charts and tables behind it."""

from collections.abc import Iterator

from acterm.output.document import Block, Framing, Text, Tiles
from acterm.scenario.model import Quay
from acterm.studies.fleet import FleetResult
from acterm.terminal.plan import Plan
from acterm.views import fit_range, fleet_charts, fleet_tables, what_was_read, words
from acterm.views.assumptions import of_the_quay, of_the_years
from acterm.views.common import method_name
from acterm.views.fleet_words import (
    IN_THE_WAY,
    counted,
    day,
    obstacle_sentence,
    percent,
    service,
    service_level,
    short_service,
)

_MOST_NAMED = 3


def blocks(result: FleetResult) -> Iterator[Block]:
    yield _framing(result)
    yield Text(lead(result), "lead")
    yield _tiles(result)
    yield from (Text(text, label=label) for label, text in _points(result) if text)
    yield from what_was_read.blocks(result.read)
    yield from fleet_charts.berths(result)
    yield from fleet_charts.real_stays(result)
    yield from fleet_tables.short_promises(result)
    yield from fleet_tables.service_levels(result)
    yield from fleet_charts.service_levels(result)
    yield from fleet_tables.key_calls(result)
    yield from fleet_tables.late_calls(result)
    yield fleet_tables.equipment(result)
    yield fleet_tables.measures(result.shown)
    yield from fleet_tables.alternatives(result)
    yield from fleet_tables.all_calls(result)


def lead(result: FleetResult) -> str:
    plan, level = result.shown, service_level(result.measure, result.level)
    if result.plan is None:
        groups = [each["group"] for each in result.obstacles]
        short = f"too few {words.groups([group for group in groups if group not in IN_THE_WAY])}"
        causes = dict.fromkeys(IN_THE_WAY.get(group, short) for group in groups)
        reason = f" In the way: {'; '.join(causes)}." if causes else ""
        return f"No equipment {'reaches' if result.proven else 'was found that reaches'} {level}.{reason}"
    if result.plans_considered == 1:
        outcome = "meets" if plan["meets_service_level"] else "misses"
        return f"With {words.equipment(plan)}, {service(result, plan)}. That {outcome} the service level of {level}."
    how = " by simulation" if result.method == "simulation" else " by an approximate formula" * result.approximate
    found = "" if result.proven else f" found{how}"
    level += f" in {result.year}" * bool(result.year)
    return f"The cheapest equipment{found} for {level} is {words.equipment(plan)}. With it, {service(result, plan)}."


def _tiles(result: FleetResult) -> Tiles:
    plan, currency = result.shown, result.scenario.currency
    share, whose = plan["on_time_share"], ", the best found" * (result.plan is None)
    served = (percent(plan["waiting_ratio"]), f"waiting for each hour of service{whose}")
    if share is not None:
        served = (percent(share), f"of calls on time{whose}")
    elif "mean_stay_hours" in plan:
        served = (f"{plan['mean_stay_hours']:,.1f} h", f"mean stay, beside a real {result.level:,.1f} h{whose}")
    space = "quay's length and time" if "quay_occupancy" in plan else "berths' time"
    return Tiles(
        [
            (words.money(plan["cost"], currency), f"in all, {words.money(plan['cost_per_box'], currency)} a box"),
            served,
            (percent(plan.get("quay_occupancy", plan["berth_occupancy"])), f"of the {space} is taken"),
            (
                words.figure(plan["berth_productivity"], 3),
                f"boxes an hour at the berth, with {plan['crane_intensity']:.1f} cranes",
            ),
        ]
    )


def _points(result: FleetResult) -> Iterator[tuple[str, str]]:
    if result.plan is None:
        yield "What is in the way", " ".join(_in_the_way(result))
        yield "The best that was found", f"With {words.equipment(result.shown)}, {service(result, result.shown)}."
    if varied := result.under_spread:
        yield (
            "If calls do not go as listed",
            (
                f"Nothing varies in this plan's calls. With arrivals off by about "
                f"{words.duration(varied['arrival_spread_hours'])} and a pace that differs by "
                f"{percent(varied['call_spread'])}, it gives {short_service(varied)}. To plan for that, add "
                f"--set quay.arrival_spread={varied['arrival_spread_hours']:g}h "
                f"--set quay.call_spread={percent(varied['call_spread'])}."
            ),
        )
    if result.fit_range:
        yield (
            fit_range.LABEL,
            fit_range.of_a_fleet(result.fit_range, result.shown["agvs"]),
        )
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
    lower = [each for each in result.service_levels if each["plan"] and (each["extra_cost"] or 0) < 0]
    if lower and (cheaper := lower[-1]["plan"]):
        yield (
            f"Settling for {service_level(result.measure, lower[-1]['level'])} would save "
            f"{words.money(plan['cost'] - cheaper['cost'], currency, 3)}, with {words.short_plan(cheaper)}."
        )
    elif result.plan and result.plans_considered > 1 and not result.without_service_level:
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
        yield "The calls are simulated box by box."
    elif result.approximate:
        yield "The speed of the work is approximate: use --method simulation before buying."
    if runs := result.shown.get("replications"):
        yield f"Figures are means over {runs:,} replications."


def _what_sets_it(result: FleetResult) -> Iterator[str]:
    for call in [each for each in result.key_calls if each["needs"]][:1]:
        others = call["alongside"]
        company = words.listed(others) if len(others) <= _MOST_NAMED else "several other vessels"
        kinds = words.listed([words.GROUPS[key].removesuffix("s") for key in call["needs"]], "or")
        less = "unit less of any kind" if len(call["needs"]) == len(Plan._fields) else f"{kinds} less"
        harm = "be late" + " more often" * ("replications" in result.shown)
        yield f"Above all {call['vessel']}, on {day(call['arrival'])}{f', in port with {company}' * bool(others)}."
        yield f"With one {less}, it would {harm if result.measure == 'on_time' else 'take longer'}."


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
    if not berths and "quay_occupancy" not in result.shown:
        return f"{text} As listed, they need {counted(max(stay['berth'] for stay in result.timetable), 'berth')}."
    if (
        berths
        and (booked := result.most_booked or 0) > berths
        and all(each["group"] != "berths" for each in result.obstacles)
    ):
        return f"{text} The list books up to {booked:,} vessels at once on {counted(berths, 'berth')}."
    return text


def _in_the_way(result: FleetResult) -> Iterator[str]:
    """Kinds of equipment of which more is not enough share one sentence."""
    vain = [each for each in result.obstacles if each["group"] not in IN_THE_WAY and not each["enough_alone"]]
    vain = vain if len(vain) > 1 else []
    yield from (
        obstacle_sentence(each, result.most_booked, result.shown) for each in result.obstacles if each not in vain
    )
    if vain:
        yield f"There can be at most {words.listed([words.counted(o['available'] or 0, o['group']) for o in vain])}."
    if together := result.enough_together:
        changes = " ".join(f"--set {key}={count}" for key, count in together.items())
        yield f"More of one kind of equipment was not enough, but more of all would be ({changes})."
    elif not any(each["enough_alone"] for each in result.obstacles):
        yield "Raising any one limit was not enough: raise several, move calls, or promise less."


def _framing(result: FleetResult) -> Framing:
    runs = result.shown.get("replications")
    method = method_name(result.method, result.approximate)
    if runs and result.method != "simulation":
        method = f"speed of work {method}; arrivals simulated {runs:,} times"
    facts = [("calls", result.source), *((f"column of {name}", header) for name, header in result.columns.items())]
    seed = "" if result.seed is None else f" with seed {result.seed}"
    return Framing(method + seed, [*(of_the_years(result) if result.year else ()), *of_the_quay(result)], facts)
