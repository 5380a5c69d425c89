"""Each figure of the scenario with its interval, its sample and its source."""

import math
from collections.abc import Iterator
from typing import Literal

from acterm.calibration import draft
from acterm.calibration.direct import site_of
from acterm.calibration.fitting import Fit
from acterm.calibration.records import Estimate, Source
from acterm.calibration.setting import Setting
from acterm.scenario.editing import value_at
from acterm.scenario.model import Scenario
from acterm.terminal.plan import EQUIPMENT, EXPORT, IMPORT

Entries = Iterator[tuple[str, Estimate]]
Interval = tuple[float, float]
_MOSTLY_WORK = 0.8  # A time further below its gaps owes more to the model than to the log.


def estimates(setting: Setting, fit: Fit, scenario: Scenario) -> dict[str, Estimate]:
    """By dotted key. Each value is the scenario's own, as rounded for its file."""
    entries = _Estimates(setting, fit, scenario).all()
    return {key: each for key, each in entries if setting.seed is not None or each["unit"] != "cv"}


class _Estimates:
    def __init__(self, setting: Setting, fit: Fit, scenario: Scenario) -> None:
        self.setting, self.fit, self.scenario = setting, fit, scenario
        self.layout, self.seen = setting.evidence.layout, setting.seen(setting.all_hours)

    def all(self) -> Entries:
        yield from self._quay()
        for group in (IMPORT, EXPORT):
            yield from self._yard(group)
        yield from self._travel()
        yield from self._shares()
        for key in (f"{cranes}.handover" for cranes in EQUIPMENT[:3]):
            if value_at(self.scenario, key) is not None and not self._is_given(key):
                yield self._assumed(key, "a log cannot show it; without one, driving came out too short to believe")

    def _quay(self) -> Entries:
        figures, time = self.fit.figures, "quay_cranes.time"
        if "quay" in figures:
            yield self._crane("quay_cranes.single_cycle_time", "quay", "quay")
        if "double" in figures:
            yield self._crane(time, "double", "quay")
        elif value_at(self.scenario, time) == self.scenario.quay_cranes.single_cycle_time:
            key, single = self._crane(time, "quay", "quay")
            yield key, single | {"basis": f"{single['basis']}; as a single cycle, since the log has no double ones"}
        else:
            yield self._assumed(time, "the log has no double cycles, so they keep the base's ratio to single ones")
        yield self._crane("quay_cranes.cv", "quay spread", "quay")
        if stops := self.scenario.quay_cranes.stops:
            long = self.setting.evidence.long_gaps()[0]
            basis = f"gaps of {self.setting.evidence.sites['quay'].ruler.longest_gap:.0f} to 30 min at a quay crane"
            spread = max(float(long.std()), stops.time / 2)  # A handful can be alike by chance.
            factor, reach = math.exp(1.96 / len(long) ** 0.5), 1.96 * spread / len(long) ** 0.5
            every, length = (stops.every / factor, stops.every * factor), (stops.time - reach, stops.time + reach)
            yield self._entry("quay_cranes.stops.every", "measured", every, len(long), basis)
            yield self._entry("quay_cranes.stops.time", "measured", length, len(long), basis)

    def _yard(self, group: int) -> Entries:
        site, cranes = self.layout.site_of(group), EQUIPMENT[group]
        if group in self.layout.unseen:
            like = "as on the other side" if len(self.layout.unseen) == 1 else "a usual figure"
            like = "from the base" if self._is_given(cranes) else like
            for key in ("time", "cv"):
                yield self._assumed(f"{cranes}.{key}", f"{like}, as the log has no visits to these cranes")
            return
        key, time = self._crane(f"{cranes}.time", site, site, 1 - self.layout.twin_lift / 2)
        if time["samples"] and (share := self.setting.errand_share(site)) >= 0.005:
            time["basis"] += f"; lengthened for the {share:.0%} of their time that goes to other moves"
        yield key, time
        yield self._crane(f"{cranes}.cv", f"{site} spread", site)

    def _crane(self, key: str, name: str, site: str, scale: float = 1.0) -> tuple[str, Estimate]:
        if name not in self.fit.intervals:
            return self._assumed(key, "the log has too few visits that began with a vehicle waiting")
        low, high = (math.sqrt(end) if key.endswith("cv") else end * scale for end in self.fit.intervals[name])
        times = [each for each in draft.CRANES if site_of(each) == site and each in self.seen]
        plain = all(self.fit.figures.get(each, math.inf) >= _MOSTLY_WORK * self.seen[each].value for each in times)
        if plain and self.setting.evidence.shows_its_time(site):
            return self._entry(
                key, "measured", (low, high), self.seen[name].samples, "visits likely to have had a vehicle waiting"
            )
        return self._entry(key, "fitted", (low, high), self.seen[name].samples, "visits, many after idle time")

    def _travel(self) -> Entries:
        for leg, name in draft.LEGS.items():
            key = f"travel.{name}"
            if self.layout.laps_on(leg):
                ends = self.fit.intervals["across" if leg == "across" else "out"]
                yield self._entry(key, "fitted", ends, sum(self.layout.laps), "laps, to give the log's pace")
            else:
                like = "half the drive to the yard" if leg == "across" else "as the other side's drive"
                yield self._assumed(key, f"{'from the base' if self._is_given(key) else like}, as no lap drives it")
        yield self._assumed("travel.cv", "a log cannot tell driving from queueing")

    def _shares(self) -> Entries:
        discharges, loads, doubles = self.layout.laps
        if self.scenario.workload.twin_lift:
            lifts = discharges + loads + 2 * doubles
            twins = int(self.setting.hours.boxes.sum()) - lifts
            low, high = (2 * share / (1 + share) for share in _wilson(min(twins, lifts), lifts))
            yield self._entry("workload.twin_lift", "measured", (low, high), lifts, "lifts")
        if pairs := min(discharges, loads) + doubles:
            basis = "lifts that could have been paired"
            yield self._entry("workload.double_cycling", "measured", _wilson(doubles, pairs), pairs, basis)

    def _is_given(self, key: str) -> bool:
        return self.setting.base is not None and value_at(self.setting.base, key) is not None

    def _assumed(self, key: str, why: str) -> tuple[str, Estimate]:
        return self._entry(key, "assumed", None, 0, why)

    def _entry(self, key: str, source: Source, ends: Interval | None, samples: int, basis: str) -> tuple[str, Estimate]:
        value = float(value_at(self.scenario, key))
        low, high = (max(min(ends[0], value), 0.0), max(ends[1], value)) if ends else (None, None)
        unit: Literal["min", "share", "cv"] = "cv" if key.endswith("cv") else "share" if "workload" in key else "min"
        return key, Estimate(value=value, low=low, high=high, unit=unit, samples=samples, source=source, basis=basis)


def _wilson(hits: int, trials: int) -> Interval:
    """Wilson's 95% interval of a share."""
    square = 1.96**2
    middle, reach = hits + square / 2, 1.96 * math.sqrt(hits * (trials - hits) / trials + square / 4)
    return (middle - reach) / (trials + square), min((middle + reach) / (trials + square), 1.0)
