"""A scenario and a list of calls made ready for questions."""

from collections.abc import Sequence
from math import ceil
from typing import NamedTuple

import numpy as np

from acterm.berths import simulated
from acterm.berths.choices import Choices
from acterm.berths.judge import Goal, Judge
from acterm.berths.ledger import Ledger
from acterm.berths.rates import FormulaRates, Rates
from acterm.berths.search import Search, affordable_plans
from acterm.berths.traffic import Traffic
from acterm.errors import InputError
from acterm.planning.planner import Planner
from acterm.planning.search import check_unpruned_size
from acterm.scenario.model import Quay, Scenario
from acterm.scenario.ranges import MOST
from acterm.tables.vessel_call import VesselCall
from acterm.terminal.call import Call, Phase, phases_of
from acterm.terminal.models import model_for
from acterm.terminal.plan import AGVS, QUAY
from acterm.terminal.tariff import Tariff

_ARRIVALS_WANTED = 900
_FEWEST_REPLICATIONS, _MOST_REPLICATIONS = 5, 300
_MOST_ARRIVALS = 300_000


class Found(NamedTuple):
    """The plans that were played, and for each goal whether the best of them is proven to be the best of all."""

    ledger: Ledger
    proven: list[bool]


class FleetPlanner:
    """`planner` has the scenario, its method and the plans to choose from; its own call is not used."""

    def __init__(self, planner: Planner, calls: Sequence[VesselCall]) -> None:
        self.scenario, self.method, self.options = planner.scenario, planner.method, planner.options
        self.calls, self.quay = calls, planner.scenario.quay or Quay()
        self.work, laps = _work(self.scenario, calls)
        self.as_listed = _traffic(calls, self.quay, laps)
        self.traffic = self._with_spread(self.as_listed)
        self.tariff = Tariff.of(self.scenario, self.work)
        self.choices = Choices(planner.space)
        self.model = model_for(self.work, self.method)
        self.formula = self._formula(self.work)
        self.judge = Judge(self.traffic, self._rates(self.work), self.work, self.tariff)

    def _with_spread(self, traffic: Traffic) -> Traffic:
        calls, quay = self.calls, self.quay
        if not quay.arrival_spread:
            return traffic
        usual = min(max(ceil(_ARRIVALS_WANTED / len(calls)), _FEWEST_REPLICATIONS), _MOST_REPLICATIONS)
        replications = self.options.replications or usual
        if replications * len(calls) > _MOST_ARRIVALS:
            raise InputError(
                f"--replications: {replications:,} of {len(calls):,} calls are past the limit of {_MOST_ARRIVALS:,} "
                f"arrivals. Write up to {_MOST_ARRIVALS // len(calls)}."
            )
        return traffic.spread(quay.arrival_spread / 60, replications, self.options.seed)

    def _formula(self, work: Call) -> FormulaRates:
        return FormulaRates(model_for(work, self.method), work.phases, self.choices.largest.max(axis=0).tolist())

    def _rates(self, work: Call) -> Rates:
        if self.method == "simulation":
            return simulated.SimulatedRates(work, self.traffic, self.options.seed)
        return self.formula if work is self.work else self._formula(work)

    def with_chargers(self, count: int) -> Judge:
        if count == self.work.chargers:
            return self.judge
        work = self.work._replace(chargers=count)
        return Judge(self.traffic, self._rates(work), work, self.tariff)

    @property
    def is_random(self) -> bool:
        return self.method == "simulation" or self.traffic.replications > 1

    @property
    def is_approximate(self) -> bool:
        return self.method != "simulation" and self.model.approximate

    @property
    def measure(self) -> str:
        """The key of the `quay` section that sets the service level."""
        return "on_time" if self.traffic.promises else "waiting_ratio"

    @property
    def level(self) -> float:
        return self.quay.on_time if self.traffic.promises else self.quay.waiting_ratio

    def goal(self, level: float, keep: int = 1) -> Goal:
        return Goal(1 - level if self.traffic.promises else level, keep)

    def find(self, goals: Sequence[Goal]) -> Found:
        """Nothing is proven that rests on random numbers, or on a formula that is only approximate."""
        choices, progress = self.choices, self.options.progress
        largest = choices.largest.max(axis=0)
        effort, unproven = affordable_plans(self.traffic, int(largest[QUAY])), [False] * len(goals)
        if self.method == "simulation":
            return Found(simulated.search(self.judge, self.formula, choices, goals, effort, progress), unproven)
        if self.method == "published":
            check_unpruned_size(choices.space.schedule_count, int(largest[AGVS]))
        search = Search(self.judge, choices, effort, progress)
        search.find(goals)
        can_prove = not (self.is_random or self.model.approximate) and (self.model.monotone or search.tried_all)
        proven = search.prove(goals) if can_prove else unproven
        self.judge.report = lambda share: None
        return Found(search.ledger, proven)


def cranes_taken(call: VesselCall, quay: Quay) -> int:
    boxes = call.imports + call.exports
    for_its_boxes = ceil(boxes / quay.boxes_per_crane) if quay.boxes_per_crane else None
    limits = (call.cranes, quay.cranes_per_call, for_its_boxes, MOST["quay_cranes"])
    return min(limit for limit in limits if limit) if boxes else 0


def _traffic(calls: Sequence[VesselCall], quay: Quay, laps: list[list[float]]) -> Traffic:
    return Traffic(
        arrival=np.array([[(call.arrival - calls[0].arrival).total_seconds() / 3600 for call in calls]]),
        stay=np.array([np.inf if call.stay is None else call.stay.total_seconds() / 3600 for call in calls]),
        takes=np.array([cranes_taken(call, quay) for call in calls], dtype=np.int64),
        laps=np.array(laps),
        berths=quay.berths,
        setup=quay.setup / 60,
    )


def _work(scenario: Scenario, calls: Sequence[VesselCall]) -> tuple[Call, list[list[float]]]:
    """All the calls' phases as one call, and each call's laps in each of them."""
    phases = [{phase.name: phase for phase in phases_of(scenario, call.imports, call.exports)} for call in calls]
    kinds: list[Phase] = sorted({name: phase for own in phases for name, phase in own.items()}.values(), key=_turn)
    laps = [[own[kind.name].laps if kind.name in own else 0.0 for kind in kinds] for own in phases]
    totals = (kind._replace(laps=sum(row[index] for row in laps)) for index, kind in enumerate(kinds))
    boxes = sum(call.imports + call.exports for call in calls)
    return Call.of(scenario)._replace(phases=tuple(totals), boxes=boxes), laps


def _turn(phase: Phase) -> float:
    """A call discharges, then double cycles, then loads: the mean of the yard sides that work is in that order."""
    return float(np.mean([visit.group for visit in phase.visits[1:]]))
