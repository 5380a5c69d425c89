"""The answer of `capacity`."""

from collections.abc import Iterator

from acterm.investment.capacity import ELEMENTS
from acterm.output.document import BarChart, Block, Cell, Column, Document, Table, Text, Tiles
from acterm.studies.capacity import CapacityResult
from acterm.views import certainty, notation, plan_tables, what_was_read
from acterm.views.assumptions import of_the_quay, of_the_years
from acterm.views.frame import framed, method_line
from acterm.views.service import level as service_level
from acterm.views.service import obstacle_sentence, reached
from acterm.views.wording import Wording

_NAMES = {
    "quay": "quay",
    "quay_cranes": "quay cranes",
    "yard_cranes": "yard cranes",
    "agvs": "vehicles",
    "storage": "storage",
}
_FINELY_KNOWN = 0.01  # A margin up to which a third digit says something.


def document(result: CapacityResult) -> Document:
    return framed(
        result,
        lambda: blocks(result),
        method_line(result, "the calls are drawn"),
        [*of_the_years(result), *of_the_quay(result)],
    )


def blocks(result: CapacityResult) -> Iterator[Block]:
    yield Text(" ".join(_lead(result)), "lead")
    yield Tiles(list(_tiles(result)))
    if not result.meets_demand:
        yield Text(" ".join(_mend(result)), label="What would mend it")
    yield Text(" ".join(_limits(result)), label="What sets it")
    yield Text(" ".join(_certainty(result)), label="How sure it is")
    if (known := result.fit_range) and any(known["boxes_per_year"]):
        low, high = (_volume(result, each) for each in known["teu_per_year"] or known["boxes_per_year"])
        years = " or ".join(dict.fromkeys(str(each or "never") for each in known["year"]))
        passed = (
            f", and demand would pass it in {years.replace(' or ', ' at the earliest and ')}"
            f"{' at the latest' * (' or ' in years)}" * all(known["year"])
        )
        yield Text(
            f"Depending on the shift that is fitted, it is {low} to {high} {_unit(result)} a year{passed}.",
            label=certainty.FIT_LABEL,
        )
    yield _chart(result)
    yield _table(result)
    if result.plan:
        yield plan_tables.measures(Wording(result.scenario), result.plan)._replace(
            title=f"The terminal at {'its capacity' if result.boxes_per_year else 'the demand'}"
        )
    yield from what_was_read.blocks(result.read)


def _unit(result: CapacityResult) -> str:
    return "boxes" if result.teu_per_year is None else "TEU"


def _own(result: CapacityResult) -> tuple[float, float]:
    """The capacity and the demand, in the unit that is shown."""
    return result.teu_per_year or result.boxes_per_year, result.demand_teu or result.demand_boxes


def _digits(result: CapacityResult) -> int:
    return 3 if (result.margin95 or 0) <= _FINELY_KNOWN and not result.fit_range and not result.approximate else 2


def _volume(result: CapacityResult, volume: float) -> str:
    return notation.rounded(volume, _digits(result))


def _lead(result: CapacityResult) -> Iterator[str]:
    (own, demand), level = _own(result), service_level(Wording(result.scenario), result.measure, result.level)
    start, asked = (
        f"With {Wording(result.scenario).equipment(result.equipment)}",
        f"{notation.rounded(demand)} {_unit(result)}",
    )
    if not own:
        yield f"{start}, the terminal cannot keep {level} at any volume."
        return
    yield f"{start}, the terminal can handle about {_volume(result, own)} {_unit(result)} a year with {level}."
    if not result.meets_demand:
        yield f"It already falls short of the demand of {asked}{f' in {result.first_year}' * bool(result.first_year)}."
    elif result.year:
        yield f"Demand, now {asked}, passes that in {result.year}."
    else:
        yield f"Demand is {asked}, or {demand / own:.0%} of that, and is not forecast to pass it."


def _tiles(result: CapacityResult) -> Iterator[tuple[str, str]]:
    own, demand = _own(result)
    yield _volume(result, own), f"{_unit(result)} a year at most"
    if own:
        yield f"{demand / own:.0%}", f"of that is the demand{f' in {result.first_year}' * bool(result.first_year)}"
    if result.year:
        yield str(result.year), "demand is past it"
    yield _NAMES[result.limited_by], "the tightest element"


def _mend(result: CapacityResult) -> Iterator[str]:
    if (storage := result.elements["storage"]) and storage < _own(result)[1]:
        yield f"The yard needs {_own(result)[1] / storage - 1:.0%} more slots, or a dwell that much shorter."
    if result.mend:
        say = Wording(result.scenario)
        yield f"With {say.equipment(result.mend)}, the demand would get {reached(say, result.measure, result.mend)}."
    elif result.obstacles:
        yield "No available equipment was found that serves the demand."
        yield from (obstacle_sentence(Wording(result.scenario), result.measure, each) for each in result.obstacles)
    elif result.limited_by != "storage":
        yield "The available yard cranes cannot keep up with the demand's other moves. Allow more."


def _limits(result: CapacityResult) -> Iterator[str]:
    least, own = result.elements[result.limited_by], _own(result)[0]
    if not least:
        if sum(each == 0 for each in result.elements.values()) < len(ELEMENTS) - (result.elements["quay"] is None):
            yield f"Even with all else ample and an empty port, the {_NAMES[result.limited_by]} would be too slow."
        else:
            yield "No one element: the calls take too long even in an empty port."
        if result.read and result.scenario.demand and result.scenario.demand.larger_calls:
            yield "At less volume the listed calls shrink, and their stays too. --set demand.larger_calls=0 keeps them."
        return
    volume = f"{_volume(result, least)} {_unit(result)}"
    yield f"The tightest element is the {_NAMES[result.limited_by]}: {volume} with all else ample."
    if _volume(result, least) != _volume(result, own):
        yield "The whole handles less, since the elements hold each other up."


def _certainty(result: CapacityResult) -> Iterator[str]:
    if result.limited_by == "storage" and result.elements["storage"] == _own(result)[0]:
        yield "It is plain arithmetic on the yard's slots, dwell, fill and peak."
        return
    if result.margin95:
        yield f"Chance in the calls leaves it open by +/- {notation.chance(result.margin95)}."
    elif result.read and result.seed is None:
        yield "Every call is taken to come and work as listed, so this is the most hopeful figure."
    if result.approximate:
        yield "The speed of the work is approximate: --method simulation plays it box by box."
    yield "It holds for this mix of calls and this service level; a stricter one lowers it."


def _chart(result: CapacityResult) -> BarChart:
    own, demand = _own(result)
    volumes = {"the whole terminal": own, **{f"{_NAMES[key]} alone": each for key, each in result.elements.items()}}
    scale, size = notation.scale_for(max(each or 0 for each in (demand, *volumes.values())))
    bars = [None if each is None else each / scale for each in volumes.values()]
    ticks = (f"demand{f' in {result.first_year}' * bool(result.first_year)}", [demand / scale] * len(bars))
    return BarChart(
        "What each element can handle",
        f"{size}{_unit(result)} a year",
        list(volumes),
        {"capacity": bars},
        ticks,
        "sets no limit",
    )


def _table(result: CapacityResult) -> Table:
    own, demand = _own(result)
    rows: list[list[Cell]] = [
        [
            name,
            "no limit" if volume is None else notation.to_digits(volume, _digits(result)),
            demand / volume if volume else None,
        ]
        for name, volume in (
            ("the whole terminal", own),
            *((_NAMES[key], each) for key, each in result.elements.items()),
        )
    ]
    columns = [
        Column("Element"),
        Column(f"{_unit(result).replace('b', 'B')} a year", 0),
        Column("Demand takes", 0, percent=True),
    ]
    return Table(
        "Elements", "What each element can handle", columns, rows, "Each element is taken alone, with the others ample."
    )
