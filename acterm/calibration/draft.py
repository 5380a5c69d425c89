"""The scenario that a set of figures stands for.

The fit works with a few named figures, all in minutes but the squared cvs:

    quay, double            a quay crane's single and double cycle
    yard, import, export    a yard crane's visit, for one yard or for each side
    out, across             the drive between quay and yard, either way, and that between the yards
    <site> spread           the squared cv of a site's time
    stops rate, stops time  stoppages for each working minute of a quay crane, and their length
    handover                only where one is assumed
"""

import math
from collections.abc import Mapping
from typing import Any

from acterm.calibration.layout import Layout
from acterm.scenario import loader, ranges
from acterm.scenario.model import Scenario
from acterm.terminal.plan import EQUIPMENT, EXPORT, IMPORT, QUAY

Figures = dict[str, float]
PLACEHOLDER_COSTS = {"quay_cranes": 450, "import_yard_cranes": 175, "export_yard_cranes": 175, "agvs": 100}
CRANES = ("quay", "double", "yard", "import", "export")
USUAL_DRIVING_CV = 0.3
LEGS = {"out": "quay_to_import", "across": "import_to_export", "back": "export_to_quay"}


def timing(figures: Figures, layout: Layout, base: Scenario | None) -> dict[str, Any]:
    """The sections of a scenario that decide how long things take. What a log cannot show comes from `base`."""
    sections = {EQUIPMENT[group]: _cranes(group, figures, layout, base) for group in (QUAY, IMPORT, EXPORT)}
    if layout.twin_lift >= 0.0005:
        sections["workload"] = {"twin_lift": percent(layout.twin_lift)}
    travel: dict[str, Any] = {}
    for leg, key in LEGS.items():
        given = getattr(base.travel, key) if base and not layout.laps_on(leg) else None
        travel[key] = minutes(drive(figures, leg) if given is None else given)
    travel["cv"] = base.travel.cv if base and base.travel.cv != 1 else USUAL_DRIVING_CV
    if base and base.travel.congestion:
        travel["congestion"] = percent(base.travel.congestion, 6)
    return sections | {"travel": travel}


def drive(figures: Figures, leg: str) -> float:
    return figures.get("across", figures["out"] / 2) if leg == "across" else figures["out"]


def _cranes(group: int, figures: Figures, layout: Layout, base: Scenario | None) -> dict[str, Any]:
    site, given = layout.site_of(group), getattr(base, EQUIPMENT[group], None)
    times = _quay_times(figures, base) if group == QUAY else {"time": figures[site] * (1 - layout.twin_lift / 2)}
    section: dict[str, Any] = {"cv": _cv(figures[f"{site} spread"]), "queue": layout.sites[site].queue}
    if given and group in layout.unseen:
        times, section = {"time": given.minutes}, {"cv": given.cv, "queue": given.queue}
    section |= {key: minutes(value) for key, value in times.items()}
    handover = given.handover if given and given.handover is not None else figures.get("handover")
    if handover is not None:
        section["handover"] = f"{min(handover, 0.99 * min(times.values())) * 60:.3g} s"
    if given and given.buffer:
        section["buffer"] = given.buffer
    if group == QUAY and "stops rate" in figures:
        every = max(1 / figures["stops rate"], 1.5 * max(times.values()))
        section["stops"] = {"every": minutes(every), "time": minutes(figures["stops time"])}
    elif group != QUAY and given and given.stops:
        section["stops"] = given.stops.model_dump()
    return section


def _quay_times(figures: Figures, base: Scenario | None) -> Figures:
    """A log without double cycles leaves their time to the base's proportion, or else equal to a single cycle's."""
    if "quay" not in figures:
        return {"time": figures["double"]}
    given = base.quay_cranes if base else None
    ratio = given.minutes / given.single_cycle_time if given and given.single_cycle_time else 1.0
    return {"time": figures.get("double", figures["quay"] * max(ratio, 1.0)), "single_cycle_time": figures["quay"]}


def playable(sections: Mapping[str, Any], layout: Layout, base: Scenario | None, laps: int) -> Scenario:
    """A scenario of about so many laps in the log's mix of work, for the fit and for predictions."""
    discharges, loads, doubles = (count * laps / sum(layout.laps) for count in layout.laps)
    lifts_a_box = 1 - layout.twin_lift / 2
    imports, exports = (math.ceil((count + doubles) / lifts_a_box) for count in (discharges, loads))
    paired = doubles / (min(discharges, loads) + doubles) if doubles else 0.0
    data: dict[str, Any] = {key: {"cost": 1, "available": ranges.MOST[key]} for key in PLACEHOLDER_COSTS}
    data["workload"] = {"imports": imports, "exports": exports, "double_cycling": paired}
    charging = base.agvs.charging if base else None
    # A vehicle on a longer charge counts as off duty, so the log's fleet is net of it already.
    if base and charging and charging.time < layout.longest_lap / 2:
        data["agvs"]["charging"] = base.to_dict()["agvs"]["charging"]
    return loader.load({key: data.get(key, {}) | sections.get(key, {}) for key in (*data, "travel")}).scenario


def minutes(value: float) -> str:
    return f"{value:.{3 if value < 10 else 1}f} min"


def percent(share: float, digits: int = 3) -> str:
    return f"{100 * share:.{digits}g}%"


def _cv(spread: float) -> float:
    return round(math.sqrt(max(spread, 0.0)), 2)
