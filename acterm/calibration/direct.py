"""Figures read straight from a log. They start the fit, and stand in for it where there is no simulator."""

from collections.abc import Callable, Mapping

import numpy as np

from acterm.calibration.draft import LEGS, Figures
from acterm.calibration.evidence import Evidence, Figure
from acterm.calibration.layout import SITES
from acterm.calibration.visits import DOUBLE
from acterm.queueing import Floats
from acterm.scenario.model import Scenario
from acterm.tables.moves import DISCHARGE, LOAD
from acterm.terminal.plan import EQUIPMENT

USUAL_MINUTES = {"quay": 1.75, "double": 2.8, "yard": 2.0, "import": 2.0, "export": 2.0}
USUAL_SPREAD, USUAL_LEG_SPREAD = 0.25, 0.09
SHORTEST_DRIVE, SHORTEST_BELIEVED_DRIVE = 0.1, 1.0
ASSUMED_HANDOVER = 1 / 3
FEWEST_STOPS = 4


def site_of(name: str) -> str:
    return "quay" if name == "double" else name


def first_figures(evidence: Evidence, seen: Mapping[str, Figure], tick: float, base: Scenario | None) -> Figures:
    """`tick` is the minutes that the log's times are rounded to, which adds tick² / 6 to the variance of a gap."""
    layout, figures = evidence.layout, Figures()
    names = ["quay"] * layout.singles + ["double"] * layout.doubles + [site for site in layout.sites if site != "quay"]
    for name in names:
        measured, site = seen.get(name), site_of(name)
        figures[name] = measured.value if measured else _assumed(evidence, name, base)
        if measured and site != "quay" and layout.sites[site].queue == "shared":
            figures[name] = _idle_left_out(evidence, site, measured.value)
        spread = seen.get(f"{site} spread")
        own = spread.value - 0.05 - (tick / figures[name]) ** 2 / 6 if spread else USUAL_SPREAD
        figures.setdefault(f"{site} spread", min(max(own, 0.01), 2.0))
    legs = [seen[name].value for name in ("leg out", "leg back") if name in seen]
    yard = float(np.mean([figures[site] for site in layout.sites if site != "quay"]))
    figures["out"] = max(float(np.mean(legs)) - 1.5 * yard, 1.0) if legs else 3.0
    figures["leg spread"] = USUAL_LEG_SPREAD
    if layout.in_turns and all(layout.laps[kind] + layout.laps[DOUBLE] >= 100 for kind in (DISCHARGE, LOAD)):
        figures["back"] = figures["out"]
    if layout.doubles:
        figures["across"] = figures["out"] / 2
    return figures


def _idle_left_out(evidence: Evidence, site: str, gap_minutes: float) -> float:
    """Yard cranes that share a queue are seldom all busy, so even their surest gaps overstate a visit."""
    if evidence.surely_waiting(site).mean() > 0.05:
        return gap_minutes
    trips = evidence.sites[site].gaps.transit
    return min(0.85 * gap_minutes, 0.5 * float(trips[np.isfinite(trips)].mean()), 1.1 * USUAL_MINUTES[site])


def _assumed(evidence: Evidence, name: str, base: Scenario | None) -> float:
    """The base's time or a usual one, but no longer than the log leaves room for."""
    site = site_of(name)
    cranes = getattr(base, EQUIPMENT[SITES[site][0]], None)
    given = cranes and ((name == "quay" and cranes.single_cycle_time) or cranes.minutes)
    minutes = float(given or USUAL_MINUTES[name])
    if site not in evidence.sites:
        return minutes
    gaps = evidence.sites[site].gaps
    room = min(float(each[np.isfinite(each)].mean()) for each in (gaps.transit, np.minimum(gaps.minutes, 30)))
    return max(min(minutes, 0.8 * room), 0.25)


def stops(long_gaps: Floats, gaps: int, figures: Figures, share_anyway: float) -> Figures:
    """Long gaps, beyond the share of them that slow visits and waiting would make anyway. None if that is in doubt."""
    anyway = share_anyway * gaps
    if len(long_gaps) < max(FEWEST_STOPS, 1.3 * anyway + 3 * anyway**0.5):
        return {}
    visit = figures.get("quay") or figures["double"]
    rate = min((len(long_gaps) - anyway) / (gaps * visit), 1 / 15)
    return {"stops rate": rate, "stops time": max(float(long_gaps.mean()) - visit, 1.0)}


def with_handover(figures: Figures) -> Figures:
    """What vehicles no longer spend under cranes is given to the drives, so that a lap stays as long."""
    cranes = [figures[name] for name in USUAL_MINUTES if name in figures]
    freed = max(float(np.mean(cranes)) - ASSUMED_HANDOVER, 0.0)
    return figures | {leg: figures[leg] + freed for leg in LEGS if leg in figures} | {"handover": ASSUMED_HANDOVER}


def by_formula(figures: Figures, surplus: Callable[[Figures], float], may_assume_handover: bool) -> Figures:
    """Driving such that `surplus`, the formula's boxes over the log's less 1, is 0.

    If that driving is too short to believe, a hand-over is assumed. If it still is, the cranes are made faster.
    """
    figures = {name: value for name, value in figures.items() if name not in ("back", "across")}
    shortest = figures | {"out": SHORTEST_BELIEVED_DRIVE}
    if surplus(shortest) < 0 and may_assume_handover:
        figures, shortest = (each | {"handover": ASSUMED_HANDOVER} for each in (figures, shortest))
    if surplus(shortest) >= 0:
        return _root(lambda drive: figures | {"out": drive}, surplus, SHORTEST_BELIEVED_DRIVE, 60.0)
    times = [name for name in USUAL_MINUTES if name in figures]
    return _root(lambda scale: shortest | {name: figures[name] * scale for name in times}, surplus, 0.2, 1.0)


def _root(
    figures_at: Callable[[float], Figures], surplus: Callable[[Figures], float], low: float, high: float
) -> Figures:
    for _ in range(13):
        middle = (low * high) ** 0.5
        low, high = (middle, high) if surplus(figures_at(middle)) > 0 else (low, middle)
    return figures_at((low * high) ** 0.5)
