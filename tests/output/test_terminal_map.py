import re
from functools import cache

import pytest
from matplotlib.figure import Figure

import acterm
from acterm.output import charts, sketch
from acterm.output.charts import terminal
from acterm.views.bottleneck import picture
from acterm.views.wording import Wording

NO_DEADLINE = {"workload.deadline": "none"}
CALLS = {
    "cranes": ({}, "6+10+10", 60, "6 quay cranes"),
    "AGVs": ({}, "6+10+10", 10, "10 AGVs"),
    "road": ({"travel.congestion": "20%"}, "6+10+10", 90, "The road"),
    "chargers": ({"agvs.charging.chargers": 1, "travel.congestion": "0.1%"}, "6+10+10", 90, "1 charger"),
    "discharge only": ({"workload.exports": 0}, "6+2+0", 40, "2 import yard cranes"),
    "load only": ({"workload.imports": 0}, "6+0+1", 40, "1 export yard crane"),
    "single cycling": ({"workload.double_cycling": 0}, "1+10+10", 900, "1 quay crane"),
}


@cache
def drawn(call):
    changes, schedule, agvs, _ = CALLS[call]
    scenario = acterm.load_scenario("vessel-call", NO_DEADLINE | changes)
    result = acterm.bottleneck(scenario, schedules=schedule, agvs=agvs)
    return result, picture(Wording(scenario), result)


@pytest.mark.parametrize("call", CALLS)
def test_what_holds_the_plan_back_is_marked_and_nothing_else(call):
    chart = drawn(call)[1]
    marked = [place.name for place in (chart.quay, *chart.yards, *chart.beside_the_loop) if place.limits_now]
    assert marked == [CALLS[call][-1]]


@pytest.mark.parametrize("call", CALLS)
def test_the_picture_and_the_sketch_show_every_stations_figures(call):
    result, chart = drawn(call)
    drawing = " ".join(re.findall(r">([^<>]+)</text>", charts.inline_svg(chart, 0)))
    for width in (40, 80):
        lines = [line for line, _ in sketch.lines(chart, width)]
        assert max(map(len, lines)) <= width and "".join(lines).isascii()
        for text in (drawing, " ".join(" ".join(lines).replace("|", "").split())):
            assert f"{result.plan['agvs']} AGVs" in text and re.search("(?i)bottleneck", text)
            for station in result.stations:
                assert f"{station['utilization']:.0%} " in text
                assert station["station"] == "road" or f"{station['agvs_queueing']:,.1f} AGVs" in text


@pytest.mark.parametrize(
    ("call", "drives"),
    [
        ("cranes", ["3 min", "1.5 min", "2.5 min"]),
        ("discharge only", ["3 min", "3 min"]),
        ("load only", ["2.5 min", "2.5 min"]),
        ("single cycling", ["3 min", "", "2.5 min"]),
    ],
)
def test_only_the_roads_that_are_driven_are_drawn(call, drives):
    assert drawn(call)[1].drives == drives


@pytest.mark.parametrize("call", CALLS)
def test_the_drawn_queues_add_up_to_the_stations(call):
    result, chart = drawn(call)
    axes = Figure().add_subplot()
    terminal.draw(axes, chart)
    *vehicles, key = (each for each in axes.patches if each.get_linewidth() == 0.6)
    each = int(axes.texts[-1].get_text().split()[0].replace("One", "1"))
    area = sum(vehicle.get_width() * vehicle.get_height() for vehicle in vehicles)
    queued = sum(station["agvs_queueing"] for station in result.stations if station["station"] != "road")
    assert area / (key.get_width() * key.get_height()) == pytest.approx(queued / each, abs=0.2)
    assert all(0 < vehicle.get_x() < 104 and 0 < vehicle.get_y() < 40 for vehicle in vehicles)
