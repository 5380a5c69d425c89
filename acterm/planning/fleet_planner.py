"""A scenario and its calls, made ready for planning: what is asked, what can be chosen, and what it costs."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from acterm.berths.call_arrays import CallArrays
from acterm.berths.rates import RateStore
from acterm.berths.service import ServiceLevel
from acterm.planning.assessment import Assessment, Evaluation
from acterm.planning.available import AvailablePlans
from acterm.planning.methods import method_for
from acterm.planning.planner import Options
from acterm.planning.question import Question
from acterm.planning.search.choices import Choices
from acterm.planning.yard_needs import YardNeeds
from acterm.scenario.model import Quay, Scenario
from acterm.scenario.spellings import Method
from acterm.terminal.plan import QUAY, Plan
from acterm.terminal.tariff import Tariff
from acterm.terminal.traffic import Traffic
from acterm.terminal.work import Work


@dataclass(frozen=True, eq=False)
class FleetPlanner:
    """The `assessment` of plans for some calls, with the plans that are `available` and their `tariff`.

    The assessment's calls are those of the busiest season. Costs are those of the `ordinary` calls, at the year's mean
    volume. Without a peak the two are one.
    """

    scenario: Scenario
    assessment: Assessment
    available: AvailablePlans
    tariff: Tariff
    ordinary: Assessment

    @classmethod
    def of(
        cls,
        scenario: Scenario,
        calls: CallArrays,
        options: Options,
        store: RateStore,
        level_of_stays: Callable[[Traffic], ServiceLevel],
        boxes_a_year: float | None = None,
        *,
        repeat: bool = False,
    ) -> "FleetPlanner":
        """Set the question from a scenario and its calls.

        `level_of_stays` gives the service level where the listed stays are no promises. The yard has to store
        `boxes_a_year`, if those are known.
        """
        quay = scenario.quay or Quay()
        work = Work.of(scenario, calls.all_phases)._replace(boxes=float(calls.boxes.sum()))
        available, as_listed = AvailablePlans(scenario, work, options.named), calls.traffic(quay, options.seed)
        if calls.is_history or calls.stays_are_estimates:
            level = level_of_stays(as_listed)
        else:
            level = ServiceLevel.of(quay, as_listed, calls.has_departures)
        # The boxes come to the yard over the hours that the calls stand for, or those that the cranes take at least.
        cranes = min(int(as_listed.takes.sum()), available.space.counts[QUAY][-1])
        yard_needs = YardNeeds(scenario, work, max(calls.hours, float(work.busy_hours[QUAY]) / cranes), boxes_a_year)
        largest = tuple(counts[-1] for counts in available.space.counts)
        question = Question(calls, quay, work, as_listed, level, yard_needs, repeat)
        evaluation = Evaluation(method_for(scenario, work), options.seed, options.replications, largest)
        assessment = Assessment(question, evaluation, store)
        return cls(scenario, assessment, available, Tariff.of(scenario, work), assessment)

    def in_the_season_of(self, busiest: "FleetPlanner") -> "FleetPlanner":
        """The same planner, with its vessels' service judged on another's calls. The yard keeps its own needs."""
        question = replace(busiest.question, yard_needs=self.question.yard_needs)
        return replace(self, assessment=busiest.assessment.asking(question), available=busiest.available)

    @property
    def has_a_peak(self) -> bool:
        return self.ordinary is not self.assessment

    @property
    def question(self) -> Question:
        return self.assessment.question

    @property
    def method(self) -> Method:
        return self.assessment.evaluation.method

    @cached_property
    def choices(self) -> Choices:
        """The available plans whose yard is large enough; or, if none has, those with the largest."""
        return Choices(self.question.yard_needs.narrowed(self.available.space))

    def choices_between(self, least: Plan, most: Plan | None = None) -> Choices | None:
        """The choices in this range, or None if it has none. Its ends count as available, since they are owned."""
        space = self.available.space
        for group, counts in enumerate(space.counts):
            kept = {count for count in counts if least[group] <= count <= (most[group] if most else count)}
            for own in (least[group], most[group] if most and most[group] < counts[-1] else 0):
                if own >= max([1, *space.fewest[group : group + 1]]):
                    kept.add(own)
            space = space.having(group, sorted(kept))
        if not all(space.counts) or not space.size:
            return None
        return Choices(self.question.yard_needs.narrowed(space))
