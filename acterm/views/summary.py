"""A report's first page: what to decide, in plain words."""

from collections.abc import Iterator

from acterm.output.document import Block, Text, Tiles
from acterm.studies.common.next_steps import Addition
from acterm.studies.report import ReportResult
from acterm.studies.sensitivity import Effect
from acterm.terminal.plan import EQUIPMENT
from acterm.views import bottleneck, fit_range, inputs, solve, words

_LEANED_ON = 3
_WORTH_NAMING = 0.001


def blocks(result: ReportResult) -> Iterator[Block]:
    yield Text("Recommendation", "heading")
    yield solve.lead(result.solve)
    yield _tiles(result)
    yield from fit_range.of_a_call(result.solve)
    if not result.solve.plan:
        yield Text(" ".join(solve.in_the_way(result.solve, plainly=True)), label="What is in the way")
    yield Text(_certainty(result), label="How sure it is")
    yield Text(" ".join(bottleneck.verdicts(result.bottleneck)), label="What holds it back")
    yield Text(_next_step(result), label="The best next step")
    if leaned_on := _leaned_on(result):
        yield Text(leaned_on, label="What the answer leans on most")
    yield bottleneck.picture(result.bottleneck)


def _tiles(result: ReportResult) -> Tiles:
    plan, currency, deadline = result.bottleneck.plan, result.scenario.currency, result.scenario.workload.deadline
    allowed = f"of {words.duration(deadline)} allowed" if deadline else "to finish"
    tiles = [
        (words.money(plan["cost"], currency), f"in all, {words.money(plan['cost_per_box'], currency, 3)} a box"),
        (f"{words.figure(plan['hours'], 3)} h", allowed),
        (words.figure(plan["boxes_per_crane_hour"], 3), "boxes an hour for each quay crane"),
    ]
    if result.simulate and (share := result.simulate.on_time_probability) is not None:
        rounded = share if share in (0, 1) else min(max(share, 0.01), 0.99)
        return Tiles([*tiles, (f"{rounded:.0%}", "of simulated calls on time")])
    return Tiles([*tiles, (f"{plan['agvs_per_quay_crane']:,.1f}", "AGVs for each quay crane")])


def _certainty(result: ReportResult) -> str:
    risk, deadline = result.simulate, result.scenario.workload.deadline
    if risk is None:
        return "The hours are a long-run mean, and a single call can be later. The risk of that was not simulated."
    half, most = (words.figure(hours, 3) for hours in (risk.hours_p50, risk.hours_p95))
    spread = f"Half of them ended within {half} h, and 95% within {most} h."
    if deadline and risk.on_time_probability is not None:
        text = f"It met the deadline in {words.chance(risk.on_time_probability, risk.replications)}. {spread}"
    else:
        text = f"There is no deadline. {risk.replications:,} calls were simulated. {spread}"
    scenario = result.scenario
    if not any(getattr(getattr(scenario, key), "stops", None) for key in EQUIPMENT[:3]):
        text += " No breakdowns or breaks are allowed for, so real calls will vary more."
    return text


def _next_step(result: ReportResult) -> str:
    plan, currency = result.bottleneck.plan, result.scenario.currency
    steps = [
        step
        for step in result.bottleneck.additions
        if step["hours_saved"] > max(step.get("hours_saved_margin95", 0.0), _WORTH_NAMING * plan["hours"])
    ]
    if not steps:
        return "No single step shortens the call noticeably."

    exhausted = {each["group"] for each in result.solve.at_limits if each["limit"] == "upper"}
    exhausted |= {each["group"] for each in result.solve.obstacles}

    def effect(step: Addition) -> str:
        change = words.money(abs(step["cost_change"]), currency, 3)
        cost = f"and add {change} to the cost" if step["cost_change"] > 0 else f"and take {change} off the cost"
        catch = "" if step["key"] in words.GROUPS else ", before the price of the change itself"
        catch += ", but is more than is available" * (step["key"] in exhausted)
        return f"{step['name']} would save {words.saving(step['hours_saved'])} {cost}{catch}."

    bought = next((step for step in steps if step["key"] in words.GROUPS), steps[0])
    first = effect(steps[0])
    return first[0].upper() + first[1:] + ("" if bought is steps[0] else f" Of more equipment, {effect(bought)}")


def _leaned_on(result: ReportResult) -> str:
    """The number of boxes is left out: that more work costs more is no news."""
    plan, change = result.sensitivity.plan, f"{words.plain(100 * result.sensitivity.change)}%"

    def consequence(effect: Effect) -> str:
        low, high = effect["low"], effect["high"]
        if plan is None:
            return f"{change} {'less' if low['plan'] else 'more'} would bring the deadline within reach"
        if not (low["plan"] and high["plan"]):
            return f"{change} {'more' if low['plan'] else 'less'} would put the deadline out of reach"
        share = (high["cost_change"] or 0.0) / plan["cost"] if plan["cost"] else 0.0
        return f"{change} more would {'raise' if share >= 0 else 'lower'} the cost by {abs(share):.1%}"

    effects = [e for e in result.sensitivity.effects if e["key"] != "workload" and (plan or e["swing"] is not None)]
    return "\n".join(
        f"The {inputs.name(e['key'])} of {inputs.present(result.scenario, e['key'])}: {consequence(e)}."
        for e in effects[:_LEANED_ON]
    )
