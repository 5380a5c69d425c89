"""What the model assumes of a scenario, for the files that are handed on."""

from collections.abc import Iterator

from acterm.scenario.model import Demand, Scenario
from acterm.studies.steps.result import Result
from acterm.terminal.work import Work
from acterm.views.notation import capitalized, percent
from acterm.views.wording import Wording


def of_one_call(result: Result) -> Iterator[str]:
    say = Wording(result.scenario)
    yield from _of_the_equipment(say, result.scenario)
    yield (
        "The call discharges, then double cycles, then loads. A yard side is paid only in the phases in which it "
        "works; everything else is paid throughout."
    )
    if result.method != "simulation":
        yield (
            "By formula, crane times vary at random by as much as they are long (exponential times); steadier cranes "
            f"need fewer {say.vehicles}. Hours are long-run means: a single call can be earlier or later, and starting "
            "up adds a little."
        )
    if result.seed is not None:
        yield (
            "In simulation, times vary at random with the stated cv (gamma distributed). A call runs from all "
            f"{say.vehicles} at the quay to the end of the last move. Figures are means over many calls; +/- is a 95% "
            "confidence interval."
        )
    yield f"Costs are in {result.scenario.currency or 'the currency of the prices given'}."
    yield "The model is that of Zhang, Li and Wu (2022), Sustainability 14, 16869, corrected and extended."


def _of_the_equipment(say: Wording, scenario: Scenario) -> Iterator[str]:
    work, one = Work.of(scenario), say.a_vehicle
    used = {key.rpartition(".")[2] for key in work.beyond_formulas}
    if "buffer" in used:
        under = f"Where there is a buffer, {one} needs a free slot and not a free crane, and stands for the hand-over."
    elif "handover" in used:
        under = f"Where a hand-over is given, {one} leaves after it, and the crane finishes alone."
    else:
        under = f"{capitalized(one)} stands under a crane for the crane's whole cycle."
    yield f"A fixed fleet of {say.vehicles} circles between quay and yard, and is served in order of arrival. {under}"
    yield " ".join(_rules(say, work, "stops" in used))
    gangs = " In a gang it always serves the same quay crane." if work.has_gangs else ""
    yield (
        f"With a shared queue {one} takes the first free crane, which is the best that dispatching can do. With a "
        f"queue for each crane it is sent to one at random, which is cautious.{gangs}"
    )
    if work.yard.cranes_a_block:
        yield "Yard cranes cannot leave their block, and the work is spread evenly over the blocks."
    elif work.pooled:
        yield "The yard cranes are one pool, on duty throughout. Any of them serves either side."
    if work.landside_moves:
        yield "Trucks, trains and rehandles come at random, day and night, to each block's landside cranes."
    elif work.other_moves:
        yield (
            f"Trucks, trains and rehandles come at random, day and night, and queue with the {say.vehicles} at the "
            "yard cranes."
        )
    if scenario.workload.twin_lift:
        yield "A twin lift is one quay crane cycle and one trip; a yard crane takes its two boxes one at a time."
    if work.chargers:
        yield f"After each lap {one} may go to charge, at random and as often as its driving requires on average."


def _rules(say: Wording, work: Work, has_stops: bool) -> Iterator[str]:
    yield "Cranes stop at random, and are paid meanwhile." if has_stops else "Cranes never stop."
    yield f"Each {say.vehicle} on the road slows the others." if work.congestion else "Roads do not congest."
    if not work.sequence:
        yield f"Boxes may be loaded in any order: a strict loading sequence would need more {say.vehicles}."
    elif work.sequence == 1:
        yield "Boxes are loaded in a strict sequence."
    else:
        yield f"A quay crane loads one of the next {work.sequence} boxes on its list."
    if work.look_ahead:
        yield f"At most {work.look_ahead} {say.vehicles} are sent ahead for one quay crane."


def of_the_quay(result: Result) -> Iterator[str]:
    """For a study of the whole terminal."""
    say = Wording(result.scenario)
    yield (
        "Vessels take berths in order of arrival, once there is room. Quay cranes go to the berthed vessels in that "
        "order, each up to what it takes, and move at once. A vessel discharges, then double cycles, then loads."
    )
    yield (
        "A vessel waits while it has no berth, and while it is ready at a berth and has no crane. It is on time if it "
        "leaves within its promised stay of its real arrival. Shifts count half as imports and half as exports."
    )
    yield (
        "Equipment is owned: all of it is paid for the whole period, with its spares if it has a price. Running is "
        "paid for the hours of work, and a crew while the quay cranes are at vessels. Any berth cost is paid for each "
        "vessel's hours in port, waiting included. "
        f"Costs are in {result.scenario.currency or 'the currency of the prices given'}."
    )
    yield from _of_the_equipment(say, result.scenario)
    if result.method == "simulation":
        yield (
            f"Every box is simulated, with times that vary at random by the stated cv. An empty {say.vehicle} goes "
            f"to the vessel with the fewest {say.vehicles} a crane."
        )
    else:
        yield (
            "By formula, crane times vary at random by as much as they are long; steadier cranes need fewer "
            f"{say.vehicles}. Vessels side by side divide the {say.vehicles} and the yard, which is approximate. "
            "Only the setup time allows for starting and finishing a call."
        )
    yield "+/- is the 95% confidence interval of a mean. Places along the quay, tides and stacking are left out."


def of_the_years(result: Result) -> Iterator[str]:
    demand, seasons = result.scenario.demand or Demand(), "Seasons are left out, unless the calls hold them."
    if (demand.peak or 1) > 1:
        seasons = f"The service level holds in the busiest season, at {demand.peak:g} times the year's mean volume."
    yield (
        f"Of any growth, {percent(demand.larger_calls)} comes as larger calls with stays to match, and the rest as "
        f"more calls of the same kinds. Other moves in the yard grow with the volume. {seasons}"
    )
