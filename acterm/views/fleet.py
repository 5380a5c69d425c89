"""The answer of `fleet`: a first page that decides, then the charts and tables behind it."""

from collections.abc import Iterator
from statistics import fmean

from acterm.errors import listed
from acterm.output.document import BarChart, Block, Document, Table, Text, Tiles
from acterm.scenario.model import Quay
from acterm.studies.fleet import FleetResult
from acterm.studies.steps.result import difference
from acterm.terminal.plan import Plan
from acterm.views import calls, certainty, notation, plan_tables, service, what_was_read
from acterm.views.assumptions import of_the_quay, of_the_years
from acterm.views.catalogue import stated
from acterm.views.frame import framed, method_name, points
from acterm.views.service import IN_THE_WAY, MEASURES
from acterm.views.wording import Wording

_MOST_NAMED = 3


def document(result: FleetResult) -> Document:
    method = method_name(result.method, result.approximate)
    if (runs := result.shown.get("replications")) and result.method != "simulation":
        method = f"speed of work {method}; arrivals simulated {runs:,} times"
    if result.seed is not None:
        method += f" with seed {result.seed}"
    facts = [("calls", result.source), *((f"column of {name}", header) for name, header in result.columns.items())]
    assumptions = [*(of_the_years(result) if result.year else ()), *of_the_quay(result)]
    return framed(result, lambda: blocks(result), method, assumptions, facts)


def blocks(result: FleetResult) -> Iterator[Block]:
    say, charging = Wording(result.scenario), result.scenario.agvs.charging
    yield Text(lead(result), "lead")
    yield Tiles(list(_tiles(say, result)))
    yield from _points(say, result)
    yield from what_was_read.blocks(result.read)
    yield from calls.berth_charts(say, result)
    yield from calls.real_stays(result)
    yield from service.short_promises(say, result, result.obstacles)
    yield from _service_levels(say, result)
    yield from calls.key_calls(say, result)
    yield from calls.late_calls(say, result)
    yield plan_tables.cost(say, "Equipment", result.shown, charging.chargers if charging else None)
    yield plan_tables.measures(say, result.shown)
    yield from _alternatives(say, result)
    yield from calls.all_calls(say, result)


def lead(result: FleetResult) -> str:
    say, plan = Wording(result.scenario), result.shown
    level, given = service.whole_level(say, result), _service_given(say, result)
    if result.plan is None:
        groups = [each["group"] for each in result.obstacles]
        short = f"too few {say.groups([group for group in groups if group not in IN_THE_WAY])}"
        causes = dict.fromkeys(IN_THE_WAY.get(group, short) for group in groups)
        reason = f" In the way: {'; '.join(causes)}." if causes else ""
        return f"{_none_reaches(level, result.proven)}{reason}"
    if result.plans_considered == 1:
        if plan["overloaded"]:
            return f"{notation.capitalized(say.equipment(plan))} cannot keep up, and miss the service level of {level}."
        if plan.get("fails_confirmation"):
            return (
                f"With {say.equipment(plan)}, {given}. That is too close to call, and does not count as meeting the "
                f"service level of {level}: on a second set of random numbers it misses."
            )
        outcome = "meets" if plan["meets_service_level"] else "misses"
        return f"With {say.equipment(plan)}, {given}. That {outcome} the service level of {level}."
    subject = "The cheapest equipment"
    if not result.proven:
        subject += " found"
        if result.method == "simulation":
            subject += " by simulation"
        elif result.approximate:
            subject += " by an approximate formula"
    if result.year:
        level += f" in {result.year}"
    return f"{subject} for {level} is {say.equipment(plan)}. With it, {given}."


def _none_reaches(level: str, proven: bool) -> str:
    return f"No equipment {'reaches' if proven else 'was found that reaches'} {level}."


def _service_given(say: Wording, result: FleetResult) -> str:
    """A clause, with the 95% margin where there are replications."""
    plan = result.shown
    figure = stated(say, plan, MEASURES[result.measure].key)
    if result.measure == "mean_stay":
        return f"vessels stay {figure} on average, and really stayed {_real_stay(say, result)}"
    if result.measure == "waiting_ratio":
        waiting = f"vessels wait {figure} as long as they are served" if plan["waiting_ratio"] else "no vessel waits"
        if result.most_stay_hours:
            return f"{waiting}, and the mean stay is {stated(say, plan, 'mean_stay_hours')}"
        return waiting
    calls_that_count = "calls whose promises can be kept" if result.short_promises else "calls"
    if "replications" in plan:
        return f"{figure} of {calls_that_count} leave on time"
    excused, share = {call["number"] for call in result.short_promises}, plan["on_time_share"] or 0.0
    promised = sum(call["on_time"] is not None and call["number"] not in excused for call in result.calls)
    if promised == 1:
        return (
            f"the one call {'that counts' if excused else 'with a departure'} leaves {'on time' if share else 'late'}"
        )
    on_time = round(share * promised)
    return f"{on_time:,} of {promised:,} {calls_that_count} {'leaves' if on_time == 1 else 'leave'} on time ({figure})"


def _real_stay(say: Wording, result: FleetResult) -> str:
    return service.amount(say, "mean_stay", fmean(real for call in result.calls if (real := call.get("real_hours"))))


def _tiles(say: Wording, result: FleetResult) -> Iterator[tuple[str, str]]:
    plan = result.shown
    yield say.money(plan["cost"]), f"in all, {say.money(plan['cost_per_box'])} a box"
    meaning = "of calls on time" if result.measure == "on_time" else "waiting for each hour of service"
    if result.measure == "mean_stay":
        meaning = f"mean stay, beside a real {_real_stay(say, result)}"
    figure = stated(say, plan, MEASURES[result.measure].key, with_margin=False)
    yield figure, meaning if result.plan else f"{meaning}, the best found"
    if "quay_occupancy" in plan:
        yield stated(say, plan, "quay_occupancy"), "of the quay's length and time is taken"
    else:
        yield stated(say, plan, "berth_occupancy"), "of the berths' time is taken"
    cranes = stated(say, plan, "crane_intensity")
    yield stated(say, plan, "berth_productivity"), f"boxes an hour at the berth, with {cranes} cranes"


def _points(say: Wording, result: FleetResult) -> Iterator[Text]:
    plan = result.shown
    if result.plan is None:
        yield Text(" ".join(_in_the_way(say, result)), label="What is in the way")
        yield Text(f"With {say.equipment(plan)}, {_service_given(say, result)}.", label="The best that was found")
    yield from service.explained(say, result)
    if varied := result.under_spread:
        hours, pace = varied["arrival_spread_hours"], notation.percent_as_given(varied["call_spread"])
        yield Text(
            f"Nothing varies in this plan's calls. With arrivals off by about {notation.duration(hours)} and a pace "
            f"that differs by {pace}, it gives {service.reached(say, result.measure, varied)}. To plan for that, add "
            f"--set quay.arrival_spread={notation.as_given(hours)}h --set quay.call_spread={pace}.",
            label="If calls do not go as listed",
        )
    in_port = "With this plan, vessels would be in port for {} h in all"
    yield from certainty.fleet_between_fits(result, result.fit_range, plan["agvs"], "for the service level", in_port)
    yield Text(" ".join(_cost(say, result)), label="What it costs")
    yield certainty.how_sure(_search(result), result, plan.get("replications"))
    yield from points(
        [
            ("What sets the fleet", _what_sets_it(say, result)),
            ("The yard", _the_yard(say, result)),
            ("The next step of service", _next_step(say, result)),
            ("The calls", _the_list(result)),
        ]
    )


def _cost(say: Wording, result: FleetResult) -> Iterator[str]:
    plan, hours = result.shown, result.shown["period_hours"]
    period = f"{notation.number(hours, 3)} h" if hours < 48 else f"{notation.number(hours / 24, 2)} days"
    about = "Approximately " if result.approximate else ""
    yield f"{about}{stated(say, plan, 'cost')} over {period}, or {stated(say, plan, 'cost_per_box')} a box."
    lower = [each for each in result.service_levels if each["plan"] and (each["extra_cost"] or 0) < 0]
    if lower and (cheaper := lower[-1]["plan"]):
        yield (
            f"Settling for {service.level(say, result.measure, lower[-1]['level'])} would save "
            f"{say.money(plan['cost'] - cheaper['cost'], 3)}, with {say.short_plan(cheaper)}."
        )
    elif result.plan and result.plans_considered > 1 and not result.without_service_level:
        yield "The service level adds nothing: no cheaper plan was found, however poor its service."
    if result.at_limits:
        yield f"The plan takes all the {say.groups(result.at_limits)} available: allowing more may cost less."


def _search(result: FleetResult) -> Iterator[str]:
    considered, tried = result.plans_considered, result.plans_tried
    if considered == 1:
        return
    if result.proven and result.plan:
        yield f"No other of the {considered:,} plans reaches the service level for less."
    elif result.proven:
        yield f"None of the {considered:,} plans reaches the service level."
    else:
        which = f"all {considered:,}" if tried == considered else f"the {tried:,} likeliest of {considered:,}"
        chance = "" if result.seed is None else ": chance may put a close rival first"
        yield f"This is the best of {which} plans. The choice is not proven{chance}."


def _what_sets_it(say: Wording, result: FleetResult) -> Iterator[str]:
    call = next((each for each in result.key_calls if each["needs"]), None)
    if call is None or result.plans_considered == 1:
        return
    others, company = call["alongside"], ""
    if others:
        company = f", in port with {listed(others) if len(others) <= _MOST_NAMED else 'several other vessels'}"
    yield f"Above all {call['vessel']}, on {notation.date(call['arrival'])}{company}."
    kinds = listed([say.unit(key) for key in call["needs"]], "or")
    less = "unit less of any kind" if len(call["needs"]) == len(Plan._fields) else f"{kinds} less"
    harm = "take longer"
    if result.measure == "on_time":
        harm = "be late more often" if "replications" in result.shown else "be late"
    yield f"With one {less}, it would {harm}."


def _the_yard(say: Wording, result: FleetResult) -> Iterator[str]:
    """Only where it has blocks, or its trucks are asked about."""
    plan = result.shown
    if result.plan and result.plans_considered > 1 and ("blocks" in plan or "truck_wait_minutes" in plan):
        yield {
            "storage": "Storage sets its size: it takes this many blocks to hold a year's boxes for their dwell.",
            "trucks": "The trucks set its size: with fewer yard cranes they would wait too long.",
            "vessels": "The vessels' work sets the yard cranes.",
        }[plan["yard_sized_by"]]
    if landside := plan.get("landside_cranes"):
        yield f"Of the yard cranes, {landside:,} work only the landside."
    if plan.get("truck_wait_minutes") is not None:
        about = "approximately " if plan.get("truck_wait_approximate") else ""
        yield f"In the peak hour a truck waits {about}{stated(say, plan, 'truck_wait_minutes')}."


def _next_step(say: Wording, result: FleetResult) -> Iterator[str]:
    """The first stricter level that needs other equipment."""
    levels = result.service_levels
    place = next((i for i, each in enumerate(levels) if each["level"] == result.level), len(levels))
    step = next((each for each in levels[place + 1 :] if each["plan"] is None or each["extra_cost"]), None)
    if step is None or result.plan is None:
        return
    level = service.level(say, step["measure"], step["level"])
    if step["plan"] is None:
        yield _none_reaches(level, step["proven"])
    else:
        extra = step["extra_cost"] or 0.0
        share = f" ({notation.chance(extra / result.plan['cost'])})" if result.plan["cost"] else ""
        more = f"{say.money(extra, 3)} more{share}"
        yield f"{notation.capitalized(level)} would cost {more}, with {say.equipment(step['plan'])}."


def _the_list(result: FleetResult) -> Iterator[str]:
    listed, berths = result.calls, (result.scenario.quay or Quay()).berths
    boxes = notation.counted(round(sum(call["imports"] + call["exports"] for call in listed)), "box", "boxes")
    days = notation.span(notation.date(listed[0]["arrival"]), notation.date(listed[-1]["arrival"]))
    shifts = " (shifts included)" if "shifts" in result.columns else ""
    yield f"{notation.counted(len(listed), 'call')} with {boxes}{shifts}, arriving {days}."
    booked, is_named_above = result.most_booked or 0, any(each["group"] == "berths" for each in result.obstacles)
    if not berths and "quay_occupancy" not in result.shown:
        yield f"As listed, they need {notation.counted(max(stay['berth'] for stay in result.timetable), 'berth')}."
    elif berths and booked > berths and not is_named_above:
        yield f"The list books up to {booked:,} vessels at once on {notation.counted(berths, 'berth')}."


def _in_the_way(say: Wording, result: FleetResult) -> Iterator[str]:
    """Kinds of equipment of which more is not enough share one sentence."""
    vain = [each for each in result.obstacles if each["group"] not in IN_THE_WAY and not each["enough_alone"]]
    for each in result.obstacles:
        if len(vain) < 2 or each not in vain:
            yield service.obstacle_sentence(say, result.measure, each, result.most_booked, result.shown)
    if len(vain) > 1:
        yield f"There can be at most {say.units({each['group']: each['available'] or 0 for each in vain})}."
    if together := result.enough_together:
        changes = " ".join(f"--set {key}={count}" for key, count in together.items())
        yield f"More of one kind of equipment was not enough, but more of all would be ({changes})."
    elif not any(each["enough_alone"] for each in result.obstacles):
        yield "Raising any one limit was not enough: raise several, move calls, or promise less."


def _compared(result: FleetResult) -> list[str]:
    """The figures by which plans are set side by side."""
    return [MEASURES[result.measure].key, "cost", "extra_cost", "cost_per_box"]


def _service_levels(say: Wording, result: FleetResult) -> Iterator[Table | BarChart]:
    levels, measure = result.service_levels, MEASURES[result.measure]
    plans = [each["plan"] for each in levels if each["plan"]]
    if not plans:
        return
    rows, names, proven = [], [], all(each["proven"] for each in levels)
    for each in levels:
        amount = service.amount(say, each["measure"], each["level"])
        found = each["plan"] or {"schedule": "none" if each["proven"] else "none found"}
        rows.append({**found, "level": amount, "extra_cost": each["extra_cost"]})
        names.append(f"{amount}: {say.short_plan(each['plan'])}" if each["plan"] else amount)
    note = plan_tables.CRANES_NOTE if proven else f"{plan_tables.CRANES_NOTE} Each is the cheapest found."
    if unconfirmed := dict.fromkeys(say.short_plan(plan) for plan in plans if plan.get("fails_confirmation")):
        note += (
            f" The service level itself is not met by {listed(list(unconfirmed), 'or')}: the figure here is within "
            "chance of it, and a second set of random numbers misses it."
        )
    title = "What each level of service costs"
    yield plan_tables.plans(say, "Service levels", title, rows, _compared(result), note, ("level", measure.bound))
    if len(set(map(Plan.of, plans))) > 1:
        costs = {"cost": [each["plan"]["cost"] if each["plan"] else None for each in levels]}
        missing = "out of reach" if proven else "none found"
        yield BarChart(f"The cost of {measure.more}", say.money_title("Cost"), names, costs, missing=missing)


def _alternatives(say: Wording, result: FleetResult) -> Iterator[Table]:
    rows = [{**each, "extra_cost": difference(each["cost"], result.shown["cost"])} for each in result.alternatives]
    if rows:
        title = "Next-cheapest plans found"
        yield plan_tables.plans(say, "Alternatives", title, rows, _compared(result), plan_tables.CRANES_NOTE)
