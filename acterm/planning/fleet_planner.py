"""A scenario and a list of calls made ready for questions."""

from collections.abc import Callable
from copy import copy
from functools import cached_property
from math import ceil
from typing import Self

import numpy as np

from acterm import extras
from acterm.berths import arrivals, promises
from acterm.berths.call_arrays import CallArrays
from acterm.berths.rates import Rates
from acterm.berths.scores import Scorer
from acterm.berths.service import ON_TIME, Goal, ServiceLevel
from acterm.errors import InputError
from acterm.planning.available import AvailablePlans
from acterm.planning.methods import method_for
from acterm.planning.plan_grid import PlanGrid
from acterm.planning.planner import Options
from acterm.planning.yard_needs import YardNeeds
from acterm.scenario.model import Quay, Scenario
from acterm.terminal import ceilings
from acterm.terminal.blend import Blend
from acterm.terminal.models import model_for
from acterm.terminal.plan import EQUIPMENT, QUAY, Plan
from acterm.terminal.tariff import Tariff
from acterm.terminal.traffic import Traffic
from acterm.terminal.work import Work

# With a spread, so many arrivals are played for the timetables, and the many for the means. Those know a capacity to
# about 1%, and a call's own stay to about 1% too.
_FEW_ARRIVALS, _MANY_ARRIVALS, _MOST_REPLICATIONS = 900, 80_000, 200
_SIMULATED_ARRIVALS = 400  # Steadied by the many, these know a share on time better than the 900 would alone.
_MANY_UNCOMPILED = 8_000  # Without numba the formula takes some fifty times as long.
# With none, a simulation varies only box by box, and a call's stay is then known to about half a per cent.
_LAPS_WANTED, _MOST_PLAIN_REPLICATIONS = 400_000, 60
_MOST_ARRIVALS = 300_000
_OTHER_SEED = 10**30  # Past any that a user can give.


class FleetPlanner:
    """`level_of_stays` gives the service level where the listed stays are no promises. The yard has to store
    `boxes_a_year`, if those are known. Calls that `repeat` stand for a volume that goes on for ever.

    `like` is an earlier planner, whose rates are reused as far as they hold."""

    def __init__(
        self,
        scenario: Scenario,
        calls: CallArrays,
        options: Options,
        level_of_stays: Callable[[Traffic], ServiceLevel],
        boxes_a_year: float | None = None,
        like: "FleetPlanner | None" = None,
        repeat: bool = False,
    ) -> None:
        self.scenario, self.calls, self.options, self.quay = scenario, calls, options, scenario.quay or Quay()
        self.work = Work.of(scenario, calls.all_phases)._replace(boxes=float(calls.boxes.sum()))
        self.method, self.tariff = method_for(scenario, self.work), Tariff.of(scenario, self.work)
        self.available = AvailablePlans(scenario, self.work, options.named)
        self.as_listed = calls.traffic(self.quay, options.seed)
        self.yard_needs = YardNeeds(scenario, self.work, self._hours_of_work, boxes_a_year)
        if calls.is_history or calls.stays_are_estimates:
            self.level = level_of_stays(self.as_listed)
        else:
            self.level = ServiceLevel.of(self.quay, self.as_listed, calls.has_departures)
        self.repeats = repeat
        self.busy_units = ceilings.busy_units(self.work, calls.hours) if repeat else np.zeros(len(EQUIPMENT))
        self.rates: Rates = self._rates(self.work, like.rates if like else None)
        self.scorer = self._steadied(
            Scorer(self.as_listed, self.rates, self.work, self.tariff, self.level.measure, self.busy_units)
        )

    @property
    def _hours_of_work(self) -> float:
        """Over which the boxes come to the yard: those that the calls stand for, or what the cranes take at least."""
        cranes = min(int(self.as_listed.takes.sum()), self.available.space.counts[QUAY][-1])
        return max(self.calls.hours, float(self.work.busy_hours[QUAY]) / cranes)

    @cached_property
    def choices(self) -> PlanGrid:
        return PlanGrid(self.yard_needs.narrowed(self.available.space))

    def _rates(self, work: Work, like: Rates | None) -> Rates:
        """A simulation's formula only guides and steadies it."""
        model = Blend(model_for(work, "buzen")) if self.method == "simulation" else model_for(work, self.method)
        return Rates(model, [counts[-1] for counts in self.available.space.counts], like)

    def _steadied(self, formula: Scorer, fewest: int = arrivals.AT_A_TIME) -> Scorer:
        """This formula's work and prices by the planner's method, on the planner's random numbers."""
        few, seed = self.replications(self.has_spread, fewest), self.options.seed
        scorer = formula.under(self._drawn(few), seed if self.method == "simulation" else None)
        affordable = _MANY_ARRIVALS if extras.is_installed("simulation") else _MANY_UNCOMPILED
        many = few * (min(affordable // self.as_listed.calls, _MOST_REPLICATIONS) // few)
        if self.has_spread and not self.options.replications and many > few:
            scorer.steady_by(lambda: formula.under(self._drawn(many)))
        return scorer

    def replications(self, has_spread: bool, fewest: int = arrivals.AT_A_TIME) -> int:
        """With a spread they are no fewer than `fewest`, since a margin takes several however long the list."""
        calls = self.as_listed.calls
        if has_spread:
            wanted = _SIMULATED_ARRIVALS if self.method == "simulation" else _FEW_ARRIVALS
            usual = min(max(ceil(wanted / calls), fewest), _MOST_REPLICATIONS)
        elif self.method == "simulation":
            usual = min(ceil(_LAPS_WANTED / self.work.laps), _MOST_PLAIN_REPLICATIONS, _MOST_ARRIVALS // calls)
        else:
            return 1
        replications = self.options.replications or usual
        if replications * calls > _MOST_ARRIVALS:
            raise InputError(
                f"--replications: {replications:,} of {calls:,} calls are past the limit of "
                f"{_MOST_ARRIVALS:,} arrivals. Write up to {_MOST_ARRIVALS // calls}."
            )
        return replications

    def _drawn(self, replications: int) -> Traffic:
        quay, seed = self.quay, self.options.seed
        traffic = self.as_listed
        if self.calls.pattern:
            traffic = traffic._replace(arrival=self.calls.arrivals(replications, seed))
        return traffic.replicated(replications, quay.arrival_spread / 60, quay.call_spread, seed)

    @property
    def traffic(self) -> Traffic:
        return self.scorer.traffic

    def guide(self, pace: float = 1.0, arrivals: int = 0) -> Scorer:
        """A cheap stand-in for the scorer: the formula with all times multiplied, on the planner's few replications
        or on enough for so many `arrivals`."""
        if not self.scorer.is_dear:
            return self.scorer
        traffic = self.traffic if self.has_spread else self.traffic.first(1)
        if self.has_spread and not self.options.replications:
            wanted = min(max(arrivals, _FEW_ARRIVALS) // traffic.calls, _MOST_REPLICATIONS)
            if (wanted := max(wanted, self.replications(has_spread=True))) > traffic.replications:
                traffic = self._drawn(wanted)
        return self.scorer.under(traffic._replace(pace=traffic.pace * pace), self.rates)

    def afresh(self) -> Self:
        """The same planner on other random numbers, so that a plan is not confirmed by those that chose it.

        It only chooses, and so simulates no more replications for the sake of a margin.
        """
        if not self.is_random:
            return self
        other = copy(self)
        other.options = self.options._replace(seed=self.options.seed + _OTHER_SEED)
        fewest = 1 if self.method == "simulation" else arrivals.AT_A_TIME
        other.scorer = other._steadied(self.scorer.under(self.traffic, self.rates), fewest)
        return other

    def between(self, least: Plan, most: Plan | None = None) -> Self | None:
        """With only the choices in this range, or None if it has none. What there is counts as available."""
        space = self.available.space
        for group, counts in enumerate(space.counts):
            kept = {count for count in counts if least[group] <= count <= (most[group] if most else count)}
            for own in (least[group], most[group] if most and most[group] < counts[-1] else 0):
                if own >= max([1, *space.fewest[group : group + 1]]):
                    kept.add(own)
            space = space.having(group, sorted(kept))
        if not all(space.counts) or not space.size:
            return None
        other = copy(self)
        other.choices = PlanGrid(self.yard_needs.narrowed(space))
        return other

    def with_chargers(self, count: int) -> Scorer:
        if count == self.work.chargers:
            return self.scorer
        work = self.work._replace(chargers=count)
        return self._steadied(
            Scorer(self.as_listed, self._rates(work, None), work, self.tariff, self.level.measure, self.busy_units)
        )

    def with_quay(self, quay: Quay) -> Scorer:
        """The calls keep the stays that they were promised."""
        other = copy(self)
        other.quay = quay
        other.as_listed = self.calls.traffic(quay, self.options.seed)._replace(stay=self.as_listed.stay)
        return other._steadied(self.scorer.under(self.traffic, self.rates))

    @property
    def has_spread(self) -> bool:
        """Whether replications differ in their arrivals or in the pace of their calls."""
        return bool(self.quay.arrival_spread or self.quay.call_spread or self.calls.pattern)

    @property
    def is_random(self) -> bool:
        return self.method == "simulation" or self.has_spread

    @property
    def has_approximate_rates(self) -> bool:
        return self.method != "simulation" and bool(self.work.beyond_formulas)

    @property
    def is_promised_too_much(self) -> bool:
        """Whether the calls that would be late even alone, and are not excused, put the level out of reach."""
        too_short = promises.too_short(self.calls, self.quay) & self.as_listed.is_counted
        return (
            self.level.measure is ON_TIME and too_short.sum() > self.goal().most_miss * self.as_listed.promises + 1e-9
        )

    def goal(self, value: float | None = None, keep: int = 1) -> Goal:
        return self.level.goal(value, keep)

    def is_proven(self, tried: int) -> bool:
        """Only where every plan was played, on no random numbers and at exact rates."""
        return tried == self.choices.size and not (self.is_random or self.has_approximate_rates)
