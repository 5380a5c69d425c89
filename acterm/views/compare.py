"""The answer of `compare`: the best option, by how much, and what would change that; then one table and one chart."""

from collections.abc import Iterator
from dataclasses import replace

from acterm.errors import listed
from acterm.output.document import BarChart, Block, Document, Text, Tiles
from acterm.studies.compare import CompareResult
from acterm.studies.comparison.records import BreakEven, Delay, OptionRecord
from acterm.studies.fleet import FleetResult
from acterm.studies.invest import InvestResult
from acterm.studies.solve import SolveResult
from acterm.studies.steps.call_lists import CallsResult
from acterm.views import certainty, compare_tables, fleet, invest, notation, service, solve
from acterm.views.assumptions import of_one_call, of_the_quay, of_the_years
from acterm.views.frame import framed, method_line, points
from acterm.views.wording import Wording

_FAIR = (
    "Each option is planned on its own, for the first option's service level and with the same seed. A break-even "
    "value holds both options' plans as they are."
)
# The chart has a colour for each of these, and so adds up some kinds of cost.
_STACKED = {
    "quay and its cranes": ("quay", "quay_cranes"),
    "yard and its cranes": ("blocks", "yard_cranes"),
    "vehicles": ("agvs", "chargers"),
    "crews": ("crew",),
    "running and energy": ("running", "energy"),
    "vessels' time": ("berth",),
    "overheads": ("fixed",),
}


def document(result: CompareResult) -> Document:
    first = next(each for each in result.answers if each)
    assumed = of_one_call(first) if result.by == "solve" else of_the_quay(first)
    assumptions = [_FAIR, *(of_the_years(first) if result.by == "invest" else ()), *assumed]
    subtitle = f"{method_line(result, 'the calls are drawn')}; compared by {result.by}"
    found = framed(result, lambda: blocks(result), subtitle, assumptions)
    inputs = found.inputs._replace(title="The first option's scenario, as it was used")
    return replace(
        found, inputs=inputs, title="Scenarios side by side" if result.compared == "scenarios" else found.title
    )


def blocks(result: CompareResult) -> Iterator[Block]:
    say = Wording(result.scenario)
    more_boxes = " ".join(_more_boxes(say, result))
    if (
        result.compared == "calls" and more_boxes
    ):  # What the other calls bring is the question, and not which is cheaper.
        yield from (Text(more_boxes, "lead"), Text(lead(result)))
        more_boxes = ""
    else:
        yield Text(lead(result), "lead")
    yield from (Text(each, "caution") for each in _not_served(result))
    if best := _best(result):
        yield Tiles(list(_tiles(say, result, best)))
    yield from points([("What would change that", _break_even(say, result)), ("More boxes", [more_boxes])])
    yield from _chart(say, result)
    yield compare_tables.side_by_side(say, result)
    yield from points([("What is compared", _what_is_compared(say, result))])
    yield certainty.how_sure(_doubts(say, result), result)
    yield from compare_tables.others(say, result)


def _best(result: CompareResult) -> OptionRecord | None:
    return next((each for each in result.options if each["name"] == result.best), None)


def _rivals(result: CompareResult) -> list[OptionRecord]:
    """The other options that meet the service level, the cheapest first."""
    others = [each for each in result.options if each["meets_service_level"] and each["name"] != result.best]
    return sorted(others, key=lambda each: _ranked_cost(result, each))


def _ranked_cost(result: CompareResult, option: OptionRecord) -> float:
    return (option["cost"] if result.ranked_by == "cost" else option["cost_per_box"]) or 0.0


def _called(result: CompareResult, option: OptionRecord) -> str:
    return f'"{compare_tables.heading(result, option)}"'


def lead(result: CompareResult) -> str:
    say, best = Wording(result.scenario), _best(result)
    if not best:
        return "No option meets the service level."
    a_box = f"{say.money(best['cost_per_box'] or 0.0, 3)} a box"
    cost = f"{'a present cost of ' if result.by == 'invest' else ''}{say.round_money(best['cost'] or 0.0)}, or {a_box}"
    if not (rivals := _rivals(result)):
        return f"Only {_called(result, best)} meets the service level, at {cost}."
    by_the_box = result.ranked_by == "cost_per_box"
    found = f"The cheapest option{' a box' if by_the_box else ''} is {_called(result, best)}, at {cost}."
    if close := [_called(result, each) for each in rivals if each["name"] in result.too_close_to_call]:
        costs = "costs" if len(close) == 1 else "cost"
        if not any(each["extra_cost"] for each in rivals if each["name"] in result.too_close_to_call):
            return f"{found} {listed(close)} {costs} just the same."
        return f"{found} But {listed(close)} {costs} about the same, so the choice is too close to call."
    least, more = _ranked_cost(result, best), _ranked_cost(result, rivals[0]) - _ranked_cost(result, best)
    amount = f"{say.money(more, 2)} a box" if by_the_box else say.round_money(more)
    share = f", or {notation.percent(more / least, 1)}," if least else ""
    return f"{found} The next, {_called(result, rivals[0])}, costs {amount}{share} more."


def _not_served(result: CompareResult) -> Iterator[str]:
    """Say why each option that misses the service level does, in its own command's words."""
    for option, answer in zip(result.options, result.answers, strict=True):
        if option["meets_service_level"]:
            continue
        why = option["why_not"]
        if isinstance(answer, InvestResult):
            why = invest.running_out(answer)
        elif isinstance(answer, FleetResult):
            why = fleet.lead(answer)
        elif isinstance(answer, SolveResult):
            why = solve.lead(answer)
        yield f"{_called(result, option)} misses the service level. {why}"


def _tiles(say: Wording, result: CompareResult, best: OptionRecord) -> Iterator[tuple[str, str]]:
    for option in [best, *_rivals(result)][:4]:  # A row of the page has room for four.
        yield say.money(option["cost_per_box"] or 0.0, 3), f"a box: {compare_tables.heading(result, option)}"


def _break_even(say: Wording, result: CompareResult) -> Iterator[str]:
    answers = {option["name"]: answer for option, answer in zip(result.options, result.answers, strict=True)}
    for option in _rivals(result) if result.compared != "calls" else ():
        price, crews = (each for each in result.break_even if each["option"] == option["name"])
        if not option["extra_cost"] or not (answer := answers[option["name"]]):
            continue
        ways = [*_at_a_price(Wording(answer.scenario), price), *_with_crews(crews)]
        if ways:
            yield f"{_called(result, option)} would be as cheap if {', or if '.join(ways)}."
        else:
            yield f"No price of its vehicles, and no cost of crews, would make {_called(result, option)} as cheap."


def _at_a_price(say: Wording, found: BreakEven) -> Iterator[str]:
    if (value := found["value"]) is not None:
        amount = say.round_money(value) if found["key"] == "agvs.price" else f"{say.money(value, 3)} an hour"
        yield f"{say.a_vehicle} cost {amount}"


def _with_crews(found: BreakEven) -> Iterator[str]:
    if (factor := found["value"]) is not None:
        yield f"all crews cost {notation.chance(abs(factor - 1), 0)} {'more' if factor > 1 else 'less'}"


def _more_boxes(say: Wording, result: CompareResult) -> Iterator[str]:
    first, *others = result.options
    for each in others:
        if more := each.get("more_boxes"):
            when = " a year" if more["for_a_year"] else " at present value" if result.by == "invest" else ""
            boxes = f"{notation.rounded(abs(more['boxes']))} {'more' if more['boxes'] >= 0 else 'fewer'} boxes{when}"
            for_crews = f", with {_more_or_less(say, more['crew'])} for crews" if more["crew"] else ""
            yield (
                f"Against {_called(result, first)}, {_called(result, each)} has {boxes} and costs "
                f"{_more_or_less(say, more['cost'])}{for_crews}."
            )
            if more["earnings"] is not None:
                yield f"After that cost, it earns {_more_or_less(say, more['earnings'])}."
        if delay := each.get("delay_to_others"):
            yield f"The {notation.counted(delay['calls'], 'call')} that both lists have {_delayed(delay)}."
            if delay["most_hours"] > 0:
                yield f"{delay['vessel']} is delayed the most, by {notation.rough_time(delay['most_hours'])}."
    if any(more["earnings"] is None for each in others if (more := each.get("more_boxes"))):
        yield "To see what the boxes earn, give finance.revenue_per_box."


def _more_or_less(say: Wording, amount: float) -> str:
    return f"{say.round_money(abs(amount))} {'more' if amount >= 0 else 'less'}"


def _delayed(delay: Delay) -> str:
    hours, margin = delay["mean_hours"], delay["mean_hours_margin95"]
    if not hours:
        return "are in port just as long"
    about = f", give or take {notation.rough_time(margin)}" if margin else ""
    return f"are in port {notation.rough_time(abs(hours))} {'longer' if hours > 0 else 'less'} on average{about}"


def _what_is_compared(say: Wording, result: CompareResult) -> Iterator[str]:
    first = next(each for each in result.answers if each)
    if isinstance(first, InvestResult):
        yield f"Each option has its own best orders for {first.years[0]['year']} to {first.years[-1]['year']}."
    elif isinstance(first, FleetResult) and first.plans_considered == 1:
        yield "Each option serves its calls with the equipment that was named."
    else:
        yield f"Each option has its own cheapest equipment for {'its calls' if result.by == 'fleet' else 'one call'}."
    levels = {service.whole_level(say, each) for each in result.answers if isinstance(each, CallsResult)}
    if len(levels) == 1:
        yield f"All are held to {levels.pop()}."
    elif isinstance(first, CallsResult):
        yield (
            f"The first is held to {service.whole_level(say, first)}. Each of the others is held to the level that "
            "follows from its own inputs."
        )
    if result.ranked_by == "cost_per_box":
        yield "Their volumes differ, so they are ranked by the cost a box."
    if result.compared == "calls":
        yield "They differ in their lists of calls alone."
    elif result.compared == "values":
        yield "They differ in that one input alone."
    elif count := len(result.differences):
        yield f"They differ in {notation.counted(count, 'input')}, which the table of differences has."
    else:
        yield "Their inputs are the same."


def _doubts(say: Wording, result: CompareResult) -> Iterator[str]:
    yield "The choice rests on the prices and times that were given, which are the largest doubt."
    if margin := max((each["extra_cost_margin95"] or 0.0 for each in result.options), default=0.0):
        yield f"Chance in the calls can move a difference in cost by up to {say.round_money(margin, 2)}."


def _chart(say: Wording, result: CompareResult) -> Iterator[BarChart]:
    def a_box(option: OptionRecord, kinds: tuple[str, ...]) -> float | None:
        return sum(option["cost_by"].get(kind, 0.0) for kind in kinds) / option["boxes"] if option["boxes"] else None

    bars = {name: [a_box(each, kinds) for each in result.options] for name, kinds in _STACKED.items()}
    if bars := {name: values for name, values in bars.items() if any(values)}:
        names = [
            compare_tables.heading(result, each) + ("" if each["meets_service_level"] else " (misses the level)")
            for each in result.options
        ]
        label = say.money_title("Cost a box, at present value" if result.by == "invest" else "Cost a box")
        yield BarChart("What a box costs, by kind", label, names, bars, missing="no plan", stacked=True)
