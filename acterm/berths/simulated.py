"""The search where rates have to be simulated, so that only some dozens of plans can be afforded.

The formula proposes plans, and they are simulated. How far it was off corrects it for the plans around them, and it
proposes again, until it has nothing new to propose. Only simulated plans are ever chosen or reported.
"""

from collections.abc import Sequence
from itertools import product

import numpy as np

from acterm.arrays import Floats, Ints
from acterm.berths.choices import Choices
from acterm.berths.judge import Goal, Judge
from acterm.berths.ledger import Ledger
from acterm.berths.rates import FormulaRates, yards_at_work
from acterm.berths.search import Search, best_effort
from acterm.berths.traffic import Traffic
from acterm.progress import Progress
from acterm.simulation import long_run
from acterm.terminal.call import Call
from acterm.terminal.plan import AGVS, QUAY, Plan

_FEWEST_LAPS, _LAPS_A_PHASE = 50_000, 200_000
_USUAL_CRANES = 20
_LAPS_TO_TRY_ALL = 40_000_000
_MOST_PLANS_TO_TRY_ALL = 2000
_WIDE_ROUNDS, _MOST_ROUNDS = 3, 12
_MOST_TRIMS, _RIVALS = 6, 4
_REACH, _NOISE = 0.8, 3e-4  # Of a correction: how far it carries, in the logarithm of counts; and its share of noise.

Run = tuple[int, Plan]
"""A phase's number, and the equipment at work in it."""


class SimulatedRates:
    """Each rate is simulated once, on random numbers that all plans share. The fewer a plan needs, the longer each."""

    def __init__(self, work: Call, traffic: Traffic, seed: int) -> None:
        self.work, self.seed = work, seed
        self.laps = max(_FEWEST_LAPS, _LAPS_A_PHASE // len(traffic._replace(berths=None).crane_totals(_USUAL_CRANES)))
        self.known: dict[Run, float] = {}

    def runs(self, plans: Ints, traffic: Traffic) -> list[tuple[int, Run]]:
        """What each plan needs, after its row."""
        totals = {cranes: traffic.crane_totals(cranes) for cranes in set(plans[:, QUAY].tolist())}
        return [
            (row, (index, Plan._make((at_work, *yards, plan[AGVS]))))
            for index, phase in enumerate(self.work.phases)
            for row, (plan, yards) in enumerate(zip(plans.tolist(), yards_at_work(phase, plans).tolist(), strict=True))
            for at_work in totals[plan[QUAY]]
        ]

    def table(self, plans: Ints, traffic: Traffic) -> Floats:
        runs = self.runs(plans, traffic)
        for index, phase in enumerate(self.work.phases):
            if missing := sorted({run[1] for _, run in runs if run[0] == index and run not in self.known}):
                minutes = long_run.minutes_between_laps(self.work, phase, missing, self.seed, self.laps)
                self.known |= {(index, plan): 60 / float(each) for plan, each in zip(missing, minutes, strict=True)}
        table = np.zeros((len(plans), len(self.work.phases), plans[:, QUAY].max() + 1))
        for row, (index, plan) in runs:
            table[row, index, plan.quay_cranes] = self.known[index, plan]
        return table


class _CorrectedRates:
    """The formula's rates, times a factor that is interpolated between the simulated plans by kriging."""

    def __init__(self, formula: FormulaRates, truth: Ledger, most_cranes: int) -> None:
        self.formula = formula
        traffic, plans = truth.judge.traffic, truth.plans
        self.points, point_of = np.unique(plans[:, QUAY + 1 :], axis=0, return_inverse=True)
        simulated, predicted = truth.judge.rates.table(plans, traffic), formula.table(plans, traffic)
        self.errors = np.empty((len(self.points), simulated.shape[1], most_cranes + 1))
        for point, phase in product(range(len(self.points)), range(simulated.shape[1])):
            found, expected = (each[point_of.ravel() == point, phase].max(axis=0) for each in (simulated, predicted))
            known = np.flatnonzero(found)
            self.errors[point, phase] = np.interp(range(most_cranes + 1), known, np.log(found[known] / expected[known]))
        self.mean = self.errors.mean(axis=0)
        likeness = self._likeness(self.points) + _NOISE * np.eye(len(self.points))
        self.weights = np.linalg.solve(likeness, (self.errors - self.mean).reshape(len(self.points), -1))

    def _likeness(self, points: Ints) -> Floats:
        """Matérn's 3/2 kernel. Shape (points, simulated points)."""
        gaps = np.log1p(points)[:, None] - np.log1p(self.points)
        distance = np.sqrt(3 * (gaps**2).sum(axis=2)) / _REACH
        return np.asarray((1 + distance) * np.exp(-distance))

    def table(self, plans: Ints, traffic: Traffic) -> Floats:
        rates, likeness = self.formula.table(plans, traffic), self._likeness(plans[:, QUAY + 1 :])
        errors = self.mean + (likeness @ self.weights).reshape(len(plans), *self.mean.shape)
        rows, points = np.nonzero(likeness == 1)
        errors[rows] = self.errors[points]
        return np.asarray(rates * np.exp(errors[..., : rates.shape[2]]))


def search(
    judge: Judge, formula: FormulaRates, choices: Choices, goals: Sequence[Goal], effort: int, progress: Progress
) -> Ledger:
    """The plans simulated. `judge` has simulated rates."""
    truth = Ledger(judge)
    if _can_try_all(judge, choices):
        parts = np.array_split(choices.every(), min(choices.size, 20))
        for done, plans in enumerate(parts):
            progress("Simulating every plan", done / len(parts))
            truth.play(plans)
        return truth
    for done in range(_MOST_ROUNDS):
        progress("Simulating likely plans", done / _MOST_ROUNDS)
        rates = _CorrectedRates(formula, truth, choices.space.counts[QUAY][-1]) if done else formula
        guide = Search(Judge(judge.traffic, rates, judge.work, judge.tariff), choices, effort // 3, lambda *_: None)
        if done < _WIDE_ROUNDS:
            guide.find(goals)
        if done:
            guide.polish(goals, truth.plans)
        proposed = _leaders(guide.ledger, goals, with_alternatives=done >= _WIDE_ROUNDS)
        if len(truth.unplayed(proposed)):
            truth.play(proposed)
        elif done >= _WIDE_ROUNDS:
            break
    if not all(len(truth.best(goal)) for goal in goals):
        truth.play(choices.largest)
    for _ in range(_MOST_TRIMS):
        if not len(trimmed := truth.unplayed(choices.one_less(truth.best(goals[0])[:1]))):
            break
        truth.play(trimmed)
    return truth


def _can_try_all(judge: Judge, choices: Choices) -> bool:
    rates = judge.rates
    assert isinstance(rates, SimulatedRates)
    if choices.size > _MOST_PLANS_TO_TRY_ALL:
        return False
    return len({run for _, run in rates.runs(choices.every(), judge.traffic)}) * rates.laps <= _LAPS_TO_TRY_ALL


def _leaders(ledger: Ledger, goals: Sequence[Goal], with_alternatives: bool) -> Ints:
    leaders = [ledger.best(goal._replace(keep=max(goal.keep, _RIVALS) if with_alternatives else 1)) for goal in goals]
    if not len(leaders[0]):
        leaders += [ledger.most_serviceable(), ledger.best(best_effort(ledger))]
    return np.concatenate(leaders)
