"""Figures with which a simulated log looks like the real one (the method of simulated moments).

Read straight from a log, a crane's time is bent by whole minutes, by short stoppages and by vehicles that had not
arrived after all. A simulated log that is kept and measured in the same way is bent alike. So the figures are moved
until the two logs measure the same, and until the scenario moves the log's boxes with the log's equipment.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from acterm.calibration import direct, draft, mimic, prediction, solver
from acterm.calibration.draft import Figures
from acterm.calibration.duty import Hours
from acterm.calibration.evidence import Evidence, Figure
from acterm.calibration.visits import Flags
from acterm.queueing import Floats
from acterm.scenario.model import Scenario

_LAPS = 12_000
_PACE_SCALE = 0.001
# How far a terminal may be expected to differ from the model in each kind of figure, beyond chance.
_LEEWAY = {
    "quay waiting": 0.007,
    "double waiting": 0.007,
    "quay likely": 0.025,
    "double likely": 0.025,
    "leg spread": 0.1,
    "waiting": 0.025,
    "likely": 0.06,
    "spread": 0.04,
    "leg": 0.08,
    "lap": 0.015,
    "stops": 0.05,
}


class Unknown(NamedTuple):
    """It is fitted as log(value + offset), between `low` and `high`. `doubt` is the spread of that before the log."""

    offset: float
    low: float
    high: float
    doubt: float
    stride: float = 1.0


def _unknown(name: str) -> Unknown:
    if name.endswith("spread"):
        return Unknown(0.1, 0.0025, 2.25, 0.8, 3.0)
    if name in draft.LEGS:
        return Unknown(0.5, direct.SHORTEST_DRIVE, 60.0, {"out": 1.5, "back": 0.3, "across": 0.6}[name])
    if name.startswith("stops"):
        return Unknown(1 / 500, 0.0, 1 / 15, 3.0, 3.0) if name == "stops rate" else Unknown(0.0, 4.0, 30.0, 0.4, 2.0)
    return Unknown(0.0, 0.25, 30.0, 0.4)


class Setting(NamedTuple):
    """What all fits of one log share. `seed` is None where there is no simulator."""

    evidence: Evidence
    hours: Hours
    tick: float
    base: Scenario | None
    seed: int | None

    def scenario(self, figures: Figures, hours: Hours) -> Scenario:
        discharges, loads, doubles = (int(count) for count in hours.laps.sum(axis=0))
        layout = self.evidence.layout._replace(laps=(discharges, loads, doubles))
        return draft.playable(draft.timing(figures, layout, self.base), layout, self.base, _LAPS)

    def crews(self, hours: Hours) -> prediction.Crews:
        return prediction.crews_of(hours, "yard" in self.evidence.layout.sites)

    def predict(self, figures: Figures, hours: Hours, crews: prediction.Crews, simulated_hours: int = 24) -> Floats:
        return prediction.predict(self.scenario(figures, hours), hours, crews, self.seed, simulated_hours)

    def seen(self, rows: Flags) -> dict[str, Figure]:
        """The figures of these hours. A yard's time is divided by the share of it that is left for the quay."""
        figures = self.evidence.figures(lambda times: rows[self.hours.of(times)])
        for site in self.evidence.sites:
            if surest := figures.get(f"{site} waiting"):
                left = 1 - self.evidence.errand_share(site, surest.value)
                for name in {f"{site} waiting", f"{site} likely"} & figures.keys():
                    figures[name] = figures[name]._replace(value=figures[name].value / left)
        return figures

    @property
    def may_assume_handover(self) -> bool:
        return not self.base or self.base.quay_cranes.handover is None


class Problem:
    """The fit of `free` figures to some hours. The others keep their values in `start`."""

    def __init__(self, setting: Setting, rows: Flags, start: Figures, free: list[str], names: list[str]) -> None:
        self.setting, self.start, self.free, self.names = setting, start, free, names
        self.hours, self.seen = setting.hours.take(rows), setting.seen(rows)
        self.plan = setting.crews(self.hours.summed()).plan(0)
        self.offset, low, high, self.doubt, self.strides = np.array([_unknown(name) for name in free]).T
        self.low, self.high = np.log(low + self.offset), np.log(high + self.offset)
        self.point = np.clip(np.log([start[name] for name in free] + self.offset), self.low, self.high)
        self.expected = np.log([_expected(name, start) for name in free] + self.offset)
        self.chance = np.array([self.seen[name].error if name in self.seen else 1.0 for name in names])
        leeway = [next(_LEEWAY[key] for key in (name, *name.split()) if key in _LEEWAY) for name in names]
        self.scales = np.concatenate([[_PACE_SCALE], np.hypot(self.chance, leeway), self.doubt])
        self.slopes = np.zeros((len(self.scales), len(free)))
        self.here = self.residuals(self.point)

    @property
    def figures(self) -> Figures:
        return self._figures_at(self.point)

    def _figures_at(self, point: Floats) -> Figures:
        return self.start | dict(zip(self.free, np.maximum(np.exp(point) - self.offset, 0.0).tolist(), strict=True))

    def residuals(self, point: Floats) -> Floats:
        """Logarithms of simulated over seen: the pace, then each figure, then each unknown over what is expected."""
        setting, figures = self.setting, self._figures_at(point)
        scenario = setting.scenario(figures, self.hours)
        visits, pace = mimic.simulated_visits(scenario, self.plan, setting.tick, setting.seed or 0)
        made = Evidence(visits, setting.evidence.layout, None, setting.evidence).figures(fewest=5)
        ratios = [made[n].value / self.seen[n].value if n in made and n in self.seen else np.nan for n in self.names]
        # The other drives are expected to be in proportion to the first.
        tied = [name in ("back", "across") for name in self.free]
        shift = point[self.free.index("out")] - self.expected[self.free.index("out")]
        return np.concatenate([np.log([pace, *ratios]), point - self.expected - shift * np.array(tied)])

    def take_slopes(self) -> None:
        self.slopes = solver.slopes_at(self.residuals, self.point, self.here, self.high, self.strides)

    def improve(self, moves: int, simulated_hours: int) -> None:
        """The pace is simulated with the mean equipment, and tied to the sum of the hours' own predictions."""
        predicted = self.setting.predict(self.figures, self.hours, self.setting.crews(self.hours), simulated_hours)
        tie = np.zeros(len(self.here))
        tie[0] = math.log(predicted.sum() / self.hours.boxes.sum()) - self.here[0]
        for _ in range(moves):
            before = self.point
            self.point = solver.move(before, self.here + tie, self.slopes, self.scales, 1, self.low, self.high)
            self.here = self.residuals(self.point)
            if np.abs((self.point - before) / self.strides).max() < 0.01:
                break

    def intervals(self, pace_error: float) -> dict[str, tuple[float, float]]:
        """95% intervals, from each figure's chance and leeway through the fit's slopes."""
        errors = np.append(pace_error, self.scales[1:])
        gain = solver.gain(self.slopes, np.where(np.isnan(self.here), np.nan, 0.0), self.scales, 1)
        reach = 1.96 * np.sqrt((gain**2) @ errors**2)
        low, high = (self._figures_at(np.clip(self.point + s * reach, self.low, self.high)) for s in (-1, 1))
        return {name: (low[name], high[name]) for name in self.free}

    def on(self, rows: Flags) -> "Problem":
        """The same fit to other hours. It starts from here only to save time."""
        other = Problem(self.setting, rows, self.figures, self.free, self.names)
        other.slopes = self.slopes
        return other


def _expected(name: str, start: Figures) -> float:
    usual = {"leg spread": direct.USUAL_LEG_SPREAD, "stops time": 10.0, "back": start["out"], "across": start["out"] / 2}
    return usual.get(name, direct.USUAL_SPREAD if name.endswith("spread") else start[name])


def fit(setting: Setting, start: Figures, pace_error: float, progress: Callable[[float], None]) -> Problem:
    everything = np.ones(len(setting.hours.start), dtype=bool)
    seen = setting.seen(everything)
    # A time without a gap to show it stays as it was assumed.
    shown = {name: f"{name} waiting" in seen for name in direct.USUAL_MINUTES}
    shown |= {f"{site} spread": f"{site} spread" in seen for site in (*setting.evidence.layout.sites, "leg")}

    def rounds(figures: Figures, count: int, done: float) -> Problem:
        names = [name for name in seen if "stops rate" in figures or not name.startswith("stops")]
        free = [name for name in figures if shown.get(name, name != "handover")]
        problem = Problem(setting, everything, figures, free, names)
        for each in range(count):
            problem.take_slopes()
            problem.improve(4, simulated_hours=4)
            progress(done + 0.3 * (each + 1))
        return problem

    problem = rounds(start, 2, 0.0)
    figures = problem.figures
    if "stops rate" in figures and problem.intervals(pace_error)["stops rate"][0] <= 1 / 5000:
        figures = {name: value for name, value in figures.items() if not name.startswith("stops")}
    if min(figures["out"], figures.get("back", math.inf)) < direct.SHORTEST_BELIEVED_DRIVE and setting.may_assume_handover:
        longer = {leg: figures[leg] + 1.0 for leg in draft.LEGS if leg in figures}
        figures = figures | longer | {"handover": direct.ASSUMED_HANDOVER}
    if figures != problem.figures:
        problem = rounds(figures, 1, 0.6)
    problem.improve(2, simulated_hours=24)
    return problem
