"""Figures with which a simulated log looks like the real one (the method of simulated moments).

Read straight from a log, a crane's time is bent by whole minutes, by short stoppages and by vehicles that had not
arrived after all. A simulated log that is kept and measured in the same way is bent alike. So the figures are moved
until the two logs measure the same, and until the scenario moves the log's boxes with the log's equipment.

Each figure answers only to what shows it plainly. A crane's time and cv answer to its own gaps. Driving answers to
the pace; where the quay is so busy that driving barely changes the pace, it answers to the trips between cranes.
"""

import math
from typing import NamedTuple

import numpy as np

from acterm.calibration import direct, draft, mimic
from acterm.calibration.draft import Figures
from acterm.calibration.evidence import Evidence
from acterm.calibration.setting import Setting
from acterm.calibration.solver import Linear
from acterm.calibration.visits import Flags
from acterm.queueing import Floats

_PACE_SCALE = 0.001
_PROBE = 0.1
# How far a terminal may be expected to differ from the model in each kind of figure, beyond chance.
_LEEWAY = {"quay": 0.005, "double": 0.005, "spread": 0.04, "leg": 0.03, "leg spread": 0.1, "lap": 0.015}
_YARD_LEEWAY = 0.02


class Unknown(NamedTuple):
    """It is fitted as log(value + offset), between `low` and `high`. `doubt` is the spread of that before the log."""

    offset: float
    low: float
    high: float
    doubt: float


def _unknown(name: str) -> Unknown:
    if name.endswith("spread"):
        return Unknown(0.1, 0.0025, 1.0, 0.6) if name == "leg spread" else Unknown(0.1, 0.0025, 2.25, 1.0)
    if name in draft.LEGS:
        return Unknown(0.5, direct.SHORTEST_DRIVE, 60.0, {"out": 1.5, "back": 0.3, "across": 0.6}[name])
    return Unknown(0.0, 0.25, 30.0, 0.2)


def _expected(name: str, first: Figures) -> float:
    usual = {"leg spread": direct.USUAL_LEG_SPREAD, "back": first["out"], "across": first["out"] / 2}
    return usual.get(name, direct.USUAL_SPREAD if name.endswith("spread") else first[name])


class Problem:
    """The fit of the `free` figures to some hours, from `start`. `first` holds what was expected before any fit.

    Its residuals are logarithms: of the simulated pace, of each simulated figure over the one seen, and of each
    unknown over what was expected.
    """

    def __init__(self, setting: Setting, rows: Flags, start: Figures, first: Figures, free: list[str]) -> None:
        self.setting, self.start, self.first, self.free = setting, start, first, free
        self.hours, self.seen = setting.hours.take(rows), setting.seen(rows)
        self.names = list(setting.seen(setting.all_hours))
        self.plan = setting.crews(self.hours.summed()).plan(0)
        self.offset, low, high, self.doubt = np.array([_unknown(name) for name in free]).T
        self.low, self.high = np.log(low + self.offset), np.log(high + self.offset)
        self.point = np.clip(np.log([start[name] for name in free] + self.offset), self.low, self.high)
        self.expected = np.log([_expected(name, first) for name in free] + self.offset)
        self.here = self._residuals(self.point)
        self.slopes = np.zeros((len(self.here), len(free)))

    @property
    def figures(self) -> Figures:
        return self._figures_at(self.point)

    def on(self, rows: Flags, changes: Figures) -> "Problem":
        """The same fit to other hours. It starts from here only to save time."""
        other = Problem(self.setting, rows, self.figures | changes, self.first, self.free)
        other.slopes = self.slopes
        return other

    def share_of_long_gaps(self) -> float:
        long, gaps = self._mimic(self.figures)[0].long_gaps()
        return len(long) / max(gaps, 1)

    def take_slopes(self) -> None:
        """Means are probed, on common random numbers. Those do not survive a new cv, whose slope is worked out."""
        figures, count = self.figures, len(self.names)
        trips = np.array([True, *(name.startswith(("leg", "lap")) and "spread" not in name for name in self.names)])
        self.slopes[:] = 0.0
        for column, (name, unit) in enumerate(zip(self.free, np.eye(len(self.free)), strict=True)):
            own = 1 + self.names.index(name) if name in self.names else None
            self.slopes[1 + count :, column] = self._priors(self.point + unit) - self._priors(self.point)
            if name.endswith("spread"):
                self.slopes[own, column] = self._spread_slope(name, figures)
                continue
            probed = np.nan_to_num(self._residuals(self.point + _PROBE * unit) - self.here) / _PROBE
            self.slopes[: 1 + count, column] = probed[: 1 + count] * trips
            self.slopes[0, column] = min(probed[0], 0.0)
            if own:
                self.slopes[own, column] = (
                    np.clip(probed[own], 0.5, 1.1) if self._is_plain(name) else max(probed[own], 0)
                )

    def improve(self, moves: int, simulated_hours: int) -> float:
        """Returns how far the figures moved. The pace is simulated with the mean equipment, and tied to the sum of
        the hours' own predictions."""
        predicted = self.setting.predict(self.figures, self.hours, simulated_hours).sum()
        tie, before = np.zeros(len(self.here)), self.point
        tie[0] = math.log(predicted / self.hours.boxes.sum()) - self.here[0]
        for _ in range(moves):
            step = self._linear().step(self.here + tie, self.low - self.point, self.high - self.point)
            self.point = self.point + step
            self.here = self._residuals(self.point)
            if np.abs(step[self._means]).max() < 0.01:
                break
        return float(np.abs(self.point - before)[self._means].max())

    def settle(self) -> None:
        """A last move for the pace alone, so that the hours' predictions add up to the log."""
        miss = np.where(np.isnan(self.here), np.nan, 0.0)
        miss[0] = math.log(self.setting.predict(self.figures, self.hours).sum() / self.hours.boxes.sum())
        self.point = self.point + self._linear().step(miss, self.low - self.point, self.high - self.point)

    def intervals(self, pace_error: float) -> dict[str, tuple[float, float]]:
        """95% intervals, from each figure's chance and leeway through the fit's slopes."""
        linear = self._linear()
        gain = linear.gain(np.where(np.isnan(self.here), np.nan, 0.0))
        reach = 1.96 * np.sqrt(gain**2 @ np.append(pace_error, linear.scales[1:]) ** 2)
        low, high = (self._figures_at(np.clip(self.point + sign * reach, self.low, self.high)) for sign in (-1, 1))
        return {name: (low[name], high[name]) for name in self.free}

    @property
    def _means(self) -> Flags:
        return np.array([not name.endswith("spread") for name in self.free])

    def _is_plain(self, name: str) -> bool:
        """Whether a crane's gaps show its time plainly. Those of yard cranes that share a queue are partly idle."""
        dispatch = self.setting.evidence.layout.sites.get(direct.site_of(name))
        return dispatch is not None and (direct.site_of(name) == "quay" or dispatch.queue != "shared")

    def _spread_slope(self, name: str, figures: Figures) -> float:
        """A squared cv adds to that of its gaps or trips by the square of the share of them that it makes up."""
        site = name.split()[0]
        parts = {"leg": ("leg out", "leg back"), "quay": ("quay", "double")}.get(site, (site,))
        shares = [
            figures["out" if site == "leg" else each] / self.seen[each].value for each in parts if each in self.seen
        ]
        seen = self.seen[name].value if name in self.seen else 1.0
        return (figures[name] + 0.1) * float(np.clip(np.mean(shares or 1.0), 0.5, 1.0)) ** 2 / seen

    def _linear(self) -> Linear:
        errors = np.array([self._error(name) for name in self.names])
        trips = np.array([name.startswith("leg") and name != "leg spread" for name in self.names], dtype=bool)
        misfits = self.here[1 : 1 + len(errors)][trips]
        # The model drives as long each way. Where a terminal does not, none of its trips can be trusted to fit.
        if (misfits := misfits[~np.isnan(misfits)]).size:
            errors[trips] = np.hypot(errors[trips], np.ptp(misfits) / 2)
        doubtful = np.concatenate([[False], trips, np.zeros(len(self.free), dtype=bool)])
        return Linear(self.slopes, np.concatenate([[_PACE_SCALE], errors, self.doubt]), doubtful)

    def _error(self, name: str) -> float:
        if name not in self.seen:
            return 1.0
        site, *_ = words = name.split()
        leeway = _LEEWAY.get(name) or _LEEWAY.get(words[-1], _LEEWAY.get(site, _YARD_LEEWAY))
        if site in self.first and site in self.seen and not self._is_plain(site):
            # Idle time in a gap depends on which idle crane a terminal picks.
            leeway += abs(math.log(self.seen[site].value / self.first[site])) * (1 if name == site else 3)
        elif name in self.first and name == site:
            # So much of a gap as is waiting for a vehicle depends on how drives vary.
            leeway += 0.5 * max(math.log(self.seen[name].value / self.figures[name]), 0.0)
        return math.hypot(self.seen[name].error, leeway)

    def _figures_at(self, point: Floats) -> Figures:
        return self.start | dict(zip(self.free, np.maximum(np.exp(point) - self.offset, 0.0).tolist(), strict=True))

    def _mimic(self, figures: Figures) -> tuple[Evidence, float]:
        setting = self.setting
        scenario = setting.scenario(figures, self.hours)
        visits, pace = mimic.simulated_visits(scenario, self.plan, setting.tick, setting.seed or 0)
        return Evidence(visits, setting.evidence.layout, None, setting.evidence), pace

    def _priors(self, point: Floats) -> Floats:
        """The other drives are expected to be in proportion to the first."""
        away = point - self.expected
        return np.asarray(away - away[self.free.index("out")] * np.isin(self.free, ("back", "across")))

    def _residuals(self, point: Floats) -> Floats:
        evidence, pace = self._mimic(self._figures_at(point))
        made = evidence.figures(fewest=5)
        ratios = [made[n].value / self.seen[n].value if n in made and n in self.seen else np.nan for n in self.names]
        return np.concatenate([np.log([pace, *ratios]), self._priors(point)])
