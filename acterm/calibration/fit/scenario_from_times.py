"""The scenario that a fit's times stand for."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from acterm.calibration.fit.times import Times
from acterm.calibration.measure.layout import Cycle, Leg, LogLayout, Site
from acterm.scenario import loader, ranges, units
from acterm.scenario.model import Scenario
from acterm.terminal.plan import CHARGERS, EQUIPMENT, EXPORT, IMPORT, QUAY

_USUAL_DRIVING_CV = 0.3  # A log cannot tell driving from queueing, and the plan hardly depends on it.
_LEAST_TWIN_LIFT = 0.0005  # Less would be written as 0%.
_MOST_OF_A_VISIT = 0.99  # A hand-over stays within its visit after both are rounded.
_FEWEST_VISITS_BETWEEN_STOPS = 1.5
# Of a crane's time. Beyond it they must be quicker than boxes, or none could serve the quay.
_MOST_FOR_OTHER_MOVES = 0.6


def is_pooled(layout: LogLayout, base: Scenario | None) -> bool:
    """A log of one side cannot tell, and leaves it to the base."""
    return layout.has_a_pool or bool(Site.YARD in layout.sites and base and base.is_pooled)


def has_landside(base: Scenario | None) -> bool:
    """Landside cranes make the other moves, and meet no vehicle. So a fit has neither them nor those moves."""
    return bool(base and base.block and base.block.landside)


def sections(
    times: Times, layout: LogLayout, base: Scenario | None, yard_cranes: Sequence[float] = (1, 1)
) -> dict[str, Any]:
    """Those of a scenario that decide how long things take. What a log cannot show comes from `base`.

    Other moves are those of so many `yard_cranes` at each side. A pool's are split evenly between its sides.
    """
    found = {EQUIPMENT[group]: _cranes(group, times, layout, base) for group in (QUAY, IMPORT, EXPORT)}
    pooled = is_pooled(layout, base)
    for side, cranes in zip((IMPORT, EXPORT), yard_cranes, strict=True):
        site, section = layout.site_of(side), found[EQUIPMENT[side]]
        if rate := times.other_moves.get(site):
            most = _MOST_FOR_OTHER_MOVES / units.minutes(section["time"])
            section["other_moves"] = f"{60 * min(rate, most) * cranes / (2 if pooled else 1):.4g}/h"
    if pooled:
        seen, other = (found[EQUIPMENT[side]] for side in sorted((IMPORT, EXPORT), key=layout.unseen.__contains__))
        other["queue"], slots = seen["queue"], min([each.pop("buffer", 0) for each in (seen, other)])
        for each in (seen, other) if slots else ():
            each["buffer"] = slots
        found["yard"] = {"pooled": True}
    for key in ("sequence", "look_ahead"):
        if base and (value := getattr(base.quay_cranes, key)):
            found["quay_cranes"][key] = value
    if layout.twin_lift >= _LEAST_TWIN_LIFT:
        found["workload"] = {"twin_lift": percent(layout.twin_lift)}
    travel: dict[str, Any] = {}
    for leg in Leg:
        given = getattr(base.travel, leg.value) if base and not layout.laps_on(leg) else None
        own = times.between_yards or times.drive / 2 if leg is Leg.ACROSS else times.drive
        travel[leg.value] = minutes(own if given is None else given)
    travel["cv"] = base.travel.cv if base and base.travel.cv != 1 else _USUAL_DRIVING_CV
    if base and base.travel.congestion:
        travel["congestion"] = percent(base.travel.congestion, 6)
    return found | {"travel": travel}


def _cranes(group: int, times: Times, layout: LogLayout, base: Scenario | None) -> dict[str, Any]:
    site, given = layout.site_of(group), getattr(base, EQUIPMENT[group], None)
    own = _quay_times(times, base) if site is Site.QUAY else {"time": times.cranes[site.cycles[0]] * layout.lifts_a_box}
    section: dict[str, Any] = {"cv": round(math.sqrt(times.spreads[site]), 2), "queue": layout.sites[site].queue}
    if given and group in layout.unseen:
        own, section = {"time": given.minutes}, {"cv": given.cv, "queue": given.queue}
    section |= {key: minutes(value) for key, value in own.items()}
    handover = given.handover if given and given.handover is not None else times.handover
    if handover is not None:
        section["handover"] = f"{min(handover, _MOST_OF_A_VISIT * min(own.values())) * 60:.3g} s"
    if given and given.buffer:
        section["buffer"] = given.buffer
    if group == QUAY and times.stoppages:
        every = max(1 / times.stoppages.rate, _FEWEST_VISITS_BETWEEN_STOPS * max(own.values()))
        section["stops"] = {"every": minutes(every), "time": minutes(times.stoppages.minutes)}
    elif group != QUAY and given and given.stops:
        section["stops"] = given.stops.model_dump()
    return section


def _quay_times(times: Times, base: Scenario | None) -> dict[str, float]:
    """A log without double cycles leaves their time to the base's proportion, or else equal to a single cycle's."""
    if Cycle.SINGLE not in times.cranes:
        return {"time": times.cranes[Cycle.DOUBLE]}
    given, single = base.quay_cranes if base else None, times.cranes[Cycle.SINGLE]
    ratio = given.minutes / given.single_cycle_time if given and given.single_cycle_time else 1.0
    return {"time": times.cranes.get(Cycle.DOUBLE, single * max(ratio, 1.0)), "single_cycle_time": single}


def playable(timing: Mapping[str, Any], layout: LogLayout, base: Scenario | None, laps: int) -> Scenario:
    """A scenario of about so many laps in the layout's mix of work, for the fit and for predictions."""
    discharges, loads, doubles = (count * laps / sum(layout.laps) for count in layout.laps)
    imports, exports = (math.ceil((count + doubles) / layout.lifts_a_box) for count in (discharges, loads))
    paired = doubles / (min(discharges, loads) + doubles) if doubles else 0.0
    data: dict[str, Any] = {key: {"cost": 1, "available": ranges.MOST[key]} for key in EQUIPMENT[:CHARGERS]}
    data["workload"] = {"imports": imports, "exports": exports, "double_cycling": paired}
    charging = base.agvs.charging if base else None
    # A vehicle on a longer charge counts as off duty, so the log's fleet is net of it already.
    if base and charging and charging.time < layout.longest_lap / 2:
        data["agvs"]["charging"] = base.to_dict()["agvs"]["charging"]
    return loader.load({key: data.get(key, {}) | timing.get(key, {}) for key in (*data, *timing)}).scenario


def minutes(value: float) -> str:
    return f"{value:.{3 if value < 10 else 1}f} min"


def percent(share: float, digits: int = 3) -> str:
    return f"{100 * share:.{digits}g}%"
