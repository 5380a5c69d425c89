"""The answer of `bottleneck`."""

from collections.abc import Iterator
from itertools import groupby

from acterm.output.document import BarChart, Block, Column, Table, TerminalMap, Text
from acterm.studies.bottleneck import BottleneckResult
from acterm.views import common, words
from acterm.views.common import Field, measure
from acterm.views.terminal import terminal_map


def blocks(result: BottleneckResult) -> Iterator[Block]:
    yield from answer(result)
    yield picture(result)
    yield from details(result)


def answer(result: BottleneckResult) -> Iterator[Text]:
    plan = result.plan
    yield Text(" ".join(verdicts(result)), "lead")
    late = "" if plan["meets_deadline"] else " It misses the deadline."
    yield Text(f"The plan is {words.equipment(plan)}: {words.outcome(plan, result.scenario.currency)}.{late}")
    pace, ceiling = plan["boxes_per_hour"], result.ceiling_boxes_per_hour
    reached = int(100 * pace / ceiling + 1e-6)  # Rounded down, to agree with the fleets that reach each share.
    fleets = dict.fromkeys(f"{n:,.1f}" for n in sorted(phase["saturation_agvs"] for phase in result.phases))
    first, *others = fleets
    saturation = f"{first} to {others[-1]} AGVs, depending on the phase" if others else f"{first} AGVs"
    yield Text(
        f"It moves {words.figure(pace, 3)} boxes an hour, {reached}% of the ceiling of "
        f"{words.figure(ceiling, 3)} for any fleet. If no time varied, the fleet would saturate at {saturation}."
    )


def verdicts(result: BottleneckResult) -> Iterator[str]:
    """A rule of loading comes first if dropping it saves more than one more unit of anything."""
    bought = max((step["hours_saved"] for step in result.additions if step["key"] in words.GROUPS), default=0.0)
    before, after = list[str](), list[str]()
    for key in result.limiting_rules:
        most, least = (step for step in result.additions if step["key"] == key)
        saved, rule = most["hours_saved"], "loading sequence" if key.endswith("sequence") else "look-ahead"
        (before if saved > bought else after).append(
            f"The {rule} holds this plan back{' too' * (saved <= bought)}: {most['name']} would save "
            f"{words.saving(saved)} ({saved / result.plan['hours']:.0%}), and {least['name']} "
            f"{words.saving(max(least['hours_saved'], 0.0))}."
        )
    equipment = _verdict(result)
    yield from (*before, f"Of the equipment, {equipment[0].lower()}{equipment[1:]}" if before else equipment, *after)


def _verdict(result: BottleneckResult) -> str:
    now, limit = result.limited_by, f"the {words.groups(result.bottlenecks)}"
    limit += ", in a tie" if len(result.bottlenecks) > 1 else ""
    others = [phase for phase in result.phases if not set(phase["limited_by"]) & set(now)]
    when = " for the longest part of the call" if others else ""
    first = f"The {words.groups(now)} {'holds' if now == ['road'] else 'hold'} this plan back{when}"
    last = f" With {'enough AGVs' if 'agvs' in now else 'a large fleet'}, the bottleneck would be {limit}."
    if now == ["agvs"]:
        first = f"Too few AGVs hold this plan back now{when}"
    elif "agvs" in now:
        first = f"It is a tie: the {words.groups(now)} hold this plan back alike{when}"
    elif now == result.bottlenecks:
        first, last = f"{first}{', in a tie' * (len(now) > 1)}: the bottleneck now, and with any larger fleet", ""
    for keys, phases in groupby(others, key=lambda phase: phase["limited_by"]):
        cause = "too few AGVs" if keys == ["agvs"] else f"the {words.groups(keys)}"
        first += f". In {words.listed([phase['phase'] for phase in phases])}, it is {cause}"
    return f"{first}.{last}"


def picture(result: BottleneckResult) -> TerminalMap:
    return terminal_map(result.scenario, result.plan, result.stations, result.limited_by, result.bottlenecks)


def details(result: BottleneckResult) -> Iterator[Block]:
    stations = result.stations
    cranes = [station for station in stations if station["station"].endswith("cranes")]
    fields = [
        Field("label", Column("Cranes")),
        common.share("utilization", "Working"),
        common.share("idle_rate", "Waiting for AGVs"),
        common.share("stopped_share", "Stopped"),
    ]
    yield common.record_table("Crane time", "Where the cranes' time on duty goes", fields, common.labelled(cranes))
    fields = [
        Field("label", Column("Station")),
        Field("count", Column("Count", 0)),
        Field("capacity_laps_per_hour", Column("Laps an hour at most", 1)),
        common.share("utilization", "Busy now"),
        common.share("utilization_limit", "Busy at most"),
        *common.QUEUE_FIELDS,
    ]
    note = f"The most is reached as the fleet grows without end.{common.road_note(stations)}"
    yield common.record_table("Capacity", "Stations", fields, common.labelled(stations), note)
    yield from common.phase_tables(result.phases)
    yield _fleets(result)
    yield _steps(result)
    yield BarChart(
        "Utilization and its limit",
        "Busy (% of the time on duty)",
        [words.GROUPS[station["station"]] for station in stations],
        {"now": [100 * station["utilization"] for station in stations]},
        ticks=("limit with any fleet", [100 * station["utilization_limit"] for station in stations]),
    )
    yield BarChart(
        "What the next step buys",
        "Time saved (hours)",
        [step["name"] for step in result.additions],
        {"saved": [step["hours_saved"] for step in result.additions]},
    )


def _fleets(result: BottleneckResult) -> Table:
    fleets = [{**each, "agvs": each["agvs"] or "no fleet"} for each in result.fleets_for_ceiling]
    fields = [Field("share", Column("Share of the ceiling", 0, percent=True)), Field("agvs", Column("AGVs needed", 0))]
    note = ""
    if result.method == "simulation":
        note = "A simulated call also starts up and winds down, which a short one cannot make up for."
        note += " A large fleet lets its phases overlap." * (len(result.phases) > 1)
    return common.record_table("Fleets", "Fleets that approach the ceiling", fields, fleets, note)


def _steps(result: BottleneckResult) -> Table:
    plan, title = result.plan, words.money_title("Change in cost", result.scenario.currency)
    fields = [
        Field("name", Column("Step")),
        measure("hours_saved", "Hours saved", [plan], like="hours"),
        measure("hours_saved_margin95", "95% margin", [plan], like="hours", finer=1),
        measure("cost_change", title, [plan], like="cost", finer=1 if plan["cost"] < 10_000 else 0, signed=True),
    ]
    note = (
        "Each step alone, whether available or not. More equipment is paid for; every other step is taken to be free."
    )
    return common.record_table("Next steps", "What the next step buys", fields, result.additions, note)
