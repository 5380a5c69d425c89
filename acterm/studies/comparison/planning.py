"""Planning each option by its own command, and reading the same figures off all three kinds of answer."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from acterm.berths.records import CallRecord, FleetRecord
from acterm.berths.service import ON_TIME
from acterm.investment.records import YearRecord
from acterm.planning.fleet_record import usage_of
from acterm.planning.outlook import Outlook
from acterm.scenario import loader
from acterm.studies import fleet, invest, solve
from acterm.studies.comparison.gathering import Candidate
from acterm.studies.comparison.records import By, Figures
from acterm.studies.steps import forecasts
from acterm.studies.steps.call_lists import CallInputs, CallSettings, CallsResult, split_arguments
from acterm.studies.steps.preparation import prepare
from acterm.studies.steps.result import Result
from acterm.terminal.plan import Plan
from acterm.terminal.records import Costed
from acterm.terminal.tariff import Tariff
from acterm.terminal.usage import Usage

_NAMED_EQUIPMENT_MISSES = "The equipment that was named misses the service level."
NO_FIGURES = Figures(
    cost=None,
    cost_margin95=None,
    cost_per_box=None,
    cost_by={},
    boxes=None,
    equipment={},
    equipment_at_the_end={},
    purchases=None,
    manned_hours=None,
    kwh=None,
    co2_kg=None,
    stay_hours=None,
    on_time_share=None,
    boxes_per_crane_hour=None,
)


class Planned(NamedTuple):
    """One option's own `result`, with its `figures`.

    `volume` has the boxes that the option is asked to handle, one figure for each year. `calls` says how each call of
    a list fares. Where the calls were made from a yearly volume, `lists_a_year` is how many such lists fill a year.
    `why_not` says why the option misses the service level, if it does.
    """

    result: Result | None
    figures: Figures = NO_FIGURES
    meets_service_level: bool = False
    volume: tuple[float, ...] = ()
    calls: Sequence[CallRecord] = ()
    lists_a_year: float | None = None
    why_not: str = "No equipment that is available meets the service level."


class Prepared(NamedTuple):
    """An option whose inputs have been checked. `plan` does the work, and `outlook` has its calls, if it has many."""

    plan: Callable[[], Planned]
    outlook: Outlook | None = None


def prepared(
    candidate: Candidate, by: By, year: int | None, arguments: CallSettings, first: Outlook | None
) -> Prepared:
    """Check one option for its command. Where its list's stays set the service level, the `first` option's holds."""
    with loader.placed(candidate.source):
        if by == "solve":
            return _by_solve(candidate, arguments)
        inputs = CallInputs.read(candidate.scenario, candidate.calls, arguments, level_from=first)
        return _by_fleet(inputs, year) if by == "fleet" else _by_invest(inputs)


def _by_solve(candidate: Candidate, arguments: CallSettings) -> Prepared:
    planner, notes = prepare(candidate.scenario, split_arguments(arguments)[0])

    def plan() -> Planned:
        result = solve.study(planner, notes, compare_cycling=False)
        volume = (float(planner.work.boxes),)
        if not (record := result.plan or (result.fastest if planner.space.size == 1 else None)):
            return Planned(result, volume=volume)
        usage = planner.usage(Plan.of(record))
        figures = _of_a_plan(record, volume[0], _counts(record), planner.tariff, usage)
        figures.update({"stay_hours": record["hours"], "on_time_share": record.get("on_time_probability")})
        return Planned(result, figures, result.plan is not None, volume, why_not=_NAMED_EQUIPMENT_MISSES)

    return Prepared(plan)


def _by_fleet(inputs: CallInputs, year: int | None) -> Prepared:
    asked = fleet.asked(inputs, year)

    def plan() -> Planned:
        result, planner = fleet.study(inputs, asked), asked.planner
        volume = (
            float(planner.ordinary.question.work.boxes),
            planner.ordinary.question.calls.hours * bool(asked.boxes),
        )
        if not (record := result.plan):
            return Planned(result, volume=volume)
        usage = usage_of(planner.ordinary.question, planner.ordinary.evaluator, Plan.of(record)).mean()
        counts = _counts(record) | {key: record["to_own"][key] for key in ("quay_cranes", "yard_cranes", "agvs")}
        figures = _of_a_plan(record, volume[0], counts, planner.tariff, usage)
        figures.update({"stay_hours": record["mean_stay_hours"], "on_time_share": _on_time(result, record)})
        lists_a_year = asked.boxes and asked.boxes / volume[0]
        return Planned(
            result, figures, record["meets_service_level"], volume, result.calls, lists_a_year, _NAMED_EQUIPMENT_MISSES
        )

    return Prepared(plan, inputs.outlook)


def _on_time(result: CallsResult, record: FleetRecord) -> float | None:
    """The share of calls on time, where their departures are promises."""
    return record["on_time_share"] if result.measure == ON_TIME.key else None


def _counts(record: Costed) -> dict[str, int]:
    yard_cranes = record["import_yard_cranes"] + record["export_yard_cranes"]
    counts = {"quay_cranes": record["quay_cranes"], "yard_cranes": yard_cranes, "agvs": record["agvs"]}
    return counts | ({"blocks": record["blocks"]} if "blocks" in record else {})


def _of_a_plan(record: Costed, boxes: float, equipment: dict[str, int], tariff: Tariff, usage: Usage) -> Figures:
    figures = NO_FIGURES.copy()
    figures.update(
        {
            "cost": record["cost"],
            "cost_margin95": record.get("cost_margin95"),
            "cost_per_box": record["cost_per_box"],
            "cost_by": tariff.by_kind(usage),
            "boxes": boxes,
            "equipment": equipment,
            "manned_hours": tariff.manned_hours(usage).item() or None,
            "kwh": record.get("kwh"),
            "co2_kg": record.get("co2_kg"),
            "boxes_per_crane_hour": record["boxes_per_crane_hour"],
        }
    )
    return figures


def _by_invest(inputs: CallInputs) -> Prepared:
    forecast = forecasts.of(inputs.outlook)

    def plan() -> Planned:
        result = invest.study(inputs, forecast, {})
        volume = tuple(year["boxes"] for year in result.years)
        working = [year for year in result.years if year["plan"] and year["handled_boxes"]]
        if not (working and result.cost_per_box is not None and (last := working[-1]["plan"])):
            return Planned(result, volume=volume)
        kwh = last["kwh_per_box"] * working[-1]["handled_boxes"] if "kwh_per_box" in last else None
        figures = Figures(
            cost=result.present_cost,
            cost_margin95=result.present_cost_margin,
            cost_per_box=result.cost_per_box,
            cost_by=result.present_cost_by,
            boxes=sum(_worth(result, year) * year["handled_boxes"] for year in result.years),
            equipment=_owned(working[0]),
            equipment_at_the_end=_owned(working[-1]),
            purchases=sum(order["capex"] for order in result.orders),
            manned_hours=working[-1]["manned_hours"] or None,
            kwh=kwh,
            co2_kg=kwh * last["co2_kg"] / last["kwh"] if kwh and "co2_kg" in last else None,
            stay_hours=last["mean_stay_hours"],
            on_time_share=_on_time(result, last),
            boxes_per_crane_hour=last["boxes_per_crane_hour"],
        )
        return Planned(result, figures, result.runs_out is None, volume, why_not=f"{result.runs_out} is not served.")

    return Prepared(plan, inputs.outlook)


def _worth(result: invest.InvestResult, year: YearRecord) -> float:
    return year["discount_factor"] * (1 + result.inflation) ** (year["year"] - result.price_year)


def _owned(year: YearRecord) -> dict[str, int]:
    """The units that a year owns, with the yard's two sides added up."""
    owned = dict(year["owned"])
    yard_cranes = sum(owned.pop(key, 0) for key in ("yard_cranes", "import_yard_cranes", "export_yard_cranes"))
    return {"quay_cranes": owned.pop("quay_cranes"), "yard_cranes": yard_cranes, **owned}
