"""One terminal and its calls at any volume. `fleet`, `capacity` and `invest` all ask this, and so judge alike."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from acterm.berths import promises
from acterm.berths.call_arrays import CallArrays
from acterm.berths.rates import RateStore
from acterm.berths.records import ShortPromise
from acterm.berths.service import MEAN_STAY, WAITING_RATIO, Precedent, ServiceLevel
from acterm.berths.workload import with_boxes_of
from acterm.errors import InputError
from acterm.planning import vessel_mix
from acterm.planning.available import AvailablePlans, CannotKeepUp
from acterm.planning.call_records import short_promises
from acterm.planning.fleet_planner import FleetPlanner
from acterm.planning.planner import Options
from acterm.planning.question import Question
from acterm.planning.volumes import Volumes
from acterm.progress import silent
from acterm.records.calls import CallList
from acterm.scenario.editing import scaled, value_at, with_value
from acterm.scenario.model import HOURS_A_YEAR, Demand, Quay, Scenario
from acterm.terminal import assets
from acterm.terminal.plan import EQUIPMENT, EXPORT, IMPORT, Plan
from acterm.terminal.traffic import Traffic
from acterm.terminal.work import Work

_SIDES = (EQUIPMENT[IMPORT], EQUIPMENT[EXPORT])
_NEARLY_A_YEAR = 0.9
_HOURS_FOR_A_RATE = 72  # A shorter list says too little of a year to size a yard by.
_FEW_CALLS_A_YEAR = 12  # Not even a monthly service: more likely a volume that was typed in thousands.
_WORTH_A_WORD = 1.02  # A model that is this much slower than its history is said to be.


class Outlook:
    """One terminal's calls at any volume. With no `listed` calls, the scenario's demand makes them up.

    `given` is the scenario as the user gave it, and `scenario` the same with all the calls' boxes as its workload.
    An outlook that takes its `level_from` another has that one's service level, whatever its own equipment does.
    """

    def __init__(
        self,
        given: Scenario,
        listed: CallList | None,
        options: Options,
        store: RateStore | None = None,
        level_from: "Outlook | None" = None,
        without: Sequence[str] = (),
    ) -> None:
        """Take the calls, check the scenario for them, and then remove the keys that it is to be `without`."""
        self.given, self.listed, self.options = given, listed, options
        self._store, self._level_from = store or RateStore(), level_from
        source = listed or vessel_mix.calls_of(given.demand or Demand(), options.seed)
        scenario = with_boxes_of(given, source.calls)
        for key in without:
            scenario = scenario if value_at(scenario, key) is None else with_value(scenario, key, None)
        self.scenario, self.demand, self.quay = scenario, scenario.demand or Demand(), scenario.quay or Quay()
        self.calls = calls = CallArrays.of(source, scenario)
        if listed is None:
            gap = HOURS_A_YEAR * float(calls.boxes.mean()) / self.volumes.opening_boxes
            self.calls = calls = calls._replace(pattern=self.demand.arrivals or "erlang2", gap_hours=gap)
        # A history sets the level for other volumes only if the scenario states none.
        if calls.is_history and (self.quay.promised_rate or self.quay.states("waiting_ratio")):
            calls = calls.without_stays()
        self._calls_to_grow = promises.excusing(calls, self.quay)  # The same ones at every volume.
        self.work = Work.of(self._with_other_moves(1.0), calls.all_phases)
        # Whatever the volume, and so with no plan ruled out by other moves.
        self.available = AvailablePlans(scenario, self.work._replace(other_moves=(), landside_moves=()), options.named)
        self._alone: dict[str, Outlook] = {}
        self._known_precedent: Precedent | None = None

    def under(self, scenario: Scenario, *, keeps_level: bool = False) -> "Outlook":
        """The same list at a changed terminal. If it `keeps_level`, its history sets no level of its own."""
        options = self.options._replace(progress=silent)
        return Outlook(scenario, self.listed, options, self._store, self if keeps_level else None)

    def with_only(self, element: str) -> "Outlook":
        """The same terminal and level, without the limits of the other elements that no plan can lift."""
        if element not in self._alone:
            lifted = [] if element == "quay" else ["quay.berths", "quay.length", "quay.extension"]
            if element != "agvs":
                lifted += ["travel.congestion", "agvs.charging"]
            if element != "yard_cranes" or self.work.landside_moves:  # An ample yard does not feel the other moves.
                lifted += ["yard.truck_wait", "demand.transshipment", *(f"{key}.other_moves" for key in _SIDES)]
            self._alone[element] = Outlook(self.given, self.listed, self.options, self._store, self, lifted)
        return self._alone[element]

    @cached_property
    def boxes_a_year(self) -> float:
        """The calls' own volume, as boxes a year."""
        if self.listed is None:
            return self.volumes.opening_boxes
        if not self.calls.hours:
            raise InputError(
                f"{self.listed.label}: its calls arrive at one moment, and give no yearly rate. Give a week or more."
            )
        return float(self.calls.boxes.sum()) * HOURS_A_YEAR / self.calls.hours

    @cached_property
    def volumes(self) -> Volumes:
        """The demand of each year."""
        if self.listed is None:
            return Volumes(self.demand, None, None)
        return Volumes(self.demand, self.boxes_a_year, self.listed.calls[len(self.listed.calls) // 2].arrival.year)

    def as_listed(self) -> FleetPlanner:
        """The planner for the list as it is. Only a yard that its storage or its trucks size looks at the demand."""
        scenario, boxes = self.scenario, None
        if self.work.gate.is_asked_about and self.calls.hours >= _HOURS_FOR_A_RATE:
            scenario, boxes = self._with_other_moves(1.0), self.volumes.opening_boxes
        elif self.work.gate.is_asked_about and self.demand.has_a_volume:
            boxes = Volumes(self.demand, None, None).opening_boxes
        calls = promises.excusing(self.calls, self.quay)
        return self._planner(scenario, calls, self.options, boxes, grows=False)

    def at(self, boxes_a_year: float, extensions: int = 0, plan: Plan | None = None) -> FleetPlanner:
        """The planner for the calls grown to this volume, with so many extensions of the quay built.

        Their service is judged in the busiest season. With a `plan` it is for that plan alone, whether that is
        available or not.
        """
        planner = self._grown(boxes_a_year, 1.0, extensions, plan)
        if self.peak == 1:
            return planner
        return planner.in_the_season_of(self._grown(boxes_a_year, self.peak, extensions, plan))

    @property
    def peak(self) -> float:
        """The busiest season's volume over the year's mean."""
        return self.demand.peak or 1.0

    def _grown(self, boxes_a_year: float, season: float, extensions: int, plan: Plan | None) -> FleetPlanner:
        """The planner for a `season` that has so many times the year's mean volume.

        Cranes that serve only trucks do not hold up any vessel, so their moves stay at the year's mean.
        """
        of_the_year = boxes_a_year / self.boxes_a_year
        growth, options = of_the_year * season, self.options
        scenario = self._with_other_moves(of_the_year if self.work.landside_moves else growth)
        if extensions:
            scenario = with_value(scenario, "quay", self.quay.extended(extensions))
        if plan:
            options = self._naming(plan)
            scenario = with_value(scenario, "agvs.available", (plan.agvs,))
        larger = growth**self.demand.larger_calls
        calls = self._calls_to_grow.grown(larger, growth / larger, self.quay)
        return self._planner(scenario, calls, options, boxes_a_year, grows=True)

    def excused_promises(self, question: Question) -> list[ShortPromise]:
        """The promises that no equipment could keep, as they are listed even where the question's calls have grown."""
        calls = self._calls_to_grow if question.repeat else question.calls
        return short_promises(calls, question.quay, calls.traffic(question.quay, self.options.seed), calls.excused)

    def _naming(self, plan: Plan) -> Options:
        """The options that name this plan's cranes. A pool stays divided between its sides as the user had it."""
        counts = self.available.counts(plan)
        schedule = counts["quay_cranes"], counts["import_yard_cranes"], counts["export_yard_cranes"]
        return self.options._replace(named=(schedule,))

    def _planner(
        self, scenario: Scenario, calls: CallArrays, options: Options, boxes_a_year: float | None, *, grows: bool
    ) -> FleetPlanner:
        def level_of_stays(traffic: Traffic) -> ServiceLevel:
            precedent = self._precedent(self._with_other_moves(1.0) if grows else scenario)
            if calls.is_history and not grows:
                return ServiceLevel.as_it_was(traffic, precedent)
            return ServiceLevel.on_top_of_stays(self.quay, traffic, precedent)

        return FleetPlanner.of(scenario, calls, options, self._store, level_of_stays, boxes_a_year, repeat=grows)

    @property
    def owned_plan(self) -> Plan | None:
        """What is in service when the calls end, if that is some of everything."""
        year = self.calls.listed.calls[-1].arrival.year
        plan = assets.in_service(assets.of(self.scenario, self.work, year), year)
        return plan if self.can_work(plan) else None

    def can_work(self, plan: Plan) -> bool:
        """Whether a plan has some of every kind of equipment that the calls need."""
        return bool(plan.agvs) and all(plan[group] for group in self.work.cranes) and self.available.space.allows(plan)

    def has_room(self, extensions: int = 0) -> bool:
        """Whether every call could berth, with so many extensions built."""
        return self.calls.fit_at(self.quay.extended(extensions))

    def _precedent(self, scenario: Scenario) -> Precedent:
        """Find how the owned equipment serves the list. Once will do, as a run either grows the list or does not."""
        if self._level_from:
            return self._level_from._precedent(self._level_from._with_other_moves(1.0))
        if self._known_precedent is None:
            precedent = self._on_what_is_owned(scenario)
            if not self.calls.is_history:  # A plan has not been served yet, so only the pace of its work is taken.
                precedent = Precedent(
                    service=max(precedent.service, promises.lengthening(self._calls_to_grow, self.quay))
                )
            self._known_precedent = precedent
        return self._known_precedent

    def _on_what_is_owned(self, scenario: Scenario) -> Precedent:
        if not (plan := self.owned_plan) or not self.has_room():
            return Precedent()
        options = self._naming(plan)
        try:
            planner = FleetPlanner.of(
                scenario, self.calls, options, self._store, lambda history: ServiceLevel.as_it_was(history, Precedent())
            )
        except CannotKeepUp:
            return Precedent()
        traffic, means = planner.question.as_listed, planner.assessment.evaluator.totals(np.array([plan])).means()
        waiting_ratio = WAITING_RATIO.miss(traffic, means).item()
        stay = MEAN_STAY.miss(traffic, means).item() / traffic.listed_stay_hours
        return Precedent(waiting_ratio, stay, stay / (1 + waiting_ratio))

    @property
    def _makes_other_moves(self) -> bool:
        sides = (getattr(self.scenario, key) for key in _SIDES)
        return self.demand.transshipment is not None and not any(side and side.other_moves for side in sides)

    def _with_other_moves(self, growth: float) -> Scenario:
        """The scenario with the yard's other moves at so many times the calls' own volume.

        Those that are given grow with the calls. Otherwise each box that is not transshipped makes one, at its own
        side.
        """
        scenario, calls = self.scenario, self.calls
        if not (self._makes_other_moves and calls.hours):
            return scaled(scenario, growth, *(f"{key}.other_moves" for key in _SIDES))
        by_land = growth * (1 - (self.demand.transshipment or 0.0)) / (60 * calls.hours)
        for key, boxes in zip(_SIDES, (calls.imports, calls.exports), strict=True):
            if getattr(scenario, key) and (a_minute := by_land * float(boxes.sum())):
                scenario = with_value(scenario, f"{key}.other_moves", a_minute)
        return scenario

    def notes(self, years: Sequence[int]) -> Iterator[str]:
        """Say what is assumed by an answer that rests on the volumes of these years."""
        if self.listed and self.calls.hours < _NEARLY_A_YEAR * HOURS_A_YEAR:
            seasons = " Seasons and busier weeks that it does not hold are left out." if self.peak == 1 else ""
            yield (
                f"The list's {self.calls.hours / 24:,.1f} days stand for a year of such periods, with "
                f"{self.boxes_a_year:,.0f} boxes.{seasons}"
            )
        if self.peak > 1:
            yield (
                f"The vessels' service is that of the busiest season, at {self.peak:g} times the year's mean volume. "
                "Costs, hours and busy shares are those of the mean volume."
            )
        if self._makes_other_moves and self.demand.transshipment != 1:
            yield "other_moves are not given, so each box that is not transshipped is taken to make one."
        yield from self.volumes.notes(years)

    def volume_cautions(self) -> Iterator[str]:
        boxes = self.volumes.opening_boxes
        if self.volumes.is_stated and (calls := boxes / float(self.calls.boxes.mean())) < _FEW_CALLS_A_YEAR:
            count = "less than one call" if calls < 0.5 else "about one call" if calls < 1.5 else f"{calls:.0f} calls"
            yield f"The demand of {boxes:,.0f} boxes is {count} a year. If it is in thousands, write it out in full."

    def history_cautions(self) -> Iterator[str]:
        if self._known_precedent and (stay := self._known_precedent.stay) > _WORTH_A_WORD:
            yield (
                f"With the equipment that is owned, this scenario makes the history's stays {stay - 1:.0%} longer than "
                "they were, so the service level allows as much. `acterm calibrate --calls` fits it to them."
            )
