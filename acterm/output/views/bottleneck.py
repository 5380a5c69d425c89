"""The answer of `bottleneck`."""

from collections.abc import Iterator

from acterm.output.document import BarChart, Block, Column, Text
from acterm.output.views import common, words
from acterm.output.views.common import Field, measure
from acterm.scenario.ranges import MOST
from acterm.studies.bottleneck import BottleneckResult


def blocks(result: BottleneckResult) -> Iterator[Block]:
    plan = result.plan
    yield Text(_verdict(result), "lead")
    late = "" if plan["meets_deadline"] else " It misses the deadline."
    yield Text(f"The plan is {words.equipment(plan)}: {words.outcome(plan)}.{late}")
    pace, ceiling = plan["boxes_per_hour"], result.ceiling_boxes_per_hour
    yield Text(
        f"It moves {words.figure(pace, 3)} boxes an hour, {pace / ceiling:.0%} of the ceiling of "
        f"{words.figure(ceiling, 3)} for any fleet. The fleet starts to saturate at {result.saturation_agvs:.1f} AGVs."
    )
    stations = result.stations
    fields = [
        Field("label", Column("Station")),
        Field("count", Column("Count", 0)),
        Field("capacity_laps_per_hour", Column("Capacity, laps/h", 1)),
        common.share("utilization", "Busy now"),
        common.share("utilization_limit", "Busy limit"),
        Field("agvs_queueing", Column("AGVs queued", 2)),
        Field("wait_minutes", Column("Wait, min/lap", 2)),
    ]
    yield common.record_table(
        "Capacity",
        "Stations",
        fields,
        common.labelled(stations),
        "The limit is reached as the fleet grows without end.",
    )
    yield from common.phase_tables(result.phases)
    fleets = [{**each, "agvs": each["agvs"] or f"over {MOST['agvs']}"} for each in result.fleets_for_ceiling]
    fields = [Field("share", Column("Share of ceiling", 0, percent=True)), Field("agvs", Column("AGVs", 0))]
    note = (
        "A simulated call also starts up and winds down, which a short one cannot make up for."
        if result.seed is not None
        else ""
    )
    yield common.record_table("Fleets", "Fleets that approach the ceiling", fields, fleets, note)
    fields = [
        Field("name", Column("Step")),
        measure("hours_saved", "Hours saved", [plan], like="hours", finer=1),
        measure("hours_saved_margin95", "+/- 95%", [plan], like="hours", finer=1),
        measure("cost_change", "Change in cost", [plan], like="cost", finer=1, signed=True),
    ]
    note = "Each step alone, whether available or not. Faster cranes and shorter drives are taken to be free."
    yield common.record_table("Next steps", "What the next step buys", fields, result.additions, note)
    yield BarChart(
        "Utilization and its limit",
        "Busy (% of the time on duty)",
        [words.GROUPS[station["station"]] for station in stations],
        {"now": [100 * station["utilization"] for station in stations]},
        ticks=("limit with any fleet", [100 * station["utilization_limit"] for station in stations]),
    )
    steps = result.additions
    yield BarChart(
        "What the next step buys",
        "Time saved (hours)",
        [s["name"] for s in steps],
        {"saved": [s["hours_saved"] for s in steps]},
    )


def _verdict(result: BottleneckResult) -> str:
    cranes = f"the {words.groups(result.bottlenecks)}" + (", in a tie" if len(result.bottlenecks) > 1 else "")
    if result.limited_by == ["agvs"]:
        return f"Too few AGVs hold this plan back now. With enough of them, the bottleneck would be {cranes}."
    if "agvs" in result.limited_by:
        tie = f"It is a tie: the {words.groups(result.limited_by)} hold this plan back alike."
        return f"{tie} With more AGVs, the bottleneck would be {cranes}."
    return f"What holds this plan back is {cranes}: they are the bottleneck now, and would be with any larger fleet."
