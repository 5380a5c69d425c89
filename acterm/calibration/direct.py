"""Figures read straight from a log. They start the fit."""

from collections.abc import Mapping

import numpy as np

from acterm.arrays import Floats
from acterm.calibration.draft import LEGS, Figures
from acterm.calibration.evidence import Evidence, Figure
from acterm.calibration.layout import SITES
from acterm.scenario.model import Scenario
from acterm.terminal.plan import EQUIPMENT

USUAL_MINUTES = {"quay": 1.75, "double": 2.8, "yard": 2.0, "import": 2.0, "export": 2.0}
USUAL_SPREAD = 0.25
SHORTEST_BELIEVED_DRIVE = 1.25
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
        spread = seen.get(f"{site} spread")
        own = spread.value - 0.05 - (tick / figures[name]) ** 2 / 6 if spread else USUAL_SPREAD
        figures.setdefault(f"{site} spread", min(max(own, 0.01), 2.0))
    legs = [seen[name].value for name in ("trip out", "trip back") if name in seen]
    yard = float(np.mean([figures[site] for site in layout.sites if site != "quay"]))
    figures["out"] = max(float(np.mean(legs)) - 1.5 * yard, 1.0) if legs else 3.0
    if layout.doubles:
        figures["across"] = figures["out"] / 2
    return figures


def _assumed(evidence: Evidence, name: str, base: Scenario | None) -> float:
    """The base's time or a usual one, but no longer than the log leaves room for."""
    site = site_of(name)
    cranes = getattr(base, EQUIPMENT[SITES[site][0]], None)
    given = cranes and ((name == "quay" and cranes.single_cycle_time) or cranes.minutes)
    minutes = float(given or USUAL_MINUTES[name])
    if site not in evidence.sites:
        return minutes
    gaps = evidence.sites[site].gaps
    trip, gap = (float(each[np.isfinite(each)].mean()) for each in (gaps.transit, np.minimum(gaps.minutes, 30)))
    return max(min(minutes, 0.8 * gap, minutes if site == "quay" else 0.5 * trip), 0.25)


def stops(long_gaps: Floats, gaps: int, figures: Figures, share_anyway: float) -> Figures:
    """Long gaps, beyond the share of them that slow visits and waiting would make anyway. None if that is in doubt."""
    anyway = share_anyway * gaps
    if len(long_gaps) < max(FEWEST_STOPS, 1.3 * anyway + 3 * anyway**0.5):
        return {}
    visit = figures.get("quay") or figures["double"]
    rate = min((len(long_gaps) - anyway) / (gaps * visit), 1 / 15)
    return {"stops rate": rate, "stops time": max(float(long_gaps.mean()) - visit, 1.0)}


def is_too_short(figures: Figures) -> bool:
    """Driving comes out so where vehicles leave before their crane is done."""
    return figures["out"] < SHORTEST_BELIEVED_DRIVE


def with_handover(figures: Figures) -> Figures:
    """What vehicles no longer spend under cranes is given to the drives, so that a lap stays as long."""
    cranes = [figures[name] for name in USUAL_MINUTES if name in figures]
    freed = max(float(np.mean(cranes)) - ASSUMED_HANDOVER, 0.0)
    return figures | {leg: figures[leg] + freed for leg in LEGS if leg in figures} | {"handover": ASSUMED_HANDOVER}
