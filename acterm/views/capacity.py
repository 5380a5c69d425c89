"""The answer of `capacity`."""

from collections.abc import Iterator

from acterm.investment.capacity import ELEMENT_MARGIN
from acterm.output.document import BarChart, Block, Cell, Column, Document, Table, Text, Tiles
from acterm.studies.capacity import CapacityResult
from acterm.views import certainty, notation, plan_tables, service, what_was_read
from acterm.views.assumptions import of_the_quay, of_the_years
from acterm.views.catalogue import stated
from acterm.views.frame import framed, method_line, points
from acterm.views.wording import Wording

_FINELY_KNOWN = 0.01  # A margin up to which a third digit says something.
_WHOLE = "the whole terminal"


def document(result: CapacityResult) -> Document:
    subtitle = method_line(result, "the calls are drawn")
    return framed(result, lambda: blocks(result), subtitle, [*of_the_years(result), *of_the_quay(result)])


def blocks(result: CapacityResult) -> Iterator[Block]:
    say, capacity = Wording(result.scenario), result.teu_per_year or result.boxes_per_year
    yield Text(" ".join(_lead(say, result, capacity)), "lead")
    if capacity:
        yield Tiles(list(_tiles(say, result, capacity)))
    yield from points(
        [
            ("What sets it", _limits(say, result, capacity)) if capacity else ("Why", _why_none(say, result)),
            ("Worn-out equipment", _worn_out(say, result)),
            ("What would mend it", _mend(say, result)),
        ]
    )
    yield from service.explained(say, result)
    if capacity:
        yield _certainty(result)
        yield from points([(certainty.FIT_LABEL, _fit_range(result))])
        yield from _elements(say, result, capacity)
    if result.plan:
        yield plan_tables.measures(say, result.plan, f"The terminal at {'its capacity' if capacity else 'the demand'}")
    yield from service.short_promises(say, result, result.obstacles)
    yield from what_was_read.blocks(result.read)


def _unit(result: CapacityResult) -> str:
    return "boxes" if result.demand_teu is None else "TEU"


def _demand(result: CapacityResult) -> float:
    """In the unit that is shown."""
    return result.demand_teu or result.demand_boxes


def _digits(result: CapacityResult) -> int:
    is_rough = (result.margin95 or 0) > _FINELY_KNOWN or result.fit_range or result.approximate
    return 2 if is_rough and result.limited_by != "storage" else 3


def _volume(result: CapacityResult, volume: float) -> str:
    return f"{notation.rounded(volume, _digits(result))} {_unit(result)}"


def _lead(say: Wording, result: CapacityResult, capacity: float | None) -> Iterator[str]:
    start, level = f"With {say.equipment(result.equipment)}, the terminal", service.whole_level(say, result)
    if not capacity:
        yield f"{start} cannot keep {level} at any volume, so it has no capacity at that level."
        return
    volume = _volume(result, capacity)
    if result.teu_per_year and result.boxes_per_year and result.read:  # A list is in boxes.
        volume += f" ({notation.rounded(result.boxes_per_year, _digits(result))} boxes)"
    yield f"{start} can handle about {volume} a year with {level}."
    demand = f"{notation.rounded(_demand(result))} {_unit(result)}"
    when = f" in {result.first_year}" if result.first_year else ""
    if not result.meets_demand and _demand(result) < capacity:
        yield f"Yet the demand of {demand}{when} is not served."
    elif not result.meets_demand:
        yield f"It already falls short of the demand of {demand}{when}."
    elif result.year:
        yield f"Demand, now {demand}, passes that in {result.year}."
    else:
        share = notation.percent(_demand(result) / capacity)
        yield f"Demand is {demand}, or {share} of that, and is not forecast to pass it."


def _tiles(say: Wording, result: CapacityResult, capacity: float) -> Iterator[tuple[str, str]]:
    yield notation.rounded(capacity, _digits(result)), f"{_unit(result)} a year at most"
    when = f" in {result.first_year}" if result.first_year else ""
    yield notation.percent(_demand(result) / capacity), f"of that is the demand{when}"
    if result.year:
        yield str(result.year), "demand is past it"
    yield say.elements(result.tightest), f"the tightest element{'s' if len(result.tightest) > 1 else ''}"


def _why_none(say: Wording, result: CapacityResult) -> Iterator[str]:
    assert result.why_none
    elements = say.elements(result.tightest)
    yield {
        "promises": "No one element: too many calls are promised less time than they take even in an empty port.",
        "trucks": "The yard cranes cannot serve the trucks as fast as is asked.",
        "storage": "The yard has no room for any boxes.",
        "together": f"The elements together are too slow even in an empty port, most of all the {elements}.",
        "one_element": f"Even with all else ample and an empty port, the {elements} would be too slow.",
        "every_element": "No one element: the calls take too long even in an empty port.",
    }[result.why_none]


def _limits(say: Wording, result: CapacityResult, capacity: float) -> Iterator[str]:
    alone, elements = _volume(result, result.elements[result.limited_by] or capacity), say.elements(result.tightest)
    if len(result.tightest) > 1:
        yield f"The {elements} tie as the tightest elements: each handles about {alone} with all else ample."
    else:
        yield f"The tightest element is the {elements}: {alone} with all else ample."
    if alone != _volume(result, capacity):
        yield "The whole handles less, since the elements hold each other up."


def _worn_out(say: Wording, result: CapacityResult) -> Iterator[str]:
    if rest := result.without_worn_out:
        volume = rest["teu_per_year"] or rest["boxes_per_year"]
        outcome = f"can handle about {_volume(result, volume)} a year" if volume else "serves no volume at this level"
        yield f"Without the {say.units(rest['past_life'])} whose life has ended, the terminal {outcome}."


def _mend(say: Wording, result: CapacityResult) -> Iterator[str]:
    if result.meets_demand:
        return
    if room := result.storage_mend:
        slots = f"{room['slots']:,} slots"
        if room["blocks"]:
            slots = f"{say.counted(room['blocks'], 'blocks')} ({slots})"
        yield f"To store the demand, the yard needs {slots}, or a dwell of at most {notation.days(room['dwell_days'])}."
    if result.mend:
        reached = service.reached(say, result.measure, result.mend)
        if result.mend.get("truck_wait_minutes") is not None:
            reached += f", and a truck would wait {stated(say, result.mend, 'truck_wait_minutes')}"
        yield f"With {say.equipment(result.mend)}, the demand would get {reached}."
    elif result.why_no_mend == "limits":
        yield "No available equipment was found that serves the demand."
        yield from (service.obstacle_sentence(say, result.measure, each) for each in result.obstacles)
    elif result.why_no_mend == "other_moves":
        yield "The available yard cranes cannot keep up with the demand's other moves. Allow more."


def _certainty(result: CapacityResult) -> Text:
    if result.limited_by == "storage":
        return certainty.how_sure(["It is plain arithmetic on the yard's slots, dwell, fill and peak."])
    if result.limited_by == "trucks":
        kind = "an approximate" if result.plan and result.plan.get("truck_wait_approximate") else "an exact"
        return certainty.how_sure([f"It is {kind} queueing formula for trucks that come at random in the peak hour."])
    own = ["It holds for this mix of calls and this service level; a stricter one lowers it."]
    if result.margin95:
        own.append(f"Chance in the calls leaves it open by +/- {notation.chance(result.margin95)}.")
    elif result.read and result.seed is None:
        own.append("Every call is taken to come and work as listed, so this is the most hopeful figure.")
    return certainty.how_sure(own, result)


def _fit_range(result: CapacityResult) -> Iterator[str]:
    if not (known := result.fit_range):
        return
    low, high = known["teu_per_year"] or known["boxes_per_year"]
    if not low:
        yield f"Depending on the shift that is fitted, it is up to {_volume(result, high)} a year."
        yield "In the slowest, no volume keeps the service level."
        return
    ends = notation.span(*(notation.rounded(each, _digits(result)) for each in (low, high)))
    (earliest, latest), passed = known["year"], ""
    if earliest and earliest == latest:
        passed = f", and demand would pass it in {earliest}"
    elif earliest:
        passed = f", and demand would pass it in {earliest} at the earliest"
        if latest:
            passed += f" and {latest} at the latest"
    yield f"Depending on the shift that is fitted, it is {ends} {_unit(result)} a year{passed}."


def _elements(say: Wording, result: CapacityResult, capacity: float) -> Iterator[BarChart | Table]:
    """Trucks are an element only where their wait has a limit."""
    alone = {say.element(key): volume for key, volume in result.elements.items() if volume or key != "trucks"}
    title, demand, volumes = "What each element can handle", _demand(result), [capacity, *alone.values()]
    scale, size = notation.scale_for(max(demand, *filter(None, volumes)))
    yield BarChart(
        title,
        f"{size} {_unit(result)} a year".strip(),
        [_WHOLE, *(f"{name} alone" for name in alone)],
        {"capacity": [each and each / scale for each in volumes]},
        (f"demand in {result.first_year}" if result.first_year else "demand", [demand / scale] * len(volumes)),
        "sets no limit",
    )
    rows: list[list[Cell]] = [
        [name, notation.to_digits(volume, _digits(result)), demand / volume] if volume else [name, "no limit", None]
        for name, volume in zip([_WHOLE, *alone], volumes, strict=True)
    ]
    a_year = Column(f"{notation.capitalized(_unit(result))} a year", 0)
    columns = [Column("Element"), a_year, Column("Demand takes", 0, percent=True)]
    note = f"Each element is taken alone, with the others ample, and is good to about {ELEMENT_MARGIN:.0%}."
    if result.elements["storage"] is None:
        note += " Storage counts only if the yard's slots and dwell are given."
    yield Table("Elements", title, columns, rows, note)
