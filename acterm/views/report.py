"""The answer of `report`: a first page that says what to decide, then why, the risk, and the choices around it."""

from collections.abc import Iterator
from dataclasses import replace

from acterm.output.document import Block, Document, Table, Text, Tiles
from acterm.studies.report import ReportResult
from acterm.studies.sensitivity import Effect
from acterm.studies.steps.next_steps import Addition
from acterm.views import bottleneck, certainty, notation, scenario_keys, sensitivity, simulate, solve, sweep
from acterm.views.catalogue import stated
from acterm.views.frame import framed
from acterm.views.wording import GROUPS, Wording

_LEANED_ON = 3
_WORTH_NAMING = 0.001  # Of the hours: a smaller saving is no step to take.


def document(result: ReportResult, beside_files: bool = False) -> Document:
    """Where files hold it all, a screen gets only the first page."""
    whole = framed(result, lambda: blocks(result))
    return replace(whole, in_brief=list(_first_page(result))) if beside_files else whole


def blocks(result: ReportResult) -> Iterator[Block]:
    say = Wording(result.scenario)
    yield from _first_page(result)
    yield Text("Why: what holds the plan back", "heading", new_page=True)
    yield from bottleneck.answer(say, result.bottleneck)
    yield from bottleneck.details(say, result.bottleneck)
    yield Text("The cost, and the alternatives", "heading")
    yield from solve.remarks(say, result.solve, plainly=True)
    yield from solve.details(say, result.solve)
    if result.simulate:
        yield Text("How sure the finishing time is", "heading")
        for block in simulate.blocks(result.simulate):
            if not (isinstance(block, Table) and block.name == "Phases"):  # They stand above.
                yield block
    yield Text("Other cranes and fleets", "heading")
    yield from sweep.blocks(result.sweep, recommended=result.solve.plan)
    yield Text("If prices and times change", "heading")
    yield from sensitivity.blocks(result.sensitivity)


def _first_page(result: ReportResult) -> Iterator[Block]:
    say = Wording(result.scenario)
    yield Text("Recommendation", "heading")
    yield Text(solve.lead(result.solve), "lead")
    yield Tiles(list(_tiles(say, result)))
    yield from solve.fit_range(result.solve)
    if not result.solve.plan:
        yield Text(" ".join(solve.in_the_way(say, result.solve, plainly=True)), label="What is in the way")
    yield certainty.how_sure(_risk(result))
    yield Text(" ".join(bottleneck.verdicts(result.bottleneck)), label="What holds it back")
    yield Text(_next_step(say, result), label="The best next step")
    if leaned_on := _leaned_on(say, result):
        yield Text(leaned_on, label="What the answer leans on most")
    yield bottleneck.picture(say, result.bottleneck)


def _tiles(say: Wording, result: ReportResult) -> Iterator[tuple[str, str]]:
    plan, deadline = result.bottleneck.plan, result.scenario.workload.deadline
    yield say.money(plan["cost"]), f"in all, {say.money(plan['cost_per_box'], 3)} a box"
    yield (
        f"{notation.number(plan['hours'], 3)} h",
        f"of {notation.duration(deadline)} allowed" if deadline else "to finish",
    )
    yield stated(say, plan, "boxes_per_crane_hour"), "boxes an hour for each quay crane"
    if result.simulate and (share := result.simulate.on_time_probability) is not None:
        yield notation.chance(share, 0), "of simulated calls on time"
    else:
        yield stated(say, plan, "agvs_per_quay_crane"), f"{say.vehicles} for each quay crane"


def _risk(result: ReportResult) -> Iterator[str]:
    risk, scenario = result.simulate, result.scenario
    if risk is None:
        yield "The hours are a long-run mean, and a single call can be later. The risk of that was not simulated."
        return
    if scenario.workload.deadline and risk.on_time_probability is not None:
        yield f"It met the deadline in {certainty.of_simulated_calls(risk.on_time_probability, risk.replications)}."
    else:
        yield f"There is no deadline. {risk.replications:,} calls were simulated."
    half, most = (notation.number(hours, 3) for hours in (risk.hours_p50, risk.hours_p95))
    yield f"Half of them ended within {half} h, and 95% within {most} h."
    cranes = (scenario.quay_cranes, scenario.import_yard_cranes, scenario.export_yard_cranes)
    if not any(group and group.stops for group in cranes):
        yield "No breakdowns or breaks are allowed for, so real calls will vary more."


def _next_step(say: Wording, result: ReportResult) -> str:
    least = _WORTH_NAMING * result.bottleneck.plan["hours"]
    steps = [
        step
        for step in result.bottleneck.additions
        if step["hours_saved"] > max(step.get("hours_saved_margin95", 0.0), least)
    ]
    if not steps:
        return "No single step shortens the call noticeably."

    exhausted = {each["group"] for each in result.solve.at_limits if each["limit"] == "upper"}
    exhausted |= {each["group"] for each in result.solve.obstacles}

    def effect(step: Addition) -> str:
        change = say.money(abs(step["cost_change"]), 3)
        cost = f"and add {change} to the cost" if step["cost_change"] > 0 else f"and take {change} off the cost"
        if step["key"] not in GROUPS:
            cost += ", before the price of the change itself"
        if step["key"] in exhausted:
            cost += ", but is more than is available"
        return f"{bottleneck.step_name(say, step)} would save {notation.rough_time(step['hours_saved'])} {cost}."

    best, bought = notation.capitalized(effect(steps[0])), next((s for s in steps if s["key"] in GROUPS), steps[0])
    return best if bought is steps[0] else f"{best} Of more equipment, {effect(bought)}"


def _leaned_on(say: Wording, result: ReportResult) -> str:
    """The number of boxes is left out: that more work costs more is no news."""
    plan, change = result.sensitivity.plan, notation.percent_as_given(result.sensitivity.change)

    def consequence(effect: Effect) -> str:
        low, high = effect["low"], effect["high"]
        if plan is None:
            return f"{change} {'less' if low['plan'] else 'more'} would bring the deadline within reach"
        if not (low["plan"] and high["plan"]):
            return f"{change} {'more' if low['plan'] else 'less'} would put the deadline out of reach"
        share = (high["cost_change"] or 0.0) / plan["cost"] if plan["cost"] else 0.0
        return f"{change} more would {'raise' if share >= 0 else 'lower'} the cost by {notation.percent(abs(share), 1)}"

    def subject(key: str) -> str:
        return f"The {scenario_keys.name(say, key)} of {scenario_keys.present(say, result.scenario, key)}"

    effects = [e for e in result.sensitivity.effects if e["key"] != "workload" and (plan or e["swing"] is not None)]
    return "\n".join(f"{subject(effect['key'])}: {consequence(effect)}." for effect in effects[:_LEANED_ON])
