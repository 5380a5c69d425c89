"""Whether some equipment serves some calls. `fleet`, `capacity` and `invest` all ask it here, and so agree."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import ceil
from typing import NamedTuple

import numpy as np

from acterm import extras
from acterm.berths import arrivals
from acterm.berths.evaluator import Evaluator
from acterm.berths.rates import Rates, RateStore
from acterm.berths.service import ROUNDING
from acterm.errors import InputError
from acterm.planning.question import Question
from acterm.scenario.spellings import Method
from acterm.simulation.statistics import margin95
from acterm.terminal.blend import Blend
from acterm.terminal.models import model_for
from acterm.terminal.plan import Plan
from acterm.terminal.traffic import Traffic

# With a spread, timetables are made for a few arrivals, and the formula takes means over many more.
_FEW_ARRIVALS = 900  # They know a share on time to about two points.
_MANY_ARRIVALS = 80_000  # They know a capacity, and one call's mean stay, to about 1%.
_MANY_WITHOUT_NUMBA = 8_000  # The formula then takes some fifty times as long.
_SIMULATED_ARRIVALS = 400  # With the many as a control variate, these know a share on time better than the 900.
_MOST_REPLICATIONS = 200  # More add little to a short list, and each has an overhead.
# With no spread, a simulation varies only box by box.
_SIMULATED_LAPS = 400_000  # They know a call's stay to about half a per cent.
_MOST_WITHOUT_A_SPREAD = 60
_MOST_ARRIVALS = 300_000  # Each plan's timetables are kept, and so many take 10 MB.
_OTHER_SEED = 10**30  # Past any that a user can give.


class Evaluation(NamedTuple):
    """How plans are evaluated. `replications` is None unless the user has asked for a number.

    `largest` is the most of each kind that is likely to be asked about. It only sizes the formula's tables.
    """

    method: Method
    seed: int
    replications: int | None
    largest: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Assessment:
    """A question, and the way to evaluate plans for it. `store` only keeps rates that other questions may need too."""

    question: Question
    evaluation: Evaluation
    store: RateStore

    def serves(self, plan: Plan) -> bool:
        """Whether the plan gives the vessels their service level, and its yard can store the boxes and serve trucks."""
        return self.serves_the_vessels(plan) and not self.question.yard_needs.unmet(plan)

    def serves_the_vessels(self, plan: Plan) -> bool:
        return self.excess(plan) <= ROUNDING

    def serves_on_both_sets(self, plan: Plan) -> bool:
        """Whether the plan serves the vessels on both sets of random numbers.

        The second set is checked even where the plan meets the level on the first by more than chance explains.
        """
        if not self.serves_the_vessels(plan):
            return False
        return (
            not self.is_random
            or self.question.level.goal().is_met(self.second_evaluator.outcomes(np.array([plan])))[0].item()
        )

    def excess(self, plan: Plan) -> float:
        """By what share the vessels' service misses its level; at most 0 where it meets it.

        A plan that meets the level by less than chance explains has to meet it on a second set of random numbers too.
        """
        evaluators = [self.evaluator, self.second_evaluator] if self.needs_confirming(plan) else [self.evaluator]
        return max(float(self.question.level.goal().excess(each.outcomes(np.array([plan])))[0]) for each in evaluators)

    def needs_confirming(self, plan: Plan) -> bool:
        """Whether the plan meets the level on the first set of random numbers, but within their 95% margin."""
        excess = self.question.level.goal().excess(self.evaluator.outcomes(np.array([plan])))[0]
        return bool(self.is_random and excess <= ROUNDING and excess + self.margin_of_excess(plan) > ROUNDING)

    def margin_of_excess(self, plan: Plan) -> float:
        """Half the 95% interval of the plan's excess. It is infinite if there is only one replication."""
        plans = np.array([plan])
        (draws,) = self.question.level.goal().excess(self.evaluator.outcomes_of(plans, self.evaluator.totals(plans)))
        return margin95(draws) if len(draws) > 1 else np.inf

    def asking(self, question: Question) -> "Assessment":
        """The assessment of another question, which is evaluated in the same way."""
        return replace(self, question=question)

    @property
    def simulates(self) -> bool:
        return self.evaluation.method == "simulation"

    @property
    def is_random(self) -> bool:
        return self.simulates or self.question.has_spread

    @property
    def has_approximate_rates(self) -> bool:
        """Whether a formula is used for work that it does not describe exactly."""
        return not self.simulates and bool(self.question.work.beyond_formulas)

    @cached_property
    def rates(self) -> Rates:
        """The formula's rates of work. Beside a simulation they are only a guide and a control variate."""
        work = self.question.work
        model = Blend(model_for(work, "buzen")) if self.simulates else model_for(work, self.evaluation.method)
        return Rates(model, self.evaluation.largest, self.store)

    @cached_property
    def evaluator(self) -> Evaluator:
        """The evaluator whose figures are printed. A margin takes several replications, however long the list."""
        return self._evaluator(self.evaluation.seed, fewest=arrivals.AT_A_TIME)

    @cached_property
    def second_evaluator(self) -> Evaluator:
        """The evaluator that confirms a plan on other random numbers. It needs no margin."""
        return self._evaluator(self.evaluation.seed + _OTHER_SEED, fewest=1 if self.simulates else arrivals.AT_A_TIME)

    def formula(self, pace: float = 1.0, least_arrivals: int = _FEW_ARRIVALS) -> Evaluator:
        """A quick evaluator: the formula on a few replications, with all its times multiplied by the `pace`."""
        if self.evaluator.is_quick:
            return self.evaluator
        traffic = self.evaluator.traffic if self.question.has_spread else self.evaluator.traffic.first(1)
        wanted = min(least_arrivals // traffic.calls, _MOST_REPLICATIONS)
        if self.question.has_spread and not self.evaluation.replications and wanted > traffic.replications:
            traffic = self._drawn(wanted, self.evaluation.seed)
        return self.evaluator.on(traffic._replace(pace=traffic.pace * pace), self.rates)

    def guide(self, pace: float = 1.0) -> Evaluator:
        """The same for a search, which corrects it anyway, and so needs no more replications of a long list."""
        formula = self.formula(pace)
        return formula.on(formula.traffic.first(max(_FEW_ARRIVALS // formula.traffic.calls, 1)))

    def with_a_modest_spread(self, arrival_hours: float, call_spread: float) -> Evaluator:
        """An evaluator for calls that have no spread of their own, as if they had this one."""
        listed = self.question.as_listed
        replications = min(ceil(_FEW_ARRIVALS / listed.calls), _MOST_REPLICATIONS)
        return self.evaluator.on(listed.replicated(replications, arrival_hours, call_spread, self.evaluation.seed))

    def _evaluator(self, seed: int, fewest: int) -> Evaluator:
        question, few = self.question, self._replications(fewest)
        affordable = _MANY_ARRIVALS if extras.is_installed("simulation") else _MANY_WITHOUT_NUMBA
        many = few * (min(affordable // question.as_listed.calls, _MOST_REPLICATIONS) // few)
        about = question.work, question.level.measure, question.busy_units

        def control() -> Evaluator:
            return Evaluator(self._drawn(many, seed), self.rates, *about)

        has_control = question.has_spread and not self.evaluation.replications and many > few
        engine = seed if self.simulates else self.rates
        return Evaluator(self._drawn(few, seed), engine, *about, control if has_control else None)

    def _replications(self, fewest: int) -> int:
        calls = self.question.as_listed.calls
        if self.question.has_spread:
            wanted = _SIMULATED_ARRIVALS if self.simulates else _FEW_ARRIVALS
            usual = min(max(ceil(wanted / calls), fewest), _MOST_REPLICATIONS)
        elif self.simulates:
            usual = min(ceil(_SIMULATED_LAPS / self.question.work.laps), _MOST_WITHOUT_A_SPREAD)
            usual = min(usual, _MOST_ARRIVALS // calls)
        else:
            return 1
        replications = self.evaluation.replications or usual
        if replications * calls > _MOST_ARRIVALS:
            raise InputError(
                f"--replications: {replications:,} of {calls:,} calls are past the limit of "
                f"{_MOST_ARRIVALS:,} arrivals. Write up to {_MOST_ARRIVALS // calls}."
            )
        return replications

    def _drawn(self, replications: int, seed: int) -> Traffic:
        calls, quay, traffic = self.question.calls, self.question.quay, self.question.as_listed
        if calls.pattern:
            traffic = traffic._replace(arrival=calls.arrivals(replications, seed))
        return traffic.replicated(replications, quay.arrival_spread / 60, quay.call_spread, seed)
