"""A list of calls as arrays, at its own volume or at another, and the traffic that they make at a quay."""

from collections.abc import Iterator
from statistics import median
from typing import NamedTuple

import numpy as np

from acterm.arrays import Floats, Mask
from acterm.berths import arrivals, real_stays
from acterm.errors import InputError, shown
from acterm.records.calls import CallList
from acterm.scenario.model import Quay, Scenario
from acterm.scenario.spellings import Arrivals
from acterm.terminal import vessel_cranes
from acterm.terminal.traffic import Traffic
from acterm.terminal.work import Phase, phases_of

_ORDER = ("discharge only", "double cycling", "load only")
_MOST_NAMED = 8


class CallArrays(NamedTuple):
    """A list of calls as arrays.

    Each array has an entry for each of the `listed` calls, and `laps` a column for each of the `phases`.

    Times are in hours, and arrivals count from the first. A call with no departure has an infinite `stay`; in a
    history, so has one whose stay says nothing about crane work. `cranes` and `length` are 0 where a call has none. A
    call with no boxes is promised nothing, and lies at its berth for its `idle_stay`, which is 0 for the others. Calls
    with a `pattern` have no times of their own: they come by it, `gap_hours` apart on average. `promises.excusing` says
    which are `excused`, and whether the planned `stays_are_estimates` and no firm promises.
    """

    listed: CallList
    phases: tuple[Phase, ...]
    laps: Floats
    imports: Floats
    exports: Floats
    arrival: Floats
    stay: Floats
    idle_stay: Floats
    cranes: Floats
    length: Floats
    is_history: bool
    pattern: Arrivals | None = None
    gap_hours: float = 0.0
    excused: Mask | None = None
    stays_are_estimates: bool = False

    @classmethod
    def of(cls, listed: CallList, scenario: Scenario) -> "CallArrays":
        """Turn a list into arrays, with each call's boxes divided into the scenario's phases."""
        calls = listed.calls
        by_size = {size: phases_of(scenario, *size) for size in {(call.imports, call.exports) for call in calls}}
        kinds = {phase.name: phase for phases in by_size.values() for phase in phases}
        names = [name for name in _ORDER if name in kinds]
        rows = {size: {phase.name: phase.laps for phase in phases} for size, phases in by_size.items()}
        stay = np.array([real_stays.hours_of(call) for call in calls])
        is_idle = np.array([not call.boxes for call in calls])
        idle_stay, stay = np.where(is_idle & np.isfinite(stay), stay, 0.0), np.where(is_idle, np.inf, stay)
        if listed.times == "actual":
            stay = np.where([reason is None for reason in real_stays.reasons_to_leave_out(calls)], stay, np.inf)
        return cls(
            listed=listed,
            phases=tuple(kinds[name] for name in names),
            laps=np.array([[rows[call.imports, call.exports].get(name, 0.0) for name in names] for call in calls]),
            imports=np.array([call.imports for call in calls], dtype=float),
            exports=np.array([call.exports for call in calls], dtype=float),
            arrival=np.array([(call.arrival - calls[0].arrival).total_seconds() / 3600 for call in calls]),
            stay=stay,
            idle_stay=idle_stay,
            cranes=np.array([call.cranes or 0.0 for call in calls]),
            length=np.array([call.length or 0.0 for call in calls]),
            is_history=listed.times == "actual" and bool(np.isfinite(stay).any()),
        )

    @property
    def boxes(self) -> Floats:
        return self.imports + self.exports

    @property
    def hours(self) -> float:
        """The time that the calls stand for. A list that repeats has one mean gap more than its arrivals span."""
        count = len(self.arrival)
        if self.pattern:
            return self.gap_hours * count
        return float(self.arrival[-1]) * count / max(count - 1, 1)

    @property
    def has_departures(self) -> bool:
        return bool(np.isfinite(self.stay).any())

    @property
    def all_phases(self) -> tuple[Phase, ...]:
        """The phases of work, each with the laps of all the calls together."""
        totals = self.laps.sum(axis=0).tolist()
        return tuple(phase._replace(laps=laps) for phase, laps in zip(self.phases, totals, strict=True))

    def grown(self, larger: float, closer: float, quay: Quay) -> "CallArrays":
        """Make each call so many times `larger`, and their arrivals so many times `closer`. A setup does not grow."""
        setup = np.minimum(quay.setup / 60, self.stay)
        return self._replace(
            laps=self.laps * larger,
            imports=self.imports * larger,
            exports=self.exports * larger,
            arrival=self.arrival / closer,
            gap_hours=self.gap_hours / closer,
            stay=self.stay if larger == 1 else setup + (self.stay - setup) * larger,
        )

    def without_stays(self) -> "CallArrays":
        """Drop a history's real stays, for a scenario that states a service level of its own."""
        return self._replace(stay=np.full(len(self.stay), np.inf), is_history=False)

    def arrivals(self, replications: int, seed: int) -> Floats:
        """The arrival times: a drawn row for each replication, or the one row of the list."""
        if self.pattern:
            return self.gap_hours * arrivals.drawn(self.pattern, len(self.stay), replications, seed)
        return self.arrival[None]

    def traffic(self, quay: Quay, seed: int = 1) -> Traffic:
        """The traffic that the calls make at a quay, if all arrive as listed and work at the usual pace."""
        arrival, stay = self.arrivals(1, seed), self.stay
        if quay.promised_rate and not self.is_history:
            at_the_rate = (quay.setup + self.boxes / quay.promised_rate) / 60
            stay = np.where(np.isfinite(stay) | (self.boxes == 0), stay, at_the_rate)
        return Traffic(
            arrival=arrival,
            pace=np.ones(arrival.shape),
            stay=stay,
            intensity=self.intensities(quay),
            laps=self.laps,
            metres=self._metres(quay),
            quay_metres=quay.length + quay.gap if quay.length else np.inf,
            berths=quay.berths,
            setup=quay.setup / 60,
            stays_are_real=self.is_history,
            excused=self.excused,
            idle_stay=self.idle_stay,
        )

    def intensities(self, quay: Quay) -> Floats:
        return vessel_cranes.intensities(quay, self.boxes, self.cranes)

    def usual_length(self, quay: Quay) -> float | None:
        known = self.length[self.length > 0].tolist()
        return quay.vessel_length or (median(known) if known else None)

    def lengths(self, quay: Quay) -> Floats:
        """Each vessel's length, with the usual one for those that have none."""
        if self.length.all():
            return self.length
        if not (usual := self.usual_length(quay)):
            raise InputError(
                "quay.length: is given, but no call has a length. Give the calls a column LOA, in metres, or give a "
                "usual one, as in --set quay.vessel_length=280m."
            )
        return np.where(self.length > 0, self.length, usual)

    def fit_at(self, quay: Quay) -> bool:
        """Whether every call could berth. A terminal that is still to be built has no room for any."""
        if quay.length is not None and self.lengths(quay).max() > quay.length:
            return False
        return quay.berths != 0

    def _metres(self, quay: Quay) -> Floats:
        if quay.length == 0 or quay.berths == 0:
            raise InputError(
                "quay: has no room for a vessel until an extension is built, which only `invest` plans. "
                "Give the quay to plan for, as in --set quay.length=700m or --set quay.berths=2."
            )
        if quay.length is None:
            return np.zeros(len(self.stay))
        lengths = self.lengths(quay)
        if self.length.max() > quay.length:
            call = self.listed.calls[int(np.argmax(self.length > quay.length))]
            raise InputError(
                f"{call.place}: {shown(call.vessel)} is {call.length:g} m long, and quay.length is {quay.length:g} m. "
                "Mend one of the two."
            )
        return lengths + quay.gap

    def notes(self, quay: Quay) -> Iterator[str]:
        """Say what was assumed of the calls, and which of them do not count."""
        if quay.length and (unknown := int((self.length == 0).sum())):
            source = "quay.vessel_length" if quay.vessel_length else "the median"
            yield f"Calls with no length ({unknown:,}) are taken to be {self.usual_length(quay):.0f} m long: {source}."
        if idle := [shown(call.vessel) for call in self.listed.calls if not call.boxes]:
            more = f" and {len(idle) - _MOST_NAMED:,} more" if len(idle) > _MOST_NAMED else ""
            yield (
                "A call with no boxes holds its berth until its departure, and does not count towards the service "
                f"level: {', '.join(idle[:_MOST_NAMED])}{more}. If its boxes are not yet known, put in an estimate."
            )
        if self.is_history and (reasons := list(filter(None, real_stays.reasons_to_leave_out(self.listed.calls)))):
            counted = "; ".join(f"{reason}: {reasons.count(reason):,}" for reason in dict.fromkeys(reasons))
            yield f"Some calls are served, but left out of the mean stay ({counted})."
