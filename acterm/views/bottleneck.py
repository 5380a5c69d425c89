"""The answer of `bottleneck`."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from acterm.errors import listed
from acterm.output.document import BarChart, Block, Card, Document, Table, TerminalMap, Text, fixed
from acterm.scenario.model import Scenario
from acterm.studies.bottleneck import BottleneckResult
from acterm.studies.steps.next_steps import Addition
from acterm.terminal.records import StationRecord
from acterm.views import notation, plan_tables
from acterm.views.catalogue import Key, column, record_table, stated
from acterm.views.frame import framed
from acterm.views.notation import percent
from acterm.views.solve import outcome
from acterm.views.wording import GROUPS, Wording


def document(result: BottleneckResult) -> Document:
    return framed(result, lambda: blocks(result))


def blocks(result: BottleneckResult) -> Iterator[Block]:
    say = Wording(result.scenario)
    yield from answer(say, result)
    yield picture(say, result)
    yield from details(say, result)


def answer(say: Wording, result: BottleneckResult) -> Iterator[Text]:
    plan = result.plan
    yield Text(" ".join(verdicts(result)), "lead")
    late = "" if plan["meets_deadline"] else " It misses the deadline."
    yield Text(f"The plan is {say.equipment(plan)}: {outcome(say, plan)}.{late}")
    ceiling = result.ceiling_boxes_per_hour
    # Rounded down, to agree with the fleets that reach each share.
    reached = int(100 * plan["boxes_per_hour"] / ceiling + 1e-6)
    fleets = [phase["saturation_agvs"] for phase in result.phases]
    least, most = fixed(min(fleets), 1), fixed(max(fleets), 1)
    saturation = f"{notation.span(least, most)} {say.vehicles}{'' if least == most else ', depending on the phase'}"
    yield Text(
        f"It moves {stated(say, plan, 'boxes_per_hour')} boxes an hour, {reached}% of the ceiling of "
        f"{notation.number(ceiling, 3)} for any fleet. If no time varied, the fleet would saturate at {saturation}."
    )


def verdicts(result: BottleneckResult) -> Iterator[str]:
    """A rule of loading comes first if dropping it saves more than one more unit of anything."""
    bought = max((step["hours_saved"] for step in result.additions if step["key"] in GROUPS), default=0.0)
    before, after = list[str](), list[str]()
    for key in result.limiting_rules:
        most, least = (step for step in result.additions if step["key"] == key)
        saved, rule = most["hours_saved"], "loading sequence" if key.endswith("sequence") else "look-ahead"
        savings = (
            f"{most['name']} would save {notation.rough_time(saved)} ({percent(saved / result.plan['hours'])}), and "
            f"{least['name']} {notation.rough_time(max(least['hours_saved'], 0.0))}"
        )
        if saved > bought:
            before.append(f"The {rule} holds this plan back: {savings}.")
        else:
            after.append(f"The {rule} holds this plan back too: {savings}.")
    equipment = _verdict(Wording(result.scenario), result)
    yield from before
    yield f"Of the equipment, {equipment}" if before else notation.capitalized(equipment)
    yield from after


def _verdict(say: Wording, result: BottleneckResult) -> str:
    now, limit = result.limited_by, f"the {say.groups(result.bottlenecks)}"
    tie = ", in a tie" if len(result.bottlenecks) > 1 else ""
    others = [phase for phase in result.phases if not set(phase["limited_by"]) & set(now)]
    when = " for the longest part of the call" if others else ""
    first = f"the {say.groups(now)} {'holds' if now == ['road'] else 'hold'} this plan back{when}"
    fleet = f"enough {say.vehicles}" if "agvs" in now else "a large fleet"
    last = f" With {fleet}, the bottleneck would be {limit}{tie}."
    if now == ["agvs"]:
        first = f"too few {say.vehicles} hold this plan back now{when}"
    elif "agvs" in now:
        first = f"it is a tie: the {say.groups(now)} hold this plan back alike{when}"
    elif now == result.bottlenecks:
        first, last = f"{first}{tie}: the bottleneck now, and with any larger fleet", ""
    for keys, phases in groupby(others, key=lambda phase: phase["limited_by"]):
        cause = f"too few {say.vehicles}" if keys == ["agvs"] else f"the {say.groups(keys)}"
        first += f". In {listed([phase['phase'] for phase in phases])}, it is {cause}"
    return f"{first}.{last}"


def step_name(say: Wording, step: Addition) -> str:
    """Its `name` is the same in every scenario, for programs."""
    return f"one more {say.vehicle}" if step["key"] == "agvs" else step["name"]


def picture(say: Wording, result: BottleneckResult) -> TerminalMap:
    """The equipment under the plan, where vehicles queue, and what holds it back."""
    plan = result.plan

    def tagged(key: str, card: Card) -> Card:
        if key not in result.limited_by:
            return card._replace(tag=f"bottleneck with more {say.vehicles}" if key in result.bottlenecks else "")
        if key == "agvs":
            return card._replace(tag="too few", limits_now=True)
        return card._replace(tag="bottleneck" if key in result.bottlenecks else "holds the plan back", limits_now=True)

    cards = {each["station"]: tagged(each["station"], _card(say, each)) for each in result.stations}
    busy = max(1 - plan["wait_minutes"] / plan["lap_minutes"], 0.0)
    waits = f"each waits {fixed(plan['wait_minutes'], 1)} min a lap"
    yards = [key for key in ("import_yard_cranes", "export_yard_cranes", "yard_cranes") if key in cards]
    kind = "Simulated means" if plan["method"] == "simulation" else "Means"
    return TerminalMap(
        title="The terminal",
        quay_cranes=plan["quay_cranes"],
        quay=cards["quay_cranes"],
        yards=[cards[key] for key in yards],
        drives=_drives(result.scenario, yards),
        fleet=tagged("agvs", Card(say.counted(plan["agvs"], "agvs"), busy, f"{percent(busy)} busy", waits)),
        chargers=cards.get("chargers"),
        road=cards.get("road"),
        note=f"{'Approximate means' if plan.get('approximate') else kind} over each group's hours on duty.",
        vehicle=(say.vehicle, say.vehicles),
    )


def _card(say: Wording, station: StationRecord) -> Card:
    key, busy, queue = station["station"], station["utilization"], station["agvs_queueing"]
    if key == "road":
        delay = f"adds {fixed(station['wait_minutes'], 1)} min a lap"
        return Card("The road", busy, f"{percent(busy)} of capacity", delay)
    stopped = f", {percent(station['stopped_share'])} stopped" if station["stopped_share"] else ""
    detail = f"{fixed(queue, 1)} {say.vehicles} in the queue"
    return Card(say.counted(station["count"], key), busy, f"{percent(busy)} busy{stopped}", detail, queue)


def _drives(scenario: Scenario, yards: Sequence[str]) -> list[str]:
    travel = scenario.travel
    out, across, back = (
        f"{notation.as_given(round(leg or 0.0, 2))} min"
        for leg in (travel.quay_to_import, travel.import_to_export, travel.export_to_quay)
    )
    if len(yards) == 1:
        return [out if scenario.workload.imports else back, back if scenario.workload.exports else out]
    return [out, across if scenario.workload.double_cycling else "", back]


def details(say: Wording, result: BottleneckResult) -> Iterator[Block]:
    stations = plan_tables.labelled(say, result.stations)
    cranes = [station for station in stations if station["station"].endswith("cranes")]
    waiting = ("idle_rate", f"Waiting for {say.vehicles}")
    keys: list[Key] = [("label", "Cranes"), ("utilization", "Working"), waiting, "stopped_share"]
    yield record_table(say, "Crane time", "Where the cranes' time on duty goes", keys, cranes)
    keys = [("label", "Station"), "count", "capacity_laps_per_hour", ("utilization", "Busy now"), "utilization_limit"]
    note = f"The most is reached as the fleet grows without end. {plan_tables.road_note(result.stations)}".strip()
    yield record_table(say, "Capacity", "Stations", [*keys, "agvs_queueing", "wait_minutes"], stations, note)
    yield from plan_tables.phases(say, result.phases)
    yield _fleets(say, result)
    steps = [{**step, "name": step_name(say, step)} for step in result.additions]
    keys = [("name", "Step"), "hours_saved", "hours_saved_margin95", "cost_change"]
    note = (
        "Each step alone, whether available or not. More equipment is paid for; every other step is taken to be free."
    )
    yield record_table(say, "Next steps", "What the next step buys", keys, steps, note, sized_by=[result.plan])
    yield BarChart(
        "Utilization and its limit",
        "Busy (% of the time on duty)",
        [station["label"] for station in stations],
        {"now": [100 * station["utilization"] for station in stations]},
        ticks=("limit with any fleet", [100 * station["utilization_limit"] for station in stations]),
    )
    yield BarChart(
        "What the next step buys",
        "Time saved (hours)",
        [step_name(say, step) for step in result.additions],
        {"saved": [step["hours_saved"] for step in result.additions]},
    )


def _fleets(say: Wording, result: BottleneckResult) -> Table:
    columns = [
        column(say, ("share", "Share of the ceiling"))._replace(decimals=0),
        column(say, ("agvs", f"{say.vehicles} needed")),
    ]
    note = ""
    if result.method == "simulation":
        note = "A simulated call also starts up and winds down, which a short one cannot make up for."
        if len(result.phases) > 1:
            note += " A large fleet lets its phases overlap."
    rows = [(each["share"], each["agvs"] or "no fleet") for each in result.fleets_for_ceiling]
    return Table("Fleets", "Fleets that approach the ceiling", columns, rows, note)
