"""A scenario and a list of calls made ready for questions."""

from math import ceil

import numpy as np

from acterm.arrays import Floats
from acterm.berths import call_arrays
from acterm.berths.rates import Rates
from acterm.berths.scores import Goal, Scorer
from acterm.errors import InputError
from acterm.planning.choices import Choices
from acterm.planning.planner import Planner
from acterm.records.calls import CallList
from acterm.scenario.model import Quay
from acterm.terminal.models import model_for
from acterm.terminal.plan import Plan
from acterm.terminal.tariff import Tariff
from acterm.terminal.traffic import Traffic
from acterm.terminal.work import Work

# With a spread: enough arrivals to know a share on time to about two points, in enough replications for a margin.
_ARRIVALS_WANTED, _FEWEST_REPLICATIONS, _MOST_REPLICATIONS = 900, 5, 300
# With none, a simulation varies only box by box, and a call's stay is then known to about half a per cent.
_LAPS_WANTED, _MOST_PLAIN_REPLICATIONS = 400_000, 60
_MOST_ARRIVALS = 300_000


class FleetPlanner:
    """`planner` has the scenario, its method and the plans to choose from; its own call is not used.

    `arrivals`, of shape (replications, calls), replace the list's own. `like` is an earlier planner, whose rates are
    reused as far as they hold.
    """

    def __init__(
        self, planner: Planner, listed: CallList, arrivals: Floats | None = None, like: "FleetPlanner | None" = None
    ) -> None:
        self.base, self.scenario, self.method, self.options = planner, planner.scenario, planner.method, planner.options
        self.arrivals = arrivals
        self.listed, self.calls, self.quay = listed, listed.calls, planner.scenario.quay or Quay()
        self.work, laps = call_arrays.work_of(self.scenario, self.calls)
        self.as_listed = call_arrays.traffic_of(listed, self.quay, laps)
        drawn = self.as_listed if arrivals is None else self.as_listed._replace(arrival=arrivals)
        self.traffic = self.with_spread(drawn, self.quay.arrival_spread / 60, self.quay.call_spread)
        self.tariff, self.choices = Tariff.of(self.scenario, self.work), Choices(planner.space)
        self.scorer: Scorer = self._scorer(self.work, like.scorer.engine if like else None)

    def with_spread(self, traffic: Traffic, arrival_hours: float, call_spread: float) -> Traffic:
        if traffic.replications > 1:
            usual = traffic.replications
        elif arrival_hours or call_spread:
            usual = min(max(ceil(_ARRIVALS_WANTED / traffic.calls), _FEWEST_REPLICATIONS), _MOST_REPLICATIONS)
        elif self.method == "simulation":
            usual = min(
                ceil(_LAPS_WANTED / traffic.laps.sum()), _MOST_PLAIN_REPLICATIONS, _MOST_ARRIVALS // traffic.calls
            )
        else:
            return traffic
        replications = self.options.replications or usual
        if replications * traffic.calls > _MOST_ARRIVALS:
            raise InputError(
                f"--replications: {replications:,} of {traffic.calls:,} calls are past the limit of "
                f"{_MOST_ARRIVALS:,} arrivals. Write up to {_MOST_ARRIVALS // traffic.calls}."
            )
        return traffic.replicated(replications, arrival_hours, call_spread, self.options.seed)

    def _scorer(self, work: Work, like: Rates | int | None = None) -> Scorer:
        largest = self.choices.largest.max(axis=0).tolist()
        engine = (
            self.options.seed
            if self.method == "simulation"
            else Rates(model_for(work, self.method), largest, like if isinstance(like, Rates) else None)
        )
        return Scorer(self.traffic, engine, work, self.tariff)

    def keep_at_least(self, plan: Plan) -> None:
        """Leave only the choices with this much of everything. What there is counts as available."""
        space = self.choices.space
        for group, counts in enumerate(space.counts):
            own = [plan[group]] * (plan[group] >= max(1, *space.fewest[group : group + 1], 1))
            space = space.having(group, sorted({*own, *(count for count in counts if count >= plan[group])}))
        self.choices = Choices(space)

    def with_chargers(self, count: int) -> Scorer:
        return self.scorer if count == self.work.chargers else self._scorer(self.work._replace(chargers=count))

    @property
    def has_spread(self) -> bool:
        """Whether replications differ in their arrivals or in the pace of their calls."""
        return bool(self.quay.arrival_spread or self.quay.call_spread) or self.arrivals is not None

    @property
    def is_random(self) -> bool:
        return self.method == "simulation" or self.traffic.replications > 1

    @property
    def has_approximate_rates(self) -> bool:
        return self.method != "simulation" and bool(self.work.beyond_formulas)

    @property
    def level(self) -> float:
        """The service level, in the traffic's measure: a share, hours or a ratio."""
        if self.traffic.measure == "mean_stay":
            return float(self.traffic.stay[np.isfinite(self.traffic.stay)].mean())
        return self.quay.on_time if self.traffic.promises else self.quay.waiting_ratio

    def goal(self, level: float | None = None, keep: int = 1) -> Goal:
        level = self.level if level is None else level
        return Goal(1 - level if self.traffic.promises else level, keep)

    def is_proven(self, tried: int) -> bool:
        """Only where every plan was played, on no random numbers and at exact rates."""
        return tried == self.choices.size and not (self.is_random or self.has_approximate_rates)
