"""Each figure of the scenario with its interval, its sample and its source."""

import math
from collections.abc import Iterator

from acterm.calibration.fit.fitter import Fit
from acterm.calibration.fit.prepared_log import PreparedLog
from acterm.calibration.measure.hours_on_duty import OFF_DUTY_MINUTES
from acterm.calibration.measure.layout import Cycle, Leg, Site
from acterm.calibration.records import Estimate, EstimateSource, Unit
from acterm.scenario.editing import value_at
from acterm.scenario.model import Scenario
from acterm.simulation.statistics import Z95
from acterm.terminal.plan import AGVS, EQUIPMENT, EXPORT, IMPORT

Entry = tuple[str, Estimate]
Interval = tuple[float, float]
_MOSTLY_WORK = 0.8  # A time further below its gaps owes more to the model than to the log.
_LEAST_CV_OF_STOPS = 0.5  # A handful can be alike by chance.


def estimates(log: PreparedLog, fit: Fit, scenario: Scenario) -> dict[str, Estimate]:
    """By dotted key. Each value is the scenario's own, as rounded for its file."""
    return {
        key: each for key, each in _Estimates(log, fit, scenario).all() if log.seed is not None or each["unit"] != "cv"
    }


def estimate(
    value: float, unit: Unit, source: EstimateSource, ends: Interval | None, samples: int, basis: str
) -> Estimate:
    low, high = (max(min(ends[0], value), 0.0), max(ends[1], value)) if ends else (None, None)
    return Estimate(value=value, low=low, high=high, unit=unit, samples=samples, source=source, basis=basis)


def around(value: float, error: float) -> Interval:
    return max(value - Z95 * error, 0.0), value + Z95 * error


def _of_a_count(value: float, count: int) -> Interval:
    """For a rate, or its inverse, from so many events at random."""
    factor = math.exp(Z95 / count**0.5)
    return value / factor, value * factor


def _wilson(hits: int, trials: int) -> Interval:
    """Wilson's 95% interval of a share."""
    square = Z95**2
    middle, reach = hits + square / 2, Z95 * math.sqrt(hits * (trials - hits) / trials + square / 4)
    return (middle - reach) / (trials + square), min((middle + reach) / (trials + square), 1.0)


class _Estimates:
    def __init__(self, log: PreparedLog, fit: Fit, scenario: Scenario) -> None:
        self.log, self.layout, self.fit, self.scenario = log, log.layout, fit, scenario

    def all(self) -> Iterator[Entry]:
        yield from self._quay()
        yield from self._stoppages()
        for group in (IMPORT, EXPORT):
            yield from self._yard(group)
            yield from self._other_moves(group)
        yield from self._travel()
        yield from self._shares()
        for key in (f"{cranes}.handover" for cranes in EQUIPMENT[:AGVS]):
            if value_at(self.scenario, key) is not None and not self._is_given(key):
                yield self._assumed(key, "a log cannot show it; without one, driving came out too short to believe")

    def _quay(self) -> Iterator[Entry]:
        cycles, time = self.fit.times.cranes, "quay_cranes.time"
        if Cycle.SINGLE in cycles:
            yield self._time("quay_cranes.single_cycle_time", Cycle.SINGLE)
        if Cycle.DOUBLE in cycles:
            yield self._time(time, Cycle.DOUBLE)
        elif value_at(self.scenario, time) == self.scenario.quay_cranes.single_cycle_time:
            key, single = self._time(time, Cycle.SINGLE)
            yield key, single | {"basis": f"{single['basis']}; as a single cycle, since the log has no double ones"}
        else:
            yield self._assumed(time, "the log has no double cycles, so they keep the base's ratio to single ones")
        yield self._cv("quay_cranes.cv", Site.QUAY)

    def _stoppages(self) -> Iterator[Entry]:
        if stops := self.scenario.quay_cranes.stops:
            long, shortest = self.log.marked.long_gaps()[0], self.log.marked.sites[Site.QUAY].ruler.longest_gap
            basis = f"gaps of {shortest:.0f} to {OFF_DUTY_MINUTES:.0f} min at a quay crane"
            error = max(float(long.std()), _LEAST_CV_OF_STOPS * stops.time) / len(long) ** 0.5
            yield self._entry(
                "quay_cranes.stops.every", "measured", _of_a_count(stops.every, len(long)), len(long), basis
            )
            yield self._entry("quay_cranes.stops.time", "measured", around(stops.time, error), len(long), basis)

    def _yard(self, group: int) -> Iterator[Entry]:
        site, cranes = self.layout.site_of(group), EQUIPMENT[group]
        if group in self.layout.unseen:
            like = "as on the other side" if len(self.layout.unseen) == 1 else "a usual figure"
            like = "from the base" if self._is_given(cranes) else like
            for key in ("time", "cv"):
                yield self._assumed(f"{cranes}.{key}", f"{like}, as the log has no visits to these cranes")
            return
        yield self._time(f"{cranes}.time", site.cycles[0], self.layout.lifts_a_box)
        yield self._cv(f"{cranes}.cv", site)

    def _other_moves(self, group: int) -> Iterator[Entry]:
        key, site = f"{EQUIPMENT[group]}.other_moves", self.layout.site_of(group)
        if self.log.has_errands and (rate := value_at(self.scenario, key)):
            count, basis = self.log.marked.errands(site)[0], "gate, rail and yard moves"
            if self.log.is_pooled:
                basis += ", half to each side"
            yield key, estimate(60 * rate, "an hour", "measured", _of_a_count(60 * rate, count), count, basis)

    def _time(self, key: str, cycle: Cycle, scale: float = 1.0) -> Entry:
        if cycle not in self.fit.crane_errors:
            return self._too_few(key)
        ends = around(scale * self.fit.times.cranes[cycle], scale * self.fit.crane_errors[cycle])
        return self._of_gaps(key, cycle.site, ends, self.fit.seen.gaps[cycle].samples)

    def _cv(self, key: str, site: Site) -> Entry:
        if not (spread := self.fit.seen.spreads.get(site)):
            return self._too_few(key)
        low, high = around(self.fit.times.spreads[site], spread.value * spread.error)
        return self._of_gaps(key, site, (math.sqrt(low), math.sqrt(high)), spread.samples)

    def _of_gaps(self, key: str, site: Site, ends: Interval, samples: int) -> Entry:
        gaps, cranes = self.fit.seen.gaps, self.fit.times.cranes
        is_plain = all(
            cranes.get(each, math.inf) >= _MOSTLY_WORK * gaps[each].value for each in site.cycles if each in gaps
        )
        if is_plain and self.log.marked.shows_its_time(site):
            return self._entry(key, "measured", ends, samples, "visits likely to have had a vehicle waiting")
        return self._entry(key, "fitted", ends, samples, "visits, many after idle time")

    def _travel(self) -> Iterator[Entry]:
        times = self.fit.times
        for leg in Leg:
            key = f"travel.{leg.value}"
            if self.layout.laps_on(leg):
                ends = around(times.between_yards or 0.0 if leg is Leg.ACROSS else times.drive, self.fit.drive_error)
                yield self._entry(key, "fitted", ends, sum(self.layout.laps), "laps, to give the log's pace")
            else:
                like = "half the drive to the yard" if leg is Leg.ACROSS else "as the other side's drive"
                yield self._assumed(key, f"{'from the base' if self._is_given(key) else like}, as no lap drives it")
        yield self._assumed("travel.cv", "a log cannot tell driving from queueing")

    def _shares(self) -> Iterator[Entry]:
        discharges, loads, doubles = self.layout.laps
        if self.scenario.workload.twin_lift:
            lifts = discharges + loads + 2 * doubles
            twins = int(self.log.hours.boxes.sum()) - lifts
            low, high = (2 * share / (1 + share) for share in _wilson(min(twins, lifts), lifts))
            yield self._entry("workload.twin_lift", "measured", (low, high), lifts, "lifts")
        if pairs := min(discharges, loads) + doubles:
            basis = "lifts that could have been paired"
            yield self._entry("workload.double_cycling", "measured", _wilson(doubles, pairs), pairs, basis)

    def _is_given(self, key: str) -> bool:
        return self.log.base is not None and value_at(self.log.base, key) is not None

    def _too_few(self, key: str) -> Entry:
        return self._assumed(key, "the log has too few visits that began with a vehicle waiting")

    def _assumed(self, key: str, why: str) -> Entry:
        return self._entry(key, "assumed", None, 0, why)

    def _entry(self, key: str, source: EstimateSource, ends: Interval | None, samples: int, basis: str) -> Entry:
        unit: Unit = "cv" if key.endswith("cv") else "share" if "workload" in key else "min"
        return key, estimate(float(value_at(self.scenario, key)), unit, source, ends, samples, basis)
