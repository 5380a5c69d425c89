"""Which option is the best, by how much, and what would make another as cheap."""

from collections.abc import Iterator, Sequence
from math import hypot
from statistics import fmean

from acterm.berths.records import CallRecord
from acterm.scenario.model import Scenario
from acterm.studies.comparison.planning import Planned
from acterm.studies.comparison.records import BreakEven, Delay, MoreBoxes, OptionRecord
from acterm.studies.steps.result import difference


def best_of(options: Sequence[OptionRecord], *, by_the_box: bool) -> OptionRecord | None:
    """The cheapest option that meets the service level. Of equals it is the first."""
    meeting = [each for each in options if each["meets_service_level"]]
    return min(meeting, key=lambda each: _cost(each) / _divisor(each, by_the_box), default=None)


def add_extra_costs(options: Sequence[OptionRecord], reference: OptionRecord) -> None:
    """Give each option what it costs more than the reference, with a margin where chance has a part.

    The margin takes the two costs as independent. They have the same random numbers, so it errs on the wide side.
    """
    for each in (each for each in options if each["cost"] is not None):
        each["extra_cost"] = difference(_cost(each), _cost(reference))
        margins = [own["cost_margin95"] for own in (each, reference)]
        if any(margin is not None for margin in margins):
            is_the_same = not each["extra_cost"] and margins[0] == margins[1]
            each["extra_cost_margin95"] = 0.0 if is_the_same else hypot(*(margin or 0.0 for margin in margins))


def too_close_to_call(options: Sequence[OptionRecord], best: OptionRecord, *, by_the_box: bool) -> list[str]:
    """The other options that meet the level, and cost no more than the best by more than their margin."""

    def is_close(each: OptionRecord) -> bool:
        own, least = (_cost(one) / _divisor(one, by_the_box) for one in (each, best))
        return difference(own, least) <= (each["extra_cost_margin95"] or 0.0) / _divisor(each, by_the_box)

    return [each["name"] for each in options if each is not best and each["meets_service_level"] and is_close(each)]


def break_even(
    option: OptionRecord, scenario: Scenario, best: OptionRecord, *, by_the_box: bool, by_prices: bool
) -> Iterator[BreakEven]:
    """Find the price of an option's vehicles, and the factor on all crews, at which it costs the same as the best.

    With the plans held, a cost is a straight line in each. A stated hourly `cost` replaces the price, unless the
    options are compared `by_prices`.
    """
    scale = _divisor(option, by_the_box) / _divisor(best, by_the_box)
    too_much = difference(_cost(option), scale * _cost(best))
    key = "price" if by_prices or scenario.agvs.cost is None else "cost"
    factor = _factor(too_much, option["cost_by"].get("agvs", 0.0))
    price = getattr(scenario.agvs, key)
    yield BreakEven(option=option["name"], key=f"agvs.{key}", value=None if factor is None else factor * price)
    crews = option["cost_by"].get("crew", 0.0) - scale * best["cost_by"].get("crew", 0.0)
    yield BreakEven(option=option["name"], key="crew", value=_factor(too_much, crews))


def _factor(too_much: float, part: float) -> float | None:
    """What a part of a difference in cost must be multiplied by, for that difference to vanish."""
    if not too_much:
        return 1.0
    return 1 - too_much / part if part and too_much / part <= 1 else None


def _cost(option: OptionRecord) -> float:
    return option["cost"] or 0.0


def _divisor(option: OptionRecord, by_the_box: bool) -> float:
    return (option["boxes"] if by_the_box else None) or 1.0


def more_boxes(option: Planned, first: Planned, revenue_per_box: float | None) -> MoreBoxes | None:
    """Find what an option's boxes over the first one's cost and earn. None if either has no plan."""
    if not (option.figures["boxes"] and first.figures["boxes"]):
        return None

    def totals(each: Planned) -> list[float]:
        own = (each.figures["boxes"], each.figures["cost"], each.figures["cost_by"].get("crew"))
        return [(figure or 0.0) * (each.lists_a_year or 1) for figure in own]

    boxes, cost, crew = map(difference, totals(option), totals(first))
    earnings = None if revenue_per_box is None else revenue_per_box * boxes - cost
    return MoreBoxes(boxes=boxes, cost=cost, crew=crew, earnings=earnings, for_a_year=bool(option.lists_a_year))


def delay_to_others(calls: Sequence[CallRecord], before: Sequence[CallRecord]) -> Delay | None:
    """Find how much longer the calls that both lists have are in port. They are known by their arrival and boxes."""
    earlier = {(each["arrival"], each["imports"], each["exports"]): each for each in before}
    pairs = [
        (each, earlier[key])
        for each in calls
        if (key := (each["arrival"], each["imports"], each["exports"])) in earlier
    ]
    if not pairs:
        return None
    delays = [difference(now["wait_hours"] + now["hours"], then["wait_hours"] + then["hours"]) for now, then in pairs]
    margins = [each["stay_hours_margin95"] for pair in pairs for each in pair if "stay_hours_margin95" in each]
    return Delay(
        calls=len(pairs),
        mean_hours=fmean(delays),
        mean_hours_margin95=hypot(*margins) / len(pairs) if margins else None,
        most_hours=max(delays),
        vessel=pairs[delays.index(max(delays))][0]["vessel"],
    )
