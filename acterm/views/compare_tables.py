"""The tables of `compare`. Each has a column for each option."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from acterm.output.document import Cell, Column, Table
from acterm.studies.compare import CompareResult
from acterm.studies.comparison.records import OptionRecord
from acterm.studies.invest import InvestResult
from acterm.views import notation, scenario_keys
from acterm.views.wording import Wording

_EQUIPMENT = {
    "quay": "Quay extensions",
    "quay_cranes": "Quay cranes",
    "blocks": "Blocks",
    "yard_cranes": "Yard cranes",
    "agvs": "Vehicles",
    "chargers": "Chargers",
}
_OPERATING = {"running": "Running", "crew": "Crews", "energy": "Energy", "berth": "Vessels' time", "fixed": "Overheads"}
_WHOLE, _TENTHS, _SHARE = Column("", 0), Column("", 1), Column("", 1, percent=True)


class _Line(NamedTuple):
    """One row: its `label`, how to read its figure off an option, and that figure's `form`.

    A screen and a page give a large figure only to three digits, if it `is_rounded`.
    """

    label: str
    figure: Callable[[OptionRecord], Cell]
    form: Column = _WHOLE
    is_rounded: bool = False


def heading(result: CompareResult, option: OptionRecord) -> str:
    """An option's name. Where the options differ in their vehicles, the base says which it has."""
    is_the_base = result.compared == "cases" and option is result.options[0]
    differs = len({each["vehicles"] for each in result.options}) > 1
    return f"{option['name']} ({option['vehicles']})" if is_the_base and differs else option["name"]


def side_by_side(say: Wording, result: CompareResult) -> Table:
    """The table that carries the choice, rounded as it is read."""

    def shown(line: _Line, option: OptionRecord) -> Cell:
        cell = line.figure(option)
        return line.form.show(notation.to_digits(cell) if line.is_rounded and isinstance(cell, float) else cell)

    rows = [[line.label, *(shown(line, each) for each in result.options)] for line in _lines(say, result)]
    return Table(
        "In brief", "The options side by side", _columns(result), rows, _note(result), media=("console", "page")
    )


def others(say: Wording, result: CompareResult) -> Iterator[Table]:
    """The same figures in full for a workbook, the break-even values, and the inputs that differ."""
    lines = _lines(say, result)
    rows = [[line.label, *map(line.figure, result.options)] for line in lines]
    formats = {(r, c + 1): line.form for r, line in enumerate(lines) for c in range(len(result.options))}
    title = "The options side by side"
    yield Table("Options", title, _columns(result), rows, _note(result), media=["workbook"], formats=formats)
    if result.break_even:
        columns = [Column("Option"), Column("Key"), Column("Value", 2, fitted=True)]
        values: list[list[Cell]] = [[each["option"], each["key"], each["value"]] for each in result.break_even]
        note = "The value for crew is a factor on every crew, in both options. An empty cell means that none would do."
        yield Table(
            "Break-even", "What would make an option as cheap as the best", columns, values, note, media=["workbook"]
        )
    if result.differences and result.compared != "values":  # Those are the options' names.
        neutral = Wording(result.scenario).calling_vehicles("vehicles")
        inputs: list[list[Cell]] = [
            [
                notation.capitalized(scenario_keys.name(neutral, each["key"])),
                *(None if value is None else scenario_keys.spelt(say, each["key"], value) for value in each["values"]),
            ]
            for each in result.differences
        ]
        note = "A dash means that the input is not given." if any(None in row for row in inputs) else ""
        yield Table(
            "Differences",
            "The inputs that differ",
            _columns(result, "Input"),
            inputs,
            note,
        )


def _columns(result: CompareResult, first: str = "Figure") -> list[Column]:
    return [Column(first), *(Column(heading(result, each), 0) for each in result.options)]


def _note(result: CompareResult) -> str:
    if result.by == "invest":
        return (
            "Counts include spares. The cost of equipment is its purchases and upkeep, less what is left of it at the "
            "end. All costs but the purchases in all are present values."
        )
    return "Counts include spares." if result.by == "fleet" else ""


def _lines(say: Wording, result: CompareResult) -> list[_Line]:
    """The rows that any option has a figure for."""
    lines = [*_of_the_cost(say, result), *_of_the_equipment(result), *_of_the_kinds(say, result), *_of_the_work(result)]
    return [line for line in lines if any(line.figure(each) not in (None, 0) for each in result.options)]


def _of_the_cost(say: Wording, result: CompareResult) -> Iterator[_Line]:
    if not all(each["meets_service_level"] for each in result.options):
        yield _Line("Meets the service level", lambda each: "yes" if each["meets_service_level"] else "no")
    decimals = notation.decimals_for([each["cost_per_box"] for each in result.options], 3)
    yield _Line(say.money_title("Cost a box"), lambda each: each["cost_per_box"], Column("", max(decimals, 2)))
    cost = "Present cost" if result.by == "invest" else "Cost"
    yield _Line(say.money_title(cost), lambda each: each["cost"], is_rounded=True)
    if result.ranked_by == "cost" and result.best:
        yield _Line(say.money_title("More than the best"), lambda each: each["extra_cost"], is_rounded=True)


def _of_the_equipment(result: CompareResult) -> Iterator[_Line]:
    def count(group: str, at_the_end: bool) -> Callable[[OptionRecord], Cell]:
        return lambda each: (each["equipment_at_the_end"] if at_the_end else each["equipment"]).get(group)

    for group, label in _EQUIPMENT.items():
        if result.by == "invest":
            yield _Line(f"{label} at the start", count(group, False))
            yield _Line(f"{label} at the end", count(group, True))
        else:
            yield _Line(label, count(group, False))


def _of_the_kinds(say: Wording, result: CompareResult) -> Iterator[_Line]:
    def cost(*kinds: str) -> Callable[[OptionRecord], Cell]:
        return lambda each: sum(each["cost_by"].get(kind, 0.0) for kind in kinds) if each["cost_by"] else None

    yield _Line(say.money_title("Purchases in all"), lambda each: each["purchases"], is_rounded=True)
    yield _Line(say.money_title("Cost of equipment"), cost(*_EQUIPMENT), is_rounded=True)
    for kind, label in _OPERATING.items():
        yield _Line(say.money_title(label), cost(kind), is_rounded=True)


def _of_the_work(result: CompareResult) -> Iterator[_Line]:
    first = next(each for each in result.answers if each)
    when = f" in {first.years[-1]['year']}" if isinstance(first, InvestResult) else ""
    yield _Line(f"Manned hours{when}", lambda each: each["manned_hours"], is_rounded=True)
    yield _Line(f"Energy{when} (kWh)", lambda each: each["kwh"], is_rounded=True)
    yield _Line(f"CO2{when} (kg)", lambda each: each["co2_kg"], is_rounded=True)
    stay = "Hours of work" if result.by == "solve" else f"A vessel's stay{when} (h)"
    yield _Line(stay, lambda each: each["stay_hours"], _TENTHS)
    yield _Line(f"On time{when}", lambda each: each["on_time_share"], _SHARE)
    yield _Line(f"Boxes a crane-hour{when}", lambda each: each["boxes_per_crane_hour"], _TENTHS)
